/* Fills in the names in a solver's strings and files. */
#include "harness/case/inherited_paths.h"
#include "harness/case/named_paths.h"
#include "harness/drivers/command/command.h"
#include "harness/drivers/functions.h"
#include "harness/drivers/transform/problem.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* What stands around a name. A mark that is doubled stands for itself. */
typedef struct {
    char open, close;
} Marks;

static const Marks BRACES = {'{', '}'};
static const Marks AT_SIGNS = {'@', '@'};

static bool refuse_name(const Case *c, const char *name, Marks marks, Error *error) {
    AUTO(words_free) Words known = {0};
    words_add_all(&known, WORD_LIST("case_dir", "file_dir"));
    for (size_t i = 0; i < c->parameter_count; i++) {
        words_add(&known, c->parameters[i].name);
    }
    JSON_EACH(define, c->defines) {
        words_add(&known, define->string != NULL ? define->string : "");
    }
    AUTO_FREE char *hint = suggestion(name, &known);
    return fail(error, "unknown name %c%s%c; %s (write a plain %c as %c%c)", marks.open, name,
                marks.close, hint, marks.open, marks.open, marks.open);
}

static const NamedNumber *replacement_of(Expansion how, const char *parameter) {
    return how.changes != NULL ? named_number(&how.changes->parameters, parameter) : NULL;
}

/* The name of a replaced parameter that would give a define another value, or NULL. */
static const char *replacement_behind(Expansion how, const cJSON *define) {
    const Case *c = how.run->c;
    for (const Parameter *p = c->parameters; p < c->parameters + c->parameter_count; p++) {
        const NamedNumber *replacement = replacement_of(how, p->name);
        if (replacement == NULL) {
            continue;
        }
        Bindings changed = how.run->bindings;
        AUTO_FREE double *values = duplicate(changed.values, changed.count, sizeof *values);
        values[p->slot] = replacement->value;
        changed.values = values;
        if (bindings_value(changed, define) != run_value(how.run, define)) {
            return p->name;
        }
    }
    return NULL;
}

static bool is_transformed(Expansion how) {
    return how.changes != NULL && how.changes->transformed;
}

static bool expand_transformed(Expansion how, const char *name, Text *expanded, Error *error) {
    AUTO_JSON cJSON *value = transformed_constant(how.run, &how.changes->transform, name, error);
    AUTO_FREE char *text = value != NULL ? value_text(value) : NULL;
    text_add(expanded, text != NULL ? text : "");
    return value != NULL;
}

/* A solve that replaces a parameter keeps the run's times and grid. For any other define that
 * depends on the parameter, we cannot tell whether it should follow, and a wrong guess could
 * compare a run with itself. */
static bool expand_define(Expansion how, const cJSON *define, Text *expanded, Error *error) {
    const Case *c = how.run->c;
    const char *name = define->string;
    const double value = run_value(how.run, define);
    if (!isfinite(value)) {
        return fail(error, "{%s} is not a finite constant", name);
    }
    const char *parameter = replacement_behind(how, define);
    if (parameter != NULL && !json_has_string(c->time.node, name) &&
        !json_has_string(c->grid.node, name)) {
        return fail(error,
                    "the define %s depends on %s, which %s changes; give the solver %s itself, "
                    "or make \"%s\" a value in \"time\" or \"grid\" if it is to stay as it is",
                    name, parameter, how.changes->phrase, parameter, name);
    }
    if (is_transformed(how)) {
        return expand_transformed(how, name, expanded, error);
    }
    text_add(expanded, exact_numeral(value).text);
    return true;
}

size_t run_cores(const Run *run) {
    const double cores = round(run_value(run, run->c->solver->cores));
    return cores >= 1.0 && cores <= MAX_CORES ? (size_t)cores : 1;
}

static const char ENV[] = "env:";

static bool names_a_variable(const char *name) {
    const char *variable = starts_with(name, ENV) ? name + strlen(ENV) : "";
    size_t length = 0;
    while (isalnum((unsigned char)variable[length]) || variable[length] == '_') {
        length++;
    }
    return length > 0 && variable[length] == '\0';
}

/* Adds a value, or the name in braces if that is not known yet. */
static bool add_or_keep(Text *expanded, const char *name, const char *value) {
    text_printf(expanded, value != NULL ? "%s" : "{%s}", value != NULL ? value : name);
    return true;
}

static bool expand_variable(Expansion how, const char *name, Text *expanded, Error *error) {
    const char *value = how.keeps_case_dir ? NULL : getenv(name + strlen(ENV));
    return value != NULL || how.keeps_case_dir
               ? add_or_keep(expanded, name, value)
               : fail(error, "the environment variable %s is not set", name + strlen(ENV));
}

/* The names that keys of "solver" bring with them. */
static const char *const SOLVER_NAMES[] = {"build", "after", "cores", NULL};

static bool expand_solver_name(Expansion how, const char *name, Text *expanded, Error *error) {
    const bool is_cores = same_text(name, "cores");
    if (how.is_for_build && is_cores) {
        return add_or_keep(expanded, name, how.cores > 0 ? phrase("%zu", how.cores).text : NULL);
    }
    if (how.is_for_build && same_text(name, "after")) {
        return fail(error, "a build is shared by many runs, so it has no {after}");
    }
    if (json_get(how.run->c->solver->node, name) == NULL) {
        return fail(error, "unknown name {%s}; it needs the key \"%s\" in \"solver\"", name, name);
    }
    return add_or_keep(expanded, name,
                       is_cores                   ? phrase("%zu", run_cores(how.run)).text
                       : same_text(name, "build") ? how.build
                                                  : how.after);
}

static bool expand_name(Expansion how, const char *name, Marks marks, Text *expanded,
                        Error *error) {
    if (how.names != NULL) {
        words_add_once(how.names, name);
    }
    const Case *c = how.run->c;
    const Parameter *parameter = case_parameter(c, name);
    if (names_an_expression(c, name)) {
        return run_expression(how.run, functions_of_solve(how.run, how.changes), name, expanded,
                              error);
    }
    if (how.changes != NULL && how.changes->end_time > 0.0 &&
        same_text(name, json_string(c->time.end))) {
        text_add(expanded, exact_numeral(how.changes->end_time).text);
        return true;
    }
    if (same_text(name, "case_dir")) {
        text_add(expanded, how.keeps_case_dir ? "{case_dir}" : c->folder);
    } else if (parameter != NULL && is_transformed(how) && replacement_of(how, name) == NULL) {
        return expand_transformed(how, name, expanded, error);
    } else if (parameter != NULL) {
        const NamedNumber *replacement = replacement_of(how, name);
        AUTO_FREE char *own = value_text(parameter_value(parameter, how.run->index));
        text_add(expanded, replacement != NULL ? exact_numeral(replacement->value).text : own);
    } else if (json_get(c->defines, name) != NULL) {
        return expand_define(how, json_get(c->defines, name), expanded, error);
    } else if (same_text(name, "file_dir") && how.file_dir != NULL) {
        AUTO_FREE char *portable = from_case_dir(c->folder, how.file_dir);
        text_add(expanded, how.keeps_case_dir ? portable : how.file_dir);
    } else if (position_in(SOLVER_NAMES, name) >= 0) {
        return expand_solver_name(how, name, expanded, error);
    } else if (names_a_variable(name)) {
        return expand_variable(how, name, expanded, error);
    } else {
        return refuse_name(c, name, marks, error);
    }
    return true;
}

/* The name between the opening mark at `at` and its closing mark, or NULL. The caller frees it. */
static char *name_at(const Case *c, const char *at, Marks marks) {
    const size_t length = strcspn(at + 1, (const char[]){marks.close, '\n', '\0'});
    AUTO_FREE char *name = formatted("%.*s", (int)length, at + 1);
    return at[1 + length] == marks.close &&
                   (is_identifier(name) || names_a_variable(name) || names_an_expression(c, name))
               ? copy_of(name)
               : NULL;
}

/* Closing braces are doubled unless, taken singly, they already pair off with the opening ones. */
static bool has_doubled_closing_braces(const char *source) {
    long open = 0;
    for (const char *at = source; *at != '\0'; at++) {
        open += (*at == '{') - (*at == '}');
        at += at[0] == '{' && at[1] == '{';
    }
    return open != 0;
}

/* Counts in `line` how far it has come. An @ that begins no name is left as it is, as in an address
 * or a decorator, but such a brace is a mistake. */
static bool expand(Expansion how, const char *source, Marks marks, Text *expanded, size_t *line,
                   Error *error) {
    const bool braced = marks.open == BRACES.open;
    const bool closes_doubled = braced && has_doubled_closing_braces(source);
    text_add(expanded, "");
    for (const char *at = source; *at != '\0'; at++) {
        const bool may_be_doubled = *at == marks.open || (*at == marks.close && closes_doubled);
        const bool doubled = may_be_doubled && at[1] == *at;
        const bool opens = *at == marks.open && !doubled;
        AUTO_FREE char *name = opens ? name_at(how.run->c, at, marks) : NULL;
        if (name != NULL) {
            if (!expand_name(how, name, marks, expanded, error)) {
                return false;
            }
            at += strlen(name) + 1;
        } else if (opens && braced) {
            return fail(error, "a { must begin a {name}; write a plain brace as {{");
        } else {
            text_add_bytes(expanded, at, 1);
            *line += *at == '\n';
            at += doubled;
        }
    }
    return true;
}

/* The name in a string that is just {name...}, or NULL. The caller frees it. */
static char *name_of_arguments(const char *source) {
    static const char END[] = "...}";
    if (source[0] != '{' || !ends_with(source, END)) {
        return NULL;
    }
    AUTO_FREE char *name = formatted("%.*s", (int)(strlen(source) - strlen(END) - 1), source + 1);
    return is_identifier(name) || names_a_variable(name) ? copy_of(name) : NULL;
}

bool expand_text(Expansion how, const char *source, Text *expanded, Error *error) {
    AUTO_FREE char *name = name_of_arguments(source);
    if (name != NULL) {
        return expand_name(how, name, BRACES, expanded, error);
    }
    size_t line = 1;
    if (expand(how, source, BRACES, expanded, &line, error)) {
        return true;
    }
    if (strchr(source, '\n') != NULL) {
        describe(error, "line %zu: %s", line, error->text);
    }
    return false;
}

bool expand_words(Expansion how, const cJSON *list, Words *words, Error *error) {
    bool good = true;
    JSON_EACH(item, list) {
        AUTO(text_free) Text word = {0};
        AUTO_FREE char *to_split =
            cJSON_IsArray(list) ? name_of_arguments(json_string(item)) : NULL;
        if (cJSON_IsObject(list)) {
            text_printf(&word, "%s=", item->string);
        }
        good = good && expand_text(how, json_string(item), &word, error);
        if (to_split != NULL) {
            good = good && words_split(words, text_string(&word), error);
        } else {
            words_add(words, text_string(&word));
        }
    }
    return good && (!cJSON_IsArray(list) || words->count > 0 ||
                    fail(error, "no program is left in this command once its names are filled in"));
}

char *expanded_string(Expansion how, const cJSON *string) {
    Text text = {0};
    expand_text(how, json_string(string), &text, IGNORED_ERROR);
    return text_take(&text);
}

char *copied_folder(Expansion how) {
    how.keeps_case_dir = false;
    const Case *c = how.run->c;
    /* Before the build is made, its source stands for it. */
    AUTO_FREE char *source =
        how.build == NULL && c->solver->build.node != NULL ? build_source(how) : NULL;
    how.build = how.build != NULL ? how.build : source;
    AUTO_FREE char *name = expanded_string(how, c->solver->copy);
    return path_join(document_folder(&c->document, c->solver->copy), name);
}

bool expand_file(Expansion how, const FilledFile *file, Text *expanded, Error *error) {
    AUTO_FREE char *folder = file->from != NULL ? copy_of(how.run->c->folder) : copied_folder(how);
    AUTO_FREE char *from = file->from != NULL ? path_for_run(how.run, file->from) : NULL;
    AUTO_FREE char *path = path_join(folder, from != NULL ? from : file->file);
    AUTO(text_free) Text source = {0};
    size_t line = 1;
    if (!read_file(path, MAX_CASE_BYTES, &source, error)) {
        return false;
    }
    if (strlen(source.data) != source.length) {
        return fail(error, "%s: a template must be UTF-8 or plain text, and this has zero bytes",
                    path);
    }
    AUTO_FREE char *beside = path_folder(path);
    AUTO_FREE char *file_dir = path_absolute(beside);
    how.file_dir = file_dir;
    return expand(how, source.data, file->braces ? BRACES : AT_SIGNS, expanded, &line, error) ||
           fail(error, "%s:%zu: %s", path, line, error->text);
}
