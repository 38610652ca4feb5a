#include "harness/case/case.h"

#include "harness/base/files.h"
#include "harness/base/memory.h"
#include "harness/base/size_limits.h"
#include "harness/checks/check_list.h"
#include "harness/data/grid.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

cJSON *case_get(const Case *c, const char *section, const char *key) {
    cJSON *node = json_get(c->document.root, section);
    return key != NULL ? json_get(node, key) : node;
}

bool case_is_external(const Case *c) {
    return case_get(c, "solver", NULL) != NULL;
}

KeyReader case_key_reader(Case *c, Constraints *constraints) {
    const unsigned axes = c->dimensions > 0 ? (1U << c->dimensions) - 1 : USES_SPACE;
    return (KeyReader){&c->document, c->scope, axes, constraints};
}

double case_value(const Case *c, const cJSON *node) {
    const Formula *formula = cJSON_IsString(node) ? scope_compile(c->scope, node, ~0U) : NULL;
    return formula != NULL ? formula_value(formula) : json_value(node);
}

/* Every string in these sections is an expression, but for a boundary's. */
void section_defines(const Case *c, const cJSON *node, Words *names) {
    if (cJSON_IsString(node) && !same_text(node->string, "boundary")) {
        formula_add_defines(scope_compile(c->scope, node, ~0U), names);
    }
    JSON_EACH(child, node) {
        section_defines(c, child, names);
    }
}

static void name_case(Case *c) {
    const char *file = path_name(c->document.path);
    char *folder = path_folder(c->document.path);
    c->folder = path_absolute(c->settings->case_dir != NULL ? c->settings->case_dir : folder);
    free(folder);
    const int stem = (int)(strlen(file) - (ends_with(file, ".json") ? strlen(".json") : 0));
    char *by_place = formatted("%s/%.*s", path_name(c->folder), stem, file);
    const char *given = json_text(c->document.root, "name");
    c->name = printable(given[0] != '\0' ? given : by_place);
    free(by_place);
}

static bool read_format(Case *c) {
    const cJSON *format = case_get(c, "format", NULL);
    if (json_value(format) > (double)CASE_FORMAT) {
        case_problem(c, format,
                     "format %g is newer than this machgate reads (%d); upgrade machgate",
                     json_value(format), CASE_FORMAT);
        return false;
    }
    if (format != NULL && json_value(format) != (double)CASE_FORMAT) {
        case_problem(c, format, "expected the number %d", CASE_FORMAT);
    }
    return true;
}

/* The axes are those of the grid or, without one, of the table's columns. */
static void count_dimensions(Case *c) {
    const cJSON *grid = case_get(c, "grid", NULL);
    const cJSON *axes = grid != NULL ? grid : json_get(case_get(c, "solver", "table"), "columns");
    for (size_t a = 0; a < 3; a++) {
        const cJSON *axis = json_get(axes, AXIS_NAMES[a]);
        if (axis != NULL && c->dimensions < a) {
            case_problem(c, axis, "%s needs %s before it", AXIS_NAMES[a], AXIS_NAMES[a - 1]);
        }
        c->dimensions = axis != NULL ? a + 1 : c->dimensions;
    }
}

static void read_defines(Case *c) {
    const cJSON *defines = case_get(c, "define", NULL);
    if (defines != NULL && (!cJSON_IsObject(defines) || json_count(defines) > MAX_NAMES)) {
        case_problem(c, defines, "expected an object of at most %d names", MAX_NAMES);
    } else {
        scope_add_defines(c->scope, defines);
    }
}

static void require_sections(Case *c) {
    const bool external = case_is_external(c);
    const bool has_table = case_get(c, "solver", "table") != NULL;
    const cJSON *root = c->document.root;
    if (case_get(c, "grid", NULL) == NULL && (!has_table || case_get(c, "initial", NULL) != NULL)) {
        case_problem(c, root,
                     "\"grid\" is missing; only a solver with a \"table\" and no \"initial\" can "
                     "do without");
    }
    if (!external && case_get(c, "initial", NULL) == NULL) {
        case_problem(c, root, "\"initial\" is missing; the built-in solver starts from it");
    }
    for (size_t a = c->dimensions; a > 0 && a < 3; a++) {
        const cJSON *velocity = case_get(c, "initial", VELOCITY_NAMES[a]);
        if (velocity != NULL && json_value(velocity) != 0.0) {
            case_problem(c, velocity, "the grid has no %s axis for this velocity", AXIS_NAMES[a]);
        }
    }
}

static void read_labels(Case *c) {
    JSON_EACH(label, case_get(c, "labels", NULL)) {
        if (cJSON_IsString(label) &&
            (label->valuestring[0] == '\0' || strchr(label->valuestring, ';') != NULL)) {
            case_problem(
                c, label,
                "a label cannot be empty or have a semicolon, at which CTest would split it");
        }
        words_add_once(&c->labels, json_string(label));
        if (c->labels.count > MAX_NAMES) {
            case_problem(c, label, "the labels are over the limit of %d", MAX_NAMES);
            return;
        }
    }
}

static Case *read_structure(Case *c) {
    cJSON *root = c->document.root;
    name_case(c);
    if (root != NULL && !cJSON_IsObject(root)) {
        case_problem(c, root, "a case is an object, in { }");
    }
    if (!cJSON_IsObject(root) || !read_format(c)) {
        return c;
    }
    c->scope = scope_create(&c->document);
    count_dimensions(c);
    parameters_read(c);
    read_defines(c);
    const KeyReader reader = case_key_reader(c, &c->constraints);
    keys_read(&reader, root, CASE_KEYS);
    require_sections(c);
    read_labels(c);
    case_bind(c, 0);
    external_read(c);
    if (c->run_count > 0) { /* else the sweep is over its limit, and too large to search */
        checks_read(c);
    }
    return c;
}

Case *case_read(const char *path, const Settings *settings) {
    Case *c = NEW(Case, 1);
    c->settings = settings;
    document_read(&c->document, path);
    return read_structure(c);
}

Case *case_parse(const char *path, const char *bytes, size_t count, const Settings *settings) {
    Case *c = NEW(Case, 1);
    c->settings = settings;
    document_parse(&c->document, path, bytes, count);
    return read_structure(c);
}

void case_free(Case *c) {
    for (size_t i = 0; c->runs != NULL && i < c->run_count; i++) {
        free(c->runs[i].label);
        free(c->runs[i].times);
    }
    for (size_t i = 0; i < c->check_count; i++) {
        free(c->checks[i].name);
        free(c->checks[i].constraints.items);
    }
    for (size_t i = 0; i < c->parameter_count; i++) {
        cJSON_Delete(c->parameters[i].list);
        free(c->parameters[i].values);
    }
    free(c->runs);
    free(c->checks);
    free(c->parameters);
    free(c->constraints.items);
    words_free(&c->labels);
    free(c->name);
    free(c->folder);
    scope_destroy(c->scope);
    document_free(&c->document);
    free(c);
}
