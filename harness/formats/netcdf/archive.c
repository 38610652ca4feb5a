/* A netCDF file as named arrays, at one time. It may have several axes of time, as when means are
 * written beside snapshots; its times are those of them all. */
#include "harness/formats/netcdf/variables.h"

#ifdef MACHGATE_NETCDF_SONAME
#include "harness/base/files.h"
#include "harness/formats/statements.h"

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
    find_axes(file, all, clock);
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

/* `record` is the place to read along the variable's axis of time, if it has one. */
static void add_array(DataFile *file, const Variables *all, const Variable *v, const TimeAxis *axis,
                      size_t record) {
    AUTO_FREE char *name = axis == NULL || record == axis->chosen
                               ? copy_of(v->name)
                               : formatted("%s/record %zu", v->name, record + 1);
    NamedArray *item = archive_add(&file->arrays, name);
    Slab slab = slab_of_all(&v->extent);
    Extent kept = {0};
    for (size_t a = 0; a < v->extent.rank; a++) {
        if (axis != NULL && v->dimensions[a] == axis->variable->dimensions[0]) {
            slab.start[a] = record;
            slab.extent.sizes[a] = 1;
            continue;
        }
        item->along[kept.rank] = coordinate_along(all, v, a);
        item->dimensions[kept.rank] = v->dimension_names[a];
        kept.sizes[kept.rank++] = v->extent.sizes[a];
    }
    variable_read(file, v, &slab, &kept, item);
    apply_conventions(all, v, item);
}

/* A restart may write a time again. A check takes its last record, and `compare` all of them. */
static void add_records(DataFile *file, const Variables *all, const Clock *clock,
                        const Variable *v) {
    const TimeAxis *axis = time_axis_of(clock, v);
    if (axis != NULL && axis->chosen == axis->count) {
        AUTO_FREE char *reason = formatted("%s: it is along %s, which has nothing at t = %.9g",
                                           v->place, axis->variable->name, file->time);
        data_file_add_unread(file, v->name, reason, "", 0);
        return;
    }
    add_array(file, all, v, axis, axis != NULL ? axis->chosen : 0);
    if (axis == NULL || !file->wants_all || clock->times == NULL) {
        return;
    }
    for (size_t k = 0; k < axis->chosen; k++) {
        if (clock->times[axis->first + k] == clock->times[axis->first + axis->chosen]) {
            add_array(file, all, v, axis, k);
        }
    }
}

bool netcdf_read_archive(DataFile *file, const Archive *faulty, Error *error) {
    AUTO(variables_free) Variables all = {0};
    AUTO(clock_free) Clock clock = {0};
    if (!variables_open(file, faulty, &all, error) || !set_clock(file, &all, &clock, error)) {
        return false;
    }
    for (size_t k = 0; k < clock.count; k++) {
        words_add(&file->time_axes, clock.axes[k].variable->name);
    }
    bool good = true;
    for (size_t i = 0; good && i < all.count; i++) {
        if (!words_have(&file->time_axes, all.items[i].name)) {
            add_records(file, &all, &clock, &all.items[i]);
        }
        good = variable_add_attributes(file, &all.items[i], error);
    }
    for (size_t i = 0; good && i < all.group_count; i++) {
        good = variable_add_attributes(file, &all.groups[i], error);
    }
    return good && (file->arrays.count > 0 || fail(error, "%s: it has no variables%s", file->path,
                                                   clock.count > 0 ? " but time" : ""));
}

#else

bool netcdf_read_archive(DataFile *file, const Archive *faulty, Error *error) {
    (void)faulty;
    return library_load(&(Library){"libnetcdf"}, file->path, error);
}

#endif
