#include "harness/formats/points.h"

#include "harness/base/size_limits.h"
#include "harness/formats/numbers.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    uint64_t key;
    uint32_t row;
} Entry;

/* A stable radix sort, so that time grows in proportion to the rows. Returns the sorted array. */
static Entry *sort_entries(Entry *entries, size_t count) {
    enum { BITS = 11, BINS = 1 << BITS };
    uint64_t varying = 0;
    bool sorted = true;
    for (size_t i = 1; i < count; i++) {
        varying |= entries[i].key ^ entries[0].key;
        sorted = sorted && entries[i - 1].key <= entries[i].key;
    }
    AUTO_FREE Entry *spare = sorted ? NULL : NEW(Entry, count);
    for (unsigned shift = 0; !sorted && shift < 64; shift += BITS) {
        if ((varying >> shift) % BINS == 0) {
            continue;
        }
        uint32_t starts[BINS + 1] = {0};
        for (size_t i = 0; i < count; i++) {
            starts[(entries[i].key >> shift) % BINS + 1]++;
        }
        for (size_t bin = 1; bin < BINS; bin++) {
            starts[bin] += starts[bin - 1];
        }
        for (size_t i = 0; i < count; i++) {
            spare[starts[(entries[i].key >> shift) % BINS]++] = entries[i];
        }
        Entry *const emptied = entries;
        entries = spare;
        spare = emptied;
    }
    return entries;
}

/* The distinct positions along one axis, and each row's place among them. */
typedef struct {
    double *levels;
    size_t count;
    uint32_t *ranks;
} RankedAxis;

/* Lists the positions with few repeats, so that there is little to sort on a grid. Sets each row's
 * place in the list, and returns its length. */
static size_t list_positions(const double *positions, size_t rows, double *list, uint32_t *places) {
    enum { MOST_BITS = 16 };
    const int bits = rows >> MOST_BITS > 0 ? MOST_BITS : 64 - __builtin_clzll(rows);
    AUTO_FREE uint32_t *recent = NEW(uint32_t, (size_t)1 << bits); /* places, by a hash */
    size_t count = 1;
    list[0] = positions[0];
    for (size_t r = 0; r < rows; r++) {
        const uint64_t pattern = bits_of(positions[r]);
        uint32_t *place = &recent[pattern * UINT64_C(0x9E3779B97F4A7C15) >> (64 - bits)];
        if (bits_of(list[*place]) != pattern) {
            *place = (uint32_t)count;
            list[count++] = positions[r];
        }
        places[r] = *place;
    }
    return count;
}

/* Positions that differ only by the rounding of their own arithmetic are the same position. */
static RankedAxis rank_axis(const double *positions, size_t rows) {
    RankedAxis axis = {.ranks = resize(NULL, rows, sizeof *axis.ranks)};
    AUTO_FREE double *list = resize(NULL, rows, sizeof *list);
    const size_t count = list_positions(positions, rows, list, axis.ranks);
    double size = 0.0;
    for (size_t i = 0; i < count; i++) {
        size = fabs(list[i]) > size ? fabs(list[i]) : size;
    }
    const double scale = size > 0.0 ? 0x1p42 / size : 0.0;
    AUTO_FREE Entry *entries = NEW(Entry, count);
    for (size_t i = 0; i < count; i++) {
        const double scaled = isfinite(scale) ? list[i] * scale : list[i] / size * 0x1p42;
        entries[i] = (Entry){(uint64_t)(int64_t)(scaled + 0x1p43), (uint32_t)i};
    }
    entries = sort_entries(entries, count);
    AUTO_FREE uint32_t *ranks = NEW(uint32_t, count);
    axis.levels = resize(NULL, count, sizeof *axis.levels);
    for (size_t i = 0; i < count; i++) {
        const double position = list[entries[i].row];
        const bool is_new = i == 0 || entries[i].key > entries[i - 1].key + 1;
        axis.count += is_new;
        if (is_new || position < axis.levels[axis.count - 1]) {
            axis.levels[axis.count - 1] = position;
        }
        ranks[entries[i].row] = (uint32_t)(axis.count - 1);
    }
    for (size_t r = 0; r < rows; r++) {
        axis.ranks[r] = ranks[axis.ranks[r]];
    }
    return axis;
}

/* The row at each point of the lattice that the axes span, with x varying fastest. NULL unless each
 * point has just one. */
static uint32_t *fill_lattice(const RankedAxis *axes, size_t dimensions, size_t rows) {
    double size = 1.0;
    for (size_t a = 0; a < dimensions; a++) {
        size *= (double)axes[a].count;
    }
    if (size != (double)rows) {
        return NULL;
    }
    uint32_t *order = memset(resize(NULL, rows, sizeof *order), 0xFF, rows * sizeof *order);
    for (size_t r = 0; r < rows; r++) {
        size_t point = 0;
        for (size_t a = dimensions; a-- > 0;) {
            point = point * axes[a].count + axes[a].ranks[r];
        }
        if (order[point] != UINT32_MAX) {
            free(order);
            return NULL;
        }
        order[point] = (uint32_t)r;
    }
    return order;
}

/* By z, then y, then x: the order of a lattice. */
static uint32_t *order_rows(const RankedAxis *axes, size_t dimensions, size_t rows) {
    AUTO_FREE Entry *entries = NEW(Entry, rows);
    for (size_t r = 0; r < rows; r++) {
        const uint64_t across = dimensions > 1 ? (uint64_t)axes[1].ranks[r] * axes[0].count : 0;
        entries[r] = (Entry){across + axes[0].ranks[r], (uint32_t)r};
    }
    entries = sort_entries(entries, rows);
    if (dimensions > 2) {
        for (size_t i = 0; i < rows; i++) {
            entries[i].key = axes[2].ranks[entries[i].row];
        }
        entries = sort_entries(entries, rows);
    }
    uint32_t *order = NEW(uint32_t, rows);
    for (size_t i = 0; i < rows; i++) {
        order[i] = entries[i].row;
    }
    return order;
}

/* Each point stands for the space half way to its neighbours, and as much again at the ends. */
static Support lattice_of(Arena *arena, const RankedAxis *axes, size_t dimensions) {
    Support lattice = lattice_begin(dimensions);
    for (size_t a = 0; a < dimensions; a++) {
        const size_t n = axes[a].count;
        const double *at = COPY_IN(arena, axes[a].levels, n);
        double *bounds = TAKE(arena, double, n + 1);
        for (size_t i = 1; i < n; i++) {
            bounds[i] = 0.5 * (at[i - 1] + at[i]);
        }
        bounds[0] = n > 1 ? 2.0 * at[0] - bounds[1] : at[0];
        bounds[n] = n > 1 ? 2.0 * at[n - 1] - bounds[n - 1] : at[0];
        lattice_set_axis(&lattice, a, n, at, bounds);
    }
    return lattice;
}

static Support cloud_of(Arena *arena, const double *const *positions, size_t dimensions,
                        const uint32_t *order, size_t rows) {
    Support cloud = {CLOUD, dimensions, rows, {rows, 1, 1}};
    for (size_t a = 0; a < dimensions; a++) {
        double *coordinates = TAKE(arena, double, rows);
        for (size_t i = 0; i < rows; i++) {
            coordinates[i] = positions[a][order[i]];
        }
        cloud.coordinates[a] = coordinates;
    }
    return cloud;
}

/* The first point whose position is that of the one before it, or 0. */
static size_t first_repeat(const RankedAxis *axes, size_t dimensions, const uint32_t *order,
                           size_t rows) {
    for (size_t i = 1; i < rows; i++) {
        bool same = true;
        for (size_t a = 0; same && a < dimensions; a++) {
            same = axes[a].ranks[order[i]] == axes[a].ranks[order[i - 1]];
        }
        if (same) {
            return i;
        }
    }
    return 0;
}

/* To a hundredth of the spacing, and to the sixth digit where that is less than a quarter of it. */
static bool is_even(const RankedAxis *axis) {
    const double *at = axis->levels;
    const size_t last = axis->count - 1;
    const double spacing = last > 0 ? (at[last] - at[0]) / (double)last : 0.0;
    const double allowed = 0.01 * spacing + fmin(0.25 * spacing, 1e-5 * fmax(-at[0], at[last]));
    bool even = true;
    for (size_t i = 1; even && i < last; i++) {
        even = fabs(at[i] - at[0] - (double)i * spacing) <= allowed;
    }
    return even;
}

static void arrange(Arena *arena, size_t rows, const double *const *positions, size_t dimensions,
                    Points *points) {
    RankedAxis axes[3] = {{0}};
    bool even = true;
    for (size_t a = 0; a < dimensions; a++) {
        axes[a] = rank_axis(positions[a], rows);
        even = even && is_even(&axes[a]);
    }
    uint32_t *order = fill_lattice(axes, dimensions, rows);
    const bool is_lattice = order != NULL;
    order = is_lattice ? order : order_rows(axes, dimensions, rows);
    points->rows = arena_keep(arena, order);
    points->repeat = is_lattice ? 0 : first_repeat(axes, dimensions, order, rows);
    Support support = is_lattice ? lattice_of(arena, axes, dimensions)
                                 : cloud_of(arena, positions, dimensions, order, rows);
    support.misweighed = !even;
    points->support = support_uniform(arena, support, 1.0 / (double)rows);
    for (size_t a = 0; a < dimensions; a++) {
        free(axes[a].levels);
        free(axes[a].ranks);
    }
}

bool points_arrange(Arena *arena, const Table *table, const double *const *positions,
                    size_t dimensions, Points *points, Error *error) {
    *points = (Points){0};
    if (table->rows == 0 || dimensions > 3) {
        return fail(error, "%s: it has no rows of numbers", table->path);
    }
    if (table->rows > MAX_POINTS) {
        return fail(error, "%s: its points are over the limit of %d", table->path, MAX_POINTS);
    }
    for (size_t a = 0; a < dimensions; a++) {
        for (size_t r = 0; r < table->rows; r++) {
            if (!isfinite(positions[a][r])) {
                return fail(error, "%s:%u: the position is %s", table_path_of(table, r),
                            table->lines[r], numeral(positions[a][r], 6).text);
            }
        }
    }
    if (dimensions > 0) {
        arrange(arena, table->rows, positions, dimensions, points);
        return true;
    }
    AUTO_FREE double *numbers = NEW(double, table->rows);
    for (size_t r = 0; r < table->rows; r++) {
        numbers[r] = (double)(r + 1);
    }
    arrange(arena, table->rows, (const double *const[]){numbers, NULL, NULL}, 1, points);
    return true;
}

double lattice_cell_measure(const Support *lattice, size_t point) {
    size_t at[3];
    double measure = 1.0;
    split_index(lattice->shape, point, at);
    for (size_t a = 0; a < 3; a++) {
        const double *ends = lattice->bounds[a] + at[a];
        measure *= lattice->shape[a] > 1 ? ends[1] - ends[0] : 1.0;
    }
    return measure;
}

bool points_are_distinct(const Table *table, const Points *points, Error *error) {
    const size_t i = points->repeat;
    double position[3];
    support_position(points->support, i, position);
    if (i == 0) {
        return true;
    }
    const char *path = table_path_of(table, points->rows[i]);
    const char *earlier = table_path_of(table, points->rows[i - 1]);
    return fail(error, "%s:%u: %s is repeated from line %u%s%s", path,
                table->lines[points->rows[i]],
                place_of("the position", points->support->dimensions, NULL, position).text,
                table->lines[points->rows[i - 1]], earlier != path ? " of " : "",
                earlier != path ? earlier : "");
}
