/* How much work the scheme may spend on a run, so that a wrong solver that crawls gets its verdict
 * soon, and a right one is never cut off, however long its run or slow its machine.
 *
 * Work is counted in linear solves, and a step counts as several. A run starts with a reserve. It
 * then earns an allowance for each step that a right solver would have needed to get as far, by the
 * harness's own reckoning of the step rule. It ends when it has spent more than it has earned. */
#ifndef HARNESS_EULER_WORK_BUDGET_H
#define HARNESS_EULER_WORK_BUDGET_H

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

/* Before the first step, with the summary of the solver's own initial state. */
void budget_see_start(WorkBudget *budget, const Summary *start);

typedef struct {
    double dt;
    double fixed_dt; /* or 0 if the rule chose it */
    bool at_stop;    /* it ended at an output */
    size_t solves;
    size_t rejected_solves; /* of those, in tries that were rejected */
} StepWork;

/* False once the run has spent more than it has earned. `flow` and `now` are after the step. */
bool budget_spend(WorkBudget *budget, const StepWork *step, const Flow *flow, const Summary *now,
                  Error *error);

#endif
