/* Finds a VTKHDF file's meshes, with their steps, partitions, points and cells. */
#include "harness/formats/hdf5/vtkhdf/surveyor.h"

#ifdef MACHGATE_HDF5_SONAME
#include <math.h>

static const char ROOT[] = "VTKHDF";
static const char *const MESH_TYPES[] = {"UnstructuredGrid", "PolyData", "ImageData", NULL};
static const char *const TYPES_WITH_BLOCKS[] = {"MultiBlockDataSet", "PartitionedDataSetCollection",
                                                NULL};

static bool read_numbers_of(const Surveyor *s, const char *group, const char *name, size_t count,
                            double *values) {
    const NamedArray *item = take_attribute(s->v, group, name);
    if (item == NULL || item->array.count != count) {
        return fail(s->error, "%s: %s needs an attribute %s of %zu number%s", s->v->own.path, group,
                    name, count, plural(count));
    }
    memcpy(values, item->array.values, count * sizeof *values);
    return true;
}

/* Adds their count to `all`. Polygonal data has four kinds, each with its column in Steps. */
static bool find_cells(const Surveyor *s, const char *group, size_t kind, size_t kinds, Tally all) {
    SharedLists *lists = &s->mesh->lists[kind];
    Tally cells;
    Tally members;
    if (!survey_sums(s, group, "NumberOfCells", &cells.sums) ||
        !survey_sums(s, group, "NumberOfConnectivityIds", &members.sums) ||
        !survey_starts(s, "CellOffsets", kind, kinds, &cells.starts) ||
        !survey_starts(s, "ConnectivityIdOffsets", kind, kinds, &members.starts)) {
        return false;
    }
    for (size_t part = 0; part <= s->parts; part++) {
        all.sums[part] += cells.sums[part];
    }
    for (size_t step = 0; step < s->mesh->step_count; step++) {
        all.starts[step] += cells.starts[step];
    }
    return survey_rows(s, group, "Connectivity", members, 1, &lists->items) &&
           survey_offsets(s, group, "Offsets", cells, &lists->offsets);
}

static bool find_polyhedra(const Surveyor *s, Tally cells) {
    SharedLists *lists = s->mesh->lists;
    const char *group = s->mesh->path;
    Tally faces;
    Tally members;
    Tally uses;
    return survey_sums(s, group, "NumberOfFaces", &faces.sums) &&
           survey_sums(s, group, "NumberOfFaceConnectivityIds", &members.sums) &&
           survey_sums(s, group, "NumberOfPolyhedronToFaceIds", &uses.sums) &&
           survey_starts(s, "FaceOffsetsOffsets", 0, 1, &faces.starts) &&
           survey_starts(s, "FaceConnectivityOffsets", 0, 1, &members.starts) &&
           survey_starts(s, "PolyhedronToFaceIdOffsets", 0, 1, &uses.starts) &&
           survey_rows(s, group, "FaceConnectivity", members, 1, &lists[NODES_OF_FACES].items) &&
           survey_offsets(s, group, "FaceOffsets", faces, &lists[NODES_OF_FACES].offsets) &&
           survey_rows(s, group, "PolyhedronToFaces", uses, 1, &lists[FACES_OF_CELLS].items) &&
           survey_offsets(s, group, "PolyhedronOffsets", cells, &lists[FACES_OF_CELLS].offsets);
}

/* With no NumberOfParts, the steps have equal shares of the partitions. */
static bool find_partitions(Surveyor *s) {
    MeshGroup *mesh = s->mesh;
    const Stored *listed = take_dataset(s->v, mesh->path, "NumberOfPoints", s->error);
    size_t *firsts = NULL;
    size_t *counts = new_sizes(s, mesh->step_count);
    const bool counted = mesh->has_steps && has_object(s->v, s->steps, "NumberOfParts");
    if (listed == NULL || !survey_starts(s, "PartOffsets", 0, 1, &firsts) ||
        (counted && !survey_starts(s, "NumberOfParts", 0, 1, &counts))) {
        return false;
    }
    const size_t length = extent_count(&listed->extent);
    if (!counted && (length == 0 || length % mesh->step_count != 0)) {
        return fail(s->error, "%s: it has %zu entries, for %zu step%s with no NumberOfParts",
                    listed->place, length, mesh->step_count, plural(mesh->step_count));
    }
    for (size_t step = 0; step < mesh->step_count; step++) {
        counts[step] = counted ? counts[step] : length / mesh->step_count;
        const size_t end = firsts[step] + counts[step];
        s->parts = end > s->parts ? end : s->parts;
    }
    mesh->first_parts = firsts;
    mesh->part_counts = counts;
    return true;
}

/* Gives the tallies of its cells and nodes. */
static bool find_points_and_cells(Surveyor *s, Tally *tallies) {
    static const char *const KINDS[POLYGONAL_KINDS] = {"Vertices", "Lines", "Polygons", "Strips"};
    MeshGroup *mesh = s->mesh;
    Tally *nodes = &tallies[OF_NODES];
    if (!find_partitions(s) || !survey_sums(s, mesh->path, "NumberOfPoints", &nodes->sums) ||
        !survey_starts(s, "PointOffsets", 0, 1, &nodes->starts) ||
        !survey_rows(s, mesh->path, "Points", *nodes, 3, &mesh->points)) {
        return false;
    }
    const Tally cells = {new_sizes(s, s->parts + 1), new_sizes(s, mesh->step_count)};
    tallies[OF_CELLS] = cells;
    if (mesh->type == UNSTRUCTURED_GRID) {
        return find_cells(s, mesh->path, NODES_OF_CELLS, 1, cells) &&
               survey_rows(s, mesh->path, "Types", cells, 1, &mesh->types) &&
               (!has_object(s->v, mesh->path, "PolyhedronToFaces") || find_polyhedra(s, cells));
    }
    for (size_t kind = 0; kind < POLYGONAL_KINDS; kind++) {
        AUTO_FREE char *group = formatted("%s/%s", mesh->path, KINDS[kind]);
        if (has_object(s->v, mesh->path, KINDS[kind]) &&
            !find_cells(s, group, kind, POLYGONAL_KINDS, cells)) {
            return false;
        }
    }
    return true;
}

/* An image is one partition, and each of its steps is one row of every array. */
static bool find_image(Surveyor *s, Tally *tallies) {
    MeshGroup *mesh = s->mesh;
    double ends[6];
    mesh->frame = (ImageFrame){.direction = {[0] = 1.0, [4] = 1.0, [8] = 1.0}};
    if (!read_numbers_of(s, mesh->path, "WholeExtent", COUNT(ends), ends) ||
        !read_numbers_of(s, mesh->path, "Origin", 3, mesh->frame.origin) ||
        !read_numbers_of(s, mesh->path, "Spacing", 3, mesh->frame.spacing) ||
        (take_attribute(s->v, mesh->path, "Direction") != NULL &&
         !read_numbers_of(s, mesh->path, "Direction", 9, mesh->frame.direction))) {
        return false;
    }
    for (size_t i = 0; i < COUNT(ends); i++) {
        if (!(fabs(ends[i]) <= INT32_MAX) || ends[i] != floor(ends[i])) {
            return fail(s->error, "%s: its WholeExtent has %s, which is no index", s->v->own.path,
                        numeral(ends[i], 17).text);
        }
    }
    mesh->extent = extent_between(ends);
    const Tally rows = {new_sizes(s, 2), new_sizes(s, mesh->step_count)};
    size_t *ones = new_sizes(s, mesh->step_count);
    rows.sums[1] = 1;
    for (size_t step = 0; step < mesh->step_count; step++) {
        rows.starts[step] = step;
        ones[step] = 1;
    }
    mesh->first_parts = new_sizes(s, mesh->step_count);
    mesh->part_counts = ones;
    tallies[OF_CELLS] = tallies[OF_NODES] = rows;
    return true;
}

/* The first mesh that has steps gives the file its times, and any other must have the same. */
static bool find_steps(const Surveyor *s) {
    Vtkhdf *v = s->v;
    const Stored *stored = take_dataset(v, s->steps, "Values", s->error);
    AUTO_FREE double *times = NULL;
    double stated = 0.0;
    if (stored == NULL || !read_numbers_of(s, s->steps, "NSteps", 1, &stated)) {
        return false;
    }
    const Slab all = slab_of_all(&stored->extent);
    const size_t count = extent_count(&stored->extent);
    if (count == 0 || stated != (double)count) {
        return fail(s->error, "%s: it has %zu times, and NSteps is %s", stored->place, count,
                    numeral(stated, 17).text);
    }
    if (!stored_numbers(&v->own, stored, &all, &times, s->error)) {
        return false;
    }
    s->mesh->step_count = count;
    if (v->timeline.count == 0) {
        v->timeline = timeline_of(times, count);
        return timeline_require_distinct(&v->timeline, v->own.path, s->error);
    }
    bool same = count == v->timeline.count;
    for (size_t i = 0; same && i < count; i++) {
        same = times[v->timeline.steps[i]] == v->timeline.times[i];
    }
    return same || fail(s->error, "%s: these are not the times of the other blocks", stored->place);
}

/* The place of its Type among MESH_TYPES, or -1. The earliest files state no type. */
static int mesh_type_of(Vtkhdf *v, const char *group) {
    const NamedArray *type = take_attribute(v, group, "Type");
    if (type != NULL) {
        return type->text != NULL ? position_in(MESH_TYPES, type->text) : -1;
    }
    if (take_attribute(v, group, "WholeExtent") != NULL) {
        return IMAGE_DATA;
    }
    return has_object(v, group, "Types") ? UNSTRUCTURED_GRID : -1;
}

static bool find_mesh(Vtkhdf *v, const char *group, MeshType type, Error *error) {
    AUTO_FREE char *steps = formatted("%s/Steps", group);
    MeshGroup *mesh = APPEND(v->meshes, v->mesh_count);
    *mesh = (MeshGroup){
        .path = group, .type = type, .has_steps = has_object(v, group, "Steps"), .step_count = 1};
    Surveyor s = {.v = v, .mesh = mesh, .steps = steps, .error = error};
    Tally tallies[OF_NODES + 1] = {0};
    return (!mesh->has_steps || find_steps(&s)) &&
           (mesh->type == IMAGE_DATA ? find_image(&s, tallies)
                                     : find_points_and_cells(&s, tallies)) &&
           survey_arrays(&s, OF_CELLS, tallies[OF_CELLS]) &&
           survey_arrays(&s, OF_NODES, tallies[OF_NODES]) && survey_field_data(&s);
}

bool vtkhdf_reads_type(const char *type) {
    return type != NULL &&
           (position_in(MESH_TYPES, type) >= 0 || position_in(TYPES_WITH_BLOCKS, type) >= 0);
}

/* A group with no mesh and no type is an empty block, or a branch of the assembly. */
static bool find_block(Vtkhdf *v, size_t place, Error *error) {
    const char *group = v->entries.items[place].name;
    const NamedArray *type = take_attribute(v, group, "Type");
    const int known = mesh_type_of(v, group);
    pass_over_attributes(v, group, "", WORD_LIST("Version"));
    if (known < 0) {
        return type == NULL ||
               fail(error, "%s: %s is of the type %s, which is not read", v->own.path, group,
                    type->text != NULL ? type->text : "(no text)");
    }
    v->objects[place].shown = "";
    return find_mesh(v, group, (MeshType)known, error);
}

/* A block is directly in /VTKHDF, or else only in the assembly. */
static bool find_blocks(Vtkhdf *v, Error *error) {
    words_add(&v->own.not_compared, "the names and the tree of its blocks");
    for (size_t i = 0; i < v->entries.count; i++) {
        const Entry *entry = &v->entries.items[i];
        if (entry->kind != GROUP || !(name_in_group(entry, ROOT) != NULL ||
                                      starts_with(entry->name, VTKHDF_ASSEMBLY "/"))) {
            continue;
        }
        take_attribute(v, entry->name, "Index"); /* its place in the tree */
        if (!find_block(v, i, error)) {
            return false;
        }
    }
    return true;
}

bool vtkhdf_find_layout(Vtkhdf *v, Error *error) {
    const NamedArray *version = take_attribute(v, ROOT, "Version");
    if (version != NULL && version->array.count > 0 && version->array.values[0] > 2.0) {
        return fail(error, "%s: it is of VTKHDF's version %g, and those up to 2 are read",
                    v->own.path, version->array.values[0]);
    }
    for (size_t i = 0; i < v->entries.count; i++) {
        const Entry *entry = &v->entries.items[i];
        if (entry->kind == DEAD_END && starts_with(entry->name, "VTKHDF/")) {
            return fail(error, "%s", entry->problem);
        }
    }
    const size_t root = name_index_find(&v->places, ROOT);
    const NamedArray *type = take_attribute(v, ROOT, "Type");
    bool good = true;
    if (type != NULL && type->text != NULL && position_in(TYPES_WITH_BLOCKS, type->text) >= 0) {
        v->objects[root].shown = "";
        pass_over_attributes(v, ROOT, "", WORD_LIST("Version"));
        good = find_blocks(v, error);
    } else if (root != NOT_INDEXED) {
        good = find_block(v, root, error);
    }
    return good &&
           (v->mesh_count > 0 || fail(error, "%s: it has no mesh in a group VTKHDF", v->own.path));
}

#endif
