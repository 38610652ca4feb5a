#ifndef HARNESS_FORMATS_ARRAY_TIME_H
#define HARNESS_FORMATS_ARRAY_TIME_H

#include "harness/formats/format.h"

/* For HDF5 and .npz files, which have no conventions for time: offers the times that file->arrays
 * state. If one array lists several and one is wanted, the others are cut down to that time. */
bool arrays_find_time(DataFile *file, Error *error);

#endif
