#include "harness/formats/timeline.h"

#include "harness/formats/mesh_series.h"

#include <math.h>

bool timeline_make(Arena *arena, const char *path, const double *times, size_t count,
                   Timeline *timeline, Error *error) {
    for (size_t step = 0; step < count; step++) {
        if (!isfinite(times[step])) {
            return fail(error, "%s: the time of its step %zu is %s", path, step,
                        numeral(times[step], 6).text);
        }
    }
    double *rising = COPY_IN(arena, times, count);
    size_t *steps = TAKE(arena, size_t, count);
    AUTO_FREE bool *is_taken = NEW(bool, count);
    *timeline = (Timeline){rising, steps, sort_distinct_times(rising, count)};
    for (size_t step = 0; step < count; step++) {
        const size_t place = nearest_time(rising, timeline->count, times[step]);
        if (is_taken[place]) {
            return fail(error, "%s: its steps %zu and %zu are both at t = %.12g", path,
                        steps[place], step, times[step]);
        }
        is_taken[place] = true;
        steps[place] = step;
    }
    return true;
}

bool timeline_choose(const Timeline *timeline, DataFile *file, size_t *step, Error *error) {
    size_t first = 0;
    size_t end = 0;
    if (!series_choose_time(file, timeline->times, timeline->count, &first, &end, error)) {
        return false;
    }
    *step = timeline->steps[first];
    return true;
}
