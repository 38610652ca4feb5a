/* Drives the built-in solver through a run, and measures it. No other file calls the solver. */
#include "harness/base/files.h"
#include "harness/base/memory.h"
#include "harness/base/process.h"
#include "harness/checks/check_list.h"
#include "harness/euler/summary.h"
#include "harness/formats/snapshot_files.h"
#include "harness/running/worker.h"
#include "machgate/solver.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    const Order *order;
    const Problem *problem;
    machgate_solver *solver;
    Summariser *summariser;
    Audit *audit;
    Output history;
    Summary last;
    double lowest_density;
    double reported_at;
    bool restart_due;
    RunStatus failure; /* what a false return means */
} Driver;

static bool create_solver(Driver *d, bool with_state, Error *error) {
    const Problem *p = d->problem;
    const Variant variant = d->order->solution.variant;
    const bool forced = variant == VARIANT_FFT || variant == VARIANT_CHOLMOD;
    const char *linear_solver =
        forced ? VARIANT_NAMES[variant] : case_linear_solver(d->order->solution.c);
    machgate_problem input = {
        .dimensions = p->grid.dimensions,
        .solid = p->grid.solid,
        .eps = p->eps,
        .gamma = p->gamma,
        .eta1 = p->eta1,
        .linear_solver = (machgate_linear_solver)position_in(LINEAR_SOLVER_NAMES, linear_solver),
        .mean_density = p->mean_density,
        .deviation = with_state ? p->deviation : NULL};
    for (size_t a = 0; a < 3; a++) {
        input.axes[a] = (machgate_axis){p->grid.cells[a], p->grid.widths[a], p->grid.wall[a]};
        input.velocity[a] = with_state ? p->velocity[a] : NULL;
    }
    machgate_error reason;
    return machgate_create(&input, &d->solver, &reason) == MACHGATE_OK ||
           fail(error, "the solver cannot start: %s", reason.message);
}

static Flow flow_of(const machgate_state *state) {
    return (Flow){{state->stride[0], state->stride[1], state->stride[2]},
                  state->deviation,
                  state->pressure,
                  {state->velocity[0], state->velocity[1], state->velocity[2]}};
}

static bool report_not_finite(const Driver *d, const machgate_state *state, Error *error) {
    const Flow flow = flow_of(state);
    Snapshot snapshot = flow_snapshot(d->problem, &flow);
    if (snapshot_is_finite(&snapshot, error)) {
        describe(error, "the energy is not a finite number");
    }
    snapshot_free(&snapshot);
    return fail(error, "after step %zu, at t = %g, %s", state->steps, state->time, error->text);
}

/* η and the Courant number describe the step, so they come from the state before it. */
static bool record(Driver *d, const StepRecord *step, Error *error) {
    const machgate_state state = machgate_view(d->solver);
    const Flow flow = flow_of(&state);
    const Summary now = summarise(d->summariser, &flow);
    const Summary *before = step != NULL ? &d->last : &now;
    Row row = {{[STEPS] = (double)state.steps,
                [TIME] = state.time,
                [DT] = state.dt,
                [MASS] = now.mass,
                [ENERGY] = now.energy,
                [KINETIC_ENERGY] = now.kinetic_energy,
                [RHO_MIN] = now.rho_min,
                [RHO_MAX] = now.rho_max,
                [ETA_MIN] = before->eta_min,
                [ETA_MAX] = before->eta_max,
                [ACOUSTIC_COURANT] = state.dt * before->acoustic_rate,
                [ITERATIONS] = (double)state.iterations,
                [REJECTED_STEPS] = (double)state.rejections,
                [MOMENTUM_X] = now.momentum[0],
                [MOMENTUM_Y] = now.momentum[1],
                [MOMENTUM_Z] = now.momentum[2]}};
    for (size_t q = NAMED_QUANTITIES; q < QUANTITIES; q++) {
        row.value[q] = NAN;
    }
    if (!isfinite(now.energy + now.mass)) {
        return report_not_finite(d, &state, error);
    }
    if (now.rho_min < d->lowest_density && !d->order->for_user) {
        d->lowest_density = now.rho_min;
        row.value[RHO_MIN_CELL] = (double)emptiest_cell(&d->problem->grid, &flow);
    }
    if (d->audit != NULL && step != NULL) {
        audit_step(d->audit, &flow, step, &row);
    }
    d->last = now;
    if (d->order->for_user) {
        history_write_line(d->history.stream, &row, NULL);
    } else {
        fwrite(&row, sizeof row, 1, d->history.stream);
    }
    return true;
}

/* The new solver starts from rest, so that all it knows of the flow comes from the checkpoint. */
static bool restart(Driver *d, Error *error) {
    const size_t length = machgate_checkpoint_length(d->solver);
    double *checkpoint = NEW(double, length);
    machgate_save(d->solver, checkpoint);
    machgate_destroy(d->solver);
    machgate_error reason;
    const bool resumed = create_solver(d, false, error) &&
                         (machgate_restore(d->solver, checkpoint, length, &reason) == MACHGATE_OK ||
                          fail(error, "the solver cannot resume: %s", reason.message));
    free(checkpoint);
    d->restart_due = false;
    return resumed;
}

static bool advance(Driver *d, double stop, double fixed_dt, Error *error) {
    const Solution *solution = &d->order->solution;
    const Run *run = solution->run;
    const double restart_time =
        solution->check != NULL && d->restart_due
            ? 0.5 * run->times[check_time_index(solution->c, solution->check, run)]
            : 0.0;
    for (machgate_state before = machgate_view(d->solver); before.time < stop;
         before = machgate_view(d->solver)) {
        machgate_error reason;
        if (machgate_step(d->solver, stop, fixed_dt, &reason) != MACHGATE_OK) {
            return fail(error, "the solver stopped: %s", reason.message);
        }
        const machgate_state after = machgate_view(d->solver);
        if (!(after.time > before.time && after.time <= stop) || after.steps != before.steps + 1) {
            return fail(error,
                        "step %zu took the solver from t = %.17g to %.17g, on its way to %.17g",
                        after.steps, before.time, after.time, stop);
        }
        const StepRecord step = {before.time, stop,       fixed_dt,
                                 after.dt,    after.time, after.rejections - before.rejections};
        if (!record(d, &step, error) ||
            (d->restart_due && after.time >= restart_time && !restart(d, error))) {
            return false;
        }
        if (clock_seconds() > d->reported_at + 0.25) {
            d->reported_at = clock_seconds();
            progress_write(solution->folder, after.time / run->times[run->time_count - 1]);
        }
    }
    return true;
}

static bool write_output(Driver *d, size_t time_index, Error *error) {
    const Solution *solution = &d->order->solution;
    const machgate_state state = machgate_view(d->solver);
    const Flow flow = flow_of(&state);
    Snapshot snapshot = flow_snapshot(d->problem, &flow);
    char *folder = output_folder(solution->folder, solution->run, time_index);
    char *vtk = path_join(folder, "fields.vtk");
    const bool written =
        snapshot_write(&snapshot, folder, error) &&
        (!d->order->for_user || snapshot_write_vtk(&snapshot, state.time, vtk, error));
    d->failure = written ? d->failure : RUN_UNWRITABLE;
    free(vtk);
    free(folder);
    snapshot_free(&snapshot);
    return written;
}

/* A limit run stops at every time of its leader's history, and so takes the same steps. */
static bool march(Driver *d, History *leader, Error *error) {
    const Case *c = d->order->solution.c;
    const Run *run = d->order->solution.run;
    const double fixed_dt = fmax(0.0, case_value(c, case_get(c, "time", "dt")));
    bool good = record(d, NULL, error) && (!d->order->keeps_start || write_output(d, 0, error));
    size_t row = 1;
    for (size_t t = 1; good && t < run->time_count; t++) {
        for (; good && leader != NULL && history_at(leader, row, TIME) <= run->times[t]; row++) {
            good = advance(d, history_at(leader, row, TIME), INFINITY, error);
        }
        good = good && advance(d, run->times[t], fixed_dt, error) && write_output(d, t, error);
    }
    return good;
}

RunStatus solve_built_in(const Order *order, Problem *problem, History *leader, Error *error) {
    Driver d = {.order = order,
                .problem = problem,
                .lowest_density = INFINITY,
                .reported_at = clock_seconds(),
                .restart_due = order->solution.variant == VARIANT_RESTART,
                .failure = RUN_FAILED};
    char *path =
        path_join(order->solution.folder, order->for_user ? "history.csv" : HISTORY_ROWS_FILE);
    const bool opened = output_open(&d.history, path, error);
    free(path);
    if (!opened) {
        return RUN_UNWRITABLE;
    }
    if (order->for_user) {
        history_write_line(d.history.stream, NULL, NULL);
    }
    d.summariser = summariser_create(problem);
    d.audit =
        order->audit.budget || order->audit.residuals ? audit_create(problem, order->audit) : NULL;
    bool good = create_solver(&d, true, error);
    problem_drop_state(problem);
    good = good && march(&d, leader, error);

    /* The history of a run that failed is kept too: it shows how it got there. */
    Error unwritten;
    if (!output_commit(&d.history, good ? error : &unwritten) && good) {
        good = false;
        d.failure = RUN_UNWRITABLE;
    }
    if (d.audit != NULL) {
        audit_destroy(d.audit);
    }
    summariser_destroy(d.summariser);
    machgate_destroy(d.solver);
    return good ? RUN_DONE : d.failure;
}
