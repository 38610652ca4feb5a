/* A weaker gate that no bound shows: fewer runs or points, wider allowances, or another problem. */
#include "reports/baseline/changes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A label has only the swept parameters. One that the other side holds at that value, or does not
 * have yet, is left out, so that a run is still known when its sweep grows or shrinks. */
static bool is_implied(const Comparison *c, size_t side, const char *setting) {
    const cJSON *others = json_get(c->entries[1 - side], "parameters");
    AUTO_FREE char *name = formatted("%.*s", (int)strcspn(setting, "="), setting);
    const char *value = setting + strlen(name) + (setting[strlen(name)] != '\0');
    const cJSON *values = json_get(others, name);
    const bool added = side == AFTER && others != NULL && values == NULL;
    const cJSON *first =
        json_first(added ? json_get(json_get(c->entries[side], "parameters"), name) : values);
    return first != NULL && (added || first->next == NULL) && same_text(json_string(first), value);
}

static char *key_of(const Comparison *c, size_t side, const cJSON *item) {
    AUTO(words_free) Words settings = {0};
    for (const char *at = json_text(item, "run"); *at != '\0'; at += *at == ',') {
        AUTO_FREE char *setting = formatted("%.*s", (int)strcspn(at, ","), at);
        at += strlen(setting);
        if (!is_implied(c, side, setting)) {
            words_add(&settings, setting);
        }
    }
    words_sort(&settings);
    Text key = {0};
    for (size_t i = 0; i < settings.count; i++) {
        text_join(&key, ",", settings.items[i]);
    }
    text_add(&key, "\n");
    add_subject_id(&key, c->case_name, c->check_name, item);
    return text_take(&key);
}

static int by_key(const void *a, const void *b) {
    return strcmp(((const struct Keyed *)a)->key, ((const struct Keyed *)b)->key);
}

RunIndex run_index(const Comparison *c, const cJSON *new_list) {
    RunIndex index = {.items = NEW(struct Keyed, json_count(new_list))};
    JSON_EACH(item, new_list) {
        index.items[index.count++] = (struct Keyed){key_of(c, AFTER, item), item};
    }
    qsort(index.items, index.count, sizeof *index.items, by_key);
    return index;
}

const cJSON *run_index_find(const Comparison *c, const RunIndex *index, const cJSON *old_item) {
    const struct Keyed wanted = {key_of(c, BEFORE, old_item), NULL};
    const struct Keyed *found = bsearch(&wanted, index->items, index->count, sizeof wanted, by_key);
    free(wanted.key);
    return found != NULL ? found->item : NULL;
}

void run_index_free(RunIndex *index) {
    for (size_t i = 0; i < index->count; i++) {
        free(index->items[i].key);
    }
    free(index->items);
}

/* " with n=8", or nothing. */
static char *with_run(const cJSON *item) {
    const char *run = json_text(item, "run");
    return formatted("%s%s", run[0] != '\0' ? " with " : "", run);
}

/* The keys by which a check can be loosened without moving any measurement's bound. */
static const char *const ALLOWANCES[] = {"atol", "rtol", "peak_rtol", "noise"};

/* The ways in which a check's runs can get weaker. The allowances come first, in their order. */
enum { FEWER_POINTS = COUNT(ALLOWANCES), EARLIER_TIME, FEWER_STATES, LOST_RUN, WAYS };

/* For what a check must see enough of, such as points. */
static Loosening shrinkage(double before, double after) {
    return (Loosening){.share = (before - after) / fabs(after), .amount = before - after};
}

static void compare_allowances(const cJSON *before, const cJSON *after, const char *with,
                               Worst *worst) {
    for (size_t i = 0; i < COUNT(ALLOWANCES); i++) {
        const double old = json_number(before, ALLOWANCES[i]);
        const double new = json_number(after, ALLOWANCES[i]);
        if (new > old) {
            AUTO_FREE char *text = formatted("%s went from %s to %s%s", ALLOWANCES[i],
                                             numeral(old, 6).text, numeral(new, 6).text, with);
            worst_offer(&worst[i], (Loosening){.share = (new - old) / old, .amount = new - old},
                        text);
        }
    }
}

/* Whether a point that was in the sample no longer is. */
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
    AUTO_FREE char *text =
        formatted("it judged %.0f of %.0f points of %s, and now judges %.0f of %.0f%s%s",
                  kept[BEFORE], all[BEFORE], old->string, kept[AFTER], all[AFTER],
                  others ? ", without some of the earlier ones" : "", with);
    worst_offer(worst,
                fewer ? shrinkage(kept[BEFORE], kept[AFTER])
                      : shrinkage(shares[BEFORE], shares[AFTER]),
                text);
}

static void compare_what_was_seen(const Comparison *c, const cJSON *old, const cJSON *new,
                                  const char *with, Worst *worst) {
    JSON_EACH(field, json_get(old, "points")) {
        if (field->string != NULL) {
            compare_points(c, field, json_get(json_get(new, "points"), field->string), with,
                           &worst[FEWER_POINTS]);
        }
    }
    const double times[] = {json_number(old, "time"), json_number(new, "time")};
    if (json_get(json_get(new, "numbers"), "at") != NULL && times[AFTER] < times[BEFORE]) {
        AUTO_FREE char *text = formatted("it judged at t = %g, and now does at t = %g%s",
                                         times[BEFORE], times[AFTER], with);
        worst_offer(&worst[EARLIER_TIME], shrinkage(times[BEFORE], times[AFTER]), text);
    }
    /* A solver's steps vary with its arithmetic, but not by a quarter. */
    const double states[] = {json_number(old, "states"), json_number(new, "states")};
    if (!c->problem_changed && states[AFTER] < 0.75 * states[BEFORE]) {
        AUTO_FREE char *text = formatted("it saw %.0f states of the history, and now sees %.0f%s",
                                         states[BEFORE], states[AFTER], with);
        worst_offer(&worst[FEWER_STATES], shrinkage(states[BEFORE], states[AFTER]), text);
    }
}

static void compare_unbounded_values(const Comparison *c, const cJSON *old, const cJSON *new,
                                     const char *with) {
    JSON_EACH(before, json_get(old, "values")) {
        const char *what = before->string != NULL ? before->string : "";
        const cJSON *after = json_get(json_get(new, "values"), what);
        if (after != NULL) {
            AUTO_FREE char *subject = formatted("%s%s", what, with);
            compare_values(c, subject, json_value(before), json_value(after), 0.0);
        }
    }
}

static char *value_shown(const cJSON *value) {
    return value == NULL           ? copy_of("not given")
           : cJSON_IsString(value) ? formatted("%.200s", value->valuestring)
                                   : json_line(value);
}

static void add_difference(Text *text, const char *key, const cJSON *before, const cJSON *after) {
    char *values[] = {value_shown(before), value_shown(after)};
    if (values[BEFORE][0] == '#' || values[AFTER][0] == '#') {
        text_printf(text, "%s differs", key);
    } else {
        text_printf(text, "%s was %s, and is now %s", key, values[BEFORE], values[AFTER]);
    }
    free(values[BEFORE]);
    free(values[AFTER]);
}

/* A key whose text changed is noted for that. This is for one that changed through a define, and
 * adds each such to `keys`. */
static void find_other_meanings(const cJSON *const *checks, const cJSON *old, const cJSON *new,
                                cJSON *keys) {
    JSON_EACH(number, new != NULL ? json_get(new, "numbers") : NULL) {
        const char *key = number->string != NULL ? number->string : "";
        AUTO_FREE char *top = formatted("%.*s", (int)strcspn(key, ".["), key);
        const bool same_words = json_equal(json_get(json_get(checks[BEFORE], "keys"), top),
                                           json_get(json_get(checks[AFTER], "keys"), top));
        const cJSON *before = json_get(json_get(old, "numbers"), key);
        if (same_words && !json_equal(before, number) && json_get(keys, top) == NULL) {
            AUTO(text_free) Text text = {0};
            AUTO_FREE char *with = with_run(old);
            add_difference(&text, key, before, number);
            json_printf(keys, top, "%s%s", text.data, with);
        }
    }
}

/* Such results have only the last run's allowances, which stand for all unless they are
 * expressions. */
static void compare_with_released(const cJSON *old, const cJSON *new, Worst *worst) {
    bool constant = true;
    for (size_t i = 0; i < COUNT(ALLOWANCES); i++) {
        constant = constant && !cJSON_IsString(json_get(json_get(old, "keys"), ALLOWANCES[i]));
    }
    JSON_EACH(run, json_get(new, "judged")) {
        if (constant || run->next == NULL) {
            compare_allowances(json_get(old, "allowances"), json_get(run, "numbers"), "", worst);
        }
    }
}

/* The bound around a "value" is made of the allowances, and lost measurements tell of a lost run.
 */
static bool repeats(size_t way, const cJSON *check, Noted noted) {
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
           !same_text(json_text(old, "reference"), json_text(new, "reference"));
}

void compare_extents(const Comparison *c, const cJSON *old, const cJSON *new, Noted noted) {
    const cJSON *const checks[] = {old, new};
    Worst worst[WAYS] = {0};
    if (json_get(old, "judged") == NULL) {
        compare_with_released(old, new, worst);
    }
    AUTO(run_index_free) RunIndex index = run_index(c, json_get(new, "judged"));
    AUTO_JSON cJSON *redefined = cJSON_CreateObject();
    JSON_EACH(before, json_get(old, "judged")) {
        const cJSON *after = run_index_find(c, &index, before);
        AUTO_FREE char *with = with_run(before);
        if (after == NULL && !is_unjudged(new)) {
            AUTO_FREE char *text = formatted("it no longer judges the run%s", with);
            worst_offer(&worst[LOST_RUN], (Loosening){.share = INFINITY}, text);
        }
        compare_allowances(json_get(before, "numbers"), json_get(after, "numbers"), with, worst);
        compare_what_was_seen(c, before, after, with, worst);
        compare_unbounded_values(c, before, after, with);
        find_other_meanings(checks, before, after, redefined);
        if (has_other_reference(checks, before, after)) {
            json_printf(redefined, "against", "its reference has other values%s", with);
        }
    }
    bool loosened = noted.opened_bound || noted.lost_measurements;
    for (size_t way = 0; way < WAYS; way++) {
        loosened = (!repeats(way, new, noted) && worst_note(c, &worst[way])) || loosened;
        worst_free(&worst[way]);
    }
    JSON_EACH(key, redefined) {
        if (!loosened || !is_weighed(key->string)) {
            note_redefined(c, key->string, json_string(key));
        }
    }
}

typedef struct {
    Words sections;
    Text details; /* the first difference in each */
} Differences;

static void add_section(Differences *d, const char *key, const cJSON *before, const cJSON *after,
                        const cJSON *run) {
    AUTO_FREE char *section = formatted("%.*s", (int)strcspn(key, "."), key);
    if (!json_equal(before, after) && !words_have(&d->sections, section)) {
        AUTO_FREE char *with = with_run(run);
        words_add(&d->sections, section);
        text_add(&d->details, d->details.length > 0 ? "; " : "");
        add_difference(&d->details, key, before, after);
        text_add(&d->details, with);
    }
}

/* A run has only the keys in which it differs from its case's first. */
static const cJSON *key_in(const cJSON *first, const cJSON *run, const char *key) {
    const cJSON *own = json_get(json_get(run, "keys"), key);
    return own != NULL ? own : json_get(first, key);
}

static void compare_sweeps(const Comparison *c, Differences *d) {
    JSON_EACH(before, json_get(c->entries[BEFORE], "parameters")) {
        const char *name = before->string != NULL ? before->string : "";
        const cJSON *after = json_get(json_get(c->entries[AFTER], "parameters"), name);
        AUTO(words_free) Words kept = {0};
        JSON_EACH(value, after) {
            words_add(&kept, json_string(value));
        }
        words_sort(&kept);
        AUTO_FREE char *key = formatted("parameters.%s", name);
        JSON_EACH(value, json_count(before) > 1 || kept.count > 1 ? before : NULL) {
            if (!sorted_words_have(&kept, json_string(value))) {
                add_section(d, key, before, after, NULL);
                break;
            }
        }
    }
}

bool compare_problems(const Comparison *c) {
    const cJSON *const lists[] = {json_get(c->entries[BEFORE], "problems"),
                                  json_get(c->entries[AFTER], "problems")};
    const cJSON *const firsts[] = {json_get(json_first(lists[BEFORE]), "keys"),
                                   json_get(json_first(lists[AFTER]), "keys")};
    AUTO_FREE char *edits = edited_files(c, c->entries[BEFORE], c->entries[AFTER]);
    if (lists[BEFORE] == NULL || lists[AFTER] == NULL) {
        if (!same_text(json_text(c->entries[BEFORE], "digest"),
                       json_text(c->entries[AFTER], "digest"))) {
            json_put_text(json_get(c->baseline, "unknown_problems"), NULL, c->case_name);
        }
        return false;
    }
    Differences d = {{0}, {0}};
    RunIndex index = run_index(c, lists[AFTER]);
    compare_sweeps(c, &d);
    JSON_EACH(old, lists[BEFORE]) {
        const cJSON *new = run_index_find(c, &index, old);
        for (size_t side = BEFORE; new != NULL &&side <= AFTER; side++) {
            JSON_EACH(key, firsts[side]) {
                const char *name = key->string != NULL ? key->string : "";
                add_section(&d, name, key_in(firsts[BEFORE], old, name),
                            key_in(firsts[AFTER], new, name), old);
            }
        }
    }
    if (edits != NULL) {
        words_add(&d.sections, "files");
        text_join(&d.details, "; ", edits);
    }
    const bool changed = d.sections.count > 0;
    if (changed) {
        AUTO_FREE char *sections = words_joined(&d.sections, ", ");
        json_put_words(note_change(c, PROBLEMS, "in %s: %s", sections, d.details.data), "sections",
                       &d.sections);
    }
    run_index_free(&index);
    words_free(&d.sections);
    text_free(&d.details);
    return changed;
}
