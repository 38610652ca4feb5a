/* How far a result is from what it is compared with. */
#ifndef HARNESS_TRUTH_DEVIATION_H
#define HARNESS_TRUTH_DEVIATION_H

#include "harness/judging/view.h"

/* Two fields at the same points. */
typedef struct {
    Field result;
    Field reference;
    bool reference_is_rounded; /* as another run is; a known or published value is taken as it is */
    Trace rows; /* if the points are rows of a history; else its series does not exist */
} Comparison;

/* The subject and the check's "against": a field, one number, or every row of a column. False if an
 * error was recorded. */
bool view_comparison(Judging *j, const Run *run, Subject subject, Comparison *comparison);

/* "u on y = 0", or "drag over the rows of its history". */
const char *subject_words(Judging *j, Subject subject);

typedef struct {
    double error;
    double size; /* of the reference, in the same units */
    Rounding rounding;
    Spot worst;
    Place place; /* of the worst point */
} Deviation;

Deviation deviation_of(const Comparison *comparison, Norm norm, bool relative);

/* As show_comparison. The rows of a history have their plot already. */
void show_deviation(Judging *j, const Run *run, const Comparison *comparison, Spot worst);

#endif
