#include "harness/checks/figures.h"
#include "harness/checks/worst_step.h"

static const Key KEYS[] = {
    {.keys = COMMON_CHECK_KEYS},
    {"tolerance", KEY_NUMBER,
     "The rise allowed, as a fraction of the first energy. The default is its round-off.", "1e-13",
     .range = NOT_NEGATIVE},
    {0}};

static void claim(const Judging *j, Text *text) {
    text_add(text, "The energy never exceeds its lowest earlier value by more than ");
    claim_key(j, text, "tolerance", "");
    text_add(text, case_is_external(j->c) ? " of its first value, as the solver reported it."
                                          : " of its first value.");
}

/* Against the lowest earlier value, not the last, so that a slow creep adds up. */
static void judge(Judging *j) {
    const Run *run = j->runs[0];
    Trace trace = {.quantity = ENERGY};
    History *history = trace.history = judge_history(j, run, ENERGY, &trace.rows);
    if (history == NULL) {
        return;
    }
    double lowest = history_at(history, 0, ENERGY);
    const double scale = fabs(lowest);
    WorstStep worst = worst_step_under(check_number(j, "tolerance"));
    for (size_t row = 1; row < trace.rows; row++) {
        const double energy = history_at(history, row, ENERGY);
        worst_step_add(&worst, row, relative_to(energy - lowest, scale));
        lowest = fmin(lowest, energy);
    }
    const bool met = judge_measure(j, &(Measurement){run, "the largest relative rise in energy",
                                                     worst.value, at_most(worst.limit), history,
                                                     worst.row, .remark = history_remark(history),
                                                     .first_miss = worst.exceeded});
    trace.unit = scale > 0.0 ? scale : 1.0;
    cJSON *plot = plot_shared(j, "energy against time", "t", "E / first E");
    plot_trace(plot, run_name(run), &trace);
    if (!met) {
        plot_mark_row(plot, &trace, worst.row);
    }
}

const CheckKind ENERGY_DECAY_CHECK = {
    .name = "energy_decay",
    .summary = "The energy never rises above its lowest earlier value.",
    .keys = KEYS,
    .claim = claim,
    .judge = judge,
};
