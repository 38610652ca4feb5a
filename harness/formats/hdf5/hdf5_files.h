/* What the formats ask of an HDF5 file. Without libhdf5 each is an error that says so. Call them
 * under the libraries' lock. */
#ifndef HARNESS_FORMATS_HDF5_HDF5_FILES_H
#define HARNESS_FORMATS_HDF5_HDF5_FILES_H

#include "harness/base/loading.h"
#include "harness/formats/array_source.h"

/* Neither libhdf5 nor libnetcdf is safe in threads, and one calls the other, so they have one lock.
 * This holds it until the scope ends. A thread that has it may take it again. */
#define HOLD_LIBRARIES                                                                             \
    __attribute__((unused)) AUTO(libraries_unlock) const bool held = libraries_lock()
bool libraries_lock(void);
void libraries_unlock(const bool *locked);

bool hdf5_has_signature(const Text *head);

/* Fills in file->arrays, the attributes and the time. */
bool hdf5_read_archive(DataFile *file, Error *error);
/* Whether its root has one of netCDF's own attributes. */
bool hdf5_is_netcdf(const char *path);

/* A dataset of numbers that has all its values, or else NULL. `stream` is the same file. */
ArraySource *hdf5_source_of(const char *path, FILE *stream, const char *name);

bool hdf5_extent(const char *path, const char *name, Extent *extent, Error *error);
/* The slab lies within the dataset. The caller frees the values, either way. */
bool hdf5_read_slab(DataFile *file, const char *path, const char *name, const Slab *slab,
                    double **values, Error *error);

/* Fails if libnetcdf, which follows everything, would be led out of the file or in a circle. Adds
 * the datasets that it would misread to `faulty`. One with an unknown filter gets a problem, and
 * one that has no storage for some of its values gets none. */
bool hdf5_survey(DataFile *file, Archive *faulty, Error *error);

#endif
