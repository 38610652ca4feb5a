/* When the runs of a sweep should agree and do not, one of them is often alone in differing. */
#ifndef HARNESS_CHECKS_ODD_ONE_OUT_H
#define HARNESS_CHECKS_ODD_ONE_OUT_H

#include "harness/judging/judging.h"

/* Whether two runs agree, by their places in j->runs. It records nothing. */
typedef struct {
    bool (*agree)(void *context, size_t a, size_t b);
    void *context;
} RunComparison;

/* The place of the run that agrees with no other, while all the others agree with the first of
 * them. It is `count` if there is no such run, as with fewer than three. */
size_t odd_one_out(size_t count, RunComparison comparison);

/* "the odd one out is ranks=1, since the other 3 runs agree", or NULL for j->run_count. */
const char *odd_one_words(Judging *j, size_t odd);

#endif
