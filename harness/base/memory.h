/* Allocation for the command. Running out of memory ends it with a message and exit code 2. */
#ifndef HARNESS_BASE_MEMORY_H
#define HARNESS_BASE_MEMORY_H

#include <stddef.h>

void memory_init(void);
_Noreturn void out_of_memory(double bytes);

/* Zeroed, and never NULL. */
void *allocate(size_t count, size_t size) __attribute__((returns_nonnull, malloc));
void *resize(void *block, size_t count, size_t size) __attribute__((returns_nonnull));
void *duplicate(const void *block, size_t count, size_t size) __attribute__((returns_nonnull));

/* Makes room for a zeroed entry at `count`, in an array that only this function has grown. */
__attribute__((returns_nonnull)) static inline void *grow(void *array, size_t count, size_t size) {
    /* Its room is always a power of two. */
    const int full = array == NULL || (count & (count - 1)) == 0;
    char *grown = full ? resize(array, count > 0 ? 2 * count : 1, size) : array;
    __builtin_memset(grown + count * size, 0, size);
    return grown;
}

#define NEW(type, count) ((type *)allocate((count), sizeof(type)))
#define COUNT(array) (sizeof(array) / sizeof *(array))

/* Adds a zeroed entry to an array and gives its address. */
#define APPEND(array, count)                                                                       \
    ((array) = grow((array), (count), sizeof *(array)), &(array)[(count)++])

/* Before a local variable: it is released however its scope ends. */
#define AUTO(release) __attribute__((cleanup(release)))
#define AUTO_FREE AUTO(free_pointer)
void free_pointer(void *address);

/* Owns blocks that end together. Starts as {0}. What a function makes in an arena is not freed by
 * its caller. */
typedef struct {
    void **blocks;
    size_t count;
} Arena;

void *arena_keep(Arena *arena, void *block);
/* Frees what was added since the arena had this count. */
void arena_rewind(Arena *arena, size_t count);
/* Takes over the blocks of another, which is then empty. */
void arena_adopt(Arena *arena, Arena *other);
void arena_free(Arena *arena);

#define TAKE(arena, type, count) ((type *)arena_keep((arena), NEW(type, count)))
/* The same, but not zeroed. It is for large arrays of which every entry is about to be set. */
#define TAKE_UNSET(arena, type, count)                                                             \
    ((type *)arena_keep((arena), resize(NULL, (count), sizeof(type))))
#define COPY_IN(arena, array, count)                                                               \
    arena_keep((arena), duplicate((array), (count), sizeof *(array)))
#define arena_printf(arena, ...) ((char *)arena_keep((arena), formatted(__VA_ARGS__)))

#endif
