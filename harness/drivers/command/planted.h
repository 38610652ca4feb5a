/* The files that were put into a run's folder before its commands started. Nothing in them may
 * count as the run's result.
 *
 * A file that no command wrote is identified by its inode and modification time. One that was
 * touched, copied again or added to cannot be told from one that the solver wrote afresh with the
 * same numbers. So the planted file becomes a suspect, and the run is repeated without it. */
#ifndef HARNESS_DRIVERS_COMMAND_PLANTED_H
#define HARNESS_DRIVERS_COMMAND_PLANTED_H

#include "harness/base/words.h"
#include "harness/formats/patterns.h"

#include <sys/stat.h>

typedef struct {
    char *path;
    char *original; /* a file that still has what was planted; NULL for those of input/ */
    struct stat status;
    bool suspect;
} PlantedFile;

/* Starts as {0}. */
typedef struct {
    PlantedFile *files;
    size_t count;
    size_t copied; /* how many are not those of input/ */
} Planted;

bool planted_add(Planted *planted, const char *path, const char *original, Error *error);
void planted_free(Planted *planted);

/* Fails on a file that is still as it was planted. */
bool require_rewritten(const Planted *planted, const char *path, Error *error);

/* The same for a file of fields. A planted file whose bytes or rows it has becomes a suspect. */
bool require_written(Planted *planted, const char *path, Error *error);

/* The next planted file after `previous`, or from the start if that is NULL, which the file at
 * `path` may have been made from. NULL when there is no more. */
PlantedFile *next_ancestor(const Planted *planted, const PlantedFile *previous, const char *path);

/* A planted file that has the lines from which a scanner took its last numbers becomes a suspect,
 * if a command wrote to it or it is named like a log: tail may only have printed them again. Any
 * other may be a deck, which a solver rightly echoes. */
void suspect_copied_lines(Planted *planted, const Scanner *scanner);

/* For after the output at t = 0 was read, which may well be a file that the solver was given. */
void forget_suspects(Planted *planted);

#endif
