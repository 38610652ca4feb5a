#include "harness/checks/figures/figures.h"
#include "harness/checks/worst_step.h"

#include <stdlib.h>

static const Key KEYS[] = {
    {.keys = COMMON_CHECK_KEYS},
    {"tolerance", KEY_NUMBER,
     "The miss allowed in a step, as a fraction of the first energy. The default is a "
     "hundred times round-off.",
     "1e-12", .range = NOT_NEGATIVE},
    {0}};

enum { TERMS = 4 };
static const char *const TERM_NAMES[TERMS + 1] = {"implicit compression", "upwinding of mass",
                                                  "upwinding of momentum", "velocity shift",
                                                  "energy lost"};

static Needs needs(const Check *check) {
    (void)check;
    return (Needs){.audit.budget = true};
}

static void claim(const Judging *j, Text *text) {
    text_add(
        text,
        "In every step, the energy lost equals the four terms of the scheme's dissipation, to ");
    claim_key(j, text, "tolerance", "");
    text_add(text, " of the first energy.");
}

/* A term summed from the start. The term past the last is the energy lost. */
typedef struct {
    History *history;
    size_t term;
    double first_energy;
    double sum;
} Running;

static void running_point(void *context, size_t row, double *xy) {
    Running *running = context;
    if (running->term == TERMS) {
        running->sum = running->first_energy - history_at(running->history, row, ENERGY);
    } else if (row > 0) {
        running->sum +=
            history_at(running->history, row, (Quantity)(LOSS_COMPRESSION + running->term));
    }
    xy[0] = history_at(running->history, row, TIME);
    xy[1] = relative_to(running->sum, running->first_energy);
}

static void judge(Judging *j) {
    const Run *run = j->runs[0];
    size_t rows = 0;
    History *history = judge_history(j, run, LOSS_COMPRESSION, &rows);
    if (history == NULL) {
        return;
    }
    const double first = history_at(history, 0, ENERGY);
    double before = first;
    WorstStep worst = worst_step_under(check_number(j, "tolerance"));
    for (size_t row = 1; row < rows; row++) {
        double miss = before - history_at(history, row, ENERGY);
        for (size_t term = 0; term < TERMS; term++) {
            miss -= history_at(history, row, (Quantity)(LOSS_COMPRESSION + term));
        }
        worst_step_add(&worst, row, relative_to(fabs(miss), first));
        before = history_at(history, row, ENERGY);
    }
    const bool met =
        judge_measure(j, &(Measurement){run, "the budget's largest relative miss", worst.value,
                                        at_most(worst.limit), history, .row = worst.row,
                                        .first_miss = worst.exceeded});
    char *title = formatted("energy budget%s%s", run->label[0] != '\0' ? ", " : "", run->label);
    cJSON *plot = plot_add(j, title, "t", "sum so far / first E");
    for (size_t term = 0; term <= TERMS; term++) {
        plot_series(plot, &(Series){TERM_NAMES[term], term < TERMS ? "line" : "reference", rows,
                                    running_point, &(Running){history, term, first, 0.0}});
    }
    if (!met) {
        plot_mark_row(plot, &(Trace){history, ENERGY, 0, rows, first, -first}, worst.row);
    }
    free(title);
}

const CheckKind ENERGY_BUDGET_CHECK = {
    .name = "energy_budget",
    .summary = "The scheme's discrete energy identity closes at every step.",
    .keys = KEYS,
    .needs = needs,
    .claim = claim,
    .judge = judge,
};
