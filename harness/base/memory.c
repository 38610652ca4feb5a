#include "harness/base/memory.h"

#include <malloc.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { PAGE = 4096, LARGE = 2 << 20, KEPT = 32 << 20 };

/* Memory that the system gives anew costs more to touch than most of our uses of it do. So all but
 * vast blocks stay with the process, and large ones come in huge pages. */
void memory_init(void) {
    mallopt(M_MMAP_THRESHOLD, KEPT);
    mallopt(M_TRIM_THRESHOLD, 2 * KEPT);
    mallopt(M_TOP_PAD, 2 * LARGE);
    mallopt(M_MXFAST, 0);
}

void out_of_memory(double bytes) {
    fprintf(stderr, "machgate: out of memory: %.0f MB were refused\n", bytes / 1e6);
    exit(2);
}

static void *checked(void *block, size_t count, size_t size) {
    if (block == NULL) {
        out_of_memory((double)count * (double)size);
    }
    if (count * size >= LARGE) {
        const size_t before = (uintptr_t)block % PAGE;
        madvise((char *)block - before, before + malloc_usable_size(block), MADV_HUGEPAGE);
    }
    return block;
}

void *allocate(size_t count, size_t size) {
    /* In a thread, calloc would clear such a block before we can ask for huge pages. */
    const double bytes = (double)count * (double)size;
    if (bytes >= (double)LARGE && bytes <= (double)KEPT) {
        return memset(resize(NULL, count, size), 0, count * size);
    }
    return checked(calloc(count > 0 ? count : 1, size), count, size);
}

void *resize(void *block, size_t count, size_t size) {
    const size_t bytes = count > 0 ? count * size : 1;
    return checked(count <= SIZE_MAX / size ? realloc(block, bytes) : NULL, count, size);
}

void *duplicate(const void *block, size_t count, size_t size) {
    return count > 0 ? memcpy(resize(NULL, count, size), block, count * size) : allocate(0, size);
}

void free_pointer(void *address) {
    void *block;
    memcpy(&block, address, sizeof block);
    free(block);
}

void *arena_keep(Arena *arena, void *block) {
    return *APPEND(arena->blocks, arena->count) = block;
}

void arena_rewind(Arena *arena, size_t count) {
    while (arena->count > count) {
        free(arena->blocks[--arena->count]);
    }
}

void arena_adopt(Arena *arena, Arena *other) {
    for (size_t i = 0; i < other->count; i++) {
        arena_keep(arena, other->blocks[i]);
    }
    other->count = 0;
}

void arena_free(Arena *arena) {
    arena_rewind(arena, 0);
    free(arena->blocks);
    arena->blocks = NULL;
}
