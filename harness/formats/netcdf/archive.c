/* A netCDF file as named arrays, at one time. It may have several axes of time, as when means are
 * written beside snapshots; its times are those of them all. */
#include "harness/formats/netcdf/records.h"

#ifdef MACHGATE_NETCDF_SONAME
#include "harness/base/files.h"
#include "harness/formats/statements.h"
#include "harness/formats/timeline.h"

#include <stdlib.h>

typedef struct {
    const Variable *variable; /* of one dimension, or none */
    size_t first;             /* of its times, among all */
    size_t count;
} TimeAxis;

typedef struct {
    TimeAxis *axes;
    size_t count;
    Timeline timeline; /* of the times of all the axes, one axis after another */
} Clock;

/* What serves for every time. */
typedef struct {
    NetcdfFile netcdf;
    Clock clock;
} Series;

static void series_free(void *memory) {
    Series *series = memory;
    HOLD_LIBRARIES;
    free(series->clock.axes);
    timeline_free(&series->clock.timeline);
    netcdf_close(&series->netcdf);
    free(series);
}

static TimeAxis *axis_along(const Clock *clock, int dimension) {
    for (size_t i = 0; i < clock->count; i++) {
        const Variable *v = clock->axes[i].variable;
        if (v->extent.rank == 1 && v->dimensions[0] == dimension) {
            return &clock->axes[i];
        }
    }
    return NULL;
}

static int claim_of(const DataFile *file, const Variable *v) {
    return 2 * (int)variable_timeliness(file, v) + v->is_coordinate;
}

/* Whether a list of times runs along a dimension of its own. Along any other it is a field, such as
 * the time at which a wave arrives. */
static bool has_own_dimension(const DataFile *file, const Variables *all, const Variable *v) {
    if (v->is_coordinate || v->starts_unlimited || file->time_name != NULL) {
        return true;
    }
    for (const Variable *other = all->items; other < all->items + all->count; other++) {
        if (other->extent.rank == 1 && other->dimensions[0] == v->dimensions[0] &&
            axis_by_name(path_name(other->name)) != 0) {
            return false;
        }
    }
    return variable_timeliness(file, v) >= NAMED_AS_TIME || !same_text(path_name(v->name), "t");
}

static void find_axes(const DataFile *file, const Variables *all, Clock *clock) {
    const Variable *scalar = NULL;
    for (size_t i = 0; i < all->count; i++) {
        const Variable *v = &all->items[i];
        if (variable_timeliness(file, v) == NO_SIGN_OF_TIME) {
            continue;
        }
        if (v->extent.rank == 0) {
            scalar = scalar == NULL || claim_of(file, v) > claim_of(file, scalar) ? v : scalar;
        } else if (has_own_dimension(file, all, v)) {
            TimeAxis *axis = axis_along(clock, v->dimensions[0]);
            if (axis == NULL) {
                APPEND(clock->axes, clock->count)->variable = v;
            } else if (claim_of(file, v) > claim_of(file, axis->variable)) {
                axis->variable = v;
            }
        }
    }
    if (clock->count == 0 && scalar != NULL) {
        APPEND(clock->axes, clock->count)->variable = scalar;
    }
}

static bool read_times(NetcdfFile *netcdf, TimeAxis *axis, Numbers *times, Error *error) {
    const Variable *v = axis->variable;
    AUTO(archive_free) Archive one = {NEW(NamedArray, 1), 1};
    axis->first = times->count;
    axis->count = extent_count(&v->extent);
    if (axis->count == 0) {
        return true;
    }
    variable_read_record(netcdf, &netcdf->store, v, NO_DIMENSION, 0, one.items);
    if (one.items->problem != NULL) {
        return fail(error, "%s", one.items->problem);
    }
    if (one.items->missing != NULL) {
        return fail(error, "%s: one of these times is a fill value, so it was never written",
                    v->place);
    }
    memcpy(numbers_extend(times, axis->count), one.items->array.values,
           axis->count * sizeof(double));
    return true;
}

static bool set_clock(DataFile *file, NetcdfFile *netcdf, Clock *clock, Error *error) {
    AUTO(numbers_free) Numbers times = {0};
    find_axes(file, &netcdf->variables, clock);
    for (size_t i = 0; i < clock->count; i++) {
        if (!read_times(netcdf, &clock->axes[i], &times, error)) {
            return false;
        }
    }
    clock->timeline = timeline_of(times.values, times.count);
    return clock->count == 0 || times.count > 0 ||
           fail(error, "%s: it holds no time at all", file->path);
}

/* It has the name of its dimension, in the variable's group or in one above. */
static const char *coordinate_along(const Variables *all, const Variable *v, size_t index) {
    const Variable *list = variable_named(all, v, v->dimension_names[index]);
    return list != NULL && list->is_coordinate && list->dimensions[0] == v->dimensions[index]
               ? list->name
               : NULL;
}

static const TimeAxis *time_axis_of(const Clock *clock, const Variable *v) {
    const TimeAxis *axis = NULL;
    for (size_t a = 0; axis == NULL && a < v->extent.rank; a++) {
        axis = axis_along(clock, v->dimensions[a]);
    }
    return axis;
}

/* `record` is the place to read along the dimension `time`, which may be NO_DIMENSION. */
static NamedArray *add_array(NetcdfFile *netcdf, DataFile *file, const Variable *v,
                             const char *name, int time, size_t record) {
    NamedArray *item = archive_add(&file->arrays, name);
    for (size_t a = 0, own = 0; a < v->extent.rank; a++) {
        if (v->dimensions[a] != time) {
            item->along[own] = coordinate_along(&netcdf->variables, v, a);
            item->dimensions[own++] = v->dimension_names[a];
        }
    }
    variable_read_record(netcdf, file, v, time, record, item);
    apply_conventions(&netcdf->readers[v - netcdf->variables.items].conventions, v, item);
    return item;
}

/* The part of the chosen steps that is on this axis. */
static Timeline steps_on(const TimeAxis *axis, Timeline chosen) {
    while (chosen.count > 0 && chosen.steps[0] < axis->first) {
        chosen = (Timeline){chosen.times + 1, chosen.steps + 1, chosen.count - 1};
    }
    while (chosen.count > 0 && chosen.steps[chosen.count - 1] >= axis->first + axis->count) {
        chosen.count--;
    }
    return chosen;
}

/* A restart may write a time again. A check takes its last record, and `compare` all of them. */
static void add_records(Series *series, DataFile *file, const Timeline *chosen, const Variable *v) {
    NetcdfFile *netcdf = &series->netcdf;
    const TimeAxis *axis = time_axis_of(&series->clock, v);
    if (axis == NULL) {
        /* With several axes, it may be the coordinate of a field that only some times have. */
        add_array(netcdf, file, v, v->name, NO_DIMENSION, 0)->is_timeless =
            series->clock.count == 1;
        return;
    }
    const Timeline own = steps_on(axis, *chosen);
    const int time = axis->variable->dimensions[0];
    if (own.count == 0) {
        AUTO_FREE char *reason = formatted("%s: it is along %s, which has nothing at t = %.9g",
                                           v->place, axis->variable->name, file->time);
        data_file_add_unread(file, v->name, reason, "", 0);
        return;
    }
    add_array(netcdf, file, v, v->name, time, own.steps[own.count - 1] - axis->first);
    for (size_t k = 0; file->wants_all && k + 1 < own.count; k++) {
        const size_t record = own.steps[k] - axis->first;
        AUTO_FREE char *name = formatted("%s/record %zu", v->name, record + 1);
        add_array(netcdf, file, v, name, time, record);
    }
}

static bool read_time(void *memory, DataFile *file, Error *error) {
    Series *series = memory;
    const Variables *all = &series->netcdf.variables;
    const Clock *clock = &series->clock;
    Timeline chosen;
    HOLD_LIBRARIES;
    if (!timeline_choose(&clock->timeline, file, &chosen, error)) {
        return false;
    }
    for (size_t k = 0; k < clock->count; k++) {
        words_add(&file->time_axes, clock->axes[k].variable->name);
    }
    bool good = true;
    for (size_t i = 0; good && i < all->count; i++) {
        if (!words_have(&file->time_axes, all->items[i].name)) {
            add_records(series, file, &chosen, &all->items[i]);
        }
        good = file->wants_only_changes || variable_add_attributes(file, &all->items[i], error);
    }
    for (size_t i = 0; good && !file->wants_only_changes && i < all->group_count; i++) {
        good = variable_add_attributes(file, &all->groups[i], error);
    }
    return good && (file->arrays.count > 0 || fail(error, "%s: it has no variables%s", file->path,
                                                   clock->count > 0 ? " but time" : ""));
}

bool netcdf_read_archive(DataFile *file, Error *error) {
    Series *series = NEW(Series, 1);
    HOLD_LIBRARIES;
    const bool good = netcdf_open(file->path, &series->netcdf, error) &&
                      set_clock(file, &series->netcdf, &series->clock, error) &&
                      read_time(series, file, error);
    if (good && file->time_count > 1 && file->memo != NULL && file->memo->index == NULL) {
        *file->memo = (SeriesMemo){.index = series,
                                   .release = series_free,
                                   .read_time = read_time,
                                   .format = file->format};
    } else {
        file->opened = (OpenedFile){series, series_free};
    }
    return good;
}

#else

bool netcdf_read_archive(DataFile *file, Error *error) {
    return library_load(&(Library){"libnetcdf"}, file->path, error);
}

#endif
