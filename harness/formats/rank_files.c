#include "harness/formats/rank_files.h"

#include "harness/base/files.h"
#include "harness/formats/result.h"

#include <stdlib.h>

typedef struct {
    int stem;  /* the length of "out.e" */
    int width; /* of each of the two numbers */
    size_t count;
    size_t rank;
} RankName;

/* Its count is 0 if the path has another form. */
static RankName rank_name(const char *path) {
    enum { MOST_DIGITS = 6 };
    static const char DIGITS[] = "0123456789";
    const RankName none = {.stem = (int)strlen(path)};
    const char *rank = strrchr(path, '.');
    const char *count = rank != NULL ? memrchr(path, '.', (size_t)(rank - path)) : NULL;
    if (count == NULL) {
        return none;
    }
    const size_t width = strlen(rank + 1);
    if (width > MOST_DIGITS || count + 1 + width != rank || strspn(count + 1, DIGITS) != width ||
        strspn(rank + 1, DIGITS) != width) {
        return none;
    }
    const RankName name = {.stem = (int)(count - path),
                           .width = (int)width,
                           .count = strtoul(count + 1, NULL, 10),
                           .rank = strtoul(rank + 1, NULL, 10)};
    return name.rank < name.count ? name : none;
}

size_t rank_count(const char *path) {
    return rank_name(path).count;
}

char *rank_path(const char *path, size_t rank) {
    const RankName name = rank_name(path);
    return formatted("%.*s%0*zu", name.stem + name.width + 2, path, name.width, rank);
}

static bool is_exodus(const char *path) {
    AUTO(text_free) Text head = read_head(path, 1 << 16);
    return format_called("exodus")->recognises(&head);
}

bool is_rank_file(const char *path) {
    return rank_count(path) > 0 && is_exodus(path);
}

bool is_later_rank(const char *path) {
    AUTO_FREE char *first = rank_name(path).rank > 0 ? rank_path(path, 0) : NULL;
    return first != NULL && is_exodus(first);
}

static bool is_of_same_run(const char *path, const char *earlier) {
    AUTO_FREE char *sibling = is_later_rank(path) ? rank_path(path, rank_name(earlier).rank) : NULL;
    return same_text(sibling, earlier);
}

void drop_later_ranks(Words *paths) {
    Words kept = {0};
    for (size_t i = 0; i < paths->count; i++) {
        if (i == 0 || !is_of_same_run(paths->items[i], paths->items[i - 1])) {
            words_add(&kept, paths->items[i]);
        }
    }
    words_free(paths);
    *paths = kept;
}

char *counterpart_on_any_ranks(const char *reference, const char *expected) {
    if (path_exists(expected) || !is_exodus(reference)) {
        return copy_of(expected);
    }
    const char *name = path_name(expected);
    const int stem = rank_name(name).stem;
    AUTO_FREE char *folder = path_folder(expected);
    AUTO_FREE char *pattern = formatted("%.*s*", stem, name);
    AUTO(words_free) Words paths = matching_paths(folder, pattern);
    const char *found = NULL;
    size_t count = 0;
    for (size_t i = 0; i < paths.count; i++) {
        const RankName other = rank_name(path_name(paths.items[i]));
        if (other.stem == stem && other.rank == 0) {
            found = paths.items[i];
            count++;
        }
    }
    return copy_of(count == 1 ? found : expected);
}
