#include "harness/checks/figures/figures.h"
#include "harness/tests/support.h"

Test(measurements, a_long_series_is_thinned_without_losing_an_extreme) {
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

/* A check that took its numbers from no run would otherwise pass with any value. */
Test(measurements, no_value_meets_an_end_of_nan_and_that_is_no_expected_failure) {
    const Bound bounds[] = {between(0.0, NAN), between(NAN, 2.0), at_most(NAN), at_most(2.0)};
    for (size_t i = 0; i < COUNT(bounds); i++) {
        AUTO_JSON cJSON *result = cJSON_Parse("{\"measurements\": []}");
        Judging j = {&(Case){.name = "c"}, &(Check){.name = "k"}, .label = "", .result = result};
        judge_measure(&j, (Measurement){NULL, "one", "one", 1.0, bounds[i]});
        cr_assert_eq(j.outcome, i + 1 < COUNT(bounds) ? UNSOUND : MET, "bound %zu", i);
    }
}
