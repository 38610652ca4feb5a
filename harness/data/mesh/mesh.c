#include "harness/data/mesh/mesh.h"

#include "harness/base/helpers.h"
#include "harness/data/mesh/levels.h"
#include "harness/data/mesh/revolution.h"
#include "harness/data/mesh/shapes.h"
#include "harness/data/model/precision.h"

#include <float.h>
#include <math.h>
#include <string.h>

size_t mesh_axes_in_use(const Mesh *mesh) {
    size_t count = 3;
    while (count > 1 && mesh_uniform_axes(mesh) >> (count - 1) & 1U) {
        count--;
    }
    return count;
}

Place cell_place(const Mesh *mesh, size_t cell) {
    const Phrase noun = cell_name(mesh, shape_of(mesh->types[cell]).name, cell);
    return place_of(noun.text, mesh_axes_in_use(mesh), NULL, cell_centre(mesh, cell).xyz);
}

static size_t cell_dimension(const Mesh *mesh, size_t cell) {
    return shape_dimension(cell_shape(mesh, cell));
}

/* Sets the dimension. Returns whether every node is a corner of a cell that has it. */
static bool find_dimension(Mesh *mesh) {
    bool present[SHAPE_COUNT] = {false};
    for (size_t cell = 0; cell < mesh->cell_count; cell++) {
        present[mesh->types[cell]] = true;
    }
    size_t least = 3;
    bool linear = true;
    for (size_t type = 0; type < SHAPE_COUNT; type++) {
        if (present[type]) {
            const size_t dimension = shape_dimension(SHAPES[type].linear);
            mesh->dimension = dimension > mesh->dimension ? dimension : mesh->dimension;
            least = dimension < least ? dimension : least;
            linear = linear && SHAPES[type].linear == type;
        }
    }
    return linear && least == mesh->dimension;
}

static Bounds box_of_corners(const Mesh *mesh) {
    AUTO_FREE bool *is_corner = NEW(bool, mesh->node_count);
    for (size_t cell = 0; cell < mesh->cell_count; cell++) {
        const uint32_t *nodes = cell_nodes(mesh, cell);
        const bool counts = cell_dimension(mesh, cell) == mesh->dimension;
        for (size_t i = counts ? cell_corners(mesh, cell) : 0; i-- > 0;) {
            is_corner[nodes[i]] = true;
        }
    }
    Bounds box = EMPTY_BOUNDS;
    for (size_t node = 0; node < mesh->node_count; node++) {
        if (is_corner[node]) {
            bounds_include(&box, node_position(mesh, node));
        }
    }
    return box;
}

/* Sets the dimension, and the box around the cells that have it. Returns the largest coordinate. */
static double find_box(Mesh *mesh) {
    Bounds all = EMPTY_BOUNDS;
    for (size_t node = 0; node < mesh->node_count; node++) {
        bounds_include(&all, node_position(mesh, node));
    }
    const Bounds box = find_dimension(mesh) ? all : box_of_corners(mesh);
    memcpy(mesh->low, box.low, sizeof box.low);
    memcpy(mesh->high, box.high, sizeof box.high);
    return fmax(max_norm(vector_of(all.low)), max_norm(vector_of(all.high)));
}

/* What round-off along an axis is measured by. `size` is the mesh's largest coordinate. */
static double size_along(const Mesh *mesh, size_t axis, double size) {
    return is_angle(mesh, 1) && axis < 2 ? mesh->high[axis] : size;
}

static void find_flat_axes(Mesh *mesh, double size) {
    for (size_t a = 0; a < 3; a++) {
        mesh->idle |=
            mesh->high[a] - mesh->low[a] <= 1e-3 * NODE_ROUND_OFF * size_along(mesh, a, size)
                ? 1U << a
                : 0;
    }
}

typedef struct {
    const Mesh *mesh;
    double *volumes; /* NaN where a cell should have one, and has none */
    double *centres;
    signed char *turns;
    double size;
    uint32_t *sites;
    bool has_welded_nodes;
} Measuring;

/* A twisted cell's parts cancel, to round-off or, if it is twisted less, for the most part. */
static void measure_cells(void *context, size_t first, size_t end) {
    const Measuring *all = context;
    const Mesh *mesh = all->mesh;
    AUTO(simplices_free) Simplices room = {0};
    for (size_t cell = first; cell < end;) {
        CellMeasure some[CELLS_AT_ONCE];
        const size_t count = cells_measure(mesh, cell, end, &room, some);
        for (const CellMeasure *m = some; m < some + count; m++, cell++) {
            const bool has_volume = m->volume > 0.1 * m->covered && isfinite(m->volume);
            all->turns[cell] = (signed char)m->turn;
            all->volumes[cell] = m->dimension != mesh->dimension ? 0.0
                                 : has_volume                    ? m->volume
                                                                 : NAN;
            for (size_t a = 0; a < 3; a++) {
                all->centres[a * mesh->cell_count + cell] = m->centre.xyz[a];
            }
        }
    }
}

static void weld_and_measure(void *context, size_t first, size_t end) {
    Measuring *all = context;
    if (first == 0) {
        const double size = all->size;
        const Vector sizes = {
            {size_along(all->mesh, 0, size), size_along(all->mesh, 1, size), size}};
        all->has_welded_nodes = weld_nodes(all->mesh, sizes, all->sites);
    }
    if (end == 2) {
        with_helpers(all->mesh->cell_count, CELLS_FOR_A_HELPER, measure_cells, all);
    }
}

static bool has_coinciding_corners(const Mesh *mesh, size_t cell) {
    const uint32_t *nodes = cell_nodes(mesh, cell);
    for (size_t i = cell_corners(mesh, cell); i-- > 0;) {
        for (size_t k = 0; k < i; k++) {
            if (mesh->sites[nodes[i]] == mesh->sites[nodes[k]]) {
                return true;
            }
        }
    }
    return false;
}

/* Either its parts have no volume, or its corners have met so that its warped faces lie on each
 * other. The parts of a twisted cell cancel too, but its corners are apart. */
static bool is_collapsed(const Mesh *mesh, size_t cell) {
    AUTO(simplices_free) Simplices room = {0};
    CellMeasure m;
    cells_measure(mesh, cell, cell + 1, &room, &m);
    const Bounds box = cell_box(mesh, cell);
    const double side = max_norm(bounds_sides(box));
    const double reach = fmax(max_norm(vector_of(box.low)), max_norm(vector_of(box.high)));
    /* It is no thicker than the round-off in its own coordinates. */
    const double nothing = 4.0 * DBL_EPSILON * reach * pow(side, (double)m.dimension - 1.0);
    return m.covered <= nothing || (has_coinciding_corners(mesh, cell) &&
                                    fabs(m.volume) <= nothing + NODE_ROUND_OFF * m.covered);
}

/* Gives collapsed cells a volume of 0. Only those far smaller than the largest are looked at. */
static bool count_weighed(Mesh *mesh, double *volumes, Error *error) {
    const bool strict = mesh->role == MESH_DOMAIN;
    double largest = 0.0;
    size_t example = 0;
    for (size_t cell = 0; cell < mesh->cell_count; cell++) {
        largest = volumes[cell] > largest ? volumes[cell] : largest;
    }
    for (size_t cell = 0; cell < mesh->cell_count; cell++) {
        const bool doubtful = volumes[cell] != 0.0 && !(volumes[cell] > NODE_ROUND_OFF * largest);
        if (doubtful && (!strict || is_collapsed(mesh, cell))) {
            volumes[cell] = 0.0;
            example = mesh->collapsed++ == 0 ? cell : example;
        } else if (isnan(volumes[cell])) {
            return fail(error, "the %s is inverted: it is twisted", cell_place(mesh, cell).text);
        }
        mesh->weighed += volumes[cell] > 0.0;
    }
    return !strict || mesh->collapsed <= mesh->weighed ||
           fail(error, "the %s is inverted or collapsed: like most of the cells, it has no volume",
                cell_place(mesh, example).text);
}

/* Turns lengths or areas into the volumes of shells or rings. The section stays as it is. A
 * volume per unit of radius or of angle means nothing, so such a thickness counts again. */
static void revolve(Mesh *mesh, double *volumes) {
    double thickness = 1.0;
    for (size_t a = 0; a < 2; a++) {
        if (mesh->thin >> a & 1U && (a == 0 || is_angle(mesh, a))) {
            thickness *= mesh->high[a] - mesh->low[a];
        }
    }
    long double total = 0.0L;
    for (size_t cell = 0; cell < mesh->cell_count; cell++) {
        volumes[cell] *= thickness * cell_density(mesh, cell);
        total += (long double)volumes[cell];
    }
    mesh->volume = (double)total;
}

typedef struct {
    Arena *arena;
    Mesh *mesh;
    const signed char *turns;
    Error *error;
    bool sound;
} Finishing;

/* Item 0 is the check and item 1 the nodes, so that two cores can share the work. */
static void check_and_weigh_nodes(void *context, size_t first, size_t end) {
    Finishing *f = context;
    if (first == 0) {
        f->sound = f->mesh->role != MESH_DOMAIN || mesh_is_unfolded(f->mesh, f->turns, f->error);
    }
    if (end == 2 && f->mesh->has_node_values) {
        f->mesh->on_nodes = support_on_mesh(f->arena, f->mesh, OF_NODES);
    }
}

bool mesh_measure(Arena *arena, Mesh *mesh, Error *error) {
    const double size = find_box(mesh);
    double *volumes = TAKE_UNSET(arena, double, mesh->cell_count);
    double *centres = TAKE_UNSET(arena, double, 3 * mesh->cell_count);
    AUTO_FREE signed char *turns = NEW(signed char, mesh->cell_count);
    const double precision =
        fmax(mesh->node_precision, precision_of(mesh->nodes, 3 * mesh->node_count));
    mesh->rounding = fmin(size_along(mesh, 0, size), size_along(mesh, 1, size)) *
                     fmax(NODE_ROUND_OFF, precision);
    mesh->volumes = volumes;
    for (size_t a = 0; a < 3; a++) {
        mesh->centres[a] = centres + a * mesh->cell_count;
    }
    Measuring all = {mesh, volumes, centres, turns, size, TAKE(arena, uint32_t, mesh->node_count)};
    const size_t portion = mesh->cell_count > CELLS_FOR_A_HELPER ? 1 : 2;
    with_helpers(2, portion, weld_and_measure, &all);
    mesh->sites = all.sites;
    mesh->has_welded_nodes = all.has_welded_nodes;
    if (!count_weighed(mesh, volumes, error)) {
        return false;
    }
    find_flat_axes(mesh, size);
    const double unit = mesh->dimension > 0 ? mesh_find_layers(mesh) : (double)mesh->weighed;
    long double total = 0.0L;
    for (size_t cell = 0; cell < mesh->cell_count; cell++) {
        volumes[cell] = volumes[cell] / unit * cell_fraction(mesh, cell);
        total += (long double)volumes[cell];
    }
    mesh->volume = (double)total;
    mesh->section = mesh->section > 0.0 ? mesh->section : mesh->volume;
    if (mesh->coordinates != CARTESIAN) {
        revolve(mesh, volumes);
    }
    Finishing finishing = {arena, mesh, turns, error};
    with_helpers(2, portion, check_and_weigh_nodes, &finishing);
    return finishing.sound;
}
