/* Work that is cut into parts, which may run at the same time. */
#ifndef MACHGATE_TEAM_H
#define MACHGATE_TEAM_H

#include <stddef.h>

typedef struct {
    size_t part;
    size_t first;
    size_t end;
} Range;

/* No part may write what another reads or writes. */
typedef void (*Task)(void *context, Range range);

typedef struct {
    size_t size; /* the number of threads; 0 stands for 1 */
    /* NULL for one thread. Only threads.c sets it, so only a program that asks for threads has to
     * link OpenMP. */
    void (*run)(size_t size, size_t count, Task task, void *context);
} Team;

/* Cuts the range from 0 to `count` into a part for each thread, and runs the task on them all. */
static inline void share_out(const Team *team, size_t count, Task task, void *context) {
    if (team->size > 1) {
        team->run(team->size, count, task, context);
    } else {
        task(context, (Range){.end = count});
    }
}

#endif
