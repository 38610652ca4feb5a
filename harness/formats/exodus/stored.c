/* The netCDF variables of an Exodus file, as numbers, names and quantities. */
#include "harness/formats/exodus/database.h"

#ifdef MACHGATE_NETCDF_SONAME
#include "harness/base/parallel.h"
#include "harness/base/size_limits.h"

#include <math.h>
#include <stdlib.h>

const Variable *database_variable(Database *db, const char *format, ...) {
    AUTO(text_free) Text name = {0};
    TEXT_ADD_ARGUMENTS(&name, format);
    const size_t place = name_index_find(&db->variables.index, name.data);
    if (place == NOT_INDEXED) {
        return NULL;
    }
    db->understood[place] = true;
    return &db->variables.items[place];
}

size_t database_dimension(const Database *db, const char *name) {
    HOLD_LIBRARIES;
    int id = 0;
    size_t size = 0;
    if (nc.inq_dimid(db->variables.root, name, &id) == NC_NOERR) {
        nc.inq_dim(db->variables.root, id, NULL, &size);
    }
    return size;
}

bool variable_has_shape(const Variable *variable, const Extent *shape, Error *error) {
    if (!is_numeric(variable->type)) {
        return fail(error, "%s: it holds no numbers", variable->place);
    }
    if (same_extent(&variable->extent, shape)) {
        return true;
    }
    AUTO_FREE char *found = extent_text(&variable->extent);
    AUTO_FREE char *needed = extent_text(shape);
    return fail(error, "%s: it has %s values, and the file's counts call for %s", variable->place,
                found, needed);
}

static bool read_bytes(DataFile *file, const Variable *variable, const Slab *slab, void **raw,
                       Error *error) {
    HOLD_LIBRARIES;
    return variable_read_raw(file, variable, slab, raw, error);
}

static NumberType number_type(const Variable *variable) {
    switch (variable->type) {
    case NC_FLOAT:
    case NC_DOUBLE:
        return (NumberType){REAL_NUMBER, variable->size};
    case NC_UBYTE:
    case NC_USHORT:
    case NC_UINT:
    case NC_UINT64:
        return (NumberType){UNSIGNED_NUMBER, variable->size};
    default:
        return (NumberType){SIGNED_NUMBER, variable->size};
    }
}

static bool read_written(DataFile *file, const Variable *variable, const Slab *slab, void **raw,
                         Error *error) {
    return (!variable->has_gaps ||
            fail(error, "%s: some or all of it was never written", variable->place)) &&
           read_bytes(file, variable, slab, raw, error);
}

/* A float's fill value is the same number as a double's. */
VECTOR_LOOP void blank_fill_values(double *values, size_t count) {
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        values[i] = values[i] == NC_FILL_DOUBLE ? NAN : values[i];
    }
}

bool variable_numbers(DataFile *file, const Variable *variable, const Slab *slab, Numbers *numbers,
                      Error *error) {
    void *raw = NULL;
    const bool good = read_written(file, variable, slab, &raw, error);
    *numbers = (Numbers){.values = raw};
    if (!good) {
        return false;
    }
    numbers->count = extent_count(&slab->extent);
    numbers->values = resize(raw, numbers->count, sizeof(double));
    numbers_decode((const unsigned char *)numbers->values, number_type(variable),
                   NATIVE_IS_BIG_ENDIAN, numbers);
    blank_fill_values(numbers->values, numbers->count);
    return numbers->problem == NULL ||
           fail(error, "%s: it cannot be used: %s", variable->place, numbers->problem);
}

double *database_list(Database *db, const Variable *variable, size_t count, Error *error) {
    const Slab all = slab_of_all(&variable->extent);
    Numbers numbers = {0};
    const bool good = variable_has_shape(variable, &(Extent){1, {count}}, error) &&
                      variable_numbers(&db->store, variable, &all, &numbers, error);
    arena_keep(&db->store.arena, numbers.values);
    return good ? numbers.values : NULL;
}

/* Takes 1 from each. Returns the place of the first that was not from 1 to `most`, or their count.
 */
VECTOR_LOOP size_t count_from_zero(uint32_t *numbers, size_t count, uint32_t most) {
    uint32_t strays = 0;
#pragma omp simd reduction(| : strays)
    for (size_t i = 0; i < count; i++) {
        strays |= --numbers[i] >= most;
    }
    size_t first = strays != 0 ? 0 : count;
    while (first < count && numbers[first] < most) {
        first++;
    }
    return first;
}

/* The usual integers of four bytes stay where they were read. Others are narrowed to those. */
const uint32_t *database_indices(Database *db, const Variable *variable, const Extent *shape,
                                 size_t most, const char *noun, Error *error) {
    if (!variable_has_shape(variable, shape, error)) {
        return NULL;
    }
    const Slab all = slab_of_all(shape);
    const size_t count = extent_count(shape);
    AUTO(arena_free) Arena scratch = {0};
    AUTO(numbers_free) Numbers numbers = {0};
    Indices wide = {0};
    void *raw = NULL;
    const bool good =
        variable->type == NC_INT
            ? read_written(&db->store, variable, &all, &raw, error)
            : variable_numbers(&db->store, variable, &all, &numbers, error) &&
                  numbers_to_indices(&db->store, variable->name, &numbers, &scratch, &wide, error);
    uint32_t *indices = arena_keep(&db->store.arena, raw != NULL ? raw : NEW(uint32_t, wide.count));
    if (!good) {
        return NULL;
    }
    for (size_t i = 0; i < wide.count; i++) {
        indices[i] = (uint64_t)wide.items[i] <= most ? (uint32_t)wide.items[i] : 0;
    }
    const size_t stray = count_from_zero(indices, count, (uint32_t)most);
    if (stray < count) {
        describe(error, "%s: its value %zu is %" PRId64 ", and the %s count from 1 to %zu",
                 variable->place, stray + 1,
                 wide.items != NULL ? wide.items[stray] : (int32_t)(indices[stray] + 1), noun,
                 most);
        return NULL;
    }
    return indices;
}

/* A name ends at its first NUL, and Fortran pads it with spaces. */
bool variable_rows(DataFile *file, const Variable *variable, Words *names, Error *error) {
    if (variable == NULL) {
        return true;
    }
    const Extent *extent = &variable->extent;
    const size_t width = extent->rank > 0 ? extent->sizes[extent->rank - 1] : 1;
    const size_t rows = width > 0 ? extent_count(extent) / width : 0;
    if (variable->type != NC_CHAR || rows > MAX_COLUMNS) {
        return fail(error, "%s: it is no list of up to %d names", variable->place, MAX_COLUMNS);
    }
    const Slab all = slab_of_all(extent);
    AUTO_FREE void *raw = NULL;
    if (!read_bytes(file, variable, &all, &raw, error)) {
        return false;
    }
    for (size_t row = 0; row < rows; row++) {
        const char *name = (const char *)raw + row * width;
        size_t length = strnlen(name, width);
        while (length > 0 && name[length - 1] == ' ') {
            length--;
        }
        words_adopt(names, formatted("%.*s", (int)length, name));
    }
    return true;
}

Quantity quantity_of_constant(const char *name, double value, size_t count) {
    return (Quantity){.name = name, .constant = value, .slab = {.extent = {1, {count}}}};
}

Quantity quantity_of_all(const char *name, const Variable *variable) {
    return (Quantity){.name = name,
                      .variable = variable,
                      .slab = slab_of_all(&variable->extent),
                      .holds_ids = number_type(variable).kind != REAL_NUMBER};
}

Quantity quantity_along(const char *name, const Variable *variable, size_t axis, size_t index) {
    Quantity quantity = quantity_of_all(name, variable);
    quantity.slab.start[axis] = index;
    quantity.slab.extent.sizes[axis] = 1;
    return quantity;
}

Quantity quantity_in_time(Quantity quantity) {
    quantity.in_time = true;
    quantity.holds_ids = false;
    quantity.slab.extent.sizes[0] = 1;
    return quantity;
}

bool quantity_read(DataFile *file, const Quantity *quantity, size_t step, Numbers *numbers,
                   Error *error) {
    if (quantity->variable == NULL) {
        const size_t count = extent_count(&quantity->slab.extent);
        *numbers = (Numbers){.values = NEW(double, count), .count = count};
        for (size_t i = 0; i < count; i++) {
            numbers->values[i] = quantity->constant;
        }
        return true;
    }
    Slab slab = quantity->slab;
    slab.start[0] += quantity->in_time ? step : 0;
    return variable_numbers(file, quantity->variable, &slab, numbers, error);
}

/* Writers cut names to 32 letters, which can make two the same. The second is then "NAME (2)". */
bool distinct_names(Database *db, const Variable *variable, size_t count, const char *blank,
                    const double *ids, Names *distinct, Error *error) {
    AUTO(words_free) Words names = {0};
    AUTO(name_index_free) NameIndex seen = {0};
    if (count > MAX_COLUMNS) {
        return fail(
            error,
            "%s: it counts %zu blocks, sets or variables of one kind, and %d at most are read",
            db->store.path, count, MAX_COLUMNS);
    }
    if (!variable_rows(&db->store, variable, &names, error)) {
        return false;
    }
    if (variable != NULL && names.count != count) {
        return fail(error, "%s: it has %zu names, and the file's counts call for %zu",
                    variable->place, names.count, count);
    }
    Arena *arena = &db->store.arena;
    const char **all = TAKE(arena, const char *, count);
    AUTO_FREE size_t *namesakes = NEW(size_t, count);
    for (size_t i = 0; i < count; i++) {
        const char *name =
            i < names.count && names.items[i][0] != '\0'
                ? names.items[i]
                : arena_printf(arena, "%s%.0f", blank, ids != NULL ? ids[i] : (double)(i + 1));
        all[i] = arena_keep(arena, name_index_add_distinct(&seen, name, i, namesakes));
    }
    *distinct = (Names){all, count};
    return true;
}

bool result_names(Database *db, const char *kind, Names *names, Error *error) {
    AUTO_FREE char *dimension = formatted("num_%s_var", kind);
    const Variable *stored = database_variable(db, "name_%s_var", kind);
    return distinct_names(db, stored, database_dimension(db, dimension), dimension + strlen("num_"),
                          NULL, names, error);
}

bool add_attribute_columns(Database *db, const Variable *table, const Variable *names, size_t rows,
                           Quantities *to, Error *error) {
    if (table == NULL) {
        return true;
    }
    const size_t columns = table->extent.sizes[1];
    Names own;
    if (!variable_has_shape(table, &(Extent){2, {rows, columns}}, error) ||
        !distinct_names(db, names, columns, "attribute", NULL, &own, error) ||
        !data_file_reserve(&db->store, columns, sizeof(Quantity), error)) {
        return false;
    }
    for (size_t c = 0; c < columns; c++) {
        const char *name = arena_printf(&db->store.arena, "attributes/%s", own.items[c]);
        *APPEND(to->items, to->count) = quantity_along(name, table, 1, c);
    }
    return true;
}

#endif
