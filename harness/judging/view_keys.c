/* The keys that say where a check looks: their rules, and their words in a claim. */
#include "harness/judging/view.h"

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

bool require_one_subject(const Check *check) {
    return check->subject.field.given != check->subject.quantity.given ||
           refuse_case(check->c, check->node, "give either \"quantity\" or \"field\"");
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
