#include "harness/running/echoes.h"

#include "harness/fields/snapshot_files.h"
#include "harness/size_limits.h"
#include "reports/base/files.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* To the bit, or as single precision has it. */
static bool is_copy(const Field *field, const Field *original) {
    bool exact = true;
    bool single = true;
    for (size_t i = 0; (exact || single) && i < field->count; i++) {
        const double value = original->values[i];
        exact = exact && field->values[i] == value;
        single =
            single && fabs(value) <= (double)FLT_MAX && field->values[i] == (double)(float)value;
    }
    return exact || single;
}

static bool is_constant(const Field *field) {
    const Fields one = {1, {*field}};
    return fields_norm(&one, NORM_MIN, NULL) == fields_norm(&one, NORM_MAX, NULL);
}

/* A constant may well stay so while the rest moves. */
static void compare_state(const Solution *solution, const Snapshot *start, size_t time_index) {
    char *folder = output_folder(solution->folder, solution->run, time_index);
    Snapshot output;
    Error ignored; /* reported when the checks read it */
    Text all = {0};
    Text varied = {0};
    size_t copies = 0;
    const bool read = snapshot_read(folder, start->mesh, &output, &ignored);
    for (const Field *field = output.fields; read && field < output.fields + output.count;
         field++) {
        if (is_copy(field, snapshot_stored(start, field->name))) {
            copies++;
            text_join(&all, ", ", field->name);
            if (!is_constant(field)) {
                text_join(&varied, ", ", field->name);
            }
        }
    }
    const Text *names = copies == output.count ? &all : &varied;
    if (names->length > 0) {
        case_warning(solution->c, NULL,
                     "the output is the input: the solver left %s as input/ had them at t = 0",
                     names->data);
    }
    text_free(&all);
    text_free(&varied);
    snapshot_free(&output);
    free(folder);
}

static void compare_template(const Solution *solution, const char *section) {
    char *path = solution_file(solution, section, solution->folder);
    char *real = path_absolute(path);
    JSON_EACH(member, case_get(solution->c, "solver", "templates")) {
        char *written = path_join(solution->folder, member->string);
        char *also_real = path_absolute(written);
        Text texts[2] = {{0}};
        Error ignored;
        if (same_text(real, also_real) && read_file(path, MAX_DATA_BYTES, &texts[0], &ignored) &&
            expand_template_file(solution->c, member, (Expansion){0}, &texts[1], &ignored) &&
            same_text(texts[0].data, texts[1].data)) {
            case_warning(solution->c, NULL,
                         "the output is the input: the solver left %s as its template made it",
                         member->string);
        }
        text_free(&texts[0]);
        text_free(&texts[1]);
        free(also_real);
        free(written);
    }
    free(real);
    free(path);
}

void warn_of_echoes(const Solution *solution, const Snapshot *start) {
    const bool has_table = case_get(solution->c, "solver", "table") != NULL;
    for (size_t t = 1; !has_table && start->count > 0 && t < solution->run->time_count; t++) {
        compare_state(solution, start, t);
    }
    compare_template(solution, "table");
    compare_template(solution, "history");
}
