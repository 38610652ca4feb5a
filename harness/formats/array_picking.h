/* How a case picks parts of a file's arrays, so that what is left fits the three axes of space. */
#ifndef HARNESS_FORMATS_ARRAY_PICKING_H
#define HARNESS_FORMATS_ARRAY_PICKING_H

#include "harness/formats/result.h"

/* Changes file->arrays in three steps, by the keys of case/file_keys.h:
 *   1. For each name in "fields" that has a subscript, as "q[0, :, :]" has, it adds that part.
 *   2. It cuts every array along the dimensions in "index", and notes those in g.
 *   3. It drops the indices of length 1 from the arrays that still have over three.
 * What is picked keeps its positions and its weights. */
bool pick_parts_of_arrays(Gathering *g, DataFile *file, Error *error);

/* Fails if "index" has a dimension that was found in none of the files, which `source` names. */
bool require_picked_dimensions(const cJSON *keys, const Words *found, const char *source,
                               Error *error);

#endif
