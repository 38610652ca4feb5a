/* Hands a plotfile's boxes to the mesh builder. The cells that no finer level covers are the
 * domain. Covered cells and ghosts go to annexes, which only `compare` and `inspect` want. */
#include "harness/base/parallel.h"
#include "harness/formats/amrex/plotfile.h"
#include "harness/formats/mesh_builder.h"

#include <float.h>

typedef enum { UNCOVERED, COVERED, GHOST } CellUse;

/* The place in `box` of the point that is `at` so many from the start of `from`, or SIZE_MAX if it
 * is outside. */
static size_t place_in(const IndexBox *box, const IndexBox *from, const size_t *at) {
    size_t own[3];
    for (size_t a = 0; a < 3; a++) {
        own[a] = at[a] + (size_t)(from->low[a] - box->low[a]);
        if (own[a] >= box->shape[a]) {
            return SIZE_MAX;
        }
    }
    return join_index(box->shape, own[0], own[1], own[2]);
}

static void list_cells(BoxPart *part, CellUse wanted) {
    const Fab *fab = part->fab;
    const size_t *shape = fab->stored.shape;
    const size_t ghosts = (size_t)(fab->valid.low[0] - fab->stored.low[0]); /* at a row's ends */
    size_t count = 0;
    for (size_t row = 0; row < shape[1] * shape[2]; row++) {
        const size_t at[] = {ghosts, row % shape[1], row / shape[1]};
        const size_t first = place_in(&fab->valid, &fab->stored, at);
        const size_t valid = first != SIZE_MAX ? fab->valid.shape[0] : 0;
        for (size_t i = 0; i < shape[0]; i++) {
            const CellUse kind = i - ghosts >= valid                    ? GHOST
                                 : fab->covered[first + i - ghosts] > 0 ? COVERED
                                                                        : UNCOVERED;
            if (kind == wanted) {
                part->cells[count++] = row * shape[0] + i;
            }
        }
    }
    part->count = count;
}

/* The lattice of a box's nodes, and those of them that a piece has. */
typedef struct {
    size_t shape[3];
    uint32_t *numbers; /* of each point's node, from 1 */
    uint32_t (*at)[3]; /* of each node */
    size_t count;
} BoxNodes;

static void displace(const BoxPart *part, const BoxNodes *own, double *nodes) {
    for (size_t a = 0; a < part->level->displacements.components; a++) {
        AUTO(numbers_free) Numbers shifts = fab_values(part->displacements, a);
        for (size_t node = 0; node < own->count; node++) {
            const size_t at[] = {own->at[node][0], own->at[node][1], own->at[node][2]};
            const size_t place = place_in(&part->displacements->stored, &part->fab->stored, at);
            nodes[3 * node + a] += place != SIZE_MAX ? shifts.values[place] : 0.0;
        }
    }
}

static bool begin_with_nodes(DataFile *file, const BoxPart *part, const BoxNodes *own,
                             Error *error) {
    AUTO_FREE double *nodes = NEW(double, 3 * own->count);
    for (size_t a = 0; a < part->plot->dimensions && a < 3; a++) {
        AUTO_FREE double *edges = NEW(double, own->shape[a]);
        for (size_t i = 0; i < own->shape[a]; i++) {
            edges[i] = plot_edge(part->plot, part->level, a, part->fab->stored.low[a] + (int64_t)i);
        }
        for (size_t node = 0; node < own->count; node++) {
            nodes[3 * node + a] = edges[own->at[node][a]];
        }
    }
    if (part->displacements != NULL) {
        displace(part, own, nodes);
    }
    return piece_begin(file, part->level->cells.path, nodes, own->count, error);
}

/* Lists the corners of each cell, and numbers the nodes as they are first met. */
INLINED void list_corners(const BoxPart *part, size_t corners, BoxNodes *own, int64_t *members) {
    const size_t *cells = part->fab->stored.shape;
    const size_t shape[] = {own->shape[0], own->shape[1], own->shape[2]};
    uint32_t count = 0;
    size_t at[] = {0, 0, 0};
    for (size_t i = 0, row_start = 0; i < part->count; i++) {
        if (part->cells[i] - row_start >= cells[0]) {
            split_index(cells, part->cells[i], at);
            row_start = part->cells[i] - at[0];
        }
        at[0] = part->cells[i] - row_start;
#pragma GCC unroll 8
        for (size_t k = 0; k < corners; k++) {
            const size_t corner[] = {at[0] + (k & 1U), at[1] + (k >> 1 & 1U), at[2] + (k >> 2)};
            uint32_t *number = &own->numbers[join_index(shape, corner[0], corner[1], corner[2])];
            if (*number == 0) {
                for (size_t a = 0; a < 3; a++) {
                    own->at[count][a] = (uint32_t)corner[a];
                }
                *number = ++count;
            }
            members[i * corners + k] = *number - 1;
        }
    }
    own->count = count;
}

/* Of the lattice of the box's nodes, the piece gets only those that its cells have. */
static bool add_cells(DataFile *file, const BoxPart *part, Error *error) {
    static const long TYPES[] = {VERTEX, LINE, PIXEL, VOXEL};
    const size_t dimensions = part->plot->dimensions;
    const size_t corners = (size_t)1 << dimensions;
    const size_t *cells = part->fab->stored.shape;
    AUTO(arena_free) Arena arena = {0};
    BoxNodes own = {{cells[0] + 1, cells[1] + (dimensions > 1), cells[2] + (dimensions > 2)}};
    const size_t lattice = own.shape[0] * own.shape[1] * own.shape[2];
    own.numbers = TAKE(&arena, uint32_t, lattice);
    own.at = arena_keep(&arena, resize(NULL, lattice, sizeof *own.at));
    int64_t *members = TAKE_UNSET(&arena, int64_t, corners * part->count);
    if (corners == MOST_CORNERS) { /* a constant lets the compiler unroll it */
        list_corners(part, MOST_CORNERS, &own, members);
    } else {
        list_corners(part, corners, &own, members);
    }
    return begin_with_nodes(file, part, &own, error) &&
           piece_add_cells(file, TYPES[dimensions], members, corners, part->count, error);
}

/* `suffix` follows the name of each variable. */
static bool add_piece(DataFile *file, const BoxPart *part, const char *suffix, Error *error) {
    bool good = add_cells(file, part, error);
    for (size_t v = 0; good && v < part->plot->variables.count; v++) {
        AUTO_FREE char *name = formatted("%s%s", part->plot->variables.items[v], suffix);
        AUTO(numbers_free) Numbers numbers = fab_values(part->fab, v);
        for (size_t i = 0; part->count < numbers.count && i < part->count; i++) {
            numbers.values[i] = numbers.values[part->cells[i]];
        }
        good = piece_add_array(file,
                               &(PieceValues){.name = name,
                                              .part = OF_CELLS,
                                              .components = 1,
                                              .values = numbers.values,
                                              .count = part->count,
                                              .source = part->fab->path,
                                              .notation = numbers.notation},
                               error);
    }
    return good;
}

static bool add_to_domain(DataFile *file, BoxPart *part, size_t level, Error *error) {
    const size_t variable = plot_fraction_variable(file, part->plot);
    AUTO_FREE double *fractions = variable != NOT_INDEXED ? NEW(double, part->count) : NULL;
    if (fractions != NULL && !part_keep_fluid(file, part, variable, fractions, error)) {
        return false;
    }
    if (part->count == 0) {
        return true;
    }
    if (!add_piece(file, part, "", error)) {
        return false;
    }
    piece_set_level(file, level);
    if (fractions != NULL) {
        piece_set_fractions(file, fractions);
    }
    return true;
}

static bool add_to_annex(DataFile *file, const BoxPart *part, const char *suffix, MeshRole role,
                         Error *error) {
    if (part->count == 0) {
        return true;
    }
    builder_turn_to_annex(file, suffix, role);
    const bool good = add_piece(file, part, suffix, error);
    builder_turn_to_domain(file);
    return good;
}

static bool add_box(DataFile *file, const Plotfile *plot, size_t l, size_t box, Error *error) {
    const PlotLevel *level = &plot->levels[l];
    const Fab *fab = &level->cells.fabs[box];
    AUTO_FREE size_t *cells = NEW(size_t, index_count(&fab->stored));
    BoxPart part = {.plot = plot, .level = level, .fab = fab, .cells = cells};
    if (level->displacements.name != NULL) {
        part.displacements = &level->displacements.fabs[box];
    }
    list_cells(&part, UNCOVERED);
    if (!add_to_domain(file, &part, l, error)) {
        return false;
    }
    if (!file->wants_all || part.count == index_count(&fab->stored)) {
        return true;
    }
    AUTO_FREE char *covered = formatted("/covered_level_%zu", l);
    list_cells(&part, COVERED);
    if (!add_to_annex(file, &part, covered, MESH_EXTRA, error)) {
        return false;
    }
    list_cells(&part, GHOST);
    return add_to_annex(file, &part, "/ghost_cells", MESH_OVERLAP, error);
}

/* A code that works in single precision has rounded the ends of its domain too. The nodes are
 * worked out from those in double precision, so they do not show it. */
static double precision_of_ends(const Plotfile *plot) {
    const MultiFab *coarsest = &plot->levels[0].cells;
    bool single = coarsest->count > 0 && coarsest->fabs[0].format.type.size == sizeof(float);
    for (size_t a = 0; a < 3; a++) {
        single = single && (double)(float)plot->low[a] == plot->low[a] &&
                 (double)(float)plot->high[a] == plot->high[a];
    }
    return single ? 0.5 * (double)FLT_EPSILON : 0.0;
}

bool plot_hand_over(DataFile *file, const Plotfile *plot, Error *error) {
    builder_describe_nodes(file, plot->coordinates, precision_of_ends(plot));
    bool good = true;
    for (size_t l = 0; l < plot->level_count; l++) {
        for (size_t box = 0; good && box < plot->levels[l].box_count; box++) {
            good = add_box(file, plot, l, box, error);
        }
    }
    return good;
}
