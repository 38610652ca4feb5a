/* What moved between two results. Checks are matched by name, and measurements by run and subject.
 */
#include "reports/base/memory.h"
#include "reports/results.h"

#include <math.h>
#include <stdlib.h>

enum { VERDICTS, LOOSENED, REMOVED, REDEFINED, ADDED, MOVED };

const char *const CHANGE_KEYS[CHANGE_KINDS] = {"verdicts",  "loosened", "removed",
                                               "redefined", "added",    "moved"};
const char *const CHANGE_HEADINGS[CHANGE_KINDS] = {
    "Verdicts that changed",      "Bounds that were loosened", "Checks that were removed",
    "Checks that were redefined", "Checks that were added",    "Values that moved"};

typedef struct {
    cJSON *baseline;
    const char *case_name;
    const char *check_name;
} Comparison;

static cJSON *note(const Comparison *c, size_t kind, const char *format, ...) PRINTF_LIKE(3);

static cJSON *note(const Comparison *c, size_t kind, const char *format, ...) {
    Text text = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&text, format, arguments);
    va_end(arguments);
    cJSON *change = json_put_object(json_get(c->baseline, CHANGE_KEYS[kind]), NULL);
    json_put_text(change, "case", c->case_name);
    json_put_text(change, "check", c->check_name);
    json_put_text(change, "text", text_string(&text));
    text_free(&text);
    return change;
}

static bool same_measurement(const cJSON *a, const cJSON *b) {
    return same_text(json_text(a, "run"), json_text(b, "run")) &&
           same_text(json_text(a, "what"), json_text(b, "what"));
}

/* The two lists are usually in the same order, so the search starts after the last match. */
static const cJSON *find_measurement(const cJSON *list, const cJSON *wanted, const cJSON *after) {
    if (after != NULL && after->next != NULL && same_measurement(after->next, wanted)) {
        return after->next;
    }
    JSON_EACH(item, list) {
        if (same_measurement(item, wanted)) {
            return item;
        }
    }
    return NULL;
}

static char *subject_of(const cJSON *measurement) {
    const char *run = json_text(measurement, "run");
    return formatted("%s%s%s", run, run[0] != '\0' ? ": " : "", json_text(measurement, "what"));
}

/* A move's weight is the share of its bound's room that it used, so round-off sorts last. */
static void compare_values(const Comparison *c, const cJSON *old, const cJSON *new,
                           const char *subject) {
    const double before = json_number(old, "value");
    const double after = json_number(new, "value");
    if (before == after || (isnan(before) && isnan(after))) {
        return;
    }
    const double relative = (after - before) / fabs(before);
    const int digits = (int)fmin(17.0, fmax(4.0, ceil(-log10(fabs(relative))) + 2.0));
    cJSON *change =
        note(c, MOVED, "%s went from %s to %s (%s%s%s)", subject, numeral(before, digits).text,
             numeral(after, digits).text, after > before ? "+" : "",
             numeral(isfinite(relative) ? 100.0 * relative : after - before, 3).text,
             isfinite(relative) ? "%" : "");
    const double low = json_number(new, "min");
    const double high = json_number(new, "max");
    const double room = isnan(low) || isnan(high) ? fabs(fmin(low, high)) : 0.5 * (high - low);
    json_put_number(change, "before", before);
    json_put_number(change, "after", after);
    json_put_number(change, "weight",
                    fmin(1e300, room > 0.0 ? fabs(after - before) / room : fabs(relative)));
}

/* Whether an end of a bound let more through. A missing end lets everything through. */
static bool end_opened(double before, double after, double outwards) {
    return !isnan(before) && !(outwards * after <= outwards * before);
}

static void compare_measurements(const Comparison *c, const cJSON *old_check,
                                 const cJSON *new_check) {
    const cJSON *last = NULL;
    bool bound_noted = false;
    size_t lost = 0;
    char *first_lost = NULL;
    JSON_EACH(old, json_get(old_check, "measurements")) {
        if (json_get(old, "what") == NULL) {
            continue;
        }
        const cJSON *new = find_measurement(json_get(new_check, "measurements"), old, last);
        char *subject = subject_of(old);
        if (new == NULL) {
            first_lost = lost++ == 0 ? copy_of(subject) : first_lost;
        } else {
            last = new;
            compare_values(c, old, new, subject);
            const bool opened =
                end_opened(json_number(old, "min"), json_number(new, "min"), -1.0) ||
                end_opened(json_number(old, "max"), json_number(new, "max"), 1.0);
            if (opened && !bound_noted && !json_flag(new, "floating")) {
                note(c, LOOSENED, "%s had to be %s, and may now be %s", subject,
                     json_text(old, "bound"), json_text(new, "bound"));
                bound_noted = true;
            }
        }
        free(subject);
    }
    if (lost > 0 && !is_failure(new_check)) {
        note(c, LOOSENED, "%zu measurement%s no longer judged, such as %s", lost,
             lost == 1 ? " is" : "s are", first_lost);
    }
    free(first_lost);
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
                note(c, REDEFINED, "\"%s\" was %s, and is now %s", key->string, texts[0], texts[1]);
                free(texts[0]);
                free(texts[1]);
            }
        }
    }
}

static void compare_checks(const Comparison *c, const cJSON *old, const cJSON *new) {
    if (!same_text(status_of(old), status_of(new))) {
        note(c, VERDICTS, "%s → %s: %s", status_of(old), status_of(new), json_text(new, "message"));
    }
    const size_t loosened = json_count(json_get(c->baseline, CHANGE_KEYS[LOOSENED]));
    compare_measurements(c, old, new);
    const bool bound_noted = json_count(json_get(c->baseline, CHANGE_KEYS[LOOSENED])) > loosened;
    JSON_EACH(allowance, json_get(new, "allowances")) {
        const double before = allowance->string != NULL
                                  ? json_number(json_get(old, "allowances"), allowance->string)
                                  : NAN;
        if (json_value(allowance) > before && !bound_noted) {
            note(c, LOOSENED, "%s went from %s to %s", allowance->string, numeral(before, 6).text,
                 numeral(json_value(allowance), 6).text);
        }
    }
    if (json_text(old, "expect_failure")[0] == '\0' &&
        json_text(new, "expect_failure")[0] != '\0') {
        note(c, LOOSENED, "it is now expected to fail: %s", json_text(new, "expect_failure"));
    }
    if (json_get(old, "blessing") != NULL && json_get(new, "blessing") != NULL &&
        !json_equal(json_get(old, "blessing"), json_get(new, "blessing"))) {
        note(c, REDEFINED, "its golden was blessed again: %s", json_text(new, "blessing"));
    }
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
static void walk(cJSON *baseline, const cJSON *side, const cJSON *other, size_t missing) {
    CaseIndex index = case_index(other);
    JSON_EACH(entry, json_get(side, "cases")) {
        const cJSON *twin = case_index_find(&index, json_text(entry, "name"));
        JSON_EACH(check, json_get(entry, "checks")) {
            const Comparison c = {baseline, json_text(entry, "name"), json_text(check, "name")};
            const cJSON *same = find_check(twin, c.check_name);
            if (same == NULL) {
                note(&c, missing, "%s (%s)", json_text(check, "claim"), status_of(check));
            } else if (missing == ADDED) {
                compare_checks(&c, same, check);
            }
        }
    }
    free(index.entries);
}

static int weightiest_first(const void *a, const void *b) {
    const double first = json_number(*(cJSON *const *)a, "weight");
    const double second = json_number(*(cJSON *const *)b, "weight");
    return (first < second) - (first > second);
}

static void sort_moves(cJSON *moves) {
    const size_t count = json_count(moves);
    cJSON **items = NEW(cJSON *, count);
    for (size_t i = 0; i < count; i++) {
        items[i] = cJSON_DetachItemViaPointer(moves, moves->child);
    }
    qsort(items, count, sizeof(cJSON *), weightiest_first);
    for (size_t i = 0; i < count; i++) {
        json_put(moves, NULL, items[i]);
    }
    free(items);
}

void results_compare(cJSON *results, const cJSON *old) {
    cJSON *baseline = json_put_object(results, "baseline");
    json_put_text(baseline, "commit", json_text(old, "commit"));
    json_put_text(baseline, "started", json_text(old, "started"));
    for (size_t kind = 0; kind < CHANGE_KINDS; kind++) {
        json_put_array(baseline, CHANGE_KEYS[kind]);
    }
    walk(baseline, results, old, ADDED);
    walk(baseline, old, results, REMOVED);
    sort_moves(json_get(baseline, CHANGE_KEYS[MOVED]));
}

char *changes_line(const cJSON *results) {
    static const char *const NOUNS[CHANGE_KINDS] = {"verdict", "bound", "check",
                                                    "key",     "check", "value"};
    static const char *const VERBS[CHANGE_KINDS] = {"changed",   "loosened", "removed",
                                                    "redefined", "added",    "moved"};
    Text line = {0};
    for (size_t kind = 0; kind < CHANGE_KINDS; kind++) {
        const size_t count = json_count(json_get(json_get(results, "baseline"), CHANGE_KEYS[kind]));
        if (count > 0) {
            text_printf(&line, "%s%zu %s%s %s", line.length > 0 ? ", " : "", count, NOUNS[kind],
                        count == 1 ? "" : "s", VERBS[kind]);
        }
    }
    text_add(&line, line.length > 0 ? "" : "nothing moved");
    return text_take(&line);
}
