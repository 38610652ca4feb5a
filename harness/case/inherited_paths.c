#include "harness/case/inherited_paths.h"

#include "harness/base/files.h"
#include "harness/base/paths.h"
#include "harness/case/named_paths.h"

#include <stdlib.h>
#include <string.h>

static const char FILE_DIR[] = "{file_dir}";
static const char CASE_DIR[] = "{case_dir}";

typedef enum {
    PLAIN,       /* as in named_paths.h */
    TEMPLATE,    /* as in a command, where a plain brace is doubled */
    FILE_OR_NAME /* a file if it ends in .json, and else an entry of the catalogue */
} PathKind;

/* The keys that hold a path, or a list of them. A * stands for each item or member. */
static const struct {
    const char *key;
    PathKind kind;
    bool is_shared; /* it is opened once, for all runs */
} PATH_KEYS[] = {{"solver.copy", TEMPLATE},
                 {"solver.fill.*.from", PLAIN},
                 {"solver.templates.*", PLAIN},
                 {"solver.build.source", TEMPLATE},
                 {"solver.after", PLAIN, true},
                 {"exact", FILE_OR_NAME, true},
                 {"checks.*.against.file", PLAIN},
                 {"checks.*.against.known", FILE_OR_NAME, true},
                 {"checks.*.value.table", FILE_OR_NAME, true},
                 {"checks.*.with", PLAIN},
                 {"checks.*.path", PLAIN, true}};

/* If the path starts with this folder's name, goes past that and its slash. */
static bool take_step(const char **path, const char *folder) {
    const size_t length = strcspn(*path, "/");
    if (length != strlen(folder) || !starts_with(*path, folder)) {
        return false;
    }
    *path += length + strspn(*path + length, "/");
    return true;
}

const char *without_own_folder(const char *path) {
    take_step(&path, FILE_DIR);
    return path;
}

/* The shortest way from the case's folder to `folder`, which is "" if they are the same. The steps
 * up at the start of `*rest`, and those back down towards the case, are taken off and included. */
static char *way_to(const char *case_folder, const char *folder, const char **rest) {
    AUTO_FREE char *at = copy_of(folder);
    for (;;) {
        const char *down = same_text(at, case_folder) ? NULL : path_within(at, case_folder);
        AUTO_FREE char *step =
            down != NULL ? formatted("%.*s", (int)strcspn(down, "/"), down) : NULL;
        char *next = NULL;
        if (take_step(rest, ".")) {
            continue;
        }
        if (take_step(rest, "..")) {
            next = path_folder(at);
        } else if (step != NULL && take_step(rest, step)) {
            next = path_join(at, step);
        } else {
            break;
        }
        free(at);
        at = next;
    }
    AUTO_FREE char *inside = path_join(at, "");
    AUTO_FREE char *way = path_relative(case_folder, inside);
    return formatted("%.*s", (int)strlen(way) - (way[0] != '\0'), way);
}

char *from_case_dir(const char *case_folder, const char *folder) {
    AUTO_FREE char *way = way_to(case_folder, folder, &(const char *){""});
    return formatted("%s%s%s", CASE_DIR, way[0] != '\0' ? "/" : "", way);
}

/* In a template, a brace in a folder's name is doubled, so that it stands for itself. */
static void add_way(Text *text, const char *way, PathKind kind) {
    for (; *way != '\0'; way++) {
        text_add_bytes(text, way, 1);
        text_add_bytes(text, way, kind == TEMPLATE && is_one_of(*way, "{}"));
    }
}

static void replace_string(cJSON *node, Text *text) {
    text_add(text, "");
    free(node->valuestring);
    node->valuestring = text_take(text);
}

/* A template that begins with a name may come to an absolute path, so it is left as it is, and
 * document_folder says where it starts. */
static void rewrite_path(Document *document, cJSON *node, PathKind kind) {
    const char *case_folder = document->files[0].folder;
    const char *folder = document_folder(document, node);
    const char *rest = node->valuestring;
    const bool begins_with_name =
        kind == TEMPLATE ? rest[0] == '{' && rest[1] != '{' : starts_with(rest, "{env:");
    if (rest[0] == '\0' || rest[0] == '/' || begins_with_name ||
        (kind == FILE_OR_NAME && !ends_with(rest, ".json"))) {
        return;
    }
    if (take_step(&rest, CASE_DIR)) {
        folder = case_folder;
    } else {
        rest = without_own_folder(rest);
    }
    AUTO_FREE char *way =
        same_text(folder, case_folder) ? copy_of("") : way_to(case_folder, folder, &rest);
    Text path = {0};
    add_way(&path, way, kind);
    if (rest[0] != '\0' || path.length == 0) {
        text_join(&path, "/", rest[0] != '\0' ? rest : ".");
    }
    replace_string(node, &path);
    document_origin(document, node)->starts_at_case = true;
}

typedef struct {
    cJSON **items;
    size_t count;
} Strings;

/* Whether a member is the one that the first `length` characters of a key name. */
static bool is_named_by(const cJSON *member, const char *key, size_t length) {
    return member->string != NULL && strncmp(member->string, key, length) == 0 &&
           member->string[length] == '\0';
}

static void find_paths(cJSON *node, const char *key, Strings *found) {
    if (key[0] == '\0' && cJSON_IsString(node)) {
        *APPEND(found->items, found->count) = node;
    }
    const size_t length = strcspn(key, ".");
    JSON_EACH(child, node) {
        if (length == 0 ? cJSON_IsArray(node) : key[0] == '*' || is_named_by(child, key, length)) {
            find_paths(child, key + length + (key[length] == '.'), found);
        }
    }
}

void settle_shared_paths(Case *c) {
    Strings paths = {0};
    for (size_t i = 0; i < COUNT(PATH_KEYS); i++) {
        if (PATH_KEYS[i].is_shared) {
            find_paths(c->document.root, PATH_KEYS[i].key, &paths);
        }
    }
    for (size_t p = 0; p < paths.count; p++) {
        settle_path(c, paths.items[p]);
    }
    free(paths.items);
}

/* Adds {file_dir} in terms of {case_dir}. Returns where the text that follows it goes on. */
static const char *add_file_dir(Text *text, const char *case_folder, const char *folder,
                                const char *after) {
    const bool may_shorten = after[0] == '/' && !same_text(folder, case_folder);
    const char *rest = may_shorten ? after + 1 : "";
    AUTO_FREE char *way = way_to(case_folder, folder, &rest);
    text_add(text, CASE_DIR);
    text_add(text, way[0] != '\0' ? "/" : "");
    add_way(text, way, TEMPLATE);
    return may_shorten ? rest - (rest[-1] == '/') : after;
}

static void rewrite_file_dirs(Document *document, cJSON *node) {
    JSON_EACH(child, node) {
        rewrite_file_dirs(document, child);
    }
    if (strstr(json_string(node), FILE_DIR) == NULL) {
        return;
    }
    Text text = {0};
    for (const char *at = node->valuestring; *at != '\0';) {
        if (starts_with(at, FILE_DIR)) {
            at = add_file_dir(&text, document->files[0].folder,
                              document_file(document, node)->folder, at + strlen(FILE_DIR));
        } else {
            const size_t length = starts_with(at, "{{") ? 2 : 1;
            text_add_bytes(&text, at, length);
            at += length;
        }
    }
    replace_string(node, &text);
}

/* Whether a define, a parameter or a key of a row has this name. */
static bool declares_name(const cJSON *root, const char *name) {
    bool found = json_get(json_get(root, "define"), name) != NULL;
    JSON_EACH(parameter, json_get(root, "parameters")) {
        found = found || same_text(parameter->string, name) ||
                json_get(json_first(parameter), name) != NULL;
    }
    return found;
}

void rewrite_inherited_paths(Document *document) {
    for (size_t i = 0; i < COUNT(PATH_KEYS); i++) {
        Strings paths = {0};
        find_paths(document->root, PATH_KEYS[i].key, &paths);
        for (size_t p = 0; p < paths.count; p++) {
            rewrite_path(document, paths.items[p], PATH_KEYS[i].kind);
        }
        free(paths.items);
    }
    if (!declares_name(document->root, "file_dir")) {
        rewrite_file_dirs(document, json_get(document->root, "solver"));
    }
}
