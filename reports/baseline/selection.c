/* Tells a check that a run was not asked for from one that was removed. Where the results cannot
 * show which it is, the check counts as removed. */
#include "harness/base/files.h"
#include "reports/baseline/comparison.h"

/* The parts of a path, so that "./cases/" and "cases" are the same. The root is a part. */
static Words parts_of(const char *path) {
    AUTO(words_free) Words all = words_between(path, "/");
    Words parts = {0};
    if (path[0] == '/') {
        words_add(&parts, "/");
    }
    for (size_t i = 0; i < all.count; i++) {
        if (!same_text(all.items[i], ".")) {
            words_add(&parts, all.items[i]);
        }
    }
    return parts;
}

static bool is_inside(const Words *file, const Words *folder) {
    bool inside = folder->count <= file->count;
    for (size_t i = 0; inside && i < folder->count; i++) {
        inside = same_text(file->items[i], folder->items[i]);
    }
    return inside;
}

static void drop_last(Words *words) {
    AUTO_FREE char *last = words->items[--words->count];
}

/* Two runs may start in different folders. A case that both have shows how their paths differ. */
static void find_roots(Selection *s, const cJSON *other) {
    AUTO(case_index_free) CaseIndex index = case_index(other);
    JSON_EACH(entry, json_get(s->results, "cases")) {
        const cJSON *twin = case_index_find(&index, json_text(entry, "name"));
        if (twin != NULL) {
            s->own_root = parts_of(json_text(entry, "file"));
            s->other_root = parts_of(json_text(twin, "file"));
            s->sees_files = path_exists(json_text(entry, "file"));
            break;
        }
    }
    while (s->own_root.count > 0 && s->other_root.count > 0 &&
           same_text(s->own_root.items[s->own_root.count - 1],
                     s->other_root.items[s->other_root.count - 1])) {
        drop_last(&s->own_root);
        drop_last(&s->other_root);
    }
}

static bool has_all(const char *text, const cJSON *parts) {
    AUTO(words_free) Words words = json_words(parts);
    return contains_all(text, &words);
}

static bool asks_for(const cJSON *request, const cJSON *entry, const Words *file) {
    bool wanted = false;
    JSON_EACH(path, json_get(request, "paths")) {
        AUTO(words_free) Words folder = parts_of(json_string(path));
        wanted = wanted || is_inside(file, &folder);
    }
    JSON_EACH(label, json_get(request, "label")) {
        wanted = wanted && json_has_string(json_get(entry, "labels"), json_string(label));
    }
    return wanted && has_all(json_text(entry, "name"), json_get(request, "name"));
}

Selection selection_of(const cJSON *results, const cJSON *other) {
    Selection s = {.results = results, .request = json_get(results, "request")};
    /* Merged results have only the request of their first part, which may not cover the others. */
    JSON_EACH(entry, json_get(results, "cases")) {
        AUTO(words_free) Words file = parts_of(json_text(entry, "file"));
        if (!json_flag(entry, "invalid") && !asks_for(s.request, entry, &file)) {
            s.request = NULL;
        }
    }
    find_roots(&s, other);
    return s;
}

void selection_free(Selection *selection) {
    words_free(&selection->own_root);
    words_free(&selection->other_root);
}

/* A pattern that the shell expands no longer names a file that is gone, and yet it was removed. */
static bool is_gone(const Selection *s, const Words *file) {
    AUTO_FREE char *path = words_joined(file, "/");
    return s->sees_files && !path_exists(path);
}

bool selects_case(const Selection *s, const cJSON *other_entry) {
    const bool is_shard = json_get(s->results, "shard") != NULL;
    AUTO(words_free) Words theirs = parts_of(json_text(other_entry, "file"));
    if (s->request == NULL || !is_inside(&theirs, &s->other_root)) {
        return !is_shard;
    }
    AUTO(words_free) Words file = {0};
    words_extend(&file, &s->own_root);
    for (size_t i = s->other_root.count; i < theirs.count; i++) {
        words_add(&file, theirs.items[i]);
    }
    return is_gone(s, &file) || (!is_shard && asks_for(s->request, other_entry, &file));
}

bool selects_check(const Selection *s, const cJSON *other_check) {
    return has_all(json_text(other_check, "name"), json_get(s->request, "check"));
}

bool check_is_left_out(const cJSON *check) {
    return json_text(check, "without")[0] != '\0' || json_flag(check, "unselected");
}
