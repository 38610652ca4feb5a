/* What a variable's stored numbers mean, by section 2.5 of the CF conventions: fill values become
 * NaN, values outside the valid range are marked as missing, and packed ones are unpacked. */
#ifndef HARNESS_FORMATS_NETCDF_CODING_H
#define HARNESS_FORMATS_NETCDF_CODING_H

#include "harness/formats/netcdf/variables.h"

#ifdef MACHGATE_NETCDF_SONAME

enum { MOST_MARKS = 64 };

/* It holds every integer of 64 bits, so that fill values compare exactly. */
typedef long double Wide;

typedef struct {
    bool is_unsigned; /* though its type has a sign */
    bool has_fill;    /* so what was never written is marked */
    Wide marks[MOST_MARKS + 1];
    size_t mark_count;
    bool has_lone_mark;
    Wide lone_mark; /* is a fill value only in an array that has nothing else */
    Wide scale;
    Wide offset;
    size_t scales; /* 0 or 1 */
    size_t offsets;
    Wide valid[2];
    bool valid_is_unpacked; /* against the conventions, but it shows by its type */
} Coding;

/* Under the libraries' lock. */
bool coding_read(const Variable *variable, Coding *coding, Error *error);

/* unpacking.c. These need no lock. Values that have just been read get the first, and then one of
 * the others. */
void coding_drop_signs(const Variable *variable, const Coding *coding, SlabValues *values);
void coding_unpack(const Coding *coding, SlabValues *values);
void mark_all_as_fills(SlabValues *values);

bool has_only(const SlabValues *values, Wide number);

#endif
#endif
