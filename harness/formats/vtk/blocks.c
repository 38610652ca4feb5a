#include "harness/formats/vtk/blocks.h"

#include "harness/base/size_limits.h"

#include <math.h>

Block extent_between(const double *ends) {
    Block extent;
    for (size_t a = 0; a < 3; a++) {
        extent.low[a] = (int64_t)ends[2 * a];
        extent.nodes[a] = (size_t)fmax(0.0, ends[2 * a + 1] - ends[2 * a] + 1.0);
    }
    return extent;
}

bool count_nodes(DataFile *file, const Block *extent, size_t *count, Error *error) {
    double nodes = 1.0;
    size_t corners = 1;
    for (size_t a = 0; a < 3; a++) {
        nodes *= (double)extent->nodes[a];
        corners *= extent->nodes[a] > 1 ? 2 : 1;
    }
    *count = (size_t)fmin(nodes, MAX_POINTS);
    return (nodes <= MAX_POINTS ||
            fail(error, "%s: its nodes are over the limit of %d", file->path, MAX_POINTS)) &&
           data_file_has_room(file, *count, 3 * sizeof(float) + (corners + 1) * sizeof(uint32_t),
                              error);
}

static void place_in_image(const Block *extent, const ImageFrame *frame, const size_t *at,
                           double *restrict position) {
    for (size_t a = 0; a < 3; a++) {
        double sum = 0.0;
        for (size_t b = 0; b < 3; b++) {
            sum += frame->direction[3 * a + b] * frame->spacing[b] *
                   (double)(extent->low[b] + (int64_t)at[b]);
        }
        position[a] = sum + frame->origin[a];
    }
}

bool begin_image(DataFile *file, const Block *extent, const ImageFrame *frame, Error *error) {
    size_t count;
    if (!count_nodes(file, extent, &count, error)) {
        return false;
    }
    double *nodes = resize(NULL, 3 * count, sizeof *nodes);
    for (size_t first = 0; first < count; first += extent->nodes[0]) {
        size_t at[3];
        split_index(extent->nodes, first, at);
        for (; at[0] < extent->nodes[0]; at[0]++) {
            place_in_image(extent, frame, at, nodes + 3 * (first + at[0]));
        }
    }
    return piece_begin_taking(file, file->path, nodes, count, error);
}

bool begin_rectilinear(DataFile *file, const Block *extent, const Numbers *axes, Error *error) {
    size_t count;
    if (!count_nodes(file, extent, &count, error)) {
        return false;
    }
    for (size_t a = 0; count > 0 && a < 3; a++) {
        if (axes[a].problem != NULL) {
            return fail(error, "%s: its coordinates along %s cannot be used: %s", file->path,
                        AXIS_NAMES[a], axes[a].problem);
        }
        if (axes[a].count != extent->nodes[a] && !(axes[a].count == 0 && extent->nodes[a] == 1)) {
            return fail(error, "%s: it has %zu nodes along %s, and %zu coordinates", file->path,
                        extent->nodes[a], AXIS_NAMES[a], axes[a].count);
        }
    }
    AUTO_FREE double *nodes = NEW(double, 3 * count);
    for (size_t node = 0; node < count; node++) {
        size_t at[3];
        split_index(extent->nodes, node, at);
        for (size_t a = 0; a < 3; a++) {
            nodes[3 * node + a] = axes[a].count > 0 ? axes[a].values[at[a]] : 0.0;
        }
    }
    return piece_begin(file, file->path, nodes, count, error);
}
