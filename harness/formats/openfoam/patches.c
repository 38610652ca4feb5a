/* Values on faces. Each patch is a mesh of its own, so its values are matched by where they are,
 * whatever the order of the faces and however the case is decomposed. */
#include "harness/formats/openfoam/poly_mesh.h"

#include <stdlib.h>
#include <string.h>

static const uint32_t *face_nodes(const PolyMesh *mesh, size_t face) {
    return &mesh->nodes.items[mesh->starts.items[face]];
}

static size_t face_size(const PolyMesh *mesh, size_t face) {
    return mesh->starts.items[face + 1] - mesh->starts.items[face];
}

/* OpenFOAM numbers a patch's nodes as its faces first meet them. This lists their positions in that
 * order, and returns the nodes of each face in turn, by those numbers. */
static int64_t *number_nodes(const PolyMesh *mesh, const Patch *patch, Numbers *positions) {
    const uint32_t *own = face_nodes(mesh, patch->start);
    const size_t count = (size_t)(face_nodes(mesh, patch->start + patch->count) - own);
    AUTO_FREE uint32_t *numbers = NEW(uint32_t, mesh->points.count / 3); /* from 1 */
    int64_t *members = NEW(int64_t, count);
    for (size_t i = 0; i < count; i++) {
        if (numbers[own[i]] == 0) {
            memcpy(numbers_extend(positions, 3), mesh->points.values + 3 * (size_t)own[i],
                   3 * sizeof(double));
            numbers[own[i]] = (uint32_t)(positions->count / 3);
        }
        members[i] = numbers[own[i]] - 1;
    }
    return members;
}

size_t patch_node_count(const PolyMesh *mesh, const Patch *patch) {
    AUTO(numbers_free) Numbers positions = {0};
    if (patch->count > 0) {
        free(number_nodes(mesh, patch, &positions));
    }
    return positions.count / 3;
}

static bool begin_patch(DataFile *file, const PolyMesh *mesh, const Patch *patch, const char *path,
                        Error *error) {
    AUTO(numbers_free) Numbers positions = {0};
    AUTO_FREE int64_t *members = number_nodes(mesh, patch, &positions);
    bool good = piece_begin(file, path, positions.values, positions.count / 3, error);
    for (size_t i = 0, at = 0; good && i < patch->count; i++) {
        const size_t size = face_size(mesh, patch->start + i);
        const CellType type = size == 3 ? TRIANGLE : size == 4 ? QUADRILATERAL : POLYGON;
        good = piece_add_cell(file, type, members + at, size, error);
        at += size;
    }
    return good;
}

bool patch_add_array(DataFile *file, PolyMesh *mesh, Patch *patch, const PieceValues *array,
                     Error *error) {
    AUTO_FREE char *annex = formatted("patch %s", patch->name);
    builder_turn_to_annex(file, annex, MESH_PATCH);
    patch->handed_over = patch->handed_over || begin_patch(file, mesh, patch, array->source, error);
    const bool good = patch->handed_over && piece_add_array(file, array, error);
    builder_turn_to_domain(file);
    return good;
}

static void add_faces(FaceSet *set, size_t first, size_t count) {
    for (size_t face = first; face < first + count; face++) {
        set->faces[set->count++] = (uint32_t)face;
    }
}

static bool begin_cloud(DataFile *file, const PolyMesh *mesh, FaceSet *set, const char *path,
                        Error *error) {
    const bool of_seams = set == &mesh->seam_faces;
    set->faces = NEW(uint32_t, mesh->owners.count);
    add_faces(set, 0, of_seams ? 0 : mesh->neighbours.count);
    for (size_t i = 0; i < mesh->patch_count; i++) {
        const Patch *patch = &mesh->patches[i];
        const bool carries_flux = patch->kind != EMPTY_PATCH && patch->kind != UPPER_SEAM;
        if (of_seams ? is_seam(patch->kind) : carries_flux) {
            add_faces(set, patch->start, patch->count);
        }
    }
    AUTO_FREE double *centres = NEW(double, 3 * set->count);
    for (size_t i = 0; i < set->count; i++) {
        const uint32_t *nodes = face_nodes(mesh, set->faces[i]);
        const size_t size = face_size(mesh, set->faces[i]);
        for (size_t k = 0; k < 3 * size; k++) {
            centres[3 * i + k % 3] +=
                mesh->points.values[3 * (size_t)nodes[k / 3] + k % 3] / (double)size;
        }
    }
    return piece_begin(file, path, centres, set->count, error);
}

/* No usual face is parallel to this direction, and a face across an axis keeps that axis's sign. */
static bool faces_backwards(const PolyMesh *mesh, size_t face) {
    double area[3];
    face_area(mesh->points.values, face_nodes(mesh, face), face_size(mesh, face), area);
    return area[0] + 0.6180339887 * area[1] + 0.2718281828 * area[2] < 0.0;
}

bool cloud_add_array(DataFile *file, PolyMesh *mesh, FaceSet *set, PieceValues array, bool is_flux,
                     Error *error) {
    const size_t components = array.components;
    if (set == &mesh->seam_faces) {
        builder_turn_to_annex(file, "processor patches", MESH_OVERLAP);
    } else {
        builder_turn_to_annex(file, "faces", MESH_PATCH);
    }
    bool good = set->faces != NULL || begin_cloud(file, mesh, set, array.source, error);
    AUTO_FREE double *values = NEW(double, set->count *components);
    for (size_t i = 0; i < set->count; i++) {
        const double sign = is_flux && faces_backwards(mesh, set->faces[i]) ? -1.0 : 1.0;
        for (size_t c = 0; c < components; c++) {
            values[i * components + c] = sign * array.values[set->faces[i] * components + c];
        }
    }
    array.part = OF_NODES;
    array.values = values;
    array.count = set->count * components;
    good = good && piece_add_array(file, &array, error);
    builder_turn_to_domain(file);
    return good;
}
