/* Finds the parallel file that a lone file is a piece of. A folder may have one for each of
 * thousands of steps, so only those whose names are most like the piece's are opened. */
#include "harness/base/files.h"
#include "harness/base/sorting.h"
#include "harness/formats/vtk/document.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_OPENED = 32, MOST_BYTES = 16 << 20 };

static const char DIGITS[] = "0123456789";

typedef struct {
    const char *name;
    size_t likeness;
} Match;

static size_t common_start(const char *a, const char *b) {
    size_t length = 0;
    while (a[length] != '\0' && a[length] == b[length]) {
        length++;
    }
    return length;
}

/* Whether the last number in the name, which is usually its step, is in the piece's too. */
static bool shares_step(const char *name, const char *piece) {
    size_t step = 0;
    for (; *(name += strcspn(name, DIGITS)) != '\0'; name += strspn(name, DIGITS)) {
        step = strtoul(name, NULL, 10);
    }
    for (; *(piece += strcspn(piece, DIGITS)) != '\0'; piece += strspn(piece, DIGITS)) {
        if (strtoul(piece, NULL, 10) == step) {
            return true;
        }
    }
    return false;
}

static size_t likeness(const char *name, const char *piece) {
    const bool unnumbered = strpbrk(name, DIGITS) == NULL;
    return (unnumbered || shares_step(name, piece) ? 1024 : 0) + common_start(name, piece) +
           common_start(name, path_name(piece));
}

static int by_likeness(const void *first, const void *second) {
    const Match *a = first;
    const Match *b = second;
    return a->likeness != b->likeness ? ORDER_OF(b->likeness, a->likeness)
                                      : strcmp(a->name, b->name);
}

static bool names_among_others(const DataFile *file, const char *folder, const char *path) {
    AUTO(text_free) Text bytes = {0};
    AUTO(xml_free) Xml xml = {0};
    if (!data_file_may_read(file, path, IGNORED_ERROR) ||
        !read_file(path, MOST_BYTES, &bytes, IGNORED_ERROR) ||
        strstr(text_string(&bytes), path_name(file->path)) == NULL) {
        return false;
    }
    /* One that is cut short counts too. */
    xml_parse(&bytes, path, "AppendedData", &xml, IGNORED_ERROR);
    AUTO_FREE char *own = path_absolute(file->path);
    size_t count = 0;
    bool named = false;
    XML_EACH(piece, xml_child(xml.root, xml_attribute(xml.root, "type", "")), "Piece") {
        const char *source = xml_attribute(piece, "Source", "");
        count++;
        if (!named && same_text(path_name(source), path_name(file->path))) {
            AUTO_FREE char *joined = path_join(folder, source);
            AUTO_FREE char *real = path_absolute(joined);
            named = same_text(real, own);
        }
    }
    return named && count > 1;
}

/* `piece` is the file's path from that folder. */
static const char *search_folder(DataFile *file, const char *folder, const char *piece,
                                 const char *ending) {
    AUTO(words_free) Words names = {0};
    if (!data_file_may_read(file, folder, IGNORED_ERROR) ||
        !list_folder(folder, &names, IGNORED_ERROR)) {
        return NULL;
    }
    AUTO_FREE Match *matches = NEW(Match, names.count);
    size_t count = 0;
    for (size_t i = 0; i < names.count; i++) {
        if (has_ending(names.items[i], ending)) {
            matches[count++] = (Match){names.items[i], likeness(names.items[i], piece)};
        }
    }
    qsort(matches, count, sizeof *matches, by_likeness);
    for (size_t i = 0; i < count && i < MOST_OPENED; i++) {
        const char *path = arena_keep(&file->arena, path_join(folder, matches[i].name));
        if (names_among_others(file, folder, path)) {
            return path;
        }
    }
    return NULL;
}

const char *find_parallel_file(DataFile *file, const char *ending) {
    if (!path_exists(file->path)) {
        return NULL;
    }
    AUTO_FREE char *folder = path_folder(file->path);
    const char *found = search_folder(file, folder, path_name(file->path), ending);
    if (found == NULL) {
        const char *last = path_name(folder);
        const bool dots = last[strspn(last, ".")] == '\0';
        AUTO_FREE char *above = dots ? path_join(folder, "..") : path_folder(folder);
        AUTO_FREE char *real = path_absolute(folder);
        AUTO_FREE char *piece = path_join(path_name(real), path_name(file->path));
        found = search_folder(file, above, piece, ending);
    }
    return found;
}
