/* The columns of a history that an `invariance` holds in every row. */
#include "harness/checks/histories.h"
#include "harness/checks/invariance/invariance.h"
#include "harness/drivers/transform/dimensions.h"
#include "harness/drivers/transform/directions.h"
#include "harness/drivers/transform/result.h"

static const Precision *precisions_over(Arena *arena, const Precision *all, Series series,
                                        double divisor) {
    if (all == NULL) {
        return NULL;
    }
    Precision *changed = COPY_IN(arena, all, series.history->columns);
    changed[series.column] = precision_over(changed[series.column], divisor);
    return changed;
}

static void divide_column(Arena *arena, Series series, double divisor) {
    History *history = series.history;
    for (size_t row = 0; row < history->rows; row++) {
        history->block[row * history->columns + series.column] /= divisor;
    }
    history->precisions = precisions_over(arena, history->precisions, series, divisor);
    history->as_amounts = precisions_over(arena, history->as_amounts, series, divisor);
}

/* A column turns and scales as a field of its name would. */
static bool trace_brought_back(Judging *j, RunSolve solve, const char *name, Trace *trace) {
    const Transform *transform = &solve.changes->transform;
    Dataset *dataset = judge_dataset(j, solve.run, solve.changes);
    Error error;
    History *history = dataset != NULL ? dataset_history(dataset, &error) : NULL;
    if (history == NULL) {
        return dataset != NULL && judge_error(j, solve.run, "%s", error.text);
    }
    AUTO(words_free) Words columns = {0};
    for (size_t column = 0; column < history->columns; column++) {
        words_add(&columns, history->names[column]);
    }
    const NameImage image = component_image(&j->arena, j->c, transform, name, &columns);
    Dimension dimension = {0};
    Series series;
    if (!dataset_series(dataset, image.name != NULL ? image.name : "another component", &series,
                        &error) ||
        (changes_units(transform) && !field_dimension(solve.run, name, &dimension, &error))) {
        return judge_error(j, solve.run, "in %s, %s", solve.changes->phrase, error.text);
    }
    const TimeWindow always = {-INFINITY, INFINITY};
    series.history = history_in_window(&j->arena, history, history->rows, always, &error);
    if (series.history == NULL) {
        return judge_error(j, solve.run, "the history of %s %s", solve.changes->phrase, error.text);
    }
    divide_column(&j->arena, series.history->time, transform_time(transform, 1.0));
    if (series.column != history->time.column) {
        divide_column(&j->arena, series, image.sign * dimension_scale(transform, dimension));
    }
    return trace_of_series(j, solve.run, series,
                           worded(j, "the history of %s", solve.changes->phrase), trace);
}

static bool trace_of_solve(Judging *j, RunSolve solve, const char *name, Trace *trace) {
    return solve.changes->transformed ? trace_brought_back(j, solve, name, trace)
                                      : judge_trace_of(j, solve.run, solve.changes, name, trace);
}

static bool is_all_zero(Judging *j, const Trace *trace) {
    const Component column = trace_component(&j->arena, trace, "");
    return field_norm(field_of(&column), NORM_LINF, NULL) == 0.0;
}

void judge_held_histories(Judging *j, const ResultPair *pair) {
    const List columns = held_histories(j->check);
    bool all_zero = columns.given;
    for (size_t i = 0; i < columns.count; i++) {
        const char *name = list_word(columns, i);
        Trace own;
        Trace other;
        if (trace_of_solve(j, pair->base, name, &other) &&
            trace_of_solve(j, pair->changed, name, &own)) {
            judge_same_rows(j, pair->changed.run, name, &own, &other, pair->counterpart);
            all_zero = all_zero && is_all_zero(j, &other);
        }
    }
    if (all_zero && j->outcome == MET && !solver_can(j->c, KEEPS_EVERY_DIGIT)) {
        judge_doubt(j, DOUBT_ALL_ZERO,
                    "every history that is compared is 0 in every row, which no change can alter");
    }
}

/* Both histories were read for the verdict, so reading them again records nothing. */
bool held_histories_agree(Judging *j, const Run *a, const Run *b) {
    const List columns = held_histories(j->check);
    const Tolerance tolerance = agreement_tolerance(j->check, a);
    const size_t before = j->arena.count;
    bool agree = true;
    for (size_t i = 0; agree && i < columns.count; i++) {
        Trace own;
        Trace other;
        RowPairs rows;
        agree = judge_trace(j, a, list_word(columns, i), &own) &&
                judge_trace(j, b, list_word(columns, i), &other) &&
                pair_rows(&j->arena, &own, &other, tolerance.rtol + tolerance.peak_rtol, &rows) &&
                match_fields(field_of(&rows.own), field_of(&rows.other), tolerance).matches;
        arena_rewind(&j->arena, before);
    }
    return agree;
}
