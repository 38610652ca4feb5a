/* Holds the fields of one result to those of another. */
#include "harness/checks/histories.h"
#include "harness/checks/invariance/invariance.h"
#include "harness/data/mesh/mesh_pairing.h"
#include "harness/drivers/transform/directions.h"

double vector_peak(const Case *c, const Snapshot *snapshot, const char *name) {
    AUTO(words_free) Words components = vector_components(c, name);
    double peak = 0.0;
    for (size_t i = 0; i < components.count; i++) {
        const Component *part = snapshot_part(snapshot, components.items[i]);
        peak = part != NULL ? fmax(peak, field_norm(field_of(part), NORM_LINF, NULL)) : peak;
    }
    return peak;
}

/* A component that is 0 but for round-off is not held to its own noise. */
static double least_peak(const Judging *j, const ResultPair *pair, const Snapshot *base,
                         const char *name) {
    return fmax(peak_inside(base, name),
                pair->uses_vector_peak ? vector_peak(j->c, base, name) : 0.0);
}

void judge_fields(Judging *j, const ResultPair *pair, const Words *names, const Snapshot *changed,
                  const Snapshot *base) {
    AUTO(field_index_free) FieldIndex of_changed = field_index_of(changed);
    AUTO(field_index_free) FieldIndex of_base = field_index_of(base);
    const Run *run = pair->changed.run;
    const size_t before = j->arena.count;
    Counterpart counterpart = pair->counterpart;
    bool all_zero = true;
    for (size_t i = 0; i < names->count; i++) {
        const char *name = names->items[i];
        Field own;
        Field other;
        if (view_snapshot(j, run, snapshot_for(&j->arena, &of_changed, name), name, pair->raw,
                          &own) &&
            view_snapshot(j, pair->base.run, snapshot_for(&j->arena, &of_base, name), name,
                          pair->raw, &other)) {
            counterpart.least_peak = least_peak(j, pair, base, name);
            if (is_by_norm(j->check)) {
                judge_by_norm(j, run, name, own, other, counterpart);
            } else {
                judge_agreement(j, run, name, own, other, counterpart);
            }
            all_zero = all_zero && field_norm(own, NORM_LINF, NULL) == 0.0 &&
                       field_norm(other, NORM_LINF, NULL) == 0.0;
        }
        arena_rewind(&j->arena, before);
    }
    if (all_zero && j->outcome == MET && !solver_can(j->c, KEEPS_EVERY_DIGIT)) {
        judge_doubt(j, DOUBT_ALL_ZERO,
                    "every field that is compared is 0 everywhere, which no change can alter");
    }
}

bool view_quietly(Judging *j, const Run *run, const Snapshot *snapshot, const char *name, bool raw,
                  Field *field) {
    return view_whole(j, run, snapshot, name, raw, field, IGNORED_ERROR) &&
           view_narrow(j, run, snapshot->grid, field, IGNORED_ERROR);
}

bool fields_agree(Judging *j, const ResultPair *pair, const Words *names, const Snapshot *changed,
                  const Snapshot *base) {
    const size_t before = j->arena.count;
    bool agree = true;
    for (size_t i = 0; agree && i < names->count; i++) {
        const char *name = names->items[i];
        Field own;
        Field other;
        agree = view_quietly(j, pair->changed.run, changed, name, pair->raw, &own) &&
                view_quietly(j, pair->base.run, base, name, pair->raw, &other) &&
                own.count == other.count && field_align(&j->arena, own, &other, "", IGNORED_ERROR);
        if (agree && is_by_norm(j->check)) {
            agree = agrees_by_norm(j->check, pair->changed.run, own, other);
        } else if (agree) {
            Tolerance tolerance = agreement_tolerance(j->check, pair->changed.run);
            tolerance.peak_rtol += pair->more_peak_rtol;
            tolerance = tolerance_with_peak(tolerance, other, least_peak(j, pair, base, name));
            agree = match_fields(own, other, tolerance).matches;
        }
        arena_rewind(&j->arena, before);
    }
    return agree;
}

/* One writer may leave out boundary values that another gives. */
static void add_shared_patch_fields(const Check *check, const Snapshot *a, const Snapshot *b,
                                    Words *names) {
    AUTO(words_free) Words own = compared_patch_fields(check, a);
    AUTO(words_free) Words others = compared_patch_fields(check, b);
    AUTO(words_free) Words shared = {0};
    words_sort(&others);
    for (size_t i = 0; i < own.count; i++) {
        if (sorted_words_have(&others, own.items[i])) {
            words_add(&shared, own.items[i]);
        }
    }
    add_missing_names(names, &shared);
}

Words fields_of_both(const Check *check, const Snapshot *changed, const Snapshot *base) {
    Words names = compared_fields(check, base);
    AUTO(words_free) Words more = compared_fields(check, changed);
    add_missing_names(&names, &more);
    add_shared_patch_fields(check, base, changed, &names);
    return names;
}

static bool holds_fields(const Judging *j) {
    return !solver_can(j->c, GIVES_ONLY_NUMBERS) || !held_histories(j->check).given ||
           agreement_keys(j->check, NULL).fields.given;
}

static const Snapshot *judged_result(Judging *j, RunSolve solve) {
    return judge_snapshot(j, solve.run, solve.changes, check_time_index(j->check, solve.run));
}

bool judge_results(Judging *j, const ResultPair *pair) {
    const cJSON *last = last_measurement(j);
    if (holds_fields(j)) {
        const Snapshot *base = judged_result(j, pair->base);
        const Snapshot *changed = base != NULL ? judged_result(j, pair->changed) : NULL;
        if (changed == NULL) {
            return false;
        }
        AUTO(words_free) Words names = fields_of_both(j->check, changed, base);
        Error error;
        if (!require_every_field(j->check, base, &error) ||
            !require_every_field(j->check, changed, &error)) {
            judge_error(j, pair->changed.run, "%s", error.text);
        }
        judge_fields(j, pair, &names, changed, base);
    }
    judge_held_histories(j, pair);
    if (j->outcome == MISSED) {
        add_to_failures(j, last, first_differing_output(j, pair));
    }
    return true;
}

bool runs_agree(Judging *j, const Run *a, const Run *b) {
    if (holds_fields(j)) {
        const ResultPair pair = {{a, &MAIN_SOLVE}, {b, &MAIN_SOLVE}, .raw = true};
        const Snapshot *changed = output_of(j, pair.changed, check_time_index(j->check, a));
        const Snapshot *base = output_of(j, pair.base, check_time_index(j->check, b));
        if (changed == NULL || base == NULL) {
            return false;
        }
        AUTO(words_free) Words names = fields_of_both(j->check, changed, base);
        if (!fields_agree(j, &pair, &names, changed, base)) {
            return false;
        }
    }
    return held_histories_agree(j, a, b);
}

const Snapshot *output_of(Judging *j, RunSolve solve, size_t time_index) {
    Solution *solution = solution_find(j->solutions[solve.run->index], solve.changes);
    return solution != NULL && solution->failure == NULL
               ? dataset_snapshot(&solution->dataset, time_index, IGNORED_ERROR)
               : NULL;
}
