/* Whether another program has read a file. Its access time is put long before its last change, so
 * that the next read moves it, even where the file system is sparing with such updates. */
#ifndef HARNESS_BASE_ACCESS_TIMES_H
#define HARNESS_BASE_ACCESS_TIMES_H

#include <stdbool.h>

void mark_unread(const char *path);
bool is_marked_unread(const char *path);

/* Some file systems keep no access times, and there any file may have been read. It finds that out
 * by reading the file itself, so it can be asked only once for each mark. */
bool may_have_been_read(const char *path);

#endif
