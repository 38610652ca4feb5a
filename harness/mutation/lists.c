/* The two files that people keep: the named mutants, and the survivors that are harmless. */
#include "harness/base/files.h"
#include "harness/case/keys.h"
#include "harness/checks/stages.h"
#include "harness/mutation/mutant.h"

#include <ctype.h>
#include <string.h>

static const Key NAMED_FILE[] = {{"format", KEY_OWN, "It is 1.", .required = true},
                                 {"description", KEY_TEXT, ""},
                                 {"mutants", KEY_OWN, "A list of them.", .required = true},
                                 {0}};

static const Key EDIT[] = {
    {"file", KEY_TEXT, "Its path within the source.", .required = true, .range = POSITIVE},
    {"find", KEY_TEXT, "Text that the file has once.", .required = true, .range = POSITIVE},
    {"replace", KEY_TEXT, "What takes its place.", .required = true},
    {0}};

static const Key HARMLESS[] = {
    {"file", KEY_TEXT, "Its path within the source.", .required = true, .range = POSITIVE},
    {"reason", KEY_TEXT, "Why these cannot change a result.", .required = true, .range = POSITIVE},
    {"lines", KEY_TEXTS, "Each mutant as \"line before => line after\".", .required = true},
    {0}};

/* Returns the list of mutants, or NULL if the document has problems. */
static cJSON *open_list(Document *document, const char *path, const Key *item_keys) {
    document_read(document, path);
    Error error;
    if (document->root == NULL) {
        return NULL;
    }
    if (!json_format_known(document->root, path, 1, &error)) {
        words_add(&document->problems, error.text);
        return NULL;
    }
    const KeyReader reader = {.document = document};
    keys_read(&reader, document->root, NAMED_FILE);
    cJSON *list = json_get(document->root, "mutants");
    if (list != NULL && !cJSON_IsArray(list)) {
        document_problem(document, list, "expected a list, in [ ]");
    }
    JSON_EACH(item, list) {
        keys_read(&reader, item, item_keys);
        const cJSON *edits = json_get(item, "edits");
        if (edits != NULL && !(cJSON_IsArray(edits) && edits->child != NULL)) {
            document_problem(document, edits, "expected a list of at least one edit");
        }
        JSON_EACH(edit, edits) {
            keys_read(&reader, edit, EDIT);
        }
    }
    return document->problems.count == 0 ? list : NULL;
}

static bool close_list(Document *document, Error *error) {
    AUTO_FREE char *problems = words_joined(&document->problems, "\n");
    const bool good = document->problems.count == 0 || fail(error, "%s", problems);
    document_free(document);
    return good;
}

/* The length of `wanted` at the start of `text`, whatever white space either has, or 0. */
static size_t match_length(const char *text, const char *wanted) {
    const char *at = text;
    for (; *wanted != '\0'; wanted++) {
        if (!isspace((unsigned char)*wanted)) {
            at += at > text ? strspn(at, " \t\r\n") : 0;
            if (*at++ != *wanted) {
                return 0;
            }
        }
    }
    return (size_t)(at - text);
}

static void read_edit(Document *document, const cJSON *edit, const char *source, Mutants *mutants) {
    const Mutant *mutant = &mutants->items[mutants->count - 1];
    const char *file = json_text(edit, "file");
    const cJSON *find = json_get(edit, "find");
    AUTO_FREE char *path = path_join(source, file);
    AUTO(text_free) Text content = {0};
    Error error;
    if (!read_file(path, (size_t)1 << 26, &content, &error)) {
        document_problem(document, json_get(edit, "file"),
                         "the mutant \"%s\" no longer applies: %s", mutant->name, error.text);
        return;
    }
    size_t matches = 0;
    size_t offset = 0;
    for (size_t i = 0; i < content.length; i++) {
        if (match_length(content.data + i, json_string(find)) > 0) {
            offset = i;
            matches++;
        }
    }
    const size_t length = match_length(content.data + offset, json_string(find));
    if (matches != 1) {
        document_problem(document, find,
                         "the mutant \"%s\" no longer applies: %s has this text %zu times, and "
                         "must have it once",
                         mutant->name, file, matches);
    } else if (edit_within(mutant, file, offset, offset + length) != NULL) {
        document_problem(document, find,
                         "it overlaps an earlier edit of the mutant \"%s\"; join the two",
                         mutant->name);
    } else {
        mutants_add_edit(mutants, file, content.data, offset, length, json_text(edit, "replace"));
    }
}

bool mutants_read_named(const char *path, const char *source, Mutants *mutants, Error *error) {
    AUTO_FREE const char **stage_choices = stage_names();
    const Key keys[] = {
        {"name", KEY_TEXT, "A few words.", .required = true, .range = POSITIVE},
        {"description", KEY_TEXT, ""},
        {"stage", KEY_CHOICES, "Where the bug is.", .choices = stage_choices},
        {"edits", KEY_OWN, "A list of objects with file, find and replace.", .required = true},
        {0}};
    Document document;
    AUTO(words_free) Words names = {0};
    const cJSON *list = open_list(&document, path, keys);
    JSON_EACH(item, list) {
        Mutant *mutant =
            mutants_add(mutants, json_text(item, "name"), json_text(item, "description"));
        if (words_have(&names, mutant->name)) {
            document_problem(&document, json_get(item, "name"), "another mutant has this name");
        }
        words_add(&names, mutant->name);
        const cJSON *stages = json_get(item, "stage");
        EACH_OF(stage, stages) {
            words_add_once(&mutant->stages, json_string(stage));
        }
        JSON_EACH(edit, json_get(item, "edits")) {
            read_edit(&document, edit, source, mutants);
        }
    }
    return close_list(&document, error);
}

/* "was => now". Both are needed: every removed statement is ";" afterwards. */
static bool is_listed_as(const Edit *edit, const char *line) {
    const size_t length = strlen(edit->was);
    return starts_with(line, edit->was) && starts_with(line + length, " => ") &&
           same_text(line + length + 4, edit->now);
}

bool mutants_mark_harmless(const char *path, Mutants *mutants, Error *error) {
    Document document;
    const cJSON *list = open_list(&document, path, HARMLESS);
    JSON_EACH(group, list) {
        JSON_EACH(line, json_get(group, "lines")) {
            bool found = false;
            for (size_t n = 0; n < mutants->count; n++) {
                Mutant *m = &mutants->items[n];
                if (m->name == NULL && same_text(m->edits[0].file, json_text(group, "file")) &&
                    is_listed_as(m->edits, json_string(line))) {
                    m->harmless = arena_keep(&mutants->arena, copy_of(json_text(group, "reason")));
                    found = true;
                }
            }
            if (!found) {
                print_line(stderr,
                           "machgate: %s lists a mutant that the source no longer has: %s: %s",
                           path, json_text(group, "file"), json_string(line));
            }
        }
    }
    return close_list(&document, error);
}
