/* One component at points with no mesh, as a CSV file with a column for each axis. */
#ifndef HARNESS_FORMATS_COMPONENT_CSV_H
#define HARNESS_FORMATS_COMPONENT_CSV_H

#include "harness/data/model/field.h"

bool component_csv_write(const Component *part, const char *path, Error *error);

/* Sets the support and the values of `part`, from a column and so many axes. */
bool component_csv_read(Arena *arena, const char *path, const char *column, size_t dimensions,
                        Component *part, Error *error);

#endif
