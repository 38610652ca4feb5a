#include "harness/checks/judging.h"
#include "harness/checks/extent.h"

#include <stdlib.h>

static const char *const STATUS_OF[] = {
    [MET] = "passed", [MISSED] = "failed", [UNSOUND] = "failed", [UNJUDGED] = "error"};

static const char *const SOLVE_OF[VARIANTS] = {[VARIANT_MAIN] = "",
                                               [VARIANT_LIMIT] = "in the limit run, ",
                                               [VARIANT_FFT] = "in the run with the FFT, ",
                                               [VARIANT_CHOLMOD] = "in the run with CHOLMOD, ",
                                               [VARIANT_RESTART] = "in the restarted run, ",
                                               [VARIANT_TRANSFORMED] = "in the transformed run, ",
                                               [VARIANT_REFERENCE] = "in the reference run, "};

static cJSON *record(Judging *j, Outcome outcome, const Run *run, const char *sentence) {
    const char *label = run != NULL ? run->label : j->label;
    cJSON *entry = json_put_object(json_get(j->result, "measurements"), NULL);
    j->outcome = outcome > j->outcome ? outcome : j->outcome;
    json_put_text(entry, "run", label);
    json_put_text(entry, "status", STATUS_OF[outcome]);
    json_printf(entry, "text", "%s%s%s", label, label[0] != '\0' ? ": " : "", sentence);
    return entry;
}

void judge_without_number(Judging *j, Outcome outcome, const Run *run, const char *format, ...) {
    Text sentence = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&sentence, format, arguments);
    va_end(arguments);
    record(j, outcome, run, text_string(&sentence));
    text_free(&sentence);
}

static bool meets(const Bound *bound, double value) {
    if (bound->centred) {
        return fabs(value - bound->centre) <= bound->allowed;
    }
    const bool low_end = bound->strict ? value > bound->min : value >= bound->min;
    const bool high_end = bound->strict ? value < bound->max : value <= bound->max;
    return (low_end || high_end) && (low_end || isnan(bound->min)) &&
           (high_end || isnan(bound->max));
}

/* The room left, as a fraction of the room allowed: 1 is far inside, 0 is on the bound, and below 0
 * is outside. A bound that allows one value has no margin. */
static double margin_of(const Bound *bound, double value) {
    if (value == floor(value) && (value == bound->min || value == bound->max)) {
        return NAN; /* a count that is held to what it is, and is not creeping up on anything */
    }
    if (bound->centred) {
        return 1.0 - fabs(value - bound->centre) / bound->allowed;
    }
    if (!isnan(bound->min) && !isnan(bound->max)) {
        return fmin(value - bound->min, bound->max - value) / (0.5 * (bound->max - bound->min));
    }
    const double end = isnan(bound->min) ? bound->max : bound->min;
    const double room = isnan(bound->min) ? end - value : value - end;
    const double scale = end != 0.0 ? fabs(end) : fabs(value);
    return scale > 0.0 ? fmin(1.0, room / scale) : NAN;
}

/* Enough digits to show on which side of its bound a value lies. */
static int digits_for(const Bound *bound, double value) {
    const double gap = bound->centred ? fmax(bound->allowed, fabs(value - bound->centre))
                                      : fmin(fabs(value - bound->min), fabs(value - bound->max));
    if (value == 0.0) {
        return 4;
    }
    return gap > 0.0 ? (int)fmin(17.0, fmax(4.0, ceil(log10(fabs(value) / gap)) + 2.0)) : 15;
}

static void add_bound(Text *text, const Bound *bound, int digits) {
    const int shown = digits > 6 ? digits : 6;
    if (bound->centred) {
        text_add(text, bound->allowed > 0.0 ? "" : "exactly ");
        text_add(text, numeral(bound->centre, 15).text);
        text_printf(text, bound->allowed > 0.0 ? " ± %s" : "%.0s", numeral(bound->allowed, 3).text);
    } else if (isnan(bound->min)) {
        text_printf(text, "%s %s", bound->strict ? "below" : "at most",
                    numeral(bound->max, shown).text);
    } else if (isnan(bound->max)) {
        text_printf(text, "%s %s", bound->strict ? "above" : "at least",
                    numeral(bound->min, shown).text);
    } else {
        text_printf(text, "in [%s, %s]", numeral(bound->min, shown).text,
                    numeral(bound->max, shown).text);
    }
}

static double step_of(const Measurement *m) {
    return m->history->has[STEPS] ? history_at(m->history, m->row, STEPS) : (double)m->row;
}

static char *detail_of(const Measurement *m) {
    Text detail = {0};
    if (m->history != NULL) {
        text_printf(&detail, "%sstep %.0f, t = %.6g", m->first_miss ? "first missed at " : "",
                    step_of(m), history_at(m->history, m->row, TIME));
    }
    const char *const parts[] = {m->place, m->remark};
    for (size_t i = 0; i < 2; i++) {
        if (parts[i] != NULL && parts[i][0] != '\0') {
            text_join(&detail, "; ", parts[i]);
        }
    }
    return text_take(&detail);
}

bool judge_measure(Judging *j, const Measurement *m) {
    const bool met = isfinite(m->value) && meets(&m->bound, m->value);
    const int digits = isfinite(m->value) ? digits_for(&m->bound, m->value) : 4;
    const Numeral shown = numeral(m->value, digits);
    Text bound = {0};
    add_bound(&bound, &m->bound, digits);
    char *detail = detail_of(m);
    char *sentence =
        formatted("%s is %s, %s %s%s%s%s", m->what, shown.text, met ? "and may be" : "but must be",
                  bound.data, detail[0] != '\0' ? " (" : "", detail, detail[0] != '\0' ? ")" : "");
    cJSON *entry = record(j, met ? MET : isfinite(m->value) ? MISSED : UNSOUND, m->run, sentence);
    json_put_text(entry, "what", m->what);
    json_put_number(entry, "value", m->value);
    json_put_text(entry, "shown", shown.text);
    json_put_text(entry, "bound", bound.data);
    json_put_number(entry, "min", m->bound.min);
    json_put_number(entry, "max", m->bound.max);
    json_put_number(entry, "margin", margin_of(&m->bound, m->value));
    json_put_text(entry, "detail", detail);
    if (m->floating) {
        json_put_flag(entry, "floating", true);
    }
    if (m->history != NULL) {
        json_put_number(entry, "step", step_of(m));
    }
    free(sentence);
    free(detail);
    text_free(&bound);
    return met;
}

double check_number(const Judging *j, const char *key) {
    return case_value(j->c, json_get(j->check->node, key));
}

const char *check_text(const Judging *j, const char *key) {
    return json_text(j->check->node, key);
}

bool check_has(const Check *check, const char *key) {
    const cJSON *node = json_get(check->node, key);
    return node != NULL && node_number(node) > 0;
}

size_t judge_time_index(const Judging *j, const Run *run) {
    case_bind(j->c, run->index);
    return check_time_index(j->c, j->check, run);
}

Solution *judge_solution(Judging *j, const Run *run, Variant variant) {
    Solution *solution = solution_find(j->solutions[run->index], variant, j->check);
    case_bind(j->c, run->index);
    if (solution == NULL || solution->failure != NULL) {
        judge_error(j, run, "%s%s", SOLVE_OF[variant],
                    solution != NULL ? solution->failure : "nothing was solved");
        return NULL;
    }
    return solution;
}

const Snapshot *judge_snapshot(Judging *j, const Run *run, Variant variant, size_t time_index) {
    Error error;
    Solution *solution = judge_solution(j, run, variant);
    const Snapshot *snapshot =
        solution != NULL ? solution_snapshot(solution, time_index, &error) : NULL;
    if (solution != NULL && snapshot == NULL) {
        judge_error(j, run, "%s%s", SOLVE_OF[variant], error.text);
    }
    return snapshot;
}

/* Of a sweep, the first history with a gap speaks for all. */
static void note_states_seen(Judging *j, const Run *run, History *history, size_t rows) {
    const double first = history_at(history, 0, TIME);
    double gap = 0.0;
    for (size_t row = 1; history->has[STEPS] && row < rows; row++) {
        gap = fmax(gap, history_at(history, row, STEPS) - history_at(history, row - 1, STEPS));
    }
    if (j->states_seen != NULL || !(gap > 1.0 || first > 0.0)) {
        return;
    }
    Text text = {0};
    text_printf(&text, "Only the states in the solver's history were seen: %zu, from t = %g", rows,
                first);
    if (gap > 1.0) {
        text_printf(&text, ", of steps %.0f to %.0f, with gaps of up to %.0f steps",
                    history_at(history, 0, STEPS), history_at(history, rows - 1, STEPS), gap);
    }
    text_printf(&text, "%s%s.", run->label[0] != '\0' ? ", with " : "", run->label);
    j->states_seen = text_take(&text);
}

History *judge_history(Judging *j, const Run *run, Quantity needed, size_t *rows) {
    Error error;
    Solution *solution = judge_solution(j, run, VARIANT_MAIN);
    if (solution == NULL) {
        return NULL;
    }
    if (needed >= (Quantity)NAMED_QUANTITIES && case_is_external(j->c)) {
        judge_error(j, run,
                    "%s needs the state after every step, which is missing: only the built-in "
                    "solver gives it",
                    j->check->kind->name);
        return NULL;
    }
    const char *name = QUANTITY_NAMES[needed < (Quantity)NAMED_QUANTITIES ? needed : TIME];
    History *history = solution_history(solution, &error);
    if (history == NULL || !history->has[needed]) {
        judge_error(j, run, "%s is needed from a history, and %s", name,
                    history == NULL ? error.text
                                    : "that column is missing; map it in solver.history.columns");
        return NULL;
    }
    const size_t index = judge_time_index(j, run);
    *rows = index + 1 == run->time_count ? history->rows
                                         : history_row_at(history, run->times[index]) + 1;
    if (*rows > history->rows) {
        judge_error(j, run, "the history has no row at t = %g", run->times[index]);
        return NULL;
    }
    if (history->reported) {
        note_states_seen(j, run, history, *rows);
        extent_add_states(j, run, *rows);
    }
    return history;
}

const char *history_remark(const History *history) {
    return history->reported ? "as the solver reported it" : NULL;
}

void claim_key(const Judging *j, Text *claim, const char *key, const char *otherwise) {
    const cJSON *node = json_get(j->check->node, key);
    char *text = node == NULL           ? copy_of(otherwise)
                 : cJSON_IsString(node) ? copy_of(node->valuestring)
                                        : json_line(node);
    text_add(claim, text);
    free(text);
}
