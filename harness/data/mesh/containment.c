#include "harness/data/mesh/containment.h"

#include <math.h>

Vector position_in_mesh(const Mesh *mesh, const double *position) {
    Vector moved;
    for (size_t a = 0; a < 3; a++) {
        moved.xyz[a] = mesh->idle >> a & 1U ? 0.5 * (mesh->low[a] + mesh->high[a]) : position[a];
    }
    return moved;
}

/* Its most negative barycentric coordinate, negated, or its distance from a simplex of fewer than
 * three dimensions over that one's size. The edges are made orthogonal, so thin cells keep digits.
 */
static double outside_simplex(const Simplex *s, size_t dimension, Vector position) {
    Vector edges[4];
    double shares[4][3] = {{0.0}}; /* of each orthogonal edge in each edge, and in the position */
    double longest = 0.0;
    for (size_t k = 0; k <= dimension && k < 4; k++) {
        edges[k] = vector_minus(k < dimension && k < 3 ? s->at[k + 1] : position, s->at[0]);
        longest = k < dimension ? fmax(longest, dot(edges[k], edges[k])) : longest;
        for (size_t m = 0; m < k; m++) {
            shares[k][m] = dot(edges[k], edges[m]) / dot(edges[m], edges[m]);
            edges[k] = add_scaled(edges[k], -shares[k][m], edges[m]);
        }
    }
    double *weights = shares[dimension % 4];
    double first = 1.0;
    double outside = sqrt(dot(edges[dimension % 4], edges[dimension % 4]) / longest);
    for (size_t k = dimension % 4; k-- > 0;) {
        for (size_t m = 0; m < k; m++) {
            weights[m] -= weights[k] * shares[k][m];
        }
        first -= weights[k];
        outside = fmax(outside, -weights[k]);
    }
    return isfinite(first) ? fmax(outside, -first) : INFINITY;
}

/* A position that is outside by `reach` is at most 5 times that part of the simplex's size beyond
 * its box: 3 for the other corners' coordinates, and 2 for a distance by its longest edge. */
static bool is_out_of_reach(const Simplex *s, size_t dimension, Vector position, double reach) {
    Bounds box = EMPTY_BOUNDS;
    for (size_t k = 0; k <= dimension && k < 4; k++) {
        bounds_include(&box, s->at[k].xyz);
    }
    const double margin = 5.0 * reach * max_norm(bounds_sides(box));
    bool beyond = false;
    for (size_t a = 0; a < 3; a++) {
        beyond |= position.xyz[a] < box.low[a] - margin || position.xyz[a] > box.high[a] + margin;
    }
    return beyond;
}

/* In the notch of a concave cell, a simplex that is taken back holds the position too. */
double how_far_outside(const Simplices *cell, Vector position, double reach) {
    double least = INFINITY;
    double cover = 0.0;
    for (const Simplex *s = cell->items; s < cell->items + cell->count; s++) {
        if (cell->dimension == 0 || !is_out_of_reach(s, cell->dimension, position, reach)) {
            const double outside = outside_simplex(s, cell->dimension, position);
            least = fmin(least, outside);
            cover += outside <= JUST_INSIDE ? s->sign : 0.0;
        }
    }
    return least <= JUST_INSIDE && cover <= 0.0 ? NEARLY_INSIDE : least;
}
