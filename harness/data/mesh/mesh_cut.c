/* A line or a plane through a mesh has a point in each cell that it crosses, at the middle of their
 * common part, and that part's length or area for its measure. */
#include "harness/base/sorting.h"
#include "harness/data/mesh/cubic.h"
#include "harness/data/mesh/revolution.h"
#include "harness/data/mesh/shapes.h"
#include "harness/data/numerics/cut.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    Vector centre;
    double measure;
    uint32_t cell;
} Crossing;

static Vector cross_edge(Vector from, Vector to, size_t axis, double level) {
    const Vector edge = vector_minus(to, from);
    Vector at = add_scaled(from, (level - from.xyz[axis]) / edge.xyz[axis], edge);
    at.xyz[axis] = level;
    return at;
}

/* A corner on the level counts as below it, so a face on the level is in just one of its cells. */
static void slice(const Simplices *whole, size_t axis, double level, Simplices *parts) {
    parts->count = 0;
    parts->dimension = whole->dimension - 1;
    for (size_t i = 0; i < whole->count; i++) {
        const Simplex *s = &whole->items[i];
        Vector points[4];
        size_t count = 0;
        for (size_t low = 0; low <= whole->dimension && low < 4; low++) {
            for (size_t high = 0; high <= whole->dimension && high < 4; high++) {
                if (s->at[low].xyz[axis] <= level && s->at[high].xyz[axis] > level && count < 4) {
                    points[count++] = cross_edge(s->at[low], s->at[high], axis, level);
                }
            }
        }
        /* Four points are in the order of a Z, so any three in a row make half of their shape. */
        for (size_t first = 0; first + whole->dimension <= count; first++) {
            Simplex *part = simplices_add(parts);
            memcpy(part->at, &points[first], whole->dimension * sizeof points[0]);
            part->sign = s->sign;
        }
    }
}

static Crossing cross_cell(const Mesh *mesh, size_t cell, const double *levels, Simplices *work) {
    Crossing crossing = {.cell = (uint32_t)cell};
    const Bounds box = cell_box(mesh, cell);
    for (size_t a = 0; a < 3; a++) {
        if (box.low[a] > levels[a] || box.high[a] <= levels[a]) {
            return crossing;
        }
    }
    size_t turn = 0;
    cell_simplices(mesh, cell, &work[0]);
    for (size_t a = 0; a < 3; a++) {
        if (!isnan(levels[a])) {
            slice(&work[turn], a, levels[a], &work[1 - turn]);
            turn = 1 - turn;
        }
    }
    const double measure = simplices_measure(&work[turn], &crossing.centre);
    /* Where the cut only grazes a corner or an edge, rounding leaves a sliver. Rings and shells lie
     * along the axes, so they have none. */
    const size_t span = mesh_span(mesh) + (size_t)__builtin_popcount(mesh->tapered) + mesh->slanted;
    const double size = pow(mesh->volumes[cell], (double)work[turn].dimension / (double)span);
    crossing.measure = measure > 1e-9 * size || mesh->coordinates != CARTESIAN ? measure : 0.0;
    return crossing;
}

/* A line through a wedge stands for a surface of revolution, so its parts weigh their areas across
 * the wedge. On the axis there is no such area, and they keep their lengths. */
static double revolved_measure(const Mesh *mesh, const Crossing *middle, const double *at,
                               const double *levels, Simplices *work) {
    double across[3];
    double thickest = 1.0;
    for (size_t a = 0; a < 3; a++) {
        const bool is_open = mesh->tapered >> a & 1U && isnan(at[a]);
        across[a] = is_open ? NAN : levels[a];
        thickest *= is_open ? mesh->high[a] - mesh->low[a] : 1.0;
    }
    const double measure = cross_cell(mesh, middle->cell, across, work).measure;
    const double on_axis = 1e-6; /* ten times what find_levels moves a cut in by */
    return measure > on_axis * thickest * middle->measure ? measure : middle->measure;
}

/* The same holds for a line through a mesh in cylindrical or spherical coordinates. This gives a
 * part's area per unit of its length. */
static double area_per_length(const Mesh *mesh, size_t cell, const double *at) {
    Bounds line = cell_box(mesh, cell);
    for (size_t a = 0; a < 3; a++) {
        if (!isnan(at[a]) && !(mesh->idle >> a & 1U)) {
            line.low[a] = line.high[a] = at[a];
        }
    }
    const double density = revolved_density(mesh, line.low, line.high);
    const double on_axis = 1e-6; /* well over the sine of π, where that is given to nine digits */
    return density > on_axis * cell_density(mesh, cell) ? density : 1.0;
}

/* With x varying fastest. */
static int by_position(const void *a, const void *b) {
    const double *first = ((const Crossing *)a)->centre.xyz;
    const double *second = ((const Crossing *)b)->centre.xyz;
    size_t axis = 2;
    while (axis > 0 && first[axis] == second[axis]) {
        axis--;
    }
    return ORDER_OF(first[axis], second[axis]);
}

/* A cut along the boundary is moved in by what the file may have rounded the nodes by. */
static bool find_levels(const Mesh *mesh, const double *at, double *levels, Error *error) {
    for (size_t a = 0; a < 3; a++) {
        const double low = mesh->low[a];
        const double high = mesh->high[a];
        const bool cut = !isnan(at[a]) && !(mesh->idle >> a & 1U);
        if (cut && !(at[a] >= low - mesh->rounding && at[a] <= high + mesh->rounding)) {
            return fail(error, "the cut at %s = %.9g lies outside the mesh, from %.9g to %.9g",
                        AXIS_NAMES[a], at[a], low, high);
        }
        const double inset = fmin(mesh->rounding, 1e-7 * (high - low));
        levels[a] = mesh->thin >> a & 1U ? 0.5 * (low + high) : NAN;
        levels[a] = cut ? fmin(high - inset, fmax(low + inset, at[a])) : levels[a];
    }
    return true;
}

static const Support *support_of(Arena *arena, const Support *on, const double *at,
                                 const Crossing *crossings, size_t count) {
    Support cut = *on;
    double *measure = TAKE(arena, double, count);
    uint32_t *cells = TAKE(arena, uint32_t, count);
    cut.count = cut.shape[0] = count;
    cut.part = OF_CUT;
    cut.cells = cells;
    for (size_t a = 0; a < on->dimensions && a < 3; a++) {
        double *coordinates = TAKE(arena, double, count);
        const bool is_cut = !isnan(at[a]) && !(on->idle >> a & 1U);
        for (size_t i = 0; i < count; i++) {
            coordinates[i] = is_cut ? at[a] : crossings[i].centre.xyz[a];
            measure[i] = crossings[i].measure;
            cells[i] = crossings[i].cell;
        }
        cut.coordinates[a] = coordinates;
        cut.idle |= is_cut ? 1U << a : 0;
    }
    return support_measured(arena, &cut, measure);
}

typedef struct {
    const double *whole; /* the values on the mesh */
    const Support *cut;
    double *values;
    bool *between; /* for each of those: it is at none of the mesh's points */
} Sampling;

static void sample_crossing(void *context, Cubic *fit, size_t i) {
    const Sampling *s = context;
    double position[3];
    support_position(s->cut, i, position);
    cubic_move(fit, s->cut->cells[i], position);
    s->values[i] = cubic_value(fit, s->whole);
    s->between[i] = !cubic_is_at_a_point(fit);
}

bool mesh_cut(Arena *arena, Component *part, const double *at, Error *error) {
    const Mesh *mesh = part->on->mesh;
    double levels[3];
    if (!find_levels(mesh, at, levels, error)) {
        return false;
    }
    size_t cuts = 0;
    for (size_t a = 0; a < 3; a++) {
        cuts += isnan(levels[a]) ? 0 : 1;
    }
    if (cuts > mesh->dimension) {
        return fail(error, "the mesh has %zu dimensions, and the cut fixes more", mesh_span(mesh));
    }
    AUTO_FREE Crossing *crossings = NULL;
    size_t count = 0;
    Simplices work[2] = {{0}};
    for (size_t cell = 0; cell < mesh->cell_count; cell++) {
        Crossing one =
            mesh->volumes[cell] > 0.0 ? cross_cell(mesh, cell, levels, work) : (Crossing){0};
        if (one.measure > 0.0) {
            one.measure =
                mesh->tapered != 0 ? revolved_measure(mesh, &one, at, levels, work) : one.measure;
            if (mesh->coordinates != CARTESIAN && cuts < mesh->dimension) {
                one.measure *= area_per_length(mesh, cell, at);
            }
            one.measure *= cell_fraction(mesh, cell);
            for (size_t a = 0; a < 3; a++) {
                one.centre.xyz[a] = mesh->idle >> a & 1U ? part->on->beyond[a] : one.centre.xyz[a];
            }
            *APPEND(crossings, count) = one;
        }
    }
    simplices_free(&work[0]);
    simplices_free(&work[1]);
    if (crossings == NULL) {
        return fail(error, "the cut meets no cell of the mesh");
    }
    qsort(crossings, count, sizeof *crossings, by_position);
    AUTO_FREE bool *between = NEW(bool, count);
    Sampling sampling = {part->values, support_of(arena, part->on, at, crossings, count),
                         TAKE(arena, double, count), between};
    cubic_for_each(part->on, count, sample_crossing, &sampling);
    part->on = sampling.cut;
    part->values = sampling.values;
    part->interpolated = part->interpolated || memchr(between, true, count) != NULL;
    return true;
}
