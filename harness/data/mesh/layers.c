/* Finds the directions in which a mesh is only one cell thick. It is not refined in those, so they
 * do not count among its dimensions. The layer is a slab of even thickness, or else it tapers, as
 * the wedge of an axisymmetric case does. */
#include "harness/data/mesh/shapes.h"

#include <math.h>

static size_t axis_count(unsigned axes) {
    return (size_t)__builtin_popcount(axes);
}

static double width_along(const Mesh *mesh, size_t axis) {
    return mesh->high[axis] - mesh->low[axis];
}

/* What rounding may move a centre by, but never so much that a second layer could hide in it. */
static double slack_for(const Mesh *mesh, double thickness) {
    return fmin(1e-3 * thickness, fmax(1e-9 * thickness, 2.0 * mesh->rounding));
}

static bool centres_are_in_plane(const Mesh *mesh, Vector normal, double level, double slack) {
    for (size_t cell = 0; cell < mesh->cell_count; cell++) {
        if (mesh->volumes[cell] > 0.0 &&
            fabs(dot(cell_centre(mesh, cell), normal) - level) > slack) {
            return false;
        }
    }
    return true;
}

static bool cells_reach_across(const Mesh *mesh, size_t axis, double slack) {
    for (size_t cell = 0; cell < mesh->cell_count; cell++) {
        const double width = bounds_sides(cell_box(mesh, cell)).xyz[axis];
        if (mesh->volumes[cell] > 0.0 && width < width_along(mesh, axis) - slack) {
            return false;
        }
    }
    return true;
}

static size_t largest_cell(const Mesh *mesh) {
    size_t largest = 0;
    for (size_t cell = 1; cell < mesh->cell_count; cell++) {
        largest = mesh->volumes[cell] > mesh->volumes[largest] ? cell : largest;
    }
    return largest;
}

/* In a slab every cell reaches from one side to the other, and has its centre half way. In a wedge
 * only the second holds. Along the radius of a wedge with one row of cells, only the first does. */
static void classify_axis(Mesh *mesh, size_t axis, size_t sample) {
    const Vector normal = {{axis == 0, axis == 1, axis == 2}};
    const double slack = slack_for(mesh, width_along(mesh, axis));
    const double middle = 0.5 * (mesh->low[axis] + mesh->high[axis]);
    const bool centred = centres_are_in_plane(mesh, normal, middle, slack);
    if (!centred && !centres_are_in_plane(mesh, normal, mesh->centres[axis][sample], slack)) {
        return;
    }
    const bool reaching = cells_reach_across(mesh, axis, slack);
    mesh->thin |= centred || reaching ? 1U << axis : 0;
    mesh->tapered |= centred != reaching ? 1U << axis : 0;
}

/* Such a layer's cells each have a pair of corners that mirror each other in its middle plane. */
static bool find_slant(Mesh *mesh, size_t sample) {
    const uint32_t *nodes = cell_nodes(mesh, sample);
    const size_t corners = cell_corners(mesh, sample);
    for (size_t i = 1; corners >= least_corners(WEDGE) && i < corners; i++) {
        const Vector from = vector_of(node_position(mesh, nodes[0]));
        const Vector edge = vector_minus(vector_of(node_position(mesh, nodes[i])), from);
        const double thickness = sqrt(dot(edge, edge));
        const Vector normal = vector_over(edge, thickness);
        bool is_new = thickness > 0.0;
        for (size_t a = 0; is_new && a < 3; a++) {
            is_new = !(mesh->thin >> a & 1U) || fabs(normal.xyz[a]) < 1e-3;
        }
        /* Rounding tilts the normal, which tells far from the sample. A second layer would still
         * be a whole thickness away. */
        if (is_new && centres_are_in_plane(mesh, normal, dot(from, normal) + 0.5 * thickness,
                                           1e-2 * thickness)) {
            mesh->across = normal;
            return true;
        }
    }
    return false;
}

/* Adds half of a cell's two sides, as a vector of area. Along the normal that is the area of their
 * shadow on the middle plane, and the rest shows how they lean. */
static void add_sides(const Mesh *mesh, size_t cell, Vector normal, Vector *sides) {
    Faces faces;
    cell_faces(mesh, cell, &faces);
    double shadow = 0.0;
    Vector lean = {{0.0}};
    for (size_t at = 0; at < faces.length; at += faces.items[at] + 1) {
        Vector area;
        face_area(mesh->nodes, &faces.items[at + 1], faces.items[at], area.xyz);
        const double facing = fabs(dot(area, normal));
        shadow += 0.5 * facing;
        lean = facing > 0.5 * sqrt(dot(area, area)) ? add_scaled(lean, 0.5, area) : lean;
    }
    for (size_t a = 0; a < 3; a++) {
        sides->xyz[a] += normal.xyz[a] != 0.0 ? shadow * normal.xyz[a] : fabs(lean.xyz[a]);
    }
}

/* The area of a layer of solids in its middle plane. Its sides lean by half of the wedge's angle,
 * and an arc between them bulges by tan(angle/4) times half of the thickness. */
static double layer_area(Mesh *mesh, Vector normal, double thickness) {
    Vector sides = {{0.0}};
    for (size_t cell = 0; cell < mesh->cell_count; cell++) {
        if (mesh->volumes[cell] > 0.0) {
            add_sides(mesh, cell, normal, &sides);
        }
    }
    const double area = dot(sides, normal);
    for (size_t a = 0; a < 3; a++) {
        mesh->bulge[a] =
            normal.xyz[a] == 0.0 ? 0.5 * thickness * tan(0.5 * atan(sides.xyz[a] / area)) : 0.0;
    }
    return area;
}

static double row_length(const Mesh *mesh) {
    const size_t axis = (size_t)__builtin_ctz(~mesh->idle);
    double length = 0.0;
    for (size_t cell = 0; cell < mesh->cell_count; cell++) {
        const double width = bounds_sides(cell_box(mesh, cell)).xyz[axis];
        length += mesh->volumes[cell] > 0.0 ? width : 0.0;
    }
    return length;
}

static double section_of(Mesh *mesh, double even_thickness) {
    if (mesh->slanted) {
        return layer_area(mesh, mesh->across, 0.0) / even_thickness;
    }
    double area = 0.0;
    if (mesh->dimension == 3 && axis_count(mesh->tapered) == 1) {
        const size_t axis = (size_t)__builtin_ctz(mesh->tapered);
        const Vector normal = {{axis == 0, axis == 1, axis == 2}};
        area = layer_area(mesh, normal, width_along(mesh, axis));
    }
    return mesh_span(mesh) == 1 ? row_length(mesh) : area;
}

double mesh_find_layers(Mesh *mesh) {
    const size_t sample = largest_cell(mesh);
    const bool fills_space = mesh->dimension + axis_count(mesh->idle) == 3;
    for (size_t a = 0; a < 3; a++) {
        if (!(mesh->idle >> a & 1U)) {
            classify_axis(mesh, a, sample);
        }
    }
    /* The centres of one or two cells are in a plane whatever their shape. */
    const bool can_taper = fills_space && mesh->weighed > 2;
    if (!can_taper || axis_count(mesh->thin) >= mesh->dimension) {
        mesh->thin &= ~mesh->tapered;
        mesh->tapered = 0;
    }
    if (axis_count(mesh->thin) >= mesh->dimension) {
        mesh->thin = 0;
    }
    mesh->idle |= mesh->thin;
    mesh->slanted = can_taper && mesh->dimension == 3 && mesh->tapered == 0 &&
                    mesh_span(mesh) > 1 && find_slant(mesh, sample);
    double thickness = 1.0;
    for (size_t a = 0; a < 3; a++) {
        thickness *= (mesh->thin & ~mesh->tapered) >> a & 1U ? width_along(mesh, a) : 1.0;
    }
    if (mesh->tapered != 0 || mesh->slanted) {
        mesh->section = section_of(mesh, thickness);
    }
    return thickness;
}
