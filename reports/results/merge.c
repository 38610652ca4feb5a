#include "reports/results/results.h"

#include <math.h>
#include <stdlib.h>

static bool same_split(const cJSON *a, const cJSON *b) {
    const cJSON *first = json_get(a, "shard");
    const cJSON *second = json_get(b, "shard");
    return (first == NULL) == (second == NULL) &&
           json_size(first, "count") == json_size(second, "count") &&
           same_text(json_text(first, "selection"), json_text(second, "selection"));
}

static bool check_shards(cJSON *const *parts, const Words *paths, Error *error) {
    for (size_t i = 1; i < paths->count; i++) {
        const size_t index = json_size(json_get(parts[i], "shard"), "index");
        if (!same_split(parts[0], parts[i])) {
            return fail(error,
                        "%s and %s are not shards of one run: their cases, options or number of "
                        "shards differ",
                        paths->items[0], paths->items[i]);
        }
        if (index > 0 && !same_text(json_text(parts[0], "commit"), json_text(parts[i], "commit"))) {
            return fail(error, "%s and %s are shards of different commits", paths->items[0],
                        paths->items[i]);
        }
        for (size_t k = 0; index > 0 && k < i; k++) {
            if (json_size(json_get(parts[k], "shard"), "index") == index) {
                return fail(error, "shard %zu is repeated: it is in both %s and %s", index,
                            paths->items[k], paths->items[i]);
            }
        }
    }
    const size_t count = json_size(json_get(parts[0], "shard"), "count");
    for (size_t index = 1; index <= count; index++) {
        bool found = false;
        for (size_t i = 0; i < paths->count; i++) {
            found = found || json_size(json_get(parts[i], "shard"), "index") == index;
        }
        if (!found) {
            return fail(error, "shard %zu/%zu is missing; a report without it could hide a failure",
                        index, count);
        }
    }
    return true;
}

static int by_position(const void *a, const void *b) {
    const size_t first = json_size(*(cJSON *const *)a, "position");
    const size_t second = json_size(*(cJSON *const *)b, "position");
    return (first > second) - (first < second);
}

static bool check_names(const cJSON *results, Error *error) {
    CaseIndex index = case_index(results);
    bool distinct = true;
    for (size_t i = 1; distinct && i < index.count; i++) {
        const char *name = json_text(index.entries[i], "name");
        distinct =
            !same_text(name, json_text(index.entries[i - 1], "name")) ||
            fail(error, "the case %s is repeated: it is in more than one of the results", name);
    }
    free(index.entries);
    return distinct;
}

cJSON *results_merge(cJSON *const *parts, const Words *paths, Error *error) {
    if (!check_shards(parts, paths, error)) {
        return NULL;
    }
    const cJSON *shard = json_get(parts[0], "shard");
    cJSON **entries = NULL;
    size_t count = 0;
    double seconds = 0.0;
    for (size_t i = 0; i < paths->count; i++) {
        cJSON *cases = json_get(parts[i], "cases");
        while (cases->child != NULL) {
            json_put_text(cases->child, "run_id", run_id_of(parts[i], cases->child));
            *APPEND(entries, count) = cJSON_DetachItemViaPointer(cases, cases->child);
        }
        seconds += fmax(0.0, json_number(parts[i], "seconds"));
    }
    if (shard != NULL && count > 1) {
        qsort(entries, count, sizeof(cJSON *), by_position);
    }
    cJSON *merged = results_create();
    JSON_EACH(member, parts[0]) {
        const bool stale = same_text(member->string, "shard") ||
                           (paths->count > 1 && (same_text(member->string, "baseline") ||
                                                 same_text(member->string, "trend")));
        if (!stale && json_get(merged, member->string) == NULL) {
            json_put_copy(merged, member->string, member);
        }
    }
    for (size_t i = 0; i < paths->count; i++) {
        JSON_EACH(warning, json_get(parts[i], "warnings")) {
            json_put_copy(json_get(merged, "warnings"), NULL, warning);
        }
    }
    json_put_number(merged, "seconds", seconds);
    cJSON *cases = json_put_array(merged, "cases");
    for (size_t i = 0; i < count; i++) {
        json_put(cases, NULL, entries[i]);
    }
    free(entries);
    const bool complete = shard == NULL || count == json_size(shard, "cases") ||
                          fail(error, "the shards hold %zu cases, and their run chose %zu", count,
                               json_size(shard, "cases"));
    if (!complete || !check_names(merged, error)) {
        cJSON_Delete(merged);
        return NULL;
    }
    return merged;
}
