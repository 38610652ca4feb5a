/* Drives the built-in solver through a run, and says what that needs of the machine. No other
 * file calls the solver. */
#include "harness/base/parallel.h"
#include "harness/base/process.h"
#include "harness/drivers/stall_alarm.h"
#include "harness/euler/driver/recorder.h"
#include "harness/euler/driver/work_budget.h"
#include "harness/euler/forcing.h"
#include "harness/formats/grid_files.h"
#include "machgate/solver.h"

#include <math.h>

/* A solve on its way from the start to the end. */
typedef struct {
    const Solve *solve;
    const Problem *problem;
    machgate_solver *solver;
    Forcing *forcing; /* NULL if the case has no sources */
    Recorder recorder;
    WorkBudget budget;
    size_t rejected_solves; /* in this step */
    size_t failed_solves;
    size_t threads;
    double progress_shown_at;
    bool restart_due;
    SolveStatus failure; /* what a false return means */
} March;

/* "auto", "fft" or "cholmod". */
static const char *linear_solver_of(const Solve *solve) {
    const char *forced = solve->changes.linear_solver;
    return forced != NULL ? forced : solve->run->linear_solver;
}

static Flow flow_of(const machgate_state *state) {
    return (Flow){.stride = {state->stride[0], state->stride[1], state->stride[2]},
                  .deviation = state->deviation,
                  .pressure = state->pressure,
                  .velocity = {state->velocity[0], state->velocity[1], state->velocity[2]}};
}

/* The library says that it ignores sources in solids and on closed faces. In an audited run we put
 * junk there, so that the audit fails if it does not. */
static void give_sources(void *context, double time, double *mass, double *const *momentum) {
    const March *m = context;
    const Grid *grid = &m->problem->grid;
    const Sources *sources = forcing_at(m->forcing, time);
    const double junk = m->recorder.audit != NULL ? 0.75 : 0.0;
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

/* Gives the audit the sources at the end of a try. It does not take that time from the solver. */
static void force_audit(const March *m, double time) {
    if (m->recorder.audit != NULL && m->forcing != NULL) {
        audit_force(m->recorder.audit, forcing_at(m->forcing, time));
    }
}

static void note_rejection(void *context, const machgate_state *tried, bool solved) {
    March *m = context;
    const Flow flow = flow_of(tried);
    if (m->recorder.audit != NULL) {
        force_audit(m, tried->time + tried->dt);
        solved = audit_rejection(m->recorder.audit, solved ? &flow : NULL, tried->dt);
    }
    m->failed_solves += !solved;
    m->rejected_solves = machgate_linear_solves(m->solver);
}

/* The same test for the initial values that the library says it ignores. */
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

/* `step` led to the solver's state, and is NULL at the start. */
static bool record(March *m, const StepRecord *step, Error *error) {
    const machgate_state state = machgate_view(m->solver);
    const Flow flow = flow_of(&state);
    const Row counts = {{[STEPS] = (double)state.steps,
                         [TIME] = state.time,
                         [DT] = state.dt,
                         [ITERATIONS] = (double)state.iterations,
                         [REJECTED_STEPS] = (double)state.rejections,
                         [FAILED_SOLVES] = (double)m->failed_solves,
                         [LINEAR_SOLVES] = (double)machgate_linear_solves(m->solver)}};
    if (step != NULL) {
        force_audit(m, step->arrival);
    }
    if (!record_state(&m->recorder, &flow, step, counts, m->threads, error)) {
        return false;
    }
    return step == NULL || budget_spend(&m->budget, step, &flow, &m->recorder.last, error) ||
           fail(error, "%s: at t = %g of %g, %s", NO_HEADWAY, state.time,
                solve_time(m->solve, m->solve->run->end), error->text);
}

/* The new solver starts from rest, so that all it knows of the flow comes from the checkpoint. */
static bool restart(March *m, Error *error) {
    const size_t length = machgate_checkpoint_length(m->solver);
    AUTO_FREE double *checkpoint = NEW(double, length);
    machgate_save(m->solver, checkpoint);
    stall_alarm_clear();
    machgate_destroy(m->solver);
    m->solver = NULL;
    machgate_error reason;
    m->restart_due = false;
    return create_solver(m, false, error) &&
           (machgate_restore(m->solver, checkpoint, length, &reason) == MACHGATE_OK ||
            fail(error, "the solver cannot resume: %s", reason.message));
}

static void take_threads(March *m) {
    const size_t fixed = m->solve->changes.threads;
    m->threads = machgate_use_threads(m->solver, fixed > 0 ? fixed : atomic_load(m->solve->cores));
    allow_threads(m->threads > 1);
}

static void show_progress(March *m, double time) {
    if (clock_seconds() <= m->progress_shown_at + 0.25) {
        return;
    }
    m->progress_shown_at = clock_seconds();
    set_stall_alarm(m);
    const double fraction = time / solve_time(m->solve, m->solve->run->end);
    write_file_in(m->recorder.dataset->folder, PROGRESS_FILE, numeral(fraction, 4).text,
                  IGNORED_ERROR);
}

static bool advance(March *m, double stop, double fixed_dt, Error *error) {
    for (machgate_state before = machgate_view(m->solver); before.time < stop;
         before = machgate_view(m->solver)) {
        machgate_error reason;
        take_threads(m);
        const machgate_status status = machgate_step(m->solver, stop, fixed_dt, &reason);
        if (status != MACHGATE_OK) {
            if (status == MACHGATE_GAVE_UP) {
                record_surrender(&m->recorder);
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
        const StepRecord step = {.start = before.time,
                                 .stop = stop,
                                 .fixed_dt = fixed_dt,
                                 .dt = after.dt,
                                 .arrival = after.time,
                                 .halvings = after.rejections - before.rejections,
                                 .solves = machgate_linear_solves(m->solver),
                                 .rejected_solves = m->rejected_solves};
        m->rejected_solves = 0;
        if (!record(m, &step, error) ||
            (m->restart_due && after.time >= m->solve->changes.restart_time &&
             !restart(m, error))) {
            return false;
        }
        show_progress(m, after.time);
    }
    return true;
}

static bool write_output(March *m, size_t time_index, Error *error) {
    const machgate_state state = machgate_view(m->solver);
    const Flow flow = flow_of(&state);
    AUTO(arena_free) Arena arena = {0};
    const Snapshot snapshot = flow_snapshot(&arena, m->problem, &flow);
    bool written;
    if (m->recorder.for_user) {
        const char *folder = output_folder(&arena, m->recorder.dataset, m->solve->run, time_index);
        const char *vtk = arena_printf(&arena, "%s/fields.vtk", folder);
        written = grid_files_write(&snapshot, folder, error) &&
                  grid_write_vtk(&snapshot, state.time, vtk, error);
    } else {
        written = solve_put(m->solve, m->recorder.dataset, time_index, &snapshot, error);
    }
    m->failure = written ? m->failure : SOLVE_UNWRITABLE;
    return written;
}

/* To replay the main solve's steps, it stops at every time in that one's history. */
static bool march(March *m, Error *error) {
    const Run *run = m->solve->run;
    const bool replays = m->solve->changes.replays_steps;
    const History *replayed = replays ? dataset_history(&m->solve->after[0], error) : NULL;
    bool good = (replayed != NULL || !replays) && record(m, NULL, error) &&
                (!(m->solve->wants & WANTS_START) || write_output(m, 0, error));
    budget_see_start(&m->budget, &m->recorder.last);
    size_t row = 1;
    for (size_t t = 1; good && t < run->time_count; t++) {
        for (; good && replayed != NULL && series_at(replayed->time, row) <= run->times[t]; row++) {
            good = advance(m, series_at(replayed->time, row), INFINITY, error);
        }
        good = good &&
               advance(m, solve_time(m->solve, run->times[t]),
                       solve_time(m->solve, fmax(0.0, run->dt)), error) &&
               write_output(m, t, error);
    }
    return good;
}

static void begin_budget(March *m) {
    const Flow flow = flow_of_problem(m->problem);
    m->budget.problem = m->problem;
    m->budget.forced = m->forcing != NULL;
    m->budget.only_fft = same_text(linear_solver_of(m->solve), "fft");
    m->budget.start_energy = summarise(m->recorder.summariser, &flow, 1).energy;
}

static SolveStatus run_solver(const Solve *solve, Dataset *dataset, Error *error) {
    AUTO(problem_free) Problem problem = {0};
    if (!problem_build(solve->run, &solve->changes, &problem)) {
        return SOLVE_INVALID;
    }
    March m = {.solve = solve,
               .problem = &problem,
               .threads = 1,
               .progress_shown_at = clock_seconds(),
               .restart_due = solve->changes.restart_time > 0.0,
               .failure = SOLVE_FAILED};
    start_is_plausible(solve->run, &problem, &m.budget.doubt);
    problem_change(solve->run, &solve->changes, &problem);
    if (!recorder_open(&m.recorder, solve, &problem, dataset, error)) {
        return SOLVE_UNWRITABLE;
    }
    m.forcing = forcing_create(solve->run, &solve->changes);
    begin_budget(&m);
    if (m.recorder.audit != NULL) {
        spoil_ignored(&problem);
    }
    bool good = create_solver(&m, true, error);
    problem_drop_state(&problem);
    good = good && march(&m, error);
    stall_alarm_clear();
    if (!recorder_close(&m.recorder, good ? error : IGNORED_ERROR) && good) {
        good = false;
        m.failure = SOLVE_UNWRITABLE;
    }
    forcing_destroy(m.forcing);
    machgate_destroy(m.solver);
    return good ? SOLVED : m.failure;
}

static bool is_factored(const Solve *solve) {
    return !solve->run->c->suits_fft || same_text(linear_solver_of(solve), "cholmod");
}

/* Rounded down from measured peaks, so that nothing is refused that would fit. */
static void resolve(Run *run) {
    const Case *c = run->c;
    const double factor[] = {200.0, 200.0, 600.0, 40.0 * cbrt(run_cells(run))}; /* by dimensions */
    const Solve main_solve = {.run = run};
    problem_require_physical(run);
    const double for_each_row = 400.0; /* its ghosts and padding */
    run_check_memory(run, 170.0 + for_each_row / (double)run->cells[0] +
                              (is_factored(&main_solve) ? factor[c->dimensions] : 0.0));
}

/* The density's iteration is the longer, the larger ε is. */
static double cost(const Solve *solve) {
    const double audited = 4.0; /* so many plain steps are one with an audit, or with CHOLMOD */
    const double with_cholmod = 6.0;
    const double eps = run_parameter(solve->run, "eps");
    const double iterations = eps > 0.1 ? 6.0 : eps > 1e-4 ? 2.0 : 1.0;
    return usual_cost(solve->run, iterations * (is_factored(solve) ? with_cholmod : 1.0)) *
           (solve->wants & WANTS_EVERY_STATE ? audited : 1.0);
}

/* With fewer cells, a thread waits for the others longer than it works. */
static const double CELLS_FOR_A_THREAD = 4000.0;

/* CHOLMOD and the audit have one thread, and take most of their runs' time. */
static Cores cores(const Solve *solve) {
    const Run *run = solve->run;
    const size_t dimensions = run->c->dimensions;
    if (dimensions < 2 || is_factored(solve) || solve->wants & WANTS_EVERY_STATE ||
        solve->changes.threads > 0) {
        return (Cores){.least = 1, .most = 1};
    }
    const double layers = fmin((double)run->cells[dimensions - 1], MACHGATE_MAX_THREADS);
    return (Cores){.least = 1,
                   .most = (size_t)fmax(1.0, fmin(layers, run_cells(run) / CELLS_FOR_A_THREAD))};
}

static const char *const ENVIRONMENT[] = {
    /* Threads inside CHOLMOD and its BLAS would change last bits, and fight other workers. */
    "OMP_MAX_ACTIVE_LEVELS=0", "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1",
    /* Bound threads would put every worker on the first cores. */
    "OMP_PROC_BIND=false",
    /* A run gets the threads that it asks for, or a check of them would try none. */
    "OMP_THREAD_LIMIT=256", "OMP_DYNAMIC=false",
    /* A thread that waits soon gives up its core, which on a busy machine the awaited one needs. */
    "GOMP_SPINCOUNT=10000", "KMP_BLOCKTIME=1", NULL};

const Driver BUILT_IN_DRIVER = {
    .name = "built-in",
    .abilities = SHOWS_EVERY_STATE | KEEPS_EVERY_DIGIT | CENTRES_PRESSURE | CHOOSES_LINEAR_SOLVER |
                 RESTARTS | TRANSFORMS | IS_GIVEN_SOURCES | TAKES_THREADS,
    .environment = ENVIRONMENT,
    .read = problem_require,
    .resolve = resolve,
    .cost = cost,
    .cores = cores,
    .shares_worker = true,
    .run = run_solver,
};
