/* Compares each check with its earlier self. Checks are matched by name, and measurements by id. */
#include "reports/baseline/comparison.h"

#include <math.h>

/* Half of a band, or the size of a bound that has one end. */
static double room_of(const cJSON *measurement) {
    const double low = json_number(measurement, "min");
    const double high = json_number(measurement, "max");
    return isnan(low) || isnan(high) ? fabs(fmin(low, high)) : 0.5 * (high - low);
}

/* How far an end of a bound moved outwards. A missing end lets everything through. */
static double end_opened(double before, double after, double outwards) {
    return isnan(before) ? 0.0 : isnan(after) ? INFINITY : outwards * (after - before);
}

/* An expected failure passes more easily as its bound tightens. */
static void compare_bounds(const Comparison *c, const cJSON *old, const cJSON *new,
                           bool expected_to_fail, Worst *worst) {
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
    AUTO_FREE char *subject = measurement_subject(old);
    worst_offer(c, worst, (Loosening){.share = amount / room, .amount = amount},
                expected_to_fail ? "%s had to miss being %s, and now need only miss being %s"
                                 : "%s had to be %s, and may now be %s",
                subject, json_text(old, "bound"), json_text(new, "bound"));
}

/* Whether a fault kept a check from measuring something, so that it was not left out on purpose. */
static bool lacks_numbers(const cJSON *check) {
    bool lacks = is_unjudged(check);
    JSON_EACH(measurement, json_get(check, "measurements")) {
        lacks = lacks || json_get(measurement, "what") == NULL;
    }
    return lacks;
}

static bool lacks_ids(const cJSON *measurements) {
    return json_first(measurements) != NULL && json_get(json_first(measurements), "id") == NULL;
}

static AlreadyNoted compare_measurements(const Comparison *c, const cJSON *old_check,
                                         const cJSON *new_check) {
    const cJSON *old_list = json_get(old_check, "measurements");
    const cJSON *new_list = json_get(new_check, "measurements");
    const bool by_words = lacks_ids(old_list) || lacks_ids(new_list);
    const Matcher matcher = matcher_for(c, new_list, by_words);
    const bool expected = expects_failure(old_check) && expects_failure(new_check);
    Worst worst = {0};
    size_t lost = 0;
    const cJSON *first_lost = NULL;
    JSON_EACH(old, old_list) {
        if (json_get(old, "what") == NULL) {
            continue;
        }
        const cJSON *new = matcher_find(&matcher, old);
        if (new != NULL) {
            AUTO_FREE char *subject = measurement_subject(old);
            note_if_moved(c, subject, json_number(old, "value"), json_number(new, "value"),
                          room_of(new));
            compare_bounds(c, old, new, expected, &worst);
        } else if (by_words) {
            note_unknown(c, UNKNOWN_MEASUREMENTS); /* it may be gone, or only reworded */
        } else if (lost++ == 0) {
            first_lost = old;
        }
    }
    const bool opened = note_worst(c, &worst);
    const bool judges_less = lost > 0 && !lacks_numbers(new_check);
    if (judges_less) {
        AUTO_FREE char *subject = measurement_subject(first_lost);
        note_change(c, LOOSENED, "%zu measurement%s no longer judged, such as %s", lost,
                    lost == 1 ? " is" : "s are", subject);
    }
    return (AlreadyNoted){.opened_bound = opened, .lost_measurements = judges_less};
}

static void compare_key(const Comparison *c, const char *key, const cJSON *before,
                        const cJSON *after) {
    static const char *const ONLY_WORDS[] = {"name", "description", "expect_failure", NULL};
    if (!json_equal(before, after) && position_in(ONLY_WORDS, key) < 0) {
        AUTO_FREE char *was = before != NULL ? json_line(before) : copy_of("the default");
        AUTO_FREE char *is = after != NULL ? json_line(after) : copy_of("the default");
        note_redefined(c, key,
                       arena_printf(c->arena, "\"%s\" was %s, and is now %s", key, was, is));
    }
}

static void compare_keys(const Comparison *c, const cJSON *old_keys, const cJSON *new_keys) {
    if (!cJSON_IsObject(old_keys) || !cJSON_IsObject(new_keys)) {
        return;
    }
    JSON_EACH(key, old_keys) {
        compare_key(c, key->string, key, json_get(new_keys, key->string));
    }
    JSON_EACH(key, new_keys) {
        if (json_get(old_keys, key->string) == NULL) {
            compare_key(c, key->string, NULL, key);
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
    const char *edits = edited_files(c, old, new);
    if (json_get(old, "blessing") != NULL && json_get(new, "blessing") != NULL &&
        !json_equal(json_get(old, "blessing"), json_get(new, "blessing"))) {
        edits = arena_printf(c->arena, "it was blessed again: %s", json_text(new, "blessing"));
    }
    if (edits != NULL) {
        note_redefined(c, "files", edits);
    }
}

static void compare_checks(const Comparison *c, const cJSON *old, const cJSON *new) {
    if (!same_text(status_of(old), status_of(new))) {
        note_change(c, VERDICTS, "%s → %s: %s", status_of(old), status_of(new),
                    json_text(new, "message"));
    }
    compare_runs(c, old, new, compare_measurements(c, old, new));
    if (is_up_to_a_constant(new) && !is_up_to_a_constant(old)) {
        note_change(c, LOOSENED, "it now holds only up to a constant");
    }
    if (expects_failure(new) && !expects_failure(old)) {
        note_change(c, LOOSENED, "it is now expected to fail: %s",
                    json_text(new, "expect_failure"));
    }
    compare_references(c, old, new);
    compare_keys(c, json_get(old, "keys"), json_get(new, "keys"));
}

/* Notes as `missing` the checks of one side that the other lacks. On the walk through the new
 * results, where those are ADDED, it also compares all that both sides have. */
static void walk(cJSON *baseline, const cJSON *side, const cJSON *other, ChangeKind missing) {
    AUTO(case_index_free) CaseIndex index = case_index(other);
    AUTO(arena_free) Arena arena = {0};
    JSON_EACH(entry, json_get(side, "cases")) {
        const cJSON *twin = case_index_find(&index, json_text(entry, "name"));
        Comparison c = {.arena = &arena,
                        .baseline = baseline,
                        .entries = {[BEFORE] = twin, [AFTER] = entry},
                        .case_name = json_text(entry, "name"),
                        .check_name = ""};
        c.problem_changed = missing == ADDED && twin != NULL && compare_problems(&c);
        JSON_EACH(check, json_get(entry, "checks")) {
            arena_rewind(&arena, 0);
            c.check_name = json_text(check, "name");
            const cJSON *same = check_named(twin, c.check_name);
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
}

void results_compare(cJSON *results, const cJSON *old) {
    cJSON *baseline = changes_begin(results, old);
    walk(baseline, results, old, ADDED);
    walk(baseline, old, results, REMOVED);
    json_sort(json_get(baseline, CHANGE_LISTS[LOOSENED].key), heaviest_first);
    json_sort(json_get(baseline, CHANGE_LISTS[MOVED].key), heaviest_first);
}
