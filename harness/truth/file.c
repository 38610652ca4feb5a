/* A reference in a file. The result is brought to the file's points, and not the other way round,
 * since a published profile has too few for that. */
#include "harness/data/numerics/cut.h"
#include "harness/formats/result.h"
#include "harness/judging/extent.h"
#include "harness/judging/view.h"

/* A profile has no coordinate across itself, which the check's cut then gives. Of a file that has
 * one, only the cut is kept. */
static bool place_on_cut(Judging *j, const Run *run, Component *part, Error *error) {
    Support *on = COPY_IN(&j->arena, part->on, 1);
    double at[3];
    bool cuts = false;
    for (size_t a = 0; a < 3; a++) {
        at[a] = run_value(run, json_get(view_keys(j->check, run).cut.node, AXIS_NAMES[a]));
        const bool given = a < on->dimensions && !(on->idle >> a & 1U);
        cuts = cuts || (given && !isnan(at[a]));
        if (isnan(at[a]) || given || on->mesh != NULL) {
            continue;
        }
        const bool stated = a < on->dimensions && !(on->unstated >> a & 1U);
        if (stated && !(fabs(on->coordinates[a][0] - at[a]) <= 5e-6 * fabs(at[a]))) {
            return fail(error, "it is at %s = %.9g, and the cut at %.9g", AXIS_NAMES[a],
                        on->coordinates[a][0], at[a]);
        }
        const size_t count = support_coordinate_count(on, a);
        double *level = TAKE(&j->arena, double, count + 1);
        for (size_t i = 0; i <= count; i++) {
            level[i] = at[a];
        }
        on->coordinates[a] = on->bounds[a] = level;
        on->beyond[a] = at[a];
    }
    part->on = on;
    return !cuts || component_cut(&j->arena, part, NULL, at, &(bool){false}, error);
}

/* Along each axis of the result, the reference's points must be somewhere. */
static bool has_every_axis(const Judging *j, const Support *own, const Support *reference,
                           Error *error) {
    const Box box = support_box(own);
    for (size_t a = 0; a < 3; a++) {
        const bool given = reference->mesh != NULL ||
                           (a < reference->dimensions && !(reference->unstated >> a & 1U));
        if (!(box.idle >> a & 1U) && !given &&
            json_get(view_keys(j->check, NULL).cut.node, AXIS_NAMES[a]) == NULL) {
            return fail(error,
                        "it has no %s; map that in \"fields\", or give it in the check's \"cut\"",
                        AXIS_NAMES[a]);
        }
    }
    return true;
}

/* A plane flow may have a third component, which should then be 0. */
void add_third_component(Arena *arena, Field own, Field *reference) {
    if (own.count == 3 && reference->count == 2 && own.parts[2].on->dimensions == 2) {
        Component parts[] = {reference->parts[0], reference->parts[1], reference->parts[1]};
        parts[2].name = own.parts[2].name;
        parts[2].values = TAKE(arena, double, parts[2].on->count);
        *reference = (Field){3, COPY_IN(arena, parts, 3)};
    }
}

bool view_against_file(Judging *j, const Run *run, const cJSON *keys, const char *name,
                       Field *result, Field *reference) {
    AUTO(words_free) Words files = {0};
    EACH_OF(file, json_get(keys, "file")) {
        words_add(&files, json_string(file));
    }
    Notes notes = {0};
    const ResultSource source = {
        j->c->folder, &files, keys, run_is_timed(run), check_time(j->check, run), .notes = &notes};
    const ViewKeys k = view_keys(j->check, run);
    const Observer observer = observer_of(run, k.frame, k.up_to_constant.given);
    const Snapshot *own = judge_snapshot(j, run, &MAIN_SOLVE, check_time_index(j->check, run));
    Snapshot theirs;
    Error error;
    if (own == NULL) {
        return false;
    }
    bool good = result_read(&j->arena, &source, &theirs, &error) &&
                find_field(&j->arena, &theirs, name, &observer, reference, &error) &&
                field_is_finite(*reference, &error);
    for (size_t i = 0; i < notes.warnings.count; i++) {
        judge_warning(j, "%s", notes.warnings.items[i]);
    }
    words_free(&notes.warnings);
    cJSON_Delete(notes.skipped_lines);
    if (good) {
        extent_add_reference(j, run, *reference);
    }
    Component *parts = good ? field_edit(&j->arena, reference) : NULL;
    for (size_t p = 0; good && p < reference->count; p++) {
        good = (own->count == 0 || has_every_axis(j, own->parts[0].on, parts[p].on, &error)) &&
               place_on_cut(j, run, &parts[p], &error) &&
               view_restrict(j, run, &parts[p], parts[p].on->count, &error);
    }
    good = good && (!isnan(field_norm(*reference, NORM_LINF, NULL)) ||
                    fail(&error, "none of its points is in the region"));
    if (!good) {
        return judge_error(j, run, "the reference cannot be used: %s", error.text);
    }
    add_third_component(&j->arena, snapshot_field(&j->arena, own, name), reference);
    return view_at(j, run, name, *reference, result);
}
