#include "harness/data/numerics/quadrature.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Newton's method on the Legendre polynomial, from Chebyshev's guess at each root. */
Quadrature gauss_legendre(size_t count) {
    Quadrature rule = {.count = count};
    const double n = (double)count;
    for (size_t i = 0; i < (count + 1) / 2; i++) {
        double x = cos(M_PI * ((double)i + 0.75) / (n + 0.5));
        double slope = 1.0;
        for (int iteration = 0; iteration < 10; iteration++) {
            double value = 1.0;
            double before = 0.0;
            for (size_t degree = 1; degree <= count; degree++) {
                const double k = (double)degree;
                const double next = ((2.0 * k - 1.0) * x * value - (k - 1.0) * before) / k;
                before = value;
                value = next;
            }
            slope = n * (x * value - before) / (x * x - 1.0);
            x -= value / slope;
        }
        rule.nodes[i] = 0.5 * (1.0 - x);
        rule.nodes[count - 1 - i] = 0.5 * (1.0 + x);
        rule.weights[i] = rule.weights[count - 1 - i] = 1.0 / ((1.0 - x * x) * slope * slope);
    }
    return rule;
}

/* A function is asked for about this many values at a time. */
enum { BATCH = 1 << 14 };

/* The Gauss points of a lattice's cells along one axis. If the function does not vary along it, the
 * first cell stands for all. */
typedef struct {
    size_t cells;
    size_t *starts; /* of each cell's points, and the end of the last */
    size_t count;
    double *positions;
    double *weights;
} AxisPoints;

static void add_interval(AxisPoints *points, const Quadrature *rule, double from, double to,
                         double fraction) {
    for (size_t q = 0; q < rule->count; q++) {
        points->positions[points->count] = from + rule->nodes[q] * (to - from);
        points->weights[points->count++] = fraction * rule->weights[q];
    }
}

static void add_cell(const Support *on, size_t axis, size_t i, const Quadrature *rule,
                     AxisPoints *points) {
    const double middle = axis < on->dimensions ? on->coordinates[axis][i] : on->beyond[axis];
    const double low = rule != NULL ? on->bounds[axis][i] : middle;
    const double high = rule != NULL ? on->bounds[axis][i + 1] : middle;
    if (rule == NULL || !(high > low)) {
        points->positions[points->count] = middle;
        points->weights[points->count++] = 1.0;
    } else if (on->staggered >> axis & 1U) {
        const double wrap = i == 0 ? on->period[axis] : 0.0;
        add_interval(points, rule, low + wrap, middle + wrap, (middle - low) / (high - low));
        add_interval(points, rule, middle, high, (high - middle) / (high - low));
    } else {
        add_interval(points, rule, low, high, 1.0);
    }
    points->starts[i + 1] = points->count;
}

static AxisPoints axis_points(Arena *arena, const Support *on, size_t axis, bool varies,
                              const Quadrature *rule) {
    const size_t cells = varies ? on->shape[axis] : 1;
    const Quadrature *own = varies && axis < on->dimensions ? rule : NULL;
    const size_t most = cells * (own != NULL ? 2 * own->count : 1);
    AxisPoints points = {cells, TAKE(arena, size_t, cells + 1), 0, TAKE(arena, double, most),
                         TAKE(arena, double, most)};
    for (size_t i = 0; i < cells; i++) {
        add_cell(on, axis, i, own, &points);
    }
    return points;
}

/* A box of cells, with the function's values at their points. */
typedef struct {
    AxisPoints points[3];
    size_t first[3];
    size_t end[3];
    size_t shape[3]; /* of the values */
    double *values;
} Tile;

static void evaluate_tile(Tile *tile, Function function) {
    const double *axes[3];
    for (size_t a = 0; a < 3; a++) {
        const AxisPoints *points = &tile->points[a];
        axes[a] = points->positions + points->starts[tile->first[a]];
        tile->shape[a] = points->starts[tile->end[a]] - points->starts[tile->first[a]];
    }
    const size_t count = tile->shape[0] * tile->shape[1] * tile->shape[2];
    tile->values = resize(tile->values, count, sizeof *tile->values);
    if (function.on_lattice != NULL) {
        function.on_lattice(function.context, axes, tile->shape, tile->values);
        return;
    }
    AUTO_FREE double *positions = NEW(double, 3 * count);
    size_t at[3] = {0, 0, 0};
    for (size_t n = 0; n < count; n++, next_index(tile->shape, at)) {
        for (size_t a = 0; a < 3; a++) {
            positions[a * count + n] = axes[a][at[a]];
        }
    }
    function.at(function.context,
                (const double *const[]){positions, positions + count, positions + 2 * count}, count,
                tile->values);
}

/* A cell is summed about its first value, so that a function that is constant in it gives that. */
static double mean_in(const Tile *tile, const size_t *cell) {
    const double *weights[3];
    size_t counts[3];
    size_t skipped[3];
    for (size_t a = 0; a < 3; a++) {
        const size_t *starts = tile->points[a].starts;
        weights[a] = tile->points[a].weights + starts[cell[a]];
        counts[a] = starts[cell[a] + 1] - starts[cell[a]];
        skipped[a] = starts[cell[a]] - starts[tile->first[a]];
    }
    const double *values =
        tile->values + join_index(tile->shape, skipped[0], skipped[1], skipped[2]);
    double sum = 0.0;
    for (size_t k = 0; k < counts[2]; k++) {
        for (size_t j = 0; j < counts[1]; j++) {
            const double *row = values + join_index(tile->shape, 0, j, k);
            for (size_t i = 0; i < counts[0]; i++) {
                sum += weights[0][i] * weights[1][j] * weights[2][k] * (row[i] - values[0]);
            }
        }
    }
    return values[0] + sum;
}

/* `row` gets the means of the tile's cells along x. Unless they are averaged, each has one point.
 */
static void take_row(const Tile *tile, size_t j, size_t k, bool averaged, double *row) {
    if (!averaged) {
        const size_t first = join_index(tile->shape, 0, j - tile->first[1], k - tile->first[2]);
        memcpy(row + tile->first[0], tile->values + first, tile->shape[0] * sizeof *row);
        return;
    }
    for (size_t i = tile->first[0]; i < tile->end[0]; i++) {
        row[i] = mean_in(tile, (const size_t[]){i, j, k});
    }
}

/* Each cell of the lattice of `points` gets its mean. */
static void take_means(Tile *tile, Function function, bool averaged, double *means) {
    const AxisPoints *points = tile->points;
    const size_t cells[] = {points[0].cells, points[1].cells, points[2].cells};
    size_t tiles[] = {1, 1, 1};
    while (points[0].count * points[1].count * points[2].count >
           BATCH * tiles[0] * tiles[1] * tiles[2]) {
        const size_t longer = cells[2] / tiles[2] >= cells[1] / tiles[1] ? 2 : 1;
        tiles[cells[longer] / tiles[longer] >= cells[0] / tiles[0] ? longer : 0] *= 2;
    }
    size_t which[] = {0, 0, 0};
    do {
        for (size_t a = 0; a < 3; a++) {
            tile->first[a] = cells[a] * which[a] / tiles[a];
            tile->end[a] = cells[a] * (which[a] + 1) / tiles[a];
        }
        evaluate_tile(tile, function);
        for (size_t k = tile->first[2]; k < tile->end[2]; k++) {
            for (size_t j = tile->first[1]; j < tile->end[1]; j++) {
                take_row(tile, j, k, averaged, means + join_index(cells, 0, j, k));
            }
        }
    } while (next_index(tiles, which));
}

static void on_lattice(const Support *on, Function function, const Quadrature *rule,
                       double *means) {
    AUTO(arena_free) Arena arena = {0};
    Tile tile = {0};
    size_t cells[3];
    for (size_t a = 0; a < 3; a++) {
        tile.points[a] = axis_points(&arena, on, a, function.axes >> a & 1U, rule);
        cells[a] = tile.points[a].cells;
    }
    const size_t count = cells[0] * cells[1] * cells[2];
    double *own = count == on->count ? means : TAKE(&arena, double, count);
    take_means(&tile, function, rule != NULL, own);
    free(tile.values);
    size_t at[] = {0, 0, 0};
    for (size_t n = 0; own != means && n < on->count; n++, next_index(on->shape, at)) {
        means[n] = own[join_index(cells, cells[0] > 1 ? at[0] : 0, cells[1] > 1 ? at[1] : 0,
                                  cells[2] > 1 ? at[2] : 0)];
    }
}

static void at_points(const Support *on, Function function, double *values) {
    AUTO(arena_free) Arena arena = {0};
    const double *positions[3];
    for (size_t a = 0; a < 3; a++) {
        double *level = TAKE(&arena, double, a < on->dimensions ? 0 : on->count);
        for (size_t n = 0; a >= on->dimensions && n < on->count; n++) {
            level[n] = on->beyond[a];
        }
        positions[a] = a < on->dimensions ? on->coordinates[a] : level;
    }
    function.at(function.context, positions, on->count, values);
}

double *function_on(const Support *on, Function function, const Quadrature *rule) {
    double *means = resize(NULL, on->count, sizeof *means);
    if (on->count > 0 && on->kind == LATTICE) {
        on_lattice(on, function, rule, means);
    } else if (on->count > 0) {
        at_points(on, function, means);
    }
    for (size_t n = 0; n < on->count; n++) {
        means[n] = on->measure[n] > 0.0 ? means[n] : 0.0;
    }
    return means;
}
