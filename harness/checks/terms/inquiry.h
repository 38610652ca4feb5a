/* From a fit to a name that can be trusted. The sweep is run again with sources that make up for
 * the accused, and the name is confirmed only if no error is then left in the limit. */
#ifndef HARNESS_CHECKS_TERMS_INQUIRY_H
#define HARNESS_CHECKS_TERMS_INQUIRY_H

#include "harness/checks/terms/fit.h"

typedef enum {
    NO_TERM_NAMED,
    TERMS_PENDING, /* it has asked for solves, and the case will be judged again */
    TERM_GUESSED,
    TERM_CONFIRMED
} TermsAnswer;

typedef struct {
    TermsAnswer answer;
    Fit fit; /* of the last trial */
    Accusation accused;
    Remainder remainder;
    Rivals rivals;
    const char *evidence; /* a sentence: what confirms the name, or why it is only a guess */
    bool is_refuted;      /* the accused fit this problem, and not the slower one */
    /* A define whose form seems to be wrong, so that the accused only stand for it. Or NULL. */
    const Suspect *misshapen;
} Inquiry;

/* What the case's own sweep shows, with no rerun. */
Inquiry first_inquiry(const Study *study);

/* Goes on from there through reruns, as far as they are allowed. */
Inquiry full_inquiry(const Study *study);

/* naming.c: sets the check's "diagnosis", for an inquiry that has a name. */
void record_naming(const Inquiry *q);
/* The same, if the solver ignores a source that is not 0. It returns the words for that, or NULL.
 */
const char *record_ignored_sources(const Study *study);

/* unexplained.c: for an inquiry with no name. It records the failure and returns true, unless the
 * terms' own measurements say it better, as they do when a finer grid would help. */
bool record_unexplained_error(const Inquiry *first, const Inquiry *full);

#endif
