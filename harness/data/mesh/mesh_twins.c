#include "harness/data/mesh/mesh_twins.h"

#include "harness/base/helpers.h"

#include <string.h>

#define SAME(array, count)                                                                         \
    (a->array == b->array || memcmp(a->array, b->array, (count) * sizeof *a->array) == 0)

static bool is_copy(const Mesh *a, const Mesh *b) {
    if (memcmp(&a->levels, &b->levels, sizeof a->levels) != 0 || a->coordinates != b->coordinates ||
        a->node_precision != b->node_precision || a->fractions != b->fractions) {
        return false;
    }
    const size_t cells = a->cell_count;
    const bool same_cells = a->node_count == b->node_count && cells == b->cell_count &&
                            SAME(types, cells) && SAME(starts, cells + 1) &&
                            SAME(members, a->starts[cells]) && SAME(nodes, 3 * a->node_count);
    if (a->face_starts == NULL || b->face_starts == NULL) {
        return same_cells && a->face_starts == b->face_starts;
    }
    return same_cells && SAME(face_starts, cells + 1) && SAME(faces, a->face_starts[cells]);
}

bool mesh_measure_once(MeshTwins *twins, Arena *arena, Mesh *mesh, Error *error) {
    if (twins == NULL) {
        return mesh_measure(arena, mesh, error);
    }
    pthread_mutex_lock(&twins->arriving);
    const Mesh *first = twins->first;
    if (first == NULL) {
        twins->first = mesh;
        pthread_mutex_lock(&twins->measuring);
    }
    pthread_mutex_unlock(&twins->arriving);
    bool sound = false;
    if (first == NULL) {
        sound = twins->sound = mesh_measure(arena, mesh, error);
        pthread_mutex_unlock(&twins->measuring);
        return sound;
    }
    if (is_copy(mesh, first)) {
        lock_and_lend_core(&twins->measuring);
        sound = twins->sound;
        *mesh = sound ? *first : *mesh;
        pthread_mutex_unlock(&twins->measuring);
    }
    return sound || mesh_measure(arena, mesh, error);
}
