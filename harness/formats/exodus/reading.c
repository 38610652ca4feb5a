/* The numbers of an Exodus file's variables. They come from the sources that netCDF's arrays have,
 * so two files can be read at once. */
#include "harness/formats/exodus/database.h"

#ifdef MACHGATE_NETCDF_SONAME
#include "harness/base/parallel.h"

#include <math.h>

/* A float's fill value is the same number as a double's. */
VECTOR_LOOP void blank_fill_values(double *values, size_t count) {
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        values[i] = values[i] == NC_FILL_DOUBLE ? NAN : values[i];
    }
}

/* Checks that a slab can be read, and counts it against the file's limit. NULL on failure. */
static ArraySource *variable_source(Database *db, DataFile *file, const Variable *variable,
                                    const Slab *slab, Error *error) {
    if (variable->has_gaps) {
        describe(error, "%s: some or all of it was never written", variable->place);
        return NULL;
    }
    HOLD_LIBRARIES;
    size_t chunk[MAX_RANK] = {0};
    if (!variable_is_readable(variable, error) ||
        !slab_reserve(file, slab, sizeof(double), variable_chunk(variable, chunk) ? chunk : NULL,
                      variable->size, variable->name, error)) {
        return NULL;
    }
    ArraySource **source = &db->netcdf.readers[variable - db->netcdf.variables.items].stored;
    if (*source == NULL) {
        const int time = variable->starts_unlimited ? variable->dimensions[0] : NO_DIMENSION;
        *source = stored_numbers_of(&db->netcdf, variable, time);
    }
    return *source;
}

static bool source_numbers(ArraySource *source, const Slab *slab, Numbers *numbers, Error *error) {
    AUTO(slab_values_free) SlabValues values = {0};
    *numbers = (Numbers){0};
    if (extent_count(&slab->extent) == 0) {
        numbers->values = NEW(double, 0);
        return true;
    }
    if (!source->read(source, slab, &values, error)) {
        return false;
    }
    if (values.rests != NULL) {
        return fail(error,
                    "%s: it cannot be used: it has an integer with more digits than a double holds",
                    source->place);
    }
    *numbers = (Numbers){.values = values.values, .count = values.count};
    values.values = NULL;
    blank_fill_values(numbers->values, numbers->count);
    return true;
}

/* Of a list or a table: whole chunks, and about as many values as the processor's cache holds. */
static size_t rows_at_once(const ArraySource *source) {
    enum { VALUES = 32768 };
    const size_t width = source->extent.rank > 1 ? source->extent.sizes[1] : 1;
    const size_t step = source->chunk[0] > 0 ? source->chunk[0] : 1;
    return (VALUES / width / step + 1) * step;
}

/* A column of a table is taken from whole rows, since each of its values would take a call. */
static bool column_numbers(ArraySource *source, const Slab *column, Numbers *numbers,
                           Error *error) {
    const size_t count = column->extent.sizes[0];
    const size_t width = source->extent.sizes[1];
    *numbers = (Numbers){.values = NEW(double, count), .count = count};
    Slab rows = slab_of_all(&source->extent);
    for (size_t done = 0; done < count; done += rows.extent.sizes[0]) {
        const size_t most = rows_at_once(source);
        rows.start[0] = column->start[0] + done;
        rows.extent.sizes[0] = count - done < most ? count - done : most;
        AUTO(numbers_free) Numbers some = {0};
        if (!source_numbers(source, &rows, &some, error)) {
            return false;
        }
        for (size_t row = 0; row < rows.extent.sizes[0]; row++) {
            numbers->values[done + row] = some.values[row * width + column->start[1]];
        }
    }
    return true;
}

bool variable_numbers(Database *db, DataFile *file, const Variable *variable, const Slab *slab,
                      Numbers *numbers, Error *error) {
    const bool is_column = slab->extent.rank == 2 && slab->extent.sizes[0] > 1 &&
                           slab->extent.sizes[1] == 1 && variable->extent.sizes[1] > 1;
    ArraySource *source = variable_source(db, file, variable, slab, error);
    *numbers = (Numbers){0};
    if (source == NULL || !(is_column ? column_numbers(source, slab, numbers, error)
                                      : source_numbers(source, slab, numbers, error))) {
        return false;
    }
    numbers->notation =
        notation_of_type(variable_number_type(variable).kind == REAL_NUMBER, variable->size);
    return true;
}

/* Returns whether all are whole numbers from 1 to `most`. */
VECTOR_LOOP bool count_from_zero(const double *numbers, size_t count, double most,
                                 uint32_t *indices) {
    size_t strays = 0;
#pragma omp simd reduction(+ : strays)
    for (size_t i = 0; i < count; i++) {
        const bool is_within = (numbers[i] >= 1.0) & (numbers[i] <= most);
        const int32_t number = (int32_t)(is_within ? numbers[i] : 1.0);
        strays += !is_within | ((double)number != numbers[i]);
        indices[i] = (uint32_t)(number - 1);
    }
    return strays == 0;
}

/* Names the first of some numbers that is no index. So many came before those. */
static bool refuse_stray(const Database *db, const Numbering *n, Numbers *some, size_t before,
                         Error *error) {
    AUTO(arena_free) Arena arena = {0};
    Indices whole;
    if (!numbers_to_indices(&db->store, n->variable->name, some, &arena, &whole, error)) {
        return false;
    }
    size_t i = 0;
    while (i + 1 < whole.count && whole.items[i] >= 1 && (uint64_t)whole.items[i] <= n->most) {
        i++;
    }
    return fail(error, "%s: its value %zu is %" PRId64 ", and the %s count from 1 to %zu",
                n->variable->place, before + i + 1, whole.items[i], n->noun, n->most);
}

bool database_add_indices(Database *db, const Numbering *n, IndexList *list, Error *error) {
    Slab rows = slab_of_all(&n->shape);
    ArraySource *source = variable_has_shape(n->variable, &n->shape, error)
                              ? variable_source(db, &db->store, n->variable, &rows, error)
                              : NULL;
    if (source == NULL) {
        return false;
    }
    const size_t first = list->count;
    const size_t end = first + extent_count(&n->shape);
    if (end > list->room) {
        list->room = end > 2 * list->room ? end : 2 * list->room;
        list->items = resize(list->items, list->room, sizeof *list->items);
    }
    for (; list->count < end; rows.start[0] += rows.extent.sizes[0]) {
        const size_t left = n->shape.sizes[0] - rows.start[0];
        rows.extent.sizes[0] = left < rows_at_once(source) ? left : rows_at_once(source);
        AUTO(numbers_free) Numbers some = {0};
        if (!source_numbers(source, &rows, &some, error)) {
            return false;
        }
        if (!count_from_zero(some.values, some.count, fmin((double)n->most, INT32_MAX),
                             list->items + list->count)) {
            return refuse_stray(db, n, &some, list->count - first, error);
        }
        list->count += some.count;
    }
    return true;
}

const uint32_t *database_indices(Database *db, const Numbering *numbering, Error *error) {
    IndexList list = {0};
    const bool good = database_add_indices(db, numbering, &list, error);
    arena_keep(&db->store.arena, list.items);
    return good ? list.items : NULL;
}

#endif
