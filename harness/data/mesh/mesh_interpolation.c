#include "harness/data/mesh/mesh_interpolation.h"

#include "harness/data/mesh/cubic.h"
#include "harness/data/mesh/locator.h"

#include <math.h>
#include <string.h>

/* A point of another mesh may lie beyond this one's box, where that one follows a curve further. */
static bool is_in_box(const Mesh *mesh, const Support *onto, const double *position) {
    bool inside = true;
    for (size_t a = 0; onto->mesh == NULL && a < 3; a++) {
        const double slack = fmax(mesh->rounding, 5e-6 * (mesh->high[a] - mesh->low[a]));
        inside = inside && (mesh->idle >> a & 1U || (position[a] >= mesh->low[a] - slack &&
                                                     position[a] <= mesh->high[a] + slack));
    }
    return inside;
}

typedef enum { NOT_BETWEEN, BETWEEN_POINTS, OUTSIDE } Whereabouts;

typedef struct {
    const Component *parts;
    size_t count;
    const Support *onto;
    const Locator *locator;
    double *values;             /* one part after another */
    unsigned char *whereabouts; /* of each point */
} Interpolation;

static void interpolate_at(void *context, Cubic *fit, size_t i) {
    const Interpolation *all = context;
    const Mesh *mesh = all->parts[0].on->mesh;
    if (!(all->onto->measure[i] > 0.0)) {
        return;
    }
    double position[3];
    support_position(all->onto, i, position);
    const size_t cell = locator_find(all->locator, position, true);
    if (cell == mesh->cell_count || !is_in_box(mesh, all->onto, position)) {
        all->whereabouts[i] = OUTSIDE;
        return;
    }
    cubic_move(fit, cell, position);
    for (size_t p = 0; p < all->count; p++) {
        all->values[p * all->onto->count + i] = cubic_value(fit, all->parts[p].values);
    }
    all->whereabouts[i] = cubic_is_at_a_point(fit) ? NOT_BETWEEN : BETWEEN_POINTS;
}

size_t mesh_interpolate(Arena *arena, Component *parts, size_t count, const Support *onto) {
    AUTO(arena_free) Arena scratch = {0};
    Bounds region = EMPTY_BOUNDS;
    for (size_t i = 0; i < onto->count; i++) {
        double position[3];
        support_position(onto, i, position);
        bounds_include(&region, position);
    }
    Interpolation all = {.parts = parts,
                         .count = count,
                         .onto = onto,
                         .locator = locator_for_region(&scratch, parts[0].on->mesh, region),
                         .values = TAKE(arena, double, count * onto->count),
                         .whereabouts = TAKE(&scratch, unsigned char, onto->count)};
    cubic_for_each(parts[0].on, onto->count, interpolate_at, &all);
    const unsigned char *outside = memchr(all.whereabouts, OUTSIDE, onto->count);
    if (outside != NULL) {
        return (size_t)(outside - all.whereabouts);
    }
    const bool between = memchr(all.whereabouts, BETWEEN_POINTS, onto->count) != NULL;
    for (size_t p = 0; p < count; p++) {
        parts[p].values = all.values + p * onto->count;
        parts[p].interpolated = parts[p].interpolated || between;
    }
    return onto->count;
}

typedef struct {
    const Component *const *q;
    const double *signs;
    size_t count;
    const uint32_t *cells; /* for each point, the first cell with a volume that has it, from 1 */
    double *sums;
} Slopes;

static void sum_slopes_at(void *context, Cubic *fit, size_t i) {
    const Slopes *s = context;
    if (s->cells[i] == 0) {
        return;
    }
    double position[3];
    support_position(s->q[0]->on, i, position);
    cubic_move(fit, s->cells[i] - 1, position);
    for (size_t a = 0; a < s->count; a++) {
        s->sums[i] += s->signs[a] * cubic_slope(fit, s->q[a]->values, a);
    }
}

double *mesh_sum_of_slopes(Arena *arena, const Component *const *q, const double *signs,
                           size_t count) {
    const Support *on = q[0]->on;
    const Mesh *mesh = on->mesh;
    const bool of_nodes = on->part == OF_NODES;
    AUTO_FREE uint32_t *cells = NEW(uint32_t, on->count);
    for (size_t cell = mesh->cell_count; cell-- > 0;) {
        const size_t points = of_nodes ? cell_size(mesh, cell) : 1;
        for (size_t k = 0; mesh->volumes[cell] > 0.0 && k < points; k++) {
            cells[of_nodes ? cell_nodes(mesh, cell)[k] : cell] = (uint32_t)cell + 1;
        }
    }
    Slopes slopes = {q, signs, count, cells, TAKE(arena, double, on->count)};
    cubic_for_each(on, on->count, sum_slopes_at, &slopes);
    return slopes.sums;
}
