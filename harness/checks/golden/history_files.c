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

const char *golden_history_move(Arena *arena, const char *folder, const cJSON *entry,
                                const char *column, Series series) {
    Series old;
    if (!golden_read_history(arena, folder, entry, column, &old, IGNORED_ERROR)) {
        return "is new";
    }
    const Trace traces[] = {{.series = series, .rows = series.history->rows},
                            {.series = old, .rows = old.history->rows}};
    RowPairs pairs;
    if (!pair_rows(arena, &traces[0], &traces[1], 0.0, &pairs)) {
        return arena_printf(arena, "has other times than before, when it had %zu rows to t = %g",
                            traces[1].rows, series_at(old.history->time, traces[1].rows - 1));
    }
    Spot spot;
    const Field difference = field_difference(arena, field_of(&pairs.own), field_of(&pairs.other));
    const double move = field_norm(difference, NORM_LINF, &spot);
    return move > 0.0 ? arena_printf(arena, "moves by %s, at t = %g", numeral(move, 3).text,
                                     pairs.own.on->coordinates[0][spot.index])
                      : "moves by 0";
}
