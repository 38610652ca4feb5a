#include "harness/judging/view.h"

#include "harness/data/mesh/mesh_pairing.h"
#include "harness/data/numerics/cut.h"
#include "harness/data/numerics/interpolation.h"
#include "harness/data/numerics/site.h"
#include "harness/judging/extent.h"
#include "harness/judging/figures/figures.h"
#include "harness/judging/quantity.h"

const Key REGION_KEYS[] = {{"region", KEY_FUNCTION, "Keep only the points where this is not zero.",
                            .uses = USES_SPACE | USES_TIME, INTO(ViewKeys, region)},
                           {0}};

static const Key CUT_POSITION = {.type = KEY_NUMBER};

const Key VIEW_KEYS[] = {
    {.keys = REGION_KEYS},
    {"cut", KEY_MAP, "Keep only the line or plane where these axes have these values.",
     .element = &CUT_POSITION, .choices = AXIS_NAMES, INTO(ViewKeys, cut)},
    {"probe", KEY_MAP, "Take only the value at this point.", .element = &CUT_POSITION,
     .choices = AXIS_NAMES, INTO(ViewKeys, probe)},
    {"frame", KEY_NUMBERS, "For mach: the velocity of the observer.", INTO(ViewKeys, frame)},
    {"up_to_constant", KEY_FLAG,
     "If true, take the mean of the judged points from both sides first. If false, take even the "
     "pressure as it is.",
     INTO(ViewKeys, up_to_constant)},
    {0}};

TYPED_KEYS(ViewKeys, region_keys, REGION_KEYS)
TYPED_KEYS(ViewKeys, other_keys, VIEW_KEYS)

ViewKeys view_keys(const Check *check, const Run *run) {
    ViewKeys k = other_keys(check, run);
    k.region = region_keys(check, run).region;
    return k;
}

void view_read(const Check *check, const cJSON *fields) {
    Case *c = check->c;
    const ViewKeys k = view_keys(check, NULL);
    EACH_OF(name, fields) {
        field_name_read(c, name);
    }
    JSON_EACH(axis, k.probe.given ? k.probe.node : k.cut.node) {
        if (c->dimensions > 0 && position_in(AXIS_NAMES, axis->string) >= (int)c->dimensions) {
            case_problem(c, axis, "the case has no %s axis", axis->string);
        }
    }
    if (k.probe.given && (k.cut.given || k.region.given)) {
        case_problem(c, k.probe.node, "a probe is one point, so it goes with no cut and no region");
    } else if (k.probe.given &&
               json_count(k.probe.node) < (c->dimensions > 0 ? c->dimensions : 1)) {
        case_problem(c, k.probe.node, "a probe needs a position along each axis");
    }
    frame_read(c, k.frame, json_string(fields));
}

void subject_read(const Check *check, Subject subject) {
    const cJSON *probe = view_keys(check, NULL).probe.node;
    if (subject.field.given == subject.quantity.given) {
        case_problem(check->c, check->node, "give either \"quantity\" or \"field\"");
    } else if (subject.quantity.given && probe != NULL) {
        case_problem(check->c, probe, "it applies to a field, and this check has a quantity");
    }
    view_read(check, subject.field.node);
}

bool loses_its_mean_unasked(const Check *check, const char *field) {
    return has_free_constant(field) && !solver_can(check->c, CENTRES_PRESSURE) &&
           !view_keys(check, NULL).up_to_constant.given;
}

const char *view_words(Judging *j, const char *norm, const char *field) {
    const ViewKeys k = view_keys(j->check, NULL);
    Text words = {0};
    if (norm != NULL) {
        text_printf(&words,
                    position_in(ERROR_NORM_NAMES, norm) >= 0 ? "the %s norm of " : "the %s of ",
                    norm);
    }
    text_add(&words, field);
    text_add(&words, k.up_to_constant.value || loses_its_mean_unasked(j->check, field)
                         ? " less its mean"
                         : "");
    JSON_EACH(axis, k.cut.node) {
        text_printf(&words, " on %s = %s", axis->string, as_written(j, axis));
    }
    JSON_EACH(axis, k.probe.node) {
        text_printf(&words, "%s%s = %s", axis == k.probe.node->child ? " at " : ", ", axis->string,
                    as_written(j, axis));
    }
    text_printf(&words, "%s%s%s%s", k.region.given ? " where " : "", as_written(j, k.region.node),
                j->check->common.at.given ? " at t = " : "",
                as_written(j, j->check->common.at.node));
    return arena_keep(&j->arena, text_take(&words));
}

static bool apply_cut(Judging *j, const Run *run, const cJSON *cut, const Grid *grid,
                      Component *part, Error *error) {
    double at[3];
    for (size_t a = 0; a < 3; a++) {
        at[a] = run_value(run, json_get(cut, AXIS_NAMES[a]));
    }
    bool assumes_wall = false;
    const Component whole = *part;
    const bool good = component_cut(&j->arena, part, grid, at, &assumes_wall, error);
    if (good && j->c->own_names.any_field && whole.on->kind == LATTICE) {
        cut_refine(&j->arena, &whole, part);
    }
    part->kept.absolute = rounding_near(&whole, at);
    return good &&
           (!assumes_wall ||
            require_accepted(j->c, DOUBT_WALL_AT_REST, error,
                             "the cut of %s is between the table's points and a wall, where "
                             "it rests on a velocity of 0 that the solver did not give",
                             part->name));
}

bool view_time(Judging *j, const Run *run, const char *what, double *time, Error *error) {
    *time = judged_time(j, run);
    if (run_is_timed(run)) {
        return true;
    }
    if (*time == 0.0 &&
        !require_accepted(j->c, DOUBT_TIME_ZERO, error,
                          "the result's last state is at t = 0, so the solver may not have run")) {
        return false;
    }
    const double first = judged_time(j, j->runs[0]);
    if (times_differ(*time, first)) {
        return fail(error, "it ends at t = %.15g, and the run with %s at t = %.15g; give \"time\"",
                    *time, j->runs[0]->label, first);
    }
    return !isnan(*time) ||
           fail(error, "\"%.60s\" depends on t, and neither the case nor the result has a time",
                what);
}

bool view_function(Judging *j, const Run *run, const cJSON *formula, Function *function,
                   Error *error) {
    const bool timeless = !(scope_compile(j->c->scope, formula, ~0U)->uses & USES_TIME);
    double time = 0.0;
    const bool good = timeless || view_time(j, run, json_string(formula), &time, error);
    *function = run_function(&j->arena, run, formula, time);
    return good;
}

static bool apply_region(Judging *j, const Run *run, const cJSON *region, Component *part,
                         Error *error) {
    const Support *on = part->on;
    Function inside;
    if (!view_function(j, run, region, &inside, error)) {
        return false;
    }
    double *kept = arena_keep(&j->arena, function_on(on, inside, NULL));
    for (size_t i = 0; i < on->count; i++) {
        if (isnan(kept[i])) {
            return fail(error, "the region is NaN at the %s", support_place(on, i).text);
        }
        kept[i] = kept[i] != 0.0 ? on->measure[i] : 0.0;
    }
    part->on = support_measured(&j->arena, on, kept);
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
                      "map a column to \"volume\" in %s",
                      name,
                      j->c->own_names.any_field ? "solver.result.fields" : "solver.table.columns");
    }
}

bool view_restrict(Judging *j, const Run *run, Component *part, size_t all, Error *error) {
    const ViewKeys k = view_keys(j->check, run);
    const bool good = !k.region.given || apply_region(j, run, k.region.node, part, error);
    if (good && k.up_to_constant.value) {
        component_remove_mean(&j->arena, part);
    }
    extent_add_points(j, run, part, all, k.region.given);
    return good;
}

static bool states_axis(const Support *on, size_t axis) {
    return on->mesh == NULL && !on->on_grid && axis < on->dimensions &&
           !(on->unstated >> axis & 1U);
}

/* Interpolation takes no notice of an axis along which a result has one coordinate, so a profile
 * along one line would pass for that along another. Positions may have six digits. */
static bool is_on_its_line(const Support *own, const Support *wanted, Error *error) {
    for (size_t a = 0; a < 3; a++) {
        double ends[2][2];
        if (!states_axis(own, a) || !states_axis(wanted, a)) {
            continue;
        }
        support_range(own, a, ends[0]);
        support_range(wanted, a, ends[1]);
        const double at = ends[0][0];
        const double other =
            fabs(ends[1][0] - at) > fabs(ends[1][1] - at) ? ends[1][0] : ends[1][1];
        if (ends[0][1] == at && fabs(other - at) > 1e-5 * fmax(fabs(at), support_extent(own))) {
            return fail(error, "the result is only at %s = %.9g, and is wanted at %.9g",
                        AXIS_NAMES[a], at, other);
        }
    }
    return true;
}

static bool apply_probe(Judging *j, const Run *run, const Grid *grid, Field *field, Error *error) {
    const Support *own = field->parts[0].on;
    const Box box = support_box(own);
    Support point = {CLOUD, own->dimensions, 1, {1, 1, 1}, .idle = 7U};
    support_position(own, 0, point.beyond);
    for (size_t a = 0; a < 3; a++) {
        const cJSON *given = json_get(view_keys(j->check, run).probe.node, AXIS_NAMES[a]);
        if (given == NULL && !(box.idle >> a & 1U)) {
            return fail(error, "the probe has no %s, and the result has that axis", AXIS_NAMES[a]);
        }
        point.beyond[a] = given != NULL ? run_value(run, given) : point.beyond[a];
        point.coordinates[a] = COPY_IN(&j->arena, &point.beyond[a], 1);
    }
    const Component like = {"", support_uniform(&j->arena, point, 1.0)};
    Component *parts = field_edit(&j->arena, field);
    for (size_t p = 0; p < field->count; p++) {
        parts[p].kept.absolute = rounding_near(&parts[p], point.beyond);
    }
    return is_on_its_line(own, like.on, error) &&
           field_interpolate(&j->arena, field, grid, field_of(&like), error);
}

/* Such an axis plays no part in a cut or a probe, and yet the mesh is somewhere along it. */
static bool is_within_idle_axes(const Run *run, const cJSON *place, const Support *on,
                                Error *error) {
    const Mesh *mesh = on->mesh;
    for (size_t a = 0; mesh != NULL && a < 3; a++) {
        const double x = run_value(run, json_get(place, AXIS_NAMES[a]));
        if (mesh->idle >> a & 1U &&
            (x < mesh->low[a] - mesh->rounding || x > mesh->high[a] + mesh->rounding)) {
            return fail(error, "%s = %.9g lies outside the mesh, from %.9g to %.9g", AXIS_NAMES[a],
                        x, mesh->low[a], mesh->high[a]);
        }
    }
    return true;
}

bool view_whole(Judging *j, const Run *run, const Snapshot *snapshot, const char *name, bool raw,
                Field *field, Error *error) {
    const ViewKeys k = view_keys(j->check, run);
    const Observer observer = observer_of(run, k.frame, raw || k.up_to_constant.given);
    return find_field(&j->arena, snapshot, name, &observer, field, error) &&
           field_is_finite(*field, error) &&
           (!same_text(json_text(j->check->node, "field"), name) ||
            require_values_inside(j->c, snapshot, name, error));
}

bool view_narrow(Judging *j, const Run *run, const Grid *grid, Field *field, Error *error) {
    const ViewKeys k = view_keys(j->check, run);
    Component *parts = field_edit(&j->arena, field);
    bool good = true;
    for (size_t p = 0; good && p < field->count; p++) {
        const size_t all = parts[p].on->count;
        good = is_within_idle_axes(run, k.cut.node, parts[p].on, error) &&
               is_within_idle_axes(run, k.probe.node, parts[p].on, error) &&
               (!k.cut.given || apply_cut(j, run, k.cut.node, grid, &parts[p], error)) &&
               view_restrict(j, run, &parts[p], all, error);
    }
    return good && (!k.probe.given || apply_probe(j, run, grid, field, error));
}

bool view_snapshot(Judging *j, const Run *run, const Snapshot *snapshot, const char *name, bool raw,
                   Field *field) {
    const ViewKeys k = view_keys(j->check, run);
    Error error;
    bool good = view_whole(j, run, snapshot, name, raw, field, &error) &&
                view_narrow(j, run, snapshot->grid, field, &error);
    good = good && (!isnan(field_norm(*field, NORM_LINF, NULL)) ||
                    fail(&error, "no point of %s is in the region or the fluid", name));
    if (!good) {
        judge_error(j, run, "%s", error.text);
    } else if (field->parts[0].on->misweighed) {
        warn_of_weights(j, name,
                        is_derived_by_mean(snapshot, name) || k.up_to_constant.value ||
                            loses_its_mean_unasked(j->check, name));
    }
    return good;
}

bool view_solution(Judging *j, const Run *run, const Changes *changes, const char *name,
                   Field *field) {
    const Snapshot *snapshot = judge_snapshot(j, run, changes, check_time_index(j->check, run));
    return snapshot != NULL && view_snapshot(j, run, snapshot, name, false, field);
}

bool view_subject(Judging *j, const Run *run, Subject subject, Field *field) {
    return subject.field.given ? view_solution(j, run, &MAIN_SOLVE, subject.field.text, field)
                               : judge_quantity(j, run, subject.quantity.text, field);
}

/* A result on the very same mesh is taken as it is, which tells a repeated node from its twins. */
bool view_at(Judging *j, const Run *run, const char *name, Field like, Field *field) {
    const Snapshot *snapshot = judge_snapshot(j, run, &MAIN_SOLVE, check_time_index(j->check, run));
    Error error;
    if (snapshot == NULL) {
        return false;
    }
    if (!view_whole(j, run, snapshot, name, false, field, &error)) {
        return judge_error(j, run, "%s", error.text);
    }

    if (field->count != like.count) {
        return judge_error(j, run, "%s has %zu components, and what it is compared with has %zu",
                           name, field->count, like.count);
    }
    /* The runs of a sweep that are one cell thick may each have another thickness. */
    for (size_t p = 0; !against_self(j->check) && p < like.count; p++) {
        if (!is_on_its_line(field->parts[p].on, like.parts[p].on, &error)) {
            return judge_error(j, run, "%s", error.text);
        }
    }
    Field aligned = *field;
    if (like.parts[0].on->mesh != NULL && field_align(&j->arena, like, &aligned, "", &error)) {
        *field = aligned;
    } else if (!field_interpolate(&j->arena, field, snapshot->grid, like, &error)) {
        return judge_error(j, run, "%s", error.text);
    }
    Component *parts = field_edit(&j->arena, field);
    for (size_t p = 0; p < field->count; p++) {
        parts[p].on = like.parts[p].on;
        if (view_keys(j->check, run).up_to_constant.value) {
            component_remove_mean(&j->arena, &parts[p]);
        }
    }
    return true;
}

bool require_same_points(Judging *j, const Run *run, Field result, Field *other,
                         const char *other_name) {
    if (result.count != other->count) {
        return judge_error(j, run, "the result has %zu components, and the %s has %zu",
                           result.count, other_name, other->count);
    }
    Error error;
    return field_align(&j->arena, result, other, other_name, &error) ||
           judge_without_number(j, UNSOUND, run, "%s", error.text);
}

void show_comparison(Judging *j, const Run *run, Field result, Field reference,
                     const char *reference_name, Spot worst) {
    if (is_one_number(result)) {
        return;
    }
    if (j->outcome > MET && !j->check->common.expect_failure.given &&
        json_get(j->result, "places") == NULL) {
        const Place site = error_site(result, reference);
        if (site.text[0] != '\0') {
            json_put_text(j->result, "places", site.text);
        }
    }
    picture_comparison(j, run, result, reference, reference_name, worst);
}

Place spot_place(const char *lead, Field field, Spot spot) {
    const Component *part = &field.parts[spot.part];
    Place place = {""};
    if (is_one_number(field)) {
        snprintf(place.text, sizeof place.text, "%s is %s", part->name,
                 numeral(part->values[0], 12).text);
        return place;
    }
    snprintf(place.text, sizeof place.text, "%.20s%s%.12s in the %.140s", lead,
             field.count > 1 ? " for " : "", field.count > 1 ? part->name : "",
             support_place(part->on, spot.index).text);
    return place;
}
