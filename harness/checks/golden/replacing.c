/* The folder of a blessing: whether it may be replaced, and replacing it in one step. */
#include "harness/base/stamp.h"
#include "harness/checks/golden/blessing.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

static bool list_files(const char *folder, Words *files, Error *error) {
    AUTO(walk_free) Walk walk = {folder};
    bool good = walk_enter(&walk, error);
    while (good && walk_next(&walk)) {
        if (is_real_folder(walk.path)) {
            good = walk_enter(&walk, error);
        } else if (!same_text(walk.relative, GOLDEN_MANIFEST)) {
            words_add(files, walk.relative);
        }
    }
    return good;
}

static bool holds_only_the_golden(const Blessing *b, Error *error) {
    AUTO(words_free) Words files = {0};
    AUTO(words_free) Words listed = words_of(json_get(b->old.manifest, "files"));
    words_sort(&listed);
    bool good = list_files(b->folder, &files, error);
    for (size_t i = 0; good && i < files.count; i++) {
        good = sorted_words_have(&listed, files.items[i]) ||
               fail(error,
                    "%s/%s is not part of a golden, and blessing replaces the whole folder; move "
                    "it, or give the check another \"path\"",
                    b->folder, files.items[i]);
    }
    return good;
}

/* A golden whose case file is gone was renamed, and goes to whoever blesses it. One without
 * "case_path" has only the file's name, which is looked for beside this case and beside the golden.
 */
static bool belongs_to(const Blessing *b, const Case *c, Error *error) {
    AUTO_FREE char *real = path_absolute(b->folder);
    AUTO_FREE char *beside = path_folder(real);
    AUTO_FREE char *ours = path_absolute(c->document.path);
    const bool has_path = json_get(b->old.manifest, "case_path") != NULL;
    const char *name = json_text(b->old.manifest, has_path ? "case_path" : "case_file");
    const char *const folders[] = {beside, c->folder};
    for (size_t i = 0; name[0] != '\0' && i < (has_path ? 1 : COUNT(folders)); i++) {
        AUTO_FREE char *path = path_join(folders[i], name);
        AUTO_FREE char *owner = path_absolute(path);
        if (path_exists(owner) && !same_text(owner, ours)) {
            AUTO_FREE char *home = path_folder(ours);
            AUTO_FREE char *shown = path_relative(home, owner);
            return fail(error, "%s is the golden of %s; give this case's check another \"path\"",
                        b->folder, shown);
        }
    }
    return true;
}

static bool is_outside_other_goldens(const char *folder, Error *error) {
    AUTO_FREE char *above = path_absolute(folder);
    for (char *slash; (slash = strrchr(above, '/')) != NULL && slash > above;) {
        *slash = '\0';
        AUTO_FREE char *manifest = path_join(above, GOLDEN_MANIFEST);
        AUTO_JSON cJSON *root = json_read(manifest, IGNORED_ERROR);
        if (same_text(json_text(root, "generator"), "machgate")) {
            return fail(error, "%s is inside the golden %s; give the check another \"path\"",
                        folder, above);
        }
    }
    return true;
}

bool blessing_begin(Blessing *b, const Case *c, const char *folder, const char *reason,
                    Error *error) {
    *b = (Blessing){.c = c, .folder = copy_of(folder), .new.manifest = cJSON_CreateObject()};
    AUTO_FREE char *manifest = path_join(folder, GOLDEN_MANIFEST);
    bool good = !path_exists(manifest) || golden_open(folder, &b->old, error);
    good =
        good && (b->old.manifest == NULL ||
                 same_text(json_text(b->old.manifest, "generator"), "machgate") ||
                 fail(error, "%s: machgate did not write this, and will not replace it", manifest));
    good = good && is_outside_other_goldens(folder, error) &&
           (!path_exists(folder) || (holds_only_the_golden(b, error) && belongs_to(b, c, error)));

    AUTO_FREE char *real = path_absolute(folder);
    AUTO_FREE char *parent = path_folder(real);
    AUTO_FREE char *prefix = formatted("%s/.%.200s.", parent, path_name(real));
    good = good && make_folders(parent, error) &&
           (b->staging = make_unique_folder(prefix, error)) != NULL;

    AUTO_FREE char *made_parent = path_absolute(parent);
    AUTO_FREE char *case_file = path_absolute(c->document.path);
    AUTO_FREE char *case_path = path_relative(made_parent, case_file);
    AUTO_FREE char *commit = commit_of(c->folder);
    json_put_number(b->new.manifest, "format", PLAIN_GOLDEN_FORMAT);
    json_put_text(b->new.manifest, "generator", "machgate");
    json_put_text(b->new.manifest, "version", VERSION);
    json_put_text(b->new.manifest, "case_file", path_name(c->document.path));
    json_put_text(b->new.manifest, "case_path", case_path);
    json_put_text(b->new.manifest, "reason", reason);
    json_put_text(b->new.manifest, "commit", commit);
    json_put_text(b->new.manifest, "blessed", time_stamp().text);
    json_put_array(b->new.manifest, "entries");
    return good;
}

/* Where a file system cannot exchange two names, the old golden steps aside first, and is put back
 * if the new one cannot follow. */
static bool swap_in(const char *staging, const char *folder) {
    if (!path_exists(folder)) {
        return rename(staging, folder) == 0;
    }
    if (renameat2(AT_FDCWD, staging, AT_FDCWD, folder, RENAME_EXCHANGE) == 0) {
        return true;
    }
    AUTO_FREE char *aside = formatted("%s.old", staging);
    const bool moved = rename(folder, aside) == 0;
    const bool replaced = moved && rename(staging, folder) == 0;
    const int reason = errno;
    if (moved) {
        rename(aside, replaced ? staging : folder);
    }
    errno = reason;
    return replaced;
}

bool blessing_commit(Blessing *b, Error *error) {
    AUTO(words_free) Words files = {0};
    AUTO_FREE char *manifest = path_join(b->staging, GOLDEN_MANIFEST);
    AUTO_FREE char *real = path_absolute(b->folder);
    const bool good = list_files(b->staging, &files, error);
    json_put_words(b->new.manifest, "files", &files);
    return good && json_write(manifest, b->new.manifest, error) &&
           (swap_in(b->staging, real) ||
            fail(error, "%s: cannot write it: %s", b->folder, strerror(errno)));
}

bool blessing_undo(Blessing *b) {
    AUTO_FREE char *real = path_absolute(b->folder);
    return path_exists(b->staging) ? swap_in(b->staging, real) : rename(real, b->staging) == 0;
}

/* After a commit, the staging folder holds the old golden. */
void blessing_free(Blessing *b) {
    if (b->staging != NULL) {
        remove_tree(b->staging);
    }
    free(b->staging);
    free(b->folder);
    golden_close(&b->old);
    golden_close(&b->new);
    words_free(&b->moves);
}
