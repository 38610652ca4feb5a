/* A hash table of numbered things, by their positions rounded to a lattice. It holds only some bits
 * of each hash, so its user must test whether what it finds is the thing that was wanted. */
#ifndef HARNESS_DATA_MESH_POSITION_TABLE_H
#define HARNESS_DATA_MESH_POSITION_TABLE_H

#include "harness/base/memory.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

/* A user works out so many hashes, and has their slots fetched, before it looks at the first. */
enum { HASHES_AT_ONCE = 64 };

/* Shifts a coordinate that is in steps of the lattice, so that no round number is on an edge. */
static inline double off_the_edges(double steps) {
    return steps + 0.3819;
}

static inline double lattice_level(double steps) {
    return floor(off_the_edges(steps));
}

static inline uint64_t hash_of_levels(const double *levels) {
    uint64_t hash = 0;
    for (size_t a = 0; a < 3; a++) {
        uint64_t bits;
        memcpy(&bits, &levels[a], sizeof bits);
        hash = (hash + (bits ^ bits >> 32)) * UINT64_C(0x9e3779b97f4a7c15);
        hash ^= hash >> 29;
    }
    return hash;
}

/* A slot has 0, or a number from 1 in its low bits and a tag from the hash in the rest. */
typedef struct {
    uint32_t *slots;
    size_t mask;
    uint32_t number_mask;
} PositionTable;

/* For things that are numbered below `count`. It is at most a third full. */
static inline PositionTable position_table(Arena *arena, size_t count) {
    size_t numbers = 2;
    size_t slots = 2;
    while (numbers <= count) {
        numbers *= 2;
    }
    while (slots < 3 * count) {
        slots *= 2;
    }
    return (PositionTable){TAKE(arena, uint32_t, slots), slots - 1, (uint32_t)(numbers - 1)};
}

static inline void position_prefetch(const PositionTable *table, uint64_t hash) {
    __builtin_prefetch(&table->slots[hash & table->mask]);
}

/* The first slot for a hash that is empty or has its tag. To go on from there, call it again: it
 * moves the hash's low bits past that slot. */
static inline uint32_t *position_slot(const PositionTable *table, uint64_t *hash) {
    const uint32_t tag = (uint32_t)(*hash >> 32) & ~table->number_mask;
    for (;;) {
        uint32_t *slot = &table->slots[*hash & table->mask];
        *hash = (*hash & ~(uint64_t)table->mask) | ((*hash + 1) & table->mask);
        if (*slot == 0 || (*slot & ~table->number_mask) == tag) {
            return slot;
        }
    }
}

static inline void position_set(const PositionTable *table, uint32_t *slot, uint64_t hash,
                                size_t number) {
    *slot = ((uint32_t)(hash >> 32) & ~table->number_mask) | (uint32_t)(number + 1);
}

/* UINT32_MAX if the slot is empty. */
static inline uint32_t position_number(const PositionTable *table, const uint32_t *slot) {
    return (*slot & table->number_mask) - 1;
}

#endif
