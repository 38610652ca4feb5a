/* The output that solver.result describes. */
#include "harness/formats/result.h"
#include "harness/drivers/command/command.h"

#include <math.h>

bool require_domain(const Run *run, const Snapshot *snapshot, Error *error) {
    for (size_t p = 0; p < snapshot->count; p++) {
        const Component *part = &snapshot->parts[p];
        if (p > 0 &&
            (part->on == part[-1].on || (part->on->mesh == NULL && snapshot->source != NULL &&
                                         part->on->dimensions < part[-1].on->dimensions))) {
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

/* A field that the case does not name may be anything, but a NaN there is seldom harmless. */
static bool require_finite(const Collector *c, const Snapshot *snapshot, Error *error) {
    const cJSON *result = case_get(c->solve->run->c, "solver", "result");
    for (size_t p = 0; p < snapshot->count; p++) {
        const Component *part = &snapshot->parts[p];
        const char *name = part->field != NULL ? part->field : part->name;
        if (field_is_finite(field_of(part), error)) {
            continue;
        }
        if (json_get(json_get(result, "fields"), name) != NULL) {
            return fail(error, "%s: %s", snapshot->source, error->text);
        }
        words_adopt(&c->dataset->notes.warnings,
                    formatted("%s: %s is not finite everywhere", snapshot->source, part->name));
    }
    return true;
}

static bool read_output(Collector *c, size_t t, Snapshot *snapshot, Error *error) {
    const Run *run = c->solve->run;
    const cJSON *keys = case_get(run->c, "solver", "result");
    const char *own_folder = output_folder(&c->arena, c->dataset, run, t);
    AUTO(words_free) Words files = {0};
    AUTO(words_free) Words sources = {0};
    EACH_OF(file, json_get(keys, "file")) {
        words_add(&files, file_named(c, file));
    }
    const ResultSource source = {is_folder(own_folder) ? own_folder : c->dataset->folder,
                                 &files,
                                 keys,
                                 run_is_timed(run),
                                 run->times[t],
                                 .needs_time = !is_folder(own_folder),
                                 c->dataset->folder,
                                 &c->dataset->notes,
                                 &sources,
                                 c->known_times};
    bool good = result_read(&c->arena, &source, snapshot, error);
    for (size_t i = 0; good && i < sources.count; i++) {
        good = require_written(&c->planted, sources.items[i], error);
    }
    if (good && snapshot->count == 0) {
        return fail(error, "%s: it has no field that can be used%s%.1000s", snapshot->source,
                    snapshot->unusable[0] != '\0' ? ":\n" : "", snapshot->unusable);
    }
    if (good && !source.timed && snapshot->time == 0.0 && c->planted.count > 0) {
        words_adopt(&c->dataset->notes.warnings,
                    formatted("%s: its last state is at t = 0, so the solver may not have run",
                              snapshot->source));
    }
    return good && require_domain(run, snapshot, error) && require_finite(c, snapshot, error) &&
           derive_fields(&c->arena, run, source.timed ? source.time : snapshot->time, snapshot,
                         error);
}

SolveStatus collect_result(Collector *c, size_t t, Error *error) {
    if (t == 0 && !(c->solve->wants & WANTS_START)) {
        return SOLVED;
    }
    Snapshot snapshot;
    if (!read_output(c, t, &snapshot, error)) {
        return t + 1 == c->solve->run->time_count ? SOLVE_FAILED : note_absence(c, t, error);
    }
    c->anything = true;
    return solve_put(c->solve, c->dataset, t, &snapshot, error) ? SOLVED : SOLVE_UNWRITABLE;
}
