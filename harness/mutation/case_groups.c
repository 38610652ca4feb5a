#include "harness/mutation/case_groups.h"

#include "harness/base/files.h"
#include "reports/results/results.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* For reading and judging a case, which the seconds of its solves leave out. */
static const double SECONDS_BESIDE_SOLVES = 0.005;

/* Keeps only what `run --pace` reads, since it does so for every mutant. */
static bool write_pace(const Bench *bench, const cJSON *results, Error *error) {
    AUTO_JSON cJSON *pace = results_create();
    cJSON *cases = json_put_array(pace, "cases");
    JSON_EACH(entry, json_get(results, "cases")) {
        double slowest = NAN;
        JSON_EACH(run, json_get(entry, "runs")) {
            slowest = fmax(slowest, json_number(run, "seconds"));
        }
        cJSON *kept = json_put_object(cases, NULL);
        json_put_text(kept, "name", json_text(entry, "name"));
        json_put_text(json_put_object(json_put_array(kept, "checks"), NULL), "status", "passed");
        json_put_number(json_put_object(json_put_array(kept, "runs"), NULL), "seconds", slowest);
    }
    AUTO_FREE char *text = json_line(pace);
    return write_file(bench->pace, text, strlen(text), error);
}

static void add_case(CaseGroup *group, const Case *c, const cJSON *entry) {
    words_add(&group->names, c->name);
    words_add(&group->files, json_text(entry, "file"));
    group->seconds += SECONDS_BESIDE_SOLVES + fmax(0.0, json_number(entry, "seconds"));
    for (; c != NULL; c = c->prerequisite) {
        for (size_t p = 0; p < c->parameter_count; p++) {
            words_add_once(&group->parameters, c->parameters[p].name);
        }
    }
}

/* The file of the case's earliest prerequisite, or its own. */
static char *first_of_chain(const Case *c) {
    return c->prerequisite != NULL ? first_of_chain(c->prerequisite)
                                   : path_absolute(c->document.path);
}

/* A `run` in which every check is skipped is an error, so such cases join the first group. */
static void group_cases(const Collection *cases, const CaseIndex *results, CaseGroups *groups) {
    AUTO(words_free) Words firsts = {0};
    for (size_t i = 0; i < cases->count; i++) {
        const cJSON *entry = case_index_find(results, cases->cases[i]->name);
        size_t place = 0;
        if (has_passed(entry)) {
            AUTO_FREE char *first = first_of_chain(cases->cases[i]);
            place = words_find(&firsts, first);
            words_add_once(&firsts, first);
        }
        if (place == groups->count) {
            *APPEND(groups->items, groups->count) = (CaseGroup){0};
        }
        add_case(&groups->items[place], cases->cases[i], entry);
    }
}

/* They may differ if the build writes cases, or if --program is another release. */
static bool has_just_these_cases(const CaseIndex *results, const Collection *cases) {
    bool same = results->count == cases->count;
    for (size_t i = 0; i < cases->count; i++) {
        same =
            same && json_text(case_index_find(results, cases->cases[i]->name), "file")[0] != '\0';
    }
    return same;
}

bool case_groups_read(const Bench *bench, bool apart, CaseGroups *groups, Error *error) {
    AUTO_JSON cJSON *results = results_read(bench->unchanged_results, error);
    if (results == NULL) {
        return false;
    }
    AUTO(case_index_free) CaseIndex index = case_index(results);
    if (apart && has_just_these_cases(&index, bench->campaign->cases)) {
        group_cases(bench->campaign->cases, &index, groups);
    } else {
        *APPEND(groups->items, groups->count) = (CaseGroup){0};
    }
    return write_pace(bench, results, error);
}

void case_groups_free(CaseGroups *groups) {
    for (size_t i = 0; i < groups->count; i++) {
        words_free(&groups->items[i].names);
        words_free(&groups->items[i].files);
        words_free(&groups->items[i].parameters);
    }
    free(groups->items);
}

/* Each of the campaign's options has a value. `run` refuses a --set that none of its cases has. */
static void add_options(const Words *all, const Words *parameters, Words *arguments) {
    for (char *const *option = all->items; !same_text(option[0], "--"); option += 2) {
        AUTO_FREE char *name = formatted("%.*s", (int)strcspn(option[1], "="), option[1]);
        if (!same_text(option[0], "--set") || words_have(parameters, name)) {
            words_add_all(arguments, WORD_LIST(option[0], option[1]));
        }
    }
}

bool run_groups(Bench *bench, const CaseGroups *groups, const size_t *places, size_t count,
                Error *error) {
    AUTO(words_free) Words files = {0};
    AUTO(words_free) Words parameters = {0};
    for (size_t i = 0; i < count; i++) {
        words_extend(&files, &groups->items[places[i]].files);
        words_extend(&parameters, &groups->items[places[i]].parameters);
    }
    const Words *all = &bench->campaign->arguments;
    AUTO(words_free) Words arguments = {0};
    add_options(all, &parameters, &arguments);
    words_add(&arguments, "--");
    words_extend(&arguments, &files);
    return bench_run_some_cases(bench, files.count > 0 ? &arguments : all, error);
}
