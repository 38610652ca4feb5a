#include "harness/comparing/skipped_lines.h"

#include <stdlib.h>
#include <string.h>

/* Spacing is not a difference, nor are the empty cells with which a spreadsheet pads a title. */
static bool same_line(const char *a, const char *b) {
    while (*a != '\0' && *b != '\0') {
        const size_t gaps[] = {strspn(a, " \t"), strspn(b, " \t")};
        if ((gaps[0] > 0) != (gaps[1] > 0) || (gaps[0] == 0 && *a != *b)) {
            break;
        }
        a += gaps[0] > 0 ? gaps[0] : 1;
        b += gaps[1] > 0 ? gaps[1] : 1;
    }
    return a[strspn(a, " \t,;")] == '\0' && b[strspn(b, " \t,;")] == '\0';
}

/* The next that says anything, or NULL. */
static const Skipped *next_line(const Table *table, size_t *index) {
    while (*index < table->skipped_count && table->skipped[*index].kind == SKIPPED_DECORATION) {
        ++*index;
    }
    return *index < table->skipped_count ? &table->skipped[(*index)++] : NULL;
}

static void add_side(Text *text, const char *side, const Skipped *line) {
    if (line == NULL) {
        text_printf(text, "the %s has no more", side);
    } else {
        text_printf(text, "line %zu of the %s is \"%.100s\"", line->line, side, line->text);
    }
}

static bool warn_of_difference(Pair *pair) {
    size_t at[] = {0, 0};
    const Skipped *own = NULL;
    const Skipped *other = NULL;
    do {
        own = next_line(&pair->sides[RESULT].file.table, &at[RESULT]);
        other = next_line(&pair->sides[REFERENCE].file.table, &at[REFERENCE]);
    } while (own != NULL && other != NULL && same_line(own->text, other->text));
    if (own == NULL && other == NULL) {
        return false;
    }
    Text text = {0};
    text_add(&text, "skipped lines differ: ");
    add_side(&text, "result", own);
    text_add(&text, ", and ");
    add_side(&text, "reference", other);
    text_printf(&text, "; --ignore '%s' says that this is meant", SKIPPED_LINES_NAME);
    words_adopt(&pair->warnings, text_take(&text));
    return true;
}

/* For each row, how many skipped lines that say anything are above it. */
static uint32_t *blocks_of(const Table *table) {
    uint32_t *blocks = NEW(uint32_t, table->rows);
    size_t at = 0;
    uint32_t block = 0;
    const Skipped *next = next_line(table, &at);
    for (size_t r = 0; r < table->rows; r++) {
        for (; next != NULL && next->line < table->lines[r]; next = next_line(table, &at)) {
            block++;
        }
        blocks[r] = block;
    }
    return blocks;
}

static void warn_of_moved_row(Pair *pair, const Rows *rows) {
    const Table *const tables[] = {&pair->sides[RESULT].file.table,
                                   &pair->sides[REFERENCE].file.table};
    uint32_t *const blocks[] = {blocks_of(tables[RESULT]), blocks_of(tables[REFERENCE])};
    for (size_t i = 0; i < rows->count; i++) {
        const uint32_t own = rows->rows[RESULT][i];
        const uint32_t other = rows->rows[REFERENCE][i];
        if (blocks[RESULT][own] != blocks[REFERENCE][other]) {
            words_adopt(&pair->warnings,
                        formatted("the blocks differ: line %u of the result is matched with line "
                                  "%u of the reference, which is under other skipped lines; "
                                  "--ignore '%s' says that this is meant",
                                  tables[RESULT]->lines[own], tables[REFERENCE]->lines[other],
                                  SKIPPED_LINES_NAME));
            break;
        }
    }
    free(blocks[RESULT]);
    free(blocks[REFERENCE]);
}

static void remark_on(Pair *pair, const Table *table) {
    enum { MOST_SHOWN = 12 };
    AUTO(text_free) Text lines = {0};
    for (size_t i = 0; i < table->skipped_count && i < MOST_SHOWN; i++) {
        text_printf(&lines, "\n  skipped line %zu: %.100s", table->skipped[i].line,
                    table->skipped[i].text);
    }
    if (table->skipped_count > MOST_SHOWN) {
        text_printf(&lines, "\n  and %zu more", table->skipped_count - MOST_SHOWN);
    }
    if (table->joined) {
        text_printf(&lines,
                    "\n  more than one line could be the names, so each column is known by all of "
                    "them; to choose one, %s",
                    HEADER_ADVICE);
    }
    if (lines.length > 0) {
        words_adopt(&pair->remarks, formatted("in %s:%s", table->path, lines.data));
    }
}

void compare_skipped_lines(Pair *pair, const Rows *rows) {
    const bool wanted = choice_takes(pair->choice, SKIPPED_LINES_NAME);
    const bool ignored = choice_ignores(pair->choice, SKIPPED_LINES_NAME);
    cJSON *list = json_put_array(pair->entry, "skipped_lines");
    for (size_t side = 0; side < SIDES; side++) {
        const Table *table = &pair->sides[side].file.table;
        table_list_skipped(table, table->path, list);
        remark_on(pair, table);
        for (size_t i = 0; !ignored && i < table->doubts.count; i++) {
            AUTO_FREE char *text = formatted("%s:%s", table->path, table->doubts.items[i]);
            words_add_once(&pair->warnings, text);
        }
    }
    if (wanted && !warn_of_difference(pair) && rows != NULL) {
        warn_of_moved_row(pair, rows);
    }
}
