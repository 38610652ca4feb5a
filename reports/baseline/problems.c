/* A gate can get weaker with no check changed: by an easier problem, or by an edit to a file that
 * the case reads. */
#include "reports/baseline/comparison.h"

#include <string.h>

enum { MOST_NAMED = 5 };

const char *edited_files(const Comparison *c, const cJSON *old, const cJSON *new) {
    const cJSON *before = json_get(old, "files");
    const cJSON *after = json_get(new, "files");
    const bool carried_over = json_flag(c->entries[AFTER], "carried_over"); /* with old digests */
    /* A case that reads no file needs no digests, so results with none can still vouch for it. */
    if (before == NULL || after == NULL || carried_over) {
        if (after == NULL || json_first(after) != NULL) {
            note_unknown(c, UNKNOWN_FILES);
        }
        return NULL;
    }
    AUTO(words_free) Words edits = {0};
    JSON_EACH(file, after) {
        const cJSON *earlier = json_get(before, member_name(file));
        if (cJSON_IsNull(file) || cJSON_IsNull(earlier)) {
            note_unknown(c, UNKNOWN_FILES);
        } else if (!json_equal(earlier, file)) {
            words_adopt(&edits,
                        formatted(earlier != NULL ? "%s differs" : "%s is new", member_name(file)));
        }
    }
    JSON_EACH(file, before) {
        if (json_get(after, member_name(file)) == NULL) {
            words_adopt(&edits, formatted("%s is no longer read", member_name(file)));
        }
    }
    const bool all = edits.count <= MOST_NAMED;
    AUTO_FREE char *named =
        words_joined(&(Words){edits.items, all ? edits.count : MOST_NAMED}, ", ");
    return edits.count > 0 ? arena_printf(c->arena, "%s%s", named, all ? "" : ", and more") : NULL;
}

const char *run_suffix(const Comparison *c, const cJSON *item) {
    const char *run = json_text(item, "run");
    return arena_printf(c->arena, "%s%s", run[0] != '\0' ? " with " : "", run);
}

static char *value_shown(const cJSON *value) {
    return value == NULL           ? copy_of("not given")
           : cJSON_IsString(value) ? formatted("%.200s", value->valuestring)
                                   : json_line(value);
}

/* A value that starts with # is the digest of something long, and would tell a reader nothing. */
const char *difference_words(const Comparison *c, const char *key, const cJSON *before,
                             const cJSON *after, const cJSON *run) {
    AUTO_FREE char *was = value_shown(before);
    AUTO_FREE char *is = value_shown(after);
    return was[0] == '#' || is[0] == '#'
               ? arena_printf(c->arena, "%s differs%s", key, run_suffix(c, run))
               : arena_printf(c->arena, "%s was %s, and is now %s%s", key, was, is,
                              run_suffix(c, run));
}

typedef struct {
    Words sections;
    Text details; /* the first difference in each */
} Differences;

static void add_if_different(const Comparison *c, Differences *d, const char *key,
                             const cJSON *before, const cJSON *after, const cJSON *run) {
    AUTO_FREE char *section = formatted("%.*s", (int)strcspn(key, "."), key);
    if (!json_equal(before, after) && !words_have(&d->sections, section)) {
        words_add(&d->sections, section);
        text_join(&d->details, "; ", difference_words(c, key, before, after, run));
    }
}

/* A sweep that lost a value has changed. One that only grew has not. */
static void compare_sweeps(const Comparison *c, Differences *d) {
    JSON_EACH(before, json_get(c->entries[BEFORE], "parameters")) {
        const cJSON *after =
            json_get(json_get(c->entries[AFTER], "parameters"), member_name(before));
        AUTO(words_free) Words kept = json_words(after);
        words_sort(&kept);
        bool lost_a_value = false;
        JSON_EACH(value, before) {
            lost_a_value = lost_a_value || !sorted_words_have(&kept, json_string(value));
        }
        if (lost_a_value && (json_count(before) > 1 || kept.count > 1)) {
            AUTO_FREE char *key = formatted("parameters.%s", member_name(before));
            add_if_different(c, d, key, before, after, NULL);
        }
    }
}

/* A run has only the keys in which it differs from its case's first. */
static const cJSON *key_in(const cJSON *first, const cJSON *run, const char *key) {
    const cJSON *own = json_get(json_get(run, "keys"), key);
    return own != NULL ? own : json_get(first, key);
}

bool compare_problems(const Comparison *c) {
    const cJSON *const lists[] = {json_get(c->entries[BEFORE], "problems"),
                                  json_get(c->entries[AFTER], "problems")};
    const cJSON *const firsts[] = {json_get(json_first(lists[BEFORE]), "keys"),
                                   json_get(json_first(lists[AFTER]), "keys")};
    const char *edits = edited_files(c, c->entries[BEFORE], c->entries[AFTER]);
    if (lists[BEFORE] == NULL || lists[AFTER] == NULL) {
        note_unknown_if_edited(c);
        return false;
    }
    Differences d = {{0}, {0}};
    const Matcher matcher = matcher_for(c, lists[AFTER], false);
    compare_sweeps(c, &d);
    JSON_EACH(old, lists[BEFORE]) {
        const cJSON *twin = matcher_find(&matcher, old);
        for (size_t side = BEFORE; twin != NULL && side <= AFTER; side++) {
            JSON_EACH(key, firsts[side]) {
                add_if_different(c, &d, member_name(key),
                                 key_in(firsts[BEFORE], old, member_name(key)),
                                 key_in(firsts[AFTER], twin, member_name(key)), old);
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
    words_free(&d.sections);
    text_free(&d.details);
    return changed;
}
