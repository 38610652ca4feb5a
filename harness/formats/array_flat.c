/* Values that follow each other in a file: those of NumPy and of classic netCDF, and HDF5's if they
 * have no chunks. Threads read them at once, with no library between. */
#include "harness/formats/array_source.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

static bool fetch_from_file(FlatSource *flat, size_t offset, size_t size, void *bytes,
                            Error *error) {
    for (size_t done = 0; done < size;) {
        const ssize_t got =
            pread(fileno(flat->stream), (char *)bytes + done, size - done, (off_t)(offset + done));
        if (got <= 0) {
            return got == 0
                       ? fail(error, "%s: it is cut short", flat->source.place)
                       : fail(error, "%s: cannot read it: %s", flat->source.place, strerror(errno));
        }
        done += (size_t)got;
    }
    return true;
}

/* How many of the slab's values follow each other in the file. */
static size_t run_length(const FlatSource *flat, const Slab *slab) {
    const size_t first_joined = flat->record_bytes > 0 ? 1 : 0;
    size_t run = 1;
    for (size_t a = slab->extent.rank; a-- > first_joined;) {
        run *= slab->extent.sizes[a];
        if (slab->extent.sizes[a] < flat->source.extent.sizes[a]) {
            break;
        }
    }
    return run;
}

static size_t offset_of(const FlatSource *flat, size_t place) {
    const Extent *extent = &flat->source.extent;
    const size_t size = flat->type.number.size;
    if (flat->record_bytes == 0) {
        return flat->offset + place * size;
    }
    const size_t per_record = extent_count(extent) / extent->sizes[0];
    return flat->offset + place / per_record * flat->record_bytes + place % per_record * size;
}

static bool read_flat(ArraySource *source, const Slab *slab, SlabValues *values, Error *error) {
    FlatSource *flat = (FlatSource *)source;
    const size_t size = flat->type.number.size;
    const size_t run = run_length(flat, slab);
    *values = slab_values_for(slab);
    for (size_t i = 0; i < values->count; i += run) {
        if (!flat->fetch(flat, offset_of(flat, slab_offset(slab, &source->extent, i)), run * size,
                         (char *)values->values + i * size, error)) {
            return false;
        }
    }
    slab_values_decode(values, flat->type);
    return true;
}

FlatSource flat_source(FILE *stream, const char *place, const Extent *extent, StoredType type,
                       size_t offset) {
    const ArraySource source = {
        .place = copy_of(place),
        .extent = *extent,
        .notation = notation_of_type(type.number.kind == REAL_NUMBER, type.number.size),
        .read = read_flat};
    return (FlatSource){.source = source,
                        .type = type,
                        .offset = offset,
                        .fetch = fetch_from_file,
                        .stream = stream};
}

static void close_stream(void *stream) {
    fclose(stream);
}

FILE *data_file_stream(DataFile *file, size_t *length, Error *error) {
    struct stat status;
    const bool found = stat(file->path, &status) == 0;
    if (found && !S_ISREG(status.st_mode)) {
        describe(error, "%s: not a regular file", file->path);
        return NULL;
    }
    FILE *stream = found ? fopen(file->path, "rbe") : NULL;
    if (stream == NULL) {
        describe(error, "%s: cannot read it: %s", file->path, strerror(errno));
        return NULL;
    }
    *length = (size_t)status.st_size;
    file->opened = (OpenedFile){stream, close_stream};
    return stream;
}
