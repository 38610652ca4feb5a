/* How far a result is from what it is compared with. */
#include "harness/judging/figures/figures.h"
#include "harness/judging/trace.h"
#include "harness/truth/against.h"

bool is_over_rows(const Check *check) {
    const Word quantity = check->subject.quantity;
    return quantity.given && !is_scalar(check->c, quantity.text) && check->norms.given;
}

/* A time that was printed with few digits leaves a formula of t uncertain too. */
static void evaluate_in_rows(Judging *j, const Run *run, const Trace *trace, Component *reference) {
    const Expression *formula = j->check->reference->number(j->check);
    const Series times = trace->series.history->time;
    const size_t count = reference->on->count;
    double *bindings = COPY_IN(&j->arena, run->bindings.values, run->bindings.count);
    double *known = TAKE(&j->arena, double, count);
    double *changes = TAKE(&j->arena, double, count);
    for (size_t i = 0, row = trace->first_row; i < count; i++, row++) {
        const double time = series_at(times, row);
        bindings[VAR_T] = time;
        known[i] = expression_value(formula, bindings);
        bindings[VAR_T] = time + series_rounding(times, row).most;
        changes[i] = fmax(0.0, fabs(expression_value(formula, bindings) - known[i]));
    }
    reference->values = known;
    reference->kept = precision_of_changes(series_precision(times), known, changes, count);
}

static bool repeat_in_rows(Judging *j, const Run *run, Component *reference) {
    Field last;
    Field published;
    if (!view_against(j, run, &last, &published)) {
        return false;
    }
    double *known = TAKE(&j->arena, double, reference->on->count);
    for (size_t i = 0; i < reference->on->count; i++) {
        known[i] = published.parts[0].values[0];
    }
    reference->values = known;
    return true;
}

/* The column and its reference, with a point for each row up to the check's time. Each of N rows
 * weighs 1/N. It adds their plot. */
static bool view_rows(Judging *j, const Run *run, Comparison *comparison) {
    const char *name = j->check->subject.quantity.text;
    Trace trace;
    if (!judge_column(j, run, name, &trace)) {
        return false;
    }
    const Reference *kind = j->check->reference;
    Component *parts = TAKE(&j->arena, Component, 2);
    parts[0] = trace_component(&j->arena, &trace, name);
    parts[1] = (Component){.name = name, .on = parts[0].on};
    if (kind->number != NULL) {
        evaluate_in_rows(j, run, &trace, &parts[1]);
    } else if (kind->load_rows != NULL ? !kind->load_rows(j, run, &trace, &parts[0], &parts[1])
                                       : !repeat_in_rows(j, run, &parts[1])) {
        return false;
    }
    const size_t count = parts[1].on->count;
    const double *times = parts[1].on->coordinates[0];
    const size_t unsound = first_not_finite(parts[1].on, parts[1].values);
    if (unsound < count) {
        return judge_without_number(j, UNSOUND, run, "the reference for %s is %s at t = %.6g", name,
                                    numeral(parts[1].values[unsound], 6).text, times[unsound]);
    }
    *comparison = (Comparison){.result = field_of(&parts[0]),
                               .reference = field_of(&parts[1]),
                               .reference_is_rounded = true,
                               .rows = trace,
                               .at_other_times = kind->load_rows != NULL};
    cJSON *plot = plot_add(j, titled(j, worded(j, "%s against time", name), run->label), "t", name);
    plot_trace(plot, run_name(run), &trace);
    plot_arrays(plot, against_name(j), "reference", times, parts[1].values, count);
    return true;
}

bool view_comparison(Judging *j, const Run *run, Comparison *comparison) {
    *comparison = (Comparison){0};
    return is_over_rows(j->check)
               ? view_rows(j, run, comparison)
               : view_against(j, run, &comparison->result, &comparison->reference);
}

const char *subject_words(Judging *j) {
    const Subject subject = j->check->subject;
    const Written at = j->check->common.at;
    if (!is_over_rows(j->check)) {
        return view_words(j, NULL, subject_name(subject));
    }
    return worded(j, "%s over the rows of its history%s%s%s", subject.quantity.text,
                  window_words(j), at.given ? " up to t = " : "", as_written(j, at.node));
}

static Place place_of_worst(const Comparison *comparison, Spot worst) {
    History *history = comparison->rows.series.history;
    if (history == NULL) {
        return spot_place("largest", comparison->result, worst);
    }
    const size_t row = comparison->rows.first_row + worst.index;
    const Component *result = &comparison->result.parts[0];
    const Phrase row_name = comparison->at_other_times ? phrase("a row of the reference")
                                                       : history_row_name(history, row);
    Place place;
    snprintf(place.text, sizeof place.text, "largest at %s, t = %.6g, where it is %s",
             row_name.text, result->on->coordinates[0][worst.index],
             numeral(result->values[worst.index], 12).text);
    return place;
}

Deviation deviation_of(const Comparison *comparison, Norm norm, bool relative) {
    AUTO(arena_free) Arena arena = {0};
    const Field difference = field_difference(&arena, comparison->result, comparison->reference);
    Deviation d = {.size = field_norm(comparison->reference, norm, NULL),
                   .rounding = rounding_of_norm(difference, comparison->result, norm)};
    d.error = field_norm(difference, norm, &d.worst);
    d.place = place_of_worst(comparison, d.worst);
    if (comparison->reference_is_rounded) {
        d.rounding =
            rounding_sum(d.rounding, rounding_of_norm(difference, comparison->reference, norm));
    }
    if (relative) {
        d.error /= d.size;
        d.rounding = rounding_divided(d.rounding, d.size);
        d.size = 1.0;
    }
    return d;
}

void show_deviation(Judging *j, const Run *run, const Comparison *comparison, Spot worst) {
    if (!series_exists(comparison->rows.series)) {
        show_comparison(j, run, comparison->result, comparison->reference, against_name(j), worst);
    }
}
