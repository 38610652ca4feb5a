#include "harness/case/rewriting.h"

#include "harness/base/encoding.h"
#include "harness/base/files.h"
#include "harness/base/size_limits.h"
#include "harness/base/sorting.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

NumberPlace number_place(const Document *document, const cJSON *node) {
    const DocumentFile *file = document_file(document, node);
    const char *key = file->text.data + document_origin(document, node)->offset;
    const char *number = strchr(key + 1, '"') + 1;
    number += strspn(number, ": \t\r\n");
    struct stat status = {0};
    stat(file->path, &status); /* a file that is gone is refused when it is to be read again */
    return (NumberPlace){.file = file,
                         .device = status.st_dev,
                         .inode = status.st_ino,
                         .offset = (size_t)(number - file->text.data),
                         .length = strspn(number, "0123456789+-.eE")};
}

static bool is_in_same_file(NumberPlace a, NumberPlace b) {
    return a.device == b.device && a.inode == b.inode;
}

bool is_same_number(NumberPlace a, NumberPlace b) {
    return is_in_same_file(a, b) && a.offset == b.offset;
}

/* The bytes that the end of a UTF-8 text takes in the file. Counting from the end makes a
 * byte-order mark of no account. */
static size_t bytes_in_file(const char *tail, bool is_utf16) {
    size_t units = 0;
    for (const unsigned char *c = (const unsigned char *)tail; *c != '\0'; c++) {
        const bool continues = (*c & 0xC0) == 0x80;
        units += *c >= 0xF0 ? 2 : !continues;
    }
    return is_utf16 ? 2 * units : strlen(tail);
}

/* Adds the file's bytes from `*done` up to the old number, and then the new one. */
static void add_edit(RewrittenFile *file, const NumberEdit *edit, size_t *done) {
    const Text *before = &file->before;
    const bool is_utf16 = strlen(before->data) < before->length;
    const size_t width = is_utf16 ? 2 : 1;
    const char *tail = edit->place.file->text.data + edit->place.offset;
    const size_t at = before->length - bytes_in_file(tail, is_utf16);
    const bool is_big_endian = before->data[at] == '\0';
    text_add_bytes(&file->after, before->data + *done, at - *done);
    for (const char *c = edit->text.text; *c != '\0'; c++) {
        char unit[2] = "";
        unit[is_big_endian ? 1 : 0] = *c;
        text_add_bytes(&file->after, unit, width);
    }
    *done = at + width * edit->place.length;
}

static bool is_as_it_was_read(const Text *bytes, const DocumentFile *file, Error *error) {
    AUTO(text_free) Text decoded = {0};
    text_add_bytes(&decoded, text_string(bytes), bytes->length);
    return decode_text(&decoded, file->path, error) &&
           ((decoded.length == file->text.length && same_text(decoded.data, file->text.data)) ||
            fail(error, "%s was edited while its case ran; bless again", file->path));
}

/* `edits` are those of one file, in the order of their places. */
static bool prepare_file(RewrittenFile *file, const NumberEdit *edits, size_t count, Error *error) {
    const char *path = edits->place.file->path;
    file->first = edits->place;
    if (!read_file(path, MAX_CASE_BYTES, &file->before, error)) {
        return false;
    }
    size_t done = 0;
    for (size_t i = 0; i < count; i++) {
        if (!is_as_it_was_read(&file->before, edits[i].place.file, error)) {
            return false;
        }
        add_edit(file, &edits[i], &done);
    }
    text_add_bytes(&file->after, file->before.data + done, file->before.length - done);
    return access(path, W_OK) == 0 || fail(error, "%s: cannot write it: %s", path, strerror(errno));
}

static int by_place(const void *a, const void *b) {
    const NumberPlace first = ((const NumberEdit *)a)->place;
    const NumberPlace second = ((const NumberEdit *)b)->place;
    if (first.device != second.device) {
        return ORDER_OF(first.device, second.device);
    }
    return first.inode != second.inode ? ORDER_OF(first.inode, second.inode)
                                       : ORDER_OF(first.offset, second.offset);
}

bool rewriting_prepare(Rewriting *rewriting, const NumberEdit *edits, size_t count, Error *error) {
    if (count == 0) {
        return true;
    }
    AUTO_FREE NumberEdit *sorted = duplicate(edits, count, sizeof *edits);
    qsort(sorted, count, sizeof *sorted, by_place);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && is_in_same_file(sorted[first].place, sorted[end].place)) {
            end++;
        }
        RewrittenFile *file = APPEND(rewriting->files, rewriting->count);
        if (!prepare_file(file, sorted + first, end - first, error)) {
            return false;
        }
    }
    return true;
}

/* The file is not emptied first, so on a full disk there is still room to put the old bytes back.
 */
static bool overwrite(const char *path, const Text *bytes) {
    FILE *stream = fopen(path, "r+e");
    if (stream == NULL) {
        return false;
    }
    const bool written = fwrite(bytes->data, 1, bytes->length, stream) == bytes->length &&
                         fflush(stream) == 0 &&
                         ftruncate(fileno(stream), (off_t)bytes->length) == 0;
    return fclose(stream) == 0 && written;
}

bool rewriting_commit(Rewriting *rewriting, Error *error) {
    while (rewriting->touched < rewriting->count) {
        const RewrittenFile *file = &rewriting->files[rewriting->touched++];
        if (!overwrite(file->first.file->path, &file->after)) {
            return fail(error, "%s: cannot write it: %s", file->first.file->path, strerror(errno));
        }
    }
    return true;
}

/* What counts is what the file then holds, since a write may fail again beyond the changed bytes.
 */
static bool is_put_back(const RewrittenFile *file) {
    const char *path = file->first.file->path;
    AUTO(text_free) Text now = {0};
    return overwrite(path, &file->before) ||
           (read_file(path, MAX_CASE_BYTES, &now, IGNORED_ERROR) &&
            now.length == file->before.length &&
            memcmp(text_string(&now), file->before.data, now.length) == 0);
}

void rewriting_undo(Rewriting *rewriting, Error *error) {
    while (rewriting->touched > 0) {
        const RewrittenFile *file = &rewriting->files[--rewriting->touched];
        if (!is_put_back(file)) {
            describe(error, "%s; and %s could not be put back as it was", error->text,
                     file->first.file->path);
        }
    }
}

void rewriting_free(Rewriting *rewriting) {
    for (size_t i = 0; i < rewriting->count; i++) {
        text_free(&rewriting->files[i].before);
        text_free(&rewriting->files[i].after);
    }
    free(rewriting->files);
}
