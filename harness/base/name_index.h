/* Finds the place of a name in a long list, in logarithmic time. */
#ifndef HARNESS_BASE_NAME_INDEX_H
#define HARNESS_BASE_NAME_INDEX_H

#include <stddef.h>
#include <stdint.h>

/* Starts as {0}. It does not copy the names, so they must outlive every search. */
typedef struct {
    void *tree;
} NameIndex;

#define NOT_INDEXED SIZE_MAX

/* Returns the name's place. A name that is there already keeps the place that it had. */
size_t name_index_add(NameIndex *index, const char *name, size_t place);
/* Adds a copy of the name, or if that is taken "NAME (2)" and so on. The caller owns the copy that
 * is returned. `namesakes` has a count for each place, which starts as 0. */
char *name_index_add_distinct(NameIndex *index, const char *name, size_t place, size_t *namesakes);
size_t name_index_find(const NameIndex *index, const char *name); /* or NOT_INDEXED */
void name_index_free(NameIndex *index);

#endif
