/* Checks the cells that a reader hands over, and adds them to the last piece. */
#include "harness/base/sorting.h"
#include "harness/formats/mesh_pieces.h"

/* A list that is too short at least doubles, so that adding cells one by one takes linear time. */
static bool must_grow(size_t *room, size_t needed) {
    if (needed <= *room) {
        return false;
    }
    *room = needed > 2 * *room ? needed : 2 * *room;
    return true;
}

static void make_room(Piece *piece, size_t cells, size_t members) {
    if (must_grow(&piece->cell_room, piece->cell_count + cells)) {
        piece->types = resize(piece->types, piece->cell_room, sizeof *piece->types);
        piece->starts = resize(piece->starts, piece->cell_room + 1, sizeof *piece->starts);
        if (piece->face_starts != NULL) {
            piece->face_starts =
                resize(piece->face_starts, piece->cell_room + 1, sizeof *piece->face_starts);
        }
    }
    if (must_grow(&piece->member_room, piece->member_count + members)) {
        piece->members = resize(piece->members, piece->member_room, sizeof *piece->members);
    }
}

void piece_expect_cells(DataFile *file, size_t cells, size_t members) {
    if (data_file_has_room(file, cells + members, sizeof(uint32_t), IGNORED_ERROR)) {
        make_room(last_piece(file), cells, members);
    }
}

void piece_pass_cells(const Piece *piece, Arena *arena) {
    arena_keep(arena, piece->types);
    arena_keep(arena, piece->starts);
    arena_keep(arena, piece->members_are_lent ? NULL : piece->members);
    arena_keep(arena, piece->face_starts);
    arena_keep(arena, piece->faces);
}

/* For cells whose members have been put after the last cell's. */
static void end_cells(Piece *piece, long type, size_t each, size_t count) {
    const size_t dimension = shape_dimension(shape_of(type).linear);
    const size_t first = piece->cell_count;
    const size_t start = piece->member_count;
    piece->dimension = dimension > piece->dimension ? dimension : piece->dimension;
    memset(piece->types + first, (int)type, count);
    for (size_t n = 1; n <= count; n++) {
        piece->starts[first + n] = start + n * each;
    }
    for (size_t n = 1; piece->face_starts != NULL && n <= count; n++) {
        piece->face_starts[first + n] = piece->face_length;
    }
    piece->cell_count += count;
    piece->member_count += count * each;
}

static bool is_node(const Piece *piece, size_t cell, int64_t node, Error *error) {
    return (uint64_t)node < piece->node_count ||
           fail(error, "%s: cell %zu has the node %" PRId64 ", and the %zu nodes count from 0",
                piece->path, cell, node, piece->node_count);
}

/* Returns whether all are below `limit`. */
VECTOR_LOOP bool copy_members(uint32_t *members, const int64_t *nodes, size_t count,
                              uint64_t limit) {
    uint64_t others = 0;
#pragma omp simd reduction(+ : others)
    for (size_t i = 0; i < count; i++) {
        members[i] = (uint32_t)nodes[i];
        others += (uint64_t)nodes[i] >= limit;
    }
    return others == 0;
}

/* Each four corners of a pixel or a voxel are in the order of a Z, and must go round. */
static void turn_into_rings(uint32_t *members, size_t count) {
    for (size_t i = 0; i < count; i += 4) {
        const uint32_t third = members[i + 2];
        members[i + 2] = members[i + 3];
        members[i + 3] = third;
    }
}

static bool is_read(const Piece *piece, long type, size_t nodes, Error *error) {
    const Shape shape = shape_of(type);
    if (shape.linear == 0 || shape.linear == POLYHEDRON) {
        return fail(error, "%s: cell %zu is of VTK's type %ld (%s), which is not read%s",
                    piece->path, piece->cell_count, type,
                    shape.name != NULL ? shape.name : "unknown",
                    type == POLYHEDRON ? " without its faces" : "");
    }
    return (shape.nodes > 0 ? nodes == shape.nodes : nodes >= least_corners(shape.linear)) ||
           fail(error, "%s: cell %zu is a %s, and has %zu nodes", piece->path, piece->cell_count,
                shape.name, nodes);
}

bool piece_add_cells(DataFile *file, long type, const int64_t *nodes, size_t each, size_t count,
                     Error *error) {
    Piece *piece = last_piece(file);
    if (count == 0) {
        return true;
    }
    if (!is_read(piece, type, each, error) ||
        !data_file_reserve(file, count * (each + 1), sizeof(uint32_t), error)) {
        return false;
    }
    make_room(piece, count, count * each);
    uint32_t *members = piece->members + piece->member_count;
    if (!copy_members(members, nodes, count * each, piece->node_count)) {
        size_t i = 0;
        while (is_node(piece, piece->cell_count + i / each, nodes[i], error)) {
            i++;
        }
        return false; /* with the error of the first stray node */
    }
    if (type == PIXEL || type == VOXEL) {
        turn_into_rings(members, count * each);
        type = shape_of(type).linear;
    }
    end_cells(piece, type, each, count);
    return true;
}

bool piece_add_cell(DataFile *file, long type, const int64_t *nodes, size_t count, Error *error) {
    return piece_add_cells(file, type, nodes, count, 1, error);
}

bool piece_add_lent_cells(DataFile *file, long type, uint32_t *members, size_t each, size_t count,
                          Error *error) {
    Piece *piece = last_piece(file);
    if (!is_read(piece, type, each, error) ||
        !data_file_reserve(file, count * (each + 1), sizeof(uint32_t), error)) {
        return false;
    }
    piece->members = members;
    piece->members_are_lent = true;
    piece->member_room = SIZE_MAX;
    make_room(piece, count, 0);
    end_cells(piece, type, each, count);
    return true;
}

bool piece_add_vertices(DataFile *file, Error *error) {
    Piece *piece = last_piece(file);
    const size_t count = piece->node_count;
    if (!data_file_reserve(file, 2 * count, sizeof(uint32_t), error)) {
        return false;
    }
    if (count > 0) {
        make_room(piece, count, count);
        for (size_t node = 0; node < count; node++) {
            piece->members[piece->member_count + node] = (uint32_t)node;
        }
        end_cells(piece, VERTEX, 1, count);
    }
    return true;
}

static int by_number(const void *a, const void *b) {
    return ORDER_OF(*(const uint32_t *)a, *(const uint32_t *)b);
}

/* For a usual cell, it is quickest to count the nodes that are less than each. */
VECTOR_LOOP size_t sort_distinct_nodes(uint32_t *nodes, size_t count) {
    enum { FEW = 128, LANES = 16 };
    if (count > FEW) {
        qsort(nodes, count, sizeof *nodes, by_number);
    } else {
        uint32_t given[FEW];
        uint32_t places[FEW];
        memset(given, 0xFF, sizeof given);
        memcpy(given, nodes, count * sizeof *nodes);
        memset(nodes, 0xFF, count * sizeof *nodes);
        for (size_t first = 0; first < count; first += LANES) {
            uint32_t less[LANES] = {0};
            for (size_t k = 0; k < count; k++) {
#pragma omp simd
                for (size_t n = 0; n < LANES; n++) {
                    less[n] += given[k] < given[first + n];
                }
            }
            memcpy(places + first, less, sizeof less);
        }
        for (size_t i = 0; i < count; i++) {
            nodes[places[i]] = given[i]; /* repeats share a place, and leave gaps after it */
        }
    }
    size_t distinct = 0;
    for (size_t i = 0, last = UINT32_MAX; i < count; i++) {
        const uint32_t node = nodes[i];
        nodes[distinct] = node;
        distinct += node != last && node != UINT32_MAX;
        last = node;
    }
    return distinct;
}

bool piece_add_polyhedron(DataFile *file, const int64_t *faces, size_t length, Error *error) {
    Piece *piece = last_piece(file);
    if (!data_file_reserve(file, length + 1, sizeof(uint32_t), error)) {
        return false;
    }
    make_room(piece, 1, length);
    if (piece->face_starts == NULL) {
        piece->face_starts = NEW(size_t, piece->cell_room + 1);
    }
    if (must_grow(&piece->face_room, piece->face_length + length)) {
        piece->faces = resize(piece->faces, piece->face_room, sizeof *piece->faces);
    }
    size_t count = 0;
    for (size_t at = 0; at < length; at += (size_t)faces[at] + 1) {
        if (!(faces[at] >= 3 && (uint64_t)faces[at] < length - at)) {
            return fail(error,
                        "%s: a face of cell %zu counts %" PRId64 " nodes, which does not fit",
                        piece->path, piece->cell_count, faces[at]);
        }
        uint32_t *face = piece->faces + piece->face_length + at;
        face[0] = (uint32_t)faces[at];
        for (size_t i = 1; i <= (size_t)faces[at]; i++) {
            if (!is_node(piece, piece->cell_count, faces[at + i], error)) {
                return false;
            }
            face[i] = piece->members[piece->member_count + count++] = (uint32_t)faces[at + i];
        }
    }
    if (length == 0 || !orient_faces(piece->faces + piece->face_length, length)) {
        return fail(error, "%s: the faces of cell %zu do not close it", piece->path,
                    piece->cell_count);
    }
    piece->face_length += length;
    end_cells(piece, POLYHEDRON, sort_distinct_nodes(piece->members + piece->member_count, count),
              1);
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
    if (cell_count == 0) {
        return true;
    }
    const size_t corners = (size_t)1 << dimension;
    piece_expect_cells(file, cell_count, corners * cell_count);
    const size_t row_length = corners * cells[0];
    AUTO_FREE int64_t *members = NEW(int64_t, row_length);
    bool good = true;
    for (size_t row = 0; good && row < cells[1] * cells[2]; row++) {
        const size_t first = join_index(nodes, 0, row % cells[1], row / cells[1]);
        for (size_t i = 0; i < cells[0]; i++) {
            for (size_t k = 0; k < corners; k++) {
                members[i * corners + k] = (int64_t)(first + i + offsets[k]);
            }
        }
        good = piece_add_cells(file, TYPES[dimension], members, corners, cells[0], error);
    }
    return good;
}
