/* Fields as figures: a profile along one axis, or panels that each show a plane. */
#include "harness/base/base64.h"
#include "harness/base/sorting.h"
#include "harness/judging/figures/figures.h"
#include "harness/judging/figures/planes.h"
#include "harness/judging/view.h"

#include <stdlib.h>

/* The axes along which a field has more than one point. */
static size_t free_axes(const Support *on, size_t *axes) {
    size_t count = 0;
    for (size_t a = 0; a < on->dimensions && a < 3; a++) {
        axes[count] = a;
        count += on->kind != LATTICE ? !(on->idle >> a & 1U) : on->shape[a] > 1;
    }
    axes[0] = count > 0 ? axes[0] : 0;
    return count;
}

static const char *title_for(Judging *j, const Run *run, const Component *part) {
    Text title = {0};
    const double time = judged_time(j, run);
    text_printf(&title, isnan(time) ? "%s" : "%s at t = %.6g", part->name, time);
    const Position cut = view_keys(j->check, run).cut;
    for (size_t a = 0; a < 3; a++) {
        if (cut.has[a]) {
            text_printf(&title, ", %s = %.6g", AXIS_NAMES[a], cut.at[a]);
        }
    }
    return arena_keep(&j->arena, text_take(&title));
}

static void profile_point(void *context, size_t index, double *xy) {
    const double *pairs = context;
    xy[0] = pairs[2 * index];
    xy[1] = pairs[2 * index + 1];
}

static void plot_profile(cJSON *plot, const char *name, const char *style, const Component *part,
                         size_t axis) {
    const Support *on = part->on;
    AUTO_FREE double *pairs = NEW(double, 2 * on->count); /* each a position, and then its value */
    for (size_t i = 0; i < on->count; i++) {
        pairs[2 * i] = on->coordinates[axis][i];
        pairs[2 * i + 1] = on->measure[i] > 0.0 ? part->values[i] : NAN;
    }
    if (on->kind != LATTICE) {
        qsort(pairs, on->count, 2 * sizeof *pairs, by_rising_value);
    }
    plot_curve(plot, &(Curve){name, style, on->count, profile_point, pairs});
}

/* A few extreme points would leave the rest of a picture blank. The scale is halved while it still
 * holds all but one point in a hundred, at most three times. */
static double robust_fraction(const Component *part, double peak) {
    const Support *on = part->on;
    double fraction = 1.0;
    for (size_t beyond = 0; fraction > 0.125 && 100 * beyond <= on->count;) {
        beyond = 0;
        for (size_t i = 0; i < on->count; i++) {
            beyond += fabs(part->values[i]) > 0.5 * fraction * peak;
        }
        fraction *= 100 * beyond <= on->count ? 0.5 : 1.0;
    }
    return fraction;
}

typedef struct {
    double range[2];
    bool diverging;
    double peak; /* the largest size, if it is diverging */
} Scale;

/* A range that spans 0 by a fair part of itself is made symmetric, for diverging colours. */
static Scale scale_of(Field field) {
    const double least = field_norm(field, NORM_MIN, NULL);
    const double most = field_norm(field, NORM_MAX, NULL);
    const double peak = fmax(-least, most);
    if (!(fmin(-least, most) >= 0.02 * peak)) {
        return (Scale){.range = {least, most}};
    }
    const double end = peak * robust_fraction(&field.parts[0], peak);
    return (Scale){.range = {-end, end}, .diverging = true, .peak = peak};
}

static cJSON *add_panel(cJSON *figure, const char *name, const Component *part, const Plane *plane,
                        Scale scale) {
    const double *range = scale.range;
    cJSON *panel = json_put_object(json_get(figure, "panels"), NULL);
    json_printf(panel, "name",
                scale.diverging && scale.peak == 0.0       ? "%s (all 0)"
                : scale.diverging && range[1] < scale.peak ? "%s (peak %.2g, off the scale)"
                                                           : "%s",
                name, scale.peak);
    json_put_flag(panel, "diverging", scale.diverging);
    json_put_number(panel, "min", range[0]);
    json_put_number(panel, "max", range[1]);
    for (size_t k = 0; k < 2; k++) {
        cJSON *axis = json_put_object(panel, k == 0 ? "x" : "y");
        json_put_text(axis, "label", AXIS_NAMES[plane->axes[k]]);
        json_put_number(axis, "min", plane->low[k]);
        json_put_number(axis, "max", plane->high[k]);
        json_put_number(axis, "pixels", (double)plane->pixels[k]);
    }
    AUTO_FREE unsigned char *levels = rasterise(part, plane, range);
    AUTO(text_free) Text encoded = {0};
    base64_encode(&encoded, levels, plane->pixels[0] * plane->pixels[1]);
    json_put(panel, "levels", cJSON_CreateString(text_string(&encoded)));
    return panel;
}

static cJSON *add_rasters(Judging *j, const char *title, const Support *on, const Plane *plane) {
    const bool sliced =
        on->dimensions == 3 && on->idle == 0 && !view_keys(j->check, NULL).cut.given;
    const char *full = sliced ? worded(j, "%s, in the plane %s = %.4g", title,
                                       AXIS_NAMES[plane->axes[2]], plane->through[plane->axes[2]])
                              : title;
    cJSON *figure = NULL;
    JSON_EACH(earlier, json_get(j->result, "figures")) {
        const bool has_room =
            json_get(earlier, "panels") != NULL &&
            json_count(json_get(earlier, "panels")) < (needs_few_figures(j) ? 3 : 12);
        figure = has_room && same_text(json_text(earlier, "title"), full) ? earlier : figure;
    }
    if (figure == NULL && (figure = figure_add(j, "rasters", full)) != NULL) {
        json_put_array(figure, "panels");
    }
    return figure;
}

static void add_mark(cJSON *panel, const Plane *plane) {
    cJSON *mark = json_put_object(panel, "mark");
    json_put_number(mark, "x", plane->through[plane->axes[0]]);
    json_put_number(mark, "y", plane->through[plane->axes[1]]);
}

void picture_field(Judging *j, const Run *run, Field field, Spot spot) {
    if (is_one_number(field)) {
        return;
    }
    const Component *part = &field.parts[spot.part];
    size_t axes[3] = {0, 0, 0};
    const char *title = title_for(j, run, part);
    if (free_axes(part->on, axes) < 2) {
        plot_profile(plot_shared(j, title, AXIS_NAMES[axes[0]], part->name), run_name(run), "line",
                     part, axes[0]);
        return;
    }
    const Plane plane = plane_of(&j->arena, part->on, axes, spot.index);
    cJSON *figure = add_rasters(j, title, part->on, &plane);
    if (figure != NULL) {
        cJSON *panel = add_panel(figure, run_name(run), part, &plane, scale_of(field_of(part)));
        if (part->on->mesh != NULL) {
            add_mark(panel, &plane);
        }
    }
}

void picture_comparison(Judging *j, const Run *run, Field result, Field reference,
                        const char *reference_name, Spot worst) {
    const Component *part = &result.parts[worst.part];
    const Component other = {part->name, part->on, reference.parts[worst.part].values};
    size_t axes[3] = {0, 0, 0};
    double position[3];
    support_position(part->on, worst.index, position);
    const char *title = titled(j, title_for(j, run, part), run->label);
    if (free_axes(part->on, axes) < 2) {
        cJSON *plot = plot_add(j, title, AXIS_NAMES[axes[0]], part->name);
        plot_profile(plot, "result", "line", part, axes[0]);
        plot_profile(plot, reference_name, "reference", &other, axes[0]);
        plot_mark(plot, position[axes[0]], part->values[worst.index], "worst");
        return;
    }
    const Plane plane = plane_of(&j->arena, part->on, axes, worst.index);
    cJSON *figure = add_rasters(j, title, part->on, &plane);
    if (figure != NULL) {
        const Scale both = scale_of((Field){2, (const Component[]){*part, other}});
        const Field difference = field_difference(&j->arena, field_of(part), field_of(&other));
        add_mark(add_panel(figure, "result", part, &plane, both), &plane);
        add_mark(add_panel(figure, reference_name, &other, &plane, both), &plane);
        add_mark(add_panel(figure, "difference", difference.parts, &plane, scale_of(difference)),
                 &plane);
    }
}
