#include "harness/running/delivery.h"

#include "harness/base/files.h"
#include "harness/drivers/driver.h"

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

/* Whether `name` is absent, or holds nothing but earlier files as they were written. */
static bool may_replace(const Delivery *d, const char *name, Error *error) {
    AUTO_FREE char *path = path_join(d->out, name);
    bool good = true;
    if (is_real_folder(path)) {
        AUTO(walk_free) Walk walk = {path};
        good = walk_enter(&walk, error);
        while (good && walk_next(&walk)) {
            AUTO_FREE char *inside = path_join(name, walk.relative);
            good = may_replace(d, inside, error);
        }
    } else if (path_exists(path)) {
        const Hash digest = file_digest(path);
        good =
            file_list_has(&d->earlier, name, digest) ||
            fail(error, "%s: %s, and will not replace it; move it, or give another --out", path,
                 file_list_has_name(&d->earlier, name) ? "machgate did not write this as it now is"
                                                       : "machgate did not write this");
    }
    return good;
}

/* Nothing is written through a link. Only `out` itself may be one. */
static bool may_be_a_folder(const Delivery *d, const char *name, Error *error) {
    AUTO_FREE char *path = path_join(d->out, name);
    return same_text(name, ".") || is_real_folder(path) || may_replace(d, name, error);
}

/* Such as a file that the run copied from this very folder. It stays off the list, or a later solve
 * would remove it. */
static bool is_the_users_own(const Delivery *d, const char *name, Hash digest) {
    AUTO_FREE char *path = path_join(d->out, name);
    return digest.text[0] != '\0' && !file_list_has(&d->earlier, name, digest) &&
           same_text(file_digest(path).text, digest.text);
}

/* Lists the files below `from`, each by the name that it will have and beside its source. A link to
 * a folder is moved as a link: what it leads to is not ours to move. */
static bool gather(const Delivery *d, const char *from, const char *place, FileList *files,
                   Words *sources, Error *error) {
    AUTO(walk_free) Walk walk = {from};
    bool good = walk_enter(&walk, error) && may_be_a_folder(d, place, error);
    while (good && walk_next(&walk)) {
        const char *last = path_name(walk.path);
        if (starts_with(last, ".machgate") || same_text(last, LOG_FILE)) {
            continue;
        }
        AUTO_FREE char *name = path_join(place, walk.relative);
        if (is_real_folder(walk.path)) {
            good = walk_enter(&walk, error) && may_be_a_folder(d, name, error);
            continue;
        }
        const Hash digest = file_digest(walk.path);
        if (!is_the_users_own(d, name, digest)) {
            good = may_replace(d, name, error);
            file_list_add(files, name, digest);
            words_add(sources, walk.path);
        }
    }
    return good;
}

bool delivery_add(Delivery *delivery, const char *from, const char *place, Error *error) {
    AUTO(file_list_free) FileList files = {0};
    AUTO(words_free) Words sources = {0};
    const bool good = gather(delivery, from, place, &files, &sources, error);
    for (size_t i = 0; good && i < files.count; i++) {
        file_list_add(&delivery->arriving, files.files[i].name, files.files[i].digest);
        words_add(&delivery->sources, sources.items[i]);
    }
    if (good) {
        words_add(&delivery->places, place);
    }
    return good;
}

static void add_all(FileList *list, const FileList *more) {
    for (size_t i = 0; i < more->count; i++) {
        file_list_add(list, more->files[i].name, more->files[i].digest);
    }
    file_list_sort(list);
}

static int name_against(const void *name, const void *place) {
    return strcmp(name, *(char *const *)place);
}

static bool is_in_a_place(const Words *sorted_places, const char *name) {
    AUTO_FREE char *first = formatted("%.*s", (int)strcspn(name, "/"), name);
    return bsearch(first, sorted_places->items, sorted_places->count, sizeof(char *),
                   name_against) != NULL;
}

static bool is_behind_a_link(const Delivery *d, const char *name) {
    for (const char *slash = name; (slash = strchr(slash + 1, '/')) != NULL;) {
        AUTO_FREE char *folder = formatted("%s/%.*s", d->out, (int)(slash - name), name);
        if (!is_real_folder(folder)) {
            return true;
        }
    }
    return false;
}

/* With the folders that it leaves empty. A file that was changed, or moved and linked to, is the
 * user's, and stays. */
static void remove_earlier(const Delivery *d, const ListedFile *file) {
    AUTO_FREE char *path = formatted("%s/%s", d->out, file->name);
    if (!is_behind_a_link(d, file->name) &&
        file_list_has(&d->earlier, file->name, file_digest(path)) && unlink(path) == 0) {
        for (char *slash; (slash = strrchr(path, '/')) > path + strlen(d->out);) {
            *slash = '\0';
            rmdir(path);
        }
    }
}

static bool move_in(const Delivery *d, size_t index, Error *error) {
    AUTO_FREE char *target = path_join(d->out, d->arriving.files[index].name);
    AUTO_FREE char *folder = path_folder(target);
    return make_folders(folder, error) &&
           (rename(d->sources.items[index], target) == 0 ||
            fail(error, "%s: cannot write it: %s", target, strerror(errno)));
}

/* The list names the old and the new before anything moves, and is cut down afterwards. */
bool delivery_commit(Delivery *d, bool complete, size_t *left, Error *error) {
    *left = d->earlier.count;
    if (d->places.count == 0) {
        return true;
    }
    AUTO(file_list_free) FileList during = {0};
    AUTO(file_list_free) FileList after = {0};
    AUTO(file_list_free) FileList staying = {0};
    add_all(&during, &d->earlier);
    add_all(&during, &d->arriving);
    add_all(&after, &d->arriving);
    words_sort(&d->places);
    bool good = file_list_write(d->out, &during, error);
    for (size_t i = 0; good && i < d->earlier.count; i++) {
        const ListedFile *file = &d->earlier.files[i];
        if (!complete && !is_in_a_place(&d->places, file->name)) {
            file_list_add(&staying, file->name, file->digest);
        } else if (!file_list_has_name(&after, file->name)) {
            remove_earlier(d, file);
        }
    }
    for (size_t i = 0; good && i < d->arriving.count; i++) {
        good = move_in(d, i, error);
    }
    *left = staying.count;
    add_all(&after, &staying);
    return good && file_list_write(d->out, &after, error);
}
