#include "gmres.h"

#include "kernel.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_ITERATIONS = 40 };

/* Vectors are allocated when an iteration first needs them; most solves need one or two. */
struct Gmres {
    size_t length;
    double *basis[MAX_ITERATIONS + 1];
    double *directions[MAX_ITERATIONS]; /* the preconditioned basis */
    /* The Hessenberg matrix, and the Givens rotations that have made it a triangle. */
    double columns[MAX_ITERATIONS][MAX_ITERATIONS + 1];
    double cosines[MAX_ITERATIONS];
    double sines[MAX_ITERATIONS];
    double rotated[MAX_ITERATIONS + 1]; /* the right side; its last entry is the residual */
};

Gmres *mg_gmres_create(size_t length) {
    Gmres *gmres = calloc(1, sizeof *gmres);
    if (gmres != NULL) {
        gmres->length = length;
    }
    return gmres;
}

void mg_gmres_destroy(Gmres *gmres) {
    for (size_t k = 0; gmres != NULL && k <= MAX_ITERATIONS; k++) {
        free(gmres->basis[k]);
        free(k < MAX_ITERATIONS ? gmres->directions[k] : NULL);
    }
    free(gmres);
}

static bool allocate_once(double **vector, size_t length) {
    if (*vector == NULL) {
        *vector = malloc(length * sizeof **vector);
    }
    return *vector != NULL;
}

KERNEL void add_multiple(double *to, double factor, const double *from, size_t length) {
    for (size_t i = 0; i < length; i++) {
        to[i] += factor * from[i];
    }
}

/* Writes from/‖from‖, or zeros for a zero vector, and returns the norm. */
static double normalise(double *to, const double *from, size_t length) {
    const double norm = sqrt(mg_dot(from, from, length));
    const double factor = norm > 0.0 ? 1.0 / norm : 0.0;
    for (size_t i = 0; i < length; i++) {
        to[i] = from[i] * factor;
    }
    return norm;
}

static void rotate(double *pair, double cosine, double sine) {
    const double first = cosine * pair[0] + sine * pair[1];
    pair[1] = cosine * pair[1] - sine * pair[0];
    pair[0] = first;
}

/* Makes basis[k + 1] orthonormal to the rest, and folds its column into the triangle. */
static void arnoldi_step(Gmres *g, size_t k) {
    double *column = g->columns[k];
    double *vector = g->basis[k + 1];
    for (size_t j = 0; j <= k; j++) {
        column[j] = mg_dot(vector, g->basis[j], g->length);
        add_multiple(vector, -column[j], g->basis[j], g->length);
    }
    column[k + 1] = normalise(vector, vector, g->length);
    for (size_t j = 0; j < k; j++) {
        rotate(column + j, g->cosines[j], g->sines[j]);
    }
    const double radius = hypot(column[k], column[k + 1]);
    g->cosines[k] = column[k] / radius;
    g->sines[k] = column[k + 1] / radius;
    column[k] = radius;
    g->rotated[k + 1] = 0.0;
    rotate(g->rotated + k, g->cosines[k], g->sines[k]);
}

static void back_substitute(Gmres *g, size_t count, double *solution) {
    memset(solution, 0, g->length * sizeof *solution);
    for (size_t k = count; k-- > 0;) {
        const double weight = g->rotated[k] / g->columns[k][k];
        add_multiple(g->rotated, -weight, g->columns[k], k);
        add_multiple(solution, weight, g->directions[k], g->length);
    }
}

machgate_status mg_gmres_solve(Gmres *gmres, const LinearSystem *system, const double *right_side,
                               double reduction, double *solution, size_t *iterations) {
    const size_t length = gmres->length;
    bool enough_memory = allocate_once(&gmres->basis[0], length);
    const double first_residual =
        enough_memory ? normalise(gmres->basis[0], right_side, length) : 0.0;
    gmres->rotated[0] = first_residual;
    size_t k = 0;
    while (enough_memory && k < MAX_ITERATIONS &&
           fabs(gmres->rotated[k]) > reduction * first_residual) {
        enough_memory =
            allocate_once(&gmres->directions[k], length) &&
            allocate_once(&gmres->basis[k + 1], length) &&
            system->precondition(system->context, gmres->basis[k], gmres->directions[k]);
        if (enough_memory) {
            system->multiply(system->context, gmres->directions[k], gmres->basis[k + 1]);
            arnoldi_step(gmres, k);
            k++;
        }
    }
    back_substitute(gmres, k, solution);
    *iterations = k;
    if (!enough_memory) {
        return MACHGATE_NO_MEMORY;
    }
    /* A correction of zero would pass for convergence, so an overflow must not give one. */
    return isfinite(first_residual) ? MACHGATE_OK : MACHGATE_GAVE_UP;
}
