/* `machgate init --ci`: a service's file from assets/pipeline, with the scripts that both share. */
#include "harness/base/files.h"
#include "harness/base/stamp.h"
#include "harness/commands/case_builds.h"
#include "harness/commands/gitlab.h"

#include <stdlib.h>
#include <string.h>

/* The name and the content of each file, and then NULL. */
extern const char *const PIPELINE_PARTS[];

static const char GITHUB_FOLDER[] = ".github/workflows";
static const char GITHUB_FILE[] = ".github/workflows/machgate.yml";

/* The first line goes on from the text's last, and the others get that one's indent. */
static void add_indented(Text *text, const char *script) {
    const char *last_break = strrchr(text_string(text), '\n');
    const int indent = last_break != NULL ? (int)strspn(last_break + 1, " ") : 0;
    for (const char *line = script; *line != '\0'; line += *line == '\n') {
        const int length = (int)strcspn(line, "\n");
        text_printf(text, "%s%*s%.*s", line > script ? "\n" : "",
                    line > script && length > 0 ? indent : 0, "", length, line);
        line += length;
    }
}

/* A list of objects in YAML's block style, with their values in JSON. */
static void add_list(Text *text, const cJSON *list) {
    AUTO(text_free) Text lines = {0};
    JSON_EACH(item, list) {
        JSON_EACH(member, item) {
            AUTO_FREE char *value = json_line(member);
            text_printf(&lines, "%s %s: %s\n", member == item->child ? "-" : " ", member->string,
                        value);
        }
    }
    add_indented(text, text_string(&lines));
}

/* Replaces @NAME@ by a setting, in JSON's quotes, which are YAML's too, and @NAME.sh@ by a script.
 */
static char *filled(const char *form, const cJSON *settings) {
    Text text = {0};
    for (const char *at = form; *at != '\0';) {
        const size_t length = *at == '@' ? strcspn(at + 1, "@ \n") : 0;
        AUTO_FREE char *name = formatted("%.*s", (int)length, at + 1);
        if (cJSON_IsArray(json_get(settings, name))) {
            add_list(&text, json_get(settings, name));
        } else if (same_text(name, "JOB")) { /* our own word, which needs no quotes */
            text_add(&text, json_text(settings, name));
        } else if (json_get(settings, name) != NULL) {
            AUTO_FREE char *quoted = json_line(json_get(settings, name));
            text_add(&text, quoted);
        } else if (embedded_file(PIPELINE_PARTS, name) != NULL) {
            add_indented(&text, embedded_file(PIPELINE_PARTS, name));
        } else {
            text_add_bytes(&text, at++, 1);
            continue;
        }
        at += length + 2;
    }
    return text_take(&text);
}

static char *default_branch(void) {
    static const char *const USUAL[] = {"refs/heads/main", "refs/heads/master"};
    AUTO_FREE char *remote =
        git_line(".", WORD_LIST("symbolic-ref", "--short", "refs/remotes/origin/HEAD"));
    if (remote != NULL) {
        return copy_of(remote + strlen("origin/"));
    }
    for (size_t i = 0; i < COUNT(USUAL); i++) {
        AUTO_FREE char *found = git_line(".", WORD_LIST("rev-parse", "--verify", USUAL[i]));
        if (found != NULL) {
            return copy_of(path_name(USUAL[i]));
        }
    }
    char *own = git_line(".", WORD_LIST("symbolic-ref", "--short", "HEAD"));
    return own != NULL ? own : copy_of("main");
}

/* GitHub knows a required check by its job's name alone, so another job of that name could stand in
 * for ours. A workflow that cannot be read does not run. */
static Words github_taken_names(void) {
    Words names = {0};
    AUTO(words_free) Words files = {0};
    list_folder(GITHUB_FOLDER, &files, IGNORED_ERROR);
    for (size_t i = 0; i < files.count; i++) {
        AUTO_FREE char *path = path_join(GITHUB_FOLDER, files.items[i]);
        AUTO_JSON cJSON *workflow = has_ending(path, ".yml") || has_ending(path, ".yaml")
                                        ? yaml_read(path, IGNORED_ERROR)
                                        : NULL;
        JSON_EACH(job, json_get(workflow, "jobs")) {
            words_add(&names, json_get(job, "name") != NULL || job->string == NULL
                                  ? json_text(job, "name")
                                  : job->string);
        }
    }
    return names;
}

static char *free_name(const Words *taken) {
    char *name = copy_of("machgate");
    for (int number = 2; words_have(taken, name); number++) {
        free(name);
        name = formatted("machgate-%d", number);
    }
    return name;
}

static const char *guessed_build(void) {
    if (path_exists("CMakeLists.txt")) {
        return "cmake -S . -B build -DCMAKE_BUILD_TYPE=Release && cmake --build build --parallel 4";
    }
    return path_exists("Makefile") || path_exists("makefile") ? "make" : "true";
}

static const char *cases_of(const Options *options) {
    if (options->operands.count > 0) {
        return options->operands.items[0];
    }
    return !is_folder("cases") && path_exists("case.json") ? "case.json" : "cases";
}

typedef struct {
    size_t with; /* a build of their own */
    size_t without;
} CaseCount;

/* A case counts even if it is invalid here, as for want of a variable that the pipeline sets. */
static CaseCount count_cases(const Options *options) {
    AUTO(options_free) Options listing = {0};
    AUTO(request_free) Request request = {0};
    words_add(&listing.operands, cases_of(options));
    request_gather(&listing, TO_LIST, &request, IGNORED_ERROR);
    const size_t without = count_without_build(&request.collection);
    return (CaseCount){.with = request.collection.count - without, .without = without};
}

static bool choose_settings(const Options *options, bool github, const GitlabConfig *config,
                            CaseCount cases, cJSON *settings, Error *error) {
    AUTO(words_free) Words taken = github ? github_taken_names() : gitlab_taken_names(config);
    AUTO_FREE char *job = free_name(&taken);
    AUTO_FREE char *branch = default_branch();
    const char *const pairs[][2] = {
        {"JOB", job},
        {"BRANCH", branch},
        {"FROM", option_text(options, OPT_FROM, "")},
        {"BUILD", option_text(options, OPT_BUILD, cases.with > 0 ? "" : guessed_build())},
        {"CASES", cases_of(options)}};
    for (size_t i = 0; i < COUNT(pairs); i++) {
        json_put_text(settings, pairs[i][0], pairs[i][1]);
        if (github && strstr(pairs[i][1], "${{") != NULL) {
            return fail(
                error,
                "%s: GitHub would take ${{ for an expression of its own; put that into a script",
                pairs[i][1]);
        }
    }
    if (github && !option_given(options, OPT_FROM)) {
        json_put_text(settings, "FROM", "${{ vars.MACHGATE_FROM }}");
    }
    return github || gitlab_place_job(config, branch, settings, error);
}

/* A second `include` key would take the first one's place. */
static void advise_on_including(const GitlabConfig *config) {
    if (config->includes_our_job) {
        print_line(stdout, "%s includes it already", GITLAB_FILE);
    } else if (config->has_includes) {
        print_line(
            stdout,
            "the job runs once you add this to the list under `include` in %s:\n  - local: %s",
            GITLAB_FILE, GITLAB_JOB_FILE);
    } else {
        print_line(stdout, "the job runs once you add this to %s:\ninclude:\n  - local: %s",
                   GITLAB_FILE, GITLAB_JOB_FILE);
    }
    if (config->uncertain != NULL) {
        print_line(
            stdout,
            "what the include %s brings is not known here, so the job is in the pipelines of both "
            "branches and merge requests; "
            "if your own jobs are only in one of the two, turn the other off under workflow: rules",
            config->uncertain);
    }
}

static void advise_on_building(const char *path, CaseCount cases, const cJSON *settings) {
    if (json_text(settings, "BUILD")[0] != '\0') {
        print_line(stdout, "wrote %s; it builds with `%s`, and runs the cases in %s", path,
                   json_text(settings, "BUILD"), json_text(settings, "CASES"));
        return;
    }
    print_line(stdout, "wrote %s; it runs the cases in %s, and caches the builds that they state",
               path, json_text(settings, "CASES"));
    if (cases.without > 0) {
        print_line(stdout,
                   "if a case with no \"build\" needs one, set MACHGATE_BUILD in that file");
    }
}

static void advise(const Options *options, const GitlabConfig *config, const char *path,
                   const cJSON *settings) {
    if (same_text(path, GITHUB_FILE)) {
        print_line(stdout,
                   "it runs on pull requests, in the merge queue, and on pushes to %s; for a merge "
                   "to wait for it, make %s a required check",
                   json_text(settings, "BRANCH"), json_text(settings, "JOB"));
    }
    if (same_text(path, GITLAB_JOB_FILE)) {
        advise_on_including(config);
    }
    if (!path_exists(json_text(settings, "CASES"))) {
        print_line(stdout, "there is no %s yet; `machgate init` writes a first case",
                   json_text(settings, "CASES"));
    }
    if (!option_given(options, OPT_FROM)) {
        print_line(stdout, "set the project's CI variable MACHGATE_FROM to machgate's git "
                           "repository, as URL or URL#REF");
    }
}

bool write_pipeline(const Options *options, Error *error) {
    const bool github = same_text(option_text(options, OPT_CI, ""), "github");
    const char *for_gitlab = path_exists(GITLAB_FILE) ? GITLAB_JOB_FILE : GITLAB_FILE;
    const char *path = github ? GITHUB_FILE : for_gitlab;
    AUTO_FREE char *prefix = git_line(".", WORD_LIST("rev-parse", "--show-prefix"));
    AUTO(text_free) Text head = read_head(GITLAB_FILE, 100);
    if (prefix != NULL && prefix[0] != '\0') {
        return fail(
            error,
            "this is %s within a repository; run `init --ci` at its top, where the service looks",
            prefix);
    }
    if (path_exists(path) || (!github && strstr(head.data, "machgate init") != NULL)) {
        return fail(error, "%s exists already; remove it to have it written again",
                    path_exists(path) ? path : GITLAB_FILE);
    }
    if (cases_of(options)[0] == '/') {
        return fail(
            error, "%s: give the path from the top of the repository, as the pipeline will need it",
            cases_of(options));
    }
    AUTO(gitlab_config_free) GitlabConfig config = {0};
    AUTO_JSON cJSON *settings = cJSON_CreateObject();
    const CaseCount cases = count_cases(options);
    if ((!github && !gitlab_config_read(&config, error)) ||
        !choose_settings(options, github, &config, cases, settings, error)) {
        return false;
    }
    AUTO_FREE char *content =
        filled(embedded_file(PIPELINE_PARTS, github ? "github.yml" : "gitlab.yml"), settings);
    AUTO_FREE char *folder = path_folder(path);
    if (!make_folders(folder, error) || !write_file_in(".", path, content, error)) {
        return false;
    }
    advise_on_building(path, cases, settings);
    advise(options, &config, path, settings);
    return true;
}
