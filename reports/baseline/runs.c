/* A gate can get weaker with no bound moved: by fewer runs or points, or by wider allowances. */
#include "reports/baseline/comparison.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The keys by which a check can be loosened without moving any measurement's bound. */
static const char *const ALLOWANCES[] = {"atol", "rtol", "peak_rtol", "noise"};

/* The ways in which a check's runs can get weaker. The allowances come first, in their order. */
enum { FEWER_POINTS = COUNT(ALLOWANCES), EARLIER_TIME, FEWER_STATES, LOST_RUN, WAYS };

/* For what a check must see enough of, such as points. */
static Loosening shrinkage(double before, double after) {
    return (Loosening){.share = (before - after) / fabs(after), .amount = before - after};
}

static void compare_allowances(const Comparison *c, const cJSON *before, const cJSON *after,
                               const char *with, Worst *worst) {
    for (size_t i = 0; i < COUNT(ALLOWANCES); i++) {
        const double old = json_number(before, ALLOWANCES[i]);
        const double new = json_number(after, ALLOWANCES[i]);
        if (new > old) {
            worst_offer(c, &worst[i], (Loosening){.share = (new - old) / old, .amount = new - old},
                        "%s went from %s to %s%s", ALLOWANCES[i], numeral(old, 6).text,
                        numeral(new, 6).text, with);
        }
    }
}

/* A sample has a bit for each point, in hexadecimal. This says whether a bit was cleared. */
static bool drops_points(const char *before, const char *after) {
    bool dropped = false;
    for (size_t i = 0; strlen(before) == strlen(after) && before[i] != '\0'; i++) {
        const unsigned long bits[] = {strtoul((const char[]){before[i], '\0'}, NULL, 16),
                                      strtoul((const char[]){after[i], '\0'}, NULL, 16)};
        dropped = dropped || (bits[BEFORE] & ~bits[AFTER]) != 0;
    }
    return dropped;
}

/* Another problem may well have fewer points, so there it is their share that must fall. A quarter
 * is more than the edge of a region moves by from one grid to another. */
static void compare_points(const Comparison *c, const cJSON *old, const cJSON *new,
                           const char *with, Worst *worst) {
    const double kept[] = {json_number(old, "kept"), json_number(new, "kept")};
    const double all[] = {json_number(old, "of"), json_number(new, "of")};
    const double shares[] = {kept[BEFORE] / all[BEFORE], kept[AFTER] / all[AFTER]};
    const bool same_grid = all[BEFORE] == all[AFTER];
    const bool fewer = kept[AFTER] < kept[BEFORE] && (same_grid || !c->problem_changed);
    const bool others =
        same_grid && !fewer && drops_points(json_text(old, "sample"), json_text(new, "sample"));
    if (!fewer && !others && !(shares[AFTER] < 0.75 * shares[BEFORE])) {
        return;
    }
    worst_offer(c, worst,
                fewer ? shrinkage(kept[BEFORE], kept[AFTER])
                      : shrinkage(shares[BEFORE], shares[AFTER]),
                "it judged %.0f of %.0f points of %s, and now judges %.0f of %.0f%s%s",
                kept[BEFORE], all[BEFORE], member_name(old), kept[AFTER], all[AFTER],
                others ? ", without some of the earlier ones" : "", with);
}

static void compare_what_was_seen(const Comparison *c, const cJSON *old, const cJSON *new,
                                  const char *with, Worst *worst) {
    JSON_EACH(field, json_get(old, "points")) {
        compare_points(c, field, json_get(json_get(new, "points"), member_name(field)), with,
                       &worst[FEWER_POINTS]);
    }
    const double times[] = {json_number(old, "time"), json_number(new, "time")};
    if (json_get(json_get(new, "numbers"), "at") != NULL && times[AFTER] < times[BEFORE]) {
        worst_offer(c, &worst[EARLIER_TIME], shrinkage(times[BEFORE], times[AFTER]),
                    "it judged at t = %g, and now does at t = %g%s", times[BEFORE], times[AFTER],
                    with);
    }
    /* A solver's steps vary with its arithmetic, but not by a quarter. */
    const double states[] = {json_number(old, "states"), json_number(new, "states")};
    if (!c->problem_changed && states[AFTER] < 0.75 * states[BEFORE]) {
        worst_offer(c, &worst[FEWER_STATES], shrinkage(states[BEFORE], states[AFTER]),
                    "it saw %.0f states of the history, and now sees %.0f%s", states[BEFORE],
                    states[AFTER], with);
    }
}

static void compare_unbounded_values(const Comparison *c, const cJSON *old, const cJSON *new,
                                     const char *with) {
    JSON_EACH(before, json_get(old, "values")) {
        const cJSON *after = json_get(json_get(new, "values"), member_name(before));
        if (after != NULL) {
            AUTO_FREE char *subject = formatted("%s%s", member_name(before), with);
            note_if_moved(c, subject, json_value(before), json_value(after), 0.0);
        }
    }
}

/* Adds to `redefined` each key of a check that reads as before, but has another value through a
 * define or a parameter. A key whose text changed is noted elsewhere. */
static void find_other_values(const Comparison *c, const cJSON *const *checks, const cJSON *old,
                              const cJSON *new, cJSON *redefined) {
    JSON_EACH(number, json_get(new, "numbers")) {
        const char *path = member_name(number); /* such as "order[0]" */
        AUTO_FREE char *key = formatted("%.*s", (int)strcspn(path, ".["), path);
        const bool same_words = json_equal(json_get(json_get(checks[BEFORE], "keys"), key),
                                           json_get(json_get(checks[AFTER], "keys"), key));
        const cJSON *before = json_get(json_get(old, "numbers"), path);
        if (same_words && before == NULL) { /* an earlier release did not record it by this name */
            note_unknown_if_edited(c);
        } else if (same_words && !json_equal(before, number) && json_get(redefined, key) == NULL) {
            json_put_text(redefined, key, difference_words(c, path, before, number, old));
        }
    }
}

/* Lost measurements already tell of a lost run. The bound around a "value" is made of the
 * allowances, so if that bound opened, it already tells of them. */
static bool is_already_noted(size_t way, const cJSON *check, AlreadyNoted noted) {
    if (way == LOST_RUN) {
        return noted.lost_measurements;
    }
    return way < COUNT(ALLOWANCES) && noted.opened_bound &&
           json_get(json_get(check, "keys"), "value") != NULL;
}

/* This finds an edit to a file that the reference file only points to. */
static bool has_other_reference(const cJSON *const *checks, const cJSON *old, const cJSON *new) {
    return json_equal(json_get(checks[BEFORE], "files"), json_get(checks[AFTER], "files")) &&
           json_get(old, "reference") != NULL && json_get(new, "reference") != NULL &&
           !same_key(old, new, "reference");
}

void compare_runs(const Comparison *c, const cJSON *old, const cJSON *new, AlreadyNoted noted) {
    const cJSON *const checks[] = {old, new};
    Worst worst[WAYS] = {0};
    const Matcher matcher = matcher_for(c, json_get(new, "judged"), false);
    AUTO_JSON cJSON *redefined = cJSON_CreateObject();
    JSON_EACH(before, json_get(old, "judged")) {
        const cJSON *after = matcher_find(&matcher, before);
        const char *with = run_suffix(c, before);
        if (after == NULL && !is_unjudged(new)) {
            worst_offer(c, &worst[LOST_RUN], (Loosening){.share = INFINITY},
                        "it no longer judges the run%s", with);
        }
        compare_allowances(c, json_get(before, "numbers"), json_get(after, "numbers"), with, worst);
        compare_what_was_seen(c, before, after, with, worst);
        compare_unbounded_values(c, before, after, with);
        find_other_values(c, checks, before, after, redefined);
        if (has_other_reference(checks, before, after)) {
            json_printf(redefined, "against", "its reference has other values%s", with);
        }
    }
    bool loosened = noted.opened_bound || noted.lost_measurements;
    for (size_t way = 0; way < WAYS; way++) {
        loosened = (!is_already_noted(way, new, noted) && note_worst(c, &worst[way])) || loosened;
    }
    JSON_EACH(key, redefined) {
        if (!loosened || !shows_if_loosened(key->string)) {
            note_redefined(c, key->string, json_string(key));
        }
    }
}
