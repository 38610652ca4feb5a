/* The older spellings that stored cases may have: solver.table, solver.templates and
 * against.riemann. They are rewritten as a case is opened, and no other code knows them. */
#ifndef HARNESS_CASE_UPGRADE_H
#define HARNESS_CASE_UPGRADE_H

#include "harness/case/keys.h"

/* Rewrites them in place. A problem with a rewritten value, now or later, is reported at the line
 * and under the key that the file has. */
void upgrade_case(Document *document);

/* For the schema: the older keys of the object under this name, or NULL if it has none. */
const Key *older_keys_of(const char *name);

#endif
