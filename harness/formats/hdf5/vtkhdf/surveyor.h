/* For finding which rows of a mesh's datasets belong to each step and partition. */
#ifndef HARNESS_FORMATS_HDF5_VTKHDF_SURVEYOR_H
#define HARNESS_FORMATS_HDF5_VTKHDF_SURVEYOR_H

#include "harness/formats/hdf5/vtkhdf/vtkhdf.h"

#ifdef MACHGATE_HDF5_SONAME
typedef struct {
    Vtkhdf *v;
    MeshGroup *mesh;
    const char *steps; /* the path of its group Steps */
    size_t parts;      /* how many entries of a table such as NumberOfPoints its steps use */
    Error *error;
} Surveyor;

/* A count of something in each partition, and how many of them come before each step. */
typedef struct {
    size_t *sums;
    size_t *starts;
} Tally;

static inline size_t *new_sizes(const Surveyor *s, size_t count) {
    return TAKE(&s->v->own.arena, size_t, count);
}

/* rows.c */

/* One column of a table in Steps. With no steps in time, it is a single 0. */
bool survey_starts(const Surveyor *s, const char *name, size_t column, size_t columns,
                   size_t **starts);
/* Adds up a table that has an entry for each partition. */
bool survey_sums(const Surveyor *s, const char *group, const char *name, size_t **sums);
/* No step may go past the end of the dataset, and each row must be some step's, or it would never
 * be judged. Steps may use the same rows again, but one that starts inside another's and goes on
 * past them shows a wrong count. It sorts the ranges, of which each step has one. */
bool ranges_fit(const Surveyor *s, const Stored *stored, RowRange *ranges);
bool rows_fit(const Surveyor *s, const SharedRows *rows);
/* Takes a dataset that has `width` numbers for each thing that is tallied. */
bool survey_rows(const Surveyor *s, const char *group, const char *name, Tally tally, size_t width,
                 SharedRows *rows);
/* The offsets of lists have a row more than there are lists, in every partition. Steps counts only
 * the lists, so a row is added for each earlier partition. */
bool survey_offsets(const Surveyor *s, const char *group, const char *name, Tally lists,
                    SharedRows *rows);

/* arrays.c: these add what the mesh has in CellData or PointData, and in FieldData. */

bool survey_arrays(const Surveyor *s, MeshPart part, Tally tally);
bool survey_field_data(const Surveyor *s);

#endif
#endif
