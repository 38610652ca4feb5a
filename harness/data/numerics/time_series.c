#include "harness/data/numerics/time_series.h"

#include "harness/data/model/grid.h"
#include "harness/data/model/times.h"

#include <math.h>

TimeSeries time_series_of(Arena *arena, Series series) {
    const History *history = series.history;
    AUTO_FREE size_t *rows = NEW(size_t, history->rows);
    const size_t count = history_latest_rows(history, rows);
    double *times = TAKE(arena, double, count);
    double *values = TAKE(arena, double, count);
    for (size_t i = 0; i < count; i++) {
        times[i] = series_at(history->time, rows[i]);
        values[i] = series_at(series, rows[i]);
    }
    return (TimeSeries){.times = times,
                        .values = values,
                        .count = count,
                        .of_times = *series_precision(history->time),
                        .of_values = *series_precision(series)};
}

/* Lagrange's polynomial through the rows from `first` to before `end`. A row's time may be off too,
 * which moves its value along the slope. */
static Interpolated polynomial_at(const TimeSeries *s, size_t first, size_t end, double slope,
                                  double time) {
    Interpolated result = {0};
    for (size_t i = first; i < end; i++) {
        double weight = 1.0;
        for (size_t k = first; k < end; k++) {
            weight *= k == i ? 1.0 : (time - s->times[k]) / (s->times[i] - s->times[k]);
        }
        result.value += weight * s->values[i];
        result.rounding += fabs(weight) * (rounding_at(&s->of_values, s->values[i]) +
                                           fabs(slope) * rounding_at(&s->of_times, s->times[i]));
    }
    return result;
}

Interpolated time_series_at(const TimeSeries *s, double time) {
    enum { POINTS = 4 };
    const size_t before = locate(s->times, s->count, time);
    const size_t after = before + 1 < s->count ? before + 1 : before;
    const size_t nearest = s->times[after] - time < time - s->times[before] ? after : before;
    if (same_time(s->times[nearest], time, time_spacing(s->times, s->count, nearest))) {
        return (Interpolated){s->values[nearest], rounding_at(&s->of_values, s->values[nearest])};
    }
    if (!(time > s->times[before] && time < s->times[after])) {
        return (Interpolated){NAN, NAN};
    }
    size_t end = before + 3 > POINTS ? before + 3 : POINTS;
    end = end < s->count ? end : s->count;
    const double slope =
        (s->values[after] - s->values[before]) / (s->times[after] - s->times[before]);
    return polynomial_at(s, end > POINTS ? end - POINTS : 0, end, slope, time);
}
