/* What `inspect` says of a list of values. */
#ifndef HARNESS_FORMATS_ARRAY_SUMMARY_H
#define HARNESS_FORMATS_ARRAY_SUMMARY_H

#include "harness/formats/arrays.h"

typedef struct {
    double least; /* of the finite ones */
    double greatest;
    size_t not_finite; /* with the missing ones */
    size_t missing;
    double precision; /* from precision_of */
} ValueSummary;

ValueSummary summary_of_values(const double *values, size_t count);
/* The array may be in its file, and then this fails if it cannot be read as doubles. */
bool summary_of_array(const NamedArray *item, ValueSummary *summary, Error *error);

#endif
