#include "harness/running/file_list.h"

#include "harness/base/files.h"
#include "harness/base/json.h"
#include "harness/base/size_limits.h"

#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static const char LIST_FILE[] = ".machgate-files";

/* In format 1, "files" holds names. In format 2 it holds objects with "name" and "digest". */
enum { LIST_FORMAT = 2 };

/* A copy of a folder gives its files new times, in any order and about this far apart. */
static const double COPY_SECONDS = 2.0;

static Hash content_digest(const char *path) {
    FILE *file = fopen(path, "re");
    if (file == NULL) {
        return (Hash){""};
    }
    uint64_t bits = HASH_START;
    char block[1 << 16];
    while (!feof(file) && !ferror(file)) {
        bits = hash_more(bits, block, fread(block, 1, sizeof block, file));
    }
    const bool whole = !ferror(file);
    fclose(file);
    return whole ? hash_of(bits) : (Hash){""};
}

Hash file_digest(const char *path) {
    char target[PATH_MAX];
    const ssize_t length = readlink(path, target, sizeof target);
    if (length >= 0) {
        return hash_bytes(target, (size_t)length);
    }
    struct stat status;
    return lstat(path, &status) == 0 && S_ISREG(status.st_mode) ? content_digest(path) : (Hash){""};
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

static int by_name_and_digest(const void *a, const void *b) {
    const ListedFile *first = a;
    const ListedFile *second = b;
    const int order = strcmp(first->name, second->name);
    return order != 0 ? order : strcmp(first->digest.text, second->digest.text);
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

/* The first entry whose name is not before this one. */
static size_t first_from(const FileList *list, const char *name) {
    size_t low = 0;
    for (size_t high = list->count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (strcmp(list->files[middle].name, name) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

bool file_list_has(const FileList *list, const char *name, Hash digest) {
    bool found = false;
    for (size_t i = first_from(list, name); i < list->count && same_text(list->files[i].name, name);
         i++) {
        found = found || same_text(list->files[i].digest.text, digest.text);
    }
    return found && digest.text[0] != '\0';
}

bool file_list_has_name(const FileList *list, const char *name) {
    const size_t at = first_from(list, name);
    return at < list->count && same_text(list->files[at].name, name);
}

static bool is_our_history(const char *path) {
    AUTO(text_free) Text content = {0};
    Error ignored;
    bool ours = read_file(path, MAX_DATA_BYTES, &content, &ignored) &&
                starts_with(content.data, "steps,t,");
    if (ours) {
        const char *rows = strchrnul(content.data, '\n');
        ours = rows + strspn(rows, "0123456789+-.,e\n") == content.data + content.length;
    }
    return ours;
}

static bool file_starts_with(const char *path, const char *start) {
    char bytes[64] = "";
    const int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    const bool readable = file >= 0 && read(file, bytes, sizeof bytes - 1) > 0;
    if (file >= 0) {
        close(file);
    }
    return readable && starts_with(bytes, start);
}

/* Whether a file is of the kind that the built-in solver writes under its name. */
static bool has_our_form(const char *path) {
    if (same_text(path_name(path), "history.csv")) {
        return is_our_history(path);
    }
    return ends_with(path, ".npy")
               ? file_starts_with(path, "\x93NUMPY")
               : file_starts_with(path, "# vtk DataFile Version 3.0\nmachgate, ");
}

/* NaN if there is no such file. */
static double time_written(const char *path) {
    struct stat status;
    return lstat(path, &status) == 0
               ? (double)status.st_mtim.tv_sec + 1e-9 * (double)status.st_mtim.tv_nsec
               : NAN;
}

/* Format 1 has no digests, but its list was written after every file on it. What the built-in
 * solver wrote must also have its form, since an older file may have been moved there. */
static Hash digest_if_untouched(const char *path, double listed_at, bool by_us) {
    const double later = time_written(path) - listed_at;
    const bool untouched = by_us ? later <= COPY_SECONDS && has_our_form(path) : later <= 0.0;
    return untouched ? file_digest(path) : (Hash){""};
}

static bool stays_inside(const char *name) {
    return name[0] != '\0' && name[0] != '/' && !starts_with(name, "../") &&
           strstr(name, "/../") == NULL;
}

bool file_list_read(const char *folder, FileList *list, Error *error) {
    *list = (FileList){0};
    AUTO_FREE char *list_path = path_join(folder, LIST_FILE);
    const bool exists = path_exists(list_path);
    AUTO_JSON cJSON *root = exists ? json_read(list_path, error) : NULL;
    const bool good =
        !exists || (root != NULL && json_format_known(root, list_path, LIST_FORMAT, error));
    const double listed_at = time_written(list_path);
    bool by_us = true; /* another solver's files come with the input/ that it was given */
    JSON_EACH(file, json_get(root, "files")) {
        by_us = by_us && !ends_with(json_string(file), "input/problem.json");
    }
    JSON_EACH(file, good ? json_get(root, "files") : NULL) {
        const char *name = cJSON_IsString(file) ? json_string(file) : json_text(file, "name");
        if (stays_inside(name)) {
            AUTO_FREE char *path = path_join(folder, name);
            Hash digest;
            snprintf(digest.text, sizeof digest.text, "%s", json_text(file, "digest"));
            file_list_add(list, name,
                          cJSON_IsString(file) ? digest_if_untouched(path, listed_at, by_us)
                                               : digest);
        }
    }
    file_list_sort(list);
    return good;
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
