#include "harness/case/named_paths.h"

#include <stdlib.h>
#include <string.h>

static const char ENV[] = "env:";

bool path_has_variable(const char *path) {
    return strstr(path, "{env:") != NULL;
}

/* NULL if it has none. The caller frees it. */
static char *value_of_name(const Run *run, const char *name) {
    const Parameter *parameter = case_parameter(run->c, name);
    const cJSON *define = json_get(run->c->defines, name);
    if (parameter != NULL) {
        return value_text(parameter_value(parameter, run->index));
    }
    if (define != NULL) {
        return copy_of(exact_numeral(run_value(run, define)).text);
    }
    const char *variable = starts_with(name, ENV) ? getenv(name + strlen(ENV)) : NULL;
    return variable != NULL ? copy_of(variable) : NULL;
}

char *path_for_run(const Run *run, const char *path) {
    Text filled = {0};
    text_add(&filled, "");
    for (const char *at = path; *at != '\0'; at++) {
        const char *close = *at == '{' ? strchr(at, '}') : NULL;
        AUTO_FREE char *name =
            close != NULL ? formatted("%.*s", (int)(close - at - 1), at + 1) : NULL;
        AUTO_FREE char *value = name != NULL ? value_of_name(run, name) : NULL;
        if (value != NULL) {
            text_add(&filled, value);
            at = close;
        } else {
            text_add_bytes(&filled, at, 1);
        }
    }
    return text_take(&filled);
}

void settle_path(Case *c, cJSON *path) {
    if (strchr(path->valuestring, '{') == NULL || c->run_count == 0) {
        return;
    }
    char *first = path_for_run(&c->runs[0], path->valuestring);
    for (size_t r = 1; r < c->run_count; r++) {
        AUTO_FREE char *other = path_for_run(&c->runs[r], path->valuestring);
        if (!same_text(first, other)) {
            case_problem(c, path, "this file must be the same in every run, and is %s and then %s",
                         first, other);
            break;
        }
    }
    free(path->valuestring);
    path->valuestring = first;
}
