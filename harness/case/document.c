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
    size_t line = 1;
    size_t column = 1;
    for (size_t i = 0; i < origin->offset && i < document->text.length; i++) {
        const char *c = document->text.data + i;
        const bool ends_line = *c == '\n' || (*c == '\r' && c[1] != '\n');
        line += ends_line;
        column = ends_line ? 1 : column + ((*c & 0xC0) != 0x80);
    }
    text_printf(text, "%s:%zu:%zu: %s%s", document->path, line, column, key,
                *key != '\0' ? ": " : "");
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
    *APPEND(document->origins, document->origin_count) =
        (Origin){.node = node, .offset = shared.offset, .key = copy_of(shared.key)};
    qsort(document->origins, document->origin_count, sizeof(Origin), by_address);
}

void document_retire(Document *document, cJSON *parent, cJSON *node) {
    if (node != NULL) {
        document->retired = document->retired != NULL ? document->retired : cJSON_CreateArray();
        cJSON_AddItemToArray(document->retired, cJSON_DetachItemViaPointer(parent, node));
    }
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

void document_parse(Document *document, const char *path, const char *bytes, size_t count) {
    *document = (Document){.path = copy_of(path)};
    text_add_bytes(&document->text, bytes, count);
    Error error;
    if (!decode_text(&document->text, document->path, &error)) {
        words_add(&document->problems, error.text);
        return;
    }
    AUTO_FREE char *mended = duplicate(document->text.data, document->text.length + 1, 1);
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

void document_read(Document *document, const char *path) {
    AUTO(text_free) Text content = {0};
    Error error;
    if (read_file(path, MAX_CASE_BYTES, &content, &error)) {
        document_parse(document, path, content.data, content.length);
    } else {
        *document = (Document){.path = copy_of(path)};
        words_add(&document->problems, error.text);
    }
}

void document_free(Document *document) {
    free(document->path);
    text_free(&document->text);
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
