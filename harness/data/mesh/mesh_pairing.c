#include "harness/data/mesh/mesh_pairing.h"

#include "harness/base/helpers.h"
#include "harness/data/mesh/centre_lattice.h"
#include "harness/data/mesh/levels.h"
#include "harness/data/mesh/revolution.h"
#include "harness/data/mesh/shapes.h"
#include "harness/data/numerics/point_tree.h"

#include <float.h>
#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

/* As a fraction of a cell's extent along an axis: the most that rounding is taken to move it by. */
static const double MOST_MOVE = 0.1;
/* As a fraction of the mesh's extent: what another machine's mesh generator may move a node by. */
static const double COMPUTED = 1e-9;

static bool is_near(const double *a, const double *b, const double *slack) {
    return fabs(a[0] - b[0]) <= slack[0] && fabs(a[1] - b[1]) <= slack[1] &&
           fabs(a[2] - b[2]) <= slack[2];
}

/* The node of a cell that is at a position, or its count of nodes. It looks first at `likely`. */
static size_t node_at(const Mesh *mesh, size_t cell, const double *position, size_t likely,
                      const double *slack) {
    const size_t count = cell_size(mesh, cell);
    for (size_t tried = 0; tried < count; tried++) {
        const size_t i = tried + likely < count ? tried + likely : (tried + likely) % count;
        if (is_near(node_position(mesh, cell_nodes(mesh, cell)[i]), position, slack)) {
            return i;
        }
    }
    return count;
}

static bool is_exact_copy(const Mesh *const *meshes, const size_t *cells) {
    const size_t count = cell_size(meshes[0], cells[0]);
    const uint32_t *const nodes[] = {cell_nodes(meshes[0], cells[0]),
                                     cell_nodes(meshes[1], cells[1])};
    bool same = count == cell_size(meshes[1], cells[1]);
    for (size_t i = 0; same && i < count; i++) {
        const double *own = node_position(meshes[0], nodes[0][i]);
        const double *other = node_position(meshes[1], nodes[1][i]);
        same = own[0] == other[0] && own[1] == other[1] && own[2] == other[2];
    }
    return same;
}

/* Whether each node of either cell is at one of the other's. Notes the partners of the first's. */
static bool same_cell(const Mesh *const *meshes, const size_t *cells, const double *rounding,
                      uint32_t *members) {
    if (shape_dimension(cell_shape(meshes[0], cells[0])) !=
        shape_dimension(cell_shape(meshes[1], cells[1]))) {
        return false;
    }
    if (is_exact_copy(meshes, cells)) {
        memcpy(members + meshes[0]->starts[cells[0]], cell_nodes(meshes[1], cells[1]),
               cell_size(meshes[0], cells[0]) * sizeof *members);
        return true;
    }
    const Bounds box = cell_box(meshes[0], cells[0]);
    double slack[3];
    for (size_t a = 0; a < 3; a++) {
        const double most = MOST_MOVE * (box.high[a] - box.low[a]);
        const bool is_flat = !(box.high[a] > box.low[a] + rounding[a] * 1e-3);
        slack[a] = is_flat || rounding[a] < most ? rounding[a] : most;
    }
    /* If each node is at the other's of the same place in the cell, the reverse holds too. */
    bool in_turn = cell_size(meshes[0], cells[0]) == cell_size(meshes[1], cells[1]);
    for (size_t side = 0; side == 0 || (side == 1 && !in_turn); side++) {
        const Mesh *own = meshes[side];
        const Mesh *other = meshes[1 - side];
        for (size_t i = 0; i < cell_size(own, cells[side]); i++) {
            const double *position = node_position(own, cell_nodes(own, cells[side])[i]);
            const size_t found = node_at(other, cells[1 - side], position, i, slack);
            if (found == cell_size(other, cells[1 - side])) {
                return false;
            }
            in_turn = in_turn && found == i;
            if (side == 0) {
                members[own->starts[cells[0]] + i] = cell_nodes(other, cells[1])[found];
            }
        }
    }
    return true;
}

typedef struct {
    const Mesh *meshes[2];
    double rounding[3];
    uint32_t *cells;
    uint32_t *members;
    atomic_bool shuffled;
    const uint32_t *guesses; /* a likely partner for each cell, or UNPAIRED */
} Matcher;

static bool try_partner(const Matcher *m, size_t cell, size_t partner) {
    const bool same =
        same_cell(m->meshes, (const size_t[]){cell, partner}, m->rounding, m->members);
    m->cells[cell] = same ? (uint32_t)partner : UNPAIRED;
    return same;
}

static void pair_in_order(void *context, size_t first, size_t end) {
    Matcher *m = context;
    for (size_t cell = first; cell < end && !m->shuffled; cell++) {
        if (!try_partner(m, cell, cell)) {
            m->shuffled = true;
        }
    }
}

/* A cell's nodes are three steps away in memory. For cells in no order, each step is fetched some
 * cells ahead of the next. */
static void fetch_ahead(const Matcher *m, size_t cell, size_t end) {
    enum { AHEAD = 16 };
    const Mesh *other = m->meshes[1];
    for (size_t steps = 1; steps <= 3 && cell + steps * AHEAD < end; steps++) {
        const size_t later = cell + steps * AHEAD;
        const uint32_t partner = m->guesses[later];
        if (partner == UNPAIRED) {
            continue;
        }
        if (steps == 3) {
            __builtin_prefetch(&other->starts[partner]);
            __builtin_prefetch(&other->starts[partner + 1]);
            __builtin_prefetch(&other->types[partner]);
        } else if (steps == 2) {
            __builtin_prefetch(cell_nodes(other, partner));
            __builtin_prefetch(cell_nodes(other, partner + 1) - 1);
        } else {
            prefetch_nodes(other, partner, partner + 1);
            prefetch_nodes(m->meshes[0], later, later + 1);
        }
    }
}

static void try_guesses(void *context, size_t first, size_t end) {
    const Matcher *m = context;
    for (size_t cell = first; cell < end; cell++) {
        fetch_ahead(m, cell, end);
        if (m->guesses[cell] != UNPAIRED) {
            try_partner(m, cell, m->guesses[cell]);
        }
    }
}

/* Keeps the first cell that has each partner. Marks those partners, and counts the cells left. */
static size_t settle_partners(const Matcher *m, bool *taken) {
    const size_t count = m->meshes[0]->cell_count;
    size_t left = 0;
    memset(taken, 0, count * sizeof *taken);
    for (size_t cell = 0; cell < count; cell++) {
        if (m->cells[cell] == UNPAIRED || taken[m->cells[cell]]) {
            m->cells[cell] = UNPAIRED;
            left++;
        } else {
            taken[m->cells[cell]] = true;
        }
    }
    return left;
}

/* Tries a lattice's guess for each cell that has no partner. Returns how many still have none. */
static size_t pair_on_lattice(Matcher *m, CentreLattice lattice, bool *taken) {
    AUTO_FREE uint32_t *guesses = guess_partners(m->meshes, lattice, m->cells, taken);
    m->guesses = guesses;
    with_helpers(m->meshes[0]->cell_count, CELLS_FOR_A_HELPER, try_guesses, m);
    m->guesses = NULL;
    return settle_partners(m, taken);
}

/* Each cell that is left takes the nearest of the other's that is left. */
static bool pair_by_tree(const Matcher *m, const bool *taken, size_t left, const char *other_name,
                         Error *error) {
    const Mesh *mesh = m->meshes[0];
    const Mesh *other = m->meshes[1];
    const size_t count = mesh->cell_count;
    AUTO(arena_free) Arena arena = {0};
    uint32_t *spare = TAKE(&arena, uint32_t, left);
    double *centres = TAKE(&arena, double, 3 * left);
    for (size_t cell = 0, n = 0; cell < count; cell++) {
        for (size_t a = 0; !taken[cell] && a < 3; a++) {
            centres[a * left + n] = other->centres[a][cell];
            spare[n] = (uint32_t)cell;
        }
        n += !taken[cell];
    }
    const Support on = {
        CELLS, 3, left, {left, 1, 1}, {centres, centres + left, centres + 2 * left}};
    PointTree *tree = point_tree_create(&arena, &on);
    for (size_t cell = 0; cell < count; cell++) {
        if (m->cells[cell] == UNPAIRED) {
            const size_t nearest = spare[point_tree_take(tree, cell_centre(mesh, cell).xyz)];
            if (!try_partner(m, cell, nearest)) {
                return have_same_level_at(mesh, cell, other, other_name, error) &&
                       fail(
                           error,
                           "the %s where the %s has the %s, with other nodes, so the meshes differ",
                           cell_place(mesh, cell).text, other_name,
                           cell_place(other, nearest).text);
            }
        }
    }
    return true;
}

/* NULL if a node has several. */
static const uint32_t *only_partners(Arena *arena, const Mesh *mesh, const uint32_t *members) {
    uint32_t *nodes =
        memset(TAKE(arena, uint32_t, mesh->node_count), 0xFF, mesh->node_count * sizeof *nodes);
    bool single = true;
    for (size_t i = 0; i < mesh->starts[mesh->cell_count]; i++) {
        uint32_t *partner = &nodes[mesh->members[i]];
        single &= (*partner == UNPAIRED) | (*partner == members[i]);
        *partner = members[i];
    }
    return single ? nodes : NULL;
}

static double mesh_extent(const Mesh *mesh) {
    return max_norm(vector_minus(vector_of(mesh->high), vector_of(mesh->low)));
}

/* A coordinate is rounded by its own size, so one that is small stays exact in a mesh that is far
 * from the origin. Yet it may have been computed from numbers as large as the mesh. Along a flat
 * axis, what that leaves is within the last digit of single precision. */
static double rounding_along(const Mesh *mesh, size_t axis) {
    const double size = fmax(max_norm(vector_of(mesh->low)), max_norm(vector_of(mesh->high)));
    const double extent = mesh_extent(mesh);
    const double own = fmax(fabs(mesh->low[axis]), fabs(mesh->high[axis]));
    const bool flat = (mesh->idle & ~mesh->thin) >> axis & 1U;
    const double precision = size > 0.0 ? mesh->rounding / size : 0.0;
    const double computed = (flat ? fmin(precision, (double)FLT_EPSILON) : precision) * extent;
    return fmin(mesh->rounding, fmax(precision * own, computed));
}

/* A fine lattice pairs the cells whose centres agree to nine digits. If many are left, as when one
 * file has fewer digits, a lattice of about a tenth of a cell pairs most of those. A tree pairs the
 * rest. */
static bool pair_by_centres(Matcher *m, double fine_step, const char *other_name, Error *error) {
    const Mesh *mesh = m->meshes[0];
    const size_t count = mesh->cell_count;
    AUTO_FREE bool *taken = NEW(bool, count);
    memset(m->cells, 0xFF, count * sizeof *m->cells);
    size_t left = pair_on_lattice(m, (CentreLattice){.step = fine_step}, taken);
    if (left > CELLS_FOR_A_HELPER) {
        const double span = mesh->dimension > 0 ? (double)mesh_span(mesh) : 3.0;
        const double step = 0.1 * mesh_extent(mesh) / pow((double)count, 1.0 / span);
        left =
            pair_on_lattice(m, (CentreLattice){fmax(step, fine_step), .only_nearest = true}, taken);
    }
    return left == 0 || pair_by_tree(m, taken, left, other_name, error);
}

bool pair_meshes(Arena *arena, const Mesh *mesh, const Mesh *other, const char *other_name,
                 MeshPairing *pairing, Error *error) {
    const size_t count = mesh->cell_count;
    if (!have_same_levels(mesh, other, other_name, error)) {
        return false;
    }
    if (count != other->cell_count) {
        return fail(error, "%zu cells, and in the %s it has %zu", count, other_name,
                    other->cell_count);
    }
    if (mesh->nodes == other->nodes && mesh->members == other->members) {
        *pairing = (MeshPairing){mesh, other, NULL, NULL};
        return true;
    }
    Matcher m = {{mesh, other},
                 .cells = TAKE(arena, uint32_t, count),
                 .members = TAKE_UNSET(arena, uint32_t, mesh->starts[count])};
    const double step = fmax(DBL_MIN, COMPUTED * fmax(mesh_extent(mesh), mesh->domain_extent));
    for (size_t a = 0; a < 3; a++) {
        m.rounding[a] = fmax(rounding_along(mesh, a) + rounding_along(other, a),
                             is_angle(mesh, a) ? COMPUTED : step);
    }
    *pairing = (MeshPairing){mesh, other, m.cells, m.members};
    with_helpers(count, CELLS_FOR_A_HELPER, pair_in_order, &m);
    if (m.shuffled && !pair_by_centres(&m, step, other_name, error)) {
        return false;
    }
    pairing->nodes = only_partners(arena, mesh, m.members);
    return true;
}
