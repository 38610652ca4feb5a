/* Tables for a document or a spreadsheet. In each format, users' text stays text. */
#include "reports/baseline/values.h"
#include "reports/render/markup.h"
#include "reports/render/studies.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The table of a check that failed says so, since it may be read far from the report. */
static char *caption_of(const cJSON *table) {
    const char *caveat = is_failure(table)            ? " (the check fails)"
                         : is_expected_failure(table) ? " (the check fails, as expected)"
                                                      : "";
    return formatted("%s, %s: %s%s", json_text(table, "case"), json_text(table, "check"),
                     json_text(table, "title"), caveat);
}

static void add_markdown_row(Text *text, const cJSON *row) {
    JSON_EACH(cell, row) {
        AUTO_FREE char *words = table_cell(cell);
        markdown(text, "| %s ", words);
    }
    text_add(text, "|\n");
}

char *tables_as_markdown(const cJSON *tables) {
    Text text = {0};
    JSON_EACH(table, tables) {
        AUTO_FREE char *caption = caption_of(table);
        text_add(&text, text.length > 0 ? "\n" : "");
        markdown(&text, "### %s\n\n", caption);
        add_markdown_row(&text, json_get(table, "columns"));
        for (size_t i = 0; i < json_count(json_get(table, "columns")); i++) {
            text_add(&text, i == 0 ? "|---" : "|--:");
        }
        text_add(&text, "|\n");
        JSON_EACH(row, json_get(table, "rows")) {
            add_markdown_row(&text, row);
        }
    }
    return text_take(&text);
}

/* A bracket or a star that starts a row would be read as a part of the \\ before it. */
static void add_latex_words(Text *text, const char *words) {
    static const char *const SPELLED_OUT[][2] = {{"\\", "\\textbackslash{}"},
                                                 {"^", "\\textasciicircum{}"},
                                                 {"~", "\\textasciitilde{}"},
                                                 {"<", "\\textless{}"},
                                                 {">", "\\textgreater{}"},
                                                 {"|", "\\textbar{}"},
                                                 {"[", "{[}"},
                                                 {"]", "{]}"},
                                                 {"*", "{*}"},
                                                 {"\n", " "}};
    AUTO_FREE char *clean = printable(words);
    for (const char *c = clean; *c != '\0'; c++) {
        size_t i = 0;
        while (i < COUNT(SPELLED_OUT) && SPELLED_OUT[i][0][0] != *c) {
            i++;
        }
        if (i < COUNT(SPELLED_OUT)) {
            text_add(text, SPELLED_OUT[i][1]);
        } else {
            text_printf(text, "%s%c", is_one_of(*c, "#$%&_{}") ? "\\" : "", *c);
        }
    }
}

static void add_latex_cell(Text *text, const cJSON *cell) {
    AUTO_FREE char *words = table_cell(cell);
    const char *exponent = strchr(words, 'e');
    if (cJSON_IsString(cell)) {
        add_latex_words(text, words);
    } else if (isnan(json_value(cell))) {
        text_add(text, "--");
    } else if (exponent != NULL) {
        text_printf(text, "$%.*s \\times 10^{%ld}$", (int)(exponent - words), words,
                    strtol(exponent + 1, NULL, 10));
    } else {
        text_printf(text, "$%s$", words);
    }
}

static void add_latex_row(Text *text, const cJSON *row) {
    JSON_EACH(cell, row) {
        add_latex_cell(text, cell);
        text_add(text, cell->next != NULL ? " & " : " \\\\\n");
    }
}

char *tables_as_latex(const cJSON *tables) {
    Text text = {0};
    JSON_EACH(table, tables) {
        AUTO_FREE char *caption = caption_of(table);
        text_add(&text, text.length > 0 ? "\n" : "");
        text_add(&text, "\\begin{table}\n\\centering\n\\caption{");
        add_latex_words(&text, caption);
        text_add(&text, "}\n\\begin{tabular}{");
        for (size_t i = 0; i < json_count(json_get(table, "columns")); i++) {
            text_add(&text, i == 0 ? "l" : "r");
        }
        text_add(&text, "}\n\\hline\n");
        add_latex_row(&text, json_get(table, "columns"));
        text_add(&text, "\\hline\n");
        JSON_EACH(row, json_get(table, "rows")) {
            add_latex_row(&text, row);
        }
        text_add(&text, "\\hline\n\\end{tabular}\n\\end{table}\n");
    }
    return text_take(&text);
}

/* Quoted as in RFC 4180. An apostrophe keeps a spreadsheet from taking it for a formula. */
static void add_csv_words(Text *text, const char *words) {
    AUTO_FREE char *clean = printable(words);
    const char *quote = strpbrk(clean, ",\"\n;\t") != NULL ? "\"" : "";
    text_printf(text, "%s%s", quote, is_one_of(clean[strspn(clean, " \t\n")], "=+-@") ? "'" : "");
    for (const char *c = clean; *c != '\0'; c++) {
        text_printf(text, "%s%c", *c == '"' ? "\"" : "", *c);
    }
    text_add(text, quote);
}

/* The row's cell in the column of this name. A table that lacks the column leaves it empty. */
static void add_csv_cell(Text *text, const cJSON *table, const cJSON *row, const char *column) {
    const cJSON *cell = json_first(row);
    const cJSON *name = json_first(json_get(table, "columns"));
    while (name != NULL && cell != NULL && !same_text(json_string(name), column)) {
        name = name->next;
        cell = cell->next;
    }
    text_add(text, ",");
    if (cJSON_IsString(cell)) {
        add_csv_words(text, json_string(cell));
    } else if (!isnan(json_value(cell))) {
        text_add(text, exact_numeral(json_value(cell)).text);
    }
}

/* A CSV file has one header, so that has the columns of all the tables. */
char *tables_as_csv(const cJSON *tables) {
    AUTO(words_free) Words columns = {0};
    JSON_EACH(table, tables) {
        JSON_EACH(name, json_get(table, "columns")) {
            words_add_once(&columns, json_string(name));
        }
    }
    Text text = {0};
    text_add(&text, "case,check,study,status");
    for (size_t i = 0; i < columns.count; i++) {
        text_add(&text, ",");
        add_csv_words(&text, columns.items[i]);
    }
    text_add(&text, "\n");
    JSON_EACH(table, tables) {
        JSON_EACH(row, json_get(table, "rows")) {
            for (const char *const *key = WORD_LIST("case", "check", "title"); *key != NULL;
                 key++) {
                add_csv_words(&text, json_text(table, *key));
                text_add(&text, ",");
            }
            text_add(&text, verdict_of(table));
            for (size_t i = 0; i < columns.count; i++) {
                add_csv_cell(&text, table, row, columns.items[i]);
            }
            text_add(&text, "\n");
        }
    }
    return text_take(&text);
}
