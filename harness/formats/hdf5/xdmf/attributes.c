/* The fields of a grid, among them the functions that FEniCS's write_checkpoint writes. */
#include "harness/formats/hdf5/xdmf/xdmf.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    const Element *element;
    const char *name;
    const Layout *layout;
} Attribute;

static bool is_element(const Element *attribute, const char *family, const char *degree) {
    return same_word(xml_attribute(attribute, "ItemType", ""), "FiniteElementFunction") &&
           same_text(xml_attribute(attribute, "ElementFamily", ""), family) &&
           same_text(xml_attribute(attribute, "ElementDegree", ""), degree);
}

bool attribute_is_discontinuous(const Element *attribute, const Layout *layout) {
    return is_element(attribute, "DG", "1") && layout_is_of_simplices(layout);
}

/* The numbers for each point, or 0 if the item is not laid out as the points are. */
static size_t components_of(const Attribute *a, const Item *item, MeshPart part, size_t points) {
    const Extent found = extent_squeezed(&item->extent);
    Extent block = a->layout->block;
    for (size_t i = 0; part == OF_CELLS && i < block.rank; i++) {
        block.sizes[i] -= block.sizes[i] > 1;
    }
    block = extent_squeezed(&block);
    Extent leading = found;
    leading.rank = found.rank < block.rank ? found.rank : block.rank;
    const bool is_scalar = same_word(xdmf_type(a->element, "AttributeType", "Scalar"), "Scalar");
    const bool is_flat = found.rank == 1 && !is_scalar && item->count % points == 0;
    const bool suits = points == 1 || is_flat || (found.rank > 0 && found.sizes[0] == points) ||
                       (block.rank > 0 && same_extent(&leading, &block));
    return suits ? item->count / points : 0;
}

static bool add_values(const Xdmf *x, const Attribute *a, MeshPart part, size_t components,
                       const Item *item) {
    const char *type = xdmf_type(a->element, "AttributeType", "");
    return piece_add_array(x->file,
                           &(PieceValues){.name = a->name,
                                          .part = part,
                                          .components = components,
                                          .values = item->values,
                                          .count = item->count,
                                          .source = item->source,
                                          .notation = item->notation,
                                          .by_rows = same_word(type, "Tensor6")},
                           x->error);
}

/* Gives each corner of each cell its node's values. */
static bool add_parted(const Xdmf *x, const Attribute *a, size_t components, const Item *item) {
    const Layout *l = a->layout;
    if (!data_file_reserve(x->file, l->length, components * sizeof(double), x->error)) {
        return false;
    }
    AUTO(item_free) Item copies = *item;
    copies.count = l->length * components;
    copies.values = NEW(double, copies.count);
    for (size_t i = 0; i < l->length; i++) {
        memcpy(copies.values + i * components, item->values + (size_t)l->members[i] * components,
               components * sizeof *item->values);
    }
    return add_values(x, a, OF_NODES, components, &copies);
}

static bool add_plain(Xdmf *x, const Attribute *a, MeshPart part) {
    const size_t points = part == OF_NODES ? a->layout->node_count : a->layout->cell_count;
    AUTO(item_free) Item item = {0};
    if (!items_read(x, a->element, 1, &item)) {
        /* Integers that a double cannot hold spoil only their own attribute. */
        const bool inexact = item.values != NULL && strstr(x->error->text, " a double ") != NULL;
        if (inexact) {
            data_file_add_unread(x->file, a->name, x->error->text, NULL, 0);
            data_file_mark_field(x->file, a->name, UNREAD_FIELD);
        }
        return inexact;
    }
    if (points == 0 && item.count == 0) {
        return true;
    }
    const size_t components = points > 0 ? components_of(a, &item, part, points) : 0;
    if (components == 0) {
        AUTO_FREE char *found = extent_text(&item.extent);
        AUTO_FREE char *block = extent_text(&a->layout->block);
        const bool structured = a->layout->block.rank > 0;
        AUTO_FREE char *reason =
            formatted("it has the Dimensions %s, and its grid has %zu %s%s%s", found, points,
                      part == OF_NODES ? "nodes" : "cells", structured ? "; its Topology is " : "",
                      structured ? block : "");
        piece_add_unread_field(x->file, a->name, reason, item.values,
                               item.count * sizeof *item.values);
        return true;
    }
    return a->layout->parted && part == OF_NODES ? add_parted(x, a, components, &item)
                                                 : add_values(x, a, part, components, &item);
}

/* A function's items: each cell's places in the vector, one component after another; the vector;
 * where each cell's places start; and numbers for the cells, which are in the Topology's order. */
enum { PLACES, VECTOR, STARTS };
enum { FUNCTION_ITEMS = 4 };

static bool check_function(const Xdmf *x, const Attribute *a, const Item *items, size_t corners) {
    const size_t cells = a->layout->cell_count;
    const size_t each = cells > 0 ? items[PLACES].count / cells : 0;
    bool good = each > 0 && each % corners == 0 && each * cells == items[PLACES].count &&
                items[STARTS].count == cells + 1;
    for (size_t cell = 0; good && cell <= cells; cell++) {
        good = items[STARTS].values[cell] == (double)(cell * each);
    }
    for (size_t i = 0; good && i < items[PLACES].count; i++) {
        good = is_index(items[PLACES].values[i]) &&
               (size_t)items[PLACES].values[i] < items[VECTOR].count;
    }
    return good || xdmf_fail(x, a->element, "the degrees of freedom of %s do not fit its %zu cells",
                             a->name, cells);
}

static bool add_function(Xdmf *x, const Attribute *a, MeshPart part) {
    const Layout *l = a->layout;
    const size_t corners = part == OF_NODES ? l->per_cell : 1;
    const bool shared = part == OF_NODES && !a->layout->parted;
    const size_t points = shared ? l->node_count : corners * l->cell_count;
    AUTO(items_free) Items items = {0};
    if (!items_read(x, a->element, FUNCTION_ITEMS, items.at) ||
        !check_function(x, a, items.at, corners)) {
        return false;
    }
    const size_t components = items.at[PLACES].count / l->cell_count / corners;
    if (!data_file_reserve(x->file, points, components * sizeof(double), x->error)) {
        return false;
    }
    AUTO_FREE double *values = NEW(double, points *components);
    AUTO_FREE bool *known = NEW(bool, points *components);
    for (size_t i = 0; i < items.at[PLACES].count; i++) {
        const size_t corner = i / (corners * components) * corners + i % corners;
        const size_t point = shared ? (size_t)l->members[corner] : corner;
        const size_t at = point * components + i / corners % components;
        const double value = items.at[VECTOR].values[(size_t)items.at[PLACES].values[i]];
        if (known[at] && values[at] != value && !(isnan(value) && isnan(values[at]))) {
            return xdmf_fail(x, a->element, "%s is continuous, and has two values at node %zu",
                             a->name, point);
        }
        values[at] = value;
        known[at] = true;
    }
    Item spread = items.at[VECTOR];
    spread.values = values;
    spread.count = points * components;
    return add_values(x, a, part, components, &spread);
}

/* `compare` still has the numbers that it is made of, as NAME/items. */
static bool set_aside(Xdmf *x, const Attribute *a, char *reason) {
    piece_add_unread_field(x->file, a->name, reason, reason, strlen(reason));
    free(reason);
    AUTO_FREE char *name = formatted("%s/items", a->name);
    return !x->file->wants_all || items_hand_over(x, a->element, name);
}

bool attribute_hand_over(Xdmf *x, const Element *attribute, const Layout *layout) {
    const Attribute a = {attribute, xml_attribute(attribute, "Name", ""), layout};
    const char *centre = xml_attribute(attribute, "Center", "Node");
    const Element *item = NULL;
    if (a.name[0] == '\0') {
        return xdmf_fail(x, attribute, "this Attribute has no Name");
    }
    const bool is_function =
        same_word(xml_attribute(attribute, "ItemType", ""), "FiniteElementFunction");
    if (!is_function && !same_word(centre, "Node") && !same_word(centre, "Cell")) {
        return note_hand_over(x, attribute, "");
    }
    if (!notes_of(x, attribute, a.name)) {
        return false;
    }
    if (is_element(attribute, "DG", "0") || is_element(attribute, "DQ", "0")) {
        return add_function(x, &a, OF_CELLS);
    }
    if (attribute_is_discontinuous(attribute, layout) ||
        (is_element(attribute, "CG", "1") && layout_is_of_simplices(layout))) {
        return add_function(x, &a, OF_NODES);
    }
    if (is_function) {
        return set_aside(x, &a,
                         formatted("it is a function of %s%s on the %s; those that are read are "
                                   "DG0, and CG1 and DG1 on simplices",
                                   xml_attribute(attribute, "ElementFamily", ""),
                                   xml_attribute(attribute, "ElementDegree", ""),
                                   xml_attribute(attribute, "ElementCell", "cell")));
    }
    if (!xdmf_child(x, attribute, "DataItem", &item)) {
        return false;
    }
    if (item != NULL && !item_is_readable(item)) {
        return set_aside(
            x, &a,
            formatted("its DataItem is of the kind %s, which is not read",
                      xml_attribute(item, "Function", xdmf_type(item, "ItemType", ""))));
    }
    return add_plain(x, &a, same_word(centre, "Node") ? OF_NODES : OF_CELLS);
}
