/* Finds the time of a file that gives it as a named number: a column, a variable, an attribute, or
 * "time = 0.3" in a title. A reader offers every such number, and need not know the names. */
#ifndef HARNESS_FORMATS_STATED_TIME_H
#define HARNESS_FORMATS_STATED_TIME_H

#include "harness/formats/format.h"

/* How surely a name means the time. A bare t may be a temperature. */
typedef enum { NOT_THE_TIME, PERHAPS_THE_TIME, THE_TIME } TimeClaim;

/* If the case gave result.time, only that name counts. Else the usual spellings do, in any group
 * and with any unit in brackets, unless the case ignores the name or maps it as a field. */
TimeClaim time_claim(const DataFile *file, const char *name);

/* "cputime" of "run/CPU_time [s]". The caller frees it. */
char *plain_name(const char *name);

/* Whether there are values, and all are the same, as when a time is stored at every point. */
bool is_constant(const double *values, size_t count);
/* Notes the number if its name may mean the time. */
void data_file_offer_time(DataFile *file, const char *name, double value);
/* Offers each number in a title or a comment that follows a name, as in "time = 0.3" or "time 0.3".
 */
void data_file_offer_title(DataFile *file, const char *title);

/* For a file that a case reads: fails if it states two times, or lacks the one that the case named.
 */
bool require_clear_time(const DataFile *file, Error *error);

/* For formats.c, once a file is read: takes its time from the offers from `first` on. */
bool settle_stated_time(DataFile *file, size_t first, Error *error);

/* The time that is stated on an array, or else on the nearest group around it. NULL if none is. */
const StatedTime *stated_time_of(const DataFile *file, const char *array);

/* array_time.c: offers the times in file->arrays, for HDF5 and .npz files, which have no
 * conventions for time. If an array lists several times and one is wanted, every other array is cut
 * down to that time. */
bool arrays_find_time(DataFile *file, Error *error);

#endif
