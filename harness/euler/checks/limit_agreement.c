#include "harness/checks/orders/orders.h"
#include "harness/truth/against.h"

typedef struct {
    Word field, norm;
    Flag relative;
    List order;
    Number tolerance, noise;
} Keys;

static const Key KEYS[] = {
    {.keys = COMMON_CHECK_KEYS},
    {"field", KEY_CHOICE, "The field that is compared.", "\"velocity\"", .naming = NAMES_A_FIELD,
     INTO(Keys, field)},
    {"norm", KEY_CHOICE, "The norm of the difference.", "\"linf\"", .choices = ERROR_NORM_NAMES,
     INTO(Keys, norm)},
    {"relative", KEY_FLAG, "Divide by the same norm of the limit.", "false", INTO(Keys, relative)},
    {"order", KEY_PAIR, "The band for the order in eps, for every neighbouring pair.",
     INTO(Keys, order)},
    {"tolerance", KEY_NUMBER, "The difference allowed at the smallest eps.", .range = NOT_NEGATIVE,
     INTO(Keys, tolerance)},
    {"noise", KEY_NUMBER, "A difference under this fraction of the field is round-off.", "1e-11",
     .range = NOT_NEGATIVE, INTO(Keys, noise)},
    {.keys = VIEW_KEYS},
    {0}};

TYPED_KEYS(Keys, keys_of, KEYS)

static const Changes AT_THE_LIMIT = {.name = "limit",
                                     .phrase = "the limit run",
                                     .parameters = {{{"eps", 0.0}}},
                                     .replays_steps = true};

static void read(Check *check) {
    const Keys k = keys_of(check, NULL);
    if (!k.order.given && !k.tolerance.given) {
        case_problem(check->c, check->node, "give \"order\", \"tolerance\" or both");
    }
    view_read(check, k.field.node);
    check_sweep_above_zero(check, "eps", k.order.given ? 2 : 1);
}

static void add_needs(const Check *check, const Run *run, Needs *needs) {
    (void)check, (void)run;
    needs_add(needs, AT_THE_LIMIT);
}

static const char *claim(Judging *j) {
    const Keys k = keys_of(j->check, NULL);
    const char *order = worded(j, " has an order in eps inside %s", as_written(j, k.order.node));
    const char *most = worded(j, "%s is at most %s at the smallest eps",
                              k.order.given ? ", and" : "", as_written(j, k.tolerance.node));
    return worded(j, "The %s%s difference from the limit scheme in %s%s%s.",
                  k.relative.value ? "relative " : "", k.norm.text,
                  view_words(j, NULL, k.field.text), k.order.given ? order : "",
                  k.tolerance.given ? most : "");
}

static bool measure(Judging *j, Refinement *r, Comparison *pair, Spot *worst) {
    const Keys k = keys_of(j->check, r->run);
    if (!view_solution(j, r->run, &MAIN_SOLVE, k.field.text, &pair->result) ||
        !view_solution(j, r->run, &AT_THE_LIMIT, k.field.text, &pair->reference) ||
        !require_same_points(j, r->run, pair->result, &pair->reference, "limit run")) {
        return false;
    }
    const Deviation d = deviation_of(pair, norm_named(k.norm.text), k.relative.value);
    r->error = d.error;
    r->size = d.size;
    r->place = d.place;
    r->rounding = d.rounding;
    *worst = d.worst;
    return true;
}

static void judge(Judging *j) {
    Refinement *sweep = refinements_of(j, swept_h);
    const size_t before = j->arena.count;
    Comparison pair = {.reference_is_rounded = true};
    Spot worst = {0, 0};
    bool measured = sweep != NULL;
    for (size_t i = 0; sweep != NULL && i < j->run_count; i++) {
        arena_rewind(&j->arena, before);
        measured = measure(j, &sweep[i], &pair, &worst) && measured;
    }
    if (!measured) {
        return;
    }
    const Refinement *smallest = &sweep[j->run_count - 1];
    const Keys k = keys_of(j->check, smallest->run);
    const Sequence sequence = {.id = "difference-limit-scheme",
                               .subject = "the difference from the limit scheme",
                               .legend = k.field.text,
                               .h_label = "eps",
                               .y_label = "difference",
                               .pairs = k.order.given ? j->run_count - 1 : 0,
                               .band = order_band(k.order),
                               .noise = k.noise.value};
    /* The largest eps is the one that should differ most. */
    if (!solver_can(j->c, KEEPS_EVERY_DIGIT) && sweep[0].error == 0.0) {
        judge_doubt(j, DOUBT_SAME_AS_LIMIT,
                    worded(j,
                           "the limit run gives the very same %s, so the solver may not be using "
                           "eps, or may print too few digits",
                           k.field.text));
    }
    if (j->run_count > 1) {
        judge_orders(j, sweep, j->run_count, &sequence);
    }
    if (k.tolerance.given) {
        judge_measure(j, (Measurement){.run = smallest->run,
                                       .id = sequence.id,
                                       .what = sequence.subject,
                                       .value = smallest->error,
                                       .bound = at_most(k.tolerance.value),
                                       .place = smallest->place.text,
                                       .rounding = smallest->rounding});
    }
    show_comparison(j, smallest->run, pair.result, pair.reference, "limit scheme", worst);
}

const CheckKind LIMIT_AGREEMENT_CHECK = {
    .name = "limit_agreement",
    .summary =
        "The flow meets that of the limit scheme, run from the same velocity with the same steps.",
    .keys = KEYS,
    .cause = WRONG_ORDER,
    .escapes_audit = true,
    .wants = WANTS_HISTORY, /* for the steps that the limit run replays */
    .read = read,
    .needs = add_needs,
    .claim = claim,
    .judge = judge,
};
