/* A build by hand leaves files in the source, perhaps made with other settings. Objects and
 * programs are never copied. Generated text and archives look like any other file of the source, so
 * they are told by what the commands do with them. */
#include "harness/base/files.h"
#include "harness/base/size_limits.h"
#include "harness/builds/tree_files.h"
#include "harness/builds/update.h"

#include <stdlib.h>

enum { DEEPEST_VARIABLE = 8 };

/* A makefile, while it is read. */
typedef struct {
    const Update *u;
    char *folder;     /* in the source, as an absolute path */
    cJSON *variables; /* those that it has set so far */
    Words *targets;   /* gets the files that it has a recipe for, as the entries name them */
} Makefile;

/* Fills in each $(NAME) and ${NAME} that is known. What is left then names no file. */
static void add_expanded(const Makefile *m, const char *text, int depth, Text *expanded) {
    for (const char *at = text; *at != '\0' && expanded->length < MAX_CASE_BYTES;) {
        const bool is_variable = at[0] == '$' && is_one_of(at[1], "({");
        const size_t length = is_variable ? strcspn(at, ")}") : 0;
        AUTO_FREE char *name = is_variable ? formatted("%.*s", (int)length - 2, at + 2) : NULL;
        const cJSON *value =
            is_variable && at[length] != '\0' ? json_get(m->variables, name) : NULL;
        if (value != NULL && depth < DEEPEST_VARIABLE) {
            add_expanded(m, json_string(value), depth + 1, expanded);
            at += length + 1;
        } else {
            text_add_bytes(expanded, at++, 1);
        }
    }
}

/* The files in so many characters of a rule, from the top of the source. */
static Words files_in(const Makefile *m, const char *text, size_t length) {
    AUTO_FREE char *written = formatted("%.*s", (int)length, text);
    AUTO(text_free) Text expanded = {0};
    add_expanded(m, written, 0, &expanded);
    AUTO(words_free) Words words = words_between(text_string(&expanded), " \t\r");
    Words files = {0};
    for (size_t i = 0; i < words.count; i++) {
        AUTO_FREE char *path = path_join(m->folder, words.items[i]);
        AUTO_FREE char *parent = path_folder(path);
        AUTO_FREE char *inside = tree_relative(&m->u->tree, parent);
        if (inside != NULL) {
            words_adopt(&files, same_text(inside, ".") ? copy_of(path_name(path))
                                                       : path_join(inside, path_name(path)));
        }
    }
    return files;
}

/* For a rule such as `%.f90: %.fypp`, the target of each file that fits its prerequisite. */
static void add_pattern_targets(const Makefile *m, const char *target, const char *prerequisite) {
    const char *in_target = strchr(target, '%');
    const char *in_prerequisite = strchr(prerequisite, '%');
    if (in_prerequisite == NULL || same_text(target, prerequisite)) {
        return;
    }
    const size_t before = (size_t)(in_prerequisite - prerequisite);
    const size_t around = strlen(prerequisite) - 1;
    for (size_t i = 0; i < m->u->now.sources.count; i++) {
        const char *name = m->u->now.sources.items[i].name;
        if (strlen(name) > around && strncmp(name, prerequisite, before) == 0 &&
            ends_with(name, in_prerequisite + 1)) {
            words_adopt(m->targets,
                        formatted("%.*s%.*s%s", (int)(in_target - target), target,
                                  (int)(strlen(name) - around), name + before, in_target + 1));
        }
    }
}

static void read_rule(const Makefile *m, const char *line, const char *colon) {
    AUTO(words_free) Words targets = files_in(m, line, (size_t)(colon - line));
    AUTO(words_free) Words prerequisites = files_in(m, colon + 1, strcspn(colon + 1, ";#"));
    for (size_t i = 0; i < targets.count; i++) {
        if (!is_one_of('%', targets.items[i])) {
            words_add(m->targets, targets.items[i]);
        } else if (prerequisites.count > 0) {
            add_pattern_targets(m, targets.items[i], prerequisites.items[0]);
        }
    }
}

/* A rule with no recipe only lists what a file depends on. */
static void read_line(const Makefile *m, const char *line, const char *next) {
    const char *sign = line + strcspn(line, ":=#");
    const char *semicolon = strchr(line, ';');
    if (sign[0] == '=' || starts_with(sign, ":=")) {
        AUTO_FREE char *name = formatted("%.*s", (int)strcspn(line, " \t:=?+"), line);
        const char *earlier = sign > line && sign[-1] == '+' ? json_text(m->variables, name) : "";
        AUTO_FREE char *value = formatted("%s%s%s", earlier, earlier[0] != '\0' ? " " : "",
                                          sign + strspn(sign, ":= \t"));
        json_put_text(m->variables, name, value);
    } else if (sign[0] == ':' &&
               (next[0] == '\t' ||
                (semicolon != NULL && semicolon[strspn(semicolon, "; ")] != '\0'))) {
        read_rule(m, line, sign);
    }
}

static void add_targets(const Update *u, const char *name, Words *targets) {
    AUTO_FREE char *path = path_join(u->tree.root, name);
    AUTO(text_free) Text content = read_head(path, MAX_CASE_BYTES);
    for (char *at = content.data; (at = strstr(at, "\\\n")) != NULL;) {
        at[0] = at[1] = ' ';
    }
    AUTO(words_free) Words lines = words_between(content.data, "\n");
    const Makefile m = {
        .u = u, .folder = path_folder(path), .variables = cJSON_CreateObject(), .targets = targets};
    for (size_t i = 0; i < lines.count; i++) {
        if (lines.items[i][0] != '\t') {
            read_line(&m, lines.items[i], i + 1 < lines.count ? lines.items[i + 1] : "");
        }
    }
    free(m.folder);
    cJSON_Delete(m.variables);
}

/* Those of autotools have rules for `configure` and for other files that a release must bring. */
static bool is_makefile_by_hand(const Update *u, const Entry *entry) {
    AUTO_FREE char *original = formatted("%s.in", entry->name);
    return is_makefile(entry->name) && !has_one_ending_of(entry->name, WORD_LIST(".in", ".am")) &&
           entries_find(&u->now.sources, original) == NULL;
}

/* make passes over a target that is there and new enough. ar adds to an archive that is there, and
 * keeps its other objects. */
static Words possible_leftovers(const Update *u) {
    const Entries *sources = &u->now.sources;
    AUTO(words_free) Words targets = {0};
    for (size_t i = 0; i < sources->count; i++) {
        if (sources->items[i].was_read && is_makefile_by_hand(u, &sources->items[i])) {
            add_targets(u, sources->items[i].name, &targets);
        }
    }
    words_sort(&targets);
    Words names = {0};
    for (size_t i = 0; i < sources->count; i++) {
        const Entry *entry = &sources->items[i];
        if (entry->kind != A_FOLDER && !entry->held_back &&
            (entry->rewritten ? has_ending(entry->name, ".a")
                              : sorted_words_have(&targets, entry->name))) {
            words_add(&names, entry->name);
        }
    }
    return names;
}

char *hold_back_leftovers(const Update *u) {
    AUTO(words_free) Words names = possible_leftovers(u);
    AUTO(words_free) Words tracked = names.count > 0 ? tracked_by_git(u->tree.root) : (Words){0};
    AUTO(text_free) Text held = {0};
    for (size_t i = 0; i < names.count; i++) {
        if (!sorted_words_have(&tracked, names.items[i])) {
            entries_find(&u->now.sources, names.items[i])->held_back = true;
            text_join(&held, ", ", names.items[i]);
        }
    }
    return held.length > 0 ? formatted("a build by hand may have left %.500s, which the commands "
                                       "must now do without",
                                       held.data)
                           : NULL;
}
