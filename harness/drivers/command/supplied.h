/* The files that were put into a run's folder before its commands started. Nothing in them may
 * count as the run's result.
 *
 * A file that no command wrote is identified by its inode and modification time. One that was
 * touched, copied again or added to cannot be told from one that the solver wrote afresh with the
 * same numbers. So the supplied file becomes a suspect, and the run is repeated without it. */
#ifndef HARNESS_DRIVERS_COMMAND_SUPPLIED_H
#define HARNESS_DRIVERS_COMMAND_SUPPLIED_H

#include "harness/formats/patterns.h"

#include <sys/stat.h>

typedef struct {
    const char *path;
    const char *original; /* a file that still has what was supplied; NULL for those of input/ */
    struct stat status;
    bool may_be_continued; /* it is the prerequisite's, so a restart may add rows to a history */
} SuppliedFile;

/* Starts as {0}. */
typedef struct {
    SuppliedFile *files;
    size_t count;
    size_t copied;  /* how many were copied or filled in; the rest are in input/ */
    Words suspects; /* their paths */
    Arena arena;
} SuppliedFiles;

bool supplied_add(SuppliedFiles *supplied, const char *path, const char *original, Error *error);
void supplied_free(SuppliedFiles *supplied);

/* Whether it is still where it was put, and no command has written to it. */
bool is_untouched(const SuppliedFile *file);

/* Fails on a file that is still as it was supplied. */
bool require_rewritten(const SuppliedFiles *supplied, const char *path, Error *error);

/* The same for a file of fields. If it starts with the content of a supplied file, that file
 * becomes a suspect. */
bool require_written(SuppliedFiles *supplied, const char *path, Error *error);

/* Whether the file at `path`, whose status is `now`, may have been made from this one. */
bool may_be_source(const SuppliedFile *file, const char *path, const struct stat *now);

/* A supplied file that has the lines from which a scanner took its last numbers becomes a suspect,
 * if a command wrote to it or it is named like a log: tail may only have printed them again. Any
 * other may be a deck, which a solver rightly echoes. */
void suspect_copied_lines(SuppliedFiles *supplied, const Scanner *scanner);
/* The same for one line. */
void suspect_copied_line(SuppliedFiles *supplied, const Text *line);

#endif
