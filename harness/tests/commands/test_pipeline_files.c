/* `init --ci` among a project's own pipeline files: its job must run before every merge. */
#include "harness/tests/support.h"

SANDBOXED(pipeline_files);

/* Each row is a .gitlab-ci.yml, and what the job's file has then or, with exit code 2, the error.
 */
static void try_projects(const char *const (*rows)[2], size_t count, int code) {
    for (size_t i = 0; i < count; i++) {
        put(".gitlab-ci.yml", "%s", rows[i][0]);
        EXITS(code, "git init -q -b main; rm -f .gitlab/machgate.yml; machgate init --ci gitlab");
        const char *found = code == 0 ? contents(".gitlab/machgate.yml") : printed();
        cr_assert_not_null(strstr(found, rows[i][1]), "no %s for:\n%s\nin:\n%.1900s", rows[i][1],
                           rows[i][0], found);
        cr_assert_eq(path_exists(".gitlab/machgate.yml"), code == 0);
        cr_assert_str_eq(contents(".gitlab-ci.yml"), rows[i][0]);
    }
}

Test(pipeline_files, the_job_takes_a_stage_that_the_project_has) {
    static const char *const ROWS[][2] = {
        {"", "stage: \"test\""},
        {"# stages: [build]\na: {script: x}", "stage: \"test\""},
        {"stages: [.pre, deploy]", "stage: \"deploy\""},
        {"\xEF\xBB\xBF\"stages\" :\r\n  - build\r\n  - test\r\n", "stage: \"test\""},
        {".all: &all [lint]\nstages: [*all, ship]", "stage: \"lint\""},
        {"include: /ci/stages.yml", "stage: \"inner\""},
        {"include: [{local: 'ci/*.yml'}]", "stage: \"inner\""},
        {"include: ci/**/*.yml", "stage: \"deeper\""},
        {"include: ci/stages.yml\nstages: [own]", "stage: \"own\""},
        {"spec: {inputs: {}}\n---\nstages: [second]", "stage: \"second\""}};
    put("ci/stages.yml", "include: [ci/deep/stages.yml, ci/stages.yml]\nstages: [inner]\n");
    put("ci/deep/stages.yml", "stages: [deeper]\n");
    try_projects(ROWS, COUNT(ROWS), 0);
}

#define REQUESTS "$CI_PIPELINE_SOURCE == 'merge_request_event'"
#define BRANCHES "$CI_COMMIT_BRANCH && $CI_COMMIT_BRANCH != $CI_DEFAULT_BRANCH"
#define ONLY_REQUESTS "- if: \"" REQUESTS "\"\n"
#define ONLY_BRANCHES "- if: \"" BRANCHES "\"\n"
#define BOTH "- if: \"" REQUESTS " || " BRANCHES "\"\n"

Test(pipeline_files, the_job_joins_every_pipeline_that_can_decide_a_merge) {
    static const char *const ROWS[][2] = {
        {"a: {script: x} # not for a merge_request", ONLY_BRANCHES},
        {"a: {script: x, rules: [{if: $CI_COMMIT_BRANCH}]}", ONLY_BRANCHES},
        {"a: {script: x}\n.unused: {script: x, only: [merge_requests]}", ONLY_BRANCHES},
        {"a: {script: x, rules: [{if: $CI_MERGE_REQUEST_IID, when: never}, {when: always}]}",
         ONLY_BRANCHES},
        {"workflow: {rules: [{if: $CI_PIPELINE_SOURCE == \"push\"}]}\na: {script: x, only: [main]}",
         ONLY_BRANCHES},
        {"a: {script: x, rules: [{if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH}]}", ONLY_REQUESTS},
        {"a: {script: x, only: [merge_requests, tags]}", ONLY_REQUESTS},
        {"workflow: {rules: [{if: $CI_OPEN_MERGE_REQUESTS && $CI_COMMIT_BRANCH, when: never}, "
         "{when: always}]}\n"
         "a: {script: x, except: [branches]}",
         ONLY_REQUESTS},
        {"a: {script: x}\nb: {script: x, rules: [{when: manual}]}", BOTH},
        {"a: {script: x}\nb: {script: x, rules: [{if: $CI_PIPELINE_SOURCE != \"schedule\"}]}",
         BOTH},
        {"a: {script: x}\nb: {script: x, rules: [{if: '$CI_PIPELINE_SOURCE =~ /^MERGE/i'}]}", BOTH},
        {"a: {script: x}\ninclude: requests.yml", BOTH},
        {"a: {script: x}\n.r: {only: {refs: [merge_requests]}}\nb: {script: x, extends: [.r]}",
         BOTH},
        {"a: {script: x}\n.r: &r {only: [merge_requests]}\nb: {<<: *r, script: x}", BOTH},
        {"a: {script: x}\n.r: {rules: [{if: $CI_MERGE_REQUEST_ID}]}\nb: {script: x, rules: "
         "!reference [.r, rules]}",
         BOTH},
        {"a: {script: x}\nb: {script: x, variables: {ON: y}, rules: [{if: $ON}]}", BOTH},
        {"a: {script: x}\nb: {script: x, rules: [{if: $A ~ unreadable}]}", BOTH},
        {"a: {script: x}\ninclude: {template: Workflows/MergeRequest-Pipelines.gitlab-ci.yml}",
         BOTH},
        {"workflow: {rules: [{if: $CI_MERGE_REQUEST_DRAFT == \"true\", when: never}, {if: "
         "$CI_PROJECT_PATH == \"a/b\"}]}\na: {script: x}",
         BOTH}};
    put("requests.yml", "b: {script: x, only: [merge_requests]}\n");
    try_projects(ROWS, COUNT(ROWS), 0);
}

Test(pipeline_files, the_job_is_in_an_occasional_pipeline_and_starts_none_alone) {
    static const char *const ROWS[][2] = {
        {"a: {script: x}\nb: {script: x, rules: [{if: $CI_MERGE_REQUEST_LABELS =~ /slow/}]}",
         "- if: \"" REQUESTS " && ($CI_MERGE_REQUEST_LABELS =~ /slow/)\"\n"},
        {"a: {script: x}\nb: {script: x, rules: [{changes: [docs/*]}]}",
         "- if: \"" REQUESTS "\"\n      changes: [\"docs/*\"]\n"}};
    for (size_t i = 0; i < COUNT(ROWS); i++) {
        try_projects(&ROWS[i], 1, 0);
        HAS(contents(".gitlab/machgate.yml"), ONLY_BRANCHES);
    }
}

Test(pipeline_files, a_project_that_would_keep_the_job_from_running_is_told_what_to_change) {
    static const char *const ROWS[][2] = {
        {"workflow: {rules: [{if: $CI_COMMIT_BRANCH == \"main\"}, {if: $CI_COMMIT_TAG}]}",
         "put this first under workflow"},
        {"workflow: {rules: [{if: $CI_COMMIT_REF_NAME =~ /^release/}]}",
         "put this first under workflow"},
        {"workflow: {rules: [{changes: [src/*]}]}", "put this first under workflow"},
        {"variables: {RUN: 'no'}\nworkflow: {rules: [{if: ($RUN != 'yes' || $X), when: never}, "
         "{when: always}]}",
         "put this first under workflow"},
        {"include: scheduled.yml", "put this first under workflow"},
        {"stages: [.pre, .post]", "add the stage test"},
        {"include: [{local: .gitlab/machgate.yml, rules: [{if: $X}]}]", "include it with no rules"},
        {"include: absent.yml", "it is included from .gitlab-ci.yml"},
        {"a:\n  b: [1\nc: 2", ".gitlab-ci.yml:3:2: "},
        {"a: *nothing", ".gitlab-ci.yml:1:4: this alias has no anchor"},
        {"- a", "it is no pipeline"}};
    put("scheduled.yml", "workflow: {rules: [{if: $CI_PIPELINE_SOURCE == \"schedule\"}]}\n");
    try_projects(ROWS, COUNT(ROWS), 2);
}

Test(pipeline_files, the_job_takes_a_name_that_no_other_has) {
    static const char *const ROWS[][2] = {
        {"machgate: {script: x, allow_failure: true}", "\nmachgate-2:\n"},
        {"machgate: {tags: [big]}", "\nmachgate:\n"}};
    try_projects(ROWS, COUNT(ROWS), 0);
    put(".github/workflows/own.yaml", "jobs: {other: {name: machgate}}\n");
    EXITS(0, "machgate init --ci github");
    HAS(contents(".github/workflows/machgate.yml"), "    name: machgate-2\n");
    HAS(contents(".github/workflows/machgate.yml"), "\n  merge_group:\n");
}

Test(pipeline_files, the_advice_never_replaces_a_projects_own_includes) {
    put("own.yml", "a: {script: x}\n");
    EXITS(0, "echo 'include: [own.yml]' > .gitlab-ci.yml; machgate init --ci gitlab");
    PRINTS("to the list under `include`");
    EXITS(
        0,
        "rm -r .gitlab; echo 'include: .gitlab/*.yml' > .gitlab-ci.yml; machgate init --ci gitlab");
    PRINTS("includes it already");
}
