#include "flow.h"

#include "fluxes.h"

#include <stdlib.h>
#include <string.h>

static void *allocate(size_t count, size_t size) {
    void *memory = calloc(count, size);
    if (memory == NULL) {
        stop("there is no memory for %zu cells", count);
    }
    return memory;
}

Flow flow_create(const Settings *settings, const Problem *problem) {
    const int *cells = settings->cells;
    const int width = cells[X] + 2 * GHOSTS;
    const size_t size = (size_t)width * (size_t)(cells[Y] + 2 * GHOSTS);
    const Flow flow = {
        .settings = settings,
        .h = {settings->length[X] / cells[X], settings->length[Y] / cells[Y]},
        .stride = {1, width},
        .size = size,
        .q = allocate(size, sizeof(Conserved)),
        .before = allocate(size, sizeof(Conserved)),
        .source = allocate(size, sizeof(Conserved)),
        .rate = allocate(size, sizeof(Conserved)),
        .w = allocate(size, sizeof(Primitive)),
    };
    for (int j = 0; j < cells[Y]; j++) {
        for (int i = 0; i < cells[X]; i++) {
            const Primitive w = problem_initial_state(problem, &settings->gas, centre(&flow, X, i),
                                                      centre(&flow, Y, j));
            flow.q[cell_at(&flow, i, j)] = to_conserved(&settings->gas, w);
        }
    }
    return flow;
}

void flow_free(Flow *flow) {
    free(flow->q);
    free(flow->before);
    free(flow->source);
    free(flow->rate);
    free(flow->w);
}

static void find_primitives(Flow *flow) {
    for (int j = 0; j < flow->settings->cells[Y]; j++) {
        for (int i = 0; i < flow->settings->cells[X]; i++) {
            const ptrdiff_t c = cell_at(flow, i, j);
            flow->w[c] = to_primitive(&flow->settings->gas, flow->q[c]);
            if (!(flow->w[c].of[RHO] > 0.0 && flow->w[c].of[T] > 0.0)) {
                stop("the density or the temperature is not positive in cell (%d, %d) after %d "
                     "steps; try a smaller dt",
                     i, j, flow->steps);
            }
        }
    }
}

/* A wall is at rest, lets nothing slip, and conducts no heat. */
static Primitive behind_wall(Primitive inside) {
    return (Primitive){{inside.of[RHO], -inside.of[U], -inside.of[V], inside.of[T]}};
}

/* The lines of ghost cells along the other axis are included, so that the corners are filled. */
static void fill_ghosts(Flow *flow, int axis) {
    const bool walls = flow->settings->walls[axis];
    const ptrdiff_t next = flow->stride[axis];
    for (int line = -GHOSTS; line < flow->settings->cells[1 - axis] + GHOSTS; line++) {
        Primitive *first = flow->w + cell_at(flow, 0, 0) + line * flow->stride[1 - axis];
        Primitive *last = first + (flow->settings->cells[axis] - 1) * next;
        for (int layer = 0; layer < GHOSTS; layer++) {
            const ptrdiff_t depth = layer * next;
            first[-next - depth] = walls ? behind_wall(first[depth]) : last[-depth];
            last[next + depth] = walls ? behind_wall(last[-depth]) : first[depth];
        }
    }
}

/* What leaves the cell below a face enters the cell above it. */
static void add_fluxes(Flow *flow, int axis) {
    Face face = {.axis = axis,
                 .across = flow->stride[axis],
                 .along = flow->stride[1 - axis],
                 .h_across = flow->h[axis],
                 .h_along = flow->h[1 - axis]};
    for (int j = 0; j < flow->settings->cells[Y] + (axis == Y); j++) {
        for (int i = 0; i < flow->settings->cells[X] + (axis == X); i++) {
            const ptrdiff_t above = cell_at(flow, i, j);
            face.above = flow->w + above;
            const Conserved flux = face_flux(&flow->settings->gas, &face);
            for (int k = 0; k < VARIABLES; k++) {
                flow->rate[above - face.across].of[k] -= flux.of[k] / face.h_across;
                flow->rate[above].of[k] += flux.of[k] / face.h_across;
            }
        }
    }
}

static void take_euler_step(Flow *flow, double dt) {
    find_primitives(flow);
    fill_ghosts(flow, X);
    fill_ghosts(flow, Y);
    memcpy(flow->rate, flow->source, flow->size * sizeof(Conserved));
    add_fluxes(flow, X);
    add_fluxes(flow, Y);
    for (size_t c = 0; c < flow->size; c++) {
        for (int k = 0; k < VARIABLES; k++) {
            flow->q[c].of[k] += dt * flow->rate[c].of[k];
        }
    }
}

static void find_sources(Flow *flow, const Problem *problem, double t) {
    for (int j = 0; j < flow->settings->cells[Y]; j++) {
        for (int i = 0; i < flow->settings->cells[X]; i++) {
            flow->source[cell_at(flow, i, j)] =
                problem_source(problem, centre(flow, X, i), centre(flow, Y, j), t);
        }
    }
}

/* Heun's method: the mean of the state and of where two Euler steps lead. Both take the sources at
 * the middle of the step, which keeps the second order and works them out only once. */
void flow_advance(Flow *flow, const Problem *problem, double time) {
    const double dt = time - flow->t;
    find_sources(flow, problem, flow->t + 0.5 * dt);
    memcpy(flow->before, flow->q, flow->size * sizeof(Conserved));
    take_euler_step(flow, dt);
    take_euler_step(flow, dt);
    for (size_t c = 0; c < flow->size; c++) {
        for (int k = 0; k < VARIABLES; k++) {
            flow->q[c].of[k] = 0.5 * (flow->before[c].of[k] + flow->q[c].of[k]);
        }
    }
    flow->t = time;
    flow->steps++;
}
