/* A list of objects in "parameters" gives rows of values that move together. Each key of a row is a
 * parameter, and all of them have one value for each row. */
#ifndef HARNESS_CASE_ROWS_H
#define HARNESS_CASE_ROWS_H

#include "harness/case/case.h"

struct RowList {
    /* Stands for all of its keys where "over" names the list. Each of its values is a row as text,
     * such as "n=16,dt=0.1". It is not among the case's parameters. */
    Parameter whole;
    const cJSON *first_column; /* in the section, where the others follow it */
    size_t key_count;
    Parameter *keys; /* among the case's parameters */
};

/* Replaces each list of rows in the document by a list of values for each of its keys. This comes
 * before the case has a scope. */
void rows_unfold(Case *c);

/* Once the parameters are read, joins those that are keys of rows, and chooses the rows that --set
 * asks for. */
void rows_join(Case *c);

/* The `whole` of the list that has this name, or NULL. */
const Parameter *rows_called(const Case *c, const char *name);

/* The parameters that change when this one does, which is itself alone unless it has rows. */
static inline const Parameter *first_moving_with(const Parameter *parameter) {
    return parameter->rows != NULL ? parameter->rows->keys : parameter;
}

static inline size_t count_moving_with(const Parameter *parameter) {
    return parameter->rows != NULL ? parameter->rows->key_count : 1;
}

/* `other` may be NULL. */
static inline bool move_together(const Parameter *parameter, const Parameter *other) {
    return other != NULL && first_moving_with(parameter) == first_moving_with(other);
}

#endif
