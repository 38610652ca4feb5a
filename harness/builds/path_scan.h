/* Finds the paths in a text: a command, a script, a log or an input deck. */
#ifndef HARNESS_BUILDS_PATH_SCAN_H
#define HARNESS_BUILDS_PATH_SCAN_H

#include "harness/base/words.h"

/* These two ask about the place `at` in `text`. */
bool starts_absolute_path(const char *text, const char *at);
bool follows_search_option(const char *text, const char *at); /* -I, -L or -isystem */

/* The path that starts here, if it has no space or other separator. The caller frees it. */
char *shortest_path_at(const char *at);

/* A name may have separators in it, so this gives each path that starts here and exists. One that
 * is relative is looked for in `folder`. */
Words existing_paths_at(const char *at, const char *folder);

#endif
