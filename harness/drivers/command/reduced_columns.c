/* Scalars that stand for a column of the history or for a pattern's matches: the last value, or the
 * least, greatest, mean or growth rate. Unlike a check's "reduce", such a scalar can go into a
 * formula or an order. */
#include "harness/data/numerics/growth.h"
#include "harness/drivers/command/numbers.h"

#include <math.h>

static Component rounded_number(Arena *arena, const char *name, double value, Rounding rounding) {
    Component number = field_of_number(arena, name, value).parts[0];
    number.kept = (Precision){
        .absolute = rounding.most, .guessed = rounding.guessed, .words = rounding.words};
    return number;
}

static Component reduced(Arena *arena, const ScalarSection *scalar, const Component *values) {
    const Field field = field_of(values);
    const Norm norm = norm_named(json_string(scalar->reduce));
    return rounded_number(arena, scalar->name, field_norm(field, norm, NULL),
                          rounding_of_norm(field, field, norm));
}

Component reduce_matches(Arena *arena, const ScalarSection *scalar, const Column *matches) {
    const size_t count = matches->numbers;
    double *weights = TAKE(arena, double, count);
    for (size_t i = 0; i < count; i++) {
        weights[i] = 1.0 / (double)count;
    }
    Component values = {
        .name = scalar->name,
        .on = support_measured(arena, &(Support){.kind = CLOUD, .count = count}, weights),
        .values = matches->values};
    const StoredNumbers stored = {.values = matches->values,
                                  .count = count,
                                  .stride = 1,
                                  .notation = matches->notation,
                                  .may_count = true,
                                  .precision = &values.kept};
    tell_precisions(&stored, 1);
    return reduced(arena, scalar, &values);
}

static bool keep_window(Execution *e, const ScalarSection *scalar, Series *series, Error *error) {
    if (scalar->from == NULL && scalar->to == NULL) {
        return true;
    }
    const Run *run = e->solve->run;
    const TimeWindow window = {
        .from =
            scalar->from != NULL ? solve_time(e->solve, run_value(run, scalar->from)) : -INFINITY,
        .to = scalar->to != NULL ? solve_time(e->solve, run_value(run, scalar->to)) : INFINITY};
    series->history =
        history_in_window(&e->arena, series->history, series->history->rows, window, error);
    return series->history != NULL || fail(error, "the history %s", error->text);
}

static bool reduce(Execution *e, const ScalarSection *scalar, Component *number, Error *error) {
    Series series;
    if (!dataset_series(e->dataset, json_string(scalar->column), &series, error) ||
        !keep_window(e, scalar, &series, error)) {
        return false;
    }
    const size_t rows = series.history->rows;
    const char *how = json_string(scalar->reduce);
    if (scalar->reduce == NULL) {
        *number = field_of_number(&e->arena, scalar->name, series_at(series, rows - 1)).parts[0];
        number->kept = *series_precision(series);
    } else if (same_text(how, "growth_rate")) {
        Growth growth;
        if (!growth_fit(series, 0, rows, &growth, error)) {
            return false;
        }
        *number = rounded_number(&e->arena, scalar->name, growth.rate, growth.rounding);
    } else {
        const Component column = series_component(&e->arena, series, scalar->name, 0, rows);
        *number = reduced(&e->arena, scalar, &column);
    }
    return isfinite(number->values[0]) || fail(error, "it is no finite number");
}

bool reduce_column(Execution *e, const ScalarSection *scalar, Component *number, Error *error) {
    return reduce(e, scalar, number, error) ||
           fail(error, "solver.scalars.%s: %s", scalar->name, error->text);
}
