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
    const bool has_factors = set->sides == NULL && h->wants_members;
    bool good = !has_factors || hand_over_field(h, &source, error);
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
            memcpy(nodes + 3 * count++, h->db->nodes + 3 * (size_t)set->members[i],
                   3 * sizeof *nodes);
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

/* A position does not tell a node from its twin across a crack or a contact, nor from the next in a
 * very thin layer. Its elements do. So these are a patch too, with 1 at the members and else 0. */
static bool hand_over_elements_around(Handing *h, const Group *set, Error *error) {
    const Groups *blocks = &h->db->groups[BLOCKS];
    AUTO_FREE bool *is_member = NEW(bool, h->db->node_count);
    for (size_t i = 0; i < set->count; i++) {
        is_member[set->members[i]] = true;
    }
    AUTO(cell_list_free) CellList cells = {0};
    for (const Group *block = blocks->items; block < blocks->items + blocks->count; block++) {
        for (size_t element = block->first; element < block->first + block->count; element++) {
            const uint32_t *nodes = stored_nodes(block, element);
            bool touches = false;
#pragma GCC unroll 4
            for (size_t i = 0; i < block->type.nodes; i++) {
                touches |= is_member[nodes[i]];
            }
            if (touches) {
                cell_list_add_element(&cells, block, element);
            }
        }
    }
    if (cells.length == 0) {
        return true;
    }
    const char *name = arena_printf(&h->arena, "%s/elements", set->path);
    if (!hand_over_patch(h, name, &cells, error)) {
        return false;
    }
    AUTO_FREE double *marks = NEW(double, cells.node_count);
    for (size_t i = 0; i < cells.node_count; i++) {
        marks[i] = is_member[cells.nodes[i]];
    }
    return hand_over_ids(h, name, OF_NODES, marks, cells.node_count, error);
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
           (!h->file->wants_all || hand_over_nodes(h, set, ghost, MESH_OVERLAP, error)) &&
           (!h->wants_members || hand_over_elements_around(h, set, error));
}

static bool hand_over_element_set(Handing *h, const Group *set, Error *error) {
    AUTO(cell_list_free) CellList cells = {0};
    for (size_t i = 0; i < set->count; i++) {
        const size_t element = set->members[i];
        cell_list_add_element(&cells, block_of_element(h->db, element), element);
    }
    return hand_over_patch(h, set->path, &cells, error) &&
           hand_over_set_fields(h, set, (FieldSource){.part = OF_CELLS}, "", error);
}

/* Opening the file has checked that the element has this side. */
static ElementSide side_in(const Database *db, const Group *set, size_t member) {
    const size_t element = set->members[member];
    const Group *block = block_of_element(db, element);
    ElementSide side = {.shape = VERTEX};
    element_side(&block->type, stored_nodes(block, element), set->sides[member], &side);
    return side;
}

/* Sets the positions of a side's corners, and after them that of its element's centre. */
static void place_side(const Database *db, size_t element, const ElementSide *side,
                       double *positions) {
    const Group *block = block_of_element(db, element);
    const size_t corners = least_corners(block->type.linear);
    for (size_t i = 0; i < side->count; i++) {
        memcpy(positions + 3 * i, db->nodes + 3 * side->corners[i], 3 * sizeof *positions);
    }
    for (size_t i = 0; i < corners; i++) {
        const double *corner = db->nodes + 3 * (size_t)stored_nodes(block, element)[i];
        for (size_t a = 0; a < 3; a++) {
            positions[3 * side->count + a] += corner[a] / (double)corners;
        }
    }
}

/* Two elements may share a face, and it matters whose side it is. So a member is a cell that has
 * the corners of its side and the centre of its element. Cells are matched to a fraction of their
 * own size, so this holds for the thinnest element. Its mark is 1, or -1 for the back of a shell.
 */
static bool hand_over_side_marks(Handing *h, const Group *set, Error *error) {
    AUTO_FREE double *positions = NEW(double, 3 * set->count * (MOST_SIDE_CORNERS + 1));
    AUTO_FREE double *marks = NEW(double, set->count);
    AUTO(cell_list_free) CellList cells = {0};
    size_t count = 0;
    for (size_t i = 0; i < set->count; i++) {
        const ElementSide side = side_in(h->db, set, i);
        int64_t nodes[MOST_SIDE_CORNERS + 1];
        place_side(h->db, set->members[i], &side, positions + 3 * count);
        for (size_t k = 0; k <= side.count; k++) {
            nodes[k] = (int64_t)count++;
        }
        cell_list_add(&cells, POLY_VERTEX, nodes, side.count + 1);
        marks[i] = side.is_back ? -1.0 : 1.0;
    }
    const char *name = arena_printf(&h->arena, "marks of %s", set->path);
    return hand_over_cells(h, name, positions, count, &cells, error) &&
           hand_over_ids(h, set->path, OF_CELLS, marks, set->count, error);
}

static bool hand_over_side_set(Handing *h, const Group *set, Error *error) {
    if (h->wants_members && !hand_over_side_marks(h, set, error)) {
        return false;
    }
    if (set->quantities.count == 0) {
        return true;
    }
    AUTO(cell_list_free) CellList cells = {0};
    for (size_t i = 0; i < set->count; i++) {
        const ElementSide side = side_in(h->db, set, i);
        cell_list_add(&cells, side.shape, side.corners, side.count);
    }
    return hand_over_patch(h, set->path, &cells, error) &&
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
            const bool wanted = h->wants_members || set->quantities.count > 0;
            good = set->count == 0 || !wanted || HAND_OVER[kind](h, set, error);
        }
    }
    builder_turn_to_domain(h->file);
    return good;
}

#endif
