/* The sources of the mass and momentum equations, on a run's grid. */
#ifndef HARNESS_EULER_FORCING_H
#define HARNESS_EULER_FORCING_H

#include "harness/euler/changed_problem.h"

/* The rules for a solver that is given them so. Each adds what it finds to the case's problems. */
void forcing_read(Case *c);
/* closed_box.c */
bool forcing_fits(const Run *run, const Problem *problem);
bool adds_no_mass(const Run *run, const Grid *grid, double time);

typedef struct Forcing Forcing;

/* NULL if the case has no sources. They are those of the problem that the changes make. */
Forcing *forcing_create(const Run *run, const Changes *changes);
void forcing_destroy(Forcing *forcing);

/* The arrays last until it is asked for another time. */
const Sources *forcing_at(Forcing *forcing, double time);

/* Holds the sources that were last asked for to adds_no_mass, since forcing_fits tries few times.
 */
bool forcing_keeps_mass(Forcing *forcing);

#endif
