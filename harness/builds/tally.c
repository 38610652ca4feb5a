#include "harness/builds/tally.h"

#include <stdlib.h>
#include <sys/param.h>

/* It moves when the next name is added. */
static size_t *count_of(Tally *tally, const char *name) {
    size_t place = name_index_find(&tally->index, name);
    if (place == NOT_INDEXED) {
        place = tally->names.count;
        tally->counts = grow(tally->counts, place, sizeof *tally->counts);
        words_add(&tally->names, name);
        name_index_add(&tally->index, tally->names.items[place], place);
    }
    return &tally->counts[place];
}

void tally_add(Tally *tally, const char *name) {
    ++*count_of(tally, name);
}

size_t tally_count(const Tally *tally, const char *name) {
    const size_t place = name_index_find(&tally->index, name);
    return place != NOT_INDEXED ? tally->counts[place] : 0;
}

bool tally_has(const Tally *tally, const char *name) {
    return tally_count(tally, name) > 0;
}

void tally_merge(Tally *tally, const Tally *other) {
    for (size_t i = 0; i < other->names.count; i++) {
        size_t *count = count_of(tally, other->names.items[i]);
        *count = MAX(*count, other->counts[i]);
    }
}

void tally_free(Tally *tally) {
    name_index_free(&tally->index);
    words_free(&tally->names);
    free(tally->counts);
    *tally = (Tally){0};
}

cJSON *tally_to_json(const Tally *tally) {
    cJSON *object = cJSON_CreateObject();
    for (size_t i = 0; i < tally->names.count; i++) {
        cJSON_AddNumberToObject(object, tally->names.items[i], (double)tally->counts[i]);
    }
    return object;
}

Tally tally_from_json(const cJSON *object) {
    Tally tally = {0};
    JSON_EACH(item, cJSON_IsObject(object) ? object : NULL) {
        *count_of(&tally, item->string) = (size_t)MAX(item->valueint, 1);
    }
    return tally;
}
