#include "harness/base/parallel.h"
#include "harness/base/size_limits.h"
#include "harness/formats/mesh_pieces.h"
#include "harness/formats/stated_time.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

MeshBuilder *builder_of(DataFile *file) {
    if (file->builder == NULL) {
        file->builder = NEW(MeshBuilder, 1);
        APPEND(file->builder->meshes, file->builder->count)->role = MESH_DOMAIN;
    }
    return file->builder;
}

void builder_turn_to_annex(DataFile *file, const char *name, MeshRole role) {
    MeshBuilder *b = builder_of(file);
    b->current = name_index_find(&b->annexes, name);
    if (b->current == NOT_INDEXED) {
        Pieces *annex = APPEND(b->meshes, b->count);
        *annex = (Pieces){.name = arena_printf(&b->arena, "%s", name), .role = role};
        b->current = name_index_add(&b->annexes, annex->name, b->count - 1);
    }
}

void builder_turn_to_domain(DataFile *file) {
    builder_of(file)->current = 0;
}

Piece *last_piece(const DataFile *file) {
    const Pieces *pieces = &file->builder->meshes[file->builder->current];
    return &pieces->items[pieces->count - 1];
}

/* So that a volume cannot overflow. */
static bool is_moderate(double coordinate) {
    return fabs(coordinate) <= 1e100;
}

VECTOR_LOOP bool are_moderate(const double *coordinates, size_t count) {
    size_t others = 0;
#pragma omp simd reduction(+ : others)
    for (size_t i = 0; i < count; i++) {
        others += !is_moderate(coordinates[i]);
    }
    return others == 0;
}

bool piece_begin_lent(DataFile *file, const char *path, const double *nodes, size_t count,
                      Error *error) {
    if (!data_file_reserve(file, count + 64, 3 * sizeof(float), error)) {
        return false;
    }
    MeshBuilder *builder = builder_of(file);
    Pieces *pieces = &builder->meshes[builder->current];
    Piece *piece = APPEND(pieces->items, pieces->count);
    *piece = (Piece){.path = arena_printf(&builder->arena, "%s", path),
                     .node_count = count,
                     .nodes = nodes,
                     .starts = NEW(size_t, 1)};
    if (are_moderate(nodes, 3 * count)) {
        return true;
    }
    size_t i = 0;
    while (is_moderate(nodes[i])) {
        i++;
    }
    return fail(error, "%s: the %s of node %zu is %s", path, AXIS_NAMES[i % 3], i / 3,
                numeral(nodes[i], 6).text);
}

bool piece_begin_taking(DataFile *file, const char *path, double *nodes, size_t count,
                        Error *error) {
    if (!piece_begin_lent(file, path, nodes, count, error)) {
        free(nodes);
        return false;
    }
    arena_keep(&last_piece(file)->memory, nodes);
    return true;
}

bool piece_begin(DataFile *file, const char *path, const double *nodes, size_t count,
                 Error *error) {
    return piece_begin_taking(file, path, duplicate(nodes, 3 * count, sizeof *nodes), count, error);
}

void piece_set_level(DataFile *file, size_t level) {
    last_piece(file)->has_level = true;
    last_piece(file)->level = level;
}

void piece_set_fractions(DataFile *file, const double *fractions) {
    Piece *piece = last_piece(file);
    piece->fractions = COPY_IN(&file->builder->arena, fractions, piece->cell_count);
}

void builder_describe_nodes(DataFile *file, Coordinates coordinates, double precision) {
    Pieces *domain = &builder_of(file)->meshes[0];
    domain->coordinates = coordinates;
    domain->node_precision = precision;
}

const PieceValues *piece_array(const Piece *piece, const char *name, MeshPart part) {
    const size_t place = name_index_find(&piece->index[part], name);
    return place != NOT_INDEXED ? &piece->arrays[place] : NULL;
}

size_t stored_place(const PieceValues *array, size_t component) {
    static const size_t BY_ROWS[] = {0, 3, 5, 1, 4, 2}; /* of xx yy zz xy yz xz */
    return array->by_rows ? BY_ROWS[component % COUNT(BY_ROWS)] : component;
}

static const char *noun_of(MeshPart part) {
    return part == OF_NODES ? "nodes" : "cells";
}

bool piece_array_fits(const DataFile *file, const PieceValues *array, Error *why) {
    const Piece *piece = last_piece(file);
    const size_t points = piece_size(piece, array->part);
    return array->count == points * array->components ||
           fail(why, "has %zu values, and %zu %s with %zu each need %zu", array->count, points,
                noun_of(array->part), array->components, points * array->components);
}

/* Some writers have no place for the time but a field with that one value everywhere. A field
 * called t is more likely a temperature. */
static void offer_time(DataFile *file, const PieceValues *array) {
    if (is_constant(array->values, array->count) && array->components == 1 &&
        file->builder->current == 0 && time_claim(file, array->name) == THE_TIME) {
        data_file_offer_time(file, array->name, array->values[0]);
    }
}

static const double *by_components(Arena *arena, const PieceValues *array) {
    const size_t components = array->components;
    if (components == 1) {
        return COPY_IN(arena, array->values, array->count);
    }
    const size_t points = array->count / components;
    double *values = TAKE_UNSET(arena, double, array->count);
    for (size_t point = 0; point < points; point++) {
        for (size_t c = 0; c < components; c++) {
            values[c * points + point] = array->values[point * components + c];
        }
    }
    return values;
}

bool piece_add_array(DataFile *file, const PieceValues *array, Error *error) {
    Piece *piece = last_piece(file);
    const char *path = array->source != NULL ? array->source : piece->path;
    if (piece_size(piece, array->part) == 0 && array->count == 0) {
        return true; /* an empty rank's arrays need not be like the others' */
    }
    if (array->components == 0 || array->components > MAX_COLUMNS ||
        piece->array_count >= MAX_COLUMNS) {
        return fail(error, "%s: %s has %zu components; components and arrays may number 1 to %d",
                    path, array->name, array->components, MAX_COLUMNS);
    }
    if (!piece_array_fits(file, array, error)) {
        return fail(error, "%s: %s %s", path, array->name, error->text);
    }
    if (piece_array(piece, array->name, array->part) != NULL) {
        return fail(error, "%s: it has two arrays named %s on its %s", path, array->name,
                    noun_of(array->part));
    }
    if (!data_file_reserve(file, array->count, 1, error)) {
        return false;
    }
    if (file->sources.count == 0 ||
        !same_text(file->sources.items[file->sources.count - 1], path)) {
        words_add(&file->sources, path);
    }
    offer_time(file, array);
    PieceValues *added = APPEND(piece->arrays, piece->array_count);
    *added = *array;
    added->name = arena_printf(&file->builder->arena, "%s", array->name);
    added->values = by_components(&piece->memory, array);
    added->source = NULL;
    added->by_rows = array->by_rows && array->components == 6;
    name_index_add(&piece->index[array->part], added->name, piece->array_count - 1);
    return true;
}

void piece_add_unread_field(DataFile *file, const char *name, const char *reason, const void *bytes,
                            size_t size) {
    data_file_add_unread(file, name, reason, size > 0 ? bytes : "", size);
    data_file_mark_field(file, name, UNREAD_FIELD);
}

static void piece_free(Piece *piece) {
    name_index_free(&piece->index[OF_CELLS]);
    name_index_free(&piece->index[OF_NODES]);
    if (!piece->is_mesh) {
        piece_pass_cells(piece, &piece->memory);
    }
    arena_free(&piece->memory);
    free(piece->arrays);
}

void mesh_builder_free(MeshBuilder *builder) {
    if (builder == NULL) {
        return;
    }
    name_index_free(&builder->annexes);
    for (Pieces *pieces = builder->meshes; pieces < builder->meshes + builder->count; pieces++) {
        for (size_t i = 0; i < pieces->count; i++) {
            piece_free(&pieces->items[i]);
        }
        free(pieces->items);
    }
    free(builder->meshes);
    arena_free(&builder->arena);
    free(builder);
}
