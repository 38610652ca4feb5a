/* Compares each check with its earlier self. Checks are matched by name, and measurements by id. */
#include "reports/baseline/comparison.h"

#include <math.h>

double room_of(const cJSON *measurement) {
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

static bool shows_all_its_bounds(const cJSON *check) {
    return !lacks_numbers(check) && !same_text(status_of(check), "skipped");
}

static bool lacks_ids(const cJSON *measurements) {
    return json_first(measurements) != NULL && json_get(json_first(measurements), "id") == NULL;
}

static AlreadyNoted compare_measurements(const Comparison *c, const cJSON *old_check,
                                         const cJSON *new_check, bool repinned) {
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
            if (!repinned) {
                compare_bounds(c, old, new, expected, &worst);
            }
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
        cJSON *change = note_redefined(
            c, key, arena_printf(c->arena, "\"%s\" was %s, and is now %s", key, was, is));
        const bool is_pin =
            same_text(key, "value") && cJSON_IsNumber(before) && cJSON_IsNumber(after);
        if (c->bounds_are_unknown && !is_pin) {
            json_put_flag(change, "may_be_weaker", true);
        }
    }
}

/* `explained` is a key whose change is already listed, or NULL. */
static void compare_keys(const Comparison *c, const cJSON *old, const cJSON *new,
                         const char *explained) {
    const cJSON *old_keys = json_get(old, "keys");
    const cJSON *new_keys = json_get(new, "keys");
    if (!cJSON_IsObject(old_keys) || !cJSON_IsObject(new_keys)) {
        return;
    }
    JSON_EACH(key, old_keys) {
        if (!same_text(key->string, explained)) {
            compare_key(c, key->string, key, json_get(new_keys, key->string));
        }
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

static void compare_excuses(const Comparison *c, const cJSON *old, const cJSON *new) {
    if (is_up_to_a_constant(new) && !is_up_to_a_constant(old)) {
        note_change(c, LOOSENED, "it now holds only up to a constant");
    }
    if (expects_failure(new) && !expects_failure(old)) {
        note_change(c, LOOSENED, "it is now expected to fail: %s",
                    json_text(new, "expect_failure"));
    }
}

static void compare_references(const Comparison *c, const cJSON *old, const cJSON *new) {
    const char *edits = edited_files(c, old, new);
    const bool same_files = edits == NULL && json_first(json_get(old, "files")) != NULL;
    if (json_get(old, "blessing") != NULL && json_get(new, "blessing") != NULL &&
        !same_key(old, new, "blessing") && !same_files) {
        note_change(c, REBLESSED, "it was blessed again: %s", json_text(new, "blessing"));
    } else if (edits != NULL) {
        note_redefined(c, "files", edits);
    }
}

/* Only the keys of a check that one side left out can be compared. */
static void compare_left_out(const Comparison *c, const cJSON *old, const cJSON *new) {
    if (check_is_left_out(new)) {
        note_change(c, UNSELECTED, "%s", json_text(new, "message"));
    } else {
        note_unknown(c, UNKNOWN_CHECKS);
    }
    compare_excuses(c, old, new);
    compare_keys(c, old, new, NULL);
}

static void compare_checks(const Comparison *c, const cJSON *old, const cJSON *new) {
    if (!same_text(status_of(old), status_of(new))) {
        note_change(c, VERDICTS, "%s → %s: %s", verdict_of(old), verdict_of(new),
                    json_text(new, "message"));
    }
    const bool repinned = note_if_repinned(c, old, new);
    compare_runs(c, old, new, compare_measurements(c, old, new, repinned));
    compare_accuracy(c, old, new);
    compare_excuses(c, old, new);
    compare_references(c, old, new);
    compare_keys(c, old, new, repinned ? "value" : NULL);
}

static void note_if_edited(const Comparison *c) {
    const cJSON *old = c->entries[BEFORE];
    const cJSON *new = c->entries[AFTER];
    if (json_get(old, "text_digest") != NULL && json_get(new, "text_digest") != NULL &&
        !same_key(old, new, "text_digest")) {
        note_change(c, EDITED,
                    "%s, or a file that it extends, was edited. The other lists show each edit "
                    "that affects a run or a check.",
                    json_text(new, "file"));
    }
}

/* For a check that the other side lacks. `missing` is ADDED or REMOVED. */
static void note_missing(const Comparison *c, const cJSON *check, bool selected,
                         ChangeKind missing) {
    if (selected) {
        note_change(c, missing, "%s (%s)", json_text(check, "claim"), verdict_of(check));
    } else if (missing == REMOVED) {
        note_change(c, UNSELECTED, "this run was not asked for it");
    } else {
        note_unknown(c, UNKNOWN_CHECKS);
    }
}

/* Notes as `missing` the checks of one side that the other lacks. On the walk through the new
 * results, where those are ADDED, it also compares all that both sides have. */
static void walk(cJSON *baseline, const cJSON *side, const cJSON *other, ChangeKind missing) {
    AUTO(case_index_free) CaseIndex index = case_index(other);
    AUTO(selection_free) Selection selection = selection_of(other, side);
    AUTO(arena_free) Arena arena = {0};
    JSON_EACH(entry, json_get(side, "cases")) {
        const cJSON *twin = case_index_find(&index, json_text(entry, "name"));
        const bool selected = twin != NULL || selects_case(&selection, entry);
        Comparison c = {.arena = &arena,
                        .baseline = baseline,
                        .entries = {[BEFORE] = twin, [AFTER] = entry},
                        .case_name = json_text(entry, "name"),
                        .check_name = ""};
        if (missing == ADDED && twin != NULL) {
            c.problem_changed = compare_problems(&c);
            note_if_edited(&c);
        }
        JSON_EACH(check, json_get(entry, "checks")) {
            arena_rewind(&arena, 0);
            c.check_name = json_text(check, "name");
            c.expected_to_fail = expects_failure(check);
            const cJSON *same = check_named(twin, c.check_name);
            c.bounds_are_unknown =
                same != NULL && !(shows_all_its_bounds(same) && shows_all_its_bounds(check));
            if (same_text(json_text(check, "kind"), WARNINGS_KIND)) {
                continue;
            }
            if (same == NULL) {
                note_missing(&c, check, selected && selects_check(&selection, check), missing);
            } else if (missing == ADDED && (check_is_left_out(same) || check_is_left_out(check))) {
                compare_left_out(&c, same, check);
            } else if (missing == ADDED) {
                compare_checks(&c, same, check);
            }
        }
    }
}

/* The audit is the scheme written a second time. If it changed along with the solver, their
 * agreement says only that both were changed alike. It judges no other solver. */
static void compare_audits(cJSON *baseline, const cJSON *old, const cJSON *new) {
    bool audited = false;
    JSON_EACH(entry, json_get(new, "cases")) {
        audited = audited || same_text(json_text(entry, "solver"), "built-in");
    }
    if (audited && !same_key(old, new, "audit")) {
        json_put_text(baseline, "audit", json_get(old, "audit") != NULL ? "changed" : "unknown");
    }
}

void results_compare(cJSON *results, const cJSON *old) {
    static const ChangeKind WEIGHED[] = {LESS_ACCURATE, MORE_ACCURATE, LOOSENED, REPINNED, MOVED};
    cJSON *baseline = changes_begin(results, old);
    walk(baseline, results, old, ADDED);
    walk(baseline, old, results, REMOVED);
    compare_audits(baseline, old, results);
    for (size_t i = 0; i < COUNT(WEIGHED); i++) {
        json_sort(changes_of(results, WEIGHED[i]), heaviest_first);
    }
}
