/* Joins the pieces of a file into one mesh, and those of each annex into another. */
#include "harness/base/size_limits.h"
#include "harness/formats/mesh_pieces.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const PieceValues *array;
    const char *field;
} JoinedArray;

/* The arrays that have been dealt with, and the fields that they became. */
typedef struct {
    DataFile *file;
    NameIndex seen[OF_NODES + 1];
    NameIndex names;
    JoinedArray *partly_weightless; /* the domain's, where some cells or nodes weigh nothing */
    size_t weightless_count;
} Joining;

static void joining_free(Joining *j) {
    name_index_free(&j->seen[OF_CELLS]);
    name_index_free(&j->seen[OF_NODES]);
    name_index_free(&j->names);
    free(j->partly_weightless);
}

static bool is_new(Joining *j, const PieceValues *array) {
    if (marks_ghosts(array->name) ||
        name_index_find(&j->seen[array->part], array->name) != NOT_INDEXED) {
        return false;
    }
    name_index_add(&j->seen[array->part], array->name, 0);
    return true;
}

/* The first piece that spoils the array, or NULL. One of a lower dimension, such as a boundary,
 * need not have it. */
static const Piece *piece_at_odds(const Pieces *pieces, size_t dimension,
                                  const PieceValues *array) {
    for (const Piece *p = pieces->items; p < pieces->items + pieces->count; p++) {
        const PieceValues *own = piece_array(p, array->name, array->part);
        const bool needed = p->selection.count[OF_CELLS] > 0 && p->dimension == dimension;
        if (own != NULL ? own->components != array->components : needed) {
            return p;
        }
    }
    return NULL;
}

static void set_aside(DataFile *file, const Pieces *pieces, const PieceValues *array,
                      const Piece *odd) {
    AUTO(text_free) Text bytes = {0};
    AUTO_FREE char *reason =
        formatted("the piece in %s %s", odd->path,
                  piece_array(odd, array->name, array->part) != NULL ? "has other components of it"
                                                                     : "lacks it");
    for (const Piece *p = pieces->items; p < pieces->items + pieces->count; p++) {
        const PieceValues *own = piece_array(p, array->name, array->part);
        if (own != NULL) {
            text_add_bytes(&bytes, own->values, own->count * sizeof *own->values);
        }
    }
    if (pieces->role == MESH_DOMAIN) {
        piece_add_unread_field(file, array->name, reason, bytes.data, bytes.length);
    } else {
        data_file_add_unread(file, array->name, reason, bytes.data, bytes.length);
    }
}

static const double *joined_values(Arena *arena, const Pieces *pieces, const PieceValues *array,
                                   size_t component, size_t count) {
    const Piece *first = pieces->items;
    if (first->is_mesh && first->selection.kept[array->part] == NULL) {
        return held_values(array, stored_place(array, component));
    }
    double *values = TAKE(arena, double, count);
    size_t at = 0;
    for (const Piece *p = pieces->items; p < pieces->items + pieces->count; p++) {
        const PieceValues *own = piece_array(p, array->name, array->part);
        const double *held = own != NULL ? held_values(own, stored_place(own, component)) : NULL;
        const Selection selection = p->selection;
        for (size_t k = 0; held != NULL && k < selection.count[array->part]; k++) {
            values[at + k] = held[selected(&selection, array->part, k)];
        }
        at += selection.count[array->part];
    }
    return values;
}

static bool has_weightless_points(const Support *on) {
    const Mesh *mesh = on->mesh;
    for (size_t i = 0; mesh->weighed + mesh->collapsed < mesh->cell_count && i < on->count; i++) {
        if (!(on->measure[i] > 0.0)) {
            return true;
        }
    }
    return false;
}

/* The domain itself, or a patch of its own cells, such as some of its blocks. */
static bool is_inside_domain(const DataFile *file, const Mesh *mesh) {
    return mesh->role == MESH_DOMAIN || (mesh->role == MESH_PATCH && mesh->dimension > 0 &&
                                         mesh->dimension == file->mesh->dimension);
}

static bool join_array(Joining *j, const Pieces *pieces, JoinedArray joined, const Support *on,
                       Error *error) {
    const PieceValues *array = joined.array;
    DataFile *file = j->file;
    Arena *arena = &file->arena;
    if (pieces->role == MESH_DOMAIN && file->part_count + array->components > MAX_COLUMNS) {
        return fail(error, "%s: its fields have over %d components", file->path, MAX_COLUMNS);
    }
    if (!data_file_reserve(file, on->count, array->components, error)) {
        return false;
    }
    const Piece *odd = piece_at_odds(pieces, on->mesh->dimension, array);
    if (odd != NULL) {
        set_aside(file, pieces, array, odd);
        return true;
    }
    const char *name = arena_printf(arena, "%s", joined.field);
    while (name_index_add(&j->names, name, file->names.count) != file->names.count) {
        name = arena_printf(arena, "%s_at_nodes", name);
    }
    words_add(&file->names, name);
    if (pieces->role == MESH_DOMAIN && has_weightless_points(on)) {
        *APPEND(j->partly_weightless, j->weightless_count) = (JoinedArray){array, name};
    }
    for (size_t c = 0; c < array->components; c++) {
        const double *values = joined_values(arena, pieces, array, c, on->count);
        *APPEND(file->parts, file->part_count) = (Component){
            .name = component_name(arena, name, c, array->components),
            .on = on,
            .values = values,
            .field = array->components > 1 ? name : NULL,
            .notation = array->notation,
            .spare = !is_inside_domain(file, on->mesh),
            .stored_as = (unsigned char)(array->by_rows ? stored_place(array, c) + 1 : 0)};
    }
    return true;
}

/* The arrays of cells come first, and keep a name that one of nodes has too. */
static bool join_arrays(Joining *j, const Pieces *pieces, const Mesh *mesh, Error *error) {
    for (MeshPart part = OF_CELLS; part <= OF_NODES; part++) {
        const Support *on = NULL;
        for (const Piece *p = pieces->items; p < pieces->items + pieces->count; p++) {
            for (size_t a = 0; p->dimension == mesh->dimension && a < p->array_count; a++) {
                if (p->arrays[a].part != part || !is_new(j, &p->arrays[a])) {
                    continue;
                }
                on = on != NULL ? on : support_on_mesh(&j->file->arena, mesh, part);
                if (!join_array(j, pieces, (JoinedArray){&p->arrays[a], p->arrays[a].name}, on,
                                error)) {
                    return false;
                }
            }
        }
    }
    return true;
}

/* The product of the thicknesses that its volumes have been divided by. */
static double even_thickness(const Mesh *mesh) {
    double thickness = 1.0;
    for (size_t a = 0; a < 3; a++) {
        thickness *= (mesh->thin & ~mesh->tapered) >> a & 1U ? mesh->high[a] - mesh->low[a] : 1.0;
    }
    return thickness;
}

/* Cells of the domain weigh the same in an annex, even if they are only one layer there. */
static void weigh_as_in_domain(Arena *arena, Mesh *mesh, const Mesh *domain) {
    const double factor = even_thickness(mesh) / even_thickness(domain);
    double *volumes = COPY_IN(arena, mesh->volumes, mesh->cell_count);
    for (size_t cell = 0; cell < mesh->cell_count; cell++) {
        volumes[cell] *= factor;
    }
    mesh->volumes = volumes;
    mesh->volume *= factor;
    mesh->idle = domain->idle;
    mesh->thin = domain->thin;
    mesh->tapered = domain->tapered;
}

/* Its positions may be worked out from the domain's nodes, so they are no surer than those. */
static bool join_annex(Joining *j, Pieces *pieces, Error *error) {
    Mesh *mesh = take_cells(&j->file->arena, pieces);
    if (mesh->cell_count == 0) {
        return true;
    }
    if (!mesh_measure(&j->file->arena, mesh, error)) {
        return false;
    }
    const Mesh *domain = j->file->mesh;
    mesh->rounding = fmax(mesh->rounding, domain->rounding);
    for (size_t a = 0; a < 3; a++) {
        mesh->domain_extent = fmax(mesh->domain_extent, domain->high[a] - domain->low[a]);
    }
    if (is_inside_domain(j->file, mesh)) {
        weigh_as_in_domain(&j->file->arena, mesh, domain);
    }
    return join_arrays(j, pieces, mesh, error);
}

/* NULL on failure. */
static const Support *patch_support(DataFile *file, const Pieces *patch, MeshPart part,
                                    Error *error) {
    Mesh *mesh = join_cells(&file->arena, patch);
    const bool good =
        data_file_reserve(file, mesh->node_count + mesh->cell_count, 3 * sizeof(double), error) &&
        mesh_measure(&file->arena, mesh, error);
    return good ? support_on_mesh(&file->arena, mesh, part) : NULL;
}

/* An array that only pieces of a lower dimension have, such as a wall's shear stress, is on a patch
 * that is made of those pieces. */
static bool join_boundary_array(Joining *j, const Pieces *domain, const PieceValues *array,
                                Error *error) {
    AUTO(arena_free) Arena arena = {0};
    const Pieces patch = pieces_with_array(&arena, domain, array);
    const Support *on = patch_support(j->file, &patch, array->part, error);
    return on != NULL && join_array(j, &patch, (JoinedArray){array, array->name}, on, error);
}

/* The cells of a lower dimension weigh nothing in a field of the domain, so no check would see
 * their values. They are a field on a patch too, such as U/boundary. */
static bool join_lower_cells(Joining *j, const Pieces *domain, size_t dimension, Error *error) {
    const char *noun = dimension + 1 == j->file->mesh->dimension ? "boundary"
                       : dimension == 1                          ? "lines"
                                                                 : "vertices";
    AUTO(arena_free) Arena arena = {0};
    const Pieces lower = pieces_of_dimension(&arena, domain, dimension);
    const Support *on_all[OF_NODES + 1] = {NULL};
    for (size_t i = 0; i < j->weightless_count; i++) {
        const PieceValues *array = j->partly_weightless[i].array;
        const Pieces patch = pieces_with_array(&arena, &lower, array);
        if (patch.count == 0) {
            continue;
        }
        const Support *own = NULL;
        const Support **on = patch.count == lower.count ? &on_all[array->part] : &own;
        *on = *on != NULL ? *on : patch_support(j->file, &patch, array->part, error);
        const char *name = arena_printf(&arena, "%s/%s", j->partly_weightless[i].field, noun);
        if (*on == NULL || !join_array(j, &patch, (JoinedArray){array, name}, *on, error)) {
            return false;
        }
    }
    return true;
}

static bool join_boundary_arrays(Joining *j, const Pieces *domain, Error *error) {
    for (const Piece *p = domain->items; p < domain->items + domain->count; p++) {
        for (size_t a = 0; p->selection.count[OF_CELLS] > 0 && a < p->array_count; a++) {
            if (is_new(j, &p->arrays[a]) && !join_boundary_array(j, domain, &p->arrays[a], error)) {
                return false;
            }
        }
    }
    return true;
}

static bool join_domain(Joining *j, Error *error) {
    DataFile *file = j->file;
    Pieces *domain = &file->builder->meshes[0];
    for (const Piece *p = domain->items; p < domain->items + domain->count; p++) {
        file->ghosts += p->cell_count - p->selection.count[OF_CELLS];
    }
    Mesh *mesh = take_cells(&file->arena, domain);
    file->pieces = domain->count;
    if (mesh->cell_count == 0) {
        return fail(error, "%s: it has no cells%s", file->path,
                    file->ghosts > 0 ? " but ghosts" : "");
    }
    /* Measuring takes a volume and a centre for each cell, and a site and a table for the nodes. */
    const size_t measures =
        4 * (mesh->cell_count * sizeof(double) + mesh->node_count * sizeof(uint32_t));
    if (!data_file_fits_memory(file, (double)measures, error)) {
        return false;
    }
    mesh->has_node_values = has_node_arrays(domain);
    if (!mesh_measure_once(file->twins, &file->arena, mesh, error)) {
        return fail(error, "%s: %s", file->path, error->text);
    }
    file->mesh = mesh;
    bool good = join_arrays(j, domain, mesh, error) && join_boundary_arrays(j, domain, error);
    /* `compare` and `inspect` take every cell of the domain alike. */
    const bool wanted = !file->wants_all && j->weightless_count > 0;
    for (size_t dimension = mesh->dimension; good && wanted && dimension-- > 0;) {
        good = join_lower_cells(j, domain, dimension, error);
    }
    return good;
}

bool mesh_builder_finish(DataFile *file, Error *error) {
    if (file->wants_only_times) {
        return true;
    }
    AUTO(joining_free) Joining j = {.file = file};
    const MeshBuilder *builder = builder_of(file);
    if (builder->meshes[0].count == 0) {
        return fail(error, "%s: it has no cells", file->path);
    }
    bool good = select_in_pieces(file, 0, error) && join_domain(&j, error) &&
                (!file->wants_all || annex_what_is_left_out(file, error));
    for (size_t m = 1; good && m < builder->count; m++) {
        good = builder->meshes[m].count == 0 ||
               (select_in_pieces(file, m, error) && join_annex(&j, &builder->meshes[m], error));
    }
    return good;
}
