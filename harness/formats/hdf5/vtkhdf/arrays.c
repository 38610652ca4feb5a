/* Where a mesh's arrays have their values for each step. */
#include "harness/formats/hdf5/vtkhdf/surveyor.h"

#ifdef MACHGATE_HDF5_SONAME

/* These attributes of CellData and PointData tell a viewer which array to use for what. */
static const char *const ROLES[] = {"Scalars", "Vectors",   "Normals",     "TCoords",
                                    "Tensors", "GlobalIds", "PedigreeIds", NULL};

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

/* Sets `starts` only if Steps has the array's own offsets. `data` is a group such as CellData. */
static bool read_own_starts(const Surveyor *s, const char *data, const char *name,
                            size_t **starts) {
    AUTO_FREE char *table = formatted("%sOffsets/%s", data, name);
    return !has_object(s->v, s->steps, table) || survey_starts(s, table, 0, 1, starts);
}

bool survey_arrays(const Surveyor *s, MeshPart part, Tally tally) {
    const char *data = part == OF_CELLS ? "CellData" : "PointData";
    AUTO_FREE char *group = formatted("%s/%s", s->mesh->path, data);
    pass_over_attributes(s->v, group, data, ROLES);
    for (size_t i = 0; i < s->v->entries.count; i++) {
        const char *name = name_in_group(&s->v->entries.items[i], group);
        if (name == NULL) {
            continue;
        }
        const Stored *stored = take_dataset(s->v, group, name, s->error);
        size_t *starts = tally.starts;
        if (stored == NULL || !read_own_starts(s, data, name, &starts)) {
            return false;
        }
        Extent row = stored->extent;
        row.sizes[0] = 1;
        MeshArray *array = APPEND(s->mesh->arrays, s->mesh->array_count);
        *array = (MeshArray){name, part, extent_count(&row), {stored, tally.sums, starts}};
        pass_over_attributes(s->v, s->v->entries.items[i].name, name, WORD_LIST("Attribute"));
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
        if (components < width && rows > 0) {
            AUTO_FREE char *unused =
                formatted("the columns that %s does not use at every step", array->name);
            words_add_once(&s->v->own.not_compared, unused);
        }
        ranges[step] = (RowRange){starts[step], next > end ? next : end};
        steps[step] = (LooseStep){ranges[step], rows, components};
    }
    array->steps = steps;
    return ranges_fit(s, array->stored, ranges);
}

bool survey_field_data(const Surveyor *s) {
    Vtkhdf *v = s->v;
    AUTO_FREE char *group = formatted("%s/FieldData", s->mesh->path);
    for (size_t i = 0; i < v->entries.count; i++) {
        const char *name = name_in_group(&v->entries.items[i], group);
        if (name == NULL || v->entries.items[i].kind != DATASET) {
            continue;
        }
        LooseArray *array = APPEND(v->loose, v->loose_count);
        size_t *starts = NULL;
        *array = (LooseArray){name, take_dataset(v, group, name, s->error)};
        if (array->stored == NULL || !read_own_starts(s, "FieldData", name, &starts) ||
            (starts != NULL && !find_steps_of_array(s, starts, array))) {
            return false;
        }
    }
    return true;
}

#endif
