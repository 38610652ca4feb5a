/* Where machgate's job goes among a GitLab project's own. */
#ifndef HARNESS_COMMANDS_GITLAB_JOB_H
#define HARNESS_COMMANDS_GITLAB_JOB_H

#include "harness/commands/gitlab_config.h"

/* Adds the job's STAGE and RULES to the settings. Fails, and says what to change, if the project's
 * files would keep it from running. */
bool gitlab_place_job(const GitlabConfig *config, const char *default_branch, cJSON *settings,
                      Error *error);

/* The names that the job cannot take. */
Words gitlab_taken_names(const GitlabConfig *config);

#endif
