/* OpenFOAM's mesh is a list of faces. Each turns anticlockwise as seen from outside the cell that
 * owns it, and the first of them have a second cell, their neighbour. */
#ifndef HARNESS_FORMATS_OPENFOAM_POLY_MESH_H
#define HARNESS_FORMATS_OPENFOAM_POLY_MESH_H

#include "harness/formats/mesh_builder.h"
#include "harness/formats/openfoam/stream.h"

typedef enum { POINTS_FILE, FACES_FILE, OWNER_FILE, NEIGHBOUR_FILE, BOUNDARY_FILE } MeshFile;
enum { MESH_FILES = BOUNDARY_FILE + 1 };

/* A patch between two processors, as the first has it. */
typedef struct {
    uint32_t own;
    uint32_t other;
    uint32_t faces;
} Seam;

typedef enum {
    PLAIN_PATCH,
    EMPTY_PATCH,  /* across a direction that is not solved for; it has no values */
    LOWER_SEAM,   /* towards a processor with a greater number */
    UPPER_SEAM,   /* the same faces, as that other processor has them */
    PERIODIC_SEAM /* a part of a cyclic patch whose other half is another processor's */
} PatchKind;

static inline bool is_seam(PatchKind kind) {
    return kind != PLAIN_PATCH && kind != EMPTY_PATCH;
}

typedef struct {
    char *name;
    PatchKind kind;
    size_t start;
    size_t count;
    bool handed_over;
} Patch;

/* Some faces, which are handed over as the cloud of their centres. */
typedef struct {
    uint32_t *faces; /* rising; NULL until they are handed over */
    size_t count;
} FaceSet;

/* What cells.c makes of the faces. */
typedef struct {
    uint32_t *sides;
    size_t *starts; /* of each cell's sides, and then their end */
    unsigned char *types;
    uint32_t *corners; /* MOST_CORNERS for each cell */
} FoamCells;

/* Starts as {0}. */
typedef struct {
    /* These serve again at another time that has the same files. */
    Words paths;  /* empty until the files are found sound */
    size_t spent; /* on all but the boundary's, against the limit on bytes */
    Numbers points;
    Labels starts; /* of each face's nodes, and then their end */
    Labels nodes;
    Labels owners;
    Labels neighbours;
    size_t cell_count;
    FoamCells cells;

    /* These are of one time's reading. */
    Seam *seams;
    size_t seam_count;
    Patch *patches;
    size_t patch_count;
    NameIndex patch_index;
    FaceSet flux_faces; /* each face of the undivided mesh that has a value, once */
    FaceSet seam_faces;
} PolyMesh;

/* A file is read in two steps. The first takes its header and its long lists, and may run beside
 * that of other files. The second goes in their order, and checks each against those before it. */
bool poly_mesh_read_lists(PolyMesh *mesh, MeshFile which, FoamStream *s);
bool poly_mesh_finish_file(PolyMesh *mesh, MeshFile which, FoamStream *s);
void poly_mesh_forget_boundary(PolyMesh *mesh); /* so that its file can be read again */
void poly_mesh_free(PolyMesh *mesh);            /* it is then {0} again */

/* mesh_files.c: reads the files at these paths, and hands over the mesh. It may be one that was
 * read for another time. */
bool poly_mesh_read(PolyMesh *mesh, DataFile *file, const Words *paths, Error *error);

/* The nodes of a face, in the order in which they turn as seen from outside one of its cells. */
typedef struct {
    const uint32_t *first;
    ptrdiff_t step;
    size_t size;
} Ring;

/* A side is twice the number of a face, and one more for its neighbour. */
static inline Ring ring_of_side(const PolyMesh *mesh, uint32_t side) {
    const uint32_t *start = &mesh->starts.items[side / 2];
    const bool owned = side % 2 == 0;
    return (Ring){.first = &mesh->nodes.items[owned ? start[0] : start[1] - 1],
                  .step = owned ? 1 : -1,
                  .size = start[1] - start[0]};
}

static inline uint32_t ring_node(Ring ring, size_t place) {
    return ring.first[ring.step * (ptrdiff_t)place];
}

/* plain_shapes.c: the shape of the cell with these sides. Unless that is POLYHEDRON, it sets the
 * corners, in VTK's order. It needs room for MOST_CORNERS. */
CellType shape_of_sides(const PolyMesh *mesh, const uint32_t *sides, size_t count,
                        uint32_t *corners);

/* cells.c: begins a piece with its nodes and cells. */
bool poly_mesh_hand_over(PolyMesh *mesh, DataFile *file, const char *path, Error *error);

/* patches.c: these hand over values that are not on that piece, each to its annex. */

/* Those of the faces or nodes of a patch. */
bool patch_add_array(DataFile *file, PolyMesh *mesh, Patch *patch, const PieceValues *array,
                     Error *error);
size_t patch_node_count(const PolyMesh *mesh, const Patch *patch);
/* Those of one of the mesh's two sets, from an array with a value for every face. A flux is turned
 * to count along a direction that does not depend on how the cells are numbered. */
bool cloud_add_array(DataFile *file, PolyMesh *mesh, FaceSet *set, PieceValues array, bool is_flux,
                     Error *error);

/* fields.c: hands over a file of a time folder. */
bool foam_add_field(FoamStream *s, const char *name, PolyMesh *mesh);

#endif
