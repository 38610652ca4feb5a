#include "harness/euler/fields.h"

#include "harness/data/model/rounding.h"

#include <math.h>

static const char *const MOMENTUM_NAMES[] = {"momentum_x", "momentum_y", "momentum_z", NULL};

bool require_velocity(const Snapshot *snapshot, size_t count, const Component **velocity,
                      Error *error) {
    for (size_t a = 0; a < count && a < 3; a++) {
        velocity[a] = require_part(snapshot, VELOCITY_NAMES[a], error);
        if (velocity[a] == NULL || !require_together(velocity[0], velocity[a], error)) {
            return false;
        }
    }
    return true;
}

/* A derived field describes its digits in the words of its coarser input. */
static const Precision *coarser_of(const Component *a, const Component *b) {
    return rounding_at(&b->kept, 1.0) > rounding_at(&a->kept, 1.0) ? &b->kept : &a->kept;
}

static double rounding_in(const Component *part, size_t point) {
    return rounding_at(&part->kept, part->values[point]);
}

static bool derive_momentum(Arena *arena, const Snapshot *snapshot, const char *name,
                            const Observer *observer, Component *part, Error *error) {
    (void)observer;
    const size_t axis = (size_t)component_axis(name);
    const Component *rho = require_part(snapshot, "rho", error);
    const Component *u = rho != NULL ? require_part(snapshot, VELOCITY_NAMES[axis], error) : NULL;
    if (u == NULL || !require_together(rho, u, error)) {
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
static bool derive_mach(Arena *arena, const Snapshot *snapshot, const char *name,
                        const Observer *observer, Component *part, Error *error) {
    (void)name;
    const double gamma = run_parameter(observer->run, "gamma");
    const Component *rho = require_part(snapshot, "rho", error);
    const Component *velocity[3] = {NULL};
    const size_t count = component_count(snapshot, VELOCITY_NAMES);
    if (rho == NULL || !require_velocity(snapshot, count, velocity, error) ||
        !require_together(rho, velocity[0], error)) {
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
        const double c_squared = gamma * pow(rho->values[i], gamma - 1.0);
        values[i] = sqrt(squares / c_squared);
        changes[i] = changes[i] / sqrt(c_squared) +
                     0.5 * fabs(gamma - 1.0) * values[i] * rounding_in(rho, i) / rho->values[i];
    }
    part->kept =
        precision_of_changes(coarser_of(velocity[0], rho), values, changes, rho->on->count);
    return true;
}

static void require_two_dimensions(Case *c, const cJSON *node) {
    if (c->dimensions > 0 && c->dimensions != 2) {
        case_problem(c, node, "vorticity needs two dimensions, and the case has %zu",
                     c->dimensions);
    }
}

static void require_gamma(Case *c, const cJSON *node) {
    if (case_parameter(c, "gamma") == NULL) {
        case_problem(c, node, "mach needs the parameter gamma");
    }
}

const NamedField EULER_FIELDS[] = {
    {"velocity", .parts = VELOCITY_NAMES},
    {"momentum", .parts = MOMENTUM_NAMES},
    {"rho", .in_grid_files = true, .density_power = 1},
    {"rho_deviation", .deviation_of = "rho", .in_grid_files = true, .density_power = 1},
    {"pressure", .has_free_constant = true, .in_grid_files = true, .density_power = 1,
     .speed_power = 2},
    {"divergence", .derive = derive_slopes},
    {"u", .in_grid_files = true, .speed_power = 1},
    {"v", .in_grid_files = true, .speed_power = 1},
    {"w", .in_grid_files = true, .speed_power = 1},
    {"vorticity", .at_walls = NO_WALL_VALUE, .require = require_two_dimensions,
     .derive = derive_slopes},
    {"momentum_x", .derive = derive_momentum},
    {"momentum_y", .derive = derive_momentum},
    {"momentum_z", .derive = derive_momentum},
    {"mach", .takes_frame = true, .require = require_gamma, .derive = derive_mach},
    {0}};
