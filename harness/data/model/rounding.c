#include "harness/data/model/rounding.h"

#include <math.h>

Rounding rounding_of(const Precision *precision, double value) {
    return (Rounding){rounding_at(precision, value), precision->guessed, precision->words};
}

Rounding rounding_sum(Rounding a, Rounding b) {
    Rounding sum = b.most > a.most ? b : a;
    sum.most = a.most + b.most;
    return sum;
}

Rounding rounding_divided(Rounding rounding, double divisor) {
    rounding.most = rounding.most > 0.0 ? rounding.most / fabs(divisor) : 0.0;
    return rounding;
}

/* A sum changes by at most the same sum of the roundings. An extreme changes by at most what it
 * does when every value moves outwards by its rounding. */
Rounding rounding_of_norm(Field measured, Field stored, Norm norm) {
    size_t inexact = 0;
    while (inexact < stored.count && is_exact(&stored.parts[inexact].kept)) {
        inexact++;
    }
    if (inexact == stored.count) {
        return (Rounding){0};
    }
    const bool is_sum = norm == NORM_L1 || norm == NORM_L2 || norm == NORM_MEAN;
    const double extreme = is_sum ? 0.0 : field_norm(measured, norm, NULL);
    AUTO(arena_free) Arena arena = {0};
    Field excess = measured;
    Component *parts = field_edit(&arena, &excess);
    for (size_t p = 0; p < excess.count; p++) {
        double *values = component_edit(&arena, &parts[p]);
        for (size_t i = 0; i < parts[p].on->count; i++) {
            const double value = norm == NORM_LINF ? fabs(values[i]) : values[i];
            values[i] = rounding_at(&stored.parts[p].kept, stored.parts[p].values[i]) -
                        (is_sum ? 0.0 : fabs(extreme - value));
        }
    }
    Spot spot;
    const double most = field_norm(excess, is_sum ? norm : NORM_MAX, &spot);
    const Precision *coarsest = &stored.parts[most > 0.0 ? spot.part : inexact].kept;
    return (Rounding){most, coarsest->guessed, coarsest->words};
}

void snapshot_tell_precisions(Arena *arena, Snapshot *snapshot) {
    Component *parts = COPY_IN(arena, snapshot->parts, snapshot->count);
    AUTO_FREE StoredNumbers *columns = NEW(StoredNumbers, snapshot->count);
    for (size_t p = 0; p < snapshot->count; p++) {
        columns[p] = (StoredNumbers){.values = parts[p].values,
                                     .count = parts[p].on->count,
                                     .stride = 1,
                                     .notation = parts[p].notation,
                                     .precision = &parts[p].kept};
    }
    tell_precisions(columns, snapshot->count);
    snapshot->parts = parts;
}

double largest_rounding(const Component *part) {
    return is_exact(&part->kept)
               ? 0.0
               : rounding_at(&part->kept, field_norm(field_of(part), NORM_LINF, NULL));
}

static double distance_to(const Support *on, size_t point, const double *place) {
    double position[3];
    double squares = 0.0;
    support_position(on, point, position);
    for (size_t a = 0; a < on->dimensions && a < 3; a++) {
        const double along = isnan(place[a]) || on->idle >> a & 1U ? 0.0 : position[a] - place[a];
        squares += along * along;
    }
    return on->measure[point] > 0.0 ? sqrt(squares) : INFINITY;
}

double rounding_near(const Component *part, const double *place) {
    const size_t count = is_exact(&part->kept) ? 0 : part->on->count;
    double least = INFINITY;
    for (size_t i = 0; i < count; i++) {
        least = fmin(least, distance_to(part->on, i, place));
    }
    double largest = 0.0;
    for (size_t i = 0; i < count; i++) {
        /* Twice as far takes in the points on the other side of a place between them. */
        if (distance_to(part->on, i, place) <= 2.0 * least) {
            largest = fmax(largest, fabs(part->values[i]));
        }
    }
    return rounding_at(&part->kept, largest);
}

void component_remove_mean(Arena *arena, Component *part) {
    const Field whole = field_of(part);
    const double most = largest_rounding(part) + rounding_of_norm(whole, whole, NORM_MEAN).most;
    part->kept =
        (Precision){.absolute = most, .guessed = part->kept.guessed, .words = part->kept.words};
    remove_mean(part->on, component_edit(arena, part));
}
