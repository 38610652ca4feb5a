#include "harness/base/size_limits.h"
#include "harness/base/sorting.h"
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

static Piece *last_piece(const DataFile *file) {
    const Pieces *pieces = &file->builder->meshes[file->builder->current];
    return &pieces->items[pieces->count - 1];
}

bool piece_begin(DataFile *file, const char *path, const double *nodes, size_t count,
                 Error *error) {
    if (!data_file_reserve(file, count + 64, 3 * sizeof(float), error)) {
        return false;
    }
    MeshBuilder *builder = builder_of(file);
    Pieces *pieces = &builder->meshes[builder->current];
    Piece *piece = APPEND(pieces->items, pieces->count);
    *piece = (Piece){.path = arena_printf(&builder->arena, "%s", path),
                     .node_count = count,
                     .nodes = COPY_IN(&builder->arena, nodes, 3 * count)};
    piece->starts = grow(NULL, 0, sizeof *piece->starts);
    piece->face_starts = grow(NULL, 0, sizeof *piece->face_starts);
    for (size_t i = 0; i < 3 * count; i++) {
        if (!(fabs(nodes[i]) <= 1e100)) { /* so that a volume cannot overflow */
            return fail(error, "%s: the %s of node %zu is %s", path, AXIS_NAMES[i % 3], i / 3,
                        numeral(nodes[i], 6).text);
        }
    }
    return true;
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

static bool is_node(const Piece *piece, int64_t node, Error *error) {
    return (node >= 0 && (uint64_t)node < piece->node_count) ||
           fail(error, "%s: cell %zu has the node %" PRId64 ", and the %zu nodes count from 0",
                piece->path, piece->cell_count, node, piece->node_count);
}

static void end_cell(Piece *piece, long type) {
    const size_t dimension = shape_dimension(shape_of(type).linear);
    piece->dimension = dimension > piece->dimension ? dimension : piece->dimension;
    *APPEND(piece->types, piece->cell_count) = (unsigned char)type;
    piece->starts = grow(piece->starts, piece->cell_count, sizeof *piece->starts);
    piece->face_starts = grow(piece->face_starts, piece->cell_count, sizeof *piece->face_starts);
    piece->starts[piece->cell_count] = piece->member_count;
    piece->face_starts[piece->cell_count] = piece->face_length;
}

bool piece_add_cell(DataFile *file, long type, const int64_t *nodes, size_t count, Error *error) {
    static const size_t ROUND[] = {0, 1, 3, 2, 4, 5, 7, 6}; /* from a voxel's order */
    Piece *piece = last_piece(file);
    const Shape shape = shape_of(type);
    if (shape.linear == 0 || shape.linear == POLYHEDRON) {
        return fail(error, "%s: cell %zu is of VTK's type %ld (%s), which is not read%s",
                    piece->path, piece->cell_count, type,
                    shape.name != NULL ? shape.name : "unknown",
                    type == POLYHEDRON ? " without its faces" : "");
    }
    if (shape.nodes > 0 ? count != shape.nodes : count < least_corners(shape.linear)) {
        return fail(error, "%s: cell %zu is a %s, and has %zu nodes", piece->path,
                    piece->cell_count, shape.name, count);
    }
    if (!data_file_reserve(file, count + 1, sizeof(uint32_t), error)) {
        return false;
    }
    const bool boxed = type == PIXEL || type == VOXEL;
    for (size_t i = 0; i < count; i++) {
        const int64_t node = nodes[boxed ? ROUND[i % COUNT(ROUND)] : i];
        if (!is_node(piece, node, error)) {
            return false;
        }
        *APPEND(piece->members, piece->member_count) = (uint32_t)node;
    }
    end_cell(piece, boxed ? (long)shape.linear : type);
    return true;
}

static int by_number(const void *a, const void *b) {
    return ORDER_OF(*(const uint32_t *)a, *(const uint32_t *)b);
}

bool piece_add_polyhedron(DataFile *file, const int64_t *faces, size_t length, Error *error) {
    Piece *piece = last_piece(file);
    if (!data_file_reserve(file, length + 1, sizeof(uint32_t), error)) {
        return false;
    }
    AUTO_FREE uint32_t *nodes = NEW(uint32_t, length);
    const size_t first = piece->face_length;
    size_t count = 0;
    for (size_t at = 0, face_end = 0; at < length; at++) {
        if (at == face_end && !(faces[at] >= 3 && (uint64_t)faces[at] < length - at)) {
            return fail(error,
                        "%s: a face of cell %zu counts %" PRId64 " nodes, which does not fit",
                        piece->path, piece->cell_count, faces[at]);
        }
        if (at == face_end) {
            face_end += (size_t)faces[at] + 1;
        } else if (is_node(piece, faces[at], error)) {
            nodes[count++] = (uint32_t)faces[at];
        } else {
            return false;
        }
        *APPEND(piece->faces, piece->face_length) = (uint32_t)faces[at];
    }
    if (length == 0 || !orient_faces(piece->faces + first, length)) {
        return fail(error, "%s: the faces of cell %zu do not close it", piece->path,
                    piece->cell_count);
    }
    qsort(nodes, count, sizeof *nodes, by_number);
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || nodes[i] != nodes[i - 1]) {
            *APPEND(piece->members, piece->member_count) = nodes[i];
        }
    }
    end_cell(piece, POLYHEDRON);
    return true;
}

size_t block_cells(const size_t *nodes, size_t *cells) {
    for (size_t a = 0; a < 3; a++) {
        cells[a] = nodes[a] - (nodes[a] > 1);
    }
    return cells[0] * cells[1] * cells[2];
}

bool piece_add_block(DataFile *file, const size_t *nodes, Error *error) {
    static const long TYPES[] = {VERTEX, LINE, PIXEL, VOXEL};
    Piece *piece = last_piece(file);
    piece->is_structured = true;
    if ((double)nodes[0] * (double)nodes[1] * (double)nodes[2] != (double)piece->node_count) {
        return fail(error, "%s: a block of %zu by %zu by %zu nodes has %zu of them", piece->path,
                    nodes[0], nodes[1], nodes[2], piece->node_count);
    }
    const size_t strides[] = {1, nodes[0], nodes[0] * nodes[1]};
    size_t offsets[8] = {0};
    size_t cells[3];
    const size_t cell_count = block_cells(nodes, cells);
    size_t dimension = 0;
    for (size_t a = 0; a < 3; a++) {
        for (size_t k = 0; nodes[a] > 1 && k < (size_t)1 << dimension; k++) {
            offsets[k + ((size_t)1 << dimension)] = offsets[k] + strides[a];
        }
        dimension += nodes[a] > 1;
    }
    bool good = true;
    for (size_t cell = 0; good && cell < cell_count; cell++) {
        size_t at[3];
        int64_t corners[8];
        split_index(cells, cell, at);
        for (size_t k = 0; k < 8; k++) {
            corners[k] = (int64_t)(join_index(nodes, at[0], at[1], at[2]) + offsets[k]);
        }
        good = piece_add_cell(file, TYPES[dimension], corners, (size_t)1 << dimension, error);
    }
    return good;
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
    added->values = COPY_IN(&file->builder->arena, array->values, array->count);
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
    free(piece->types);
    free(piece->starts);
    free(piece->members);
    free(piece->faces);
    free(piece->face_starts);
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
