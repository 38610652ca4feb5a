#include "harness/case/key_values.h"

#include "harness/case/keys.h"
#include "harness/data/model/grid.h"

#include <math.h>

static ListItem list_item(List list, size_t index) {
    const size_t place = cJSON_IsArray(list.node) ? index : 0;
    return place < list.count ? list.items[place] : (ListItem){0};
}

double list_number(List list, size_t index) {
    return tree_value(list.bindings, list_item(list, index).tree);
}

const char *list_word(List list, size_t index) {
    return json_string(list_item(list, index).node);
}

Words words_of(const cJSON *node) {
    Words words = {0};
    EACH_OF(item, node) {
        words_add(&words, json_string(item));
    }
    return words;
}

static List compile_items(Arena *arena, Scope *scope, const cJSON *node, unsigned uses,
                          bool has_open_end) {
    const bool has_items = cJSON_IsArray(node) || cJSON_IsObject(node);
    const size_t count = has_items ? json_count(node) : node != NULL;
    ListItem *items = TAKE(arena, ListItem, count);
    const cJSON *item = has_items ? node->child : node;
    for (size_t i = 0; i < count; i++, item = item->next) {
        const bool is_open_end = has_open_end && i > 0 && cJSON_IsNull(item);
        items[i] = (ListItem){item, scope != NULL && !is_open_end ? scope_compile(scope, item, uses)
                                                                  : NULL};
    }
    return (List){.node = node, .count = count, .items = items};
}

List list_compile(Arena *arena, Scope *scope, const cJSON *node, unsigned uses) {
    return compile_items(arena, scope, node, uses, false);
}

static bool holds_expressions(const Key *key, const cJSON *node) {
    if (cJSON_IsObject(node)) {
        return key->type == KEY_MAP && holds_expressions(key->element, NULL);
    }
    return key->type == KEY_NUMBER || key->type == KEY_NUMBERS || key->type == KEY_PAIR ||
           key->type == KEY_FUNCTION || key->type == KEY_FUNCTIONS;
}

KeyValues keys_compile(Arena *arena, const Document *document, Scope *scope, const cJSON *object,
                       const Key *table) {
    KeyValues values = {0};
    const Key *keys[MAX_KEYS];
    const size_t count = keys_flatten(table, keys);
    for (size_t k = 0; k < count; k++) {
        const Key *key = keys[k];
        const cJSON *node = json_get(object, key->name);
        if (node != NULL && key->keeping != NOT_KEPT) {
            List value = compile_items(arena, holds_expressions(key, node) ? scope : NULL, node,
                                       ~0U, key->may_be_open);
            value.given = document_origin(document, node) != NULL;
            *APPEND(values.items, values.count) = (KeyValue){key, value};
        }
        if (key->keys != NULL && cJSON_IsObject(node)) {
            const KeyValues inner = keys_compile(arena, document, scope, node, key->keys);
            for (size_t i = 0; i < inner.count; i++) {
                *APPEND(values.items, values.count) = inner.items[i];
            }
        }
    }
    arena_keep(arena, values.items);
    return values;
}

static List value_of(KeyValues values, const Key *key) {
    for (size_t i = 0; i < values.count; i++) {
        if (values.items[i].key == key) {
            return values.items[i].value;
        }
    }
    return (List){0};
}

static Position position_of(List map) {
    Position position = {.node = map.node, .given = map.given, .at = {NAN, NAN, NAN}};
    for (size_t i = 0; cJSON_IsObject(map.node) && i < map.count; i++) {
        const int axis = position_in(AXIS_NAMES, map.items[i].node->string);
        if (axis >= 0) {
            position.has[axis] = true;
            position.at[axis] = tree_value(map.bindings, map.items[i].tree);
        }
    }
    return position;
}

void keys_fill(KeyValues values, Bindings bindings, const Key *table, void *into) {
    for (const Key *key = table; key->name != NULL || key->keys != NULL; key++) {
        void *member = (char *)into + key->offset;
        List value = value_of(values, key);
        value.bindings = bindings;
        const Expression *tree = cJSON_IsArray(value.node) ? NULL : list_item(value, 0).tree;
        switch (key->keeping) {
        case AS_WRITTEN:
            *(Written *)member = (Written){value.node, value.given, tree};
            break;
        case AS_NUMBER:
            *(Number *)member = (Number){value.node, value.given, tree_value(bindings, tree)};
            break;
        case AS_WORD:
            *(Word *)member = (Word){value.node, value.given, json_string(value.node)};
            break;
        case AS_FLAG:
            *(Flag *)member = (Flag){value.node, value.given, cJSON_IsTrue(value.node)};
            break;
        case AS_POSITION:
            *(Position *)member = position_of(value);
            break;
        case AS_LIST:
            *(List *)member = value;
            break;
        case NOT_KEPT:
            break;
        }
    }
}
