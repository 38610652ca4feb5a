#include "harness/drivers/transform/partners.h"

#include "harness/data/numerics/point_tree.h"

#include <math.h>

/* Two positions are the same if they differ by less than two roundings to six digits, and by less
 * than this part of the distance to the next point. */
static const double SIX_DIGITS = 2e-5;
static const double OF_SPACING = 0.1;

/* An image is looked for where it falls, and then one period to either side. */
static const double TURNS[] = {0.0, -1.0, 1.0};

typedef struct {
    Arena *arena;
    const Run *run;
    const Transform *transform;
    const Support *own;
    const Support *image;
} Search;

static double image_period(const Search *s, size_t axis) {
    return stated_period(s->run, axis) * transform_scale(s->transform, UNIT_LENGTH);
}

/* The place of a coordinate among a lattice's, or NO_PARTNER. */
static size_t level_at(const double *levels, size_t count, double x) {
    size_t i = locate(levels, count, x);
    i += i + 1 < count && levels[i + 1] - x < x - levels[i];
    const double spacing = fmin(i > 0 ? levels[i] - levels[i - 1] : INFINITY,
                                i + 1 < count ? levels[i + 1] - levels[i] : INFINITY);
    const double size = fmax(fabs(levels[0]), fabs(levels[count - 1]));
    return fabs(levels[i] - x) <= fmin(SIX_DIGITS * size, OF_SPACING * spacing) ? i : NO_PARTNER;
}

/* A staggered array often has the face on one wall, and not that on the other. */
static bool is_lone_wall(const Search *s, size_t axis, size_t i) {
    const size_t count = s->own->shape[axis];
    const double *levels = s->own->coordinates[axis];
    double ends[2];
    if (!s->transform->mirrored[axis] || count < 2 || !stated_ends(s->run, axis, ends)) {
        return false;
    }
    return (i == 0 || i + 1 == count) && level_at(levels, count, ends[i > 0]) == i;
}

static bool pair_levels(const Search *s, size_t axis, size_t *partners, Error *error) {
    const size_t target = s->transform->target[axis];
    const size_t count = s->own->shape[axis];
    if (count != s->image->shape[target]) {
        return fail(error, "%zu points along %s would have to become the %zu along %s", count,
                    AXIS_NAMES[axis], s->image->shape[target], AXIS_NAMES[target]);
    }
    for (size_t i = 0; count > 1 && i < count; i++) {
        const double own = s->own->coordinates[axis][i];
        const double x = transform_coordinate(s->transform, axis, own);
        partners[i] = NO_PARTNER;
        for (size_t turn = 0; partners[i] == NO_PARTNER && turn < COUNT(TURNS); turn++) {
            partners[i] = level_at(s->image->coordinates[target], count,
                                   x + TURNS[turn] * image_period(s, axis));
        }
        if (partners[i] == NO_PARTNER && !is_lone_wall(s, axis, i)) {
            return fail(error, "%s = %.9g goes to %s = %.9g, where there is no point",
                        AXIS_NAMES[axis], own, AXIS_NAMES[target], x);
        }
    }
    return true;
}

static bool pair_lattices(const Search *s, Partners *partners, Error *error) {
    size_t *levels[3];
    for (size_t a = 0; a < 3; a++) {
        levels[a] = TAKE(s->arena, size_t, s->own->shape[a]);
        if (!pair_levels(s, a, levels[a], error)) {
            return false;
        }
    }
    size_t *points = TAKE(s->arena, size_t, s->own->count);
    size_t at[] = {0, 0, 0};
    for (size_t i = 0; i < s->own->count; i++, next_index(s->own->shape, at)) {
        size_t to[] = {0, 0, 0};
        bool paired = true;
        for (size_t a = 0; a < 3; a++) {
            to[s->transform->target[a]] = levels[a][at[a]];
            paired = paired && levels[a][at[a]] != NO_PARTNER;
        }
        points[i] = paired ? join_index(s->image->shape, to[0], to[1], to[2]) : NO_PARTNER;
    }
    partners->points = points;
    return true;
}

/* The point of a cloud at a position, or NO_PARTNER. `size` is that of its coordinates. */
static size_t point_at(const PointTree *tree, const Support *cloud, double size,
                       const double *position) {
    const size_t nearest = point_tree_nearest(tree, position);
    double there[3];
    support_position(cloud, nearest, there);
    const double apart = max_norm(vector_minus(vector_of(there), vector_of(position)));
    const Shell rivals = {there, 1e-9 * size, apart / OF_SPACING, 3};
    return apart <= SIX_DIGITS * size && !point_tree_has(tree, &rivals) ? nearest : NO_PARTNER;
}

/* `turns` has a digit for each axis, in base 3. False if one that is not periodic would turn. */
static bool image_of_point(const Search *s, size_t point, size_t turns, double *position) {
    double own[3];
    support_position(s->own, point, own);
    for (size_t a = 0; a < 3; a++, turns /= 3) {
        const size_t target = s->transform->target[a];
        const double period = turns % 3 != 0 ? image_period(s, a) : 0.0;
        if (turns % 3 != 0 && period == 0.0) {
            return false;
        }
        position[target] =
            a >= s->own->dimensions && target == a
                ? s->image->beyond[a]
                : transform_coordinate(s->transform, a, own[a]) + TURNS[turns % 3] * period;
    }
    return true;
}

static bool pair_clouds(const Search *s, Partners *partners, Error *error) {
    enum { WAYS_TO_TURN = 27 };
    const size_t count = s->own->count;
    const Bounds box = support_bounds(s->image);
    const double size = fmax(max_norm(vector_of(box.low)), max_norm(vector_of(box.high)));
    PointTree *tree = point_tree_create(s->arena, s->image);
    size_t *points = TAKE(s->arena, size_t, count);
    size_t *twins = TAKE(s->arena, size_t, count);
    for (size_t i = 0; i < count; i++) {
        double position[3];
        support_position(s->image, i, position);
        twins[i] = point_tree_nearest(tree, position);
        points[i] = NO_PARTNER;
        for (size_t turns = 0; points[i] == NO_PARTNER && turns < WAYS_TO_TURN; turns++) {
            if (image_of_point(s, i, turns, position)) {
                points[i] = point_at(tree, s->image, size, position);
            }
        }
        if (points[i] == NO_PARTNER) {
            image_of_point(s, i, 0, position);
            return fail(error, "the %s goes to a %s, which is not there",
                        support_place(s->own, i).text,
                        place_of("point", s->image->dimensions, NULL, position).text);
        }
    }
    partners->points = points;
    partners->twins = twins;
    return true;
}

/* A mesh that is flat or one cell thick along an axis need not be transformed along it. */
static double mesh_coordinate_back(const Search *s, size_t axis, const double *position) {
    const Mesh *own = s->own->mesh;
    const Mesh *image = s->image->mesh;
    const size_t target = s->transform->target[axis];
    if (target != axis || !((mesh_uniform_axes(own) & mesh_uniform_axes(image)) >> axis & 1U)) {
        return original_coordinate(s->transform, axis, position[target]);
    }
    const bool on_top = position[axis] > 0.5 * (image->low[axis] + image->high[axis]);
    return on_top ? own->high[axis] : own->low[axis];
}

/* The image's mesh, moved back. Each cell gets nodes of its own, so that it can wrap around a
 * periodic axis as a whole. Only what pair_meshes uses is kept up. */
static const Mesh *mesh_moved_back(const Search *s) {
    const Mesh *own = s->own->mesh;
    const Mesh *image = s->image->mesh;
    Mesh *moved = COPY_IN(s->arena, own, 1);
    const size_t count = image->starts[image->cell_count];
    double *nodes = TAKE(s->arena, double, 3 * count);
    uint32_t *members = TAKE(s->arena, uint32_t, count);
    for (size_t a = 0; a < 3; a++) {
        double *centres = TAKE(s->arena, double, image->cell_count);
        const double period = s->transform->shift[a] > 0 ? stated_period(s->run, a) : 0.0;
        for (size_t cell = 0; cell < image->cell_count; cell++) {
            const double centre = mesh_coordinate_back(s, a, cell_centre(image, cell).xyz);
            const double turn = centre < own->low[a] ? period : 0.0;
            centres[cell] = mesh_uniform_axes(own) >> a & 1U ? own->centres[a][0] : centre + turn;
            for (size_t i = image->starts[cell]; i < image->starts[cell + 1]; i++) {
                const double *node = node_position(image, image->members[i]);
                nodes[3 * i + a] = mesh_coordinate_back(s, a, node) + turn;
                members[i] = (uint32_t)i;
            }
        }
        moved->centres[a] = centres;
    }
    moved->node_count = count;
    moved->cell_count = image->cell_count;
    moved->nodes = nodes;
    moved->members = moved->sites = members;
    moved->types = image->types;
    moved->starts = image->starts;
    moved->levels = image->levels;
    moved->rounding = image->rounding / transform_scale(s->transform, UNIT_LENGTH);
    return moved;
}

static bool pair_cells(const Search *s, Partners *partners, Error *error) {
    const Transform *transform = s->transform;
    const Coordinates coordinates = s->own->mesh->coordinates;
    const bool keeps_radius = transform->target[0] == 0 && !transform->mirrored[0];
    if (coordinates == SPHERICAL || (coordinates == CYLINDRICAL && !keeps_radius)) {
        return fail(error, "a radius or an angle cannot be transformed as a Cartesian axis is");
    }
    return pair_meshes(s->arena, s->own->mesh, mesh_moved_back(s), "image", &partners->cells,
                       error) ||
           fail(error, "it has %s", error->text);
}

bool find_partners(Arena *arena, const Run *run, const Transform *transform, const Support *own,
                   const Support *image, Partners *partners, Error *error) {
    const Search search = {arena, run, transform, own, image};
    *partners = (Partners){own, image};
    if (own->mesh != NULL && image->mesh != NULL && own->part == image->part) {
        return pair_cells(&search, partners, error);
    }
    if (own->mesh != NULL || image->mesh != NULL || own->count != image->count) {
        return fail(error, "%zu %ss would have to become %zu %ss", own->count, support_noun(own),
                    image->count, support_noun(image));
    }
    return own->kind == LATTICE && image->kind == LATTICE ? pair_lattices(&search, partners, error)
                                                          : pair_clouds(&search, partners, error);
}

Partners partners_on_grid(Arena *arena, const Transform *transform, const Grid *grid,
                          const Support *own, const Support *image) {
    size_t *points = TAKE(arena, size_t, own->count);
    for (size_t i = 0; i < own->count; i++) {
        points[i] = transform_index(transform, grid, i, own->staggered);
    }
    return (Partners){own, image, points};
}

static void take_from_cells(Arena *arena, const Partners *partners, const Component *image,
                            double divisor, Component *own) {
    const Mesh *mesh = image->on->mesh;
    const bool of_nodes = image->on->part == OF_NODES;
    const size_t count = of_nodes ? mesh->starts[mesh->cell_count] : mesh->cell_count;
    double *values = TAKE(arena, double, count);
    for (size_t i = 0; i < count; i++) {
        values[i] = image->values[of_nodes ? mesh->members[i] : i] / divisor;
    }
    Component aligned = {.values = values};
    mesh_align(arena, &partners->cells, own, &aligned);
    own->values = aligned.values;
}

bool take_from_partners(Arena *arena, const Partners *partners, const Component *image,
                        double divisor, Component *own, Error *error) {
    if (partners->points == NULL) {
        take_from_cells(arena, partners, image, divisor, own);
        return true;
    }
    double *values = TAKE(arena, double, own->on->count);
    for (size_t i = 0; i < own->on->count; i++) {
        const size_t partner = partners->points[i];
        if (partners->twins != NULL && image->values[i] != image->values[partners->twins[i]]) {
            return fail(error, "it has two values at the %s, and no mesh to tell them apart",
                        support_place(image->on, i).text);
        }
        if (partner != NO_PARTNER &&
            (own->on->measure[i] > 0.0) != (image->on->measure[partner] > 0.0)) {
            return fail(error, "only one of the %s and its image is solid or masked",
                        support_place(own->on, i).text);
        }
        values[i] = partner != NO_PARTNER ? image->values[partner] / divisor : own->values[i];
    }
    own->values = values;
    return true;
}
