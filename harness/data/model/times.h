/* The one rule for when two times are the same. Results, histories, references and `compare` all
 * match their times by it. */
#ifndef HARNESS_DATA_MODEL_TIMES_H
#define HARNESS_DATA_MODEL_TIMES_H

#include <stdbool.h>
#include <stddef.h>

/* Whether two times may be one time that was printed or added up differently. They must agree to
 * six digits, and be close when measured by `spacing`, the distance to the nearest other time of
 * their series. Give INFINITY for a time that stands alone. NaN is the same as nothing. */
bool same_time(double a, double b, double spacing);

/* Whether `time` is before `other`, and is not the same time. */
bool is_earlier(double time, double other);

/* The distance from times[at] to the nearest time that differs from it, or INFINITY if none does.
 * The times rise, and may repeat. */
double time_spacing(const double *times, size_t count, size_t at);

#endif
