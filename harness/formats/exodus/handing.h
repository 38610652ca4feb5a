/* Hands one time of the files of all ranks to the mesh builder. Each file is a piece. */
#ifndef HARNESS_FORMATS_EXODUS_HANDING_H
#define HARNESS_FORMATS_EXODUS_HANDING_H

#include "harness/formats/exodus/database.h"

#ifdef MACHGATE_NETCDF_SONAME
#include "harness/formats/mesh_builder.h"

/* Which blocks of which ranks each quantity of the elements is on. */
typedef struct {
    Words names;
    Text *blocks; /* for each name, as " 0:1 0:2 1:2" */
    NameIndex index;
    Text all; /* the blocks that have elements, in the same form */
} BlockSurvey;

/* Every rank is surveyed before any is handed over. */
void survey_blocks(BlockSurvey *survey, const Database *db, size_t rank);
void block_survey_free(BlockSurvey *survey);

typedef struct {
    DataFile *file;
    const BlockSurvey *survey;
    /* The steps that are at the time. A restart may write one again, and then the last counts. */
    const size_t *steps;
    size_t step_count;
    bool wants_members; /* of the sets, which only `compare` and `inspect` do */
    size_t rank;
    Database *db;          /* that rank's */
    uint32_t *piece_nodes; /* for each of its nodes, the number from 1 in the piece being made */
    NameIndex fields;      /* the mesh that each field is on */
    NameIndex set_nodes;   /* the first rank that has each node of each set */
    Arena arena;
} Handing;

/* fields.c */

/* How many times a quantity is handed over, and the step and the name for each of those. Only
 * `compare` and `inspect` get what is of the model, and the earlier steps at one time. */
size_t turn_count(const Handing *h, const Quantity *quantity);
size_t step_in_turn(const Handing *h, const Quantity *quantity, size_t turn);
const char *name_in_turn(Handing *h, const char *name, const Quantity *quantity, size_t turn);

/* A field for the last piece. It has the values of its quantities, one after another. */
typedef struct {
    const char *name;
    MeshPart part;
    const Quantity *const *quantities;
    size_t count;
    const bool *kept; /* for each of those values, whether the piece has it; or NULL */
} FieldSource;

/* These two fail if another mesh of the file has a field of that name. */
bool hand_over_field(Handing *h, const FieldSource *source, Error *error);
bool hand_over_ids(Handing *h, const char *name, MeshPart part, const double *ids, size_t count,
                   Error *error);

/* Some cells for a patch. Starts as {0}. */
typedef struct {
    int64_t *items; /* for each, its type, its count of nodes, and those nodes */
    size_t length;
    size_t *nodes; /* after hand_over_patch: the file's node for each of the piece's */
    size_t node_count;
} CellList;

void cell_list_add(CellList *cells, long type, const int64_t *nodes, size_t count);
void cell_list_add_element(CellList *cells, const Group *block, size_t element);
void cell_list_free(CellList *cells);
/* Begins a piece of the patch with this name, whose nodes are at these positions. */
bool hand_over_cells(Handing *h, const char *name, const double *positions, size_t count,
                     const CellList *cells, Error *error);
/* The same for cells on the file's nodes. The piece gets only the nodes that they have. */
bool hand_over_patch(Handing *h, const char *name, CellList *cells, Error *error);

bool hand_over_domain(Handing *h, Error *error);

/* sets.c */
bool hand_over_sets(Handing *h, Error *error);

/* notes.c: the global variables, and all else that is on no cell or node. */
bool hand_over_notes(Handing *h, Error *error);

#endif
#endif
