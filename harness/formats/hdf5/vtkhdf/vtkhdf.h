/* VTKHDF, which is VTK's meshes in an HDF5 file. The group /VTKHDF holds one mesh, or a group for
 * each block. Every dataset of a mesh has the rows of its partitions one after another, and those
 * of its steps in time. Small tables say where each begins: NumberOfPoints and the like have an
 * entry for each partition, and the datasets in Steps have one for each step.
 *
 * A file is opened once, when the tables are read and checked. Any step can then be read from it.
 */
#ifndef HARNESS_FORMATS_HDF5_VTKHDF_VTKHDF_H
#define HARNESS_FORMATS_HDF5_VTKHDF_VTKHDF_H

#include "harness/formats/hdf5/library.h"

#ifdef MACHGATE_HDF5_SONAME
#include "harness/formats/timeline.h"
#include "harness/formats/vtk/blocks.h"
#include "harness/formats/vtk/cells.h"

#define VTKHDF_ASSEMBLY "VTKHDF/Assembly"

/* A dataset whose rows are shared out among partitions and steps. */
typedef struct {
    const Stored *stored; /* NULL if the mesh has no such dataset */
    const size_t *sums;   /* for each partition and one more, the rows of those before it */
    const size_t *starts; /* for each step, its first row */
} SharedRows;

/* Lists of numbers, such as the nodes of cells. The offsets of each partition start with a 0. */
typedef struct {
    SharedRows items;
    SharedRows offsets;
} SharedLists;

/* Polygonal data has lists for each PolygonalKind, and an unstructured grid has these. */
enum { NODES_OF_CELLS, NODES_OF_FACES, FACES_OF_CELLS };
enum { LIST_KINDS = POLYGONAL_KINDS };

typedef struct {
    const char *name;
    MeshPart part;
    size_t components;
    SharedRows rows;
} MeshArray;

typedef struct {
    size_t start;
    size_t end;
} RowRange;

/* The part of an array of field data that one step has. */
typedef struct {
    RowRange range;
    size_t rows; /* of one partition's copy. VTK's writer puts those of the others after it. */
    size_t components;
} LooseStep;

/* An array that belongs to no cell or node. */
typedef struct {
    const char *name;
    const Stored *stored;
    const LooseStep *steps; /* NULL if all of it holds at every step */
} LooseArray;

typedef enum { UNSTRUCTURED_GRID, POLY_DATA, IMAGE_DATA } MeshType;

/* A group that holds a mesh. One with no steps in time counts as having one step. */
typedef struct {
    const char *path;
    MeshType type;
    bool has_steps;
    size_t step_count;
    const size_t *first_parts; /* for each step */
    const size_t *part_counts;

    SharedRows points;
    SharedRows types;
    SharedLists lists[LIST_KINDS];

    Block extent; /* these two are of an image */
    ImageFrame frame;

    MeshArray *arrays;
    size_t array_count;
} MeshGroup;

typedef struct {
    Stored stored;     /* of a dataset that is taken */
    const char *shown; /* once it is taken, the name that its attributes go by */
} Object;

typedef struct {
    /* This has the attributes by their paths, the list of what is not compared, and an arena that
     * lasts for all the steps. */
    DataFile own;
    bool *attribute_is_taken;
    hid_t root;
    Entries entries;
    Object *objects; /* for each entry */
    NameIndex places;
    MeshGroup *meshes;
    size_t mesh_count;
    LooseArray *loose;
    size_t loose_count;
    Timeline timeline; /* with no times if there are no steps */
} Vtkhdf;

/* objects.c. `group` is a path from the root. All are called under the libraries' lock. */

/* Lists the objects, and reads their attributes. Free it either way. */
bool vtkhdf_open(Vtkhdf *v, const DataFile *file, Error *error);
void vtkhdf_free(Vtkhdf *v);

/* The name of an entry that is directly in the group, or else NULL. */
const char *name_in_group(const Entry *entry, const char *group);
bool has_object(const Vtkhdf *v, const char *group, const char *name);
/* Opens it, and so marks it as understood. NULL on failure, as when there is none. */
Stored *take_dataset(Vtkhdf *v, const char *group, const char *name, Error *error);
/* Takes a dataset of sizes or offsets, and gives its first `count` entries. VTK's own writer leaves
 * more than the steps need. */
bool take_table(Vtkhdf *v, const char *group, const char *name, size_t count, size_t **table,
                Error *error);

/* Marks an attribute as understood. NULL if there is none. */
const NamedArray *take_attribute(Vtkhdf *v, const char *group, const char *name);
/* Takes any of these attributes that the object has, and lists them as not compared. */
void pass_over_attributes(Vtkhdf *v, const char *path, const char *shown, const char *const *names);

/* layout.c */

/* Of the attribute Type, which may be NULL. */
bool vtkhdf_reads_type(const char *type);
/* Finds the meshes, and checks that their tables fit their datasets. */
bool vtkhdf_find_layout(Vtkhdf *v, Error *error);

/* pieces.c and loose.c: these hand over one step, and take the lock themselves. */

bool vtkhdf_add_mesh(DataFile *file, const MeshGroup *mesh, size_t step, Error *error);
/* Field data, datasets that are no part of a mesh, and attributes. */
bool vtkhdf_add_loose(DataFile *file, const Vtkhdf *v, size_t step, Error *error);

/* Reads a slab as numbers. If it holds something else, they get a problem, which is in the file's
 * arena, and the array gets the content of the whole dataset. Free the array either way. */
bool vtkhdf_read_array(DataFile *file, const Stored *stored, const Slab *slab, VtkArray *array,
                       Error *error);

#endif
#endif
