/* Some numbers only tell things apart, as the id of a block does. They measure nothing, so
 * `compare` holds them exactly, whatever the tolerances. A reader marks them by their notation. */
#ifndef HARNESS_FORMATS_IDS_H
#define HARNESS_FORMATS_IDS_H

#include "harness/formats/arrays.h"

/* Packed values have a step too, but they also have the bits of their type. */
#define ID_NOTATION ((Notation){.step = 1.0})

static inline bool is_id_notation(Notation notation) {
    return notation.bits == 0 && notation.step == 1.0;
}

/* Marks the arrays that have been added since the archive had the count `first`. */
static inline void mark_as_ids(Archive *archive, size_t first) {
    for (size_t i = first; i < archive->count; i++) {
        archive->items[i].array.notation = ID_NOTATION;
    }
}

#endif
