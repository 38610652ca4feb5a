#include "harness/running/file_list.h"

#include "harness/base/files.h"
#include "harness/base/json.h"

#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static const char LIST_FILE[] = ".machgate-files";

/* "files" holds objects with "name" and "digest". In format 1 it held only names, which show
 * nothing of who wrote a file last, so such a list vouches for none. */
enum { LIST_FORMAT = 2 };

Hash file_digest(const char *path) {
    char target[PATH_MAX];
    const ssize_t length = readlink(path, target, sizeof target);
    if (length >= 0) {
        return hash_bytes(target, (size_t)length);
    }
    struct stat status;
    return lstat(path, &status) == 0 && S_ISREG(status.st_mode) ? hash_file(path) : (Hash){""};
}

void file_list_add(FileList *list, const char *name, Hash digest) {
    *APPEND(list->files, list->count) = (ListedFile){copy_of(name), digest};
}

void file_list_free(FileList *list) {
    for (size_t i = 0; i < list->count; i++) {
        free(list->files[i].name);
    }
    free(list->files);
    *list = (FileList){0};
}

static int by_name(const void *a, const void *b) {
    return strcmp(((const ListedFile *)a)->name, ((const ListedFile *)b)->name);
}

static int by_name_and_digest(const void *a, const void *b) {
    const int order = by_name(a, b);
    return order != 0
               ? order
               : strcmp(((const ListedFile *)a)->digest.text, ((const ListedFile *)b)->digest.text);
}

void file_list_sort(FileList *list) {
    FileList sorted = {0};
    if (list->count > 0) {
        qsort(list->files, list->count, sizeof *list->files, by_name_and_digest);
    }
    for (size_t i = 0; i < list->count; i++) {
        if (i == 0 || by_name_and_digest(&list->files[i - 1], &list->files[i]) != 0) {
            file_list_add(&sorted, list->files[i].name, list->files[i].digest);
        }
    }
    file_list_free(list);
    *list = sorted;
}

static bool finds(const FileList *list, const char *name, Hash digest,
                  int (*order)(const void *, const void *)) {
    AUTO_FREE char *key = copy_of(name);
    const ListedFile wanted = {key, digest};
    return list->count > 0 &&
           bsearch(&wanted, list->files, list->count, sizeof wanted, order) != NULL;
}

bool file_list_has(const FileList *list, const char *name, Hash digest) {
    return digest.text[0] != '\0' && finds(list, name, digest, by_name_and_digest);
}

bool file_list_has_name(const FileList *list, const char *name) {
    return finds(list, name, (Hash){""}, by_name);
}

static bool stays_inside(const char *name) {
    return name[0] != '\0' && name[0] != '/' && !starts_with(name, "../") &&
           strstr(name, "/../") == NULL;
}

bool file_list_read(const char *folder, FileList *list, Error *error) {
    *list = (FileList){0};
    AUTO_FREE char *list_path = path_join(folder, LIST_FILE);
    if (!path_exists(list_path)) {
        return true;
    }
    AUTO_JSON cJSON *root = json_read(list_path, error);
    if (root == NULL || !json_format_known(root, list_path, LIST_FORMAT, error)) {
        return false;
    }
    JSON_EACH(file, json_get(root, "files")) {
        if (stays_inside(json_text(file, "name"))) {
            Hash digest;
            snprintf(digest.text, sizeof digest.text, "%s", json_text(file, "digest"));
            file_list_add(list, json_text(file, "name"), digest);
        }
    }
    file_list_sort(list);
    return true;
}

bool file_list_write(const char *folder, const FileList *list, Error *error) {
    AUTO_JSON cJSON *root = cJSON_CreateObject();
    json_put_number(root, "format", LIST_FORMAT);
    cJSON *files = json_put_array(root, "files");
    for (size_t i = 0; i < list->count; i++) {
        cJSON *file = json_put_object(files, NULL);
        json_put(file, "name", cJSON_CreateString(list->files[i].name)); /* byte for byte */
        json_put_text(file, "digest", list->files[i].digest.text);
    }
    AUTO_FREE char *path = path_join(folder, LIST_FILE);
    return json_write(path, root, error);
}
