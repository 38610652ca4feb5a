/* Symmetries of the discrete problem: axes exchanged, mirrored or shifted by whole cells, and other
 * units. */
#ifndef HARNESS_EULER_TRANSFORM_H
#define HARNESS_EULER_TRANSFORM_H

#include "harness/euler/fields.h"
#include "harness/euler/problem.h"

/* Powers of two, which change no digit, by which each is multiplied. */
typedef struct {
    int length;
    int density;
    int speed;
} Units;

typedef struct {
    size_t target[3]; /* the axis that each axis becomes */
    bool mirrored[3];
    size_t shift[3];
    Units units;
} Transform;

typedef enum { SWAP_AXES, MIRROR, SHIFT } Symmetry;

/* `chosen` has a bit for each axis that takes part. */
Transform transform_of(Symmetry symmetry, unsigned chosen, const Run *run);
/* One in which lengths, densities and times are tiny, or one in which speeds and pressures are. */
Transform transform_of_units(bool slow, const Run *run);
bool same_transform(const Transform *a, const Transform *b);

double transform_time(const Transform *transform, double time);
double transform_eps(const Transform *transform, const Run *run);
void transform_problem(const Transform *transform, Problem *problem); /* all but its ε */
void transform_sources(const Transform *transform, const Grid *original, Sources *sources);
/* Brings a result of the transformed problem back to the original grid. */
Snapshot transform_back(Arena *arena, const Transform *transform, const Grid *original,
                        const Snapshot *result);

#endif
