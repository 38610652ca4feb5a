#include "harness/fields/table_layout.h"

#include "harness/fields/line_kinds.h"
#include "harness/size_limits.h"
#include "reports/base/memory.h"

#include <stdlib.h>
#include <string.h>

const char HEADER_ADVICE[] = "give the line of the names, or none, with --header (in a case, the "
                             "key \"header\")";

enum {
    SEPARATOR_COUNT = 5,
    HEADING_REACH = 64, /* lines of text above a row */
    LOOKAHEAD = 8,      /* rows below one */
    SURE_NUMBERS = 4,   /* so many lines of numbers alone are the table, and no title */
    SURE_ROWS = 500,    /* the same for lines that have text too */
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
    size_t strength; /* of its heading */
    size_t length;   /* of its run of like lines, up to LOOKAHEAD */
    size_t oddities; /* cells that are not numbers */
    size_t rival;    /* a line with the same names in another order */
} Guess;

/* A line of text, which may turn out to be the heading. */
typedef struct {
    Lines at;
    Span numbers_above; /* the last line of numbers alone */
    bool adjoins;       /* nothing but blank lines and rules parts it from the one before */
} Caption;

typedef struct {
    const TableHints *hints;
    Cells row;
    Cells other;
    Heading list;
    bool tecplot;
    Caption captions[HEADING_REACH];
    size_t caption_count;
    Guess best;
} Search;

static const Caption *caption_at(const Search *s, size_t back) {
    return back < s->caption_count && back < HEADING_REACH
               ? &s->captions[(s->caption_count - 1 - back) % HEADING_REACH]
               : NULL;
}

static size_t count_expected(const Search *s, const Heading *heading) {
    return s->hints->expected != NULL ? heading_count_among(heading, s->hints->expected) : 0;
}

/* What a heading's strength is made of. */
static const size_t FITS = 1;
static const size_t NOT_UNITS = 2;
static const size_t SAME_SEPARATOR = 4;
static const size_t KNOWN = 8;

/* Each expected name counts for KNOWN, and a marked list for more than any line that is not. */
static size_t strength_of(const Search *s, const Heading *heading, char separator) {
    const Words *names = &heading->names;
    const bool gapped = names->count > 1 && names->items[names->count - 1][0] == '\0';
    const bool chosen = heading->marked || s->hints->header > 0;
    const bool spaced = strchr(" \t", separator) != NULL;
    return FITS + (heading_is_bracketed(heading) || gapped ? 0 : NOT_UNITS) +
           (spaced || heading->separator == separator ? SAME_SEPARATOR : 0) +
           KNOWN * (count_expected(s, heading) + (chosen ? MAX_COLUMNS : 0));
}

/* With nothing to tell a header from a title or from units, a column is known by both. */
static void join(Heading *heading, const Heading *above) {
    for (size_t i = 0; i < heading->names.count; i++) {
        char *both = formatted("%s %s", above->names.items[i], heading->names.items[i]);
        free(heading->names.items[i]);
        heading->names.items[i] = both;
    }
    heading->first = above->first;
}

static bool same_order(const Words *a, const Words *b) {
    bool same = a->count == b->count;
    for (size_t i = 0; same && i < a->count; i++) {
        same = same_text(a->items[i], b->items[i]);
    }
    return same;
}

/* A remark between rows may happen to have a word for each column. */
static bool is_remark(Search *s, const Caption *caption, const Guess *guess, size_t strength) {
    split_row(caption->numbers_above, guess->layout.separator, &s->other);
    return strength < KNOWN && line_kind(caption->at.line) == LINE_COMMENT &&
           s->other.filled == guess->layout.columns;
}

/* Numbered remarks above a plain header look like a list of names. */
static bool list_fits(const Search *s, const Fit *fit) {
    const Caption *nearest = caption_at(s, 0);
    Heading below = {0};
    if (!s->tecplot && nearest != NULL && nearest->at.number > s->list.first &&
        line_kind(nearest->at.line) == LINE_PLAIN) {
        heading_from_line(nearest->at, fit, &below);
    }
    const bool outdone = count_expected(s, &below) > count_expected(s, &s->list);
    words_free(&below.names);
    return !outdone && s->list.names.count >= fit->least && s->list.names.count <= fit->most;
}

/* Looks upwards from the row. Of equals, the nearest is taken. */
static void find_heading(Search *s, const Fit *fit, Guess *guess) {
    Heading *best = &guess->layout.heading;
    if (s->list.names.count > 0 && list_fits(s, fit)) {
        *best = s->list;
        best->names = words_copy(&s->list.names);
        guess->strength = strength_of(s, best, guess->layout.separator);
        return;
    }
    bool adjoining = false;
    for (size_t back = 0; caption_at(s, back) != NULL; back++) {
        const Caption *caption = caption_at(s, back);
        Heading heading;
        size_t strength = heading_from_line(caption->at, fit, &heading)
                              ? strength_of(s, &heading, guess->layout.separator)
                              : 0;
        strength = is_remark(s, caption, guess, strength) ? 0 : strength;
        const bool tied = strength > 0 && strength == guess->strength &&
                          heading.names.count == best->names.count &&
                          !same_order(&heading.names, &best->names);
        const bool joins = tied && adjoining && strength < KNOWN;
        adjoining = caption->adjoins && (joins || strength > guess->strength);
        if (strength > guess->strength) {
            const Heading weaker = *best;
            *best = heading;
            heading = weaker;
            guess->strength = strength;
            guess->rival = 0;
            guess->layout.joined = false;
        } else if (joins) {
            join(best, &heading);
            guess->layout.joined = true;
        } else if (tied && heading_has_names(&heading, &best->names, NULL)) {
            guess->rival = heading.first;
        }
        words_free(&heading.names);
    }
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

/* Follows the run of like lines, in which a last column may be empty at first. Returns whether a
 * line of another shape comes straight after the first. */
static bool measure_run(Search *s, Guess *guess) {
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
    if (guess->rank >= TEXT_UNDER_NAMES && guess->strength / KNOWN != best->strength / KNOWN) {
        return guess->strength > best->strength;
    }
    if (guess->rank < TEXT_UNDER_NAMES && guess->length != best->length) {
        return guess->length > best->length;
    }
    return same_line && guess->oddities < best->oddities;
}

static void offer(Search *s, Guess guess) {
    if (guess.layout.heading.first > 0) {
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
    return (Guess){.layout = {separator, s->row.filled, .tecplot = s->tecplot, .anchor = at}};
}

static Rank rank_of(const Guess *guess, bool pure) {
    if (guess->strength == 0) {
        return pure ? NUMBERS_ALONE : TEXT_ALONE;
    }
    if (guess->strength >= KNOWN) {
        return UNDER_KNOWN_NAMES;
    }
    return pure ? NUMBERS_UNDER_NAMES : TEXT_UNDER_NAMES;
}

static void try_row(Search *s, Lines at, char separator, Census census) {
    Guess guess = guess_at(s, at, separator);
    guess.oddities = census.texts + census.missing;
    /* "Time 1.0" under "My solver" is one more title, unless rows like it follow. */
    const bool title = measure_run(s, &guess) && census.texts > 0 && !starts_like_a_row(at.line);
    if (line_kind(at.line) == LINE_SETTING) {
        guess.rank = SETTING_ALONE;
    } else {
        if (!title || s->hints->header > 0) {
            find_heading(
                s, &(Fit){at.line, &s->row, s->row.filled, s->row.count, s->hints->header > 0},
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

/* The names of a record that wraps may wrap too. */
static void find_wrapped_heading(const Search *s, size_t columns, Guess *guess) {
    Heading all = {.separator = ' '};
    for (size_t back = 0; caption_at(s, back) != NULL && all.names.count < columns; back++) {
        const Caption *caption = caption_at(s, back);
        Heading part;
        if (!heading_from_line(caption->at, &(Fit){.least = 1, .most = columns}, &part)) {
            break;
        }
        for (size_t i = 0; i < all.names.count; i++) {
            words_add(&part.names, all.names.items[i]);
        }
        part.last = back > 0 ? all.last : part.last;
        words_free(&all.names);
        all = part;
        if (!caption->adjoins) {
            break;
        }
    }
    if (all.names.count == columns) {
        guess->layout.heading = all;
        guess->strength = strength_of(s, &all, ' ');
    } else {
        words_free(&all.names);
    }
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
    find_heading(s, &(Fit){.least = columns, .most = columns, .any_text = s->hints->header > 0},
                 &guess);
    if (guess.strength == 0) {
        find_wrapped_heading(s, columns, &guess);
    }
    guess.rank =
        repeats && guess.strength >= KNOWN ? WRAPPED_UNDER_KNOWN_NAMES : rank_of(&guess, true);
    guess.rank = repeats || guess.strength > 0 ? guess.rank : NO_ROW;
    offer(s, guess);
}

/* With lines of one length, only names that cannot be a title show that records wrap. Tecplot's
 * lines may have any length. */
static void try_even_wrap(Search *s, Lines at, char separator) {
    Guess guess = guess_at(s, at, separator);
    Heading *heading = &guess.layout.heading;
    guess.layout.wraps = true;
    find_heading(s,
                 &(Fit){.least = s->tecplot ? 1 : s->row.filled + 1,
                        .most = MAX_COLUMNS,
                        .any_text = s->hints->header > 0},
                 &guess);
    const size_t count = heading->names.count;
    bool sure = s->tecplot;
    if (!sure && count > 0 && count % s->row.count == 0 && separator == ' ') {
        const Heading first = {.names = {heading->names.items, 1}};
        sure = heading->names.items[count - 1][0] != '\0' &&
               (guess.strength / KNOWN >= 2 ||
                (count_expected(s, &first) > 0 && at.line.length >= WRAPPED_WIDTH));
    }
    guess.rank = sure && count > 0 ? NUMBERS_UNDER_NAMES : NO_ROW;
    guess.strength = FITS;
    offer(s, guess);
}

/* A run is the lines of one shape that follow each other. Only its first line is tried. */
typedef struct {
    size_t count;
    bool pure;
    size_t length;
} Run;

/* Returns whether the line has a number under any separator. */
static bool try_line(Search *s, Lines at, Run *runs) {
    bool numeric = false;
    for (size_t i = 0; i < SEPARATOR_COUNT; i++) {
        const char separator = SEPARATORS[i];
        const bool possible =
            has_separator(at.line, separator) && strchr(separators_for(at.line), separator) != NULL;
        split_row(possible ? at.line : (Span){at.line.start, 0}, separator, &s->row);
        const Census census = cells_census(&s->row);
        const bool pure = census.texts == 0;
        const bool goes_on =
            runs[i].length > 0 && runs[i].count == s->row.count && runs[i].pure == pure;
        runs[i] = (Run){s->row.count, pure,
                        census.numbers == 0 ? 0
                        : goes_on           ? runs[i].length + 1
                                            : 1};
        numeric = numeric || census.numbers > 0;
        if (runs[i].length != 1) {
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
    return numeric;
}

static bool is_pure(const Run *runs) {
    bool pure = false;
    for (size_t i = 0; i < SEPARATOR_COUNT; i++) {
        pure = pure || (runs[i].length > 0 && runs[i].pure);
    }
    return pure;
}

static size_t longest(const Run *runs) {
    size_t length = 0;
    for (size_t i = 0; i < SEPARATOR_COUNT; i++) {
        length = runs[i].length > length ? runs[i].length : length;
    }
    return length;
}

/* Takes a list of names that starts on this line, and moves to its end. */
static bool take_list(Search *s, Lines *at) {
    Heading list;
    const bool tecplot = starts_with_word(at->line, "variables");
    if (!heading_from_list(*at, &list) || (list.names.count == 1 && !tecplot)) {
        words_free(&list.names);
        return false;
    }
    s->tecplot = tecplot;
    words_free(&s->list.names);
    s->list = list;
    *at = list.last;
    return true;
}

static void search(Search *s, Lines at) {
    const TableHints *hints = s->hints;
    Run runs[SEPARATOR_COUNT] = {{0}};
    Caption next = {.numbers_above = {at.next, 0}};
    size_t pure_lines = 0;
    while (pure_lines < SURE_NUMBERS && longest(runs) < SURE_ROWS &&
           at.number < hints->header + PREAMBLE_LINES && lines_advance(&at)) {
        const LineKind kind = line_kind(at.line);
        const bool may_name = hints->header > 0 ? at.number == hints->header : !hints->no_header;
        if (at.number < hints->header || kind == LINE_BLANK || kind == LINE_EMPTY_ROW ||
            kind == LINE_RULE || (may_name && pure_lines == 0 && take_list(s, &at))) {
            continue;
        }
        const bool may_be_row = at.number != hints->header && kind != LINE_COMMENT &&
                                !(kind == LINE_SETTING && s->tecplot);
        const bool numeric = may_be_row && try_line(s, at, runs);
        if (numeric && is_pure(runs)) {
            next.numbers_above = at.line;
            pure_lines++;
        }
        /* The grid's size may stand above a heading that is a comment. */
        if (kind == LINE_COMMENT && pure_lines == 1 && is_sizes(next.numbers_above)) {
            memset(runs, 0, sizeof runs);
        }
        const bool drawing = trimmed(at.line).start[0] == '@'; /* a command to xmgrace */
        const bool caption = !drawing && may_name && !(numeric && is_pure(runs)) &&
                             (kind != LINE_SETTING || hints->header > 0);
        if (caption) {
            next.at = at;
            s->captions[s->caption_count++ % HEADING_REACH] = next;
        }
        next.adjoins = caption;
    }
}

bool table_layout(Lines top, const char *path, const TableHints *hints, TableLayout *layout,
                  Error *error) {
    Search *s = NEW(Search, 1);
    s->hints = hints;
    search(s, top);
    const Guess best = s->best;

    *layout = best.layout;
    words_free(&s->list.names);
    free(s->row.at);
    free(s->other.at);
    free(s);
    if (best.rank == NO_ROW) {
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
    return best.rival == 0 ||
           fail(error, "%s: lines %zu and %zu have the same names in different orders; %s", path,
                best.rival, layout->heading.first, HEADER_ADVICE);
}
