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
