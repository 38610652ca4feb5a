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

/* The part of a timeline whose times are equal to the one at this place. */
static Timeline steps_at(const Timeline *timeline, size_t place) {
    const double *times = timeline->times;
    size_t first = place;
    size_t end = place + 1;
    while (first > 0 && times[first - 1] == times[place]) {
        first--;
    }
    while (end < timeline->count && times[end] == times[place]) {
        end++;
    }
    return (Timeline){timeline->times + first, timeline->steps + first, end - first};
}

bool timeline_choose(const Timeline *timeline, DataFile *file, Timeline *chosen, Error *error) {
    *chosen = (Timeline){0};
    if (timeline->count == 0) {
        return true;
    }
    size_t from = 0;
    size_t to = timeline->count;
    if (series_is_recalled(file)) { /* the nearest time will do, with neighbours for the spacing */
        const Timeline nearest = steps_at(timeline, nearest_time(timeline->times, to, file->time));
        const size_t first = (size_t)(nearest.times - timeline->times);
        from = first > 0 ? first - 1 : 0;
        to = first + nearest.count < to ? first + nearest.count + 1 : to;
    }
    size_t place = 0;
    if (!data_file_choose_time(file, timeline->times + from, to - from, &place, error)) {
        return false;
    }
    *chosen = steps_at(timeline, from + place);
    return true;
}
