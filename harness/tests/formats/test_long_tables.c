/* After its first rows, a table's plain rows are read by a quicker way. No row may mean anything
 * else there than it does among the first. */
#include "harness/base/helpers.h"
#include "harness/formats/table/table.h"
#include "harness/tests/support.h"

#include <limits.h>

enum { ROWS_BEFORE = 200 };

typedef struct {
    const char *heading;
    const char *row;
} TableForm;

static const TableForm COMMAS = {"x,u,v\n", "1,2.5,3\n"};
static const TableForm SPACES = {"x u v\r\n", " 1\t2.5  3\r\n"};
static const TableForm SEMICOLONS = {"x;u;v\n", "1;2,5;3\n"};

/* So many usual rows, then `lines`, and then two more usual ones. */
static bool parse(TableForm form, size_t before, const char *lines, Table *table, Error *error) {
    AUTO(text_free) Text content = {0};
    text_add(&content, form.heading);
    for (size_t r = 0; r < before; r++) {
        text_add(&content, form.row);
    }
    text_printf(&content, "%s\n%s%s", lines, form.row, form.row);
    return table_parse(&content, "t", &(TableHints){0}, table, error);
}

/* All that it says of the rows and lines after so many, or its error without the place. */
static char *outcome_of(TableForm form, size_t before, const char *lines) {
    AUTO(table_free) Table table = {0};
    Error error;
    Text outcome = {0};
    if (!parse(form, before, lines, &table, &error)) {
        const char *cause = strchr(error.text, ' ');
        const char *other_place = strstr(cause, " on line");
        return formatted("%.*s", other_place != NULL ? (int)(other_place - cause) : INT_MAX, cause);
    }
    for (size_t r = before; r < table.rows; r++) {
        text_printf(&outcome, "line %zu:", table.lines[r] - before);
        for (const Column *c = table.columns; c < table.columns + table.column_count; c++) {
            const char *text = column_text(c, r);
            text_printf(&outcome, " %a/%zu/%s", c->values[r], c->numbers - before,
                        text != NULL ? text : "number");
        }
    }
    text_printf(&outcome, "; %zu skipped, %zu doubts", table.skipped_count, table.doubts.count);
    return text_take(&outcome);
}

static void expect_alike_early_and_late(TableForm form, const char *all_lines) {
    AUTO(words_free) Words lines = words_between(all_lines, "|");
    for (size_t i = 0; i < lines.count; i++) {
        AUTO_FREE char *early = outcome_of(form, 20, lines.items[i]);
        AUTO_FREE char *late = outcome_of(form, ROWS_BEFORE, lines.items[i]);
        cr_expect_str_eq(late, early, "%s gives\n%s\nand not\n%s", lines.items[i], late, early);
    }
}

Test(long_tables, a_row_means_the_same_wherever_it_stands) {
    expect_alike_early_and_late(
        COMMAS, "4,5,6|+4,-.5,6.|\"4\", \"5\" ,6 |4,5,6,|4,5,6,,|4,5,6,7|4,5|4,5,|4,,6|4 5,6|4 5 6|"
                "4,\"5,6|4,\"5\"\"\",6|4,\"5,5\",6|4,1.5D-3,1.5-100|4,1.5-10,1-100|4,5e,6|4,5,6x|"
                "4,5,6 x|4,nan,-inf|4,2*5|4,***,6|4,(5 6)|4,5\r7,8,9|4,5,6\r7,8,9|# 4,5,6|"
                "v,x,u\n4,5,6|4,NA,6\n7,8,9|4,5,\xE2\x88\x92"
                "6");
    expect_alike_early_and_late(SPACES,
                                "4 5 6|4\t5\t6\t|4 5|4 5 6 7|4 5.0-6.0|4 5.0-600 7|4,5 5 6|"
                                "4 \"5\"6|4 5.5.5|4 5 6 # remark|  |4 0x5 6|Time = 1\n4 5 6");
    expect_alike_early_and_late(SEMICOLONS, "4;5,25;6,0E-2|4;5.25;6|4;5,2,5;6|4;5,5 ;6;|4;5,5,6");
}

Test(long_tables, a_fault_far_down_has_its_line) {
    AUTO(table_free) Table table = {0};
    Error error;
    cr_assert_not(parse(SPACES, 5000, "4 5", &table, &error));
    cr_assert_str_eq(error.text, "t:5002: this row has 2 values, and the table has 3 columns: 4 5");
}

/* It is long enough for several stretches to be read side by side. */
Test(long_tables, rows_keep_their_order_and_lines_whatever_comes_between) {
    enum { ROWS = 150000, ODD_ROW = 60000 };
    static const struct {
        const char *ending;
        size_t more_lines;
    } ODD[] = {{"\n", 0}, {"\r", 0}, {"\r\n", 0}, {"\n# a remark\n", 1}, {"\n\n\n", 2}};
    helpers_allow(2);
    for (size_t k = 0; k < COUNT(ODD); k++) {
        AUTO(text_free) Text content = {0};
        text_add(&content, "x,u\n");
        for (size_t r = 0; r < ROWS; r++) {
            text_add(&content, exact_numeral((double)r).text);
            text_add(&content, ",2.5");
            text_add(&content, r == ODD_ROW ? ODD[k].ending : "\n");
        }
        AUTO(table_free) Table table = {0};
        Error error;
        cr_assert(table_parse(&content, "t", &(TableHints){0}, &table, &error), "%s", error.text);
        cr_assert(table.rows == ROWS && table.columns[1].numbers == ROWS);
        for (size_t r = 0; r < ROWS; r++) {
            if (table.columns[0].values[r] != (double)r ||
                table.lines[r] != r + 2 + (r > ODD_ROW ? ODD[k].more_lines : 0)) {
                cr_assert_fail("row %zu, with the ending %zu", r, k);
            }
        }
    }
}

/* Rows of whole numbers show no decimal mark, so the first one may come late. */
Test(long_tables, a_late_decimal_mark_is_still_judged) {
    const TableForm whole = {"x u\n", "1 2\n"};
    AUTO_FREE char *grouped = outcome_of(whole, ROWS_BEFORE, "1 1,234");
    cr_assert(strstr(grouped, "may be a decimal mark or separate thousands") != NULL);
    AUTO(table_free) Table table = {0};
    Error error;
    cr_assert_not(parse(whole, ROWS_BEFORE, "1 2.5\n1 2,5", &table, &error));
    cr_assert(strstr(error.text, "has a comma and \"2.5\" on line 202 has a point") != NULL);
}

/* The digits that a column shows come from its own first numbers, however late those are. */
Test(long_tables, a_column_that_starts_late_still_shows_its_digits) {
    AUTO(table_free) Table table = {0};
    Error error;
    cr_assert(
        parse((TableForm){"x,u,v\n", "1,2.5,nan\n"}, ROWS_BEFORE, "1,2.5,3.2500", &table, &error));
    const Notation notation = table.columns[2].notation;
    cr_assert(notation.padded && notation.decimals == 4);
}
