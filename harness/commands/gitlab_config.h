/* A project's .gitlab-ci.yml, merged with the files that it includes as GitLab merges them. */
#ifndef HARNESS_COMMANDS_GITLAB_CONFIG_H
#define HARNESS_COMMANDS_GITLAB_CONFIG_H

#include "harness/base/json.h"

#define GITLAB_FILE ".gitlab-ci.yml"
#define GITLAB_JOB_FILE ".gitlab/machgate.yml"

/* Starts as {0}. */
typedef struct {
    cJSON *root;
    bool has_includes;     /* in .gitlab-ci.yml itself */
    bool includes_our_job; /* GITLAB_JOB_FILE, by name or by a pattern */
    char *uncertain;       /* an include that is elsewhere or has rules, or NULL */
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

#endif
