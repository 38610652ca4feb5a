/* The reports of the first release have no seal, and are known by their form. */
#ifndef REPORTS_UNSEALED_H
#define REPORTS_UNSEALED_H

#include "harness/base/text.h"

/* Whether a file has such a form from its first byte to its last. Text that was added or cut off
 * breaks the form; a changed word may not. */
bool is_unsealed_report(const Text *content);

#endif
