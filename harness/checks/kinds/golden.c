#include "harness/checks/golden/store.h"
#include "harness/checks/verdict.h"
#include "harness/data/numerics/pairing.h"

#include <stdlib.h>

static const Key KEYS[] = {{.keys = COMMON_CHECK_KEYS},
                           {.keys = GOLDEN_KEYS},
                           {.keys = AGREEMENT_KEYS},
                           {.keys = HISTORIES_KEYS},
                           {0}};

static void read(Check *check) {
    const AgreementKeys k = agreement_keys(check, NULL);
    check->pinned = true;
    if (!k.atol.given && !k.rtol.given && !k.peak_rtol.given) {
        case_problem(
            check->c, check->node,
            "give at least one of \"atol\", \"rtol\" and \"peak_rtol\"; 0 asks for the same bits");
    }
    view_read(check, k.fields.node);
    histories_read(check);
    const Key quantity = {"quantity", .naming = NAMES_A_QUANTITY};
    const KeyReader reader = case_key_reader(check->c, NULL);
    JSON_EACH(name, json_get(check->node, "quantities")) {
        check_choice(&reader, name, &quantity, quantity.name, cJSON_GetStringValue(name));
    }
    if (case_is_valid(check->c)) {
        fingerprint_read(check);
    }
}

static void add_needs(const Check *check, const Run *run, Needs *needs) {
    needs->wants |= agreement_wants(check) | histories_wants(check);
    AUTO(words_free) Words names = golden_quantities(check, run);
    for (size_t i = 0; i < names.count; i++) {
        needs->wants |= quantity_wants(check->c, names.items[i]);
    }
}

static const char *claim(Judging *j) {
    const bool numbers = golden_lists_quantities(j->check) || json_count(j->c->scalars) > 0;
    const char *subject = solver_can(j->c, GIVES_ONLY_NUMBERS) ? "numbers"
                          : numbers                            ? "fields and numbers"
                                                               : "fields";
    return worded(j, "The %s%s match the blessed ones%s%s", subject, histories_words(j),
                  tolerance_words(j),
                  golden_leaves_out_history(j->check) ? " The history is not held." : "");
}

/* The golden is read once for all of the check's runs. */
typedef struct {
    char *folder;
    Golden golden;
    bool opened;
    Error why_not;
} Store;

static const Store *store_of(Judging *j) {
    if (j->kept == NULL) {
        Store *store = j->kept = NEW(Store, 1);
        store->folder = golden_folder(j->check);
        store->opened = golden_open(store->folder, &store->golden, &store->why_not);
    }
    return j->kept;
}

static void finish(Judging *j) {
    Store *store = j->kept;
    if (store == NULL) {
        return;
    }
    const cJSON *manifest = store->golden.manifest;
    if (store->opened) {
        const char *commit = json_text(manifest, "commit");
        json_printf(j->result, "blessing", "%s (commit %.12s%s, %s)", json_text(manifest, "reason"),
                    commit, ends_with(commit, "-dirty") ? "-dirty" : "",
                    json_text(manifest, "blessed"));
    }
    golden_close(&store->golden);
    free(store->folder);
    free(store);
}

/* With no mesh and no grid, the points may be a result themselves, as those of particles are. Both
 * sides are from one solver, so the finer of their precisions is that of its files. */
static bool has_unmoved_points(Judging *j, Field own, Field stored, Error *error) {
    const Support *on = own.parts[0].on;
    const Support *blessed = stored.parts[0].on;
    if (on->mesh != NULL || on->on_grid || same_points(on, blessed)) {
        return true;
    }
    double rounding[] = {0.0, 0.0, 0.0};
    for (size_t a = 0; a < on->dimensions && a < blessed->dimensions && a < 3; a++) {
        rounding[a] =
            fmin(precision_of(on->coordinates[a], support_coordinate_count(on, a)),
                 precision_of(blessed->coordinates[a], support_coordinate_count(blessed, a)));
    }
    return require_unmoved(on, blessed, rounding, agreement_tolerance(j->check, j->runs[0]), error);
}

/* What the golden holds is taken as it is, so that no mean is taken twice. */
static void judge_field(Judging *j, const char *name, const FieldIndex *index, const cJSON *entry,
                        Counterpart golden) {
    const Run *run = j->runs[0];
    const Snapshot *result = snapshot_for(&j->arena, index, name);
    const char *folder = store_of(j)->folder;
    Field own;
    if (!view_snapshot(j, run, result, name, json_flag(entry, RAW_PRESSURE_KEY), &own)) {
        return;
    }
    Field stored;
    Field other;
    Error error;
    if (!golden_read(&j->arena, folder, entry, result, own, &stored, &error)) {
        judge_lack_of_reference(j, run, "the golden in %s cannot be used: %s", folder, error.text);
        return;
    }
    Component *parts = field_edit(&j->arena, &stored);
    for (size_t p = 0; p < stored.count; p++) {
        parts[p].field = result->source != NULL && !same_text(parts[p].name, name) ? name : NULL;
        parts[p].kept = (Precision){0}; /* the claim is about the very numbers that were blessed */
    }
    const Snapshot kept = {.count = stored.count,
                           .parts = parts,
                           .grid = result->grid,
                           .on_grid = result->on_grid,
                           .source = result->source};
    if (!golden_covers_as_much(entry, name, own, &error) ||
        !has_unmoved_points(j, own, stored, &error)) {
        judge_without_number(j, UNSOUND, run, "%s", error.text);
    } else if (view_snapshot(j, run, &kept, name, true, &other)) {
        golden.least_peak = peak_inside(index->whole, name);
        judge_agreement(j, run, name, own, other, golden);
    }
    if (loses_its_mean_unasked(j->check, name) && !json_flag(entry, RAW_PRESSURE_KEY)) {
        judge_warning(j, "this golden holds the pressure less its mean, so a shift of the whole "
                         "pressure passes; bless it again to keep the pressure as it is");
    }
}

static const cJSON *find_entry(Judging *j, double time) {
    const Store *store = store_of(j);
    AUTO_JSON cJSON *fingerprint = problem_fingerprint(j->check, j->runs[0]);
    const cJSON *entry = golden_entry(&store->golden, fingerprint, time);
    if (entry == NULL) {
        Error why = store->why_not;
        if (store->opened) {
            golden_explain(&store->golden, fingerprint, time, &why);
        }
        AUTO_FREE char *bless = command_for(j->program, "bless", j->c);
        judge_lack_of_reference(j, j->runs[0],
                                "%s; if the result is right, record it with: %s --reason \"WHY\"",
                                why.text, bless);
    }
    return entry;
}

static void add_blessed_names(Words *names, const cJSON *list) {
    AUTO(words_free) Words blessed = words_of(list);
    add_missing_names(names, &blessed);
}

/* By default the golden's numbers count too, as its fields do. */
static void judge_quantities(Judging *j, const cJSON *entry) {
    const Run *run = j->runs[0];
    const cJSON *kept = json_get(entry, "quantities");
    const bool listed = golden_lists_quantities(j->check);
    AUTO(words_free) Words names = golden_quantities(j->check, run);
    if (!listed) {
        add_blessed_names(&names, json_get(entry, "scalars"));
    }
    for (size_t i = 0; i < names.count; i++) {
        const char *name = names.items[i];
        Field own;
        Error error;
        if (json_get(kept, name) == NULL) {
            judge_lack_of_reference(j, run, "the golden in %s does not hold %s; bless it again",
                                    store_of(j)->folder, name);
        } else if (!listed && !is_scalar(j->c, name)) {
            judge_error(j, run, "the golden holds the scalar %s, and the case no longer has it",
                        name);
        } else if (quantity_at(&j->arena, judge_dataset(j, run, &MAIN_SOLVE), run,
                               check_time_index(j->check, run), name, &own, &error)) {
            judge_agreement(j, run, name, own,
                            field_of_number(&j->arena, name, json_number(kept, name)),
                            (Counterpart){.id = "golden-number", .name = "golden"});
        } else {
            judge_error(j, run, "%s", error.text);
        }
    }
}

static void judge_blessed_histories(Judging *j, const cJSON *entry) {
    const Run *run = j->runs[0];
    const List columns = held_histories(j->check);
    const char *folder = store_of(j)->folder;
    for (size_t i = 0; i < columns.count; i++) {
        const char *name = list_word(columns, i);
        Series stored;
        Trace own;
        Trace blessed;
        Error error;
        if (!golden_read_history(&j->arena, folder, entry, name, &stored, &error)) {
            judge_error(j, run, "%s", error.text);
        } else if (judge_trace(j, run, name, &own) &&
                   trace_of_series(j, run, stored, "the golden's history", &blessed)) {
            judge_same_rows(j, run, name, &own, &blessed,
                            (Counterpart){.id = "golden", .name = "golden"});
        }
    }
}

static void judge_output(Judging *j, const Snapshot *result, const cJSON *entry,
                         Counterpart golden) {
    const Run *run = j->runs[0];
    Error error;
    if (!require_every_field(j->check, result, &error)) {
        judge_error(j, run, "%s", error.text);
    }
    /* By default the golden's fields count too, so a solver cannot pass by ceasing to write one. */
    AUTO(words_free) Words names = compared_fields(j->check, result);
    if (!agreement_keys(j->check, run).fields.given) {
        add_blessed_names(&names, json_get(entry, "fields"));
    }
    AUTO(field_index_free) FieldIndex index = field_index_of(result);
    const size_t before = j->arena.count;
    for (size_t i = 0; i < names.count; i++) {
        judge_field(j, names.items[i], &index, entry, golden);
        arena_rewind(&j->arena, before);
    }
    golden.id = worded(j, "%s-extra", golden.id);
    judge_extras(j, result, entry, golden);
}

static void judge_earlier_outputs(Judging *j, const cJSON *last) {
    const Run *run = j->runs[0];
    JSON_EACH(place, json_get(last, EARLIER_KEY)) {
        if (!(json_value(place) >= 1.0 && json_value(place) < (double)run->time_count)) {
            judge_error(j, run, "the golden in %s lists an output that the case does not have",
                        store_of(j)->folder);
            return;
        }
        const size_t index = (size_t)json_value(place);
        const Snapshot *result = judge_snapshot(j, run, &MAIN_SOLVE, index);
        const cJSON *entry = result != NULL ? find_entry(j, run->times[index]) : NULL;
        const Counterpart golden = {.id = worded(j, "golden-output-%zu", index),
                                    .name = worded(j, "golden at t = %g", run->times[index])};
        if (entry != NULL) {
            judge_output(j, result, entry, golden);
        }
    }
}

static void judge(Judging *j) {
    const Run *run = j->runs[0];
    if (judge_dataset(j, run, &MAIN_SOLVE) == NULL) {
        return;
    }
    const Snapshot none = {.source = "the solver gives only numbers"};
    const Snapshot *result = solver_can(j->c, GIVES_ONLY_NUMBERS) ? &none : judged_snapshot(j, run);
    const cJSON *entry = result != NULL ? find_entry(j, check_time(j->check, run)) : NULL;
    if (entry == NULL) {
        return;
    }
    judge_output(j, result, entry, (Counterpart){.id = "golden", .name = "golden"});
    judge_quantities(j, entry);
    judge_blessed_histories(j, entry);
    if (!j->check->common.at.given) {
        judge_earlier_outputs(j, entry);
    }
}

const CheckKind GOLDEN_CHECK = {
    .name = "golden",
    .summary = "The fields, scalars and histories match those that `machgate bless` recorded.",
    .keys = KEYS,
    .cause = MOVED_GOLDEN,
    .is_golden = true,
    .read = read,
    .needs = add_needs,
    .claim = claim,
    .judge = judge,
    .finish = finish,
};
