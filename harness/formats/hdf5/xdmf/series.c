/* Goes through the collections of grids, and makes an index of them. */
#include "harness/base/size_limits.h"
#include "harness/formats/hdf5/xdmf/xdmf.h"
#include "harness/formats/numbers.h"

#include <stdlib.h>

void grid_index_free(GridIndex *index) {
    free(index->untimed.items);
    free(index->timed.items);
    timeline_free(&index->timeline);
    elements_free(&index->notes);
    free(index->fields);
}

/* Resolving the includes of every step would take quadratic time, so a Time of its own is enough.
 */
static bool find_time(const Xdmf *x, const Element *grid, bool inherited, const Element **time) {
    *time = xml_child(grid, "Time");
    const bool plain = *time != NULL && xml_sibling(*time, "Time") == NULL &&
                       xml_attribute(*time, "Reference", NULL) == NULL;
    return plain || (*time == NULL && inherited) || xdmf_child(x, grid, "Time", time);
}

static bool read_single_time(Xdmf *x, const Element *time, Leaf *leaf) {
    const char *text = xml_attribute(time, "Value", NULL);
    AUTO(item_free) Item item = {0};
    leaf->timed = true;
    if (text != NULL) {
        return numbers_in(text, (NumberType){REAL_NUMBER, 8}, 1, &leaf->time) ||
               xdmf_fail(x, time, "the time \"%s\" is no number", text);
    }
    if (!items_read(x, time, 1, &item)) {
        return false;
    }
    leaf->time = item.count > 0 ? item.values[0] : 0.0;
    return item.count == 1 || xdmf_fail(x, time, "this Time has %zu values, not one", item.count);
}

/* The times that a temporal collection gives its grids. */
static bool read_time_list(Xdmf *x, const Element *time, size_t count, Item *list) {
    const char *kind = xdmf_type(time, "TimeType", "");
    const bool is_slab = same_word(kind, "HyperSlab");
    if (!is_slab && !same_word(kind, "List")) {
        return xdmf_fail(x, time, "a Time of the type %s is not read here", kind);
    }
    if (!items_read(x, time, 1, list)) {
        return false;
    }
    if (is_slab ? list->count != 3 || list->values[2] != (double)count : list->count != count) {
        return xdmf_fail(x, time, "this Time does not give one time to each of %zu grids", count);
    }
    if (is_slab) {
        AUTO_FREE double *slab = list->values;
        list->values = NEW(double, count);
        for (size_t i = 0; i < count; i++) {
            list->values[i] = slab[0] + (double)i * slab[1];
        }
    }
    return true;
}

static bool gather(Xdmf *x, Leaf leaf, GridIndex *index);

bool is_temporal(const Element *grid) {
    return same_word(xml_attribute(grid, "CollectionType", ""), "Temporal");
}

void add_notes(const Element *parent, Elements *notes) {
    static const char *const NOTES[] = {"Attribute", "Set", "Map", "Information", NULL};
    for (const Element *child = parent->first; child != NULL; child = child->next) {
        if (position_in(NOTES, child->name) >= 0) {
            *APPEND(notes->items, notes->count) = child;
        }
    }
}

static bool gather_collection(Xdmf *x, Leaf leaf, const Element *list, GridIndex *index) {
    const char *kind = xml_attribute(leaf.grid, "CollectionType", "");
    const bool temporal = is_temporal(leaf.grid);
    AUTO(elements_free) Elements grids = {0};
    AUTO(item_free) Item times = {0};
    if (temporal && leaf.series > 0) {
        return xdmf_fail(x, leaf.grid, "a temporal collection inside another is not read");
    }
    bool good = xdmf_children(x, leaf.grid, "Grid", &grids) &&
                (list == NULL || read_time_list(x, list, grids.count, &times));
    if (temporal || same_text(leaf.grid->name, "Domain")) {
        add_notes(leaf.grid, &index->notes);
    }
    leaf.series = temporal ? ++index->series_count : leaf.series;
    leaf.step = leaf.step == 0 && same_word(kind, "Spatial") ? ++index->step_count : leaf.step;
    x->depth++;
    for (size_t i = 0; good && i < grids.count; i++) {
        leaf.grid = grids.items[i];
        leaf.step = temporal ? ++index->step_count : leaf.step;
        leaf.timed = times.values != NULL || (leaf.timed && !temporal);
        leaf.time = times.values != NULL ? times.values[i] : leaf.time;
        good = gather(x, leaf, index);
    }
    x->depth--;
    return good;
}

static bool gather(Xdmf *x, Leaf leaf, GridIndex *index) {
    const Element *grid = leaf.grid;
    const bool has_grids = same_text(grid->name, "Domain") || xml_child(grid, "Grid") != NULL;
    const char *kind = xdmf_type(grid, "GridType", has_grids ? "Collection" : "Uniform");
    const Element *time = NULL;
    if (x->depth >= MAX_NESTING) {
        return xdmf_fail(x, grid, "its grids are inside themselves, or nest too deep");
    }
    if (!data_file_reserve(x->file, 4, sizeof leaf, x->error) ||
        !find_time(x, grid, leaf.timed, &time)) {
        return false;
    }
    const bool single = time == NULL || same_word(xdmf_type(time, "TimeType", "Single"), "Single");
    if (time != NULL && single && !read_single_time(x, time, &leaf)) {
        return false;
    }
    if (same_word(kind, "Collection") || same_word(kind, "Tree")) {
        return gather_collection(x, leaf, single ? NULL : time, index);
    }
    if (!same_word(kind, "Uniform") || has_grids) {
        return xdmf_fail(x, grid, "a grid of the type %s%s is not read", kind,
                         has_grids ? " with grids in it" : "");
    }
    Leaves *list = leaf.timed ? &index->timed : &index->untimed;
    leaf.place = index->timed.count + index->untimed.count;
    *APPEND(list->items, list->count) = leaf;
    return (single || xdmf_fail(x, time, "a Time of the type %s is not read here",
                                xdmf_type(time, "TimeType", ""))) &&
           (leaf.timed || leaf.series == 0 ||
            xdmf_fail(x, grid, "this grid of a temporal collection has no Time"));
}

static bool steps_have_one_time(const Xdmf *x, const Leaves *timed) {
    for (size_t i = 1; i < timed->count; i++) {
        const Leaf *leaf = &timed->items[i];
        const Leaf *before = leaf - 1;
        if (leaf->step > 0 && leaf->step == before->step && leaf->time != before->time) {
            return xdmf_fail(x, leaf->grid, "this piece is at t = %.17g, and another at %.17g",
                             leaf->time, before->time);
        }
    }
    return true;
}

static bool is_on_cells_or_nodes(const Element *attribute) {
    const char *centre = xml_attribute(attribute, "Center", "Node");
    return same_word(centre, "Node") || same_word(centre, "Cell") ||
           xml_attribute(attribute, "ElementFamily", "")[0] != '\0';
}

/* A grid with no time is read at every time, so its fields are never absent. */
static void list_fields(GridIndex *index) {
    AUTO(arena_free) Arena arena = {0};
    AUTO(name_index_free) NameIndex seen = {0};
    for (size_t i = 0; i < index->timed.count; i++) {
        const Leaf *leaf = &index->timed.items[i];
        XML_EACH(attribute, leaf->grid, "Attribute") {
            const char *name = xml_attribute(attribute, "Name", "");
            const char *key = arena_printf(&arena, "%zu %s", leaf->series, name);
            if (is_on_cells_or_nodes(attribute) &&
                name_index_add(&seen, key, index->field_count) == index->field_count) {
                *APPEND(index->fields, index->field_count) = (SeriesField){name, *leaf};
            }
        }
    }
}

bool xdmf_index_grids(Xdmf *x, GridIndex *index) {
    const Element *domain = NULL;
    if (!same_text(x->root->name, "Xdmf")) {
        return xdmf_fail(x, x->root, "its first element is %s, not Xdmf", x->root->name);
    }
    add_notes(x->root, &index->notes);
    if (!xdmf_child(x, x->root, "Domain", &domain) ||
        !(domain != NULL || xdmf_fail(x, x->root, "it has no Domain")) ||
        !gather(x, (Leaf){domain}, index) || !steps_have_one_time(x, &index->timed)) {
        return false;
    }
    list_fields(index);
    AUTO_FREE double *times = NEW(double, index->timed.count);
    for (size_t i = 0; i < index->timed.count; i++) {
        times[i] = index->timed.items[i].time;
    }
    index->timeline = timeline_of(times, index->timed.count);
    return true;
}
