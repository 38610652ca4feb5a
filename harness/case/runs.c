/* The numbers of each run: its times, its size, its cost, and whether those are within the limits.
 */
#include "harness/base/memory.h"
#include "harness/base/size_limits.h"
#include "harness/case/case.h"
#include "harness/checks/check_list.h"
#include "harness/data/grid.h"
#include "machgate/solver.h"

#include <math.h>

const char *case_linear_solver(const Case *c) {
    const char *forced = c->settings->linear_solver;
    return forced != NULL ? forced : json_string(case_get(c, "scheme", "linear_solver"));
}

static void resolve_times(Case *c, Run *run) {
    const double end = case_value(c, case_get(c, "time", "end"));
    const cJSON *outputs = case_get(c, "time", "outputs");
    *APPEND(run->times, run->time_count) = 0.0;
    EACH_OF(output, outputs) {
        const double time = case_value(c, output);
        if (run->time_count > MAX_OUTPUTS) {
            case_problem(c, outputs, "the outputs are over the limit of %d", MAX_OUTPUTS);
            break;
        }
        if (time <= run->times[run->time_count - 1] || time >= end) {
            case_problem(c, output, "it is %g; outputs must rise, and come before the end at %g",
                         time, end);
        }
        *APPEND(run->times, run->time_count) = time;
    }
    *APPEND(run->times, run->time_count) = end;
    const cJSON *dt = case_get(c, "time", "dt");
    if (case_value(c, dt) > 0.0 &&
        end / case_value(c, dt) > (double)MACHGATE_MAX_STEPS * (1.0 + 1e-9)) {
        case_problem(c, dt, "it makes %.3g steps, over the limit of %d", end / case_value(c, dt),
                     MACHGATE_MAX_STEPS);
    }
}

static bool needs_cholmod(const Case *c) {
    bool stretched = false;
    for (size_t a = 0; a < c->dimensions; a++) {
        stretched = stretched || json_get(case_get(c, "grid", AXIS_NAMES[a]), "stretch") != NULL;
    }
    return stretched || case_get(c, "grid", "solid") != NULL ||
           same_text(case_linear_solver(c), "cholmod");
}

/* Rounded down from measured peaks, so that nothing is refused that would fit. */
static double bytes_needed(const Case *c, double cells) {
    const double factor = c->dimensions == 3   ? 40.0 * cbrt(cells)
                          : c->dimensions == 2 ? 600.0
                                               : 200.0;
    return case_is_external(c) ? 80.0 * cells : cells * (170.0 + (needs_cholmod(c) ? factor : 0.0));
}

static void check_size(Case *c, const Run *run, double cells) {
    const cJSON *grid = case_get(c, "grid", NULL);
    const char *with = run->label[0] != '\0' ? " with " : "";
    const double memory = c->settings->memory;
    if (cells > MAX_CELLS) {
        case_problem(c, grid, "it has %.4g cells%s%s, over the limit of %.0e", cells, with,
                     run->label, (double)MAX_CELLS);
    } else if (memory > 0.0 && bytes_needed(c, cells) > memory) {
        case_problem(
            c, grid,
            "%.4g cells%s%s need %.1f GB of memory, and %.1f GB is the limit here; use fewer cells",
            cells, with, run->label, bytes_needed(c, cells) / 1e9, memory / 1e9);
    }
    const cJSON *quadrature = case_get(c, "initial", "quadrature");
    if (case_value(c, quadrature) > MAX_QUADRATURE) {
        case_problem(c, quadrature, "it is over the limit of %d points", MAX_QUADRATURE);
    }
}

/* Without a grid, a swept whole number is taken for a resolution. */
static double cost_without_grid(const Case *c, size_t run) {
    double cost = 1e6;
    for (size_t i = 0; i < c->parameter_count; i++) {
        const double value = json_value(parameter_value(&c->parameters[i], run));
        cost *= c->parameters[i].count > 1 && value > 1.0 && value < 1e6 && value == floor(value)
                    ? value
                    : 1.0;
    }
    return cost;
}

/* The cost uses only exactly rounded arithmetic, so that shards are the same on every machine.
 * Its steps are the step rule's for a speed of 1. */
static void resolve_size(Case *c, Run *run) {
    double cells = 1.0;
    double rate = 0.0;
    for (size_t a = 0; a < 3; a++) {
        const cJSON *axis = case_get(c, "grid", AXIS_NAMES[a]);
        const double count = round(case_value(c, json_get(axis, "cells")));
        const cJSON *low = json_first(json_get(axis, "range"));
        run->cells[a] = count >= 1.0 && count <= MAX_AXIS_CELLS ? (size_t)count : 1;
        if (count > MAX_AXIS_CELLS) {
            case_problem(c, json_get(axis, "cells"),
                         "%.4g cells on one axis is over the limit of %.0e", count,
                         (double)MAX_AXIS_CELLS);
        }
        cells *= (double)run->cells[a];
        rate += low != NULL ? 6.0 * count / (case_value(c, low->next) - case_value(c, low)) : 0.0;
    }
    check_size(c, run, cells);
    const double dt = case_value(c, case_get(c, "time", "dt"));
    const double steps = run->times[run->time_count - 1] * (dt > 0.0 ? 1.0 / dt : rate);
    const double start_up = 1e5;
    run->cost = case_get(c, "grid", NULL) == NULL
                    ? cost_without_grid(c, run->index)
                    : start_up + cells * (10.0 + steps) * (needs_cholmod(c) ? 6.0 : 1.0);
}

const Run *case_resolve_run(Case *c, size_t index) {
    c->runs = c->runs != NULL ? c->runs : NEW(Run, c->run_count);
    Run *run = &c->runs[index];
    case_bind(c, index);
    if (run->label == NULL) {
        run->index = index;
        run->label = run_label(c, index, NULL);
        const KeyReader reader = case_key_reader(c, &c->constraints);
        constraints_check(&reader, run->label);
        resolve_times(c, run);
        resolve_size(c, run);
        external_resolve(c);
    }
    return run;
}

void case_resolve(Case *c) {
    for (size_t r = 0; r < c->run_count && c->document.problems.count <= MAX_PROBLEMS; r++) {
        checks_resolve(c, case_resolve_run(c, r));
    }
    checks_warn(c);
}
