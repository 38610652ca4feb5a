#include "harness/data/mesh/cubic.h"

#include "harness/base/helpers.h"
#include "harness/data/mesh/revolution.h"
#include "harness/data/numerics/least_squares.h"

#include <math.h>
#include <string.h>

enum { DEGREE = 3, MOST_POINTS = 512, MOST_RINGS = 4 };

/* A term is left out if the earlier terms explain all but this fraction of it. */
static const double INDEPENDENT = 5e-3;
/* Values are rough if the cubic leaves this much of their variation unexplained. */
static const double ROUGH = 0.05;

struct Cubic {
    const Support *on;
    const Mesh *mesh;
    const uint32_t *starts; /* of the cells around each site */
    const uint32_t *around;
    uint32_t *seen_cells; /* these two have the number of the last move that met each */
    uint32_t *seen_nodes;
    uint32_t move;

    uint32_t cells[MOST_POINTS];
    size_t cell_count;
    uint32_t points[MOST_POINTS];
    size_t count;
    size_t same;    /* the point at the position, or SIZE_MAX */
    Vector axes[3]; /* from an offset to coordinates in which the points spread alike */
    double weights[MOST_POINTS];
    size_t linear[3]; /* the term of each coordinate, or 0 */
    LeastSquares basis;
    double columns[MOST_FITTED_TERMS * MOST_POINTS]; /* the room for that */
};

typedef struct {
    const Support *on;
    uint32_t *starts;
    uint32_t *around;
    CubicTask task;
    void *context;
} Fitting;

static void fit_some(void *context, size_t first, size_t end) {
    const Fitting *all = context;
    AUTO(arena_free) Arena arena = {0};
    Cubic *fit = TAKE(&arena, Cubic, 1);
    fit->on = all->on;
    fit->mesh = all->on->mesh;
    fit->starts = all->starts;
    fit->around = all->around;
    fit->seen_cells = TAKE(&arena, uint32_t, fit->mesh->cell_count);
    fit->seen_nodes = TAKE(&arena, uint32_t, fit->on->part == OF_NODES ? fit->mesh->node_count : 0);
    for (size_t item = first; item < end; item++) {
        all->task(all->context, fit, item);
    }
}

void cubic_for_each(const Support *on, size_t count, CubicTask task, void *context) {
    enum { LEAST_PORTION = 256, PORTIONS = 16 }; /* each portion needs memory of its own */
    const Mesh *mesh = on->mesh;
    const size_t members = mesh->starts[mesh->cell_count];
    AUTO_FREE uint32_t *starts = NEW(uint32_t, mesh->node_count + 2);
    AUTO_FREE uint32_t *around = NEW(uint32_t, members);
    for (size_t i = 0; i < members; i++) {
        starts[mesh->sites[mesh->members[i]] + 2]++;
    }
    for (size_t site = 0; site < mesh->node_count; site++) {
        starts[site + 2] += starts[site + 1];
    }
    for (size_t cell = 0; cell < mesh->cell_count; cell++) {
        for (size_t i = mesh->starts[cell]; i < mesh->starts[cell + 1]; i++) {
            around[starts[mesh->sites[mesh->members[i]] + 1]++] = (uint32_t)cell;
        }
    }
    with_helpers(count, LEAST_PORTION + count / PORTIONS, fit_some,
                 &(Fitting){on, starts, around, task, context});
}

static void add_cell(Cubic *fit, uint32_t cell) {
    const Mesh *mesh = fit->mesh;
    if (fit->seen_cells[cell] == fit->move || !(mesh->volumes[cell] > 0.0) ||
        fit->cell_count == MOST_POINTS) {
        return;
    }
    fit->seen_cells[cell] = fit->move;
    fit->cells[fit->cell_count++] = cell;
    if (fit->on->part == OF_CELLS) {
        fit->points[fit->count++] = cell;
    }
    for (size_t i = 0; fit->on->part == OF_NODES && i < cell_size(mesh, cell); i++) {
        const uint32_t node = cell_nodes(mesh, cell)[i];
        if (fit->seen_nodes[node] != fit->move && fit->count < MOST_POINTS) {
            fit->seen_nodes[node] = fit->move;
            fit->points[fit->count++] = node;
        }
    }
}

/* Adds the cells that touch those from `first` on. */
static void add_ring(Cubic *fit, size_t first) {
    const Mesh *mesh = fit->mesh;
    for (size_t c = first, end = fit->cell_count; c < end; c++) {
        for (size_t i = 0; i < cell_size(mesh, fit->cells[c]); i++) {
            const uint32_t site = mesh->sites[cell_nodes(mesh, fit->cells[c])[i]];
            for (size_t k = fit->starts[site]; k < fit->starts[site + 1]; k++) {
                add_cell(fit, fit->around[k]);
            }
        }
    }
}

/* An angle counts as the arc at the outer radius, so that the radius's round-off does not hide it.
 */
static inline double length_of_unit(const Mesh *mesh, size_t axis) {
    return is_angle(mesh, axis) ? mesh->high[0] : 1.0;
}

/* From a position to a point, in the dimensions that count. */
static inline Vector offset_of(const Cubic *fit, size_t point, const double *position) {
    const Mesh *mesh = fit->mesh;
    Vector offset;
    support_position(fit->on, point, offset.xyz);
    for (size_t a = 0; a < 3; a++) {
        offset.xyz[a] = mesh->idle >> a & 1U ? 0.0 : offset.xyz[a] - position[a];
    }
    offset.xyz[1] *= length_of_unit(mesh, 1);
    return mesh->slanted ? add_scaled(offset, -dot(offset, mesh->across), mesh->across) : offset;
}

static void forget_terms(Cubic *fit) {
    fit->basis.points = fit->count;
    fit->basis.q = fit->columns;
    fit->basis.terms = 0;
}

/* Finds coordinates in which the points spread alike in all directions, so that a stretched or a
 * turned mesh is fitted as an even one is. Each is the widest of x, y and z, less what the earlier
 * ones explain of it. Leaves them in `local`, and returns how many there are. */
static size_t spread_alike(Cubic *fit, const double *position, double local[3][MOST_POINTS]) {
    const size_t count = fit->count;
    double offsets[3][MOST_POINTS];
    double column[MOST_POINTS];
    for (size_t i = 0; i < count; i++) {
        const Vector offset = offset_of(fit, fit->points[i], position);
        for (size_t a = 0; a < 3; a++) {
            offsets[a][i] = offset.xyz[a];
        }
        column[i] = 1.0;
    }
    forget_terms(fit);
    least_squares_add(&fit->basis, column, 0.0);
    size_t found = 0;
    for (; found < mesh_span(fit->mesh) && found < 3; found++) {
        /* How much of the constant and of each earlier coordinate there is in x, y and z. */
        double shares[3][3] = {{0.0}};
        double squares[3];
        size_t widest = 0;
        for (size_t a = 0; a < 3; a++) {
            memcpy(column, offsets[a], count * sizeof *column);
            squares[a] = least_squares_solve(&fit->basis, column, shares[a]).left;
            widest = squares[a] > squares[widest] ? a : widest;
        }
        const double spread = sqrt(squares[widest] / (double)count);
        if (!(spread > fit->mesh->rounding * (found > 0 ? 0.5 : 0.0))) {
            break;
        }
        double *axis = fit->axes[found].xyz;
        for (size_t a = 0; a < 3; a++) {
            axis[a] = a == widest ? 1.0 / spread : 0.0;
            for (size_t k = 0; k < found; k++) {
                axis[a] -= shares[widest][k + 1] * fit->axes[k].xyz[a] / spread;
            }
        }
        for (size_t i = 0; i < count; i++) {
            local[found][i] =
                axis[0] * offsets[0][i] + axis[1] * offsets[1][i] + axis[2] * offsets[2][i];
        }
        least_squares_add(&fit->basis, local[found], 0.0);
    }
    return found;
}

static bool add_term(Cubic *fit, double local[3][MOST_POINTS], const size_t *powers) {
    double column[MOST_POINTS];
    memcpy(column, fit->weights, fit->count * sizeof *column);
    for (size_t a = 0; a < 3; a++) {
        for (size_t p = 0; p < powers[a]; p++) {
            for (size_t i = 0; i < fit->count; i++) {
                column[i] *= local[a][i];
            }
        }
    }
    return least_squares_add(&fit->basis, column, INDEPENDENT);
}

/* Whether it has every term. A degree that lacks one is the last, since a higher term could stand
 * in for it at the points and then differ at the position. */
static bool factor(Cubic *fit, const double *position) {
    double local[3][MOST_POINTS];
    const size_t count = fit->count;
    const size_t dimensions = spread_alike(fit, position, local);
    for (size_t i = 0; i < count; i++) {
        double squared = 0.0;
        for (size_t a = 0; a < dimensions; a++) {
            squared += local[a][i] * local[a][i];
        }
        /* These powers left the least error on waves of 8 to 12 points. */
        const double nearness = 1.0 / (0.5 + squared);
        fit->weights[i] = nearness * nearness * (dimensions < 3 ? nearness : 1.0);
    }
    forget_terms(fit);
    memset(fit->linear, 0, sizeof fit->linear);
    bool whole = true;
    for (size_t degree = 0; whole && degree <= DEGREE; degree++) {
        for (size_t z = 0; z <= (dimensions > 2 ? degree : 0); z++) {
            for (size_t y = 0; y <= (dimensions > 1 ? degree - z : 0); y++) {
                const size_t powers[] = {degree - y - z, y, z};
                const bool added = (dimensions > 0 || degree == 0) && add_term(fit, local, powers);
                if (added && degree == 1) {
                    fit->linear[y + 2 * z] = fit->basis.terms - 1;
                }
                whole = whole && added;
            }
        }
    }
    return whole && dimensions == mesh_span(fit->mesh);
}

void cubic_move(Cubic *fit, size_t cell, const double *position) {
    static const size_t ENOUGH[] = {1, 5, 15, 30}; /* points, for the 4, 10 or 20 terms */
    fit->move++;
    fit->count = fit->cell_count = 0;
    add_cell(fit, (uint32_t)cell);
    fit->same = SIZE_MAX;
    const double slack =
        fmin(fit->mesh->rounding,
             1e-3 * pow(fit->mesh->volumes[cell], 1.0 / fmax(1.0, (double)mesh_span(fit->mesh))));
    for (size_t i = 0; i < fit->count; i++) {
        const Vector offset = offset_of(fit, fit->points[i], position);
        fit->same = dot(offset, offset) <= slack * slack ? fit->points[i] : fit->same;
    }
    bool done = false;
    for (size_t ring = 1, first = 0; !done; ring++) {
        const size_t before = fit->cell_count;
        add_ring(fit, first);
        first = before;
        const bool last = fit->cell_count == before || fit->count == MOST_POINTS ||
                          ring == MOST_RINGS + (mesh_span(fit->mesh) == 1);
        done =
            ((last || fit->count >= ENOUGH[mesh_span(fit->mesh)]) && factor(fit, position)) || last;
    }
}

/* The coefficients about the first point's value. Returns whether the values are rough. */
static bool solve(const Cubic *fit, const double *values, double *coefficients) {
    double column[MOST_POINTS];
    for (size_t i = 0; i < fit->count; i++) {
        column[i] = fit->weights[i] * (values[fit->points[i]] - values[fit->points[0]]);
    }
    const SumsOfSquares squares = least_squares_solve(&fit->basis, column, coefficients);
    return squares.left > ROUGH * ROUGH * squares.explained;
}

bool cubic_is_at_a_point(const Cubic *fit) {
    return fit->same != SIZE_MAX;
}

double cubic_value(const Cubic *fit, const double *values) {
    if (fit->same != SIZE_MAX) {
        return values[fit->same];
    }
    double coefficients[MOST_FITTED_TERMS] = {0.0};
    const bool rough = solve(fit, values, coefficients);
    double range[] = {INFINITY, -INFINITY};
    for (size_t i = 0; rough && i < fit->count; i++) {
        range[0] = fmin(range[0], values[fit->points[i]]);
        range[1] = fmax(range[1], values[fit->points[i]]);
    }
    const double value = values[fit->points[0]] + coefficients[0];
    return rough && !isnan(value) ? fmin(range[1], fmax(range[0], value)) : value;
}

double cubic_slope(const Cubic *fit, const double *values, size_t axis) {
    double coefficients[MOST_FITTED_TERMS] = {0.0};
    double slope = 0.0;
    solve(fit, values, coefficients);
    for (size_t k = 0; k < 3; k++) {
        slope += fit->linear[k] > 0 ? coefficients[fit->linear[k]] * fit->axes[k].xyz[axis] : 0.0;
    }
    return slope * length_of_unit(fit->mesh, axis);
}
