/* Extra solves of a study's problem, each changed so that some kind of bug can no longer show. */
#ifndef HARNESS_DIAGNOSIS_QUESTIONS_H
#define HARNESS_DIAGNOSIS_QUESTIONS_H

#include "harness/diagnosis/study.h"

typedef enum { ANSWERED, AWAITED, UNANSWERED } Reply;

typedef struct {
    Reply reply;
    Errors errors; /* if it is answered */
    Recovery recovery;
} Answer;

static inline Answer no_answer(Reply reply) {
    return (Answer){.reply = reply, .recovery = ORDER_UNCLEAR};
}

/* The same problem, up to this fraction of its time. It is not answered by a solver that takes no
 * notice of the case's end time. Its `recovery` is not worked out. */
Answer ask_until(const ErrorStudy *s, double fraction);
bool can_end_early(const ErrorStudy *s);

/* These make other manufactured solutions of the case's own, so they need its equations. */
bool can_change_solution(const ErrorStudy *s);
Answer ask_steady(const ErrorStudy *s);                     /* it does not change in time */
Answer ask_uniform_along(const ErrorStudy *s, size_t axis); /* it does not vary along an axis */
Answer ask_uniform_at_start(const ErrorStudy *s);           /* it grows out of a uniform state */
Answer ask_uniform_at_ends(const ErrorStudy *s);            /* it flattens towards every boundary */
/* A parameter has a factor, for the solver and in the sources. `id` is its part's. */
Answer ask_scaled(const ErrorStudy *s, const char *parameter, const char *id, double factor);

#endif
