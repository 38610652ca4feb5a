/* What differs between a commit and the files in a folder of its repository. */
#ifndef HARNESS_BASE_GIT_CHANGES_H
#define HARNESS_BASE_GIT_CHANGES_H

#include "harness/base/words.h"

/* The commit that --since names, or NULL. The caller frees it. */
char *git_commit_since(const char *folder, const char *since, Error *error);

typedef struct {
    const char *folder;
    const char *commit;
    Words files;     /* every file that may differ, less those that git ignores */
    Words new_names; /* of the files that were renamed, from the folder */
    Words old_names; /* of the same files in the commit, from the top of the repository */
} GitChanges;

/* Free the changes either way. */
bool git_changes_read(const char *folder, const char *commit, GitChanges *changes, Error *error);
void git_changes_free(GitChanges *changes);

/* A renamed file is compared with its old self, and a file that the commit lacks is new from its
 * first line to its last. NULL if git fails. The caller frees it. */
char *git_diff(const GitChanges *changes, const char *file, Error *error);
bool diff_touches(const char *diff, size_t first_line, size_t last_line);

#endif
