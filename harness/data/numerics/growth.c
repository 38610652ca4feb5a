#include "harness/data/numerics/growth.h"

#include <math.h>

static double logarithm_at(Series series, size_t row) {
    return log(fabs(series_at(series, row)));
}

/* With lever = t − mean_time, the rate moves by lever/Σlever² for each unit of a row's logarithm,
 * and by (residual − rate·lever)/Σlever² for each unit of its time. This leaves out the divisor. */
static Rounding rounding_from_row(Series series, size_t row, double lever, double residual,
                                  double rate) {
    Rounding of_value = series_rounding(series, row);
    Rounding of_time = series_rounding(series.history->time, row);
    const double fraction = fmin(of_value.most / fabs(series_at(series, row)), 1.0);
    of_value.most = lever != 0.0 ? -log1p(-fraction) * fabs(lever) : 0.0;
    of_time.most *= fabs(residual - rate * lever);
    return rounding_sum(of_value, of_time);
}

bool growth_fit(Series series, size_t first, size_t end, Growth *growth, Error *error) {
    const Series times = series.history->time;
    const double count = (double)(end - first);
    *growth = (Growth){0};
    for (size_t row = first; row < end; row++) {
        if (series_at(series, row) == 0.0) {
            return fail(error,
                        "%s is 0 at t = %.9g, and 0 has no logarithm, so there is no growth rate; "
                        "\"from\" and \"to\" choose the rows",
                        series.history->names[series.column], series_at(times, row));
        }
        growth->mean_time += series_at(times, row) / count;
        growth->mean_logarithm += logarithm_at(series, row) / count;
    }
    double products = 0.0;
    double squares = 0.0;
    bool time_moves = false;
    for (size_t row = first; row < end; row++) {
        const double lever = series_at(times, row) - growth->mean_time;
        products += lever * (logarithm_at(series, row) - growth->mean_logarithm);
        squares += lever * lever;
        time_moves = time_moves || series_at(times, row) != series_at(times, first);
    }
    if (!time_moves) {
        return fail(error, "all of the rows are at t = %.9g, so there is no growth rate",
                    series_at(times, first));
    }
    growth->rate = products / squares;
    for (size_t row = first; row < end; row++) {
        const double time = series_at(times, row);
        const double residual = logarithm_at(series, row) - growth_logarithm_at(growth, time);
        growth->furthest = fmax(growth->furthest, fabs(residual));
        growth->rounding =
            rounding_sum(growth->rounding, rounding_from_row(series, row, time - growth->mean_time,
                                                             residual, growth->rate));
    }
    growth->rounding = rounding_divided(growth->rounding, squares);
    return true;
}
