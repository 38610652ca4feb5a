/* A seal is a report's digest, written inside the report. Wherever the file is copied to, it shows
 * that machgate wrote it and that nobody has changed it since. */
#ifndef REPORTS_SEAL_H
#define REPORTS_SEAL_H

#include "harness/base/json.h"

/* Both return a new string. In HTML, XML and Markdown the seal is a comment, and in JSON it is the
 * last key, "seal". */
char *sealed_markup(const char *content);
char *sealed_json(const cJSON *object);

typedef enum { SEAL_ABSENT, SEAL_BROKEN, SEAL_INTACT } Seal;

Seal seal_of(const Text *content);

#endif
