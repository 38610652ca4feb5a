/* A weaker gate that no bound shows: fewer runs or points, wider allowances, or another problem. */
#include "reports/changes.h"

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
static const char *const ALLOWANCES[] = {"atol", "rtol", "peak_rtol", "noise", NULL};

static bool allows_more(const cJSON *before, const cJSON *after, Error *how) {
    for (const char *const *key = ALLOWANCES; *key != NULL; key++) {
        if (json_number(after, *key) > json_number(before, *key)) {
            describe(how, "%s went from %s to %s", *key, numeral(json_number(before, *key), 6).text,
                     numeral(json_number(after, *key), 6).text);
            return true;
        }
    }
    return false;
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
static bool has_fewer_points(const Comparison *c, const cJSON *old, const cJSON *new, Error *how) {
    const double kept[] = {json_number(old, "kept"), json_number(new, "kept")};
    const double all[] = {json_number(old, "of"), json_number(new, "of")};
    describe(how, "it judged %.0f of %.0f points of %s, and now judges %.0f of %.0f", kept[BEFORE],
             all[BEFORE], old->string != NULL ? old->string : "", kept[AFTER], all[AFTER]);
    if (all[BEFORE] != all[AFTER]) {
        return kept[AFTER] / all[AFTER] < 0.75 * kept[BEFORE] / all[BEFORE] ||
               (!c->problem_changed && kept[AFTER] < kept[BEFORE]);
    }
    if (kept[AFTER] >= kept[BEFORE] &&
        drops_points(json_text(old, "sample"), json_text(new, "sample"))) {
        describe(how, "%s, without some of the earlier ones", how->text);
        return true;
    }
    return kept[AFTER] < kept[BEFORE];
}

/* A solver's steps vary with its arithmetic, but not by a quarter. */
static bool sees_less(const Comparison *c, const cJSON *old, const cJSON *new, Error *how) {
    JSON_EACH(field, json_get(old, "points")) {
        if (field->string != NULL &&
            has_fewer_points(c, field, json_get(json_get(new, "points"), field->string), how)) {
            return true;
        }
    }
    if (json_get(json_get(new, "numbers"), "at") != NULL &&
        json_number(new, "time") < json_number(old, "time")) {
        describe(how, "it judged at t = %g, and now does at t = %g", json_number(old, "time"),
                 json_number(new, "time"));
        return true;
    }
    describe(how, "it saw %.0f states of the history, and now sees %.0f",
             json_number(old, "states"), json_number(new, "states"));
    return !c->problem_changed && json_number(new, "states") < 0.75 * json_number(old, "states");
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
static void compare_with_released(const Comparison *c, const cJSON *old, const cJSON *new) {
    bool constant = true;
    for (const char *const *key = ALLOWANCES; *key != NULL; key++) {
        constant = constant && !cJSON_IsString(json_get(json_get(old, "keys"), *key));
    }
    Error how;
    JSON_EACH(run, json_get(new, "judged")) {
        if ((constant || run->next == NULL) &&
            allows_more(json_get(old, "allowances"), json_get(run, "numbers"), &how)) {
            note_change(c, LOOSENED, "%s", how.text);
            return;
        }
    }
}

void compare_extents(const Comparison *c, const cJSON *old, const cJSON *new, bool loosened) {
    if (json_get(old, "judged") == NULL && !loosened) {
        compare_with_released(c, old, new);
    }
    AUTO(run_index_free) RunIndex index = run_index(c, json_get(new, "judged"));
    AUTO_JSON cJSON *redefined = cJSON_CreateObject();
    JSON_EACH(before, json_get(old, "judged")) {
        const cJSON *after = run_index_find(c, &index, before);
        AUTO_FREE char *with = with_run(before);
        Error how = {"it no longer judges the run"};
        const bool weaker = after == NULL ? !is_unjudged(new)
                                          : allows_more(json_get(before, "numbers"),
                                                        json_get(after, "numbers"), &how) ||
                                                sees_less(c, before, after, &how);
        if (weaker && !loosened) {
            note_change(c, LOOSENED, "%s%s", how.text, with);
            loosened = true;
        }
        find_other_meanings((const cJSON *const[]){old, new}, before, after, redefined);
    }
    JSON_EACH(key, loosened ? NULL : redefined) {
        note_redefined(c, key->string, json_string(key));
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
