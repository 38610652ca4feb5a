#include "harness/judging/worst_step.h"

#include "harness/judging/figures/figures.h"

Measurement worst_step_measured(const Judging *j, const WorstStep *worst, const Trace *trace,
                                const char *id, const char *what) {
    Rounding rounding = worst->rounding;
    if (rounding.most > 0.0) {
        rounding.most = worst->exceeded ? worst->value - worst->least : worst->most - worst->value;
    }
    return (Measurement){.run = j->runs[0],
                         .id = id,
                         .what = what,
                         .value = worst->value,
                         .bound = at_most(worst->limit),
                         .history = trace->series.history,
                         .row = worst->row,
                         .remark = history_remark(j->c),
                         .first_miss = worst->exceeded,
                         .rounding = rounding};
}

void worst_step_plot(Judging *j, const WorstStep *worst, const Trace *trace, const char *title,
                     const char *label) {
    cJSON *plot = plot_shared(j, title, "t", label);
    plot_trace(plot, run_name(j->runs[0]), trace);
    if (worst->exceeded) {
        plot_mark_row(plot, trace, worst->row);
    }
}

void worst_step_plot_values(Judging *j, const WorstStep *worst, const Trace *trace,
                            const char *what) {
    History *history = trace->series.history;
    AUTO_FREE double *times = NEW(double, trace->rows);
    for (size_t row = 0; row < trace->rows; row++) {
        times[row] = series_at(history->time, row);
    }
    const double span[] = {times[0], times[trace->rows - 1]};
    const char *title = worded(j, "%s in each %s", what, history->reported ? "row" : "step");
    cJSON *plot = plot_add(j, titled(j, title, j->runs[0]->label), "t", what);
    plot_logarithmic(plot, "y");
    plot_arrays(plot, what, "line", times + 1, worst->values + 1, trace->rows - 1);
    plot_arrays(plot, "tolerance", "slope", span, (const double[]){worst->limit, worst->limit}, 2);
    plot_mark(plot, times[worst->row], worst->values[worst->row],
              history_row_name(history, worst->row).text);
}
