/* Finds the cells that a finer level covers. Each level is cut into its boxes' rows along x, and
 * those are sorted, so the work does not grow with the square of the count of boxes. */
#include "harness/base/sorting.h"
#include "harness/formats/amrex/plotfile.h"

#include <stdlib.h>

/* Its indices count from the start of its level's domain. */
typedef struct {
    size_t k, j, first, end;
    size_t box;
    uint32_t *covered;
} Row;

typedef struct {
    Row *items;
    size_t count;
} Rows;

/* Rows that share a cell are equal. */
static int by_cells(const void *a, const void *b) {
    const Row *one = a;
    const Row *other = b;
    if (one->k != other->k || one->j != other->j) {
        return one->k != other->k ? ORDER_OF(one->k, other->k) : ORDER_OF(one->j, other->j);
    }
    return (one->first >= other->end) - (one->end <= other->first);
}

static int by_first_cell(const void *a, const void *b) {
    const int order = by_cells(a, b);
    return order != 0 ? order : ORDER_OF(((const Row *)a)->first, ((const Row *)b)->first);
}

static Rows sorted_rows(Plotfile *plot, const PlotLevel *level, Arena *arena) {
    size_t count = 0;
    for (size_t box = 0; box < level->box_count; box++) {
        count += level->cells.fabs[box].valid.shape[1] * level->cells.fabs[box].valid.shape[2];
    }
    Rows rows = {.items = TAKE(arena, Row, count)};
    for (size_t box = 0; box < level->box_count; box++) {
        Fab *fab = &level->cells.fabs[box];
        const size_t *shape = fab->valid.shape;
        size_t start[3];
        for (size_t a = 0; a < 3; a++) {
            start[a] = (size_t)(fab->valid.low[a] - level->domain.low[a]);
        }
        fab->covered = TAKE(&plot->arena, uint32_t, index_count(&fab->valid));
        for (size_t row = 0; row < shape[1] * shape[2]; row++) {
            rows.items[rows.count++] = (Row){.k = start[2] + row / shape[1],
                                             .j = start[1] + row % shape[1],
                                             .first = start[0],
                                             .end = start[0] + shape[0],
                                             .box = box,
                                             .covered = fab->covered + row * shape[0]};
        }
    }
    qsort(rows.items, rows.count, sizeof *rows.items, by_first_cell);
    return rows;
}

static bool are_apart(const PlotLevel *level, Rows rows, Error *error) {
    for (const Row *row = rows.items; row + 1 < rows.items + rows.count; row++) {
        if (by_cells(row, row + 1) == 0) {
            return fail(error, "%s: boxes %zu and %zu overlap", level->cells.path, row[0].box,
                        row[1].box);
        }
    }
    return true;
}

/* Counts each cell of a fine row in the coarse cell that it lies in. */
static bool lay_row(const PlotLevel *level, const Row *fine, Rows coarse, Error *error) {
    const size_t *ratio = level->ratio;
    for (size_t i = fine->first; i < fine->end;) {
        const Row cell = {.k = fine->k / ratio[2],
                          .j = fine->j / ratio[1],
                          .first = i / ratio[0],
                          .end = i / ratio[0] + 1};
        const Row *under = bsearch(&cell, coarse.items, coarse.count, sizeof cell, by_cells);
        if (under == NULL) {
            return fail(error, "%s: box %zu reaches outside the level before it", level->cells.path,
                        fine->box);
        }
        for (; i < fine->end && i < under->end * ratio[0]; i++) {
            under->covered[i / ratio[0] - under->first]++;
        }
    }
    return true;
}

static bool covers_whole_cells(const PlotLevel *level, Rows coarse, Error *error) {
    const double whole =
        (double)level->ratio[0] * (double)level->ratio[1] * (double)level->ratio[2];
    for (const Row *row = coarse.items; row < coarse.items + coarse.count; row++) {
        for (size_t i = 0; i < row->end - row->first; i++) {
            if (row->covered[i] != 0 && (double)row->covered[i] != whole) {
                return fail(
                    error,
                    "%s: its boxes cover only a part of a cell in box %zu of the level before it",
                    level->cells.path, row->box);
            }
        }
    }
    return true;
}

bool plot_find_covered(Plotfile *plot, Error *error) {
    AUTO(arena_free) Arena arena = {0};
    Rows coarse = sorted_rows(plot, &plot->levels[0], &arena);
    bool good = are_apart(&plot->levels[0], coarse, error);
    for (size_t l = 1; good && l < plot->level_count; l++) {
        const PlotLevel *level = &plot->levels[l];
        const Rows fine = sorted_rows(plot, level, &arena);
        good = are_apart(level, fine, error);
        for (size_t r = 0; good && r < fine.count; r++) {
            good = lay_row(level, &fine.items[r], coarse, error);
        }
        good = good && covers_whole_cells(level, coarse, error);
        coarse = fine;
    }
    return good;
}
