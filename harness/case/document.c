#include "harness/case/document.h"

#include "harness/base/encoding.h"
#include "harness/base/files.h"
#include "harness/base/name_index.h"
#include "harness/base/size_limits.h"
#include "harness/base/sorting.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* Writes "file:line:column: key: ". A value that was rewritten has the key that the file has. */
static void add_place(Text *text, const Document *document, const Origin *origin, const char *key) {
    key = origin->key != NULL ? origin->key : key;
    const DocumentFile *file = &document->files[origin->file];
    size_t line = 1;
    size_t column = 1;
    for (size_t i = 0; i < origin->offset && i < file->text.length; i++) {
        const char *c = file->text.data + i;
        const bool ends_line = *c == '\n' || (*c == '\r' && c[1] != '\n');
        line += ends_line;
        column = ends_line ? 1 : column + ((*c & 0xC0) != 0x80);
    }
    text_printf(text, "%s:%zu:%zu: %s%s", file->path, line, column, key, *key != '\0' ? ": " : "");
}

/* What is wrong in a base may be so for only one of the cases that extend it. */
static void add_extending_case(Text *text, const Document *document, size_t file) {
    if (file > 0) {
        text_printf(text, " (as a base of %s)", document->path);
    }
}

/* Takes the text. */
static void add_once(const Document *document, Words *list, const char *noun, Text *text) {
    AUTO_FREE char *clean = printable(text_string(text));
    if (list->count < MAX_PROBLEMS) {
        words_add_once(list, clean);
    } else if (list->count == MAX_PROBLEMS) {
        words_adopt(list, formatted("%s: more %s are not shown", document->path, noun));
    }
    text_free(text);
}

void document_problem_at(Document *document, size_t offset, const char *format, ...) {
    Text text = {0};
    add_place(&text, document, &(Origin){.offset = offset}, "");
    TEXT_ADD_ARGUMENTS(&text, format);
    add_once(document, &document->problems, "problems", &text);
}

static int by_address(const void *a, const void *b) {
    return ORDER_OF((uintptr_t)((const Origin *)a)->node, (uintptr_t)((const Origin *)b)->node);
}

Origin *document_origin(const Document *document, const cJSON *node) {
    return node == NULL ? NULL
                        : bsearch(&(Origin){node}, document->origins, document->origin_count,
                                  sizeof(Origin), by_address);
}

const DocumentFile *document_file(const Document *document, const cJSON *node) {
    const Origin *origin = document_origin(document, node);
    return &document->files[origin != NULL ? origin->file : 0];
}

const char *document_folder(const Document *document, const cJSON *node) {
    const Origin *origin = document_origin(document, node);
    return document->files[origin != NULL && !origin->starts_at_case ? origin->file : 0].folder;
}

void document_add_texts(const Document *document, Text *all) {
    for (size_t i = 0; i < document->file_count; i++) {
        text_add(all, text_string(&document->files[i].text));
    }
}

const cJSON *document_as_written(const Document *document, const cJSON *node) {
    const Origin *origin = document_origin(document, node);
    return origin != NULL && origin->written != NULL ? origin->written : node;
}

cJSON *document_copy_as_written(const Document *document, const cJSON *node) {
    const cJSON *written = document_as_written(document, node);
    cJSON *copy = cJSON_Duplicate(written, false);
    JSON_EACH(child, written) {
        cJSON_AddItemToArray(copy, document_copy_as_written(document, child));
    }
    return copy;
}

char *child_key(const char *key, const cJSON *parent, const cJSON *child, size_t index) {
    return cJSON_IsArray(parent)
               ? formatted("%s[%zu]", key, index)
               : formatted("%s%s%s", key, key[0] != '\0' ? "." : "", child->string);
}

/* Writes the key of `node`, such as checks[2].order, and finds the nearest value that has an
 * origin. */
static bool trace(const Document *document, const cJSON *from, const cJSON *node, Text *key,
                  Origin **origin) {
    const size_t length = key->length;
    size_t index = 0;
    bool found = from == node;
    for (const cJSON *child = from->child; !found && child != NULL; child = child->next, index++) {
        if (child == node || child->child != NULL) {
            key->length = length;
            if (cJSON_IsArray(from)) {
                text_printf(key, "[%zu]", index);
            } else {
                text_join(key, ".", child->string);
            }
            found = trace(document, child, node, key, origin);
        }
    }
    *origin = found && *origin == NULL ? document_origin(document, from) : *origin;
    return found;
}

void document_keep_keys(Document *document, const cJSON *node) {
    AUTO(text_free) Text key = {0};
    Origin *origin = NULL;
    trace(document, document->root, node, &key, &origin);
    if (origin != NULL && origin->node == node) {
        origin->key = copy_of(text_string(&key));
    }
    JSON_EACH(child, node) {
        document_keep_keys(document, child);
    }
}

void document_share_origin(Document *document, const cJSON *node, const cJSON *original) {
    const Origin shared = *document_origin(document, original);
    *APPEND(document->origins, document->origin_count) = (Origin){
        .node = node, .file = shared.file, .offset = shared.offset, .key = copy_of(shared.key)};
    qsort(document->origins, document->origin_count, sizeof(Origin), by_address);
}

static void keep_retired(Document *document, cJSON *node) {
    if (node != NULL) {
        document->retired = document->retired != NULL ? document->retired : cJSON_CreateArray();
        cJSON_AddItemToArray(document->retired, node);
    }
}

void document_retire(Document *document, cJSON *parent, cJSON *node) {
    keep_retired(document, node != NULL ? cJSON_DetachItemViaPointer(parent, node) : NULL);
}

void document_retire_root(Document *document) {
    keep_retired(document, document->root);
    document->root = NULL;
}

cJSON *document_absorb(Document *document, Document *base) {
    const size_t file = document->file_count;
    *APPEND(document->files, document->file_count) = base->files[0];
    for (size_t i = 0; i < base->origin_count; i++) {
        base->origins[i].file = file;
        *APPEND(document->origins, document->origin_count) = base->origins[i];
    }
    if (base->origin_count > 0) {
        qsort(document->origins, document->origin_count, sizeof(Origin), by_address);
    }
    for (size_t i = 0; i < base->problems.count; i++) {
        Text text = {0};
        text_add(&text, base->problems.items[i]);
        add_extending_case(&text, document, file);
        add_once(document, &document->problems, "problems", &text);
    }
    cJSON *root = base->root;
    keep_retired(document, root);
    keep_retired(document, base->retired);
    base->root = base->retired = NULL;
    base->file_count = base->origin_count = 0;
    document_free(base);
    return root;
}

void document_problem(Document *document, const cJSON *node, const char *format, ...) {
    document->refusals++;
    if (document->problems.count > MAX_PROBLEMS) {
        return;
    }
    AUTO(text_free) Text key = {0};
    Origin *origin = NULL;
    trace(document, document->root, node, &key, &origin);
    AUTO_FREE char *section =
        formatted("%.*s", (int)strcspn(text_string(&key), ".["), text_string(&key));
    words_add_once(&document->blamed_sections, section);
    origin = origin != NULL ? origin : &(Origin){0};
    const bool is_plain = origin->node == node && !cJSON_IsObject(node) && !cJSON_IsArray(node);
    if (!is_plain || !origin->blamed) {
        Text text = {0};
        add_place(&text, document, origin, text_string(&key));
        TEXT_ADD_ARGUMENTS(&text, format);
        add_extending_case(&text, document, origin->file);
        add_once(document, &document->problems, "problems", &text);
    }
    origin->blamed = origin->blamed || is_plain;
}

void document_forget_problems(Document *document) {
    words_free(&document->problems);
    words_free(&document->blamed_sections);
    for (size_t i = 0; i < document->origin_count; i++) {
        document->origins[i].blamed = false;
    }
}

void document_warning(Document *document, const cJSON *node, const char *format, ...) {
    if (document->warnings.count > MAX_PROBLEMS) {
        return;
    }
    Text text = {0};
    AUTO(text_free) Text key = {0};
    Origin *origin = NULL;
    if (node != NULL && trace(document, document->root, node, &key, &origin) && origin != NULL) {
        add_place(&text, document, origin, text_string(&key));
    }
    TEXT_ADD_ARGUMENTS(&text, format);
    add_once(document, &document->warnings, "warnings", &text);
}

/* The scan met the values in the order in which this walk does. */
static void attach_origins(Document *document, const cJSON *node, size_t *next) {
    if (*next < document->origin_count) {
        document->origins[(*next)++].node = node;
    }
    JSON_EACH(child, node) {
        attach_origins(document, child, next);
    }
}

static void refuse_repeated_keys(Document *document, const cJSON *node) {
    AUTO(name_index_free) NameIndex keys = {0};
    size_t place = 0;
    JSON_EACH(child, node) {
        refuse_repeated_keys(document, child);
        if (cJSON_IsObject(node) && name_index_add(&keys, child->string, place) != place) {
            document_problem(document, child, "the key \"%s\" is repeated; keep one",
                             child->string);
        }
        place++;
    }
}

/* Starts a document of one file, and returns that file's text, which is still empty. */
static Text *begin(Document *document, const char *path, const char *folder) {
    *document = (Document){0};
    DocumentFile *file = APPEND(document->files, document->file_count);
    *file = (DocumentFile){.path = copy_of(path), .folder = copy_of(folder)};
    document->path = file->path;
    return &file->text;
}

static void parse(Document *document) {
    Text *text = &document->files[0].text;
    Error error;
    if (!decode_text(text, document->path, &error)) {
        words_add(&document->problems, error.text);
        return;
    }
    AUTO_FREE char *mended = duplicate(text->data, text->length + 1, 1);
    if (scan_syntax(document, mended)) {
        const char *end = mended;
        document->root = cJSON_ParseWithOpts(mended, &end, true);
        if (document->root == NULL) {
            document_problem_at(document, (size_t)(end - mended), "not valid JSON%s",
                                *end == '\0' ? ": the file ends too soon" : " from here on");
        }
    }
    if (document->root != NULL) {
        size_t next = 0;
        attach_origins(document, document->root, &next);
        qsort(document->origins, document->origin_count, sizeof(Origin), by_address);
        refuse_repeated_keys(document, document->root);
    }
}

void document_parse(Document *document, const DocumentFile *file) {
    text_add_bytes(begin(document, file->path, file->folder), text_string(&file->text),
                   file->text.length);
    parse(document);
}

void document_read(Document *document, const char *path) {
    AUTO_FREE char *beside = path_folder(path);
    AUTO_FREE char *folder = path_absolute(beside);
    Error error;
    if (read_file(path, MAX_CASE_BYTES, begin(document, path, folder), &error)) {
        parse(document);
    } else {
        words_add(&document->problems, error.text);
    }
}

void document_free(Document *document) {
    for (size_t i = 0; i < document->file_count; i++) {
        free(document->files[i].path);
        free(document->files[i].folder);
        text_free(&document->files[i].text);
    }
    free(document->files);
    cJSON_Delete(document->root);
    cJSON_Delete(document->retired);
    for (size_t i = 0; i < document->origin_count; i++) {
        free(document->origins[i].key);
        cJSON_Delete(document->origins[i].written);
    }
    free(document->origins);
    words_free(&document->problems);
    words_free(&document->warnings);
    words_free(&document->blamed_sections);
}

void report_choice(Document *document, const cJSON *node, const char *what, const char *word,
                   const Words *choices) {
    AUTO_FREE char *hint = suggestion(word, choices);
    document_problem(document, node, "unknown %s \"%s\"; %s", what, word, hint);
}
