#include "harness/data/numerics/site.h"

#include <math.h>
#include <stdio.h>

/* The error is everywhere if this share of the points has a tenth of the largest. Else it is in a
 * zone that has the second share of the points with a quarter of it. */
static const double WIDESPREAD = 0.4;
static const double MOSTLY = 0.8;

/* In points: how far a scheme smears a jump. */
enum { SMEAR = 6 };

typedef struct {
    const Support *on;
    const double *reference;
    double range;      /* of the reference */
    double ends[3][2]; /* of the points */
} Survey;

/* The point so many along an axis of a lattice, or on->count if there is none. */
static size_t moved(const Support *on, size_t point, size_t axis, long by) {
    size_t at[3];
    split_index(on->shape, point, at);
    const long n = (long)on->shape[axis];
    long to = (long)at[axis] + by;
    to = on->period[axis] > 0.0 ? (to % n + n) % n : to;
    at[axis] = (size_t)to;
    return to >= 0 && to < n ? join_index(on->shape, at[0], at[1], at[2]) : on->count;
}

static bool is_judged(const Support *on, size_t point) {
    return point < on->count && on->measure[point] > 0.0;
}

/* From a point's neighbour `by` along an axis to the next. */
static double jump_at(const Survey *s, size_t point, size_t axis, long by) {
    const size_t from = moved(s->on, point, axis, by);
    const size_t to = moved(s->on, point, axis, by + 1);
    return is_judged(s->on, from) && is_judged(s->on, to)
               ? fabs(s->reference[to] - s->reference[from])
               : 0.0;
}

/* A shock is a jump that is large, and far larger than any a few points away. */
static bool is_near_a_shock(const Survey *s, size_t point) {
    for (size_t a = 0; s->on->kind == LATTICE && a < s->on->dimensions; a++) {
        for (long by = -SMEAR; s->on->shape[a] > (size_t)2 * SMEAR && by < SMEAR; by++) {
            const double jump = jump_at(s, point, a, by);
            bool sharp = jump > 0.05 * s->range;
            for (long away = 3; sharp && away <= SMEAR; away++) {
                sharp = jump > 2.5 * fmax(jump_at(s, point, a, by - away),
                                          jump_at(s, point, a, by + away));
            }
            if (sharp) {
                return true;
            }
        }
    }
    return false;
}

/* Within a tenth of the way in from the low or the high end, or within two points. */
static bool is_near_an_end(const Survey *s, size_t point, size_t axis, size_t side) {
    const Support *on = s->on;
    const double length = s->ends[axis][1] - s->ends[axis][0];
    const double across = on->kind == LATTICE
                              ? (double)on->shape[axis]
                              : pow((double)on->count, 1.0 / (double)on->dimensions);
    double position[3];
    support_position(on, point, position);
    return across > 4.0 &&
           fabs(position[axis] - s->ends[axis][side]) < length * fmax(0.1, 1.5 / (across - 1.0));
}

/* Of the points of large error: how many are in each zone. */
typedef struct {
    double all;
    double at_end[3][2];
    double at_boundary;
    double at_seam;
    double at_shock;
} Zones;

static void count_in_zones(const Survey *s, size_t point, Zones *z) {
    bool at_boundary = false;
    bool at_seam = false;
    for (size_t end = 0; end < 2 * s->on->dimensions && end < 6; end++) {
        const bool near = is_near_an_end(s, point, end / 2, end % 2);
        const bool periodic = s->on->period[end / 2] > 0.0;
        z->at_end[end / 2][end % 2] += near && !periodic;
        at_boundary = at_boundary || (near && !periodic);
        at_seam = at_seam || (near && periodic);
    }
    z->all++;
    z->at_boundary += at_boundary;
    z->at_seam += at_seam;
    z->at_shock += is_near_a_shock(s, point);
}

static Place zone_words(const Zones *z, Place worst) {
    const double enough = MOSTLY * z->all;
    Place words;
    if (z->at_shock >= enough) {
        return (Place){"at a shock"};
    }
    for (size_t end = 0; end < 6; end++) {
        if (z->at_end[end / 2][end % 2] >= enough) {
            snprintf(words.text, sizeof words.text, "at the boundary at %s %s",
                     end % 2 == 0 ? "low" : "high", AXIS_NAMES[end / 2]);
            return words;
        }
    }
    if (z->at_boundary >= enough || z->at_seam >= enough) {
        return z->at_boundary >= enough ? (Place){"at the boundary"}
                                        : (Place){"at the periodic seam"};
    }
    snprintf(words.text, sizeof words.text, "in the interior, most in the %.150s", worst.text);
    return words;
}

Place error_site(Field result, Field reference) {
    AUTO(arena_free) Arena arena = {0};
    const Field difference = field_difference(&arena, result, reference);
    Spot worst;
    const double largest = field_norm(difference, NORM_LINF, &worst);
    if (!(largest > 0.0 && isfinite(largest))) {
        return (Place){""};
    }
    const Component *error = &difference.parts[worst.part];
    const Component other = {"", error->on, reference.parts[worst.part].values};
    Survey s = {error->on, other.values,
                field_norm(field_of(&other), NORM_MAX, NULL) -
                    field_norm(field_of(&other), NORM_MIN, NULL)};
    double points = 0.0;
    double touched = 0.0;
    for (size_t i = 0; i < s.on->count; i++) {
        points += is_judged(s.on, i);
        touched += is_judged(s.on, i) && fabs(error->values[i]) >= 0.1 * largest;
    }
    if (touched >= WIDESPREAD * points) {
        return (Place){"everywhere"};
    }
    Zones zones = {0.0};
    for (size_t a = 0; a < s.on->dimensions && a < 3; a++) {
        support_range(s.on, a, s.ends[a]);
    }
    for (size_t i = 0; i < s.on->count; i++) {
        if (is_judged(s.on, i) && fabs(error->values[i]) >= 0.25 * largest) {
            count_in_zones(&s, i, &zones);
        }
    }
    return zone_words(&zones, support_place(s.on, worst.index));
}
