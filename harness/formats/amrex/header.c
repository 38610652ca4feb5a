/* A plotfile's Header. It says several things twice, and the two must agree. */
#include "harness/base/size_limits.h"
#include "harness/formats/amrex/plotfile.h"
#include "harness/formats/statements.h"

#include <math.h>

/* As a fraction: what printing six digits, or working in single precision, may leave between two
 * statements of one length. */
static const double RESTATED = 1e-5;

/* A name that is there again becomes "NAME (2)". */
static void scan_variables(Scanner *s, Plotfile *plot) {
    const size_t count = (size_t)scan_integer(s, "the count of variables", 1, MAX_COLUMNS);
    AUTO_FREE size_t *namesakes = NEW(size_t, count);
    AUTO(name_index_free) NameIndex places = {0};
    for (size_t v = 0; v < count && !s->failed; v++) {
        const char *name = scan_text(s, "the name of a variable", "\n", &plot->arena);
        words_adopt(&plot->variables, name_index_add_distinct(&places, name, v, namesakes));
    }
}

/* Meshes are paired within what their nodes may have been rounded by. The ends are printed in full,
 * so they are compared as numbers too. */
static void scan_ends(Scanner *s, DataFile *file, Plotfile *plot) {
    double ends[6];
    for (size_t a = 0; a < plot->dimensions; a++) {
        plot->low[a] = scan_real(s, "the low end of the domain");
    }
    for (size_t a = 0; a < plot->dimensions; a++) {
        plot->high[a] = scan_real(s, "the high end of the domain");
        scan_require(s, plot->high[a] > plot->low[a] && isfinite(plot->high[a] - plot->low[a]),
                     "the domain reaches from %s = %g to %g", AXIS_NAMES[a], plot->low[a],
                     plot->high[a]);
        ends[2 * a] = plot->low[a];
        ends[2 * a + 1] = plot->high[a];
    }
    data_file_add_attribute(file, "", "domain", ends, 2 * plot->dimensions);
}

/* The stated ratios are those along x alone, and some writers add those of levels that are not
 * there. The domains give the ratio along each axis. */
static void scan_domains(Scanner *s, DataFile *file, Plotfile *plot) {
    size_t stated[MOST_LEVELS] = {0};
    for (size_t l = 1; l < plot->level_count; l++) {
        stated[l] = (size_t)scan_integer(s, "a ratio of refinement", 1, INT32_MAX);
    }
    while (!s->failed && !scan_sees(s, "(")) {
        scan_real(s, "the domain of level 0");
        words_add_once(&file->not_compared, "the ratios of levels that it lacks");
    }
    for (size_t l = 0; l < plot->level_count; l++) {
        PlotLevel *level = &plot->levels[l];
        level->domain = scan_box(s, plot->dimensions);
        scan_require(s, level->domain.nodal == 0, "its domain counts nodes, and not cells");
        for (size_t a = 0; l > 0 && a < 3; a++) {
            const size_t coarse = plot->levels[l - 1].domain.shape[a];
            const size_t fine = level->domain.shape[a];
            level->ratio[a] = a == 0 ? stated[l] : fine / coarse;
            scan_require(s, fine == level->ratio[a] * coarse,
                         "level %zu has %zu cells along %s, which is not %zu times the %zu of "
                         "level %zu",
                         l, fine, AXIS_NAMES[a], level->ratio[a], coarse, l - 1);
        }
    }
}

static void scan_cell_sizes(Scanner *s, const Plotfile *plot) {
    for (size_t l = 0; l < plot->level_count; l++) {
        for (size_t a = 0; a < plot->dimensions; a++) {
            const double size =
                (plot->high[a] - plot->low[a]) / (double)plot->levels[l].domain.shape[a];
            const double stated = scan_real(s, "the size of a cell");
            scan_require(s, fabs(stated - size) <= RESTATED * size,
                         "the cells of level %zu are %.9g long in %s, and its domain gives %.9g", l,
                         stated, AXIS_NAMES[a], size);
        }
    }
}

static void scan_coordinates(Scanner *s, DataFile *file, Plotfile *plot) {
    static const struct {
        Coordinates system;
        const char *name;
    } BY_NUMBER[] = {
        {CARTESIAN, "Cartesian"}, {CYLINDRICAL, "cylindrical"}, {SPHERICAL, "spherical"}};
    const int64_t number = scan_integer(s, "the system of coordinates", 0, 2);
    const char *name = BY_NUMBER[number].name;
    plot->coordinates = BY_NUMBER[number].system;
    data_file_add_text(file, "", "coordinates", name);
    if (plot->coordinates != CARTESIAN) {
        scan_require(s, plot->dimensions < 3, "%s coordinates are read only in 1 or 2 dimensions",
                     name);
        scan_require(s, plot->low[0] >= 0.0, "its radius starts at %g", plot->low[0]);
    }
    if (plot->coordinates == SPHERICAL) {
        scan_require(s, plot->low[1] >= 0.0 && plot->high[1] <= M_PI * (1.0 + RESTATED),
                     "its polar angle reaches from %g to %g", plot->low[1], plot->high[1]);
    }
}

/* Returns the level's own time. */
static double scan_level(Scanner *s, Plotfile *plot, size_t l, int64_t steps) {
    PlotLevel *level = &plot->levels[l];
    scan_integer(s, "the number of a level", (int64_t)l, (int64_t)l);
    level->box_count = (size_t)scan_integer(s, "the count of boxes", 0, MAX_CELLS);
    const double time = scan_real(s, "the time of a level");
    scan_integer(s, "the level's count of steps", steps, steps);
    for (size_t count = 0; !s->failed && count < 2 * plot->dimensions * level->box_count;) {
        *APPEND(level->corners, count) = scan_real(s, "the end of a box");
    }
    arena_keep(&plot->arena, level->corners);
    level->cells = (MultiFab){.name = scan_text(s, "the path of a level", "\n", &plot->arena),
                              .components = plot->variables.count};
    return time;
}

/* Codes add what they like after the levels, so that is kept as text. ERF and others list further
 * MultiFabs there, and one whose first name is amrexvec_nu_x holds the displacements of nodes. */
static void scan_ending(Scanner *s, DataFile *file, Plotfile *plot) {
    static const char *const DISPLACEMENTS[] = {"amrexvec_nu_x", "amrexvec_nu_y", "amrexvec_nu_z"};
    if (s->failed || *past_blanks(s->at) == '\0') {
        return;
    }
    const char *ending = s->at;
    data_file_add_text(file, "", "settings", scan_text(s, "its ending", "", &plot->arena));
    const char *names = strstr(ending, DISPLACEMENTS[0]);
    if (names == NULL) {
        return;
    }
    size_t components = 0;
    for (s->at = names; components < 3 && scan_sees(s, DISPLACEMENTS[components]); components++) {
        scan_mark(s, DISPLACEMENTS[components]);
    }
    for (size_t l = 0; l < plot->level_count; l++) {
        plot->levels[l].displacements =
            (MultiFab){.name = scan_text(s, "the path of a level", "\n", &plot->arena),
                       .components = components};
    }
}

bool plot_read_header(DataFile *file, Plotfile *plot, Error *error) {
    Scanner s = scanner_open(file, "Header", &plot->arena, error);
    data_file_add_text(file, "", "version", scan_text(&s, "the version", "\n", &plot->arena));
    scan_variables(&s, plot);
    plot->dimensions = (size_t)scan_integer(&s, "the count of dimensions", 1, 3);
    plot->time = scan_real(&s, "the time");
    plot->level_count = (size_t)scan_integer(&s, "the finest level", 0, MOST_LEVELS - 1) + 1;
    scan_ends(&s, file, plot);
    scan_domains(&s, file, plot);
    double steps[MOST_LEVELS] = {0.0};
    for (size_t l = 0; l < plot->level_count; l++) {
        steps[l] = (double)scan_integer(&s, "a count of steps", INT32_MIN, INT32_MAX);
    }
    scan_cell_sizes(&s, plot);
    scan_coordinates(&s, file, plot);
    scan_integer(&s, "the width of the boundary's data", 0, 0);
    double offsets[MOST_LEVELS] = {0.0};
    for (size_t l = 0; l < plot->level_count; l++) {
        offsets[l] = scan_level(&s, plot, l, (int64_t)steps[l]) - plot->time;
    }
    scan_ending(&s, file, plot);
    if (file->depth > 0) { /* the list that names it gives the time, which may be another */
        data_file_add_attribute(file, "", "time", &plot->time, 1);
    }
    data_file_add_attribute(file, "", "time_offsets", offsets, plot->level_count);
    return !s.failed && data_file_add_numbers(file, "steps", steps, plot->level_count, error);
}

static bool box_fits_along(const Plotfile *plot, const PlotLevel *level, size_t box, size_t axis,
                           Error *error) {
    const IndexBox *valid = &level->cells.fabs[box].valid;
    const int64_t end = valid->low[axis] + (int64_t)valid->shape[axis];
    if (valid->low[axis] < level->domain.low[axis] ||
        end > level->domain.low[axis] + (int64_t)level->domain.shape[axis]) {
        return fail(error, "%s: box %zu reaches outside the domain along %s", level->cells.path,
                    box, AXIS_NAMES[axis]);
    }
    const double *stated = level->corners + 2 * (box * plot->dimensions + axis);
    const double from = plot_edge(plot, level, axis, valid->low[axis]);
    const double to = plot_edge(plot, level, axis, end);
    const double slack = RESTATED * fmax(fabs(plot->low[axis]), fabs(plot->high[axis]));
    return (fabs(stated[0] - from) <= slack && fabs(stated[1] - to) <= slack) ||
           fail(error,
                "%s: box %zu reaches from %s = %.9g to %.9g, and in the Header from %.9g to %.9g",
                level->cells.path, box, AXIS_NAMES[axis], from, to, stated[0], stated[1]);
}

bool plot_boxes_fit_header(const Plotfile *plot, const PlotLevel *level, Error *error) {
    for (size_t box = 0; box < level->box_count; box++) {
        if (level->cells.fabs[box].valid.nodal != 0) {
            return fail(error,
                        "%s: its values are on nodes or faces, and only those on cells are read",
                        level->cells.path);
        }
        for (size_t a = 0; a < plot->dimensions; a++) {
            if (!box_fits_along(plot, level, box, a, error)) {
                return false;
            }
        }
    }
    return true;
}
