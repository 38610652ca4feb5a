#include "harness/case/file_digests.h"

#include "harness/base/files.h"
#include "harness/base/hash.h"
#include "harness/formats/result.h"

#include <elf.h>
#include <search.h>
#include <stdlib.h>
#include <sys/stat.h>

/* A command may name a whole checkout, so only this much is read of one path: about a second's
 * worth. A folder with more files than are listed is recorded by one digest. */
enum { MOST_BYTES = 1 << 30, MOST_ENTRIES = 20000, MOST_LISTED = 50 };

/* The files at or below one path. */
typedef struct {
    char *path;    /* the real one */
    Words names;   /* from that path; "" if it is itself the file */
    Words digests; /* in the same order */
    size_t bytes;
    bool complete;
} Listing;

static bool list_file(Listing *listing, const char *path, const char *name) {
    AUTO(text_free) Text head = read_head(path, SELFMAG);
    if (same_text(head.data, ELFMAG)) {
        return true;
    }
    const Hash digest = hash_file(path);
    words_add(&listing->names, name);
    words_add(&listing->digests, digest.text);
    return digest.text[0] != '\0';
}

/* Such a folder changes with every commit or run, and holds no input. */
static bool is_generated(const char *folder) {
    AUTO_FREE char *lock = path_join(folder, ".machgate-lock");
    AUTO_FREE char *list = path_join(folder, ".machgate-files");
    return same_text(path_name(folder), "__pycache__") || path_exists(lock) || path_exists(list);
}

static bool list_entry(Listing *listing, const char *path, const char *name) {
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode)) {
        return true;
    }
    listing->bytes += (size_t)status.st_size;
    return listing->bytes <= MOST_BYTES && list_file(listing, path, name);
}

static bool list_tree(Listing *listing) {
    AUTO(walk_free) Walk walk = {listing->path};
    Error ignored;
    bool good = walk_enter(&walk, &ignored);
    for (size_t entries = 1; good && walk_next(&walk); entries++) {
        if (same_text(path_name(walk.path), ".git")) {
            continue;
        }
        good = entries <= MOST_ENTRIES &&
               (is_folder(walk.path) ? is_generated(walk.path) || walk_enter(&walk, &ignored)
                                     : list_entry(listing, walk.path, walk.relative));
    }
    return good;
}

static int by_path(const void *a, const void *b) {
    return strcmp(((const Listing *)a)->path, ((const Listing *)b)->path);
}

/* A search tree of listings. Many cases may share a mesh or a folder, so each path is read once. */
static void *known;

static void forget_listing(void *item) {
    Listing *listing = item;
    free(listing->path);
    words_free(&listing->names);
    words_free(&listing->digests);
    free(listing);
}

void file_digests_forget(void) {
    tdestroy(known, forget_listing);
    known = NULL;
}

static const Listing *listing_of(const char *path) {
    AUTO_FREE char *real = path_absolute(path);
    Listing *const *found = tfind(&(Listing){.path = real}, &known, by_path);
    if (found != NULL) {
        return *found;
    }
    Listing *listing = NEW(Listing, 1);
    listing->path = copy_of(real);
    listing->complete = is_folder(real) ? list_tree(listing) : list_entry(listing, real, "");
    tsearch(listing, &known, by_path);
    return listing;
}

static char *path_within(const char *folder, const char *name) {
    return name[0] != '\0' ? path_join(folder, name) : copy_of(folder);
}

static void add_path(cJSON *digests, const char *path, const char *shown, const Words *left_out) {
    const Listing *listing = listing_of(path);
    if (!listing->complete) {
        json_put(digests, shown, cJSON_CreateNull());
        return;
    }
    AUTO(text_free) Text unlisted = {0};
    for (size_t i = 0; i < listing->names.count; i++) {
        AUTO_FREE char *real = path_within(listing->path, listing->names.items[i]);
        AUTO_FREE char *name = path_within(shown, listing->names.items[i]);
        if (words_have(left_out, real)) {
            continue;
        }
        if (listing->names.count <= MOST_LISTED) {
            json_put_text(digests, name, listing->digests.items[i]);
        } else {
            text_printf(&unlisted, "%s %s\n", listing->digests.items[i], name);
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
    words_adopt(&left_out, path_absolute(c->document.path));
    AUTO(words_free) Words matches = matching_paths(c->folder, path);
    for (size_t i = 0; i < matches.count; i++) {
        const char *match = matches.items[i];
        const char *shown = starts_with(match, folder) ? match + strlen(folder) : "";
        add_path(digests, match, shown[0] != '\0' ? shown : ".", &left_out);
    }
}
