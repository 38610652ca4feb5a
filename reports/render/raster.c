/* Fields as PNG images with a colour bar. Both colour scales keep their order for colour-blind
 * readers. */
#include "harness/base/base64.h"
#include "reports/render/figure.h"
#include "reports/render/markup.h"

#include <math.h>
#include <png.h>
#include <string.h>

enum { STOPS = 9, LEVELS = 256, SIDE = 200, MOST_PIXELS = 4096 };

/* Samples of viridis (van der Walt and Smith) and of ColorBrewer's RdBu (Brewer). */
static const unsigned SEQUENTIAL[STOPS] = {0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c,
                                           0x28ae80, 0x5ec962, 0xaddc30, 0xfde725};
static const unsigned DIVERGING[STOPS] = {0x2166ac, 0x4393c3, 0x92c5de, 0xd1e5f0, 0xf7f7f7,
                                          0xfddbc7, 0xf4a582, 0xd6604d, 0xb2182b};

/* Level 0, where there is no value, is grey. */
static void make_palette(const unsigned *stops, unsigned char palette[LEVELS][3]) {
    for (size_t level = 0; level < LEVELS; level++) {
        const double along = level > 0 ? (double)(level - 1) / (LEVELS - 2) * (STOPS - 1) : 0.0;
        const size_t stop = (size_t)fmin(along, STOPS - 2);
        for (size_t channel = 0; channel < 3; channel++) {
            const double from = stops[stop] >> (16 - 8 * channel) & 0xFF;
            const double to = stops[stop + 1] >> (16 - 8 * channel) & 0xFF;
            palette[level][channel] =
                (unsigned char)(level > 0 ? lround(from + (along - (double)stop) * (to - from))
                                          : 0x80);
        }
    }
}

static void add_image(Text *page, const Frame *box, const void *levels, size_t width, size_t height,
                      bool diverging) {
    unsigned char palette[LEVELS][3];
    make_palette(diverging ? DIVERGING : SEQUENTIAL, palette);
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = (png_uint_32)width,
                       .height = (png_uint_32)height,
                       .format = PNG_FORMAT_RGB_COLORMAP,
                       .colormap_entries = LEVELS};
    png_alloc_size_t size = 2 * (width + 1) * height + 2048;
    AUTO_FREE unsigned char *bytes = NEW(unsigned char, size);
    if (png_image_write_to_memory(&image, bytes, &size, 0, levels, 0, palette)) {
        markup(page,
               "<image x=\"%g\" y=\"%g\" width=\"%g\" height=\"%g\" preserveAspectRatio=\"none\" "
               "href=\"data:image/png;base64,",
               box->left, box->top, box->width, box->height);
        base64_encode(page, bytes, size);
        text_add(page, "\"/>");
    }
}

/* The axis from an object's "min" to its "max". */
static Axis axis_of(const cJSON *range, size_t ticks) {
    return axis_over(json_number(range, "min"), json_number(range, "max"), false, 0.0, ticks);
}

static void add_colour_bar(Text *page, const cJSON *panel, const Frame *field) {
    const Frame bar = {.left = field->left + field->width + 8.0,
                       .top = field->top,
                       .width = 10.0,
                       .height = field->height,
                       .y = axis_of(panel, field->height > 120.0 ? 5 : 3)};
    unsigned char levels[LEVELS - 1];
    for (size_t i = 0; i < sizeof levels; i++) {
        levels[i] = (unsigned char)(LEVELS - 1 - i);
    }
    add_image(page, &bar, levels, 1, sizeof levels, json_flag(panel, "diverging"));
    markup(page, "<rect class=\"frame\" x=\"%g\" y=\"%g\" width=\"%g\" height=\"%g\"/>", bar.left,
           bar.top, bar.width, bar.height);
    for (size_t i = 0; i < bar.y.tick_count; i++) {
        const double y = frame_y(&bar, bar.y.ticks[i]);
        markup(page, "<path class=\"frame\" d=\"M%g %.1fh3\"/><text x=\"%g\" y=\"%.1f\">%s</text>",
               bar.left + bar.width, y, bar.left + bar.width + 5.0, y + 4.0, bar.y.labels[i].text);
    }
    AUTO_FREE char *name = axis_title(&bar.y, json_text(panel, "name"));
    markup(page, "<text class=\"name\" x=\"%g\" y=\"14\" text-anchor=\"middle\">%s</text>",
           field->left + 0.5 * field->width, name);
}

void svg_raster(Text *page, const cJSON *panel) {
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
    const Frame frame = {.left = 50.0,
                         .top = 24.0,
                         .width = round((double)SIDE * fmin(1.0, 1.0 / aspect)),
                         .height = round((double)SIDE * fmin(1.0, aspect)),
                         .x = axis_of(x, aspect > 1.5 ? 2 : 4),
                         .y = axis_of(y, aspect < 0.7 ? 3 : 4)};
    markup(page, "<svg class=\"raster\" viewBox=\"0 0 %d %g\" role=\"img\" aria-label=\"%s\">",
           SIDE + 130, frame.height + 64.0, json_text(panel, "name"));
    add_image(page, &frame, levels, width, height, json_flag(panel, "diverging"));
    svg_axes(page, &frame, json_text(x, "label"), json_text(y, "label"), false);
    add_colour_bar(page, panel, &frame);
    svg_mark(page, &frame, json_get(panel, "mark"));
    text_add(page, "</svg>");
}
