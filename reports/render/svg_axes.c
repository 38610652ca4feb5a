/* A frame's axes as SVG. Many plots have an axis in common, and the page then holds it once. */
#include "reports/render/figure.h"
#include "reports/render/markup.h"

#include <math.h>
#include <string.h>

/* The width of a digit in a wide font, as a share of the font's size. */
static const double DIGIT_WIDTH = 0.64;

void shapes_free(Shapes *shapes) {
    name_index_free(&shapes->index);
    arena_free(&shapes->drawings);
}

void svg_shared(Text *page, Shapes *shapes, Text *drawing) {
    if (drawing->length == 0) {
        return;
    }
    const size_t earlier = name_index_find(&shapes->index, text_string(drawing));
    if (earlier != NOT_INDEXED) {
        markup(page, "<use href=\"#s%zu\"/>", earlier);
        text_free(drawing);
        return;
    }
    const size_t place = shapes->drawings.count;
    const char *kept = arena_keep(&shapes->drawings, text_take(drawing));
    name_index_add(&shapes->index, kept, place);
    text_printf(page, "<g id=s%zu>%s</g>", place, kept);
}

static double widest_label(const Axis *axis, double font_size) {
    double widest = 0.0;
    for (size_t i = 0; i < axis->tick_count; i++) {
        widest = fmax(widest, DIGIT_WIDTH * font_size * (double)strlen(axis->labels[i].text));
    }
    return widest;
}

double room_for_y_axis(const Axis *axis, double font_size) {
    return ceil(1.25 * font_size + widest_label(axis, font_size) + 9.0);
}

/* A label that would touch the one before it is left out. Its tick stays. */
static void add_x_labels(Text *drawing, const Frame *f) {
    double taken_up_to = -INFINITY;
    for (size_t i = 0; i < f->x.tick_count; i++) {
        const double x = frame_x(f, f->x.ticks[i]);
        const double reach = 0.5 * DIGIT_WIDTH * f->font_size * (double)strlen(f->x.labels[i].text);
        if (x - reach > taken_up_to) {
            markup(drawing, "<text x=%d>%s</text>", (int)lround(x), f->x.labels[i].text);
            taken_up_to = x + reach + 2.0;
        }
    }
}

void svg_x_axis(Text *page, Shapes *shapes, const Frame *f, const char *name, bool grid) {
    const double bottom = f->top + f->height;
    AUTO_FREE char *title = axis_title(&f->x, name);
    Text drawing = {0};
    markup(&drawing, "<path class=%s d=\"", grid ? "grid" : "frame");
    for (size_t i = 0; i < f->x.tick_count; i++) {
        markup(&drawing, "M%s %dv%d", tenths(frame_x(f, f->x.ticks[i])).text, (int)bottom + 4,
               grid ? -(int)f->height - 4 : -4);
    }
    markup(
        &drawing,
        "\"/><path class=frame d=\"M%d %dh%dv%dh-%dz\"/><g class=x transform=\"translate(0 %d)\">",
        (int)f->left, (int)f->top, (int)f->width, (int)f->height, (int)f->width, (int)bottom + 17);
    add_x_labels(&drawing, f);
    markup(&drawing, "<text class=name x=%d y=19>%s</text></g>", (int)(f->left + 0.5 * f->width),
           title);
    svg_shared(page, shapes, &drawing);
}

void svg_y_axis(Text *page, Shapes *shapes, const Frame *f, const char *name, bool grid) {
    AUTO_FREE char *title = axis_title(&f->y, name);
    Text drawing = {0};
    markup(&drawing, "<path class=%s d=\"", grid ? "grid" : "frame");
    for (size_t i = 0; i < f->y.tick_count; i++) {
        markup(&drawing, "M%d %sh%d", (int)f->left - 4, tenths(frame_y(f, f->y.ticks[i])).text,
               grid ? (int)f->width + 4 : 4);
    }
    markup(&drawing, "\"/><g class=y transform=\"translate(%d 4)\">", (int)f->left - 7);
    for (size_t i = 0; i < f->y.tick_count; i++) {
        markup(&drawing, "<text y=%d>%s</text>", (int)lround(frame_y(f, f->y.ticks[i])),
               f->y.labels[i].text);
    }
    markup(&drawing, "</g><text class=\"name up\" x=-%d y=%d>%s</text>",
           (int)(f->top + 0.5 * f->height), (int)f->font_size - 1, title);
    svg_shared(page, shapes, &drawing);
}
