/* The order in which jobs start, and which of them share a worker. */
#ifndef HARNESS_RUNNING_QUEUE_H
#define HARNESS_RUNNING_QUEUE_H

#include "harness/running/plan.h"

typedef struct {
    Job **jobs;
    size_t count;
    size_t first_waiting;
} Queue;

/* The costliest job first, so that the cores finish together, or else the cheapest case first. */
Queue queue_of(Plan *const *plans, size_t count, bool cheapest_first);

/* Adds the jobs of a plan from `first` on, which start after those that are already there. */
void queue_add(Queue *queue, const Plan *plan, size_t first);

/* The first job that can start now, or NULL. */
Job *queue_peek(Queue *queue);

/* The next job for the worker that has `count` of them, of which this one is the last, or NULL.
 * A brief solve takes less time than a process takes to start. Only those of one case share a
 * worker, so that whatever one leaves behind, another case cannot meet it. */
Job *queue_follower(Queue *queue, const Job *last, size_t count, size_t cores);

void queue_put_back(Queue *queue, Job *job);

#endif
