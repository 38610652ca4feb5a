/* The "solver" section: its rules, and the templates in it. */
#include "harness/case/case.h"
#include "harness/case/expression.h"
#include "harness/fields/mesh.h"
#include "harness/size_limits.h"
#include "reports/base/files.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool unknown_placeholder(const Case *c, const char *name, Error *error) {
    Words known = {0};
    words_add(&known, "case_dir");
    for (size_t i = 0; i < c->parameter_count; i++) {
        words_add(&known, c->parameters[i].name);
    }
    JSON_EACH(define, case_get(c, "define", NULL)) {
        words_add(&known, define->string != NULL ? define->string : "");
    }
    char *hint = suggestion(name, &known);
    describe(error, "unknown name {%s}; %s (write a plain brace as {{)", name, hint);
    free(hint);
    words_free(&known);
    return false;
}

static bool expand_name(const Case *c, const char *name, Text *expanded, Error *error) {
    const Parameter *parameter = case_parameter(c, name);
    const cJSON *define = case_get(c, "define", name);
    if (same_text(name, "case_dir")) {
        text_add(expanded, c->folder);
    } else if (parameter != NULL) {
        char *text = value_text(parameter_value(parameter, c->bound));
        /* A solver may take eps = 0 for its limit, which is not among the case's values. */
        text_add(expanded, parameter->is_text || parameter->slot == NULL
                               ? text
                               : exact_numeral(*parameter->slot).text);
        free(text);
    } else if (define != NULL) {
        const Formula *formula = scope_compile(c->scope, define, ~0U);
        if (formula == NULL || formula_uses(formula) != 0 || !isfinite(formula_value(formula))) {
            return fail(error, "{%s} is not a finite constant", name);
        }
        text_add(expanded, exact_numeral(formula_value(formula)).text);
    } else {
        return unknown_placeholder(c, name, error);
    }
    return true;
}

/* Closing braces are doubled unless, taken singly, they already pair off with the opening ones. */
static bool closes_doubled(const char *source) {
    long open = 0;
    for (const char *at = source; *at != '\0'; at++) {
        open += (*at == '{') - (*at == '}');
        at += at[0] == '{' && at[1] == '{';
    }
    return open != 0;
}

bool expand_template(const Case *c, const char *source, Text *expanded, Error *error) {
    const bool doubled = closes_doubled(source);
    size_t line = 1;
    text_add(expanded, "");
    for (const char *at = source; *at != '\0'; at++) {
        line += *at == '\n';
        if (*at != '{' || at[1] == '{') {
            text_add_bytes(expanded, at, 1);
            at += at[1] == at[0] && (*at == '{' || (*at == '}' && doubled));
            continue;
        }
        const size_t length = strcspn(at + 1, "}\n");
        char *name = formatted("%.*s", (int)length, at + 1);
        const bool good = at[1 + length] == '}' && is_identifier(name)
                              ? expand_name(c, name, expanded, error)
                              : fail(error, "a { must begin a {name}; write a plain brace as {{");
        free(name);
        if (!good) {
            return strchr(source, '\n') != NULL && fail(error, "line %zu: %s", line, error->text);
        }
        at += length + 1;
    }
    return true;
}

bool expand_template_file(const Case *c, const cJSON *member, Text *expanded, Error *error) {
    char *path = path_join(c->folder, json_string(member));
    Text source;
    bool good = read_file(path, MAX_CASE_BYTES, &source, error);
    if (good && strlen(source.data) < source.length) {
        good = fail(error, "%s: a template must be UTF-8 or plain text, and this has zero bytes",
                    path);
    } else if (good && !expand_template(c, source.data, expanded, error)) {
        good = fail(error, "%s: %s", path, error->text);
    }
    text_free(&source);
    free(path);
    return good;
}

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
        !(is_file ? expand_template_file(c, node, &expanded, &error)
                  : expand_template(c, node->valuestring, &expanded, &error))) {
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
    const cJSON *files[] = {json_get(case_get(c, "solver", "table"), "file"),
                            json_get(case_get(c, "solver", "history"), "file")};
    for (size_t i = 0; i < 2; i++) {
        require_inside(c, files[i], json_string(files[i]));
        check_expansion(c, files[i], false);
    }
    check_columns(c);
}
