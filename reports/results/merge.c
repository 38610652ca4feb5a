#include "reports/results/results.h"

#include <math.h>

static bool same_split(const cJSON *a, const cJSON *b) {
    const cJSON *first = json_get(a, "shard");
    const cJSON *second = json_get(b, "shard");
    return (first == NULL) == (second == NULL) &&
           json_size(first, "count") == json_size(second, "count") &&
           same_key(first, second, "selection");
}

static size_t shard_number(const cJSON *part) {
    return json_size(json_get(part, "shard"), "index");
}

/* The place of the first part that is this shard, or `count` if none is. */
static size_t place_of_shard(cJSON *const *parts, size_t count, size_t number) {
    size_t place = 0;
    while (place < count && shard_number(parts[place]) != number) {
        place++;
    }
    return place;
}

static bool check_shards(cJSON *const *parts, const Words *paths, Error *error) {
    for (size_t i = 1; i < paths->count; i++) {
        const size_t number = shard_number(parts[i]); /* 0 for a whole run */
        if (!same_split(parts[0], parts[i])) {
            return fail(error,
                        "%s and %s are not shards of one run: their cases, options or number of "
                        "shards differ",
                        paths->items[0], paths->items[i]);
        }
        if (number > 0 && !same_key(parts[0], parts[i], "commit")) {
            return fail(error, "%s and %s are shards of different commits", paths->items[0],
                        paths->items[i]);
        }
        const size_t first = place_of_shard(parts, paths->count, number);
        if (number > 0 && first < i) {
            return fail(error, "shard %zu is repeated: it is in both %s and %s", number,
                        paths->items[first], paths->items[i]);
        }
    }
    const size_t count = json_size(json_get(parts[0], "shard"), "count");
    for (size_t number = 1; number <= count; number++) {
        if (place_of_shard(parts, paths->count, number) == paths->count) {
            return fail(error, "shard %zu/%zu is missing; a report without it could hide a failure",
                        number, count);
        }
    }
    return true;
}

static int by_position(const void *a, const void *b) {
    return ascending_by(a, b, "position");
}

static bool check_cases(const cJSON *merged, const cJSON *shard, Error *error) {
    AUTO(case_index_free) CaseIndex index = case_index(merged);
    if (shard != NULL && index.count != json_size(shard, "cases")) {
        return fail(error, "the shards hold %zu cases, and their run chose %zu", index.count,
                    json_size(shard, "cases"));
    }
    JSON_EACH(entry, json_get(merged, "cases")) {
        if (case_index_find(&index, json_text(entry, "name")) != entry) {
            return fail(error, "the case %s is repeated: it is in more than one of the results",
                        json_text(entry, "name"));
        }
    }
    return true;
}

cJSON *results_merge(cJSON *const *parts, const Words *paths, Error *error) {
    if (!check_shards(parts, paths, error)) {
        return NULL;
    }
    cJSON *cases = cJSON_CreateArray();
    cJSON *merged = results_create();
    double seconds = 0.0;
    for (size_t i = 0; i < paths->count; i++) {
        for (cJSON *own = json_get(parts[i], "cases"); own->child != NULL;) {
            json_put_text(own->child, "run_id", run_id_of(parts[i], own->child));
            json_put(cases, NULL, cJSON_DetachItemViaPointer(own, own->child));
        }
        JSON_EACH(warning, json_get(parts[i], "warnings")) {
            json_put_copy(json_get(merged, "warnings"), NULL, warning);
        }
        seconds += fmax(0.0, json_number(parts[i], "seconds"));
    }
    JSON_EACH(member, parts[0]) {
        const bool stale = same_text(member->string, "shard") ||
                           (paths->count > 1 && (same_text(member->string, "baseline") ||
                                                 same_text(member->string, "trend")));
        if (!stale && json_get(merged, member->string) == NULL) {
            json_put_copy(merged, member->string, member);
        }
    }
    json_put_number(merged, "seconds", seconds);
    json_put(merged, "cases", cases);
    const cJSON *shard = json_get(parts[0], "shard");
    if (shard != NULL) {
        json_sort(cases, by_position);
    }
    if (!check_cases(merged, shard, error)) {
        cJSON_Delete(merged);
        return NULL;
    }
    return merged;
}
