#include "harness/running/delivery.h"

#include "harness/base/files.h"
#include "harness/drivers/driver.h"
#include "reports/render/folder.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

bool delivery_begin(Delivery *delivery, const char *out, Error *error) {
    *delivery = (Delivery){.out = out};
    return file_list_read(out, &delivery->earlier, error);
}

void delivery_free(Delivery *delivery) {
    file_list_free(&delivery->earlier);
    file_list_free(&delivery->arriving);
    words_free(&delivery->sources);
    words_free(&delivery->places);
}

/* The path of the first folder above `name` that is a link, is a file or is absent. NULL if all are
 * real folders. Nothing is read, written or removed through a link, but `out` itself may be one. */
static char *first_unreal_folder(const Delivery *d, const char *name) {
    for (const char *slash = name; (slash = strchr(slash + 1, '/')) != NULL;) {
        char *folder = formatted("%s/%.*s", d->out, (int)(slash - name), name);
        if (!is_real_folder(folder)) {
            return folder;
        }
        free(folder);
    }
    return NULL;
}

/* The digest of the file that is in `out` under this name. Empty if there is none. */
static Hash digest_in_out(const Delivery *d, const char *name) {
    AUTO_FREE char *unreal = first_unreal_folder(d, name);
    AUTO_FREE char *path = path_join(d->out, name);
    return unreal == NULL ? file_digest(path) : (Hash){""};
}

/* Whether an earlier solve wrote this file, and nobody has changed it since. */
static bool is_ours(const Delivery *d, const char *name) {
    return file_list_has(&d->earlier, name, digest_in_out(d, name));
}

/* Whether the user already has a file with this name and content, as when the run copied it from
 * this very folder. It stays off the list, or a later solve would remove it. */
static bool is_the_users_own(const Delivery *d, const char *name, Hash digest) {
    return digest.text[0] != '\0' && !file_list_has(&d->earlier, name, digest) &&
           same_text(digest_in_out(d, name).text, digest.text);
}

/* Lists the files below `from`, each by the name that it will have and beside its source. A link to
 * a folder is moved as a link: what it leads to is not ours to move. */
static bool gather(const Delivery *d, const char *from, const char *place, FileList *files,
                   Words *sources, Error *error) {
    AUTO(walk_free) Walk walk = {from};
    bool good = walk_enter(&walk, error);
    while (good && walk_next(&walk)) {
        const char *last = path_name(walk.path);
        if (starts_with(last, ".machgate") || same_text(last, LOG_FILE)) {
            continue;
        }
        if (is_real_folder(walk.path)) {
            good = walk_enter(&walk, error);
            continue;
        }
        AUTO_FREE char *name = path_join(place, walk.relative);
        const Hash digest = file_digest(walk.path);
        if (!is_the_users_own(d, name, digest)) {
            file_list_add(files, name, digest);
            words_add(sources, walk.path);
        }
    }
    return good;
}

static void add_all(FileList *list, const FileList *more) {
    for (size_t i = 0; i < more->count; i++) {
        file_list_add(list, more->files[i].name, more->files[i].digest);
    }
}

bool delivery_add(Delivery *delivery, const char *from, const char *place, Error *error) {
    AUTO(file_list_free) FileList files = {0};
    AUTO(words_free) Words sources = {0};
    if (!gather(delivery, from, place, &files, &sources, error)) {
        return false;
    }
    add_all(&delivery->arriving, &files);
    words_extend(&delivery->sources, &sources);
    words_add(&delivery->places, place);
    return true;
}

static FileList sorted_union(const FileList *first, const FileList *second) {
    FileList list = {0};
    add_all(&list, first);
    add_all(&list, second);
    file_list_sort(&list);
    return list;
}

/* Removes a file of an earlier solve, and the folders that this leaves empty. */
static void remove_if_ours(const Delivery *d, const char *name) {
    AUTO_FREE char *path = formatted("%s/%s", d->out, name);
    if (is_ours(d, name) && unlink(path) == 0) {
        for (char *slash; (slash = strrchr(path, '/')) > path + strlen(d->out);) {
            *slash = '\0';
            rmdir(path);
        }
    }
}

/* Moves aside whatever of the user's stands where an arriving file, or one of its folders, goes. */
static bool clear_the_way(const Delivery *d, const char *name, Error *error) {
    AUTO_FREE char *unreal = first_unreal_folder(d, name);
    AUTO_FREE char *target = path_join(d->out, name);
    const char *obstacle = unreal != NULL ? unreal : target;
    return !path_exists(obstacle) || is_ours(d, name) || out_move_aside(obstacle, error);
}

static bool move_in(const Delivery *d, size_t index, Error *error) {
    AUTO_FREE char *target = path_join(d->out, d->arriving.files[index].name);
    AUTO_FREE char *folder = path_folder(target);
    return make_folders(folder, error) &&
           (rename(d->sources.items[index], target) == 0 ||
            fail(error, "%s: cannot write it: %s", target, strerror(errno)));
}

/* The list names both the old and the new files before anything moves, and is cut down afterwards.
 */
bool delivery_commit(Delivery *d, bool complete, size_t *left, Error *error) {
    *left = d->earlier.count;
    if (d->places.count == 0) {
        return true;
    }
    AUTO(file_list_free) FileList staying = {0};
    AUTO(file_list_free) FileList arriving = sorted_union(&d->arriving, &(FileList){0});
    AUTO(file_list_free) FileList during = sorted_union(&d->arriving, &d->earlier);
    words_sort(&d->places);
    bool good = file_list_write(d->out, &during, error);
    for (size_t i = 0; good && i < d->earlier.count; i++) {
        const ListedFile *file = &d->earlier.files[i];
        AUTO_FREE char *place = formatted("%.*s", (int)strcspn(file->name, "/"), file->name);
        if (!complete && !sorted_words_have(&d->places, place)) {
            file_list_add(&staying, file->name, file->digest);
        } else if (!file_list_has_name(&arriving, file->name)) {
            remove_if_ours(d, file->name);
        }
    }
    for (size_t i = 0; good && i < arriving.count; i++) {
        good = clear_the_way(d, arriving.files[i].name, error);
    }
    for (size_t i = 0; good && i < d->arriving.count; i++) {
        good = move_in(d, i, error);
    }
    *left = staying.count;
    AUTO(file_list_free) FileList after = sorted_union(&arriving, &staying);
    return good && file_list_write(d->out, &after, error);
}
