/* A field's file as it is being read. */
#ifndef HARNESS_FORMATS_OPENFOAM_FIELD_H
#define HARNESS_FORMATS_OPENFOAM_FIELD_H

#include "harness/formats/openfoam/poly_mesh.h"

typedef enum { IN_CELLS, AT_POINTS, ON_FACES } FieldPlace;

typedef struct {
    const char *name;
    PolyMesh *mesh;
    const ValueType *type;
    FieldPlace place;
    bool internal; /* it has no boundaryField */
    bool is_flux;  /* its sign depends on which way a face looks */
    const char *problem;
    Numbers values;
    FoamStream values_at; /* for $internalField */
    double *on_faces;     /* for each face of the mesh, or NULL if no face has a value yet */
    Dictionary settings;
    bool has_values;
    bool has_boundary;
    bool has_directive;
} FoamField;

PieceValues field_array(const FoamStream *s, const FoamField *field, const char *name,
                        const ValueType *type, const Numbers *values);

/* boundary.c */

/* Copies values to field->on_faces, from this face on. */
void field_set_faces(FoamField *field, size_t first, const Numbers *values);
/* From after the keyword boundaryField. */
bool field_read_boundary(FoamStream *s, FoamField *field);

#endif
