/* The cells of a grid. XDMF orders the nodes of a cell as VTK does. */
#include "harness/base/parallel.h"
#include "harness/formats/hdf5/xdmf/xdmf.h"

struct TopologyKind {
    const char *name;
    const char *short_name;
    int64_t code; /* in a Mixed topology */
    long type;
};

enum { POLYHEDRON_CODE = 16 };

static const TopologyKind KINDS[] = {{"Polyvertex", NULL, 1, POLY_VERTEX},
                                     {"Polyline", NULL, 2, POLY_LINE},
                                     {"Polygon", NULL, 3, POLYGON},
                                     {"Triangle", NULL, 4, TRIANGLE},
                                     {"Quadrilateral", NULL, 5, QUADRILATERAL},
                                     {"Tetrahedron", NULL, 6, TETRAHEDRON},
                                     {"Pyramid", NULL, 7, PYRAMID},
                                     {"Wedge", NULL, 8, WEDGE},
                                     {"Hexahedron", NULL, 9, HEXAHEDRON},
                                     {"Edge_3", NULL, 34, 21},
                                     {"Quadrilateral_9", "Quad_9", 35, 28},
                                     {"Triangle_6", "Tri_6", 36, 22},
                                     {"Quadrilateral_8", "Quad_8", 37, 23},
                                     {"Tetrahedron_10", "Tet_10", 38, 24},
                                     {"Pyramid_13", NULL, 39, 27},
                                     {"Wedge_15", NULL, 40, 26},
                                     {"Wedge_18", NULL, 41, 32},
                                     {"Hexahedron_20", "Hex_20", 48, 25},
                                     {"Hexahedron_24", "Hex_24", 49, 33},
                                     {"Hexahedron_27", "Hex_27", 50, 29}};

static const TopologyKind *kind_of(const char *name, int64_t code) {
    for (const TopologyKind *kind = KINDS; kind < KINDS + COUNT(KINDS); kind++) {
        if (kind->code == code || same_word(name, kind->name) ||
            same_word(name, kind->short_name)) {
            return kind;
        }
    }
    return NULL;
}

static long type_of(const TopologyKind *kind, size_t nodes) {
    if (kind->type == POLY_VERTEX && nodes == 1) {
        return VERTEX;
    }
    return kind->type == POLY_LINE && nodes == 2 ? LINE : kind->type;
}

/* One cell of a Mixed topology. */
typedef struct {
    const TopologyKind *kind; /* NULL for a polyhedron, whose members are its faces */
    size_t start;
    size_t end;
} MixedCell;

/* Reads a count at *at, of things that take a place each at least. */
static bool take_count(const Layout *l, size_t *at, size_t *count) {
    const bool good = *at < l->length && (uint64_t)l->members[*at] < l->length - *at;
    *count = good ? (size_t)l->members[(*at)++] : 0;
    return good;
}

static bool mixed_cell(const Xdmf *x, const Layout *l, size_t at, MixedCell *cell) {
    const int64_t code = l->members[at];
    size_t count = 0;
    *cell = (MixedCell){kind_of(NULL, code), at + 1};
    if (cell->kind == NULL && code != POLYHEDRON_CODE) {
        return xdmf_fail(x, l->topology,
                         "value %zu is the type of cell %" PRId64 ", which is not read", at, code);
    }
    count = cell->kind != NULL ? shape_of(cell->kind->type).nodes : 0;
    bool good = count > 0 ? count <= l->length - cell->start : take_count(l, &cell->start, &count);
    cell->end = cell->start + (cell->kind != NULL ? count : 0);
    for (size_t face = 0, nodes = 0; good && cell->kind == NULL && face < count; face++) {
        good = take_count(l, &cell->end, &nodes);
        cell->end += nodes;
    }
    return good || xdmf_fail(x, l->topology, "it is cut short, in the cell at value %zu", at);
}

/* The place of the first value that is no index of at least `least`, or else their count. */
VECTOR_LOOP size_t first_non_index(const double *values, size_t count, double least) {
    size_t first = count;
#pragma omp simd reduction(min : first)
    for (size_t i = 0; i < count; i++) {
        const size_t place = (is_index(values[i]) & (values[i] >= least)) ? count : i;
        first = place < first ? place : first;
    }
    return first;
}

/* The integers take over the memory of the values. */
static int64_t *into_integers(void *values, size_t count, int64_t base) {
    for (char *at = values; at < (char *)values + count * sizeof(double); at += sizeof(double)) {
        double value;
        memcpy(&value, at, sizeof value);
        memcpy(at, &(int64_t){(int64_t)value - base}, sizeof(int64_t));
    }
    return values;
}

static bool read_members(Xdmf *x, Layout *l, size_t *row) {
    AUTO(item_free) Item item = {0};
    size_t base = 0;
    if (!xdmf_size(x, l->topology, "BaseOffset", &base) || !items_read(x, l->topology, 1, &item)) {
        return false;
    }
    if (base > 0 && l->kind == NULL) {
        return xdmf_fail(x, l->topology, "a BaseOffset in a Mixed topology is not read");
    }
    *row = item.extent.rank > 1 ? item.extent.sizes[item.extent.rank - 1] : 0;
    l->length = item.count;
    const size_t wrong = first_non_index(item.values, item.count, (double)base);
    if (wrong < item.count) {
        return xdmf_fail(x, l->topology, "value %zu is %.17g, which is the number of no node",
                         wrong, item.values[wrong]);
    }
    l->members = into_integers(item.values, item.count, (int64_t)base);
    item.values = NULL;
    return true;
}

/* With no DataItem, the cells take the nodes in turn. */
static bool read_alike(Xdmf *x, Layout *l, size_t claimed) {
    const size_t fixed = shape_of(l->kind->type).nodes;
    const Element *listed = NULL;
    size_t row = 0;
    if (!xdmf_size(x, l->topology, "NodesPerElement", &l->per_cell) ||
        !xdmf_child(x, l->topology, "DataItem", &listed) ||
        (listed != NULL && !read_members(x, l, &row))) {
        return false;
    }
    l->per_cell = l->per_cell > 0 ? l->per_cell : fixed > 0 ? fixed : row;
    l->per_cell = l->per_cell == 0 && l->kind->type == POLY_VERTEX ? 1 : l->per_cell;
    if (l->per_cell == 0) {
        return xdmf_fail(x, l->topology, "a %s needs NodesPerElement", l->kind->name);
    }
    if (listed == NULL) {
        l->length = saturated_product(claimed, l->per_cell);
        if (!(claimed < SIZE_MAX || xdmf_fail(x, l->topology, "this Topology has no cells")) ||
            !data_file_reserve(x->file, l->length, sizeof *l->members, x->error)) {
            return false;
        }
        l->members = NEW(int64_t, l->length);
        for (size_t i = 0; i < l->length; i++) {
            l->members[i] = (int64_t)i;
        }
    }
    l->cell_count = l->length / l->per_cell;
    return (l->length % l->per_cell == 0 && (row <= 1 || row == l->per_cell || row == l->length)) ||
           xdmf_fail(x, l->topology, "its Dimensions are not those of cells of %zu nodes",
                     l->per_cell);
}

static bool read_mixed(Xdmf *x, Layout *l) {
    size_t row = 0;
    bool good = read_members(x, l, &row);
    for (MixedCell cell = {0}; good && cell.end < l->length; l->cell_count++) {
        good = mixed_cell(x, l, cell.end, &cell);
    }
    return good;
}

static bool is_structured(const char *name) {
    return (name[0] == '2' || name[0] == '3') &&
           (same_word(name + 1, "DSMesh") || same_word(name + 1, "DRectMesh") ||
            same_word(name + 1, "DCoRectMesh"));
}

bool layout_read_topology(Xdmf *x, Layout *l) {
    const char *name = xdmf_type(l->topology, "TopologyType", "none");
    const bool counted = xml_attribute(l->topology, "NumberOfElements", NULL) != NULL;
    Extent extent;
    if (!xdmf_extent(x, l->topology, counted ? "NumberOfElements" : "Dimensions", &extent)) {
        return false;
    }
    if (xml_attribute(l->topology, "Order", NULL) != NULL) {
        return xdmf_fail(x, l->topology, "a Topology with an Order of its own is not read");
    }
    if (is_structured(name)) {
        l->block = extent;
        const size_t nodes[] = {nodes_along(l, 0), nodes_along(l, 1), nodes_along(l, 2)};
        l->cell_count = block_cells(nodes, (size_t[3]){0});
        return ((extent.rank == 2 || extent.rank == 3) && extent_count(&extent) > 0) ||
               xdmf_fail(x, l->topology, "a %s needs two or three Dimensions above 0", name);
    }
    l->kind = kind_of(name, 0);
    if (l->kind == NULL && !same_word(name, "Mixed")) {
        return xdmf_fail(x, l->topology, "a Topology of the type %s is not read", name);
    }
    const size_t claimed = extent.rank > 0 ? extent.sizes[0] : SIZE_MAX;
    return (l->kind != NULL ? read_alike(x, l, claimed) : read_mixed(x, l)) &&
           (extent.rank == 0 || claimed == l->cell_count ||
            (l->kind == NULL && claimed == l->length) || /* OpenGeoSys counts the numbers */
            xdmf_fail(x, l->topology, "it counts %zu cells, and has %zu", claimed, l->cell_count));
}

bool layout_is_of_simplices(const Layout *l) {
    const long type = l->kind != NULL ? type_of(l->kind, l->per_cell) : 0;
    return type == LINE || type == TRIANGLE || type == TETRAHEDRON;
}

static bool hand_over_parted(const Xdmf *x, const Layout *l) {
    if (!data_file_reserve(x->file, l->length, 3 * sizeof(double), x->error)) {
        return false;
    }
    AUTO_FREE double *nodes = NEW(double, 3 * l->length);
    AUTO_FREE int64_t *members = NEW(int64_t, l->length);
    for (size_t i = 0; i < l->length; i++) {
        memcpy(nodes + 3 * i, l->nodes + 3 * l->members[i], 3 * sizeof *nodes);
        members[i] = (int64_t)i;
    }
    Layout apart = *l;
    apart.nodes = nodes;
    apart.node_count = l->length;
    apart.members = members;
    apart.parted = false;
    return layout_hand_over(x, &apart);
}

VECTOR_LOOP bool all_below(const int64_t *nodes, size_t count, size_t limit) {
    size_t others = 0;
#pragma omp simd reduction(+ : others)
    for (size_t i = 0; i < count; i++) {
        others += (size_t)nodes[i] >= limit;
    }
    return others == 0;
}

bool layout_hand_over(const Xdmf *x, const Layout *l) {
    const bool strays = l->kind != NULL && !all_below(l->members, l->length, l->node_count);
    for (size_t i = 0; strays && i < l->length; i++) {
        if ((size_t)l->members[i] >= l->node_count) {
            return xdmf_fail(x, l->topology,
                             "cell %zu has the node %" PRId64 ", and the %zu nodes count from 0",
                             i / l->per_cell, l->members[i], l->node_count);
        }
    }
    if (l->parted) {
        return hand_over_parted(x, l);
    }
    bool good = piece_begin(x->file, x->file->path, l->nodes, l->node_count, x->error);
    if (good && l->block.rank > 0) {
        const size_t sizes[] = {nodes_along(l, 0), nodes_along(l, 1), nodes_along(l, 2)};
        return piece_add_block(x->file, sizes, x->error);
    }
    if (l->kind != NULL) {
        return good && piece_add_cells(x->file, type_of(l->kind, l->per_cell), l->members,
                                       l->per_cell, l->cell_count, x->error);
    }
    for (MixedCell cell = {0}; good && cell.end < l->length;) {
        good = mixed_cell(x, l, cell.end, &cell);
        const int64_t *members = l->members + cell.start;
        const size_t count = cell.end - cell.start;
        good = good && (cell.kind == NULL ? piece_add_polyhedron(x->file, members, count, x->error)
                                          : piece_add_cell(x->file, type_of(cell.kind, count),
                                                           members, count, x->error));
    }
    return good;
}
