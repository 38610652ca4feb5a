/* The explicit first-order Rusanov scheme for the barotropic Euler equations on a uniform box, with
 * every unknown at the cell centres. */
#ifndef REFERENCES_RUSANOV_H
#define REFERENCES_RUSANOV_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    size_t dimensions;
    size_t cells[3];
    double spacing[3];
    bool wall[3];
    double gamma;
    double eps;
    double dt;        /* a fixed step, or 0 to take it from `courant` */
    double courant;   /* δt Σ (|u| + c/ε)/h */
    double *state[4]; /* ρ and then each momentum, x varying fastest */
    double least_dt;  /* it stops if it needs a shorter step than this */
} Rusanov;

/* What it returns when it stops for that reason. */
extern const char RUSANOV_TOO_MANY_STEPS[];

/* Advances the state in place. Returns NULL, or the reason why it could not. */
const char *rusanov_advance(const Rusanov *problem, double duration);

#endif
