/* The cells or the nodes of a mesh, as the support of fields. */
#include "harness/data/mesh/shapes.h"

/* A collapsed cell weighs too little to show in any sum, and yet its value counts as an extreme and
 * is held by a golden. */
static const double *cell_weights(Arena *arena, const Mesh *mesh) {
    if (mesh->collapsed == 0) {
        return mesh->volumes;
    }
    double *weights = COPY_IN(arena, mesh->volumes, mesh->cell_count);
    for (size_t cell = 0; cell < mesh->cell_count; cell++) {
        if (weights[cell] == 0.0 && shape_dimension(cell_shape(mesh, cell)) == mesh->dimension) {
            weights[cell] = 1e-60 * mesh->volume;
        }
    }
    return weights;
}

static const double *node_shares(Arena *arena, const Mesh *mesh, const double *weights) {
    double *shares = TAKE(arena, double, mesh->node_count);
    for (size_t cell = 0; cell < mesh->cell_count; cell++) {
        const uint32_t *nodes = cell_nodes(mesh, cell);
        const size_t count = cell_size(mesh, cell);
        const double share = weights[cell] / (double)count;
        for (size_t i = 0; i < count; i++) {
            shares[nodes[i]] += share;
        }
    }
    return shares;
}

static const double *node_coordinates(Arena *arena, const Mesh *mesh, size_t axis) {
    double *coordinates = TAKE_UNSET(arena, double, mesh->node_count);
    for (size_t node = 0; node < mesh->node_count; node++) {
        coordinates[node] = node_position(mesh, node)[axis];
    }
    return coordinates;
}

const Support *support_on_mesh(Arena *arena, const Mesh *mesh, MeshPart part) {
    if (part == OF_NODES && mesh->on_nodes != NULL) {
        Support *shared = COPY_IN(arena, mesh->on_nodes, 1);
        shared->mesh = mesh;
        return shared;
    }
    const size_t count = part == OF_NODES ? mesh->node_count : mesh->cell_count;
    Support on = {CELLS, mesh_axes_in_use(mesh), count, {count, 1, 1}, .mesh = mesh, .part = part};
    on.idle = mesh->idle & ((1U << on.dimensions) - 1);
    for (size_t a = 0; a < 3; a++) {
        if (a < on.dimensions) {
            on.coordinates[a] =
                part == OF_NODES ? node_coordinates(arena, mesh, a) : mesh->centres[a];
        }
        on.beyond[a] = 0.5 * (mesh->low[a] + mesh->high[a]);
    }
    const double *weights = cell_weights(arena, mesh);
    return support_measured(arena, &on,
                            part == OF_NODES ? node_shares(arena, mesh, weights) : weights);
}
