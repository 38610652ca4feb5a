/* The error of a history's column in each of its rows, for a check that takes a norm of it. */
#include "harness/judging/figures/figures.h"
#include "harness/judging/quantity.h"
#include "harness/truth/deviation.h"

bool is_over_rows(const Check *check) {
    const Word quantity = check->subject.quantity;
    return quantity.given && !is_scalar(check->c, quantity.text) && check->norms.given;
}

/* A time that was printed with few digits leaves a formula of t uncertain too, which is added to
 * `changes`. */
static void evaluate_formula(Judging *j, const Run *run, const Trace *trace, double *known,
                             double *changes) {
    const Expression *formula = j->check->reference->number(j->check);
    const Series times = trace->series.history->time;
    double *bindings = COPY_IN(&j->arena, run->bindings.values, run->bindings.count);
    for (size_t i = 0, row = trace->first_row; row < trace->rows; i++, row++) {
        const double time = series_at(times, row);
        bindings[VAR_T] = time;
        known[i] = expression_value(formula, bindings);
        bindings[VAR_T] = time + series_rounding(times, row).most;
        changes[i] = fmax(0.0, fabs(expression_value(formula, bindings) - known[i]));
    }
}

static bool fill_reference(Judging *j, const Run *run, const Trace *trace, Component *reference) {
    const size_t count = reference->on->count;
    double *known = TAKE(&j->arena, double, count);
    reference->values = known;
    if (j->check->reference->number != NULL) {
        double *changes = TAKE(&j->arena, double, count);
        evaluate_formula(j, run, trace, known, changes);
        reference->kept = precision_of_changes(series_precision(trace->series.history->time), known,
                                               changes, count);
        return true;
    }
    Field last;
    Field published;
    if (!view_against(j, run, &last, &published)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        known[i] = published.parts[0].values[0];
    }
    return true;
}

bool view_rows(Judging *j, const Run *run, Comparison *comparison) {
    const char *name = j->check->subject.quantity.text;
    Trace trace;
    if (!judge_column(j, run, name, &trace)) {
        return false;
    }
    History *history = trace.series.history;
    const size_t count = trace.rows - trace.first_row;
    double *times = TAKE(&j->arena, double, count);
    double *values = TAKE(&j->arena, double, count);
    for (size_t i = 0; i < count; i++) {
        times[i] = series_at(history->time, trace.first_row + i);
        values[i] = series_at(trace.series, trace.first_row + i);
    }
    const Support rows = {.kind = CLOUD,
                          .dimensions = 1,
                          .count = count,
                          .shape = {count, 1, 1},
                          .coordinates = {times}};
    Component *parts = TAKE(&j->arena, Component, 2);
    parts[1] =
        (Component){.name = name, .on = support_uniform(&j->arena, rows, 1.0 / (double)count)};
    parts[0] = (Component){
        .name = name, .on = parts[1].on, .values = values, .kept = *series_precision(trace.series)};
    if (!fill_reference(j, run, &trace, &parts[1])) {
        return false;
    }
    const size_t unsound = first_not_finite(parts[1].on, parts[1].values);
    if (unsound < count) {
        return judge_without_number(j, UNSOUND, run, "the reference for %s is %s at t = %.6g", name,
                                    numeral(parts[1].values[unsound], 6).text, times[unsound]);
    }
    *comparison = (Comparison){.result = field_of(&parts[0]),
                               .reference = field_of(&parts[1]),
                               .reference_is_rounded = true,
                               .rows = trace};
    cJSON *plot = plot_add(j, titled(j, worded(j, "%s against time", name), run->label), "t", name);
    plot_trace(plot, run_name(run), &trace);
    plot_arrays(plot, against_name(j), "reference", times, parts[1].values, count);
    return true;
}
