/* What all drivers share. */
#include "harness/drivers/driver.h"
#include "harness/formats/grid_files.h"

#include <math.h>
#include <string.h>

const char LOG_FILE[] = "machgate.log";
const char NO_HEADWAY[] = "the solver makes no headway";
const char PROGRESS_FILE[] = ".machgate-progress";

const Changes MAIN_SOLVE = {"main"};

bool same_changes(const Changes *a, const Changes *b) {
    return same_text(a->name, b->name) && a->driver == b->driver && a->at_limit == b->at_limit &&
           (a->settings == b->settings || json_equal(a->settings, b->settings)) &&
           (a->linear_solver == b->linear_solver ||
            same_text(a->linear_solver, b->linear_solver)) &&
           a->restart_time == b->restart_time && a->threads == b->threads &&
           same_transform(&a->transform, &b->transform);
}

bool changes_eps(const Changes *changes) {
    return changes->at_limit || changes->transform.units.speed != 0;
}

double changed_eps(const Run *run, const Changes *changes) {
    return changes->at_limit ? 0.0 : transform_eps(&changes->transform, run);
}

Solve solve_of(const Run *run, const Changes *changes, unsigned wants) {
    return (Solve){changes->driver != NULL ? changes->driver : run->c->driver, run, *changes, wants,
                   NAN};
}

Solution *solution_find(Solution *first, const Changes *changes) {
    while (first != NULL && !same_changes(&first->solve.changes, changes)) {
        first = first->next;
    }
    return first;
}

/* Without a grid, a swept whole number is taken for a resolution. */
static double cost_without_grid(const Case *c, size_t run) {
    double cost = 1e6;
    for (size_t i = 0; i < c->parameter_count; i++) {
        const double value = json_value(parameter_value(&c->parameters[i], run));
        cost *= c->parameters[i].count > 1 && !c->parameters[i].drawn && value > 1.0 &&
                        value < 1e6 && value == floor(value)
                    ? value
                    : 1.0;
    }
    return cost;
}

/* The cost uses only exactly rounded arithmetic, so that shards are the same on every machine.
 * Its steps are the step rule's for a speed of 1. */
static double cost_on_grid(const Run *run, double for_each_step) {
    const double start_up = 1e5;
    double rate = 0.0;
    for (size_t a = 0; a < run->c->dimensions; a++) {
        rate += 6.0 * (double)run->cells[a] / (run->high[a] - run->low[a]);
    }
    const double steps = run->end * (run->dt > 0.0 ? 1.0 / run->dt : rate);
    return start_up + run_cells(run) * (10.0 + steps) * for_each_step;
}

double solve_cost(const Solve *solve) {
    const double audited = 4.0; /* so many plain steps are one with an audit, or with CHOLMOD */
    const double with_cholmod = 6.0;
    const Case *c = solve->run->c;
    if (solve->driver->cost != NULL) {
        return solve->driver->cost(solve);
    }
    const double eps = run_parameter(solve->run, "eps");
    const double iterations = eps > 0.1 ? 6.0 : eps > 1e-4 ? 2.0 : 1.0;
    const double plain =
        case_get(c, "grid", NULL) != NULL
            ? cost_on_grid(solve->run, iterations * (uses_cholmod(solve->run) ? with_cholmod : 1.0))
            : cost_without_grid(c, solve->run->index);
    return plain * (same_text(solve->changes.linear_solver, "cholmod") ? with_cholmod : 1.0) *
           (solve->wants & WANTS_AUDIT ? audited : 1.0);
}

size_t solve_width(const Solve *solve) {
    return solve->driver->width != NULL ? solve->driver->width(solve) : 1;
}

double solve_time(const Solve *solve, double time) {
    return transform_time(&solve->changes.transform, time);
}

void solve_apply_changes(const Solve *solve, Problem *problem) {
    if (solve->changes.transformed) {
        transform_problem(&solve->changes.transform, problem);
    }
    problem->eps = changed_eps(solve->run, &solve->changes);
    if (problem->eps == 0.0 && problem->deviation != NULL) {
        memset(problem->deviation, 0, problem->grid.count * sizeof *problem->deviation);
    }
}

bool solve_problem(const Solve *solve, Problem *problem) {
    if (!problem_build(solve->run, problem)) {
        return false;
    }
    solve_apply_changes(solve, problem);
    return true;
}

bool solve_put(const Solve *solve, const Dataset *dataset, size_t time_index,
               const Snapshot *result, Error *error) {
    AUTO(arena_free) Arena arena = {0};
    AUTO(grid_free) Grid original = {0};
    Snapshot snapshot = *result;
    if (solve->changes.transformed && grid_build(solve->run, &original)) {
        snapshot = transform_back(&arena, &solve->changes.transform, &original, result);
    }
    return solve->wants & WANTS_USERS_FILES ||
           dataset_put_snapshot(dataset, time_index, &snapshot, error);
}

const char *output_folder(Arena *arena, const Dataset *dataset, const Run *run, size_t time_index) {
    return time_index + 1 == run->time_count
               ? dataset->folder
               : arena_printf(arena, "%s/at_%zu", dataset->folder, time_index);
}

void solution_keep(Solution *solution) {
    const Run *run = solution->solve.run;
    Dataset *dataset = &solution->dataset;
    for (size_t t = 0; !solver_can(run->c, LEAVES_FILES) && t < run->time_count; t++) {
        Error ignored;
        const Snapshot *reached = dataset_snapshot(dataset, t, &ignored);
        if (reached != NULL && reached->on_grid) {
            grid_files_write(reached, output_folder(&dataset->arena, dataset, run, t), &ignored);
        }
        dataset_unload(dataset);
    }
    dataset_remove_files(dataset);
}
