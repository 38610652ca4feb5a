/* The elements of a file, and the fields on them and on their nodes. */
#include "harness/formats/exodus/handing.h"

#ifdef MACHGATE_NETCDF_SONAME
#include "harness/formats/mesh_pieces.h"

#include <stdlib.h>

void survey_blocks(BlockSurvey *survey, const Database *db, size_t rank) {
    for (size_t b = 0; b < db->groups[BLOCKS].count; b++) {
        const Group *block = &db->groups[BLOCKS].items[b];
        if (block->count == 0) {
            continue;
        }
        text_printf(&survey->all, " %zu:%zu", rank, b);
        for (size_t q = 0; q < block->quantities.count; q++) {
            size_t place = name_index_find(&survey->index, block->quantities.items[q].name);
            if (place == NOT_INDEXED) {
                place = survey->names.count;
                survey->blocks = grow(survey->blocks, place, sizeof *survey->blocks);
                words_add(&survey->names, block->quantities.items[q].name);
                name_index_add(&survey->index, survey->names.items[place], place);
            }
            text_printf(&survey->blocks[place], " %zu:%zu", rank, b);
        }
    }
}

void block_survey_free(BlockSurvey *survey) {
    for (size_t i = 0; i < survey->names.count; i++) {
        text_free(&survey->blocks[i]);
    }
    free(survey->blocks);
    name_index_free(&survey->index);
    words_free(&survey->names);
    text_free(&survey->all);
}

size_t turn_count(const Handing *h, const Quantity *quantity) {
    if (!quantity->in_time) {
        return h->file->wants_all;
    }
    return h->file->wants_all ? h->step_count : h->step_count > 0;
}

size_t step_in_turn(const Handing *h, const Quantity *quantity, size_t turn) {
    return quantity->in_time ? h->steps[h->step_count - 1 - turn] : 0;
}

const char *name_in_turn(Handing *h, const char *name, const Quantity *quantity, size_t turn) {
    return turn == 0
               ? name
               : arena_printf(&h->arena, "%s/step %zu", name, step_in_turn(h, quantity, turn) + 1);
}

static bool gather_values(const Handing *h, const FieldSource *source, size_t step, Numbers *all,
                          Error *error) {
    if (!quantity_read(h->db, h->file, source->quantities[0], step, all, error)) {
        return false;
    }
    all->room = all->count;
    for (size_t q = 1; q < source->count; q++) {
        AUTO(numbers_free) Numbers more = {0};
        if (!quantity_read(h->db, h->file, source->quantities[q], step, &more, error)) {
            return false;
        }
        memcpy(numbers_extend(all, more.count), more.values, more.count * sizeof *more.values);
    }
    if (source->kept != NULL) {
        size_t kept = 0;
        for (size_t i = 0; i < all->count; i++) {
            all->values[kept] = all->values[i];
            kept += source->kept[i];
        }
        all->count = kept;
    }
    return true;
}

/* The builder keeps only the first field of a name, so the name must not be on another mesh. */
static bool claim_field_name(Handing *h, const char *name, MeshPart part, Error *error) {
    const char *key = arena_printf(&h->arena, "%d %s", (int)part, name);
    const size_t mesh = builder_of(h->file)->current;
    return name_index_add(&h->fields, key, mesh) == mesh ||
           fail(error, "%s: two of its fields would both be called %s", h->db->store.path, name);
}

bool hand_over_field(Handing *h, const FieldSource *source, Error *error) {
    const Quantity *first = source->quantities[0];
    bool good = turn_count(h, first) == 0 || claim_field_name(h, source->name, source->part, error);
    for (size_t turn = 0; good && turn < turn_count(h, first); turn++) {
        AUTO(numbers_free) Numbers numbers = {0};
        good = gather_values(h, source, step_in_turn(h, first, turn), &numbers, error) &&
               piece_add_array(
                   h->file,
                   &(PieceValues){.name = name_in_turn(h, source->name, first, turn),
                                  .part = source->part,
                                  .components = 1,
                                  .values = numbers.values,
                                  .count = numbers.count,
                                  .notation = first->holds_ids ? ID_NOTATION : numbers.notation},
                   error);
    }
    return good;
}

bool hand_over_ids(Handing *h, const char *name, MeshPart part, const double *ids, size_t count,
                   Error *error) {
    const PieceValues field = {.name = name,
                               .part = part,
                               .components = 1,
                               .values = ids,
                               .count = count,
                               .notation = ID_NOTATION};
    return claim_field_name(h, name, part, error) && piece_add_array(h->file, &field, error);
}

void cell_list_add(CellList *cells, long type, const int64_t *nodes, size_t count) {
    *APPEND(cells->items, cells->length) = type;
    *APPEND(cells->items, cells->length) = (int64_t)count;
    for (size_t i = 0; i < count; i++) {
        *APPEND(cells->items, cells->length) = nodes[i];
    }
}

void cell_list_add_element(CellList *cells, const Group *block, size_t element) {
    int64_t nodes[MOST_ELEMENT_NODES];
    for (size_t i = 0; i < block->type.nodes; i++) {
        nodes[i] = stored_nodes(block, element)[i];
    }
    cell_list_add(cells, block->type.vtk_type, nodes, block->type.nodes);
}

void cell_list_free(CellList *cells) {
    free(cells->items);
    free(cells->nodes);
}

bool hand_over_cells(Handing *h, const char *name, const double *positions, size_t count,
                     const CellList *cells, Error *error) {
    const int64_t *end = cells->items + cells->length;
    builder_turn_to_annex(h->file, name, MESH_PATCH);
    bool good = piece_begin(h->file, h->db->store.path, positions, count, error);
    for (const int64_t *cell = cells->items; good && cell < end; cell += 2 + cell[1]) {
        good = piece_add_cell(h->file, cell[0], cell + 2, (size_t)cell[1], error);
    }
    return good;
}

/* h->piece_nodes is all zeros before and after, so the cost does not grow with the whole mesh. */
bool hand_over_patch(Handing *h, const char *name, CellList *cells, Error *error) {
    const int64_t *end = cells->items + cells->length;
    for (int64_t *cell = cells->items; cell < end; cell += 2 + cell[1]) {
        for (int64_t *node = cell + 2; node < cell + 2 + cell[1]; node++) {
            if (h->piece_nodes[*node] == 0) {
                *APPEND(cells->nodes, cells->node_count) = (size_t)*node;
                h->piece_nodes[*node] = (uint32_t)cells->node_count;
            }
            *node = h->piece_nodes[*node] - 1;
        }
    }
    AUTO_FREE double *positions = NEW(double, 3 * cells->node_count);
    for (size_t i = 0; i < cells->node_count; i++) {
        memcpy(positions + 3 * i, h->db->nodes + 3 * cells->nodes[i], 3 * sizeof *positions);
        h->piece_nodes[cells->nodes[i]] = 0;
    }
    return hand_over_cells(h, name, positions, cells->node_count, cells, error);
}

static const Quantity *quantity_called(const Quantities *quantities, const char *name) {
    for (size_t q = 0; q < quantities->count; q++) {
        if (same_text(quantities->items[q].name, name)) {
            return &quantities->items[q];
        }
    }
    return NULL;
}

/* If the nodes have a T too, that of the elements is T/blocks. An option that names T covers both.
 */
static const char *name_on_elements(Handing *h, const char *name) {
    const bool is_taken = quantity_called(&h->db->of_nodes, name) != NULL;
    return is_taken ? arena_printf(&h->arena, "%s/blocks", name) : name;
}

/* The blocks that a quantity is on, or NULL if that is all of them. */
static const char *some_blocks(const Handing *h, const Quantity *quantity) {
    const BlockSurvey *survey = h->survey;
    const size_t place = name_index_find(&survey->index, quantity->name);
    const char *blocks = place != NOT_INDEXED ? survey->blocks[place].data : "";
    return same_text(blocks, survey->all.data) ? NULL : blocks;
}

static bool hand_over_shared_field(Handing *h, const char *name, Error *error) {
    const Groups *blocks = &h->db->groups[BLOCKS];
    AUTO_FREE const Quantity **parts = NEW(const Quantity *, blocks->count);
    FieldSource source = {.name = name_on_elements(h, name), .part = OF_CELLS, .quantities = parts};
    for (size_t b = 0; b < blocks->count; b++) {
        parts[source.count] = quantity_called(&blocks->items[b].quantities, name);
        source.count += blocks->items[b].count > 0 && parts[source.count] != NULL;
    }
    return source.count == 0 || some_blocks(h, parts[0]) != NULL ||
           hand_over_field(h, &source, error);
}

/* A quantity that only some blocks have is a field on a patch, with a piece for each of those. */
static bool hand_over_own_fields(Handing *h, const Group *block, Error *error) {
    AUTO(words_free) Words begun = {0};
    bool good = true;
    for (size_t q = 0; good && block->count > 0 && q < block->quantities.count; q++) {
        const Quantity *quantity = &block->quantities.items[q];
        const char *patch = some_blocks(h, quantity);
        if (patch == NULL || turn_count(h, quantity) == 0) {
            continue;
        }
        if (words_have(&begun, patch)) {
            builder_turn_to_annex(h->file, patch, MESH_PATCH);
        } else {
            AUTO(cell_list_free) CellList cells = {0};
            for (size_t element = 0; element < block->count; element++) {
                cell_list_add_element(&cells, block, block->first + element);
            }
            words_add(&begun, patch);
            good = hand_over_patch(h, patch, &cells, error);
        }
        const FieldSource source = {.name = name_on_elements(h, quantity->name),
                                    .part = OF_CELLS,
                                    .quantities = &quantity,
                                    .count = 1};
        good = good && hand_over_field(h, &source, error);
    }
    builder_turn_to_domain(h->file);
    return good;
}

bool hand_over_domain(Handing *h, Error *error) {
    const Database *db = h->db;
    const Groups *blocks = &db->groups[BLOCKS];
    bool good = piece_begin_lent(h->file, db->store.path, db->nodes, db->node_count, error);
    for (size_t b = 0; good && b < blocks->count; b++) {
        const Group *block = &blocks->items[b];
        good = block->count == 0 ||
               piece_add_lent_cells(h->file, block->type.vtk_type, db->members.items,
                                    block->type.nodes, block->count, error);
    }
    for (size_t q = 0; good && q < db->of_nodes.count; q++) {
        const Quantity *quantity = &db->of_nodes.items[q];
        const FieldSource source = {
            .name = quantity->name, .part = OF_NODES, .quantities = &quantity, .count = 1};
        good = hand_over_field(h, &source, error);
    }
    for (size_t i = 0; good && i < h->survey->names.count; i++) {
        good = hand_over_shared_field(h, h->survey->names.items[i], error);
    }
    for (size_t b = 0; good && b < blocks->count; b++) {
        good = hand_over_own_fields(h, &blocks->items[b], error);
    }
    return good;
}

#endif
