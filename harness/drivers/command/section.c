/* The keys of the section "solver", their reading, and the driver that the section chooses. */
#include "harness/case/file_keys.h"
#include "harness/drivers/command/command.h"

static const Key ANY_TEXT = {.type = KEY_TEXT};
static const Key FORMULA = {.type = KEY_OWN, .schema = "{\"type\": \"string\"}"};

static const Key RESULT[] = {
    {"file", KEY_OWN,
     "What the solver leaves: a file, the folder of an OpenFOAM case or a plotfile, a pattern "
     "with *, or a list of them.",
     .required = true, .schema = FILE_LIST_SCHEMA},
    {.keys = FILE_KEYS},
    {"mapped_only", KEY_FLAG, "Read nothing but what fields maps, positions and volume included.",
     .required = false},
    {"equal_weights", KEY_FLAG, "Each of N points with no volume weighs 1/N, even on a lattice.",
     .required = false},
    {"one_per_cell", KEY_FLAG, "It must have one point in each fluid cell of grid.",
     .required = false},
    {"derive", KEY_MAP, "New fields, as expressions of stored ones, position and parameters.",
     .element = &FORMULA},
    {0}};

static const Key SCALAR_KEYS[] = {
    {"pattern", KEY_TEXT, "A regular expression, whose group in its last match is the number.",
     .range = POSITIVE},
    {"json", KEY_TEXT, "A JSON pointer to the number, in place of a pattern.", .required = false},
    {"column", KEY_TEXT,
     "A column of the table in file, or else of the history. Its last row is the number.",
     .range = POSITIVE},
    {"reduce", KEY_CHOICE,
     "Take this of a history's rows or a pattern's matches, and not the last.",
     .choices = REDUCTION_NAMES},
    {"from", KEY_NUMBER, "With reduce: take the rows only from this time on.", .required = false},
    {"to", KEY_NUMBER, "With reduce: take them only up to this time.", .required = false},
    {"derive", KEY_TEXT, "An expression of other scalars and parameters, in place of those.",
     .range = POSITIVE},
    {"file", KEY_TEXT, "The file to look in. By default the log.", .range = POSITIVE},
    {.keys = HEADER_KEYS},
    {0}};

static const Key SCALAR = {.type = KEY_OBJECT, .keys = SCALAR_KEYS};

static const Key HISTORY[] = {
    {"file", KEY_TEXT, "The history that the solver leaves. With patterns, by default the log.",
     .range = POSITIVE},
    {"columns", KEY_MAP, "From our names of columns to a table's. Without it they are the same.",
     .element = &NONEMPTY_TEXT},
    {"patterns", KEY_MAP,
     "A regular expression for each column. A row starts at each match of t, and takes each "
     "other's "
     "last match.",
     .element = &NONEMPTY_TEXT},
    {"json", KEY_MAP,
     "A JSON pointer for each column, to a list of numbers, or with * for the index of a row.",
     .element = &NONEMPTY_TEXT},
    {"ignore", KEY_TEXTS,
     "Columns that are neither read nor judged, by the file's names, in which * matches anything.",
     .required = false},
    {"derive", KEY_MAP, "New columns, as expressions of others, t and parameters.",
     .element = &FORMULA},
    {"start", KEY_NUMBER,
     "The time at which the run starts, if that is not 0. In a case with after, by default any.",
     .required = false},
    {.keys = HEADER_KEYS},
    {0}};

static const Key FILLED_FILE_KEYS[] = {
    {"file", KEY_TEXT, "Its path in the run's folder.", .required = true, .range = POSITIVE},
    {"from", KEY_TEXT, "A file beside the case to make it from. By default the copied file.",
     .range = POSITIVE},
    {"braces", KEY_FLAG, "It has {name}, as a command does, in place of @name@.",
     .required = false},
    {0}};

static const Key FILLED_FILE = {.type = KEY_TEXT, .keys = FILLED_FILE_KEYS};

#define COMMAND_LIST_SCHEMA                                                                        \
    "{\"type\": \"array\", \"items\": {\"type\": \"array\", \"items\": {\"type\": \"string\"}}}"

static const Key BUILD[] = {
    {"source", KEY_TEXT, "The folder of the source, which is only read.", .required = true,
     .range = POSITIVE},
    {"commands", KEY_OWN, "Programs with their arguments, run in order in a copy of the source.",
     .required = true, .schema = COMMAND_LIST_SCHEMA},
    {"env", KEY_MAP, "Variables to add to their environment.", .element = &ANY_TEXT},
    {"exclude", KEY_TEXTS, "Files and folders that are not copied, as patterns with * and **.",
     .required = false},
    {"cores", KEY_NUMBER,
     "The cores that it takes. By default all of -j if it uses {cores}, and else one.",
     .range = COUNTING},
    {"timeout", KEY_NUMBER, "Seconds allowed for it. By default 3600.", .range = POSITIVE},
    {0}};

static const Key SOLVER[] = {
    {"build", KEY_OBJECT, "How the solver is built. The folder in which that is done is {build}.",
     .keys = BUILD},
    {"after", KEY_TEXT, "A case with one run, which must pass first. Its folder is {after}.",
     .range = POSITIVE},
    {"command", KEY_TEXTS, "The program and its arguments, run without a shell.",
     .required = false},
    {"commands", KEY_OWN, "Several such, run in order, in place of command.",
     .schema = COMMAND_LIST_SCHEMA},
    {"env", KEY_MAP, "Variables to add to its environment.", .element = &ANY_TEXT},
    {"cores", KEY_NUMBER, "The cores that a run takes, which is {cores}. By default one.",
     .range = COUNTING},
    {"timeout", KEY_NUMBER, "Seconds allowed for each run, unless --timeout is given.",
     .range = POSITIVE},
    {"fail_on", KEY_TEXTS,
     "Regular expressions that make a run an error if a line of its log matches one, whatever its "
     "exit code.",
     .element = &NONEMPTY_TEXT},
    {"copy", KEY_TEXT, "A folder beside the case, whose content is copied into the run's folder.",
     .range = POSITIVE},
    {"fill", KEY_TEXTS, "Copied files in which @name@ is filled in. An item may be an object.",
     .element = &FILLED_FILE},
    {"result", KEY_OBJECT, "Its fields, in any format, if they are not the NumPy files of solve.",
     .keys = RESULT},
    {"scalars", KEY_MAP, "Numbers from its log or its files, which a check names as its quantity.",
     .element = &SCALAR},
    {"history", KEY_OBJECT, "Its history, if that is not history.csv with our names.",
     .keys = HISTORY},
    {0}};

const Key COMMAND_SECTION[] = {{"solver", KEY_OBJECT,
                                "Another program to test in place of the built-in solver.",
                                .keys = SOLVER},
                               {0}};

static void read_commands(Arena *arena, SolverSection *s) {
    const cJSON *several = json_get(s->node, "commands");
    if (several == NULL && json_get(s->node, "command") != NULL) {
        *APPEND(s->commands, s->command_count) = json_get(s->node, "command");
    }
    JSON_EACH(command, several) {
        *APPEND(s->commands, s->command_count) = command;
    }
    arena_keep(arena, s->commands);
}

static BuildSection build_section(const cJSON *node) {
    return (BuildSection){.node = node,
                          .source = json_get(node, "source"),
                          .commands = json_get(node, "commands"),
                          .env = json_get(node, "env"),
                          .exclude = json_get(node, "exclude"),
                          .cores = json_get(node, "cores"),
                          .timeout = json_get(node, "timeout")};
}

static void read_fill(Arena *arena, SolverSection *s) {
    JSON_EACH(item, json_get(s->node, "fill")) {
        *APPEND(s->filled, s->filled_count) =
            (FilledFile){.node = item,
                         .file = cJSON_IsObject(item) ? json_text(item, "file") : json_string(item),
                         .from = cJSON_GetStringValue(json_get(item, "from")),
                         .braces = json_flag(item, "braces")};
    }
    arena_keep(arena, s->filled);
}

/* Gives the "file" of a section, and lists it among the solver's outputs. */
static const cJSON *output_of(SolverSection *s, const cJSON *section) {
    const cJSON *files = json_get(section, "file");
    EACH_OF(file, files) {
        *APPEND(s->outputs, s->output_count) = file;
    }
    return files;
}

static void add_derived(DerivedNumbers *list, const char *name, const cJSON *formula) {
    if (name != NULL && formula != NULL) {
        *APPEND(list->items, list->count) = (DerivedNumber){.name = name, .formula = formula};
    }
}

static void read_outputs(Arena *arena, SolverSection *s) {
    const cJSON *result = json_get(s->node, "result");
    const cJSON *history = json_get(s->node, "history");
    s->result_files = output_of(s, result);
    s->derive = json_get(result, "derive");
    s->one_per_cell = json_flag(result, "one_per_cell");
    s->history = (HistorySection){.node = history,
                                  .file = output_of(s, history),
                                  .header = json_get(history, "header"),
                                  .start = json_get(history, "start"),
                                  .columns = json_get(history, "columns"),
                                  .patterns = json_get(history, "patterns"),
                                  .pointers = json_get(history, "json")};
    Words *ignored = &s->history.ignored;
    JSON_EACH(pattern, json_get(history, "ignore")) {
        *APPEND(ignored->items, ignored->count) = arena_printf(arena, "%s", json_string(pattern));
    }
    JSON_EACH(scalar, json_get(s->node, "scalars")) {
        *APPEND(s->scalars, s->scalar_count) =
            (ScalarSection){.node = scalar,
                            .name = scalar->string,
                            .file = output_of(s, scalar),
                            .pattern = json_get(scalar, "pattern"),
                            .pointer = json_get(scalar, "json"),
                            .column = json_get(scalar, "column"),
                            .header = json_get(scalar, "header"),
                            .reduce = json_get(scalar, "reduce"),
                            .from = json_get(scalar, "from"),
                            .to = json_get(scalar, "to"),
                            .formula = json_get(scalar, "derive")};
        add_derived(&s->derived_scalars, scalar->string, json_get(scalar, "derive"));
    }
    JSON_EACH(formula, json_get(history, "derive")) {
        add_derived(&s->history.derived, formula->string, formula);
    }
    arena_keep(arena, s->history.derived.items);
    arena_keep(arena, s->derived_scalars.items);
    arena_keep(arena, ignored->items);
    arena_keep(arena, s->scalars);
    arena_keep(arena, s->outputs);
}

/* If only mapped fields are read, their names and axes are known before the solver runs. */
static void declare_fields(Case *c) {
    const bool mapped_only = json_flag(c->result, "mapped_only");
    const cJSON *mapped = mapped_only ? json_get(c->result, "fields") : NULL;
    c->own_names.any_field = c->result != NULL && !mapped_only;
    c->own_names.fields[0] = mapped;
    c->own_names.fields[1] = c->solver->derive;
    for (size_t a = 0; a < 3; a++) {
        c->dimensions = json_get(mapped, AXIS_NAMES[a]) != NULL ? a + 1 : c->dimensions;
    }
}

/* Reads the section before its keys are checked, so any of them may have the wrong type. */
static void declare(Case *c) {
    SolverSection *s = TAKE(&c->arena, SolverSection, 1);
    s->node = case_get(c, "solver", NULL);
    s->env = json_get(s->node, "env");
    s->timeout = json_get(s->node, "timeout");
    s->copy = json_get(s->node, "copy");
    s->cores = json_get(s->node, "cores");
    s->build = build_section(json_get(s->node, "build"));
    s->fail_on = json_get(s->node, "fail_on");
    s->endings = TAKE(&c->arena, const ExpectedEnding *, 1);
    s->comparisons = TAKE(&c->arena, const FileComparison *, 1);
    read_commands(&c->arena, s);
    read_fill(&c->arena, s);
    read_outputs(&c->arena, s);

    c->solver = s;
    c->after = json_get(s->node, "after");
    c->result = json_get(s->node, "result");
    s->leaves_grid_files = c->result == NULL && case_get(c, "grid", NULL) != NULL;
    c->has_own_history = s->history.node != NULL;
    c->scalars = json_get(s->node, "scalars");
    if (c->result != NULL || s->leaves_grid_files) {
        c->abilities |= TRANSFORMS;
    }
    if (c->result == NULL && !s->leaves_grid_files) {
        c->abilities |= GIVES_ONLY_NUMBERS;
    }
    declare_fields(c);
    const cJSON *listed = s->history.pointers != NULL ? s->history.pointers : s->history.patterns;
    c->own_names.any_quantity =
        c->has_own_history && (listed == NULL || s->history.derived.count > 0);
    c->own_names.names_its_quantities = true;
    c->own_names.quantities[0] = c->scalars;
    c->own_names.quantities[1] = listed;
}

static Cores cores(const Solve *solve) {
    return (Cores){.least = run_cores(solve->run), .most = run_cores(solve->run)};
}

const Driver COMMAND_DRIVER = {
    .name = "command",
    .abilities = TAKES_ANY_PARAMETER | LEAVES_FILES | ENDS_BY_ITSELF,
    .declare = declare,
    .read = section_check,
    .resolve = section_check_run,
    .describe = section_describe,
    .digest_inputs = command_digest_inputs,
    .identify = section_identify,
    .cores = cores,
    .recipe = command_recipe,
    .reuses_worker = true,
    .run = command_run,
};
