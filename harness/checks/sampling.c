#include "harness/checks/sampling.h"

#include "harness/checks/extent.h"
#include "harness/data/cut.h"
#include "harness/data/pairing.h"
#include "harness/euler/reference.h"

#include <stdlib.h>

const Key REGION_KEYS[] = {{"region", KEY_FUNCTION, "Keep only the points where this is not zero.",
                            .uses = USES_SPACE | USES_TIME},
                           {0}};

static const Key CUT_POSITION = {.type = KEY_NUMBER};

const Key VIEW_KEYS[] = {
    {.keys = REGION_KEYS},
    {"cut", KEY_MAP, "Keep only the line or plane where these axes have these values.",
     .element = &CUT_POSITION, .choices = AXIS_NAMES},
    {"frame", KEY_NUMBERS, "For mach: the velocity of the observer.", .range = ANY_NUMBER},
    {"up_to_constant", KEY_FLAG,
     "If true, take the mean of the judged points from both sides first. If false, take even the "
     "pressure as it is.",
     .required = false},
    {0}};

const Key AGAINST_KEYS[] = {
    {"against", KEY_CHOICE,
     "What the field is compared with: exact, self, or an object that names a reference solver.",
     "\"exact\"", .choices = (const char *const[]){"exact", "self", NULL}, .keys = REFERENCE_KEYS},
    {"sampling", KEY_CHOICE,
     "Take the reference at each point, or as its mean over the point's cell.", "\"point\"",
     .choices = (const char *const[]){"point", "mean", NULL}},
    {0}};

static const char *const MOMENTUM_PARTS[] = {"momentum_x", "momentum_y", "momentum_z", NULL};

Norm norm_named(const char *name) {
    return (Norm)position_in(NORM_NAMES, name);
}

static void read_field_name(Case *c, const cJSON *node) {
    const char *name = json_string(node);
    const int axis = component_axis(name);
    const bool mapped = json_get(json_get(case_get(c, "solver", "table"), "columns"), name) != NULL;
    if (!mapped && c->dimensions > 0 && axis >= (int)c->dimensions) {
        case_problem(c, node, "the case has no %s axis, so it has no %s", AXIS_NAMES[axis], name);
    } else if (!mapped && c->dimensions > 0 && c->dimensions != 2 && same_text(name, "vorticity")) {
        case_problem(c, node, "vorticity needs two dimensions, and the case has %zu",
                     c->dimensions);
    } else if (!mapped && same_text(name, "mach") && case_parameter(c, "gamma") == NULL) {
        case_problem(c, node, "mach needs the parameter gamma");
    }
}

void view_read(Case *c, const Check *check) {
    const cJSON *names =
        json_get(check->node, json_get(check->node, "fields") != NULL ? "fields" : "field");
    const cJSON *frame = json_get(check->node, "frame");
    EACH_OF(name, names) {
        read_field_name(c, name);
    }
    JSON_EACH(axis, json_get(check->node, "cut")) {
        if (position_in(AXIS_NAMES, axis->string) >= (int)c->dimensions) {
            case_problem(c, axis, "the case has no %s axis", axis->string);
        }
    }
    if (frame != NULL &&
        (!same_text(json_string(names), "mach") || json_count(frame) != c->dimensions)) {
        case_problem(c, frame,
                     "a frame is for the field mach, and is a list of one number for each axis");
    }
}

void against_read(Case *c, const Check *check) {
    const cJSON *against = json_get(check->node, "against");
    const cJSON *field = json_get(check->node, "field");
    const char *name = json_string(field);
    if (cJSON_IsObject(against)) {
        reference_read(c, against, name);
    }
    if (!same_text(json_string(against), "exact") || position_in(FIELD_NAMES, name) < 0) {
        return;
    }
    const char *const *parts = same_text(name, "velocity")   ? VELOCITY_NAMES
                               : same_text(name, "momentum") ? MOMENTUM_PARTS
                                                             : NULL;
    for (size_t a = 0; a < (parts != NULL ? c->dimensions : 1); a++) {
        const char *part = parts != NULL ? parts[a] : name;
        if (case_get(c, "exact", part) == NULL) {
            case_problem(c, field,
                         "\"exact\" has no \"%s\" to compare with; add it, or give \"against\"",
                         part);
        }
    }
}

void against_resolve(Case *c, const Check *check, const Run *run) {
    const cJSON *against = json_get(check->node, "against");
    if (cJSON_IsObject(against)) {
        reference_resolve(c, run, against);
    }
}

Needs against_needs(const Check *check) {
    return (Needs){.variants = reference_needs_worker(json_get(check->node, "against"))
                                   ? 1U << VARIANT_REFERENCE
                                   : 0};
}

const char *against_name(const Check *check) {
    const cJSON *against = json_get(check->node, "against");
    return json_get(against, "riemann") != NULL   ? "exact barotropic Riemann solution"
           : json_get(against, "rusanov") != NULL ? "Rusanov solution"
           : json_get(against, "radial") != NULL  ? "radial solution"
                                                  : "exact solution";
}

static bool says_up_to_constant(const Check *check) {
    return json_flag(check->node, "up_to_constant");
}

/* The built-in solver's pressure has no mean to lose. */
bool loses_its_mean_unasked(const Judging *j, const char *field) {
    return same_text(field, "pressure") && case_is_external(j->c) &&
           !check_has(j->check, "up_to_constant");
}

void claim_field(const Judging *j, Text *claim, const char *norm, const char *field) {
    if (norm != NULL) {
        text_printf(claim,
                    position_in(ERROR_NORM_NAMES, norm) >= 0 ? "the %s norm of " : "the %s of ",
                    norm);
    }
    text_add(claim, field);
    text_add(claim, says_up_to_constant(j->check) || loses_its_mean_unasked(j, field)
                        ? " less its mean"
                        : "");
    JSON_EACH(axis, json_get(j->check->node, "cut")) {
        char *value = value_text(axis);
        text_printf(claim, " on %s = %s", axis->string, value);
        free(value);
    }
    if (check_has(j->check, "region")) {
        text_add(claim, " where ");
        claim_key(j, claim, "region", "");
    }
    if (check_has(j->check, "at")) {
        text_add(claim, " at t = ");
        claim_key(j, claim, "at", "");
    }
}

static bool apply_cut(const Judging *j, const Snapshot *snapshot, Field *field, Error *error) {
    const cJSON *cut = json_get(j->check->node, "cut");
    double at[3];
    for (size_t a = 0; a < 3; a++) {
        at[a] = case_value(j->c, json_get(cut, AXIS_NAMES[a]));
    }
    Field line;
    if (!field_cut(field, snapshot->grid != NULL ? snapshot->grid : snapshot->around, at, &line,
                   error)) {
        return false;
    }
    if (line.assumes_wall) {
        judge_warning(j,
                      "the cut of %s is between the table's points and a wall, where it rests on a "
                      "velocity of 0 that the solver did not give",
                      field->name);
    }
    field_free(field);
    *field = line;
    return true;
}

static bool apply_region(const Judging *j, double time, Field *field, Error *error) {
    Expressed storage;
    const Function inside = case_function(j->c, json_get(j->check->node, "region"), time, &storage);
    for (size_t i = 0; i < field->count; i++) {
        double position[3];
        field_position(field, i, position);
        const double kept = field->weights[i] > 0.0 ? inside.at(inside.context, position) : 0.0;
        if (isnan(kept)) {
            return fail(error, "the region is NaN at the %s", field_place(field, i).text);
        }
        field->weights[i] = kept != 0.0 ? field->weights[i] : 0.0;
    }
    return true;
}

static bool require_finite(const Fields *fields, const char *whose, Error *error) {
    for (size_t p = 0; p < fields->count; p++) {
        const Field *field = &fields->parts[p];
        const size_t i = field_first_not_finite(field);
        if (i < field->count) {
            return fail(error, "%s%s is %s in the %s", whose, field->name,
                        numeral(field->values[i], 6).text, field_place(field, i).text);
        }
    }
    return true;
}

static void warn_of_weights(const Judging *j, const char *name, bool mean_is_taken) {
    bool weighed = mean_is_taken && json_get(j->check->node, "norm") != NULL;
    EACH_OF(norm, json_get(j->check->node, "norm")) {
        weighed = weighed || position_in((const char *const[]){"l1", "l2", "mean", NULL},
                                         json_string(norm)) >= 0;
    }
    if (weighed) {
        judge_warning(j,
                      "the table's rows are unevenly spaced, and yet each weighs 1/N in the norm "
                      "or the mean of %s; "
                      "map a column to \"volume\" in solver.table.columns",
                      name);
    }
}

bool view_stored(Judging *j, const Run *run, const Snapshot *snapshot, const char *name,
                 bool raw_pressure, Fields *fields) {
    const double time = run->times[judge_time_index(j, run)];
    Observer observer = {.gamma = case_number(j->c, "gamma"), .raw_pressure = raw_pressure};
    size_t axis = 0;
    JSON_EACH(speed, json_get(j->check->node, "frame")) {
        observer.frame[axis++] = case_value(j->c, speed);
    }
    Error error;

    bool good = snapshot_fields(snapshot, name, &observer, fields, &error) &&
                require_finite(fields, "", &error);
    for (Field *field = fields->parts; good && field < fields->parts + fields->count; field++) {
        const size_t all = field->count;
        good = (!check_has(j->check, "cut") || apply_cut(j, snapshot, field, &error)) &&
               (!check_has(j->check, "region") || apply_region(j, time, field, &error));
        if (good && says_up_to_constant(j->check)) {
            field_remove_mean(field);
        }
        extent_add_points(j, run, field, all);
    }
    good = good && (!isnan(fields_norm(fields, NORM_LINF, NULL)) ||
                    fail(&error, "no point of %s is in the region or the fluid", name));
    if (!good) {
        judge_error(j, run, "%s", error.text);
        fields_free(fields);
        return false;
    }

    if (fields->parts[0].misweighed) {
        const bool derived_deviation =
            same_text(name, "rho_deviation") && snapshot_stored(snapshot, name) == NULL;
        warn_of_weights(j, name,
                        derived_deviation || says_up_to_constant(j->check) ||
                            loses_its_mean_unasked(j, name));
    }
    return true;
}

bool view_snapshot(Judging *j, const Run *run, const Snapshot *snapshot, const char *name,
                   Fields *fields) {
    return view_stored(j, run, snapshot, name, check_has(j->check, "up_to_constant"), fields);
}

bool view_solution(Judging *j, const Run *run, Variant variant, const char *name, Fields *fields) {
    const Snapshot *snapshot = judge_snapshot(j, run, variant, judge_time_index(j, run));
    *fields = (Fields){0};
    return snapshot != NULL && view_snapshot(j, run, snapshot, name, fields);
}

static bool sample_exact(const Judging *j, double time, bool as_means, Fields *fields,
                         Error *error) {
    const Quadrature rule = gauss_legendre(4);
    for (size_t p = 0; p < fields->count; p++) {
        Field *field = &fields->parts[p];
        const cJSON *exact = case_get(j->c, "exact", field->name);
        if (exact == NULL) {
            return fail(error, "the result has %s, and \"exact\" does not", field->name);
        }
        Expressed storage;
        const Function function = case_function(j->c, exact, time, &storage);
        if (as_means) {
            field_average(field, function, &rule);
        } else {
            field_sample(field, function);
        }
    }
    return true;
}

bool view_reference(Judging *j, const Run *run, const Fields *result, Fields *reference) {
    const cJSON *against = json_get(j->check->node, "against");
    const bool as_means = same_text(check_text(j, "sampling"), "mean");
    const size_t index = judge_time_index(j, run);
    const Solution *solved = NULL;
    *reference = (Fields){0};
    if (reference_needs_worker(against) &&
        (solved = judge_solution(j, run, VARIANT_REFERENCE)) == NULL) {
        return false;
    }
    Error error;
    *reference = fields_copy(result);
    bool good = !(as_means && result->parts[0].scattered) ||
                fail(&error, "means over cells need points that fill a lattice");
    good =
        good && (cJSON_IsObject(against)
                     ? reference_sample(j->c, run, against, solved != NULL ? solved->folder : NULL,
                                        index, as_means, reference, &error)
                     : sample_exact(j, run->times[index], as_means, reference, &error));
    if (!good || !require_finite(reference, "the reference for ", &error)) {
        judge_without_number(j, good ? UNSOUND : UNJUDGED, run, "%s", error.text);
        fields_free(reference);
        return false;
    }
    for (size_t p = 0; says_up_to_constant(j->check) && p < reference->count; p++) {
        field_remove_mean(&reference->parts[p]);
    }
    return true;
}

bool require_same_points(Judging *j, const Run *run, const Fields *result, Fields *other,
                         const char *other_name) {
    if (result->count != other->count) {
        judge_error(j, run, "the result has %zu components, and the %s has %zu", result->count,
                    other_name, other->count);
        return false;
    }
    for (size_t p = 0; p < result->count; p++) {
        const Field *own = &result->parts[p];
        Error error;
        if (!field_align(own, &other->parts[p], other_name, &error)) {
            judge_without_number(j, UNSOUND, run, "%s has %s", own->name, error.text);
            return false;
        }
    }
    return true;
}

Deviation deviation_of(const Judging *j, const Fields *result, const Fields *reference, Norm norm) {
    Fields difference = fields_difference(result, reference);
    Deviation deviation = {.size = fields_norm(reference, norm, NULL)};
    deviation.error = fields_norm(&difference, norm, &deviation.worst);
    if (json_flag(j->check->node, "relative")) {
        deviation.error /= deviation.size;
        deviation.size = 1.0;
    }
    fields_free(&difference);
    return deviation;
}

Place spot_place(const char *lead, const Fields *fields, Spot spot) {
    const Field *field = &fields->parts[spot.part];
    Place place;
    snprintf(place.text, sizeof place.text, "%.20s%s%.12s in the %.140s", lead,
             fields->count > 1 ? " for " : "", fields->count > 1 ? field->name : "",
             field_place(field, spot.index).text);
    return place;
}
