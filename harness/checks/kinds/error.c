#include "harness/checks/bounds.h"
#include "harness/checks/figures/figures.h"
#include "harness/checks/sampling.h"

typedef struct {
    Word field, norm;
    Flag relative;
} Keys;

static const Key KEYS[] = {{.keys = COMMON_CHECK_KEYS},
                           {"field", KEY_CHOICE, "The field whose error is measured.",
                            .required = true, .choices = FIELD_NAMES, INTO(Keys, field)},
                           {"norm", KEY_CHOICE, "The norm of the error.", "\"l2\"",
                            .choices = ERROR_NORM_NAMES, INTO(Keys, norm)},
                           {"relative", KEY_FLAG, "Divide by the same norm of the reference.",
                            "false", INTO(Keys, relative)},
                           {.keys = AGAINST_KEYS},
                           {.keys = VIEW_KEYS},
                           {.keys = BOUND_KEYS},
                           {0}};

TYPED_KEYS(Keys, keys_of, KEYS)

static void read(Check *check) {
    const Keys k = keys_of(check, NULL);
    if (against_self(check)) {
        case_problem(check->c, json_get(check->node, "against"),
                     "one run has no error against itself; use a convergence check");
    }
    view_read(check, k.field.node);
    against_read(check, k.field);
    bound_read(check);
}

static void resolve(const Check *check, const Run *run) {
    against_resolve(check, run);
    bound_resolve(check, run);
}

static const char *subject_of(Judging *j) {
    const Keys k = keys_of(j->check, NULL);
    return worded(j, "the %s%s error of %s", k.relative.value ? "relative " : "", k.norm.text,
                  view_words(j, NULL, k.field.text));
}

static const char *claim(Judging *j) {
    return worded(j, "Against the %s, %s%s", against_name(j->check), subject_of(j), bound_words(j));
}

static void judge(Judging *j) {
    const Run *run = j->runs[0];
    const Keys k = keys_of(j->check, run);
    Field result;
    Field reference;
    if (!view_solution(j, run, &MAIN_SOLVE, k.field.text, &result) ||
        !view_reference(j, run, result, &reference)) {
        return;
    }
    const Deviation d = deviation_of(result, reference, norm_named(k.norm.text), k.relative.value);
    const Place place = spot_place("largest", result, d.worst);
    const char *id =
        worded(j, "%s%s-error-%s", k.relative.value ? "relative-" : "", k.norm.text, k.field.text);
    const char *remark =
        isfinite(d.error) ? NULL : "the reference's norm is 0, or the error overflows";
    judge_measure(j, (Measurement){run, id, subject_of(j), d.error, bound_of(j->check, run),
                                   .place = place.text, .remark = remark});
    show_comparison(j, run, result, reference, against_name(j->check), d.worst);
}

const CheckKind ERROR_CHECK = {
    .name = "error",
    .summary = "The error of a field meets a bound.",
    .keys = KEYS,
    .judges_start = true,
    .read = read,
    .resolve = resolve,
    .needs = against_needs,
    .claim = claim,
    .judge = judge,
};
