#include "harness/formats/timeline.h"

#include "harness/base/sorting.h"
#include "harness/formats/mesh_series.h"

#include <math.h>
#include <stdlib.h>

static int by_time(const void *first, const void *second, void *list) {
    const double *times = list;
    const size_t a = *(const size_t *)first;
    const size_t b = *(const size_t *)second;
    const int order = ORDER_OF(times[a], times[b]);
    return order != 0 ? order : ORDER_OF(a, b);
}

Timeline timeline_of(const double *times, size_t count) {
    const Timeline timeline = {duplicate(times, count, sizeof *times), NEW(size_t, count), count};
    for (size_t i = 0; i < count; i++) {
        timeline.steps[i] = i;
    }
    qsort_r(timeline.steps, count, sizeof *timeline.steps, by_time, timeline.times);
    for (size_t i = 0; i < count; i++) {
        timeline.times[i] = times[timeline.steps[i]];
    }
    return timeline;
}

void timeline_free(Timeline *timeline) {
    free(timeline->times);
    free(timeline->steps);
}

bool timeline_require_distinct(const Timeline *timeline, const char *path, Error *error) {
    const double *times = timeline->times;
    const size_t *steps = timeline->steps;
    for (size_t i = 0; i < timeline->count; i++) {
        if (!isfinite(times[i])) {
            return fail(error, "%s: the time of its step %zu is %s", path, steps[i],
                        numeral(times[i], 6).text);
        }
        if (i > 0 && times[i] == times[i - 1]) {
            return fail(error, "%s: its steps %zu and %zu are both at t = %.12g", path,
                        steps[i - 1], steps[i], times[i]);
        }
    }
    return true;
}

bool timeline_choose(const Timeline *timeline, DataFile *file, Timeline *chosen, Error *error) {
    size_t first = 0;
    size_t end = 0;
    *chosen = (Timeline){0};
    if (timeline->count == 0) {
        return true;
    }
    if (!series_choose_time(file, timeline->times, timeline->count, &first, &end, error)) {
        return false;
    }
    *chosen = (Timeline){timeline->times + first, timeline->steps + first, end - first};
    return true;
}
