/* The keys of the section "solver", and what they come to in a run. */
#include "harness/base/hash.h"
#include "harness/case/file_keys.h"
#include "harness/drivers/command/command.h"

#include <string.h>

static const Key ANY_TEXT = {.type = KEY_TEXT};
static const Key NAME = {.type = KEY_TEXT, .range = POSITIVE};
static const Key FORMULA = {.type = KEY_OWN, .schema = "{\"type\": \"string\"}"};

static const Key TABLE[] = {{"file", KEY_TEXT, "The table that the solver leaves in its folder.",
                             .required = true, .range = POSITIVE},
                            {"columns", KEY_MAP,
                             "From our names of positions, fields and volume to the table's names.",
                             .required = true, .element = &NAME, .naming = NAMES_A_FIELD,
                             .choices = (const char *const[]){"x", "y", "z", "volume", NULL}},
                            {.keys = FILE_TIME_KEYS},
                            {.keys = HEADER_KEYS},
                            {0}};

static const Key RESULT[] = {{"file", KEY_OWN,
                              "What the solver leaves: a file, an OpenFOAM case folder, a pattern "
                              "with *, or a list of them.",
                              .required = true, .schema = FILE_LIST_SCHEMA},
                             {.keys = FILE_KEYS},
                             {"derive", KEY_MAP,
                              "New fields, as expressions of stored ones, position and parameters.",
                              .element = &FORMULA},
                             {0}};

static const Key SCALAR_KEYS[] = {
    {"pattern", KEY_TEXT, "A regular expression, whose group in its last match is the number.",
     .range = POSITIVE},
    {"json", KEY_TEXT, "A JSON pointer to the number, in place of a pattern.", .required = false},
    {"file", KEY_TEXT, "The file to look in. By default the log.", .range = POSITIVE},
    {0}};

static const Key SCALAR = {.type = KEY_OBJECT, .keys = SCALAR_KEYS};

static const Key HISTORY[] = {
    {"file", KEY_TEXT, "The history that the solver leaves. With patterns, by default the log.",
     .range = POSITIVE},
    {"columns", KEY_MAP, "From our names of columns to a table's. Without it they are the same.",
     .element = &NAME},
    {"patterns", KEY_MAP,
     "A regular expression for each column. A row starts at each match of t, and takes each "
     "other's "
     "last match.",
     .element = &NAME},
    {"json", KEY_MAP,
     "A JSON pointer for each column, to a list of numbers, or with * for the index of a row.",
     .element = &NAME},
    {"ignore", KEY_TEXTS,
     "Columns that are neither read nor judged, by the file's names, in which * matches anything.",
     .required = false},
    {.keys = HEADER_KEYS},
    {0}};

static const Key SOLVER[] = {
    {"command", KEY_TEXTS, "The program and its arguments, run without a shell.",
     .required = false},
    {"commands", KEY_OWN, "Several such, run in order, in place of command.",
     .schema = "{\"type\": \"array\", \"items\": {\"type\": \"array\", \"items\": {\"type\": "
               "\"string\"}}}"},
    {"env", KEY_MAP, "Variables to add to its environment.", .element = &ANY_TEXT},
    {"timeout", KEY_NUMBER, "Seconds allowed for each run, unless --timeout is given.",
     .range = POSITIVE},
    {"copy", KEY_TEXT, "A folder beside the case, whose content is copied into the run's folder.",
     .range = POSITIVE},
    {"fill", KEY_TEXTS, "Copied files in which @name@ is filled in.", .required = false},
    {"templates", KEY_MAP, "From files to write in the run's folder to templates beside the case.",
     .element = &NAME},
    {"result", KEY_OBJECT, "Its fields, in any format, if they are not the NumPy files of solve.",
     .keys = RESULT},
    {"table", KEY_OBJECT, "Its fields as a table with only our names, in place of result.",
     .keys = TABLE},
    {"scalars", KEY_MAP, "Numbers from its log or its files, which a check names as its quantity.",
     .element = &SCALAR},
    {"history", KEY_OBJECT, "Its history, if that is not history.csv with our names.",
     .keys = HISTORY},
    {0}};

const Key COMMAND_SECTION[] = {{"solver", KEY_OBJECT,
                                "Another program to test in place of the built-in solver.",
                                .keys = SOLVER},
                               {0}};

static void declare(Case *c) {
    const cJSON *table = case_get(c, "solver", "table");
    const cJSON *result = case_get(c, "solver", "result");
    const cJSON *history = case_get(c, "solver", "history");
    c->columns = json_get(table, "columns");
    c->result = result;
    c->result_is_masked = json_flag(result, "masked");
    c->has_own_history = history != NULL;
    c->scalars = case_get(c, "solver", "scalars");
    c->abilities |=
        table == NULL && result == NULL && case_get(c, "initial", NULL) != NULL && !is_forced(c)
            ? TRANSFORMS
            : 0;
    c->abilities |=
        table == NULL && result == NULL && !leaves_numpy_files(c) ? GIVES_ONLY_NUMBERS : 0;
    c->own_names.any_field = result != NULL;
    const cJSON *listed =
        json_get(history, json_get(history, "json") != NULL ? "json" : "patterns");
    c->own_names.any_quantity = history != NULL && listed == NULL;
    c->own_names.quantities[0] = c->scalars;
    c->own_names.quantities[1] = listed;
}

static void describe_command(Expansion how, const char *key, const cJSON *command, cJSON *problem) {
    AUTO(text_free) Text text = {0};
    JSON_EACH(word, command) {
        AUTO(text_free) Text expanded = {0};
        Error ignored;
        expand_template(how, json_string(word), &expanded, &ignored);
        text_add(&text, text.length > 0 ? " " : "");
        text_add_shell_word(&text, text_string(&expanded));
    }
    json_put_text(problem, key, text_string(&text));
}

/* {case_dir} stays as it is, because a checkout may be anywhere. */
static void describe_key(const Run *run, const char *key, const cJSON *node, cJSON *problem) {
    const Expansion how = {run, .keeps_case_dir = true};
    AUTO(text_free) Text text = {0};
    Error ignored; /* it fails the run too */
    if (same_text(key, "solver.command") || starts_with(key, "solver.commands[")) {
        describe_command(how, key, node, problem);
    } else if (starts_with(key, "solver.fill[")) {
        expand_filled_file(how, node, &text, &ignored);
        json_printf(problem, key, "#%s", hash_text(text_string(&text)).text);
    } else if (starts_with(key, "solver.templates.")) {
        expand_template_file(how, node, &text, &ignored);
        json_printf(problem, key, "#%s", hash_text(text_string(&text)).text);
    } else if (cJSON_IsObject(node) || cJSON_IsArray(node)) {
        size_t index = 0;
        JSON_EACH(child, node) {
            AUTO_FREE char *inner = cJSON_IsArray(node) ? formatted("%s[%zu]", key, index++)
                                                        : formatted("%s.%s", key, child->string);
            describe_key(run, inner, child, problem);
        }
    } else if (starts_with(key, "solver.env.") || same_text(key, "solver.copy") ||
               (ends_with(key, ".file") && strstr(key, ".columns.") == NULL)) {
        expand_template(how, json_string(node), &text, &ignored);
        json_put_text(problem, key, text_string(&text));
    } else if (cJSON_IsBool(node)) {
        json_put_text(problem, key, cJSON_IsTrue(node) ? "true" : "false");
    } else if (!same_text(key, "solver.timeout")) {
        json_put_copy(problem, key, node);
    }
}

static void describe_section(const Run *run, cJSON *problem) {
    describe_key(run, "solver", case_get(run->c, "solver", NULL), problem);
}

/* The program with its first path, inline script or module, which is taken for the solver itself.
 */
static char *identify_command(const Case *c, const cJSON *command) {
    static const char CASE_DIR[] = "{case_dir}";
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

/* A copied folder may hold the solver, or all that sets it apart. */
static char *identify(const Case *c) {
    Text words = {0};
    JSON_EACH(command, case_get(c, "solver", "commands")) {
        AUTO_FREE char *one = identify_command(c, command);
        text_join(&words, ", ", one);
    }
    if (words.length == 0) {
        AUTO_FREE char *one = identify_command(c, case_get(c, "solver", "command"));
        text_add(&words, one);
    }
    if (case_get(c, "solver", "copy") != NULL) {
        text_printf(&words, " in %s", json_string(case_get(c, "solver", "copy")));
    }
    return text_take(&words);
}

const Driver COMMAND_DRIVER = {
    .name = "command",
    .abilities = TAKES_ANY_PARAMETER | LEAVES_FILES | ENDS_BY_ITSELF,
    .declare = declare,
    .read = command_read,
    .resolve = command_resolve,
    .describe = describe_section,
    .identify = identify,
    .run = command_run,
};
