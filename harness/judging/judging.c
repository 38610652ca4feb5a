#include "harness/judging/judging.h"
#include "harness/data/model/times.h"

static const char *const STATUS_OF[] = {
    [MET] = "passed", [MISSED] = "failed", [UNSOUND] = "failed", [UNJUDGED] = "error"};

static cJSON *record(Judging *j, Outcome outcome, const Run *run, const char *id,
                     const char *sentence) {
    const char *label = run != NULL ? run->label : j->label;
    cJSON *entry = json_put_object(json_get(j->result, "measurements"), NULL);
    j->outcome = outcome > j->outcome ? outcome : j->outcome;
    json_printf(entry, "id", "%s/%s/%s/%s", j->c->name, j->check->name, label, id);
    json_put_text(entry, "run", label);
    json_put_text(entry, "status", STATUS_OF[outcome]);
    json_printf(entry, "text", "%s%s%s", label, label[0] != '\0' ? ": " : "", sentence);
    return entry;
}

bool judge_without_number(Judging *j, Outcome outcome, const Run *run, const char *format, ...) {
    AUTO(text_free) Text sentence = {0};
    TEXT_ADD_ARGUMENTS(&sentence, format);
    record(j, outcome, run, worded(j, "error-%zu", ++j->errors), text_string(&sentence));
    return false;
}

bool judge_inconclusive(Judging *j, const Run *run, const char *format, ...) {
    AUTO(text_free) Text sentence = {0};
    text_add(&sentence, "inconclusive: ");
    TEXT_ADD_ARGUMENTS(&sentence, format);
    cJSON *entry = record(j, UNSOUND, run, worded(j, "error-%zu", ++j->errors), sentence.data);
    json_put_flag(entry, "inconclusive", true);
    return false;
}

bool judge_statement(Judging *j, const Run *run, const char *id, bool holds, const char *sentence) {
    record(j, holds ? MET : MISSED, run, id, sentence);
    return holds;
}

void judge_doubt(Judging *j, Doubt doubt, const char *reason) {
    Error error;
    if (!require_accepted(j->c, doubt, &error, "%s", reason)) {
        judge_inconclusive(j, NULL, "%s", error.text);
    }
}

static bool meets(const Bound *bound, double value) {
    if (bound->centred) {
        return fabs(value - bound->centre) <= bound->allowed;
    }
    return bound->strict ? value > bound->min && value < bound->max
                         : value >= bound->min && value <= bound->max;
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
    if (!isinf(bound->min) && !isinf(bound->max)) {
        return fmin(value - bound->min, bound->max - value) / (0.5 * (bound->max - bound->min));
    }
    const double end = isinf(bound->min) ? bound->max : bound->min;
    const double room = isinf(bound->min) ? end - value : value - end;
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
    } else if (isinf(bound->min)) {
        text_printf(text, "%s %s", bound->strict ? "below" : "at most",
                    numeral(bound->max, shown).text);
    } else if (isinf(bound->max)) {
        text_printf(text, "%s %s", bound->strict ? "above" : "at least",
                    numeral(bound->min, shown).text);
    } else {
        text_printf(text, "in [%s, %s]", numeral(bound->min, shown).text,
                    numeral(bound->max, shown).text);
    }
}

static char *detail_of(const Measurement *m) {
    Text detail = {0};
    if (m->history != NULL) {
        text_printf(&detail, "%s%s, t = %.6g", m->first_miss ? "first missed at " : "",
                    history_row_name(m->history, m->row).text, series_at(m->history->time, m->row));
    }
    const char *const parts[] = {m->place, m->remark};
    for (size_t i = 0; i < 2; i++) {
        if (parts[i] != NULL && parts[i][0] != '\0') {
            text_join(&detail, "; ", parts[i]);
        }
    }
    return text_take(&detail);
}

/* How fine a bound is: the distance that it allows from a value or from 0, or half of its band. A
 * limit on the data themselves is as fine as its last digit, so 1 is coarse and 1.000001 is not. */
static double fineness_of(const Measurement *m) {
    const Bound *b = &m->bound;
    if (b->centred) {
        return b->allowed;
    }
    if (!isinf(b->min) && !isinf(b->max)) {
        return 0.5 * (b->max - b->min);
    }
    const double end = isinf(b->min) ? b->max : b->min;
    return m->of_data ? last_digit_of(end) : fabs(end);
}

/* Whether the bound is finer than the value's rounding, and the solver's own number may be on
 * either side of it. */
static bool is_inconclusive(const Measurement *m) {
    if (m->uncertainty > 0.0) {
        const double low = m->value - m->uncertainty;
        const double high = m->value + m->uncertainty;
        return low <= m->bound.max && high >= m->bound.min &&
               !(meets(&m->bound, low) && meets(&m->bound, high));
    }
    /* The arithmetic that gave the value has its own round-off, which must not tip the balance. */
    const double reach = 0.999 * m->rounding.most;
    const Bound *b = &m->bound;
    if (!(reach > 0.0) || reach <= fineness_of(m)) {
        return false;
    }
    if (!meets(b, m->value)) {
        return m->value - reach < b->max && m->value + reach > b->min;
    }
    /* These two ask only for what is printed: the very same number, or one that is not negative. */
    const bool pinned = b->centred && b->allowed == 0.0 && b->centre != 0.0;
    const bool at_zero = b->min == 0.0 && m->value == 0.0 && b->max > reach;
    if (m->of_data && (pinned || at_zero)) {
        return false;
    }
    return !meets(b, m->value - reach) || !meets(b, m->value + reach);
}

const char *digits_advice(Judging *j, Rounding rounding) {
    return worded(j, "the data have only %s, so have the solver write more digits",
                  rounding.words.text);
}

static bool is_sound(const Measurement *m) {
    return isfinite(m->value) && m->bound.min <= m->bound.max;
}

bool measurement_passes(const Measurement *m) {
    return is_sound(m) && !is_inconclusive(m) && meets(&m->bound, m->value);
}

static void keep_reading(const Judging *j, const Measurement *m) {
    if (j->readings != NULL && j->check->pinned) {
        *APPEND(j->readings->items, j->readings->count) =
            (Reading){.check = j->check,
                      .measurement = {.run = m->run,
                                      .value = m->value,
                                      .bound = m->bound,
                                      .rounding = m->rounding,
                                      .of_data = m->of_data,
                                      .uncertainty = m->uncertainty}};
    }
}

bool judge_measure(Judging *j, Measurement m) {
    keep_reading(j, &m);
    const bool sound = is_sound(&m);
    const bool inconclusive = sound && is_inconclusive(&m);
    const bool met = measurement_passes(&m);
    const int digits = isfinite(m.value) ? digits_for(&m.bound, m.value) : 4;
    const Numeral shown = numeral(m.value, digits);
    AUTO(text_free) Text bound = {0};
    add_bound(&bound, &m.bound, digits);
    AUTO_FREE char *detail = detail_of(&m);
    AUTO(text_free) Text sentence = {0};
    text_printf(&sentence, "%s%s is %s, ", inconclusive ? "inconclusive: " : "", m.what,
                shown.text);
    if (inconclusive || m.uncertainty > 0.0) {
        text_printf(&sentence, "give or take %s, ",
                    numeral(fmax(m.rounding.most, m.uncertainty), 2).text);
    }
    text_printf(&sentence, "%s %s", met ? "and must be" : "but must be", bound.data);
    text_printf(&sentence, detail[0] != '\0' ? " (%s)" : "%s", detail);
    if (inconclusive && m.advice != NULL) {
        text_printf(&sentence, "; %s", m.advice);
    } else if (inconclusive) {
        text_printf(&sentence, "; %s, or widen the bound", digits_advice(j, m.rounding));
    }
    const Outcome outcome = met ? MET : sound && !inconclusive ? MISSED : UNSOUND;
    cJSON *entry = record(j, outcome, m.run, m.id, sentence.data);
    if (inconclusive) {
        json_put_flag(entry, "inconclusive", true);
    }
    json_put_text(entry, "what", m.what);
    json_put_number(entry, "value", m.value);
    json_put_text(entry, "shown", shown.text);
    json_put_text(entry, "bound", bound.data);
    json_put_number(entry, "min", m.bound.min);
    json_put_number(entry, "max", m.bound.max);
    json_put_number(entry, "margin",
                    inconclusive ? NAN
                                 : fmin(margin_of(&m.bound, m.value - m.uncertainty),
                                        margin_of(&m.bound, m.value + m.uncertainty)));
    if (m.uncertainty > 0.0) {
        json_put_number(entry, "uncertainty", m.uncertainty);
    }
    json_put_text(entry, "detail", detail);
    if (m.floating) {
        json_put_flag(entry, "floating", true);
    }
    if (m.history != NULL && !isnan(history_step(m.history, m.row))) {
        json_put_number(entry, "step", history_step(m.history, m.row));
    }
    return met;
}

const char *as_written(Judging *j, const cJSON *node) {
    return node == NULL || cJSON_IsString(node) ? json_string(node)
                                                : arena_keep(&j->arena, json_line(node));
}

/* "in the limit run, ", or "" for the main solve. */
static const char *in_solve(Judging *j, const Changes *changes) {
    return changes->phrase != NULL ? worded(j, "in %s, ", changes->phrase) : "";
}

Dataset *judge_dataset(Judging *j, const Run *run, const Changes *changes) {
    Solution *solution = solution_find(j->solutions[run->index], changes);
    if (solution == NULL || solution->failure != NULL) {
        judge_error(j, run, "%s%s", in_solve(j, changes),
                    solution != NULL ? solution->failure : "nothing was solved");
        return NULL;
    }
    return &solution->dataset;
}

const Snapshot *judge_snapshot(Judging *j, const Run *run, const Changes *changes,
                               size_t time_index) {
    Error error;
    Dataset *dataset = judge_dataset(j, run, changes);
    const Snapshot *snapshot =
        dataset != NULL ? dataset_snapshot(dataset, time_index, &error) : NULL;
    if (dataset != NULL && snapshot == NULL) {
        judge_error(j, run, "%s%s", in_solve(j, changes), error.text);
    }
    return snapshot;
}

const Snapshot *judged_snapshot(Judging *j, const Run *run) {
    return judge_snapshot(j, run, &MAIN_SOLVE, check_time_index(j->check, run));
}

double judged_time(Judging *j, const Run *run) {
    if (run_is_timed(run)) {
        return check_time(j->check, run);
    }
    Solution *main = solution_find(j->solutions[run->index], &MAIN_SOLVE);
    const Snapshot *last = dataset_snapshot(&main->dataset, run->time_count - 1, IGNORED_ERROR);
    return last != NULL && last->source != NULL ? last->time : NAN;
}

bool times_differ(double a, double b) {
    return !isnan(a) && !isnan(b) && !same_time(a, b, INFINITY);
}

const char *history_remark(const Case *c) {
    return solver_can(c, SHOWS_EVERY_STATE) ? NULL : "as the solver reported it";
}

Place cell_in_history(Judging *j, const Run *run, Series cells, size_t row) {
    const double cell = series_at(cells, row);
    const Snapshot *last =
        cell >= 0.0 ? judge_snapshot(j, run, &MAIN_SOLVE, run->time_count - 1) : NULL;
    return last != NULL ? grid_place(last->grid, (size_t)cell) : (Place){""};
}
