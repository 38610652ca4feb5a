/* Two meshes: their cells are paired, and then each field is compared. Every cell and node counts
 * alike, and so do those of a lower dimension, such as a boundary's. */
#include "harness/base/helpers.h"
#include "harness/comparing/pair.h"
#include "harness/data/mesh_pairing.h"

static Field parts_of(Pair *pair, size_t side, const char *name) {
    const DataFile *file = &pair->sides[side].file;
    Component *parts = TAKE(&pair->sides[side].arena, Component, file->part_count);
    size_t count = 0;
    for (size_t p = 0; p < file->part_count; p++) {
        const Component *part = &file->parts[p];
        if (same_text(part->field != NULL ? part->field : part->name, name)) {
            parts[count++] = *part;
        }
    }
    return (Field){count, parts};
}

static const char *unusable_reason(const DataFile *file, const char *name) {
    for (size_t i = 0; i < file->unusable.count; i++) {
        if (same_text(file->unusable.items[i], name)) {
            return file->reasons.items[i];
        }
    }
    return NULL;
}

static bool is_alike(const Pair *pair, const char *name, Field result, Field reference,
                     Error *why) {
    const DataFile *file = &pair->sides[RESULT].file;
    if (result.count == 0) {
        AUTO_FREE char *all = words_joined(&file->names, ", ");
        const char *reason = unusable_reason(file, name);
        return reason != NULL
                   ? fail(why, "%s: %s cannot be used: %s", file->path, name, reason)
                   : fail(why, "%s: no field \"%s\"; it has %.2000s", file->path, name, all);
    }
    return (result.count == reference.count &&
            result.parts[0].on->part == reference.parts[0].on->part) ||
           fail(why, "the result has %zu components on its %ss, and the reference %zu on its %ss",
                result.count, support_noun(result.parts[0].on), reference.count,
                support_noun(reference.parts[0].on));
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
static void compare_field(Pair *pair, const MeshPairing *pairing, const char *name) {
    Arena *arena = &pair->sides[RESULT].arena;
    const size_t before = arena->count;
    const Tolerance tolerance = choice_tolerance(pair->choice, name);
    Field result = parts_of(pair, RESULT, name);
    Field reference = parts_of(pair, REFERENCE, name);
    Error why;
    if (!is_alike(pair, name, result, reference, &why)) {
        pair_add_check(pair, name, "failed", why.text);
        return;
    }
    const Support *on =
        support_uniform(arena, *result.parts[0].on, 1.0 / (double)result.parts[0].on->count);
    Component *own = field_edit(arena, &result);
    Component *other = field_edit(arena, &reference);
    for (size_t p = 0; p < result.count; p++) {
        own[p].on = on;
        mesh_align(arena, pairing, &own[p], &other[p]);
    }
    Comparison comparison = {arena, result, reference, {.tolerance = tolerance}};
    with_helpers(2, on->count > CELLS_FOR_A_HELPER ? 1 : 2, compare_halves, &comparison);
    Difference difference = comparison.difference;
    const Spot worst = difference.match.worst;
    AUTO_FREE char *message = difference_text(
        &difference,
        formatted("%s%s%s", result.count > 1 ? own[worst.part].name : "",
                  result.count > 1 ? " in the " : "", support_place(on, worst.index).text));
    pair_add_check(pair, name, difference.match.matches ? "passed" : "failed", message);
    arena_rewind(arena, before);
}

void compare_meshes(Pair *pair) {
    const DataFile *result = &pair->sides[RESULT].file;
    const DataFile *reference = &pair->sides[REFERENCE].file;
    MeshPairing pairing;
    Error why;
    const bool paired = pair_meshes(&pair->sides[RESULT].arena, result->mesh, reference->mesh,
                                    "reference", &pairing, &why) ||
                        fail(&why, "the result has %s", why.text);
    if (!paired || reference->names.count == 0) {
        pair_add_check(pair, pair->name, paired ? "passed" : "failed",
                       paired ? "the meshes are the same, and the reference has no field"
                              : why.text);
    }
    for (size_t i = 0; i < reference->names.count; i++) {
        const char *name = reference->names.items[i];
        choice_tolerance(pair->choice, name);
        if (choice_takes(pair->choice, name) && paired) {
            compare_field(pair, &pairing, name);
        }
    }
    for (size_t i = 0; i < reference->unusable.count; i++) {
        if (!choice_takes(pair->choice, reference->unusable.items[i])) {
            continue;
        }
        if (choice_names(pair->choice, reference->unusable.items[i])) {
            pair_add_unreadable(pair, reference->unusable.items[i], reference->reasons.items[i]);
        } else {
            AUTO_FREE char *text =
                formatted("%s is not compared: %s; --ignore says that this is meant",
                          reference->unusable.items[i], reference->reasons.items[i]);
            words_add_once(&pair->warnings, text);
        }
    }
    for (size_t i = 0; i < result->names.count; i++) {
        const char *name = result->names.items[i];
        if (!words_have(&reference->names, name) && choice_wants_extra(pair->choice, name)) {
            AUTO_FREE char *text = formatted("only the result has the field \"%s\", so it is not "
                                             "compared; --ignore says that this is meant",
                                             name);
            words_add_once(&pair->warnings, text);
        }
    }
}
