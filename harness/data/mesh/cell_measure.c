#include "harness/base/parallel.h"
#include "harness/data/mesh/shapes.h"

#include <math.h>

/* Solids of one shape, side by side. The sums are over the tetrahedra that cell_simplices would
 * make. Each volume is six times too large, and each centroid four times too far from the middle.
 */
typedef struct {
    double middle[3][CELLS_AT_ONCE];
    double at[MOST_CORNERS][3][CELLS_AT_ONCE]; /* from the middle */
    double volume[CELLS_AT_ONCE];
    double covered[CELLS_AT_ONCE];
    double moment[3][CELLS_AT_ONCE];
} Solids;

/* About the first corner, so that a cell far from the origin keeps its digits. */
INLINED void centre_corners(Solids *s, size_t corners) {
    for (size_t a = 0; a < 3; a++) {
        double sums[CELLS_AT_ONCE] = {0.0};
        for (size_t i = 1; i < corners; i++) {
#pragma omp simd
            for (size_t n = 0; n < CELLS_AT_ONCE; n++) {
                sums[n] += s->at[i][a][n] - s->at[0][a][n];
            }
        }
        for (size_t n = 0; n < CELLS_AT_ONCE; n++) {
            s->middle[a][n] = s->at[0][a][n] + sums[n] / (double)corners;
        }
        for (size_t i = 0; i < corners; i++) {
#pragma omp simd
            for (size_t n = 0; n < CELLS_AT_ONCE; n++) {
                s->at[i][a][n] -= s->middle[a][n];
            }
        }
    }
}

INLINED void add_face(Solids *s, const uint32_t *ring, size_t count) {
    double hub[3][CELLS_AT_ONCE] = {{0.0}};
    const double share = 1.0 / (double)count;
    for (size_t i = 0; i < count; i++) {
        for (size_t a = 0; a < 3; a++) {
#pragma omp simd
            for (size_t n = 0; n < CELLS_AT_ONCE; n++) {
                hub[a][n] += share * s->at[ring[i]][a][n];
            }
        }
    }
    for (size_t i = 0; i < count; i++) {
        double(*p)[CELLS_AT_ONCE] = s->at[ring[i]];
        double(*q)[CELLS_AT_ONCE] = s->at[ring[i + 1 < count ? i + 1 : 0]];
#pragma omp simd
        for (size_t n = 0; n < CELLS_AT_ONCE; n++) {
            const double volume = hub[0][n] * (p[1][n] * q[2][n] - p[2][n] * q[1][n]) +
                                  hub[1][n] * (p[2][n] * q[0][n] - p[0][n] * q[2][n]) +
                                  hub[2][n] * (p[0][n] * q[1][n] - p[1][n] * q[0][n]);
            s->volume[n] += volume;
            s->covered[n] += fabs(volume);
            s->moment[0][n] += volume * (hub[0][n] + p[0][n] + q[0][n]);
            s->moment[1][n] += volume * (hub[1][n] + p[1][n] + q[1][n]);
            s->moment[2][n] += volume * (hub[2][n] + p[2][n] + q[2][n]);
        }
    }
}

VECTOR_LOOP void measure_solids(const Mesh *mesh, size_t first, size_t count,
                                CellMeasure *measures) {
    const size_t corners = cell_corners(mesh, first);
    Solids s = {0};
    for (size_t n = 0; n < count; n++) {
        const uint32_t *nodes = cell_nodes(mesh, first + n);
        for (size_t i = 0; i < corners; i++) {
            for (size_t a = 0; a < 3; a++) {
                s.at[i][a][n] = node_position(mesh, nodes[i])[a];
            }
        }
    }
    centre_corners(&s, corners);
    size_t length;
    const uint32_t *faces = shape_faces(cell_shape(mesh, first), &length);
    for (size_t i = 0; i < length; i += faces[i] + 1) {
        add_face(&s, &faces[i + 1], faces[i]);
    }
    for (size_t n = 0; n < count; n++) {
        measures[n] = (CellMeasure){3, s.volume[n] < 0.0 ? -1 : 1, fabs(s.volume[n]) / 6.0,
                                    s.covered[n] / 6.0};
        for (size_t a = 0; a < 3; a++) {
            const double shift = 0.25 * s.moment[a][n] / s.volume[n];
            measures[n].centre.xyz[a] = s.middle[a][n] + (isfinite(shift) ? shift : 0.0);
        }
    }
}

static CellMeasure measure_simplices(const Mesh *mesh, size_t cell, Simplices *room) {
    CellMeasure m = {.turn = cell_simplices(mesh, cell, room)};
    m.dimension = room->dimension;
    m.volume = simplices_measure(room, &m.centre);
    for (size_t i = 0; i < room->count; i++) {
        m.covered += fabs(simplex_measure(&room->items[i], room->dimension));
    }
    for (size_t a = 0; a < 3; a++) {
        m.centre.xyz[a] = isfinite(m.centre.xyz[a]) ? m.centre.xyz[a] : room->items[0].at[0].xyz[a];
    }
    return m;
}

size_t cells_measure(const Mesh *mesh, size_t first, size_t end, Simplices *room,
                     CellMeasure *measures) {
    const CellType shape = cell_shape(mesh, first);
    size_t count = 1;
    if (shape == HEXAHEDRON || shape == WEDGE || shape == PYRAMID) {
        while (count < CELLS_AT_ONCE && first + count < end &&
               mesh->types[first + count] == mesh->types[first]) {
            count++;
        }
        measure_solids(mesh, first, count, measures);
    } else {
        measures[0] = measure_simplices(mesh, first, room);
    }
    return count;
}
