#include "harness/data/mesh_pairing.h"

#include "harness/data/pairing.h"
#include "harness/data/point_tree.h"

#include <math.h>

/* As a fraction of a cell's extent along an axis: the most that rounding is taken to move it by. */
static const double MOST_MOVE = 0.1;
/* As a fraction of the mesh's extent: what another machine's mesh generator may move a node by. */
static const double COMPUTED = 1e-9;

static bool is_near(const double *a, const double *b, const double *slack) {
    return fabs(a[0] - b[0]) <= slack[0] && fabs(a[1] - b[1]) <= slack[1] &&
           fabs(a[2] - b[2]) <= slack[2];
}

/* The node of a cell that is at a position, or its count of nodes. It looks first at `likely`. */
static size_t node_at(const Mesh *mesh, size_t cell, const double *position, size_t likely,
                      const double *slack) {
    const size_t count = cell_size(mesh, cell);
    for (size_t tried = 0; tried < count; tried++) {
        const size_t i = (likely + tried) % count;
        if (is_near(node_position(mesh, cell_nodes(mesh, cell)[i]), position, slack)) {
            return i;
        }
    }
    return count;
}

/* Whether each node of either cell is at one of the other's. Notes the partners of the first's. */
static bool same_cell(const Mesh *const *meshes, const size_t *cells, double rounding,
                      uint32_t *members) {
    double low[3];
    double high[3];
    double slack[3];
    cell_box(meshes[0], cells[0], low, high);
    for (size_t a = 0; a < 3; a++) {
        slack[a] = high[a] > low[a] + rounding * 1e-3
                       ? fmin(rounding, MOST_MOVE * (high[a] - low[a]))
                       : rounding;
    }
    for (size_t side = 0; side < 2; side++) {
        const Mesh *own = meshes[side];
        const Mesh *other = meshes[1 - side];
        for (size_t i = 0; i < cell_size(own, cells[side]); i++) {
            const double *position = node_position(own, cell_nodes(own, cells[side])[i]);
            const size_t found = node_at(other, cells[1 - side], position, i, slack);
            if (found == cell_size(other, cells[1 - side])) {
                return false;
            }
            if (side == 0) {
                members[own->starts[cells[0]] + i] = cell_nodes(other, cells[1])[found];
            }
        }
    }
    return true;
}

bool pair_meshes(Arena *arena, const Mesh *mesh, const Mesh *other, const char *other_name,
                 MeshPairing *pairing, Error *error) {
    const size_t count = mesh->cell_count;
    if (count != other->cell_count) {
        return fail(error, "%zu cells, and in the %s it has %zu", count, other_name,
                    other->cell_count);
    }
    const Mesh *const meshes[] = {mesh, other};
    double rounding = mesh->rounding + other->rounding;
    for (size_t a = 0; a < 3; a++) {
        rounding = fmax(rounding, COMPUTED * (mesh->high[a] - mesh->low[a]));
    }
    uint32_t *cells = TAKE(arena, uint32_t, count);
    uint32_t *members = TAKE(arena, uint32_t, mesh->starts[count]);
    *pairing = (MeshPairing){mesh, other, cells, members};
    size_t cell = 0;
    for (; cell < count && same_cell(meshes, (const size_t[]){cell, cell}, rounding, members);
         cell++) {
        cells[cell] = (uint32_t)cell;
    }
    if (cell == count) {
        return true;
    }
    PointTree *tree = point_tree_create(&(Support){
        CELLS, 3, count, {count, 1, 1}, {other->centres[0], other->centres[1], other->centres[2]}});
    bool paired = true;
    for (cell = 0; paired && cell < count; cell++) {
        const double centre[] = {mesh->centres[0][cell], mesh->centres[1][cell],
                                 mesh->centres[2][cell]};
        cells[cell] = (uint32_t)point_tree_take(tree, centre);
        paired =
            same_cell(meshes, (const size_t[]){cell, cells[cell]}, rounding, members) ||
            fail(error, "the %s where the %s has the %s, with other nodes, so the meshes differ",
                 cell_place(mesh, cell).text, other_name, cell_place(other, cells[cell]).text);
    }
    point_tree_destroy(tree);
    return paired;
}

void mesh_align(Arena *arena, const MeshPairing *pairing, const Component *own, Component *other) {
    const Mesh *mesh = pairing->mesh;
    const bool of_nodes = own->on->part == OF_NODES;
    double *values = COPY_IN(arena, own->values, own->on->count);
    for (size_t cell = 0; !of_nodes && cell < mesh->cell_count; cell++) {
        values[cell] = other->values[pairing->cells[cell]];
    }
    for (size_t i = 0; of_nodes && i < mesh->starts[mesh->cell_count]; i++) {
        const size_t node = mesh->members[i];
        const double theirs = other->values[pairing->members[i]];
        const double gap = fabs(values[node] - own->values[node]);
        const bool further = isnan(theirs) || fabs(theirs - own->values[node]) > gap;
        values[node] = further || !isfinite(own->values[node]) ? theirs : values[node];
    }
    other->values = values;
    other->on = own->on;
}

static const Mesh *whole_mesh(const Component *part) {
    return part->on->part != OF_CUT ? part->on->mesh : NULL;
}

bool field_align(Arena *arena, Field own, Field *other, const char *other_name, Error *error) {
    Component *parts = field_edit(arena, other);
    MeshPairing pairing = {0};
    for (size_t p = 0; p < own.count; p++) {
        const Component *part = &own.parts[p];
        const Mesh *mesh = whole_mesh(part);
        const Mesh *theirs = whole_mesh(&parts[p]);
        bool good = true;
        if (mesh == NULL && theirs == NULL) {
            good = component_align(arena, part->on, &parts[p], other_name, error);
        } else if (mesh == NULL || theirs == NULL || part->on->part != parts[p].on->part) {
            good = fail(error, "its values at %ss, and the %s at %ss", support_noun(part->on),
                        other_name, support_noun(parts[p].on));
        } else if ((pairing.mesh == mesh && pairing.other == theirs) ||
                   pair_meshes(arena, mesh, theirs, other_name, &pairing, error)) {
            mesh_align(arena, &pairing, part, &parts[p]);
        } else {
            good = false;
        }
        if (!good) {
            return fail(error, "%s has %s", part->name, error->text);
        }
    }
    return true;
}
