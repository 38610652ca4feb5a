/* The folders of a case. Each processor of a decomposed one has a folder that is laid out as a
 * case is. */
#ifndef HARNESS_FORMATS_OPENFOAM_FOLDERS_H
#define HARNESS_FORMATS_OPENFOAM_FOLDERS_H

#include "harness/formats/openfoam/poly_mesh.h"

typedef struct {
    double time; /* by its name */
    const char *path;
} TimeFolder;

typedef struct {
    const char *path;
    TimeFolder *times; /* rising */
    size_t time_count;
} CaseFolder;

/* times.c. What these make is in the file's arena. */

bool foam_is_time(const char *name, double *time);
bool case_folder_list(DataFile *file, const char *path, CaseFolder *folder, Error *error);
const TimeFolder *case_folder_at(const CaseFolder *folder, double time); /* or NULL */

/* Chooses among the times of all the folders, and takes it from the first that has it. `chosen` is
 * NULL if they have none. */
bool foam_choose_time(DataFile *file, const CaseFolder *folders, size_t count,
                      const TimeFolder **chosen, Error *error);
/* The value in a file uniform/time. */
bool foam_stored_time(FoamStream *s, double *time, Error *error);

/* piece.c: adds the mesh and the fields that a folder has at one of its times, or with NULL only
 * its constant mesh. The caller frees the mesh either way. */
bool case_folder_read(DataFile *file, const CaseFolder *folder, const TimeFolder *at,
                      PolyMesh *mesh, Error *error);
bool foam_has_folder(const char *folder, const char *name);

#endif
