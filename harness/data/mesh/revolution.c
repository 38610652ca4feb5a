#include "harness/data/mesh/revolution.h"

#include "harness/data/mesh/shapes.h"

#include <math.h>

/* The mean of sin θ from a to b is sin((a + b)/2) sin(d)/d, with d = (b − a)/2. */
static double mean_sine(double from, double to) {
    const double half = 0.5 * (to - from);
    return fabs(sin(from + half)) * (half > 0.0 ? sin(half) / half : 1.0);
}

double revolved_density(const Mesh *mesh, const double *low, const double *high) {
    if (mesh->coordinates == CARTESIAN) {
        return 1.0;
    }
    if (mesh->coordinates == CYLINDRICAL) {
        return M_PI * (low[0] + high[0]); /* the mean of 2π r */
    }
    /* The mean of 2π r² sin θ. Without θ, its integral over all θ: 4π r². */
    const double mean_square = (low[0] * low[0] + low[0] * high[0] + high[0] * high[0]) / 3.0;
    return 2.0 * M_PI * mean_square * (mesh->dimension > 1 ? mean_sine(low[1], high[1]) : 2.0);
}

double cell_density(const Mesh *mesh, size_t cell) {
    if (mesh->coordinates == CARTESIAN) {
        return 1.0;
    }
    const Bounds box = cell_box(mesh, cell);
    return revolved_density(mesh, box.low, box.high);
}
