/* Opens one file, and reads its times and its nodes. */
#include "harness/formats/exodus/database.h"

#ifdef MACHGATE_NETCDF_SONAME
#include "harness/data/model/grid.h"
#include "harness/formats/rank_files.h"

#include <stdlib.h>

static bool open_variables(Database *db, Error *error) {
    DataFile *store = &db->store;
    HOLD_LIBRARIES;
    bool good = netcdf_open(store->path, &db->netcdf, error);
    for (size_t i = 0; good && i < db->netcdf.variables.count; i++) {
        good = variable_add_attributes(store, &db->netcdf.variables.items[i], error);
    }
    for (size_t i = 0; good && i < db->netcdf.variables.group_count; i++) {
        good = variable_add_attributes(store, &db->netcdf.variables.groups[i], error);
    }
    db->understood = TAKE(&store->arena, bool, db->netcdf.variables.count);
    return good;
}

static bool read_times(Database *db, Error *error) {
    const Variable *times = database_variable(db, "time_whole");
    db->steps = database_dimension(db, "time_step");
    if (db->steps == 0) {
        return true;
    }
    if (times == NULL) {
        return fail(error, "%s: it has %zu steps, and no time_whole", db->store.path, db->steps);
    }
    db->times = database_list(db, times, db->steps, error);
    return db->times != NULL;
}

/* The coordinates have a variable each, or in older files are the rows of one. */
static bool find_coordinate(Database *db, size_t axis, Quantity *coordinate, Error *error) {
    const Variable *own = database_variable(db, "coord%s", AXIS_NAMES[axis]);
    if (own != NULL) {
        *coordinate = quantity_of_all(NULL, own);
        return variable_has_shape(own, &(Extent){1, {db->node_count}}, error);
    }
    const Variable *all = database_variable(db, "coord");
    if (all == NULL) {
        return fail(error, "%s: it has %zu nodes, and no coord%s", db->store.path, db->node_count,
                    AXIS_NAMES[axis]);
    }
    *coordinate = quantity_along(NULL, all, 0, axis);
    return variable_has_shape(all, &(Extent){2, {db->dimensions, db->node_count}}, error);
}

static bool read_nodes(Database *db, Error *error) {
    db->dimensions = database_dimension(db, "num_dim");
    db->node_count = database_dimension(db, "num_nodes");
    if (db->dimensions < 1 || db->dimensions > 3) {
        return fail(error, "%s: its num_dim is %zu, and an Exodus file has 1, 2 or 3",
                    db->store.path, db->dimensions);
    }
    if (!data_file_has_room(&db->store, db->node_count, 3 * sizeof(double), error)) {
        return false;
    }
    double *nodes = TAKE(&db->geometry, double, 3 * db->node_count);
    db->nodes = nodes;
    for (size_t axis = 0; db->node_count > 0 && axis < db->dimensions; axis++) {
        AUTO(numbers_free) Numbers numbers = {0};
        Quantity coordinate;
        if (!find_coordinate(db, axis, &coordinate, error) ||
            !quantity_read(db, &db->store, &coordinate, 0, &numbers, error)) {
            return false;
        }
        for (size_t node = 0; node < db->node_count; node++) {
            nodes[3 * node + axis] = numbers.values[node];
        }
    }
    return true;
}

static bool read_node_numbers(Database *db, Error *error) {
    const size_t place = name_index_find(&db->netcdf.variables.index, "node_num_map");
    if (place == NOT_INDEXED || rank_count(db->store.path) < 2) {
        return true;
    }
    db->node_numbers = database_list(db, &db->netcdf.variables.items[place], db->node_count, error);
    return db->node_numbers != NULL;
}

/* Each result has a variable of its own, or in older files they share one. */
static bool find_nodal_results(Database *db, Error *error) {
    Names names;
    if (!result_names(db, "nod", &names, error)) {
        return false;
    }
    for (size_t i = 0; db->node_count > 0 && i < names.count; i++) {
        const Variable *own = database_variable(db, "vals_nod_var%zu", i + 1);
        const Variable *stored = own != NULL ? own : database_variable(db, "vals_nod_var");
        const Extent shape = own != NULL ? (Extent){2, {db->steps, db->node_count}}
                                         : (Extent){3, {db->steps, names.count, db->node_count}};
        if (stored == NULL) {
            return fail(error, "%s: it names the nodal variable %s, and has no values for it",
                        db->store.path, names.items[i]);
        }
        if (!variable_has_shape(stored, &shape, error)) {
            return false;
        }
        *APPEND(db->of_nodes.items, db->of_nodes.count) =
            quantity_in_time(own != NULL ? quantity_of_all(names.items[i], stored)
                                         : quantity_along(names.items[i], stored, 1, i));
    }
    return true;
}

static bool find_global_results(Database *db, Error *error) {
    Names names;
    if (!result_names(db, "glo", &names, error)) {
        return false;
    }
    const Variable *stored = database_variable(db, "vals_glo_var");
    if (stored == NULL) {
        return names.count == 0 ||
               fail(error, "%s: it names global variables, and has no values for them",
                    db->store.path);
    }
    if (!variable_has_shape(stored, &(Extent){2, {db->steps, names.count}}, error)) {
        return false;
    }
    for (size_t i = 0; i < names.count; i++) {
        *APPEND(db->globals.items, db->globals.count) =
            quantity_in_time(quantity_along(names.items[i], stored, 1, i));
    }
    return true;
}

/* The maps that a user has named. Those of the elements are shared out among the blocks. */
static bool find_maps(Database *db, bool of_nodes, Error *error) {
    const char *kind = of_nodes ? "node" : "elem";
    AUTO_FREE char *dimension = formatted("num_%s_maps", kind);
    const Extent shape = {1, {of_nodes ? db->node_count : db->element_count}};
    const Groups *blocks = &db->groups[BLOCKS];
    Names names;
    if (!distinct_names(db, database_variable(db, "%cmap_names", kind[0]),
                        database_dimension(db, dimension), "map", NULL, &names, error)) {
        return false;
    }
    for (size_t i = 0; i < names.count; i++) {
        const Variable *map = database_variable(db, "%s_map%zu", kind, i + 1);
        if (map == NULL) {
            continue;
        }
        if (!variable_has_shape(map, &shape, error) ||
            !data_file_reserve(&db->store, blocks->count, sizeof(Quantity), error)) {
            return false;
        }
        const char *name = arena_printf(&db->store.arena, "%s_maps/%s",
                                        of_nodes ? "node" : "element", names.items[i]);
        Quantity quantity = quantity_of_all(name, map);
        if (of_nodes) {
            *APPEND(db->of_nodes.items, db->of_nodes.count) = quantity;
        }
        for (size_t b = 0; !of_nodes && b < blocks->count; b++) {
            Group *block = &blocks->items[b];
            quantity.slab.start[0] = block->first;
            quantity.slab.extent.sizes[0] = block->count;
            *APPEND(block->quantities.items, block->quantities.count) = quantity;
        }
    }
    return true;
}

bool database_open(DataFile *file, const char *path, Database *db, Error *error) {
    data_file_note_size(file, path);
    *db = (Database){.store = {.spent = file->spent, .on_disk = file->on_disk}};
    db->store.path = arena_printf(&db->store.arena, "%s", path);
    const bool good = data_file_may_read(file, path, error) && open_variables(db, error) &&
                      read_times(db, error) && read_nodes(db, error) &&
                      read_node_numbers(db, error) && find_nodal_results(db, error) &&
                      add_attribute_columns(db, database_variable(db, "nattrb"),
                                            database_variable(db, "nattrib_name"), db->node_count,
                                            &db->of_nodes, error) &&
                      find_global_results(db, error) && database_read_groups(db, error) &&
                      find_maps(db, true, error) && find_maps(db, false, error);
    file->spent = db->store.spent;
    return good;
}

void database_close(Database *db) {
    HOLD_LIBRARIES;
    for (const Groups *groups = db->groups; groups < db->groups + GROUP_KINDS; groups++) {
        for (size_t i = 0; i < groups->count; i++) {
            free(groups->items[i].quantities.items);
        }
    }
    free(db->of_nodes.items);
    free(db->globals.items);
    netcdf_close(&db->netcdf);
    arena_free(&db->geometry);
    data_file_free(&db->store);
    *db = (Database){0};
}

#endif
