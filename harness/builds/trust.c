/* The rule for keeping an old copy. Only two kinds of change are left to the commands there: an
 * edit of code, and a change of a file that the build has no use for. Afterwards they must have
 * read the edited code, and none of the rest, and have made again all that is missing. Anything
 * else starts the build afresh. */
#include "harness/base/access_times.h"
#include "harness/base/files.h"
#include "harness/builds/tree_files.h"
#include "harness/builds/update.h"
#include "harness/code/statements.h"

#include <string.h>

/* As with CMake, Meson, automake or -MD. */
static bool keeps_lists_of_headers(const Update *u) {
    bool found = false;
    for (size_t i = 0; !found && i < u->old.products.count; i++) {
        found = has_one_ending_of(u->old.products.items[i].name,
                                  WORD_LIST(".d", ".Po", ".Plo", ".ninja_deps"));
    }
    return found;
}

/* Where reads cannot be seen, less can be checked afterwards, so less is tried. */
static bool is_edit_of_code(const Update *u, const char *name) {
    if (!u->sees_reads) {
        return language_of(name) == C_LIKE;
    }
    return is_compiled_alone(name) || (is_code(name) && keeps_lists_of_headers(u));
}

/* How the scripts and makefiles may find a file without naming it. */
typedef struct {
    Words wildcards; /* each for the end of a path */
    bool lists_a_folder;
} Searches;

static void searches_free(Searches *searches) {
    words_free(&searches->wildcards);
}

/* The part of a path after its last variable: /x.dat in $HOME/x.dat. */
static const char *after_variables(const char *path) {
    const char *variable = strrchr(path, '$');
    const char *slash = variable != NULL ? strchr(variable, '/') : NULL;
    return slash != NULL ? slash : path;
}

static void add_searches_in_command(const char *command, Searches *searches) {
    static const char *const LISTERS[] = {"ls",         "find",    "os.listdir",
                                          "os.scandir", "os.walk", NULL};
    const size_t earlier_wildcards = searches->wildcards.count;
    bool lists = strstr(command, ".iterdir(") != NULL;
    AUTO(words_free) Words words = words_between(command, " \t\r(){},\"'`");
    for (size_t i = 0; i < words.count; i++) {
        const char *word = after_variables(words.items[i]);
        if (!is_one_of('*', word)) {
            lists |= position_in(LISTERS, word) >= 0;
        } else if (word[strspn(word, "./*")] != '\0') {
            words_adopt(&searches->wildcards, formatted("*%s", word + strspn(word, "./")));
        } else { /* a star by itself may as well be a product */
            lists |= is_one_of('/', word) || words_have(&words, "for") ||
                     strstr(command, "wildcard") != NULL || strcasestr(command, "glob") != NULL;
        }
    }
    searches->lists_a_folder |= lists && searches->wildcards.count == earlier_wildcards;
}

/* Commands that remove files do not count. */
static void add_searches_in_line(const char *line, Searches *searches) {
    AUTO(words_free) Words commands = words_between(line, ";&|");
    for (size_t i = 0; i < commands.count; i++) {
        const char *command = commands.items[i] + strspn(commands.items[i], " \t@-");
        if (!starts_with(command, "rm ") && !starts_with(command, "$(RM) ")) {
            add_searches_in_command(command, searches);
        }
    }
}

/* Comments do not count. */
static Searches searches_in(const char *scripts) {
    AUTO(words_free) Words lines = words_between(scripts, "\n");
    Searches searches = {0};
    for (size_t i = 0; i < lines.count; i++) {
        const char *line = lines.items[i] + strspn(lines.items[i], " \t@-");
        if (line[0] != '#') {
            add_searches_in_line(line, &searches);
        }
    }
    return searches;
}

/* Whether it may matter that a file is there, even if nothing has read it. Cases come and go all
 * the time, so a listing alone does not make one matter. */
static bool may_be_looked_for(const char *name, const char *scripts, const Searches *searches) {
    return is_code(name) || strstr(scripts, path_name(name)) != NULL ||
           matches_any(&searches->wildcards, name) ||
           (searches->lists_a_folder && !has_ending(name, ".json"));
}

static bool was_used(const Entry *old) {
    return old->was_read || old->rewritten || old->kind == A_LINK;
}

char *doubt_before_commands(const Update *u, const char *scripts) {
    AUTO(searches_free) Searches searches = searches_in(scripts);
    for (size_t i = 0; i < u->old.sources.count; i++) {
        const Entry *old = &u->old.sources.items[i];
        const Entry *now = entries_find(&u->now.sources, old->name);
        if (now == NULL || now->kind != old->kind) {
            if (now != NULL || was_used(old) || may_be_looked_for(old->name, scripts, &searches)) {
                return formatted("%s is gone from the source", old->name);
            }
        } else if (has_changed(u, now) && was_used(old) &&
                   (old->kind == A_LINK || old->rewritten || !is_edit_of_code(u, old->name))) {
            return formatted("%s has changed", old->name);
        }
    }
    for (size_t i = 0; i < u->now.sources.count; i++) {
        const Entry *now = &u->now.sources.items[i];
        const Entry *product = entries_find(&u->old.products, now->name);
        if (entries_find(&u->old.sources, now->name) == NULL &&
            (product != NULL ? now->kind != A_FOLDER || product->kind != A_FOLDER
                             : may_be_looked_for(now->name, scripts, &searches))) {
            return formatted("%s is new in the source", now->name);
        }
    }
    return NULL;
}

static bool was_just_read(const Update *u, const Entry *entry) {
    AUTO_FREE char *path = path_join(u->copy, entry->name);
    return u->sees_reads ? !is_marked_unread(path) : entry->was_read;
}

char *doubt_after_success(const Update *u) {
    for (size_t i = 0; i < u->now.sources.count; i++) {
        const Entry *entry = &u->now.sources.items[i];
        if (sorted_words_have(&u->outdated, entry->name) && !was_just_read(u, entry)) {
            return formatted("the commands did not read %s again", entry->name);
        }
        if (entry->kind == A_FILE && !entry->was_read && has_changed(u, entry) &&
            was_just_read(u, entry)) {
            return formatted("the commands now read %s", entry->name);
        }
    }
    for (size_t i = 0; i < u->old.products.count; i++) {
        const Entry *product = &u->old.products.items[i];
        AUTO_FREE char *path = path_join(u->copy, product->name);
        if (product->kind == A_FILE && !path_exists(path)) {
            return formatted("the commands did not make %s again", product->name);
        }
    }
    return NULL;
}

/* A failure counts only if the commands got as far as a file that changed, and a compiler reports
 * an error. Otherwise they may only have tripped over their own earlier work, as mkdir does. */
char *doubt_after_failure(const Update *u) {
    bool any_read = false;
    for (size_t i = 0; i < u->now.sources.count; i++) {
        const Entry *entry = &u->now.sources.items[i];
        any_read |= entry->kind == A_FILE && has_changed(u, entry) && was_just_read(u, entry);
    }
    return any_read && strcasestr(text_string(&u->log), "error:") != NULL
               ? NULL
               : copy_of("the commands failed in the old copy");
}
