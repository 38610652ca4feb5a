/* A code with embedded boundaries writes cells inside the body too, and a variable with the
 * fraction of each cell that is fluid. Only its name tells that variable from, say, the fraction of
 * one phase, so the case must say which it is. */
#include "harness/formats/amrex/plotfile.h"

#include <float.h>
#include <strings.h>

/* A coarse cell's fraction is a mean of finer ones, perhaps in single precision. */
static const double FULLEST = 1.0 + 8.0 * (double)FLT_EPSILON;

size_t plot_fraction_variable(const DataFile *file, const Plotfile *plot) {
    if (file->wants_all || cJSON_IsFalse(file->masked)) {
        return NOT_INDEXED;
    }
    for (size_t v = 0; v < plot->variables.count; v++) {
        const char *name = plot->variables.items[v];
        if (strcasecmp(name, "vfrac") == 0 || strcasecmp(name, "volfrac") == 0) {
            return v;
        }
    }
    return NOT_INDEXED;
}

bool part_keep_fluid(const DataFile *file, BoxPart *part, size_t variable, double *fractions,
                     Error *error) {
    const char *name = part->plot->variables.items[variable];
    AUTO(numbers_free) Numbers stored = fab_values(part->fab, variable);
    size_t kept = 0;
    for (size_t i = 0; i < part->count; i++) {
        const double fraction = stored.values[part->cells[i]];
        if (file->masked == NULL && fraction < 1.0) {
            return fail(error,
                        "%s: %s is below 1 in some cells; if it is the fraction outside an "
                        "embedded body, add \"masked\": true, and else \"masked\": false",
                        file->path, name);
        }
        if (!(fraction >= 0.0 && fraction <= FULLEST)) {
            return fail(error, "%s: %s is %s in a cell, and a fraction is from 0 to 1",
                        part->fab->path, name, numeral(fraction, 9).text);
        }
        if (fraction > 0.0) {
            fractions[kept] = fraction;
            part->cells[kept++] = part->cells[i];
        }
    }
    part->count = kept;
    return true;
}
