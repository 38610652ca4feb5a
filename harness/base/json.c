#include "harness/base/json.h"

#include "harness/base/files.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static void *allocate_bytes(size_t size) {
    return resize(NULL, size, 1);
}

void json_init(void) {
    cJSON_InitHooks(&(cJSON_Hooks){.malloc_fn = allocate_bytes, .free_fn = free});
}

cJSON *json_first(const cJSON *parent) {
    return parent != NULL ? parent->child : NULL;
}

/* The getters are most of the time that a report takes, so they call nothing in cJSON. */
static bool is_of_type(const cJSON *item, int type) {
    return item != NULL && (item->type & 0xFF) == type;
}

/* Most keys differ in their first letter. */
static bool is_key(const char *name, const char *key) {
    return name[0] == key[0] && strcmp(name, key) == 0;
}

cJSON *json_get(const cJSON *object, const char *key) {
    cJSON *member = key != NULL && is_of_type(object, cJSON_Object) ? object->child : NULL;
    while (member != NULL && !(member->string != NULL && is_key(member->string, key))) {
        member = member->next;
    }
    return member;
}

size_t json_count(const cJSON *parent) {
    return (size_t)cJSON_GetArraySize(parent);
}

const char *json_string(const cJSON *item) {
    return is_of_type(item, cJSON_String) ? item->valuestring : "";
}

const char *json_text(const cJSON *object, const char *key) {
    return json_string(json_get(object, key));
}

double json_value(const cJSON *item) {
    return is_of_type(item, cJSON_Number) ? item->valuedouble : NAN;
}

double json_number(const cJSON *object, const char *key) {
    return json_value(json_get(object, key));
}

size_t json_size(const cJSON *object, const char *key) {
    const double value = json_number(object, key);
    return value >= 0.0 && value < 1e15 ? (size_t)value : 0;
}

bool json_flag(const cJSON *object, const char *key) {
    return cJSON_IsTrue(json_get(object, key));
}

bool json_has_string(const cJSON *item, const char *string) {
    bool found = same_text(json_string(item), string);
    JSON_EACH(child, item) {
        found = found || json_has_string(child, string);
    }
    return found;
}

Words json_words(const cJSON *array) {
    Words words = {0};
    JSON_EACH(item, array) {
        words_add(&words, json_string(item));
    }
    return words;
}

cJSON *json_put(cJSON *parent, const char *key, cJSON *item) {
    if (key == NULL) {
        cJSON_AddItemToArray(parent, item);
    } else if (json_get(parent, key) != NULL) {
        cJSON_ReplaceItemInObjectCaseSensitive(parent, key, item);
    } else {
        cJSON_AddItemToObject(parent, key, item);
    }
    return item;
}

cJSON *json_put_copy(cJSON *parent, const char *key, const cJSON *item) {
    return item != NULL ? json_put(parent, key, cJSON_Duplicate(item, true)) : NULL;
}

cJSON *json_put_object(cJSON *parent, const char *key) {
    return json_put(parent, key, cJSON_CreateObject());
}

cJSON *json_put_array(cJSON *parent, const char *key) {
    return json_put(parent, key, cJSON_CreateArray());
}

cJSON *json_put_number(cJSON *parent, const char *key, double value) {
    return json_put(parent, key, isfinite(value) ? cJSON_CreateNumber(value) : cJSON_CreateNull());
}

cJSON *json_put_flag(cJSON *parent, const char *key, bool value) {
    return json_put(parent, key, cJSON_CreateBool(value));
}

cJSON *json_put_text(cJSON *parent, const char *key, const char *string) {
    AUTO_FREE char *clean = printable(string);
    return json_put(parent, key, cJSON_CreateString(clean));
}

cJSON *json_printf(cJSON *parent, const char *key, const char *format, ...) {
    AUTO(text_free) Text text = {0};
    TEXT_ADD_ARGUMENTS(&text, format);
    return json_put_text(parent, key, text_string(&text));
}

cJSON *json_put_words(cJSON *parent, const char *key, const Words *words) {
    cJSON *array = json_put_array(parent, key);
    for (size_t i = 0; i < words->count; i++) {
        json_put_text(array, NULL, words->items[i]);
    }
    return array;
}

cJSON *json_shallow_copy(const cJSON *object) {
    cJSON *copy = cJSON_CreateObject();
    JSON_EACH(member, object) {
        cJSON_AddItemReferenceToObject(copy, member->string, member);
    }
    return copy;
}

bool json_equal(const cJSON *a, const cJSON *b) {
    if (a == NULL || b == NULL) {
        return a == b;
    }
    if ((a->type & 0xFF) != (b->type & 0xFF) || json_count(a) != json_count(b)) {
        return false;
    }
    const cJSON *beside = b->child;
    JSON_EACH(item, a) {
        if (!json_equal(item, cJSON_IsObject(a) ? json_get(b, item->string) : beside)) {
            return false;
        }
        beside = beside != NULL ? beside->next : NULL;
    }
    return cJSON_IsNumber(a) ? a->valuedouble == b->valuedouble
                             : same_text(json_string(a), json_string(b));
}

static void print_by_cjson(Text *text, const cJSON *item) {
    AUTO_FREE char *own = cJSON_PrintUnformatted(item);
    text_add(text, own != NULL ? own : "null");
}

/* Most strings need no escape, and are not worth cJSON's copy. */
static void print_string(Text *text, const char *string) {
    size_t plain = 0;
    while ((unsigned char)string[plain] >= ' ' && string[plain] != '"' && string[plain] != '\\') {
        plain++;
    }
    if (string[plain] != '\0') {
        AUTO_JSON cJSON *item = cJSON_CreateStringReference(string);
        print_by_cjson(text, item);
        return;
    }
    text_add(text, "\"");
    text_add_bytes(text, string, plain);
    text_add(text, "\"");
}

typedef struct {
    int levels;  /* of nesting whose members get lines of their own, unless they are a list's plain
                    values */
    bool spaced; /* the rest has a space after each comma and colon */
} Layout;

static void new_line(Text *text, int depth, Layout layout) {
    text_add(text, "\n");
    for (int i = 0; i < depth; i++) {
        text_add(text, layout.spaced ? "  " : " ");
    }
}

static void print(Text *text, const cJSON *item, int depth, Layout layout) {
    const bool object = cJSON_IsObject(item);
    if (cJSON_IsNumber(item)) {
        text_add(text,
                 isfinite(item->valuedouble) ? exact_numeral(item->valuedouble).text : "null");
        return;
    }
    if (cJSON_IsString(item) && item->valuestring != NULL) {
        print_string(text, item->valuestring);
        return;
    }
    if (json_first(item) == NULL) {
        print_by_cjson(text, item);
        return;
    }
    const bool lines = depth < layout.levels && (object || item->child->child != NULL);
    layout.levels = lines ? layout.levels : 0;
    text_add(text, object ? "{" : "[");
    JSON_EACH(member, item) {
        text_add(text, member == item->child ? "" : lines || !layout.spaced ? "," : ", ");
        if (lines) {
            new_line(text, depth + 1, layout);
        }
        if (object) {
            print_string(text, member->string);
            text_add(text, lines || layout.spaced ? ": " : ":");
        }
        print(text, member, depth + 1, layout);
    }
    if (lines) {
        new_line(text, depth, layout);
    }
    text_add(text, object ? "}" : "]");
}

static char *printed(const cJSON *item, Layout layout, const char *end) {
    Text text = {0};
    print(&text, item, 0, layout);
    text_add(&text, end);
    return text_take(&text);
}

char *json_line(const cJSON *item) {
    return printed(item, (Layout){0, true}, "");
}

char *json_page(const cJSON *item) {
    return printed(item, (Layout){INT_MAX, true}, "\n");
}

char *json_dense_page(const cJSON *item, int levels) {
    return printed(item, (Layout){levels, false}, "\n");
}

cJSON *json_read(const char *path, Error *error) {
    AUTO(text_free) Text content = {0};
    cJSON *root = NULL;
    if (read_file(path, (size_t)1 << 30, &content, error)) {
        const char *end = content.data;
        root = cJSON_ParseWithOpts(content.data, &end, true);
        if (root == NULL) {
            describe(error, "%s: not valid JSON, at byte %td", path, end - content.data);
        }
    }
    return root;
}

bool json_write(const char *path, const cJSON *item, Error *error) {
    AUTO_FREE char *page = json_page(item);
    return write_file(path, page, strlen(page), error);
}

void json_sort(cJSON *array, int (*order)(const void *, const void *)) {
    const size_t count = json_count(array);
    AUTO_FREE cJSON **items = NEW(cJSON *, count);
    for (size_t i = 0; i < count; i++) {
        items[i] = cJSON_DetachItemViaPointer(array, array->child);
    }
    qsort(items, count, sizeof(cJSON *), order);
    for (size_t i = 0; i < count; i++) {
        json_put(array, NULL, items[i]);
    }
}

bool json_format_known(const cJSON *root, const char *path, int newest, Error *error) {
    const double format = json_number(root, "format");
    if (format > newest) {
        return fail(error, "%s: format %g is newer than this machgate reads (%d); upgrade machgate",
                    path, format, newest);
    }
    return (format >= 1.0 && format == floor(format)) ||
           fail(error, "%s: \"format\" is missing or is not a version number", path);
}

void json_free(cJSON **item) {
    cJSON_Delete(*item);
}
