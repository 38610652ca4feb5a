/* Loops that threads share. A compiler without OpenMP runs their slices in turn. */
#ifndef HARNESS_BASE_PARALLEL_H
#define HARNESS_BASE_PARALLEL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdlib.h> /* for __GLIBC__ */

typedef struct {
    size_t thread; /* from 0 */
    size_t first;
    size_t end;
} Slice;

/* No slice may write what another reads or writes. */
typedef void (*SliceTask)(void *context, Slice slice);

/* Cuts 0 to `count` into even slices, at most one for each thread, and waits for them all. */
void in_parallel(size_t threads, size_t count, SliceTask task, void *context);

/* A worker starts with OpenMP switched off, so that no library starts threads unasked. */
void allow_threads(bool allowed);

/* Before a loop that gains from wide vectors. The processor's widest are chosen at run time. */
#if defined(__OPTIMIZE__) && defined(__x86_64__) && defined(__GLIBC__) &&                          \
    __has_attribute(target_clones) && !defined(MACHGATE_NO_CLONES)
#define VECTOR_LOOP static __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define VECTOR_LOOP static
#endif

/* For the body of such a loop, which is then compiled anew for each constant that it is given. */
#define INLINED static inline __attribute__((always_inline))

#endif
