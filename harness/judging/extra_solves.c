#include "harness/judging/extra_solves.h"

#include <stdlib.h>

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

/* The names of a solve must outlast the judging that asked for it. */
static void want(Judging *j, const ExtraSolve *solve) {
    ExtraSolve *kept = APPEND(j->extras->wanted, j->extras->count);
    *kept = *solve;
    kept->changes.name = arena_printf(&j->c->arena, "%s", solve->changes.name);
    if (solve->changes.phrase != NULL) {
        kept->changes.phrase = arena_printf(&j->c->arena, "%s", solve->changes.phrase);
    }
}

static bool is_new(const Judging *j, const ExtraSolve *solve) {
    return solution_find(j->solutions[solve->run->index], &solve->changes) == NULL &&
           !is_wanted(j->extras, solve);
}

bool has_time_for(const Judging *j, const ExtraSolve *solves, size_t count) {
    if (j->extras == NULL) {
        return false;
    }
    double seconds = 0.0;
    for (size_t i = 0; i < count; i++) {
        seconds += is_new(j, &solves[i]) ? expected_seconds(j->solutions, &solves[i]) : 0.0;
    }
    return seconds <= fmax(0.0, j->extras->seconds_left);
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
    if (!has_time_for(j, solves, count)) {
        return EXTRAS_REFUSED;
    }
    for (size_t i = 0; i < count; i++) {
        if (is_new(j, &solves[i])) {
            j->extras->seconds_left -= expected_seconds(j->solutions, &solves[i]);
            want(j, &solves[i]);
        }
    }
    return EXTRAS_PENDING;
}
