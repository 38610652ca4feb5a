/* The blocks and sets of one file. */
#include "harness/formats/exodus/database.h"

#ifdef MACHGATE_NETCDF_SONAME
#include "harness/formats/stated_time.h"
#include "harness/formats/statements.h"

#include <stdlib.h>

/* The parts of the names of a kind's variables. */
typedef struct {
    const char *ours;
    const char *dimension; /* that counts the groups */
    const char *prefix;    /* of eb_names, eb_status and eb_prop1 */
    const char *members;
    const char *results; /* these two are of vals_elem_var1eb1 */
    const char *suffix;
    const char *attributes;
    const char *attribute_names;
} KindNames;

static const KindNames KINDS[] = {
    [BLOCKS] = {"blocks", "num_el_blk", "eb", "connect", "elem", "eb", "attrib", "attrib_name"},
    [NODE_SETS] = {"node_sets", "num_node_sets", "ns", "node_ns", "nset", "ns", "nsattrb",
                   "nsattrib_name"},
    [SIDE_SETS] = {"side_sets", "num_side_sets", "ss", "elem_ss", "sset", "ss", "ssattrb",
                   "ssattrib_name"},
    [ELEMENT_SETS] = {"element_sets", "num_elem_sets", "els", "elem_els", "elset", "es", "elsattrb",
                      "elsattrib_name"}};

Group *block_of_element(const Database *db, size_t element) {
    const Groups *blocks = &db->groups[BLOCKS];
    size_t low = 0;
    for (size_t high = blocks->count; high - low > 1;) {
        const size_t middle = (low + high) / 2;
        *(blocks->items[middle].first <= element ? &low : &high) = middle;
    }
    return &blocks->items[low];
}

static char *attribute_text(const Variable *variable, const char *name) {
    HOLD_LIBRARIES;
    return variable_text(variable, name);
}

static bool read_block(Database *db, const Variable *connect, Group *block, Error *error) {
    const Extent shape = {2, {block->count, connect->extent.sizes[1]}};
    AUTO_FREE char *type = attribute_text(connect, "elem_type");
    if (!element_type(type, shape.sizes[1], &block->type)) {
        return fail(error,
                    "%s: its elements are of the type \"%s\" with %zu nodes, which is not read",
                    connect->place, type, shape.sizes[1]);
    }
    data_file_add_text(&db->store, block->path, "type", type);
    if (!database_add_indices(db, &(Numbering){connect, shape, db->node_count, "nodes"},
                              &db->members, error)) {
        return false;
    }
    order_as_in_vtk(&block->type, db->members.items + db->members.count - extent_count(&shape),
                    block->count);
    db->element_count += block->count;
    Quantity ids = quantity_of_constant("blocks/id", block->id, block->count);
    ids.holds_ids = true;
    *APPEND(block->quantities.items, block->quantities.count) = ids;
    return true;
}

/* A side has a factor for each of its nodes. Mostly they are all alike, and then one stands for
 * them, so that the order of the sides does not matter. */
static bool read_side_factors(Database *db, const Variable *stored, const Group *set,
                              Error *error) {
    const size_t count = stored != NULL ? extent_count(&stored->extent) : 1;
    const double *factors =
        stored != NULL ? database_list(db, stored, count, error) : &(double){1.0};
    if (factors == NULL) {
        return false;
    }
    const bool alike = count > 0 && is_constant(factors, count);
    data_file_add_attribute(&db->store, set->path, "factors", factors, alike ? 1 : count);
    return true;
}

/* By Exodus's rule a triangle in a file of three dimensions is a shell, with a front, a back and
 * three edges. libMesh gives it only the edges. A side past the third shows which is meant. */
static bool read_sides(Database *db, size_t number, Group *set, Error *error) {
    enum { EDGES_OF_A_TRIANGLE = 3 };
    const Variable *stored = database_variable(db, "side_ss%zu", number);
    if (stored == NULL) {
        return fail(error, "%s: %s has elements, and no sides", db->store.path, set->path);
    }
    set->sides =
        database_indices(db, &(Numbering){stored, {1, {set->count}}, MOST_SIDES, "sides"}, error);
    for (size_t i = 0; set->sides != NULL && i < set->count; i++) {
        Group *block = block_of_element(db, set->members[i]);
        ElementSide side;
        block->type.is_shell |= db->dimensions == 3 && block->type.linear == TRIANGLE &&
                                set->sides[i] >= EDGES_OF_A_TRIANGLE;
        if (!element_side(&block->type, block->members, set->sides[i], &side)) {
            return fail(error, "%s: its value %zu is %" PRIu32 ", and a %s has no such side",
                        stored->place, i + 1, set->sides[i] + 1, shape_of(block->type.linear).name);
        }
    }
    return set->sides != NULL &&
           read_side_factors(db, database_variable(db, "dist_fact_ss%zu", number), set, error);
}

/* A set of nodes or elements has a factor for each, which is 1 unless the file gives it. */
static bool read_set(Database *db, GroupKind kind, size_t number, const Variable *members,
                     Group *set, Error *error) {
    const Extent shape = {1, {set->count}};
    set->members =
        kind == NODE_SETS
            ? database_indices(db, &(Numbering){members, shape, db->node_count, "nodes"}, error)
            : database_indices(db, &(Numbering){members, shape, db->element_count, "elements"},
                               error);
    if (set->members == NULL || kind == SIDE_SETS) {
        return set->members != NULL && read_sides(db, number, set, error);
    }
    const Variable *factors = database_variable(db, "dist_fact_%s%zu", KINDS[kind].prefix, number);
    set->factors = factors != NULL ? quantity_of_all(set->path, factors)
                                   : quantity_of_constant(set->path, 1.0, set->count);
    return factors == NULL || variable_has_shape(factors, &shape, error);
}

/* `number` counts the groups of its kind from 1. `status` is 0 for an empty one, or is NULL. */
static bool read_group(Database *db, GroupKind kind, size_t number, const double *status,
                       Error *error) {
    const KindNames *names = &KINDS[kind];
    Group *group = &db->groups[kind].items[number - 1];
    const Variable *members = database_variable(db, "%s%zu", names->members, number);
    const Variable *attributes = database_variable(db, "%s%zu", names->attributes, number);
    const Variable *attribute_names =
        database_variable(db, "%s%zu", names->attribute_names, number);
    group->first = db->element_count;
    if (members == NULL || extent_count(&members->extent) == 0) {
        return true;
    }
    group->count = members->extent.sizes[0];
    if (status != NULL && status[number - 1] == 0.0) {
        return fail(error, "%s: %s has members, and %s_status says that it is empty",
                    db->store.path, group->path, names->prefix);
    }
    return (kind == BLOCKS ? read_block(db, members, group, error)
                           : read_set(db, kind, number, members, group, error)) &&
           add_attribute_columns(db, attributes, attribute_names, group->count, &group->quantities,
                                 error);
}

/* The first property is the id. */
static bool read_properties(Database *db, GroupKind kind, Error *error) {
    const Groups *groups = &db->groups[kind];
    const Variable *stored = NULL;
    for (size_t p = 1;
         (stored = database_variable(db, "%s_prop%zu", KINDS[kind].prefix, p)) != NULL; p++) {
        AUTO_FREE char *name = p > 1 ? attribute_text(stored, "name") : copy_of("id");
        const double *values = database_list(db, stored, groups->count, error);
        if (values == NULL ||
            !data_file_reserve(&db->store, groups->count, sizeof(NamedArray), error)) {
            return false;
        }
        const size_t first = db->store.attributes.count;
        for (size_t i = 0; i < groups->count; i++) {
            data_file_add_attribute(&db->store, groups->items[i].path, name, &values[i], 1);
        }
        mark_as_ids(&db->store.attributes, first);
    }
    return true;
}

static bool name_groups(Database *db, GroupKind kind, Error *error) {
    const KindNames *names = &KINDS[kind];
    const size_t count = database_dimension(db, names->dimension);
    const Variable *stored_ids = database_variable(db, "%s_prop1", names->prefix);
    if (count == 0) {
        return true;
    }
    if (stored_ids == NULL) {
        return fail(error, "%s: it has %zu %s, and no ids for them in %s_prop1", db->store.path,
                    count, names->ours, names->prefix);
    }
    const double *ids = database_list(db, stored_ids, count, error);
    Names labels;
    if (ids == NULL || !distinct_names(db, database_variable(db, "%s_names", names->prefix), count,
                                       "", ids, &labels, error)) {
        return false;
    }
    Groups *groups = &db->groups[kind];
    *groups = (Groups){TAKE(&db->store.arena, Group, count), count};
    for (size_t i = 0; i < count; i++) {
        groups->items[i] =
            (Group){.label = labels.items[i],
                    .path = arena_printf(&db->store.arena, "%s/%s", names->ours, labels.items[i]),
                    .id = ids[i]};
    }
    return read_properties(db, kind, error);
}

/* A result need not be on every group. The truth table, if there is one, says where it is. */
static bool find_results(Database *db, GroupKind kind, Error *error) {
    const Groups *groups = &db->groups[kind];
    const Variable *table = database_variable(db, "%s_var_tab", KINDS[kind].results);
    AUTO(numbers_free) Numbers truth = {0};
    Names names;
    if (!result_names(db, KINDS[kind].results, &names, error)) {
        return false;
    }
    const Slab all = slab_of_all(&(Extent){2, {groups->count, names.count}});
    if (table != NULL && !(variable_has_shape(table, &all.extent, error) &&
                           variable_numbers(db, &db->store, table, &all, &truth, error))) {
        return false;
    }
    for (size_t g = 0; g < groups->count; g++) {
        Group *group = &groups->items[g];
        for (size_t i = 0; group->count > 0 && i < names.count; i++) {
            const Variable *stored = database_variable(
                db, "vals_%s_var%zu%s%zu", KINDS[kind].results, i + 1, KINDS[kind].suffix, g + 1);
            if (table != NULL && (truth.values[g * names.count + i] != 0.0) != (stored != NULL)) {
                return fail(error, "%s: it says that %s is %s %s, and the file has %s there",
                            table->place, names.items[i], stored != NULL ? "not on" : "on",
                            group->path, stored != NULL ? "values" : "no values");
            }
            if (stored == NULL) {
                continue;
            }
            if (!variable_has_shape(stored, &(Extent){2, {db->steps, group->count}}, error)) {
                return false;
            }
            *APPEND(group->quantities.items, group->quantities.count) =
                quantity_in_time(quantity_of_all(names.items[i], stored));
        }
    }
    return true;
}

static bool read_kind(Database *db, GroupKind kind, Error *error) {
    if (!name_groups(db, kind, error)) {
        return false;
    }
    const size_t count = db->groups[kind].count;
    const Variable *stored = database_variable(db, "%s_status", KINDS[kind].prefix);
    const double *status = stored != NULL ? database_list(db, stored, count, error) : NULL;
    bool good = stored == NULL || status != NULL;
    for (size_t number = 1; good && number <= count; number++) {
        good = read_group(db, kind, number, status, error);
    }
    return good && find_results(db, kind, error);
}

/* The list of all their nodes may move while it grows, so the blocks get their places last. */
static bool read_blocks(Database *db, Error *error) {
    const bool good = read_kind(db, BLOCKS, error);
    const uint32_t *members = arena_keep(&db->geometry, db->members.items);
    for (size_t b = 0; good && b < db->groups[BLOCKS].count; b++) {
        Group *block = &db->groups[BLOCKS].items[b];
        if (block->count > 0) {
            block->members = members;
            members += block->count * block->type.nodes;
        }
    }
    return good;
}

bool database_read_groups(Database *db, Error *error) {
    const size_t stated = database_dimension(db, "num_elem");
    return read_blocks(db, error) &&
           (db->element_count == stated ||
            fail(error, "%s: its blocks have %zu elements, and its num_elem is %zu", db->store.path,
                 db->element_count, stated)) &&
           read_kind(db, NODE_SETS, error) && read_kind(db, SIDE_SETS, error) &&
           read_kind(db, ELEMENT_SETS, error);
}

#endif
