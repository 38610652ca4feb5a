#include "harness/data/numerics/zones.h"

#include "harness/data/mesh/levels.h"
#include "harness/data/model/box.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Along an axis that is shorter than this, every point is beside one of the ends. */
static const double LEAST_SPACINGS = 3.5;

static const char *const SIDES[] = {"low", "high"};

typedef struct {
    const Support *on;
    unsigned axes; /* a bit for each that has enough points */
    size_t axis_count;
    unsigned periodic;
    Bounds points;
    Zones zones;
} Layout;

double spacing_along(const Support *on, size_t axis) {
    if (on->kind != LATTICE) {
        const Box box = support_box(on);
        return box.idle >> axis & 1U ? 0.0 : box.spacing;
    }
    const size_t count = on->shape[axis];
    return count > 1
               ? (on->coordinates[axis][count - 1] - on->coordinates[axis][0]) / (double)(count - 1)
               : 0.0;
}

static bool has_axis(unsigned axes, size_t axis) {
    return (axes >> axis & 1U) != 0;
}

static Zone *add_zone(Layout *l, ZoneKind kind, const char *format, ...) PRINTF_LIKE(3);
static Zone *add_zone(Layout *l, ZoneKind kind, const char *format, ...) {
    AUTO(text_free) Text words = {0};
    TEXT_ADD_ARGUMENTS(&words, format);
    Zone *zone = APPEND(l->zones.items, l->zones.count);
    *zone = (Zone){.kind = kind, .axes_at_once = 1};
    snprintf(zone->words.text, sizeof zone->words.text, "%s", text_string(&words));
    return zone;
}

static void add_plane(Zone *zone, size_t axis, double position) {
    zone->planes[axis][zone->plane_counts[axis]++] = position;
}

static void add_end(const Layout *l, Zone *zone, size_t axis, size_t side) {
    add_plane(zone, axis, (side == 0 ? l->points.low : l->points.high)[axis]);
}

static void add_both_ends(const Layout *l, Zone *zone, unsigned axes) {
    for (size_t end = 0; end < 6; end++) {
        if (has_axis(axes, end / 2)) {
            add_end(l, zone, end / 2, end % 2);
        }
    }
}

/* In three dimensions these are the edges of the box. */
static void add_corners(Layout *l) {
    const unsigned walled = l->axes & ~l->periodic;
    const char *noun = l->axis_count == 3 ? "edge" : "corner";
    for (size_t first = 0; first < 6; first++) {
        for (size_t second = first / 2 * 2 + 2; second < 6; second++) {
            if (has_axis(walled, first / 2) && has_axis(walled, second / 2)) {
                Zone *zone =
                    add_zone(l, CORNER_ZONE, "in the %s at %s %s and %s %s", noun, SIDES[first % 2],
                             AXIS_NAMES[first / 2], SIDES[second % 2], AXIS_NAMES[second / 2]);
                add_end(l, zone, first / 2, first % 2);
                add_end(l, zone, second / 2, second % 2);
                zone->axes_at_once = 2;
            }
        }
    }
    if (l->axis_count > 1) {
        Zone *zone = add_zone(l, CORNER_ZONE, "in the %ss of the domain", noun);
        add_both_ends(l, zone, l->axes);
        zone->axes_at_once = 2;
    }
}

static void add_boundaries(Layout *l) {
    const unsigned walled = l->axes & ~l->periodic;
    const unsigned seams = l->axes & l->periodic;
    for (size_t end = 0; end < 6; end++) {
        if (has_axis(walled, end / 2)) {
            Zone *zone = add_zone(l, BOUNDARY_ZONE, "at the boundary at %s %s", SIDES[end % 2],
                                  AXIS_NAMES[end / 2]);
            add_end(l, zone, end / 2, end % 2);
        }
    }
    for (size_t a = 0; l->axis_count > 1 && a < 3; a++) {
        if (has_axis(walled, a)) {
            add_both_ends(
                l, add_zone(l, BOUNDARY_ZONE, "at the boundary at both ends of %s", AXIS_NAMES[a]),
                1U << a);
        } else if (has_axis(seams, a)) {
            add_both_ends(l, add_zone(l, SEAM_ZONE, "at the periodic seam of %s", AXIS_NAMES[a]),
                          1U << a);
        }
    }
    if (walled != 0) {
        add_both_ends(l, add_zone(l, BOUNDARY_ZONE, "at the boundary"), walled);
    }
    if (seams != 0) {
        add_both_ends(l, add_zone(l, SEAM_ZONE, "at the periodic seam"), seams);
    }
}

/* Adds the planes between equal pieces, and lists them in `words`. */
static void add_cuts(const Layout *l, Zone *zone, size_t axis, size_t pieces, Text *words) {
    const Support *on = l->on;
    const Box box = on->kind == LATTICE ? (Box){0} : support_box(on);
    const double low = on->kind == LATTICE ? on->bounds[axis][0] : box.low[axis];
    const double high = on->kind == LATTICE ? on->bounds[axis][on->shape[axis]] : box.high[axis];
    text_printf(words, "%s%s = ", words->length > 0 ? " and " : "", AXIS_NAMES[axis]);
    for (size_t k = 1; k < pieces; k++) {
        const double position = low + (high - low) * (double)k / (double)pieces;
        const double shown = fabs(position) < 1e-6 * (high - low) ? 0.0 : position;
        add_plane(zone, axis, position);
        text_printf(words, "%s%.3g", k > 1 ? ", " : "", shown);
    }
}

/* Ranks also meet across a periodic seam, which a case need not declare. So each split is listed
 * without the ends of its axes, and with them. */
static void add_split(Layout *l, unsigned axes, size_t pieces) {
    for (size_t with_ends = 0; with_ends < 2; with_ends++) {
        AUTO(text_free) Text planes = {0};
        Zone *zone = add_zone(l, SPLIT_ZONE, "%s", "");
        for (size_t a = 0; a < 3; a++) {
            if (has_axis(axes, a)) {
                add_cuts(l, zone, a, pieces, &planes);
            }
        }
        add_both_ends(l, zone, with_ends ? axes : 0);
        snprintf(zone->words.text, sizeof zone->words.text,
                 "at %.80s%s, where ranks' pieces of equal size would meet", text_string(&planes),
                 with_ends ? " and at the ends" : "");
    }
}

/* A spot or a plane that is within an eighth of the side from an end belongs to that end. */
static bool is_well_inside(const Layout *l, size_t axis, double position) {
    const double low = l->points.low[axis];
    const double high = l->points.high[axis];
    return fmin(position - low, high - position) > 0.125 * (high - low);
}

static void add_spot(Layout *l, size_t peak, const double *position) {
    for (size_t a = 0; a < 3; a++) {
        if (has_axis(l->axes, a) && !is_well_inside(l, a, position[a])) {
            return;
        }
    }
    Zone *spot = add_zone(l, SPOT_ZONE, "around the %s", support_place(l->on, peak).text);
    spot->axes_at_once = l->axis_count;
    for (size_t a = 0; a < 3; a++) {
        if (has_axis(l->axes, a)) {
            add_plane(spot, a, position[a]);
        }
    }
}

static void add_inner_zones(Layout *l, size_t peak) {
    double position[3];
    support_position(l->on, peak, position);
    add_spot(l, peak, position);
    for (size_t a = 0; a < 3; a++) {
        for (size_t pieces = 2; has_axis(l->axes, a) && pieces < MOST_PLANES; pieces++) {
            add_split(l, 1U << a, pieces);
        }
        /* A plane through the middle is there already, as the cut between two pieces. */
        const double off_centre = fabs(position[a] - 0.5 * (l->points.low[a] + l->points.high[a]));
        if (has_axis(l->axes, a) && l->axis_count > 1 && is_well_inside(l, a, position[a]) &&
            off_centre > 2.0 * spacing_along(l->on, a)) {
            add_plane(add_zone(l, PLANE_ZONE, "along %s = %.3g", AXIS_NAMES[a], position[a]), a,
                      position[a]);
        }
    }
    if (l->axis_count > 1) {
        add_split(l, l->axes, 2);
    }
}

Zones zones_of(Arena *arena, const Support *on, size_t peak, unsigned periodic) {
    Layout l = {.on = on, .periodic = periodic, .points = support_bounds(on)};
    for (size_t a = 0; a < on->dimensions && a < 3; a++) {
        const double spacing = spacing_along(on, a);
        if (spacing > 0.0 && l.points.high[a] - l.points.low[a] > LEAST_SPACINGS * spacing) {
            l.axes |= 1U << a;
            l.axis_count++;
        }
        l.periodic |= on->period[a] > 0.0 ? 1U << a : 0;
    }
    if (l.axis_count == 0) {
        return l.zones;
    }
    add_corners(&l);
    add_boundaries(&l);
    if (on->mesh != NULL && on->mesh->levels.count > 1) {
        add_zone(&l, LEVEL_EDGE_ZONE, "at the edges of the levels");
    }
    if (on->mesh != NULL && on->mesh->piece_count > 1) {
        add_zone(&l, PIECE_EDGE_ZONE, "at the edges between the pieces of the mesh");
    }
    add_inner_zones(&l, peak);
    arena_keep(arena, l.zones.items);
    return l.zones;
}

bool zone_contains(const Zone *zone, const Zone *other) {
    for (size_t a = 0; a < 3; a++) {
        for (size_t k = 0; k < other->plane_counts[a]; k++) {
            bool found = false;
            for (size_t own = 0; own < zone->plane_counts[a]; own++) {
                found = found || zone->planes[a][own] == other->planes[a][k];
            }
            if (!found) {
                return false;
            }
        }
    }
    return true;
}

static void flag_near_edges(const Zone *zone, const Support *on, const double *reach, bool *flags) {
    const Mesh *mesh = on->mesh;
    size_t layers = 1;
    for (size_t a = 0; a < 3; a++) {
        const double spacing = spacing_along(on, a);
        const size_t across = spacing > 0.0 ? (size_t)ceil(reach[a] / spacing) : 0;
        layers = across > layers ? across : layers;
    }
    AUTO_FREE unsigned char *cells =
        zone->kind == LEVEL_EDGE_ZONE ? level_edges(mesh, layers) : piece_edges(mesh, layers);
    for (size_t i = 0; on->part != OF_NODES && i < on->count; i++) {
        flags[i] = cells[on->part == OF_CUT ? on->cells[i] : i] > 0;
    }
    for (size_t cell = 0; on->part == OF_NODES && cell < mesh->cell_count; cell++) {
        for (size_t k = 0; cells[cell] > 0 && k < cell_size(mesh, cell); k++) {
            flags[cell_nodes(mesh, cell)[k]] = true;
        }
    }
}

static bool is_of_edges(const Zone *zone) {
    return zone->kind == LEVEL_EDGE_ZONE || zone->kind == PIECE_EDGE_ZONE;
}

static bool is_near_a_plane(const Zone *zone, size_t axis, double position, const double *reach) {
    bool near = false;
    for (size_t k = 0; k < zone->plane_counts[axis]; k++) {
        near |= fabs(position - zone->planes[axis][k]) < reach[axis];
    }
    return near;
}

bool zone_may_have(const Zone *zone, const Support *on, size_t point, const double *reach) {
    double position[3];
    support_position(on, point, position);
    size_t near_along = 0;
    for (size_t a = 0; a < 3; a++) {
        near_along += is_near_a_plane(zone, a, position[a], reach);
    }
    return near_along >= zone->axes_at_once || is_of_edges(zone);
}

/* The points of a row share their y and z, and all rows have the same x. */
static void flag_lattice(const Zone *zone, const Support *on, const double *reach, bool *flags) {
    const size_t width = on->shape[0];
    AUTO_FREE bool *near_along_x = NEW(bool, width);
    for (size_t i = 0; i < width; i++) {
        near_along_x[i] = is_near_a_plane(zone, 0, on->coordinates[0][i], reach);
    }
    for (size_t first = 0; first < on->count; first += width) {
        double position[3];
        support_position(on, first, position);
        const size_t across = (size_t)is_near_a_plane(zone, 1, position[1], reach) +
                              (size_t)is_near_a_plane(zone, 2, position[2], reach);
        if (across >= zone->axes_at_once) {
            memset(flags + first, true, width * sizeof *flags);
        } else if (across + 1 == zone->axes_at_once) {
            memcpy(flags + first, near_along_x, width * sizeof *flags);
        }
    }
}

static void flag_points(const Zone *zone, const Support *on, const double *reach, bool *flags) {
    AUTO_FREE unsigned char *near_along = NEW(unsigned char, on->count);
    for (size_t a = 0; a < 3; a++) {
        for (size_t i = 0; zone->plane_counts[a] > 0 && i < on->count; i++) {
            const double position = a < on->dimensions ? on->coordinates[a][i] : on->beyond[a];
            near_along[i] += is_near_a_plane(zone, a, position, reach);
        }
    }
    for (size_t i = 0; i < on->count; i++) {
        flags[i] = near_along[i] >= zone->axes_at_once;
    }
}

bool *zone_points(const Zone *zone, const Support *on, const double *reach) {
    bool *flags = NEW(bool, on->count);
    if (is_of_edges(zone)) {
        if (on->mesh != NULL) {
            flag_near_edges(zone, on, reach, flags);
        }
    } else if (on->kind == LATTICE) {
        flag_lattice(zone, on, reach, flags);
    } else {
        flag_points(zone, on, reach, flags);
    }
    return flags;
}
