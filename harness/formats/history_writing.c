/* Writing a history as CSV. */
#include "harness/formats/history_table.h"

void history_write_line(FILE *csv, const char *const *names, const double *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        fprintf(csv, "%s%c", values != NULL ? exact_numeral(values[i]).text : names[i],
                i + 1 < count ? ',' : '\n');
    }
}

bool history_write(History *history, const char *const *names, size_t count, const char *path,
                   Error *error) {
    Output output;
    if (!output_open(&output, path, error)) {
        return false;
    }
    AUTO(arena_free) Arena arena = {0};
    const char **present = TAKE(&arena, const char *, count);
    double *values = TAKE(&arena, double, count);
    size_t *rows = TAKE(&arena, size_t, history->rows);
    size_t columns = 0;
    const size_t kept = history_latest_rows(history, rows);
    for (size_t i = 0; i < count; i++) {
        present[columns] = names[i];
        columns += series_exists(history_series(history, names[i]));
    }
    history_write_line(output.stream, present, NULL, columns);
    for (size_t r = 0; r < kept; r++) {
        for (size_t i = 0; i < columns; i++) {
            values[i] = series_at(history_series(history, present[i]), rows[r]);
        }
        history_write_line(output.stream, present, values, columns);
    }
    return output_commit(&output, error);
}
