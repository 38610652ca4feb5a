#include "harness/drivers/command/path_scan.h"

#include "harness/base/files.h"

#include <string.h>

enum { LONGEST_PATH = 1024 };

static const char AROUND_PATHS[] = " \t\r\n;,:=|&<>()[]`";
static const char QUOTES[] = "\"'";

static bool follows(const char *text, const char *at, const char *option) {
    const size_t length = strlen(option);
    return (size_t)(at - text) >= length && strncmp(at - length, option, length) == 0;
}

static bool follows_search_option(const char *text, const char *at) {
    while (at > text && is_one_of(at[-1], " \"'")) {
        at--;
    }
    return follows(text, at, "-I") || follows(text, at, "-L") || follows(text, at, "-isystem");
}

bool starts_absolute_path(const char *text, const char *at) {
    return at[0] == '/' && strchr("/* \n", at[1]) == NULL &&
           (at == text || is_one_of(at[-1], AROUND_PATHS) || is_one_of(at[-1], QUOTES) ||
            follows_search_option(text, at));
}

/* Without quotes, and without a backslash before a quote or a space. */
static char *unquoted(const char *at, size_t length) {
    Text path = {0};
    for (size_t i = 0; i < length; i++) {
        const bool dropped =
            is_one_of(at[i], QUOTES) || (at[i] == '\\' && is_one_of(at[i + 1], " \"'"));
        text_add_bytes(&path, at + i, !dropped);
    }
    return text_take(&path);
}

char *shortest_path_at(const char *at) {
    return unquoted(at, strcspn(at, AROUND_PATHS));
}

Words existing_paths_at(const char *at, const char *folder) {
    Words paths = {0};
    for (size_t length = strcspn(at, AROUND_PATHS); length < LONGEST_PATH;
         length += 1 + strcspn(at + length + 1, AROUND_PATHS)) {
        AUTO_FREE char *path = unquoted(at, length);
        AUTO_FREE char *whole = path_join(folder, path);
        AUTO_FREE char *parent = path_folder(whole);
        if (path_exists(whole)) {
            words_add(&paths, path);
        } else if (!is_folder(parent)) {
            break;
        }
        if (at[length] == '\0' || at[length] == '\n' || starts_with(at + length, " /")) {
            break;
        }
    }
    return paths;
}
