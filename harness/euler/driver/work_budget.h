/* How much work the scheme may spend on a run, so that a wrong solver that crawls gets its verdict
 * soon, and a right one is never cut off, however long its run or slow its machine.
 *
 * Work is counted in linear solves, and a step counts as several. A run starts with a reserve. It
 * then earns an allowance for each step that a right solver would have needed to get as far, by the
 * harness's own reckoning of the step rule. It ends when it has spent more than it has earned. */
#ifndef HARNESS_EULER_DRIVER_WORK_BUDGET_H
#define HARNESS_EULER_DRIVER_WORK_BUDGET_H

#include "harness/euler/audit/audit.h"
#include "harness/euler/summary.h"

typedef struct {
    const Problem *problem;
    bool forced;
    bool only_fft;       /* with no factor to fall back on, a solve may rightly take far longer */
    double start_energy; /* of the problem, and not of the solver's copy of it */
    Error doubt;         /* why the flow's speed earns it nothing, or empty */
    /* The rest starts as 0. */
    double least_perimeter;
    double rate; /* the rule's steps in a unit of time, when that was last measured */
    double due_steps;
    double spent;
    size_t steps;
    size_t solves;
} WorkBudget;

/* start_check.c: gives the doubt about a problem as problem_build made it. It fails only on a
 * velocity or a range of density that is several times too large, on cells that are several times
 * too small, or on another γ. */
bool start_is_plausible(const Run *run, const Problem *problem, Error *error);

/* Before the first step, with the summary of the solver's own initial state. */
void budget_see_start(WorkBudget *budget, const Summary *start);

/* False once the run has spent more than it has earned. `flow` and `now` are after the step. */
bool budget_spend(WorkBudget *budget, const StepRecord *step, const Flow *flow, const Summary *now,
                  Error *error);

#endif
