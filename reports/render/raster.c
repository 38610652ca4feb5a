/* Fields as images with a colour bar. An image is a grey PNG, which needs no palette and packs
 * well, and a filter of the page colours it. Both colour scales keep their order for colour-blind
 * readers.
 */
#include "harness/base/base64.h"
#include "reports/render/figure.h"
#include "reports/render/markup.h"

#include <math.h>
#include <png.h>
#include <string.h>

enum { STOPS = 9, SIDE = 200, MOST_PIXELS = 4096 };

/* Samples of viridis (van der Walt and Smith) and of ColorBrewer's RdBu (Brewer). */
static const unsigned SEQUENTIAL[STOPS] = {0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c,
                                           0x28ae80, 0x5ec962, 0xaddc30, 0xfde725};
static const unsigned DIVERGING[STOPS] = {0x2166ac, 0x4393c3, 0x92c5de, 0xd1e5f0, 0xf7f7f7,
                                          0xfddbc7, 0xf4a582, 0xd6604d, 0xb2182b};

/* A filter for images, and a gradient for bars. Grey shows through where there is no value. */
static void add_colour_scale(Text *page, const char *name, const unsigned *stops) {
    markup(page,
           "<filter id=\"%s\" x=\"0\" y=\"0\" width=\"1\" height=\"1\" "
           "color-interpolation-filters=\"sRGB\"><feComponentTransfer result=\"field\">",
           name);
    for (size_t channel = 0; channel < 3; channel++) {
        text_printf(page, "<feFunc%c type=\"table\" tableValues=\"", "RGB"[channel]);
        for (size_t i = 0; i < STOPS; i++) {
            markup(page, " %.3f", (double)(stops[i] >> (16 - 8 * channel) & 0xFF) / 255.0);
        }
        text_add(page, "\"/>");
    }
    markup(
        page,
        "</feComponentTransfer><feFlood flood-color=\"grey\"/><feComposite in=\"field\"/></filter>"
        "<linearGradient id=\"%s-bar\" x2=\"0\" y1=\"1\" y2=\"0\">",
        name);
    for (size_t i = 0; i < STOPS; i++) {
        text_printf(page, "<stop offset=\"%g\" stop-color=\"#%06x\"/>", (double)i / (STOPS - 1),
                    stops[i]);
    }
    text_add(page, "</linearGradient>");
}

void svg_colour_scales(Text *page) {
    text_add(page, "<svg id=\"scales\" aria-hidden=\"true\">");
    add_colour_scale(page, "sequential", SEQUENTIAL);
    add_colour_scale(page, "diverging", DIVERGING);
    text_add(page, "</svg>\n");
}

static const char *scale_of(const cJSON *panel) {
    return json_flag(panel, "diverging") ? "diverging" : "sequential";
}

/* NOLINTNEXTLINE(readability-non-const-parameter): libpng sets the type */
static void add_png_bytes(png_structp png, png_bytep bytes, size_t count) {
    text_add_bytes(png_get_io_ptr(png), bytes, count);
}

/* Level 0, where there is no value, is transparent. Only a lack of memory can make this fail. */
static void add_png(Text *drawing, const unsigned char *levels, size_t width, size_t height) {
    AUTO(text_free) Text bytes = {0};
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    png_set_write_fn(png, &bytes, add_png_bytes, NULL);
    png_set_IHDR(png, info, (png_uint_32)width, (png_uint_32)height, 8, PNG_COLOR_TYPE_GRAY,
                 PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_set_tRNS(png, info, NULL, 0, &(png_color_16){.gray = 0});
    png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_UP);
    png_set_compression_mem_level(png, 5); /* most images are tiny, and clearing more takes long */
    png_write_info(png, info);
    for (size_t row = 0; row < height; row++) {
        png_write_row(png, levels + row * width);
    }
    png_write_end(png, info);
    png_destroy_write_struct(&png, &info);
    base64_encode(drawing, (const unsigned char *)bytes.data, bytes.length);
}

static void add_image(Text *page, Shapes *shapes, const Frame *box, const cJSON *panel,
                      const unsigned char *levels) {
    Text drawing = {0};
    markup(&drawing,
           "<image class=%s x=%d y=%d width=%d height=%d preserveAspectRatio=none "
           "href=\"data:image/png;base64,",
           scale_of(panel), (int)box->left, (int)box->top, (int)box->width, (int)box->height);
    add_png(&drawing, levels, json_size(json_get(panel, "x"), "pixels"),
            json_size(json_get(panel, "y"), "pixels"));
    text_add(&drawing, "\"/>");
    svg_shared(page, shapes, &drawing);
}

/* The axis from an object's "min" to its "max". */
static Axis axis_of(const cJSON *range, size_t ticks) {
    return axis_over(json_number(range, "min"), json_number(range, "max"), false, 0.0, ticks);
}

static void add_colour_bar(Text *page, Shapes *shapes, const cJSON *panel, const Frame *field) {
    const Frame bar = {.left = field->left + field->width + 8.0,
                       .top = field->top,
                       .width = 10.0,
                       .height = field->height,
                       .y = axis_of(panel, field->height > 120.0 ? 5 : 3)};
    Text drawing = {0};
    markup(&drawing,
           "<g transform=\"translate(%d 4)\"><path class=\"frame %s-bar\" d=\"M-15 %dh10v%dh-10z",
           (int)(bar.left + bar.width) + 5, scale_of(panel), (int)bar.top - 4, (int)bar.height);
    for (size_t i = 0; i < bar.y.tick_count; i++) {
        markup(&drawing, "M-5 %sh3", tenths(frame_y(&bar, bar.y.ticks[i]) - 4.0).text);
    }
    text_add(&drawing, "\"/>");
    for (size_t i = 0; i < bar.y.tick_count; i++) {
        markup(&drawing, "<text y=%d>%s</text>", (int)lround(frame_y(&bar, bar.y.ticks[i])),
               bar.y.labels[i].text);
    }
    text_add(&drawing, "</g>");
    svg_shared(page, shapes, &drawing);
    AUTO_FREE char *name = axis_title(&bar.y, json_text(panel, "name"));
    markup(page, "<text class=\"name x\" x=%d y=14>%s</text>",
           (int)(field->left + 0.5 * field->width), name);
}

void svg_raster(Text *page, Shapes *shapes, const cJSON *panel) {
    const cJSON *x = json_get(panel, "x");
    const cJSON *y = json_get(panel, "y");
    const size_t width = json_size(x, "pixels");
    const size_t height = json_size(y, "pixels");
    const size_t pixels = width <= MOST_PIXELS && height <= MOST_PIXELS ? width * height : 0;
    const char *encoded = json_text(panel, "levels");
    AUTO_FREE unsigned char *levels =
        NEW(unsigned char, pixels + 1); /* one more, to see an excess */
    if (pixels == 0 ||
        base64_read(&(Base64){encoded, strchr(encoded, '\0')}, levels, pixels + 1) != pixels) {
        return;
    }
    /* The picture has the shape of the domain, unless that would leave a sliver. */
    const double aspect = fmin(2.5, fmax(0.4, (json_number(y, "max") - json_number(y, "min")) /
                                                  (json_number(x, "max") - json_number(x, "min"))));
    Frame frame = {.top = 24.0,
                   .font_size = RASTER_FONT_SIZE,
                   .width = round((double)SIDE * fmin(1.0, 1.0 / aspect)),
                   .height = round((double)SIDE * fmin(1.0, aspect)),
                   .x = axis_of(x, aspect > 1.5 ? 2 : 4),
                   .y = axis_of(y, aspect < 0.7 ? 3 : 4)};
    frame.left = fmax(50.0, room_for_y_axis(&frame.y, frame.font_size));
    markup(page, "<svg class=raster viewBox=\"0 0 %d %d\">", (int)frame.left + SIDE + 80,
           (int)(frame.top + frame.height) + BELOW_A_FRAME);
    add_image(page, shapes, &frame, panel, levels);
    svg_y_axis(page, shapes, &frame, json_text(y, "label"), false);
    svg_x_axis(page, shapes, &frame, json_text(x, "label"), false);
    add_colour_bar(page, shapes, panel, &frame);
    Text mark = {0};
    svg_mark(&mark, &frame, json_get(panel, "mark"));
    svg_shared(page, shapes, &mark);
    text_add(page, "</svg>");
}
