/* A term's factor is measured with the other terms at 1. But mistakes in several terms can cancel,
 * if the solution makes one term much like a sum of others. So each factor is measured once more
 * with all the others free, which shows how large a mistake could hide in that way. */
#ifndef HARNESS_CHECKS_TERMS_TOGETHER_H
#define HARNESS_CHECKS_TERMS_TOGETHER_H

#include "harness/checks/terms/fit.h"

enum { MOST_PARTNERS = 3 };

typedef struct {
    Estimate estimate;
    /* The responses cancel so nearly that the true ones may cancel exactly. The estimate can then
     * show that something is wrong, but not that all is right. */
    bool may_cancel_exactly;
    /* For each term, its mistake in the set that best hides a mistake of 1 in this term. */
    const double *cancelling;
    /* The terms that do most to stand in for this one, the foremost first. */
    size_t partners[MOST_PARTNERS];
    size_t partner_count;
} JointEstimate;

/* One for each term. `is_held` is NULL, or says which terms are not free, and get no estimate. */
const JointEstimate *estimate_jointly(const Fit *fit, const bool *is_held);

/* One term's estimate once more, with the weights that suit that term best. */
JointEstimate estimate_sharply(const Fit *fit, const bool *is_held, size_t term);

/* How far off a term may be if mistakes in other terms cancel its own. It may be infinite. */
double largest_hidden_mistake(const JointEstimate *joint);

#endif
