/* The nodes of a grid. As in VTK's reader, a structured grid's Dimensions, origin and spacing are
 * given as z, y, x, while its lists of coordinates are given as x, y, z. */
#include "harness/formats/hdf5/xdmf/xdmf.h"

static bool make_room(const Xdmf *x, Layout *l, size_t count) {
    if (!data_file_reserve(x->file, count, 3 * sizeof(double), x->error)) {
        return false;
    }
    l->node_count = count;
    l->nodes = NEW(double, 3 * count);
    return true;
}

/* Whether an item of so many numbers for each node is flat, a list of nodes, or like the block. */
static bool suits_block(const Layout *l, const Item *item, size_t each) {
    const Extent found = extent_squeezed(&item->extent);
    Extent block = extent_squeezed(&l->block);
    if (each > 1) {
        block.sizes[block.rank++] = each;
    }
    if (item->count % each != 0 ||
        (found.rank > 1 && each > 1 && found.sizes[found.rank - 1] != each)) {
        return false;
    }
    return l->block.rank == 0 || found.rank <= (each > 1 ? 2 : 1) || same_extent(&found, &block);
}

/* XYZ has one item of three numbers for each node, and X_Y_Z three items of one. */
static bool read_listed(Xdmf *x, Layout *l, size_t count, size_t each) {
    AUTO(items_free) Items items = {0};
    if (!items_read(x, l->geometry, count, items.at) ||
        !make_room(x, l, items.at[0].count / each)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        const Item *item = &items.at[i];
        if (item->count != items.at[0].count || !suits_block(l, item, each)) {
            AUTO_FREE char *found = extent_text(&item->extent);
            return xdmf_fail(x, l->geometry, "Dimensions of %s do not fit this Geometry", found);
        }
        for (size_t node = 0; node < l->node_count; node++) {
            for (size_t a = 0; a < each; a++) {
                l->nodes[3 * node + a + i] = item->values[node * each + a];
            }
        }
    }
    return true;
}

size_t nodes_along(const Layout *l, size_t axis) {
    return axis < l->block.rank ? l->block.sizes[l->block.rank - 1 - axis] : 1;
}

static bool read_lattice(Xdmf *x, Layout *l, size_t axes, bool regular) {
    AUTO(items_free) Items items = {0};
    if (!items_read(x, l->geometry, regular ? 2 : axes, items.at)) {
        return false;
    }
    if (!regular && l->block.rank == axes && items.at[0].count == l->block.sizes[0] &&
        items.at[axes - 1].count == l->block.sizes[axes - 1]) {
        const size_t first = l->block.sizes[0]; /* VTK's writer of XDMF 3 gives them as x, y, z */
        l->block.sizes[0] = l->block.sizes[axes - 1];
        l->block.sizes[axes - 1] = first;
    }
    if (axes == 2 && nodes_along(l, 2) > 1) {
        return xdmf_fail(x, l->geometry, "this Geometry has two axes, and its Topology three");
    }
    for (size_t i = 0; i < (regular ? 2 : axes); i++) {
        const size_t needed = regular ? axes : nodes_along(l, i);
        if (items.at[i].count != needed) {
            return xdmf_fail(x, l->geometry, "its DataItem %zu has %zu numbers, and needs %zu",
                             i + 1, items.at[i].count, needed);
        }
    }
    if (!make_room(x, l, extent_count(&l->block))) {
        return false;
    }
    for (size_t node = 0; node < l->node_count; node++) {
        for (size_t a = 0, rest = node; a < axes; rest /= nodes_along(l, a++)) {
            const size_t i = rest % nodes_along(l, a);
            l->nodes[3 * node + a] = regular ? items.at[0].values[axes - 1 - a] +
                                                   (double)i * items.at[1].values[axes - 1 - a]
                                             : items.at[a].values[i];
        }
    }
    return true;
}

bool layout_read_geometry(Xdmf *x, Layout *l) {
    static const struct {
        const char *name;
        const char *topology; /* its type after the first digit, or NULL for any */
        size_t axes;
    } KINDS[] = {{"XY", NULL, 2},
                 {"XYZ", NULL, 3},
                 {"X_Y", NULL, 2},
                 {"X_Y_Z", NULL, 3},
                 {"VXVY", "DRectMesh", 2},
                 {"VXVYVZ", "DRectMesh", 3},
                 {"ORIGIN_DXDY", "DCoRectMesh", 2},
                 {"ORIGIN_DXDYDZ", "DCoRectMesh", 3}};
    const char *name = xdmf_type(l->geometry, "GeometryType", "XYZ");
    const char *topology = xdmf_type(l->topology, "TopologyType", "none");
    const char *origin = xml_attribute(l->geometry, "Origin", "");
    if (origin[strspn(origin, " 0.")] != '\0') {
        return xdmf_fail(x, l->geometry, "a Geometry that is moved by an Origin is not read");
    }
    for (size_t k = 0; k < COUNT(KINDS); k++) {
        const size_t axes = KINDS[k].axes;
        if (same_word(name, KINDS[k].name) && KINDS[k].topology == NULL) {
            return strchr(name, '_') != NULL ? read_listed(x, l, axes, 1)
                                             : read_listed(x, l, 1, axes);
        }
        if (same_word(name, KINDS[k].name) && l->block.rank > 0 &&
            same_word(topology + 1, KINDS[k].topology)) {
            return read_lattice(x, l, axes, strchr(name, '_') != NULL);
        }
    }
    return xdmf_fail(x, l->geometry, "a Geometry of the type %s is not read with the Topology %s",
                     name, topology);
}
