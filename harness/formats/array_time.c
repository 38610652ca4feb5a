/* The time of a file of named arrays. */
#include "harness/base/files.h"
#include "harness/formats/hdf5/slabs.h"
#include "harness/formats/stated_time.h"

enum { NO_INDEX = MAX_RANK, SEVERAL_INDICES };

static bool rises(const Array *array) {
    size_t i = 1;
    while (i < array->count && array->values[i] >= array->values[i - 1]) {
        i++;
    }
    return array->rank == 1 && i == array->count;
}

/* The index of an array that runs along the times: by its scale, or else by its length. */
static size_t index_along(const NamedArray *item, const NamedArray *times) {
    size_t found = NO_INDEX;
    for (size_t i = 0; i < item->array.rank; i++) {
        if (same_text(item->along[i], times->name)) {
            return i;
        }
        if (item->array.rank > 1 && item->along[i] == NULL &&
            item->array.shape[i] == times->array.count) {
            /* With one time, it is all the same which index of length 1 is dropped. */
            found = found == NO_INDEX || times->array.count == 1 ? i : SEVERAL_INDICES;
        }
    }
    return found;
}

/* Whether it has as many values as a coordinate has, and so may be a field such as a temperature.
 */
static bool may_be_field(const Archive *archive, const NamedArray *item) {
    for (size_t n = 0; n < archive->count; n++) {
        const NamedArray *other = &archive->items[n];
        const size_t more = other->array.count - item->array.count;
        if (other->array.rank == 1 && more <= 1 && axis_by_name(path_name(other->name)) != 0) {
            return true;
        }
    }
    return false;
}

static bool is_time_axis(const DataFile *file, const NamedArray *times) {
    const Archive *archive = &file->arrays;
    const bool doubtful = time_claim(file, times->name) != THE_TIME && may_be_field(archive, times);
    for (size_t n = 0; n < archive->count; n++) {
        const size_t i = index_along(&archive->items[n], times);
        if (i != NO_INDEX && (!doubtful || (i < MAX_RANK && archive->items[n].along[i] != NULL))) {
            return true;
        }
    }
    return false;
}

static bool take_one_time(DataFile *file, const NamedArray *times, Error *error) {
    size_t chosen = 0;
    if (!data_file_choose_time(file, times->array.values, times->array.count, &chosen, error)) {
        return false;
    }
    words_add(&file->time_axes, times->name);
    for (size_t n = 0; n < file->arrays.count; n++) {
        NamedArray *item = &file->arrays.items[n];
        const size_t index = item != times ? index_along(item, times) : NO_INDEX;
        if (index == SEVERAL_INDICES) {
            item->problem =
                formatted("its shape does not show which index is along %s", times->name);
            item->use = UNREAD_FIELD;
        } else if (index != NO_INDEX) {
            array_cut(item, index, chosen);
        }
    }
    return true;
}

/* A history beside the fields need not have the last step, but it shows a run that stopped early.
 */
static void offer_early_end(DataFile *file, const NamedArray *times) {
    const double *last = times->array.values + times->array.count - 1;
    if (file->timed && file->time > last[0] + 2.0 * (last[0] - last[-1]) &&
        !may_be_field(&file->arrays, times)) {
        data_file_offer_time(file, times->name, *last);
    }
}

bool arrays_find_time(DataFile *file, Error *error) {
    for (size_t n = 0; n < file->arrays.count; n++) {
        const NamedArray *item = &file->arrays.items[n];
        if (item->problem != NULL || item->source != NULL ||
            time_claim(file, item->name) == NOT_THE_TIME) {
            continue;
        }
        if (file->wants_one_time && rises(&item->array) && is_time_axis(file, item)) {
            return take_one_time(file, item, error);
        }
        if (item->array.count == 1 ||
            (file->wants_one_time && is_constant(item->array.values, item->array.count))) {
            data_file_offer_time(file, item->name, item->array.values[0]);
        } else if (file->wants_one_time && rises(&item->array)) {
            offer_early_end(file, item);
        }
    }
    return true;
}
