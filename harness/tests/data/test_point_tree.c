/* The search for the nearest point. */
#include "harness/data/numerics/point_tree.h"
#include "harness/tests/support.h"

/* Places lie from 1e-14 of the lattice's size to far outside it, so every reach is needed. */
Test(point_tree, the_point_tree_gives_the_nearest_point_not_yet_taken) {
    enum { SIDE = 12, POINTS = SIDE * SIDE };
    unsigned short seed[] = {4, 5, 6};
    double x[POINTS];
    double y[POINTS];
    bool taken[POINTS] = {0};
    for (size_t i = 0; i < POINTS; i++) {
        x[i] = (double)(i % SIDE);
        y[i] = floor((double)i / SIDE);
    }
    AUTO(arena_free) Arena arena = {0};
    PointTree *tree =
        point_tree_create(&arena, &(Support){CLOUD, 2, POINTS, {POINTS, 1, 1}, {x, y}});
    for (size_t turn = 0; turn < POINTS; turn++) {
        const size_t near = turn * 37 % POINTS;
        const double off = pow(10.0, -13.0 + 16.0 * erand48(seed));
        const double at[] = {x[near] + off * (erand48(seed) - 0.5), y[near] + off, 0.0};
        double least = INFINITY;
        for (size_t i = 0; i < POINTS; i++) {
            least = taken[i] ? least : fmin(least, hypot(at[0] - x[i], at[1] - y[i]));
        }
        const size_t found = point_tree_take(tree, at);
        cr_assert(!taken[found] && hypot(at[0] - x[found], at[1] - y[found]) == least, "turn %zu",
                  turn);
        taken[found] = true;
    }
}
