#include "harness/base/files.h"
#include "harness/commands/gitlab.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

/* GitLab's own limits, which also end a cycle. */
enum { MOST_INCLUDES = 150, MOST_EXTENDS = 11, MOST_REFERENCES = 10 };

static void deep_merge(cJSON *into, const cJSON *from) {
    JSON_EACH(member, from) {
        cJSON *there = json_get(into, member->string);
        if (cJSON_IsObject(there) && cJSON_IsObject(member) &&
            json_get(member, "!reference") == NULL) {
            deep_merge(there, member);
        } else {
            json_put_copy(into, member->string, member);
        }
    }
}

static void add_flat(const cJSON *root, const cJSON *value, int references, cJSON *list) {
    if (cJSON_IsArray(value)) {
        JSON_EACH(item, value) {
            add_flat(root, item, references, list);
        }
        return;
    }
    const cJSON *target =
        references < MOST_REFERENCES && json_get(value, "!reference") != NULL ? root : NULL;
    JSON_EACH(key, json_get(value, "!reference")) {
        target = json_get(target, json_string(key));
    }
    if (target != NULL) {
        add_flat(root, target, references + 1, list);
    } else if (!cJSON_IsString(value) || json_string(value)[0] != '\0') {
        json_put_copy(list, NULL, value);
    }
}

cJSON *gitlab_list(const GitlabConfig *config, const cJSON *value) {
    cJSON *list = cJSON_CreateArray();
    add_flat(config->root, value, 0, list);
    return list;
}

/* A * stays within one folder, and ** does not. */
static bool pattern_matches(const char *pattern, const char *path) {
    return fnmatch(pattern, path, strstr(pattern, "**") != NULL ? 0 : FNM_PATHNAME) == 0;
}

static bool read_with_includes(GitlabConfig *config, const char *path, Error *error);

static bool read_matches(GitlabConfig *config, const char *pattern, Error *error) {
    AUTO_FREE char *fixed = formatted("%.*s", (int)strcspn(pattern, "*"), pattern);
    AUTO_FREE char *folder = path_folder(fixed);
    AUTO(walk_free) Walk walk = {folder};
    bool good = !is_folder(folder) || walk_enter(&walk, error);
    while (good && walk_next(&walk)) {
        if (is_folder(walk.path)) {
            good = same_text(path_name(walk.path), ".git") || walk_enter(&walk, error);
        } else if (pattern_matches(pattern, walk.path)) {
            good = read_with_includes(config, walk.path, error);
        }
    }
    return good;
}

static bool read_include(GitlabConfig *config, const char *from, const cJSON *include,
                         Error *error) {
    const char *path = cJSON_IsString(include) ? json_string(include) : json_text(include, "local");
    const bool is_here =
        path[0] != '\0' && strstr(path, "://") == NULL && strchr(path, '$') == NULL;
    const bool has_rules = json_get(include, "rules") != NULL;
    if ((!is_here || has_rules) && config->uncertain == NULL) {
        config->uncertain = json_line(include);
    }
    if (!is_here) {
        return true;
    }
    path += starts_with(path, "./") ? 2 : strspn(path, "/");
    if (pattern_matches(path, GITLAB_JOB_FILE)) {
        config->includes_our_job = true;
        if (has_rules) {
            return fail(error,
                        "%s: it includes %s only under rules, so some changes could be merged "
                        "without the job; include it with no rules",
                        from, GITLAB_JOB_FILE);
        }
    }
    if (strchr(path, '*') != NULL) {
        return read_matches(config, path, error);
    }
    return same_text(path, GITLAB_JOB_FILE) || read_with_includes(config, path, error) ||
           fail(error, "%s; it is included from %s", error->text, from);
}

/* What a file includes is merged first, so that its own keys win. */
static bool read_with_includes(GitlabConfig *config, const char *path, Error *error) {
    if (words_have(&config->open, path)) {
        return true;
    }
    if (config->files_read++ > MOST_INCLUDES) {
        return fail(error, "%s: GitLab allows no more than %d includes", path, MOST_INCLUDES);
    }
    AUTO_JSON cJSON *file = yaml_read(path, error);
    if (file == NULL) {
        return false;
    }
    if (cJSON_IsArray(file) || json_string(file)[0] != '\0') {
        return fail(error, "%s: it is no pipeline, which would be a mapping of jobs and keywords",
                    path);
    }
    AUTO_JSON cJSON *includes =
        gitlab_list(&(GitlabConfig){.root = file}, json_get(file, "include"));
    config->has_includes =
        config->has_includes || (config->open.count == 0 && json_get(file, "include") != NULL);
    words_add(&config->open, path);
    bool good = true;
    JSON_EACH(include, includes) {
        good = good && read_include(config, path, include, error);
    }
    free(config->open.items[--config->open.count]);
    deep_merge(config->root, file);
    return good;
}

bool gitlab_config_read(GitlabConfig *config, Error *error) {
    config->root = cJSON_CreateObject();
    return !path_exists(GITLAB_FILE) || read_with_includes(config, GITLAB_FILE, error);
}

void gitlab_config_free(GitlabConfig *config) {
    cJSON_Delete(config->root);
    free(config->uncertain);
    words_free(&config->open);
}

/* Of several jobs that are extended, the last wins. */
static const cJSON *inherited(const GitlabConfig *config, const cJSON *job, const char *key,
                              int level) {
    if (json_get(job, key) != NULL || level > MOST_EXTENDS) {
        return json_get(job, key);
    }
    const cJSON *found = NULL;
    AUTO_JSON cJSON *parents = gitlab_list(config, json_get(job, "extends"));
    JSON_EACH(name, parents) {
        const cJSON *own =
            inherited(config, json_get(config->root, json_string(name)), key, level + 1);
        found = own != NULL ? own : found;
    }
    return found;
}

const cJSON *gitlab_job_key(const GitlabConfig *config, const cJSON *job, const char *key) {
    return inherited(config, job, key, 0);
}

bool gitlab_is_job(const GitlabConfig *config, const cJSON *member) {
    return member->string[0] != '.' && !same_text(member->string, "variables") &&
           (gitlab_job_key(config, member, "script") != NULL ||
            gitlab_job_key(config, member, "run") != NULL ||
            gitlab_job_key(config, member, "trigger") != NULL);
}
