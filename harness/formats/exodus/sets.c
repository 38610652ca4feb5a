/* Each set is a patch, so that its members are matched by their positions and not by their numbers.
 */
#include "harness/formats/exodus/handing.h"

#ifdef MACHGATE_NETCDF_SONAME

/* The set's factors, its attributes and its results, on the last piece. `kept` is as for a
 * FieldSource, and `ending` follows each name. */
static bool hand_over_set_fields(Handing *h, const Group *set, FieldSource source,
                                 const char *ending, Error *error) {
    const Quantity *quantity = &set->factors;
    source.name = arena_printf(&h->arena, "%s%s", set->path, ending);
    source.quantities = &quantity;
    source.count = 1;
    bool good = set->sides != NULL || hand_over_field(h, &source, error);
    for (size_t q = 0; good && q < set->quantities.count; q++) {
        quantity = &set->quantities.items[q];
        source.name = arena_printf(&h->arena, "%s/%s%s", quantity->name, set->label, ending);
        good = hand_over_field(h, &source, error);
    }
    return good;
}

static bool hand_over_nodes(Handing *h, const Group *set, const bool *kept, MeshRole role,
                            Error *error) {
    const char *ending = role == MESH_OVERLAP ? "/ghost_nodes" : "";
    AUTO_FREE double *nodes = NEW(double, 3 * set->count);
    size_t count = 0;
    for (size_t i = 0; i < set->count; i++) {
        if (kept[i]) {
            memcpy(nodes + 3 * count++, h->db->nodes + 3 * set->members[i], 3 * sizeof *nodes);
        }
    }
    if (count == 0) {
        return true;
    }
    builder_turn_to_annex(h->file, arena_printf(&h->arena, "%s%s", set->path, ending), role);
    return piece_begin(h->file, h->db->store.path, nodes, count, error) &&
           hand_over_set_fields(h, set, (FieldSource){.part = OF_NODES, .kept = kept}, ending,
                                error);
}

/* A node between ranks is in the set on each of them. It counts for the first, and is a ghost on
 * the others. */
static bool hand_over_node_set(Handing *h, const Group *set, Error *error) {
    const double *numbers = h->db->node_numbers;
    AUTO_FREE bool *own = NEW(bool, set->count);
    AUTO_FREE bool *ghost = NEW(bool, set->count);
    for (size_t i = 0; i < set->count; i++) {
        if (numbers != NULL) {
            const char *key =
                arena_printf(&h->arena, "%.0f %s", numbers[set->members[i]], set->label);
            ghost[i] = name_index_add(&h->set_nodes, key, h->rank) != h->rank;
        }
        own[i] = !ghost[i];
    }
    return hand_over_nodes(h, set, own, MESH_PATCH, error) &&
           (!h->file->wants_all || hand_over_nodes(h, set, ghost, MESH_OVERLAP, error));
}

static bool hand_over_element_set(Handing *h, const Group *set, Error *error) {
    CellList cells = {0};
    for (size_t i = 0; i < set->count; i++) {
        const size_t element = (size_t)set->members[i];
        cell_list_add_element(&cells, block_of_element(h->db, element), element);
    }
    builder_turn_to_annex(h->file, set->path, MESH_PATCH);
    return hand_over_cells(h, &cells, error) &&
           hand_over_set_fields(h, set, (FieldSource){.part = OF_CELLS}, "", error);
}

/* Opening the file has checked that the element has this side. */
static ElementSide side_in(const Database *db, const Group *set, size_t member) {
    const size_t element = (size_t)set->members[member];
    const Group *block = block_of_element(db, element);
    ElementSide side = {.shape = VERTEX};
    element_side(&block->type, stored_nodes(block, element), (size_t)set->sides[member], &side);
    return side;
}

static void add_half_of_centre(const Database *db, const int64_t *corners, size_t count,
                               double *position) {
    for (size_t i = 0; i < count; i++) {
        for (size_t a = 0; a < 3; a++) {
            position[a] += 0.5 * db->nodes[3 * (size_t)corners[i] + a] / (double)count;
        }
    }
}

/* Two elements may share a face, and it matters whose side it is. So a member is marked by the
 * point half way from the centre of its side to that of its element. The mark is 1, or -1 for the
 * back of a shell. */
static bool hand_over_side_marks(Handing *h, const Group *set, Error *error) {
    AUTO_FREE double *positions = NEW(double, 3 * set->count);
    AUTO_FREE double *marks = NEW(double, set->count);
    for (size_t i = 0; i < set->count; i++) {
        const size_t element = (size_t)set->members[i];
        const Group *block = block_of_element(h->db, element);
        const ElementSide side = side_in(h->db, set, i);
        add_half_of_centre(h->db, side.corners, side.count, positions + 3 * i);
        add_half_of_centre(h->db, stored_nodes(block, element), least_corners(block->type.linear),
                           positions + 3 * i);
        marks[i] = side.is_back ? -1.0 : 1.0;
    }
    const PieceValues field = {.name = set->path,
                               .part = OF_NODES,
                               .components = 1,
                               .values = marks,
                               .count = set->count,
                               .notation = ID_NOTATION};
    builder_turn_to_annex(h->file, arena_printf(&h->arena, "marks of %s", set->path), MESH_PATCH);
    return piece_begin(h->file, h->db->store.path, positions, set->count, error) &&
           claim_field_name(h, field.name, field.part, error) &&
           piece_add_array(h->file, &field, error);
}

static bool hand_over_side_set(Handing *h, const Group *set, Error *error) {
    if (h->file->wants_all && !hand_over_side_marks(h, set, error)) {
        return false;
    }
    if (set->quantities.count == 0) {
        return true;
    }
    CellList cells = {0};
    for (size_t i = 0; i < set->count; i++) {
        const ElementSide side = side_in(h->db, set, i);
        cell_list_add(&cells, side.shape, side.corners, side.count);
    }
    builder_turn_to_annex(h->file, set->path, MESH_PATCH);
    return hand_over_cells(h, &cells, error) &&
           hand_over_set_fields(h, set, (FieldSource){.part = OF_CELLS}, "", error);
}

bool hand_over_sets(Handing *h, Error *error) {
    static bool (*const HAND_OVER[])(Handing *, const Group *,
                                     Error *) = {[NODE_SETS] = hand_over_node_set,
                                                 [SIDE_SETS] = hand_over_side_set,
                                                 [ELEMENT_SETS] = hand_over_element_set};
    bool good = true;
    for (GroupKind kind = NODE_SETS; kind < GROUP_KINDS; kind++) {
        for (size_t i = 0; good && i < h->db->groups[kind].count; i++) {
            const Group *set = &h->db->groups[kind].items[i];
            const bool wanted = h->file->wants_all || set->quantities.count > 0;
            good = set->count == 0 || !wanted || HAND_OVER[kind](h, set, error);
        }
    }
    builder_turn_to_domain(h->file);
    return good;
}

#endif
