#include "harness/running/queue.h"

#include "harness/base/sorting.h"
#include "harness/running/builds.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_FOR_A_WORKER = 48 };

/* A job that costs less takes a few hundredths of a second, and may share a worker. */
static const double BRIEF_COST = 3e6;

/* Drawn problems count as brief: they are small, and their odd units make their cost a poor guess.
 */
static bool is_brief(const Job *job) {
    const Solve *solve = &job->solution.solve;
    return solve->driver->shares_worker && job->cores.most == 1 &&
           (job->urgency < BRIEF_COST || job->plan->c->draws > 0);
}

/* Long jobs come first, the most urgent of them first. Brief ones follow case by case, each in the
 * order of its runs. With `cheapest_first`, that order holds only within a case. */
static int starts_earlier(const void *a, const void *b, void *cheapest_first) {
    const Job *first = *(Job *const *)a;
    const Job *second = *(Job *const *)b;
    const Plan *one = first->plan;
    const Plan *other = second->plan;
    const bool cheapest = *(const bool *)cheapest_first;
    if (one != other && (cheapest || (is_brief(first) && is_brief(second)))) {
        const int by_cost = (cheapest ? 1 : -1) * ORDER_OF(one->cost, other->cost);
        return by_cost != 0 ? by_cost : strcmp(one->c->name, other->c->name);
    }
    if (is_brief(first) != is_brief(second)) {
        return is_brief(first) ? 1 : -1;
    }
    return is_brief(first) ? ORDER_OF(first->solution.solve.run, second->solution.solve.run)
                           : ORDER_OF(second->urgency, first->urgency);
}

void queue_add(Queue *queue, const Plan *plan, size_t first) {
    for (size_t i = first; i < plan->job_count; i++) {
        *APPEND(queue->jobs, queue->count) = plan->jobs[i];
    }
}

Queue queue_of(Plan *const *plans, size_t count, bool cheapest_first) {
    Queue queue = {0};
    for (size_t p = 0; p < count; p++) {
        queue_add(&queue, plans[p], 0);
    }
    if (queue.count > 0) {
        qsort_r(queue.jobs, queue.count, sizeof(Job *), starts_earlier, &cheapest_first);
    }
    return queue;
}

static bool can_start(const Job *job) {
    const Plan *prerequisite = job->plan->prerequisite;
    const Build *build = job->build;
    if ((prerequisite != NULL && !prerequisite->is_judged) ||
        (build != NULL && (build->state == BUILD_WANTED || build->state == BUILD_RUNNING))) {
        return false;
    }
    for (size_t i = 0; i < job->after_count; i++) {
        if (job->after[i]->state != FINISHED) {
            return false;
        }
    }
    return job->state == WAITING;
}

Job *queue_peek(Queue *queue) {
    while (queue->first_waiting < queue->count &&
           queue->jobs[queue->first_waiting]->state != WAITING) {
        queue->first_waiting++;
    }
    for (size_t i = queue->first_waiting; i < queue->count; i++) {
        if (can_start(queue->jobs[i])) {
            return queue->jobs[i];
        }
    }
    return NULL;
}

/* Towards the end a worker gets fewer, so that no core is left without. */
Job *queue_follower(Queue *queue, const Job *last, size_t count, size_t cores) {
    Job *next = queue_peek(queue);
    const bool room =
        count < MOST_FOR_A_WORKER && 2 * count * (cores - 1) < queue->count - queue->first_waiting;
    return next != NULL && room && next->plan == last->plan && is_brief(last) && is_brief(next) &&
                   next->solution.solve.run->timeout == last->solution.solve.run->timeout
               ? next
               : NULL;
}

void queue_put_back(Queue *queue, Job *job) {
    job->state = WAITING;
    queue->first_waiting = 0;
}
