#include "harness/data/mesh/locator.h"
#include "harness/data/mesh/shapes.h"
#include "harness/tests/support.h"

enum { SIDE = 12, ROW = SIDE + 1, SQUARES = SIDE * SIDE };

/* Squares of the unit box, without its last quarter. With `wavy` their inner nodes are moved. */
static const Mesh *squares(Arena *arena, bool wavy) {
    double *nodes = TAKE(arena, double, (size_t)12 * SQUARES);
    uint32_t *members = TAKE(arena, uint32_t, (size_t)4 * SQUARES);
    size_t *starts = TAKE(arena, size_t, SQUARES + 1);
    unsigned char *types = TAKE(arena, unsigned char, SQUARES);
    Mesh *mesh = TAKE(arena, Mesh, 1);
    *mesh = (Mesh){.nodes = nodes, .types = types, .starts = starts, .members = members};
    for (size_t cell = 0; cell < SQUARES; cell++) {
        if (cell % SIDE >= SIDE / 2 && cell / SIDE >= SIDE / 2) {
            continue;
        }
        for (size_t k = 0; k < 4; k++) {
            const size_t column = cell % SIDE + (k == 1 || k == 2);
            const size_t row = cell / SIDE + (k >= 2);
            const double x = (double)column / SIDE;
            const double y = (double)row / SIDE;
            nodes[3 * mesh->node_count] = x + (wavy ? 0.3 * x * (1.0 - x) * sin(7.0 * y) : 0.0);
            nodes[3 * mesh->node_count + 1] = y;
            members[mesh->node_count] = (uint32_t)mesh->node_count;
            mesh->node_count++;
        }
        types[mesh->cell_count++] = QUADRILATERAL;
        starts[mesh->cell_count] = mesh->node_count;
    }
    Error error;
    cr_assert(mesh_measure(arena, mesh, &error), "%s", error.text);
    return mesh;
}

static const Bounds EVERYWHERE = {{-9.0, -9.0, -9.0}, {9.0, 9.0, 9.0}};

/* Half of these positions are on edges, and some are just outside. */
Test(locating, a_small_region_gives_the_same_cell_as_the_whole_mesh) {
    AUTO(arena_free) Arena arena = {0};
    const Mesh *mesh = squares(&arena, false);
    const Locator *whole = locator_for_region(&arena, mesh, EVERYWHERE);
    size_t found = 0;
    for (size_t i = 0; i < (size_t)4 * ROW * ROW; i++) {
        const size_t row = i / ((size_t)2 * ROW);
        const double at[] = {(double)(i % ((size_t)2 * ROW)) / (2 * SIDE),
                             (double)row / (2 * SIDE) + (row % 4 == 0 ? 0.004 : 0.0), 0.0};
        Bounds region = EMPTY_BOUNDS;
        bounds_include(&region, at);
        const size_t cell = locator_find(locator_for_region(&arena, mesh, region), at, true);
        cr_assert_eq(cell, locator_find(whole, at, true), "at %g, %g", at[0], at[1]);
        found += cell < mesh->cell_count;
    }
    cr_assert_eq(found, 25 * 13 + 13 * 12); /* the lower half, and the upper left quarter */
}

Test(locating, a_raster_gives_the_same_cells_as_the_tree) {
    AUTO(arena_free) Arena arena = {0};
    const Mesh *mesh = squares(&arena, true);
    const Locator *whole = locator_for_region(&arena, mesh, EVERYWHERE);
    const Raster raster = {{-0.1013, -0.0507, 0.0}, {0.03, 0.04, 0.0}, {41, 29, 1}};
    size_t *cells = TAKE(&arena, size_t, (size_t)41 * 29);
    raster_find_cells(mesh, &raster, cells);
    size_t at[] = {0, 0, 0};
    size_t found = 0;
    for (size_t i = 0; i < (size_t)41 * 29; i++, next_index(raster.count, at)) {
        cr_assert_eq(cells[i], locator_find(whole, raster_position(&raster, at).xyz, false));
        found += cells[i] < mesh->cell_count;
    }
    cr_assert_gt(found, 550); /* three quarters of the box hold about 625 */
}
