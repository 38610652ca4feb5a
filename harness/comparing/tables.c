/* Two text tables: their rows are paired, and then each column is compared. */
#include "harness/comparing/pair.h"
#include "harness/comparing/skipped_lines.h"
#include "harness/fields/pairing.h"
#include "reports/base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The row of each point, on each side. */
typedef struct {
    size_t count;
    const uint32_t *rows[SIDES];
} Rows;

static CellKind kind_at(const Column *column, size_t row) {
    const char *text = column_text(column, row);
    return text != NULL ? cell_kind((Span){text, strlen(text)}) : CELL_NUMBER;
}

/* What is left of a number says nothing of its value, so it does not even match itself. */
static bool refuse_lost_numbers(const Table *table, const Column *column, Error *error) {
    for (size_t r = 0; column->numbers < table->rows && r < table->rows; r++) {
        const char *text = column_text(column, r);
        const bool garbled = kind_at(column, r) == CELL_TEXT && column->numbers > 0 &&
                             strpbrk(text, "0123456789") != NULL &&
                             text[strspn(text, "0123456789+-.,eEdD ")] == '\0';
        if (garbled || kind_at(column, r) == CELL_LOST) {
            return table_refuse_cell(table, column, r, error);
        }
    }
    return true;
}

static bool same_words(const Column *const *columns, const size_t *rows) {
    const CellKind kind = kind_at(columns[RESULT], rows[RESULT]);
    return kind == kind_at(columns[REFERENCE], rows[REFERENCE]) &&
           (kind == CELL_MISSING || same_text(column_text(columns[RESULT], rows[RESULT]),
                                              column_text(columns[REFERENCE], rows[REFERENCE])));
}

static void add_cell_text(Text *text, const Column *column, size_t row) {
    if (kind_at(column, row) == CELL_NUMBER) {
        text_add(text, exact_numeral(column->values[row]).text);
    } else if (kind_at(column, row) == CELL_MISSING) {
        text_add(text, "missing");
    } else {
        text_printf(text, "\"%.60s\"", column_text(column, row));
    }
}

/* Judges the cells that are not numbers on both sides, and leaves them out of the fields. */
static bool compare_words(const Pair *pair, const Column *const *columns, const Rows *all,
                          double *weights, Text *message) {
    size_t words = 0;
    size_t misses = 0;
    for (size_t i = 0; (columns[RESULT]->text_at != NULL || columns[REFERENCE]->text_at != NULL) &&
                       i < all->count;
         i++) {
        const size_t rows[] = {all->rows[RESULT][i], all->rows[REFERENCE][i]};
        if (column_text(columns[RESULT], rows[RESULT]) == NULL &&
            column_text(columns[REFERENCE], rows[REFERENCE]) == NULL) {
            continue;
        }
        weights[i] = 0.0;
        words++;
        if (!same_words(columns, rows) && misses++ == 0) {
            char *place = row_place(&pair->files[RESULT], rows[RESULT]);
            text_printf(message, "%s: result ", place);
            add_cell_text(message, columns[RESULT], rows[RESULT]);
            text_add(message, ", reference ");
            add_cell_text(message, columns[REFERENCE], rows[REFERENCE]);
            free(place);
        }
    }
    if (misses > 0) {
        text_printf(message, "; %zu of %zu cells of text or missing values differ", misses, words);
    } else if (words > 0) {
        text_printf(message, "the cells of text or missing values are the same (%zu of %zu)", words,
                    all->count);
    }
    return misses == 0;
}

static bool compare_cells(Pair *pair, const Column *const *columns, const Rows *all,
                          Tolerance tolerance, Text *message) {
    double *weights = NEW(double, all->count);
    Field fields[SIDES];
    for (size_t side = 0; side < SIDES; side++) {
        fields[side] =
            (Field){.count = all->count, .values = NEW(double, all->count), .weights = weights};
        for (size_t i = 0; i < all->count; i++) {
            fields[side].values[i] = columns[side]->values[all->rows[side][i]];
            weights[i] = 1.0 / (double)all->count;
        }
    }
    bool same = compare_words(pair, columns, all, weights, message);
    Difference difference = difference_of(&fields[RESULT], &fields[REFERENCE], tolerance);
    char *numbers =
        difference_text(&difference, row_place(&pair->files[RESULT],
                                               all->rows[RESULT][difference.match.worst.index]));
    if (difference.match.points > 0) {
        text_join(message, "; ", numbers);
        same = same && difference.match.matches;
    }
    free(numbers);
    free(fields[RESULT].values);
    free(fields[REFERENCE].values);
    free(weights);
    return same;
}

static void compare_column(Pair *pair, const char *name, const Rows *rows) {
    const DataFile *files = pair->files;
    const Column *const columns[] = {data_file_column(&files[RESULT], name),
                                     data_file_column(&files[REFERENCE], name)};
    const Tolerance tolerance = choice_tolerance(pair->choice, name);
    Error error;
    if (columns[RESULT] == NULL) {
        table_values(&files[RESULT].table, name, &error);
        pair_add_check(pair, name, "failed", error.text);
    } else if (!refuse_lost_numbers(&files[RESULT].table, columns[RESULT], &error) ||
               !refuse_lost_numbers(&files[REFERENCE].table, columns[REFERENCE], &error)) {
        pair_add_unreadable(pair, name, error.text);
    } else {
        Text message = {0};
        const bool same = compare_cells(pair, columns, rows, tolerance, &message);
        pair_add_check(pair, name, same ? "passed" : "failed", text_string(&message));
        text_free(&message);
    }
}

/* Whether a column only numbers its rows, from 0 or from 1, and so says nothing. */
static bool counts_rows(const Column *column, size_t rows) {
    bool counts = column == NULL || column->values[0] == 0.0 || column->values[0] == 1.0;
    for (size_t r = 1; column != NULL && counts && r < rows; r++) {
        counts = column->values[r] == column->values[r - 1] + 1.0;
    }
    return counts;
}

static bool is_whole(const Column *column, size_t rows) {
    bool whole = true;
    for (size_t r = 0; column != NULL && whole && r < rows; r++) {
        whole = column->values[r] == floor(column->values[r]);
    }
    return whole;
}

/* An index of whole numbers is a writer's bookkeeping, so a difference is only a warning. Returns
 * false if the index is data, to be compared as any column is. */
static bool settle_index(Pair *pair, const Rows *rows) {
    const Column *const columns[] = {data_file_column(&pair->files[RESULT], INDEX_NAME),
                                     data_file_column(&pair->files[REFERENCE], INDEX_NAME)};
    const bool both = columns[RESULT] != NULL && columns[REFERENCE] != NULL;
    if (both &&
        !(is_whole(columns[RESULT], rows->count) && is_whole(columns[REFERENCE], rows->count))) {
        return false;
    }
    Text message = {0};
    const Tolerance tolerance = choice_tolerance(pair->choice, INDEX_NAME);
    if (counts_rows(columns[RESULT], rows->count) && counts_rows(columns[REFERENCE], rows->count)) {
        words_add(&pair->remarks,
                  "the first column has no name and only counts the rows, so it is left out");
    } else if (!both) {
        words_adopt(&pair->warnings,
                    formatted("only the %s has a first column with no name, so it is not compared; "
                              "--ignore '%s' says that this is meant",
                              columns[RESULT] != NULL ? "result" : "reference", INDEX_NAME));
    } else if (!compare_cells(pair, columns, rows, tolerance, &message)) {
        words_adopt(&pair->warnings,
                    formatted("the first column has no name and is left out as an index, but it "
                              "differs: %s; --ignore '%s' says that this is meant",
                              message.data, INDEX_NAME));
    }
    text_free(&message);
    return true;
}

static bool is_position(const DataFile *file, const Column *column) {
    bool found = false;
    for (size_t p = 0; p < file->positions.count; p++) {
        found = found || table_find(&file->table, file->positions.items[p]) == column;
    }
    return found;
}

static void warn_of_extra_columns(Pair *pair, const Rows *rows) {
    const DataFile *result = &pair->files[RESULT];
    const Words *wanted = &pair->files[REFERENCE].names;
    bool *used = NEW(bool, result->table.column_count);
    for (size_t i = 0; i < wanted->count; i++) {
        const Column *column = data_file_column(result, wanted->items[i]);
        if (column != NULL) {
            used[column - result->table.columns] = true;
        }
    }
    for (size_t c = 0; c < result->table.column_count; c++) {
        const char *name = result->names.items[c];
        if (used[c] || !choice_wants_extra(pair->choice, name) || rows == NULL) {
            continue;
        }
        if (same_text(name, INDEX_NAME)) {
            settle_index(pair, rows);
        } else {
            words_adopt(&pair->warnings,
                        formatted("only the result has the column \"%s\", so it is not compared; "
                                  "--ignore says that this is meant",
                                  name));
        }
    }
    free(used);
}

/* With no rows, it only goes through the names, so that no pattern is blamed. */
static void compare_columns(Pair *pair, const Rows *rows) {
    const DataFile *reference = &pair->files[REFERENCE];
    bool any_field = false;
    for (size_t c = 0; c < reference->table.column_count; c++) {
        const char *name = reference->names.items[c];
        if (is_position(reference, &reference->table.columns[c])) {
            continue;
        }
        any_field = any_field || !same_text(name, INDEX_NAME);
        if (rows == NULL || !choice_takes(pair->choice, name)) {
            choice_tolerance(pair->choice, name);
        } else if (!same_text(name, INDEX_NAME) || !settle_index(pair, rows)) {
            compare_column(pair, name, rows);
        }
    }
    if (!any_field && rows != NULL && json_count(json_get(pair->entry, "checks")) == 0) {
        char *message = formatted(
            "%s: it has positions, and no field to compare; with --in-order they are fields",
            reference->path);
        pair_add_unreadable(pair, pair->name, message);
        free(message);
    }
    warn_of_extra_columns(pair, rows);
}

static bool arrange_side(Pair *pair, size_t side) {
    return data_file_arrange(&pair->files[side], &pair->unread[side]);
}

/* The reference decides which columns are positions. Returns the first that the result lacks. */
static const char *choose_positions(Pair *pair) {
    Choice *choice = pair->choice;
    Words all = choice->positions.count > 0 || choice->in_order
                    ? words_copy(&choice->positions)
                    : usual_positions(&pair->files[REFERENCE]);
    const char *missing = NULL;
    for (size_t p = 0; p < all.count; p++) {
        if (choice->positions.count > 0 || !choice_ignores(choice, all.items[p])) {
            Words *own = &pair->files[RESULT].positions;
            words_add(own, all.items[p]);
            words_add(&pair->files[REFERENCE].positions, all.items[p]);
            const bool lacked = table_find(&pair->files[RESULT].table, all.items[p]) == NULL;
            missing = missing == NULL && lacked ? own->items[own->count - 1] : missing;
        }
    }
    if (all.count == 0 && !choice->in_order) {
        words_add(
            &pair->remarks,
            "there is no column x, y, z or t, so rows are matched by their order; see --position");
    }
    words_free(&all);
    return missing;
}

/* Brings the reference's rows into the order of the result's. */
static bool pair_rows(Pair *pair, Error *error) {
    const DataFile *result = &pair->files[RESULT];
    DataFile *reference = &pair->files[REFERENCE];
    const size_t count = result->table.rows;
    if (count != reference->table.rows) {
        return fail(error, "the result has %zu rows, and the reference has %zu", count,
                    reference->table.rows);
    }
    const Pairing pairing = pair_points(&result->points.blank, &reference->points.blank);
    if (!pairing.paired) {
        char *places[] = {row_place(result, result->points.rows[pairing.stray]),
                          row_place(reference, reference->points.rows[pairing.nearest])};
        describe(error, "the positions differ: the result has %s where the reference has %s",
                 places[0], places[1]);
        free(places[0]);
        free(places[1]);
    } else if (pairing.partners != NULL) {
        uint32_t *rows = NEW(uint32_t, count);
        for (size_t i = 0; i < count; i++) {
            rows[i] = reference->points.rows[pairing.partners[i]];
        }
        free(reference->points.rows);
        reference->points.rows = rows;
    }
    free(pairing.partners);
    return pairing.paired;
}

void compare_tables(Pair *pair) {
    const DataFile *files = pair->files;
    compare_skipped_lines(pair);
    const char *missing = choose_positions(pair);
    const size_t failed = on_both_sides(pair, arrange_side);
    Error error;
    bool paired = false;
    if (failed == RESULT && missing != NULL) {
        pair_add_check(pair, missing, "failed", pair->unread[RESULT].text);
    } else if (failed != SIDES) {
        pair_add_unreadable(pair, pair->name, pair->unread[failed].text);
    } else if (!(paired = pair_rows(pair, &error))) {
        pair_add_check(pair, pair->name, "failed", error.text);
    }
    const Rows rows = {files[RESULT].table.rows,
                       {files[RESULT].points.rows, files[REFERENCE].points.rows}};
    compare_columns(pair, paired ? &rows : NULL);
}
