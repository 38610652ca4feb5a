/* Means over the cells of a mesh. A simplex is a cube with some of its edges collapsed, so a
 * product of Gauss rules serves it. */
#include "harness/data/mesh/revolution.h"
#include "harness/data/mesh/shapes.h"
#include "harness/data/numerics/quadrature.h"

/* With the collapse's own polynomial, three points are exact for a cubic in a tetrahedron. */
enum { POINTS = 3, BATCH = 1024 };

typedef struct {
    size_t count;
    double positions[3][BATCH];
    double weights[BATCH];
    double values[BATCH];
    size_t cells[BATCH];
    Function function;
    double *means;
} Batch;

static void flush(Batch *b) {
    const double *const positions[] = {b->positions[0], b->positions[1], b->positions[2]};
    b->function.at(b->function.context, positions, b->count, b->values);
    for (size_t n = 0; n < b->count; n++) {
        b->means[b->cells[n]] += b->weights[n] * b->values[n];
    }
    b->count = 0;
}

static void add_simplex(Batch *b, const Support *on, const Quadrature *rule, const Simplex *s,
                        double share, size_t cell) {
    const size_t dimension = on->mesh->dimension;
    const size_t shape[] = {dimension > 0 ? POINTS : 1, dimension > 1 ? POINTS : 1,
                            dimension > 2 ? POINTS : 1};
    for (size_t n = 0; n < shape[0] * shape[1] * shape[2]; n++) {
        size_t at[3];
        Vector position = s->at[0];
        double weight = share;
        double left = 1.0;
        split_index(shape, n, at);
        for (size_t k = 0; k < dimension && k < 3; k++) {
            const double along = left * rule->nodes[at[k]];
            position = add_scaled(position, along, vector_minus(s->at[k + 1], s->at[0]));
            weight *= (double)(k + 1) * left * rule->weights[at[k]];
            left -= along;
        }
        for (size_t a = 0; a < 3; a++) {
            b->positions[a][b->count] =
                mesh_uniform_axes(on->mesh) >> a & 1U ? on->beyond[a] : position.xyz[a];
        }
        if (on->mesh->coordinates != CARTESIAN) {
            weight *= revolved_density(on->mesh, position.xyz, position.xyz) /
                      cell_density(on->mesh, cell);
        }
        b->weights[b->count] = weight;
        b->cells[b->count++] = cell;
        if (b->count == BATCH) {
            flush(b);
        }
    }
}

double *function_in_cells(const Support *on, Function function) {
    const Quadrature rule = gauss_legendre(POINTS);
    AUTO_FREE Batch *b = NEW(Batch, 1);
    AUTO(simplices_free) Simplices simplices = {0};
    b->function = function;
    b->means = NEW(double, on->count);
    for (size_t cell = 0; cell < on->count; cell++) {
        if (on->measure[cell] > 0.0) {
            Vector centre;
            cell_simplices(on->mesh, cell, &simplices);
            const double volume = simplices_measure(&simplices, &centre);
            for (size_t i = 0; i < simplices.count; i++) {
                const Simplex *s = &simplices.items[i];
                const double share = on->mesh->volumes[cell] > 0.0
                                         ? simplex_measure(s, simplices.dimension) / volume
                                         : 1.0 / (double)simplices.count; /* it is collapsed */
                add_simplex(b, on, &rule, s, share, cell);
            }
        }
    }
    if (b->count > 0) {
        flush(b);
    }
    return b->means;
}
