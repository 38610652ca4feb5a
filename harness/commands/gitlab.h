/* A GitLab project's own pipeline, and where machgate's job goes in it. */
#ifndef HARNESS_COMMANDS_GITLAB_H
#define HARNESS_COMMANDS_GITLAB_H

#include "harness/base/json.h"

#define GITLAB_FILE ".gitlab-ci.yml"
#define GITLAB_JOB_FILE ".gitlab/machgate.yml"

/* yaml_file.c: a pipeline file's last document as JSON, or NULL on failure. A file with no document
 * is an empty object. Every scalar is a string, and aliases and the merge key << are resolved.
 * A list with a tag, as in `!reference [a, b]`, becomes an object with that tag as its one key. */
cJSON *yaml_read(const char *path, Error *error);

/* gitlab_config.c: .gitlab-ci.yml, merged with the files that it includes as GitLab merges them.
 * It starts as {0}. */
typedef struct {
    cJSON *root;
    bool has_includes;     /* in .gitlab-ci.yml itself */
    bool includes_our_job; /* GITLAB_JOB_FILE, by name or by a pattern */
    char *uncertain;       /* an include that is elsewhere or has rules, or NULL */
    Words open;            /* the files that are being read, of which each includes the next */
    size_t files_read;
} GitlabConfig;

/* Free it either way. */
bool gitlab_config_read(GitlabConfig *config, Error *error);
void gitlab_config_free(GitlabConfig *config);

/* Whether a member of the root is a job, and neither a keyword nor a hidden template. */
bool gitlab_is_job(const GitlabConfig *config, const cJSON *member);

/* A job's key, which it may have from a job that it extends. NULL if it has none. */
const cJSON *gitlab_job_key(const GitlabConfig *config, const cJSON *job, const char *key);

/* A new, flat list of what a value holds, with each !reference followed. */
cJSON *gitlab_list(const GitlabConfig *config, const cJSON *value);

/* A merge request's pipeline, which merged results and merge trains also have, or the pipeline of a
 * push to that request's branch. */
typedef enum { REQUEST_PIPELINE, BRANCH_PIPELINE, PIPELINE_KINDS } PipelineKind;

typedef struct {
    PipelineKind kind;
    const char *default_branch;
    const cJSON *variables; /* the project's top-level ones */
    /* It is a change with a plain title and branch name, no labels, and no variable set by hand.
     * Otherwise it is any change, and what depends on those is SOMETIMES. */
    bool ordinary;
} Scenario;

/* In this order, so that && takes the lesser and || the greater. */
typedef enum { NEVER, SOMETIMES, ALWAYS } Truth;

/* gitlab_conditions.c: works out the `if` of a rule. Returns false if it cannot parse that. */
bool gitlab_evaluate(const char *condition, const Scenario *scenario, Truth *truth);

/* gitlab_job.c: adds the job's STAGE and RULES to the settings. Fails, and says what to change, if
 * the project's files would keep it from running. */
bool gitlab_place_job(const GitlabConfig *config, const char *default_branch, cJSON *settings,
                      Error *error);

/* The names that the job cannot take. */
Words gitlab_taken_names(const GitlabConfig *config);

#endif
