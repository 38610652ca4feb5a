/* Guesses which cells of two meshes are the same, by rounding their centres to a lattice. */
#ifndef HARNESS_DATA_MESH_CENTRE_LATTICE_H
#define HARNESS_DATA_MESH_CENTRE_LATTICE_H

#include "harness/data/mesh/mesh_pairing.h"

typedef struct {
    double step;
    /* A guess is made only if no other centre can be nearer. Otherwise it is the first cell at that
     * point of the lattice. */
    bool only_nearest;
} CentreLattice;

/* For each cell of the first mesh whose entry in `partners` is UNPAIRED, a cell of the second that
 * is not `taken`. Where there is no guess, it gives UNPAIRED. The caller frees the list. */
uint32_t *guess_partners(const Mesh *const *meshes, CentreLattice lattice, const uint32_t *partners,
                         const bool *taken);

#endif
