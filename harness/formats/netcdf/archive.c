/* A netCDF file as named arrays, at one time. It may have several axes of time, as when means are
 * written beside snapshots; its times are those of them all. */
#include "harness/formats/netcdf/variables.h"

#ifdef MACHGATE_NETCDF_SONAME
#include <stdlib.h>

typedef struct {
    const Variable *variable; /* of one dimension, or none */
    size_t first;             /* of its times, among all */
    size_t count;
    size_t chosen; /* or its count, if it lacks that time */
} TimeAxis;

typedef struct {
    TimeAxis *axes;
    size_t count;
    double *times;
    size_t time_count;
} Clock;

static void clock_free(Clock *clock) {
    free(clock->axes);
    free(clock->times);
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

static int claim_of(const Variable *v) {
    return 2 * variable_timeliness(v) + v->is_coordinate;
}

static void find_axes(const Variables *all, Clock *clock) {
    const Variable *scalar = NULL;
    for (size_t i = 0; i < all->count; i++) {
        const Variable *v = &all->items[i];
        if (v->extent.rank > 1 || variable_timeliness(v) == 0) {
            continue;
        }
        if (v->extent.rank == 0) {
            scalar = scalar == NULL || claim_of(v) > claim_of(scalar) ? v : scalar;
        } else if (v->is_coordinate || v->starts_unlimited) {
            TimeAxis *axis = axis_along(clock, v->dimensions[0]);
            if (axis == NULL) {
                APPEND(clock->axes, clock->count)->variable = v;
            } else if (claim_of(v) > claim_of(axis->variable)) {
                axis->variable = v;
            }
        }
    }
    if (clock->count == 0 && scalar != NULL) {
        APPEND(clock->axes, clock->count)->variable = scalar;
    }
}

static bool read_times(DataFile *file, TimeAxis *axis, Clock *clock, Error *error) {
    const Variable *v = axis->variable;
    const Slab all = slab_of_all(&v->extent);
    AUTO(archive_free) Archive one = {NEW(NamedArray, 1), 1};
    axis->first = clock->time_count;
    axis->count = extent_count(&v->extent);
    if (axis->count == 0) {
        return true;
    }
    variable_read(file, v, &all, &v->extent, one.items);
    if (one.items->problem != NULL) {
        return fail(error, "%s", one.items->problem);
    }
    if (one.items->missing != NULL) {
        return fail(error, "%s: one of these times is a fill value, so it was never written",
                    v->place);
    }
    for (size_t i = 0; i < axis->count; i++) {
        *APPEND(clock->times, clock->time_count) = one.items->array.values[i];
    }
    return true;
}

static bool set_clock(DataFile *file, const Variables *all, Clock *clock, Error *error) {
    size_t chosen = 0;
    find_axes(all, clock);
    for (size_t i = 0; i < clock->count; i++) {
        if (!read_times(file, &clock->axes[i], clock, error)) {
            return false;
        }
    }
    if (clock->count > 0 &&
        !data_file_choose_time(file, clock->times, clock->time_count, &chosen, error)) {
        return false;
    }
    for (size_t i = 0; i < clock->count; i++) {
        TimeAxis *axis = &clock->axes[i];
        axis->chosen = axis->count;
        for (size_t k = 0; clock->times != NULL && k < axis->count; k++) {
            axis->chosen = clock->times[axis->first + k] == clock->times[chosen] ? k : axis->chosen;
        }
    }
    return true;
}

static char *coordinate_along(const Variables *all, int dimension) {
    for (size_t i = 0; i < all->count; i++) {
        if (all->items[i].is_coordinate && all->items[i].dimensions[0] == dimension) {
            return copy_of(all->items[i].name);
        }
    }
    return NULL;
}

static void add_array(DataFile *file, const Variables *all, const Clock *clock, const Variable *v) {
    NamedArray *item = archive_add(&file->arrays, v->name);
    Slab slab = slab_of_all(&v->extent);
    Extent kept = {0};
    int dimensions[MAX_RANK] = {0};
    for (size_t a = 0; a < v->extent.rank; a++) {
        const TimeAxis *axis = axis_along(clock, v->dimensions[a]);
        if (axis == NULL) {
            dimensions[kept.rank] = v->dimensions[a];
            kept.sizes[kept.rank++] = v->extent.sizes[a];
        } else if (axis->chosen < axis->count) {
            slab.start[a] = axis->chosen;
            slab.extent.sizes[a] = 1;
        } else {
            Error why;
            describe(&why, "%s: it is along %s, which has nothing at t = %.9g", v->place,
                     axis->variable->name, file->time);
            array_refuse(item, &why);
            return;
        }
    }
    variable_read(file, v, &slab, &kept, item);
    for (size_t a = 0; a < item->array.rank; a++) {
        item->along[a] = coordinate_along(all, dimensions[a]);
    }
    if (v->is_coordinate && kept.rank == 1) {
        item->axis = variable_axis(v);
    }
}

bool netcdf_read_archive(DataFile *file, const Survey *survey, Error *error) {
    AUTO(variables_free) Variables all = {0};
    AUTO(clock_free) Clock clock = {0};
    if (!variables_open(file->path, survey, &all, error) || !set_clock(file, &all, &clock, error)) {
        return false;
    }
    for (size_t i = 0; i < all.count; i++) {
        bool is_time = false;
        for (size_t k = 0; k < clock.count; k++) {
            is_time = is_time || clock.axes[k].variable == &all.items[i];
        }
        if (!is_time) {
            add_array(file, &all, &clock, &all.items[i]);
        }
    }
    return file->arrays.count > 0 ||
           fail(error, "%s: it has no variables%s", file->path, clock.count > 0 ? " but time" : "");
}

#else

bool netcdf_read_archive(DataFile *file, const Survey *survey, Error *error) {
    (void)survey;
    return library_load(&(Library){"libnetcdf"}, file->path, error);
}

#endif
