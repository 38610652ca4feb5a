#include "harness/running/delivery.h"

#include "harness/case/file_digests.h"
#include "harness/drivers/driver.h"
#include "reports/render/folder.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

static const char LIST_FILE[] = ".machgate-files";

/* "files" holds objects with "name" and "digest". In format 1 it held only names, which show
 * nothing of who wrote a file last, so such a list vouches for none. */
enum { LIST_FORMAT = 2 };

/* In memory, an entry of the list is NAME/DIGEST, so path_folder gives its name. While a file is
 * being replaced, it has an entry for its old content and one for its new. */
static char *file_entry(const char *name, const char *digest) {
    return formatted("%s/%s", name, digest);
}

bool delivery_begin(Delivery *delivery, const char *out, Error *error) {
    *delivery = (Delivery){.out = out};
    AUTO_FREE char *list_path = path_join(out, LIST_FILE);
    if (!path_exists(list_path)) {
        return true;
    }
    AUTO_JSON cJSON *root = json_read(list_path, error);
    if (root == NULL || !json_format_known(root, list_path, LIST_FORMAT, error)) {
        return false;
    }
    JSON_EACH(file, json_get(root, "files")) {
        AUTO_FREE char *entry = file_entry(json_text(file, "name"), json_text(file, "digest"));
        const bool stays_inside =
            entry[0] != '/' && !starts_with(entry, "../") && strstr(entry, "/../") == NULL;
        if (stays_inside) {
            words_add(&delivery->earlier, entry);
        }
    }
    words_sort(&delivery->earlier);
    return true;
}

void delivery_free(Delivery *delivery) {
    words_free(&delivery->earlier);
    words_free(&delivery->arriving);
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

static bool was_delivered(const Delivery *d, const char *name, Hash digest) {
    AUTO_FREE char *entry = file_entry(name, digest.text);
    return digest.text[0] != '\0' && sorted_words_have(&d->earlier, entry);
}

/* Whether an earlier solve wrote this file, and nobody has changed it since. */
static bool is_ours(const Delivery *d, const char *name) {
    return was_delivered(d, name, digest_in_out(d, name));
}

/* Whether the user already has a file with this name and content, as when the run copied it from
 * this very folder. It stays off the list, or a later solve would remove it. */
static bool is_the_users_own(const Delivery *d, const char *name, Hash digest) {
    return digest.text[0] != '\0' && !was_delivered(d, name, digest) &&
           same_text(digest_in_out(d, name).text, digest.text);
}

/* A link to a folder is moved as a link: what it leads to is not ours to move. */
bool delivery_add(Delivery *delivery, const char *from, const char *place, Error *error) {
    AUTO(words_free) Words entries = {0};
    AUTO(words_free) Words sources = {0};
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
        if (!is_the_users_own(delivery, name, digest)) {
            words_adopt(&entries, file_entry(name, digest.text));
            words_add(&sources, walk.path);
        }
    }
    if (good) { /* a run is delivered whole, or not at all */
        words_extend(&delivery->arriving, &entries);
        words_extend(&delivery->sources, &sources);
        words_add(&delivery->places, place);
    }
    return good;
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
    AUTO_FREE char *name = path_folder(d->arriving.items[index]);
    AUTO_FREE char *target = path_join(d->out, name);
    AUTO_FREE char *folder = path_folder(target);
    return make_folders(folder, error) &&
           (rename(d->sources.items[index], target) == 0 ||
            fail(error, "%s: cannot write it: %s", target, strerror(errno)));
}

/* Lists the arriving files, and those of the earlier ones that are still there. */
static bool write_list(const Delivery *d, const Words *earlier, Error *error) {
    AUTO(words_free) Words all = {0};
    words_extend(&all, &d->arriving);
    words_extend(&all, earlier);
    words_sort(&all);
    AUTO_JSON cJSON *root = cJSON_CreateObject();
    json_put_number(root, "format", LIST_FORMAT);
    cJSON *files = json_put_array(root, "files");
    for (size_t i = 0; i < all.count; i++) {
        if (i == 0 || !same_text(all.items[i], all.items[i - 1])) {
            AUTO_FREE char *name = path_folder(all.items[i]);
            cJSON *file = json_put_object(files, NULL);
            json_put(file, "name", cJSON_CreateString(name)); /* byte for byte */
            json_put_text(file, "digest", path_name(all.items[i]));
        }
    }
    AUTO_FREE char *path = path_join(d->out, LIST_FILE);
    return json_write(path, root, error);
}

/* The list names both the old and the new files before anything moves, and is cut down afterwards.
 */
bool delivery_commit(Delivery *d, bool complete, size_t *left, Error *error) {
    *left = d->earlier.count;
    if (d->places.count == 0) {
        return true;
    }
    AUTO(words_free) Words staying = {0};
    AUTO(words_free) Words new_names = {0};
    for (size_t i = 0; i < d->arriving.count; i++) {
        words_adopt(&new_names, path_folder(d->arriving.items[i]));
    }
    words_sort(&new_names);
    words_sort(&d->places);
    bool good = write_list(d, &d->earlier, error);
    for (size_t i = 0; good && i < d->earlier.count; i++) {
        AUTO_FREE char *name = path_folder(d->earlier.items[i]);
        AUTO_FREE char *place = formatted("%.*s", (int)strcspn(name, "/"), name);
        if (!complete && !sorted_words_have(&d->places, place)) {
            words_add(&staying, d->earlier.items[i]);
        } else if (!sorted_words_have(&new_names, name)) {
            remove_if_ours(d, name);
        }
    }
    for (size_t i = 0; good && i < new_names.count; i++) {
        good = clear_the_way(d, new_names.items[i], error);
    }
    for (size_t i = 0; good && i < d->arriving.count; i++) {
        good = move_in(d, i, error);
    }
    *left = staying.count;
    return good && write_list(d, &staying, error);
}
