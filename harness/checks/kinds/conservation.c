#include "harness/checks/figures/figures.h"
#include "harness/checks/worst_step.h"

#include <stdlib.h>

static const Key KEYS[] = {
    {.keys = COMMON_CHECK_KEYS},
    {"quantity", KEY_CHOICE, "The mass, or the momentum along every periodic axis.", "\"mass\"",
     .choices = (const char *const[]){"mass", "momentum", NULL}},
    {"tolerance", KEY_NUMBER, "The drift allowed, relative to its scale. The default is round-off.",
     "1e-13", .range = NOT_NEGATIVE},
    {0}};

static bool of_momentum(const Check *check) {
    return same_text(json_text(check->node, "quantity"), "momentum");
}

static bool is_periodic(const Case *c, size_t axis) {
    return axis < c->dimensions &&
           !same_text(json_text(case_get(c, "grid", AXIS_NAMES[axis]), "boundary"), "wall");
}

static void read(Case *c, Check *check) {
    const bool pushed = case_get(c, "grid", "solid") != NULL ||
                        !(is_periodic(c, 0) || is_periodic(c, 1) || is_periodic(c, 2));
    if (of_momentum(check) && pushed) {
        case_problem(c, json_get(check->node, "quantity"),
                     "walls and solids push on the fluid; momentum is conserved only "
                     "along a periodic axis of a grid with no solid cells");
    }
}

static void claim(const Judging *j, Text *text) {
    text_add(text, of_momentum(j->check) ? "The momentum along each periodic axis" : "The mass");
    text_add(text, " stays constant, to ");
    claim_key(j, text, "tolerance", "");
    text_add(text, " of its scale.");
}

/* A total momentum may well be 0. Its scale is the most that the mass could have with the energy.
 */
static double scale_of(History *history, Quantity quantity) {
    const double first = fabs(history_at(history, 0, quantity));
    if (quantity == MASS || !history->has[MASS] || !history->has[ENERGY]) {
        return first;
    }
    return fmax(first,
                sqrt(fabs(2.0 * history_at(history, 0, MASS) * history_at(history, 0, ENERGY))));
}

static void judge_quantity(Judging *j, Quantity quantity) {
    const Run *run = j->runs[0];
    Trace trace = {.quantity = quantity};
    History *history = trace.history = judge_history(j, run, quantity, &trace.rows);
    if (history == NULL) {
        return;
    }
    const double scale = scale_of(history, quantity);
    if (scale == 0.0 && quantity != MASS && !(history->has[MASS] && history->has[ENERGY])) {
        judge_error(j, run,
                    "%s starts at 0, so its scale needs mass and energy, which are missing from "
                    "the history",
                    QUANTITY_NAMES[quantity]);
        return;
    }
    if (scale == 0.0 && history_at(history, 0, MASS) == 0.0) {
        judge_error(j, run,
                    "the mass starts at 0, so there is no scale for a drift; give the total mass, "
                    "and not its change");
        return;
    }
    trace.offset = history_at(history, 0, quantity);
    trace.unit = scale > 0.0 ? scale : 1.0;
    WorstStep worst = worst_step_under(check_number(j, "tolerance"));
    for (size_t row = 1; row < trace.rows; row++) {
        worst_step_add(&worst, row,
                       relative_to(fabs(history_at(history, row, quantity) - trace.offset), scale));
    }
    char *what = formatted("the relative drift of %s", QUANTITY_NAMES[quantity]);
    const bool met = judge_measure(
        j, &(Measurement){run, what, worst.value, at_most(worst.limit), history, worst.row,
                          .remark = history_remark(history), .first_miss = worst.exceeded});
    cJSON *plot = plot_shared(j, what, "t", "drift");
    plot_trace(plot, run_name(run), &trace);
    if (!met) {
        plot_mark_row(plot, &trace, worst.row);
    }
    free(what);
}

static void judge(Judging *j) {
    for (size_t axis = 0; of_momentum(j->check) && axis < 3; axis++) {
        if (is_periodic(j->c, axis)) {
            judge_quantity(j, (Quantity)(MOMENTUM_X + axis));
        }
    }
    if (!of_momentum(j->check)) {
        judge_quantity(j, MASS);
    }
}

const CheckKind CONSERVATION_CHECK = {
    .name = "conservation",
    .summary = "The mass, or the momentum along periodic axes, stays constant.",
    .keys = KEYS,
    .read = read,
    .claim = claim,
    .judge = judge,
};
