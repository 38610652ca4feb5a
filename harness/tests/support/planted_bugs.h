/* A small solver with bugs that a parameter switches on, and its case. It solves
 * u_t + a·u_x + b·u_y = k·Δu + s by central differences and Heun's method. It is periodic along x,
 * and has the exact values beyond the walls of y. */
#ifndef HARNESS_TESTS_SUPPORT_PLANTED_BUGS_H
#define HARNESS_TESTS_SUPPORT_PLANTED_BUGS_H

#include "harness/base/json.h"

/* Each member may be left out. */
typedef struct {
    const char *path;       /* by default case.json */
    const char *bug;        /* a word of the solver's; by default it has none */
    const char *grids;      /* by default 12, 24 */
    const char *parameters; /* more of them, each after a comma */
    const char *checks;     /* by default, that u has order 2 */
    const char *before;     /* shell commands to run before the solver, each followed by ; */
    bool hides_its_end;     /* the solver's end time is no parameter, so it cannot be changed */
} PlantedCase;

void write_planted_case(PlantedCase planted);
#define RUN_PLANTED(code, ...)                                                                     \
    do {                                                                                           \
        write_planted_case((PlantedCase){__VA_ARGS__});                                            \
        EXITS(code, "machgate run case.json" AMPLE_TIME);                                          \
    } while (0)

/* For `before`: shell commands that only an extra solve reaches. */
#define IF_EXTRA(commands) "case $PWD in *=[0-9][0-9]-[a-z]*) " commands ";; esac;"

/* Of the results in machgate-out. NULL past the last. */
const cJSON *finding_at(int index);
size_t extra_run_count(void);

#endif
