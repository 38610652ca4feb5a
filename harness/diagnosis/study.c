#include "harness/diagnosis/study.h"

#include "harness/data/numerics/interpolation.h"
#include "harness/drivers/functions.h"
#include "harness/truth/against.h"

bool result_of(const Study *s, const Run *run, const Changes *changes, Field *result) {
    Judging *j = s->j;
    Solution *solution = solution_find(j->solutions[run->index], changes);
    const size_t time_index = changes->end_time > 0.0 ? 1 : check_time_index(j->check, run);
    const Snapshot *snapshot = solution != NULL && solution->failure == NULL
                                   ? dataset_snapshot(&solution->dataset, time_index, IGNORED_ERROR)
                                   : NULL;
    if (snapshot == NULL || !view_whole(j, run, snapshot, s->field, false, result, IGNORED_ERROR)) {
        return false;
    }
    const Written region = view_keys(j->check, run).region;
    Component *parts = field_edit(&j->arena, result);
    for (size_t p = 0; region.given && p < result->count; p++) {
        Function inside;
        if (!view_function(j, run, region.node, &inside, IGNORED_ERROR) ||
            !restrict_to(&j->arena, inside, &parts[p], IGNORED_ERROR)) {
            return false;
        }
    }
    return result->count > 0;
}

bool reference_of(const Study *s, const Run *run, const Changes *changes, Field like,
                  Field *reference) {
    Judging *j = s->j;
    const Run *timed =
        changes->end_time > 0.0 ? run_ending_at(&j->arena, run, changes->end_time) : run;
    const bool is_changed = changes != &MAIN_SOLVE && changes->end_time == 0.0;
    const Statements exact = is_changed ? functions_of_solve(run, changes).exact : (Statements){0};
    Function *functions = TAKE(&j->arena, Function, like.count);
    for (size_t p = 0; p < like.count; p++) {
        const Stated *stated = stated_named(exact, like.parts[p].name);
        if (stated != NULL) {
            functions[p] = tree_function(&j->arena, run, stated->tree, judged_time(j, run));
        } else if (!j->check->reference->sample(j, timed, &like.parts[p], &functions[p])) {
            return false;
        }
    }
    *reference = sampled_at(j, like, functions);
    return field_is_finite(*reference, IGNORED_ERROR);
}

/* Sets `fine`, and the members that go with it. */
static bool measure(const Study *s, const Run *run, const Changes *changes, Errors *errors) {
    Arena *arena = &s->j->arena;
    Field reference;
    if (!result_of(s, run, changes, &errors->result) ||
        !reference_of(s, run, changes, errors->result, &reference)) {
        return false;
    }
    errors->fine = field_difference(arena, errors->result, reference);
    Component *parts = field_edit(arena, &errors->fine);
    for (size_t p = 0; view_keys(s->j->check, run).up_to_constant.value && p < reference.count;
         p++) {
        component_remove_mean(arena, &parts[p]);
    }
    errors->error = field_norm(errors->fine, s->norm, NULL);
    errors->size = field_norm(reference, s->norm, NULL);
    return isfinite(errors->error);
}

/* slow = e_fine − e_coarse/ratio^p, in which an error of order p cancels. */
static Field slow_part(const Study *s, const Errors *errors) {
    Arena *arena = &s->j->arena;
    Field slow = errors->fine;
    if (slow.count != errors->coarse.count ||
        !field_interpolate(arena, &slow, NULL, errors->coarse, IGNORED_ERROR)) {
        return (Field){0};
    }
    const double fall = pow(s->ratio, s->due_order);
    Component *parts = field_edit(arena, &slow);
    for (size_t p = 0; p < slow.count; p++) {
        double *values = component_edit(arena, &parts[p]);
        for (size_t i = 0; i < parts[p].on->count; i++) {
            values[i] -= errors->coarse.parts[p].values[i] / fall;
        }
    }
    return slow;
}

bool errors_of(const Study *s, const Changes *changes, Errors *errors) {
    Errors coarse = {0};
    *errors = (Errors){.order = NAN};
    if (!measure(s, s->fine, changes, errors) ||
        (s->coarse != NULL && !measure(s, s->coarse, changes, &coarse))) {
        return false;
    }
    if (s->coarse != NULL) {
        errors->coarse = coarse.fine;
        errors->order = order_between(s, coarse.error, errors->error);
        errors->slow = slow_part(s, errors);
    }
    return true;
}

double order_between(const Study *s, double coarse_error, double fine_error) {
    return log(coarse_error / fine_error) / log(s->ratio);
}

double slow_size(const Study *s, double order, double fine_error) {
    return fine_error * fmax(0.0, 1.0 - pow(s->ratio, order - s->due_order));
}

Recovery recovery_of(const Study *s, double order) {
    const double shortfall = s->due_order - s->main.order;
    if (order >= fmax(s->least_order, s->due_order - 0.4 * shortfall)) {
        return ORDER_RETURNS;
    }
    return order < fmin(s->least_order, s->due_order - 0.5 * shortfall) ? ORDER_STAYS_LOW
                                                                        : ORDER_UNCLEAR;
}
