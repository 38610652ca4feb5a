#include "harness/data/mesh/locator.h"

#include "harness/base/sorting.h"
#include "harness/data/mesh/shapes.h"

#include <math.h>

/* In a simplex's own coordinates: what rounding may put a position outside by, and how far is near.
 * Most simplices reach half way across their cell. */
static const double INSIDE = 1e-9;
static const double NEAR = 0.3;

enum { LEAF_CELLS = 8 };

typedef struct {
    Bounds box;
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

static void widen(Branch *branch, Branch by) {
    bounds_include(&branch->box, by.box.low);
    bounds_include(&branch->box, by.box.high);
    branch->largest = fmax(branch->largest, by.largest);
}

static Branch branch_of_cell(const Mesh *mesh, size_t cell) {
    Branch one = {cell_box(mesh, cell)};
    for (size_t a = 0; a < 3; a++) {
        const double side = mesh->idle >> a & 1U ? 0.0 : one.box.high[a] - one.box.low[a];
        one.largest = fmax(one.largest, side);
    }
    return one;
}

static Branch build(Locator *l, size_t k, uint32_t *cells, size_t count) {
    Branch branch = {EMPTY_BOUNDS};
    if (count <= LEAF_CELLS) {
        for (size_t i = 0; i < count; i++) {
            widen(&branch, branch_of_cell(l->mesh, cells[i]));
        }
        return l->branches[k] = branch;
    }
    Bounds centres = EMPTY_BOUNDS;
    for (size_t i = 0; i < count; i++) {
        bounds_include(&centres, cell_centre(l->mesh, cells[i]).xyz);
    }
    select_kth(cells, count, sizeof *cells, count / 2,
               (SortKey){centre_of_cell, l->mesh->centres[leading_axis(bounds_sides(centres))]});
    widen(&branch, build(l, 2 * k + 1, cells, count / 2));
    widen(&branch, build(l, 2 * k + 2, cells + count / 2, count - count / 2));
    return l->branches[k] = branch;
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
static double how_far_outside(const Simplex *s, size_t dimension, Vector position) {
    Vector edges[4];
    double shares[4][3] = {{0.0}}; /* of each orthogonal edge in each edge, and in the position */
    double longest = 0.0;
    for (size_t k = 0; k <= dimension && k < 4; k++) {
        edges[k] = vector_minus(k < dimension && k < 3 ? s->at[k + 1] : position, s->at[0]);
        longest = k < dimension ? fmax(longest, dot(edges[k], edges[k])) : longest;
        for (size_t m = 0; m < k; m++) {
            shares[k][m] = dot(edges[k], edges[m]) / dot(edges[m], edges[m]);
            edges[k] = add_scaled(edges[k], -shares[k][m], edges[m]);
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
    Vector position;
    double reach;
    Simplices simplices;
    size_t cell;
    double outside;
} Search;

static bool is_in_reach(const Search *s, const Branch *branch) {
    const double margin = s->reach * branch->largest;
    bool within = true;
    for (size_t a = 0; a < 3; a++) {
        within = within && s->position.xyz[a] >= branch->box.low[a] - margin &&
                 s->position.xyz[a] <= branch->box.high[a] + margin;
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
        s.position.xyz[a] =
            mesh->idle >> a & 1U ? 0.5 * (mesh->low[a] + mesh->high[a]) : position[a];
    }
    search(&s, 0, locator->cells, mesh->weighed);
    if (near) {
        s.reach = NEAR;
        search(&s, 0, locator->cells, mesh->weighed);
    }
    simplices_free(&s.simplices);
    return s.cell;
}
