/* Two text tables: their rows are paired by their positions, and their other columns are fields. */
#include "harness/comparing/columns.h"
#include "harness/comparing/skipped_lines.h"
#include "harness/data/model/times.h"
#include "harness/data/numerics/pairing.h"
#include "harness/formats/stated_time.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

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
static bool is_bookkeeping(const Pair *pair, const char *name) {
    bool counts = same_text(name, INDEX_NAME);
    for (const Side *side = pair->sides; counts && side < pair->sides + SIDES; side++) {
        counts = counts_rows(data_file_column(&side->file, name), side->file.table.rows);
    }
    return counts;
}

static bool is_position(const Side *side, const Column *column) {
    bool found = false;
    for (size_t p = 0; p < side->positions.count; p++) {
        found = found || table_find(&side->file.table, side->positions.items[p]) == column;
    }
    return found;
}

/* Returns whether there is anything to compare, beside the positions and a count of the rows. */
static bool list_columns(Pair *pair, FieldPairs *fields) {
    const DataFile *result = &pair->sides[RESULT].file;
    const DataFile *reference = &pair->sides[REFERENCE].file;
    AUTO_FREE bool *used = NEW(bool, result->table.column_count);
    bool any_field = false;
    for (size_t c = 0; c < reference->table.column_count; c++) {
        const char *name = reference->names.items[c];
        const Column *own = data_file_column(result, name);
        if (own != NULL) {
            used[own - result->table.columns] = true;
        }
        if (is_position(&pair->sides[REFERENCE], &reference->table.columns[c])) {
            continue;
        }
        FieldPair *field = list_field(pair, fields, name, own, &reference->table.columns[c]);
        if (field->chosen && is_bookkeeping(pair, name)) {
            field->chosen = false;
            pair_remark(pair,
                        "the first column has no name and only counts the rows, so it is left out");
        }
        any_field = any_field || field->chosen || !same_text(name, INDEX_NAME);
    }
    for (size_t c = 0; c < result->table.column_count; c++) {
        const char *name = result->names.items[c];
        if (!used[c]) {
            FieldPair *extra = list_field(pair, fields, name, &result->table.columns[c], NULL);
            extra->chosen = extra->chosen && !is_bookkeeping(pair, name);
        }
    }
    return any_field;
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

static const Column *position_column(const Side *side, size_t axis) {
    return table_find(&side->file.table, side->positions.items[axis]);
}

static bool has_all_digits(const Side *side, size_t axis) {
    const Column *column = position_column(side, axis);
    return column->notation.digits >= DBL_DIG ||
           precision_of(column->values, side->file.table.rows) == 0.0;
}

/* Whether a column before a position rises from row to row, as "id" does in "id,x,y" and x in
 * "x,y". That column tells the rows apart, so the position may be what the table reports. */
static bool follows_a_rising_column(const Side *side, size_t axis) {
    const Table *table = &side->file.table;
    const Column *position = position_column(side, axis);
    bool found = false;
    for (size_t c = 0; !found && &table->columns[c] < position; c++) {
        found = !same_text(side->file.names.items[c], INDEX_NAME) &&
                rises(&table->columns[c], table->rows);
    }
    return found;
}

/* The column of times, if the rows are a series in time and are matched by something else. */
static const char *time_of_series(const Side *side) {
    static const char *const TIMES[] = {"t", "time", "Time"};
    for (size_t i = 0; i < COUNT(TIMES); i++) {
        if (!words_have(&side->positions, TIMES[i]) &&
            rises(table_find(&side->file.table, TIMES[i]), side->file.table.rows)) {
            return TIMES[i];
        }
    }
    return NULL;
}

/* Pairing allows for coarse printing. But a column that was taken for a position only by its name
 * may be a result, such as a body's heave z. So it is also compared as a field if another column
 * tells the rows apart. A rising time is a sure sign of that. Another rising column is less sure:
 * it counts only if both sides have all their digits, and round-off is then allowed. */
static void compare_positions_as_fields(Pair *pair) {
    const Side *result = &pair->sides[RESULT];
    const Side *reference = &pair->sides[REFERENCE];
    const char *time = time_of_series(reference);
    AUTO_FREE char *advice =
        time != NULL
            ? formatted("; if it is no position, say what rows are matched by, as in --position %s",
                        time)
            : copy_of("; a point has moved by more than the tolerances allow; if rows are only "
                      "matched by these columns, name them in --position");
    for (size_t axis = 0; axis < reference->positions.count; axis++) {
        const Tolerance given = pair->choice->tolerance;
        if (time != NULL || (follows_a_rising_column(reference, axis) &&
                             has_all_digits(result, axis) && has_all_digits(reference, axis))) {
            const FieldPair field = {
                .name = reference->positions.items[axis],
                .sides = {position_column(result, axis), position_column(reference, axis)},
                .tolerance =
                    time != NULL ? given : tolerance_of_positions(reference->points.support, given),
                .advice = advice};
            compare_field(pair, &TABLE_KIND, &field);
        }
    }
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
    return pairing.paired && have_same_times(pair, error);
}

static bool pair_tables(Pair *pair, FieldPairs *fields) {
    const char *missing = choose_positions(pair);
    const size_t failed = on_both_sides(pair, arrange_side);
    Error error;
    bool paired = false;
    if (failed == RESULT && missing != NULL) {
        pair_fail(pair, missing, "%s", pair->sides[RESULT].unread.text);
    } else if (failed != SIDES) {
        pair_add_unreadable(pair, pair->name, pair->sides[failed].unread.text);
    } else {
        paired = pair_rows(pair, &error) || pair_fail(pair, pair->name, "%s", error.text);
    }
    compare_skipped_lines(pair, paired);
    if (paired && pair->choice->positions.count == 0) {
        compare_positions_as_fields(pair);
    }
    if (!list_columns(pair, fields) && json_count(json_get(pair->entry, "checks")) == 0) {
        describe(&error,
                 "%s: it has positions, and no field to compare; with --in-order they are fields",
                 pair->sides[REFERENCE].file.path);
        pair_add_unreadable(pair, pair->name, error.text);
    }
    return paired;
}

static char *place_in_table(const Pair *pair, const FieldPair *field, const Support *on,
                            size_t point) {
    (void)field, (void)on;
    return row_place(&pair->sides[RESULT], pair->sides[RESULT].points.rows[point]);
}

const DomainKind TABLE_KIND = {
    .noun = "column", .pair_points = pair_tables, .align = align_columns, .place = place_in_table};
