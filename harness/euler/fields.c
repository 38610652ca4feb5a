#include "harness/euler/fields.h"

#include "harness/base/memory.h"

#include <math.h>
#include <stdlib.h>

const char *const FIELD_NAMES[] = {
    "velocity", "momentum",  "rho",        "rho_deviation", "pressure",   "divergence", "u", "v",
    "w",        "vorticity", "momentum_x", "momentum_y",    "momentum_z", "mach",       NULL};

static const char *const MOMENTUM_NAMES[] = {"momentum_x", "momentum_y", "momentum_z", NULL};

const Field *snapshot_stored(const Snapshot *snapshot, const char *name) {
    for (size_t i = 0; i < snapshot->count; i++) {
        if (same_text(snapshot->fields[i].name, name)) {
            return &snapshot->fields[i];
        }
    }
    return NULL;
}

void snapshot_add(Snapshot *snapshot, Field field) {
    *APPEND(snapshot->fields, snapshot->count) = field;
}

void snapshot_free(Snapshot *snapshot) {
    for (size_t i = 0; i < snapshot->count; i++) {
        field_free(&snapshot->fields[i]);
    }
    free(snapshot->fields);
    *snapshot = (Snapshot){0};
}

int component_axis(const char *name) {
    const int velocity = position_in(VELOCITY_NAMES, name);
    return velocity >= 0 ? velocity : position_in(MOMENTUM_NAMES, name);
}

unsigned staggering_of(const char *name) {
    const int axis = position_in(VELOCITY_NAMES, name);
    return axis >= 0 ? 1U << axis : 0;
}

bool snapshot_is_finite(const Snapshot *snapshot, Error *error) {
    for (size_t f = 0; f < snapshot->count; f++) {
        const Field *field = &snapshot->fields[f];
        const size_t i = field_first_not_finite(field);
        if (i < field->count) {
            return fail(error, "%s is %s in the %s", field->name, numeral(field->values[i], 6).text,
                        field_place(field, i).text);
        }
    }
    return true;
}

static const Field *need(const Snapshot *snapshot, const char *name, Error *error) {
    const Field *field = snapshot_stored(snapshot, name);
    if (field == NULL && snapshot->grid != NULL) {
        describe(error, "the output %s.npy is missing", name);
    } else if (field == NULL) {
        describe(error, "%s is missing: solver.table.columns maps no column to it", name);
    }
    return field;
}

/* A table may have more components than dimensions, but never fewer. */
static size_t components(const Snapshot *snapshot, const char *const *names) {
    size_t count = snapshot->fields != NULL ? snapshot->fields[0].dimensions : 1;
    while (count < 3 && snapshot_stored(snapshot, names[count]) != NULL) {
        count++;
    }
    return count;
}

static bool need_velocity(const Snapshot *snapshot, size_t count, const Field **velocity,
                          Error *error) {
    for (size_t a = 0; a < count && a < 3; a++) {
        velocity[a] = need(snapshot, VELOCITY_NAMES[a], error);
        if (velocity[a] == NULL) {
            return false;
        }
    }
    return true;
}

static bool derive_momentum(const Snapshot *snapshot, size_t axis, Field *field, Error *error) {
    const Field *rho = need(snapshot, "rho", error);
    const Field *u = rho != NULL ? need(snapshot, VELOCITY_NAMES[axis], error) : NULL;
    if (u == NULL) {
        return false;
    }
    *field = field_copy(u);
    for (size_t i = 0; i < field->count; i++) {
        field->values[i] *= snapshot->grid != NULL
                                ? grid_dual_mean(snapshot->grid, rho->values, i, axis)
                                : rho->values[i];
    }
    return true;
}

/* |u − frame|/c at cell centres, with c² = p′(ρ). The flow's true Mach number is ε times this. */
static bool derive_mach(const Snapshot *snapshot, const Observer *observer, Field *field,
                        Error *error) {
    const Field *rho = need(snapshot, "rho", error);
    const Field *velocity[3];
    const size_t count = components(snapshot, VELOCITY_NAMES);
    if (rho == NULL || !need_velocity(snapshot, count, velocity, error)) {
        return false;
    }
    *field = field_copy(rho);
    for (size_t i = 0; i < field->count; i++) {
        double squares = 0.0;
        for (size_t a = 0; a < count && a < 3; a++) {
            const size_t above = snapshot->grid != NULL ? grid_above(snapshot->grid, i, a) : i;
            const double u =
                0.5 * (velocity[a]->values[i] + velocity[a]->values[above]) - observer->frame[a];
            squares += u * u;
        }
        field->values[i] =
            sqrt(squares / (observer->gamma * pow(rho->values[i], observer->gamma - 1.0)));
    }
    return true;
}

static Field divergence_on_grid(const Grid *grid, const Field *const *velocity, size_t dimensions) {
    Field field = field_on_grid("", grid, 0);
    for (size_t i = 0; i < field.count; i++) {
        for (size_t a = 0; a < dimensions && a < 3; a++) {
            const double *u = velocity[a]->values;
            field.values[i] += (u[grid_above(grid, i, a)] - u[i]) / grid_width(grid, i, a);
        }
    }
    return field;
}

static Field vorticity_on_grid(const Grid *grid, const Field *const *velocity) {
    Field field = field_on_grid("", grid, 3);
    for (size_t i = 0; i < field.count; i++) {
        double slopes[2]; /* ∂v/∂x and ∂u/∂y */
        for (size_t a = 0; a < 2; a++) {
            const size_t below = grid_below(grid, i, a);
            const double *across = velocity[1 - a]->values;
            slopes[a] = 2.0 * (across[i] - across[below]) /
                        (grid_width(grid, i, a) + grid_width(grid, below, a));
        }
        field.values[i] = field.weights[i] > 0.0 ? slopes[0] - slopes[1] : 0.0;
    }
    return field;
}

/* ∂q/∂axis in the middle of the block of points whose first corner is `at`. */
static double corner_slope(const Field *q, const size_t *at, size_t axis) {
    const size_t strides[] = {1, q->shape[0], q->shape[0] * q->shape[1]};
    const unsigned corners = 1U << q->dimensions;
    double sum = 0.0;
    for (unsigned corner = 0; corner < corners; corner++) {
        size_t index = 0;
        for (size_t a = 0; a < 3; a++) {
            index += (at[a] + (corner >> a & 1U)) * strides[a];
        }
        sum += corner >> axis & 1U ? q->values[index] : -q->values[index];
    }
    const double *ends = q->coordinates[axis] + at[axis];
    return 2.0 * sum / corners / (ends[1] - ends[0]);
}

/* A table has all components at the same points, so its derivatives lie between those points. */
static bool derivative_on_table(const Field *const *velocity, bool curl, Field *field) {
    const Field *u = velocity[0];
    size_t shape[3] = {1, 1, 1};
    for (size_t a = 0; a < u->dimensions && a < 3; a++) {
        shape[a] = u->shape[a] - 1;
        if (u->scattered || shape[a] == 0) {
            return false;
        }
    }
    const Field between = field_on_lattice("", u->dimensions, shape);
    *field = between;
    field->misweighed = u->misweighed;
    for (size_t a = 0; a < u->dimensions && a < 3; a++) {
        for (size_t i = 0; i <= shape[a]; i++) {
            between.bounds[a][i] = u->coordinates[a][i];
            if (i < shape[a]) {
                between.coordinates[a][i] = u->bounds[a][i + 1];
            }
        }
    }
    for (size_t i = 0; i < field->count; i++) {
        size_t at[3];
        split_index(shape, i, at);
        field->weights[i] = u->weights[at[0] + u->shape[0] * (at[1] + u->shape[1] * at[2])];
        for (size_t a = 0; a < u->dimensions && a < 3; a++) {
            field->values[i] += curl ? (a == 0 ? 1.0 : -1.0) * corner_slope(velocity[a == 0], at, a)
                                     : corner_slope(velocity[a], at, a);
        }
    }
    return true;
}

static bool derive_slopes(const Snapshot *snapshot, const char *name, Field *field, Error *error) {
    const bool curl = same_text(name, "vorticity");
    const size_t dimensions = snapshot->fields != NULL ? snapshot->fields[0].dimensions : 2;
    const Field *velocity[3];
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
    if (snapshot->grid != NULL) {
        *field = curl ? vorticity_on_grid(snapshot->grid, velocity)
                      : divergence_on_grid(snapshot->grid, velocity, dimensions);
        return true;
    }
    return derivative_on_table(velocity, curl, field) ||
           fail(error,
                "%s is missing, and the table's points do not fill a lattice to compute it on",
                name);
}

/* A deviation of a solver's own must be its density less a constant, to what six digits can show.
 */
static bool check_deviation(const Field *deviation, const Field *rho, Error *error) {
    Fields gap = fields_difference(&(Fields){1, {*rho}}, &(Fields){1, {*deviation}});
    Spot spot;
    field_remove_mean(gap.parts);
    const double miss = fields_norm(&gap, NORM_LINF, &spot);
    fields_free(&gap);
    return miss <= 1e-5 * fields_norm(&(Fields){1, {*rho}}, NORM_LINF, NULL) ||
           fail(error, "rho_deviation contradicts rho, by %.3g in the %s", miss,
                field_place(rho, spot.index).text);
}

static bool derive(const Snapshot *snapshot, const char *name, const Observer *observer,
                   Field *field, Error *error) {
    const int momentum_axis = position_in(MOMENTUM_NAMES, name);
    const Field *stored = snapshot_stored(snapshot, name);
    const bool from_rho = stored == NULL && same_text(name, "rho_deviation");
    if (stored == NULL && momentum_axis >= 0) {
        return derive_momentum(snapshot, (size_t)momentum_axis, field, error);
    }
    if (stored == NULL && same_text(name, "mach")) {
        return derive_mach(snapshot, observer, field, error);
    }
    if (stored == NULL && (same_text(name, "vorticity") || same_text(name, "divergence"))) {
        return derive_slopes(snapshot, name, field, error);
    }
    stored = need(snapshot, from_rho ? "rho" : name, error);
    const Field *rho =
        !from_rho && same_text(name, "rho_deviation") ? snapshot_stored(snapshot, "rho") : NULL;
    if (stored == NULL || (rho != NULL && !check_deviation(stored, rho, error))) {
        return false;
    }
    *field = field_copy(stored);
    if (from_rho || (same_text(name, "pressure") && !observer->raw_pressure)) {
        field_remove_mean(field);
    }
    return true;
}

bool snapshot_fields(const Snapshot *snapshot, const char *name, const Observer *observer,
                     Fields *fields, Error *error) {
    const char *const *parts = same_text(name, "velocity")   ? VELOCITY_NAMES
                               : same_text(name, "momentum") ? MOMENTUM_NAMES
                                                             : NULL;
    const size_t count = parts != NULL ? components(snapshot, parts) : 1;
    *fields = (Fields){0};
    for (; fields->count < count; fields->count++) {
        const char *part = parts != NULL ? parts[fields->count] : name;
        if (!derive(snapshot, part, observer, &fields->parts[fields->count], error)) {
            fields_free(fields);
            return false;
        }
        field_rename(&fields->parts[fields->count], part);
    }
    return true;
}
