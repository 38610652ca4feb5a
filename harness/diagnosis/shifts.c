#include "harness/diagnosis/shifts.h"

#include "harness/data/numerics/least_squares.h"

/* The reference is differenced over this fraction of the run's time. */
static const double DIFFERENCE = 1e-5;

/* All of a field's values in one column, each times the root of its point's measure. */
static double *column_of(Arena *arena, Field field, size_t *count) {
    double *column = NULL;
    *count = 0;
    for (const Component *part = field.parts; part < field.parts + field.count; part++) {
        column = resize(column, *count + part->on->count, sizeof *column);
        for (size_t i = 0; i < part->on->count; i++) {
            const double measure = part->on->measure[i];
            column[(*count)++] = measure > 0.0 ? sqrt(measure) * part->values[i] : 0.0;
        }
    }
    return arena_keep(arena, column);
}

/* Fits an error to up to three fields, and returns the fraction of its square that they explain. A
 * field that adds nothing to those before it gets the factor 0. */
static double fit_to(Field error, const Field *fields, size_t count, double *factors) {
    AUTO(arena_free) Arena arena = {0};
    size_t points = 0;
    double *values = column_of(&arena, error, &points);
    const double whole = dot_product(values, values, points);
    LeastSquares fit = {.points = points, .q = TAKE(&arena, double, count *points)};
    bool is_fitted[3];
    for (size_t k = 0; k < count; k++) {
        is_fitted[k] = least_squares_add(&fit, column_of(&arena, fields[k], &points), 1e-3);
    }
    double fitted[3] = {0.0, 0.0, 0.0};
    const double left = fit.terms > 0 ? least_squares_solve(&fit, values, fitted).left : whole;
    for (size_t k = 0, term = 0; k < count; k++) {
        factors[k] = is_fitted[k] ? fitted[term++] : 0.0;
    }
    return whole > 0.0 ? 1.0 - left / whole : 0.0;
}

TimeShift time_shift_in(const ErrorStudy *s, const Run *run, Field error, double time) {
    const double step = DIFFERENCE * run->end;
    Field before;
    Field after;
    if (error.count == 0 || !can_end_early(s) ||
        !studied_reference(s, run, &(Changes){.end_time = time}, error, &before) ||
        !studied_reference(s, run, &(Changes){.end_time = time + step}, error, &after)) {
        return (TimeShift){0};
    }
    const Field change = field_difference(&s->j->arena, after, before);
    TimeShift found = {.is_steady = field_norm(change, NORM_LINF, NULL) == 0.0};
    found.explained = fit_to(error, &change, 1, &found.shift);
    found.shift *= step;
    return found;
}

SpaceShift space_shift_in(const ErrorStudy *s, const Errors *errors) {
    Field slopes[3];
    for (size_t a = 0; a < 3; a++) {
        slopes[a] = reference_slope(s, &errors->changes, errors->fine, a);
    }
    SpaceShift found;
    found.explained = fit_to(errors->fine, slopes, 3, found.shift);
    return found;
}
