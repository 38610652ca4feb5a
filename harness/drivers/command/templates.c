/* The {names} in another solver's command, environment and files, and the @names@ in copied ones.
 */
#include "harness/drivers/command/command.h"

#include <math.h>
#include <string.h>

static bool unknown_placeholder(const Case *c, const char *name, bool braced, Error *error) {
    AUTO(words_free) Words known = {0};
    words_add(&known, "case_dir");
    for (size_t i = 0; i < c->parameter_count; i++) {
        words_add(&known, c->parameters[i].name);
    }
    JSON_EACH(define, case_get(c, "define", NULL)) {
        words_add(&known, define->string != NULL ? define->string : "");
    }
    AUTO_FREE char *hint = suggestion(name, &known);
    return braced ? fail(error, "unknown name {%s}; %s (write a plain brace as {{)", name, hint)
                  : fail(error, "unknown name @%s@; %s (write a plain @ as @@)", name, hint);
}

static bool read_text(const char *path, Text *source, Error *error) {
    return read_file(path, MAX_CASE_BYTES, source, error) &&
           (strlen(source->data) == source->length ||
            fail(error, "%s: a template must be UTF-8 or plain text, and this has zero bytes",
                 path));
}

static char *filled_path(const Run *run, const cJSON *item) {
    AUTO(text_free) Text copy = {0};
    Error ignored; /* it was checked with the case */
    expand_template((Expansion){run}, json_string(case_get(run->c, "solver", "copy")), &copy,
                    &ignored);
    AUTO_FREE char *folder = path_join(run->c->folder, text_string(&copy));
    return path_join(folder, json_string(item));
}

static bool fills_in_eps(const Run *run) {
    bool found = false;
    JSON_EACH(item, case_get(run->c, "solver", "fill")) {
        AUTO_FREE char *path = filled_path(run, item);
        AUTO(text_free) Text content = {0};
        Error ignored;
        found =
            found || (read_text(path, &content, &ignored) && strstr(content.data, "@eps@") != NULL);
    }
    return found;
}

/* Whether any text of the solver's, or a template of its, has {eps}. */
static bool mentions_eps(const Case *c, const cJSON *node, bool is_template) {
    AUTO(text_free) Text content = {0};
    Error ignored;
    AUTO_FREE char *path =
        is_template && cJSON_IsString(node) ? path_join(c->folder, node->valuestring) : NULL;
    const bool read = path != NULL && read_file(path, MAX_CASE_BYTES, &content, &ignored);
    bool found = strstr(read ? content.data : json_string(node), "{eps}") != NULL;
    JSON_EACH(child, node) {
        found =
            found || mentions_eps(c, child, is_template || same_text(child->string, "templates"));
    }
    return found;
}

static double value_at_eps(const Run *run, const cJSON *node, double eps) {
    AUTO_FREE double *values = duplicate(run->bindings.values, run->bindings.count, sizeof *values);
    values[case_parameter(run->c, "eps")->slot] = eps;
    return bindings_value((Bindings){run->bindings.scope, values}, node);
}

static bool is_another_name_for_eps(const Case *c, const cJSON *define) {
    const char *text = json_string(define);
    text += strspn(text, " (");
    AUTO_FREE char *name = formatted("%.*s", (int)strcspn(text, " )"), text);
    const char *rest = text + strlen(name);
    const cJSON *inner = case_get(c, "define", name);
    return rest[strspn(rest, " )")] == '\0' &&
           (same_text(name, "eps") || (inner != NULL && is_another_name_for_eps(c, inner)));
}

/* The limit run differs in eps alone, so a define keeps its value. But a solver that is never given
 * {eps} may get it through a define, which then follows unless the grid or the times rest on it. */
static bool follows_eps(const Run *run, const char *name) {
    const Case *c = run->c;
    AUTO(words_free) Words own = {0};
    AUTO(words_free) Words fixed = {0};
    section_defines(c, case_get(c, "grid", NULL), &fixed);
    section_defines(c, case_get(c, "time", NULL), &fixed);
    words_add(&own, name);
    section_defines(c, case_get(c, "define", name), &own);
    bool follows = !mentions_eps(c, case_get(c, "solver", NULL), false) && !fills_in_eps(run);
    for (size_t i = 0; follows && i < own.count; i++) {
        const cJSON *define = case_get(c, "define", own.items[i]);
        follows = !words_have(&fixed, own.items[i]) || is_another_name_for_eps(c, define) ||
                  value_at_eps(run, define, 0.0) == run_value(run, define);
    }
    return follows || is_another_name_for_eps(c, case_get(c, "define", name));
}

static bool expand_name(Expansion how, const char *name, bool braced, Text *expanded,
                        Error *error) {
    const Case *c = how.run->c;
    const Parameter *parameter = case_parameter(c, name);
    const cJSON *define = case_get(c, "define", name);
    const bool other_eps =
        how.changes != NULL && named_number(&how.changes->parameters, "eps") != NULL;
    const double eps = other_eps ? changed_parameter(how.run, how.changes, "eps") : NAN;
    if (names_an_expression(c, name)) {
        return run_expression(how.run, name, expanded, error);
    }
    if (same_text(name, "case_dir")) {
        text_add(expanded, how.keeps_case_dir ? "{case_dir}" : c->folder);
    } else if (parameter != NULL) {
        AUTO_FREE char *text = value_text(parameter_value(parameter, how.run->index));
        text_add(expanded, other_eps && same_text(name, "eps") ? exact_numeral(eps).text : text);
    } else if (define != NULL) {
        double value = run_value(how.run, define);
        if (other_eps && isfinite(value) && follows_eps(how.run, name)) {
            value = value_at_eps(how.run, define, eps);
        }
        if (!isfinite(value)) {
            return fail(error, "{%s} is not a finite constant%s%s", name, other_eps ? " in " : "",
                        other_eps ? how.changes->phrase : "");
        }
        text_add(expanded, exact_numeral(value).text);
    } else {
        return unknown_placeholder(c, name, braced, error);
    }
    return true;
}

static bool is_placeholder(Expansion how, const char *name) {
    return is_identifier(name) || names_an_expression(how.run->c, name);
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

bool expand_template(Expansion how, const char *source, Text *expanded, Error *error) {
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
        AUTO_FREE char *name = formatted("%.*s", (int)length, at + 1);
        const bool good = at[1 + length] == '}' && is_placeholder(how, name)
                              ? expand_name(how, name, true, expanded, error)
                              : fail(error, "a { must begin a {name}; write a plain brace as {{");
        if (!good) {
            return strchr(source, '\n') != NULL && fail(error, "line %zu: %s", line, error->text);
        }
        at += length + 1;
    }
    return true;
}

bool expand_template_file(Expansion how, const cJSON *member, Text *expanded, Error *error) {
    AUTO_FREE char *path = path_join(how.run->c->folder, json_string(member));
    AUTO(text_free) Text source = {0};
    return read_text(path, &source, error) && (expand_template(how, source.data, expanded, error) ||
                                               fail(error, "%s: %s", path, error->text));
}

/* An @ that begins no @name@ is left as it is, as in an address or a decorator. */
bool expand_filled_file(Expansion how, const cJSON *item, Text *expanded, Error *error) {
    AUTO_FREE char *path = filled_path(how.run, item);
    AUTO(text_free) Text source = {0};
    size_t line = 1;
    text_add(expanded, "");
    if (!read_text(path, &source, error)) {
        return false;
    }
    for (const char *at = source.data; *at != '\0'; at++) {
        const size_t length = *at == '@' ? strcspn(at + 1, "@\n ") : 0;
        AUTO_FREE char *name =
            length > 0 && at[1 + length] == '@' ? formatted("%.*s", (int)length, at + 1) : NULL;
        line += *at == '\n';
        if (name == NULL || !is_placeholder(how, name)) {
            text_add_bytes(expanded, at, 1);
            at += at[0] == '@' && at[1] == '@';
        } else if (expand_name(how, name, false, expanded, error)) {
            at += length + 1;
        } else {
            return fail(error, "%s:%zu: %s", path, line, error->text);
        }
    }
    return true;
}
