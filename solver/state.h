/* The solver's data, and the stages of a step in the order in which they run. */
#ifndef MACHGATE_STATE_H
#define MACHGATE_STATE_H

#include "cholesky.h"
#include "gmres.h"
#include "pressure.h"
#include "spectral.h"

/* One time level, as fields. */
typedef struct {
    double *deviation; /* d = ρ − ρ̄ */
    double *pressure;  /* π */
    double *velocity[3];
} Level;

/* The maxima that the stages of a sweep raise. q is the unknown of step 2: d, or π in the limit. */
enum {
    RATE,      /* 1/rule */
    SPEED,     /* |u| */
    SIZE,      /* |q| */
    DEPLETION, /* −q */
    UPDATE,    /* |δq| */
    FLUX,      /* |F| */
    RESIDUAL,  /* its size, or ∞ for NaN */
    MISS,      /* by which a condition of the energy theorem fails, or ∞ for an overflow */
    PEAKS
};

typedef struct {
    double of[PEAKS];
} Peaks;

typedef struct {
    double largest;  /* max |q| */
    double integral; /* Σ |K| q */
    double update;   /* max |δq| of the last correction */
    bool balanced;   /* its residual is round-off */
} Iterate;

typedef struct {
    machgate_sources sources; /* NULL for an unforced flow */
    void *context;
    double *mass;        /* a field: S less its mean. It owns the others. */
    double *momentum[3]; /* dense: M */
} Forcing;

struct machgate_solver {
    Grid grid;
    PressureLaw law;
    double eta1;
    machgate_linear_solver linear_solver;
    double conserved; /* Σ |K| q, the same at every time */

    Level now;
    Level next;
    double *earlier[2];   /* the unknown one and two steps ago */
    double earlier_dt[2]; /* the last step and the one before it */
    double time;
    size_t steps;
    size_t rejections;
    size_t iterations;
    size_t linear_solves;
    machgate_watcher watcher;
    void *watcher_context;
    Forcing forcing;
    Team team;

    double dt;         /* of the step being tried */
    double speed;      /* max |uⁿ| */
    double rate;       /* 1/rule */
    double weights[2]; /* of the guess */
    Iterate iterate;
    double *flux[3];      /* fields: F */
    union {               /* dense; the linear solve turns the one into the other */
        double *residual; /* the mass that each cell lacks, per unit time */
        double *correction;
    };
    double *row_sums; /* Σ |K| q of each row */
    double *storage;  /* owns every array above */

    Spectral *spectral; /* NULL unless the FFT may be used */
    Cholesky *cholesky; /* it takes its arrays when they are first needed, like the next two */
    Gmres *gmres;
    double *newton_storage;
    double *factor_softness; /* dense: the dρ/dπ of which the kept factor was made */
    double factor_dt;        /* its δt, or 0 when a new factor is due */
};

typedef machgate_solver Solver;

/* solver.c */
machgate_status mg_fail(machgate_error *error, machgate_status status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
machgate_state mg_view(const Solver *solver, const Level *level, double dt);

static inline bool is_limit(const Solver *solver) {
    return solver->law.eps == 0.0;
}

static inline bool is_forced(const Solver *solver) {
    return solver->forcing.sources != NULL;
}

static inline double *unknown_of(const Solver *solver, const Level *level) {
    return is_limit(solver) ? level->pressure : level->deviation;
}

/* A field. It lasts through step 2, in the place of the velocity that step 3 gives. */
static inline double *response_of(const Solver *solver, size_t axis) {
    return solver->next.velocity[axis];
}

/* sweep.c: runs each stage on every row. A stage may read what those before it wrote, in its own
 * layer and the two beside it. It writes only its own row, and that row's ghosts. */
typedef void (*Stage)(const Solver *solver, size_t row, Peaks *peaks);
Peaks mg_sweep(const Solver *solver, const Stage *stages, size_t count);

/* step_rule.c: RATE and SPEED for a row of the next level, and the solver's for a given flow. */
void mg_raise_rate(const Solver *solver, size_t row, size_t axis, Peaks *peaks);
void mg_find_rate(Solver *solver);

/* sources.c: sets S and M, for a forced flow. False if they are not finite. */
bool mg_take_sources(Solver *solver, double time);

/* iterate.c: each sets the next level's d and π, their fluxes and residual, and solver->iterate.
 * False if a density is not positive. */
bool mg_guess(Solver *solver, bool extrapolate);
bool mg_correct(Solver *solver);

/* mass.c: three stages, and whether the residual that they found is round-off. */
void mg_start_fluxes(const Solver *solver, size_t row, Peaks *peaks);
void mg_set_fluxes(const Solver *solver, size_t row, Peaks *peaks);
void mg_set_residual(const Solver *solver, size_t row, Peaks *peaks);
bool mg_is_balanced(const Peaks *peaks);

/* density.c, newton.c, limit.c: step 2. MACHGATE_GAVE_UP means that the solve did not converge. */
machgate_status mg_solve_density(Solver *solver);
machgate_status mg_newton_correction(Solver *solver);
machgate_status mg_refactor(Solver *solver);
void mg_remove_sum(const Grid *grid, double *residual);
machgate_status mg_solve_limit(Solver *solver);

/* momentum.c: steps 3 and 4. Gives the new level's MISS, RATE and SPEED. */
Peaks mg_advance_velocity(const Solver *solver);

#endif
