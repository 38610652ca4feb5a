#include "harness/base/parallel.h"
#include "harness/data/mesh/shapes.h"

#include <math.h>

enum { LANES = 8 }; /* doubles in the widest vector */

/* Solids of one shape, side by side. The sums are over the tetrahedra that cell_simplices would
 * make. Each volume is six times too large, and each centroid four times too far from the middle.
 */
typedef struct {
    _Alignas(64) double middle[3][CELLS_AT_ONCE];
    double at[MOST_CORNERS][3][CELLS_AT_ONCE]; /* from the middle */
    double volume[CELLS_AT_ONCE];
    double covered[CELLS_AT_ONCE];
    double moment[3][CELLS_AT_ONCE];
} Solids;

/* About the first corner, so that a cell far from the origin keeps its digits. */
INLINED void centre_corners(Solids *s, size_t width, size_t corners) {
    for (size_t a = 0; a < 3; a++) {
#pragma omp simd
        for (size_t n = 0; n < width; n++) {
            double sum = 0.0;
#pragma GCC unroll 8
            for (size_t i = 1; i < corners; i++) {
                sum += s->at[i][a][n] - s->at[0][a][n];
            }
            const double middle = s->middle[a][n] = s->at[0][a][n] + sum / (double)corners;
#pragma GCC unroll 8
            for (size_t i = 0; i < corners; i++) {
                s->at[i][a][n] -= middle;
            }
        }
    }
}

/* Inlined with a constant count, one solid's share of the work stays in registers. */
INLINED void add_face_of_one(Solids *s, size_t n, const size_t *ring, size_t count) {
    const double share = 1.0 / (double)count;
    double hub[3] = {0.0, 0.0, 0.0};
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) {
        hub[0] += share * s->at[ring[i]][0][n];
        hub[1] += share * s->at[ring[i]][1][n];
        hub[2] += share * s->at[ring[i]][2][n];
    }
    double sums[] = {s->volume[n], s->covered[n], s->moment[0][n], s->moment[1][n],
                     s->moment[2][n]};
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) {
        double(*p)[CELLS_AT_ONCE] = s->at[ring[i]];
        double(*q)[CELLS_AT_ONCE] = s->at[ring[i + 1 < count ? i + 1 : 0]];
        const double volume = hub[0] * (p[1][n] * q[2][n] - p[2][n] * q[1][n]) +
                              hub[1] * (p[2][n] * q[0][n] - p[0][n] * q[2][n]) +
                              hub[2] * (p[0][n] * q[1][n] - p[1][n] * q[0][n]);
        sums[0] += volume;
        sums[1] += fabs(volume);
        sums[2] += volume * (hub[0] + p[0][n] + q[0][n]);
        sums[3] += volume * (hub[1] + p[1][n] + q[1][n]);
        sums[4] += volume * (hub[2] + p[2][n] + q[2][n]);
    }
    s->volume[n] = sums[0];
    s->covered[n] = sums[1];
    s->moment[0][n] = sums[2];
    s->moment[1][n] = sums[3];
    s->moment[2][n] = sums[4];
}

INLINED void add_face(Solids *s, size_t width, const uint32_t *corners, size_t count) {
    const size_t ring[] = {corners[0], corners[1], corners[2], corners[count - 1]};
#pragma omp simd
    for (size_t n = 0; n < width; n++) {
        add_face_of_one(s, n, ring, count);
    }
}

INLINED void measure_of_shape(const Mesh *mesh, size_t first, size_t count, size_t corners,
                              CellMeasure *measures) {
    const LinearShape *shape = &LINEAR_SHAPES[cell_shape(mesh, first)];
    const size_t width = (count + LANES - 1) / LANES * LANES; /* spare lanes repeat the first */
    Solids s;
    for (size_t n = 0; n < width; n++) {
        const uint32_t *nodes = cell_nodes(mesh, first + (n < count ? n : 0));
        for (size_t i = 0; i < corners; i++) {
            for (size_t a = 0; a < 3; a++) {
                s.at[i][a][n] = node_position(mesh, nodes[i])[a];
            }
        }
        s.volume[n] = s.covered[n] = s.moment[0][n] = s.moment[1][n] = s.moment[2][n] = 0.0;
    }
    centre_corners(&s, width, corners);
    for (size_t i = 0; i < shape->length; i += shape->faces[i] + 1) {
        if (shape->faces[i] == 4) {
            add_face(&s, width, &shape->faces[i + 1], 4);
        } else {
            add_face(&s, width, &shape->faces[i + 1], 3);
        }
    }
    for (size_t a = 0; a < 3; a++) {
#pragma omp simd
        for (size_t n = 0; n < width; n++) {
            const double shift = 0.25 * s.moment[a][n] / s.volume[n];
            s.middle[a][n] += isfinite(shift) ? shift : 0.0;
        }
    }
    for (size_t n = 0; n < count; n++) {
        measures[n] = (CellMeasure){.dimension = 3,
                                    .turn = s.volume[n] < 0.0 ? -1 : 1,
                                    .volume = fabs(s.volume[n]) / 6.0,
                                    .covered = s.covered[n] / 6.0,
                                    .centre = {{s.middle[0][n], s.middle[1][n], s.middle[2][n]}}};
    }
}

VECTOR_LOOP void measure_solids(const Mesh *mesh, size_t first, size_t count,
                                CellMeasure *measures) {
    const CellType shape = cell_shape(mesh, first);
    if (shape == HEXAHEDRON) {
        measure_of_shape(mesh, first, count, 8, measures);
    } else if (shape == WEDGE) {
        measure_of_shape(mesh, first, count, 6, measures);
    } else {
        measure_of_shape(mesh, first, count, 5, measures);
    }
}

size_t cells_measure(const Mesh *mesh, size_t first, size_t end, Simplices *room,
                     CellMeasure *measures) {
    const CellType shape = cell_shape(mesh, first);
    const size_t count = cells_alike(mesh, first, end);
    prefetch_nodes(mesh, first, first + count);
    if (shape == HEXAHEDRON || shape == WEDGE || shape == PYRAMID) {
        measure_solids(mesh, first, count, measures);
        return count;
    }
    for (size_t n = 0; n < count; n++) {
        measures[n] = cell_measure(mesh, first + n, room);
    }
    return count;
}
