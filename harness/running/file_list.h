/* The files that `solve` put in a folder, each with the digest of its content. A later solve
 * replaces a file only if it is on this list and is still as it was written. */
#ifndef HARNESS_RUNNING_FILE_LIST_H
#define HARNESS_RUNNING_FILE_LIST_H

#include "harness/base/hash.h"
#include "harness/base/words.h"

typedef struct {
    char *name; /* from the folder */
    Hash digest;
} ListedFile;

/* Starts as {0}. While a file is being replaced, its name is there with both digests. */
typedef struct {
    ListedFile *files;
    size_t count;
} FileList;

/* Of a file's content, or of where a link leads. Empty for anything else, or if unreadable. */
Hash file_digest(const char *path);

void file_list_add(FileList *list, const char *name, Hash digest);
void file_list_free(FileList *list);

/* Sorts the list and drops its repeats. The two searches need that. */
void file_list_sort(FileList *list);
bool file_list_has(const FileList *list, const char *name, Hash digest);
bool file_list_has_name(const FileList *list, const char *name);

/* A folder with no list gives an empty one. The list comes sorted. */
bool file_list_read(const char *folder, FileList *list, Error *error);
bool file_list_write(const char *folder, const FileList *list, Error *error);

#endif
