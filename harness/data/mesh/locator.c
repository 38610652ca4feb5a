#include "harness/data/mesh/locator.h"

#include "harness/base/sorting.h"
#include "harness/data/mesh/shapes.h"

#include <math.h>
#include <string.h>

/* In a simplex's own coordinates: what rounding may put a position outside by, and how far is near.
 * Most simplices reach half way across their cell. */
static const double INSIDE = 1e-9;
static const double NEAR = 0.3;

enum { LEAF_CELLS = 8 };

typedef struct {
    double low[3];
    double high[3];
    double largest; /* side of a cell's box in it */
} Branch;

/* Branch k has the branches 2k + 1 and 2k + 2, which each have half of its cells. */
struct Locator {
    const Mesh *mesh;
    uint32_t *cells;
    Branch *branches;
};

static double centre_of_cell(const void *cell, const void *centres) {
    return ((const double *)centres)[*(const uint32_t *)cell];
}

static void widen(Branch *branch, const Branch *by) {
    for (size_t a = 0; a < 3; a++) {
        branch->low[a] = by->low[a] < branch->low[a] ? by->low[a] : branch->low[a];
        branch->high[a] = by->high[a] > branch->high[a] ? by->high[a] : branch->high[a];
    }
    branch->largest = by->largest > branch->largest ? by->largest : branch->largest;
}

static const Branch EMPTY = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};

static Branch branch_of_cell(const Mesh *mesh, size_t cell) {
    Branch box = {.largest = 0.0};
    cell_box(mesh, cell, box.low, box.high);
    for (size_t a = 0; a < 3; a++) {
        box.largest =
            mesh->idle >> a & 1U ? box.largest : fmax(box.largest, box.high[a] - box.low[a]);
    }
    return box;
}

static void build(Locator *l, size_t k, uint32_t *cells, size_t count) {
    const Mesh *mesh = l->mesh;
    Branch spread = l->branches[k] = EMPTY;
    for (size_t i = 0; i < count; i++) {
        Branch one = count <= LEAF_CELLS ? branch_of_cell(mesh, cells[i]) : EMPTY;
        for (size_t a = 0; count > LEAF_CELLS && a < 3; a++) {
            one.low[a] = one.high[a] = mesh->centres[a][cells[i]];
        }
        widen(&spread, &one);
    }
    if (count <= LEAF_CELLS) {
        l->branches[k] = spread;
        return;
    }
    size_t axis = 0;
    for (size_t a = 1; a < 3; a++) {
        axis = spread.high[a] - spread.low[a] > spread.high[axis] - spread.low[axis] ? a : axis;
    }
    select_kth(cells, count, sizeof *cells, count / 2,
               (SortKey){centre_of_cell, mesh->centres[axis]});
    build(l, 2 * k + 1, cells, count / 2);
    build(l, 2 * k + 2, cells + count / 2, count - count / 2);
    widen(&l->branches[k], &l->branches[2 * k + 1]);
    widen(&l->branches[k], &l->branches[2 * k + 2]);
}

Locator *locator_create(Arena *arena, const Mesh *mesh) {
    size_t branches = 1;
    for (size_t most = mesh->weighed; most > LEAF_CELLS; most -= most / 2) {
        branches = 2 * branches + 1;
    }
    Locator *l = TAKE(arena, Locator, 1);
    *l = (Locator){mesh, TAKE(arena, uint32_t, mesh->weighed), TAKE(arena, Branch, branches)};
    for (size_t cell = 0, count = 0; cell < mesh->cell_count; cell++) {
        if (mesh->volumes[cell] > 0.0) {
            l->cells[count++] = (uint32_t)cell;
        }
    }
    build(l, 0, l->cells, mesh->weighed);
    return l;
}

/* Its most negative barycentric coordinate, negated, or its distance from a simplex of fewer than
 * three dimensions over that one's size. The edges are made orthogonal, so thin cells keep digits.
 */
static double how_far_outside(const Simplex *s, size_t dimension, const double *position) {
    double edges[4][3];
    double shares[4][3] = {{0.0}}; /* of each orthogonal edge in each edge, and in the position */
    double longest = 0.0;
    for (size_t k = 0; k <= dimension && k < 4; k++) {
        for (size_t a = 0; a < 3; a++) {
            edges[k][a] = (k < dimension && k < 3 ? s->at[k + 1][a] : position[a]) - s->at[0][a];
        }
        longest = k < dimension ? fmax(longest, dot(edges[k], edges[k])) : longest;
        for (size_t m = 0; m < k; m++) {
            shares[k][m] = dot(edges[k], edges[m]) / dot(edges[m], edges[m]);
            for (size_t a = 0; a < 3; a++) {
                edges[k][a] -= shares[k][m] * edges[m][a];
            }
        }
    }
    double *weights = shares[dimension % 4];
    double first = 1.0;
    double outside = sqrt(dot(edges[dimension % 4], edges[dimension % 4]) / longest);
    for (size_t k = dimension % 4; k-- > 0;) {
        for (size_t m = 0; m < k; m++) {
            weights[m] -= weights[k] * shares[k][m];
        }
        first -= weights[k];
        outside = fmax(outside, -weights[k]);
    }
    return isfinite(first) ? fmax(outside, -first) : INFINITY;
}

typedef struct {
    const Locator *locator;
    double position[3];
    double reach;
    Simplices simplices;
    size_t cell;
    double outside;
} Search;

static bool is_in_reach(const Search *s, const Branch *box) {
    const double margin = s->reach * box->largest;
    bool within = true;
    for (size_t a = 0; a < 3; a++) {
        within = within && s->position[a] >= box->low[a] - margin &&
                 s->position[a] <= box->high[a] + margin;
    }
    return within;
}

/* In the notch of a concave cell, a simplex that is taken back holds the position too. */
static void try_cell(Search *s, size_t cell) {
    const Branch box = branch_of_cell(s->locator->mesh, cell);
    if (!is_in_reach(s, &box)) {
        return;
    }
    cell_simplices(s->locator->mesh, cell, &s->simplices);
    double least = INFINITY;
    double cover = 0.0;
    for (size_t i = 0; i < s->simplices.count; i++) {
        const Simplex *simplex = &s->simplices.items[i];
        const double outside = how_far_outside(simplex, s->simplices.dimension, s->position);
        least = fmin(least, outside);
        cover += outside <= INSIDE ? simplex->sign : 0.0;
    }
    least = least <= INSIDE && cover <= 0.0 ? NEAR : least;
    if (least <= s->outside) {
        s->outside = least;
        s->cell = cell;
    }
}

static bool is_found(const Search *s) {
    return s->cell < s->locator->mesh->cell_count && s->outside <= INSIDE;
}

static void search(Search *s, size_t k, const uint32_t *cells, size_t count) {
    if (is_found(s) || !is_in_reach(s, &s->locator->branches[k])) {
        return;
    }
    for (size_t i = 0; count <= LEAF_CELLS && i < count && !is_found(s); i++) {
        try_cell(s, cells[i]);
    }
    if (count > LEAF_CELLS) {
        search(s, 2 * k + 1, cells, count / 2);
        search(s, 2 * k + 2, cells + count / 2, count - count / 2);
    }
}

size_t locator_find(const Locator *locator, const double *position, bool near) {
    const Mesh *mesh = locator->mesh;
    Search s = {locator, .reach = INSIDE, .cell = mesh->cell_count,
                .outside = near ? NEAR : INSIDE};
    for (size_t a = 0; a < 3; a++) {
        s.position[a] = mesh->idle >> a & 1U ? 0.5 * (mesh->low[a] + mesh->high[a]) : position[a];
    }
    search(&s, 0, locator->cells, mesh->weighed);
    if (near) {
        s.reach = NEAR;
        search(&s, 0, locator->cells, mesh->weighed);
    }
    simplices_free(&s.simplices);
    return s.cell;
}
