/* The output that solver.result describes. */
#include "harness/formats/result.h"
#include "harness/case/doubts.h"
#include "harness/data/mesh/mesh.h"
#include "harness/drivers/command/command.h"

#include <math.h>

bool require_domain(const Run *run, const Snapshot *snapshot, Error *error) {
    const Support *before = NULL;
    for (size_t p = 0; p < snapshot->count; p++) {
        const Component *part = &snapshot->parts[p];
        const Support *on = part->on;
        /* A spare part is held to it under its other name, or lies on other points. */
        if (part->spare || (on->mesh != NULL && on->mesh->role != MESH_DOMAIN)) {
            continue;
        }
        /* A profile that follows a field in one file has fewer axes, and need not fill them. */
        const bool skipped =
            on == before || (before != NULL && on->mesh == NULL && snapshot->source != NULL &&
                             on->dimensions < before->dimensions);
        before = on;
        if (skipped) {
            continue;
        }
        const Box box = support_box(part->on);
        if (!domain_is_filled(run, &box, error)) {
            return fail(error, "%s does not fill the domain, as one rank's piece would not: %s",
                        part->name, error->text);
        }
        if (!manufactured_holds_on(run, part->on, run_is_timed(run) ? run->end : snapshot->time,
                                   error)) {
            return fail(error, "at the points of %s, %s", part->name, error->text);
        }
    }
    return true;
}

/* A NaN in any field says that the solver broke down, whichever field is judged. */
static bool require_finite(const Snapshot *snapshot, Error *error) {
    return field_is_finite((Field){snapshot->count, snapshot->parts}, error) ||
           fail(error, "%s: %s; if that field may hold anything, name it in solver.result.ignore",
                snapshot->source, error->text);
}

/* Sets *broken if it fails on a field's values, and not because the output is missing. */
static bool read_output(Collector *c, size_t t, Snapshot *snapshot, bool *broken, Error *error) {
    const Run *run = c->solve->run;
    const cJSON *keys = case_get(run->c, "solver", "result");
    const char *own_folder = output_folder(&c->arena, c->dataset, run, t);
    AUTO(words_free) Words files = {0};
    AUTO(words_free) Words sources = {0};
    EACH_OF(file, json_get(keys, "file")) {
        words_add(&files, file_named(c, file));
    }
    const ResultSource source = {.folder = is_folder(own_folder) ? own_folder : c->dataset->folder,
                                 .files = &files,
                                 .keys = keys,
                                 .timed = run_is_timed(run),
                                 .time = run->times[t],
                                 .needs_time = !is_folder(own_folder),
                                 .root = c->dataset->folder,
                                 .wants_extras = c->solve->wants & WANTS_EXTRAS,
                                 .notes = &c->dataset->notes,
                                 .sources = &sources,
                                 .known_times = c->known_times,
                                 .must_be_sound = true,
                                 .found_broken = broken};
    bool good = result_read(&c->arena, &source, snapshot, error);
    for (size_t i = 0; good && i < sources.count; i++) {
        good = require_written(&c->planted, sources.items[i], error);
    }
    if (good && !require_finite(snapshot, error)) {
        *broken = true;
        return false;
    }
    return good;
}

static bool complete_output(Collector *c, size_t t, Snapshot *snapshot, Error *error) {
    const Run *run = c->solve->run;
    if (snapshot->count == 0) {
        return fail(error, "%s: it has no field that can be used%s%.1000s", snapshot->source,
                    snapshot->unusable[0] != '\0' ? ":\n" : "", snapshot->unusable);
    }
    if (!run_is_timed(run) && snapshot->time == 0.0 && c->planted.copied > 0 &&
        !require_accepted(run->c, DOUBT_TIME_ZERO, error,
                          "%s: its last state is at t = 0, so the solver may not have run",
                          snapshot->source)) {
        return false;
    }
    snapshot_tell_precisions(&c->arena, snapshot);
    return require_domain(run, snapshot, error) &&
           derive_fields(&c->arena, run, run_is_timed(run) ? run->times[t] : snapshot->time,
                         snapshot, error);
}

/* An earlier output may be missing until a check asks for it, but it may not be broken. */
SolveStatus collect_result(Collector *c, size_t t, Error *error) {
    if (t == 0 && !(c->solve->wants & WANTS_START)) {
        return SOLVED;
    }
    const Run *run = c->solve->run;
    const bool last = t + 1 == run->time_count;
    Snapshot snapshot;
    bool broken = false;
    if (!read_output(c, t, &snapshot, &broken, error) || !complete_output(c, t, &snapshot, error)) {
        if (broken && !last) {
            describe(error, "at t = %g, %s", run->times[t], error->text);
        }
        return broken || last ? SOLVE_FAILED : note_absence(c, t, error);
    }
    c->anything = true;
    return solve_put(c->solve, c->dataset, t, &snapshot, error) ? SOLVED : SOLVE_UNWRITABLE;
}
