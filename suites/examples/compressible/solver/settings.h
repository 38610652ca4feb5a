/* What the command line says, as words of the form NAME=VALUE. */
#ifndef COMPRESSIBLE_SETTINGS_H
#define COMPRESSIBLE_SETTINGS_H

#include <stdbool.h>

enum { X, Y, AXES };

typedef struct {
    double gamma; /* the ratio of specific heats */
    double R;     /* p = rho R T */
    double Pr;    /* the Prandtl number */
    double mu0;   /* the viscosity is mu0 sqrt(T/T0) */
    double T0;
} Gas;

typedef struct {
    int cells[AXES];
    double length[AXES]; /* the box starts at the origin */
    bool walls[AXES];    /* an axis with no walls is periodic */
    Gas gas;
    double dt;
    double end;
    const char *problem;    /* the shared object that has the initial state and the sources */
    const char *checkpoint; /* to resume from, or NULL to start at t = 0 */
} Settings;

Settings settings_read(int count, char *const *words);

/* Prints "error: " and the message, and exits with 1. */
_Noreturn void stop(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
