#include "harness/judging/extra_solves.h"

#include "harness/data/model/box.h"

#include <stdlib.h>

static const double TIMES_THE_CASE = 5.0;

void extra_solves_free(ExtraSolves *extras) {
    free(extras->wanted);
}

double expected_seconds(Solution *const *solutions, const ExtraSolve *extra) {
    const Solution *main = solution_find(solutions[extra->run->index], &MAIN_SOLVE);
    return (extra->relative_cost > 0.0 ? extra->relative_cost : 1.0) * main->seconds;
}

static bool is_wanted(const ExtraSolves *extras, const ExtraSolve *solve) {
    for (size_t i = 0; i < extras->count; i++) {
        if (extras->wanted[i].run == solve->run &&
            same_changes(&extras->wanted[i].changes, &solve->changes)) {
            return true;
        }
    }
    return false;
}

static bool is_new(const Judging *j, const ExtraSolves *list, const ExtraSolve *solve) {
    return solution_find(j->solutions[solve->run->index], &solve->changes) == NULL &&
           !is_wanted(list, solve);
}

/* The names of a solve must outlast the judging that asked for it. */
void want_solve(const Judging *j, ExtraSolves *list, const ExtraSolve *solve) {
    if (!is_new(j, list, solve)) {
        return;
    }
    ExtraSolve *kept = APPEND(list->wanted, list->count);
    *kept = *solve;
    kept->changes.name = arena_printf(&j->c->arena, "%s", solve->changes.name);
    if (solve->changes.phrase != NULL) {
        kept->changes.phrase = arena_printf(&j->c->arena, "%s", solve->changes.phrase);
    }
}

double seconds_for_extra_solves(const Case *c, Solution *const *solutions, double least_seconds) {
    double own = 0.0;
    double spent = 0.0;
    for (size_t run = 0; run < c->run_count; run++) {
        for (const Solution *done = solutions[run]; done != NULL; done = done->next) {
            *(done->is_extra ? &spent : &own) += done->seconds;
        }
    }
    return fmax(TIMES_THE_CASE * own, least_seconds) - spent;
}

static bool has_time_for(const Judging *j, const ExtraSolve *solves, size_t count) {
    double seconds = 0.0;
    for (size_t i = 0; i < count; i++) {
        seconds +=
            is_new(j, j->extras, &solves[i]) ? expected_seconds(j->solutions, &solves[i]) : 0.0;
    }
    return seconds <= fmax(0.0, j->extras->seconds_left);
}

double fraction_of_time(const Run *run, const Changes *changes) {
    return changes->end_time > 0.0 ? changes->end_time / run->end : 1.0;
}

/* Points times steps, where the steps are taken to be as many as the points along an axis. */
static double cell_updates(const Judging *j, const Run *run) {
    Solution *main = solution_find(j->solutions[run->index], &MAIN_SOLVE);
    const Snapshot *result =
        main != NULL && main->failure == NULL
            ? dataset_snapshot(&main->dataset, check_time_index(j->check, run), IGNORED_ERROR)
            : NULL;
    if (result == NULL || result->count == 0) {
        return 0.0;
    }
    const Support *on = result->parts[0].on;
    const double dimensions = fmax(1.0, (double)support_box(on).dimensions);
    return pow((double)on->count, 1.0 + 1.0 / dimensions);
}

/* How many more solves of a run its share of the budget allows after these. It may be negative. */
static double solves_left(const Judging *j, const Run *run, const ExtraSolve *solves,
                          size_t count) {
    Solution *first = j->solutions[run->index];
    double left = 0.0;
    for (const Solution *done = first; done != NULL; done = done->next) {
        left +=
            fraction_of_time(run, &done->solve.changes) * (done->is_extra ? -1.0 : TIMES_THE_CASE);
    }
    for (size_t i = 0; i < count; i++) {
        if (solves[i].run == run && solution_find(first, &solves[i].changes) == NULL) {
            left -= fraction_of_time(run, &solves[i].changes);
        }
    }
    return left;
}

/* The runs that count are those that are being judged, and any others that these solves are of. */
static bool has_updates_for(const Judging *j, const ExtraSolve *solves, size_t count) {
    AUTO_FREE bool *is_counted = NEW(bool, j->c->run_count);
    double updates_left = 0.0;
    for (size_t i = 0; i < j->run_count + count; i++) {
        const Run *run = i < j->run_count ? j->runs[i] : solves[i - j->run_count].run;
        if (!is_counted[run->index]) {
            is_counted[run->index] = true;
            updates_left += solves_left(j, run, solves, count) * cell_updates(j, run);
        }
    }
    return updates_left >= 0.0;
}

bool can_afford(const Judging *j, const ExtraSolve *solves, size_t count) {
    return j->extras != NULL && has_time_for(j, solves, count) && has_updates_for(j, solves, count);
}

ExtrasState ask_for_solves(Judging *j, const ExtraSolve *solves, size_t count) {
    bool all_solved = true;
    for (size_t i = 0; i < count; i++) {
        const Solution *solution =
            solution_find(j->solutions[solves[i].run->index], &solves[i].changes);
        if (solution != NULL && solution->failure != NULL) {
            return EXTRAS_FAILED;
        }
        all_solved = all_solved && solution != NULL;
    }
    if (all_solved) {
        return EXTRAS_SOLVED;
    }
    if (!can_afford(j, solves, count)) {
        return EXTRAS_REFUSED;
    }
    for (size_t i = 0; i < count; i++) {
        if (is_new(j, j->extras, &solves[i])) {
            j->extras->seconds_left -= expected_seconds(j->solutions, &solves[i]);
            want_solve(j, j->extras, &solves[i]);
        }
    }
    return EXTRAS_PENDING;
}
