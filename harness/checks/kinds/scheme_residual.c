#include "harness/base/memory.h"
#include "harness/checks/figures/figures.h"
#include "harness/checks/worst_step.h"

#include <stdlib.h>

static const Key KEYS[] = {
    {.keys = COMMON_CHECK_KEYS},
    {"tolerance", KEY_NUMBER,
     "The residual allowed, relative to the equation's largest term. The default is where "
     "a Newton solve may stop.",
     "1e-12", .range = NOT_NEGATIVE},
    {0}};

static const struct {
    const char *legend;
    const char *what;
    Quantity residual;
    Quantity cell; /* QUANTITIES if it has no place */
} EQUATIONS[] = {
    {"mass", "the residual of the mass balance", MASS_RESIDUAL, MASS_RESIDUAL_CELL},
    {"momentum", "the residual of the velocity update", MOMENTUM_RESIDUAL, MOMENTUM_RESIDUAL_CELL},
    {"step rule", "the step's distance from the step rule", STEP_RESIDUAL, QUANTITIES},
    {"conditions", "the excess over the energy theorem's conditions", CONDITION_EXCESS, QUANTITIES},
};

static Needs needs(const Check *check) {
    (void)check;
    return (Needs){.audit.residuals = true};
}

static void claim(const Judging *j, Text *text) {
    text_add(text, "Each pair of successive states solves the discrete mass balance and velocity "
                   "update, with the step "
                   "rule's length and under the energy theorem's conditions, to ");
    claim_key(j, text, "tolerance", "");
    text_add(text, ".");
}

static void judge(Judging *j) {
    const Run *run = j->runs[0];
    size_t rows = 0;
    History *history = judge_history(j, run, MASS_RESIDUAL, &rows);
    const Grid *grid = history != NULL ? solution_grid(judge_solution(j, run, VARIANT_MAIN)) : NULL;
    if (grid == NULL) {
        return;
    }
    WorstStep worst[COUNT(EQUATIONS)];
    for (size_t e = 0; e < COUNT(EQUATIONS); e++) {
        worst[e] = worst_step_under(check_number(j, "tolerance"));
        for (size_t row = 1; row < rows; row++) {
            worst_step_add(&worst[e], row, history_at(history, row, EQUATIONS[e].residual));
        }
        const double cell = EQUATIONS[e].cell < QUANTITIES
                                ? history_at(history, worst[e].row, EQUATIONS[e].cell)
                                : NAN;
        const Place place = cell >= 0.0 ? grid_place(grid, (size_t)cell) : (Place){""};
        judge_measure(j, &(Measurement){run, EQUATIONS[e].what, worst[e].value,
                                        at_most(worst[e].limit), history, worst[e].row,
                                        .place = place.text, .first_miss = worst[e].exceeded});
    }
    char *title = formatted("residuals%s%s", run->label[0] != '\0' ? ", " : "", run->label);
    cJSON *plot = plot_add(j, title, "t", "relative residual");
    plot_logarithmic(plot, "y");
    for (size_t e = 0; e < COUNT(EQUATIONS); e++) {
        const Trace trace = {history, EQUATIONS[e].residual, 1, rows, 0.0, 1.0};
        if (e < 2 || worst[e].exceeded) {
            plot_trace(plot, EQUATIONS[e].legend, &trace);
        }
        if (worst[e].exceeded) {
            plot_mark_row(plot, &trace, worst[e].row);
        }
    }
    plot_arrays(plot, "tolerance", "slope",
                (const double[]){0.0, history_at(history, rows - 1, TIME)},
                (const double[]){worst[0].limit, worst[0].limit}, 2);
    free(title);
}

const CheckKind SCHEME_RESIDUAL_CHECK = {
    .name = "scheme_residual",
    .summary =
        "Each pair of successive states solves the discrete equations, as the harness writes them.",
    .keys = KEYS,
    .needs = needs,
    .claim = claim,
    .judge = judge,
};
