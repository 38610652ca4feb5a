#include "harness/commands/yaml_file.h"

#include "harness/base/files.h"
#include "harness/base/size_limits.h"

#include <yaml.h>

/* Aliases of aliases could otherwise fill the memory. */
enum { MOST_LEVELS = 100, MOST_NODES = 1000000 };

typedef struct {
    const char *path;
    yaml_parser_t parser;
    yaml_event_t event;
    cJSON *anchors;
    size_t nodes;
    Error *error;
} Reader;

static bool fail_at(const Reader *r, yaml_mark_t mark, const char *problem) {
    return fail(r->error, "%s:%zu:%zu: %s", r->path, mark.line + 1, mark.column + 1, problem);
}

static bool next_event(Reader *r) {
    yaml_event_delete(&r->event);
    return yaml_parser_parse(&r->parser, &r->event) ||
           fail_at(r, r->parser.problem_mark,
                   r->parser.problem != NULL ? r->parser.problem : "it is not YAML");
}

static size_t nodes_in(const cJSON *node) {
    size_t count = 1;
    JSON_EACH(child, node) {
        count += nodes_in(child);
    }
    return count;
}

static cJSON *read_alias(Reader *r) {
    const cJSON *original = json_get(r->anchors, (const char *)r->event.data.alias.anchor);
    r->nodes += nodes_in(original);
    if (original == NULL || r->nodes > MOST_NODES) {
        fail_at(r, r->event.start_mark,
                original == NULL ? "this alias has no anchor before it"
                                 : "its aliases expand too far");
        return NULL;
    }
    return cJSON_Duplicate(original, true);
}

/* The mapping's own keys win, and among several merged ones the first does. */
static void merge_into(cJSON *mapping, const cJSON *merged) {
    JSON_EACH(item, merged) {
        if (cJSON_IsArray(merged)) {
            merge_into(mapping, item);
        } else if (json_get(mapping, item->string) == NULL) {
            json_put_copy(mapping, item->string, item);
        }
    }
}

static cJSON *read_node(Reader *r, int level);

static bool read_member(Reader *r, cJSON *mapping, int level) {
    AUTO_JSON cJSON *key = read_node(r, level);
    cJSON *value = key != NULL && next_event(r) ? read_node(r, level) : NULL;
    if (value == NULL) {
        return false;
    }
    if (same_text(json_string(key), "<<")) {
        merge_into(mapping, value);
        cJSON_Delete(value);
    } else {
        json_put(mapping, json_string(key), value);
    }
    return true;
}

static bool read_item(Reader *r, cJSON *list, int level) {
    cJSON *item = read_node(r, level);
    return item != NULL && json_put(list, NULL, item) != NULL;
}

static bool read_children(Reader *r, cJSON *parent, int level) {
    bool good = level < MOST_LEVELS || fail_at(r, r->event.start_mark, "it is nested too deeply");
    while (good && (good = next_event(r)) && r->event.type != YAML_MAPPING_END_EVENT &&
           r->event.type != YAML_SEQUENCE_END_EVENT) {
        good = cJSON_IsObject(parent) ? read_member(r, parent, level + 1)
                                      : read_item(r, parent, level + 1);
    }
    return good;
}

static char *anchor_of(const yaml_event_t *event) {
    const yaml_char_t *name = event->type == YAML_SCALAR_EVENT ? event->data.scalar.anchor
                              : event->type == YAML_MAPPING_START_EVENT
                                  ? event->data.mapping_start.anchor
                                  : event->data.sequence_start.anchor;
    return name != NULL ? copy_of((const char *)name) : NULL;
}

/* Reads the node that starts at the current event, and stops at its last event. */
static cJSON *read_node(Reader *r, int level) {
    if (r->event.type == YAML_ALIAS_EVENT) {
        return read_alias(r);
    }
    AUTO_FREE char *anchor = anchor_of(&r->event);
    cJSON *node = NULL;
    bool good = true;
    if (r->event.type == YAML_SCALAR_EVENT) {
        node = cJSON_CreateString((const char *)r->event.data.scalar.value);
    } else if (r->event.type == YAML_MAPPING_START_EVENT) {
        node = cJSON_CreateObject();
        good = read_children(r, node, level);
    } else {
        const char *tag = (const char *)r->event.data.sequence_start.tag;
        const bool tagged = tag != NULL && tag[0] == '!';
        node = tagged ? cJSON_CreateObject() : cJSON_CreateArray();
        good = read_children(r, tagged ? json_put_array(node, tag) : node, level);
    }
    if (!good) {
        cJSON_Delete(node);
        return NULL;
    }
    if (anchor != NULL) {
        json_put_copy(r->anchors, anchor, node);
    }
    return node;
}

cJSON *yaml_read(const char *path, Error *error) {
    AUTO(text_free) Text content = {0};
    if (!read_file(path, MAX_CASE_BYTES, &content, error)) {
        return NULL;
    }
    Reader r = {.path = path, .anchors = cJSON_CreateObject(), .error = error};
    yaml_parser_initialize(&r.parser);
    yaml_parser_set_input_string(&r.parser, (const unsigned char *)text_string(&content),
                                 content.length);
    cJSON *document = cJSON_CreateObject();
    while (document != NULL && r.event.type != YAML_STREAM_END_EVENT) {
        const bool starts = r.event.type == YAML_DOCUMENT_START_EVENT;
        const bool good = next_event(&r);
        if (starts || !good) {
            cJSON_Delete(document);
            document = good ? read_node(&r, 0) : NULL;
        }
    }
    yaml_event_delete(&r.event);
    yaml_parser_delete(&r.parser);
    cJSON_Delete(r.anchors);
    return document;
}
