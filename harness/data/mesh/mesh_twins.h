/* Two files that are read side by side mostly have the same mesh, which is then measured once. */
#ifndef HARNESS_DATA_MESH_MESH_TWINS_H
#define HARNESS_DATA_MESH_MESH_TWINS_H

#include "harness/data/mesh/mesh.h"

#include <pthread.h>

/* Starts as MESH_TWINS. The two meshes may share memory afterwards, so they must end together. */
typedef struct {
    pthread_mutex_t arriving;
    pthread_mutex_t measuring;
    const Mesh *first;
    bool sound;
} MeshTwins;

#define MESH_TWINS ((MeshTwins){PTHREAD_MUTEX_INITIALIZER, PTHREAD_MUTEX_INITIALIZER})

/* As mesh_measure. `twins` may be NULL. */
bool mesh_measure_once(MeshTwins *twins, Arena *arena, Mesh *mesh, Error *error);

#endif
