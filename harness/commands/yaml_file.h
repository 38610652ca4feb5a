/* A YAML file as JSON, for the pipeline files that a project already has. */
#ifndef HARNESS_COMMANDS_YAML_FILE_H
#define HARNESS_COMMANDS_YAML_FILE_H

#include "harness/base/json.h"

/* Returns the file's last document, or NULL on failure. Every scalar is a string, and aliases and
 * the merge key << are resolved. A list with a tag, as in `!reference [a, b]`, becomes an object
 * with that tag as its one key. A file with no document is an empty object. */
cJSON *yaml_read(const char *path, Error *error);

#endif
