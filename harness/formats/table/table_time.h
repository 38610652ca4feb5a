#ifndef HARNESS_FORMATS_TABLE_TABLE_TIME_H
#define HARNESS_FORMATS_TABLE_TABLE_TIME_H

#include "harness/formats/format.h"

/* Offers the times that file->table states. If it holds several and one is wanted, it keeps only
 * the rows of that time. */
bool table_find_time(DataFile *file, Error *error);

#endif
