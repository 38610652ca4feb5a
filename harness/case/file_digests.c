#include "harness/case/file_digests.h"

#include "harness/formats/result.h"

#include <elf.h>
#include <limits.h>
#include <sys/stat.h>
#include <unistd.h>

/* A command may name a whole checkout, so only this much is read of one path: about a second's
 * worth. A folder with more files than are listed is recorded by one digest. */
enum { MOST_BYTES = 1 << 30, MOST_ENTRIES = 20000, MOST_LISTED = 50 };

/* From this size on, the usual hash would take longer than a run takes to copy the file. */
enum { LARGE_BYTES = 16 << 20 };

Hash file_digest(const char *path) {
    char target[PATH_MAX];
    const ssize_t length = readlink(path, target, sizeof target);
    if (length >= 0) {
        return hash_bytes(target, (size_t)length);
    }
    struct stat status;
    return lstat(path, &status) == 0 && S_ISREG(status.st_mode) ? hash_file(path) : (Hash){""};
}

/* From real paths to their listings. Many cases may share a mesh or a folder, so each is read once.
 * A listing is an object from the names of the files below that path to their digests, or null if
 * they could not all be read. A path that is itself a file has the name "". */
static cJSON *listings;

void file_digests_forget(void) {
    cJSON_Delete(listings);
    listings = NULL;
}

/* Such a folder changes with every commit or run, and holds no input. */
static bool is_generated(const char *folder) {
    AUTO_FREE char *lock = path_join(folder, ".machgate-lock");
    AUTO_FREE char *list = path_join(folder, ".machgate-files");
    return same_text(path_name(folder), "__pycache__") || path_exists(lock) || path_exists(list);
}

/* `bytes` counts those of the listing so far. */
static bool list_file(cJSON *listing, const char *path, const char *name, size_t *bytes) {
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode)) {
        return true;
    }
    *bytes += (size_t)status.st_size;
    AUTO(text_free) Text head = read_head(path, SELFMAG);
    if (*bytes > MOST_BYTES || same_text(head.data, ELFMAG)) {
        return *bytes <= MOST_BYTES;
    }
    const Hash digest = status.st_size < LARGE_BYTES ? hash_file(path) : checksums_of_file(path);
    cJSON_AddStringToObject(listing, name, digest.text);
    return digest.text[0] != '\0';
}

static bool list_tree(cJSON *listing, const char *root) {
    AUTO(walk_free) Walk walk = {root};
    size_t bytes = 0;
    bool good = walk_enter(&walk, IGNORED_ERROR);
    for (size_t entries = 1; good && walk_next(&walk); entries++) {
        if (same_text(path_name(walk.path), ".git")) {
            continue;
        }
        good = entries <= MOST_ENTRIES &&
               (is_folder(walk.path) ? is_generated(walk.path) || walk_enter(&walk, IGNORED_ERROR)
                                     : list_file(listing, walk.path, walk.relative, &bytes));
    }
    return good;
}

static const cJSON *listing_of(const char *real) {
    listings = listings != NULL ? listings : cJSON_CreateObject();
    cJSON *listing = json_get(listings, real);
    if (listing != NULL) {
        return listing;
    }
    listing = cJSON_AddObjectToObject(listings, real);
    const bool complete =
        is_folder(real) ? list_tree(listing, real) : list_file(listing, real, "", &(size_t){0});
    return complete ? listing : json_put(listings, real, cJSON_CreateNull());
}

static char *path_below(const char *folder, const char *name) {
    return name[0] != '\0' ? path_join(folder, name) : copy_of(folder);
}

static void add_path(cJSON *digests, const char *path, const char *shown, const Words *left_out) {
    AUTO_FREE char *root = path_absolute(path);
    const cJSON *listing = listing_of(root);
    if (cJSON_IsNull(listing)) {
        json_put(digests, shown, cJSON_CreateNull());
        return;
    }
    const bool one_by_one = json_count(listing) <= MOST_LISTED;
    AUTO(text_free) Text unlisted = {0};
    JSON_EACH(file, listing) {
        AUTO_FREE char *real = path_below(root, file->string);
        AUTO_FREE char *name = path_below(shown, file->string);
        if (words_have(left_out, real)) {
            continue;
        }
        if (one_by_one) {
            json_put_text(digests, name, json_string(file));
        } else {
            text_printf(&unlisted, "%s %s\n", json_string(file), name);
        }
    }
    if (unlisted.length > 0) {
        json_put_text(digests, shown, hash_text(unlisted.data).text);
    }
}

void file_digests_add(cJSON *digests, const Case *c, const char *path, const Words *except) {
    AUTO_FREE char *folder = path[0] == '/' ? copy_of("") : formatted("%s/", c->folder);
    AUTO(words_free) Words left_out = {0};
    words_extend(&left_out, except);
    for (size_t i = 0; i < c->document.file_count; i++) {
        words_adopt(&left_out, path_absolute(c->document.files[i].path));
    }
    AUTO(words_free) Words matches = matching_paths(c->folder, path);
    for (size_t i = 0; i < matches.count; i++) {
        const char *match = matches.items[i];
        const char *shown = starts_with(match, folder) ? match + strlen(folder) : "";
        add_path(digests, match, shown[0] != '\0' ? shown : ".", &left_out);
    }
}
