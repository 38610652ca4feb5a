#include "harness/checks/figures/figures.h"
#include "harness/tests/support.h"

Test(figures, a_long_series_is_thinned_without_losing_an_extreme) {
    enum { POINTS = 100003 };
    double *x = NEW(double, POINTS);
    double *y = NEW(double, POINTS);
    for (size_t i = 0; i < POINTS; i++) {
        x[i] = (double)i;
        y[i] = i == 777 ? 5.0 : i == 778 ? -7.0 : sin((double)i);
    }
    cJSON *plot = cJSON_Parse("{\"series\": []}");
    plot_arrays(plot, "long", "line", x, y, POINTS);
    const cJSON *series = json_first(json_get(plot, "series"));
    char *xs = json_line(json_get(series, "x"));
    char *ys = json_line(json_get(series, "y"));
    cr_assert_leq(json_count(json_get(series, "x")), 404);
    cr_assert(starts_with(xs, "[0, ") && ends_with(xs, ", 100002]"));
    HAS(xs, " 777, 778,");
    HAS(ys, " 5, -7,");
    free(xs);
    free(ys);
    cJSON_Delete(plot);
    free(x);
    free(y);
}
