#include "harness/data/numerics/cut.h"

#include "harness/data/numerics/resample.h"

#include <math.h>

/* The two points between which a position lies on one axis. */
typedef struct {
    size_t index[2];
    double weight[2];
    bool wall[2]; /* it is no point of the field, but a wall with the value 0 */
    double at;
} Bracket;

typedef struct {
    const Component *part;
    const Support *on;
    const Grid *grid;
    bool is_cut[3];
    Bracket brackets[3];
} Cutter;

static Bracket between(size_t low, double from, size_t high, double to, double x) {
    const double share = to > from ? (x - from) / (to - from) : 0.0;
    return (Bracket){{low, high}, {1.0 - share, share}, .at = x};
}

/* For a position between the outermost point and the end of the axis. */
static Bracket beyond_the_points(const Cutter *c, size_t axis, double x) {
    const double *at = c->on->coordinates[axis];
    const size_t last = c->on->shape[axis] - 1;
    const double low = c->grid->edges[axis][0];
    const double high = c->grid->edges[axis][c->grid->cells[axis]];
    const bool below = x < at[0];
    Bracket bracket = between(below ? 0 : last, 0.0, 0, 0.0, x);
    if (!c->grid->wall[axis]) {
        bracket = between(last, at[last], 0, at[0] + (high - low), below ? x + (high - low) : x);
    } else if (c->part->at_walls == NORMAL_VANISHES && c->part->normal == axis) {
        bracket = below ? between(0, low, 0, at[0], x) : between(last, at[last], last, high, x);
        bracket.wall[!below] = true;
    }
    bracket.at = x;
    return bracket;
}

static bool find_bracket(Cutter *c, size_t axis, double x, Error *error) {
    const double *at = c->on->coordinates[axis];
    const size_t n = c->on->shape[axis];
    const bool bounded =
        c->grid != NULL && !(c->part->at_walls == NO_WALL_VALUE && c->grid->wall[axis]);
    /* On a grid, the first node is then the wall's, which has no value. */
    const size_t first = !bounded && c->on->staggered >> axis & 1U && n > 1;
    const double low = bounded ? c->grid->edges[axis][0] : at[first];
    const double high = bounded ? c->grid->edges[axis][c->grid->cells[axis]] : at[n - 1];
    /* An end may be missed by rounding, or by the six digits of a table. */
    const double size = fmax(fabs(low), fabs(high));
    const double slack =
        c->grid != NULL && bounded
            ? 1e-14 * size
            : fmin(5e-6 * size, n > 1 ? 0.01 * (high - low) / (double)(n - 1) : INFINITY);
    if (!(x >= low - slack && x <= high + slack)) {
        return fail(error, "the cut at %s = %.9g lies outside the %s, from %.9g to %.9g%s",
                    AXIS_NAMES[axis], x, bounded ? "domain" : "field's points", low, high,
                    c->grid == NULL
                        ? "; nothing is extrapolated, and \"grid\" would give the boundaries"
                        : "");
    }
    x = fmin(high, fmax(low, x));
    const size_t i = locate(at, n, x);
    const size_t next = i + 1 < n ? i + 1 : i;
    c->brackets[axis] = bounded && (x < at[0] || x > at[n - 1])
                            ? beyond_the_points(c, axis, x)
                            : between(i, at[i], next, at[next], x);
    return true;
}

/* Whether a position touches a fluid cell, through an open face where the part is on faces. */
static bool is_in_fluid(const Cutter *c, const double *position) {
    const Grid *grid = c->grid;
    const size_t home = grid_cell_at(grid, position);
    size_t at[3];
    split_index(grid->cells, home, at);
    for (unsigned sides = 0; sides < 1U << grid->dimensions; sides++) {
        size_t cell = home;
        bool touches = true;
        for (size_t a = 0; a < grid->dimensions && a < 3; a++) {
            const double *edges = grid->edges[a] + at[a];
            const double near = 1e-9 * grid->widths[a][at[a]];
            const bool low = position[a] - edges[0] <= near && (at[a] > 0 || !grid->wall[a]);
            const bool high =
                edges[1] - position[a] <= near && (at[a] + 1 < grid->cells[a] || !grid->wall[a]);
            if (sides >> a & 1U) {
                touches = touches && c->is_cut[a] && (low || high);
                cell = low ? grid_below(grid, cell, a) : grid_above(grid, cell, a);
            }
        }
        for (size_t a = 0; a < grid->dimensions && a < 3; a++) {
            const bool on_face = !c->is_cut[a] && c->on->staggered >> a & 1U;
            touches = touches && (!on_face || grid_is_open(grid, cell, a));
        }
        if (touches && !grid_is_solid(grid, cell)) {
            return true;
        }
    }
    return false;
}

/* A closed face beside the fluid is in no norm, but the normal component on it is known. */
static bool is_wetted_face(const Cutter *c, size_t index) {
    return c->grid != NULL && c->part->at_walls == NORMAL_VANISHES && c->is_cut[c->part->normal] &&
           c->on->staggered != 0 &&
           !(grid_is_solid(c->grid, index) &&
             grid_is_solid(c->grid, grid_below(c->grid, index, c->part->normal)));
}

/* NaN where there is no value. Sets *closed if a wall or a solid's face has a part in it. */
static double value_at(const Cutter *c, const size_t *place, bool *closed) {
    double sum = 0.0;
    double covered = 0.0;
    bool complete = true;
    for (unsigned corner = 0; corner < 8; corner++) {
        size_t at[3];
        double weight = 1.0;
        bool wall = false;
        for (size_t a = 0; a < 3; a++) {
            const unsigned side = corner >> a & 1U;
            at[a] = c->is_cut[a] ? c->brackets[a].index[side] : place[a];
            weight *= c->is_cut[a] ? c->brackets[a].weight[side] : (double)(1U - side);
            wall = wall || (c->is_cut[a] && c->brackets[a].wall[side]);
        }
        const size_t index = join_index(c->on->shape, at[0], at[1], at[2]);
        const bool open = c->on->measure[index] > 0.0;
        if (weight > 0.0 && (open || is_wetted_face(c, index))) {
            sum += wall ? 0.0 : weight * c->part->values[index];
            covered += weight;
            *closed = *closed || wall || !open;
        } else {
            complete = complete && !(weight > 1e-9);
        }
    }
    if (complete) {
        return sum;
    }
    return covered > 1e-9 && c->part->at_walls != NO_WALL_VALUE ? sum / covered : NAN;
}

static Support lattice_of_cut(Arena *arena, const Cutter *c) {
    Support lattice = *c->on;
    lattice.on_grid = lattice.misweighed = false;
    for (size_t a = 0; a < 3; a++) {
        const double ends[] = {c->brackets[a].at, c->brackets[a].at};
        if (c->is_cut[a]) {
            const double *kept = COPY_IN(arena, ends, 2);
            lattice_set_axis(&lattice, a, 1, kept, kept);
        }
    }
    return lattice;
}

bool component_cut(Arena *arena, Component *part, const Grid *grid, const double *at,
                   bool *assumes_wall, Error *error) {
    Cutter c = {part, part->on, grid};
    if (c.on->mesh != NULL) {
        return mesh_cut(arena, part, at, error);
    }
    if (c.on->kind != LATTICE) {
        return fail(error, "a cut needs a mesh, or points that fill a lattice");
    }
    for (size_t a = 0; a < c.on->dimensions && a < 3; a++) {
        c.is_cut[a] = !isnan(at[a]) && !(c.on->idle >> a & 1U);
        if (c.is_cut[a] && !find_bracket(&c, a, at[a], error)) {
            return false;
        }
    }
    const Support cut = lattice_of_cut(arena, &c);
    double *values = TAKE(arena, double, cut.count);
    double *measure = TAKE(arena, double, cut.count);
    bool closed = false;
    for (size_t i = 0; i < cut.count; i++) {
        size_t place[3];
        double position[3];
        split_index(cut.shape, i, place);
        support_position(&cut, i, position);
        const double value =
            grid == NULL || is_in_fluid(&c, position) ? value_at(&c, place, &closed) : NAN;
        values[i] = isnan(value) ? 0.0 : value;
        measure[i] = isnan(value) ? 0.0 : 1.0;
        for (size_t a = 0; a < cut.dimensions && a < 3; a++) {
            const double *ends = cut.bounds[a] + place[a];
            measure[i] *= ends[1] > ends[0] ? ends[1] - ends[0] : 1.0;
        }
    }
    *assumes_wall = closed && cut.staggered == 0;
    part->values = values;
    part->on = support_measured(arena, &cut, measure);
    return !(closed && part->leaks) ||
           fail(error, "%s is not 0 on a wall or a solid, so a cut there would hide a leak",
                part->name);
}

void cut_refine(Arena *arena, const Component *whole, Component *cut) {
    double *values = component_edit(arena, cut);
    for (size_t i = 0; i < cut->on->count; i++) {
        double position[3];
        bool inside = cut->on->measure[i] > 0.0;
        support_position(cut->on, i, position);
        for (size_t a = 0; a < whole->on->dimensions && a < 3; a++) {
            const double *at = whole->on->coordinates[a];
            inside = inside && position[a] >= at[0] && position[a] <= at[whole->on->shape[a] - 1];
        }
        const double cubic = inside ? component_cubic(whole, position) : NAN;
        values[i] = isnan(cubic) ? values[i] : cubic;
    }
    cut->interpolated = !lattice_has_points(whole->on, cut->on);
}
