#include "harness/base/files.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

char *path_join(const char *folder, const char *name) {
    if (name[0] == '/' || same_text(folder, ".")) {
        return copy_of(name);
    }
    return formatted("%s%s%s", folder, ends_with(folder, "/") ? "" : "/", name);
}

char *path_folder(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash == NULL ? copy_of(".")
                         : formatted("%.*s", slash == path ? 1 : (int)(slash - path), path);
}

char *path_absolute(const char *path) {
    char *resolved = realpath(path, NULL);
    if (resolved != NULL) {
        return resolved;
    }
    AUTO_FREE char *here = realpath(".", NULL);
    return path_join(here != NULL ? here : ".", path);
}

char *path_relative(const char *folder, const char *path) {
    AUTO_FREE char *shared = path_join(folder, "");
    Text relative = {0};
    while (!starts_with(path, shared)) {
        *strrchr(shared, '/') = '\0';
        strrchr(shared, '/')[1] = '\0';
        text_add(&relative, "../");
    }
    text_add(&relative, path + strlen(shared));
    return text_take(&relative);
}

const char *path_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash != NULL ? slash + 1 : path;
}

bool has_ending(const char *path, const char *ending) {
    const char *dot = strrchr(path, '.');
    return dot != NULL && strcasecmp(dot, ending) == 0;
}

bool path_exists(const char *path) {
    struct stat status;
    return lstat(path, &status) == 0;
}

bool folder_has(const char *folder, const char *name) {
    AUTO_FREE char *path = path_join(folder, name);
    return path_exists(path);
}

bool is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool is_real_folder(const char *path) {
    struct stat status;
    return lstat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static bool read_open_file(int file, const char *path, size_t limit, Text *content, Error *error) {
    struct stat status;
    if (fstat(file, &status) != 0 || !S_ISREG(status.st_mode)) {
        return fail(error, "%s: not a regular file", path);
    }
    const size_t size = (size_t)status.st_size;
    if (size > limit) {
        return fail(error, "%s: %zu bytes is over the limit of %zu MiB", path, size, limit >> 20);
    }
    *content = (Text){.data = resize(NULL, size + 1, 1), .capacity = size + 1};
    ssize_t got = 1;
    while (content->length < size && (got > 0 || (got < 0 && errno == EINTR))) {
        got = read(file, content->data + content->length, size - content->length);
        content->length += got > 0 ? (size_t)got : 0;
    }
    content->data[content->length] = '\0';
    return got >= 0 || fail(error, "%s: cannot read it: %s", path, strerror(errno));
}

bool read_file(const char *path, size_t limit, Text *content, Error *error) {
    *content = (Text){0};
    const int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK); /* a pipe must not block */
    if (file < 0) {
        return fail(error, "%s: cannot read it: %s", path, strerror(errno));
    }
    const bool done = read_open_file(file, path, limit, content, error);
    close(file);
    return done;
}

char *read_to_end(int file) {
    Text content = {0};
    if (file >= 0) {
        char block[4096];
        for (ssize_t got; (got = read(file, block, sizeof block)) > 0;) {
            text_add_bytes(&content, block, (size_t)got);
        }
        close(file);
    }
    return text_take(&content);
}

static FILE *open_regular(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "re") : NULL;
}

Text read_head(const char *path, size_t limit) {
    Text head = {0};
    text_add(&head, "");
    FILE *file = open_regular(path);
    if (file == NULL) {
        return head;
    }
    char block[1 << 14];
    while (head.length < limit && !feof(file) && !ferror(file)) {
        const size_t left = limit - head.length;
        text_add_bytes(&head, block,
                       fread(block, 1, left < sizeof block ? left : sizeof block, file));
    }
    fclose(file);
    return head;
}

static bool compare_files(const char *path, const char *other, bool other_may_go_on) {
    enum { BLOCK = 1 << 14 };
    FILE *const files[] = {open_regular(path), open_regular(other)};
    char blocks[2][BLOCK];
    bool same = files[0] != NULL && files[1] != NULL;
    for (size_t count = BLOCK; same && count == BLOCK;) {
        count = fread(blocks[0], 1, BLOCK, files[0]);
        same = fread(blocks[1], 1, other_may_go_on ? count : BLOCK, files[1]) == count &&
               memcmp(blocks[0], blocks[1], count) == 0 && !ferror(files[0]) && !ferror(files[1]);
    }
    for (size_t i = 0; i < COUNT(files); i++) {
        if (files[i] != NULL) {
            fclose(files[i]);
        }
    }
    return same;
}

bool same_bytes(const char *path, const char *other) {
    return compare_files(path, other, false);
}

bool starts_with_file(const char *path, const char *start) {
    return compare_files(start, path, true);
}

char *read_tail(const char *path, size_t limit) {
    Text tail = {0};
    FILE *file = fopen(path, "re");
    if (file != NULL) {
        const bool cut = fseek(file, -(long)limit, SEEK_END) == 0;
        AUTO_FREE char *bytes = NEW(char, limit + 1);
        size_t count = fread(bytes, 1, limit, file);
        while (count > 0 && (bytes[count - 1] == '\n' || bytes[count - 1] == '\r')) {
            count--;
        }
        const char *line_end = cut ? memchr(bytes, '\n', count) : NULL;
        const size_t skipped = line_end != NULL ? (size_t)(line_end + 1 - bytes) : 0;
        text_add_printable(&tail, bytes + skipped, count - skipped);
        fclose(file);
    }
    return text_take(&tail);
}

static void output_discard(Output *output) {
    if (output->stream != NULL) {
        fclose(output->stream);
    }
    if (output->temporary != NULL) {
        unlink(output->temporary);
    }
    free(output->temporary);
    free(output->path);
    *output = (Output){0};
}

bool output_open(Output *output, const char *path, Error *error) {
    AUTO_FREE char *folder = path_folder(path);
    *output = (Output){.path = copy_of(path)};
    output->temporary = formatted("%s/.%.200s.%ld.part", folder, path_name(path), (long)getpid());
    output->stream = fopen(output->temporary, "wxe");
    /* A killed process may have left it, and it may be a link. */
    if (output->stream == NULL && errno == EEXIST && unlink(output->temporary) == 0) {
        output->stream = fopen(output->temporary, "wxe");
    }
    if (output->stream == NULL) {
        describe(error, "%s: cannot write it: %s", path, strerror(errno));
        output_discard(output);
        return false;
    }
    return true;
}

bool output_commit(Output *output, Error *error) {
    const bool flushed = fflush(output->stream) == 0 && ferror(output->stream) == 0;
    const int first_reason = errno;
    const bool closed = fclose(output->stream) == 0;
    output->stream = NULL;
    const bool done = flushed && closed && rename(output->temporary, output->path) == 0;
    if (done) {
        free(output->temporary);
        output->temporary = NULL;
    } else {
        describe(error, "%s: cannot write it: %s", output->path,
                 strerror(flushed ? errno : first_reason));
    }
    output_discard(output);
    return done;
}

bool write_file(const char *path, const void *bytes, size_t count, Error *error) {
    Output output;
    if (!output_open(&output, path, error)) {
        return false;
    }
    fwrite(bytes, 1, count, output.stream);
    return output_commit(&output, error);
}

bool write_file_in(const char *folder, const char *name, const char *string, Error *error) {
    AUTO_FREE char *path = path_join(folder, name);
    return write_file(path, string, strlen(string), error);
}

mode_t permitted_mode(mode_t mode) {
    const mode_t mask = umask(0);
    umask(mask);
    return mode & ~mask;
}

bool make_folders(const char *path, Error *error) {
    if (mkdir(path, 0777) == 0 || is_folder(path)) {
        return true;
    }
    for (size_t length = 1; length <= strlen(path); length++) {
        if (path[length] == '/' || path[length] == '\0') {
            AUTO_FREE char *folder = formatted("%.*s", (int)length, path);
            const int reason = mkdir(folder, 0777) == 0 || errno == EEXIST ? ENOTDIR : errno;
            if (!is_folder(folder)) {
                return fail(error, "%s: cannot make the folder: %s", path, strerror(reason));
            }
        }
    }
    return true;
}

char *make_unique_folder(const char *prefix, Error *error) {
    char *path = formatted("%sXXXXXX", prefix);
    if (mkdtemp(path) == NULL) {
        describe(error, "%s: cannot make the folder: %s", path, strerror(errno));
        free(path);
        return NULL;
    }
    /* mkdtemp makes it private, but whoever collects a pipeline's artifacts must read it. */
    chmod(path, permitted_mode(0777));
    return path;
}

bool list_folder(const char *path, Words *names, Error *error) {
    DIR *folder = opendir(path);
    if (folder == NULL) {
        return fail(error, "%s: cannot read the folder: %s", path, strerror(errno));
    }
    for (const struct dirent *entry = readdir(folder); entry != NULL; entry = readdir(folder)) {
        if (!same_text(entry->d_name, ".") && !same_text(entry->d_name, "..")) {
            words_add(names, entry->d_name);
        }
    }
    closedir(folder);
    words_sort(names);
    return true;
}

bool walk_enter(Walk *walk, Error *error) {
    AUTO(words_free) Words names = {0};
    const bool listed = list_folder(walk->path != NULL ? walk->path : walk->root, &names, error);
    for (size_t i = names.count; i-- > 0;) {
        words_adopt(&walk->pending,
                    path_join(walk->path != NULL ? walk->relative : ".", names.items[i]));
    }
    return listed;
}

bool walk_next(Walk *walk) {
    if (walk->pending.count == 0) {
        return false;
    }
    free(walk->path);
    free(walk->relative);
    walk->relative = walk->pending.items[--walk->pending.count];
    walk->path = path_join(walk->root, walk->relative);
    return true;
}

void walk_free(Walk *walk) {
    free(walk->path);
    free(walk->relative);
    words_free(&walk->pending);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
    (void)status, (void)walk;
    unlinkat(AT_FDCWD, path, type == FTW_DP || type == FTW_DNR ? AT_REMOVEDIR : 0);
    return 0;
}

static int allow_removal(const char *path, const struct stat *status, int type, struct FTW *walk) {
    (void)walk;
    if (type == FTW_D || type == FTW_DNR) {
        chmod(path, status->st_mode | S_IRWXU);
    }
    return 0;
}

/* A solver may have left folders that are read-only. */
void remove_tree(const char *path) {
    nftw(path, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
    if (nftw(path, allow_removal, 16, FTW_PHYS) == 0) {
        nftw(path, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
    }
}
