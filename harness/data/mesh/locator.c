#include "harness/data/mesh/locator.h"

#include "harness/base/helpers.h"
#include "harness/base/sorting.h"
#include "harness/data/mesh/containment.h"

#include <math.h>

enum { LEAF_CELLS = 8 };

typedef struct {
    Bounds box;
    double largest; /* side of a cell's box in it */
} Branch;

/* Branch k has the branches 2k + 1 and 2k + 2, which each have half of its cells. A branch with no
 * wanted cell is not built. The others are as in the whole tree, so a position between two cells
 * gets the same one whatever else is wanted. */
struct Locator {
    const Mesh *mesh;
    Bounds region;
    bool *wanted; /* for each cell: it is in reach of the region */
    uint32_t *cells;
    Branch *branches;
};

static double centre_of_cell(const void *cell, const void *centres) {
    return ((const double *)centres)[*(const uint32_t *)cell];
}

static void widen(Branch *branch, Branch by) {
    if (by.box.low[0] <= by.box.high[0]) {
        bounds_include(&branch->box, by.box.low);
        bounds_include(&branch->box, by.box.high);
    }
    branch->largest = fmax(branch->largest, by.largest);
}

static Branch branch_of_cell(const Mesh *mesh, size_t cell) {
    Branch one = {cell_box(mesh, cell)};
    for (size_t a = 0; a < 3; a++) {
        const double side = mesh->idle >> a & 1U ? 0.0 : one.box.high[a] - one.box.low[a];
        one.largest = side > one.largest ? side : one.largest;
    }
    return one;
}

/* Whether it meets a box, once it is widened by that part of its largest side. */
static bool is_in_reach(const Branch *branch, double reach, const double *low, const double *high) {
    const double margin = reach * branch->largest;
    bool within = true;
    for (size_t a = 0; a < 3; a++) {
        within = within && high[a] >= branch->box.low[a] - margin &&
                 low[a] <= branch->box.high[a] + margin;
    }
    return within;
}

static void mark_wanted(void *context, size_t first, size_t end) {
    const Locator *l = context;
    for (size_t cell = first; cell < end; cell++) {
        const Branch one = branch_of_cell(l->mesh, cell);
        l->wanted[cell] = is_in_reach(&one, NEARLY_INSIDE, l->region.low, l->region.high);
    }
}

static Branch build(Locator *l, size_t k, uint32_t *cells, size_t count) {
    Branch branch = {EMPTY_BOUNDS};
    size_t unwanted = 0;
    while (unwanted < count && !l->wanted[cells[unwanted]]) {
        unwanted++;
    }
    if (unwanted == count || count <= LEAF_CELLS) {
        for (size_t i = unwanted; i < count; i++) {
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

Locator *locator_for_region(Arena *arena, const Mesh *mesh, Bounds region) {
    size_t branches = 1;
    for (size_t most = mesh->weighed; most > LEAF_CELLS; most -= most / 2) {
        branches = 2 * branches + 1;
    }
    Locator *l = TAKE(arena, Locator, 1);
    *l = (Locator){.mesh = mesh,
                   .wanted = TAKE(arena, bool, mesh->cell_count),
                   .cells = TAKE(arena, uint32_t, mesh->weighed),
                   .branches = TAKE_UNSET(arena, Branch, branches)};
    memcpy(l->region.low, position_in_mesh(mesh, region.low).xyz, sizeof region.low);
    memcpy(l->region.high, position_in_mesh(mesh, region.high).xyz, sizeof region.high);
    with_helpers(mesh->cell_count, CELLS_FOR_A_HELPER, mark_wanted, l);
    for (size_t cell = 0, count = 0; cell < mesh->cell_count; cell++) {
        if (mesh->volumes[cell] > 0.0) {
            l->cells[count++] = (uint32_t)cell;
        }
    }
    build(l, 0, l->cells, mesh->weighed);
    return l;
}

typedef struct {
    const Locator *locator;
    Vector position;
    double reach;
    Simplices simplices;
    size_t cell;
    double outside;
} Search;

static bool may_hold(const Search *s, const Branch *branch) {
    return is_in_reach(branch, s->reach, s->position.xyz, s->position.xyz);
}

static void try_cell(Search *s, size_t cell) {
    const Branch box = branch_of_cell(s->locator->mesh, cell);
    if (!may_hold(s, &box)) {
        return;
    }
    cell_simplices(s->locator->mesh, cell, &s->simplices);
    const double least = how_far_outside(&s->simplices, s->position, s->reach);
    if (least <= s->outside) {
        s->outside = least;
        s->cell = cell;
    }
}

static bool is_found(const Search *s) {
    return s->cell < s->locator->mesh->cell_count && s->outside <= JUST_INSIDE;
}

static void search(Search *s, size_t k, const uint32_t *cells, size_t count) {
    if (is_found(s) || !may_hold(s, &s->locator->branches[k])) {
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
    Search s = {locator, position_in_mesh(mesh, position), JUST_INSIDE, .cell = mesh->cell_count,
                .outside = JUST_INSIDE};
    search(&s, 0, locator->cells, mesh->weighed);
    if (near && !is_found(&s)) {
        s.reach = s.outside = NEARLY_INSIDE;
        search(&s, 0, locator->cells, mesh->weighed);
    }
    simplices_free(&s.simplices);
    return s.cell;
}
