/* A change can have a merge request's pipeline, a branch's, or both, and GitLab lets either one
 * decide the merge. So our job joins every such pipeline that the project's own jobs can start. It
 * starts one itself only if some changes would have none, since a pipeline with only our job could
 * be green while the project's own is red. */
#include "harness/commands/gitlab.h"

#include <string.h>

static const char *const PIPELINE_CONDITIONS[PIPELINE_KINDS] = {
    [REQUEST_PIPELINE] = "$CI_PIPELINE_SOURCE == 'merge_request_event'",
    [BRANCH_PIPELINE] = "$CI_COMMIT_BRANCH && $CI_COMMIT_BRANCH != $CI_DEFAULT_BRANCH"};

/* When the project has a pipeline of one kind: always, or if any of the rules holds. */
typedef struct {
    bool always;
    cJSON *rules;
} Occasions;

static const cJSON *workflow_rules(const GitlabConfig *config) {
    return json_get(json_get(config->root, "workflow"), "rules");
}

/* Returns false if the rule could not be read, and so cannot be repeated in our job. */
static bool evaluate_rule(const cJSON *rule, const Scenario *scenario, Truth *truth) {
    if (json_get(rule, "if") != NULL) {
        return gitlab_evaluate(json_text(rule, "if"), scenario, truth);
    }
    *truth = json_get(rule, "!reference") != NULL ? SOMETIMES : ALWAYS;
    return *truth == ALWAYS;
}

static bool forbids(const cJSON *rule) {
    return same_text(json_text(rule, "when"), "never");
}

/* `changes_match` says whether the change touches the files that a rule's `changes` lists. */
static bool workflow_allows(const GitlabConfig *config, const Scenario *scenario,
                            bool changes_match) {
    AUTO_JSON cJSON *rules = gitlab_list(config, workflow_rules(config));
    JSON_EACH(rule, rules) {
        Truth truth = NEVER;
        evaluate_rule(rule, scenario, &truth);
        if (truth == NEVER || (json_get(rule, "changes") != NULL && !changes_match)) {
            continue;
        }
        if (!forbids(rule)) {
            return true;
        }
        if (truth == ALWAYS && json_get(rule, "exists") == NULL) {
            return false;
        }
    }
    return workflow_rules(config) == NULL;
}

/* A job's own variables are not ours, and a reference or an input would lose its meaning. */
static bool can_repeat(const GitlabConfig *config, const cJSON *job, const cJSON *rule) {
    AUTO_FREE char *text = json_line(rule);
    bool uses_variable = false;
    for (const char *at = strchr(text, '$'); at != NULL; at = strchr(at + 1, '$')) {
        uses_variable = uses_variable || (at[1] != '/' && !starts_with(at, "$CI_"));
    }
    const bool has_variables = gitlab_job_key(config, job, "variables") != NULL ||
                               gitlab_job_key(config, job, "parallel") != NULL;
    return !(uses_variable && has_variables) && strstr(text, "!reference") == NULL &&
           strstr(text, "$[[") == NULL;
}

/* The same rule, but only for pipelines of this kind. */
static void repeat_rule(const cJSON *rule, PipelineKind kind, cJSON *rules) {
    AUTO_JSON cJSON *ours = cJSON_CreateObject();
    if (json_get(rule, "if") != NULL) {
        json_printf(ours, "if", "%s && (%s)", PIPELINE_CONDITIONS[kind], json_text(rule, "if"));
    } else {
        json_put_text(ours, "if", PIPELINE_CONDITIONS[kind]);
    }
    json_put_copy(ours, "changes", json_get(rule, "changes"));
    json_put_copy(ours, "exists", json_get(rule, "exists"));
    JSON_EACH(earlier, rules) {
        if (json_equal(earlier, ours)) {
            return;
        }
    }
    json_put_copy(rules, NULL, ours);
}

static void add_rules(const GitlabConfig *config, const cJSON *job, const Scenario *scenario,
                      Occasions *occasions) {
    AUTO_JSON cJSON *rules = gitlab_list(config, gitlab_job_key(config, job, "rules"));
    JSON_EACH(rule, rules) {
        Truth truth = NEVER;
        const bool readable = evaluate_rule(rule, scenario, &truth);
        const bool certain = truth == ALWAYS && json_get(rule, "changes") == NULL &&
                             json_get(rule, "exists") == NULL;
        if (certain && forbids(rule)) {
            return;
        }
        if (truth == NEVER || forbids(rule)) {
            continue;
        }
        if (certain || !readable || !can_repeat(config, job, rule)) {
            occasions->always = true;
        } else {
            repeat_rule(rule, scenario->kind, occasions->rules);
        }
    }
}

static cJSON *refs_of(const GitlabConfig *config, const cJSON *job, const char *key) {
    const cJSON *policy = gitlab_job_key(config, job, key);
    return gitlab_list(config, cJSON_IsObject(policy) && json_get(policy, "!reference") == NULL
                                   ? json_get(policy, "refs")
                                   : policy);
}

/* Whether an entry of `only` may stand for a pipeline of this kind. It may end in @ and a project.
 */
static bool names_pipeline(const char *entry, const Scenario *scenario) {
    static const char *const OTHERS[] = {"tags",           "schedules", "triggers",
                                         "pipelines",      "web",       "api",
                                         "chat",           "external",  "external_pull_requests",
                                         "merge_requests", NULL};
    AUTO_FREE char *name = formatted("%.*s", (int)strcspn(entry, "@"), entry);
    if (scenario->kind == REQUEST_PIPELINE) {
        return same_text(name, "merge_requests");
    }
    return position_in(OTHERS, name) < 0 && !same_text(name, scenario->default_branch);
}

/* With no `only`, a job is for branches and tags, unless the project has workflow rules. */
static bool runs_without_rules(const GitlabConfig *config, const cJSON *job,
                               const Scenario *scenario) {
    AUTO_JSON cJSON *only = refs_of(config, job, "only");
    AUTO_JSON cJSON *except = refs_of(config, job, "except");
    bool runs = json_first(only) == NULL &&
                (scenario->kind == BRANCH_PIPELINE || workflow_rules(config) != NULL);
    JSON_EACH(entry, only) {
        runs = runs || names_pipeline(json_string(entry), scenario);
    }
    JSON_EACH(entry, except) {
        runs =
            runs && !same_text(json_string(entry),
                               scenario->kind == BRANCH_PIPELINE ? "branches" : "merge_requests");
    }
    return runs;
}

static Occasions occasions_of(const GitlabConfig *config, const Scenario *scenario) {
    Occasions occasions = {.always = config->uncertain != NULL, .rules = cJSON_CreateArray()};
    JSON_EACH(job, config->root) {
        if (!gitlab_is_job(config, job)) {
            continue;
        }
        if (gitlab_job_key(config, job, "rules") != NULL) {
            add_rules(config, job, scenario, &occasions);
        } else {
            occasions.always = occasions.always || runs_without_rules(config, job, scenario);
        }
    }
    return occasions;
}

/* Only the default branch writes to the cache that has the record. */
static void put_rules(const Occasions *occasions, cJSON *rules) {
    AUTO(text_free) Text always = {0};
    for (PipelineKind kind = 0; kind < PIPELINE_KINDS; kind++) {
        if (occasions[kind].always) {
            text_join(&always, " || ", PIPELINE_CONDITIONS[kind]);
        }
    }
    json_put_text(json_put_object(rules, NULL), "if", text_string(&always));
    cJSON *merged = json_put_object(rules, NULL);
    json_put_text(merged, "if", "$CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH");
    json_put_text(json_put_object(merged, "variables"), "MACHGATE_POLICY", "pull-push");
    for (PipelineKind kind = 0; kind < PIPELINE_KINDS; kind++) {
        if (!occasions[kind].always) {
            JSON_EACH(rule, occasions[kind].rules) {
                json_put_copy(rules, NULL, rule);
            }
        }
    }
}

static bool choose_pipelines(const GitlabConfig *config, const char *default_branch,
                             cJSON *settings, Error *error) {
    Occasions occasions[PIPELINE_KINDS];
    bool allowed[PIPELINE_KINDS];
    bool covered = false;
    for (PipelineKind kind = 0; kind < PIPELINE_KINDS; kind++) {
        Scenario scenario = {.kind = kind,
                             .default_branch = default_branch,
                             .variables = json_get(config->root, "variables")};
        occasions[kind] = occasions_of(config, &scenario);
        scenario.ordinary = true;
        allowed[kind] =
            workflow_allows(config, &scenario, true) && workflow_allows(config, &scenario, false);
        covered = covered || (allowed[kind] && occasions[kind].always);
    }
    if (!covered) {
        occasions[allowed[REQUEST_PIPELINE] ? REQUEST_PIPELINE : BRANCH_PIPELINE].always = true;
    }
    put_rules(occasions, json_put_array(settings, "RULES"));
    cJSON_Delete(occasions[REQUEST_PIPELINE].rules);
    cJSON_Delete(occasions[BRANCH_PIPELINE].rules);
    return allowed[REQUEST_PIPELINE] || allowed[BRANCH_PIPELINE] ||
           fail(error,
                "%s: its workflow rules leave some changes with no pipeline before their merge, so "
                "the job could not run; put this first under workflow: rules:\n  - if: %s",
                GITLAB_FILE, PIPELINE_CONDITIONS[REQUEST_PIPELINE]);
}

/* GitLab runs no pipeline whose jobs are all in .pre and .post, so neither stage will do. */
bool gitlab_place_job(const GitlabConfig *config, const char *default_branch, cJSON *settings,
                      Error *error) {
    AUTO_JSON cJSON *stages = gitlab_list(config, json_get(config->root, "stages"));
    const char *chosen = json_get(config->root, "stages") == NULL ? "test" : NULL;
    JSON_EACH(item, stages) {
        const char *stage = json_string(item);
        const bool usable = stage[0] != '\0' && !same_text(stage, ".pre") &&
                            !same_text(stage, ".post") && strstr(stage, "$[[") == NULL;
        chosen = usable && (chosen == NULL || same_text(stage, "test")) ? stage : chosen;
    }
    if (chosen == NULL) {
        return fail(
            error, "%s: its stages have none that the job could run in; add the stage test to them",
            GITLAB_FILE);
    }
    json_put_text(settings, "STAGE", chosen);
    return choose_pipelines(config, default_branch, settings, error);
}

/* GitLab would merge a job of the same name into ours. That is how a project gives ours its
 * runner's tags or an image, so an entry with only such keys leaves the name free. */
Words gitlab_taken_names(const GitlabConfig *config) {
    static const char *const HARMLESS[] = {"tags",          "image",    "variables",
                                           "timeout",       "retry",    "interruptible",
                                           "before_script", "services", NULL};
    Words names = {0};
    JSON_EACH(job, config->root) {
        JSON_EACH(key, job) {
            if (position_in(HARMLESS, key->string) < 0) {
                words_add_once(&names, job->string);
            }
        }
    }
    return names;
}
