#include "harness/data/model/field.h"

#include "harness/base/words.h"

#include <math.h>

const char *const NORM_NAMES[] = {"l1", "l2", "linf", "min", "max", "mean", NULL};
const char *const ERROR_NORM_NAMES[] = {"l1", "l2", "linf", NULL};

Norm norm_named(const char *name) {
    return (Norm)position_in(NORM_NAMES, name);
}

const char *component_name(Arena *arena, const char *field, size_t index, size_t count) {
    if (count > 3) {
        return arena_printf(arena, "%s_%zu", field, index);
    }
    return arena_printf(arena, count > 1 ? "%s_%s" : "%s", field, AXIS_NAMES[index]);
}

bool field_is_interpolated(Field field) {
    bool any = false;
    for (size_t p = 0; p < field.count; p++) {
        any = any || field.parts[p].interpolated;
    }
    return any;
}

Field field_of_number(Arena *arena, const char *name, double value) {
    const Component point = {name, support_uniform(arena, lattice_begin(0), 1.0),
                             COPY_IN(arena, &value, 1)};
    return field_of(COPY_IN(arena, &point, 1));
}

Component *field_edit(Arena *arena, Field *field) {
    Component *parts = COPY_IN(arena, field->parts, field->count);
    field->parts = parts;
    return parts;
}

double *component_edit(Arena *arena, Component *part) {
    double *values = COPY_IN(arena, part->values, part->on->count);
    part->values = values;
    return values;
}

/* 1 for the greatest, −1 for the least, and 0 for the largest in size. NaN wins. */
static double field_extreme(Field field, double sign, Spot *where) {
    double extreme = -INFINITY;
    bool any = false;
    *where = (Spot){0, 0};
    for (size_t p = 0; p < field.count; p++) {
        const Component *part = &field.parts[p];
        for (size_t i = 0; i < part->on->count; i++) {
            const double rank = sign != 0.0 ? sign * part->values[i] : fabs(part->values[i]);
            const bool counts = part->on->measure[i] > 0.0;
            any |= counts;
            if (!(rank <= extreme) && counts && !isnan(extreme)) {
                extreme = rank;
                *where = (Spot){p, i};
            }
        }
    }
    return !any ? NAN : sign < 0.0 ? -extreme : extreme;
}

static double field_sum(Field field, Norm norm) {
    long double sum = 0.0L;
    long double volume = 0.0L;
    for (size_t p = 0; p < field.count; p++) {
        const Component *part = &field.parts[p];
        for (size_t i = 0; i < part->on->count; i++) {
            if (part->on->measure[i] > 0.0) {
                const long double weight = (long double)part->on->measure[i];
                const long double value = (long double)part->values[i];
                sum += weight * (norm == NORM_L2   ? value * value
                                 : norm == NORM_L1 ? fabsl(value)
                                                   : value);
                volume += weight;
            }
        }
    }
    return !(volume > 0.0L) ? NAN
                            : (double)(norm == NORM_L2   ? sqrtl(fabsl(sum))
                                       : norm == NORM_L1 ? sum
                                                         : sum / volume);
}

double field_norm(Field field, Norm norm, Spot *where) {
    const bool is_sum = norm == NORM_L1 || norm == NORM_L2 || norm == NORM_MEAN;
    Spot spot;
    const double sign = norm == NORM_MIN ? -1.0 : norm == NORM_MAX ? 1.0 : 0.0;
    const double extreme =
        is_sum && where == NULL ? NAN : field_extreme(field, sign, where != NULL ? where : &spot);
    return is_sum ? field_sum(field, norm) : extreme;
}

Field field_difference(Arena *arena, Field a, Field b) {
    Component *parts = field_edit(arena, &a);
    for (size_t p = 0; p < a.count; p++) {
        double *values = TAKE_UNSET(arena, double, parts[p].on->count);
        for (size_t i = 0; i < parts[p].on->count; i++) {
            values[i] = parts[p].values[i] - b.parts[p].values[i];
        }
        parts[p].values = values;
    }
    return a;
}

/* About the first value, so that a constant leaves exactly 0. */
void remove_mean(const Support *on, double *values) {
    const Component whole = {"", on, values};
    size_t first = 0;
    while (first + 1 < on->count && !(on->measure[first] > 0.0)) {
        first++;
    }
    for (int pass = 0; pass < 2; pass++) {
        const double shift =
            pass == 0 ? values[first] : field_norm(field_of(&whole), NORM_MEAN, NULL);
        for (size_t i = 0; i < on->count; i++) {
            values[i] = on->measure[i] > 0.0 ? values[i] - shift : 0.0;
        }
    }
}

size_t first_not_finite(const Support *on, const double *values) {
    size_t i = 0;
    while (i < on->count && (isfinite(values[i]) || !(on->measure[i] > 0.0))) {
        i++;
    }
    return i;
}

bool field_is_finite(Field field, Error *error) {
    for (const Component *part = field.parts; part < field.parts + field.count; part++) {
        const size_t i = first_not_finite(part->on, part->values);
        if (i < part->on->count) {
            return fail(error, "%s is %s in the %s", part->name, numeral(part->values[i], 6).text,
                        support_place(part->on, i).text);
        }
    }
    return true;
}
