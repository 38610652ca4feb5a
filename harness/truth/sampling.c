/* Bringing a result and its reference to the same points. */
#include "harness/data/mesh/mesh.h"
#include "harness/truth/against.h"

bool sample_expression(Judging *j, const Run *run, const cJSON *expression, Function *function) {
    Error error;
    return view_function(j, run, expression, function, &error) ||
           judge_error(j, run, "%s", error.text);
}

static bool has_mesh_cells(const Support *on) {
    return on->mesh != NULL && on->part == OF_CELLS;
}

Field sampled_at(Judging *j, Field like, const Function *functions) {
    const size_t gauss_points = j->check->reference->gauss_points;
    const Quadrature rule = gauss_legendre(gauss_points > 0 ? gauss_points : 5);
    const bool means = samples_means(j->check);
    Component *parts = field_edit(&j->arena, &like);
    for (size_t p = 0; p < like.count; p++) {
        const Support *on = parts[p].on;
        parts[p].values =
            arena_keep(&j->arena, means && has_mesh_cells(on)
                                      ? function_in_cells(on, functions[p])
                                      : function_on(on, functions[p], means ? &rule : NULL));
    }
    return like;
}

/* Where the reference is known at the result's own points, a cut or a probe takes the error from
 * there. Interpolating the field would add an error of its own, which could hide the solver's.
 * Fields on a staggered grid are interpolated as they are, since their rules at the walls hold for
 * the field and not for its error. */
static void interpolate_the_error(Judging *j, const Run *run, const Function *functions,
                                  Field reference, Field *result) {
    const Snapshot *snapshot = judged_snapshot(j, run);
    Field whole;
    if (snapshot->on_grid ||
        !view_whole(j, run, snapshot, j->check->subject.field.text, false, &whole, IGNORED_ERROR)) {
        return;
    }
    const Field known = sampled_at(j, whole, functions);
    Field error = field_difference(&j->arena, whole, known);
    if (!field_is_finite(known, IGNORED_ERROR) ||
        !view_narrow(j, run, snapshot->grid, &error, IGNORED_ERROR)) {
        return;
    }
    Component *parts = field_edit(&j->arena, result);
    for (size_t p = 0; p < result->count; p++) {
        double *values = component_edit(&j->arena, &parts[p]);
        for (size_t i = 0; i < parts[p].on->count; i++) {
            values[i] = reference.parts[p].values[i] + error.parts[p].values[i];
        }
        parts[p].interpolated = false;
    }
}

static bool view_at_points_of_result(Judging *j, const Run *run, Field *result, Field *reference) {
    const Reference *kind = j->check->reference;
    if (!view_subject(j, run, result) || (kind->fits != NULL && !kind->fits(j, run, *result))) {
        return false;
    }
    Function *functions = TAKE(&j->arena, Function, result->count);
    for (size_t p = 0; p < result->count; p++) {
        const Support *on = result->parts[p].on;
        if (samples_means(j->check) && on->kind != LATTICE && !has_mesh_cells(on)) {
            return judge_error(
                j, run, "means over cells need the cells of a mesh, or points that fill a lattice");
        }
        if (!kind->sample(j, run, &result->parts[p], &functions[p])) {
            return false;
        }
    }
    *reference = sampled_at(j, *result, functions);
    Error error;
    if (!field_is_finite(*reference, &error)) {
        return judge_without_number(j, UNSOUND, run, "the reference for %s", error.text);
    }
    if (kind->number != NULL) {
        return true; /* it has no mean to lose, and no value away from the probe */
    }
    Component *parts = field_edit(&j->arena, reference);
    for (size_t p = 0; view_keys(j->check, run).up_to_constant.value && p < result->count; p++) {
        component_remove_mean(&j->arena, &parts[p]);
    }
    if (field_is_interpolated(*result) && !samples_means(j->check)) {
        interpolate_the_error(j, run, functions, *reference, result);
    }
    return true;
}

/* A plane flow may have a third component, which should then be 0. */
static void add_third_component(Arena *arena, Field own, Field *reference) {
    if (own.count == 3 && reference->count == 2 && own.parts[2].on->dimensions == 2) {
        Component parts[] = {reference->parts[0], reference->parts[1], reference->parts[1]};
        parts[2].name = own.parts[2].name;
        parts[2].values = TAKE(arena, double, parts[2].on->count);
        *reference = (Field){3, COPY_IN(arena, parts, 3)};
    }
}

/* The result is brought to the reference's points, and not the other way round, since a published
 * profile has too few for that. */
static bool view_at_points_of_reference(Judging *j, const Run *run, Field *result,
                                        Field *reference) {
    const Reference *kind = j->check->reference;
    const Subject subject = j->check->subject;
    if (subject.quantity.given) {
        return kind->load(j, run, reference) && view_subject(j, run, result);
    }
    const Snapshot *own = judged_snapshot(j, run);
    if (own == NULL || !kind->load(j, run, reference)) {
        return false;
    }
    Component *parts = field_edit(&j->arena, reference);
    for (size_t p = 0; p < reference->count; p++) {
        Error error;
        if (!view_restrict(j, run, &parts[p], parts[p].on->count, &error)) {
            return judge_error(j, run, "the reference cannot be used: %s", error.text);
        }
    }
    if (isnan(field_norm(*reference, NORM_LINF, NULL))) {
        return judge_error(j, run,
                           "the reference cannot be used: none of its points is in the region");
    }
    add_third_component(&j->arena, snapshot_field(&j->arena, own, subject.field.text), reference);
    return view_at(j, run, subject.field.text, *reference, ON_THE_SAME_LINE, result);
}

bool view_against(Judging *j, const Run *run, Field *result, Field *reference) {
    return j->check->reference->load != NULL
               ? view_at_points_of_reference(j, run, result, reference)
               : view_at_points_of_result(j, run, result, reference);
}
