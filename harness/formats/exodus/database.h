/* One Exodus II file. It is a netCDF file whose variables have fixed names, which the header
 * exodusII_int.h of Sandia's library lists. Opening it reads the mesh and the sets, and finds where
 * the values are. */
#ifndef HARNESS_FORMATS_EXODUS_DATABASE_H
#define HARNESS_FORMATS_EXODUS_DATABASE_H

#include "harness/formats/netcdf/records.h"

#ifdef MACHGATE_NETCDF_SONAME
#include "harness/formats/exodus/elements.h"
#include "harness/formats/numbers.h"

/* A value for each node, or for each member of a group, or one global value. */
typedef struct {
    const char *name;
    const Variable *variable; /* NULL if every value is `constant` */
    double constant;
    Slab slab;
    bool in_time; /* it is a result, and its first index is the step; else it is of the model */
    bool holds_ids;
} Quantity;

typedef struct {
    Quantity *items;
    size_t count;
} Quantities;

typedef enum { BLOCKS, NODE_SETS, SIDE_SETS, ELEMENT_SETS, GROUP_KINDS } GroupKind;

/* A block or a set. */
typedef struct {
    const char *label; /* its name, or else its id: "left" */
    const char *path;  /* with its kind: "side_sets/left" */
    double id;
    size_t count; /* of its members. On one rank of several, that is often 0. */
    /* These count from 0. A block has the nodes of each element in VTK's order, a node set has
     * nodes, and the other sets have elements. */
    const uint32_t *members;
    const uint32_t *sides; /* of a side set */
    ElementType type;      /* of a block */
    size_t first;          /* of a block: the number of its first element */
    Quantity factors;      /* of a set of nodes or elements */
    Quantities quantities;
} Group;

typedef struct {
    Group *items;
    size_t count;
} Groups;

/* Starts as {0}. */
typedef struct {
    uint32_t *items;
    size_t count;
    size_t room;
} IndexList;

typedef struct {
    DataFile store; /* has its path, owns its memory, and gathers its attributes */
    NetcdfFile netcdf;
    bool *understood; /* for each variable: it has been given its meaning */
    size_t steps;
    const double *times;
    size_t dimensions;
    size_t node_count;
    size_t element_count;
    const double *nodes;        /* x, y and z of each */
    IndexList members;          /* of all the blocks, one after another */
    Arena geometry;             /* owns those two, which a mesh may need for longer */
    const double *node_numbers; /* among those of all ranks; NULL unless it is one of several */
    Quantities of_nodes;
    Quantities globals;
    Groups groups[GROUP_KINDS];
} Database;

/* Close it either way. What it reads counts against the limit of `file`. */
bool database_open(DataFile *file, const char *path, Database *db, Error *error);
void database_close(Database *db);

/* The block that has an element. */
Group *block_of_element(const Database *db, size_t element);

static inline const uint32_t *stored_nodes(const Group *block, size_t element) {
    return block->members + (element - block->first) * block->type.nodes;
}

/* groups.c: the blocks and sets, for a database that has its steps and nodes. */
bool database_read_groups(Database *db, Error *error);

/* reading.c */

/* netCDF's fill value becomes NaN. Free the numbers either way. */
bool variable_numbers(Database *db, DataFile *file, const Variable *variable, const Slab *slab,
                      Numbers *numbers, Error *error);

/* The numbers from 1 to `most` in a variable, as indices from 0. `noun` says what they
 * count. */
typedef struct {
    const Variable *variable;
    Extent shape;
    size_t most;
    const char *noun;
} Numbering;

bool database_add_indices(Database *db, const Numbering *numbering, IndexList *list, Error *error);
/* The same as a list of their own, which the database owns. NULL on failure. */
const uint32_t *database_indices(Database *db, const Numbering *numbering, Error *error);

/* stored.c: the netCDF variables. */

/* Marks it as understood. NULL if the file lacks it. */
const Variable *database_variable(Database *db, const char *format, ...) PRINTF_LIKE(2);
size_t database_dimension(const Database *db, const char *name); /* 0 if the file lacks it */
/* Fails unless it holds numbers in this shape. */
bool variable_has_shape(const Variable *variable, const Extent *shape, Error *error);
/* A list of just so many numbers, which the database owns. NULL on failure. */
double *database_list(Database *db, const Variable *variable, size_t count, Error *error);
/* Adds a name for each row of text. A variable that is NULL has none. */
bool variable_rows(DataFile *file, const Variable *variable, Words *names, Error *error);

Quantity quantity_of_constant(const char *name, double value, size_t count);
/* What is measured is kept as reals, so integers are taken for ids unless they are results. */
Quantity quantity_of_all(const char *name, const Variable *variable);
/* The values that have `index` along `axis`, such as one column of a table. */
Quantity quantity_along(const char *name, const Variable *variable, size_t axis, size_t index);
/* The same values at one step, for a variable whose first index is the step. */
Quantity quantity_in_time(Quantity quantity);
bool quantity_read(Database *db, DataFile *file, const Quantity *quantity, size_t step,
                   Numbers *numbers, Error *error);

/* The database owns them, and no two are the same. */
typedef struct {
    const char *const *items;
    size_t count;
} Names;

/* Just so many names from a variable, which may be NULL. A missing one is `blank` and its id,
 * or its place from 1 if `ids` is NULL. */
bool distinct_names(Database *db, const Variable *variable, size_t count, const char *blank,
                    const double *ids, Names *distinct, Error *error);
/* The names of the results of one kind, such as "nod" or "glo". */
bool result_names(Database *db, const char *kind, Names *names, Error *error);
/* Adds a quantity for each column of a table of attributes, if the file has that table. */
bool add_attribute_columns(Database *db, const Variable *table, const Variable *names, size_t rows,
                           Quantities *to, Error *error);

#endif
/* Marks the arrays that have been added since the archive had the count `first`. */
static inline void mark_as_ids(Archive *archive, size_t first) {
    for (size_t i = first; i < archive->count; i++) {
        archive->items[i].array.notation = ID_NOTATION;
    }
}

#endif
