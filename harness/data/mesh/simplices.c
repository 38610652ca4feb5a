/* Splits cells into simplices, and measures those. The helpers are inlined, so that each common
 * shape gets code of its own from the one definition. */
#include "harness/base/parallel.h"
#include "harness/data/mesh/shapes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

Simplex *simplices_add(Simplices *simplices) {
    if (simplices->count == simplices->room) {
        simplices->room = 2 * simplices->room + 32;
        simplices->items = resize(simplices->items, simplices->room, sizeof *simplices->items);
    }
    simplices->items[simplices->count].sign = 1.0;
    return &simplices->items[simplices->count++];
}

void simplices_free(Simplices *simplices) {
    free(simplices->items);
}

INLINED Vector node_vector(const Mesh *mesh, uint32_t node) {
    return vector_of(node_position(mesh, node));
}

/* A segment's length and a triangle's area as vectors, or a tetrahedron's volume as the first. */
INLINED Vector directed_measure(const Simplex *s, size_t dimension) {
    if (dimension < 2) {
        return vector_minus(s->at[dimension], s->at[0]);
    }
    const Vector u = vector_minus(s->at[1], s->at[0]);
    const Vector v = vector_minus(s->at[2], s->at[0]);
    const Vector area = {{0.5 * (u.xyz[1] * v.xyz[2] - u.xyz[2] * v.xyz[1]),
                          0.5 * (u.xyz[2] * v.xyz[0] - u.xyz[0] * v.xyz[2]),
                          0.5 * (u.xyz[0] * v.xyz[1] - u.xyz[1] * v.xyz[0])}};
    return dimension == 2 ? area : (Vector){{dot(area, vector_minus(s->at[3], s->at[0])) / 3.0}};
}

void face_area(const double *nodes, const uint32_t *ring, size_t count, double *area) {
    Vector sum = {{0.0}};
    for (size_t i = 2; i < count; i++) {
        const Simplex triangle = {{vector_of(nodes + 3 * (size_t)ring[0]),
                                   vector_of(nodes + 3 * (size_t)ring[i - 1]),
                                   vector_of(nodes + 3 * (size_t)ring[i])}};
        sum = vector_plus(sum, directed_measure(&triangle, 2));
    }
    memcpy(area, sum.xyz, sizeof sum.xyz);
}

INLINED double signed_measure(const Simplex *simplex, size_t dimension) {
    const Vector m = directed_measure(simplex, dimension);
    if (dimension == 0 || dimension == 3) {
        return simplex->sign * (dimension == 0 ? 1.0 : fabs(m.xyz[0]));
    }
    return simplex->sign * sqrt(dot(m, m));
}

double simplex_measure(const Simplex *simplex, size_t dimension) {
    return signed_measure(simplex, dimension);
}

/* The moment is about one corner, so that a cell far from the origin keeps its digits. */
typedef struct {
    Vector origin;
    Vector moment;
    double total;
    double covered;
} Sums;

INLINED void add_to_sums(Sums *sums, const Simplex *s, size_t dimension, double measure) {
    sums->total += measure;
    sums->covered += fabs(measure);
    const size_t corners = dimension < 3 ? dimension + 1 : 4;
#pragma GCC unroll 4
    for (size_t k = 0; k < corners; k++) {
        sums->moment = add_scaled(sums->moment, measure, vector_minus(s->at[k], sums->origin));
    }
}

INLINED Sums sums_of(const Simplex *items, size_t count, size_t dimension) {
    Sums sums = {.origin = count > 0 ? items[0].at[0] : (Vector){{0.0}}};
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) {
        add_to_sums(&sums, &items[i], dimension, signed_measure(&items[i], dimension));
    }
    return sums;
}

INLINED Vector centroid_of(const Sums *sums, size_t dimension) {
    const Vector shift = vector_over(sums->moment, sums->total * (double)(dimension + 1));
    return vector_plus(sums->origin, sums->total != 0.0 ? shift : (Vector){{0.0}});
}

double simplices_measure(const Simplices *simplices, Vector *centre) {
    const Sums sums = sums_of(simplices->items, simplices->count, simplices->dimension);
    *centre = centroid_of(&sums, simplices->dimension);
    return sums.total;
}

INLINED Vector middle_of(const Mesh *mesh, const uint32_t *nodes, size_t count) {
    const Vector first = node_vector(mesh, nodes[0]);
    Vector sum = {{0.0}};
    for (size_t i = 1; i < count; i++) {
        sum = vector_plus(sum, vector_minus(node_vector(mesh, nodes[i]), first));
    }
    return vector_plus(first, vector_over(sum, (double)count));
}

/* The triangles of a ring of nodes, about its middle. A ring of three is one triangle. */
typedef struct {
    const uint32_t *ring;
    size_t nodes;
    size_t count;
    Vector hub;
} Fan;

INLINED Fan fan_of(const Mesh *mesh, const uint32_t *ring, size_t nodes) {
    return nodes == 3 ? (Fan){ring, nodes, 1, middle_of(mesh, ring, 1)}
                      : (Fan){ring, nodes, nodes, middle_of(mesh, ring, nodes)};
}

/* One of those triangles, joined to the apex if there is one. */
INLINED Simplex fan_part(const Mesh *mesh, const Fan *fan, size_t part, const Vector *apex) {
    const size_t i = part + (fan->nodes == 3);
    const Vector from = node_vector(mesh, fan->ring[i]);
    const Vector to = node_vector(mesh, fan->ring[i + 1 < fan->nodes ? i + 1 : 0]);
    return apex != NULL ? (Simplex){{*apex, fan->hub, from, to}} : (Simplex){{fan->hub, from, to}};
}

static void add_fan(const Mesh *mesh, const uint32_t *ring, size_t nodes, const Vector *apex,
                    Simplices *simplices) {
    const Fan fan = fan_of(mesh, ring, nodes);
    for (size_t i = 0; i < fan.count; i++) {
        *simplices_add(simplices) = fan_part(mesh, &fan, i, apex);
    }
}

INLINED Simplex simplex_of(const Mesh *mesh, const uint32_t *nodes, size_t dimension) {
    Simplex s = {.sign = 1.0};
    for (size_t k = 0; k <= dimension && k < 4; k++) {
        s.at[k] = node_vector(mesh, nodes[k]);
    }
    return s;
}

/* A polyline may turn back on itself, and all of it still counts. */
INLINED int set_signs(Simplex *items, size_t count, size_t dimension) {
    Vector total = {{0.0}};
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) {
        total = vector_plus(total, directed_measure(&items[i], dimension));
    }
    const size_t axis = dimension == 3 ? 0 : leading_axis(total);
    const int turn = total.xyz[axis] < 0.0 ? -1 : 1;
    const size_t signed_parts = dimension > 1 ? count : 0;
#pragma GCC unroll 4
    for (size_t i = 0; i < signed_parts; i++) {
        const Vector own = directed_measure(&items[i], dimension);
        const double along = axis == 0 ? own.xyz[0] : axis == 1 ? own.xyz[1] : own.xyz[2];
        items[i].sign = along * turn < 0.0 ? -1.0 : 1.0;
    }
    return turn;
}

int cell_simplices(const Mesh *mesh, size_t cell, Simplices *simplices) {
    const CellType linear = cell_shape(mesh, cell);
    const uint32_t *nodes = cell_nodes(mesh, cell);
    const size_t corners = cell_corners(mesh, cell);
    const size_t dimension = simplices->dimension = shape_dimension(linear);
    simplices->count = 0;
    if (dimension < 2 || linear == TETRAHEDRON) {
        for (size_t first = 0; first + dimension < corners; first++) {
            *simplices_add(simplices) = simplex_of(mesh, nodes + first, dimension);
        }
    } else if (dimension == 2) {
        add_fan(mesh, nodes, corners, NULL, simplices);
    } else {
        const Vector middle = middle_of(mesh, nodes, corners);
        Faces faces;
        cell_faces(mesh, cell, &faces);
        for (size_t at = 0; at < faces.length; at += faces.items[at] + 1) {
            add_fan(mesh, &faces.items[at + 1], faces.items[at], &middle, simplices);
        }
    }
    return set_signs(simplices->items, simplices->count, dimension);
}

INLINED CellMeasure measure_of(const Sums *sums, size_t dimension, int turn) {
    CellMeasure m = {dimension, turn, sums->total, sums->covered, centroid_of(sums, dimension)};
    for (size_t a = 0; a < 3; a++) {
        m.centre.xyz[a] = isfinite(m.centre.xyz[a]) ? m.centre.xyz[a] : sums->origin.xyz[a];
    }
    return m;
}

INLINED CellMeasure measure_parts(Simplex *items, size_t count, size_t dimension) {
    const int turn = set_signs(items, count, dimension);
    const Sums sums = sums_of(items, count, dimension);
    return measure_of(&sums, dimension, turn);
}

/* For three or four corners. */
INLINED CellMeasure measure_polygon(const Mesh *mesh, const uint32_t *nodes, size_t corners) {
    const Fan fan = fan_of(mesh, nodes, corners);
    Simplex parts[4];
#pragma GCC unroll 4
    for (size_t i = 0; i < fan.count; i++) {
        parts[i] = fan_part(mesh, &fan, i, NULL);
    }
    return measure_parts(parts, fan.count, 2);
}

/* A tetrahedron's volume has a sign of its own, so the parts are summed as they come. */
static CellMeasure measure_polyhedron(const Mesh *mesh, size_t cell) {
    const Vector middle = middle_of(mesh, cell_nodes(mesh, cell), cell_size(mesh, cell));
    Sums sums = {.origin = middle};
    Faces faces;
    cell_faces(mesh, cell, &faces);
    for (size_t at = 0; at < faces.length; at += faces.items[at] + 1) {
        const Fan fan = fan_of(mesh, &faces.items[at + 1], faces.items[at]);
        for (size_t i = 0; i < fan.count; i++) {
            const Simplex part = fan_part(mesh, &fan, i, &middle);
            add_to_sums(&sums, &part, 3, directed_measure(&part, 3).xyz[0]);
        }
    }
    CellMeasure m = measure_of(&sums, 3, sums.total < 0.0 ? -1 : 1);
    m.volume = fabs(m.volume);
    return m;
}

CellMeasure cell_measure(const Mesh *mesh, size_t cell, Simplices *room) {
    const uint32_t *nodes = cell_nodes(mesh, cell);
    switch (cell_shape(mesh, cell)) {
    case TRIANGLE:
        return measure_polygon(mesh, nodes, 3);
    case QUADRILATERAL:
        return measure_polygon(mesh, nodes, 4);
    case VERTEX:
        return measure_parts((Simplex[]){simplex_of(mesh, nodes, 0)}, 1, 0);
    case TETRAHEDRON:
        return measure_parts((Simplex[]){simplex_of(mesh, nodes, 3)}, 1, 3);
    case POLYHEDRON:
        return measure_polyhedron(mesh, cell);
    default: {
        const int turn = cell_simplices(mesh, cell, room);
        const Sums sums = sums_of(room->items, room->count, room->dimension);
        return measure_of(&sums, room->dimension, turn);
    }
    }
}
