#include "harness/drivers/transform/result.h"

#include "harness/drivers/transform/dimensions.h"
#include "harness/drivers/transform/directions.h"
#include "harness/drivers/transform/partners.h"

#include <math.h>

/* One snapshot on its way back. */
typedef struct {
    Arena *arena;
    const Run *run;
    const Transform *transform;
    const Snapshot *result;
    const Snapshot *original;
    const Grid *grid;  /* if its points are paired by their indices on this */
    Words names;       /* of the original's parts */
    Partners partners; /* the last that were found, which the next part usually shares */
} Return;

/* Digits are those of the numbers in the file, so after scaling they are only a fraction. */
Precision precision_over(Precision kept, double divisor) {
    if (fabs(divisor) != 1.0 && kept.digits > 0) {
        kept.relative = fmax(kept.relative, 5.0 * pow(10.0, -kept.digits));
        kept.digits = 0;
    }
    kept.absolute /= fabs(divisor);
    return kept;
}

/* What the case says of a field, it says under the name that solver.result.fields gives it. */
static const char *name_in_case(const Return *r, const Component *part) {
    const Field whole = snapshot_field(r->arena, r->result, part->field);
    size_t index = 0;
    while (index < whole.count && !same_text(whole.parts[index].name, part->name)) {
        index++;
    }
    JSON_EACH(alias, json_get(r->run->c->result, "fields")) {
        const Field ours = snapshot_field(r->arena, r->result, alias->string);
        if (ours.count == 1 && same_text(json_string(alias), part->name)) {
            return ours.parts[0].name;
        }
        if (index < ours.count && same_text(json_string(alias), part->field)) {
            return ours.parts[index].name;
        }
    }
    return part->name;
}

/* What to do about points that are not each other's images. */
static const char *advice_on_points(const Return *r) {
    if (r->result == r->original) {
        return "the points or the mesh must have the symmetry too. Give the ends and the periodic "
               "axes in \"domain\"";
    }
    if (changes_units(r->transform)) {
        return "the solver must take its lengths from constants with the dimensions L, or from "
               "input/problem.json; or else leave L out of the check's \"scale\"";
    }
    const bool exchanges = r->transform->target[0] != 0 || r->transform->target[1] != 1;
    return exchanges ? "the solver must exchange its lengths and cells too, so list their "
                       "constants in \"per_axis\", and the mesh must be the exchanged one"
                     : "the points or the mesh must be their own image. Give the ends and the "
                       "periodic axes in \"domain\"";
}

static bool pair_up(Return *r, const Support *own, const Support *image, Error *error) {
    if (r->partners.own == own && r->partners.image == image) {
        return true;
    }
    if (r->grid != NULL) {
        r->partners = partners_on_grid(r->arena, r->transform, r->grid, own, image);
    } else if (!find_partners(r->arena, r->run, r->transform, own, image, &r->partners, error)) {
        r->partners = (Partners){0};
        return fail(error, "%s; %s", error->text, advice_on_points(r));
    }
    return true;
}

static bool bring_back(Return *r, Component *part, Error *error) {
    if (part->on->mesh != NULL && part->on->mesh->role != MESH_DOMAIN) {
        return fail(error, "it is on a part of the boundary, whose image is not known");
    }
    const char *name = part->spare ? name_in_case(r, part) : part->name;
    const NameImage image = component_image(r->arena, r->run->c, r->transform, name, &r->names);
    const Component *source = snapshot_part(r->result, image.name);
    Dimension dimension = {0};
    if (source == NULL) {
        return fail(error,
                    "it becomes %s, which the solver does not give; if it is a scalar, list it in "
                    "\"not_vectors\"",
                    image.name != NULL ? image.name : "another component");
    }
    if (!pair_up(r, part->on, source->on, error) ||
        (changes_units(r->transform) && !field_dimension(r->run, name, &dimension, error))) {
        return false;
    }
    const double divisor = image.sign * dimension_scale(r->transform, dimension);
    part->kept = precision_over(source->kept, divisor);
    part->leaks = source->leaks;
    return take_from_partners(r->arena, &r->partners, source, divisor, part, error);
}

/* Whether some component of the same field was lost. Half a vector would pass for a whole one. */
static bool lost_a_sibling(const Component *part, const Words *lost_fields) {
    return part->field != NULL && words_have(lost_fields, part->field);
}

/* `parts` are those of the result, each on the support that it is to be brought to. */
static bool bring_all_back(Return *r, Component *parts, size_t count, Snapshot *back,
                           Error *error) {
    AUTO(text_free) Text unusable = {0};
    AUTO(words_free) Words lost_fields = {0};
    AUTO_FREE bool *brought = NEW(bool, count);
    text_add(&unusable, r->result->unusable != NULL ? r->result->unusable : "");
    describe(error, "it has none of the fields of the unchanged run");
    for (size_t p = 0; p < count; p++) {
        words_add(&r->names, parts[p].name);
    }
    for (size_t p = count; p-- > 0;) {
        Error why;
        brought[p] = bring_back(r, &parts[p], &why);
        const char *field = parts[p].field != NULL ? parts[p].field : parts[p].name;
        if (!brought[p]) {
            text_printf(&unusable, "%s\t%s\n%s\t%s\n", parts[p].name, why.text, field, why.text);
            words_add_once(&lost_fields, field);
        }
        if (!brought[p] && !parts[p].spare) {
            describe(error, "%s has no image: %s", parts[p].name, why.text);
        }
    }
    *back = *r->result;
    back->parts = parts;
    back->count = 0;
    for (size_t p = 0; p < count; p++) {
        if (brought[p] && !lost_a_sibling(&parts[p], &lost_fields)) {
            parts[back->count++] = parts[p];
        }
    }
    back->unusable = arena_printf(r->arena, "%s", text_string(&unusable));
    back->source = back->source != NULL || count == back->count ? back->source : "its output";
    back->time /= transform_time(r->transform, 1.0);
    words_free(&r->names);
    return back->count > 0 || count == 0;
}

bool transform_back(Arena *arena, const Run *run, const Transform *transform,
                    const Snapshot *result, const Snapshot *original, Snapshot *back,
                    Error *error) {
    Return r = {arena, run, transform, result, original};
    Component *parts = TAKE(arena, Component, result->count);
    size_t count = 0;
    for (size_t p = 0; p < result->count; p++) {
        const Component *own = snapshot_part(original, result->parts[p].name);
        if (own != NULL) {
            parts[count++] = *own;
        }
    }
    const bool good = bring_all_back(&r, parts, count, back, error) && count > 0;
    back->grid = original->grid;
    return good;
}

bool transform_back_to_grid(Arena *arena, const Run *run, const Transform *transform,
                            const Snapshot *result, const Grid *grid, Snapshot *back,
                            Error *error) {
    Return r = {arena, run, transform, result, .grid = grid};
    Component *parts = TAKE(arena, Component, result->count);
    const Support *cells = support_on_grid(arena, grid, 0);
    for (size_t p = 0; p < result->count; p++) {
        const unsigned staggered = result->parts[p].on->staggered;
        parts[p] = result->parts[p];
        parts[p].on = staggered != 0 ? support_on_grid(arena, grid, staggered) : cells;
    }
    const bool good = bring_all_back(&r, parts, result->count, back, error);
    back->grid = grid;
    return good;
}
