/* How far a result is from what it is compared with. */
#ifndef HARNESS_TRUTH_DEVIATION_H
#define HARNESS_TRUTH_DEVIATION_H

#include "harness/truth/against.h"

/* Two fields at the same points. */
typedef struct {
    Field result;
    Field reference;
    bool reference_is_rounded; /* as another run is; a known or published value is taken as it is */
    Trace rows; /* if the points are rows of a history; else its series does not exist */
} Comparison;

/* The subject and the check's "against": a field, one number, or every row of a column. False if an
 * error was recorded. */
bool view_comparison(Judging *j, const Run *run, Comparison *comparison);

/* "u on y = 0", or "drag over the rows of its history". */
const char *subject_words(Judging *j);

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

/* row_errors.c. Whether a check judges every row: its subject is a column, and it gives a "norm".
 */
bool is_over_rows(const Check *check);
/* The column and its reference, with a point for each row up to the check's time. Each of N rows
 * weighs 1/N. It adds their plot. False if an error was recorded. */
bool view_rows(Judging *j, const Run *run, Comparison *comparison);

#endif
