#include "harness/running/companions.h"

#include "harness/base/files.h"
#include "harness/checks/case_file.h"

#include <string.h>

bool is_published_table(const cJSON *root) {
    static const char *const SHARED[] = {"$schema", "format", "name", "title", "description", NULL};
    bool table = cJSON_IsArray(json_get(root, "rows"));
    const Key *keys[MAX_KEYS];
    for (size_t k = keys_flatten(CASE_KEYS, keys); k-- > 0;) {
        table = table &&
                (json_get(root, keys[k]->name) == NULL || position_in(SHARED, keys[k]->name) >= 0);
    }
    return table;
}

/* The text is searched, because a broken case may not parse. */
static bool is_meant_as_a_case(const Case *c) {
    return case_is_valid(c) || strstr(text_string(&c->document.text), "\"checks\"") != NULL;
}

static void add_named_file(const Case *c, const cJSON *name, Words *files) {
    if (cJSON_IsString(name)) {
        AUTO_FREE char *path = path_join(c->folder, json_string(name));
        words_adopt(files, path_absolute(path));
    }
}

static void add_named_files(const Case *c, Words *files) {
    const cJSON *root = c->document.root;
    JSON_EACH(check, json_get(root, "checks")) {
        add_named_file(c, json_get(json_get(check, "value"), "table"), files);
    }
    JSON_EACH(item, json_get(json_get(root, "solver"), "fill")) {
        add_named_file(c, json_get(item, "from"), files);
    }
}

void drop_companions(Collection *collection) {
    AUTO(words_free) Words named = {0};
    for (size_t i = 0; i < collection->count; i++) {
        if (is_meant_as_a_case(collection->cases[i])) {
            add_named_files(collection->cases[i], &named);
        }
    }
    size_t kept = 0;
    for (size_t i = 0; i < collection->count; i++) {
        Case *c = collection->cases[i];
        AUTO_FREE char *path = is_meant_as_a_case(c) ? NULL : path_absolute(c->document.path);
        if (path != NULL && words_have(&named, path)) {
            case_free(c);
        } else {
            collection->cases[kept++] = c;
        }
    }
    collection->count = kept;
}
