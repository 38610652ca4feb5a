/* Text files as editors and programs save them. */
#ifndef HARNESS_BASE_ENCODING_H
#define HARNESS_BASE_ENCODING_H

#include "harness/base/text.h"

/* Drops a byte-order mark, and turns UTF-16 into UTF-8. `name` is for the message. */
bool decode_text(Text *content, const char *name, Error *error);

#endif
