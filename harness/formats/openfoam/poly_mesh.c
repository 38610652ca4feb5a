#include "harness/formats/openfoam/poly_mesh.h"

#include <stdlib.h>

static bool has_class(const FoamStream *s, const char *name) {
    return foam_is(s->class_name, name) || foam_unexpected(s, s->class_name, name);
}

static bool read_face_list(PolyMesh *mesh, FoamStream *s) {
    size_t count = 0;
    bool good = has_class(s, "faceList") && foam_list_begin(s, &count);
    labels_make_room(&mesh->starts, foam_likely_count(s, count, 1) + 1);
    labels_make_room(&mesh->nodes, foam_likely_count(s, count, 4));
    labels_add(&mesh->starts, 0);
    while (good && !foam_take(s, ")")) {
        good = foam_labels(s, &mesh->nodes);
        labels_add(&mesh->starts, (uint32_t)mesh->nodes.count);
        if (good) {
            foam_plain_faces(s, &mesh->nodes, &mesh->starts);
        }
    }
    return good && foam_list_end(s, count, mesh->starts.count - 1);
}

static bool check_faces(PolyMesh *mesh, const FoamStream *s) {
    const Labels *starts = &mesh->starts;
    if (starts->count == 0) {
        labels_add(&mesh->starts, 0);
    }
    if (starts->items[0] != 0 || starts->items[starts->count - 1] != mesh->nodes.count) {
        return fail(s->error, "%s: the starts of its faces do not run from 0 to %zu", s->path,
                    mesh->nodes.count);
    }
    for (size_t face = 0; face + 1 < starts->count; face++) {
        if (starts->items[face + 1] < starts->items[face] + 3) {
            return fail(s->error, "%s: face %zu has fewer than 3 points", s->path, face);
        }
    }
    const size_t points = mesh->points.count / 3;
    size_t i = 0;
    while (i < mesh->nodes.count && mesh->nodes.items[i] < points) {
        i++;
    }
    if (i == mesh->nodes.count) {
        return true;
    }
    size_t face = 0;
    while (starts->items[face + 1] <= i) {
        face++;
    }
    return fail(s->error, "%s: face %zu has the point %zu, and the %zu points count from 0",
                s->path, face, (size_t)mesh->nodes.items[i], points);
}

/* No file gives the count of cells, but for a note. */
static bool check_cells(PolyMesh *mesh, Labels *cells, const FoamStream *s) {
    const size_t faces = mesh->starts.count - 1;
    while (cells->count > 0 && cells->items[cells->count - 1] == NO_LABEL) {
        cells->count--;
    }
    if (cells == &mesh->owners ? cells->count != faces : cells->count > faces) {
        return fail(s->error, "%s: it has %zu items, and there are %zu faces", s->path,
                    cells->count, faces);
    }
    for (size_t face = 0; face < cells->count; face++) {
        const size_t cell = cells->items[face];
        if (cell == NO_LABEL) {
            return fail(s->error, "%s: face %zu has no neighbour, and a later face has one",
                        s->path, face);
        }
        if (cell >= faces) {
            return fail(s->error,
                        "%s: face %zu has the cell %zu, and %zu faces cannot make so many", s->path,
                        face, cell, faces);
        }
        if (cells != &mesh->owners && cell == mesh->owners.items[face]) {
            return fail(s->error, "%s: face %zu has cell %zu on both sides", s->path, face, cell);
        }
        mesh->cell_count = cell < mesh->cell_count ? mesh->cell_count : cell + 1;
    }
    return true;
}

enum { START_FACE, FACE_COUNT, OWN_PROCESSOR, OTHER_PROCESSOR, PATCH_KEYS };
static const uint32_t ABSENT = UINT32_MAX;

typedef struct {
    uint32_t values[PATCH_KEYS];
    PatchKind kind;
    Dictionary settings;
} PatchEntries;

static bool read_patch_entry(FoamStream *s, PatchEntries *patch) {
    static const char *const KEYS[] = {"startFace", "nFaces", "myProcNo", "neighbProcNo", NULL};
    AUTO_FREE char *key = foam_keyword(s);
    const int k = position_in(KEYS, key);
    if (k >= 0) {
        return foam_label(s, &patch->values[k]) && foam_expect(s, ";");
    }
    if (same_text(key, "type")) {
        const FoamToken type = foam_peek(s);
        patch->kind = foam_is(type, "empty")             ? EMPTY_PATCH
                      : foam_is(type, "processor")       ? LOWER_SEAM
                      : foam_is(type, "processorCyclic") ? PERIODIC_SEAM
                                                         : PLAIN_PATCH;
    }
    if (same_text(key, ";")) {
        return true;
    }
    /* Which groups are written depends on the release, and a seam on the decomposition. */
    return same_text(key, "inGroups") || is_seam(patch->kind)
               ? foam_skip_entry(s)
               : foam_keep_entry(s, &patch->settings, key);
}

static bool read_patch_name(FoamStream *s, char **name) {
    FoamStream ahead = *s;
    *name = foam_keyword(&ahead);
    do { /* a name may have parentheses in it */
        const FoamToken token = foam_next(s);
        if (token.length == 0 || foam_is(token, ";") || foam_is(token, "}")) {
            return foam_unexpected(s, token, "a patch");
        }
    } while (!foam_take(s, "{"));
    return true;
}

static bool read_patch(PolyMesh *mesh, FoamStream *s, size_t *next_face) {
    Patch *patch = APPEND(mesh->patches, mesh->patch_count);
    bool good = read_patch_name(s, &patch->name);
    AUTO_FREE char *path = formatted("boundary/%s", patch->name);
    PatchEntries entries = {.values = {ABSENT, ABSENT, ABSENT, ABSENT}, .settings = {.name = path}};
    while (good && !foam_take(s, "}")) {
        good = read_patch_entry(s, &entries);
    }
    if (is_seam(entries.kind)) {
        words_free(&entries.settings.lines);
    }
    dictionary_finish(s->file, &entries.settings);
    const uint32_t *values = entries.values;
    if (!good) {
        return false;
    }
    if (values[START_FACE] != *next_face || values[FACE_COUNT] == ABSENT) {
        return foam_fail(s, "this patch should have nFaces, and startFace %zu", *next_face);
    }
    const bool upper =
        entries.kind == LOWER_SEAM && values[OWN_PROCESSOR] > values[OTHER_PROCESSOR];
    patch->kind = upper ? UPPER_SEAM : entries.kind;
    patch->start = *next_face;
    patch->count = values[FACE_COUNT];
    name_index_add(&mesh->patch_index, patch->name, mesh->patch_count - 1);
    *next_face += patch->count;
    if (values[OTHER_PROCESSOR] != ABSENT) {
        *APPEND(mesh->seams, mesh->seam_count) =
            (Seam){values[OWN_PROCESSOR], values[OTHER_PROCESSOR], values[FACE_COUNT]};
    }
    return true;
}

static bool read_boundary(PolyMesh *mesh, FoamStream *s) {
    size_t count = 0;
    size_t next_face = mesh->neighbours.count;
    bool good = has_class(s, "polyBoundaryMesh") && foam_list_begin(s, &count);
    while (good && !foam_take(s, ")")) {
        good = read_patch(mesh, s, &next_face);
    }
    return good && foam_list_end(s, count, mesh->patch_count) &&
           (next_face == mesh->owners.count ||
            fail(s->error, "%s: its patches end at face %zu, and there are %zu faces", s->path,
                 next_face, mesh->owners.count));
}

bool poly_mesh_read_lists(PolyMesh *mesh, MeshFile which, FoamStream *s) {
    if (!foam_header(s)) {
        return false;
    }
    switch (which) {
    case POINTS_FILE:
        return has_class(s, "vectorField") &&
               foam_values(s, &FOAM_VALUES[FOAM_VECTOR], &mesh->points);
    case FACES_FILE:
        return foam_is(s->class_name, "faceCompactList")
                   ? foam_labels(s, &mesh->starts) && foam_labels(s, &mesh->nodes)
                   : read_face_list(mesh, s);
    case OWNER_FILE:
        return has_class(s, "labelList") && foam_labels(s, &mesh->owners);
    case NEIGHBOUR_FILE:
        s->padded = true; /* older meshes give the faces of the boundary -1 */
        return has_class(s, "labelList") && foam_labels(s, &mesh->neighbours);
    default:
        return true;
    }
}

static bool fits_earlier_files(PolyMesh *mesh, MeshFile which, FoamStream *s) {
    switch (which) {
    case POINTS_FILE:
        return true;
    case FACES_FILE:
        return check_faces(mesh, s);
    case OWNER_FILE:
        return check_cells(mesh, &mesh->owners, s);
    case NEIGHBOUR_FILE:
        return check_cells(mesh, &mesh->neighbours, s);
    default:
        return read_boundary(mesh, s);
    }
}

bool poly_mesh_finish_file(PolyMesh *mesh, MeshFile which, FoamStream *s) {
    if (!fits_earlier_files(mesh, which, s)) {
        return false;
    }
    foam_take(s, ";"); /* some converters write one */
    return foam_expect_end(s);
}

void poly_mesh_forget_boundary(PolyMesh *mesh) {
    name_index_free(&mesh->patch_index);
    for (size_t i = 0; i < mesh->patch_count; i++) {
        free(mesh->patches[i].name);
    }
    free(mesh->patches);
    free(mesh->seams);
    free(mesh->flux_faces.faces);
    free(mesh->seam_faces.faces);
    mesh->patch_index = (NameIndex){0};
    mesh->patches = NULL;
    mesh->seams = NULL;
    mesh->patch_count = mesh->seam_count = 0;
    mesh->flux_faces = mesh->seam_faces = (FaceSet){0};
}

void poly_mesh_free(PolyMesh *mesh) {
    poly_mesh_forget_boundary(mesh);
    words_free(&mesh->paths);
    void *const blocks[] = {mesh->points.values, mesh->starts.items,     mesh->nodes.items,
                            mesh->owners.items,  mesh->neighbours.items, mesh->cells.sides,
                            mesh->cells.starts,  mesh->cells.types,      mesh->cells.corners};
    for (size_t i = 0; i < COUNT(blocks); i++) {
        free(blocks[i]);
    }
    *mesh = (PolyMesh){0};
}
