/* Two text tables: their rows are paired by their positions, and their other columns are fields. */
#include "harness/comparing/fields.h"
#include "harness/data/model/times.h"
#include "harness/data/numerics/pairing.h"
#include "harness/formats/stated_time.h"

#include <float.h>
#include <math.h>

/* NULL if there is none. */
static const Column *column_called(const DataFile *file, const char *name) {
    const size_t c = name_index_find(&file->columns, name);
    return c != NOT_INDEXED ? &file->table.columns[c] : table_find(&file->table, name);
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
static bool is_bookkeeping(const Pair *pair, const char *name) {
    bool counts = same_text(name, INDEX_NAME);
    for (const Side *side = pair->sides; counts && side < pair->sides + SIDES; side++) {
        counts = counts_rows(column_called(&side->file, name), side->file.table.rows);
    }
    return counts;
}

static const Column *position_column(const Pair *pair, size_t side, size_t axis) {
    return table_find(&pair->sides[side].file.table, pair->positions.items[axis]);
}

static bool is_position(const Pair *pair, const Column *of_reference) {
    bool found = false;
    for (size_t axis = 0; axis < pair->positions.count; axis++) {
        found = found || position_column(pair, REFERENCE, axis) == of_reference;
    }
    return found;
}

/* If the rows are not `paired`, it only notes which of the user's patterns match. Returns whether
 * there is anything to compare, beside the positions and a count of the rows. */
static bool compare_columns(Pair *pair, bool paired) {
    const DataFile *result = &pair->sides[RESULT].file;
    const DataFile *reference = &pair->sides[REFERENCE].file;
    AUTO_FREE bool *used = NEW(bool, result->table.column_count);
    bool any_field = false;
    for (size_t c = 0; c < reference->table.column_count; c++) {
        const char *name = reference->names.items[c];
        const Column *own = column_called(result, name);
        if (own != NULL) {
            used[own - result->table.columns] = true;
        }
        if (is_position(pair, &reference->table.columns[c])) {
            continue;
        }
        const FieldPair field = pair_field(pair, name, own, &reference->table.columns[c]);
        const bool chosen = choice_takes(pair->choice, name);
        if (chosen && is_bookkeeping(pair, name)) {
            pair_remark(pair,
                        "the first column has no name and only counts the rows, so it is left out");
            continue;
        }
        if (chosen && paired) {
            compare_field(pair, &COLUMNS_KIND, &field);
        }
        any_field = any_field || chosen || !same_text(name, INDEX_NAME);
    }
    for (size_t c = 0; c < result->table.column_count; c++) {
        const char *name = result->names.items[c];
        if (!used[c] && choice_wants_extra(pair->choice, name) && paired &&
            !is_bookkeeping(pair, name)) {
            warn_of_extra(pair, "column", name);
        }
    }
    return any_field;
}

/* A column is no position if it is text, or if the user's options treat it as a field. */
static bool can_be_position(const Pair *pair, const char *name) {
    const Column *column = table_find(&pair->sides[REFERENCE].file.table, name);
    return column != NULL && column->numbers > 0 && !choice_names(pair->choice, name) &&
           !choice_ignores(pair->choice, name);
}

/* The positions are the first of these sets that the reference has. A lone Y or T is more likely a
 * mass fraction or a temperature. */
static void guess_positions(Pair *pair) {
    static const char *const SETS[][4] = {{"x", "y", "z"}, {"X", "Y", "Z"}, {"y", "z"}, {"z"},
                                          {"t"},           {"time"},        {"Time"}};
    for (size_t i = 0; pair->positions.count == 0 && i < COUNT(SETS); i++) {
        for (size_t a = 0; can_be_position(pair, SETS[i][0]) && SETS[i][a] != NULL; a++) {
            if (can_be_position(pair, SETS[i][a])) {
                words_add(&pair->positions, SETS[i][a]);
            }
        }
    }
    if (pair->positions.count == 0) {
        pair_remark(pair, "there is no column x, y, z or t, so rows are matched by their order; "
                          "see --position");
    }
}

/* The first position that the result lacks, or NULL. */
static const char *missing_position(const Pair *pair) {
    for (size_t axis = 0; axis < pair->positions.count; axis++) {
        if (position_column(pair, RESULT, axis) == NULL) {
            return pair->positions.items[axis];
        }
    }
    return NULL;
}

static bool sort_rows(Pair *pair, size_t side) {
    Side *own = &pair->sides[side];
    const size_t count = pair->positions.count;
    const double *columns[3] = {NULL, NULL, NULL};
    bool good = count <= 3 || fail(&own->unread, "rows can be matched by at most three columns");
    for (size_t p = 0; good && p < count; p++) {
        columns[p] = table_values(&own->file.table, pair->positions.items[p], &own->unread);
        good = columns[p] != NULL;
    }
    return good && points_arrange(&own->arena, &own->file.table, columns, count, &own->points,
                                  &own->unread);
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
    if (pair->positions.count != 1 ||
        time_claim(&result->file, pair->positions.items[0]) == NOT_THE_TIME) {
        return true;
    }
    const double *own = position_column(pair, RESULT, 0)->values;
    const double *other = position_column(pair, REFERENCE, 0)->values;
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

static bool has_all_digits(const Column *column, size_t rows) {
    return column->notation.digits >= DBL_DIG || precision_of(column->values, rows) == 0.0;
}

/* Whether a column before a position rises from row to row, as "id" does in "id,x,y" and x in
 * "x,y". That column tells the rows apart, so the position may be what the table reports. */
static bool follows_a_rising_column(const DataFile *file, const Column *position) {
    bool found = false;
    for (size_t c = 0; !found && &file->table.columns[c] < position; c++) {
        found = !same_text(file->names.items[c], INDEX_NAME) &&
                rises(&file->table.columns[c], file->table.rows);
    }
    return found;
}

/* The column of times, if the rows are a series in time and are matched by something else. */
static const char *time_of_series(const Table *table, const Words *positions) {
    static const char *const TIMES[] = {"t", "time", "Time"};
    for (size_t i = 0; i < COUNT(TIMES); i++) {
        if (!words_have(positions, TIMES[i]) && rises(table_find(table, TIMES[i]), table->rows)) {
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
    const Side *reference = &pair->sides[REFERENCE];
    const size_t rows = reference->file.table.rows;
    const char *time = time_of_series(&reference->file.table, &pair->positions);
    AUTO_FREE char *advice =
        time != NULL
            ? formatted("; if it is no position, say what rows are matched by, as in --position %s",
                        time)
            : copy_of("; a point has moved by more than the tolerances allow; if rows are only "
                      "matched by these columns, name them in --position");
    for (size_t axis = 0; axis < pair->positions.count; axis++) {
        const Tolerance given = pair->choice->tolerance;
        const Column *own = position_column(pair, RESULT, axis);
        const Column *other = position_column(pair, REFERENCE, axis);
        if (time != NULL || (follows_a_rising_column(&reference->file, other) &&
                             has_all_digits(own, rows) && has_all_digits(other, rows))) {
            const FieldPair field = {
                .name = pair->positions.items[axis],
                .sides = {[RESULT] = own, [REFERENCE] = other},
                .tolerance =
                    time != NULL ? given : tolerance_of_positions(reference->points.support, given),
                .advice = advice};
            compare_field(pair, &COLUMNS_KIND, &field);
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
    AUTO_FREE size_t *partners = pairing.partners;
    if (!pairing.paired) {
        AUTO_FREE char *own = row_place(pair, result, pairing.stray);
        AUTO_FREE char *other = row_place(pair, reference, pairing.nearest);
        return fail(error, "the positions differ: the result has %s where the reference has %s",
                    own, other);
    }
    if (partners != NULL) {
        uint32_t *rows = TAKE(&reference->arena, uint32_t, count);
        for (size_t i = 0; i < count; i++) {
            rows[i] = reference->points.rows[partners[i]];
        }
        reference->points.rows = rows;
    }
    return have_same_times(pair, error);
}

void compare_tables(Pair *pair) {
    words_extend(&pair->positions, &pair->choice->positions);
    if (pair->positions.count == 0 && !pair->choice->in_order) {
        guess_positions(pair);
    }
    const char *missing = missing_position(pair);
    const size_t failed = on_both_sides(pair, sort_rows);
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
    if (!compare_columns(pair, paired) && json_count(json_get(pair->entry, "checks")) == 0) {
        describe(&error,
                 "%s: it has positions, and no field to compare; with --in-order they are fields",
                 pair->sides[REFERENCE].file.path);
        pair_add_unreadable(pair, pair->name, error.text);
    }
}
