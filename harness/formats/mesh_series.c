#include "harness/formats/mesh_series.h"

bool series_read(DataFile *file, SeriesMemo series, Error *error) {
    /* What the reader has handed over by now would be missing from later readings. */
    const bool is_whole = file->depth == 0 && file->arrays.count + file->attributes.count == 0;
    const bool good = series.read_time(series.index, file, error);
    if (good && is_whole && file->time_count > 1 && file->memo != NULL &&
        file->memo->index == NULL) {
        series.format = file->format;
        *file->memo = series;
    } else {
        series.release(series.index);
    }
    return good;
}

bool series_is_recalled(const DataFile *file) {
    return file->depth == 0 && file->timed && file->memo != NULL && file->memo->index != NULL;
}

size_t nearest_time(const double *times, size_t count, double wanted) {
    const size_t low = locate(times, count, wanted);
    const size_t high = low + 1 < count ? low + 1 : low;
    return wanted - times[low] < times[high] - wanted ? low : high;
}

static void find_equals(const double *times, size_t count, size_t at, size_t *first, size_t *end) {
    for (*first = at; *first > 0 && times[*first - 1] == times[at];) {
        --*first;
    }
    for (*end = at + 1; *end < count && times[*end] == times[at];) {
        ++*end;
    }
}

bool series_choose_time(DataFile *file, const double *times, size_t count, size_t *first,
                        size_t *end, Error *error) {
    size_t from = 0;
    size_t to = count;
    size_t chosen = 0;
    if (series_is_recalled(file)) { /* the neighbours give the spacing */
        find_equals(times, count, nearest_time(times, count, file->time), &from, &to);
        from -= from > 0;
        to += to < count;
    }
    if (!data_file_choose_time(file, times + from, to - from, &chosen, error)) {
        return false;
    }
    find_equals(times, count, from + chosen, first, end);
    return true;
}
