/* Keeps a build's copy the same as its source. */
#include "harness/base/files.h"
#include "harness/base/paths.h"
#include "harness/base/size_limits.h"
#include "harness/builds/build_folder.h"
#include "harness/builds/tree_files.h"
#include "harness/builds/update.h"

#include <errno.h>
#include <fcntl.h>
#include <time.h>
#include <unistd.h>

static bool is_in_copy(const Update *u, const Entry *entry) {
    AUTO_FREE char *path = path_join(u->copy, entry->name);
    struct stat status;
    return lstat(path, &status) == 0 && is_as_left(entry, &status);
}

bool copy_is_intact(const Update *u) {
    bool intact = is_real_folder(u->copy);
    for (size_t i = 0; intact && i < u->old.sources.count; i++) {
        const Entry *entry = &u->old.sources.items[i];
        intact = (entry->rewritten && entry->mark.text[0] == '\0') || is_in_copy(u, entry);
    }
    for (size_t i = 0; intact && i < u->old.products.count; i++) {
        intact = is_in_copy(u, &u->old.products.items[i]);
    }
    return intact;
}

/* Whether what the walk is at may stay in the copy. A file of the source that the commands rewrote
 * may not, since a patch or a sed would then be applied twice. */
static bool may_stay(Update *u, const Walk *walk, const struct stat *status) {
    if (sorted_words_have(&u->outdated, walk->relative)) {
        return false;
    }
    const Entry *source = entries_find(&u->now.sources, walk->relative);
    if (source == NULL) {
        const Entry *product = entries_find(&u->old.products, walk->relative);
        return product != NULL &&
               (is_as_left(product, status) || is_build_tools_own(walk->relative));
    }
    if (source->kind == A_FOLDER || has_changed(u, source) || !is_as_left(source, status)) {
        return source->kind == A_FOLDER && S_ISDIR(status->st_mode);
    }
    if (source->rewritten && source->kind == A_FILE) {
        *APPEND(u->put_back, u->put_back_count) = (PutBack){
            .name = source->name, .digest = hash_file(walk->path), .time = status->st_mtim};
    }
    return !source->rewritten && source->kind == A_FILE; /* a link is made again, which is cheap */
}

/* Removes what is outdated, what has left the source or changed in it, and all that a run or an
 * unfinished build wrote. Returns the time of the newest file that stays. */
static struct timespec sweep(Update *u) {
    struct timespec newest = {0};
    AUTO(walk_free) Walk walk = {u->copy};
    walk_enter(&walk, IGNORED_ERROR);
    while (walk_next(&walk)) {
        struct stat status;
        if (lstat(walk.path, &status) != 0 || !may_stay(u, &walk, &status)) {
            remove_tree(walk.path);
        } else if (S_ISDIR(status.st_mode)) {
            chmod(walk.path, status.st_mode | S_IRWXU);
            walk_enter(&walk, IGNORED_ERROR);
        } else if (is_later(status.st_mtim, newest)) {
            newest = status.st_mtim;
        }
    }
    return newest;
}

/* The file system's own time, once that is later than `time`. Its clock may tick as slowly as every
 * two seconds, and a file may be dated in the future, so there is a limit to the wait. */
static struct timespec time_after(const char *folder, struct timespec time) {
    enum { MOST_WAITS = 2100, WAIT_NANOSECONDS = 1000000 };
    struct stat status = {0};
    for (int i = 0; i < MOST_WAITS && utimensat(AT_FDCWD, folder, NULL, 0) == 0 &&
                    stat(folder, &status) == 0 && !is_later(status.st_mtim, time);
         i++) {
        nanosleep(&(struct timespec){.tv_nsec = WAIT_NANOSECONDS}, NULL);
    }
    return status.st_mtim;
}

typedef struct {
    struct timespec now;
    Words ignored; /* by git */
} Dating;

/* In a new copy a file keeps its time, as autotools need, unless it may be left over from a build
 * by hand. In an old one it is newer than every product, whatever its own time says. */
static struct timespec date_for(const Update *u, const Dating *dating, const Entry *entry,
                                struct timespec own) {
    if (u->why_afresh == NULL && !entry->rewritten) {
        return dating->now;
    }
    if (is_library(entry->name) || sorted_words_have(&dating->ignored, entry->name)) {
        return BEFORE_EVERY_SOURCE;
    }
    return is_later(own, dating->now) ? dating->now : own;
}

/* If the file was edited after it was listed, its digest may not be that of the copy. */
static bool place_file(const Update *u, const Dating *dating, Entry *entry, Error *error) {
    AUTO_FREE char *from = path_join(u->tree.root, entry->name);
    AUTO_FREE char *to = path_join(u->copy, entry->name);
    struct stat source;
    struct stat copied;
    if (!copy_redirected(&u->tree, from, u->copy, to, error)) {
        return false;
    }
    if (stat(from, &source) != 0) {
        return fail(error, "%s: cannot read it: %s", from, strerror(errno));
    }
    if (!source_still_has(entry, from, &source)) {
        entry->digest = (Hash){""};
    }
    if (!set_mode_and_time(to, source.st_mode | S_IRUSR | S_IWUSR,
                           date_for(u, dating, entry, source.st_mtim), error)) {
        return false;
    }
    entry->mark = stat(to, &copied) == 0 ? mark_of(&copied) : (Phrase){""};
    return true;
}

static bool place_link(const Update *u, const Entry *entry, Error *error) {
    const size_t index = words_find(&u->tree.files, entry->name);
    AUTO_FREE char *path = path_join(u->copy, entry->name);
    AUTO_FREE char *target = path_join(u->copy, u->tree.targets.items[index]);
    return symlink(target, path) == 0 ||
           fail(error, "%s: cannot write it: %s", path, strerror(errno));
}

/* Adds what the copy lacks: either the entries that are held back, or the others. */
static bool place_entries(const Update *u, const Dating *dating, bool held_back, Error *error) {
    bool good = true;
    for (size_t i = 0; good && i < u->now.sources.count; i++) {
        Entry *entry = &u->now.sources.items[i];
        if (entry->held_back != held_back) {
            continue;
        }
        AUTO_FREE char *path = path_join(u->copy, entry->name);
        if (entry->kind == A_FOLDER) {
            good = make_folders(path, error);
        } else if (entry->kind == A_LINK) {
            good = path_exists(path) || place_link(u, entry, error);
        } else {
            good = path_exists(path) || place_file(u, dating, entry, error);
        }
    }
    return good;
}

static bool has_rewritten_files(const Entries *sources) {
    for (size_t i = 0; i < sources->count; i++) {
        if (sources->items[i].rewritten) {
            return true;
        }
    }
    return false;
}

bool copy_refresh(Update *u, Error *error) {
    u->put_back_count = 0;
    const bool starts_empty = u->why_afresh != NULL || !is_real_folder(u->copy);
    if ((starts_empty && !build_folder_clear(u->folder, error)) || !make_folders(u->copy, error)) {
        return false;
    }
    Dating dating = {.now = time_after(u->folder, sweep(u))};
    if (u->why_afresh != NULL || has_rewritten_files(&u->now.sources)) {
        dating.ignored = ignored_by_git(u->tree.root);
    }
    const bool good = place_entries(u, &dating, false, error);
    words_free(&dating.ignored);
    u->started = time_after(u->folder, dating.now); /* so that any write changes a file's mark */
    return good;
}

void copy_keep_times(const Update *u) {
    for (size_t i = 0; i < u->put_back_count; i++) {
        const PutBack *file = &u->put_back[i];
        AUTO_FREE char *path = path_join(u->copy, file->name);
        if (!is_link(path) && same_text(hash_file(path).text, file->digest.text)) {
            utimensat(AT_FDCWD, path,
                      (const struct timespec[]){{.tv_nsec = UTIME_OMIT}, file->time}, 0);
        }
    }
}

static void survey_source(const Update *u, Entry *entry) {
    AUTO_FREE char *path = path_join(u->copy, entry->name);
    struct stat status;
    const bool there = lstat(path, &status) == 0;
    const bool is_same_kind = there && kind_of(&status) == entry->kind;
    entry->rewritten = !is_same_kind || !is_as_left(entry, &status);
    entry->mark = is_same_kind ? mark_of(&status) : (Phrase){""};
}

/* The digest tells whether the commands write it again just as it was, as they often do. */
static void add_product(Update *u, const Walk *walk, const struct stat *status) {
    const Entry *old =
        u->why_afresh == NULL ? entries_find(&u->old.products, walk->relative) : NULL;
    Entry *product = entries_add(&u->now.products, walk->relative, kind_of(status));
    product->mark = mark_of(status);
    product->was_read = has_name(&u->trace.read, product->name) || (old != NULL && old->was_read);
    if (product->was_read && S_ISREG(status->st_mode)) {
        const bool is_known = old != NULL && old->was_read && is_as_left(old, status) &&
                              !commands_wrote(&u->trace, walk->path);
        product->digest = is_known ? old->digest : digest_of_file(walk->path, status);
    }
}

bool copy_survey(Update *u, Error *error) {
    if (!place_entries(u, &(Dating){.now = BEFORE_EVERY_SOURCE}, true, error)) {
        return false;
    }
    for (size_t i = 0; i < u->now.sources.count; i++) {
        survey_source(u, &u->now.sources.items[i]);
    }
    AUTO(walk_free) Walk walk = {u->copy};
    walk_enter(&walk, IGNORED_ERROR);
    while (walk_next(&walk)) {
        const Entry *source = entries_find(&u->now.sources, walk.relative);
        if (source != NULL && source->kind == A_FILE && !source->rewritten) {
            continue;
        }
        struct stat status;
        /* Python rewrites its cache whenever it likes, also in a run. */
        if (lstat(walk.path, &status) != 0 || same_text(path_name(walk.path), "__pycache__")) {
            continue;
        }
        if (source == NULL) {
            add_product(u, &walk, &status);
        }
        if (S_ISDIR(status.st_mode)) {
            walk_enter(&walk, IGNORED_ERROR);
        }
    }
    record_uses(u);
    return true;
}

char *scripts_in_copy(const Update *u, const Entries *sources) {
    Text scripts = {0};
    for (size_t i = 0; i < u->recipe->command_count; i++) {
        AUTO_FREE char *line = words_joined(&u->recipe->commands[i], " ");
        text_printf(&scripts, "%s\n", line);
    }
    for (size_t i = 0; i < sources->count; i++) {
        const Entry *entry = &sources->items[i];
        if (entry->was_read && !is_code(entry->name)) {
            AUTO_FREE char *path = path_join(u->copy, entry->name);
            AUTO(text_free) Text script = read_head(path, MAX_LOG_BYTES);
            text_printf(&scripts, "%s\n", script.data);
        }
    }
    return text_take(&scripts);
}
