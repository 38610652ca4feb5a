#ifndef HARNESS_FORMATS_VTK_VTU_WRITING_H
#define HARNESS_FORMATS_VTK_VTU_WRITING_H

#include "harness/data/mesh/mesh.h"

/* Writes its nodes and cells, which read back the same and in the same order. */
bool mesh_write_vtu(const Mesh *mesh, const char *path, Error *error);

#endif
