/* Goes through the cells once, and tries in each the few positions that are in its box. */
#include "harness/data/mesh/containment.h"
#include "harness/data/mesh/locator.h"

#include <math.h>

/* The positions from `first` up to `end` along each axis. */
typedef struct {
    size_t first[3];
    size_t end[3];
} Window;

/* False if the cell's box holds none. */
static bool find_window(const Mesh *mesh, size_t cell, const Raster *raster, Window *window) {
    const Bounds box = cell_box(mesh, cell);
    for (size_t a = 0; a < 3; a++) {
        const double margin = JUST_INSIDE * (box.high[a] - box.low[a]);
        const double below = box.low[a] - margin - raster->first[a];
        const double above = box.high[a] + margin - raster->first[a];
        const double step = raster->step[a];
        const double last = (double)raster->count[a] - 1.0;
        const bool is_idle = mesh->idle >> a & 1U;
        if (!is_idle && step == 0.0 && (below > 0.0 || above < 0.0)) {
            return false;
        }
        const bool takes_all = is_idle || step == 0.0;
        const double from = takes_all ? 0.0 : ceil(below / step);
        const double to = takes_all ? last : floor(above / step);
        if (!(from <= to && from <= last && to >= 0.0)) {
            return false;
        }
        window->first[a] = from > 0.0 ? (size_t)from : 0;
        window->end[a] = (size_t)(to < last ? to : last) + 1;
    }
    return true;
}

void raster_find_cells(const Mesh *mesh, const Raster *raster, size_t *cells) {
    const size_t none = mesh->cell_count;
    for (size_t i = 0; i < raster->count[0] * raster->count[1] * raster->count[2]; i++) {
        cells[i] = none;
    }
    AUTO(simplices_free) Simplices parts = {0};
    for (size_t cell = 0; cell < mesh->cell_count; cell++) {
        Window w;
        if (!(mesh->volumes[cell] > 0.0) || !find_window(mesh, cell, raster, &w)) {
            continue;
        }
        cell_simplices(mesh, cell, &parts);
        const size_t shape[] = {w.end[0] - w.first[0], w.end[1] - w.first[1],
                                w.end[2] - w.first[2]};
        size_t step[] = {0, 0, 0};
        for (size_t n = shape[0] * shape[1] * shape[2]; n-- > 0; next_index(shape, step)) {
            const size_t at[] = {w.first[0] + step[0], w.first[1] + step[1], w.first[2] + step[2]};
            size_t *found = &cells[join_index(raster->count, at[0], at[1], at[2])];
            const Vector position = position_in_mesh(mesh, raster_position(raster, at).xyz);
            if (*found == none && how_far_outside(&parts, position, JUST_INSIDE) <= JUST_INSIDE) {
                *found = cell;
            }
        }
    }
}
