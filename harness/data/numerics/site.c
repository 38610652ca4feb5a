#include "harness/data/numerics/site.h"

#include "harness/data/mesh/levels.h"

#include <math.h>
#include <stdio.h>

/* A point is touched by the error, or its error is large, from these fractions of the largest. */
static const double TOUCHED = 0.1;
static const double LARGE = 0.25;

/* The error is everywhere if it touches the first share of the points. Else it is in a zone that
 * has the second share of the large errors. */
static const double WIDESPREAD = 0.4;
static const double MOSTLY = 0.8;

/* In points: how far a scheme smears a jump. */
enum { SMEAR = 6 };

typedef struct {
    const Support *on;
    const double *reference;
    double range; /* of the reference */
    Bounds box;   /* of the points */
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
    const double length = bounds_sides(s->box).xyz[axis];
    const double across = points_along(on, axis);
    double position[3];
    support_position(on, point, position);
    return across > 4.0 && fabs(position[axis] - (side == 0 ? s->box.low : s->box.high)[axis]) <
                               length * fmax(0.1, 1.5 / (across - 1.0));
}

/* The first zone that has most of the large errors is named. */
enum { AT_SHOCK, LOW_X, HIGH_X, LOW_Y, HIGH_Y, LOW_Z, HIGH_Z, AT_BOUNDARY, AT_SEAM, ZONES };

static const Place ZONE_WORDS[ZONES] = {{"at a shock"},
                                        {"at the boundary at low x"},
                                        {"at the boundary at high x"},
                                        {"at the boundary at low y"},
                                        {"at the boundary at high y"},
                                        {"at the boundary at low z"},
                                        {"at the boundary at high z"},
                                        {"at the boundary"},
                                        {"at the periodic seam"}};

static void count_in_zones(const Survey *s, size_t point, double *counts) {
    bool in_zone[ZONES] = {[AT_SHOCK] = is_near_a_shock(s, point)};
    for (size_t end = 0; end < 2 * s->on->dimensions && end < 6; end++) {
        const bool near = is_near_an_end(s, point, end / 2, end % 2);
        const bool periodic = s->on->period[end / 2] > 0.0;
        in_zone[LOW_X + end] = near && !periodic;
        in_zone[periodic ? AT_SEAM : AT_BOUNDARY] |= near;
    }
    for (size_t zone = 0; zone < ZONES; zone++) {
        counts[zone] += in_zone[zone];
    }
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
    AUTO_FREE unsigned char *edges = refined ? level_edges(on->mesh) : NULL;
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
static Place zone_words(const double *counts, const LevelCounts *levels, double large,
                        Place worst) {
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
    for (size_t zone = 0; zone < ZONES; zone++) {
        if (counts[zone] >= enough) {
            return ZONE_WORDS[zone];
        }
    }
    for (size_t level = 0; level < levels->count; level++) {
        if (levels->large[level] >= enough && is_throughout(levels, level)) {
            snprintf(words.text, sizeof words.text, "throughout level %zu", level);
            return words;
        }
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
    const LevelCounts levels = count_on_levels(error, largest);
    if (is_everywhere(&levels)) {
        return (Place){"everywhere"};
    }
    double large = 0.0;
    double counts[ZONES] = {0.0};
    s.box = support_bounds(s.on);
    for (size_t i = 0; i < s.on->count; i++) {
        if (is_judged(s.on, i) && fabs(error->values[i]) >= LARGE * largest) {
            count_in_zones(&s, i, counts);
            large++;
        }
    }
    return zone_words(counts, &levels, large, support_place(s.on, worst.index));
}
