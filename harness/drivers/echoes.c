#include "harness/drivers/echoes.h"

#include "harness/base/files.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* To the bit, or as single precision has it. A table has no rows for solid cells. A field that is
 * the same everywhere may well stay so, and does not count. */
static bool is_copy(const Field *field, const Field *original, const Grid *grid) {
    bool exact = original != NULL;
    bool single = exact;
    bool varies = false;
    double first = NAN;
    for (size_t cell = 0, row = 0; (exact || single) && cell < grid->count; cell++) {
        if (!grid_is_solid(grid, cell)) {
            const double value = original->values[cell];
            const double given = field->values[field->count == grid->count ? cell : row++];
            exact = exact && given == value;
            single = single && fabs(value) <= (double)FLT_MAX && given == (double)(float)value;
            first = isnan(first) ? given : first;
            varies = varies || given != first;
        }
    }
    return (exact || single) && varies;
}

static void compare_state(Solution *solution, const Snapshot *start, size_t time_index) {
    Error ignored; /* reported when the checks read it */
    const Snapshot *output = solution_snapshot(solution, time_index, &ignored);
    Text names = {0};
    for (size_t f = 0; output != NULL && f < output->count; f++) {
        const Field *field = &output->fields[f];
        if (is_copy(field, snapshot_stored(start, field->name), start->grid)) {
            text_join(&names, ", ", field->name);
        }
    }
    if (names.length > 0) {
        case_warning(solution->c, NULL,
                     "the output is the input: the solver left %s as input/ had them at t = 0",
                     names.data);
    }
    text_free(&names);
    solution_unload(solution);
}

static void compare_templates(const Solution *solution, const char *section) {
    char *path = solution_file(solution, section, solution->folder);
    JSON_EACH(member, case_get(solution->c, "solver", "templates")) {
        Text made = {0};
        Text left = {0};
        Error ignored; /* a file that is larger than the template is not its copy */
        if (expand_template_file(solution->c, member, (Expansion){0}, &made, &ignored) &&
            read_file(path, made.length, &left, &ignored) && same_text(made.data, left.data)) {
            case_warning(solution->c, NULL,
                         "the output is the input: the solver left %s as its template made it",
                         member->string);
        }
        text_free(&made);
        text_free(&left);
    }
    free(path);
}

void warn_of_echoes(const Solution *solution, const Snapshot *start) {
    Solution reader = {
        .c = solution->c, .run = solution->run, .folder = solution->folder, .inspected = true};
    for (size_t t = 1; start->count > 0 && t < solution->run->time_count; t++) {
        compare_state(&reader, start, t);
    }
    compare_templates(solution, "table");
    compare_templates(solution, "history");
}
