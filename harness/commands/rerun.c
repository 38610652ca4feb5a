/* `machgate run --rerun-failed`. */
#include "harness/commands/request.h"
#include "reports/results/warnings.h"

/* The options that choose cases, and those that change their runs. --without and --check are in
 * neither: what they left out must still be run, unless they are given again. */
#define CHOOSING OPT_LABEL, OPT_NAME, OPT_SHARD
#define CHANGING OPT_SET, OPT_LINEAR_SOLVER, OPT_DRAWS, OPT_SEED, OPT_SIMPLEST, OPT_STRICT

Hash case_digest(const Case *c, const Options *options) {
    AUTO_FREE char *arguments = changing_arguments(options);
    AUTO(text_free) Text all = {0};
    text_printf(&all, "%s\n%s\n", c->name, arguments);
    for (const Case *each = c; each != NULL; each = each->prerequisite) {
        document_add_texts(&each->document, &all);
    }
    return hash_text(all.data);
}

static const char *key_of(OptionId id) {
    return OPTION_TABLE[id].name + 2;
}

void request_record(const Options *options, const Request *request, cJSON *results) {
    cJSON *record = json_put_object(results, "request");
    json_put_words(record, "paths", &request->paths);
    for (const OptionId *id = OPTION_LIST(CHOOSING, CHANGING, OPT_CHECK); *id != OPT_HELP; id++) {
        json_put_words(record, key_of(*id), &options->values[*id]);
    }
}

/* Takes from the earlier request those of the listed options that are not given. They go through
 * the parser, since the file may have been edited. */
static void inherit(Options *options, const OptionId *list, const cJSON *record) {
    for (const OptionId *id = list; *id != OPT_HELP; id++) {
        if (option_given(options, *id)) {
            continue;
        }
        const Option *option = &OPTION_TABLE[*id];
        JSON_EACH(value, json_get(record, key_of(*id))) {
            AUTO_FREE char *argument = option->takes == TAKES_NOTHING
                                           ? copy_of(option->name)
                                           : formatted("%s=%s", option->name, json_string(value));
            options_parse(1, &argument, list, options, IGNORED_ERROR);
        }
    }
}

void request_inherit(Options *options, const cJSON *previous) {
    const cJSON *record = json_get(previous, "request");
    inherit(options, OPTION_LIST(CHANGING), record);
    if (options->operands.count == 0 && !option_given(options, OPT_BUNDLED)) {
        options->operands = json_words(json_get(record, "paths"));
        inherit(options, OPTION_LIST(CHOOSING), record);
    }
}

bool keeps_earlier_failures(const cJSON *previous, const Collection *chosen, Error *error) {
    AUTO(case_index_free) CaseIndex index = case_index(previous);
    for (size_t i = 0; previous != NULL && i < chosen->count; i++) {
        const Case *c = chosen->cases[i];
        const cJSON *entry = case_index_find(&index, c->name);
        for (size_t k = 0; k < c->check_count; k++) {
            const Check *check = &c->checks[k];
            const cJSON *earlier = check->unselected ? check_named(entry, check->name) : NULL;
            if (earlier != NULL && is_failure(earlier)) {
                return fail(error,
                            "--check leaves out %s › %s, which failed last time; drop --check to "
                            "repeat it too, or --rerun-failed to start afresh",
                            c->name, check->name);
            }
        }
    }
    return true;
}

/* A check that --fail-fast skipped becomes an error, because it has still not been run. */
static cJSON *marked_copy(const cJSON *entry) {
    cJSON *copy = cJSON_Duplicate(entry, true);
    json_put_flag(copy, "carried_over", true);
    JSON_EACH(check, json_get(copy, "checks")) {
        json_put_flag(check, "carried_over", true);
        if (json_flag(check, "not_run")) {
            json_put_text(check, "status", "error");
        }
    }
    results_settle_case(copy);
    return copy;
}

cJSON *carried_entry(const CaseIndex *previous, const Case *c, const Options *options) {
    const cJSON *entry = case_index_find(previous, c->name);
    const bool stands = entry != NULL && !is_failure(entry) && !json_flag(entry, "unfinished") &&
                        case_is_valid(c) &&
                        same_text(json_text(entry, "digest"), case_digest(c, options).text);
    return stands ? marked_copy(entry) : NULL;
}

void carry_over(const cJSON *previous, cJSON *results) {
    AUTO(case_index_free) CaseIndex chosen = case_index(results);
    JSON_EACH(entry, json_get(previous, "cases")) {
        /* An invalid file may have had a name of its own all along, under which it has now run. */
        bool superseded = case_index_find(&chosen, json_text(entry, "name")) != NULL;
        for (size_t i = 0; !superseded && i < chosen.count; i++) {
            superseded = same_key(chosen.entries[i], entry, "file");
        }
        if (!superseded) {
            json_put(json_get(results, "cases"), NULL, marked_copy(entry));
        }
    }
    AUTO(case_index_free) CaseIndex all = case_index(results);
    JSON_EACH(warning, json_get(previous, "warnings")) {
        const char *name = json_text(warning, "case");
        if (json_flag(case_index_find(&all, name), "carried_over")) {
            results_warn(results, name, json_text(warning, "text"));
        }
    }
}
