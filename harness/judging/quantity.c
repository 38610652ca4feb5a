/* A check's "quantity": one of the solver's scalars, or a column of its history. */
#include "harness/judging/judging.h"

#include "harness/case/plug_in.h"

bool is_scalar(const Case *c, const char *name) {
    return json_get(c->scalars, name) != NULL;
}

unsigned quantity_wants(const Case *c, const char *name) {
    return is_scalar(c, name) ? 0 : WANTS_HISTORY;
}

static Field number_in_row(Arena *arena, const char *name, Series series, size_t row) {
    Field number = field_of_number(arena, name, series_at(series, row));
    field_edit(arena, &number)->kept = *series_precision(series);
    return number;
}

bool quantity_at(Arena *arena, Dataset *dataset, const Run *run, size_t time_index,
                 const char *name, Field *number, Error *error) {
    const bool last = time_index + 1 == run->time_count;
    if (is_scalar(run->c, name)) {
        const Snapshot *scalars = dataset_snapshot(dataset, SCALARS_PART, error);
        *number = scalars != NULL ? snapshot_field(arena, scalars, name) : (Field){0};
        return number->count == 1 &&
               (last || fail(error, "the scalar %s is of the whole run, and has no value at t = %g",
                             name, run->times[time_index]));
    }
    Series series;
    if (!dataset_series(dataset, name, &series, error)) {
        return false;
    }
    const History *history = series.history;
    const size_t row = last ? history->rows - 1 : history_row_at(history, run->times[time_index]);
    *number = number_in_row(arena, name, series, row);
    return (row < history->rows ||
            fail(error, "the history has no row at t = %g", run->times[time_index])) &&
           field_is_finite(*number, error);
}

bool judge_quantity(Judging *j, const Run *run, const char *name, Field *number) {
    Trace trace;
    Error error;
    if (is_scalar(j->c, name)) {
        Dataset *dataset = judge_dataset(j, run, &MAIN_SOLVE);
        return dataset != NULL &&
               (quantity_at(&j->arena, dataset, run, check_time_index(j->check, run), name, number,
                            &error) ||
                judge_error(j, run, "%s", error.text));
    }
    if (!judge_trace(j, run, name, &trace)) {
        return false;
    }
    *number = number_in_row(&j->arena, name, trace.series, trace.rows - 1);
    return true;
}

bool judge_column(Judging *j, const Run *run, const char *name, Trace *trace) {
    if (!judge_trace(j, run, name, trace)) {
        return false;
    }
    trace->first_row = position_in(PLUG_IN->of_steps, name) >= 0 && trace->rows > 1 &&
                       series_at(trace->series.history->time, 0) == 0.0;
    return true;
}
