/* Extra solves explain a failure, and change no verdict. What explains a failure asks for them when
 * it finds that it needs them. If they are new, it returns at once: the pool runs them, and then it
 * is called again, from the start. So it keeps no state between its requests, and must ask for the
 * same solves each time. What takes long to work out is kept with dataset_remember. */
#ifndef HARNESS_JUDGING_EXTRA_SOLVES_H
#define HARNESS_JUDGING_EXTRA_SOLVES_H

#include "harness/judging/judging.h"

typedef struct {
    const Run *run;
    Changes changes;
    double relative_cost; /* as a multiple of the run's main solve; 0 stands for 1 */
} ExtraSolve;

/* What one judging of a case has asked for. */
struct ExtraSolves {
    double seconds_left; /* of what the case may spend on them */
    ExtraSolve *wanted;  /* those that are not yet solved */
    size_t count;
};

void extra_solves_free(ExtraSolves *extras);

/* Adds a solve to a list, unless it is solved already or is there. This heeds no budget. */
void want_solve(const Judging *j, ExtraSolves *list, const ExtraSolve *solve);

/* The budget has two limits. Extra solves may take five times as long as the case's own solves, and
 * update five times as many cells. This gives the seconds that are left, once all solves of the
 * case are finished. A very quick case is allowed `least_seconds`. */
double seconds_for_extra_solves(const Case *c, Solution *const *solutions, double least_seconds);

/* The fraction of the run's time that a solve with these changes covers. */
double fraction_of_time(const Run *run, const Changes *changes);

/* What an extra solve is expected to take, from the time of its run's main solve. */
double expected_seconds(Solution *const *solutions, const ExtraSolve *extra);

typedef enum {
    EXTRAS_SOLVED,  /* judge_dataset gives each of them */
    EXTRAS_PENDING, /* the caller will be called again once they are solved */
    EXTRAS_FAILED,  /* one of them did not finish */
    EXTRAS_REFUSED  /* diagnosis is off, or they would cost too much */
} ExtrasState;

/* Whether the budget reaches for those of them that are new. */
bool can_afford(const Judging *j, const ExtraSolve *solves, size_t count);

/* Asks for all of them or for none. A solve that a check has planned anyway costs nothing. It
 * records nothing in the check's entry. */
ExtrasState ask_for_solves(Judging *j, const ExtraSolve *solves, size_t count);

#endif
