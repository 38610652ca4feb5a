/* The folders of a case. Each processor of a decomposed one has a folder that is laid out as a
 * case is. */
#ifndef HARNESS_FORMATS_OPENFOAM_FOLDERS_H
#define HARNESS_FORMATS_OPENFOAM_FOLDERS_H

#include "harness/formats/openfoam/poly_mesh.h"

typedef struct {
    double time; /* by its name */
    const char *path;
    /* For each file of the mesh, the last time so far that has it, from 1; or 0 for constant. */
    size_t mesh_times[MESH_FILES];
} TimeFolder;

typedef struct {
    const char *path;
    TimeFolder *times; /* rising */
    size_t time_count;
} CaseFolder;

/* case.c: these take a folder's name. */
bool foam_is_piece(const char *name); /* of one processor, or collated */
bool foam_is_collated(const char *name);

/* times.c */

extern const char *const MESH_NAMES[MESH_FILES + 1]; /* ends in NULL */

bool foam_is_time(const char *name, double *time);
bool case_folder_list(const DataFile *file, Arena *arena, const char *path, CaseFolder *folder,
                      Error *error);
const TimeFolder *case_folder_at(const CaseFolder *folder, double time); /* or NULL */

/* Chooses among the times that the folders are named for, which rise, and takes it from the first
 * folder that has it. */
bool foam_choose_time(DataFile *file, const CaseFolder *folders, size_t folder_count,
                      const double *named, size_t count, const TimeFolder **chosen, Error *error);
/* The value in a file uniform/time. */
bool foam_stored_time(FoamStream *s, double *time);

/* piece.c: adds the mesh and the fields that a folder has at one of its times, or with NULL only
 * its constant mesh. The caller frees the mesh either way. */
bool case_folder_read(DataFile *file, const CaseFolder *folder, const TimeFolder *at,
                      PolyMesh *mesh, Error *error);
bool foam_has_folder(const char *folder, const char *name);
/* A backup or a hidden file, which OpenFOAM does not read either. */
bool foam_is_spare(const char *name);

/* unread.c. The first two are the format's `use_of` and `split_alike`. */
FileUse foam_use_of(const char *folder, const char *name);
bool foam_split_alike(const char *piece, const char *other);
/* Notes the fields of a reconstructed time that only the processors hold, as ones that cannot be
 * used. */
bool foam_add_unreconstructed(DataFile *file, const TimeFolder *own, const CaseFolder *processors,
                              size_t count, Error *error);

#endif
