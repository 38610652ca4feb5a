/* Two meshes: their cells are paired, and then each field is compared. Every cell and node counts
 * alike, and so do those of a lower dimension, such as a boundary's. A field on another mesh of the
 * file, such as a patch, is compared in the same way once those meshes are paired. */
#include "harness/comparing/fields.h"

#include <math.h>

/* The fields on all the meshes of one file. */
typedef struct {
    Field *fields;
    NameIndex places;
} MeshFields;

/* A field's components follow each other. */
static MeshFields fields_of(Side *side) {
    const DataFile *file = &side->file;
    MeshFields all = {.fields = TAKE(&side->arena, Field, file->part_count)};
    size_t count = 0;
    for (size_t p = 0; p < file->part_count; p++) {
        const Component *part = &file->parts[p];
        if (name_index_add(&all.places, part->field != NULL ? part->field : part->name, count) ==
            count) {
            all.fields[count++].parts = part;
        }
        all.fields[count - 1].count++;
    }
    return all;
}

/* NULL if the file lacks it. */
static const Field *field_called(const MeshFields *all, const char *name) {
    const size_t place = name_index_find(&all->places, name);
    return place != NOT_INDEXED ? &all->fields[place] : NULL;
}

static MeshRole role_of(const Field *field) {
    return field->parts[0].on->mesh->role;
}

static bool report_absence(Pair *pair, const char *name) {
    const DataFile *file = &pair->sides[RESULT].file;
    const NamedArray *array = archive_find(&file->arrays, name);
    AUTO(text_free) Text all = {0};
    if (array != NULL && array->problem != NULL) {
        return pair_fail(pair, name, "%s: %s cannot be used: %s", file->path, name, array->problem);
    }
    for (size_t i = 0; i < file->names.count && all.length < 2000; i++) {
        text_join(&all, ", ", file->names.items[i]);
    }
    return pair_fail(pair, name, "%s: no field \"%s\"; it has %.2000s", file->path, name,
                     text_string(&all));
}

/* Pairs two meshes, unless `pairing` is of these already. If they differ, the check `name` fails.
 */
static bool pair_once(Pair *pair, const char *name, const Mesh *result, const Mesh *reference,
                      MeshPairing *pairing) {
    Error why;
    if ((result == pairing->mesh && reference == pairing->other) ||
        pair_meshes(&pair->sides[RESULT].arena, result, reference, "reference", pairing, &why)) {
        return true;
    }
    *pairing = (MeshPairing){0};
    return pair_fail(pair, name, "the result has %s", why.text);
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

static bool align_on_meshes(Pair *pair, const FieldPair *field, AlignedField *aligned) {
    if (field->sides[RESULT] == NULL) {
        return report_absence(pair, field->name);
    }
    Arena *arena = &aligned->arena;
    Field *sides = aligned->sides;
    sides[RESULT] = *(const Field *)field->sides[RESULT];
    sides[REFERENCE] = *(const Field *)field->sides[REFERENCE];
    Component *own = field_edit(arena, &sides[RESULT]);
    Component *other = field_edit(arena, &sides[REFERENCE]);
    if (sides[RESULT].count != sides[REFERENCE].count || own->on->part != other->on->part) {
        return pair_fail(
            pair, field->name,
            "the result has %zu components on its %ss, and the reference %zu on its %ss",
            sides[RESULT].count, support_noun(own->on), sides[REFERENCE].count,
            support_noun(other->on));
    }
    aligned->holds_ids = other->notation.ids;
    const MeshRole role = other->on->mesh->role;
    const bool on_domains = own->on->mesh == pair->domains.mesh && role == MESH_DOMAIN;
    MeshPairing *pairing = on_domains ? &pair->domains : &pair->annexes;
    if (!pair_once(pair, field->name, own->on->mesh, other->on->mesh, pairing)) {
        return false;
    }
    Support *on = COPY_IN(arena, own->on, 1);
    on->measure = NULL; /* so every point counts */
    for (size_t p = 0; p < sides[RESULT].count; p++) {
        own[p].on = on;
        mesh_align(arena, pairing, &own[p], &other[p]);
        if (role == MESH_EXTRA || role == MESH_OVERLAP) {
            clear_shared_blanks(arena, &own[p], &other[p]);
        }
    }
    return true;
}

static char *place_on_mesh(const Pair *pair, const FieldPair *field, size_t point) {
    (void)pair;
    return copy_of(support_place(((const Field *)field->sides[RESULT])->parts[0].on, point).text);
}

static const DomainKind MESH_KIND = {.align = align_on_meshes, .place = place_on_mesh};

/* U/walls shares the peak of U, as U's components do, so that a value which is 0 on a wall is not
 * held to its own noise. U/walls/gradient is another quantity. */
static void share_peak(const MeshFields *all, FieldPair *field) {
    const Field *patch = field->sides[REFERENCE];
    const char *slash = strrchr(field->name, '/');
    if (role_of(patch) == MESH_DOMAIN || slash == NULL || field->tolerance.peak_rtol == 0.0) {
        return;
    }
    AUTO_FREE char *owner = formatted("%.*s", (int)(slash - field->name), field->name);
    const Field *whole = field_called(all, owner);
    if (whole != NULL && role_of(whole) == MESH_DOMAIN) {
        const double more =
            field_norm(*whole, NORM_LINF, NULL) - field_norm(*patch, NORM_LINF, NULL);
        field->tolerance.atol +=
            more > 0.0 && isfinite(more) ? field->tolerance.peak_rtol * more : 0.0;
    }
}

/* Whether the two files have the same pieces, with their cells in one order. */
static bool is_split_alike(const Pair *pair) {
    const MeshPairing *pairing = &pair->domains;
    bool alike = pair->sides[RESULT].file.pieces == pair->sides[REFERENCE].file.pieces;
    for (size_t cell = 0; alike && pairing->cells != NULL && cell < pairing->mesh->cell_count;
         cell++) {
        alike = pairing->cells[cell] == cell;
    }
    return alike;
}

/* For a field that only the result has. A set with no members has an id, and no field. */
static void report_extra(Pair *pair, const char *name) {
    AUTO_FREE char *id_name = formatted("%s@id", name);
    const NamedArray *id = archive_find(&pair->sides[REFERENCE].file.attributes, id_name);
    if (id != NULL && id->array.notation.ids) {
        pair_fail(pair, name,
                  "the reference has this set with no members, and the result has some");
    } else {
        warn_of_extra(pair, "field", name);
    }
}

/* If the meshes are not `paired`, it only notes which of the user's patterns match. */
static void compare_mesh_fields(Pair *pair, bool paired) {
    MeshFields all[] = {[RESULT] = fields_of(&pair->sides[RESULT]),
                        [REFERENCE] = fields_of(&pair->sides[REFERENCE])};
    const bool split_alike = is_split_alike(pair);
    const Words *names = &pair->sides[REFERENCE].file.names;
    for (size_t i = 0; i < names->count; i++) {
        const Field *own = field_called(&all[RESULT], names->items[i]);
        const Field *other = field_called(&all[REFERENCE], names->items[i]);
        FieldPair field = pair_field(pair, names->items[i], own, other);
        if (!choice_takes(pair->choice, field.name) || !paired) {
            continue;
        }
        if (role_of(other) != MESH_OVERLAP ||
            (split_alike && own != NULL &&
             own->parts[0].on->mesh->cell_count == other->parts[0].on->mesh->cell_count)) {
            share_peak(&all[REFERENCE], &field);
            compare_field(pair, &MESH_KIND, &field);
        } else {
            pair_remark(pair, "the two are split into pieces differently, so the copies that one "
                              "piece keeps of another's values are not compared");
        }
    }
    names = &pair->sides[RESULT].file.names;
    for (size_t i = 0; i < names->count; i++) {
        const char *name = names->items[i];
        if (role_of(field_called(&all[RESULT], name)) != MESH_OVERLAP &&
            field_called(&all[REFERENCE], name) == NULL && choice_wants_extra(pair->choice, name) &&
            paired) {
            report_extra(pair, name);
        }
    }
    name_index_free(&all[RESULT].places);
    name_index_free(&all[REFERENCE].places);
}

/* The pairing of the kept meshes serves at each time that has them. */
static void recall_pairing(Pair *pair) {
    KeptMeshes *kept = &pair->kept;
    if (!pair_has_kept_meshes(pair)) {
        return;
    }
    const size_t blocks = kept->arena.count;
    if (kept->pairing.mesh == NULL &&
        !pair_meshes(&kept->arena, kept->meshes[RESULT], kept->meshes[REFERENCE], "reference",
                     &kept->pairing, IGNORED_ERROR)) {
        kept->pairing = (MeshPairing){0};
        arena_rewind(&kept->arena, blocks);
        return;
    }
    pair->domains = kept->pairing;
    pair->domains.mesh = pair->sides[RESULT].file.mesh;
    pair->domains.other = pair->sides[REFERENCE].file.mesh;
}

void compare_meshes(Pair *pair) {
    const DataFile *reference = &pair->sides[REFERENCE].file;
    pair->domains = pair->annexes = (MeshPairing){0}; /* they may be of another time */
    recall_pairing(pair);
    const bool paired =
        pair_once(pair, pair->name, pair->sides[RESULT].file.mesh, reference->mesh, &pair->domains);
    if (paired && reference->names.count == 0) {
        pair_add_check(pair, pair->name, "passed",
                       "the meshes are the same, and the reference has no field");
    }
    if (reference->mesh->collapsed > 0) {
        pair_warn(pair, "%zu of the reference's cells are collapsed, and have no volume",
                  reference->mesh->collapsed);
    }
    compare_mesh_fields(pair, paired);
}
