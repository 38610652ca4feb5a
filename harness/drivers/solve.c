/* What all drivers share. */
#include "harness/drivers/driver.h"

#include "harness/drivers/transform/result.h"

#include <math.h>

const char LOG_FILE[] = "machgate.log";
const char NO_HEADWAY[] = "the solver makes no headway";
const char PROGRESS_FILE[] = ".machgate-progress";

Solve solve_of(const Run *run, const Changes *changes, unsigned wants) {
    return (Solve){.driver =
                       changes->driver != NULL ? driver_named(changes->driver) : run->c->driver,
                   .run = run,
                   .changes = *changes,
                   .wants = wants,
                   .tolerance = NAN};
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
double usual_cost(const Run *run, double for_each_step) {
    if (run->c->grid.node == NULL) {
        return cost_without_grid(run->c, run->index);
    }
    const double start_up = 1e5;
    double rate = 0.0;
    for (size_t a = 0; a < run->c->dimensions; a++) {
        rate += 6.0 * (double)run->cells[a] / (run->high[a] - run->low[a]);
    }
    const double steps = run->end * (run->dt > 0.0 ? 1.0 / run->dt : rate);
    return start_up + run_cells(run) * (10.0 + steps) * for_each_step;
}

double solve_time(const Solve *solve, double time) {
    return transform_time(&solve->changes.transform, time);
}

bool solve_put(const Solve *solve, const Dataset *dataset, size_t time_index,
               const Snapshot *result, Error *error) {
    AUTO(arena_free) Arena arena = {0};
    AUTO(grid_free) Grid original = {0};
    Snapshot snapshot = *result;
    if (solve->changes.transformed && result->on_grid && grid_build(solve->run, &original) &&
        !transform_back_to_grid(&arena, solve->run, &solve->changes.transform, result, &original,
                                &snapshot, error)) {
        return false;
    }
    return solve->wants & WANTS_USERS_FILES ||
           dataset_put_snapshot(dataset, time_index, &snapshot, error);
}

const char *output_folder(Arena *arena, const Dataset *dataset, const Run *run, size_t time_index) {
    return time_index + 1 == run->time_count
               ? dataset->folder
               : arena_printf(arena, "%s/at_%zu", dataset->folder, time_index);
}

void remove_all_but(const char *folder, bool (*stays)(const char *name)) {
    AUTO(walk_free) Walk walk = {folder};
    /* What cannot be removed is written over, or is in the way and is named then. */
    walk_enter(&walk, IGNORED_ERROR);
    while (walk_next(&walk)) {
        if (!stays(walk.relative)) {
            remove_tree(walk.path);
        }
    }
}
