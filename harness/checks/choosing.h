/* Which of a case's checks are judged: those that --check names and --without does not. */
#ifndef HARNESS_CHECKS_CHOOSING_H
#define HARNESS_CHECKS_CHOOSING_H

#include "harness/case/case.h"

typedef struct {
    Words name_parts; /* of --check; all are required */
    Words without;    /* kinds of check, "pinned" or "scheme" */
    bool skips_all;   /* no check's numbers are worked out */
    /* Then --check only chooses what is recorded, and skips nothing. No golden is left out. */
    bool is_for_blessing;
    bool keeps_plain_values; /* "pinned" and "scheme" do not leave out what `bless` is to rewrite */
} CheckChoice;

/* Refuses a word of --without that means nothing. */
bool choice_is_sound(const CheckChoice *choice, Error *error);

/* Whether --check names a check of the case, or is not given. */
bool has_chosen_check(const Case *c, const CheckChoice *choice);
/* Fills in the error for a --check that names no check of these cases. It returns false. */
bool refuse_check_names(Case *const *cases, size_t count, const CheckChoice *choice, Error *error);

/* Marks the checks that are not to be judged, so that nothing is solved for them. */
void skip_unwanted_checks(const Case *c, const CheckChoice *choice);

#endif
