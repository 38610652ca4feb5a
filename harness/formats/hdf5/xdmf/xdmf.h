/* XDMF 2 and 3: XML that describes grids, whose numbers are in it or in HDF5 or binary files. */
#ifndef HARNESS_FORMATS_HDF5_XDMF_XDMF_H
#define HARNESS_FORMATS_HDF5_XDMF_XDMF_H

#include "harness/formats/hdf5/slabs.h"
#include "harness/formats/mesh_builder.h"
#include "harness/formats/timeline.h"
#include "harness/formats/xml.h"

typedef struct {
    const Element **items;
    size_t count;
} Elements;

/* What each path selects, since every step of a series may name the same ones. Starts as {0}. */
typedef struct {
    Elements *found;
    size_t count;
    NameIndex index;
    Arena arena; /* owns the paths and the lists */
} Selections;

typedef struct {
    DataFile *file;
    const Element *root;
    Error *error;
    Selections *selections;
    size_t depth; /* of the grids and items that are being read */
} Xdmf;

/* document.c */

#define xdmf_fail(x, at, ...) fail_at_line((x)->error, (x)->file->path, (at)->line, __VA_ARGS__)

bool same_word(const char *a, const char *b); /* in either letter case */
/* The attribute `name`, or else Type, as XDMF 3 has it. */
const char *xdmf_type(const Element *element, const char *name, const char *fallback);
/* An attribute of whole numbers. If it is not there, the rank is 0. */
bool xdmf_extent(const Xdmf *x, const Element *element, const char *name, Extent *extent);
/* The same of one number, which stays as it is if the attribute is not there. */
bool xdmf_size(const Xdmf *x, const Element *element, const char *name, size_t *size);

void elements_free(Elements *elements);

/* Its children of a name, with those that it includes, and each Reference followed. */
bool xdmf_children(const Xdmf *x, const Element *parent, const char *name, Elements *children);
/* The same of one, or NULL. Two are an error. */
bool xdmf_child(const Xdmf *x, const Element *parent, const char *name, const Element **child);

/* paths.c: what an XPath or an XPointer selects, which is something. The list belongs to x. */
bool xdmf_select(const Xdmf *x, const Element *at, const char *path, Elements *found);
void selections_free(Selections *selections);

/* items.c */

typedef struct {
    Extent extent;
    size_t count;
    double *values;
    const char *source; /* or NULL for the document */
    Notation notation;
} Item;

void item_free(Item *item);
bool item_is_readable(const Element *element); /* by its ItemType and Function */
/* Free it either way. */
bool item_read(Xdmf *x, const Element *element, Item *item);
/* The DataItems of an element, which must have so many. Free them either way. */
bool items_read(Xdmf *x, const Element *parent, size_t count, Item *items);

typedef struct {
    Item at[4];
} Items;

void items_free(Items *items);
/* `numbers` has the starts, then the strides, then the counts. */
bool make_slab(const Xdmf *x, const Element *element, const Item *numbers, const Extent *whole,
               Slab *slab);

/* Whether it is a whole number from 0 that a double holds. It has no branch, so that a loop over it
 * can be vectorised. */
static inline bool is_index(double value) {
    return (value >= 0.0) & (value < 0x1p53) & (value == floor(value));
}

/* storage.c: a slab of a DataItem that holds numbers or names their file, of the extent `whole`. */
bool item_read_stored(const Xdmf *x, const Element *element, const Extent *whole, const Slab *slab,
                      Item *item);

/* series.c and choosing.c */

/* A uniform grid, with what it has from the collections around it. */
typedef struct {
    const Element *grid;
    size_t place;  /* in the file's order */
    size_t series; /* its temporal collection, from 1 */
    size_t step;   /* from 1; the grids of one step must be of one time */
    bool timed;
    double time;
} Leaf;

typedef struct {
    Leaf *items;
    size_t count;
} Leaves;

/* An attribute that some step of a series has. */
typedef struct {
    const char *name;
    Leaf first; /* that has it */
} SeriesField;

/* The index of a document's grids. Starts as {0}. */
typedef struct {
    Leaves untimed;
    Leaves timed;
    Timeline timeline; /* of those */
    size_t series_count;
    size_t step_count;
    Elements notes; /* of the document, its Domain and its temporal collections */
    SeriesField *fields;
    size_t field_count;
} GridIndex;

bool is_temporal(const Element *grid);
/* Adds the children that are an Attribute, a Set, a Map or an Information. */
void add_notes(const Element *parent, Elements *notes);

/* Goes through all the grids once. Free the index either way. */
bool xdmf_index_grids(Xdmf *x, GridIndex *index);
void grid_index_free(GridIndex *index);
/* The uniform grids of the chosen time, and those of none, in the file's order. It also hands over
 * what the collections around them say. Free the items either way. */
bool xdmf_choose_grids(Xdmf *x, const GridIndex *index, Leaves *chosen);

/* notes.c: what belongs to no cell or node. */

/* Hands over a note with all that is in it. `owner` is the name of what it is about. */
bool note_hand_over(Xdmf *x, const Element *note, const char *owner);
/* Hands over the numbers of an element's DataItems. */
bool items_hand_over(Xdmf *x, const Element *parent, const char *name);
/* Hands over an element's units, and the notes in it but for its Attributes. */
bool notes_of(Xdmf *x, const Element *element, const char *owner);

/* topology.c and geometry.c */

typedef struct TopologyKind TopologyKind;

typedef struct {
    const Element *topology; /* NULL for a cloud */
    const Element *geometry;
    double *nodes;
    size_t node_count;
    Extent block;             /* a structured grid's nodes along each index, the slowest first */
    const TopologyKind *kind; /* of an unstructured one, unless it is mixed */
    size_t per_cell;
    int64_t *members;
    size_t length;
    size_t cell_count;
    bool parted; /* each simplex is handed over with nodes of its own */
} Layout;

bool layout_read_topology(Xdmf *x, Layout *layout);
bool layout_read_geometry(Xdmf *x, Layout *layout);
size_t nodes_along(const Layout *layout, size_t axis); /* of its block, where x is 0 */
bool layout_is_of_simplices(const Layout *layout);     /* that are linear */
/* Begins a piece. */
bool layout_hand_over(const Xdmf *x, const Layout *layout);

/* attributes.c */

bool attribute_is_discontinuous(const Element *attribute, const Layout *layout);
bool attribute_hand_over(Xdmf *x, const Element *attribute, const Layout *layout);

#endif
