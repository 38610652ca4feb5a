/* Decides whether a command ended as it may, and records the ending for the checks "runs" and
 * "compare". */
#include "harness/base/process.h"
#include "harness/drivers/command/command.h"
#include "harness/formats/result.h"

#include <signal.h>
#include <string.h>
#include <sys/wait.h>

void ending_expect(Case *c, ExpectedEnding expected) {
    text_patterns_check(c, expected.log, true);
    text_patterns_check(c, expected.not_log, true);
    text_patterns_check(c, expected.text, false);
    text_patterns_check(c, expected.not_text, false);
    JSON_EACH(name, expected.not_files) { /* a name that can match nothing would always pass */
        if (strpbrk(json_string(name), "?[") != NULL || strstr(json_string(name), "**") != NULL) {
            case_problem(c, name,
                         "in a name, only * stands for other text, and it stops at a slash");
        }
    }
    expected.next = *c->solver->endings;
    *c->solver->endings = COPY_IN(&c->arena, &expected, 1);
}

void ending_check_run(const ExpectedEnding *expected, const Run *run) {
    const cJSON *const lists[] = {expected->files, expected->not_files};
    for (size_t i = 0; i < COUNT(lists); i++) {
        JSON_EACH(name, lists[i]) {
            output_name_check(run, name);
        }
    }
}

const char *meaning_of_exit_code(int code) {
    enum { TIMED_OUT = 124, NOT_EXECUTABLE = 126, NOT_FOUND = 127, AFTER_SIGNAL = 128 };
    if (code > AFTER_SIGNAL && code < AFTER_SIGNAL + NSIG) {
        return "a shell or mpirun reports a signal, as 128 plus its number";
    }
    if (code == NOT_EXECUTABLE || code == NOT_FOUND) {
        return "a shell reports a program that it could not start";
    }
    return code == TIMED_OUT ? "the command timeout reports that time ran out" : NULL;
}

static const ExpectedEnding *first_for_run(const ExpectedEnding *expected, const Run *run) {
    while (expected != NULL && !expected->selects(expected->check, run)) {
        expected = expected->next;
    }
    return expected;
}

const ExpectedEnding *next_ending(const Execution *e, const ExpectedEnding *before) {
    return first_for_run(before != NULL ? before->next : *e->solver->endings, e->solve->run);
}

/* The code that a check expects, which is `code` if any of them does. Else 0. */
static int expected_code(const Execution *e, int code) {
    int wanted = 0;
    EACH_ENDING(expected, e) {
        wanted = (int)run_value(e->solve->run, expected->exit);
        if (wanted == code) {
            break;
        }
    }
    return wanted;
}

static cJSON *new_record(int code) {
    cJSON *record = cJSON_CreateObject();
    json_put_number(record, "exit", code);
    return record;
}

bool accept_command_end(Execution *e, int status, Error *error) {
    AUTO_FREE char *how = describe_status(status);
    const bool is_last = ++e->commands_ended == e->solver->command_count;
    if (!WIFEXITED(status)) {
        return fail(error, "%s", how);
    }
    const int code = e->exit_code = WEXITSTATUS(status);
    if (meaning_of_exit_code(code) != NULL) {
        return fail(error, "%s, which is how %s", how, meaning_of_exit_code(code));
    }
    if (!log_watch_is_clean(e->watch, error)) {
        return fail(error, "%s%s%s", code != 0 ? how : "", code != 0 ? ", and " : "", error->text);
    }
    const int wanted = expected_code(e, code);
    if (is_last && next_ending(e, NULL) != NULL) {
        AUTO_JSON cJSON *record = new_record(code);
        dataset_put_ending(e->dataset, record,
                           IGNORED_ERROR); /* with none, the check is an error */
    }
    if (code == 0 || (is_last && code == wanted)) {
        return true;
    }
    if (wanted == 0) {
        return fail(error, "%s", how);
    }
    return is_last ? fail(error, "%s, and is expected to exit with %d", how, wanted)
                   : fail(error, "%s, and only the last command is expected to fail", how);
}

bool is_meant_to_fail(const Execution *e) {
    return e->exit_code != 0 || log_watch_saw_failure(e->watch);
}

static bool is_ours(const char *path) {
    return same_text(path_name(path), LOG_FILE) || starts_with(path_name(path), ".machgate-");
}

bool was_written(Execution *e, const char *path, Error *why_not) {
    if (is_ours(path)) {
        return fail(why_not, "%s is machgate's own", path);
    }
    if (!data_file_may_read(&(DataFile){.root = e->dataset->folder}, path, why_not)) {
        return false;
    }
    struct stat status;
    if (stat(path, &status) != 0) {
        return fail(why_not, "%s is a link to nothing", path);
    }
    if (!S_ISDIR(status.st_mode)) {
        return require_written(&e->supplied, path, why_not);
    }
    AUTO(walk_free) Walk walk = {path};
    walk_enter(&walk, IGNORED_ERROR); /* a folder that cannot be read shows no file */
    while (walk_next(&walk)) {
        if (is_real_folder(walk.path)) {
            walk_enter(&walk, IGNORED_ERROR);
        } else if (!is_folder(walk.path) && was_written(e, walk.path, IGNORED_ERROR)) {
            return true;
        }
    }
    return fail(why_not, "the folder %s has no file that a command wrote", path);
}

static cJSON *entry_for(cJSON *entries, const char *name) {
    cJSON *entry = json_get(entries, name);
    return entry != NULL ? entry : json_put_object(entries, name);
}

static void record_written(Execution *e, const ExpectedEnding *expected, const cJSON *name,
                           cJSON *entry) {
    const bool searches = expected->text != NULL || expected->not_text != NULL;
    const char *pattern = file_named(e, name);
    AUTO(words_free) Words paths = matching_paths(e->dataset->folder, pattern);
    Error why_not;
    describe(&why_not, "there is no %s/%s", e->dataset->folder, pattern);
    for (size_t i = 0; i < paths.count; i++) {
        const char *path = paths.items[i];
        if (!was_written(e, path, &why_not)) {
            continue;
        }
        json_put_flag(entry, "written", true);
        if (!searches) {
            return;
        }
        const char *in_run = path + strlen(e->dataset->folder);
        record_text(e, expected, path,
                    entry_for(entry_for(entry, "texts"), in_run + (*in_run == '/')));
    }
    json_put_text(entry, "reason", why_not.text);
}

/* A file that is still as it was copied in is not the solver's doing. */
static void record_present(Execution *e, const cJSON *name, cJSON *entry) {
    AUTO(words_free) Words paths = matching_paths(e->dataset->folder, file_named(e, name));
    for (size_t i = 0; i < paths.count; i++) {
        const char *path = paths.items[i];
        if (is_real_folder(path)
                ? was_written(e, path, IGNORED_ERROR)
                : !is_ours(path) && require_rewritten(&e->supplied, path, IGNORED_ERROR)) {
            json_put_text(entry, "present", path);
            return;
        }
    }
}

bool has_ending_to_record(const Execution *e) {
    return next_ending(e, NULL) != NULL || *e->solver->comparisons != NULL;
}

bool record_ending(Execution *e, Error *error) {
    if (!has_ending_to_record(e)) {
        return true;
    }
    AUTO_JSON cJSON *record = new_record(e->exit_code);
    log_watch_record(e->watch, &e->supplied, json_put_object(record, "lines"));
    cJSON *files = json_put_object(record, "files");
    EACH_ENDING(expected, e) {
        JSON_EACH(name, expected->files) {
            record_written(e, expected, name, entry_for(files, json_string(name)));
        }
        JSON_EACH(name, expected->not_files) {
            record_present(e, name, entry_for(files, json_string(name)));
        }
    }
    record_comparisons(e, json_put_object(record, "comparisons"));
    return wrote(e, dataset_put_ending(e->dataset, record, error));
}
