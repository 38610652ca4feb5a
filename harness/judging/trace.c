#include "harness/judging/trace.h"

#include "harness/judging/extent.h"

typedef struct {
    Number from, to;
} Window;

const Key WINDOW_KEYS[] = {
    {"from", KEY_NUMBER, "Judge the rows of a history only from this time on.", INTO(Window, from)},
    {"to", KEY_NUMBER, "Judge them only up to this time, which need not be an output's.",
     INTO(Window, to)},
    {0}};

TYPED_KEYS(Window, window_of, WINDOW_KEYS)

bool has_window(const Check *check) {
    const Window window = window_of(check, NULL);
    return window.from.given || window.to.given;
}

void window_refuse(const Check *check, const char *remedy) {
    const Window window = window_of(check, NULL);
    if (has_window(check)) {
        case_problem(check->c, window.from.given ? window.from.node : window.to.node,
                     "it chooses rows of a history, and this check reads none; %s", remedy);
    }
}

static TimeWindow times_of(const Check *check, const Run *run) {
    const Window window = window_of(check, run);
    return (TimeWindow){.from = window.from.given ? window.from.value : -INFINITY,
                        .to = window.to.given ? window.to.value : INFINITY};
}

bool window_has_time(const Check *check, const Run *run, double time) {
    return is_in_window(times_of(check, run), time);
}

const char *window_words(Judging *j) {
    const Window window = window_of(j->check, NULL);
    return worded(j, "%s%s%s%s%s", window.from.given ? " from t = " : "",
                  as_written(j, window.from.node),
                  window.to.given && !window.from.given ? " up" : "",
                  window.to.given ? " to t = " : "", as_written(j, window.to.node));
}

void window_add_to_claim(Judging *j) {
    if (has_window(j->check)) {
        json_printf(j->result, "claim", "%s The history is judged only%s.",
                    json_text(j->result, "claim"), window_words(j));
    }
}

static bool keep_window(Judging *j, const Run *run, const char *whose, Trace *trace) {
    Error error;
    History *kept = history_in_window(&j->arena, trace->series.history, trace->rows,
                                      times_of(j->check, run), &error);
    if (kept == NULL) {
        return judge_error(j, run, "%s %s", whose, error.text);
    }
    trace->series.history = kept;
    trace->rows = kept->rows;
    return true;
}

static bool end_at_check_time(Judging *j, const Run *run, const char *whose, Trace *trace) {
    const History *history = trace->series.history;
    const size_t index = check_time_index(j->check, run);
    trace->rows = index + 1 == run->time_count ? history->rows
                                               : history_row_at(history, run->times[index]) + 1;
    return trace->rows <= history->rows ||
           judge_error(j, run, "%s has no row at t = %g", whose, run->times[index]);
}

bool trace_of_series(Judging *j, const Run *run, Series series, const char *whose, Trace *trace) {
    *trace = (Trace){.series = series, .unit = 1.0};
    return end_at_check_time(j, run, whose, trace) &&
           (!has_window(j->check) || keep_window(j, run, whose, trace));
}

/* For the claim. In a sweep, only the first history that lacks some states is described. */
static void note_states_seen(Judging *j, const Run *run, History *history, size_t rows) {
    const Series steps = history_series(history, "steps");
    const double first = series_at(history->time, 0);
    double gap = 0.0;
    for (size_t row = 1; row < rows; row++) {
        gap = fmax(gap, series_at(steps, row) - series_at(steps, row - 1));
    }
    if (!j->states_noted && (gap > 1.0 || first > 0.0)) {
        const char *gaps = worded(j, ", of steps %.0f to %.0f, with gaps of up to %.0f steps",
                                  series_at(steps, 0), series_at(steps, rows - 1), gap);
        j->states_noted = true;
        json_printf(j->result, "claim",
                    "%s Only the states in the solver's history were seen: %zu, from t = %g%s%s%s.",
                    json_text(j->result, "claim"), rows, first, gap > 1.0 ? gaps : "",
                    run->label[0] != '\0' ? ", with " : "", run->label);
    }
}

/* Fails unless the solves of this check keep a history that can have the column. */
static bool can_trace(Judging *j, const Run *run, const char *column) {
    AUTO(needs_free) Needs needs = check_needs(j->check, run);
    const unsigned wants = needs.wants;
    const char *kind = j->check->kind->name;
    if (is_scalar(j->c, column)) {
        return judge_error(j, run, "%s is one number, and %s needs a history", column, kind);
    }
    if (wants & WANTS_EVERY_STATE && !solver_can(j->c, SHOWS_EVERY_STATE)) {
        return judge_error(
            j, run,
            "%s needs the state after every step, which is missing: only the built-in "
            "solver gives it",
            kind);
    }
    return wants & (WANTS_HISTORY | WANTS_EVERY_STATE) ||
           judge_error(j, run, "the kind %s reads a history, and lacks WANTS_HISTORY", kind);
}

bool judge_trace_of(Judging *j, const Run *run, const Changes *changes, const char *column,
                    Trace *trace) {
    Error error;
    Dataset *dataset = judge_dataset(j, run, changes);
    *trace = (Trace){.unit = 1.0};
    if (dataset == NULL || !can_trace(j, run, column)) {
        return false;
    }
    if (!dataset_series(dataset, column, &trace->series, &error)) {
        return judge_error(j, run, "%s", error.text);
    }
    const char *whose =
        changes->phrase != NULL ? worded(j, "the history of %s", changes->phrase) : "the history";
    if (!end_at_check_time(j, run, whose, trace)) {
        return false;
    }
    History *history = trace->series.history;
    if (history->reported && same_changes(changes, &MAIN_SOLVE)) {
        note_states_seen(j, run, history, trace->rows);
        extent_add_states(j, run, history, trace->rows);
    }
    return !has_window(j->check) || keep_window(j, run, whose, trace);
}

bool judge_trace(Judging *j, const Run *run, const char *column, Trace *trace) {
    return judge_trace_of(j, run, &MAIN_SOLVE, column, trace);
}

Component trace_component(Arena *arena, const Trace *trace, const char *name) {
    return series_component(arena, trace->series, name, trace->first_row, trace->rows);
}
