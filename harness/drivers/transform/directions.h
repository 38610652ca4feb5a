/* Which names go with which axes: the components of vectors and tensors, and constants such as nx
 * that belong to an axis. */
#ifndef HARNESS_DRIVERS_TRANSFORM_DIRECTIONS_H
#define HARNESS_DRIVERS_TRANSFORM_DIRECTIONS_H

#include "harness/drivers/transform/transform.h"

/* The sections "vectors", "not_vectors", "axial" and "per_axis". */
extern const Key DIRECTION_KEYS[];
void directions_read(Case *c);

/* What a name's value becomes in the transformed problem: `sign` times that of `name`, which is
 * NULL if the case has no name for it. */
typedef struct {
    const char *name;
    double sign;
} NameImage;

/* Of a field's component, or of an equation. `present` has the names beside it, which tell whether
 * S_3 is a tensor's, and whether S_yx is stored as S_xy. The image need not be among them. */
NameImage component_image(Arena *arena, const Case *c, const Transform *transform, const char *name,
                          const Words *present);
/* Of a parameter or a define. Only the case's lists give those a direction, and the grid or the
 * domain if it has a bare name in the same place for each axis. */
NameImage constant_image(const Case *c, const Transform *transform, const char *name);

/* Whether a field's name makes it a component of a vector or a tensor, or axial. */
bool has_direction(const Case *c, const char *name);
/* Whether a constant is in "per_axis", or is a value of the grid or of the domain. */
bool describes_an_axis(const Case *c, const char *name);

/* All the components of the vector that this is one of, or none. */
Words vector_components(const Case *c, const char *name);
/* The names whose entry in "units" serves for a constant: its own, and the others in its list. */
Words names_with_constant(const Case *c, const char *name);
/* The same for a component, with the name of its whole field too. */
Words names_with_component(const Case *c, const char *name);

#endif
