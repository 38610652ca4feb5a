#!/bin/sh
# openfoam_ranks.sh RANKS: icoFoam refuses -parallel on one rank, so there it runs by itself.
set -e
blockMesh
if [ "$1" = 1 ]; then
    icoFoam
else
    decomposePar
    mpirun --oversubscribe -n "$1" icoFoam -parallel
    reconstructPar
fi
