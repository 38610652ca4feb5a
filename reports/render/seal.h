/* A seal is a report's digest, written inside the report. Wherever the file is copied to, it shows
 * that machgate wrote it and that nobody has changed it since. */
#ifndef REPORTS_SEAL_H
#define REPORTS_SEAL_H

#include "harness/base/json.h"

/* Both return a new string. In HTML, XML and Markdown the seal is a comment, and in JSON it is the
 * last key, "seal". */
char *sealed_markup(const char *content);
char *sealed_json(const cJSON *object);

/* Whether a file has a seal that matches its content. */
bool is_sealed(const char *path);

#endif
