/* A parallel run may leave one Exodus file for each rank, and no file that lists them. They are
 * named out.e.4.0 to out.e.4.3, or out.e.16.00 to out.e.16.15. Any one stands for them all. */
#ifndef HARNESS_FORMATS_RANK_FILES_H
#define HARNESS_FORMATS_RANK_FILES_H

#include "harness/base/words.h"

/* The number of ranks that the name tells of, or 0 if it is not the name of a rank's file. */
size_t rank_count(const char *path);
/* The file of another rank of the same run. The caller frees it. */
char *rank_path(const char *path, size_t rank);

/* By its name and its content. Its bytes alone do not show that two results are the same. */
bool is_rank_file(const char *path);
/* Whether it is the file of a rank after the first, and so is read with that of the first. */
bool is_later_rank(const char *path);
/* Drops the paths that are read with another of the list, which is sorted. */
void drop_later_ranks(Words *paths);

/* The file that holds the same result as the Exodus file `reference`. That is `expected`, or if it
 * is missing, the one file of that name from another number of ranks. The caller frees it. */
char *counterpart_on_any_ranks(const char *reference, const char *expected);

#endif
