/* Brings the values on one mesh into the order of another that it has been paired with. */
#include "harness/data/mesh/mesh_pairing.h"
#include "harness/data/numerics/pairing.h"

#include <math.h>

void mesh_align(Arena *arena, const MeshPairing *pairing, const Component *own, Component *other) {
    const Mesh *mesh = pairing->mesh;
    const bool of_nodes = own->on->part == OF_NODES;
    other->on = own->on;
    if (pairing->cells == NULL) {
        return;
    }
    double *values = of_nodes ? COPY_IN(arena, own->values, own->on->count)
                              : TAKE_UNSET(arena, double, own->on->count);
    for (size_t cell = 0; !of_nodes && cell < mesh->cell_count; cell++) {
        values[cell] = other->values[pairing->cells[cell]];
    }
    for (size_t node = 0; of_nodes && pairing->nodes != NULL && node < mesh->node_count; node++) {
        values[node] =
            pairing->nodes[node] != UNPAIRED ? other->values[pairing->nodes[node]] : values[node];
    }
    for (size_t i = 0; of_nodes && pairing->nodes == NULL && i < mesh->starts[mesh->cell_count];
         i++) {
        const size_t node = mesh->members[i];
        const double theirs = other->values[pairing->members[i]];
        const double gap = fabs(values[node] - own->values[node]);
        const bool further = isnan(theirs) || fabs(theirs - own->values[node]) > gap;
        values[node] = further || !isfinite(own->values[node]) ? theirs : values[node];
    }
    other->values = values;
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
