/* The lines of two tables that are neither data nor names. */
#include "harness/comparing/pair.h"
#include "harness/data/model/times.h"
#include "harness/formats/table/line_kinds.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

/* The next that says anything, or NULL. */
static const Skipped *next_line(const Table *table, size_t *index) {
    while (*index < table->skipped_count && table->skipped[*index].kind == SKIPPED_DECORATION) {
        ++*index;
    }
    return *index < table->skipped_count ? &table->skipped[(*index)++] : NULL;
}

static Error quoted_line(const char *side, const Skipped *line) {
    Error words;
    if (line == NULL) {
        describe(&words, "the %s has no more", side);
    } else {
        describe(&words, "line %zu of the %s is \"%.100s\"", line->line, side, line->text);
    }
    return words;
}

static Error difference_of_lines(const Skipped *own, const Skipped *other) {
    Error message;
    describe(&message, "skipped lines differ: %s, and %s; --ignore '%s' says that this is meant",
             quoted_line("result", own).text, quoted_line("reference", other).text,
             SKIPPED_LINES_NAME);
    return message;
}

/* The line under the names, or a comment such as "# units: cm", "# p in Pa" or "# [m] [m/s]". */
static bool gives_units(const Skipped *line) {
    return line->kind == SKIPPED_UNITS || strcasestr(line->text, "unit") != NULL ||
           strstr(line->text, " in ") != NULL || strchr(line->text, '[') != NULL;
}

/* Such a line may stand where the solver stopped or complained. */
static bool is_remark_among_rows(const Skipped *line) {
    bool has_words = false;
    for (const char *at = line->text; line->kind == SKIPPED_STRAY && *at != '\0'; at++) {
        has_words = has_words || isalnum((unsigned char)*at);
    }
    return has_words;
}

static size_t count_remarks_among_rows(const Table *table, const Skipped **last) {
    size_t count = 0;
    for (size_t i = 0; i < table->skipped_count; i++) {
        if (is_remark_among_rows(&table->skipped[i])) {
            *last = &table->skipped[i];
            count++;
        }
    }
    return count;
}

/* The reference's are all in the result, so the result must have no more. */
static bool has_no_other_remarks(Pair *pair) {
    const Skipped *last[SIDES] = {NULL, NULL};
    return count_remarks_among_rows(&pair->sides[RESULT].file.table, &last[RESULT]) <=
               count_remarks_among_rows(&pair->sides[REFERENCE].file.table, &last[REFERENCE]) ||
           pair_fail(pair, SKIPPED_LINES_NAME, "%s", difference_of_lines(last[RESULT], NULL).text);
}

/* As "Cd = 1.2" and "drag 1.2" do. A Tecplot zone's numbers only give its shape. */
static bool states_a_value(const Skipped *line) {
    const Span text = without_comment_marks(span_of(line->text));
    if (starts_with_word(text, "zone") || is_sizes(text)) {
        return false;
    }
    const char *after = strpbrk(text.start, "=:");
    after = after != NULL ? after + 1 : text.start + strcspn(text.start, " \t");
    return starts_like_a_row(text) || starts_like_a_row(span_of(after));
}

/* Whether the result fails for not having a line of the reference. `own` is the line that it has
 * in that place, or NULL. With --field, only units count. */
static bool is_needed(const Skipped *line, const Skipped *own, bool only_units) {
    if (only_units) {
        return own != NULL && gives_units(line);
    }
    return own != NULL || is_remark_among_rows(line) || states_a_value(line);
}

static bool has_lines_that_count(Pair *pair, Tolerance tolerance, bool only_units) {
    const Table *result = &pair->sides[RESULT].file.table;
    const Table *reference = &pair->sides[REFERENCE].file.table;
    size_t at[] = {0, 0};
    for (const Skipped *other; (other = next_line(reference, &at[REFERENCE])) != NULL;) {
        size_t search = at[RESULT];
        const Skipped *next = next_line(result, &search);
        const Skipped *own = next;
        const bool needed = is_needed(other, next, only_units);
        while (needed && own != NULL && !same_line(own->text, other->text, tolerance)) {
            own = next_line(result, &search);
        }
        if (own != NULL && same_line(own->text, other->text, tolerance)) {
            at[RESULT] = search;
        } else if (needed) {
            return pair_fail(pair, SKIPPED_LINES_NAME, "%s", difference_of_lines(next, other).text);
        }
    }
    return true;
}

/* A title's time is matched as times are, whatever the tolerances. */
static bool has_same_time(Pair *pair) {
    const DataFile *result = &pair->sides[RESULT].file;
    const DataFile *reference = &pair->sides[REFERENCE].file;
    if (result->time_count == 0 || reference->time_count == 0 ||
        choice_names(pair->choice, SKIPPED_LINES_NAME) ||
        same_time(result->time, reference->time, INFINITY)) {
        return true;
    }
    return pair_fail(
        pair, SKIPPED_LINES_NAME,
        "the result is at t = %.12g where the reference is at t = %.12g; --ignore '%s' "
        "says that this is meant",
        result->time, reference->time, SKIPPED_LINES_NAME);
}

/* What is left is titles that only one side has. */
static bool warn_of_difference(Pair *pair, Tolerance tolerance) {
    size_t at[] = {0, 0};
    const Skipped *own = NULL;
    const Skipped *other = NULL;
    do {
        own = next_line(&pair->sides[RESULT].file.table, &at[RESULT]);
        other = next_line(&pair->sides[REFERENCE].file.table, &at[REFERENCE]);
    } while (own != NULL && other != NULL && same_line(own->text, other->text, tolerance));
    if (own == NULL && other == NULL) {
        return false;
    }
    pair_warn(pair, "%s", difference_of_lines(own, other).text);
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

static void refuse_moved_row(Pair *pair) {
    const Table *result = &pair->sides[RESULT].file.table;
    const Table *reference = &pair->sides[REFERENCE].file.table;
    AUTO_FREE uint32_t *own_blocks = blocks_of(result);
    AUTO_FREE uint32_t *other_blocks = blocks_of(reference);
    for (size_t i = 0; i < result->rows; i++) {
        const uint32_t own = pair->sides[RESULT].points.rows[i];
        const uint32_t other = pair->sides[REFERENCE].points.rows[i];
        if (own_blocks[own] != other_blocks[other]) {
            pair_fail(pair, SKIPPED_LINES_NAME,
                      "the blocks differ: line %u of the result is matched with line %u of the "
                      "reference, which is under other skipped lines; --ignore '%s' says that this "
                      "is meant",
                      result->lines[own], reference->lines[other], SKIPPED_LINES_NAME);
            return;
        }
    }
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
        pair_remark(pair, "in %s:%s", table->path, lines.data);
    }
}

void compare_skipped_lines(Pair *pair, bool paired) {
    const bool wanted = choice_takes(pair->choice, SKIPPED_LINES_NAME);
    const bool ignored = choice_ignores(pair->choice, SKIPPED_LINES_NAME);
    cJSON *list = json_put_array(pair->entry, "skipped_lines");
    for (size_t side = 0; side < SIDES; side++) {
        const Table *table = &pair->sides[side].file.table;
        table_list_skipped(table, table->path, list);
        remark_on(pair, table);
        for (size_t i = 0; !ignored && i < table->doubts.count; i++) {
            pair_warn(pair, "%s:%s", table->path, table->doubts.items[i]);
        }
    }
    const Tolerance tolerance = choice_tolerance(pair->choice, SKIPPED_LINES_NAME);
    if (ignored || !has_same_time(pair) || !has_lines_that_count(pair, tolerance, !wanted)) {
        return;
    }
    if (wanted && has_no_other_remarks(pair) && !warn_of_difference(pair, tolerance) && paired) {
        refuse_moved_row(pair);
    }
}
