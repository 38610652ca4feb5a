#include "harness/checks/agreement.h"
#include "harness/checks/golden_store.h"
#include "harness/checks/sampling.h"
#include "harness/checks/verdict.h"

#include <stdlib.h>

static const Key KEYS[] = {
    {.keys = COMMON_CHECK_KEYS},
    {"path", KEY_TEXT,
     "The golden's folder, relative to the case file. By default the file's stem with .golden.",
     .range = POSITIVE},
    {.keys = AGREEMENT_KEYS},
    {0}};

static void read(Case *c, Check *check) {
    if (!check_has(check, "atol") && !check_has(check, "rtol") && !check_has(check, "peak_rtol")) {
        case_problem(
            c, check->node,
            "give at least one of \"atol\", \"rtol\" and \"peak_rtol\"; 0 asks for the same bits");
    }
    view_read(c, check);
}

static void claim(const Judging *j, Text *text) {
    text_add(text, "The fields match the blessed ones");
    claim_tolerances(j, text);
}

static void judge_field(Judging *j, const char *name, const Snapshot *result, const char *folder,
                        const cJSON *entry) {
    const Run *run = j->runs[0];
    Fields own;
    if (!view_snapshot(j, run, result, name, &own)) {
        return;
    }
    Snapshot blessed = {.mesh = result->mesh};
    Error error;
    bool good = true;
    for (size_t p = 0; good && p < own.count; p++) {
        good = golden_read_part(folder, entry, &own.parts[p], result->mesh, &blessed, &error);
    }
    if (good) {
        judge_agreement(j, run, name, result, &blessed, "golden");
    } else {
        judge_error(j, run, "the golden in %s cannot be used: %s", folder, error.text);
    }
    snapshot_free(&blessed);
    fields_free(&own);
}

static void judge(Judging *j) {
    const Run *run = j->runs[0];
    const size_t time = judge_time_index(j, run);
    const Snapshot *result = judge_snapshot(j, run, VARIANT_MAIN, time);
    if (result == NULL) {
        return;
    }
    Error error;
    char *folder = golden_folder(j->c, j->check);
    cJSON *manifest = golden_manifest(folder, &error);
    cJSON *fingerprint = problem_fingerprint(j->c);
    const cJSON *entry =
        manifest != NULL ? golden_entry(manifest, fingerprint, run->times[time], &error) : NULL;
    if (entry == NULL) {
        char *bless = command_for(j->program, "bless", j->c);
        judge_error(j, run, "%s; if the result is right, record it with: %s --reason \"WHY\"",
                    error.text, bless);
        free(bless);
    }
    /* By default the golden's fields count too, so a solver cannot pass by ceasing to write one. */
    Words names = compared_fields(j->check, result);
    JSON_EACH(name, check_has(j->check, "fields") ? NULL : json_get(entry, "fields")) {
        words_add_once(&names, json_string(name));
    }
    for (size_t i = 0; entry != NULL && i < names.count; i++) {
        judge_field(j, names.items[i], result, folder, entry);
    }
    if (manifest != NULL) {
        json_printf(j->result, "blessing", "%s (commit %.12s, %s)", json_text(manifest, "reason"),
                    json_text(manifest, "commit"), json_text(manifest, "blessed"));
    }
    words_free(&names);
    cJSON_Delete(fingerprint);
    cJSON_Delete(manifest);
    free(folder);
}

const CheckKind GOLDEN_CHECK = {
    .name = "golden",
    .summary = "The fields match those that `machgate bless` recorded.",
    .keys = KEYS,
    .read = read,
    .claim = claim,
    .judge = judge,
};
