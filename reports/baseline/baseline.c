/* What moved between two results. Checks are matched by name, and measurements by id.
 */
#include "reports/baseline/changes.h"
#include "reports/results/warnings.h"

#include <math.h>
#include <stdlib.h>

const char *const CHANGE_KEYS[CHANGE_KINDS] = {"verdicts",  "loosened", "problems", "removed",
                                               "redefined", "added",    "moved"};
const char *const CHANGE_HEADINGS[CHANGE_KINDS] = {
    "Verdicts that changed",    "Bounds that were loosened",  "Problems that changed",
    "Checks that were removed", "Checks that were redefined", "Checks that were added",
    "Values that moved"};

cJSON *note_change(const Comparison *c, ChangeKind kind, const char *format, ...) {
    AUTO(text_free) Text text = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&text, format, arguments);
    va_end(arguments);
    cJSON *change = json_put_object(json_get(c->baseline, CHANGE_KEYS[kind]), NULL);
    json_put_text(change, "case", c->case_name);
    json_put_text(change, "check", c->check_name);
    json_put_text(change, "text", text_string(&text));
    if (kind == LOOSENED) {
        json_put_number(change, "weight", HEAVIEST);
    }
    return change;
}

/* With any other key, such as another norm or reference, the check asks another question, and may
 * be weaker for that or not. */
bool is_weighed(const char *key) {
    static const char *const WEIGHED[] = {
        "min",   "max",   "order", "value", "rtol",   "atol",   "peak_rtol", "tolerance", "floor",
        "noise", "where", "over",  "pairs", "fields", "region", "at",        NULL};
    return position_in(WEIGHED, key) >= 0;
}

void note_redefined(const Comparison *c, const char *key, const char *text) {
    cJSON *change = note_change(c, REDEFINED, "%s", text);
    if (!is_weighed(key)) {
        json_put_flag(change, "may_be_weaker", true);
    }
}

static char *subject_of(const cJSON *measurement) {
    const char *run = json_text(measurement, "run");
    return formatted("%s%s%s", run, run[0] != '\0' ? ": " : "", json_text(measurement, "what"));
}

/* Half of a band, or the size of a bound that has one end. */
static double room_of(const cJSON *measurement) {
    const double low = json_number(measurement, "min");
    const double high = json_number(measurement, "max");
    return isnan(low) || isnan(high) ? fabs(fmin(low, high)) : 0.5 * (high - low);
}

/* A move's weight is the share of its bound's room that it used, so round-off sorts last. */
void compare_values(const Comparison *c, const char *subject, double before, double after,
                    double room) {
    if (before == after || (isnan(before) && isnan(after))) {
        return;
    }
    const double relative = (after - before) / fabs(before);
    AUTO(text_free) Text words = {0};
    add_change_words(&words, before, after);
    cJSON *change = note_change(c, MOVED, "%s went %s", subject, words.data);
    json_put_number(change, "before", before);
    json_put_number(change, "after", after);
    json_put_number(change, "weight",
                    fmin(HEAVIEST, room > 0.0 ? fabs(after - before) / room : fabs(relative)));
}

/* How far an end of a bound moved outwards. A missing end lets everything through. */
static double end_opened(double before, double after, double outwards) {
    return isnan(before) ? 0.0 : isnan(after) ? INFINITY : outwards * (after - before);
}

/* An expected failure passes more easily as its bound tightens. */
static void compare_bounds(const cJSON *old, const cJSON *new, bool expected_to_fail,
                           Worst *worst) {
    const cJSON *from = expected_to_fail ? new : old;
    const cJSON *to = expected_to_fail ? old : new;
    const double lower = end_opened(json_number(from, "min"), json_number(to, "min"), -1.0);
    const double upper = end_opened(json_number(from, "max"), json_number(to, "max"), 1.0);
    const double amount = fmax(lower, upper);
    if (amount <= 0.0 || json_flag(new, "floating")) {
        return;
    }
    /* A bound with one end is weighed by the factor between its values, whichever way that goes. */
    const bool one_end = isnan(json_number(from, "min")) || isnan(json_number(from, "max"));
    const double room = one_end ? fmin(room_of(from), room_of(to)) : room_of(from);
    AUTO_FREE char *subject = subject_of(old);
    AUTO_FREE char *text =
        formatted(expected_to_fail ? "%s had to miss being %s, and now need only miss being %s"
                                   : "%s had to be %s, and may now be %s",
                  subject, json_text(old, "bound"), json_text(new, "bound"));
    worst_offer(worst, (Loosening){.share = amount / room, .amount = amount}, text);
}

/* A measurement that could not be made was not left out on purpose. */
static bool lacks_numbers(const cJSON *check) {
    bool lacks = is_unjudged(check);
    JSON_EACH(measurement, json_get(check, "measurements")) {
        lacks = lacks || json_get(measurement, "what") == NULL;
    }
    return lacks;
}

/* Results with no "judged" do not say which points or times they saw, so only the same keys show
 * that a number is the same one. */
static bool may_see_the_same(const cJSON *old_check, const cJSON *new_check) {
    static const char *const PLACES[] = {"region", "cut", "at"};
    bool same = true;
    for (size_t i = 0; json_get(old_check, "judged") == NULL && i < COUNT(PLACES); i++) {
        const cJSON *before = json_get(json_get(old_check, "keys"), PLACES[i]);
        const cJSON *after = json_get(json_get(new_check, "keys"), PLACES[i]);
        same = same && (before == after || json_equal(before, after));
    }
    return same;
}

static Noted compare_measurements(const Comparison *c, const cJSON *old_check,
                                  const cJSON *new_check) {
    const cJSON *candidates =
        may_see_the_same(old_check, new_check) ? json_get(new_check, "measurements") : NULL;
    AUTO(run_index_free) RunIndex index = run_index(c, candidates);
    const bool expected = json_text(old_check, "expect_failure")[0] != '\0' &&
                          json_text(new_check, "expect_failure")[0] != '\0';
    AUTO(worst_free) Worst worst = {0};
    size_t lost = 0;
    AUTO_FREE char *first_lost = NULL;
    JSON_EACH(old, json_get(old_check, "measurements")) {
        if (json_get(old, "what") == NULL) {
            continue;
        }
        const cJSON *new = run_index_find(c, &index, old);
        AUTO_FREE char *subject = subject_of(old);
        if (new == NULL) {
            first_lost = lost++ == 0 ? copy_of(subject) : first_lost;
        } else {
            compare_values(c, subject, json_number(old, "value"), json_number(new, "value"),
                           room_of(new));
            compare_bounds(old, new, expected, &worst);
        }
    }
    const bool opened = worst_note(c, &worst);
    const bool judges_less = lost > 0 && !lacks_numbers(new_check);
    if (judges_less) {
        note_change(c, LOOSENED, "%zu measurement%s no longer judged, such as %s", lost,
                    lost == 1 ? " is" : "s are", first_lost);
    }
    return (Noted){.opened_bound = opened, .lost_measurements = judges_less};
}

static void compare_keys(const Comparison *c, const cJSON *old, const cJSON *new) {
    static const char *const WORDING[] = {"name", "description", "expect_failure", NULL};
    const cJSON *sides[] = {json_get(old, "keys"), json_get(new, "keys")};
    for (size_t side = 0; side < 2 && cJSON_IsObject(sides[0]) && cJSON_IsObject(sides[1]);
         side++) {
        JSON_EACH(key, sides[side]) {
            const cJSON *before = json_get(sides[0], key->string);
            const cJSON *after = json_get(sides[1], key->string);
            if ((side == 0 || before == NULL) && !json_equal(before, after) &&
                position_in(WORDING, key->string) < 0) {
                char *texts[] = {before != NULL ? json_line(before) : copy_of("the default"),
                                 after != NULL ? json_line(after) : copy_of("the default")};
                AUTO_FREE char *text =
                    formatted("\"%s\" was %s, and is now %s", key->string, texts[0], texts[1]);
                note_redefined(c, key->string, text);
                free(texts[0]);
                free(texts[1]);
            }
        }
    }
}

static bool is_up_to_a_constant(const cJSON *check) {
    const cJSON *keys = json_get(check, "keys");
    return json_get(keys, "up_to_constant") != NULL
               ? json_flag(keys, "up_to_constant")
               : same_text(json_text(keys, "field"), "pressure");
}

static void compare_references(const Comparison *c, const cJSON *old, const cJSON *new) {
    AUTO_FREE char *edits = edited_files(c, old, new);
    if (json_get(old, "blessing") != NULL && json_get(new, "blessing") != NULL &&
        !json_equal(json_get(old, "blessing"), json_get(new, "blessing"))) {
        AUTO_FREE char *text =
            formatted("its golden was blessed again: %s", json_text(new, "blessing"));
        note_redefined(c, "files", text);
    } else if (edits != NULL) {
        note_redefined(c, "files", edits);
    }
}

static void compare_checks(const Comparison *c, const cJSON *old, const cJSON *new) {
    if (!same_text(status_of(old), status_of(new))) {
        note_change(c, VERDICTS, "%s → %s: %s", status_of(old), status_of(new),
                    json_text(new, "message"));
    }
    compare_extents(c, old, new, compare_measurements(c, old, new));
    if (is_up_to_a_constant(new) && !is_up_to_a_constant(old)) {
        note_change(c, LOOSENED, "it now holds only up to a constant");
    }
    if (json_text(old, "expect_failure")[0] == '\0' &&
        json_text(new, "expect_failure")[0] != '\0') {
        note_change(c, LOOSENED, "it is now expected to fail: %s",
                    json_text(new, "expect_failure"));
    }
    compare_references(c, old, new);
    compare_keys(c, old, new);
}

static const cJSON *find_check(const cJSON *entry, const char *name) {
    JSON_EACH(check, json_get(entry, "checks")) {
        if (same_text(json_text(check, "name"), name)) {
            return check;
        }
    }
    return NULL;
}

/* Walks one side's checks. Those that the other lacks are `missing`; the rest are compared once. */
static void walk(cJSON *baseline, const cJSON *side, const cJSON *other, ChangeKind missing) {
    CaseIndex index = case_index(other);
    JSON_EACH(entry, json_get(side, "cases")) {
        const cJSON *twin = case_index_find(&index, json_text(entry, "name"));
        Comparison c = {baseline, {twin, entry}, json_text(entry, "name"), "", false};
        if (missing == ADDED && twin != NULL) {
            c.problem_changed = compare_problems(&c);
        }
        JSON_EACH(check, json_get(entry, "checks")) {
            c.check_name = json_text(check, "name");
            const cJSON *same = find_check(twin, c.check_name);
            if (same_text(json_text(check, "kind"), WARNINGS_KIND)) {
                continue;
            }
            if (same == NULL) {
                note_change(&c, missing, "%s (%s)", json_text(check, "claim"), status_of(check));
            } else if (missing == ADDED) {
                compare_checks(&c, same, check);
            }
        }
    }
    free(index.entries);
}

int weightiest_first(const void *a, const void *b) {
    const double first = json_number(*(cJSON *const *)a, "weight");
    const double second = json_number(*(cJSON *const *)b, "weight");
    return (first < second) - (first > second);
}

void results_compare(cJSON *results, const cJSON *old) {
    cJSON *baseline = json_put_object(results, "baseline");
    json_put_text(baseline, "commit", json_text(old, "commit"));
    json_put_text(baseline, "started", json_text(old, "started"));
    for (size_t kind = 0; kind < CHANGE_KINDS; kind++) {
        json_put_array(baseline, CHANGE_KEYS[kind]);
    }
    json_put_array(baseline, "unknown_problems");
    json_put_array(baseline, "unknown_files");
    walk(baseline, results, old, ADDED);
    walk(baseline, old, results, REMOVED);
    json_sort(json_get(baseline, CHANGE_KEYS[LOOSENED]), weightiest_first);
    json_sort(json_get(baseline, CHANGE_KEYS[MOVED]), weightiest_first);
}

static void add_sections(Text *line, const cJSON *changes) {
    AUTO(words_free) Words sections = {0};
    JSON_EACH(change, changes) {
        JSON_EACH(section, json_get(change, "sections")) {
            words_add_once(&sections, json_string(section));
        }
    }
    AUTO_FREE char *all = words_joined(&sections, ", ");
    text_printf(line, " (%s)", all);
}

/* It would mislead to say that no bound was loosened where the gate may be weaker in another way.
 */
char *changes_line(const cJSON *results) {
    static const char *const NOUNS[CHANGE_KINDS] = {"verdict", "bound", "problem", "check",
                                                    "key",     "check", "value"};
    static const char *const VERBS[CHANGE_KINDS] = {"changed",   "loosened", "changed", "removed",
                                                    "redefined", "added",    "moved"};
    const cJSON *baseline = json_get(results, "baseline");
    const size_t unknown = json_count(json_get(baseline, "unknown_problems"));
    const size_t unknown_files = json_count(json_get(baseline, "unknown_files"));
    bool weaker = unknown + unknown_files > 0;
    Text line = {0};
    for (size_t kind = 0; kind < CHANGE_KINDS; kind++) {
        const cJSON *changes = json_get(baseline, CHANGE_KEYS[kind]);
        const size_t count = json_count(changes);
        if (count > 0) {
            text_printf(&line, "%s%zu %s%s %s", line.length > 0 ? ", " : "", count, NOUNS[kind],
                        count == 1 ? "" : "s", VERBS[kind]);
            weaker = weaker || weakens_the_gate(kind);
        }
        JSON_EACH(change, changes) {
            weaker = weaker || json_flag(change, "may_be_weaker");
        }
        if (count > 0 && kind == PROBLEMS) {
            add_sections(&line, changes);
        }
    }
    text_add(&line, line.length > 0 ? "" : "nothing moved");
    text_add(&line, weaker ? "" : ", no bound loosened");
    if (unknown > 0) {
        text_printf(&line, "; %zu case%s changed, but the results do not record how", unknown,
                    unknown == 1 ? "" : "s");
    }
    if (unknown_files > 0) {
        text_printf(&line,
                    "; for %zu case%s, the results do not record whether an input file changed",
                    unknown_files, plural(unknown_files));
    }
    return text_take(&line);
}

bool weakens_the_gate(size_t kind) {
    return kind == LOOSENED || kind == PROBLEMS || kind == REMOVED;
}
