/* An AMReX plotfile is a folder. Its Header describes the levels, and names a MultiFab for each,
 * such as Level_0/Cell. That is a list of boxes in Level_0/Cell_H, whose values are in the files
 * Level_0/Cell_D_00000 and so on. The values of one box are called a FAB. The layout is that of
 * AMReX's WriteGenericPlotfileHeader and VisMF. */
#ifndef HARNESS_FORMATS_AMREX_PLOTFILE_H
#define HARNESS_FORMATS_AMREX_PLOTFILE_H

#include "harness/formats/amrex/scanner.h"
#include "harness/formats/numbers.h"

typedef struct {
    NumberType type;
    bool big_endian;
} RealFormat;

typedef struct {
    IndexBox valid;
    IndexBox stored;  /* with the ghosts around it */
    const char *name; /* of its file, from the plotfile's folder */
    const char *path;
    size_t offset;
    RealFormat format;
    const unsigned char *bytes; /* one component after another, each with x varying fastest */
    uint32_t *covered;          /* for each valid cell, how many of the next level's lie in it */
} Fab;

typedef struct {
    const char *name;
    const char *path; /* of its list of boxes */
    size_t components;
    Fab *fabs;
    size_t count;
} MultiFab;

typedef struct {
    IndexBox domain;
    size_t ratio[3]; /* to the level before */
    size_t box_count;
    double *corners; /* as the Header gives them: each box's two ends along each axis */
    MultiFab cells;
    /* Of the nodes, as on ERF's terrain. Its name is NULL if there are none. */
    MultiFab displacements;
} PlotLevel;

typedef struct {
    Arena arena;
    Words variables;
    size_t dimensions;
    double time;
    double low[3];
    double high[3];
    Coordinates coordinates;
    size_t level_count;
    PlotLevel levels[MOST_LEVELS];
    Words files; /* that have been read, from its folder */
} Plotfile;

/* The cells of one kind in a box. */
typedef struct {
    const Plotfile *plot;
    const PlotLevel *level;
    const Fab *fab;
    const Fab *displacements; /* or NULL */
    size_t *cells;            /* their places among those that the box stores, rising */
    size_t count;
} BoxPart;

/* Where a cell starts along an axis, before any displacement. The fraction is the same double on
 * every level that has this edge, so the levels meet exactly. */
static inline double plot_edge(const Plotfile *plot, const PlotLevel *level, size_t axis,
                               int64_t index) {
    const double fraction =
        (double)(index - level->domain.low[axis]) / (double)level->domain.shape[axis];
    return fraction == 1.0 ? plot->high[axis]
                           : plot->low[axis] + fraction * (plot->high[axis] - plot->low[axis]);
}

/* header.c. The first also hands over the numbers and texts that lie on no cell. */
bool plot_read_header(DataFile *file, Plotfile *plot, Error *error);
bool plot_boxes_fit_header(const Plotfile *plot, const PlotLevel *level, Error *error);

/* multifab.c. The MultiFab comes with its name and its count of components. */
bool plot_read_multifab(DataFile *file, Plotfile *plot, MultiFab *all, size_t box_count,
                        Error *error);
/* One component of a box, with its ghosts. */
Numbers fab_values(const Fab *fab, size_t component);

/* covering.c: sets each Fab's `covered`. It fails unless the levels fit into each other. */
bool plot_find_covered(Plotfile *plot, Error *error);

/* body.c. The variable with each cell's fraction of fluid, or NOT_INDEXED if all count as fluid. */
size_t plot_fraction_variable(const DataFile *file, const Plotfile *plot);
/* Drops the cells that have no fluid, and gives the fractions of the rest. */
bool part_keep_fluid(const DataFile *file, BoxPart *part, size_t variable, double *fractions,
                     Error *error);

/* cells.c */
bool plot_hand_over(DataFile *file, const Plotfile *plot, Error *error);

/* other_files.c: names what else lies in the plotfile's inner folders, such as particles. */
bool plot_name_other_files(DataFile *file, Plotfile *plot, Error *error);
FileUse plot_use_of(const char *folder, const char *name);

#endif
