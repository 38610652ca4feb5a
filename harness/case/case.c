#include "harness/case/case.h"

#include "harness/base/files.h"
#include "harness/case/inherited_paths.h"
#include "harness/case/manufactured/manufactured.h"
#include "harness/case/rows.h"
#include "harness/case/upgrade.h"
#include "harness/known/known.h"

#include <stdlib.h>
#include <string.h>

cJSON *case_get(const Case *c, const char *section, const char *key) {
    cJSON *node = json_get(c->document.root, section);
    return key != NULL ? json_get(node, key) : node;
}

KeyReader case_key_reader(Case *c, Constraints *constraints) {
    const unsigned axes = c->dimensions > 0 ? (1U << c->dimensions) - 1 : USES_SPACE;
    return (KeyReader){.document = &c->document,
                       .scope = c->scope,
                       .axes = axes,
                       .constraints = constraints,
                       .own_names = c->own_names};
}

void section_defines(const Case *c, const cJSON *node, Words *names) {
    scope_list_defines(c->scope, node, names);
    JSON_EACH(child, node) {
        section_defines(c, child, names);
    }
}

static void name_case(Case *c) {
    const char *file = path_name(c->document.path);
    c->folder = c->document.files[0].folder;
    const int stem = (int)(strlen(file) - (ends_with(file, ".json") ? strlen(".json") : 0));
    AUTO_FREE char *by_place = formatted("%s/%.*s", path_name(c->folder), stem, file);
    const char *given = json_text(c->document.root, "name");
    c->name = arena_keep(&c->arena, printable(given[0] != '\0' ? given : by_place));
}

bool format_is_readable(Document *document) {
    const cJSON *format = json_get(document->root, "format");
    if (json_value(format) > (double)CASE_FORMAT) {
        document_problem(document, format,
                         "format %g is newer than this machgate reads (%d); upgrade machgate",
                         json_value(format), CASE_FORMAT);
        return false;
    }
    if (format != NULL && json_value(format) != (double)CASE_FORMAT) {
        document_problem(document, format, "expected the number %d", CASE_FORMAT);
    }
    return true;
}

static void read_defines(Case *c) {
    const cJSON *defines = c->defines = case_get(c, "define", NULL);
    if (defines != NULL && (!cJSON_IsObject(defines) || json_count(defines) > MAX_NAMES)) {
        case_problem(c, defines, "expected an object of at most %d names", MAX_NAMES);
    } else {
        scope_add_defines(c->scope, defines);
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

Case *case_open(Document document, const Settings *settings) {
    Case *c = NEW(Case, 1);
    c->document = document;
    c->settings = settings;
    name_case(c);
    if (document.root != NULL && !cJSON_IsObject(document.root)) {
        case_problem(c, document.root, "a case is an object, in { }");
    }
    if (cJSON_IsObject(document.root) && format_is_readable(&c->document)) {
        upgrade_case(&c->document);
        rows_unfold(c);
        c->scope = scope_create(&c->document);
        c->equations = case_get(c, "equations", NULL);
        c->sources = case_get(c, "sources", NULL);
        c->units = case_get(c, "units", NULL);
        c->accepted = case_get(c, "accept", NULL);
        parameters_read(c);
        settle_shared_paths(c);
        exact_declare(c);
        read_defines(c);
        read_labels(c);
        c->time = (TimeSection){.node = case_get(c, "time", NULL),
                                .end = case_get(c, "time", "end"),
                                .outputs = case_get(c, "time", "outputs"),
                                .dt = case_get(c, "time", "dt")};
    }
    return c;
}

void case_free(Case *c) {
    if (c->prerequisite != NULL) {
        case_free(c->prerequisite);
    }
    for (size_t i = 0; i < c->entry_count; i++) {
        known_free(c->entries[i]);
    }
    free(c->entries);
    parameters_free(c);
    free(c->constraints.items);
    words_free(&c->labels);
    arena_free(&c->arena);
    scope_destroy(c->scope);
    document_free(&c->document);
    free(c);
}
