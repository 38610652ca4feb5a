/* Two text tables: their rows are paired, and then each column is compared. */
#include "harness/comparing/columns.h"
#include "harness/comparing/skipped_lines.h"
#include "harness/data/model/times.h"
#include "harness/data/numerics/pairing.h"
#include "harness/formats/stated_time.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

static void compare_column(Pair *pair, const char *name, const Rows *rows) {
    const Column *const columns[] = {data_file_column(&pair->sides[RESULT].file, name),
                                     data_file_column(&pair->sides[REFERENCE].file, name)};
    const Tolerance tolerance = choice_tolerance(pair->choice, name);
    Error error;
    if (columns[RESULT] == NULL) {
        table_values(&pair->sides[RESULT].file.table, name, &error);
        pair_add_check(pair, name, "failed", error.text);
    } else if (!refuse_lost_numbers(&pair->sides[RESULT].file.table, columns[RESULT], &error) ||
               !refuse_lost_numbers(&pair->sides[REFERENCE].file.table, columns[REFERENCE],
                                    &error)) {
        pair_add_unreadable(pair, name, error.text);
    } else {
        AUTO(text_free) Text message = {0};
        const bool same = compare_cells(pair, columns, rows, tolerance, &message);
        pair_add_check(pair, name, same ? "passed" : "failed", text_string(&message));
    }
}

/* Whether a column only numbers its rows, from 0 or from 1 and in any order. */
static bool counts_rows(const Column *column, size_t rows) {
    AUTO_FREE bool *seen = NEW(bool, rows + 1);
    for (size_t r = 0; column != NULL && r < rows; r++) {
        const double value = column->values[r];
        if (!(value >= 0.0 && value <= (double)rows) || value != floor(value) ||
            seen[(size_t)value]) {
            return false;
        }
        seen[(size_t)value] = true;
    }
    return column == NULL || !seen[0] || !seen[rows];
}

/* An index that counts the rows is a writer's bookkeeping. Any other is data. */
static bool is_bookkeeping(const Pair *pair, const Rows *rows) {
    return counts_rows(data_file_column(&pair->sides[REFERENCE].file, INDEX_NAME), rows->count) &&
           counts_rows(data_file_column(&pair->sides[RESULT].file, INDEX_NAME), rows->count);
}

static bool is_position(const Side *side, const Column *column) {
    bool found = false;
    for (size_t p = 0; p < side->positions.count; p++) {
        found = found || table_find(&side->file.table, side->positions.items[p]) == column;
    }
    return found;
}

static void warn_of_extra_columns(Pair *pair, const Rows *rows) {
    const DataFile *result = &pair->sides[RESULT].file;
    const Words *wanted = &pair->sides[REFERENCE].file.names;
    AUTO_FREE bool *used = NEW(bool, result->table.column_count);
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
        if (!same_text(name, INDEX_NAME) || !is_bookkeeping(pair, rows)) {
            pair_warn(pair,
                      "only the result has the column \"%s\", so it is not compared; "
                      "--ignore says that this is meant",
                      name);
        }
    }
}

/* With no rows, it only goes through the names, so that no pattern is blamed. */
static void compare_columns(Pair *pair, const Rows *rows) {
    const DataFile *reference = &pair->sides[REFERENCE].file;
    bool any_field = false;
    for (size_t c = 0; c < reference->table.column_count; c++) {
        const char *name = reference->names.items[c];
        if (is_position(&pair->sides[REFERENCE], &reference->table.columns[c])) {
            continue;
        }
        any_field = any_field || !same_text(name, INDEX_NAME);
        if (rows == NULL || !choice_takes(pair->choice, name)) {
            choice_tolerance(pair->choice, name);
        } else if (same_text(name, INDEX_NAME) && is_bookkeeping(pair, rows)) {
            choice_tolerance(pair->choice, name);
            pair_remark(pair,
                        "the first column has no name and only counts the rows, so it is left out");
        } else {
            compare_column(pair, name, rows);
        }
    }
    if (!any_field && rows != NULL && json_count(json_get(pair->entry, "checks")) == 0) {
        AUTO_FREE char *message = formatted(
            "%s: it has positions, and no field to compare; with --in-order they are fields",
            reference->path);
        pair_add_unreadable(pair, pair->name, message);
    }
    warn_of_extra_columns(pair, rows);
}

static bool arrange_side(Pair *pair, size_t side) {
    return side_arrange(&pair->sides[side]);
}

/* The reference decides which columns are positions. Returns the first that the result lacks. */
static const char *choose_positions(Pair *pair) {
    Choice *choice = pair->choice;
    const Words *names = &pair->sides[REFERENCE].file.names;
    AUTO(words_free) Words fields = {0};
    for (size_t i = 0; i < names->count; i++) {
        if (choice_names(choice, names->items[i]) || choice_ignores(choice, names->items[i])) {
            words_add(&fields, names->items[i]);
        }
    }
    const bool given = choice->positions.count > 0 || choice->in_order;
    Words *positions = &pair->sides[REFERENCE].positions;
    *positions = given ? (Words){0} : usual_positions(&pair->sides[REFERENCE].file, &fields);
    words_extend(positions, &choice->positions);
    words_extend(&pair->sides[RESULT].positions, positions);
    if (positions->count == 0 && !given) {
        pair_remark(
            pair,
            "there is no column x, y, z or t, so rows are matched by their order; see --position");
    }
    for (size_t p = 0; p < positions->count; p++) {
        if (table_find(&pair->sides[RESULT].file.table, positions->items[p]) == NULL) {
            return positions->items[p];
        }
    }
    return NULL;
}

static bool rises(const Column *column, size_t rows) {
    bool rising = column != NULL && rows > 1;
    for (size_t r = 1; rising && r < rows; r++) {
        rising = column->values[r] > column->values[r - 1];
    }
    return rising;
}

/* In a series in time, z is more likely a body's heave than a place, so it is held as a field is.
 */
static void compare_moving_positions(Pair *pair, const Rows *rows) {
    static const char *const TIMES[] = {"t", "time", "Time"};
    const Words *positions = &pair->sides[REFERENCE].positions;
    for (size_t i = 0; pair->choice->positions.count == 0 && i < COUNT(TIMES); i++) {
        const bool series =
            !words_have(positions, TIMES[i]) &&
            rises(table_find(&pair->sides[REFERENCE].file.table, TIMES[i]), rows->count);
        for (size_t p = 0; series && p < positions->count; p++) {
            const char *name = positions->items[p];
            const Column *const columns[] = {data_file_column(&pair->sides[RESULT].file, name),
                                             data_file_column(&pair->sides[REFERENCE].file, name)};
            AUTO(text_free) Text message = {0};
            if (!compare_cells(pair, columns, rows, pair->choice->tolerance, &message)) {
                text_printf(
                    &message,
                    "; if it is no position, say what rows are matched by, as in --position %s",
                    TIMES[i]);
                pair_add_check(pair, name, "failed", message.data);
            }
        }
    }
}

/* Up to here, the rule for positions holds a time as closely as the rule for times does. */
static const double LARGE_TIME = 1000.0;

/* Rows that are matched by time are held to the rule for times, which is stricter for dates. */
static bool have_same_times(const Pair *pair, Error *error) {
    const Side *result = &pair->sides[RESULT];
    const Side *reference = &pair->sides[REFERENCE];
    const size_t count = result->file.table.rows;
    if (result->positions.count != 1 ||
        time_claim(&result->file, result->positions.items[0]) == NOT_THE_TIME) {
        return true;
    }
    const double *own = table_find(&result->file.table, result->positions.items[0])->values;
    const double *other = table_find(&reference->file.table, result->positions.items[0])->values;
    const double span = other[reference->points.rows[count - 1]] - other[reference->points.rows[0]];
    const double spacing = span > 0.0 ? span / (double)(count - 1) : INFINITY;
    for (size_t i = 0; i < count; i++) {
        const double time = other[reference->points.rows[i]];
        const double given = own[result->points.rows[i]];
        if (fabs(time) > LARGE_TIME && !same_time(given, time, spacing)) {
            return fail(error, "the result has t = %.12g where the reference has t = %.12g", given,
                        time);
        }
    }
    return true;
}

static bool has_all_digits(const Side *side, size_t axis) {
    const Column *column = table_find(&side->file.table, side->positions.items[axis]);
    return column->notation.digits >= DBL_DIG ||
           precision_of(column->values, side->file.table.rows) == 0.0;
}

/* Whether a column before a position rises from row to row, as "id" does in "id,x,y" and x in
 * "x,y". That column tells the rows apart, so the position may be what the table reports. */
static bool follows_a_rising_column(const Side *side, size_t axis) {
    const Table *table = &side->file.table;
    const Column *position = table_find(table, side->positions.items[axis]);
    bool found = false;
    for (size_t c = 0; !found && &table->columns[c] < position; c++) {
        found = !same_text(side->file.names.items[c], INDEX_NAME) &&
                rises(&table->columns[c], table->rows);
    }
    return found;
}

/* Where a side has fewer digits, pairing has held the positions as closely as they can be. */
static bool have_unmoved_points(const Pair *pair, Error *error) {
    const Side *result = &pair->sides[RESULT];
    const Side *reference = &pair->sides[REFERENCE];
    double rounding[] = {1.0, 1.0, 1.0};
    bool any = false;
    for (size_t a = 0; a < result->positions.count && a < 3; a++) {
        if (follows_a_rising_column(reference, a) && has_all_digits(result, a) &&
            has_all_digits(reference, a)) {
            rounding[a] = 0.0;
            any = true;
        }
    }
    return !any ||
           require_unmoved(result->points.support, reference->points.support, rounding,
                           pair->choice->tolerance, error) ||
           fail(error, "%s; if rows are only matched by these columns, name them in --position",
                error->text);
}

/* Brings the reference's rows into the order of the result's. */
static bool pair_rows(Pair *pair, Error *error) {
    const Side *result = &pair->sides[RESULT];
    Side *reference = &pair->sides[REFERENCE];
    const size_t count = result->file.table.rows;
    if (count != reference->file.table.rows) {
        return fail(error, "the result has %zu rows, and the reference has %zu", count,
                    reference->file.table.rows);
    }
    const Pairing pairing = pair_points(result->points.support, reference->points.support);
    if (!pairing.paired) {
        char *places[] = {row_place(result, result->points.rows[pairing.stray]),
                          row_place(reference, reference->points.rows[pairing.nearest])};
        describe(error, "the positions differ: the result has %s where the reference has %s",
                 places[0], places[1]);
        free(places[0]);
        free(places[1]);
    } else if (pairing.partners != NULL) {
        uint32_t *rows = TAKE(&reference->arena, uint32_t, count);
        for (size_t i = 0; i < count; i++) {
            rows[i] = reference->points.rows[pairing.partners[i]];
        }
        reference->points.rows = rows;
    }
    free(pairing.partners);
    if (!pairing.paired || !have_same_times(pair, error)) {
        return false;
    }
    return pair->choice->positions.count > 0 || have_unmoved_points(pair, error);
}

void compare_tables(Pair *pair) {
    const char *missing = choose_positions(pair);
    const size_t failed = on_both_sides(pair, arrange_side);
    Error error;
    bool paired = false;
    if (failed == RESULT && missing != NULL) {
        pair_add_check(pair, missing, "failed", pair->sides[RESULT].unread.text);
    } else if (failed != SIDES) {
        pair_add_unreadable(pair, pair->name, pair->sides[failed].unread.text);
    } else if (!(paired = pair_rows(pair, &error))) {
        pair_add_check(pair, pair->name, "failed", error.text);
    }
    const Rows rows = {pair->sides[RESULT].file.table.rows,
                       {pair->sides[RESULT].points.rows, pair->sides[REFERENCE].points.rows}};
    compare_skipped_lines(pair, paired ? &rows : NULL);
    compare_columns(pair, paired ? &rows : NULL);
    if (paired) {
        compare_moving_positions(pair, &rows);
    }
}
