#include "harness/data/mesh.h"

#include "harness/data/precision.h"
#include "harness/data/shapes.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* As a fraction of a mesh's coordinates: what computing a node twice may leave between the two. */
static const double ROUND_OFF = 1e-12;

void cell_box(const Mesh *mesh, size_t cell, double *low, double *high) {
    const uint32_t *nodes = cell_nodes(mesh, cell);
    memcpy(low, node_position(mesh, nodes[0]), 3 * sizeof *low);
    memcpy(high, low, 3 * sizeof *high);
    for (size_t i = cell_corners(mesh, cell); i-- > 1;) {
        for (size_t a = 0; a < 3; a++) {
            const double x = node_position(mesh, nodes[i])[a];
            low[a] = x < low[a] ? x : low[a];
            high[a] = x > high[a] ? x : high[a];
        }
    }
}

static size_t axes_in_use(const Mesh *mesh) {
    size_t count = 3;
    while (count > 1 && mesh->idle >> (count - 1) & 1U) {
        count--;
    }
    return count;
}

Place cell_place(const Mesh *mesh, size_t cell) {
    const double centre[] = {mesh->centres[0][cell], mesh->centres[1][cell],
                             mesh->centres[2][cell]};
    char noun[64];
    snprintf(noun, sizeof noun, "%s %zu", shape_of(mesh->types[cell]).name, cell);
    return place_of(noun, axes_in_use(mesh), NULL, centre);
}

static size_t cell_dimension(const Mesh *mesh, size_t cell) {
    return shape_dimension(shape_of(mesh->types[cell]).linear);
}

static double find_box(Mesh *mesh) {
    double size = 0.0;
    for (size_t cell = 0; cell < mesh->cell_count; cell++) {
        const size_t dimension = cell_dimension(mesh, cell);
        mesh->dimension = dimension > mesh->dimension ? dimension : mesh->dimension;
    }
    for (size_t cell = 0, seen = 0; cell < mesh->cell_count; cell++) {
        double low[3];
        double high[3];
        cell_box(mesh, cell, low, high);
        for (size_t a = 0; cell_dimension(mesh, cell) == mesh->dimension && a < 3; a++, seen++) {
            mesh->low[a] = seen < 3 || low[a] < mesh->low[a] ? low[a] : mesh->low[a];
            mesh->high[a] = seen < 3 || high[a] > mesh->high[a] ? high[a] : mesh->high[a];
        }
    }
    for (size_t i = 0; i < 3 * mesh->node_count; i++) {
        size = fabs(mesh->nodes[i]) > size ? fabs(mesh->nodes[i]) : size;
    }
    return size;
}

/* By a hash table over positions that are rounded to a fine lattice. */
static const uint32_t *weld(Arena *arena, const Mesh *mesh, double size) {
    const size_t slots = 2 * mesh->node_count + 1;
    AUTO_FREE uint32_t *table = NEW(uint32_t, slots); /* a node's number, from 1 */
    AUTO_FREE int64_t *keys = NEW(int64_t, 3 * mesh->node_count);
    uint32_t *sites = TAKE(arena, uint32_t, mesh->node_count);
    for (size_t node = 0; node < mesh->node_count; node++) {
        int64_t *key = keys + 3 * node;
        uint64_t hash = 0;
        for (size_t a = 0; a < 3; a++) {
            const double x = size > 0.0 ? node_position(mesh, node)[a] / size : 0.0;
            key[a] = (int64_t)floor(x / ROUND_OFF + 0.3819); /* no round number is on an edge */
            hash = (hash + (uint64_t)key[a]) * UINT64_C(0x9e3779b97f4a7c15);
            hash ^= hash >> 29;
        }
        size_t slot = hash % slots;
        while (table[slot] != 0 &&
               memcmp(keys + 3 * (size_t)(table[slot] - 1), key, 3 * sizeof *key) != 0) {
            slot = (slot + 1) % slots;
        }
        table[slot] = table[slot] != 0 ? table[slot] : (uint32_t)node + 1;
        sites[node] = table[slot] - 1;
    }
    return sites;
}

/* Every cell reaches from one side to the other, and has its centre half way. */
static bool is_one_cell_thick(const Mesh *mesh, size_t axis) {
    const double thickness = mesh->high[axis] - mesh->low[axis];
    const double slack = fmin(1e-3 * thickness, fmax(1e-9 * thickness, 2.0 * mesh->rounding));
    bool thin = true;
    for (size_t cell = 0; thin && cell < mesh->cell_count; cell++) {
        double low[3];
        double high[3];
        cell_box(mesh, cell, low, high);
        thin = !(mesh->volumes[cell] > 0.0) ||
               (high[axis] - low[axis] >= thickness - slack &&
                fabs(mesh->centres[axis][cell] - mesh->low[axis] - 0.5 * thickness) <= slack);
    }
    return thin;
}

/* Returns the product of the thicknesses. A lone cell is thin along no axis. */
static double find_idle_axes(Mesh *mesh, double size) {
    double thickness = 1.0;
    for (size_t a = 0; a < 3; a++) {
        if (mesh->high[a] - mesh->low[a] <= 1e-3 * ROUND_OFF * size) {
            mesh->idle |= 1U << a;
        } else if (is_one_cell_thick(mesh, a)) {
            mesh->thin |= 1U << a;
            thickness *= mesh->high[a] - mesh->low[a];
        }
    }
    if ((size_t)__builtin_popcount(mesh->thin) >= mesh->dimension) {
        mesh->thin = 0;
        return 1.0;
    }
    mesh->idle |= mesh->thin;
    return thickness;
}

/* A twisted cell's parts cancel, to round-off or, if it is twisted less, for the most part. */
static bool has_volume(const Simplices *simplices, double volume) {
    double covered = 0.0;
    for (size_t i = 0; i < simplices->count; i++) {
        covered += fabs(simplex_measure(&simplices->items[i], simplices->dimension));
    }
    return volume > 0.1 * covered && isfinite(volume);
}

bool mesh_measure(Arena *arena, Mesh *mesh, Error *error) {
    const double size = find_box(mesh);
    double *volumes = TAKE(arena, double, mesh->cell_count);
    double *centres = TAKE(arena, double, 3 * mesh->cell_count);
    AUTO_FREE signed char *turns = NEW(signed char, mesh->cell_count);
    AUTO(simplices_free) Simplices simplices = {0};
    mesh->rounding = size * fmax(ROUND_OFF, precision_of(mesh->nodes, 3 * mesh->node_count));
    mesh->volumes = volumes;
    for (size_t a = 0; a < 3; a++) {
        mesh->centres[a] = centres + a * mesh->cell_count;
    }
    for (size_t cell = 0; cell < mesh->cell_count; cell++) {
        double centre[3];
        turns[cell] = (signed char)cell_simplices(mesh, cell, &simplices);
        const double volume = simplices_measure(&simplices, centre);
        for (size_t a = 0; a < 3; a++) {
            centres[a * mesh->cell_count + cell] =
                isfinite(centre[a]) ? centre[a] : simplices.items[0].at[0][a];
        }
        if (simplices.dimension == mesh->dimension && !has_volume(&simplices, volume)) {
            return fail(error, "the %s is inverted or collapsed: it is twisted, or has no volume",
                        cell_place(mesh, cell).text);
        }
        volumes[cell] = simplices.dimension == mesh->dimension ? volume : 0.0;
        mesh->weighed += simplices.dimension == mesh->dimension;
    }
    const double unit =
        find_idle_axes(mesh, size) * (mesh->dimension > 0 ? 1.0 : (double)mesh->weighed);
    long double total = 0.0L;
    for (size_t cell = 0; cell < mesh->cell_count; cell++) {
        volumes[cell] /= unit;
        total += (long double)volumes[cell];
    }
    mesh->volume = (double)total;
    mesh->sites = weld(arena, mesh, size);
    return mesh_is_unfolded(mesh, turns, error);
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
    if (part != OF_NODES) {
        return support_measured(arena, &on, mesh->volumes);
    }
    double *shares = TAKE(arena, double, count);
    for (size_t cell = 0; cell < mesh->cell_count; cell++) {
        for (size_t i = 0; i < cell_size(mesh, cell); i++) {
            shares[cell_nodes(mesh, cell)[i]] +=
                mesh->volumes[cell] / (double)cell_size(mesh, cell);
        }
    }
    return support_measured(arena, &on, shares);
}
