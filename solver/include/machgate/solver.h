/* The low-Mach scheme of Arun, Ghorai and Kar for the barotropic Euler equations,
 *
 *     ∂t ρ + div(ρu) = 0,    ∂t(ρu) + div(ρu⊗u) + ∇p/ε² = 0,    p = ρ^γ,
 *
 * on a staggered tensor grid in 1, 2 or 3 dimensions. docs/scheme.md states the method.
 *
 * The library reads no file, prints nothing, never exits and keeps no global state. FFTW's planner
 * does, so call machgate_create and machgate_destroy from one thread at a time. */
#ifndef MACHGATE_SOLVER_H
#define MACHGATE_SOLVER_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

enum {
    MACHGATE_MAX_REJECTIONS = 30,  /* halvings of one step before the solver gives up */
    MACHGATE_MAX_STEPS = 10000000, /* accepted steps of one solver */
    MACHGATE_MAX_THREADS = 256
};

typedef enum {
    MACHGATE_OK = 0,
    MACHGATE_INVALID,   /* an argument is wrong */
    MACHGATE_NO_MEMORY, /* the call may be repeated */
    MACHGATE_GAVE_UP    /* no acceptable step was found; the flow and its time are unchanged */
} machgate_status;

/* Says why a call did not return MACHGATE_OK. */
typedef struct {
    char message[256];
} machgate_error;

typedef enum {
    MACHGATE_AUTO = 0, /* the FFT where the grid allows it and while it converges, else CHOLMOD */
    MACHGATE_FFT,      /* needs equal widths along each axis but the last, and no solid cell */
    MACHGATE_CHOLMOD
} machgate_linear_solver;

typedef struct {
    size_t cells;
    const double *widths; /* one for each cell */
    bool wall;            /* walls at both ends; periodic otherwise */
} machgate_axis;

/* Every array has one entry for each cell, x varying fastest, and is copied. Axes and velocities
 * past `dimensions` are ignored. */
typedef struct {
    size_t dimensions;
    machgate_axis axes[3];
    const bool *solid; /* NULL for none; the other cells must be connected */
    double eps;        /* the Mach number; 0 selects the limit scheme */
    double gamma;
    double eta1; /* η = eta1/ρ_Dⁿ, as in the paper's Remark 4.6; its experiments use 1.5 */
    machgate_linear_solver linear_solver;
    double mean_density;       /* ρ̄ */
    const double *deviation;   /* ρ − ρ̄; NULL for 0; ignored in solids, and in the limit */
    const double *velocity[3]; /* on each cell's low face; NULL for 0; ignored on closed faces */
} machgate_problem;

/* A view of the solver's own arrays, valid until the next call that changes the solver.
 * Cell (i, j, k) and its low faces are at i + j*stride[1] + k*stride[2]. stride[0] is 1. */
typedef struct {
    size_t stride[3];
    const double *deviation;
    const double *pressure; /* π = (p − p(ρ̄))/ε², or the limit scheme's pressure */
    const double *velocity[3];
    double time;
    double dt;         /* of the last step */
    size_t steps;      /* accepted so far */
    size_t rejections; /* so far */
    size_t iterations; /* nonlinear iterations of the last step */
} machgate_state;

typedef struct machgate_solver machgate_solver;

/* Starts a solver at time 0. On failure *solver is NULL. */
machgate_status machgate_create(const machgate_problem *problem, machgate_solver **solver,
                                machgate_error *error);
void machgate_destroy(machgate_solver *solver);

/* Takes one step towards the time `stop`. The step divides the time left evenly, and the last one
 * lands on `stop` exactly. `dt` stands in for the step rule unless it is 0. */
machgate_status machgate_step(machgate_solver *solver, double stop, double dt,
                              machgate_error *error);

machgate_state machgate_view(const machgate_solver *solver);

/* The FFT and CHOLMOD solves of the last step that this solver tried, with its rejected tries. */
size_t machgate_linear_solves(const machgate_solver *solver);

/* Is called for each try that a step rejects, before δt is halved. `tried->dt` is the try's length.
 * If `solved`, the try's density and pressure solve the mass balance, but it broke a condition of
 * the energy theorem. If not, that solve failed, and the arrays mean nothing. A watcher must not
 * change the solver. */
typedef void (*machgate_watcher)(void *context, const machgate_state *tried, bool solved);

/* A solver has one watcher, or with NULL none. */
void machgate_watch(machgate_solver *solver, machgate_watcher watcher, void *context);

/* Gives the sources of a forced flow at a time:
 *
 *     ∂t ρ + div(ρu) = S,    ∂t(ρu) + div(ρu⊗u) + ∇p/ε² = M.
 *
 * The arrays are laid out as a problem's are, and hold 0. `mass` is for S at each cell's centre,
 * and `momentum[a]` for M at the centre of its low face along each axis in use. Solids and closed
 * faces are ignored. The function must not change the solver. */
typedef void (*machgate_sources)(void *context, double time, double *mass, double *const *momentum);

/* From now on each try of a step takes the sources at its end, or with NULL none. The volume mean
 * of S is taken out, and a value that is not finite makes the step MACHGATE_INVALID. The step rule
 * does not see the sources, so a flow that starts at rest needs a `dt`. A checkpoint does not hold
 * the sources. */
machgate_status machgate_force(machgate_solver *solver, machgate_sources sources, void *context,
                               machgate_error *error);

/* Shares the steps that follow among OpenMP threads, and returns how many: at least 1, and at most
 * one for each cell along the last axis of two or three. No bit of a result depends on it, so it
 * may change between any two steps. A thread pays for itself from about 4,000 cells on. Newton's
 * method and CHOLMOD stay on one. Only a program that calls this has to link OpenMP. */
size_t machgate_use_threads(machgate_solver *solver, size_t threads);

/* A checkpoint is an array of machgate_checkpoint_length() doubles, the first of which is its
 * format version. Restored into a new solver of the same problem, it continues the run bit for bit.
 * One that is refused as MACHGATE_INVALID changes nothing. After any other failure the flow is
 * restored, and only the last bits of later steps may differ. */
size_t machgate_checkpoint_length(const machgate_solver *solver);
void machgate_save(const machgate_solver *solver, double *checkpoint);
machgate_status machgate_restore(machgate_solver *solver, const double *checkpoint, size_t length,
                                 machgate_error *error);

#ifdef __cplusplus
}
#endif

#endif
