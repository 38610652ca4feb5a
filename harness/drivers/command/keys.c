/* The keys of the section "solver", and their rules. */
#include "harness/base/hash.h"
#include "harness/drivers/command/command.h"
#include "harness/euler/quantities.h"

#include <math.h>
#include <string.h>

static const Key ANY_TEXT = {.type = KEY_TEXT};
static const Key NAME = {.type = KEY_TEXT, .range = POSITIVE};

static const Key HEADER[] = {
    {"header", KEY_OWN, "The line of its names, or none, in place of the guess.",
     .schema = "{\"anyOf\": [{\"type\": \"integer\", \"minimum\": 1}, {\"const\": \"none\"}]}"},
    {0}};

static const Key TABLE[] = {{"file", KEY_TEXT, "The table that the solver leaves in its folder.",
                             .required = true, .range = POSITIVE},
                            {"columns", KEY_MAP,
                             "From our names of positions, fields and volume to the table's names.",
                             .required = true, .element = &NAME, .choices = SCALAR_FIELD_NAMES,
                             .more_choices = (const char *const[]){"x", "y", "z", "volume", NULL}},
                            {.keys = HEADER},
                            {0}};

static const Key HISTORY[] = {
    {"file", KEY_TEXT, "The history that the solver leaves in its folder.", .required = true,
     .range = POSITIVE},
    {"columns", KEY_MAP,
     "From our names of history columns to the file's. Without it they are the same.",
     .element = &NAME, .choices = QUANTITY_NAMES},
    {.keys = HEADER},
    {0}};

static const Key SOLVER[] = {
    {"command", KEY_TEXTS, "The program and its arguments, run without a shell.", .required = true},
    {"env", KEY_MAP, "Variables to add to its environment.", .element = &ANY_TEXT},
    {"timeout", KEY_NUMBER, "Seconds allowed for each run, unless --timeout is given.",
     .range = POSITIVE},
    {"templates", KEY_MAP, "From files to write in the run's folder to templates beside the case.",
     .element = &NAME},
    {"table", KEY_OBJECT, "Its result, if that is a table and not the NumPy files of solve.",
     .keys = TABLE},
    {"history", KEY_OBJECT, "Its history, if that is not history.csv with our names.",
     .keys = HISTORY},
    {0}};

const Key COMMAND_SECTION[] = {{"solver", KEY_OBJECT,
                                "Another program to test in place of the built-in solver.",
                                .keys = SOLVER},
                               {0}};

static void declare(Case *c) {
    const cJSON *table = case_get(c, "solver", "table");
    c->columns = json_get(table, "columns");
    c->abilities |= table == NULL && case_get(c, "initial", NULL) != NULL ? TRANSFORMS : 0;
}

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

static void read_keys(Case *c) {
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
    if (case_get(c, "solver", "table") == NULL) {
        grid_require(c);
    }
    check_columns(c);
}

/* A run's parameters may be part of a path. */
static void resolve(Run *run) {
    Case *c = run->c;
    run->timeout = run_value(run, case_get(c, "solver", "timeout"));
    run_check_memory(run, 80.0);
    for (const char *const *name = FILE_SECTIONS; *name != NULL; name++) {
        const cJSON *file = json_get(case_get(c, "solver", *name), "file");
        AUTO(text_free) Text path = {0};
        Error error;
        if (expand_template((Expansion){run}, json_string(file), &path, &error)) {
            require_inside(c, file, path.data);
        } else {
            case_problem(c, file, "%s", error.text);
        }
    }
}

/* {case_dir} stays as it is, because a checkout may be anywhere. */
static void describe_key(const Run *run, const char *key, const cJSON *node, cJSON *problem) {
    const Expansion how = {run, .keeps_case_dir = true};
    AUTO(text_free) Text text = {0};
    Error ignored; /* it fails the run too */
    if (same_text(key, "solver.command")) {
        JSON_EACH(word, node) {
            AUTO(text_free) Text expanded = {0};
            expand_template(how, json_string(word), &expanded, &ignored);
            text_add(&text, text.length > 0 ? " " : "");
            text_add_shell_word(&text, text_string(&expanded));
        }
        json_put_text(problem, key, text_string(&text));
    } else if (starts_with(key, "solver.templates.")) {
        expand_template_file(how, node, &text, &ignored);
        json_printf(problem, key, "#%s", hash_text(text_string(&text)).text);
    } else if (cJSON_IsObject(node)) {
        JSON_EACH(child, node) {
            AUTO_FREE char *inner = formatted("%s.%s", key, child->string);
            describe_key(run, inner, child, problem);
        }
    } else if (strstr(key, ".columns.") != NULL || ends_with(key, ".header")) {
        json_put_copy(problem, key, node);
    } else if (!same_text(key, "solver.timeout")) {
        expand_template(how, json_string(node), &text, &ignored);
        json_put_text(problem, key, text_string(&text));
    }
}

static void describe_section(const Run *run, cJSON *problem) {
    describe_key(run, "solver", case_get(run->c, "solver", NULL), problem);
}

/* The program with its first path, inline script or module, which is taken for the solver itself.
 */
static char *identify(const Case *c) {
    static const char CASE_DIR[] = "{case_dir}";
    const cJSON *command = case_get(c, "solver", "command");
    AUTO_FREE char *folder = path_folder(c->document.path);
    const char *program = json_string(json_first(command));
    const char *before = "";
    JSON_EACH(word, command) {
        const char *text = json_string(word);
        const bool first = text == program;
        const bool beside = starts_with(text, CASE_DIR);
        if (beside || (!first && text[0] == '/') || same_text(before, "-c") ||
            same_text(before, "-m")) {
            return formatted("%s%s%s%s", first ? "" : program, first ? "" : " ",
                             beside ? folder : "", text + (beside ? strlen(CASE_DIR) : 0));
        }
        before = text;
    }
    return copy_of(program);
}

const Driver COMMAND_DRIVER = {
    .abilities = TAKES_ANY_PARAMETER | LEAVES_FILES,
    .declare = declare,
    .read = read_keys,
    .resolve = resolve,
    .describe = describe_section,
    .identify = identify,
    .run = command_run,
};
