/* "against": {"file": …}. A field or a history in a file beside the case, in any format. */
#include "harness/case/file_keys.h"
#include "harness/case/named_paths.h"
#include "harness/data/numerics/cut.h"
#include "harness/formats/result.h"
#include "harness/judging/extent.h"
#include "harness/judging/reference_files.h"
#include "harness/truth/stored_history.h"

#include <string.h>

typedef struct {
    List file;
    Number time_atol;
} Keys;

static const Key KEYS[] = {
    {"file", KEY_OWN,
     "A file beside the case, or a list. The result is interpolated to its points.",
     .schema = FILE_LIST_SCHEMA, INTO(Keys, file)},
    {"time_atol", KEY_NUMBER, "How far the time of that file may be from the one that is judged.",
     .range = NOT_NEGATIVE, INTO(Keys, time_atol)},
    {.keys = FILE_KEYS},
    {0}};

TYPED_KEYS(Keys, keys_of, KEYS)

static void require_file(Case *c, const cJSON *file, const char *name) {
    AUTO_FREE char *path = path_join(c->folder, name);
    if (!path_exists(path) && strchr(name, '*') == NULL) {
        case_problem(c, file, "there is no %s", path);
    }
}

static bool may_have_names(const cJSON *file) {
    return strchr(json_string(file), '{') != NULL;
}

static void read(Check *check) {
    file_keys_read(check->c, check->against);
    if (check->subject.quantity.given) {
        stored_history_read(check);
    }
    EACH_OF(file, keys_of(check, NULL).file.node) {
        if (!may_have_names(file)) {
            require_file(check->c, file, json_string(file));
        }
    }
}

static void resolve(const Check *check, const Run *run) {
    EACH_OF(file, keys_of(check, NULL).file.node) {
        if (may_have_names(file)) {
            AUTO_FREE char *name = path_for_run(run, json_string(file));
            require_file(check->c, file, name);
        }
    }
}

static double time_atol_of(const Check *check, const Run *run) {
    const Number time_atol = keys_of(check, run).time_atol;
    return time_atol.given ? time_atol.value : 0.0;
}

/* In a case with no time, each side is read at its last. The reference is not read at the result's,
 * since a run that stopped early would then pass. */
static bool require_time_of_result(Judging *j, const Run *run, double time, Error *error) {
    const double own = judged_time(j, run);
    return run_is_timed(run) || !times_differ(own, time) ||
           fabs(own - time) <= time_atol_of(j->check, run) ||
           result_ignores(j->c->result, "time") || result_ignores(j->check->against, "time") ||
           fail(error,
                "the result is at t = %.12g, and the reference at t = %.12g; if that is near "
                "enough, give \"time_atol\" beside \"file\", or for a steady solver \"ignore\": "
                "[\"time\"]",
                own, time);
}

static bool read_field(Judging *j, const Run *run, Field *field, Error *error) {
    AUTO(words_free) Words files = {0};
    EACH_OF(file, keys_of(j->check, run).file.node) {
        words_adopt(&files, path_for_run(run, json_string(file)));
    }
    Notes notes = {0};
    const ResultSource source = {.folder = j->c->folder,
                                 .files = &files,
                                 .keys = j->check->against,
                                 .timed = run_is_timed(run),
                                 .time = check_time(j->check, run),
                                 .is_reference = true,
                                 .time_atol = time_atol_of(j->check, run),
                                 .may_leave_gaps = domain_is_no_box(j->c),
                                 .notes = &notes};
    const ViewKeys view = view_keys(j->check, run);
    const Observer observer = observer_of(run, view.frame, view.up_to_constant.given);
    Snapshot snapshot;
    const bool good =
        result_read(&j->arena, &source, &snapshot, error) &&
        require_time_of_result(j, run, snapshot.time, error) &&
        find_field(&j->arena, &snapshot, j->check->subject.field.text, &observer, field, error) &&
        field_is_finite(*field, error);
    for (size_t i = 0; i < notes.warnings.count; i++) {
        judge_warning(j, "%s", notes.warnings.items[i]);
    }
    words_free(&notes.warnings);
    cJSON_Delete(notes.skipped_lines);
    return good;
}

/* Along each axis of the result, the file or the check's cut must say where the points are. */
static bool has_every_axis(const Support *own, const Support *reference, Position cut,
                           Error *error) {
    const Box box = support_box(own);
    for (size_t a = 0; a < 3; a++) {
        const bool given = reference->mesh != NULL || states_axis(reference, a);
        if (!(box.idle >> a & 1U) && !given && !cut.has[a]) {
            return fail(error,
                        "it has no %s; map that in \"fields\", or give it in the check's \"cut\"",
                        AXIS_NAMES[a]);
        }
    }
    return true;
}

/* A profile has no coordinate across itself, so the check's cut gives that. If the file does span
 * the axis, only the cut is kept. */
static bool place_on_cut(Arena *arena, Position cut, Component *part, Error *error) {
    Support *on = COPY_IN(arena, part->on, 1);
    bool needs_cutting = false;
    for (size_t a = 0; a < 3; a++) {
        const double at = cut.at[a];
        const bool spanned = a < on->dimensions && !(on->idle >> a & 1U);
        needs_cutting = needs_cutting || (spanned && cut.has[a]);
        if (!cut.has[a] || spanned || on->mesh != NULL) {
            continue;
        }
        if (states_axis(on, a) && !(fabs(on->coordinates[a][0] - at) <= 5e-6 * fabs(at))) {
            return fail(error, "it is at %s = %.9g, and the cut at %.9g", AXIS_NAMES[a],
                        on->coordinates[a][0], at);
        }
        const size_t count = support_coordinate_count(on, a);
        double *level = TAKE(arena, double, count + 1);
        for (size_t i = 0; i <= count; i++) {
            level[i] = at;
        }
        on->coordinates[a] = on->bounds[a] = level;
        on->beyond[a] = at;
    }
    part->on = on;
    return !needs_cutting || component_cut(arena, part, NULL, cut.at, &(bool){false}, error);
}

static bool load(Judging *j, const Run *run, Field *field) {
    if (j->check->subject.quantity.given) {
        return stored_history_last_value(j, run, field);
    }
    Error error;
    if (!read_field(j, run, field, &error)) {
        return judge_lack_of_reference(j, run, "the reference cannot be used: %s", error.text);
    }
    extent_add_reference(j, run, *field);
    const Snapshot *own = judged_snapshot(j, run);
    const Position cut = view_keys(j->check, run).cut;
    Component *parts = field_edit(&j->arena, field);
    for (size_t p = 0; p < field->count; p++) {
        if ((own->count > 0 && !has_every_axis(own->parts[0].on, parts[p].on, cut, &error)) ||
            !place_on_cut(&j->arena, cut, &parts[p], &error)) {
            return judge_error(j, run, "the reference cannot be used: %s", error.text);
        }
    }
    return true;
}

static const char *details(Judging *j) {
    return as_written(j, keys_of(j->check, NULL).file.node);
}

static void add_digests(const Check *check, cJSON *digests) {
    reference_files_add_digests(check, keys_of(check, NULL).file.node, digests);
}

const Reference FILE_REFERENCE = {
    .name = "reference in",
    .keys = KEYS,
    .load = load,
    .load_rows = stored_history_rows,
    .has_quantities = true,
    .is_stored_output = true,
    .read = read,
    .resolve = resolve,
    .details = details,
    .add_digests = add_digests,
};
