/* JSON files that lie among cases and serve them: published tables and templates. A file that
 * might be a broken case is never one of these. */
#ifndef HARNESS_RUNNING_COMPANIONS_H
#define HARNESS_RUNNING_COMPANIONS_H

#include "harness/running/collection.h"

/* Whether a file has the form of a published table, and nothing that only a case has. */
bool is_published_table(const cJSON *root);

/* Takes out each file that is no valid case, has no "checks", and is the table or the template of
 * a case that stays. */
void drop_companions(Collection *collection);

#endif
