#include "harness/diagnosis/study.h"

#include "harness/case/manufactured/manufactured.h"
#include "harness/data/numerics/interpolation.h"
#include "harness/data/numerics/zones.h"
#include "harness/drivers/functions.h"
#include "harness/truth/against.h"

bool studied_result(const ErrorStudy *s, const Run *run, const Changes *changes, Field *result) {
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

static bool function_for(const ErrorStudy *s, const Run *run, const Changes *changes,
                         const Component *part, Function *function) {
    Judging *j = s->j;
    if (changes->end_time > 0.0) {
        return j->check->reference->sample(j, run_ending_at(&j->arena, run, changes->end_time),
                                           part, function);
    }
    const Stated *stated = !same_changes(changes, &MAIN_SOLVE)
                               ? stated_named(functions_of_solve(run, changes).exact, part->name)
                               : NULL;
    if (stated == NULL) {
        return j->check->reference->sample(j, run, part, function);
    }
    *function = tree_function(&j->arena, run, stated->tree, judged_time(j, run));
    return true;
}

bool studied_reference(const ErrorStudy *s, const Run *run, const Changes *changes, Field like,
                       Field *reference) {
    Function *functions = TAKE(&s->j->arena, Function, like.count);
    for (size_t p = 0; p < like.count; p++) {
        if (!function_for(s, run, changes, &like.parts[p], &functions[p])) {
            return false;
        }
    }
    *reference = sampled_at(s->j, like, functions);
    return field_is_finite(*reference, IGNORED_ERROR);
}

/* The function's values at the points, when each coordinate c along an axis is replaced by
 * scale·c + shift. The caller frees them. */
static double *values_beside(const Support *on, Function function, size_t axis, double scale,
                             double shift) {
    AUTO_FREE double *moved =
        duplicate(on->coordinates[axis], support_coordinate_count(on, axis), sizeof(double));
    for (size_t i = 0; i < support_coordinate_count(on, axis); i++) {
        moved[i] = scale * moved[i] + shift;
    }
    Support beside = *on;
    beside.coordinates[axis] = moved;
    return function_on(&beside, function, NULL);
}

Field reference_slope(const ErrorStudy *s, const Changes *changes, Field like, size_t axis) {
    Component *parts = field_edit(&s->j->arena, &like);
    for (size_t k = 0; k < like.count; k++) {
        Component *part = &parts[k];
        const double step = 0.5 * spacing_along(part->on, axis);
        double *slopes = TAKE(&s->j->arena, double, part->on->count);
        Function function;
        if (step > 0.0 && function_for(s, s->fine, changes, part, &function)) {
            AUTO_FREE double *below = values_beside(part->on, function, axis, 1.0, -step);
            AUTO_FREE double *above = values_beside(part->on, function, axis, 1.0, step);
            for (size_t i = 0; i < part->on->count; i++) {
                slopes[i] =
                    isfinite(above[i] - below[i]) ? (above[i] - below[i]) / (2.0 * step) : 0.0;
            }
        }
        part->values = slopes;
    }
    return like;
}

/* The error of one solve. */
typedef struct {
    Field result;
    Field error;
    double norms[NORM_LINF + 1]; /* only those that the check has */
    double sizes[NORM_LINF + 1]; /* the same norms of the reference */
} Measured;

/* The fields live in `kept`. The reference is freed at once, since it is as large. */
static bool measure(const ErrorStudy *s, const Run *run, const Changes *changes, Arena *kept,
                    Measured *m) {
    Judging own = *s->j;
    own.arena = (Arena){0};
    ErrorStudy study = *s;
    study.j = &own;
    bool good = studied_result(&study, run, changes, &m->result);
    arena_adopt(kept, &own.arena);
    Field reference;
    good = good && studied_reference(&study, run, changes, m->result, &reference);
    if (good) {
        m->error = field_difference(kept, m->result, reference);
        Component *parts = field_edit(kept, &m->error);
        for (size_t p = 0; s->up_to_constant && p < reference.count; p++) {
            component_remove_mean(kept, &parts[p]);
        }
        for (size_t n = 0; n < own.check->norms.count; n++) {
            const Norm norm = norm_named(list_word(own.check->norms, n));
            m->norms[norm] = field_norm(m->error, norm, NULL);
            m->sizes[norm] = field_norm(reference, norm, NULL);
        }
    }
    arena_free(&own.arena);
    return good;
}

/* A dataset stands for a run and its changes. This is all else that its error depends on. */
static const char *error_key(const ErrorStudy *s) {
    return worded(s->j, "the error of %s%s for the check %p", s->field,
                  s->up_to_constant ? " less its mean" : "", (const void *)s->j->check);
}

/* Many questions need the same error, in round after round. NULL if it cannot be measured. */
static const Measured *measured_once(const ErrorStudy *s, const Run *run, const Changes *changes) {
    Solution *solution = solution_find(s->j->solutions[run->index], changes);
    if (solution == NULL) {
        return NULL;
    }
    Dataset *dataset = &solution->dataset;
    const char *key = error_key(s);
    Measured m = {0};
    if (dataset_recall(dataset, key) == NULL && measure(s, run, changes, &dataset->arena, &m)) {
        const size_t bytes = m.error.count * m.error.parts[0].on->count * sizeof(double);
        dataset_remember_view(dataset, key, &m, sizeof m, bytes);
    }
    const Measured *known = dataset_recall(dataset, key);
    return known != NULL && isfinite(known->norms[s->norm]) ? known : NULL;
}

MemoPlace memo_place(const ErrorStudy *s, const Errors *errors, const char *what) {
    Solution *fine = solution_find(s->j->solutions[s->fine->index], &errors->changes);
    const char *key = worded(
        s->j, "%s, beside the run %p, in the norm %d, for orders %a and %a: %s", error_key(s),
        (const void *)s->coarse, (int)s->norm, s->least_order, s->due_order, what);
    return (MemoPlace){&fine->dataset, key};
}

/* The fine error at the coarse points. That takes long, and is asked for in each round. */
static bool interpolate_once(const ErrorStudy *s, const Errors *errors, Field *field) {
    Judging *j = s->j;
    Component *parts = field_edit(&j->arena, field);
    for (size_t p = 0; p < field->count; p++) {
        const Field coarse = field_of(&errors->coarse.parts[p]);
        const MemoPlace memo = memo_place(s, errors, worded(j, "part %zu, interpolated", p));
        if (dataset_recall(memo.dataset, memo.key) == NULL) {
            Field one = field_of(&parts[p]);
            if (!field_interpolate(&j->arena, &one, NULL, coarse, IGNORED_ERROR)) {
                return false;
            }
            dataset_remember(memo.dataset, memo.key, one.parts->values,
                             coarse.parts->on->count * sizeof(double));
        }
        parts[p].on = coarse.parts->on;
        parts[p].values = dataset_recall(memo.dataset, memo.key);
    }
    return true;
}

/* slow = e_fine − e_coarse/ratio^p, in which an error of order p cancels. */
Field slow_part(const ErrorStudy *s, const Errors *errors) {
    Arena *arena = &s->j->arena;
    Field slow = errors->fine;
    if (slow.count != errors->coarse.count || !interpolate_once(s, errors, &slow)) {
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

bool errors_of(const ErrorStudy *s, const Changes *changes, Errors *errors) {
    *errors = (Errors){.changes = *changes, .order = NAN};
    const Measured *fine = measured_once(s, s->fine, changes);
    const Measured *coarse = s->coarse != NULL ? measured_once(s, s->coarse, changes) : NULL;
    if (fine == NULL || (s->coarse != NULL && coarse == NULL)) {
        return false;
    }
    errors->result = fine->result;
    errors->fine = fine->error;
    errors->error = fine->norms[s->norm];
    errors->size = fine->sizes[s->norm];
    if (coarse != NULL) {
        errors->coarse = coarse->error;
        errors->order = order_between(s, coarse->norms[s->norm], errors->error);
    }
    return true;
}

bool study_pair(ErrorStudy *s, const Refinement *sweep, size_t before_finest) {
    const Refinement *fine = &sweep[s->j->run_count - 1 - before_finest];
    s->fine = fine->run;
    s->coarse = fine[-1].run;
    s->ratio = fine[-1].h / fine->h;
    return errors_of(s, &MAIN_SOLVE, &s->main);
}

bool study_sweep(ErrorStudy *s, const Refinement *sweep) {
    const List norms = s->j->check->norms;
    ErrorStudy each = *s;
    s->main.order = INFINITY;
    for (size_t n = 0; n < norms.count; n++) {
        each.norm = norm_named(list_word(norms, n));
        if (study_pair(&each, sweep, 0) && each.main.order < s->main.order) {
            *s = each;
        }
    }
    s->judged_order = s->main.order;
    return s->coarse != NULL;
}

double order_between(const ErrorStudy *s, double coarse_error, double fine_error) {
    return log(coarse_error / fine_error) / log(s->ratio);
}

double slow_size(const ErrorStudy *s, double order, double fine_error) {
    return fine_error * fmax(0.0, 1.0 - pow(s->ratio, order - s->due_order));
}

Recovery recovery_of(const ErrorStudy *s, double order) {
    const double shortfall = s->due_order - s->main.order;
    if (order >= fmax(s->least_order, s->due_order - 0.4 * shortfall)) {
        return ORDER_RETURNS;
    }
    return order < fmin(s->least_order, s->due_order - 0.5 * shortfall) ? ORDER_STAYS_LOW
                                                                        : ORDER_UNCLEAR;
}

static const Support *points_of_study(const ErrorStudy *s) {
    return s->main.fine.parts[0].on;
}

unsigned varying_axes(const ErrorStudy *s) {
    unsigned axes = 0;
    for (size_t a = 0; a < 3; a++) {
        axes |= spacing_along(points_of_study(s), a) > 0.0 ? 1U << a : 0;
    }
    return axes;
}

Bounds studied_domain(const ErrorStudy *s) {
    const Case *c = s->j->c;
    const Support *on = points_of_study(s);
    const Box box = support_box(on);
    Bounds domain;
    for (size_t a = 0; a < 3; a++) {
        const cJSON *range = c->domain.axes[a] != NULL ? c->domain.axes[a] : c->grid.axes[a].range;
        const bool has_cells = on->kind == LATTICE && a < on->dimensions;
        domain.low[a] = range != NULL ? run_value(s->fine, cJSON_GetArrayItem(range, 0))
                        : has_cells   ? on->bounds[a][0]
                                      : box.low[a];
        domain.high[a] = range != NULL ? run_value(s->fine, cJSON_GetArrayItem(range, 1))
                         : has_cells   ? on->bounds[a][on->shape[a]]
                                       : box.high[a];
    }
    return domain;
}

/* A vortex is taken for periodic though it only dies away, so the ends need not agree closely. */
bool may_be_periodic(const ErrorStudy *s, size_t axis) {
    const Statements exact = s->j->c->manufactured->exact;
    const Support *on = points_of_study(s);
    const Bounds domain = studied_domain(s);
    for (size_t k = 0; k < exact.count; k++) {
        const Stated *field = &exact.items[k];
        const Function function =
            tree_function(&s->j->arena, s->fine, field->tree, judged_time(s->j, s->fine));
        AUTO_FREE double *inside = function_on(on, function, NULL);
        AUTO_FREE double *low = values_beside(on, function, axis, 0.0, domain.low[axis]);
        AUTO_FREE double *high = values_beside(on, function, axis, 0.0, domain.high[axis]);
        double jump = 0.0;
        double variation = 0.0;
        for (size_t i = 0; i < on->count; i++) {
            jump = fmax(jump, fabs(high[i] - low[i]));
            variation = fmax(variation, fabs(inside[i] - low[i]));
        }
        if (jump > 0.1 * variation) {
            return false;
        }
    }
    return true;
}
