#include "harness/data/mesh/mesh.h"

#include "harness/base/helpers.h"
#include "harness/data/mesh/levels.h"
#include "harness/data/mesh/revolution.h"
#include "harness/data/mesh/shapes.h"
#include "harness/data/model/precision.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* As a fraction of a mesh's coordinates: what computing a node twice may leave between the two. */
static const double ROUND_OFF = 1e-12;

Bounds cell_box(const Mesh *mesh, size_t cell) {
    Bounds box = EMPTY_BOUNDS;
    for (size_t i = 0, corners = cell_corners(mesh, cell); i < corners; i++) {
        bounds_include(&box, node_position(mesh, cell_nodes(mesh, cell)[i]));
    }
    return box;
}

static size_t axes_in_use(const Mesh *mesh) {
    size_t count = 3;
    while (count > 1 && mesh_uniform_axes(mesh) >> (count - 1) & 1U) {
        count--;
    }
    return count;
}

Place cell_place(const Mesh *mesh, size_t cell) {
    const Phrase noun = cell_name(mesh, shape_of(mesh->types[cell]).name, cell);
    return place_of(noun.text, axes_in_use(mesh), NULL, cell_centre(mesh, cell).xyz);
}

static size_t cell_dimension(const Mesh *mesh, size_t cell) {
    return shape_dimension(cell_shape(mesh, cell));
}

/* Sets the dimension, and the box around the cells that have it. Returns the largest coordinate. */
static double find_box(Mesh *mesh) {
    double size = 0.0;
    for (size_t cell = 0; cell < mesh->cell_count; cell++) {
        const size_t dimension = cell_dimension(mesh, cell);
        mesh->dimension = dimension > mesh->dimension ? dimension : mesh->dimension;
    }
    AUTO_FREE bool *is_corner = NEW(bool, mesh->node_count);
    for (size_t cell = 0; cell < mesh->cell_count; cell++) {
        const bool counts = cell_dimension(mesh, cell) == mesh->dimension;
        for (size_t i = counts ? cell_corners(mesh, cell) : 0; i-- > 0;) {
            is_corner[cell_nodes(mesh, cell)[i]] = true;
        }
    }
    Bounds box = EMPTY_BOUNDS;
    for (size_t node = 0; node < mesh->node_count; node++) {
        if (is_corner[node]) {
            bounds_include(&box, node_position(mesh, node));
        }
    }
    memcpy(mesh->low, box.low, sizeof box.low);
    memcpy(mesh->high, box.high, sizeof box.high);
    for (size_t i = 0; i < 3 * mesh->node_count; i++) {
        size = fabs(mesh->nodes[i]) > size ? fabs(mesh->nodes[i]) : size;
    }
    return size;
}

/* What round-off along an axis is measured by. `size` is the mesh's largest coordinate. */
static double size_along(const Mesh *mesh, size_t axis, double size) {
    return is_angle(mesh, 1) && axis < 2 ? mesh->high[axis] : size;
}

/* By a hash table over positions that are rounded to a fine lattice. */
static void weld(const Mesh *mesh, double size, uint32_t *sites) {
    const double sizes[] = {size_along(mesh, 0, size), size_along(mesh, 1, size), size};
    const size_t slots = 2 * mesh->node_count + 1;
    AUTO_FREE uint32_t *table = NEW(uint32_t, slots); /* a node's number, from 1 */
    AUTO_FREE int64_t *keys = NEW(int64_t, 3 * mesh->node_count);
    for (size_t node = 0; node < mesh->node_count; node++) {
        int64_t *key = keys + 3 * node;
        uint64_t hash = 0;
        for (size_t a = 0; a < 3; a++) {
            const double x = size > 0.0 ? node_position(mesh, node)[a] / sizes[a] : 0.0;
            key[a] = (int64_t)floor(x / ROUND_OFF + 0.3819); /* no round number is on an edge */
            hash = (hash + (uint64_t)key[a]) * UINT64_C(0x9e3779b97f4a7c15);
            hash ^= hash >> 29;
        }
        size_t slot = (size_t)((hash >> 32) * slots >> 32);
        while (table[slot] != 0 &&
               memcmp(keys + 3 * (size_t)(table[slot] - 1), key, 3 * sizeof *key) != 0) {
            slot = slot + 1 < slots ? slot + 1 : 0;
        }
        table[slot] = table[slot] != 0 ? table[slot] : (uint32_t)node + 1;
        sites[node] = table[slot] - 1;
    }
}

static void find_flat_axes(Mesh *mesh, double size) {
    for (size_t a = 0; a < 3; a++) {
        mesh->idle |= mesh->high[a] - mesh->low[a] <= 1e-3 * ROUND_OFF * size_along(mesh, a, size)
                          ? 1U << a
                          : 0;
    }
}

typedef struct {
    const Mesh *mesh;
    double *volumes; /* NaN where a cell should have one, and has none */
    double *centres;
    signed char *turns;
    double size;
    uint32_t *sites;
} Measuring;

/* A twisted cell's parts cancel, to round-off or, if it is twisted less, for the most part. */
static void measure_cells(void *context, size_t first, size_t end) {
    const Measuring *all = context;
    const Mesh *mesh = all->mesh;
    AUTO(simplices_free) Simplices room = {0};
    for (size_t cell = first; cell < end;) {
        CellMeasure some[CELLS_AT_ONCE];
        const size_t count = cells_measure(mesh, cell, end, &room, some);
        for (const CellMeasure *m = some; m < some + count; m++, cell++) {
            const bool has_volume = m->volume > 0.1 * m->covered && isfinite(m->volume);
            all->turns[cell] = (signed char)m->turn;
            all->volumes[cell] = m->dimension != mesh->dimension ? 0.0
                                 : has_volume                    ? m->volume
                                                                 : NAN;
            for (size_t a = 0; a < 3; a++) {
                all->centres[a * mesh->cell_count + cell] = m->centre.xyz[a];
            }
        }
    }
}

static void weld_and_measure(void *context, size_t first, size_t end) {
    Measuring *all = context;
    if (first == 0) {
        weld(all->mesh, all->size, all->sites);
    }
    if (end == 2) {
        with_helpers(all->mesh->cell_count, CELLS_FOR_A_HELPER, measure_cells, all);
    }
}

static bool has_coinciding_corners(const Mesh *mesh, size_t cell) {
    const uint32_t *nodes = cell_nodes(mesh, cell);
    for (size_t i = cell_corners(mesh, cell); i-- > 0;) {
        for (size_t k = 0; k < i; k++) {
            if (mesh->sites[nodes[i]] == mesh->sites[nodes[k]]) {
                return true;
            }
        }
    }
    return false;
}

/* Either its parts have no volume, or its corners have met so that its warped faces lie on each
 * other. The parts of a twisted cell cancel too, but its corners are apart. */
static bool is_collapsed(const Mesh *mesh, size_t cell) {
    AUTO(simplices_free) Simplices room = {0};
    CellMeasure m;
    cells_measure(mesh, cell, cell + 1, &room, &m);
    const Bounds box = cell_box(mesh, cell);
    const double side = max_norm(bounds_sides(box));
    const double reach = fmax(max_norm(vector_of(box.low)), max_norm(vector_of(box.high)));
    /* It is no thicker than the round-off in its own coordinates. */
    const double nothing = 4.0 * DBL_EPSILON * reach * pow(side, (double)m.dimension - 1.0);
    return m.covered <= nothing || (has_coinciding_corners(mesh, cell) &&
                                    fabs(m.volume) <= nothing + ROUND_OFF * m.covered);
}

/* Gives collapsed cells a volume of 0. Only those far smaller than the largest are looked at. */
static bool count_weighed(Mesh *mesh, double *volumes, Error *error) {
    const bool strict = mesh->role == MESH_DOMAIN;
    double largest = 0.0;
    size_t example = 0;
    for (size_t cell = 0; cell < mesh->cell_count; cell++) {
        largest = volumes[cell] > largest ? volumes[cell] : largest;
    }
    for (size_t cell = 0; cell < mesh->cell_count; cell++) {
        const bool doubtful = volumes[cell] != 0.0 && !(volumes[cell] > ROUND_OFF * largest);
        if (doubtful && (!strict || is_collapsed(mesh, cell))) {
            volumes[cell] = 0.0;
            example = mesh->collapsed++ == 0 ? cell : example;
        } else if (isnan(volumes[cell])) {
            return fail(error, "the %s is inverted: it is twisted", cell_place(mesh, cell).text);
        }
        mesh->weighed += volumes[cell] > 0.0;
    }
    return !strict || mesh->collapsed <= mesh->weighed ||
           fail(error, "the %s is inverted or collapsed: like most of the cells, it has no volume",
                cell_place(mesh, example).text);
}

/* Turns lengths or areas into the volumes of shells or rings. The section stays as it is. A
 * volume per unit of radius or of angle means nothing, so such a thickness counts again. */
static void revolve(Mesh *mesh, double *volumes) {
    double thickness = 1.0;
    for (size_t a = 0; a < 2; a++) {
        if (mesh->thin >> a & 1U && (a == 0 || is_angle(mesh, a))) {
            thickness *= mesh->high[a] - mesh->low[a];
        }
    }
    long double total = 0.0L;
    for (size_t cell = 0; cell < mesh->cell_count; cell++) {
        volumes[cell] *= thickness * cell_density(mesh, cell);
        total += (long double)volumes[cell];
    }
    mesh->volume = (double)total;
}

bool mesh_measure(Arena *arena, Mesh *mesh, Error *error) {
    const double size = find_box(mesh);
    double *volumes = TAKE(arena, double, mesh->cell_count);
    double *centres = TAKE(arena, double, 3 * mesh->cell_count);
    AUTO_FREE signed char *turns = NEW(signed char, mesh->cell_count);
    const double precision =
        fmax(mesh->node_precision, precision_of(mesh->nodes, 3 * mesh->node_count));
    mesh->rounding =
        fmin(size_along(mesh, 0, size), size_along(mesh, 1, size)) * fmax(ROUND_OFF, precision);
    mesh->volumes = volumes;
    for (size_t a = 0; a < 3; a++) {
        mesh->centres[a] = centres + a * mesh->cell_count;
    }
    Measuring all = {mesh, volumes, centres, turns, size, TAKE(arena, uint32_t, mesh->node_count)};
    with_helpers(2, mesh->cell_count > CELLS_FOR_A_HELPER ? 1 : 2, weld_and_measure, &all);
    mesh->sites = all.sites;
    if (!count_weighed(mesh, volumes, error)) {
        return false;
    }
    find_flat_axes(mesh, size);
    const double unit = mesh->dimension > 0 ? mesh_find_layers(mesh) : (double)mesh->weighed;
    long double total = 0.0L;
    for (size_t cell = 0; cell < mesh->cell_count; cell++) {
        volumes[cell] = volumes[cell] / unit * cell_fraction(mesh, cell);
        total += (long double)volumes[cell];
    }
    mesh->volume = (double)total;
    mesh->section = mesh->section > 0.0 ? mesh->section : mesh->volume;
    if (mesh->coordinates != CARTESIAN) {
        revolve(mesh, volumes);
    }
    return mesh->role != MESH_DOMAIN || mesh_is_unfolded(mesh, turns, error);
}

/* A collapsed cell weighs too little to show in any sum, and yet its value counts as an extreme and
 * is held by a golden. */
static const double *cell_weights(Arena *arena, const Mesh *mesh) {
    if (mesh->collapsed == 0) {
        return mesh->volumes;
    }
    double *weights = COPY_IN(arena, mesh->volumes, mesh->cell_count);
    for (size_t cell = 0; cell < mesh->cell_count; cell++) {
        if (weights[cell] == 0.0 && cell_dimension(mesh, cell) == mesh->dimension) {
            weights[cell] = 1e-60 * mesh->volume;
        }
    }
    return weights;
}

const Support *support_on_mesh(Arena *arena, const Mesh *mesh, MeshPart part) {
    const size_t count = part == OF_NODES ? mesh->node_count : mesh->cell_count;
    Support on = {CELLS, axes_in_use(mesh), count, {count, 1, 1}, .mesh = mesh, .part = part};
    on.idle = mesh->idle & ((1U << on.dimensions) - 1);
    for (size_t a = 0; a < 3; a++) {
        double *of_nodes =
            part == OF_NODES && a < on.dimensions ? TAKE(arena, double, count) : NULL;
        for (size_t node = 0; of_nodes != NULL && node < count; node++) {
            of_nodes[node] = node_position(mesh, node)[a];
        }
        on.coordinates[a] = part == OF_NODES || a >= on.dimensions ? of_nodes : mesh->centres[a];
        on.beyond[a] = 0.5 * (mesh->low[a] + mesh->high[a]);
    }
    const double *weights = cell_weights(arena, mesh);
    if (part != OF_NODES) {
        return support_measured(arena, &on, weights);
    }
    double *shares = TAKE(arena, double, count);
    for (size_t cell = 0; cell < mesh->cell_count; cell++) {
        const double share = weights[cell] / (double)cell_size(mesh, cell);
        for (size_t i = 0; i < cell_size(mesh, cell); i++) {
            shares[cell_nodes(mesh, cell)[i]] += share;
        }
    }
    return support_measured(arena, &on, shares);
}
