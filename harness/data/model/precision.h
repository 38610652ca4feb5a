/* How many digits a file kept, and so how far its numbers may be from those that the solver had. */
#ifndef HARNESS_DATA_MODEL_PRECISION_H
#define HARNESS_DATA_MODEL_PRECISION_H

#include "harness/base/text.h"
#include "harness/data/model/notation.h"

/* A number may be off by the largest of the three amounts. {0} is for exact numbers. */
typedef struct {
    int digits;      /* half a unit in the last of so many significant digits; 0 for none */
    double relative; /* this fraction of its size */
    double absolute;
    bool guessed; /* from too few numbers to show their format, so they may well have more digits */
    Phrase words; /* for messages, such as "6 significant digits" */
} Precision;

static inline bool is_exact(const Precision *precision) {
    return precision->digits == 0 && precision->relative == 0.0 && precision->absolute == 0.0;
}

/* One column or array of a file. */
typedef struct {
    const double *values;
    size_t count;
    size_t stride; /* from one value to the next */
    Notation notation;
    bool may_count;       /* if its values are all whole, and short for the file, they are exact */
    Precision *precision; /* gets the answer */
    bool is_time;         /* often printed in its own way, so a few times say nothing of the rest */
} StoredNumbers;

/* Tells the precision of each column of one file, from its notation and its values. Values that
 * are round, such as 1 and 2.5 with no zeros after them, show nothing: they get the digits of the
 * other columns that are printed in the same way, and are exact if there are none. */
void tell_precisions(const StoredNumbers *columns, size_t count);

/* A unit in the last digit that a number needs: 0.1 for 2.5. It is 0 for 0, and for 1/3. */
double last_digit_of(double number);

/* The most by which a stored value may be off. */
double rounding_at(const Precision *precision, double value);

/* The precision of values that were worked out from stored ones, where value i may be off by
 * changes[i]. It keeps the words of `source`. */
Precision precision_of_changes(const Precision *source, const double *values, const double *changes,
                               size_t count);

/* For positions, which are taken to be coarse whenever they might be: the most that storing may
 * have changed them by, as a fraction of their size. It is that of single precision, or of the 6 to
 * 12 digits that their values have, or else 0. */
double precision_of(const double *values, size_t count);

#endif
