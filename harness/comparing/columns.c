/* One column of each table, cell by cell. The cells that are not numbers are judged here. */
#include "harness/comparing/fields.h"

#include <ctype.h>
#include <string.h>

char *row_place(const Pair *pair, const Side *side, size_t point) {
    const size_t row = side->points.rows[point];
    Text place = {0};
    for (size_t p = 0; p < pair->positions.count; p++) {
        const char *name = pair->positions.items[p];
        text_printf(&place, "%s = %s, ", name,
                    numeral(table_find(&side->file.table, name)->values[row], 12).text);
    }
    text_printf(&place, "line %u", side->file.table.lines[row]);
    return text_take(&place);
}

/* As in np.float64(nan) and nan+nanj, but not in a word such as "resonance". */
static bool holds_nan(const char *text) {
    for (const char *at = strcasestr(text, "nan"); at != NULL; at = strcasestr(at + 1, "nan")) {
        const char *after = at + strlen("nan") + (at[strlen("nan")] == 'j');
        if ((at == text || !isalpha((unsigned char)at[-1])) && !isalpha((unsigned char)*after) &&
            *after != '_') {
            return true;
        }
    }
    return false;
}

/* Fails on what is left of a number. That says nothing of its value, so it cannot match. */
static bool refuse_lost_numbers(const Table *table, const Column *column, Error *error) {
    for (size_t r = 0; column->numbers < table->rows && r < table->rows; r++) {
        const char *text = column_text(column, r);
        const bool garbled = column_kind(column, r) == CELL_TEXT && column->numbers > 0 &&
                             strpbrk(text, "0123456789") != NULL &&
                             text[strspn(text, "0123456789+-.,eEdD ")] == '\0';
        if (garbled || (text != NULL && holds_nan(text)) || column_kind(column, r) == CELL_LOST) {
            return table_refuse_cell(table, column, r, error);
        }
    }
    return true;
}

static bool same_words(const Column *const *columns, const size_t *rows) {
    const CellKind kind = column_kind(columns[RESULT], rows[RESULT]);
    return kind == column_kind(columns[REFERENCE], rows[REFERENCE]) &&
           (kind == CELL_MISSING || same_text(column_text(columns[RESULT], rows[RESULT]),
                                              column_text(columns[REFERENCE], rows[REFERENCE])));
}

static void add_cell_text(Text *text, const Column *column, size_t row) {
    if (column_kind(column, row) == CELL_NUMBER) {
        text_add(text, exact_numeral(column->values[row]).text);
    } else if (column_kind(column, row) == CELL_MISSING) {
        text_add(text, "missing");
    } else {
        text_printf(text, "\"%.60s\"", column_text(column, row));
    }
}

/* Judges the cells that are not numbers on both sides, and leaves them out of the fields. */
static bool compare_words(const Pair *pair, const Column *const *columns, double *weights,
                          Text *message) {
    const size_t count = pair->sides[RESULT].file.table.rows;
    size_t words = 0;
    size_t misses = 0;
    for (size_t i = 0; i < count; i++) {
        weights[i] = 1.0;
        const size_t rows[] = {pair->sides[RESULT].points.rows[i],
                               pair->sides[REFERENCE].points.rows[i]};
        if (column_text(columns[RESULT], rows[RESULT]) == NULL &&
            column_text(columns[REFERENCE], rows[REFERENCE]) == NULL) {
            continue;
        }
        weights[i] = 0.0;
        words++;
        if (!same_words(columns, rows) && misses++ == 0) {
            AUTO_FREE char *place = row_place(pair, &pair->sides[RESULT], i);
            text_printf(message, "%s: result ", place);
            add_cell_text(message, columns[RESULT], rows[RESULT]);
            text_add(message, ", reference ");
            add_cell_text(message, columns[REFERENCE], rows[REFERENCE]);
        }
    }
    if (misses > 0) {
        text_printf(message, "; %zu of %zu cells of text or missing values differ", misses, words);
    } else if (words > 0) {
        text_printf(message, "the cells of text or missing values are the same (%zu of %zu)", words,
                    count);
    }
    return misses == 0;
}

/* A column's values in the order in which its rows are compared. */
static const double *values_in_order(Arena *arena, const Column *column, const uint32_t *rows,
                                     size_t count) {
    size_t in_place = 0;
    while (in_place < count && rows[in_place] == in_place) {
        in_place++;
    }
    if (in_place == count) {
        return column->values;
    }
    double *values = TAKE(arena, double, count);
    for (size_t i = 0; i < count; i++) {
        values[i] = column->values[rows[i]];
    }
    return values;
}

static bool align_columns(Pair *pair, const FieldPair *field, AlignedField *aligned) {
    const Column *const columns[] = {field->sides[RESULT], field->sides[REFERENCE]};
    const size_t count = pair->sides[RESULT].file.table.rows;
    Error error;
    if (columns[RESULT] == NULL) {
        table_values(&pair->sides[RESULT].file.table, field->name, &error);
        return pair_fail(pair, field->name, "%s", error.text);
    }
    const double *values[SIDES];
    for (size_t side = 0; side < SIDES; side++) {
        if (!refuse_lost_numbers(&pair->sides[side].file.table, columns[side], &error)) {
            return pair_add_unreadable(pair, field->name, error.text);
        }
        values[side] =
            values_in_order(&aligned->arena, columns[side], pair->sides[side].points.rows, count);
    }
    double *weights = NULL;
    if (columns[RESULT]->text_at != NULL || columns[REFERENCE]->text_at != NULL) {
        weights = TAKE(&aligned->arena, double, count);
        aligned->words_differ = !compare_words(pair, columns, weights, &aligned->words);
    }
    align_lists(aligned, values[RESULT], values[REFERENCE], weights, count);
    return true;
}

static char *place_in_table(const Pair *pair, const FieldPair *field, size_t point) {
    (void)field;
    return row_place(pair, &pair->sides[RESULT], point);
}

const DomainKind COLUMNS_KIND = {.align = align_columns, .place = place_in_table};
