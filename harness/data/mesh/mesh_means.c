/* Means over the cells of a mesh. A simplex is a cube with some of its edges collapsed, so a
 * product of Gauss rules serves it. */
#include "harness/base/helpers.h"
#include "harness/base/parallel.h"
#include "harness/data/mesh/revolution.h"
#include "harness/data/mesh/shapes.h"
#include "harness/data/numerics/quadrature.h"

/* With the collapse's own polynomial, three points are exact for a cubic in a tetrahedron. */
enum { POINTS = 3, MOST_POINTS = POINTS * POINTS * POINTS };
enum { SIMPLICES_AT_ONCE = 48, BATCH = SIMPLICES_AT_ONCE * MOST_POINTS };

/* The points in a simplex. Each is some way along each edge from the first corner, and its weight
 * has a factor for each edge. */
typedef struct {
    size_t count;
    double along[3][MOST_POINTS];
    double factors[3][MOST_POINTS];
} SimplexRule;

static SimplexRule simplex_rule(size_t dimension) {
    const Quadrature gauss = gauss_legendre(POINTS);
    const size_t shape[] = {dimension > 0 ? POINTS : 1, dimension > 1 ? POINTS : 1,
                            dimension > 2 ? POINTS : 1};
    SimplexRule rule = {shape[0] * shape[1] * shape[2]};
    for (size_t n = 0; n < rule.count; n++) {
        size_t at[3];
        double left = 1.0;
        split_index(shape, n, at);
        for (size_t k = 0; k < dimension && k < 3; k++) {
            rule.along[k][n] = left * gauss.nodes[at[k]];
            rule.factors[k][n] = (double)(k + 1) * left * gauss.weights[at[k]];
            left -= rule.along[k][n];
        }
    }
    return rule;
}

typedef struct {
    const Support *on;
    Function function;
    SimplexRule rule;
    double *means;
} Averaging;

/* The points of some simplices. */
typedef struct {
    size_t count; /* of the simplices */
    size_t cells[SIMPLICES_AT_ONCE];
    double positions[3][BATCH];
    double weights[BATCH];
    double values[BATCH];
} Batch;

static void flush(const Averaging *all, Batch *b) {
    const double *const positions[] = {b->positions[0], b->positions[1], b->positions[2]};
    const size_t each = all->rule.count;
    all->function.at(all->function.context, positions, b->count * each, b->values);
    for (size_t i = 0; i < b->count; i++) {
        double mean = all->means[b->cells[i]];
        for (size_t n = i * each; n < (i + 1) * each; n++) {
            mean += b->weights[n] * b->values[n];
        }
        all->means[b->cells[i]] = mean;
    }
    b->count = 0;
}

VECTOR_LOOP void place_points(const SimplexRule *rule, const Simplex *s, size_t dimension,
                              double share, Batch *restrict b) {
    const size_t first = b->count * rule->count;
    for (size_t n = 0; n < rule->count; n++) {
        b->weights[first + n] = share;
        for (size_t a = 0; a < 3; a++) {
            b->positions[a][first + n] = s->at[0].xyz[a];
        }
    }
    for (size_t k = 0; k < dimension && k < 3; k++) {
        const Vector edge = vector_minus(s->at[k + 1], s->at[0]);
        for (size_t n = 0; n < rule->count; n++) {
            b->weights[first + n] *= rule->factors[k][n];
            for (size_t a = 0; a < 3; a++) {
                b->positions[a][first + n] += rule->along[k][n] * edge.xyz[a];
            }
        }
    }
}

static void add_simplex(const Averaging *all, Batch *b, const Simplex *s, double share,
                        size_t cell) {
    const Mesh *mesh = all->on->mesh;
    const size_t first = b->count * all->rule.count;
    const size_t end = first + all->rule.count;
    place_points(&all->rule, s, mesh->dimension, share, b);
    for (size_t n = first; mesh->coordinates != CARTESIAN && n < end; n++) {
        const double at[] = {b->positions[0][n], b->positions[1][n], b->positions[2][n]};
        b->weights[n] *= revolved_density(mesh, at, at) / cell_density(mesh, cell);
    }
    for (size_t a = 0; a < 3; a++) {
        for (size_t n = first; mesh_uniform_axes(mesh) >> a & 1U && n < end; n++) {
            b->positions[a][n] = all->on->beyond[a];
        }
    }
    b->cells[b->count++] = cell;
    if (b->count == SIMPLICES_AT_ONCE) {
        flush(all, b);
    }
}

static void average_cells(void *context, size_t first, size_t end) {
    const Averaging *all = context;
    const Support *on = all->on;
    AUTO_FREE Batch *b = NEW(Batch, 1);
    AUTO(simplices_free) Simplices simplices = {0};
    for (size_t cell = first; cell < end; cell++) {
        if (on->measure[cell] > 0.0) {
            Vector centre;
            cell_simplices(on->mesh, cell, &simplices);
            const double volume = simplices_measure(&simplices, &centre);
            for (size_t i = 0; i < simplices.count; i++) {
                const Simplex *s = &simplices.items[i];
                const double share = on->mesh->volumes[cell] > 0.0
                                         ? simplex_measure(s, simplices.dimension) / volume
                                         : 1.0 / (double)simplices.count; /* it is collapsed */
                add_simplex(all, b, s, share, cell);
            }
        }
    }
    if (b->count > 0) {
        flush(all, b);
    }
}

double *function_in_cells(const Support *on, Function function) {
    enum { PORTION = 1024 };
    Averaging all = {on, function, simplex_rule(on->mesh->dimension), NEW(double, on->count)};
    with_helpers(on->count, PORTION, average_cells, &all);
    return all.means;
}
