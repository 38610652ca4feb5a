/* Allocation for the command. Running out of memory ends it with a message and exit code 2. */
#ifndef HARNESS_BASE_MEMORY_H
#define HARNESS_BASE_MEMORY_H

#include <stddef.h>

/* Zeroed, and never NULL. */
void *allocate(size_t count, size_t size) __attribute__((returns_nonnull, malloc));
void *resize(void *block, size_t count, size_t size) __attribute__((returns_nonnull));
void *duplicate(const void *block, size_t count, size_t size) __attribute__((returns_nonnull));

/* Makes room for a zeroed entry at `count`, in an array that only this function has grown. */
void *grow(void *array, size_t count, size_t size) __attribute__((returns_nonnull));

#define NEW(type, count) ((type *)allocate((count), sizeof(type)))
#define COUNT(array) (sizeof(array) / sizeof *(array))

/* Adds a zeroed entry to an array and gives its address. */
#define APPEND(array, count)                                                                       \
    ((array) = grow((array), (count), sizeof *(array)), &(array)[(count)++])

#endif
