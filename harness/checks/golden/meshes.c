/* A golden's fields on meshes. Each mesh is a VTU file, named for its content, and each component a
 * NumPy file in the order of that mesh's cells or nodes. */
#include "harness/base/hash.h"
#include "harness/checks/golden/store.h"
#include "harness/formats/format.h"
#include "harness/formats/npy.h"
#include "harness/formats/vtk/vtu_writing.h"

const char MESHES_KEY[] = "meshes";

static Hash digest_of(const Mesh *mesh) {
    uint64_t bits =
        hash_more(HASH_START, (const char *)mesh->nodes, 3 * mesh->node_count * sizeof(double));
    bits = hash_more(bits, (const char *)mesh->members,
                     mesh->starts[mesh->cell_count] * sizeof(uint32_t));
    return hash_of(hash_more(bits, (const char *)mesh->types, mesh->cell_count));
}

bool golden_write_on_mesh(Arena *arena, const char *stem, cJSON *entry, const Component *part,
                          Error *error) {
    const size_t count = part->on->count;
    const char *name = arena_printf(arena, "mesh-%s.vtu", digest_of(part->on->mesh).text);
    const char *path =
        arena_printf(arena, "%s/%s", (char *)arena_keep(arena, path_folder(stem)), name);
    cJSON *meshes = json_get(entry, MESHES_KEY) != NULL ? json_get(entry, MESHES_KEY)
                                                        : json_put_object(entry, MESHES_KEY);
    cJSON *place = json_put_object(meshes, part->name);
    json_put_text(place, "file", name);
    json_put_text(place, "on", part->on->part == OF_NODES ? "nodes" : "cells");
    return (path_exists(path) || mesh_write_vtu(part->on->mesh, path, error)) &&
           npy_write(arena_printf(arena, "%s.npy", stem),
                     &(Array){1, {count, 1, 1}, count, COPY_IN(arena, part->values, count)}, error);
}

bool golden_read_on_mesh(Arena *arena, const char *stem, const cJSON *place, Component *part,
                         Error *error) {
    const char *path = arena_printf(arena, "%s/%s", (char *)arena_keep(arena, path_folder(stem)),
                                    path_name(json_text(place, "file")));
    const char *values = arena_printf(arena, "%s.npy", stem);
    AUTO(data_file_free) DataFile file = {path, format_called("vtk")};
    Array array;
    if (!data_file_open(&file, error) || !array_read(values, &array, error)) {
        return false;
    }
    arena_adopt(arena, &file.arena);
    part->values = arena_keep(arena, array.values);
    part->on = support_on_mesh(arena, file.mesh,
                               same_text(json_text(place, "on"), "nodes") ? OF_NODES : OF_CELLS);
    return array.count == part->on->count ||
           fail(error, "%s: it has %zu values, and its mesh has %zu %ss", values, array.count,
                part->on->count, support_noun(part->on));
}
