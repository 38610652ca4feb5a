/* The legacy VTK format, in binary, which is big-endian. */
#include "harness/base/files.h"
#include "harness/formats/grid_files.h"
#include "harness/formats/numbers.h"

#include <endian.h>

static void put_double(FILE *file, double value) {
    const uint64_t bits = htobe64(bits_of(value));
    fwrite_unlocked(&bits, 1, sizeof bits, file);
}

static void put_grid(FILE *file, const Grid *grid) {
    size_t points[3];
    for (size_t a = 0; a < 3; a++) {
        points[a] = a < grid->dimensions ? grid->cells[a] + 1 : 1;
    }
    fprintf(file, "DATASET RECTILINEAR_GRID\nDIMENSIONS %zu %zu %zu", points[0], points[1],
            points[2]);
    for (size_t a = 0; a < 3; a++) {
        fprintf(file, "\n%c_COORDINATES %zu double\n", "XYZ"[a], points[a]);
        for (size_t i = 0; i < points[a]; i++) {
            put_double(file, grid->edges[a][i]);
        }
    }
}

static void put_cell_data(FILE *file, const Snapshot *snapshot) {
    const Grid *grid = snapshot->grid;
    const double *normal[3] = {NULL, NULL, NULL};
    const char *vector = "";
    for (const Component *part = snapshot->parts; part < snapshot->parts + snapshot->count;
         part++) {
        if (part->on->staggered != 0) {
            normal[__builtin_ctz(part->on->staggered)] = part->values;
            vector = part->field;
        }
    }
    fprintf(file, "\nCELL_DATA %zu\nVECTORS %s double\n", grid->count, vector);
    for (size_t i = 0; i < grid->count; i++) {
        for (size_t a = 0; a < 3; a++) {
            const double *u = normal[a];
            put_double(file, u != NULL ? 0.5 * (u[i] + u[grid_above(grid, i, a)]) : 0.0);
        }
    }
    /* As field data, because a reader takes only the first SCALARS unless it is told otherwise. */
    fprintf(file, "\nFIELD fields %zu", snapshot->count - grid->dimensions + 1);
    for (size_t f = 0; f < snapshot->count; f++) {
        const Component *part = &snapshot->parts[f];
        if (part->on->staggered == 0) {
            fprintf(file, "\n%s 1 %zu double\n", part->name, grid->count);
            for (size_t i = 0; i < grid->count; i++) {
                put_double(file, part->values[i]);
            }
        }
    }
    fprintf(file, "\nsolid 1 %zu unsigned_char\n", grid->count);
    for (size_t i = 0; i < grid->count; i++) {
        putc_unlocked(grid_is_solid(grid, i), file);
    }
    fputc('\n', file);
}

bool grid_write_vtk(const Snapshot *snapshot, double time, const char *path, Error *error) {
    Output output;
    if (!output_open(&output, path, error)) {
        return false;
    }
    fprintf(output.stream, "# vtk DataFile Version 3.0\nmachgate, t = %s\nBINARY\n",
            exact_numeral(time).text);
    put_grid(output.stream, snapshot->grid);
    put_cell_data(output.stream, snapshot);
    return output_commit(&output, error);
}
