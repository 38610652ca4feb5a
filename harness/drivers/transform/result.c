#include "harness/drivers/transform/result.h"

#include "harness/drivers/transform/dimensions.h"
#include "harness/drivers/transform/directions.h"
#include "harness/drivers/transform/partners.h"

#include <math.h>
#include <string.h>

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
} WayBack;

/* A scaled value no longer has the decimal digits that its file had, so its rounding is stated as a
 * fraction of its size. */
Precision precision_over(Precision kept, double divisor) {
    if (fabs(divisor) != 1.0 && kept.digits > 0) {
        kept.relative = fmax(kept.relative, 5.0 * pow(10.0, -kept.digits));
        kept.digits = 0;
    }
    kept.absolute /= fabs(divisor);
    return kept;
}

/* "vectors" and "units" know a renamed field by the name that solver.result.fields gives it. */
static const char *name_in_case(const WayBack *way, const Component *part) {
    if (!part->spare) {
        return part->name;
    }
    const Field whole = snapshot_field(way->arena, way->result, part->field);
    size_t index = 0;
    while (index < whole.count && !same_text(whole.parts[index].name, part->name)) {
        index++;
    }
    JSON_EACH(alias, json_get(way->run->c->result, "fields")) {
        const Field ours = snapshot_field(way->arena, way->result, alias->string);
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
static const char *advice_on_points(const WayBack *way) {
    const Transform *transform = way->transform;
    if (changes_units(transform)) {
        return "the solver must take its lengths from constants with the dimensions L, or from "
               "input/problem.json; or else leave L out of the check's \"scale\"";
    }
    if (way->result != way->original && (transform->target[0] != 0 || transform->target[1] != 1)) {
        return "the solver must exchange its lengths and cells too, so list their constants in "
               "\"per_axis\", and the mesh must be the exchanged one";
    }
    return "the points or the mesh must be their own image. See that \"domain\" has the ends and "
           "the periodic axes. Triangles that all lean one way have only a half turn, which is a "
           "mirror with \"together\": true";
}

static bool pair_up(WayBack *way, const Support *own, const Support *image, Error *error) {
    if (way->partners.own == own && way->partners.image == image) {
        return true;
    }
    if (way->grid != NULL) {
        way->partners = partners_on_grid(way->arena, way->transform, way->grid, own, image);
    } else if (!find_partners(way->arena, way->run, way->transform, own, image, &way->partners,
                              error)) {
        way->partners = (Partners){0};
        return fail(error, "%s; %s", error->text, advice_on_points(way));
    }
    return true;
}

/* U_x for U/inlet_x. NULL unless the part has the values of some field on a patch. */
static const Component *part_inside(const Snapshot *snapshot, const Component *part) {
    const char *field = part->field != NULL ? part->field : part->name;
    const char *slash = strchr(field, '/');
    if (part->on->mesh == NULL || part->on->mesh->role != MESH_PATCH || slash == NULL ||
        slash != strrchr(field, '/')) {
        return NULL;
    }
    AUTO_FREE char *name =
        formatted("%.*s%s", (int)(slash - field), field, part->name + strlen(field));
    return snapshot_part(snapshot, name);
}

/* A patch's points, without the last axes if the domain is flat or one cell thick along them. */
static const Support *patch_points(Arena *arena, const Support *patch, const Support *domain) {
    Support *cloud = COPY_IN(arena, patch, 1);
    cloud->kind = CLOUD;
    cloud->mesh = NULL;
    while (cloud->dimensions > 1 && domain->idle >> (cloud->dimensions - 1) & 1U) {
        cloud->dimensions--;
        cloud->beyond[cloud->dimensions] = 0.0;
    }
    return cloud;
}

/* A mirror takes "left" to "right", so the image of a patch is found by its points. */
static const Component *pair_patch(WayBack *way, const Component *own, const char *image_name) {
    const Snapshot *result = way->result;
    for (const Component *part = result->parts; part < result->parts + result->count; part++) {
        const Component *inside = part_inside(result, part);
        if (inside != NULL && same_text(name_in_case(way, inside), image_name) &&
            find_partners(
                way->arena, way->run, way->transform, patch_points(way->arena, own->on, inside->on),
                patch_points(way->arena, part->on, inside->on), &way->partners, IGNORED_ERROR)) {
            return part;
        }
    }
    return NULL;
}

static bool bring_back(WayBack *way, Component *part, Error *error) {
    const bool on_patch = !is_inside_domain(part);
    const Component *inside = on_patch ? part_inside(way->result, part) : part;
    if (inside == NULL) {
        return fail(error, "it is on faces or a patch, and is not the value of a field inside");
    }
    const char *name = name_in_case(way, inside);
    if (on_patch && has_free_constant(name)) {
        return fail(error, "a patch does not tell the free constant of %s", name);
    }
    const NameImage image =
        component_image(way->arena, way->run->c, way->transform, name, &way->names);
    const Component *source = snapshot_part(way->result, image.name);
    if (source == NULL) {
        return fail(error,
                    "it becomes %s, which the solver does not give; if it is a scalar, list it in "
                    "\"not_vectors\"",
                    image.name != NULL ? image.name : "another component");
    }
    source = on_patch ? pair_patch(way, part, image.name) : source;
    if (source == NULL) {
        return fail(error, "no patch with values of %s is the image of its patch", image.name);
    }
    Dimension dimension = {0};
    if ((!on_patch && !pair_up(way, part->on, source->on, error)) ||
        (changes_units(way->transform) && !field_dimension(way->run, name, &dimension, error))) {
        return false;
    }
    const double divisor = image.sign * dimension_scale(way->transform, dimension);
    part->kept = precision_over(source->kept, divisor);
    part->leaks = source->leaks;
    return take_from_partners(way->arena, &way->partners, source, divisor, part, error);
}

/* Whether some component of the same field was lost. Half a vector would pass for a whole one. */
static bool lost_a_sibling(const Component *part, const Words *lost_fields) {
    return part->field != NULL && words_have(lost_fields, part->field);
}

/* `parts` are those of the result, each on the support that it is to be brought to. */
static bool bring_all_back(WayBack *way, Component *parts, size_t count, Snapshot *back,
                           Error *error) {
    AUTO(text_free) Text unusable = {0};
    AUTO(words_free) Words lost_fields = {0};
    AUTO_FREE bool *brought = NEW(bool, count);
    text_add(&unusable, way->result->unusable != NULL ? way->result->unusable : "");
    describe(error, "it has none of the fields of the unchanged run");
    for (size_t p = 0; p < count; p++) {
        words_add(&way->names, parts[p].name);
    }
    for (size_t p = count; p-- > 0;) {
        Error why;
        brought[p] = bring_back(way, &parts[p], &why);
        const char *field = parts[p].field != NULL ? parts[p].field : parts[p].name;
        if (!brought[p]) {
            text_printf(&unusable, "%s\t%s\n%s\t%s\n", parts[p].name, why.text, field, why.text);
            words_add_once(&lost_fields, field);
        }
        if (!brought[p] && !parts[p].spare) {
            describe(error, "%s has no image: %s", parts[p].name, why.text);
        }
    }
    *back = *way->result;
    back->parts = parts;
    back->count = 0;
    for (size_t p = 0; p < count; p++) {
        if (brought[p] && !lost_a_sibling(&parts[p], &lost_fields)) {
            parts[back->count++] = parts[p];
        }
    }
    back->unusable = arena_printf(way->arena, "%s", text_string(&unusable));
    back->source = back->source != NULL || count == back->count ? back->source : "its output";
    back->time /= transform_time(way->transform, 1.0);
    words_free(&way->names);
    return back->count > 0 || count == 0;
}

bool transform_back(Arena *arena, const Run *run, const Transform *transform,
                    const Snapshot *result, const Snapshot *original, Snapshot *back,
                    Error *error) {
    WayBack way = {arena, run, transform, result, original};
    Component *parts = TAKE(arena, Component, result->count);
    size_t count = 0;
    for (size_t p = 0; p < result->count; p++) {
        const Component *own = snapshot_part(original, result->parts[p].name);
        if (own != NULL) {
            parts[count++] = *own;
        }
    }
    const bool good = bring_all_back(&way, parts, count, back, error) && count > 0;
    back->grid = original->grid;
    return good;
}

bool transform_back_to_grid(Arena *arena, const Run *run, const Transform *transform,
                            const Snapshot *result, const Grid *grid, Snapshot *back,
                            Error *error) {
    WayBack way = {arena, run, transform, result, .grid = grid};
    Component *parts = TAKE(arena, Component, result->count);
    const Support *cells = support_on_grid(arena, grid, 0);
    for (size_t p = 0; p < result->count; p++) {
        const unsigned staggered = result->parts[p].on->staggered;
        parts[p] = result->parts[p];
        parts[p].on = staggered != 0 ? support_on_grid(arena, grid, staggered) : cells;
    }
    const bool good = bring_all_back(&way, parts, result->count, back, error);
    back->grid = grid;
    return good;
}
