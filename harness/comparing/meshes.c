/* Two meshes: their cells are paired, and then each field is compared. Every cell and node counts
 * alike, and so do those of a lower dimension, such as a boundary's. A field on another mesh of the
 * file, such as a patch, is compared in the same way once those meshes are paired. */
#include "harness/base/helpers.h"
#include "harness/comparing/pair.h"
#include "harness/data/mesh/mesh_pairing.h"

#include <math.h>

typedef struct {
    Pair *pair;
    NameIndex first_parts[SIDES]; /* of each field */
    MeshPairing domains;
    bool split_alike;    /* the two files have the same pieces, with their cells in one order */
    MeshPairing annexes; /* the last two that were paired */
} Meshes;

static void meshes_free(Meshes *m) {
    name_index_free(&m->first_parts[RESULT]);
    name_index_free(&m->first_parts[REFERENCE]);
}

static const char *field_name(const Component *part) {
    return part->field != NULL ? part->field : part->name;
}

/* A field's components follow each other. It has none if the file lacks it. */
static Field field_called(const Meshes *m, size_t side, const char *name) {
    const DataFile *file = &m->pair->sides[side].file;
    const size_t first = name_index_find(&m->first_parts[side], name);
    if (first == NOT_INDEXED) {
        return (Field){0};
    }
    Field field = {1, &file->parts[first]};
    while (first + field.count < file->part_count &&
           same_text(field.parts[field.count].field, name)) {
        field.count++;
    }
    return field;
}

static bool describe_absence(const DataFile *file, const char *name, Error *why) {
    const NamedArray *array = archive_find(&file->arrays, name);
    AUTO(text_free) Text all = {0};
    if (array != NULL && array->problem != NULL) {
        return fail(why, "%s: %s cannot be used: %s", file->path, name, array->problem);
    }
    for (size_t i = 0; i < file->names.count && all.length < 2000; i++) {
        text_join(&all, ", ", file->names.items[i]);
    }
    return fail(why, "%s: no field \"%s\"; it has %.2000s", file->path, name, text_string(&all));
}

static bool is_alike(const Pair *pair, const char *name, Field result, Field reference,
                     Error *why) {
    if (result.count == 0) {
        return describe_absence(&pair->sides[RESULT].file, name, why);
    }
    return (result.count == reference.count &&
            result.parts[0].on->part == reference.parts[0].on->part) ||
           fail(why, "the result has %zu components on its %ss, and the reference %zu on its %ss",
                result.count, support_noun(result.parts[0].on), reference.count,
                support_noun(reference.parts[0].on));
}

/* NULL if the two meshes differ. */
static const MeshPairing *pairing_of(Meshes *m, const Mesh *own, const Mesh *other, Error *why) {
    if (own == m->domains.mesh && other == m->domains.other) {
        return &m->domains;
    }
    if ((own == m->annexes.mesh && other == m->annexes.other) ||
        pair_meshes(&m->pair->sides[RESULT].arena, own, other, "reference", &m->annexes, why)) {
        return &m->annexes;
    }
    m->annexes = (MeshPairing){0};
    describe(why, "the result has %s", why->text);
    return NULL;
}

/* U/walls shares the peak of U, as U's components do, so that a value which is 0 on a wall is not
 * held to its own noise. U/walls/gradient is another quantity. */
static Tolerance tolerance_of(const Meshes *m, const char *name, Field reference) {
    Tolerance tolerance = choice_tolerance(m->pair->choice, name);
    const char *slash = strrchr(name, '/');
    if (reference.parts[0].on->mesh->role == MESH_DOMAIN || slash == NULL ||
        tolerance.peak_rtol == 0.0) {
        return tolerance;
    }
    AUTO_FREE char *owner = formatted("%.*s", (int)(slash - name), name);
    const Field whole = field_called(m, REFERENCE, owner);
    if (whole.count > 0 && whole.parts[0].on->mesh->role == MESH_DOMAIN) {
        const double more =
            field_norm(whole, NORM_LINF, NULL) - field_norm(reference, NORM_LINF, NULL);
        tolerance.atol += more > 0.0 && isfinite(more) ? tolerance.peak_rtol * more : 0.0;
    }
    return tolerance;
}

/* A writer may mark ghosts and unused nodes with NaN, which then matches only another. */
static void clear_shared_blanks(Arena *arena, Component *own, Component *other) {
    double *values[] = {component_edit(arena, own), component_edit(arena, other)};
    for (size_t i = 0; i < own->on->count; i++) {
        if ((isnan(values[0][i]) && isnan(values[1][i])) ||
            (isinf(values[0][i]) && values[0][i] == values[1][i])) {
            values[0][i] = values[1][i] = 0.0;
        }
    }
}

typedef struct {
    Arena *arena;
    Field result;
    Field reference;
    Difference difference;
} Comparison;

static void compare_halves(void *context, size_t first, size_t end) {
    Comparison *c = context;
    if (first == 0) {
        c->difference.match = match_fields(c->result, c->reference, c->difference.tolerance);
    }
    if (end == 2) {
        c->difference.norms = norms_text(field_difference(c->arena, c->result, c->reference));
    }
}

/* A field's components share one peak, so that one which is 0 by symmetry is not held to its own
 * noise. */
static void compare_values(Pair *pair, const MeshPairing *pairing, const char *name, Field result,
                           Field reference, Tolerance tolerance) {
    AUTO(arena_free) Arena arena = {0};
    const MeshRole role = pairing->other->role;
    const Support *on =
        support_uniform(&arena, *result.parts[0].on, 1.0 / (double)result.parts[0].on->count);
    Component *own = field_edit(&arena, &result);
    Component *other = field_edit(&arena, &reference);
    for (size_t p = 0; p < result.count; p++) {
        own[p].on = on;
        mesh_align(&arena, pairing, &own[p], &other[p]);
        if (role == MESH_EXTRA || role == MESH_OVERLAP) {
            clear_shared_blanks(&arena, &own[p], &other[p]);
        }
    }
    Comparison comparison = {&arena, result, reference, {.tolerance = tolerance}};
    with_helpers(2, on->count > CELLS_FOR_A_HELPER ? 1 : 2, compare_halves, &comparison);
    Difference difference = comparison.difference;
    const Spot worst = difference.match.worst;
    AUTO_FREE char *message = difference_text(
        &difference,
        formatted("%s%s%s", result.count > 1 ? own[worst.part].name : "",
                  result.count > 1 ? " in the " : "", support_place(on, worst.index).text));
    pair_add_check(pair, name, difference.match.matches ? "passed" : "failed", message);
}

static bool has_counterpart(const Meshes *m, Field result, Field reference) {
    const Mesh *mesh = reference.parts[0].on->mesh;
    return mesh->role != MESH_OVERLAP || (m->split_alike && result.count > 0 &&
                                          result.parts[0].on->mesh->cell_count == mesh->cell_count);
}

static void compare_field(Meshes *m, const char *name) {
    const Field result = field_called(m, RESULT, name);
    const Field reference = field_called(m, REFERENCE, name);
    if (reference.count == 0) {
        return;
    }
    if (!has_counterpart(m, result, reference)) {
        pair_remark(m->pair, "the two are split into pieces differently, so the copies that one "
                             "piece keeps of another's values are not compared");
        return;
    }
    Error why;
    const MeshPairing *pairing =
        is_alike(m->pair, name, result, reference, &why)
            ? pairing_of(m, result.parts[0].on->mesh, reference.parts[0].on->mesh, &why)
            : NULL;
    if (pairing == NULL) {
        pair_add_check(m->pair, name, "failed", why.text);
        return;
    }
    compare_values(m->pair, pairing, name, result, reference, tolerance_of(m, name, reference));
}

static bool is_in_order(const MeshPairing *pairing) {
    for (size_t cell = 0; pairing->cells != NULL && cell < pairing->mesh->cell_count; cell++) {
        if (pairing->cells[cell] != cell) {
            return false;
        }
    }
    return true;
}

static void warn_of_extra_fields(const Meshes *m) {
    const Words *names = &m->pair->sides[RESULT].file.names;
    for (size_t i = 0; i < names->count; i++) {
        const Field field = field_called(m, RESULT, names->items[i]);
        if (field.count > 0 && field.parts[0].on->mesh->role != MESH_OVERLAP &&
            field_called(m, REFERENCE, names->items[i]).count == 0 &&
            choice_wants_extra(m->pair->choice, names->items[i])) {
            pair_warn(m->pair,
                      "only the result has the field \"%s\", so it is not compared; --ignore says "
                      "that this is meant",
                      names->items[i]);
        }
    }
}

void compare_meshes(Pair *pair) {
    const DataFile *result = &pair->sides[RESULT].file;
    const DataFile *reference = &pair->sides[REFERENCE].file;
    AUTO(meshes_free) Meshes m = {.pair = pair};
    for (size_t side = 0; side < SIDES; side++) {
        const DataFile *file = &pair->sides[side].file;
        for (size_t p = 0; p < file->part_count; p++) {
            name_index_add(&m.first_parts[side], field_name(&file->parts[p]), p);
        }
    }
    Error why;
    const bool paired = pair_meshes(&pair->sides[RESULT].arena, result->mesh, reference->mesh,
                                    "reference", &m.domains, &why) ||
                        fail(&why, "the result has %s", why.text);
    if (!paired || reference->names.count == 0) {
        pair_add_check(pair, pair->name, paired ? "passed" : "failed",
                       paired ? "the meshes are the same, and the reference has no field"
                              : why.text);
    }
    if (reference->mesh->collapsed > 0) {
        pair_warn(pair, "%zu of the reference's cells are collapsed, and have no volume",
                  reference->mesh->collapsed);
    }
    m.split_alike = paired && result->pieces == reference->pieces && is_in_order(&m.domains);
    for (size_t i = 0; i < reference->names.count; i++) {
        const char *name = reference->names.items[i];
        choice_tolerance(pair->choice, name);
        if (choice_takes(pair->choice, name) && paired) {
            compare_field(&m, name);
        }
    }
    warn_of_extra_fields(&m);
}
