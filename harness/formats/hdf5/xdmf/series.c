/* Collections of grids, and the choice of those of one time. */
#include "harness/formats/hdf5/xdmf/xdmf.h"

#include "harness/base/size_limits.h"

#include <stdlib.h>

/* A uniform grid, with what it has from the collections around it. */
typedef struct {
    const Element *grid;
    size_t series; /* its temporal collection, from 1 */
    size_t step;   /* from 1; the grids of one step must be of one time */
    bool timed;
    double time;
    bool chosen;
    bool lapsed; /* its series has nothing at the chosen time */
} Leaf;

typedef struct {
    Leaf *items;
    size_t count;
    size_t serial;
} Leaves;

static void leaves_free(Leaves *leaves) {
    free(leaves->items);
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
        char *end = NULL;
        leaf->time = strtod(text, &end);
        return (end != text && end[strspn(end, " ")] == '\0') ||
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

static bool gather(Xdmf *x, Leaf leaf, Leaves *leaves);

static void refuse_attributes(const Xdmf *x, const Element *parent, const char *reason) {
    XML_EACH(attribute, parent, "Attribute") {
        piece_add_unusable(x->file, xml_attribute(attribute, "Name", ""), reason);
    }
}

static bool gather_collection(Xdmf *x, Leaf leaf, const Element *list, Leaves *leaves) {
    const char *kind = xml_attribute(leaf.grid, "CollectionType", "");
    const bool temporal = same_word(kind, "Temporal");
    AUTO(elements_free) Elements grids = {0};
    AUTO(item_free) Item times = {0};
    if (temporal && leaf.series > 0) {
        return xdmf_fail(x, leaf.grid, "a temporal collection inside another is not read");
    }
    bool good = xdmf_children(x, leaf.grid, "Grid", &grids) &&
                (list == NULL || read_time_list(x, list, grids.count, &times));
    refuse_attributes(x, leaf.grid, "it belongs to a collection, and not to cells or nodes");
    leaf.series = temporal ? ++leaves->serial : leaf.series;
    leaf.step = leaf.step == 0 && same_word(kind, "Spatial") ? ++leaves->serial : leaf.step;
    x->depth++;
    for (size_t i = 0; good && i < grids.count; i++) {
        leaf.grid = grids.items[i];
        leaf.step = temporal ? ++leaves->serial : leaf.step;
        leaf.timed = times.values != NULL || (leaf.timed && !temporal);
        leaf.time = times.values != NULL ? times.values[i] : leaf.time;
        good = gather(x, leaf, leaves);
    }
    x->depth--;
    return good;
}

static bool gather(Xdmf *x, Leaf leaf, Leaves *leaves) {
    const Element *grid = leaf.grid;
    const bool has_grids = same_text(grid->name, "Domain") || xml_child(grid, "Grid") != NULL;
    const char *kind = xdmf_type(grid, "GridType", has_grids ? "Collection" : "Uniform");
    const Element *time = NULL;
    if (x->depth >= MAX_NESTING) {
        return xdmf_fail(x, grid, "its grids are inside themselves, or nest too deep");
    }
    if (!data_file_afford(x->file, 4, sizeof leaf, x->error) ||
        !find_time(x, grid, leaf.timed, &time)) {
        return false;
    }
    const bool single = same_word(xdmf_type(time, "TimeType", "Single"), "Single");
    if (time != NULL && single && !read_single_time(x, time, &leaf)) {
        return false;
    }
    if (same_word(kind, "Collection") || same_word(kind, "Tree")) {
        return gather_collection(x, leaf, single ? NULL : time, leaves);
    }
    if (!same_word(kind, "Uniform") || has_grids) {
        return xdmf_fail(x, grid, "a grid of the type %s%s is not read", kind,
                         has_grids ? " with grids in it" : "");
    }
    *APPEND(leaves->items, leaves->count) = leaf;
    return (single || xdmf_fail(x, time, "a Time of the type %s is not read here",
                                xdmf_type(time, "TimeType", ""))) &&
           (leaf.timed || leaf.series == 0 ||
            xdmf_fail(x, grid, "this grid of a temporal collection has no Time"));
}

static bool choose_time(const Xdmf *x, const Leaves *leaves, double *time) {
    AUTO_FREE double *times = NEW(double, leaves->count);
    const Leaf *before = NULL;
    size_t count = 0;
    size_t chosen = 0;
    for (size_t i = 0; i < leaves->count; i++) {
        const Leaf *leaf = &leaves->items[i];
        if (!leaf->timed) {
            continue;
        }
        if (before != NULL && leaf->step > 0 && leaf->step == before->step &&
            leaf->time != before->time) {
            return xdmf_fail(x, leaf->grid, "this piece is at t = %.17g, and another at %.17g",
                             leaf->time, before->time);
        }
        times[count++] = leaf->time;
        before = leaf;
    }
    const bool good = count == 0 || data_file_choose_time(x->file, times, count, &chosen, x->error);
    *time = times[chosen];
    return good;
}

/* Of a series' steps at one time, the last counts. */
static void mark_chosen(const Leaves *leaves, double time) {
    for (size_t first = 0, end = 0; first < leaves->count; first = end) {
        const size_t series = leaves->items[first].series;
        size_t step = 0;
        for (; end < leaves->count && leaves->items[end].series == series; end++) {
            step = leaves->items[end].time == time ? leaves->items[end].step : step;
        }
        for (Leaf *leaf = leaves->items + first; leaf < leaves->items + end; leaf++) {
            leaf->chosen = series > 0 ? leaf->step == step : !leaf->timed || leaf->time == time;
            leaf->lapsed = series > 0 && step == 0;
        }
    }
}

/* A series that has nothing then may be another field, or else a missing piece of the mesh. */
static bool note_absent_fields(const Xdmf *x, const Leaves *leaves, const Elements *chosen) {
    AUTO(words_free) Words present = {0};
    AUTO_FREE char *reason = formatted("the file has nothing of it at t = %.9g", x->file->time);
    for (size_t i = 0; i < chosen->count; i++) {
        AUTO(elements_free) Elements attributes = {0};
        if (!xdmf_children(x, chosen->items[i], "Attribute", &attributes)) {
            return false;
        }
        for (size_t a = 0; a < attributes.count; a++) {
            words_add(&present, xml_attribute(attributes.items[a], "Name", ""));
        }
    }
    words_sort(&present);
    for (size_t i = 0; i < leaves->count; i++) {
        const Leaf *leaf = &leaves->items[i];
        XML_EACH(attribute, leaf->grid, "Attribute") {
            const char *name = xml_attribute(attribute, "Name", "");
            if (!data_file_afford(x->file, 8 + x->file->unusable.count, 1, x->error)) {
                return false;
            }
            if (!sorted_words_have(&present, name)) {
                piece_add_unusable(x->file, name, reason);
            } else if (leaf->lapsed) {
                return xdmf_fail(x, leaf->grid,
                                 "this series has a piece of %s, and none at t = %.9g", name,
                                 x->file->time);
            }
        }
    }
    return true;
}

bool xdmf_choose_grids(Xdmf *x, Elements *chosen) {
    AUTO(leaves_free) Leaves leaves = {0};
    const Element *domain = NULL;
    double time = 0.0;
    if (!xdmf_child(x, x->root, "Domain", &domain) ||
        !(domain != NULL || xdmf_fail(x, x->root, "it has no Domain")) ||
        !gather(x, (Leaf){domain}, &leaves) || !choose_time(x, &leaves, &time)) {
        return false;
    }
    mark_chosen(&leaves, time);
    for (size_t i = 0; i < leaves.count; i++) {
        if (leaves.items[i].chosen) {
            *APPEND(chosen->items, chosen->count) = leaves.items[i].grid;
        }
    }
    return note_absent_fields(x, &leaves, chosen);
}
