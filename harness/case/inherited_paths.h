/* A path is relative to the file that has it. Once a case is merged with its bases, their paths are
 * rewritten to start from the case's own folder, and {file_dir} to start from {case_dir}. The case
 * is then what it would be if it were written in one file, also to a baseline. */
#ifndef HARNESS_CASE_INHERITED_PATHS_H
#define HARNESS_CASE_INHERITED_PATHS_H

#include "harness/case/case.h"

void rewrite_inherited_paths(Document *document);
/* Once the parameters are read: fills them into the paths that all runs share. */
void settle_shared_paths(Case *c);

/* Skips a leading "{file_dir}/", which changes nothing in a path. */
const char *without_own_folder(const char *path);

/* `folder` in terms of the case's, such as "{case_dir}/../common". Both are absolute and have no
 * links. The caller frees it. */
char *from_case_dir(const char *case_folder, const char *folder);

#endif
