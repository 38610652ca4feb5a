#include "harness/data/model/box.h"

#include "harness/data/mesh/mesh.h"

#include <math.h>
#include <string.h>

/* Straight sides cut the corners of a curved boundary: the box by under this much of a spacing, and
 * the volume by under so many times (h/L)², which is four times what a disc loses. */
static const double CORNER = 0.25;
static const double CUT_CORNERS = 4.0;
static const double MOST_CUT = 0.1;

/* No grid is stretched so that one interval is this many times both its neighbours. */
static const double GAP = 2.5;

static Box box_of_mesh(const Mesh *mesh) {
    Box box = {mesh_span(mesh), 7U & ~(mesh->idle & ~mesh->thin), mesh->idle,
               .volume = mesh->volume, .section = mesh->section};
    memcpy(box.low, mesh->low, sizeof box.low);
    memcpy(box.high, mesh->high, sizeof box.high);
    box.spacing = pow(mesh->section / (double)mesh->weighed, 1.0 / (double)box.dimensions);
    for (size_t a = 0; a < 3; a++) {
        box.slack[a] =
            fmax(fmin(2.0 * mesh->rounding, 0.1 * box.spacing), 1e-9 * (box.high[a] - box.low[a]));
        box.bulge[a] = mesh->bulge[a];
    }
    return box;
}

/* Points may be nodes on the boundary, centres half a cell inside, or periodic and one short. */
Box support_box(const Support *on) {
    if (on->mesh != NULL && on->mesh->dimension > 0) {
        return box_of_mesh(on->mesh);
    }
    Box box = {.idle = 7U, .volume = NAN, .weight = on->kind != CLOUD ? 0.0 : NAN};
    for (size_t i = 0; i < on->count; i++) {
        box.weight += on->measure[i];
    }
    const Bounds points = support_bounds(on);
    double volume = 1.0;
    for (size_t a = 0; a < on->dimensions && a < 3; a++) {
        box.low[a] = points.low[a];
        box.high[a] = points.high[a];
        if (box.high[a] > box.low[a]) {
            box.dimensions++;
            box.axes |= 1U << a;
            box.idle &= ~(1U << a);
            volume *= on->kind == LATTICE ? on->bounds[a][on->shape[a]] - on->bounds[a][0]
                                          : box.high[a] - box.low[a];
        }
    }
    box.spacing = pow(volume / (double)on->count, 1.0 / (double)box.dimensions);
    for (size_t a = 0; a < on->dimensions && a < 3; a++) {
        const double *at = on->coordinates[a];
        const size_t n = on->shape[a];
        box.slack[a] = on->kind == LATTICE && n > 1
                           ? 1.01 * fmax(at[1] - at[0], at[n - 1] - at[n - 2])
                           : 2.0 * box.spacing;
        for (size_t i = 1; on->kind == LATTICE && i + 2 < n; i++) {
            if (at[i + 1] - at[i] > GAP * fmax(at[i] - at[i - 1], at[i + 2] - at[i + 1])) {
                box.gap = (Gap){true, a, at[i], at[i + 1]};
            }
        }
    }
    return box;
}

/* Points on the boundary may stand for half a cell beyond it. */
static bool points_fill(const Box *box, double volume, Error *error) {
    if (isnan(volume)) {
        return !box->gap.found || fail(error, "it has no point from %s = %.9g to %.9g",
                                       AXIS_NAMES[box->gap.axis], box->gap.from, box->gap.to);
    }
    if (isnan(box->weight)) {
        return fail(error, "its points have no volumes to hold to the domain's; map \"volume\"");
    }
    double most = 1.0;
    for (size_t a = 0; a < 3; a++) {
        most *= box->axes >> a & 1U ? 1.0 + box->slack[a] / (box->high[a] - box->low[a]) : 1.0;
    }
    return fabs(box->weight - volume) <= (most - 1.0) * volume ||
           fail(error, "its volume is %.9g, and the domain's is %.9g", box->weight, volume);
}

bool box_fills(const Box *box, const double *low, const double *high, double volume, Error *error) {
    const bool curved = !isnan(volume) && !isnan(box->volume);
    double whole = 1.0;
    double rounding = 0.0;
    for (size_t a = 0; a < 3; a++) {
        const bool counts = !(box->idle >> a & 1U);
        const double slack =
            box->slack[a] + box->bulge[a] + (curved && counts ? CORNER * box->spacing : 0.0);
        if (!isnan(low[a]) && !(box->axes >> a & 1U && fabs(box->low[a] - low[a]) <= slack &&
                                fabs(box->high[a] - high[a]) <= slack)) {
            return fail(error,
                        "it reaches from %s = %.9g to %.9g, and the domain from %.9g to %.9g",
                        AXIS_NAMES[a], box->low[a], box->high[a], low[a], high[a]);
        }
        whole *= counts ? box->high[a] - box->low[a] : 1.0;
        rounding += counts ? 2.0 * box->slack[a] / (box->high[a] - box->low[a]) : 0.0;
    }
    if (isnan(box->volume)) {
        return points_fill(box, volume, error);
    }
    const size_t counted = 3 - (size_t)__builtin_popcount(box->idle);
    if (curved) {
        const double section = volume * box->section / box->volume;
        const double coarseness = box->spacing / pow(section, 1.0 / (double)box->dimensions);
        const double allowed =
            fmin(rounding, 0.01) + fmin(MOST_CUT, CUT_CORNERS * coarseness * coarseness);
        return fabs(box->volume - volume) <= allowed * volume ||
               fail(error, "its volume is %.9g, and the domain's is %.9g", box->volume, volume);
    }
    const double half_a_cell = 0.5 * pow(box->spacing, (double)box->dimensions);
    const bool bends = counted != box->dimensions && box->section == box->volume;
    return bends || fabs(box->section - whole) <= fmin(rounding * whole, half_a_cell) ||
           fail(error,
                "its %s is %.9g, and that of the domain's box is %.9g; if the domain is no "
                "box, give domain.volume",
                box->section == box->volume ? "volume" : "cross-section", box->section, whole);
}

size_t boxes_differ(const Box *a, const Box *b) {
    for (size_t axis = 0; axis < 3; axis++) {
        const double slack = fmax(a->slack[axis], b->slack[axis]) +
                             (isnan(a->volume) ? 0.0 : CORNER * fmax(a->spacing, b->spacing));
        if (!((a->idle & b->idle) >> axis & 1U) &&
            !(fabs(a->low[axis] - b->low[axis]) <= slack &&
              fabs(a->high[axis] - b->high[axis]) <= slack)) {
            return axis;
        }
    }
    return 3;
}
