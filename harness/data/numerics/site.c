#include "harness/data/numerics/site.h"

#include "harness/data/mesh/levels.h"
#include "harness/data/numerics/zones.h"

#include <math.h>
#include <stdio.h>

/* A point is touched by the error, or its error is large, from these fractions of the largest. */
static const double TOUCHED = 0.1;
static const double LARGE = 0.25;

/* The error is everywhere if it touches the first share of the points. Else it is in a zone that
 * has the second share of the large errors. */
static const double WIDESPREAD = 0.4;
static const double MOSTLY = 0.8;

const char MOST_IN[] = ", most in the ";

/* In points: how far a scheme smears a jump. */
enum { SMEAR = 6 };

typedef struct {
    const Support *on;
    const double *reference;
    double range;   /* of the reference */
    bool *is_large; /* for each point */
    double large;   /* how many are */
    size_t worst;
    Vector sides; /* of the points' box */
    Vector spacings;
    unsigned periodic;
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
    for (size_t a = 0; s->on->kind == LATTICE && a < COUNT(s->on->shape); a++) {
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

static bool is_mostly_at_a_shock(const Survey *s) {
    double near = 0.0;
    for (size_t i = 0; i < s->on->count; i++) {
        near += s->is_large[i] && is_near_a_shock(s, i);
    }
    return near >= MOSTLY * s->large;
}

/* A zone reaches two points. A single spot or a zone at the ends reaches a tenth of the way across,
 * if that is more. */
static Vector reach_of(const Survey *s, const Zone *zone) {
    const double fraction = is_at_the_ends(zone) || zone->kind == SPOT_ZONE ? 0.1 : 0.0;
    Vector reach;
    for (size_t a = 0; a < 3; a++) {
        reach.xyz[a] = fmax(fraction * s->sides.xyz[a], 1.6 * s->spacings.xyz[a]);
    }
    return reach;
}

static bool has_the_worst(const Survey *s, const Zone *zone) {
    return zone_may_have(zone, s->on, s->worst, reach_of(s, zone).xyz);
}

/* A zone inside says nothing if it has most of the points, as on a coarse grid. */
static bool is_mostly_in(const Survey *s, const Zone *zone) {
    if (!has_the_worst(s, zone)) {
        return false;
    }
    AUTO_FREE bool *inside = zone_points(zone, s->on, reach_of(s, zone).xyz);
    double points = 0.0;
    double large = 0.0;
    for (size_t i = 0; i < s->on->count; i++) {
        points += inside[i];
        large += inside[i] && s->is_large[i];
    }
    return large >= MOSTLY * s->large &&
           (is_at_the_ends(zone) || points <= 0.5 * (double)s->on->count);
}

/* For an error that no zone at the ends holds. It may still be largest in one. */
static Place scattered_words(const Survey *s, Zones zones) {
    Place words;
    for (size_t i = 0; i < zones.count; i++) {
        const Zone *zone = &zones.items[i];
        if (is_at_the_ends(zone) && has_the_worst(s, zone)) {
            snprintf(words.text, sizeof words.text,
                     "in a part of the domain, and is largest %.100s", zone->words.text);
            return words;
        }
    }
    snprintf(words.text, sizeof words.text, "in the interior%s%.150s", MOST_IN,
             support_place(s->on, s->worst).text);
    return words;
}

/* How the points are spread over the levels of a refined mesh. Any others are all on level 0. */
typedef struct {
    size_t count; /* of the levels; 0 if there are not several */
    double judged[MOST_LEVELS];
    double touched[MOST_LEVELS];
    double large[MOST_LEVELS];
    double large_at_edge[MOST_LEVELS]; /* level 0 has no edge, so that entry counts the rest */
} LevelCounts;

static LevelCounts count_on_levels(const Component *error, double largest) {
    const Support *on = error->on;
    const bool refined = on->mesh != NULL && on->mesh->levels.count > 1 && on->part != OF_NODES;
    LevelCounts counts = {.count = refined ? on->mesh->levels.count : 0};
    AUTO_FREE unsigned char *edges = refined ? level_edges(on->mesh, 2) : NULL;
    for (size_t i = 0; i < on->count; i++) {
        if (!is_judged(on, i)) {
            continue;
        }
        const size_t cell = refined && on->part == OF_CUT ? on->cells[i] : i;
        const size_t level = refined ? cell_level(on->mesh, cell) : 0;
        const bool is_large = fabs(error->values[i]) >= LARGE * largest;
        counts.judged[level]++;
        counts.touched[level] += fabs(error->values[i]) >= TOUCHED * largest;
        counts.large[level] += is_large;
        counts.large_at_edge[refined ? edges[cell] : 0] += is_large;
    }
    return counts;
}

static bool is_throughout(const LevelCounts *levels, size_t level) {
    return levels->judged[level] > 0.0 &&
           levels->touched[level] >= WIDESPREAD * levels->judged[level];
}

/* One level often has most of the points, so an error that fills only that is not everywhere. */
static bool is_everywhere(const LevelCounts *levels) {
    double judged = 0.0;
    double touched = 0.0;
    size_t with_points = 0;
    size_t filled = 0;
    for (size_t level = 0; level < MOST_LEVELS; level++) {
        judged += levels->judged[level];
        touched += levels->touched[level];
        with_points += levels->judged[level] > 0.0;
        filled += is_throughout(levels, level);
    }
    return touched >= WIDESPREAD * judged && (filled > 1 || filled == with_points);
}

/* The edges of levels come first, since they are narrower than the zones of the boundary. */
static Place zone_words(const Survey *s, const LevelCounts *levels) {
    const double large = s->large;
    const double enough = MOSTLY * large;
    Place words;
    for (size_t level = 1; level < levels->count; level++) {
        if (levels->large_at_edge[level] >= enough) {
            snprintf(words.text, sizeof words.text, "at the edge of level %zu", level);
            return words;
        }
    }
    if (levels->count > 0 && large - levels->large_at_edge[0] >= enough) {
        return (Place){"at the edges of the levels"};
    }
    if (is_mostly_at_a_shock(s)) {
        return (Place){"at a shock"};
    }
    AUTO(arena_free) Arena arena = {0};
    const Zones zones = zones_of(&arena, s->on, s->worst, s->periodic);
    size_t first = 0;
    while (first < zones.count && !is_mostly_in(s, &zones.items[first])) {
        first++;
    }
    if (first < zones.count && zones.items[first].kind < SPOT_ZONE) {
        return zones.items[first].words;
    }
    for (size_t level = 0; level < levels->count; level++) {
        if (levels->large[level] >= enough && is_throughout(levels, level)) {
            snprintf(words.text, sizeof words.text, "throughout level %zu", level);
            return words;
        }
    }
    return first < zones.count && zones.items[first].kind != SPOT_ZONE ? zones.items[first].words
                                                                       : scattered_words(s, zones);
}

Place error_site(Field result, Field reference, unsigned periodic) {
    AUTO(arena_free) Arena arena = {0};
    const Field difference = field_difference(&arena, result, reference);
    Spot worst;
    const double largest = field_norm(difference, NORM_LINF, &worst);
    if (!(largest > 0.0 && isfinite(largest))) {
        return (Place){""};
    }
    const Component *error = &difference.parts[worst.part];
    const Component other = {"", error->on, reference.parts[worst.part].values};
    Survey s = {.on = error->on,
                .reference = other.values,
                .range = field_norm(field_of(&other), NORM_MAX, NULL) -
                         field_norm(field_of(&other), NORM_MIN, NULL),
                .is_large = TAKE(&arena, bool, error->on->count),
                .worst = worst.index,
                .periodic = periodic};
    const LevelCounts levels = count_on_levels(error, largest);
    if (is_everywhere(&levels)) {
        return (Place){"everywhere"};
    }
    for (size_t i = 0; i < s.on->count; i++) {
        s.is_large[i] = is_judged(s.on, i) && fabs(error->values[i]) >= LARGE * largest;
        s.large += s.is_large[i];
    }
    s.sides = bounds_sides(support_bounds(s.on));
    for (size_t a = 0; a < 3; a++) {
        s.spacings.xyz[a] = spacing_along(s.on, a);
    }
    return zone_words(&s, &levels);
}
