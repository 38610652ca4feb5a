#include "harness/checks/orders/work.h"

#include "harness/checks/orders/orders.h"

static const double TIMES_THE_PLANNED_WORK = 5.0;

double fraction_of_time(const Run *run, const Changes *changes) {
    return changes->end_time > 0.0 ? changes->end_time / run->end : 1.0;
}

/* Points times steps, where the steps are taken to be as many as the points along an axis. */
static double cell_updates(Judging *j, const Run *run) {
    const Support *on = points_of(j, run, IGNORED_ERROR);
    if (on == NULL) {
        return 0.0;
    }
    const double dimensions = fmax(1.0, (double)support_box(on).dimensions);
    return pow((double)on->count, 1.0 + 1.0 / dimensions);
}

bool is_within_the_work(Judging *j, const Run *const *runs, size_t run_count,
                        const ExtraSolve *solves, size_t count) {
    double updates_left = 0.0;
    bool any_new = false;
    for (size_t i = 0; i < run_count; i++) {
        const Run *run = runs[i];
        Solution *first = j->solutions[run->index];
        double solves_left = 0.0;
        for (const Solution *done = first; done != NULL; done = done->next) {
            solves_left += fraction_of_time(run, &done->solve.changes) *
                           (done->is_extra ? -1.0 : TIMES_THE_PLANNED_WORK);
        }
        for (size_t k = 0; k < count; k++) {
            if (solves[k].run == run && solution_find(first, &solves[k].changes) == NULL) {
                solves_left -= fraction_of_time(run, &solves[k].changes);
                any_new = true;
            }
        }
        updates_left += solves_left * cell_updates(j, run);
    }
    return !any_new || updates_left >= 0.0;
}
