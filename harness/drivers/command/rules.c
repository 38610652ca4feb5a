/* The rules between the keys of the section "solver". */
#include "harness/case/file_keys.h"
#include "harness/drivers/command/command.h"

#include <stdlib.h>
#include <string.h>

/* What a solver writes or reads is in its own new folder, or yesterday's output could be judged. */
static void require_inside(Case *c, const cJSON *node, const char *path) {
    AUTO_FREE char *padded = formatted("/%s/", path);
    if (path[0] == '/' || strstr(padded, "/../") != NULL) {
        case_problem(c, node, "\"%s\" must be a relative path inside the run's folder", path);
    }
}

/* Reports a string whose names cannot be filled in. The caller frees what it comes to. */
static char *checked_expansion(Expansion how, const cJSON *node) {
    Text expanded = {0};
    Error error;
    if (!expand_text(how, json_string(node), &expanded, &error)) {
        case_problem(how.run->c, node, "%s", error.text);
    }
    return text_take(&expanded);
}

static void check_strings(Expansion how, const cJSON *node) {
    free(checked_expansion(how, node));
    JSON_EACH(child, node) {
        check_strings(how, child);
    }
}

/* What {name...} comes to is checked only if every name is known. */
static void check_arguments(Expansion how, const cJSON *command) {
    AUTO(words_free) Words words = {0};
    Error error;
    check_strings(how, command);
    if (case_is_valid(how.run->c) && !expand_words(how, command, &words, &error)) {
        case_problem(how.run->c, command, "%s", error.text);
    }
}

static void check_names_in_build(Expansion how, const BuildSection *build) {
    how.is_for_build = true;
    check_strings(how, build->source);
    JSON_EACH(command, build->commands) {
        check_arguments(how, command);
    }
    check_strings(how, build->env);
}

/* The names in all that has no rule of its own. */
static void check_names(Expansion how, const SolverSection *s) {
    for (size_t i = 0; i < s->command_count; i++) {
        check_arguments(how, s->commands[i]);
    }
    check_strings(how, s->env);
    check_strings(how, s->copy);
    check_names_in_build(how, &s->build);
}

void output_name_check(const Run *run, const cJSON *name) {
    /* {build} and {after} will be absolute paths, which no output may have. */
    const Expansion in_run = {.run = run, .build = "/{build}", .after = "/{after}"};
    AUTO_FREE char *path = checked_expansion(in_run, name);
    require_inside(run->c, name, path);
}

static void check_command(Case *c, const cJSON *command) {
    bool words = cJSON_IsArray(command) && json_string(json_first(command))[0] != '\0';
    JSON_EACH(word, command) {
        words = words && cJSON_IsString(word);
    }
    if (!words) {
        case_problem(c, command,
                     "expected the program to run, and then its arguments, as a list of strings");
    }
}

static void check_variables(Case *c, const cJSON *env) {
    JSON_EACH(variable, env) {
        if (variable->string != NULL &&
            (variable->string[0] == '\0' || strchr(variable->string, '=') != NULL)) {
            case_problem(c, variable, "not a name for an environment variable");
        }
    }
}

static void check_build(Case *c, const BuildSection *build) {
    if (build->commands != NULL &&
        !(cJSON_IsArray(build->commands) && build->commands->child != NULL)) {
        case_problem(c, build->commands,
                     "expected a list of commands, such as [[\"./configure\"], [\"make\"]]");
    }
    JSON_EACH(command, build->commands) {
        check_command(c, command);
    }
    check_variables(c, build->env);
}

static void check_commands(Case *c, const SolverSection *s) {
    const cJSON *one = json_get(s->node, "command");
    const cJSON *several = json_get(s->node, "commands");
    if (cJSON_IsObject(s->node) && one == NULL && several == NULL) {
        case_problem(c, s->node,
                     "\"command\" is missing. The program and its arguments, run without a shell.");
    } else if (one != NULL && several != NULL) {
        case_problem(c, several, "give \"command\" or \"commands\", and not both");
    } else if (several != NULL && !(cJSON_IsArray(several) && s->command_count > 0)) {
        case_problem(c, several,
                     "expected a list of commands, such as [[\"blockMesh\"], [\"icoFoam\"]]");
    }
    for (size_t i = 0; i < s->command_count; i++) {
        check_command(c, s->commands[i]);
    }
    check_variables(c, s->env);
}

static void check_copied_files(Case *c, const SolverSection *s) {
    for (size_t i = 0; i < s->filled_count; i++) {
        const FilledFile *file = &s->filled[i];
        require_inside(c, file->node, file->file);
        if (file->from == NULL && s->copy == NULL) {
            case_problem(c, file->node,
                         "this is a file of the folder that \"copy\" names, and that is missing");
        }
    }
}

static void check_pattern(Case *c, const cJSON *pattern) {
    Error error;
    if (cJSON_IsString(pattern) && !pattern_check(json_string(pattern), &error)) {
        case_problem(c, pattern, "%s", error.text);
    }
}

static void check_pointer(Case *c, const cJSON *pointer) {
    if (json_string(pointer)[0] != '/' && json_string(pointer)[0] != '\0') {
        case_problem(c, pointer, "a JSON pointer starts with a slash, as in \"/mesh/cells\"");
    }
}

static void check_history(Case *c, const HistorySection *history) {
    const cJSON *const ways[] = {history->columns, history->patterns, history->pointers};
    size_t given = 0;
    for (size_t i = 0; i < COUNT(ways); i++) {
        if (cJSON_IsObject(ways[i]) && json_get(ways[i], "t") == NULL) {
            case_problem(c, ways[i],
                         "\"t\" is missing; a history must show that it reaches time.end");
        }
        if (ways[i] != NULL && ++given > 1) {
            case_problem(c, ways[i], "give one of \"columns\", \"patterns\" and \"json\"");
        }
    }
    if (cJSON_IsObject(history->node) && history->file == NULL && history->patterns == NULL) {
        case_problem(c, history->node,
                     "\"file\" is missing; only \"patterns\" are looked for in the log");
    }
    JSON_EACH(pattern, history->patterns) {
        check_pattern(c, pattern);
    }
    JSON_EACH(pointer, history->pointers) {
        check_pointer(c, pointer);
    }
    header_read(c, history->node);
}

static void check_reduction(Case *c, const ScalarSection *scalar) {
    const cJSON *window = scalar->from != NULL ? scalar->from : scalar->to;
    if (scalar->reduce == NULL) {
        if (window != NULL) {
            case_problem(c, window, "it goes with \"reduce\", which is missing");
        }
    } else if (scalar->pattern == NULL) {
        if (scalar->column == NULL || scalar->file != NULL) {
            case_problem(
                c, scalar->reduce,
                "it is for a \"column\" of the history, with no \"file\", or for a \"pattern\"");
        }
    } else if (window != NULL || same_text(json_string(scalar->reduce), "growth_rate")) {
        case_problem(c, window != NULL ? window : scalar->reduce,
                     "the matches of a pattern have no times; make it a column of the history");
    }
}

static void check_scalar(Case *c, const ScalarSection *scalar, const HistorySection *history) {
    if (!cJSON_IsObject(scalar->node) || scalar->name == NULL) {
        return; /* that was reported with its keys */
    }
    const int ways = (scalar->pattern != NULL) + (scalar->pointer != NULL) +
                     (scalar->column != NULL) + (scalar->formula != NULL);
    if (ways != 1) {
        case_problem(c, scalar->node,
                     "give one of \"pattern\", \"json\", \"column\" and \"derive\"");
    } else if (scalar->pointer != NULL && scalar->file == NULL) {
        case_problem(c, scalar->node,
                     "\"file\" is missing; a JSON pointer needs a file to point into");
    } else if (scalar->column != NULL && scalar->file == NULL && history->node == NULL) {
        case_problem(c, scalar->node,
                     "\"file\" is missing; a column needs the file of its table, or a \"history\"");
    } else if (scalar->formula != NULL && scalar->file != NULL) {
        case_problem(c, scalar->file,
                     "a derived scalar comes from other scalars, and from no file");
    }
    if (scalar->header != NULL && (scalar->column == NULL || scalar->file == NULL)) {
        case_problem(c, scalar->header, "it goes with \"column\" and \"file\"");
    }
    check_reduction(c, scalar);
    header_read(c, scalar->node);
    JSON_EACH(way, history->node) {
        if (json_get(way, scalar->name) != NULL) {
            case_problem(c, scalar->node, "the history has a column of this name; rename one");
        }
    }
    check_pattern(c, scalar->pattern);
    check_pointer(c, scalar->pointer);
}

void section_check(Case *c) {
    const SolverSection *s = c->solver;
    check_commands(c, s);
    check_build(c, &s->build);
    /* A variable is looked up later, so that only a case that is chosen needs it. */
    check_names((Expansion){.run = &c->runs[0], .keeps_case_dir = true}, s);
    if (s->build.node != NULL && case_is_valid(c)) {
        build_mark_parameters(c);
    }
    check_copied_files(c, s);
    file_keys_read(c, c->result);
    derive_check(c);
    derived_numbers_check(c);
    text_patterns_check(c, s->fail_on, true);
    check_history(c, &s->history);
    for (size_t i = 0; i < s->scalar_count; i++) {
        check_scalar(c, &s->scalars[i], &s->history);
    }
    if (s->one_per_cell && c->grid.node == NULL) {
        case_problem(c, c->result, "\"one_per_cell\" needs a \"grid\"");
    }
}

/* The files are read for the first run, and for the others only if their paths may differ. */
static void check_filled_files(const Run *run, const SolverSection *s) {
    const Expansion how = {.run = run};
    AUTO_FREE char *folder = copied_folder(how);
    const bool has_folder = cJSON_IsString(s->copy) && is_folder(folder);
    AUTO_FREE char *named = expanded_string(how, s->copy);
    const bool is_made_later = starts_with(named, "{build}") || starts_with(named, "{after}");
    if (cJSON_IsString(s->copy) && !has_folder && !is_made_later) {
        case_problem(run->c, s->copy, "there is no folder %s", folder);
    }
    for (size_t i = 0; i < s->filled_count; i++) {
        const FilledFile *file = &s->filled[i];
        AUTO(text_free) Text filled = {0};
        Error error;
        const char *path = file->from != NULL ? file->from : json_string(s->copy);
        if ((run->index == 0 || strchr(path, '{') != NULL) &&
            (file->from != NULL || (has_folder && !is_made_later)) &&
            !expand_file(how, file, &filled, &error)) {
            case_problem(run->c, file->node, "%s", error.text);
        }
    }
}

static void check_cores(const Run *run, const cJSON *cores) {
    if (run_value(run, cores) > MAX_CORES) {
        case_problem(run->c, cores, "it is %g%s, over the limit of %d", run_value(run, cores),
                     with_run(run).text, MAX_CORES);
    }
}

static void check_source(const Run *run, const BuildSection *build) {
    if (cJSON_IsString(build->source)) {
        AUTO_FREE char *source = build_source((Expansion){.run = run, .is_for_build = true});
        if (!is_folder(source)) {
            case_problem(run->c, build->source, "there is no folder %s", source);
        }
    }
}

void section_check_run(Run *run) {
    const SolverSection *s = run->c->solver;
    if (run->index == 0) { /* a worker reports those of a later run, but not those of its build */
        check_names((Expansion){.run = run}, s);
    }
    check_names_in_build((Expansion){.run = run}, &s->build);
    check_cores(run, s->cores);
    check_cores(run, s->build.cores);
    check_source(run, &s->build);
    run->timeout = run_value(run, s->timeout);
    run_check_memory(run, 80.0);
    for (size_t i = 0; i < s->output_count; i++) {
        output_name_check(run, s->outputs[i]);
    }
    check_filled_files(run, s);
}
