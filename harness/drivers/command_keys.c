/* The rules of the "solver" section. */
#include "harness/case/case.h"
#include "harness/data/grid.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* What a solver writes or reads is in its own new folder, or yesterday's output could be judged. */
static void require_inside(Case *c, const cJSON *node, const char *path) {
    char *padded = formatted("/%s/", path);
    if (node != NULL && (path[0] == '/' || strstr(padded, "/../") != NULL)) {
        case_problem(c, node, "\"%s\" must be a relative path inside the run's folder", path);
    }
    free(padded);
}

static void check_expansion(Case *c, const cJSON *node, bool is_file) {
    Text expanded = {0};
    Error error;
    if (cJSON_IsString(node) &&
        !(is_file ? expand_template_file(c, node, (Expansion){0}, &expanded, &error)
                  : expand_template(c, node->valuestring, (Expansion){0}, &expanded, &error))) {
        case_problem(c, node, "%s", error.text);
    }
    text_free(&expanded);
}

static void check_columns(Case *c) {
    const cJSON *columns = json_get(case_get(c, "solver", "table"), "columns");
    for (size_t a = 0; cJSON_IsObject(columns) && a < 3; a++) {
        const cJSON *column = json_get(columns, AXIS_NAMES[a]);
        if (column == NULL && (a == 0 || a < c->dimensions)) {
            case_problem(c, columns, "\"%s\" is missing; rows are matched by position",
                         AXIS_NAMES[a]);
        } else if (column != NULL && a >= c->dimensions) {
            case_problem(c, column, "the grid has no %s axis", AXIS_NAMES[a]);
        }
    }
    const cJSON *history = json_get(case_get(c, "solver", "history"), "columns");
    if (cJSON_IsObject(history) && json_get(history, "t") == NULL) {
        case_problem(c, history, "\"t\" is missing; a history must show that it reaches time.end");
    }
}

static void check_header(Case *c, const cJSON *header) {
    const double line = json_value(header);
    if (header != NULL && !same_text(json_string(header), "none") &&
        !(line >= 1.0 && line <= 1e9 && line == floor(line))) {
        case_problem(c, header, "expected the number of a line, from 1, or \"none\"");
    }
}

static const char *const FILE_SECTIONS[] = {"table", "history", NULL};

void external_read(Case *c) {
    const cJSON *command = case_get(c, "solver", "command");
    if (cJSON_IsArray(command) && json_string(command->child)[0] == '\0') {
        case_problem(c, command, "expected the program to run, and then its arguments");
    }
    JSON_EACH(word, command) {
        check_expansion(c, word, false);
    }
    JSON_EACH(variable, case_get(c, "solver", "env")) {
        if (variable->string != NULL &&
            (variable->string[0] == '\0' || strchr(variable->string, '=') != NULL)) {
            case_problem(c, variable, "not a name for an environment variable");
        }
        check_expansion(c, variable, false);
    }
    JSON_EACH(member, case_get(c, "solver", "templates")) {
        require_inside(c, member, member->string != NULL ? member->string : "");
        check_expansion(c, member, true);
    }
    for (const char *const *name = FILE_SECTIONS; *name != NULL; name++) {
        const cJSON *file = json_get(case_get(c, "solver", *name), "file");
        require_inside(c, file, json_string(file));
        check_expansion(c, file, false);
        check_header(c, json_get(case_get(c, "solver", *name), "header"));
    }
    check_columns(c);
}

void external_resolve(Case *c) {
    for (const char *const *name = FILE_SECTIONS; *name != NULL; name++) {
        const cJSON *file = json_get(case_get(c, "solver", *name), "file");
        Text path = {0};
        Error error;
        if (expand_template(c, json_string(file), (Expansion){0}, &path, &error)) {
            require_inside(c, file, path.data);
        } else {
            case_problem(c, file, "%s", error.text);
        }
        text_free(&path);
    }
}
