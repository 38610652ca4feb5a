#include "harness/checks/orders.h"
#include "harness/checks/sampling.h"

#include <stdlib.h>

static const Key KEYS[] = {
    {.keys = COMMON_CHECK_KEYS},
    {"norm", KEY_CHOICE, "The norm of the deviation.", "\"l2\"", .choices = ERROR_NORM_NAMES},
    {"order", KEY_PAIR, "The band for the order in eps.", "[1.8, 2.2]", .range = ANY_NUMBER},
    {"noise", KEY_NUMBER, "A deviation under this fraction of the density is round-off.", "0",
     .range = NOT_NEGATIVE},
    {.keys = REGION_KEYS},
    {0}};

static void read(Case *c, Check *check) {
    check->needs_positive_eps = true;
    check_sweep(c, check, "eps", 2);
}

static void claim(const Judging *j, Text *text) {
    text_add(text, "For every neighbouring pair of Mach numbers, ");
    claim_field(j, text, check_text(j, "norm"), "the density's deviation from its mean");
    text_add(text, " has an order in eps inside ");
    claim_key(j, text, "order", "");
    text_add(text, ".");
}

static double eps_of(const Judging *j) {
    return case_number(j->c, "eps");
}

static bool measure(Judging *j, Level *level) {
    const Norm norm = norm_named(check_text(j, "norm"));
    Fields fields;
    if (!view_solution(j, level->run, VARIANT_MAIN, "rho_deviation", &fields)) {
        return false;
    }
    Spot spot;
    level->error = fields_norm(&fields, norm, &spot);
    level->place = spot_place("largest", &fields, spot);
    fields_free(&fields);
    if (check_number(j, "noise") > 0.0) {
        if (!view_solution(j, level->run, VARIANT_MAIN, "rho", &fields)) {
            return false;
        }
        level->size = fields_norm(&fields, norm, NULL);
        fields_free(&fields);
    }
    return true;
}

static void judge(Judging *j) {
    Level *levels = levels_of(j, eps_of);
    bool measured = levels != NULL;
    for (size_t i = 0; levels != NULL && i < j->run_count; i++) {
        measured = measure(j, &levels[i]) && measured;
    }
    if (measured) {
        const Sequence sequence = {"the density deviation", check_text(j, "norm"), "eps",
                                   "density deviation", j->run_count - 1};
        judge_orders(j, levels, j->run_count, &sequence);
    }
    free(levels);
}

const CheckKind DENSITY_DEVIATION_CHECK = {
    .name = "density_deviation",
    .summary = "The density's deviation from its mean falls as eps squared, over the eps sweep.",
    .keys = KEYS,
    .judges_start = true,
    .read = read,
    .claim = claim,
    .judge = judge,
};
