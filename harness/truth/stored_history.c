#include "harness/truth/stored_history.h"

#include "harness/case/named_paths.h"
#include "harness/data/model/times.h"
#include "harness/data/numerics/time_series.h"
#include "harness/formats/history_table.h"
#include "harness/judging/extent.h"
#include "harness/judging/trace.h"

#include <string.h>

typedef struct {
    const char *file;
    const cJSON *header;
    /* The file's names for the time and the column: as the check has them, and as the solver's own
     * history has them, since the file is often an earlier run's. */
    const char *names[2][2];
} StoredHistory;

static const char *mapped_name(const cJSON *map, const char *ours, const char *otherwise) {
    return json_get(map, ours) != NULL ? json_text(map, ours) : otherwise;
}

void stored_history_read(Check *check) {
    Case *c = check->c;
    const char *const ours[] = {"t", check->subject.quantity.text};
    if (is_scalar(c, ours[1])) {
        case_problem(c, check->against,
                     "%s is a scalar, and a file is the reference for a field or a history; give "
                     "its known value here, or use a golden",
                     ours[1]);
    }
    JSON_EACH(key, check->against) {
        if (position_in(WORD_LIST("file", "fields", "header"), key->string) < 0) {
            case_problem(c, key, "it applies to a field, and this check has a quantity");
        }
    }
    const cJSON *file = json_get(check->against, "file");
    if (!cJSON_IsString(file) || strchr(json_string(file), '*') != NULL) {
        case_problem(c, file, "a history is read from one file, so give its whole name");
    }
    const cJSON *fields = json_get(check->against, "fields");
    const cJSON *of_solver = json_get(case_get(c, "solver", "history"), "columns");
    StoredHistory *stored = check->reference_data = TAKE(&c->arena, StoredHistory, 1);
    stored->file = json_string(file);
    stored->header = json_get(check->against, "header");
    for (size_t i = 0; i < COUNT(ours); i++) {
        const char *solvers = mapped_name(of_solver, ours[i], ours[i]);
        /* A column's number says nothing about another file. */
        const bool is_number = solvers[strspn(solvers, "0123456789")] == '\0';
        stored->names[0][i] = mapped_name(fields, ours[i], ours[i]);
        stored->names[1][i] = mapped_name(fields, ours[i], is_number ? ours[i] : solvers);
    }
}

static bool read_series(Judging *j, const Run *run, TimeSeries *series) {
    const StoredHistory *stored = j->check->reference_data;
    History *history = TAKE(&j->arena, History, 1);
    AUTO_FREE char *name = path_for_run(run, stored->file);
    const char *path = arena_keep(&j->arena, path_join(j->c->folder, name));
    Error error;
    /* The solver's names come first, since another of its columns may have one of ours. */
    for (size_t way = COUNT(stored->names); way-- > 0;) {
        AUTO_JSON cJSON *columns = cJSON_CreateObject();
        json_put_text(columns, "t", stored->names[way][0]);
        json_put_text(columns, "value", stored->names[way][1]);
        Error why;
        if (history_read_stored(&j->arena, path, columns, stored->header, history, &why)) {
            *series = time_series_of(&j->arena, history_series(history, "value"));
            return true;
        }
        if (way == COUNT(stored->names) - 1) {
            error = why;
        }
    }
    return judge_lack_of_reference(j, run, "the reference cannot be used: %s", error.text);
}

/* No part of the history that is to be judged may lie beyond the reference. */
static bool require_cover(Judging *j, const Run *run, const TimeSeries *stored, double first,
                          double last) {
    const double start = stored->times[0];
    const double end = stored->times[stored->count - 1];
    return !(is_earlier(first, start) || is_earlier(end, last)) ||
           judge_error(
               j, run,
               "the reference goes from t = %.9g to %.9g, and has nothing for the history's "
               "row at t = %.9g; with a \"norm\", \"from\" and \"to\" choose the rows",
               start, end, is_earlier(first, start) ? first : last);
}

static bool refuse_time(Judging *j, const Run *run, double time, const TimeSeries *own) {
    return judge_error(j, run,
                       "the reference has a row at t = %.9g, and the history goes only from t = "
                       "%.9g to %.9g; with a \"norm\", \"from\" and \"to\" choose the rows",
                       time, own->times[0], own->times[own->count - 1]);
}

bool stored_history_last_value(Judging *j, const Run *run, Field *number) {
    const char *name = j->check->subject.quantity.text;
    TimeSeries stored;
    Trace trace;
    if (!judge_trace(j, run, name, &trace) || !read_series(j, run, &stored)) {
        return false;
    }
    const double last = series_at(trace.series.history->time, trace.rows - 1);
    const double end = stored.times[stored.count - 1];
    if (!run_is_timed(run) && is_earlier(last, end)) { /* the solver may have stopped early */
        const TimeSeries own = time_series_of(&j->arena, trace.series);
        return refuse_time(j, run, end, &own);
    }
    if (!require_cover(j, run, &stored, last, last)) {
        return false;
    }
    *number = field_of_number(&j->arena, name, time_series_at(&stored, last).value);
    extent_add_reference(j, run, *number);
    return true;
}

bool stored_history_rows(Judging *j, const Run *run, const Trace *own, Component *result,
                         Component *reference) {
    const Series judged_times = own->series.history->time;
    TimeSeries stored;
    if (!read_series(j, run, &stored) || !require_cover(j, run, &stored, series_at(judged_times, 0),
                                                        series_at(judged_times, own->rows - 1))) {
        return false;
    }
    /* Rows outside the window serve to interpolate at its ends. */
    History *history = dataset_history(judge_dataset(j, run, &MAIN_SOLVE), IGNORED_ERROR);
    const TimeSeries whole = time_series_of(&j->arena, history_series(history, result->name));
    const double end = run_is_timed(run) ? check_time(j->check, run) : INFINITY;
    double *times = TAKE(&j->arena, double, stored.count);
    double *known = TAKE(&j->arena, double, stored.count);
    double *values = TAKE(&j->arena, double, stored.count);
    double *roundings = TAKE(&j->arena, double, stored.count);
    size_t count = 0;
    for (size_t i = 0; i < stored.count; i++) {
        const double time = stored.times[i];
        if (is_earlier(end, time) || !window_has_time(j->check, run, time)) {
            continue;
        }
        const Interpolated at = time_series_at(&whole, time);
        if (isnan(at.value)) {
            return refuse_time(j, run, time, &whole);
        }
        times[count] = time;
        known[count] = stored.values[i];
        values[count] = at.value;
        roundings[count++] = at.rounding;
    }
    if (count < 2) {
        return judge_error(j, run,
                           "the reference has %zu row%s in the time that is judged, and two or "
                           "more are needed",
                           count, plural(count));
    }
    result->on = reference->on = support_of_times(&j->arena, times, count);
    result->values = values;
    result->kept = precision_of_changes(&result->kept, values, roundings, count);
    reference->values = known;
    extent_add_reference(j, run, field_of(reference));
    return true;
}
