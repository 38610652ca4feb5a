/* A right scheme may have its largest error at a wall, so the size of the error says little. A zone
 * is blamed only if the order returns outside it. */
#include "harness/diagnosis/places.h"

#include "harness/diagnosis/ends.h"
#include "harness/diagnosis/fields.h"

#include <string.h>

/* A zone is widened up to this fraction of each side, and until it has this share of the domain. */
static const double MOST_REACH = 0.35;
static const double MOST_SHARE = 0.6;

/* Chance alone can lift an order that is only a little low. So some zone must also have an error so
 * many times as large as that outside. A smaller zone is then named in its place if it has the
 * second contrast. With less than the third, a zone is not worth widening. */
static const double CLEAR_CONTRAST = 3.5;
static const double LEAST_CONTRAST = 2.0;
static const double HOPELESS_CONTRAST = 1.3;

/* Any bug's error is confined to where the solution varies, as around a vortex. So a zone says
 * nothing if the solution is this many times as steep there as outside. */
static const double STEEPER = 3.0;

/* An error that is smaller outside by this factor counts as none, whatever its order. */
static const double NEXT_TO_NONE = 1e-3;

/* A later zone is less specific, so it must be clearly smaller than an earlier one to replace it.
 */
static const double CLEARLY_SMALLER = 0.75;

/* Another field has a say in the place if its slow error is this fraction of the study's own. */
static const double COMPARABLE = 0.3;

/* The sizes of a support, which its zones are measured in. */
typedef struct {
    Vector sides;
    Vector spacings;
} Ruler;

static Ruler ruler_of(const Support *on) {
    Ruler ruler = {.sides = bounds_sides(support_bounds(on))};
    for (size_t a = 0; a < 3; a++) {
        ruler.spacings.xyz[a] = spacing_along(on, a);
    }
    return ruler;
}

/* A zone reaches an eighth of a cell less than so many coarse cells. It then ends between two
 * points on either grid, and at the same place. It returns false if that is too far along every
 * axis. */
static bool set_reach(const Ruler *coarse, size_t cells, double *reach) {
    bool fits = false;
    for (size_t a = 0; a < 3; a++) {
        reach[a] = ((double)cells - 0.125) * coarse->spacings.xyz[a];
        fits = fits || (reach[a] > 0.0 && reach[a] <= MOST_REACH * coarse->sides.xyz[a]);
    }
    return fits;
}

static size_t wider(size_t cells) {
    return cells + 1 + cells / 3;
}

/* The norms of an error on the two sides of a zone's edge. */
typedef struct {
    double inside;
    double outside;
    double share; /* of the domain that the zone has */
    double order; /* outside */
} Parting;

/* What field_norm gives for finite values, added up in stretches. */
typedef struct {
    Norm norm;
    double sum; /* for NORM_LINF, the largest size */
    double measure;
} NormSum;

static void add_points(NormSum *s, const Component *part, size_t first, size_t end) {
    const double *measures = part->on->measure;
    double measure = 0.0;
    double sizes = 0.0;
    double squares = 0.0;
    double largest = 0.0;
#pragma omp simd reduction(+ : measure, sizes, squares) reduction(max : largest)
    for (size_t i = first; i < end; i++) {
        const double value = fabs(part->values[i]);
        const double size = measures[i] > 0.0 ? value : 0.0;
        measure += measures[i];
        sizes += measures[i] * size;
        squares += measures[i] * size * size;
        largest = size > largest ? size : largest;
    }
    s->measure += measure;
    s->sum = s->norm == NORM_LINF ? fmax(s->sum, largest)
                                  : s->sum + (s->norm == NORM_L2 ? squares : sizes);
}

static double norm_of(NormSum s) {
    if (!(s.measure > 0.0)) {
        return NAN;
    }
    return s.norm == NORM_L2 ? sqrt(s.sum) : s.sum;
}

/* A search tries hundreds of zones, so both norms are taken in one pass, over each stretch of
 * points that are on the same side. */
static Parting parting_on(const ErrorStudy *s, Field error, const Zone *zone, const double *reach) {
    NormSum outside = {.norm = s->norm};
    NormSum inside = {.norm = s->norm};
    for (const Component *part = error.parts; part < error.parts + error.count; part++) {
        AUTO_FREE bool *in_zone = zone_points(zone, part->on, reach);
        const size_t count = part->on->count;
        for (size_t first = 0, end = 0; first < count; first = end) {
            const bool *other = memchr(in_zone + first, !in_zone[first], count - first);
            end = other != NULL ? (size_t)(other - in_zone) : count;
            add_points(in_zone[first] ? &inside : &outside, part, first, end);
        }
    }
    return (Parting){.inside = norm_of(inside),
                     .outside = norm_of(outside),
                     .share = inside.measure / (inside.measure + outside.measure)};
}

static Parting parting_of(const ErrorStudy *s, const Errors *errors, const Zone *zone,
                          const double *reach) {
    Parting fine = parting_on(s, errors->fine, zone, reach);
    const double coarse = parting_on(s, errors->coarse, zone, reach).outside;
    fine.order = fine.outside <= NEXT_TO_NONE * errors->error
                     ? INFINITY
                     : order_between(s, coarse, fine.outside);
    return fine;
}

/* As far from the ends as still leaves a quarter of the domain. An error that has only seeped in
 * from the ends is smaller there. */
static bool is_slow_far_from_ends(const ErrorStudy *s, const Errors *errors, const Ruler *coarse) {
    const Bounds points = support_bounds(errors->fine.parts[0].on);
    const unsigned axes = varying_axes(s);
    const double depth = 0.5 * (1.0 - pow(0.25, 1.0 / __builtin_popcount(axes)));
    Zone ends = {.kind = BOUNDARY_ZONE, .axes_at_once = 1};
    double reach[3] = {0.0, 0.0, 0.0};
    for (size_t a = 0; a < 3; a++) {
        if (axes >> a & 1U) {
            const double spacing = coarse->spacings.xyz[a];
            ends.planes[a][0] = points.low[a];
            ends.planes[a][1] = points.high[a];
            ends.plane_counts[a] = 2;
            reach[a] = (round(depth * coarse->sides.xyz[a] / spacing) - 0.125) * spacing;
        }
    }
    const Parting parting = parting_of(s, errors, &ends, reach);
    return recovery_of(s, parting.order) == ORDER_STAYS_LOW &&
           parting.outside > 0.5 * parting.inside;
}

typedef struct {
    const ErrorStudy *s;
    const Errors *errors;
    Spot peak;
    Ruler coarse;
    Field slopes[3]; /* of the reference, once they are needed */
} Search;

static bool holds_the_variation(Search *search, const Zone *zone, const double *reach) {
    const Errors *errors = search->errors;
    ErrorStudy by_mean = *search->s;
    by_mean.norm = NORM_L2;
    double inside = 0.0;
    double outside = 0.0;
    for (size_t a = 0; a < 3; a++) {
        if (search->slopes[a].count == 0) {
            search->slopes[a] = reference_slope(&by_mean, &errors->changes, errors->fine, a);
        }
        const Parting parting = parting_on(&by_mean, search->slopes[a], zone, reach);
        inside = hypot(inside, parting.inside);
        outside = hypot(outside, parting.outside);
    }
    return inside > STEEPER * outside;
}

/* At the least reach of a zone outside of which the order returns. Its share is NaN if it has none.
 */
static Parting narrowest_parting(Search *search, const Zone *zone, double *reach) {
    const ErrorStudy *s = search->s;
    const Support *on = search->errors->fine.parts[search->peak.part].on;
    for (size_t cells = 1; set_reach(&search->coarse, cells, reach); cells = wider(cells)) {
        if (!zone_may_have(zone, on, search->peak.index, reach)) {
            continue;
        }
        const Parting parting = parting_of(s, search->errors, zone, reach);
        const double contrast = parting.inside / parting.outside;
        if (!(parting.share <= MOST_SHARE) ||
            (s->norm != NORM_LINF && contrast < HOPELESS_CONTRAST)) {
            break;
        }
        if (contrast >= LEAST_CONTRAST && recovery_of(s, parting.order) == ORDER_RETURNS) {
            return holds_the_variation(search, zone, reach) ? (Parting){.share = NAN} : parting;
        }
    }
    return (Parting){.share = NAN};
}

/* A split is listed without the ends of its axes, and then with them. */
static bool is_split_with_ends(const Zone *zone) {
    return zone->kind == SPLIT_ZONE && zone[-1].kind == SPLIT_ZONE && zone_contains(zone, zone - 1);
}

static Confinement search_zones(const ErrorStudy *s, const Errors *errors) {
    Confinement found = {0};
    if (!(errors->order < s->least_order)) {
        return found;
    }
    Search search = {.s = s, .errors = errors, .coarse = ruler_of(errors->coarse.parts[0].on)};
    field_norm(errors->fine, NORM_LINF, &search.peak);
    /* They must last as long as the memo of what is found. */
    const Zones zones = zones_of(&s->j->c->arena, errors->fine.parts[search.peak.part].on,
                                 search.peak.index, periodic_axes(s->fine));
    double share = 1.0;
    bool is_clear = false;
    for (size_t i = 0; i < zones.count; i++) {
        const Zone *zone = &zones.items[i];
        double reach[3];
        const Parting parting = narrowest_parting(&search, zone, reach);
        /* The ends may have only the error of a right wall, so the cuts must have their own. */
        const Zone *blamed = is_split_with_ends(zone) ? zone - 1 : zone;
        if (isnan(parting.share) ||
            (blamed != zone && !zone_has_large_error(blamed, reach, errors->fine))) {
            continue;
        }
        is_clear = is_clear || parting.inside > CLEAR_CONTRAST * parting.outside;
        if (parting.share <= CLEARLY_SMALLER * share) {
            found = (Confinement){.zone = blamed,
                                  .order_outside = parting.order,
                                  .reach = {reach[0], reach[1], reach[2]},
                                  .leaves_out_ends = blamed != zone};
            share = parting.share;
        }
    }
    found.zone = is_clear ? found.zone : NULL;
    found.is_slow_inside = is_slow_far_from_ends(s, errors, &search.coarse);
    return found;
}

static Confinement confinement_of_field(const ErrorStudy *s, const Errors *errors) {
    const MemoPlace memo = memo_place(s, errors, "its confinement");
    return REMEMBERED(memo, search_zones(s, errors));
}

static Zones zones_on_fine_grid(const ErrorStudy *s) {
    return zones_of(&s->j->arena, s->main.fine.parts[0].on, 0, periodic_axes(s->fine));
}

/* Of several sides, some may have only the error of a right wall. The main run's slow error tells
 * them apart. That is known on the coarse grid, so its side is looked up again on the fine one. */
static const Zone *narrowed(const ErrorStudy *s, const Zone *zone) {
    const Zone *slow = is_a_side(zone) ? slow_error_at_ends(s).zone : NULL;
    const Zones zones = zones_on_fine_grid(s);
    for (const Zone *side = zones.items; slow != NULL && side < zones.items + zones.count; side++) {
        if (same_text(side->words.text, slow->words.text) && zone_contains(zone, side)) {
            return side;
        }
    }
    return zone;
}

static bool are_of_a_kind(const Zone *a, const Zone *b) {
    return (is_a_side(a) && is_a_side(b)) ||
           (b != NULL && a->kind == SPLIT_ZONE && b->kind == SPLIT_ZONE);
}

/* Each field may show another wall, or the cut along another axis. This gives the first zone of
 * their kind that has both, or else the first of the two. */
static const Zone *joined(const ErrorStudy *s, const Zone *first, const Zone *second) {
    const Zones zones = zones_on_fine_grid(s);
    for (size_t i = 0; i < zones.count; i++) {
        const Zone *zone = &zones.items[i];
        if (are_of_a_kind(first, zone) && zone_contains(zone, first) &&
            zone_contains(zone, second)) {
            return zone;
        }
    }
    return first;
}

/* A right wall has a somewhat low order of its own, most of all in a short run. To be the cause, it
 * must have one about as low as the main run's, and have that run's slow error too. */
static bool explains_main_run(const ErrorStudy *s, const Errors *errors, const Confinement *found) {
    return recovery_of(s, errors->order) == ORDER_STAYS_LOW &&
           zone_has_large_error(found->zone, found->reach, slow_error_of(s));
}

/* Of one field, without the ends of the domain that do not explain the main run. */
static Confinement credible_confinement(const ErrorStudy *s, const Errors *errors) {
    Confinement found = confinement_of_field(s, errors);
    if (found.zone != NULL && is_at_the_ends(found.zone)) {
        found.zone = explains_main_run(s, errors, &found) ? narrowed(s, found.zone) : NULL;
    }
    return found;
}

Confinement confinement_of(const ErrorStudy *s, const Errors *errors) {
    Confinement found = credible_confinement(s, errors);
    for (const ErrorStudy *other = s->others;
         found.zone != NULL && other < s->others + s->other_count; other++) {
        Errors its;
        if (!is_of_the_state(other) || !errors_of(other, &errors->changes, &its) ||
            relative_slow_error(other, &its) < COMPARABLE * relative_slow_error(s, errors)) {
            continue;
        }
        const Confinement there = credible_confinement(other, &its);
        if (there.is_slow_inside && is_at_the_ends(found.zone)) {
            return (Confinement){.is_slow_inside = true};
        }
        if (are_of_a_kind(found.zone, there.zone)) {
            found.zone = joined(s, found.zone, there.zone);
        }
    }
    return found;
}

/* The mean size of sin(x)·sin(y) is 0.4 of its largest, and 0.26 with a third such factor. */
bool is_concentrated(const ErrorStudy *s) {
    const Field slow = slow_error_of(s);
    return field_norm(slow, NORM_L1, NULL) < 0.17 * field_norm(slow, NORM_LINF, NULL);
}
