#include "harness/checks/figures/figures.h"
#include "harness/checks/orders.h"
#include "harness/checks/sampling.h"

#include <stdlib.h>

static const Key KEYS[] = {
    {.keys = COMMON_CHECK_KEYS},
    {"field", KEY_CHOICE, "The field that is compared.", "\"velocity\"", .choices = FIELD_NAMES},
    {"norm", KEY_CHOICE, "The norm of the difference.", "\"linf\"", .choices = ERROR_NORM_NAMES},
    {"relative", KEY_FLAG, "Divide by the same norm of the limit.", "false", .required = false},
    {"order", KEY_PAIR, "The band for the order in eps, for every neighbouring pair.",
     .range = ANY_NUMBER},
    {"tolerance", KEY_NUMBER, "The difference allowed at the smallest eps.", .range = NOT_NEGATIVE},
    {"noise", KEY_NUMBER, "A difference under this fraction of the field is round-off.", "1e-11",
     .range = NOT_NEGATIVE},
    {.keys = VIEW_KEYS},
    {0}};

static void read(Case *c, Check *check) {
    if (!check_has(check, "order") && !check_has(check, "tolerance")) {
        case_problem(c, check->node, "give \"order\", \"tolerance\" or both");
    }
    view_read(c, check);
    check->needs_positive_eps = true;
    check_sweep(c, check, "eps", check_has(check, "order") ? 2 : 1);
}

static Needs needs(const Check *check) {
    (void)check;
    return (Needs){.variants = 1U << VARIANT_LIMIT};
}

static void claim(const Judging *j, Text *text) {
    text_printf(text, "The %s%s difference from the limit scheme in ",
                json_flag(j->check->node, "relative") ? "relative " : "", check_text(j, "norm"));
    claim_field(j, text, NULL, check_text(j, "field"));
    if (check_has(j->check, "order")) {
        text_add(text, " has an order in eps inside ");
        claim_key(j, text, "order", "");
        text_add(text, check_has(j->check, "tolerance") ? ", and" : "");
    }
    if (check_has(j->check, "tolerance")) {
        text_add(text, " is at most ");
        claim_key(j, text, "tolerance", "");
        text_add(text, " at the smallest eps");
    }
    text_add(text, ".");
}

static double eps_of(const Judging *j) {
    return case_number(j->c, "eps");
}

/* Leaves both fields for the caller to free. */
static bool measure(Judging *j, Level *level, Fields *result, Fields *limit, Spot *worst) {
    const char *name = check_text(j, "field");
    if (!view_solution(j, level->run, VARIANT_MAIN, name, result) ||
        !view_solution(j, level->run, VARIANT_LIMIT, name, limit) ||
        !require_same_points(j, level->run, result, limit, "limit run")) {
        return false;
    }
    const Deviation deviation = deviation_of(j, result, limit, norm_named(check_text(j, "norm")));
    level->error = deviation.error;
    level->size = deviation.size;
    level->place = spot_place("largest", result, deviation.worst);
    *worst = deviation.worst;
    return true;
}

static void judge(Judging *j) {
    static const char SUBJECT[] = "the difference from the limit scheme";
    Level *levels = levels_of(j, eps_of);
    Fields result = {0};
    Fields limit = {0};
    Spot worst = {0, 0};
    bool measured = levels != NULL;
    for (size_t i = 0; levels != NULL && i < j->run_count; i++) {
        fields_free(&result);
        fields_free(&limit);
        measured = measure(j, &levels[i], &result, &limit, &worst) && measured;
    }
    if (measured) {
        const Level *smallest = &levels[j->run_count - 1];
        /* The largest eps is the one that should differ most. */
        if (case_is_external(j->c) && levels[0].error == 0.0 && levels[0].size > 0.0) {
            judge_warning(j,
                          "the limit run gives the very same %s, so the solver may not be using "
                          "eps, or may print too few digits",
                          check_text(j, "field"));
        }
        const size_t pairs = check_has(j->check, "order") ? j->run_count - 1 : 0;
        if (j->run_count > 1) {
            judge_orders(j, levels, j->run_count,
                         &(Sequence){SUBJECT, check_text(j, "field"), "eps", "difference", pairs});
        }
        if (check_has(j->check, "tolerance")) {
            judge_measure(j, &(Measurement){smallest->run, SUBJECT, smallest->error,
                                            at_most(check_number(j, "tolerance")),
                                            .place = smallest->place.text});
        }
        picture_comparison(j, smallest->run, &result, &limit, "limit scheme", worst);
    }
    fields_free(&result);
    fields_free(&limit);
    free(levels);
}

const CheckKind LIMIT_AGREEMENT_CHECK = {
    .name = "limit_agreement",
    .summary =
        "The flow meets that of the limit scheme, run from the same velocity with the same steps.",
    .keys = KEYS,
    .read = read,
    .needs = needs,
    .claim = claim,
    .judge = judge,
};
