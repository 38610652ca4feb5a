/* Text files as editors and programs save them. */
#ifndef HARNESS_BASE_ENCODING_H
#define HARNESS_BASE_ENCODING_H

#include "harness/base/text.h"

/* Turns UTF-16 into UTF-8, and drops a byte-order mark. Anything else stays as it is, so the caller
 * must refuse zero bytes. `name` is for the message. */
bool decode_text(Text *content, const char *name, Error *error);

void drop_byte_order_mark(Text *content); /* of UTF-8 */

#endif
