#include "harness/data/mesh/levels.h"

#include "harness/data/mesh/locator.h"

#include <string.h>

size_t cell_level(const Mesh *mesh, size_t cell) {
    size_t level = 0;
    for (; level + 1 < mesh->levels.count && cell >= mesh->levels.cells[level]; level++) {
        cell -= mesh->levels.cells[level];
    }
    return level;
}

Phrase cell_name(const Mesh *mesh, const char *noun, size_t cell) {
    return mesh->levels.count > 1
               ? phrase("%s %zu of level %zu", noun, cell, cell_level(mesh, cell))
               : phrase("%s %zu", noun, cell);
}

char *levels_in_words(const Levels *levels) {
    Text words = {0};
    text_printf(&words, "%zu cell%s on level 0", levels->cells[0], plural(levels->cells[0]));
    for (size_t level = 1; level < levels->count; level++) {
        text_printf(&words, ", %zu on level %zu", levels->cells[level], level);
    }
    return text_take(&words);
}

/* The two functions below pass the largest of some marks from cells to their corners, and back. */
static void mark_sites(const Mesh *mesh, const unsigned char *of_cells, unsigned char *of_sites) {
    for (size_t cell = 0; cell < mesh->cell_count; cell++) {
        for (size_t i = mesh->starts[cell]; i < mesh->starts[cell + 1]; i++) {
            unsigned char *mark = &of_sites[mesh->sites[mesh->members[i]]];
            *mark = of_cells[cell] > *mark ? of_cells[cell] : *mark;
        }
    }
}

static void mark_cells(const Mesh *mesh, const unsigned char *of_sites, unsigned char *of_cells) {
    for (size_t cell = 0; cell < mesh->cell_count; cell++) {
        for (size_t i = mesh->starts[cell]; i < mesh->starts[cell + 1]; i++) {
            const unsigned char mark = of_sites[mesh->sites[mesh->members[i]]];
            of_cells[cell] = mark > of_cells[cell] ? mark : of_cells[cell];
        }
    }
}

/* Two levels meet at a corner that cells of both have. The cells come in the order of their levels,
 * so the last cell at a corner is of the finest there. */
static unsigned char *sites_where_levels_meet(const Mesh *mesh) {
    unsigned char *meetings = NEW(unsigned char, mesh->node_count);
    AUTO_FREE unsigned char *coarsest = NEW(unsigned char, mesh->node_count); /* from 1 */
    for (size_t cell = 0; cell < mesh->cell_count; cell++) {
        const unsigned char level = (unsigned char)cell_level(mesh, cell);
        for (size_t i = mesh->starts[cell]; i < mesh->starts[cell + 1]; i++) {
            const uint32_t site = mesh->sites[mesh->members[i]];
            coarsest[site] = coarsest[site] > 0 ? coarsest[site] : (unsigned char)(level + 1);
            meetings[site] = level >= coarsest[site] ? level : 0;
        }
    }
    return meetings;
}

/* Passes marks from sites to so many layers of cells around them. */
static unsigned char *cells_around(const Mesh *mesh, unsigned char *of_sites, size_t layers) {
    unsigned char *of_cells = NEW(unsigned char, mesh->cell_count);
    mark_cells(mesh, of_sites, of_cells);
    for (size_t layer = 1; layer < layers; layer++) {
        mark_sites(mesh, of_cells, of_sites);
        mark_cells(mesh, of_sites, of_cells);
    }
    return of_cells;
}

unsigned char *level_edges(const Mesh *mesh, size_t layers) {
    AUTO_FREE unsigned char *meetings = sites_where_levels_meet(mesh);
    return cells_around(mesh, meetings, layers);
}

/* A cell that weighs nothing, such as a face of the boundary, belongs to no piece of the domain. */
unsigned char *piece_edges(const Mesh *mesh, size_t layers) {
    AUTO_FREE unsigned char *meetings = NEW(unsigned char, mesh->node_count);
    AUTO_FREE size_t *first_piece = NEW(size_t, mesh->node_count); /* from 1 */
    for (size_t piece = 1, cell = 0; piece <= mesh->piece_count; piece++) {
        for (; cell < mesh->piece_ends[piece - 1]; cell++) {
            for (size_t k = 0; mesh->volumes[cell] > 0.0 && k < cell_size(mesh, cell); k++) {
                const uint32_t site = mesh->sites[cell_nodes(mesh, cell)[k]];
                first_piece[site] = first_piece[site] > 0 ? first_piece[site] : piece;
                meetings[site] = first_piece[site] != piece;
            }
        }
    }
    return cells_around(mesh, meetings, layers);
}

static bool both_have_levels(const Mesh *mesh, const Mesh *other) {
    return mesh->levels.count > 0 && other->levels.count > 0 &&
           (mesh->levels.count > 1 || other->levels.count > 1);
}

bool have_same_levels(const Mesh *mesh, const Mesh *other, const char *other_name, Error *error) {
    if (!both_have_levels(mesh, other) ||
        memcmp(&mesh->levels, &other->levels, sizeof mesh->levels) == 0) {
        return true;
    }
    AUTO_FREE char *own = levels_in_words(&mesh->levels);
    AUTO_FREE char *theirs = levels_in_words(&other->levels);
    return fail(error, "another refinement than the %s: %s, against %s", other_name, own, theirs);
}

bool have_same_level_at(const Mesh *mesh, size_t cell, const Mesh *other, const char *other_name,
                        Error *error) {
    if (!both_have_levels(mesh, other)) {
        return true;
    }
    AUTO(arena_free) Arena arena = {0};
    const Vector centre = cell_centre(mesh, cell);
    Bounds region = EMPTY_BOUNDS;
    bounds_include(&region, centre.xyz);
    const size_t found = locator_find(locator_for_region(&arena, other, region), centre.xyz, false);
    return found == other->cell_count || cell_level(other, found) == cell_level(mesh, cell) ||
           fail(error, "another refinement than the %s: the %s, where the %s has level %zu",
                other_name, cell_place(mesh, cell).text, other_name, cell_level(other, found));
}
