#include "harness/checks/worst_step.h"

#include "harness/checks/figures/figures.h"

Measurement worst_step_measured(const Judging *j, const WorstStep *worst, const Trace *trace,
                                const char *id, const char *what) {
    return (Measurement){j->runs[0],
                         id,
                         what,
                         worst->value,
                         at_most(worst->limit),
                         trace->series.history,
                         worst->row,
                         .remark = history_remark(j->c),
                         .first_miss = worst->exceeded};
}

void worst_step_plot(Judging *j, const WorstStep *worst, const Trace *trace, const char *title,
                     const char *label) {
    cJSON *plot = plot_shared(j, title, "t", label);
    plot_trace(plot, run_name(j->runs[0]), trace);
    if (worst->exceeded) {
        plot_mark_row(plot, trace, worst->row);
    }
}
