#include "harness/builds/name_counts.h"

#include <stdlib.h>
#include <sys/param.h>

/* It moves when the next name is added. */
static size_t *count_of(NameCounts *all, const char *name) {
    size_t place = name_index_find(&all->index, name);
    if (place == NOT_INDEXED) {
        place = all->names.count;
        all->counts = grow(all->counts, place, sizeof *all->counts);
        words_add(&all->names, name);
        name_index_add(&all->index, all->names.items[place], place);
    }
    return &all->counts[place];
}

void count_name(NameCounts *all, const char *name) {
    ++*count_of(all, name);
}

size_t count_of_name(const NameCounts *all, const char *name) {
    const size_t place = name_index_find(&all->index, name);
    return place != NOT_INDEXED ? all->counts[place] : 0;
}

bool has_name(const NameCounts *all, const char *name) {
    return count_of_name(all, name) > 0;
}

void name_counts_merge(NameCounts *all, const NameCounts *other) {
    for (size_t i = 0; i < other->names.count; i++) {
        size_t *count = count_of(all, other->names.items[i]);
        *count = MAX(*count, other->counts[i]);
    }
}

void name_counts_free(NameCounts *all) {
    name_index_free(&all->index);
    words_free(&all->names);
    free(all->counts);
    *all = (NameCounts){0};
}

cJSON *name_counts_to_json(const NameCounts *all) {
    cJSON *object = cJSON_CreateObject();
    for (size_t i = 0; i < all->names.count; i++) {
        cJSON_AddNumberToObject(object, all->names.items[i], (double)all->counts[i]);
    }
    return object;
}

NameCounts name_counts_from_json(const cJSON *object) {
    NameCounts all = {0};
    JSON_EACH(item, cJSON_IsObject(object) ? object : NULL) {
        *count_of(&all, item->string) = (size_t)MAX(item->valueint, 1);
    }
    return all;
}
