/* Fields from named arrays. placement.h says where each lies. */
#include "harness/base/files.h"
#include "harness/data/model/times.h"
#include "harness/formats/array_picking.h"
#include "harness/formats/placement.h"
#include "harness/formats/result.h"
#include "harness/formats/stated_time.h"

#include <math.h>

typedef struct {
    Gathering *g;
    const DataFile *file;
    ArrayLayout layout;
    bool *describes_cells; /* for each array: it is another's positions, bounds or measure */
    Placement last;        /* most fields share their points */
    Points points;
} Placer;

static bool find_points(Placer *p, const Placement *place, Error *error) {
    if (p->points.support != NULL && same_placement(place, &p->last)) {
        return true;
    }
    static const double LEAST_BYTES_FOR_A_POINT =
        48; /* while the points are put in order and weighed */
    const size_t count = place->shape[0] * place->shape[1] * place->shape[2];
    if (!data_file_fits_memory(p->file, (double)count * LEAST_BYTES_FOR_A_POINT, error)) {
        return false;
    }
    const Archive *archive = &p->file->arrays;
    AUTO(arena_free) Arena arena = {0};
    AUTO(table_free) Table table = {.path = copy_of(p->file->path)};
    number_rows(&table, count);
    const double *const positions[] = {placed_coordinates(&arena, place, 0),
                                       placed_coordinates(&arena, place, 1),
                                       placed_coordinates(&arena, place, 2)};
    p->last = *place;
    if (!gather_points(p->g, &table, positions, placed_measures(&arena, archive, place), &p->points,
                       error)) {
        p->points = (Points){0};
        return false;
    }
    if (p->points.support->kind == LATTICE) {
        p->points.support = lattice_with_edges(p->g->arena, archive, place, p->points.support);
    }
    return true;
}

static void leave_out_fills(const Placer *p, const bool *missing, Component *part) {
    double *measure = COPY_IN(p->g->arena, part->on->measure, part->on->count);
    double *values = component_edit(p->g->arena, part);
    for (size_t i = 0; i < part->on->count; i++) {
        if (missing[p->points.rows[i]]) {
            measure[i] = values[i] = 0.0;
        }
    }
    part->on = support_measured(p->g->arena, part->on, measure);
}

static void add_components(Placer *p, const NamedArray *item, bool spare) {
    const size_t count = p->points.support->count;
    const size_t components = item->array.count / count;
    for (size_t c = 0; c < components; c++) {
        Component *part =
            gather_column(p->g, &p->points, component_name(p->g->arena, item->name, c, components),
                          item->array.values + c * count);
        part->field = components > 1 ? arena_printf(p->g->arena, "%s", item->name) : NULL;
        part->notation = item->array.notation;
        part->spare = spare;
        if (item->missing != NULL) {
            leave_out_fills(p, item->missing + c * count, part);
        }
    }
}

/* A file may hold several states, each in a group with its own time. */
static bool is_at_the_time(const Placer *p, const NamedArray *item, Error *why) {
    const DataFile *file = p->file;
    const StatedTime *own = stated_time_of(file, item->name);
    if (own == NULL) {
        return file->time_doubt == NULL || fail(why, "%s", file->time_doubt);
    }
    return !file->timed || same_time(own->value, p->g->source->time, INFINITY) ||
           fabs(own->value - p->g->source->time) <= file->time_atol ||
           fail(why, "%s: t = %.12g is wanted, and its %s is %.12g", note_wrong_time(file),
                p->g->source->time, own->name, own->value);
}

static bool gather_array(Placer *p, const NamedArray *item, Error *error) {
    const bool spare = p->describes_cells[item - p->file->arrays.items];
    const bool unmasked = item->missing != NULL && !json_flag(p->g->source->keys, "masked");
    Placement place;
    Unusable use = NO_FIELD;
    Error why;
    if (item->problem != NULL || gather_ignores(p->g, item->name)) {
        gather_no_field(p->g, p->file, item, "");
    } else if (!is_at_the_time(p, item, &why)) {
        gather_unusable(p->g, item->name, NO_FIELD, why.text);
    } else if (!place_array(&p->layout, item, &place, &use, &why)) {
        use = use != NO_FIELD ? use : item->use;
        if (use == NO_FIELD || spare) {
            gather_no_field(p->g, p->file, item, why.text);
        } else {
            gather_unusable(p->g, item->name, use, why.text);
        }
    } else if (unmasked) {
        gather_unusable(p->g, item->name, spare ? NO_FIELD : BROKEN_FIELD,
                        "it has fill values, where nothing was written or the solver gave NaN; if "
                        "those points are outside the fluid, add \"masked\": true");
    } else if (find_points(p, &place, error)) {
        add_components(p, item, spare);
    } else if (!spare) {
        return false;
    }
    return true;
}

static bool is_position(const Placer *p, const NamedArray *item) {
    bool found = item->axis != 0 || same_text(item->along[0], item->name);
    for (size_t i = 0; i < COUNT(p->layout.named); i++) {
        found = found ||
                (item->problem == NULL && p->layout.named[i].array.values == item->array.values);
    }
    return found || words_have(&p->file->time_axes, item->name);
}

static bool *mark_what_describes_cells(const Archive *archive) {
    bool *marks = NEW(bool, archive->count);
    for (size_t n = 0; n < archive->count; n++) {
        const NamedArray *item = &archive->items[n];
        const char *const names[] = {item->bounds, item->measure, item->placed_by[0],
                                     item->placed_by[1], item->placed_by[2]};
        for (size_t i = 0; i < COUNT(names); i++) {
            const NamedArray *named = archive_find(archive, names[i]);
            if (named != NULL) {
                marks[named - archive->items] = true;
            }
        }
    }
    return marks;
}

/* Some files are meshes in a layout of their own, which cannot be placed as plain arrays are. */
static bool refuse_foreign_mesh(const DataFile *file, Error *error) {
    const NamedArray *type = archive_find(&file->attributes, "VTKHDF@Type");
    if (type != NULL && type->text != NULL) {
        return fail(error, "%s: VTKHDF's type %s is not read as a mesh", file->path, type->text);
    }
    if (archive_find(&file->attributes, "@NumMeshBlocks") == NULL ||
        archive_find(&file->arrays, "LogicalLocations") == NULL) {
        return true;
    }
    AUTO_FREE char *beside = formatted("%s.xdmf", file->path);
    return fail(error, "%s: it holds Athena++'s blocks as plain arrays; name %s instead, which %s",
                file->path, path_name(beside),
                path_exists(beside) ? "is beside it and gives their mesh"
                                    : "Athena++ writes beside it if the output has xdmf = 1");
}

static bool maps_a_position(const Gathering *g) {
    bool any = false;
    JSON_EACH(field, json_get(g->source->keys, "fields")) {
        any = any || is_position_name(field->string);
    }
    return any;
}

bool gather_arrays(Gathering *g, DataFile *file, Error *error) {
    if (!(maps_a_position(g) || refuse_foreign_mesh(file, error)) ||
        !pick_parts_of_arrays(g, file, error)) {
        return false;
    }
    AUTO_FREE bool *describes_cells = mark_what_describes_cells(&file->arrays);
    Placer p = {.g = g,
                .file = file,
                .layout = {.archive = &file->arrays, .axes = json_get(g->source->keys, "axes")},
                .describes_cells = describes_cells};
    for (size_t i = 0; i < COUNT(p.layout.named); i++) {
        const char *ours = i < 3 ? AXIS_NAMES[i] : "volume";
        const char *name = position_name(g, ours);
        if (name == NULL) {
            continue;
        }
        p.layout.named[i] = spread_called(&file->arrays, name);
        if (name != ours && p.layout.named[i].array.values == NULL) {
            AUTO_FREE char *all = words_joined(&file->names, ", ");
            return fail(error, "%s: there is no array of numbers %s; it has %.2000s", file->path,
                        name, all);
        }
    }
    bool good = true;
    for (size_t i = 0; good && i < file->arrays.count; i++) {
        const NamedArray *item = &file->arrays.items[i];
        good = is_position(&p, item) || gather_array(&p, item, error);
    }
    return good;
}
