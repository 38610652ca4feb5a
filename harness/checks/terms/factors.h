/* Each term's factor, with its uncertainty and its verdict, and how a check records them. */
#ifndef HARNESS_CHECKS_TERMS_FACTORS_H
#define HARNESS_CHECKS_TERMS_FACTORS_H

#include "harness/checks/terms/inquiry.h"
#include "harness/checks/terms/together.h"

/* From worst to best. */
typedef enum {
    TERM_WRONG,
    TERM_INCONCLUSIVE,
    TERM_UNBOUNDED, /* inconclusive only because mistakes in other terms could cancel its own */
    TERM_RIGHT,
    TERM_LEFT_OUT,
    TERM_ABSENT
} TermVerdict;

typedef struct {
    Estimate estimate;
    TermVerdict verdict;
    bool is_accused; /* by the inquiry's likeliest accusation */
    bool has_rival;  /* another accusation gives it another factor, and widens its uncertainty */
    JointEstimate joint;
    bool is_wrong_jointly; /* alone it seems right, but with the other terms free it does not */
    /* For a term that is right only together with others, how large a mistake could still hide in
     * it. This starts as infinite, and separating.c narrows it. It is 0 for any other term. */
    double hidden;
} Factor;

typedef struct {
    const Inquiry *inquiry;
    double tolerance;
    Factor *items; /* one for each term */
    TermVerdict worst;
    const char *second_problems; /* in words, if any have told terms apart; or NULL */
    const char *why_unbounded;   /* if second problems left some term so, with what would help */
} Factors;

/* Whether an item of "except", which is an id or a text, with * for any letters, names a term. */
bool names_term(const char *pattern, const Part *term);
bool is_left_out(List except, const Part *term);

Factors factors_of(const Inquiry *inquiry, double tolerance, List except);

/* Whether the problem leaves a term right only as far as no mistakes in other terms cancel its own.
 */
bool is_right_only_together(const Factors *factors, size_t term);

/* Whether a term seems right, though a mistake beyond the tolerance could still hide in it. */
static inline bool is_unbounded(const Factors *factors, size_t term) {
    const Factor *factor = &factors->items[term];
    return factor->verdict == TERM_RIGHT && factor->hidden > factors->tolerance;
}

/* Mistakes that nearly cancel leave too little to accuse any one term, but show in a joint fit. */
void fail_if_wrong_jointly(Factors *factors, const JointEstimate *joint);
/* Gives each term that is still unbounded the verdict for that. */
void fail_if_unbounded(Factors *factors);

/* Whether an accused term is among those that do not pass. */
bool blames_a_term(const Factors *factors);

/* records.c. A measurement for each term that is judged, the worst first. */
void factors_record(const Factors *factors);
/* The table and the plot. */
void factors_show(const Factors *factors);

#endif
