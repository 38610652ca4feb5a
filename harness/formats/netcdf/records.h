/* The arrays of a netCDF file's variables, at one time. All is under the libraries' lock. */
#ifndef HARNESS_FORMATS_NETCDF_RECORDS_H
#define HARNESS_FORMATS_NETCDF_RECORDS_H

#include "harness/formats/netcdf/classic.h"
#include "harness/formats/netcdf/coding.h"

#ifdef MACHGATE_NETCDF_SONAME

enum { NO_DIMENSION = -1 };

/* What is kept of a variable from one time to the next. */
typedef struct {
    ArraySource *stored; /* all of its numbers, as they are stored; NULL until it is first read */
    Coding coding;
    Conventions conventions;
} VariableReader;

/* A file that stays open for as long as its arrays may be read. */
typedef struct {
    DataFile store; /* owns the names and the stream */
    Archive faulty;
    Variables variables;
    VariableReader *readers; /* for each variable */
    FILE *stream;
    ClassicLayout classic; /* empty for netCDF-4 */
    size_t cache_bytes;    /* that libnetcdf has been allowed for chunks */
} NetcdfFile;

/* sources.c. Close it either way. */
bool netcdf_open(const char *path, NetcdfFile *netcdf, Error *error);
void netcdf_close(NetcdfFile *netcdf);
/* The fastest way to a numeric variable's stored numbers, if they are to be read one place of the
 * dimension `time` after another. That may be NO_DIMENSION. */
ArraySource *stored_numbers_of(NetcdfFile *netcdf, const Variable *variable, int time);

/* records.c: gives the item the variable's array at this place along the dimension `time`, or else
 * a problem. */
void variable_read_record(NetcdfFile *netcdf, DataFile *file, const Variable *variable, int time,
                          size_t record, NamedArray *item);

#endif
#endif
