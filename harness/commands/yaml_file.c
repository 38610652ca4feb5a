/* A YAML file as JSON, for the pipeline files that a project already has. */
#include "harness/base/files.h"
#include "harness/base/size_limits.h"
#include "harness/commands/gitlab.h"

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

static bool read_alias(Reader *r, cJSON *list) {
    const cJSON *original = json_get(r->anchors, (const char *)r->event.data.alias.anchor);
    r->nodes += nodes_in(original);
    if (original == NULL || r->nodes > MOST_NODES) {
        return fail_at(r, r->event.start_mark,
                       original == NULL ? "this alias has no anchor before it"
                                        : "its aliases expand too far");
    }
    json_put_copy(list, NULL, original);
    return true;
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

static bool read_node(Reader *r, cJSON *list, int level);

static bool read_member(Reader *r, cJSON *mapping, int level) {
    AUTO_JSON cJSON *pair = cJSON_CreateArray();
    if (!read_node(r, pair, level) || !next_event(r) || !read_node(r, pair, level)) {
        return false;
    }
    const char *key = json_string(pair->child);
    if (same_text(key, "<<")) {
        merge_into(mapping, cJSON_GetArrayItem(pair, 1));
    } else {
        json_put(mapping, key, cJSON_DetachItemFromArray(pair, 1));
    }
    return true;
}

static bool read_children(Reader *r, cJSON *parent, int level) {
    bool good = level < MOST_LEVELS || fail_at(r, r->event.start_mark, "it is nested too deeply");
    while (good && (good = next_event(r)) && r->event.type != YAML_MAPPING_END_EVENT &&
           r->event.type != YAML_SEQUENCE_END_EVENT) {
        good = cJSON_IsObject(parent) ? read_member(r, parent, level + 1)
                                      : read_node(r, parent, level + 1);
    }
    return good;
}

/* Adds to a list the node that starts at the current event, and stops at its last event. */
static bool read_node(Reader *r, cJSON *list, int level) {
    const yaml_char_t *anchor = NULL;
    cJSON *node = NULL;
    cJSON *parent = NULL; /* of what is inside it */
    if (r->event.type == YAML_ALIAS_EVENT) {
        return read_alias(r, list);
    }
    if (r->event.type == YAML_SCALAR_EVENT) {
        anchor = r->event.data.scalar.anchor;
        node = json_put(list, NULL, cJSON_CreateString((const char *)r->event.data.scalar.value));
    } else if (r->event.type == YAML_MAPPING_START_EVENT) {
        anchor = r->event.data.mapping_start.anchor;
        node = parent = json_put_object(list, NULL);
    } else {
        const char *tag = (const char *)r->event.data.sequence_start.tag;
        const bool tagged = tag != NULL && tag[0] == '!';
        anchor = r->event.data.sequence_start.anchor;
        node = tagged ? json_put_object(list, NULL) : json_put_array(list, NULL);
        parent = tagged ? json_put_array(node, tag) : node;
    }
    AUTO_FREE char *name = anchor != NULL ? copy_of((const char *)anchor) : NULL;
    const bool good = parent == NULL || read_children(r, parent, level);
    if (name != NULL) {
        json_put_copy(r->anchors, name, node);
    }
    return good;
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
    AUTO_JSON cJSON *documents = cJSON_Parse("[{}]");
    bool good = true;
    while (good && r.event.type != YAML_STREAM_END_EVENT) {
        const bool starts = r.event.type == YAML_DOCUMENT_START_EVENT;
        good = next_event(&r) && (!starts || read_node(&r, documents, 0));
    }
    yaml_event_delete(&r.event);
    yaml_parser_delete(&r.parser);
    cJSON_Delete(r.anchors);
    return good ? cJSON_DetachItemFromArray(documents, cJSON_GetArraySize(documents) - 1) : NULL;
}
