/* The one comparator. Every file is a domain of points, with fields on it. A table, a mesh and
 * named arrays differ only in how their points are paired, which each describes in a DomainKind. */
#ifndef HARNESS_COMPARING_FIELDS_H
#define HARNESS_COMPARING_FIELDS_H

#include "harness/comparing/pair.h"

/* One field, as each of the two files holds it. */
typedef struct {
    const char *name;
    const void *sides[SIDES]; /* a Column, a Field or a NamedArray; NULL if that file lacks it */
    bool chosen;
    Tolerance tolerance;
    const char *advice; /* if not NULL, only a failure is reported, and this ends its message */
} FieldPair;

typedef struct {
    FieldPair *items;
    size_t count;
} FieldPairs;

/* The values of a field on both sides, at the same points. */
typedef struct {
    Arena arena;
    Field sides[SIDES];
    Text words; /* what was found at the points that hold no numbers, which have no measure */
    bool words_differ;
} AlignedField;

typedef struct {
    const char *noun; /* for one of its fields */
    /* Pairs the points, and lists the fields. If the points differ, it adds a check that says so
     * and returns false. */
    bool (*pair_points)(Pair *pair, FieldPairs *fields);
    /* If the field has no values to compare, it reports why and returns false. */
    bool (*align)(Pair *pair, const FieldPair *field, AlignedField *aligned);
    /* Names a point in the result's own terms. The caller frees the text. */
    char *(*place)(const Pair *pair, const FieldPair *field, const Support *on, size_t point);
} DomainKind;

extern const DomainKind TABLE_KIND;
extern const DomainKind MESH_KIND;
extern const DomainKind ARRAYS_KIND;

/* Adds a check for each chosen field of the reference, and warns of those that only the result has.
 */
void compare_fields(Pair *pair, const DomainKind *kind);
void compare_field(Pair *pair, const DomainKind *kind, const FieldPair *field);

/* For `pair_points`: lists a field, with what the user's options say of it. */
FieldPair *list_field(Pair *pair, FieldPairs *fields, const char *name, const void *result,
                      const void *reference);

/* For `align`: gives each side one component of `count` values, in which every point counts alike.
 * Returns the measures, so that points can be left out. */
double *align_lists(AlignedField *aligned, const double *result, const double *reference,
                    size_t count);

#endif
