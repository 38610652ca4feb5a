/* Finds the paths in a text: a command or an input deck. */
#ifndef HARNESS_DRIVERS_COMMAND_PATH_SCAN_H
#define HARNESS_DRIVERS_COMMAND_PATH_SCAN_H

#include "harness/base/words.h"

/* `at` is a place in `text`. */
bool starts_absolute_path(const char *text, const char *at);

/* The path that starts here, if it has no space or other separator. The caller frees it. */
char *shortest_path_at(const char *at);

/* A name may have separators in it, so this gives each path that starts here and exists. One that
 * is relative is looked for in `folder`. */
Words existing_paths_at(const char *at, const char *folder);

#endif
