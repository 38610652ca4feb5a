/* Text files as editors and programs save them. */
#ifndef HARNESS_FIELDS_ENCODING_H
#define HARNESS_FIELDS_ENCODING_H

#include "reports/base/text.h"

/* Drops a byte-order mark, and turns UTF-16 into UTF-8. `name` is for the message. */
bool decode_text(Text *content, const char *name, Error *error);

#endif
