/* Files and paths. Every error names the file and the system's reason. */
#ifndef HARNESS_BASE_FILES_H
#define HARNESS_BASE_FILES_H

#include "harness/base/words.h"

#include <sys/types.h>

/* These return a new string. path_join leaves an absolute `name` as it is. */
char *path_join(const char *folder, const char *name);
char *path_folder(const char *path);
char *path_absolute(const char *path);
char *path_relative(const char *folder, const char *path); /* relative, from two absolute paths */

const char *path_name(const char *path);
bool has_ending(const char *path, const char *ending); /* in either letter case */
bool path_exists(const char *path);
bool folder_has(const char *folder, const char *name);
bool is_folder(const char *path);
bool is_real_folder(const char *path); /* and no link to one */

/* Reads a regular file of at most `limit` bytes. */
bool read_file(const char *path, size_t limit, Text *content, Error *error);

/* All that a descriptor gives, which is then closed. Empty for −1. The caller frees it. */
char *read_to_end(int file);

/* The first bytes of a regular file. Empty if it cannot be read. */
Text read_head(const char *path, size_t limit);

/* These two are false if either file cannot be read. */
bool same_bytes(const char *path, const char *other);
bool starts_with_file(const char *path, const char *start);

/* The last lines of a file, within `limit` bytes, made printable. Empty if it cannot be read. */
char *read_tail(const char *path, size_t limit);

/* A file that takes its name only when it is complete. */
typedef struct {
    FILE *stream;
    char *path;
    char *temporary;
} Output;

bool output_open(Output *output, const char *path, Error *error);
bool output_commit(Output *output, Error *error);
bool write_file(const char *path, const void *bytes, size_t count, Error *error);
bool write_file_in(const char *folder, const char *name, const char *string, Error *error);

/* What the umask leaves of a mode. No other thread may be making a file. */
mode_t permitted_mode(mode_t mode);

bool make_folders(const char *path, Error *error);

/* Makes `prefix` followed by random letters, and returns that path, or NULL. */
char *make_unique_folder(const char *prefix, Error *error);

/* The names in a folder, sorted, without . and .. */
bool list_folder(const char *path, Words *names, Error *error);

/* A walk through a tree, depth first and in the order of names. It starts as {root}, at the root,
 * and goes only into the folders that it is told to enter. */
typedef struct {
    const char *root;
    char *path;     /* of the entry that it is at */
    char *relative; /* the same, from the root */
    Words pending;
} Walk;

bool walk_enter(Walk *walk, Error *error);
bool walk_next(Walk *walk); /* false when no entry is left */
void walk_free(Walk *walk);

/* Removes a folder that machgate made. Links are removed, not followed. */
void remove_tree(const char *path);

#endif
