#include "harness/checks/bounds.h"
#include "harness/checks/figures/figures.h"
#include "harness/checks/sampling.h"

#include <stdlib.h>

static const Key KEYS[] = {
    {.keys = COMMON_CHECK_KEYS},
    {"field", KEY_CHOICE, "The field whose error is measured.", .required = true,
     .choices = FIELD_NAMES},
    {"norm", KEY_CHOICE, "The norm of the error.", "\"l2\"", .choices = ERROR_NORM_NAMES},
    {"relative", KEY_FLAG, "Divide by the same norm of the reference.", "false", .required = false},
    {.keys = AGAINST_KEYS},
    {.keys = VIEW_KEYS},
    {.keys = BOUND_KEYS},
    {0}};

static void read(Case *c, Check *check) {
    const cJSON *against = json_get(check->node, "against");
    if (same_text(json_string(against), "self")) {
        case_problem(c, against, "one run has no error against itself; use a convergence check");
    }
    view_read(c, check);
    against_read(c, check);
    bound_read(c, check);
}

static void resolve(Case *c, const Check *check, const Run *run) {
    against_resolve(c, check, run);
    bound_resolve(c, check, run);
}

static char *subject_of(const Judging *j) {
    Text subject = {0};
    text_printf(&subject, "the %s%s error of ",
                json_flag(j->check->node, "relative") ? "relative " : "", check_text(j, "norm"));
    claim_field(j, &subject, NULL, check_text(j, "field"));
    return text_take(&subject);
}

static void claim(const Judging *j, Text *text) {
    char *subject = subject_of(j);
    text_printf(text, "Against the %s, %s", against_name(j->check), subject);
    claim_bound(j, text);
    free(subject);
}

static void judge(Judging *j) {
    const Run *run = j->runs[0];
    Fields result = {0};
    Fields reference = {0};
    if (view_solution(j, run, VARIANT_MAIN, check_text(j, "field"), &result) &&
        view_reference(j, run, &result, &reference)) {
        const Deviation deviation =
            deviation_of(j, &result, &reference, norm_named(check_text(j, "norm")));
        const Place place = spot_place("largest", &result, deviation.worst);
        char *subject = subject_of(j);
        judge_measure(
            j, &(Measurement){run, subject, deviation.error, bound_of(j), .place = place.text,
                              .remark = isfinite(deviation.error)
                                            ? NULL
                                            : "the reference's norm is 0, or the error overflows"});
        picture_comparison(j, run, &result, &reference, against_name(j->check), deviation.worst);
        free(subject);
    }
    fields_free(&result);
    fields_free(&reference);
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
