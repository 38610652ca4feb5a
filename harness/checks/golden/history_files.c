/* A golden keeps each column of a history in a CSV file, whose columns are t and value. */
#include "harness/checks/golden/store.h"

#include "harness/formats/history_table.h"

const char HISTORIES_KEY[] = "histories";

static const char *const COLUMNS[] = {"t", "value"};

static const char *history_path(Arena *arena, const char *folder, const cJSON *entry,
                                const char *column) {
    return arena_printf(arena, "%s.history.csv", golden_file_stem(arena, folder, entry, column));
}

bool golden_holds_history(const cJSON *entry, const char *column) {
    AUTO(words_free) Words held = json_words(json_get(entry, HISTORIES_KEY));
    return words_have(&held, column);
}

bool golden_read_history(Arena *arena, const char *folder, const cJSON *entry, const char *column,
                         Series *stored, Error *error) {
    if (!golden_holds_history(entry, column)) {
        return fail(error, "the golden in %s does not hold the history of %s; bless it again",
                    folder, column);
    }
    AUTO_JSON cJSON *names = cJSON_CreateObject();
    for (size_t i = 0; i < COUNT(COLUMNS); i++) {
        json_put_text(names, COLUMNS[i], COLUMNS[i]);
    }
    History *history = TAKE(arena, History, 1);
    if (!history_read_stored(arena, history_path(arena, folder, entry, column), names, NULL,
                             history, error)) {
        return fail(error, "the golden in %s cannot be used: %s", folder, error->text);
    }
    *stored = history_series(history, COLUMNS[1]);
    return true;
}

bool golden_write_history(const char *folder, cJSON *entry, const char *column, Series series,
                          Error *error) {
    AUTO(arena_free) Arena arena = {0};
    const char *path = history_path(&arena, folder, entry, column);
    Output output;
    if (!make_folders(arena_keep(&arena, path_folder(path)), error) ||
        !output_open(&output, path, error)) {
        return false;
    }
    history_write_line(output.stream, COLUMNS, NULL, COUNT(COLUMNS));
    for (size_t row = 0; row < series.history->rows; row++) {
        const double values[] = {series_at(series.history->time, row), series_at(series, row)};
        history_write_line(output.stream, COLUMNS, values, COUNT(values));
    }
    cJSON *held = json_get(entry, HISTORIES_KEY);
    json_put_text(held != NULL ? held : json_put_array(entry, HISTORIES_KEY), NULL, column);
    return output_commit(&output, error);
}
