#include "harness/checks/growth_rate.h"

#include "harness/judging/figures/figures.h"
#include "harness/judging/trace.h"

static double time_of(const Trace *trace, size_t row) {
    return series_at(trace->series.history->time, row);
}

static double logarithm_of(const Trace *trace, size_t row) {
    return log(fabs(series_at(trace->series, row)));
}

static double line_at(Growth growth, double time) {
    return growth.mean_logarithm + growth.rate * (time - growth.mean_time);
}

/* `squares` gets the sum of (t − mean_time)². */
static Growth fit_line(const Trace *trace, double *squares) {
    const double count = (double)(trace->rows - trace->first_row);
    Growth growth = {0};
    for (size_t row = trace->first_row; row < trace->rows; row++) {
        growth.mean_time += time_of(trace, row) / count;
        growth.mean_logarithm += logarithm_of(trace, row) / count;
    }
    double products = 0.0;
    *squares = 0.0;
    for (size_t row = trace->first_row; row < trace->rows; row++) {
        const double lever = time_of(trace, row) - growth.mean_time;
        products += lever * (logarithm_of(trace, row) - growth.mean_logarithm);
        *squares += lever * lever;
    }
    growth.rate = products / *squares;
    return growth;
}

/* The slope moves by lever/squares for each unit of a row's logarithm, and by
 * (residual − rate·lever)/squares for each unit of its time. */
static Rounding rounding_of_rate(const Trace *trace, Growth growth, double squares) {
    Rounding sum = {0};
    for (size_t row = trace->first_row; row < trace->rows; row++) {
        const double time = time_of(trace, row);
        const double lever = time - growth.mean_time;
        const double residual = logarithm_of(trace, row) - line_at(growth, time);
        Rounding of_value = series_rounding(trace->series, row);
        Rounding of_time = series_rounding(trace->series.history->time, row);
        const double fraction = fmin(of_value.most / fabs(series_at(trace->series, row)), 0.999);
        of_value.most = -log1p(-fraction) * fabs(lever);
        of_time.most *= fabs(residual - growth.rate * lever);
        sum = rounding_sum(sum, rounding_sum(of_value, of_time));
    }
    return rounding_divided(sum, squares);
}

bool growth_measure(Judging *j, const Run *run, const Trace *trace, Growth *growth,
                    Measurement *m) {
    for (size_t row = trace->first_row; row < trace->rows; row++) {
        if (series_at(trace->series, row) == 0.0) {
            return judge_without_number(
                j, UNSOUND, run,
                "%s is 0 at t = %.9g, and 0 has no logarithm, so there is no growth rate; "
                "\"from\" and \"to\" choose the rows",
                j->check->subject.quantity.text, time_of(trace, row));
        }
    }
    double squares = 0.0;
    *growth = fit_line(trace, &squares);
    double furthest = 0.0;
    for (size_t row = trace->first_row; row < trace->rows; row++) {
        furthest =
            fmax(furthest, fabs(logarithm_of(trace, row) - line_at(*growth, time_of(trace, row))));
    }
    m->value = growth->rate;
    m->rounding = rounding_of_rate(trace, *growth, squares);
    m->place = worded(j, "from %zu rows, whose logarithms are within %s of the line",
                      trace->rows - trace->first_row, numeral(furthest, 2).text);
    return true;
}

void growth_plot(Judging *j, const Run *run, const Trace *trace, Growth growth) {
    const char *name = j->check->subject.quantity.text;
    Component rows = trace_component(&j->arena, trace, name);
    const double *times = rows.on->coordinates[0];
    double *sizes = component_edit(&j->arena, &rows);
    for (size_t i = 0; i < rows.on->count; i++) {
        sizes[i] = fabs(sizes[i]);
    }
    const double ends[] = {times[0], times[rows.on->count - 1]};
    const double line[] = {exp(line_at(growth, ends[0])), exp(line_at(growth, ends[1]))};
    cJSON *plot = plot_add(j, titled(j, worded(j, "growth of %s", name), run->label), "t",
                           worded(j, "|%s|", name));
    plot_logarithmic(plot, "y");
    plot_arrays(plot, run_name(run), "line", times, sizes, rows.on->count);
    plot_arrays(plot, worded(j, "rate %s", numeral(growth.rate, 4).text), "slope", ends, line, 2);
}
