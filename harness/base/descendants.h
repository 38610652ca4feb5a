/* The processes that this one started, and all that those started, as /proc shows them. The caller
 * must be a subreaper, so that a process stays among them when its parent ends. */
#ifndef HARNESS_BASE_DESCENDANTS_H
#define HARNESS_BASE_DESCENDANTS_H

#include "harness/base/words.h"

#include <sys/types.h>

typedef struct {
    pid_t pid;
    pid_t parent;
    char name[16];
    bool busy;           /* on a processor, or waiting for one or for a disk */
    unsigned long ticks; /* the processor time that it has used */
} Descendant;

pid_t parent_of(pid_t pid); /* or 0 if that process is gone */

/* A parent comes before its children. The caller frees the list. */
Descendant *list_descendants(size_t *count);

/* Reaps the children that have ended, and says whether any is left. */
bool has_descendants(void);

/* Kills them all, and waits until they are gone. */
void end_descendants(void);

/* A process READS_A_PIPE if only others can write to that pipe, as with tee or grep in a pipeline.
 * `inherited` has the inodes of pipes that do not count. */
typedef enum { HAS_NO_PIPE, HAS_A_PIPE, READS_A_PIPE } PipeUse;

PipeUse pipe_use(pid_t pid, const Words *inherited);

/* The inodes of the pipes that this process has open. */
Words own_pipes(void);

#endif
