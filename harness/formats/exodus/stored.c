/* The netCDF variables of an Exodus file, as numbers, names and quantities. */
#include "harness/formats/exodus/database.h"

#ifdef MACHGATE_NETCDF_SONAME
#include "harness/base/size_limits.h"

#include <stdlib.h>

const Variable *database_variable(Database *db, const char *format, ...) {
    AUTO(text_free) Text name = {0};
    TEXT_ADD_ARGUMENTS(&name, format);
    const size_t place = name_index_find(&db->netcdf.variables.index, name.data);
    if (place == NOT_INDEXED) {
        return NULL;
    }
    db->understood[place] = true;
    return &db->netcdf.variables.items[place];
}

size_t database_dimension(const Database *db, const char *name) {
    HOLD_LIBRARIES;
    int id = 0;
    size_t size = 0;
    if (nc.inq_dimid(db->netcdf.variables.root, name, &id) == NC_NOERR) {
        nc.inq_dim(db->netcdf.variables.root, id, NULL, &size);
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

double *database_list(Database *db, const Variable *variable, size_t count, Error *error) {
    const Slab all = slab_of_all(&variable->extent);
    Numbers numbers = {0};
    const bool good = variable_has_shape(variable, &(Extent){1, {count}}, error) &&
                      variable_numbers(db, &db->store, variable, &all, &numbers, error);
    arena_keep(&db->store.arena, numbers.values);
    return good ? numbers.values : NULL;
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
    HOLD_LIBRARIES;
    if (!variable_read_raw(file, variable, &all, &raw, error)) {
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
                      .holds_ids = variable_number_type(variable).kind != REAL_NUMBER};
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

bool quantity_read(Database *db, DataFile *file, const Quantity *quantity, size_t step,
                   Numbers *numbers, Error *error) {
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
    return variable_numbers(db, file, quantity->variable, &slab, numbers, error);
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
