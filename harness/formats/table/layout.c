#include "harness/formats/table/layout.h"

#include "harness/base/size_limits.h"
#include "harness/formats/table/line_kinds.h"

#include <stdlib.h>
#include <string.h>

const char HEADER_ADVICE[] = "give the line of the names, or none, with --header (in a case, the "
                             "key \"header\")";

enum {
    SEPARATOR_COUNT = 5,

    LOOKAHEAD = 8,    /* rows below one */
    SURE_NUMBERS = 4, /* so many lines of numbers alone are the table, and no title */
    SURE_ROWS = 500,  /* the same for lines that have text too */
    PREAMBLE_LINES = 10000,
    WRAPPED_WIDTH = 60 /* compilers wrap at 72 or 80 columns */
};

/* How well a line would do as a row, from the worst. */
typedef enum {
    NO_ROW,
    SETTING_ALONE,
    TEXT_ALONE,
    NUMBERS_ALONE,
    TEXT_UNDER_NAMES,
    NUMBERS_UNDER_NAMES,
    UNDER_KNOWN_NAMES,
    WRAPPED_UNDER_KNOWN_NAMES
} Rank;

typedef struct {
    TableLayout layout;
    Rank rank;
    size_t length;   /* of its streak of like lines, up to LOOKAHEAD */
    size_t oddities; /* cells that are not numbers */
} Guess;

/* A streak is the lines of one shape that follow each other. Only its first line is tried. */
typedef struct {
    size_t count;
    bool pure;
    size_t length;
} Streak;

typedef struct {
    const TableHints *hints;
    Streak streaks[SEPARATOR_COUNT];
    size_t longest_streak;
    Cells row;
    Cells other;
    Captions captions;
    Guess best;
} Search;

static void find_heading(const Search *s, FirstRow first_row, Guess *guess) {
    first_row.any_text = s->hints->header > 0;
    guess->layout.heading = captions_choose(&s->captions, &first_row, guess->layout.separator);
}

static bool has_heading(const Guess *guess) {
    return guess->layout.heading.first > 0;
}

/* Moves to the next plain line, and splits it. */
static bool next_plain(Lines *at, char separator, Cells *cells) {
    while (lines_advance(at)) {
        if (line_kind(at->line) == LINE_PLAIN) {
            split_row(at->line, separator, cells);
            return true;
        }
    }
    return false;
}

/* Follows the streak of like lines, in which a last column may be empty at first. Returns whether a
 * line of another shape comes straight after the first. */
static bool measure_streak(Search *s, Guess *guess) {
    TableLayout *layout = &guess->layout;
    Lines at = layout->anchor;
    for (guess->length = 1;
         guess->length < LOOKAHEAD && next_plain(&at, layout->separator, &s->other);
         guess->length++) {
        if (s->other.filled > s->row.count || s->other.count < layout->columns) {
            return guess->length == 1;
        }
        layout->columns = s->other.filled > layout->columns ? s->other.filled : layout->columns;
    }
    return false;
}

static bool is_better(const Guess *guess, const Guess *best) {
    const bool same_line = guess->layout.anchor.number == best->layout.anchor.number;
    if (guess->rank != best->rank) {
        return guess->rank > best->rank;
    }
    if (guess->rank >= TEXT_UNDER_NAMES &&
        guess->layout.heading.known != best->layout.heading.known) {
        return guess->layout.heading.known > best->layout.heading.known;
    }
    if (guess->rank < TEXT_UNDER_NAMES && guess->length != best->length) {
        return guess->length > best->length;
    }
    return same_line && guess->oddities < best->oddities;
}

static void offer(Search *s, Guess guess) {
    if (has_heading(&guess)) {
        guess.layout.columns = guess.layout.heading.names.count;
    }
    if (is_better(&guess, &s->best)) {
        const Guess worse = s->best;
        s->best = guess;
        guess = worse;
    }
    words_free(&guess.layout.heading.names);
}

static Guess guess_at(const Search *s, Lines at, char separator) {
    return (Guess){
        .layout = {separator, s->row.filled, .tecplot = s->captions.tecplot, .anchor = at}};
}

static Rank rank_of(const Guess *guess, bool pure) {
    if (!has_heading(guess)) {
        return pure ? NUMBERS_ALONE : TEXT_ALONE;
    }
    if (guess->layout.heading.known > 0) {
        return UNDER_KNOWN_NAMES;
    }
    return pure ? NUMBERS_UNDER_NAMES : TEXT_UNDER_NAMES;
}

static void try_row(Search *s, Lines at, char separator, Census census) {
    Guess guess = guess_at(s, at, separator);
    guess.oddities = census.texts + census.missing;
    /* "Time 1.0" under "My solver" is one more title, unless rows like it follow. */
    const bool title = measure_streak(s, &guess) && census.texts > 0 && !starts_like_a_row(at.line);
    if (line_kind(at.line) == LINE_SETTING) {
        guess.rank = SETTING_ALONE;
    } else {
        if (!title || s->hints->header > 0) {
            find_heading(s, (FirstRow){at.line, &s->row, s->row.filled, .most = s->row.count},
                         &guess);
        }
        guess.rank = rank_of(&guess, census.texts == 0);
    }
    offer(s, guess);
}

/* The values of one record: full lines, and then shorter ones up to the next full one. It is 0 if
 * there is no shorter one. Leaves `at` on its last line. */
static size_t record_length(Search *s, Lines *at, size_t width) {
    size_t total = width;
    bool tail = false;
    for (Lines next = *at; total <= MAX_COLUMNS && next_plain(&next, ' ', &s->other); *at = next) {
        const size_t count = s->other.count;
        if (count > width || (tail && count == width) || cells_census(&s->other).texts > 0) {
            break;
        }
        tail = count < width;
        total += count;
    }
    return tail && total <= MAX_COLUMNS ? total : 0;
}

/* A short line is a damaged row unless the names, or the next record, show that records wrap. */
static void try_uneven_wrap(Search *s, Lines at) {
    Guess guess = guess_at(s, at, ' ');
    const size_t width = s->row.count;
    const size_t columns = guess.layout.columns = record_length(s, &at, width);
    const bool repeats = columns > 0 && next_plain(&at, ' ', &s->other) &&
                         s->other.count == width && record_length(s, &at, width) == columns;
    if (columns == 0) {
        return;
    }
    guess.layout.wraps = true;
    guess.length = LOOKAHEAD + 1;
    find_heading(s, (FirstRow){.least = columns, .most = columns}, &guess);
    if (!has_heading(&guess)) {
        guess.layout.heading = captions_gather(&s->captions, columns);
    }
    guess.rank = repeats && guess.layout.heading.known > 0 ? WRAPPED_UNDER_KNOWN_NAMES
                                                           : rank_of(&guess, true);
    guess.rank = repeats || has_heading(&guess) ? guess.rank : NO_ROW;
    offer(s, guess);
}

/* With lines of one length, only names that cannot be a title show that records wrap. Tecplot's
 * lines may have any length. */
static void try_even_wrap(Search *s, Lines at, char separator) {
    Guess guess = guess_at(s, at, separator);
    Heading *heading = &guess.layout.heading;
    guess.layout.wraps = true;
    find_heading(
        s, (FirstRow){.least = s->captions.tecplot ? 1 : s->row.filled + 1, .most = MAX_COLUMNS},
        &guess);
    const size_t count = heading->names.count;
    bool sure = s->captions.tecplot;
    if (!sure && count > 0 && count % s->row.count == 0 && separator == ' ') {
        const Words first = {heading->names.items, 1};
        sure = heading->names.items[count - 1][0] != '\0' &&
               (heading->known >= 2 ||
                (count_expected(&s->captions, &first) > 0 && at.line.length >= WRAPPED_WIDTH));
    }
    guess.rank = sure && count > 0 ? NUMBERS_UNDER_NAMES : NO_ROW;
    heading->known = 0; /* so that names which fit a single line come first */
    offer(s, guess);
}

/* Returns whether the line is numbers alone, under any separator. */
static bool try_line(Search *s, Lines at) {
    bool numbers_alone = false;
    for (size_t i = 0; i < SEPARATOR_COUNT; i++) {
        const char separator = SEPARATORS[i];
        const bool possible =
            has_separator(at.line, separator) && strchr(separators_for(at.line), separator) != NULL;
        split_row(possible ? at.line : (Span){at.line.start, 0}, separator, &s->row);
        const Census census = cells_census(&s->row);
        const bool pure = census.texts == 0;
        Streak *streak = &s->streaks[i];
        const size_t length =
            streak->count == s->row.count && streak->pure == pure ? streak->length + 1 : 1;
        *streak = (Streak){s->row.count, pure, census.numbers > 0 ? length : 0};
        s->longest_streak = streak->length > s->longest_streak ? streak->length : s->longest_streak;
        numbers_alone = numbers_alone || (pure && census.numbers > 0);
        if (streak->length != 1) {
            continue;
        }
        try_row(s, at, separator, census);
        if (pure && separator == ' ') {
            try_uneven_wrap(s, at);
        }
        if (pure) {
            try_even_wrap(s, at, separator);
        }
    }
    return numbers_alone;
}

static void search(Search *s, Lines at) {
    const TableHints *hints = s->hints;
    Caption next = {.numbers_above = {at.next, 0}};
    size_t pure_lines = 0;
    while (pure_lines < SURE_NUMBERS && s->longest_streak < SURE_ROWS &&
           at.number < hints->header + PREAMBLE_LINES && lines_advance(&at)) {
        const LineKind kind = line_kind(at.line);
        const bool may_name = hints->header > 0 ? at.number == hints->header : !hints->no_header;
        if (at.number < hints->header || kind == LINE_BLANK || kind == LINE_EMPTY_ROW ||
            kind == LINE_RULE ||
            (may_name && pure_lines == 0 && captions_take_list(&s->captions, &at))) {
            continue;
        }
        const bool may_be_row = at.number != hints->header && kind != LINE_COMMENT &&
                                !(kind == LINE_SETTING && s->captions.tecplot);
        const bool pure = may_be_row && try_line(s, at);
        if (pure) {
            next.numbers_above = at.line;
            pure_lines++;
        }
        /* The grid's size may stand above a heading that is a comment. */
        if (kind == LINE_COMMENT && pure_lines == 1 && is_sizes(next.numbers_above)) {
            memset(s->streaks, 0, sizeof s->streaks);
        }
        const bool drawing = trimmed(at.line).start[0] == '@'; /* a command to xmgrace */
        const bool caption =
            !drawing && may_name && !pure && (kind != LINE_SETTING || hints->header > 0);
        if (caption) {
            next.at = at;
            captions_add(&s->captions, next);
        }
        next.adjoins = caption;
    }
}

bool table_layout(Lines top, const char *path, const TableHints *hints, TableLayout *layout,
                  Error *error) {
    Search s = {.hints = hints, .captions.hints = hints};
    search(&s, top);
    *layout = s.best.layout;
    words_free(&s.captions.list.names);
    free(s.row.at);
    free(s.other.at);
    if (s.best.rank == NO_ROW) {
        return hints->header > 0 ? fail(error,
                                        "%s: it has no rows of numbers below line %zu, which "
                                        "--header or \"header\" names",
                                        path, hints->header)
                                 : fail(error, "%s: it has no rows of numbers", path);
    }
    if (layout->columns > MAX_COLUMNS) {
        return fail(error, "%s:%zu: more than %d columns", path, layout->anchor.number,
                    MAX_COLUMNS);
    }
    if (layout->heading.first == 0 && hints->header > 0) {
        return fail(error,
                    "%s:%zu: this row has %zu values, and line %zu does not have as many names; %s",
                    path, layout->anchor.number, layout->columns, hints->header, HEADER_ADVICE);
    }
    return layout->heading.rival == 0 ||
           fail(error, "%s: lines %zu and %zu have the same names in different orders; %s", path,
                layout->heading.rival, layout->heading.first, HEADER_ADVICE);
}
