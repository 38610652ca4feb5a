/* Formats that machgate knows by sight and does not read, so that it can refuse them by name. */
#ifndef HARNESS_FORMATS_UNREAD_FORMATS_H
#define HARNESS_FORMATS_UNREAD_FORMATS_H

#include "harness/base/text.h"

/* Fails if a file that starts with these bytes, or a folder, is in such a format. */
bool refuse_unread_format(const char *path, const Text *head, Error *error);

#endif
