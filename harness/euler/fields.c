#include "harness/euler/fields.h"

#include "harness/data/model/box.h"
#include "harness/data/model/rounding.h"
#include "harness/data/numerics/interpolation.h"

#include <math.h>

#define SCALARS                                                                                    \
    "rho", "rho_deviation", "pressure", "divergence", "u", "v", "w", "vorticity", "momentum_x",    \
        "momentum_y", "momentum_z", "mach"

const char *const FIELD_NAMES[] = {"velocity", "momentum", SCALARS, NULL};
const char *const SCALAR_FIELD_NAMES[] = {SCALARS, NULL};
static const char *const MOMENTUM_NAMES[] = {"momentum_x", "momentum_y", "momentum_z", NULL};

const char *const *vector_parts(const char *name) {
    if (same_text(name, "velocity")) {
        return VELOCITY_NAMES;
    }
    return same_text(name, "momentum") ? MOMENTUM_NAMES : NULL;
}

int component_axis(const char *name) {
    const int velocity = position_in(VELOCITY_NAMES, name);
    return velocity >= 0 ? velocity : position_in(MOMENTUM_NAMES, name);
}

void field_name_read(Case *c, const cJSON *node) {
    const char *name = json_string(node);
    const int axis = component_axis(name);
    const bool mapped = json_get(c->columns, name) != NULL || c->own_names.any_field;
    if (!mapped && c->dimensions > 0 && axis >= (int)c->dimensions) {
        case_problem(c, node, "the case has no %s axis, so it has no %s", AXIS_NAMES[axis], name);
    } else if (!mapped && c->dimensions > 0 && c->dimensions != 2 && same_text(name, "vorticity")) {
        case_problem(c, node, "vorticity needs two dimensions, and the case has %zu",
                     c->dimensions);
    } else if (!mapped && same_text(name, "mach") && case_parameter(c, "gamma") == NULL) {
        case_problem(c, node, "mach needs the parameter gamma");
    }
}

void frame_read(Case *c, List frame, const char *field) {
    if (frame.given && (!same_text(field, "mach") ||
                        (c->dimensions > 0 && json_count(frame.node) != c->dimensions))) {
        case_problem(c, frame.node,
                     "a frame is for the field mach, and is a list of one number for each axis");
    }
}

Observer observer_of(const Run *run, List frame, bool raw) {
    Observer observer = {.gamma = run_parameter(run, "gamma"), .raw = raw};
    for (size_t a = 0; a < frame.count && a < 3; a++) {
        observer.frame[a] = list_number(frame, a);
    }
    return observer;
}

bool has_free_constant(const char *name) {
    return same_text(name, "pressure");
}

bool is_derived_by_mean(const Snapshot *snapshot, const char *name) {
    return same_text(name, "rho_deviation") && snapshot_part(snapshot, name) == NULL;
}

static const Component *need(const Snapshot *snapshot, const char *name, Error *error) {
    const Component *part = snapshot_part(snapshot, name);
    if (part == NULL && snapshot->source != NULL) {
        snapshot_lacks(snapshot, name, error);
    } else if (part == NULL && snapshot->on_grid) {
        describe(error, "the output %s.npy is missing", name);
    } else if (part == NULL) {
        describe(error, "%s is missing: solver.table.columns maps no column to it", name);
    }
    return part;
}

/* Off a grid, nothing says how to bring one to the other. */
static bool are_together(const Component *a, const Component *b, Error *error) {
    return a->on->on_grid || same_points(a->on, b->on) ||
           fail(error, "%s and %s are not at the same points", a->name, b->name);
}

/* A table may have more components than dimensions, but never fewer. */
static size_t components(const Snapshot *snapshot, const char *const *names) {
    const size_t dimensions = snapshot->count > 0 ? snapshot->parts[0].on->dimensions : 0;
    size_t count = dimensions > 1 ? dimensions : 1;
    while (count < 3 && snapshot_part(snapshot, names[count]) != NULL) {
        count++;
    }
    return count;
}

static bool need_velocity(const Snapshot *snapshot, size_t count, const Component **velocity,
                          Error *error) {
    for (size_t a = 0; a < count && a < 3; a++) {
        velocity[a] = need(snapshot, VELOCITY_NAMES[a], error);
        if (velocity[a] == NULL || !are_together(velocity[0], velocity[a], error)) {
            return false;
        }
    }
    return true;
}

/* The coarser of two, for its words. */
static const Precision *coarser_of(const Component *a, const Component *b) {
    return rounding_at(&b->kept, 1.0) > rounding_at(&a->kept, 1.0) ? &b->kept : &a->kept;
}

static double rounding_in(const Component *part, size_t point) {
    return rounding_at(&part->kept, part->values[point]);
}

static bool derive_momentum(Arena *arena, const Snapshot *snapshot, size_t axis, Component *part,
                            Error *error) {
    const Component *rho = need(snapshot, "rho", error);
    const Component *u = rho != NULL ? need(snapshot, VELOCITY_NAMES[axis], error) : NULL;
    if (u == NULL || !are_together(rho, u, error)) {
        return false;
    }
    *part = *u;
    double *values = component_edit(arena, part);
    for (size_t i = 0; i < u->on->count; i++) {
        values[i] *= snapshot->on_grid ? grid_dual_mean(snapshot->grid, rho->values, i, axis)
                                       : rho->values[i];
    }
    if (!is_exact(&rho->kept) || !is_exact(&u->kept)) {
        double *changes = TAKE(arena, double, u->on->count);
        for (size_t i = 0; i < u->on->count; i++) {
            changes[i] =
                fabs(rho->values[i]) * rounding_in(u, i) + fabs(u->values[i]) * rounding_in(rho, i);
        }
        part->kept = precision_of_changes(coarser_of(u, rho), values, changes, u->on->count);
    }
    return true;
}

/* |u − frame|/c at cell centres, with c² = p′(ρ). The flow's true Mach number is ε times this. */
static bool derive_mach(Arena *arena, const Snapshot *snapshot, const Observer *observer,
                        Component *part, Error *error) {
    const Component *rho = need(snapshot, "rho", error);
    const Component *velocity[3];
    const size_t count = components(snapshot, VELOCITY_NAMES);
    if (rho == NULL || !need_velocity(snapshot, count, velocity, error) ||
        !are_together(rho, velocity[0], error)) {
        return false;
    }
    *part = *rho;
    double *values = component_edit(arena, part);
    double *changes = TAKE(arena, double, rho->on->count);
    for (size_t i = 0; i < rho->on->count; i++) {
        double squares = 0.0;
        for (size_t a = 0; a < count && a < 3; a++) {
            const size_t above = snapshot->on_grid ? grid_above(snapshot->grid, i, a) : i;
            const double u =
                0.5 * (velocity[a]->values[i] + velocity[a]->values[above]) - observer->frame[a];
            squares += u * u;
            changes[i] += rounding_in(velocity[a], i);
        }
        const double c_squared = observer->gamma * pow(rho->values[i], observer->gamma - 1.0);
        values[i] = sqrt(squares / c_squared);
        changes[i] = changes[i] / sqrt(c_squared) + 0.5 * fabs(observer->gamma - 1.0) * values[i] *
                                                        rounding_in(rho, i) / rho->values[i];
    }
    part->kept =
        precision_of_changes(coarser_of(velocity[0], rho), values, changes, rho->on->count);
    return true;
}

static Component divergence_on_grid(Arena *arena, const Grid *grid,
                                    const Component *const *velocity, size_t dimensions) {
    double *values = TAKE(arena, double, grid->count);
    for (size_t i = 0; i < grid->count; i++) {
        for (size_t a = 0; a < dimensions && a < 3; a++) {
            const double *u = velocity[a]->values;
            values[i] += (u[grid_above(grid, i, a)] - u[i]) / grid_width(grid, i, a);
        }
    }
    return (Component){.on = support_on_grid(arena, grid, 0), .values = values};
}

static Component vorticity_on_grid(Arena *arena, const Grid *grid,
                                   const Component *const *velocity) {
    const Support *nodes = support_on_grid(arena, grid, 1U << VAR_X | 1U << VAR_Y);
    double *values = TAKE(arena, double, grid->count);
    for (size_t i = 0; i < grid->count; i++) {
        double slopes[2]; /* ∂v/∂x and ∂u/∂y */
        for (size_t a = 0; a < 2; a++) {
            const size_t below = grid_below(grid, i, a);
            const double *across = velocity[1 - a]->values;
            slopes[a] = 2.0 * (across[i] - across[below]) /
                        (grid_width(grid, i, a) + grid_width(grid, below, a));
        }
        values[i] = nodes->measure[i] > 0.0 ? slopes[0] - slopes[1] : 0.0;
    }
    return (Component){.on = nodes, .values = values};
}

/* ∂q/∂axis in the middle of the block of points whose first corner is `at`. */
static double corner_slope(const Component *q, const size_t *at, size_t axis) {
    const size_t strides[] = {1, q->on->shape[0], q->on->shape[0] * q->on->shape[1]};
    const unsigned corners = 1U << q->on->dimensions;
    double sum = 0.0;
    for (unsigned corner = 0; corner < corners; corner++) {
        size_t index = 0;
        for (size_t a = 0; a < 3; a++) {
            index += (at[a] + (corner >> a & 1U)) * strides[a];
        }
        sum += corner >> axis & 1U ? q->values[index] : -q->values[index];
    }
    const double *ends = q->on->coordinates[axis] + at[axis];
    return 2.0 * sum / corners / (ends[1] - ends[0]);
}

/* A table has all components at the same points, so its derivatives lie between those points. */
static bool derivative_on_table(Arena *arena, const Component *const *velocity, size_t dimensions,
                                bool curl, Component *part) {
    const Support *on = velocity[0]->on;
    Support between = lattice_begin(dimensions);
    between.misweighed = on->misweighed;
    for (size_t a = 0; a < dimensions && a < 3; a++) {
        if (on->kind != LATTICE || on->shape[a] == 1) {
            return false;
        }
        lattice_set_axis(&between, a, on->shape[a] - 1, &on->bounds[a][1], on->coordinates[a]);
    }
    double *values = TAKE(arena, double, between.count);
    double *measure = TAKE(arena, double, between.count);
    for (size_t i = 0; i < between.count; i++) {
        size_t at[3];
        split_index(between.shape, i, at);
        measure[i] = on->measure[join_index(on->shape, at[0], at[1], at[2])];
        for (size_t a = 0; a < dimensions && a < 3; a++) {
            values[i] += curl ? (a == 0 ? 1.0 : -1.0) * corner_slope(velocity[a == 0], at, a)
                              : corner_slope(velocity[a], at, a);
        }
    }
    *part = (Component){.on = support_measured(arena, &between, measure), .values = values};
    return true;
}

static Component derivative_on_mesh(Arena *arena, const Component *const *velocity,
                                    size_t dimensions, bool curl) {
    const Support *on = velocity[0]->on;
    double *values = TAKE(arena, double, on->count);
    for (size_t a = 0; a < dimensions && a < 3; a++) {
        const double *slopes = mesh_slopes(arena, velocity[curl ? a == 0 : a], a);
        for (size_t i = 0; i < on->count; i++) {
            values[i] += curl && a == 1 ? -slopes[i] : slopes[i];
        }
    }
    return (Component){.on = on, .values = values};
}

/* Each slope is a difference of two values over about one spacing. */
static Precision precision_of_slopes(const Component *const *velocity, size_t dimensions) {
    Precision kept = {0};
    for (size_t a = 0; a < dimensions && a < 3; a++) {
        const double most = largest_rounding(velocity[a]);
        if (most > 0.0) {
            kept.absolute += 2.0 * most / support_box(velocity[a]->on).spacing;
            kept.words = velocity[a]->kept.words;
        }
    }
    return kept;
}

static bool derive_slopes(Arena *arena, const Snapshot *snapshot, const char *name, Component *part,
                          Error *error) {
    const bool curl = same_text(name, "vorticity");
    const size_t dimensions = snapshot->count > 0 ? snapshot->parts[0].on->dimensions : 2;
    const Component *velocity[3];
    if (dimensions == 0 || (curl && dimensions != 2)) {
        return fail(error, "vorticity needs two dimensions, and the result has %zu", dimensions);
    }
    if (!need_velocity(snapshot, dimensions, velocity, error)) {
        return fail(error, "%s cannot be computed: %s", name, error->text);
    }
    for (size_t a = 0; !curl && a < dimensions && a < 3; a++) {
        if (velocity[a]->leaks) {
            return fail(error,
                        "%s is not 0 on a wall or a solid, so the divergence would hide a leak",
                        VELOCITY_NAMES[a]);
        }
    }
    if (snapshot->on_grid) {
        *part = curl ? vorticity_on_grid(arena, snapshot->grid, velocity)
                     : divergence_on_grid(arena, snapshot->grid, velocity, dimensions);
    } else if (velocity[0]->on->mesh != NULL) {
        *part = derivative_on_mesh(arena, velocity, dimensions, curl);
    } else if (!derivative_on_table(arena, velocity, dimensions, curl, part)) {
        return fail(error,
                    "%s is missing, and the table's points do not fill a lattice to compute it on",
                    name);
    }
    part->kept = precision_of_slopes(velocity, dimensions);
    return true;
}

/* A solver's own deviation must be its density less a constant, to what six digits can show. */
static bool check_deviation(Arena *arena, const Component *deviation, const Component *rho,
                            Error *error) {
    if (!are_together(rho, deviation, error)) {
        return false;
    }
    Component gap = field_difference(arena, field_of(rho), field_of(deviation)).parts[0];
    Spot spot;
    remove_mean(gap.on, component_edit(arena, &gap));
    const double miss = field_norm(field_of(&gap), NORM_LINF, &spot);
    return miss <= 1e-5 * field_norm(field_of(rho), NORM_LINF, NULL) ||
           fail(error, "rho_deviation contradicts rho, by %.3g in the %s", miss,
                support_place(rho->on, spot.index).text);
}

static bool derive(Arena *arena, const Snapshot *snapshot, const char *name,
                   const Observer *observer, Component *part, Error *error) {
    const int momentum_axis = position_in(MOMENTUM_NAMES, name);
    const Component *stored = snapshot_part(snapshot, name);
    const bool from_rho = is_derived_by_mean(snapshot, name);
    if (stored == NULL && momentum_axis >= 0) {
        return derive_momentum(arena, snapshot, (size_t)momentum_axis, part, error);
    }
    if (stored == NULL && same_text(name, "mach")) {
        return derive_mach(arena, snapshot, observer, part, error);
    }
    if (stored == NULL && (same_text(name, "vorticity") || same_text(name, "divergence"))) {
        return derive_slopes(arena, snapshot, name, part, error);
    }
    stored = need(snapshot, from_rho ? "rho" : name, error);
    const Component *rho =
        !from_rho && same_text(name, "rho_deviation") ? snapshot_part(snapshot, "rho") : NULL;
    if (stored == NULL || (rho != NULL && !check_deviation(arena, stored, rho, error))) {
        return false;
    }
    *part = *stored;
    if (from_rho || (has_free_constant(name) && !observer->raw)) {
        component_remove_mean(arena, part);
    }
    return true;
}

bool flow_field(Arena *arena, const Snapshot *snapshot, const char *name, const Observer *observer,
                Field *field, Error *error) {
    *field = snapshot_field(arena, snapshot, name);
    const bool is_vector = field->count > 0 && same_text(field->parts[0].field, name);
    if (field->count > 0 &&
        (position_in(FIELD_NAMES, name) < 0 || (snapshot->source != NULL && is_vector))) {
        return true;
    }
    const char *const *names = vector_parts(name);
    const size_t count = names != NULL ? components(snapshot, names) : 1;
    Component *parts = TAKE(arena, Component, count);
    *field = (Field){count, parts};
    for (size_t p = 0; p < count; p++) {
        const char *own = names != NULL ? names[p] : name;
        if (!derive(arena, snapshot, own, observer, &parts[p], error)) {
            return false;
        }
        parts[p].name = own;
        parts[p].at_walls = same_text(own, "vorticity") ? NO_WALL_VALUE : MIRRORED;
        if (component_axis(own) >= 0) {
            parts[p].at_walls = NORMAL_VANISHES;
            parts[p].normal = (size_t)component_axis(own);
        }
    }
    return true;
}
