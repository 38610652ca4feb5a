/* Digests of the files that a case reads, by which a later run can tell that one was edited. */
#ifndef HARNESS_CASE_FILE_DIGESTS_H
#define HARNESS_CASE_FILE_DIGESTS_H

#include "harness/base/hash.h"
#include "harness/case/case.h"

/* Of a file's content, or of where a link leads. Empty for anything else, or if unreadable. */
Hash file_digest(const char *path);

/* Adds a file, the files in a folder, or the matches of a pattern with * to an object from names to
 * digests. `path` and the names are relative to the case's folder, unless they are absolute.
 * Compiled code, the case file, its bases and the files in `except`, which are real paths, are left
 * out. What is too large or cannot be read gets null for a digest. */
void file_digests_add(cJSON *digests, const Case *c, const char *path, const Words *except);

/* Each path is read only once until this is called, so call it when a command ends. */
void file_digests_forget(void);

#endif
