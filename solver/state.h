/* The solver's data, and the parts of a step in the order in which they run.
 *
 * In all of solver/, a number such as (4.1) is an equation of the paper. docs/scheme.md has the
 * notation and the departures from the paper, and grid.h defines fields and dense arrays.
 *
 * To save memory, some arrays serve several purposes, one after another. Such an array is a union
 * here, with a name for each purpose. */
#ifndef MACHGATE_STATE_H
#define MACHGATE_STATE_H

#include "cholesky.h"
#include "gmres.h"
#include "pressure.h"
#include "spectral.h"

/* One time level, as fields. */
typedef struct {
    double *deviation; /* d = ρ − ρ̄ */
    double *pressure;  /* π = (p − p(ρ̄))/ε² */
    union {
        double *velocity[3];
        double *shift_factor[3]; /* δu/(π_L − π_K); in the next level, until it has a velocity */
    };
} Level;

/* What a sweep finds the maximum of. q is the unknown of the mass balance: d, or π in the limit. */
enum {
    RATE,      /* 1/δt of the longest step that (7.2) allows at a face */
    SPEED,     /* |u| */
    UNKNOWN,   /* |q| */
    DEPLETION, /* −q */
    UPDATE,    /* |δq| */
    FLUX,      /* |F| */
    RESIDUAL,  /* |residual|, or ∞ for NaN */
    VIOLATION, /* over 0 if a condition of Theorem 4.5 fails, or if a velocity overflows */
    MAXIMA_COUNT
};

typedef struct {
    double of[MAXIMA_COUNT];
} Maxima;

/* Measures of the latest iterate of q. */
typedef struct {
    double largest;  /* max |q| */
    double integral; /* Σ |K| q */
    double update;   /* max |δq| of the last correction */
    bool balanced;   /* its residual is only round-off */
} Iterate;

typedef struct {
    machgate_sources sources; /* NULL for an unforced flow */
    void *context;
    double *mass;        /* a field: S less its mean */
    double *momentum[3]; /* dense: M */
    double *storage;     /* owns these arrays */
} Forcing;

struct machgate_solver {
    Grid grid;
    PressureLaw law;
    double eta1;
    machgate_linear_solver linear_solver;
    double conserved_integral; /* Σ |K| q, the same at every time */

    Level now;            /* at tⁿ */
    Level next;           /* at tⁿ⁺¹, for the step being tried */
    double *earlier[2];   /* fields: qⁿ⁻¹ and qⁿ⁻² */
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

    double dt;               /* of the step being tried */
    double max_speed;        /* max |uⁿ| */
    double rate;             /* 1/δt of the longest step that (7.2) allows at tⁿ */
    double guess_weights[2]; /* see extrapolate_row */
    Iterate iterate;
    union {
        double *flux[3];   /* fields: F */
        double *fft_modes; /* during an FFT solve, after which the fluxes are computed anew */
    };
    union {                        /* dense */
        double *residual;          /* the mass that each cell lacks, per unit time */
        double *correction;        /* δq, which the linear solve writes over the residual */
        double *fft_values;        /* the right side of an FFT solve, and then its solution */
        double *given_mass_source; /* S from the caller, before a try has a residual */
        double *initial_deviation; /* while the solver is being made */
    };
    double *row_sums; /* Σ |K| q of each row */
    double *storage;  /* owns the levels, the arrays above and factor_compressibility */

    Spectral *spectral; /* turns the residual into a correction; NULL if the FFT is not used */
    Cholesky *cholesky; /* this and the next two allocate their arrays at their first use */
    Gmres *gmres;
    double *newton_storage;
    double *factor_compressibility; /* dense: the dρ/dπ in the kept Cholesky factor */
    double factor_dt;               /* the δt in that factor, or 0 when a new one is due */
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

/* sweep.c: runs each stage on every row. A stage may read what the stages before it wrote, in its
 * own layer and the two beside it. It writes only its own row, and that row's ghosts. */
typedef void (*Stage)(const Solver *solver, size_t row, Maxima *maxima);
Maxima mg_sweep(const Solver *solver, const Stage *stages, size_t count);

/* step_rule.c: the first adds a row of the next level to the maxima of RATE and SPEED. The second
 * sets the solver's `rate` and `max_speed` from the whole present level. */
void mg_measure_rate(const Solver *solver, size_t row, size_t axis, Maxima *maxima);
void mg_find_rate(Solver *solver);

/* sources.c: sets S and M, for a forced flow. Returns false if they are not finite. */
bool mg_evaluate_sources(Solver *solver, double time);

/* iterate.c: each sets the next level's d and π, their fluxes and residual, and solver->iterate.
 * Each returns false if the iterate is not finite, or has a density that is not positive. */
bool mg_guess(Solver *solver, bool extrapolate);
bool mg_correct(Solver *solver);

/* mass.c: three stages for a sweep, and whether the residual that they found is only round-off. */
void mg_set_first_fluxes(const Solver *solver, size_t row, Maxima *maxima);
void mg_set_fluxes(const Solver *solver, size_t row, Maxima *maxima);
void mg_set_residual(const Solver *solver, size_t row, Maxima *maxima);
bool mg_is_balanced(const Maxima *maxima);

/* density.c, newton.c and limit.c solve the mass balance. MACHGATE_GAVE_UP: it did not converge. */
machgate_status mg_solve_density(Solver *solver);
machgate_status mg_newton_correction(Solver *solver);
machgate_status mg_refactor(Solver *solver);
void mg_remove_sum(const Grid *grid, double *residual);
machgate_status mg_solve_limit(Solver *solver);

/* momentum.c: sets uⁿ⁺¹, and returns the next level's VIOLATION, RATE and SPEED. */
Maxima mg_update_velocity(const Solver *solver);

#endif
