#include "harness/judging/view.h"

#include "harness/data/mesh/mesh_pairing.h"
#include "harness/data/numerics/cut.h"
#include "harness/data/numerics/interpolation.h"
#include "harness/judging/extent.h"

static bool apply_cut(Judging *j, const double *at, const Grid *grid, Component *part,
                      Error *error) {
    bool assumes_wall = false;
    const Component whole = *part;
    const bool good = component_cut(&j->arena, part, grid, at, &assumes_wall, error);
    /* On a staggered grid a cut stays linear, since it has that grid's rules at walls and solids.
     */
    if (good && whole.on->kind == LATTICE && !whole.on->on_grid) {
        cut_refine(&j->arena, &whole, part);
    }
    part->kept.absolute = rounding_near(&whole, at);
    return good &&
           (!assumes_wall ||
            require_accepted(j->c, DOUBT_WALL_AT_REST, error,
                             "the cut of %s is between the result's points and a wall, where "
                             "it rests on a velocity of 0 that the solver did not give",
                             part->name));
}

bool view_time(Judging *j, const Run *run, const char *what, double *time, Error *error) {
    *time = judged_time(j, run);
    if (run_is_timed(run)) {
        return true;
    }
    if (*time == 0.0 &&
        !require_accepted(j->c, DOUBT_TIME_ZERO, error,
                          "the result's last state is at t = 0, so the solver may not have run")) {
        return false;
    }
    const double first = judged_time(j, j->runs[0]);
    if (times_differ(*time, first)) {
        return fail(error, "it ends at t = %.15g, and the run with %s at t = %.15g; give \"time\"",
                    *time, j->runs[0]->label, first);
    }
    return !isnan(*time) ||
           fail(error, "\"%.60s\" depends on t, and neither the case nor the result has a time",
                what);
}

bool view_function(Judging *j, const Run *run, const cJSON *formula, Function *function,
                   Error *error) {
    const Expression *tree = scope_compile(j->c->scope, formula, ~0U);
    double time = 0.0;
    const bool good =
        !(tree->uses & USES_TIME) || view_time(j, run, json_string(formula), &time, error);
    *function = tree_function(&j->arena, run, tree, time);
    return good;
}

bool restrict_to(Arena *arena, Function inside, Component *part, Error *error) {
    const Support *on = part->on;
    double *kept = arena_keep(arena, function_on(on, inside, NULL));
    for (size_t i = 0; i < on->count; i++) {
        if (isnan(kept[i])) {
            return fail(error, "the region is NaN at the %s", support_place(on, i).text);
        }
        kept[i] = kept[i] != 0.0 ? on->measure[i] : 0.0;
    }
    part->on = support_measured(arena, on, kept);
    return true;
}

static void warn_of_weights(const Judging *j, const char *name, bool mean_is_taken) {
    const List norms = j->check->norms;
    bool weighed = mean_is_taken && norms.count > 0;
    for (size_t i = 0; i < norms.count; i++) {
        const Norm norm = norm_named(list_word(norms, i));
        weighed = weighed || norm == NORM_L1 || norm == NORM_L2 || norm == NORM_MEAN;
    }
    if (weighed) {
        judge_warning(j,
                      "the table's rows are unevenly spaced, and yet each weighs 1/N in the norm "
                      "or the mean of %s; map a column to \"volume\" in solver.result.fields",
                      name);
    }
}

bool view_restrict(Judging *j, const Run *run, Component *part, size_t all, Error *error) {
    const ViewKeys k = view_keys(j->check, run);
    Function inside;
    const bool good = !k.region.given || (view_function(j, run, k.region.node, &inside, error) &&
                                          restrict_to(&j->arena, inside, part, error));
    if (good && k.up_to_constant.value) {
        component_remove_mean(&j->arena, part);
    }
    extent_add_points(j, run, part, all, k.region.given);
    return good;
}

size_t points_kept(const Support *on) {
    size_t kept = 0;
    for (size_t i = 0; i < on->count; i++) {
        kept += on->measure[i] > 0.0;
    }
    return kept;
}

bool states_axis(const Support *on, size_t axis) {
    return on->mesh == NULL && !on->on_grid && axis < on->dimensions &&
           !(on->unstated >> axis & 1U);
}

/* Interpolation takes no notice of an axis along which a result has one coordinate, so a profile
 * along one line would pass for that along another. Positions may have only six digits. */
static bool is_on_its_line(const Support *own, size_t axis, double wanted, Error *error) {
    if (!states_axis(own, axis)) {
        return true;
    }
    double ends[2];
    support_range(own, axis, ends);
    return ends[0] != ends[1] ||
           fabs(wanted - ends[0]) <= 1e-5 * fmax(fabs(ends[0]), support_extent(own)) ||
           fail(error, "the result is only at %s = %.9g, and is wanted at %.9g", AXIS_NAMES[axis],
                ends[0], wanted);
}

/* An idle axis plays no part in a cut or a probe, and yet the result is somewhere along it. */
static bool reaches(const Support *on, Position place, Error *error) {
    const Mesh *mesh = on->mesh;
    for (size_t a = 0; a < 3; a++) {
        const double x = place.at[a];
        if (mesh != NULL && mesh->idle >> a & 1U &&
            (x < mesh->low[a] - mesh->rounding || x > mesh->high[a] + mesh->rounding)) {
            return fail(error, "%s = %.9g lies outside the mesh, from %.9g to %.9g", AXIS_NAMES[a],
                        x, mesh->low[a], mesh->high[a]);
        }
        if (place.has[a] && !is_on_its_line(on, a, x, error)) {
            return false;
        }
    }
    return true;
}

static bool apply_probe(Judging *j, Position probe, const Grid *grid, Field *field, Error *error) {
    const Support *own = field->parts[0].on;
    const Box box = support_box(own);
    Support point = {
        .kind = CLOUD, .dimensions = own->dimensions, .count = 1, .shape = {1, 1, 1}, .idle = 7U};
    support_position(own, 0, point.beyond);
    for (size_t a = 0; a < 3; a++) {
        if (!probe.has[a] && !(box.idle >> a & 1U)) {
            return fail(error, "the probe has no %s, and the result has that axis", AXIS_NAMES[a]);
        }
        point.beyond[a] = probe.has[a] ? probe.at[a] : point.beyond[a];
        point.coordinates[a] = COPY_IN(&j->arena, &point.beyond[a], 1);
    }
    const Component like = {.name = "", .on = support_uniform(&j->arena, point, 1.0)};
    Component *parts = field_edit(&j->arena, field);
    for (size_t p = 0; p < field->count; p++) {
        parts[p].kept.absolute = rounding_near(&parts[p], point.beyond);
    }
    return field_interpolate(&j->arena, field, grid, field_of(&like), error);
}

bool view_whole(Judging *j, const Run *run, const Snapshot *snapshot, const char *name, bool raw,
                Field *field, Error *error) {
    const ViewKeys k = view_keys(j->check, run);
    const Observer observer = observer_of(run, k.frame, raw || k.up_to_constant.given);
    return find_field(&j->arena, snapshot, name, &observer, field, error) &&
           field_is_finite(*field, error) &&
           (!same_text(j->check->subject.field.text, name) ||
            require_values_inside(j->c, snapshot, name, error));
}

bool view_narrow(Judging *j, const Run *run, const Grid *grid, Field *field, Error *error) {
    const ViewKeys k = view_keys(j->check, run);
    Component *parts = field_edit(&j->arena, field);
    bool good = true;
    for (size_t p = 0; good && p < field->count; p++) {
        const size_t all = parts[p].on->count;
        good = reaches(parts[p].on, k.probe.given ? k.probe : k.cut, error) &&
               (!k.cut.given || apply_cut(j, k.cut.at, grid, &parts[p], error)) &&
               view_restrict(j, run, &parts[p], all, error);
    }
    return good && (!k.probe.given || apply_probe(j, k.probe, grid, field, error));
}

bool view_snapshot(Judging *j, const Run *run, const Snapshot *snapshot, const char *name, bool raw,
                   Field *field) {
    const ViewKeys k = view_keys(j->check, run);
    Error error;
    bool good = view_whole(j, run, snapshot, name, raw, field, &error) &&
                view_narrow(j, run, snapshot->grid, field, &error);
    good = good && (!isnan(field_norm(*field, NORM_LINF, NULL)) ||
                    fail(&error, "no point of %s is in the region or the fluid", name));
    if (!good) {
        judge_error(j, run, "%s", error.text);
    } else if (field->parts[0].on->misweighed) {
        warn_of_weights(j, name,
                        is_derived_by_mean(snapshot, name) || k.up_to_constant.value ||
                            loses_its_mean_unasked(j->check, name));
    }
    return good;
}

bool view_solution(Judging *j, const Run *run, const Changes *changes, const char *name,
                   Field *field) {
    const Snapshot *snapshot = judge_snapshot(j, run, changes, check_time_index(j->check, run));
    return snapshot != NULL && view_snapshot(j, run, snapshot, name, false, field);
}

bool view_subject(Judging *j, const Run *run, Field *field) {
    const Subject subject = j->check->subject;
    return subject.field.given ? view_solution(j, run, &MAIN_SOLVE, subject.field.text, field)
                               : judge_quantity(j, run, subject.quantity.text, field);
}

static bool is_on_same_line(const Support *own, const Support *wanted, Error *error) {
    for (size_t a = 0; a < 3; a++) {
        if (!states_axis(wanted, a)) {
            continue;
        }
        double ends[2];
        support_range(wanted, a, ends);
        if (!is_on_its_line(own, a, ends[0], error) || !is_on_its_line(own, a, ends[1], error)) {
            return false;
        }
    }
    return true;
}

/* A result on the very same mesh is taken as it is, which tells a repeated node from its twins. */
bool view_at(Judging *j, const Run *run, const char *name, Field like, LineRule rule,
             Field *field) {
    const Snapshot *snapshot = judged_snapshot(j, run);
    Error error;
    if (snapshot == NULL) {
        return false;
    }
    bool good = view_whole(j, run, snapshot, name, false, field, &error) &&
                (field->count == like.count ||
                 fail(&error, "%s has %zu components, and what it is compared with has %zu", name,
                      field->count, like.count));
    for (size_t p = 0; good && rule == ON_THE_SAME_LINE && p < like.count; p++) {
        good = is_on_same_line(field->parts[p].on, like.parts[p].on, &error);
    }
    if (!good) {
        return judge_error(j, run, "%s", error.text);
    }
    Field aligned = *field;
    if (like.parts[0].on->mesh != NULL && field_align(&j->arena, like, &aligned, "", &error)) {
        *field = aligned;
    } else if (!field_interpolate(&j->arena, field, snapshot->grid, like, &error)) {
        return judge_error(j, run, "%s", error.text);
    }
    Component *parts = field_edit(&j->arena, field);
    for (size_t p = 0; p < field->count; p++) {
        parts[p].on = like.parts[p].on;
        if (view_keys(j->check, run).up_to_constant.value) {
            component_remove_mean(&j->arena, &parts[p]);
        }
    }
    return true;
}
