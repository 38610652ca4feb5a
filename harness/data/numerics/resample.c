#include "harness/data/numerics/resample.h"

#include <math.h>
#include <string.h>

typedef struct {
    size_t first;
    size_t count;
    double weights[4];
} Stencil;

static Stencil stencil_at(const double *nodes, size_t available, double x, size_t points) {
    Stencil stencil = {.count = points < available ? points : available};
    const size_t left = locate(nodes, available, x);
    const size_t reach = points / 2 - 1;
    stencil.first = left > reach ? left - reach : 0;
    if (stencil.first + stencil.count > available) {
        stencil.first = available - stencil.count;
    }
    const double *near = nodes + stencil.first;
    for (size_t i = 0; i < stencil.count; i++) {
        stencil.weights[i] = 1.0;
        for (size_t j = 0; j < stencil.count; j++) {
            stencil.weights[i] *= j == i ? 1.0 : (x - near[j]) / (near[i] - near[j]);
        }
    }
    return stencil;
}

/* The sum over the points that are not left out, with a stencil along each axis. *covered is their
 * weight, or NaN if that is all. */
static double sum_over(const Component *part, const Stencil *const *along, double *covered) {
    const Support *on = part->on;
    double sum = 0.0;
    double weights = 0.0;
    bool complete = true;
    for (size_t k = 0; k < along[2]->count; k++) {
        for (size_t j = 0; j < along[1]->count; j++) {
            const size_t row =
                join_index(on->shape, along[0]->first, along[1]->first + j, along[2]->first + k);
            for (size_t i = 0; i < along[0]->count; i++) {
                const double weight =
                    along[0]->weights[i] * along[1]->weights[j] * along[2]->weights[k];
                if (on->measure[row + i] > 0.0) {
                    sum += weight * part->values[row + i];
                    weights += weight;
                } else {
                    complete = complete && weight == 0.0;
                }
            }
        }
    }
    *covered = complete ? NAN : weights;
    return sum;
}

static double weighted_sum(const Component *part, const double *position, size_t points,
                           double *covered) {
    Stencil along[3];
    for (size_t a = 0; a < 3; a++) {
        along[a] = stencil_at(part->on->coordinates[a], part->on->shape[a], position[a], points);
    }
    return sum_over(part, (const Stencil *[]){&along[0], &along[1], &along[2]}, covered);
}

double component_cubic(const Component *part, const double *position) {
    double covered = 0.0;
    const double sum = weighted_sum(part, position, 4, &covered);
    return isnan(covered) ? sum : NAN;
}

/* The points of a lattice share their stencils along each axis. */
static void cubic_on_lattice(const Component *part, const Support *onto, double *values) {
    AUTO(arena_free) Arena arena = {0};
    Stencil *stencils[3];
    for (size_t a = 0; a < 3; a++) {
        stencils[a] = TAKE(&arena, Stencil, onto->shape[a]);
        for (size_t i = 0; i < onto->shape[a]; i++) {
            const double x = a < onto->dimensions ? onto->coordinates[a][i] : onto->beyond[a];
            stencils[a][i] = stencil_at(part->on->coordinates[a], part->on->shape[a], x, 4);
        }
    }
    size_t at[] = {0, 0, 0};
    for (size_t n = 0; n < onto->count; n++, next_index(onto->shape, at)) {
        const Stencil *along[] = {&stencils[0][at[0]], &stencils[1][at[1]], &stencils[2][at[2]]};
        double covered = 0.0;
        const double sum = sum_over(part, along, &covered);
        values[n] = isnan(covered) ? sum : NAN;
    }
}

void component_cubic_on(const Component *part, const Support *onto, double *values) {
    if (onto->kind == LATTICE) {
        cubic_on_lattice(part, onto, values);
        return;
    }
    for (size_t i = 0; i < onto->count; i++) {
        double position[3];
        support_position(onto, i, position);
        values[i] = component_cubic(part, position);
    }
}

double component_interpolate(const Component *part, const double *position, size_t points) {
    double covered = 0.0;
    const double sum = weighted_sum(part, position, points, &covered);
    if (isnan(covered)) {
        return sum;
    }
    return points > 2       ? component_interpolate(part, position, 2)
           : covered > 1e-9 ? sum / covered
                            : NAN;
}

/* NaN unless the field covers all of the box, which has a low and a high end on each axis. */
static double mean_over(const Component *part, double box[3][2]) {
    const Support *on = part->on;
    size_t first[3] = {0, 0, 0};
    size_t counts[3] = {1, 1, 1};
    double volume = 1.0;
    for (size_t a = 0; a < on->dimensions && a < 3; a++) {
        first[a] = locate(on->bounds[a], on->shape[a], box[a][0]);
        counts[a] = locate(on->bounds[a], on->shape[a], box[a][1]) - first[a] + 1;
        volume *= box[a][1] - box[a][0];
    }
    double sum = 0.0;
    double covered = 0.0;
    for (size_t n = 0; n < counts[0] * counts[1] * counts[2]; n++) {
        size_t at[3];
        split_index(counts, n, at);
        const size_t index =
            join_index(on->shape, first[0] + at[0], first[1] + at[1], first[2] + at[2]);
        double overlap = on->measure[index] > 0.0 ? 1.0 : 0.0;
        for (size_t a = 0; a < on->dimensions && a < 3; a++) {
            const double *ends = on->bounds[a] + first[a] + at[a];
            overlap *= fmax(0.0, fmin(ends[1], box[a][1]) - fmax(ends[0], box[a][0]));
        }
        sum += overlap > 0.0 ? overlap * part->values[index] : 0.0;
        covered += overlap;
    }
    return covered >= 0.999 * volume ? sum / covered : NAN;
}

void component_resample(Arena *arena, Component *part, const Support *onto, bool as_means) {
    double *values = TAKE(arena, double, onto->count);
    double *measure = TAKE(arena, double, onto->count);
    for (size_t i = 0; i < onto->count; i++) {
        size_t at[3];
        double box[3][2];
        double position[3];
        split_index(onto->shape, i, at);
        support_position(onto, i, position);
        for (size_t a = 0; a < 3; a++) {
            memcpy(box[a], onto->bounds[a] + at[a], sizeof box[a]);
        }
        const double value =
            as_means ? mean_over(part, box) : component_interpolate(part, position, 4);
        values[i] = isnan(value) ? 0.0 : value;
        measure[i] = isnan(value) ? 0.0 : onto->measure[i];
    }
    part->values = values;
    part->on = support_measured(arena, onto, measure);
}

bool support_covers(const Support *on, const Support *other, size_t *index) {
    for (*index = 0; *index < other->count; ++*index) {
        double position[3];
        support_position(other, *index, position);
        for (size_t a = 0; other->measure[*index] > 0.0 && a < on->dimensions && a < 3; a++) {
            const double *bounds = on->bounds[a];
            const size_t n = on->shape[a];
            /* Points on edges stop half a cell short of the domain's high end. */
            const double beyond =
                on->staggered >> a & 1U ? bounds[n] - on->coordinates[a][n - 1] : 0.0;
            const double printed = n > 1 ? 0.0 : 1e-5 * fabs(bounds[0]);
            if (position[a] < bounds[0] - printed || position[a] > bounds[n] + beyond + printed) {
                return false;
            }
        }
    }
    return true;
}

bool lattice_has_points(const Support *lattice, const Support *points) {
    bool all = true;
    for (size_t i = 0; all && i < points->count; i++) {
        double position[3];
        support_position(points, i, position);
        for (size_t a = 0; a < lattice->dimensions && a < 3; a++) {
            const double *at = lattice->coordinates[a];
            const size_t n = lattice->shape[a];
            const double *ends = at + (n > 1 ? locate(at, n - 1, position[a]) : 0);
            all =
                all && (n == 1 || fmin(fabs(position[a] - ends[0]), fabs(position[a] - ends[1])) <=
                                      1e-6 * (ends[1] - ends[0]));
        }
    }
    return all;
}
