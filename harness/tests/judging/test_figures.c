/* The curves and pictures of a check. A thinned curve must look like the whole one. */
#include "harness/judging/figures/figures.h"
#include "harness/tests/support.h"

SANDBOXED(figures);

enum { POINTS = 5000 };

static double x[POINTS];
static double y[POINTS];

static cJSON *thinned(size_t count) {
    cJSON *plot = cJSON_CreateObject();
    json_put_array(plot, "series");
    plot_arrays(plot, "y", "line", x, y, count);
    return plot;
}

static const cJSON *values_of(const cJSON *plot, const char *axis) {
    return json_get(json_get(plot, "series")->child, axis);
}

/* The line that is drawn, at a place. */
static double drawn_at(const cJSON *plot, double at) {
    const cJSON *across = values_of(plot, "x")->child;
    const cJSON *up = values_of(plot, "y")->child;
    for (; across->next->next != NULL && across->next->valuedouble < at; up = up->next) {
        across = across->next;
    }
    const double share =
        (at - across->valuedouble) / (across->next->valuedouble - across->valuedouble);
    return up->valuedouble + share * (up->next->valuedouble - up->valuedouble);
}

Test(figures, a_smooth_curve_loses_most_points_and_no_pixel_however_small_its_changes) {
    for (int digits = 0; digits <= 8; digits += 2) {
        const double height = pow(10.0, -digits);
        for (size_t i = 0; i < POINTS; i++) {
            x[i] = (double)i;
            y[i] = 3.0 + height * exp(-3.0 * x[i] / POINTS);
        }
        AUTO_JSON cJSON *plot = thinned(POINTS);
        cr_assert_lt(json_count(values_of(plot, "y")), 100);
        for (size_t i = 0; i < POINTS; i++) {
            NEAR(drawn_at(plot, x[i]), y[i], height / 250.0); /* a plot has about 250 pixels */
        }
    }
}

Test(figures, one_point_out_of_line_is_kept_wherever_it_is) {
    unsigned short seed[] = {1, 2, 3};
    for (size_t trial = 0; trial < 100; trial++) {
        const size_t count = 40 + (size_t)nrand48(seed) % (POINTS - 40);
        const size_t spike = trial < 2 ? trial * (count - 1) : (size_t)nrand48(seed) % count;
        for (size_t i = 0; i < count; i++) {
            x[i] = (double)i;
            y[i] = i != spike ? 1.0 : trial % 2 ? 1.0 + 1e-7 : 1.0 - 1e-7;
        }
        AUTO_JSON cJSON *plot = thinned(count);
        NEAR(drawn_at(plot, x[spike]), y[spike], 1e-7 / 250.0);
    }
}

Test(figures, a_long_series_is_thinned_without_losing_an_extreme) {
    enum { MANY_POINTS = 100003 };
    AUTO_FREE double *steps = NEW(double, MANY_POINTS);
    AUTO_FREE double *values = NEW(double, MANY_POINTS);
    for (size_t i = 0; i < MANY_POINTS; i++) {
        steps[i] = (double)i;
        values[i] = i == 777 ? 5.0 : i == 778 ? -7.0 : sin((double)i);
    }
    AUTO_JSON cJSON *plot = cJSON_Parse("{\"series\": []}");
    plot_arrays(plot, "long", "line", steps, values, MANY_POINTS);
    const cJSON *series = json_first(json_get(plot, "series"));
    AUTO_FREE char *xs = json_line(json_get(series, "x"));
    AUTO_FREE char *ys = json_line(json_get(series, "y"));
    cr_assert_leq(json_count(json_get(series, "x")), 404);
    cr_assert(starts_with(xs, "[0, ") && ends_with(xs, ", 100002]"));
    HAS(xs, " 777, 778,");
    HAS(ys, " 5, -7,");
}

Test(figures, a_picture_has_the_pixels_that_its_thinnest_cell_needs) {
    put_json("case.json",
             "{`parameters`: {`eps`: 1, `gamma`: 2, `n`: [4, 64]}, `time`: {`end`: 1e-6},"
             " `grid`: {`x`: {`range`: [0, 1], `cells`: `n`, `boundary`: `wall`, `stretch`: `s^2`},"
             " `y`: {`range`: [0, 1], `cells`: 5, `boundary`: `wall`}},"
             " `initial`: {`rho`: `1 + x`, `u`: 0, `v`: 0},"
             " `checks`: [{`kind`: `expect`, `field`: `rho`, `norm`: `max`, `max`: 2}]}");
    EXITS(0, "machgate run case.json");
    const cJSON *figure = json_first(json_get(check_number_of(0), "figures"));
    const cJSON *panel = json_first(json_get(figure, "panels"));
    cr_assert(json_value(json_get(json_get(panel, "x"), "pixels")) == 3 * 16);
    cr_assert(json_value(json_get(json_get(panel, "y"), "pixels")) == 5);
    cr_assert(json_value(json_get(json_get(panel->next, "x"), "pixels")) == 256);
}
