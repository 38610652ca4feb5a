/* The rules between the keys of the section "solver". */
#include "harness/case/file_keys.h"
#include "harness/drivers/command/command.h"

#include <string.h>

/* What a solver writes or reads is in its own new folder, or yesterday's output could be judged. */
static void require_inside(Case *c, const cJSON *node, const char *path) {
    AUTO_FREE char *padded = formatted("/%s/", path);
    if (node != NULL && (path[0] == '/' || strstr(padded, "/../") != NULL)) {
        case_problem(c, node, "\"%s\" must be a relative path inside the run's folder", path);
    }
}

static void check_expansion(Case *c, const cJSON *node, bool is_file) {
    const Expansion how = {&c->runs[0]};
    AUTO(text_free) Text expanded = {0};
    Error error;
    if (cJSON_IsString(node) &&
        !(is_file ? expand_template_file(how, node, &expanded, &error)
                  : expand_template(how, node->valuestring, &expanded, &error))) {
        case_problem(c, node, "%s", error.text);
    }
}

static void check_command(Case *c, const cJSON *command) {
    bool words = cJSON_IsArray(command) && json_string(json_first(command))[0] != '\0';
    JSON_EACH(word, command) {
        words = words && cJSON_IsString(word);
        check_expansion(c, word, false);
    }
    if (!words) {
        case_problem(c, command,
                     "expected the program to run, and then its arguments, as a list of strings");
    }
}

static void check_commands(Case *c) {
    const cJSON *solver = case_get(c, "solver", NULL);
    const cJSON *command = json_get(solver, "command");
    const cJSON *commands = json_get(solver, "commands");
    if (cJSON_IsObject(solver) && command == NULL && commands == NULL) {
        case_problem(c, solver,
                     "\"command\" is missing. The program and its arguments, run without a shell.");
    } else if (command != NULL && commands != NULL) {
        case_problem(c, commands, "give \"command\" or \"commands\", and not both");
    } else if (commands != NULL && !(cJSON_IsArray(commands) && json_count(commands) > 0)) {
        case_problem(c, commands,
                     "expected a list of commands, such as [[\"blockMesh\"], [\"icoFoam\"]]");
    }
    if (cJSON_IsArray(command) &&
        (json_count(command) == 0 || cJSON_IsString(json_first(command)))) {
        check_command(c, command);
    }
    JSON_EACH(one, cJSON_IsArray(commands) ? commands : NULL) {
        check_command(c, one);
    }
    JSON_EACH(variable, json_get(solver, "env")) {
        if (variable->string != NULL &&
            (variable->string[0] == '\0' || strchr(variable->string, '=') != NULL)) {
            case_problem(c, variable, "not a name for an environment variable");
        }
        check_expansion(c, variable, false);
    }
}

static void check_planting(Case *c) {
    const cJSON *fill = case_get(c, "solver", "fill");
    JSON_EACH(member, case_get(c, "solver", "templates")) {
        require_inside(c, member, member->string != NULL ? member->string : "");
        check_expansion(c, member, true);
    }
    check_expansion(c, case_get(c, "solver", "copy"), false);
    if (fill != NULL && case_get(c, "solver", "copy") == NULL) {
        case_problem(c, fill,
                     "these are files of the folder that \"copy\" names, and that is missing");
    }
    JSON_EACH(item, fill) {
        require_inside(c, item, json_string(item));
    }
}

static void check_columns(Case *c) {
    const cJSON *columns = c->columns;
    for (size_t a = 0; cJSON_IsObject(columns) && a < 3; a++) {
        const cJSON *column = json_get(columns, AXIS_NAMES[a]);
        if (column == NULL && (a == 0 || a < c->dimensions)) {
            case_problem(c, columns, "\"%s\" is missing; rows are matched by position",
                         AXIS_NAMES[a]);
        } else if (column != NULL && a >= c->dimensions) {
            case_problem(c, column, "the grid has no %s axis", AXIS_NAMES[a]);
        }
    }
}

static void check_pattern(Case *c, const cJSON *pattern) {
    Error error;
    if (cJSON_IsString(pattern) && !pattern_check(pattern->valuestring, &error)) {
        case_problem(c, pattern, "%s", error.text);
    }
}

static void check_pointer(Case *c, const cJSON *pointer) {
    if (json_string(pointer)[0] != '/' && json_string(pointer)[0] != '\0') {
        case_problem(c, pointer, "a JSON pointer starts with a slash, as in \"/mesh/cells\"");
    }
}

static void check_history(Case *c, const cJSON *history) {
    static const char *const WAYS[] = {"columns", "patterns", "json"};
    size_t ways = 0;
    for (size_t i = 0; i < COUNT(WAYS); i++) {
        const cJSON *way = json_get(history, WAYS[i]);
        if (cJSON_IsObject(way) && json_get(way, "t") == NULL) {
            case_problem(c, way, "\"t\" is missing; a history must show that it reaches time.end");
        }
        if (way != NULL && ++ways > 1) {
            case_problem(c, way, "give one of \"columns\", \"patterns\" and \"json\"");
        }
    }
    if (cJSON_IsObject(history) && json_get(history, "file") == NULL &&
        json_get(history, "patterns") == NULL) {
        case_problem(c, history,
                     "\"file\" is missing; only \"patterns\" are looked for in the log");
    }
    JSON_EACH(pattern, json_get(history, "patterns")) {
        check_pattern(c, pattern);
    }
    JSON_EACH(pointer, json_get(history, "json")) {
        check_pointer(c, pointer);
    }
    header_read(c, history);
}

static void check_scalar(Case *c, const cJSON *scalar, const cJSON *history) {
    const cJSON *pointer = json_get(scalar, "json");
    if (!cJSON_IsObject(scalar)) {
        return;
    }
    if ((pointer != NULL) == (json_get(scalar, "pattern") != NULL)) {
        case_problem(c, scalar, "give either \"pattern\" or \"json\"");
    } else if (pointer != NULL && json_get(scalar, "file") == NULL) {
        case_problem(c, scalar, "\"file\" is missing; a JSON pointer needs a file to point into");
    }
    JSON_EACH(way, history) {
        if (json_get(way, scalar->string) != NULL) {
            case_problem(c, scalar, "the history has a column of this name; rename one");
        }
    }
    check_pattern(c, json_get(scalar, "pattern"));
    check_pointer(c, pointer);
}

/* Calls a function with each name of a file that the solver is to leave. */
static void for_each_file(const Run *run, void (*visit)(const Run *run, const cJSON *file)) {
    static const char *const SECTIONS[] = {"table", "result", "history"};
    for (size_t i = 0; i < COUNT(SECTIONS); i++) {
        EACH_OF(file, json_get(case_get(run->c, "solver", SECTIONS[i]), "file")) {
            visit(run, file);
        }
    }
    JSON_EACH(scalar, run->c->scalars) {
        visit(run, json_get(scalar, "file"));
    }
}

static void read_file_name(const Run *run, const cJSON *file) {
    require_inside(run->c, file, json_string(file));
    check_expansion(run->c, file, false);
}

void command_read(Case *c) {
    const cJSON *table = case_get(c, "solver", "table");
    const cJSON *result = case_get(c, "solver", "result");
    const cJSON *history = case_get(c, "solver", "history");
    check_commands(c);
    check_planting(c);
    for_each_file(&c->runs[0], read_file_name);
    header_read(c, table);
    file_keys_read(c, result);
    derive_read(c);
    check_history(c, history);
    JSON_EACH(scalar, c->scalars) {
        check_scalar(c, scalar, history);
    }
    if (table != NULL && result != NULL) {
        case_problem(c, result, "give \"result\" or \"table\", and not both");
    } else if (table == NULL && result == NULL && history == NULL && json_count(c->scalars) == 0) {
        grid_require(c);
    }
    check_columns(c);
}

/* A run's parameters may be part of a path. */
static void resolve_file_name(const Run *run, const cJSON *file) {
    AUTO(text_free) Text path = {0};
    Error error;
    if (expand_template((Expansion){run}, json_string(file), &path, &error)) {
        require_inside(run->c, file, path.data);
    } else {
        case_problem(run->c, file, "%s", error.text);
    }
}

static void resolve_copy(const Run *run, const cJSON *copy) {
    AUTO(text_free) Text name = {0};
    Error error;
    expand_template((Expansion){run}, copy->valuestring, &name, &error);
    AUTO_FREE char *folder = path_join(run->c->folder, text_string(&name));
    if (!is_folder(folder)) {
        case_problem(run->c, copy, "there is no folder %s", folder);
        return;
    }
    const bool differs = run->index == 0 || strchr(copy->valuestring, '{') != NULL;
    JSON_EACH(item, differs ? case_get(run->c, "solver", "fill") : NULL) {
        AUTO(text_free) Text filled = {0};
        if (cJSON_IsString(item) && !expand_filled_file((Expansion){run}, item, &filled, &error)) {
            case_problem(run->c, item, "%s", error.text);
        }
    }
}

void command_resolve(Run *run) {
    const cJSON *copy = case_get(run->c, "solver", "copy");
    run->timeout = run_value(run, case_get(run->c, "solver", "timeout"));
    run_check_memory(run, 80.0);
    for_each_file(run, resolve_file_name);
    if (cJSON_IsString(copy)) {
        resolve_copy(run, copy);
    }
}
