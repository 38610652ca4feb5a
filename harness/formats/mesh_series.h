/* A series of meshes in time. `compare` reads each of the times in turn, so a reader first makes an
 * index of the series, and then reads any one time from that at a cost that does not grow with the
 * length of the series. */
#ifndef HARNESS_FORMATS_MESH_SERIES_H
#define HARNESS_FORMATS_MESH_SERIES_H

#include "harness/formats/format.h"

/* Reads the time that the file asks for. Takes over the index, which the file's memo may keep. */
bool series_read(DataFile *file, SeriesMemo series, Error *error);

/* Whether this reading is from the index that an earlier one left. */
bool series_is_recalled(const DataFile *file);

/* The place of the time that is nearest to the wanted one. The times rise, and may repeat. */
size_t nearest_time(const double *times, size_t count, double wanted);

#endif
