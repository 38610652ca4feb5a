#include "harness/diagnosis/ends.h"

Field slow_error_of(const ErrorStudy *s) {
    const Field slow = slow_part(s, &s->main);
    return slow.count > 0 ? slow : s->main.coarse;
}

bool is_a_side(const Zone *zone) {
    return zone != NULL && (zone->kind == BOUNDARY_ZONE || zone->kind == SEAM_ZONE);
}

/* The largest size of a component at some points, but for those of `except`, which may be NULL. */
static double largest_at(const Component *part, const bool *points, const bool *except) {
    double largest = 0.0;
    for (size_t i = 0; i < part->on->count; i++) {
        if (points[i] && part->on->measure[i] > 0.0 && (except == NULL || !except[i])) {
            largest = fmax(largest, fabs(part->values[i]));
        }
    }
    return largest;
}

bool zone_has_large_error(const Zone *zone, const double *reach, Field error) {
    Spot peak;
    const double largest = field_norm(error, NORM_LINF, &peak);
    const Component *part = &error.parts[peak.part];
    AUTO_FREE bool *inside = zone_points(zone, part->on, reach);
    return largest_at(part, inside, NULL) >= LARGE_ERROR * largest;
}

SlowEnds slow_error_at_ends(const ErrorStudy *s) {
    const Field slow = slow_error_of(s);
    Spot peak;
    const double largest = field_norm(slow, NORM_LINF, &peak);
    const Component *part = &slow.parts[peak.part];
    const Zones zones = zones_of(&s->j->arena, part->on, peak.index, periodic_axes(s->fine));
    const Zone *const end = zones.items + zones.count;
    const Vector sides = bounds_sides(support_bounds(part->on));
    double first_layer[3];
    double nearby[3];
    for (size_t a = 0; a < 3; a++) {
        first_layer[a] = 0.875 * spacing_along(part->on, a);
        nearby[a] = 0.25 * sides.xyz[a];
    }
    AUTO_FREE bool *on_boundary = NEW(bool, part->on->count);
    for (const Zone *zone = zones.items; zone < end; zone++) {
        AUTO_FREE bool *inside = is_a_side(zone) ? zone_points(zone, part->on, first_layer) : NULL;
        for (size_t i = 0; inside != NULL && i < part->on->count; i++) {
            on_boundary[i] = on_boundary[i] || inside[i];
        }
    }
    const double at_ends = largest_at(part, on_boundary, NULL);
    SlowEnds found = {.fraction = at_ends / largest,
                      .fades = field_norm(field_of(part), NORM_L1, NULL) < at_ends / 3.0};
    for (const Zone *zone = zones.items; zone < end; zone++) {
        AUTO_FREE bool *near = is_a_side(zone) ? zone_points(zone, part->on, nearby) : NULL;
        if (near != NULL && largest_at(part, on_boundary, near) < 0.25 * at_ends) {
            found.zone = zone;
            return found;
        }
        if (near != NULL &&
            (found.zone == NULL || found.zone->kind == SEAM_ZONE || zone->kind == BOUNDARY_ZONE)) {
            found.zone = zone;
        }
    }
    return found;
}
