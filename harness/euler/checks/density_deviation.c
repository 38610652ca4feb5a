#include "harness/checks/orders/orders.h"

typedef struct {
    Word norm;
    List order;
    Number noise;
} Keys;

static const Key KEYS[] = {
    {.keys = COMMON_CHECK_KEYS},
    {"norm", KEY_CHOICE, "The norm of the deviation.", "\"l2\"", .choices = ERROR_NORM_NAMES,
     INTO(Keys, norm)},
    {"order", KEY_PAIR, "The band for the order in eps.", "[1.8, 2.2]", INTO(Keys, order)},
    {"noise", KEY_NUMBER, "A deviation under this fraction of the density is round-off.", "0",
     .range = NOT_NEGATIVE, INTO(Keys, noise)},
    {.keys = REGION_KEYS},
    {0}};

TYPED_KEYS(Keys, keys_of, KEYS)

static void read(Check *check) {
    check_sweep_above_zero(check, "eps", 2);
}

static const char *claim(Judging *j) {
    const Keys k = keys_of(j->check, NULL);
    return worded(j,
                  "For every neighbouring pair of Mach numbers, %s has an order in eps inside %s.",
                  view_words(j, k.norm.text, "the density's deviation from its mean"),
                  as_written(j, k.order.node));
}

static bool measure(Judging *j, Refinement *r) {
    const Keys k = keys_of(j->check, r->run);
    Field field;
    Spot spot;
    if (!view_solution(j, r->run, &MAIN_SOLVE, "rho_deviation", &field)) {
        return false;
    }
    r->error = field_norm(field, norm_named(k.norm.text), &spot);
    r->rounding = rounding_of_norm(field, field, norm_named(k.norm.text));
    r->place = spot_place("largest", field, spot);
    if (k.noise.value > 0.0) {
        if (!view_solution(j, r->run, &MAIN_SOLVE, "rho", &field)) {
            return false;
        }
        r->size = field_norm(field, norm_named(k.norm.text), NULL);
    }
    return true;
}

static void judge(Judging *j) {
    Refinement *sweep = refinements_of(j, swept_h);
    const size_t before = j->arena.count;
    bool measured = sweep != NULL;
    for (size_t i = 0; sweep != NULL && i < j->run_count; i++) {
        measured = measure(j, &sweep[i]) && measured;
        arena_rewind(&j->arena, before);
    }
    if (measured) {
        const Keys k = keys_of(j->check, sweep[j->run_count - 1].run);
        const Sequence sequence = {.id = "density-deviation",
                                   .subject = "the density deviation",
                                   .legend = k.norm.text,
                                   .h_label = "eps",
                                   .y_label = "density deviation",
                                   .pairs = j->run_count - 1,
                                   .band = order_band(k.order),
                                   .noise = k.noise.value};
        judge_orders(j, sweep, j->run_count, &sequence);
    }
}

const CheckKind DENSITY_DEVIATION_CHECK = {
    .name = "density_deviation",
    .summary = "The density's deviation from its mean falls as eps squared, over the eps sweep.",
    .keys = KEYS,
    .cause = WRONG_ORDER,
    .judges_start = true,
    .read = read,
    .claim = claim,
    .judge = judge,
};
