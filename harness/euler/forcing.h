/* The sources of the mass and momentum equations, on a run's grid. */
#ifndef HARNESS_EULER_FORCING_H
#define HARNESS_EULER_FORCING_H

#include "harness/euler/transform.h"

/* The rules for a solver that is given them so: their names, and for one run that they fit a closed
 * box. */
void forcing_read(Case *c);
bool forcing_fits(const Run *run, const Problem *problem);

/* Whether a case has a source for the momentum along an axis. */
bool is_pushed_along(const Case *c, size_t axis);

typedef struct Forcing Forcing;

/* NULL if the case has no sources. With a transform, they are those of the transformed problem. */
Forcing *forcing_create(const Run *run, const Transform *transform);
void forcing_destroy(Forcing *forcing);

/* The arrays last until it is asked for another time. */
const Sources *forcing_at(Forcing *forcing, double time);

#endif
