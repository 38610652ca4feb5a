/* Which rows of a VTKHDF file's datasets belong to each step and partition. */
#include "harness/formats/hdf5/vtkhdf/vtkhdf.h"

#ifdef MACHGATE_HDF5_SONAME
#include "harness/base/sorting.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    Vtkhdf *v;
    MeshGroup *mesh;
    const char *steps; /* the path of its group Steps */
    size_t parts;      /* how many entries of a table such as NumberOfPoints its steps use */
    Error *error;
} Surveyor;

/* A count of something in each partition, and how many of them come before each step. */
typedef struct {
    size_t *sums;
    size_t *starts;
} Tally;

static const char ROOT[] = "VTKHDF";
static const char *const MESH_TYPES[] = {"UnstructuredGrid", "PolyData", "ImageData", NULL};
static const char *const TYPES_WITH_BLOCKS[] = {"MultiBlockDataSet", "PartitionedDataSetCollection",
                                                NULL};

static size_t *new_sizes(const Surveyor *s, size_t count) {
    return TAKE(&s->v->own.arena, size_t, count);
}

static bool read_numbers_of(const Surveyor *s, const char *group, const char *name, size_t count,
                            double *values) {
    const NamedArray *item = attribute_of(s->v, group, name);
    if (item == NULL || item->array.count != count) {
        return fail(s->error, "%s: %s needs an attribute %s of %zu number%s", s->v->own.path, group,
                    name, count, plural(count));
    }
    memcpy(values, item->array.values, count * sizeof *values);
    return true;
}

/* One column of a table in Steps. With no steps in time, it is a single 0. */
static bool read_starts(const Surveyor *s, const char *name, size_t column, size_t columns,
                        size_t **starts) {
    size_t *table = NULL;
    *starts = new_sizes(s, s->mesh->step_count);
    if (!s->mesh->has_steps) {
        return true;
    }
    if (!take_table(s->v, s->steps, name, s->mesh->step_count * columns, &table, s->error)) {
        return false;
    }
    for (size_t step = 0; step < s->mesh->step_count; step++) {
        (*starts)[step] = table[step * columns + column];
    }
    return true;
}

/* Adds up a table that has an entry for each partition. */
static bool read_sums(const Surveyor *s, const char *group, const char *name, size_t **sums) {
    const Stored *stored = NULL;
    size_t *table = NULL;
    if (!take_dataset(s->v, group, name, &stored, s->error) ||
        !take_table(s->v, group, name, s->parts, &table, s->error)) {
        return false;
    }
    if (!s->mesh->has_steps && extent_count(&stored->extent) > s->parts) {
        return fail(s->error, "%s: it has more entries than NumberOfPoints", stored->place);
    }
    *sums = new_sizes(s, s->parts + 1);
    for (size_t part = 0; part < s->parts; part++) {
        (*sums)[part + 1] = (*sums)[part] + table[part];
    }
    return true;
}

static int by_start(const void *a, const void *b) {
    return ORDER_OF(((const RowRange *)a)->start, ((const RowRange *)b)->start);
}

/* No step may go past the end of the dataset, and each row must be some step's, or it would never
 * be judged. It sorts the ranges, of which each step has one. */
static bool ranges_fit(const Surveyor *s, const Stored *stored, RowRange *ranges) {
    const size_t length = stored->extent.sizes[0];
    size_t reach = 0;
    qsort(ranges, s->mesh->step_count, sizeof *ranges, by_start);
    for (size_t i = 0; i < s->mesh->step_count; i++) {
        if (ranges[i].start > reach) {
            return fail(s->error, "%s: the offsets in Steps give its row %zu to no step",
                        stored->place, reach);
        }
        reach = ranges[i].end > reach ? ranges[i].end : reach;
    }
    return (stored->extent.rank > 0 && reach == length) ||
           fail(s->error, "%s: it has %zu rows, and the file's counts and offsets need %zu",
                stored->place, length, reach);
}

static bool rows_fit(const Surveyor *s, const SharedRows *rows) {
    AUTO_FREE RowRange *ranges = NEW(RowRange, s->mesh->step_count);
    for (size_t step = 0; step < s->mesh->step_count; step++) {
        const size_t *sums = rows->sums + s->mesh->first_parts[step];
        const size_t count = sums[s->mesh->part_counts[step]] - sums[0];
        ranges[step] = (RowRange){rows->starts[step], rows->starts[step] + count};
    }
    return ranges_fit(s, rows->stored, ranges);
}

/* Takes a dataset that has `width` numbers for each thing that is tallied. */
static bool take_rows(const Surveyor *s, const char *group, const char *name, Tally tally,
                      size_t width, SharedRows *rows) {
    *rows = (SharedRows){.sums = tally.sums, .starts = tally.starts};
    if (!take_dataset(s->v, group, name, &rows->stored, s->error) || !rows_fit(s, rows)) {
        return false;
    }
    const Extent *extent = &rows->stored->extent;
    return extent_count(extent) == saturated_product(extent->sizes[0], width) ||
           fail(s->error, "%s: each of its rows needs %zu number%s", rows->stored->place, width,
                plural(width));
}

/* The fewest partitions, of the first `most`, that have so many things between them. */
static size_t parts_holding(const size_t *sums, size_t most, size_t count) {
    size_t least = 0;
    while (least < most) {
        const size_t middle = (least + most) / 2;
        if (sums[middle] < count) {
            least = middle + 1;
        } else {
            most = middle;
        }
    }
    return least;
}

/* The offsets of lists have a row more than there are lists, in every partition. Steps counts only
 * the lists, so a row is added for each earlier partition. */
static bool take_offsets(const Surveyor *s, const char *group, const char *name, Tally lists,
                         SharedRows *rows) {
    const MeshGroup *mesh = s->mesh;
    const Tally tally = {new_sizes(s, s->parts + 1), new_sizes(s, mesh->step_count)};
    const Stored *stored = NULL;
    if (!take_dataset(s->v, group, name, &stored, s->error)) {
        return false;
    }
    for (size_t part = 0; part <= s->parts; part++) {
        tally.sums[part] = lists.sums[part] + part;
    }
    for (size_t step = 0; step < mesh->step_count; step++) {
        tally.starts[step] = lists.starts[step] + mesh->first_parts[step];
    }
    /* Polygonal data whose points move may count new partitions at each step, and yet store its
     * cells only once. Then the partitions that were stored are counted, as VTK's reader does. */
    const bool is_stored_once =
        mesh->type == POLY_DATA && !rows_fit(s, &(SharedRows){stored, tally.sums, tally.starts});
    for (size_t step = 0; is_stored_once && step < mesh->step_count; step++) {
        const size_t before = lists.starts[step];
        tally.starts[step] = before + parts_holding(lists.sums, mesh->first_parts[step], before);
    }
    return take_rows(s, group, name, tally, 1, rows);
}

/* Adds their count to `all`. Polygonal data has four kinds, each with its column in Steps. */
static bool find_cells(const Surveyor *s, const char *group, size_t kind, size_t kinds, Tally all) {
    SharedLists *lists = &s->mesh->cells[kind];
    Tally cells;
    Tally members;
    if (!read_sums(s, group, "NumberOfCells", &cells.sums) ||
        !read_sums(s, group, "NumberOfConnectivityIds", &members.sums) ||
        !read_starts(s, "CellOffsets", kind, kinds, &cells.starts) ||
        !read_starts(s, "ConnectivityIdOffsets", kind, kinds, &members.starts)) {
        return false;
    }
    for (size_t part = 0; part <= s->parts; part++) {
        all.sums[part] += cells.sums[part];
    }
    for (size_t step = 0; step < s->mesh->step_count; step++) {
        all.starts[step] += cells.starts[step];
    }
    return take_rows(s, group, "Connectivity", members, 1, &lists->items) &&
           take_offsets(s, group, "Offsets", cells, &lists->offsets);
}

static bool find_polyhedra(const Surveyor *s, Tally cells) {
    MeshGroup *mesh = s->mesh;
    const char *group = mesh->path;
    Tally faces;
    Tally members;
    Tally uses;
    return read_sums(s, group, "NumberOfFaces", &faces.sums) &&
           read_sums(s, group, "NumberOfFaceConnectivityIds", &members.sums) &&
           read_sums(s, group, "NumberOfPolyhedronToFaceIds", &uses.sums) &&
           read_starts(s, "FaceOffsetsOffsets", 0, 1, &faces.starts) &&
           read_starts(s, "FaceConnectivityOffsets", 0, 1, &members.starts) &&
           read_starts(s, "PolyhedronToFaceIdOffsets", 0, 1, &uses.starts) &&
           take_rows(s, group, "FaceConnectivity", members, 1, &mesh->faces.items) &&
           take_offsets(s, group, "FaceOffsets", faces, &mesh->faces.offsets) &&
           take_rows(s, group, "PolyhedronToFaces", uses, 1, &mesh->faces_of_cells.items) &&
           take_offsets(s, group, "PolyhedronOffsets", cells, &mesh->faces_of_cells.offsets);
}

/* With no NumberOfParts, the steps have equal shares of the partitions. */
static bool find_partitions(Surveyor *s) {
    MeshGroup *mesh = s->mesh;
    const Stored *listed = NULL;
    size_t *firsts = NULL;
    size_t *counts = new_sizes(s, mesh->step_count);
    const bool counted = mesh->has_steps && has_object(s->v, s->steps, "NumberOfParts");
    if (!take_dataset(s->v, mesh->path, "NumberOfPoints", &listed, s->error) ||
        !read_starts(s, "PartOffsets", 0, 1, &firsts) ||
        (counted && !read_starts(s, "NumberOfParts", 0, 1, &counts))) {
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
    if (!find_partitions(s) || !read_sums(s, mesh->path, "NumberOfPoints", &nodes->sums) ||
        !read_starts(s, "PointOffsets", 0, 1, &nodes->starts) ||
        !take_rows(s, mesh->path, "Points", *nodes, 3, &mesh->points)) {
        return false;
    }
    take_object(s->v, mesh->path, "Points")->shown = "Points";
    const Tally cells = {new_sizes(s, s->parts + 1), new_sizes(s, mesh->step_count)};
    tallies[OF_CELLS] = cells;
    if (mesh->type == UNSTRUCTURED_GRID) {
        return find_cells(s, mesh->path, 0, 1, cells) &&
               take_rows(s, mesh->path, "Types", cells, 1, &mesh->types) &&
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
        (attribute_of(s->v, mesh->path, "Direction") != NULL &&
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

/* Its indices are the step, z, y, x and the component. Writers leave out those of length 1. */
static bool shape_fits_image(const Surveyor *s, MeshArray *array) {
    const MeshGroup *mesh = s->mesh;
    const Stored *stored = array->rows.stored;
    size_t cells[3];
    block_cells(mesh->extent.nodes, cells);
    const size_t *sizes = array->part == OF_CELLS ? cells : mesh->extent.nodes;
    const Extent needed = {3, {sizes[2], sizes[1], sizes[0]}};
    const Extent plain = extent_squeezed(&needed);
    Extent own = stored->extent;
    own.sizes[0] = mesh->has_steps ? 1 : own.sizes[0];
    own = extent_squeezed(&own);
    array->components = own.rank > plain.rank ? own.sizes[--own.rank] : 1;
    if (!same_extent(&own, &plain)) {
        AUTO_FREE char *found = extent_text(&stored->extent);
        AUTO_FREE char *wanted = extent_text(&needed);
        return fail(s->error, "%s: its shape is %s, and the WholeExtent needs %s%s", stored->place,
                    found, wanted, mesh->has_steps ? " at each step" : "");
    }
    if (!mesh->has_steps) { /* then all of its rows are the one step */
        size_t *sums = new_sizes(s, 2);
        sums[1] = stored->extent.sizes[0];
        array->rows.sums = sums;
    }
    return true;
}

/* Sets `starts` only if Steps has offsets of the array's own. `data` is its group, as "CellData".
 */
static bool read_own_starts(const Surveyor *s, const char *data, const char *name,
                            size_t **starts) {
    AUTO_FREE char *table = formatted("%sOffsets/%s", data, name);
    return !has_object(s->v, s->steps, table) || read_starts(s, table, 0, 1, starts);
}

static bool find_arrays(const Surveyor *s, MeshPart part, Tally tally) {
    const char *data = part == OF_CELLS ? "CellData" : "PointData";
    AUTO_FREE char *group = formatted("%s/%s", s->mesh->path, data);
    take_object(s->v, s->mesh->path, data);
    for (size_t i = 0; i < s->v->entries.count; i++) {
        const char *name = name_in_group(&s->v->entries.items[i], group);
        size_t *starts = tally.starts;
        const Stored *stored = NULL;
        if (name == NULL) {
            continue;
        }
        if (!take_dataset(s->v, group, name, &stored, s->error) ||
            !read_own_starts(s, data, name, &starts)) {
            return false;
        }
        Extent row = stored->extent;
        row.sizes[0] = 1;
        MeshArray *array = APPEND(s->mesh->arrays, s->mesh->array_count);
        *array = (MeshArray){name, part, extent_count(&row), {stored, tally.sums, starts}};
        s->v->objects[i].shown = name;
        if ((s->mesh->type == IMAGE_DATA && !shape_fits_image(s, array)) ||
            !rows_fit(s, &array->rows)) {
            return false;
        }
    }
    return true;
}

/* With no sizes, a step has one whole row. It also gets any rows before the next step's. */
static bool find_steps_of_array(const Surveyor *s, const size_t *starts, LooseArray *array) {
    const size_t count = s->mesh->step_count;
    const Extent *extent = &array->stored->extent;
    const size_t width = extent->rank > 1 ? extent->sizes[1] : 1;
    AUTO_FREE char *table = formatted("FieldDataSizes/%s", array->name);
    size_t *sizes = NULL;
    if (has_object(s->v, s->steps, table) &&
        !take_table(s->v, s->steps, table, 2 * count, &sizes, s->error)) {
        return false;
    }
    LooseStep *steps = TAKE(&s->v->own.arena, LooseStep, count);
    AUTO_FREE RowRange *ranges = NEW(RowRange, count);
    for (size_t step = 0; step < count; step++) {
        const size_t rows = sizes != NULL ? sizes[2 * step + 1] : 1;
        const size_t components = sizes != NULL ? sizes[2 * step] : width;
        const size_t end = starts[step] + rows;
        const size_t next = step + 1 < count ? starts[step + 1] : extent->sizes[0];
        if (components > width) {
            return fail(s->error, "%s: it has %zu components, and step %zu needs %zu",
                        array->stored->place, width, step, components);
        }
        ranges[step] = (RowRange){starts[step], next > end ? next : end};
        steps[step] = (LooseStep){ranges[step], rows, components};
    }
    array->steps = steps;
    return ranges_fit(s, array->stored, ranges);
}

static bool find_field_data(const Surveyor *s) {
    Vtkhdf *v = s->v;
    AUTO_FREE char *group = formatted("%s/FieldData", s->mesh->path);
    for (size_t i = 0; i < v->entries.count; i++) {
        const char *name = name_in_group(&v->entries.items[i], group);
        const Stored *stored = NULL;
        size_t *starts = NULL;
        if (name == NULL || v->entries.items[i].kind != DATASET) {
            continue;
        }
        if (!take_dataset(v, group, name, &stored, s->error) ||
            !read_own_starts(s, "FieldData", name, &starts)) {
            return false;
        }
        LooseArray *array = APPEND(v->loose, v->loose_count);
        *array = (LooseArray){name, stored};
        v->objects[i].shown = name;
        if (starts != NULL && !find_steps_of_array(s, starts, array)) {
            return false;
        }
    }
    return true;
}

/* The first mesh that has steps gives the file its times, and any other must have the same. */
static bool find_steps(const Surveyor *s) {
    Vtkhdf *v = s->v;
    const Stored *stored = NULL;
    AUTO_FREE double *times = NULL;
    double stated = 0.0;
    if (!read_numbers_of(s, s->steps, "NSteps", 1, &stated) ||
        !take_dataset(v, s->steps, "Values", &stored, s->error)) {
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
        return timeline_make(&v->own.arena, v->own.path, times, count, &v->timeline, s->error);
    }
    bool same = count == v->timeline.count;
    for (size_t i = 0; same && i < count; i++) {
        same = times[v->timeline.steps[i]] == v->timeline.times[i];
    }
    return same || fail(s->error, "%s: these are not the times of the other blocks", stored->place);
}

/* The place of its Type among MESH_TYPES, or -1. The earliest files state no type. */
static int mesh_type_of(const Vtkhdf *v, const char *group) {
    const NamedArray *type = attribute_of(v, group, "Type");
    if (type != NULL) {
        return type->text != NULL ? position_in(MESH_TYPES, type->text) : -1;
    }
    if (attribute_of(v, group, "WholeExtent") != NULL) {
        return IMAGE_DATA;
    }
    return has_object(v, group, "Types") ? UNSTRUCTURED_GRID : -1;
}

static bool find_mesh(Vtkhdf *v, const char *group, Error *error) {
    AUTO_FREE char *steps = formatted("%s/Steps", group);
    MeshGroup *mesh = APPEND(v->meshes, v->mesh_count);
    *mesh = (MeshGroup){.path = group,
                        .type = (MeshType)mesh_type_of(v, group),
                        .has_steps = take_object(v, group, "Steps") != NULL,
                        .step_count = 1};
    Surveyor s = {.v = v, .mesh = mesh, .steps = steps, .error = error};
    Tally tallies[OF_NODES + 1] = {0};
    return (!mesh->has_steps || find_steps(&s)) &&
           (mesh->type == IMAGE_DATA ? find_image(&s, tallies)
                                     : find_points_and_cells(&s, tallies)) &&
           find_arrays(&s, OF_CELLS, tallies[OF_CELLS]) &&
           find_arrays(&s, OF_NODES, tallies[OF_NODES]) && find_field_data(&s);
}

static bool has_blocks(const Vtkhdf *v) {
    const NamedArray *type = attribute_of(v, ROOT, "Type");
    return type != NULL && type->text != NULL && position_in(TYPES_WITH_BLOCKS, type->text) >= 0;
}

bool vtkhdf_reads_type(const char *type) {
    return type != NULL &&
           (position_in(MESH_TYPES, type) >= 0 || position_in(TYPES_WITH_BLOCKS, type) >= 0);
}

/* Whether it is the group /VTKHDF, or one of its blocks. */
static bool may_hold_mesh(const Vtkhdf *v, const Entry *entry) {
    return entry->kind == GROUP &&
           (same_text(entry->name, ROOT) || (has_blocks(v) && name_in_group(entry, ROOT) != NULL));
}

bool vtkhdf_find_layout(Vtkhdf *v, Error *error) {
    const NamedArray *version = attribute_of(v, ROOT, "Version");
    if (version != NULL && version->array.count > 0 && version->array.values[0] > 2.0) {
        return fail(error, "%s: it is of VTKHDF's version %g, and those up to 2 are read",
                    v->own.path, version->array.values[0]);
    }
    for (size_t i = 0; i < v->entries.count; i++) {
        const Entry *entry = &v->entries.items[i];
        if (entry->kind == DEAD_END && starts_with(entry->name, "VTKHDF/")) {
            return fail(error, "%s", entry->problem);
        }
        if (!may_hold_mesh(v, entry)) {
            continue;
        }
        const NamedArray *type = attribute_of(v, entry->name, "Type");
        const bool is_list = has_blocks(v) && same_text(entry->name, ROOT);
        v->objects[i] = (Object){.is_taken = true, .shown = ""};
        if (mesh_type_of(v, entry->name) >= 0) {
            if (!find_mesh(v, entry->name, error)) {
                return false;
            }
        } else if (type != NULL && !is_list) { /* a block with no type is empty */
            return fail(error, "%s: %s is of the type %s, which is not read", v->own.path,
                        entry->name, type->text != NULL ? type->text : "(no text)");
        }
    }
    return v->mesh_count > 0 || fail(error, "%s: it has no mesh in a group VTKHDF", v->own.path);
}

#endif
