#include "harness/judging/figures/growth_plot.h"

#include "harness/judging/figures/figures.h"
#include "harness/judging/trace.h"

void plot_growth(Judging *j, const Run *run, const Trace *trace, const Growth *growth) {
    const char *name = j->check->subject.quantity.text;
    Component rows = trace_component(&j->arena, trace, name);
    const double *times = rows.on->coordinates[0];
    double *sizes = component_edit(&j->arena, &rows);
    for (size_t i = 0; i < rows.on->count; i++) {
        sizes[i] = fabs(sizes[i]);
    }
    const double ends[] = {times[0], times[rows.on->count - 1]};
    const double line[] = {exp(growth_logarithm_at(growth, ends[0])),
                           exp(growth_logarithm_at(growth, ends[1]))};
    cJSON *plot = plot_add(j, titled(j, worded(j, "growth of %s", name), run->label), "t",
                           worded(j, "|%s|", name));
    plot_logarithmic(plot, "y");
    plot_arrays(plot, run_name(run), "line", times, sizes, rows.on->count);
    plot_arrays(plot, worded(j, "rate %s", numeral(growth->rate, 4).text), "slope", ends, line, 2);
}
