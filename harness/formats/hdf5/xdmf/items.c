/* A DataItem: plain, a HyperSlab of one, or a JOIN of several. */
#include "harness/formats/hdf5/xdmf/xdmf.h"

#include "harness/base/size_limits.h"

#include <math.h>
#include <stdlib.h>

void item_free(Item *item) {
    free(item->values);
    item->values = NULL;
}

void items_free(Items *items) {
    for (size_t i = 0; i < COUNT(items->at); i++) {
        item_free(&items->at[i]);
    }
}

static bool is_of_kind(const Element *element, const char *kind) {
    return same_word(xdmf_type(element, "ItemType", "Uniform"), kind);
}

/* How many items it interleaves, if it is JOIN($0, $1, ...), and else 0. */
static size_t joined_count(const Element *element) {
    AUTO(text_free) Text given = {0};
    AUTO(text_free) Text join = {0};
    for (const char *at = xml_attribute(element, "Function", ""); *at != '\0'; at++) {
        text_add_bytes(&given, at, *at != ' ');
    }
    for (size_t count = 1; is_of_kind(element, "Function") && count <= 9; count++) {
        text_printf(&join, "%s$%zu", count == 1 ? "JOIN(" : ",", count - 1);
        AUTO_FREE char *whole = formatted("%s)", join.data);
        if (same_word(given.data, whole)) {
            return count;
        }
    }
    return 0;
}

bool item_is_readable(const Element *element) {
    return is_of_kind(element, "Uniform") || is_of_kind(element, "HyperSlab") ||
           joined_count(element) > 0;
}

static bool read_dimensions(const Xdmf *x, const Element *element, Extent *extent) {
    return xdmf_extent(x, element, "Dimensions", extent) &&
           (extent->rank > 0 || xdmf_fail(x, element, "this DataItem has no Dimensions"));
}

bool make_slab(const Xdmf *x, const Element *element, const Item *numbers, const Extent *whole,
               Slab *slab) {
    const size_t rank = whole->rank;
    *slab = slab_of_all(whole);
    if (numbers->count != 3 * rank) {
        return xdmf_fail(x, element, "a HyperSlab of %zu dimensions takes %zu numbers, not %zu",
                         rank, 3 * rank, numbers->count);
    }
    for (size_t a = 0; a < rank; a++) {
        const double start = numbers->values[a];
        const double stride = numbers->values[rank + a];
        const double count = numbers->values[2 * rank + a];
        const double last = start + (count - 1.0) * stride;
        if (!is_index(start) || !is_index(stride - 1.0) || !is_index(count - 1.0) ||
            !is_index(last) || (size_t)last >= whole->sizes[a]) {
            return xdmf_fail(x, element,
                             "this HyperSlab takes %.17g values from %.17g, %.17g apart, of %zu",
                             count, start, stride, whole->sizes[a]);
        }
        slab->start[a] = (size_t)start;
        slab->stride[a] = (size_t)stride;
        slab->extent.sizes[a] = (size_t)count;
    }
    return true;
}

static bool read_hyperslab(Xdmf *x, const Element *element, const Elements *parts, Item *item) {
    AUTO(item_free) Item numbers = {0};
    Extent whole;
    Slab slab;
    if (parts->count != 2 || !is_of_kind(parts->items[1], "Uniform")) {
        return xdmf_fail(x, element,
                         "a HyperSlab takes two DataItems, of which the second is plain");
    }
    return item_read(x, parts->items[0], &numbers) && read_dimensions(x, parts->items[1], &whole) &&
           make_slab(x, element, &numbers, &whole, &slab) &&
           item_read_stored(x, parts->items[1], &whole, &slab, item);
}

static bool read_join(Xdmf *x, const Element *element, const Elements *parts, Item *item) {
    const size_t count = parts->count;
    if (count == 0 || count != joined_count(element)) {
        return xdmf_fail(x, element, "this JOIN has %zu DataItems", count);
    }
    for (size_t p = 0; p < count; p++) {
        AUTO(item_free) Item part = {0};
        if (!item_read(x, parts->items[p], &part) ||
            !data_file_reserve(x->file, part.count, sizeof(double), x->error)) {
            return false;
        }
        if (p == 0) {
            *item = (Item){part.extent, count * part.count, NEW(double, count *part.count),
                           part.source, part.notation};
        }
        if (!same_extent(&part.extent, &item->extent) || part.extent.rank == MAX_RANK) {
            return xdmf_fail(x, element, "the DataItems of this JOIN differ in their Dimensions");
        }
        if (part.source != NULL && !same_text(part.source, item->source)) {
            words_add_once(&x->file->sources, part.source);
        }
        for (size_t i = 0; i < part.count; i++) {
            item->values[i * count + p] = part.values[i];
        }
    }
    item->extent.sizes[item->extent.rank++] = count;
    return true;
}

static bool read_derived(Xdmf *x, const Element *element, Item *item) {
    AUTO(elements_free) Elements parts = {0};
    Extent claimed;
    if (!xdmf_children(x, element, "DataItem", &parts) ||
        !xdmf_extent(x, element, "Dimensions", &claimed) ||
        !(is_of_kind(element, "HyperSlab") ? read_hyperslab(x, element, &parts, item)
                                           : read_join(x, element, &parts, item))) {
        return false;
    }
    item->extent = claimed.rank > 0 ? claimed : item->extent;
    return extent_count(&item->extent) == item->count ||
           xdmf_fail(x, element, "it gives %zu numbers, and its Dimensions need %zu", item->count,
                     extent_count(&claimed));
}

bool item_read(Xdmf *x, const Element *element, Item *item) {
    if (is_of_kind(element, "Uniform")) {
        Extent whole;
        if (!read_dimensions(x, element, &whole)) {
            return false;
        }
        const Slab all = slab_of_all(&whole);
        return item_read_stored(x, element, &whole, &all, item);
    }
    if (!item_is_readable(element)) {
        return xdmf_fail(x, element, "a DataItem of the kind %s is not read",
                         xml_attribute(element, "Function", xdmf_type(element, "ItemType", "")));
    }
    x->depth++;
    const bool good =
        (x->depth <= MAX_NESTING || xdmf_fail(x, element, "its DataItems are inside themselves")) &&
        read_derived(x, element, item);
    x->depth--;
    return good;
}

bool items_read(Xdmf *x, const Element *parent, size_t count, Item *items) {
    AUTO(elements_free) Elements children = {0};
    bool good =
        xdmf_children(x, parent, "DataItem", &children) &&
        (children.count == count || xdmf_fail(x, parent, "this %s has %zu DataItems, not %zu",
                                              parent->name, children.count, count));
    for (size_t i = 0; good && i < count; i++) {
        good = item_read(x, children.items[i], &items[i]);
    }
    return good;
}
