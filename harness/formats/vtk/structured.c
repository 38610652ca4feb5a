/* The pieces of .vti, .vtr and .vts files, which share out the cells of a WholeExtent. */
#include "harness/formats/vtk/document.h"

enum { REACHED = 1, OWNED = 2, TAKEN = 4 };         /* of a cell of a tiling */
enum { DUPLICATE = 1, REFINED_OR_HIDDEN = 8 | 32 }; /* of vtkGhostType */

static bool read_extent(const VtkFile *d, const Element *element, const char *name, Block *extent) {
    double ends[6] = {0.0};
    const bool good =
        attribute_numbers(d, element, name, NULL, (NumberType){SIGNED_NUMBER, 4}, 6, ends);
    *extent = extent_between(ends);
    return good;
}

static bool is_empty(const Block *extent) {
    return extent->nodes[0] == 0 || extent->nodes[1] == 0 || extent->nodes[2] == 0;
}

static bool is_within(const Block *inner, const Block *outer) {
    bool within = true;
    for (size_t a = 0; a < 3; a++) {
        const int64_t start = inner->low[a] - outer->low[a];
        within = within && start >= 0 && (size_t)start + inner->nodes[a] <= outer->nodes[a];
    }
    return within || is_empty(inner);
}

bool tiling_begin(Tiling *tiling, VtkFile *owner, bool several) {
    size_t count = 0;
    *tiling = (Tiling){owner};
    if (!read_extent(owner, owner->set, "WholeExtent", &tiling->whole) ||
        (several && !(count_nodes(owner->file, &tiling->whole, &count, owner->error) &&
                      data_file_reserve(owner->file, count, 1, owner->error)))) {
        return false;
    }
    tiling->share = tiling->whole;
    tiling->cells = several ? TAKE(&owner->arena, unsigned char, count) : NULL;
    return true;
}

bool tiling_expect(Tiling *tiling, const Element *piece) {
    return read_extent(tiling->owner, piece, "Extent", &tiling->share) &&
           (is_within(&tiling->share, &tiling->whole) ||
            fail_at(tiling->owner, piece, "a piece's Extent goes outside the WholeExtent"));
}

/* The tiling's entry for the cell at these indices of a piece. NULL if it is outside the share, or
 * is only a side of the whole's cells. */
static unsigned char *entry_of(const Tiling *tiling, const Block *extent, const size_t *at) {
    Block cell;
    size_t place[3];
    size_t cells[3];
    for (size_t a = 0; a < 3; a++) {
        cell.low[a] = extent->low[a] + (int64_t)at[a];
        cell.nodes[a] = extent->nodes[a] > 1 ? 2 : 1;
        place[a] = (size_t)(cell.low[a] - tiling->whole.low[a]);
        if (extent->nodes[a] == 1 && tiling->whole.nodes[a] > 1) {
            return NULL;
        }
    }
    block_cells(tiling->whole.nodes, cells);
    return !is_empty(&tiling->share) && is_within(&cell, &tiling->share)
               ? &tiling->cells[join_index(cells, place[0], place[1], place[2])]
               : NULL;
}

/* Zeros if there is no such array. */
static bool read_marks(VtkFile *d, const Element *array, size_t count, Numbers *marks) {
    if (array == NULL) {
        *marks = (Numbers){NEW(double, count), count};
        return true;
    }
    return read_data_array(d, array, marks) &&
           ((marks->problem == NULL && marks->count == count) ||
            fail_at(d, array, "%s does not have a number for each of %zu cells",
                    xml_attribute(array, "Name", ""), count));
}

/* Makes ghosts too of the cells that an earlier piece gave. */
static bool add_ghosts(VtkFile *d, const Element *data, const Block *extent, const Tiling *tiling) {
    size_t cells[3];
    const size_t count = block_cells(extent->nodes, cells);
    AUTO(numbers_free) Numbers types = {0};
    AUTO(numbers_free) Numbers levels = {0};
    if (!read_marks(d, array_called(data, "vtkGhostType"), count, &types) ||
        !read_marks(d, array_called(data, "vtkGhostLevels"), count, &levels)) {
        return false;
    }
    for (size_t cell = 0; cell < count; cell++) {
        size_t at[3];
        split_index(cells, cell, at);
        unsigned char *entry = entry_of(tiling, extent, at);
        const double type = types.values[cell];
        const unsigned flags = type >= 1.0 && type < 256.0 ? (unsigned)type : 0;
        const bool own = (flags & DUPLICATE) == 0 && !(levels.values[cell] >= 1.0);
        const bool shown = own && (flags & REFINED_OR_HIDDEN) == 0;
        types.values[cell] = entry != NULL && shown && (*entry & TAKEN) == 0 ? 0 : DUPLICATE;
        if (entry != NULL) {
            *entry |= (unsigned char)(REACHED | (own ? OWNED : 0) | (shown ? TAKEN : 0));
        }
    }
    const VtkArray ghosts = {.name = "vtkGhostType", .components = 1, .numbers = types};
    return vtk_add_to_piece(d->file, &ghosts, OF_CELLS, d->error);
}

/* As in VTK, what a parallel file says holds for its pieces. */
static bool read_frame_part(const VtkFile *d, const VtkFile *owner, const char *name,
                            const char *fallback, size_t count, double *values) {
    const VtkFile *from = xml_attribute(owner->set, name, NULL) != NULL ? owner : d;
    return attribute_numbers(from, from->set, name, fallback, (NumberType){REAL_NUMBER, 8}, count,
                             values);
}

static bool begin_with_frame(const VtkFile *d, const VtkFile *owner, const Block *extent) {
    ImageFrame frame;
    return read_frame_part(d, owner, "Origin", "0 0 0", 3, frame.origin) &&
           read_frame_part(d, owner, "Spacing", "1 1 1", 3, frame.spacing) &&
           read_frame_part(d, owner, "Direction", "1 0 0 0 1 0 0 0 1", 9, frame.direction) &&
           begin_image(d->file, extent, &frame, d->error);
}

static bool begin_with_axes(VtkFile *d, const Element *piece, const Block *extent) {
    Numbers axes[3] = {{0}};
    const Element *array = xml_child(xml_child(piece, "Coordinates"), "DataArray");
    bool good = true;
    for (size_t a = 0; a < 3; a++, array = xml_sibling(array, "DataArray")) {
        good = good && (array == NULL || read_data_array(d, array, &axes[a]));
        note_meaning(d, array, AXIS_NAMES[a]);
    }
    good = good && begin_rectilinear(d->file, extent, axes, d->error);
    for (size_t a = 0; a < 3; a++) {
        numbers_free(&axes[a]);
    }
    return good;
}

static bool begin(VtkFile *d, const Element *piece, const Tiling *tiling, const Block *extent) {
    size_t count;
    if (same_text(d->set->name, "ImageData")) {
        return begin_with_frame(d, tiling->owner, extent);
    }
    if (same_text(d->set->name, "RectilinearGrid")) {
        return begin_with_axes(d, piece, extent);
    }
    return count_nodes(d->file, extent, &count, d->error) && begin_with_points(d, piece, count);
}

bool read_structured_piece(VtkFile *d, const Element *piece, Tiling *tiling) {
    Block extent;
    if (!read_extent(d, piece, "Extent", &extent)) {
        return false;
    }
    if (d == tiling->owner && !is_within(&extent, &tiling->whole)) {
        return fail_at(d, piece, "a piece's Extent goes outside the WholeExtent");
    }
    if (!begin(d, piece, tiling, &extent) || !piece_add_block(d->file, extent.nodes, d->error)) {
        return false;
    }
    if (tiling->cells == NULL) {
        tiling->filled = is_within(&tiling->whole, &extent);
        return add_piece_arrays(d, piece, NULL);
    }
    const Element *data = xml_child(piece, "CellData");
    return add_ghosts(d, data, &extent, tiling) &&
           add_piece_arrays(d, piece, array_called(data, "vtkGhostType"));
}

/* The first cell without that flag, or SIZE_MAX. */
static size_t first_gap(const Tiling *tiling, unsigned flag) {
    const size_t count = block_cells(tiling->whole.nodes, (size_t[3]){0});
    for (size_t cell = 0; cell < count; cell++) {
        if ((tiling->cells[cell] & flag) == 0) {
            return cell;
        }
    }
    return SIZE_MAX;
}

bool tiling_is_reached(const Tiling *tiling) {
    return tiling->cells != NULL ? first_gap(tiling, REACHED) == SIZE_MAX : tiling->filled;
}

bool tiling_is_complete(const Tiling *tiling) {
    const size_t cell = first_gap(tiling, OWNED);
    size_t cells[3];
    size_t at[3];
    if (cell == SIZE_MAX) {
        return true;
    }
    const int64_t *low = tiling->whole.low;
    block_cells(tiling->whole.nodes, cells);
    split_index(cells, cell, at);
    return fail_at(tiling->owner, tiling->owner->set,
                   "its pieces do not cover its WholeExtent: none has the cell (%" PRId64
                   ", %" PRId64 ", %" PRId64 ")%s",
                   low[0] + (int64_t)at[0], low[1] + (int64_t)at[1], low[2] + (int64_t)at[2],
                   tiling->cells[cell] & REACHED ? " but as a ghost" : "");
}
