/* The one comparator. Every file is a domain of points, with fields on it. A table, a mesh and
 * named arrays differ only in how their points are paired. Each pairs them, and then gives every
 * chosen field to compare_field. */
#ifndef HARNESS_COMPARING_FIELDS_H
#define HARNESS_COMPARING_FIELDS_H

#include "harness/comparing/pair.h"
#include "harness/data/numerics/tally.h"

/* One field, as each of the two files holds it. */
typedef struct {
    const char *name;
    const void *sides[SIDES]; /* a Column, a Field or a NamedArray; NULL if that file lacks it */
    Tolerance tolerance;
    const char *advice; /* if not NULL, only a failure is reported, and this ends its message */
} FieldPair;

/* The values of a field on both sides, at the same points. */
typedef struct {
    Arena arena;
    Field sides[SIDES];
    Text words; /* what was found at the points that hold no numbers, which have no measure */
    bool words_differ;
    bool holds_ids; /* so no tolerance applies */
} AlignedField;

typedef struct {
    /* If the field has no values to compare, it reports why and returns false. */
    bool (*align)(Pair *pair, const FieldPair *field, AlignedField *aligned);
    /* Optional, if `align` gives no values since they are not in memory. It may fail likewise. */
    bool (*tally)(Pair *pair, const FieldPair *field, Tolerance tolerance, AlignedField *aligned,
                  Tally *tally);
    /* Names a point in the result's own terms. The caller frees the text. */
    char *(*place)(const Pair *pair, const FieldPair *field, size_t point);
} DomainKind;

extern const DomainKind COLUMNS_KIND;
extern const DomainKind ARRAYS_KIND;

/* A field with the tolerance that the user's options give it. */
FieldPair pair_field(Pair *pair, const char *name, const void *result, const void *reference);
/* Adds the field's check. */
void compare_field(Pair *pair, const DomainKind *kind, const FieldPair *field);
/* For a field that only the result has. `noun` is "column", "array" or the like. */
void warn_of_extra(Pair *pair, const char *noun, const char *name);

/* For `align`: gives each side one component of `count` values, in which every point counts alike.
 * `measures` is NULL, or has 0 for each point that is left out. */
void align_lists(AlignedField *aligned, const double *result, const double *reference,
                 const double *measures, size_t count);

/* array_values.c: the `tally` of ARRAYS_KIND. */
bool tally_arrays(Pair *pair, const FieldPair *field, Tolerance tolerance, AlignedField *aligned,
                  Tally *tally);

/* columns.c: names a point of a table by its positions and its line. The caller frees the text. */
char *row_place(const Pair *pair, const Side *side, size_t point);

#endif
