/* Drives the built-in solver through a run, and measures it. No other file calls the solver. */
#include "harness/base/parallel.h"
#include "harness/base/process.h"
#include "harness/drivers/stall_alarm.h"
#include "harness/euler/audit/audit.h"
#include "harness/euler/driver/built_in_resources.h"
#include "harness/euler/driver/start_check.h"
#include "harness/euler/driver/wants.h"
#include "harness/euler/driver/work_budget.h"
#include "harness/euler/forcing.h"
#include "harness/formats/grid_files.h"
#include "harness/formats/history_table.h"
#include "machgate/solver.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    const Solve *solve;
    Dataset *dataset;
    bool for_user;
    const Problem *problem;
    machgate_solver *solver;
    Summariser *summariser;
    Audit *audit;
    Forcing *forcing;
    Output history;
    Summary last;
    WorkBudget budget;
    size_t rejected_solves; /* in this step */
    double lowest_density;
    double reported_at;
    size_t failed_solves;
    size_t threads;
    bool diagnosed;
    bool restart_due;
    SolveStatus failure; /* what a false return means */
} March;

/* The default of scheme_residual, for a run that only has its budget checked. */
static const double USUAL_TOLERANCE = 1e-12;

static Flow flow_of(const machgate_state *state) {
    return (Flow){{state->stride[0], state->stride[1], state->stride[2]},
                  state->deviation,
                  state->pressure,
                  {state->velocity[0], state->velocity[1], state->velocity[2]}};
}

/* An audited solver is also held to ignoring what is in solids and on closed faces. */
static void give_sources(void *context, double time, double *mass, double *const *momentum) {
    const March *m = context;
    const Grid *grid = &m->problem->grid;
    const Sources *sources = forcing_at(m->forcing, time);
    const double junk = m->audit != NULL ? 0.75 : 0.0;
    for (size_t i = 0; i < grid->count; i++) {
        mass[i] += grid_is_solid(grid, i) ? junk : sources->parts[0][i];
    }
    for (size_t a = 0; a < grid->dimensions && a < 3; a++) {
        for (size_t i = 0; i < grid->count; i++) {
            momentum[a][i] +=
                junk != 0.0 && !grid_is_open(grid, i, a) ? junk : sources->parts[1 + a][i];
        }
    }
}

/* The audit works out for itself when a try ends. */
static void force_audit(const March *m, double time) {
    if (m->forcing != NULL) {
        audit_force(m->audit, forcing_at(m->forcing, time));
    }
}

static void note_rejection(void *context, const machgate_state *tried, bool solved) {
    March *m = context;
    const Flow flow = flow_of(tried);
    if (m->audit != NULL) {
        force_audit(m, tried->time + tried->dt);
        solved = audit_rejection(m->audit, solved ? &flow : NULL, tried->dt);
    }
    m->failed_solves += !solved;
    m->rejected_solves = machgate_linear_solves(m->solver);
}

static void keep_diagnosis(March *m) {
    if (m->audit != NULL && !m->diagnosed && audit_diagnosis(m->audit) != NULL) {
        dataset_put_diagnosis(m->dataset, audit_diagnosis(m->audit));
        m->diagnosed = true;
    }
}

/* The library says that it ignores these values. An audited one is held to that. */
static void spoil_ignored(const Problem *p) {
    for (size_t i = 0; i < p->grid.count; i++) {
        if (p->eps == 0.0 || grid_is_solid(&p->grid, i)) {
            p->deviation[i] = p->mean_density * (i % 2 == 0 ? 0.25 : -0.125);
        }
        for (size_t a = 0; a < p->grid.dimensions; a++) {
            p->velocity[a][i] = grid_is_open(&p->grid, i, a) ? p->velocity[a][i] : 0.75;
        }
    }
}

static size_t solves_so_far(const void *march) {
    const March *m = march;
    return m->budget.solves + (m->solver != NULL ? machgate_linear_solves(m->solver) : 0);
}

/* Between two counts of its solves, the solver factors a matrix and solves 40 times at most. This
 * is over ten times what that takes. A factor costs n^1.5 in two dimensions, and n² in three. */
static void set_stall_alarm(const March *m) {
    const Grid *grid = &m->problem->grid;
    const double cells = (double)grid->count;
    const double factor = grid->dimensions == 3 ? 1e-7 * cells * cells : 3e-7 * pow(cells, 1.5);
    stall_alarm_set(5.0 + 1e-4 * cells + factor, solves_so_far, m);
}

static bool create_solver(March *m, bool with_state, Error *error) {
    const Problem *p = m->problem;
    const char *linear_solver = linear_solver_of(m->solve);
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
    set_stall_alarm(m);
    if (machgate_create(&input, &m->solver, &reason) != MACHGATE_OK ||
        (m->forcing != NULL &&
         machgate_force(m->solver, give_sources, m, &reason) != MACHGATE_OK)) {
        return fail(error, "the solver cannot start: %s", reason.message);
    }
    machgate_watch(m->solver, note_rejection, m);
    return true;
}

static bool report_not_finite(const March *m, const machgate_state *state, Error *error) {
    const Flow flow = flow_of(state);
    AUTO(arena_free) Arena arena = {0};
    const Snapshot snapshot = flow_snapshot(&arena, m->problem, &flow);
    if (field_is_finite((Field){snapshot.count, snapshot.parts}, error)) {
        describe(error, "the energy is not a finite number");
    }
    return fail(error, "after step %zu, at t = %g, %s", state->steps, state->time, error->text);
}

/* η and the Courant number describe the step, so they come from the state before it. */
static bool record(March *m, const StepRecord *step, Error *error) {
    const machgate_state state = machgate_view(m->solver);
    const Flow flow = flow_of(&state);
    const Summary now = summarise(m->summariser, &flow, m->threads);
    const Summary *before = step != NULL ? &m->last : &now;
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
                [MOMENTUM_Z] = now.momentum[2],
                [FAILED_SOLVES] = (double)m->failed_solves,
                [LINEAR_SOLVES] = (double)machgate_linear_solves(m->solver)}};
    for (size_t q = m->audit != NULL ? PRESSURE_RESIDUAL_CELL : LOSS_COMPRESSION; q < QUANTITIES;
         q++) {
        row.value[q] = NAN;
    }
    if (m->audit != NULL && step != NULL) {
        force_audit(m, step->arrival);
        audit_step(m->audit, &flow, step, &row);
    } else if (m->audit != NULL) {
        audit_start(m->audit, &flow, &row);
    }
    keep_diagnosis(m);
    if (!isfinite(now.energy + now.mass)) {
        return report_not_finite(m, &state, error);
    }
    if (now.rho_min < m->lowest_density && !m->for_user) {
        m->lowest_density = now.rho_min;
        row.value[RHO_MIN_CELL] = (double)emptiest_cell(&m->problem->grid, &flow);
    }
    m->last = now;
    if (m->for_user) {
        history_write_line(m->history.stream, COLUMN_NAMES, row.value, CSV_QUANTITIES);
    } else {
        fwrite(&row, sizeof row, 1, m->history.stream);
    }
    return true;
}

/* The new solver starts from rest, so that all it knows of the flow comes from the checkpoint. */
static bool restart(March *m, Error *error) {
    const size_t length = machgate_checkpoint_length(m->solver);
    double *checkpoint = NEW(double, length);
    machgate_save(m->solver, checkpoint);
    stall_alarm_clear();
    machgate_destroy(m->solver);
    m->solver = NULL;
    machgate_error reason;
    const bool resumed = create_solver(m, false, error) &&
                         (machgate_restore(m->solver, checkpoint, length, &reason) == MACHGATE_OK ||
                          fail(error, "the solver cannot resume: %s", reason.message));
    free(checkpoint);
    m->restart_due = false;
    return resumed;
}

static void take_threads(March *m) {
    const size_t fixed = m->solve->changes.threads;
    m->threads = machgate_use_threads(m->solver, fixed > 0 ? fixed : atomic_load(m->solve->cores));
    allow_threads(m->threads > 1);
}

static bool spend_work(March *m, const StepRecord *step, Error *error) {
    const machgate_state state = machgate_view(m->solver);
    const Flow flow = flow_of(&state);
    const StepWork work = {.dt = step->arrival - step->start,
                           .fixed_dt = step->fixed_dt,
                           .at_stop = step->arrival == step->stop,
                           .solves = machgate_linear_solves(m->solver),
                           .rejected_solves = m->rejected_solves};
    m->rejected_solves = 0;
    return budget_spend(&m->budget, &work, &flow, &m->last, error) ||
           fail(error, "%s: at t = %g of %g, %s", NO_HEADWAY, state.time,
                solve_time(m->solve, m->solve->run->end), error->text);
}

static bool advance(March *m, double stop, double fixed_dt, Error *error) {
    for (machgate_state before = machgate_view(m->solver); before.time < stop;
         before = machgate_view(m->solver)) {
        machgate_error reason;
        take_threads(m);
        const machgate_status status = machgate_step(m->solver, stop, fixed_dt, &reason);
        if (status != MACHGATE_OK) {
            if (m->audit != NULL && status == MACHGATE_GAVE_UP) {
                audit_surrender(m->audit);
                keep_diagnosis(m);
            }
            return fail(error, "the solver stopped: %s", reason.message);
        }
        if (m->forcing != NULL && !forcing_keeps_mass(m->forcing)) {
            m->failure = SOLVE_INVALID;
            return false;
        }
        const machgate_state after = machgate_view(m->solver);
        if (!(after.time > before.time && after.time <= stop) || after.steps != before.steps + 1) {
            return fail(error,
                        "step %zu took the solver from t = %.17g to %.17g, on its way to %.17g",
                        after.steps, before.time, after.time, stop);
        }
        const StepRecord step = {before.time, stop,       fixed_dt,
                                 after.dt,    after.time, after.rejections - before.rejections};
        if (!record(m, &step, error) || !spend_work(m, &step, error) ||
            (m->restart_due && after.time >= m->solve->changes.restart_time &&
             !restart(m, error))) {
            return false;
        }
        if (clock_seconds() > m->reported_at + 0.25) {
            m->reported_at = clock_seconds();
            set_stall_alarm(m);
            Error ignored;
            write_file_in(m->dataset->folder, PROGRESS_FILE,
                          numeral(after.time / solve_time(m->solve, m->solve->run->end), 4).text,
                          &ignored);
        }
    }
    return true;
}

static bool write_output(March *m, size_t time_index, Error *error) {
    const machgate_state state = machgate_view(m->solver);
    const Flow flow = flow_of(&state);
    AUTO(arena_free) Arena arena = {0};
    const Snapshot snapshot = flow_snapshot(&arena, m->problem, &flow);
    bool written;
    if (m->for_user) {
        const char *folder = output_folder(&arena, m->dataset, m->solve->run, time_index);
        const char *vtk = arena_printf(&arena, "%s/fields.vtk", folder);
        written = grid_files_write(&snapshot, folder, error) &&
                  grid_write_vtk(&snapshot, state.time, vtk, error);
    } else {
        written = solve_put(m->solve, m->dataset, time_index, &snapshot, error);
    }
    m->failure = written ? m->failure : SOLVE_UNWRITABLE;
    return written;
}

/* At the limit it stops at every time of the main solve's history, and so takes the same steps. */
static bool march(March *m, Error *error) {
    const Run *run = m->solve->run;
    const bool replays = m->solve->changes.replays_steps;
    const History *leader = replays ? dataset_history(&m->solve->after[0], error) : NULL;
    bool good = (leader != NULL || !replays) && record(m, NULL, error) &&
                (!(m->solve->wants & WANTS_START) || write_output(m, 0, error));
    budget_see_start(&m->budget, &m->last);
    size_t row = 1;
    for (size_t t = 1; good && t < run->time_count; t++) {
        for (; good && leader != NULL && series_at(leader->time, row) <= run->times[t]; row++) {
            good = advance(m, series_at(leader->time, row), INFINITY, error);
        }
        good = good &&
               advance(m, solve_time(m->solve, run->times[t]),
                       solve_time(m->solve, fmax(0.0, run->dt)), error) &&
               write_output(m, t, error);
    }
    return good;
}

static bool open_history(March *m, Error *error) {
    if (!m->for_user) {
        return dataset_put_history(m->dataset, &(History){QUANTITIES, COLUMN_NAMES}, &m->history,
                                   error);
    }
    AUTO_FREE char *path = path_join(m->dataset->folder, "history.csv");
    const bool opened = output_open(&m->history, path, error);
    if (opened) {
        history_write_line(m->history.stream, COLUMN_NAMES, NULL, CSV_QUANTITIES);
    }
    return opened;
}

static void begin_budget(March *m) {
    const Flow flow = flow_of_problem(m->problem);
    m->budget.problem = m->problem;
    m->budget.forced = m->forcing != NULL;
    m->budget.only_fft = same_text(linear_solver_of(m->solve), "fft");
    m->budget.start_energy = summarise(m->summariser, &flow, 1).energy;
}

static SolveStatus run_solver(const Solve *solve, Dataset *dataset, Error *error) {
    AUTO(problem_free) Problem problem = {0};
    March m = {solve,
               dataset,
               solve->wants & WANTS_USERS_FILES,
               &problem,
               .lowest_density = INFINITY,
               .threads = 1,
               .reported_at = clock_seconds(),
               .restart_due = solve->changes.restart_time > 0.0,
               .failure = SOLVE_FAILED};
    const bool built = problem_build(solve->run, &problem);
    if (!built || !open_history(&m, error)) {
        return built ? SOLVE_UNWRITABLE : SOLVE_INVALID;
    }
    start_is_plausible(solve->run, &problem, &m.budget.doubt);
    problem_change(solve->run, &solve->changes, &problem);
    const AuditScope scope = {solve->wants & WANTS_BUDGET, solve->wants & WANTS_RESIDUALS,
                              isnan(solve->tolerance) ? USUAL_TOLERANCE : solve->tolerance};
    m.forcing =
        forcing_create(solve->run, solve->changes.transformed ? &solve->changes.transform : NULL);
    m.summariser = summariser_create(&problem);
    begin_budget(&m);
    m.audit = solve->wants & WANTS_EVERY_STATE ? audit_create(&problem, scope) : NULL;
    if (m.audit != NULL) {
        spoil_ignored(&problem);
    }
    bool good = create_solver(&m, true, error);
    problem_drop_state(&problem);
    good = good && march(&m, error);
    stall_alarm_clear();
    /* A user's history is kept if the solve failed too: it shows how it got there. */
    Error unwritten;
    if (!output_commit(&m.history, good ? error : &unwritten) && good) {
        good = false;
        m.failure = SOLVE_UNWRITABLE;
    }
    if (m.audit != NULL) {
        audit_destroy(m.audit);
    }
    forcing_destroy(m.forcing);
    summariser_destroy(m.summariser);
    machgate_destroy(m.solver);
    return good ? SOLVED : m.failure;
}

const Driver BUILT_IN_DRIVER = {
    .name = "built-in",
    .abilities = SHOWS_EVERY_STATE | KEEPS_EVERY_DIGIT | CENTRES_PRESSURE | CHOOSES_LINEAR_SOLVER |
                 RESTARTS | TRANSFORMS | IS_GIVEN_SOURCES | TAKES_THREADS,
    .environment = BUILT_IN_ENVIRONMENT,
    .read = problem_require,
    .resolve = built_in_resolve,
    .cost = built_in_cost,
    .cores = built_in_cores,
    .shares_worker = true,
    .run = run_solver,
};
