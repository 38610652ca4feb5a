/* Fields as figures. A raster has one byte for each pixel, in rows from the top: 0 where there is
 * no value, and 1 to 255 from the panel's min to its max. */
#include "harness/base/base64.h"
#include "harness/base/memory.h"
#include "harness/checks/figures/figures.h"

#include <stdlib.h>

enum { MOST_PIXELS = 256 };

/* The axes along which a field has more than one point. */
static size_t free_axes(const Field *field, size_t *axes) {
    size_t count = 0;
    for (size_t a = 0; a < field->dimensions && a < 3; a++) {
        axes[count] = a;
        count += field->scattered || field->shape[a] > 1;
    }
    axes[0] = count > 0 ? axes[0] : 0;
    return count;
}

static char *title_for(const Judging *j, const Run *run, const Field *field, bool with_run) {
    Text title = {0};
    text_printf(&title, "%s at t = %.6g", field->name, run->times[judge_time_index(j, run)]);
    JSON_EACH(axis, json_get(j->check->node, "cut")) {
        text_printf(&title, ", %s = %.6g", axis->string, case_value(j->c, axis));
    }
    if (with_run && run->label[0] != '\0') {
        text_printf(&title, ", %s", run->label);
    }
    return text_take(&title);
}

typedef struct {
    const Field *field;
    size_t axis;
} Profile;

static void profile_point(void *context, size_t index, double *xy) {
    const Profile *profile = context;
    xy[0] = profile->field->coordinates[profile->axis][index];
    xy[1] = profile->field->weights[index] > 0.0 ? profile->field->values[index] : NAN;
}

static void plot_profile(cJSON *plot, const char *name, const char *style, const Field *field,
                         size_t axis) {
    plot_series(plot, &(Series){name, style, field->count, profile_point, &(Profile){field, axis}});
}

/* A plane of a field, and the pixels that show it. */
typedef struct {
    size_t axes[3]; /* across, up, and the one that is sliced */
    double slice;
    double low[2];
    double high[2];
    size_t pixels[2];
} View;

static View view_of(const Field *field, const size_t *axes, size_t through) {
    View view = {.axes = {axes[0], axes[1], 3 - axes[0] - axes[1]}};
    double position[3];
    field_position(field, through, position);
    view.slice = position[view.axes[2]];
    for (size_t k = 0; k < 2; k++) {
        const size_t a = view.axes[k];
        const size_t n = field->scattered ? field->count : field->shape[a];
        const double *ends = field->scattered ? field->coordinates[a] : field->bounds[a];
        view.low[k] = view.high[k] = ends[0];
        bool even = true;
        for (size_t i = 1; i < n + !field->scattered; i++) {
            view.low[k] = fmin(view.low[k], ends[i]);
            view.high[k] = fmax(view.high[k], ends[i]);
            even = even && fabs((ends[i] - ends[i - 1]) / (ends[1] - ends[0]) - 1.0) < 1e-3;
        }
        const size_t wanted = field->scattered ? (size_t)ceil(0.7 * sqrt((double)n))
                              : even           ? n
                                               : MOST_PIXELS;
        view.pixels[k] = wanted < MOST_PIXELS ? wanted : MOST_PIXELS;
    }
    return view;
}

/* The pixels that a point covers along one of the view's axes: at least one, and else those whose
 * centres are in its cell. */
static void pixel_span(const Field *field, const View *view, size_t k, size_t i, size_t *span) {
    const size_t a = view->axes[k];
    const double count = (double)view->pixels[k];
    const double scale =
        view->high[k] > view->low[k] ? count / (view->high[k] - view->low[k]) : 0.0;
    const double own = fmin(count - 1.0, floor((field->coordinates[a][i] - view->low[k]) * scale));
    span[0] = span[1] = (size_t)fmax(0.0, own);
    if (!field->scattered) {
        span[0] =
            (size_t)fmax(0.0, fmin(own, ceil((field->bounds[a][i] - view->low[k]) * scale - 0.5)));
        span[1] = (size_t)fmax(
            own, fmin(count - 1.0, ceil((field->bounds[a][i + 1] - view->low[k]) * scale - 1.5)));
    }
}

/* Where several points share a pixel, the one furthest from the middle of the scale is shown. */
static unsigned char *rasterise(const Field *field, const View *view, const double *range) {
    unsigned char *levels = NEW(unsigned char, view->pixels[0] * view->pixels[1]);
    for (size_t i = 0; i < field->count; i++) {
        size_t at[3] = {i, i, i};
        double position[3];
        field_position(field, i, position);
        if (!(field->weights[i] > 0.0) || !isfinite(field->values[i]) ||
            position[view->axes[2]] != view->slice) {
            continue;
        }
        if (!field->scattered) {
            split_index(field->shape, i, at);
        }
        const double fraction =
            range[1] > range[0] ? (field->values[i] - range[0]) / (range[1] - range[0]) : 0.5;
        const int level = 1 + (int)lround(254.0 * fmin(1.0, fmax(0.0, fraction)));
        size_t across[2];
        size_t up[2];
        pixel_span(field, view, 0, at[view->axes[0]], across);
        pixel_span(field, view, 1, at[view->axes[1]], up);
        for (size_t row = up[0]; row <= up[1]; row++) {
            for (size_t column = across[0]; column <= across[1]; column++) {
                unsigned char *pixel =
                    &levels[(view->pixels[1] - 1 - row) * view->pixels[0] + column];
                *pixel = *pixel == 0 || abs(level - 128) > abs(*pixel - 128) ? (unsigned char)level
                                                                             : *pixel;
            }
        }
    }
    return levels;
}

/* A range that spans 0 by a fair part of itself is made symmetric, for colours that diverge from 0.
 */
static bool range_of(const Fields *fields, double *range) {
    range[0] = fields_norm(fields, NORM_MIN, NULL);
    range[1] = fields_norm(fields, NORM_MAX, NULL);
    const double peak = fmax(-range[0], range[1]);
    const bool diverging = fmin(-range[0], range[1]) >= 0.02 * peak;
    range[0] = diverging ? -peak : range[0];
    range[1] = diverging ? peak : range[1];
    return diverging;
}

/* A few extreme points would leave the rest of a picture blank. The scale is halved while it still
 * holds all but one point in a hundred, at most three times. */
static double robust_fraction(const Field *field, double peak) {
    double fraction = 1.0;
    for (size_t beyond = 0; fraction > 0.125 && 100 * beyond <= field->count;) {
        beyond = 0;
        for (size_t i = 0; i < field->count; i++) {
            beyond += fabs(field->values[i]) > 0.5 * fraction * peak;
        }
        fraction *= 100 * beyond <= field->count ? 0.5 : 1.0;
    }
    return fraction;
}

static cJSON *add_panel(cJSON *figure, const char *name, const Field *field, const View *view,
                        const Fields *scale_by) {
    double range[2];
    cJSON *panel = json_put_object(json_get(figure, "panels"), NULL);
    const bool diverging = range_of(scale_by, range);
    const double fraction = diverging ? robust_fraction(&scale_by->parts[0], range[1]) : 1.0;
    json_printf(panel, "name",
                diverging && range[1] == 0.0 ? "%s (all 0)"
                : fraction < 1.0             ? "%s (peak %.2g, off the scale)"
                                             : "%s",
                name, range[1]);
    json_put_flag(panel, "diverging", diverging);
    range[0] *= fraction;
    range[1] *= fraction;
    json_put_number(panel, "min", range[0]);
    json_put_number(panel, "max", range[1]);
    for (size_t k = 0; k < 2; k++) {
        cJSON *axis = json_put_object(panel, k == 0 ? "x" : "y");
        json_put_text(axis, "label", AXIS_NAMES[view->axes[k]]);
        json_put_number(axis, "min", view->low[k]);
        json_put_number(axis, "max", view->high[k]);
        json_put_number(axis, "pixels", (double)view->pixels[k]);
    }
    unsigned char *levels = rasterise(field, view, range);
    Text encoded = {0};
    base64_encode(&encoded, levels, view->pixels[0] * view->pixels[1]);
    json_put(panel, "levels", cJSON_CreateString(text_string(&encoded)));
    text_free(&encoded);
    free(levels);
    return panel;
}

static cJSON *add_rasters(Judging *j, const char *title, const Field *field, const View *view) {
    const bool sliced = field->dimensions == 3 && json_get(j->check->node, "cut") == NULL;
    char *full = sliced ? formatted("%s, in the plane %s = %.4g", title, AXIS_NAMES[view->axes[2]],
                                    view->slice)
                        : copy_of(title);
    cJSON *figure = NULL;
    JSON_EACH(earlier, json_get(j->result, "figures")) {
        const bool has_room =
            json_get(earlier, "panels") != NULL && json_count(json_get(earlier, "panels")) < 12;
        figure = has_room && same_text(json_text(earlier, "title"), full) ? earlier : figure;
    }
    if (figure == NULL && (figure = figure_add(j, "rasters", full)) != NULL) {
        json_put_array(figure, "panels");
    }
    free(full);
    return figure;
}

void picture_field(Judging *j, const Run *run, const Fields *fields, Spot spot) {
    const Field *field = &fields->parts[spot.part];
    size_t axes[3] = {0, 0, 0};
    char *title = title_for(j, run, field, false);
    if (free_axes(field, axes) < 2) {
        plot_profile(plot_shared(j, title, AXIS_NAMES[axes[0]], field->name), run_name(run), "line",
                     field, axes[0]);
    } else {
        const View view = view_of(field, axes, spot.index);
        cJSON *figure = add_rasters(j, title, field, &view);
        if (figure != NULL) {
            add_panel(figure, run_name(run), field, &view, &(Fields){1, {*field}});
        }
    }
    free(title);
}

void picture_comparison(Judging *j, const Run *run, const Fields *result, const Fields *reference,
                        const char *reference_name, Spot worst) {
    const Field *field = &result->parts[worst.part];
    Field other = *field; /* the result's points and weights, with the reference's values */
    other.values = reference->parts[worst.part].values;
    size_t axes[3] = {0, 0, 0};
    double position[3];
    field_position(field, worst.index, position);
    char *title = title_for(j, run, field, true);
    if (free_axes(field, axes) < 2) {
        cJSON *plot = plot_add(j, title, AXIS_NAMES[axes[0]], field->name);
        plot_profile(plot, "result", "line", field, axes[0]);
        plot_profile(plot, reference_name, "reference", &other, axes[0]);
        plot_mark(plot, position[axes[0]], field->values[worst.index], "worst");
        free(title);
        return;
    }
    const View view = view_of(field, axes, worst.index);
    cJSON *figure = add_rasters(j, title, field, &view);
    if (figure != NULL) {
        const Fields both = {2, {*field, other}};
        Fields difference = fields_difference(&(Fields){1, {*field}}, &(Fields){1, {other}});
        cJSON *panels[] = {
            add_panel(figure, "result", field, &view, &both),
            add_panel(figure, reference_name, &other, &view, &both),
            add_panel(figure, "difference", &difference.parts[0], &view, &difference)};
        for (size_t p = 0; p < COUNT(panels); p++) {
            cJSON *mark = json_put_object(panels[p], "mark");
            json_put_number(mark, "x", position[view.axes[0]]);
            json_put_number(mark, "y", position[view.axes[1]]);
        }
        fields_free(&difference);
    }
    free(title);
}
