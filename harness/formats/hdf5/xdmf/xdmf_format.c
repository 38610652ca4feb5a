/* Grids that have the same nodes and cells are one piece with the fields of them all, since FEniCS
 * writes a grid for each function. */
#include "harness/formats/hdf5/xdmf/xdmf.h"

#include "harness/formats/mesh_series.h"

#include <stdlib.h>

typedef struct {
    Layout layout;
    uint64_t hash;
    Elements attributes;
} Block;

typedef struct {
    Block *items;
    size_t count;
} Blocks;

static void block_free(Block *block) {
    free(block->layout.nodes);
    free(block->layout.members);
    elements_free(&block->attributes);
}

static void blocks_free(Blocks *blocks) {
    for (size_t i = 0; i < blocks->count; i++) {
        block_free(&blocks->items[i]);
    }
    free(blocks->items);
}

static bool same_layout(const Layout *a, const Layout *b) {
    return a->node_count == b->node_count && a->length == b->length && a->kind == b->kind &&
           a->per_cell == b->per_cell && same_extent(&a->block, &b->block) &&
           memcmp(a->nodes, b->nodes, 3 * a->node_count * sizeof *a->nodes) == 0 &&
           (a->length == 0 || memcmp(a->members, b->members, a->length * sizeof *a->members) == 0);
}

/* Their first bytes tell most blocks apart. Those with the same hash are then compared in full. */
static uint64_t hash_of_start(uint64_t bits, const void *bytes, size_t size) {
    enum { MOST_BYTES = 4096 };
    return hash_more(bits, bytes, size < MOST_BYTES ? size : MOST_BYTES);
}

static bool read_block(Xdmf *x, Block *block) {
    Layout *l = &block->layout;
    if ((l->topology != NULL && !layout_read_topology(x, l)) || !layout_read_geometry(x, l)) {
        return false;
    }
    block->hash = hash_of_start(HASH_START, l->nodes, 3 * l->node_count * sizeof *l->nodes);
    block->hash = hash_of_start(block->hash, l->members, l->length * sizeof *l->members);
    return l->block.rank == 0 || extent_count(&l->block) == l->node_count ||
           xdmf_fail(x, l->geometry, "it has %zu nodes, and its Topology needs %zu", l->node_count,
                     extent_count(&l->block));
}

/* Gives the place among the blocks of the grid's mesh, which it adds if it is new. */
static bool find_block(Xdmf *x, const Element *grid, Blocks *blocks, size_t *place) {
    AUTO(block_free) Block block = {0};
    Layout *l = &block.layout;
    if (!xdmf_child(x, grid, "Topology", &l->topology) ||
        !xdmf_child(x, grid, "Geometry", &l->geometry) ||
        !(l->geometry != NULL || xdmf_fail(x, grid, "this grid has no Geometry")) ||
        !data_file_reserve(x->file, sizeof block + blocks->count, 1, x->error)) {
        return false;
    }
    for (*place = 0; *place < blocks->count; ++*place) {
        const Layout *known = &blocks->items[*place].layout;
        if (known->topology == l->topology && known->geometry == l->geometry) {
            return true;
        }
    }
    if (!read_block(x, &block)) {
        return false;
    }
    for (*place = 0; *place < blocks->count; ++*place) {
        const Block *known = &blocks->items[*place];
        if (known->hash == block.hash && same_layout(&known->layout, l)) {
            return true;
        }
    }
    *APPEND(blocks->items, blocks->count) = block;
    block = (Block){0};
    return true;
}

static bool hand_over(Xdmf *x, Block *block) {
    const Elements *attributes = &block->attributes;
    Layout *l = &block->layout;
    for (size_t a = 0; a < attributes->count; a++) {
        l->parted = l->parted || attribute_is_discontinuous(attributes->items[a], l);
    }
    bool good = layout_hand_over(x, l) && notes_of(x, l->geometry, "Points");
    for (size_t a = 0; good && a < attributes->count; a++) {
        good = attribute_hand_over(x, attributes->items[a], l);
    }
    return good;
}

typedef struct {
    Xml xml;
    Selections selections;
    GridIndex grids;
} Document;

static void document_release(void *index) {
    Document *document = index;
    grid_index_free(&document->grids);
    selections_free(&document->selections);
    xml_free(&document->xml);
    free(document);
}

static bool read_one_time(void *index, DataFile *file, Error *error) {
    Document *document = index;
    Xdmf x = {file, document->xml.root, error, &document->selections};
    Leaves grids = {0};
    AUTO(blocks_free) Blocks blocks = {0};
    bool good = xdmf_choose_grids(&x, &document->grids, &grids);
    for (size_t i = 0, place = 0; good && i < grids.count; i++) {
        const Element *grid = grids.items[i].grid;
        good = find_block(&x, grid, &blocks, &place) &&
               xdmf_children(&x, grid, "Attribute", &blocks.items[place].attributes) &&
               notes_of(&x, grid, "") &&
               (xml_child(grid, "Time") == NULL || notes_of(&x, xml_child(grid, "Time"), "Time"));
    }
    free(grids.items);
    for (size_t i = 0; good && i < blocks.count; i++) {
        good = hand_over(&x, &blocks.items[i]);
    }
    return good;
}

static bool read_xdmf(Text *bytes, DataFile *file, Error *error) {
    Document *document = NEW(Document, 1);
    if (!xml_parse(bytes, file->path, NULL, &document->xml, error) ||
        !xdmf_index_grids(&(Xdmf){file, document->xml.root, error, &document->selections},
                          &document->grids)) {
        document_release(document);
        return false;
    }
    return series_read(
        file,
        (SeriesMemo){.index = document, .release = document_release, .read_time = read_one_time},
        error);
}

static bool recognises(const Text *bytes) {
    return xml_starts_with(bytes, "Xdmf");
}

const Format XDMF_FORMAT = {.noun = "an XDMF file",
                            .content = A_MESH,
                            .endings = (const char *const[]){".xdmf", ".xmf", NULL},
                            .recognises = recognises,
                            .read = read_xdmf,
                            .name = "xdmf"};
