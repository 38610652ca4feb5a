/* The index of a document's grids, which series.c makes and choosing.c uses. */
#ifndef HARNESS_FORMATS_HDF5_XDMF_SERIES_H
#define HARNESS_FORMATS_HDF5_XDMF_SERIES_H

#include "harness/formats/hdf5/xdmf/xdmf.h"

/* A uniform grid, with what it has from the collections around it. */
typedef struct {
    const Element *grid;
    size_t series; /* its temporal collection, from 1 */
    size_t step;   /* from 1; the grids of one step must be of one time */
    bool timed;
    double time;
} Leaf;

/* An attribute that some step of a series has. */
typedef struct {
    const char *name;
    const Leaf *first; /* that has it */
} SeriesField;

struct GridIndex {
    Leaf *leaves; /* in the file's order */
    size_t count;
    size_t serial;       /* the last number that a series or a step got */
    Elements notes;      /* of the document, its Domain and its temporal collections */
    const Leaf **sorted; /* first those with no time, and then the others by their times */
    size_t untimed;
    double *times; /* of those others */
    SeriesField *fields;
    size_t field_count;
};

bool is_temporal(const Element *grid);
void add_notes(const Element *parent, Elements *notes);
int leaves_by_place(const void *first, const void *second); /* to sort pointers to leaves */

#endif
