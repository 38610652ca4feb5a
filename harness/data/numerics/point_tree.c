#include "harness/data/numerics/point_tree.h"

#include "harness/base/sorting.h"

#include <math.h>
#include <stdlib.h>

/* A place, and the run of `indices` that lists the points there. */
typedef struct {
    double at[3];
    uint32_t next;
    uint32_t end;
    uint32_t axis; /* along which it splits its part of the tree */
} Site;

/* The middle site of a range splits it, so the tree needs no links. */
struct PointTree {
    Site *sites;
    size_t count;
    uint32_t *indices;
    double extent;
};

static int by_place(const void *a, const void *b) {
    const Site *first = a;
    const Site *second = b;
    for (size_t axis = 0; axis < 3; axis++) {
        if (first->at[axis] != second->at[axis]) {
            return first->at[axis] < second->at[axis] ? -1 : 1;
        }
    }
    return ORDER_OF(first->next, second->next);
}

static double coordinate_of_site(const void *site, const void *axis) {
    return ((const Site *)site)->at[*(const uint32_t *)axis];
}

static void split(Site *sites, size_t count) {
    if (count < 2) {
        return;
    }
    Bounds box = EMPTY_BOUNDS;
    for (size_t i = 0; i < count; i++) {
        bounds_include(&box, sites[i].at);
    }
    const uint32_t axis = (uint32_t)leading_axis(bounds_sides(box));
    const size_t middle = count / 2;
    select_kth(sites, count, sizeof *sites, middle, (SortKey){coordinate_of_site, &axis});
    sites[middle].axis = axis;
    split(sites, middle);
    split(sites + middle + 1, count - middle - 1);
}

static bool same_place(const Site *a, const Site *b) {
    return a->at[0] == b->at[0] && a->at[1] == b->at[1] && a->at[2] == b->at[2];
}

PointTree *point_tree_create(Arena *arena, const Support *points) {
    PointTree *tree = TAKE(arena, PointTree, 1);
    Site *sites = tree->sites = TAKE(arena, Site, points->count);
    tree->indices = TAKE(arena, uint32_t, points->count);
    for (size_t i = 0; i < points->count; i++) {
        support_position(points, i, sites[i].at);
        sites[i].next = (uint32_t)i;
    }
    qsort(sites, points->count, sizeof *sites, by_place);
    for (uint32_t i = 0; i < points->count; i++) {
        tree->indices[i] = sites[i].next;
        if (tree->count == 0 || !same_place(&sites[tree->count - 1], &sites[i])) {
            sites[tree->count] = sites[i];
            sites[tree->count++].next = i;
        }
        sites[tree->count - 1].end = i + 1;
    }
    split(sites, tree->count);
    tree->extent = support_extent(points);
    return tree;
}

typedef struct {
    const double *position;
    Site *site;
    double distance; /* to the site, or until there is one, how far to look */
} Nearest;

static bool is_nearer(const Nearest *nearest, double distance) {
    return distance < nearest->distance || (nearest->site == NULL && isinf(nearest->distance));
}

static void find_nearest(Site *sites, size_t count, Nearest *nearest) {
    if (count == 0) {
        return;
    }
    const size_t middle = count / 2;
    Site *site = &sites[middle];
    const double *p = nearest->position;
    const double distance =
        hypot(hypot(p[0] - site->at[0], p[1] - site->at[1]), p[2] - site->at[2]);
    if (site->next < site->end && is_nearer(nearest, distance)) {
        nearest->site = site;
        nearest->distance = distance;
    }
    const double offset = p[site->axis] - site->at[site->axis];
    Site *const halves[] = {sites, site + 1};
    const size_t counts[] = {middle, count - middle - 1};
    const size_t near = offset > 0.0;
    find_nearest(halves[near], counts[near], nearest);
    if (is_nearer(nearest, fabs(offset))) {
        find_nearest(halves[1 - near], counts[1 - near], nearest);
    }
}

/* It looks close by first. Sites that tie with a split lie on both sides of it, and a search
 * without a limit would cross all the taken ones on the wrong side. */
static Site *nearest_site(const PointTree *tree, const double *position) {
    static const double REACHES[] = {1e-12, 1e-7, 1e-5, 1e-3, INFINITY};
    Nearest nearest = {.position = position};
    for (size_t i = 0; nearest.site == NULL && i < COUNT(REACHES); i++) {
        nearest.distance = isinf(REACHES[i]) ? INFINITY : REACHES[i] * tree->extent;
        find_nearest(tree->sites, tree->count, &nearest);
    }
    return nearest.site;
}

size_t point_tree_take(PointTree *tree, const double *position) {
    Site *site = nearest_site(tree, position);
    return site != NULL ? tree->indices[site->next++] : 0;
}

size_t point_tree_nearest(const PointTree *tree, const double *position) {
    const Site *site = nearest_site(tree, position);
    return site != NULL ? tree->indices[site->next] : 0;
}

static bool any_in(const Site *sites, size_t count, const Shell *shell) {
    if (count == 0) {
        return false;
    }
    const size_t middle = count / 2;
    const Site *site = &sites[middle];
    const Vector apart = vector_minus(vector_of(shell->centre), vector_of(site->at));
    const double distance = max_norm(apart);
    const double offset = apart.xyz[site->axis];
    return (distance > shell->inner && distance < shell->outer &&
            (shell->along >= 3 || fabs(apart.xyz[shell->along]) == distance)) ||
           (offset < shell->outer && any_in(sites, middle, shell)) ||
           (-offset < shell->outer && any_in(site + 1, count - middle - 1, shell));
}

bool point_tree_has(const PointTree *tree, const Shell *shell) {
    return any_in(tree->sites, tree->count, shell);
}
