#include "harness/checks/sampling.h"

#include "harness/checks/extent.h"
#include "harness/checks/figures/figures.h"
#include "harness/data/cut.h"
#include "harness/data/pairing.h"
#include "harness/data/site.h"

const Key REGION_KEYS[] = {{"region", KEY_FUNCTION, "Keep only the points where this is not zero.",
                            .uses = USES_SPACE | USES_TIME, INTO(ViewKeys, region)},
                           {0}};

static const Key CUT_POSITION = {.type = KEY_NUMBER};

const Key VIEW_KEYS[] = {
    {.keys = REGION_KEYS},
    {"cut", KEY_MAP, "Keep only the line or plane where these axes have these values.",
     .element = &CUT_POSITION, .choices = AXIS_NAMES, INTO(ViewKeys, cut)},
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
    JSON_EACH(axis, k.cut.node) {
        if (position_in(AXIS_NAMES, axis->string) >= (int)c->dimensions) {
            case_problem(c, axis, "the case has no %s axis", axis->string);
        }
    }
    frame_read(c, k.frame, json_string(fields));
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
    const bool good = component_cut(&j->arena, part, grid, at, &assumes_wall, error);
    if (good && assumes_wall) {
        judge_warning(j,
                      "the cut of %s is between the table's points and a wall, where it rests on a "
                      "velocity of 0 that the solver did not give",
                      part->name);
    }
    return good;
}

static bool apply_region(Judging *j, const Run *run, const cJSON *region, Component *part,
                         Error *error) {
    const Support *on = part->on;
    const double time = check_time(j->check, run);
    double *kept = arena_keep(
        &j->arena, function_on(on, run_function(&j->arena, run, region, time, NULL), NULL));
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
                      "map a column to \"volume\" in solver.table.columns",
                      name);
    }
}

bool view_snapshot(Judging *j, const Run *run, const Snapshot *snapshot, const char *name, bool raw,
                   Field *field) {
    const ViewKeys k = view_keys(j->check, run);
    const Observer observer = observer_of(run, k.frame, raw || k.up_to_constant.given);
    Error error;
    bool good = flow_field(&j->arena, snapshot, name, &observer, field, &error) &&
                field_is_finite(*field, &error);
    Component *parts = field_edit(&j->arena, field);
    for (Component *part = parts; good && part < parts + field->count; part++) {
        const size_t all = part->on->count;
        good = (!k.cut.given || apply_cut(j, run, k.cut.node, snapshot->grid, part, &error)) &&
               (!k.region.given || apply_region(j, run, k.region.node, part, &error));
        if (good && k.up_to_constant.value) {
            remove_mean(part->on, component_edit(&j->arena, part));
        }
        extent_add_points(j, run, part, all, k.region.given);
    }
    good = good && (!isnan(field_norm(*field, NORM_LINF, NULL)) ||
                    fail(&error, "no point of %s is in the region or the fluid", name));
    if (!good) {
        judge_error(j, run, "%s", error.text);
    } else if (parts[0].on->misweighed) {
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

bool require_same_points(Judging *j, const Run *run, Field result, Field *other,
                         const char *other_name) {
    if (result.count != other->count) {
        return judge_error(j, run, "the result has %zu components, and the %s has %zu",
                           result.count, other_name, other->count);
    }
    Component *parts = field_edit(&j->arena, other);
    for (size_t p = 0; p < result.count; p++) {
        Error error;
        if (!component_align(&j->arena, result.parts[p].on, &parts[p], other_name, &error)) {
            return judge_without_number(j, UNSOUND, run, "%s has %s", result.parts[p].name,
                                        error.text);
        }
    }
    return true;
}

Deviation deviation_of(Field result, Field reference, Norm norm, bool relative) {
    AUTO(arena_free) Arena arena = {0};
    Deviation deviation = {.size = field_norm(reference, norm, NULL)};
    deviation.error =
        field_norm(field_difference(&arena, result, reference), norm, &deviation.worst);
    if (relative) {
        deviation.error /= deviation.size;
        deviation.size = 1.0;
    }
    return deviation;
}

void show_comparison(Judging *j, const Run *run, Field result, Field reference,
                     const char *reference_name, Spot worst) {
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
    Place place;
    snprintf(place.text, sizeof place.text, "%.20s%s%.12s in the %.140s", lead,
             field.count > 1 ? " for " : "", field.count > 1 ? part->name : "",
             support_place(part->on, spot.index).text);
    return place;
}
