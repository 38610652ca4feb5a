#include "harness/base/name_index.h"

#include "harness/base/memory.h"
#include "harness/base/text.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *name;
    size_t place;
} Entry;

static int by_name(const void *a, const void *b) {
    return strcmp(((const Entry *)a)->name, ((const Entry *)b)->name);
}

size_t name_index_add(NameIndex *index, const char *name, size_t place) {
    Entry *entry = duplicate(&(Entry){name, place}, 1, sizeof *entry);
    Entry *const *found = tsearch(entry, &index->tree, by_name);
    if (found == NULL) {
        out_of_memory(sizeof *entry);
    }
    if (*found != entry) {
        free(entry);
    }
    return (*found)->place;
}

size_t name_index_find(const NameIndex *index, const char *name) {
    Entry *const *found = name != NULL ? tfind(&(Entry){name}, &index->tree, by_name) : NULL;
    return found != NULL ? (*found)->place : NOT_INDEXED;
}

char *name_index_add_distinct(NameIndex *index, const char *name, size_t place, size_t *namesakes) {
    const size_t first = name_index_find(index, name);
    char *distinct = copy_of(name);
    while (name_index_add(index, distinct, place) != place) {
        free(distinct);
        distinct = formatted("%s (%zu)", name, ++namesakes[first] + 1);
    }
    return distinct;
}

void name_index_free(NameIndex *index) {
    tdestroy(index->tree, free);
    index->tree = NULL;
}
