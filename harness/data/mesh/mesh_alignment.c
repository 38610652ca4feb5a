/* Brings the values on one mesh into the order of another that it has been paired with. */
#include "harness/base/helpers.h"
#include "harness/data/mesh/mesh_pairing.h"
#include "harness/data/numerics/pairing.h"

#include <math.h>

typedef struct {
    const double *from;
    const uint32_t *places;
    double *to;
} Gathering;

static void gather(void *context, size_t first, size_t end) {
    const Gathering *g = context;
    for (size_t i = first; i < end; i++) {
        g->to[i] = g->from[g->places[i]];
    }
}

static const double *furthest_values(Arena *arena, const MeshPairing *pairing, const Component *own,
                                     const Component *other) {
    const Mesh *mesh = pairing->mesh;
    double *values = COPY_IN(arena, own->values, own->on->count);
    for (size_t i = 0; i < mesh->starts[mesh->cell_count]; i++) {
        const size_t node = mesh->members[i];
        const double theirs = other->values[pairing->members[i]];
        const double gap = fabs(values[node] - own->values[node]);
        const bool further = isnan(theirs) || fabs(theirs - own->values[node]) > gap;
        values[node] = further || !isfinite(own->values[node]) ? theirs : values[node];
    }
    return values;
}

void mesh_align(Arena *arena, const MeshPairing *pairing, const Component *own, Component *other) {
    enum { VALUES_FOR_A_HELPER = 1 << 16 };
    const uint32_t *partners = own->on->part == OF_NODES ? pairing->nodes : pairing->cells;
    other->on = own->on;
    if (partners != NULL) {
        Gathering g = {other->values, partners, TAKE_UNSET(arena, double, own->on->count)};
        with_helpers(own->on->count, VALUES_FOR_A_HELPER, gather, &g);
        other->values = g.to;
    } else if (pairing->cells != NULL) {
        other->values = furthest_values(arena, pairing, own, other);
    }
}

static const Mesh *whole_mesh(const Component *part) {
    return part->on->part != OF_CUT ? part->on->mesh : NULL;
}

bool field_align(Arena *arena, Field own, Field *other, const char *other_name, Error *error) {
    Component *parts = field_edit(arena, other);
    MeshPairing pairing = {0};
    for (size_t p = 0; p < own.count; p++) {
        const Component *part = &own.parts[p];
        const Mesh *mesh = whole_mesh(part);
        const Mesh *theirs = whole_mesh(&parts[p]);
        bool good = true;
        if (mesh == NULL && theirs == NULL) {
            good = component_align(arena, part->on, &parts[p], other_name, error);
        } else if (mesh == NULL || theirs == NULL || part->on->part != parts[p].on->part) {
            good = fail(error, "its values at %ss, and the %s at %ss", support_noun(part->on),
                        other_name, support_noun(parts[p].on));
        } else if ((pairing.mesh == mesh && pairing.other == theirs) ||
                   pair_meshes(arena, mesh, theirs, other_name, &pairing, error)) {
            mesh_align(arena, &pairing, part, &parts[p]);
        } else {
            good = false;
        }
        if (!good) {
            return fail(error, "%s has %s", part->name, error->text);
        }
    }
    return true;
}
