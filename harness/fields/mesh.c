#include "harness/fields/mesh.h"

#include "reports/base/memory.h"
#include "reports/base/text.h"

#include <stdio.h>
#include <stdlib.h>

const char *const AXIS_NAMES[4] = {"x", "y", "z", NULL};
const char *const VELOCITY_NAMES[4] = {"u", "v", "w", NULL};

Mesh mesh_create(size_t dimensions, const size_t *cells) {
    Mesh mesh = {.dimensions = dimensions, .count = 1};
    for (size_t a = 0; a < 3; a++) {
        const size_t n = a < dimensions ? cells[a] : 1;
        mesh.cells[a] = n;
        mesh.count *= n;
        mesh.edges[a] = NEW(double, n + 1);
        mesh.widths[a] = NEW(double, n);
        for (size_t i = 0; i < n; i++) {
            mesh.edges[a][i + 1] = (double)(i + 1);
            mesh.widths[a][i] = 1.0;
        }
    }
    return mesh;
}

void mesh_free(Mesh *mesh) {
    for (size_t a = 0; a < 3; a++) {
        free(mesh->edges[a]);
        free(mesh->widths[a]);
    }
    free(mesh->solid);
    *mesh = (Mesh){0};
}

void split_index(const size_t *shape, size_t index, size_t *at) {
    at[0] = index % shape[0];
    at[1] = index / shape[0] % shape[1];
    at[2] = index / shape[0] / shape[1];
}

static size_t stride_of(const Mesh *mesh, size_t axis) {
    return axis == 0 ? 1 : axis == 1 ? mesh->cells[0] : mesh->cells[0] * mesh->cells[1];
}

static size_t along(const Mesh *mesh, size_t cell, size_t axis) {
    return cell / stride_of(mesh, axis) % mesh->cells[axis];
}

size_t mesh_below(const Mesh *mesh, size_t cell, size_t axis) {
    const size_t stride = stride_of(mesh, axis);
    return cell + (along(mesh, cell, axis) == 0 ? mesh->cells[axis] * stride : 0) - stride;
}

size_t mesh_above(const Mesh *mesh, size_t cell, size_t axis) {
    const size_t stride = stride_of(mesh, axis);
    const bool last = along(mesh, cell, axis) + 1 == mesh->cells[axis];
    return cell + stride - (last ? mesh->cells[axis] * stride : 0);
}

size_t locate(const double *values, size_t count, double x) {
    size_t low = 0;
    while (count > 1) {
        const size_t half = count / 2;
        low += values[low + half] <= x ? half : 0;
        count -= half;
    }
    return low;
}

size_t mesh_cell_at(const Mesh *mesh, const double *position) {
    size_t cell = 0;
    for (size_t a = 0; a < 3; a++) {
        cell += stride_of(mesh, a) * locate(mesh->edges[a], mesh->cells[a], position[a]);
    }
    return cell;
}

double mesh_width(const Mesh *mesh, size_t cell, size_t axis) {
    return mesh->widths[axis][along(mesh, cell, axis)];
}

double mesh_centre(const Mesh *mesh, size_t axis, size_t i) {
    return 0.5 * (mesh->edges[axis][i] + mesh->edges[axis][i + 1]);
}

double mesh_volume(const Mesh *mesh, size_t cell) {
    size_t at[3];
    split_index(mesh->cells, cell, at);
    return mesh_is_solid(mesh, cell)
               ? 0.0
               : mesh->widths[0][at[0]] * mesh->widths[1][at[1]] * mesh->widths[2][at[2]];
}

bool mesh_is_open(const Mesh *mesh, size_t cell, size_t axis) {
    if (mesh->wall[axis] && along(mesh, cell, axis) == 0) {
        return false;
    }
    return mesh->solid == NULL || !(mesh->solid[cell] || mesh->solid[mesh_below(mesh, cell, axis)]);
}

double mesh_dual_volume(const Mesh *mesh, size_t cell, size_t axis) {
    return mesh_is_open(mesh, cell, axis)
               ? 0.5 * (mesh_volume(mesh, cell) + mesh_volume(mesh, mesh_below(mesh, cell, axis)))
               : 0.0;
}

double mesh_dual_mean(const Mesh *mesh, const double *q, size_t cell, size_t axis) {
    const size_t below = mesh_below(mesh, cell, axis);
    const double low = mesh_width(mesh, below, axis);
    const double high = mesh_width(mesh, cell, axis);
    return (low * q[below] + high * q[cell]) / (low + high);
}

/* Summed about the first value, so that a constant is its own mean exactly. */
double mesh_mean(const Mesh *mesh, const double *q) {
    double base = 0.0;
    long double sum = 0.0L;
    long double volume = 0.0L;
    for (size_t cell = 0; cell < mesh->count; cell++) {
        if (!mesh_is_solid(mesh, cell)) {
            const double own = mesh_volume(mesh, cell);
            base = volume > 0.0L ? base : q[cell];
            sum += (long double)(own * (q[cell] - base));
            volume += (long double)own;
        }
    }
    return base + (double)(sum / volume);
}

size_t mesh_fluid_cells(const Mesh *mesh) {
    size_t fluid = 0;
    for (size_t cell = 0; cell < mesh->count; cell++) {
        fluid += !mesh_is_solid(mesh, cell);
    }
    return fluid;
}

bool mesh_is_uniform(const Mesh *mesh) {
    for (size_t a = 0; a < mesh->dimensions; a++) {
        for (size_t i = 1; i < mesh->cells[a]; i++) {
            if (mesh->widths[a][i] != mesh->widths[a][0]) {
                return false;
            }
        }
    }
    return mesh->solid == NULL;
}

static size_t first_unmarked(const bool *marks, size_t count) {
    size_t cell = 0;
    while (cell < count && marks[cell]) {
        cell++;
    }
    return cell;
}

size_t mesh_cut_off_cell(const Mesh *mesh) {
    if (mesh->solid == NULL) {
        return mesh->count;
    }
    bool *reached = duplicate(mesh->solid, mesh->count, sizeof *reached);
    size_t *pending = NEW(size_t, mesh->count);
    pending[0] = first_unmarked(reached, mesh->count);
    size_t count = pending[0] < mesh->count;
    if (count > 0) {
        reached[pending[0]] = true;
    }
    while (count > 0) {
        const size_t cell = pending[--count];
        for (size_t side = 0; side < 2 * mesh->dimensions; side++) {
            const size_t axis = side / 2;
            const size_t next =
                side % 2 ? mesh_above(mesh, cell, axis) : mesh_below(mesh, cell, axis);
            if (!reached[next] && mesh_is_open(mesh, side % 2 ? next : cell, axis)) {
                reached[next] = true;
                pending[count++] = next;
            }
        }
    }
    const size_t cut_off = first_unmarked(reached, mesh->count);
    free(pending);
    free(reached);
    return cut_off;
}

Place place_of(const char *noun, size_t dimensions, const size_t *at, const double *position) {
    Text text = {0};
    text_add(&text, noun);
    for (size_t a = 0; at != NULL && a < dimensions && a < 3; a++) {
        text_printf(&text, "%s%zu%s", a == 0 ? " (" : ", ", at[a], a + 1 == dimensions ? ")" : "");
    }
    for (size_t a = 0; position != NULL && a < dimensions && a < 3; a++) {
        text_printf(&text, "%s%s = %s", a == 0 ? " at " : ", ", AXIS_NAMES[a],
                    numeral(position[a], 6).text);
    }
    Place place;
    snprintf(place.text, sizeof place.text, "%s", text.data);
    text_free(&text);
    return place;
}

Place mesh_place(const Mesh *mesh, size_t cell) {
    size_t at[3];
    double position[3];
    split_index(mesh->cells, cell, at);
    for (size_t a = 0; a < 3; a++) {
        position[a] = mesh_centre(mesh, a, at[a]);
    }
    return place_of("cell", mesh->dimensions, at, position);
}
