/* The lines of text above a table's rows, and the choice of its heading among them. */
#include "harness/base/size_limits.h"
#include "harness/formats/table/layout.h"
#include "harness/formats/table/line_kinds.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

void captions_add(Captions *captions, Caption caption) {
    captions->count += captions->count < CAPTION_REACH;
    memmove(captions->recent + 1, captions->recent, (captions->count - 1) * sizeof caption);
    captions->recent[0] = caption;
}

size_t count_expected(const Captions *captions, const Words *names) {
    const Words *expected = captions->hints->expected;
    size_t found = 0;
    for (size_t j = 0; expected != NULL && j < expected->count; j++) {
        bool has = false;
        for (size_t i = 0; i < names->count; i++) {
            has = has || strcasecmp(names->items[i], expected->items[j]) == 0;
        }
        found += has && expected->items[j][0] != '\0';
    }
    return found;
}

/* What a heading's strength is made of. */
static const size_t FITS = 1;
static const size_t NOT_UNITS = 2;
static const size_t SAME_SEPARATOR = 4;
static const size_t KNOWN = 8;

/* Each expected name counts for KNOWN, and a marked list for more than any line that is not. */
static size_t strength_of(const Captions *captions, const Heading *heading, char separator) {
    const Words *names = &heading->names;
    const bool gapped = names->count > 1 && names->items[names->count - 1][0] == '\0';
    const bool chosen = heading->marked || captions->hints->header > 0;
    const bool spaced = strchr(" \t", separator) != NULL;
    return FITS + (heading_is_bracketed(heading) || gapped ? 0 : NOT_UNITS) +
           (spaced || heading->separator == separator ? SAME_SEPARATOR : 0) +
           KNOWN * (count_expected(captions, names) + (chosen ? MAX_COLUMNS : 0));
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
static bool is_remark(const Caption *caption, const Heading *heading, char separator) {
    Cells above = {0};
    split_row(caption->numbers_above, separator, &above);
    free(above.at);
    return line_kind(caption->at.line) == LINE_COMMENT && above.filled == heading->names.count;
}

/* Numbered remarks above a plain header look like a list of names. */
static bool list_fits(const Captions *captions, const FirstRow *first_row) {
    const Caption *nearest = &captions->recent[0];
    Heading below = {0};
    if (!captions->tecplot && captions->count > 0 && nearest->at.number > captions->list.first &&
        line_kind(nearest->at.line) == LINE_PLAIN) {
        heading_from_line(nearest->at, first_row, &below);
    }
    const bool outdone =
        count_expected(captions, &below.names) > count_expected(captions, &captions->list.names);
    words_free(&below.names);
    return !outdone && captions->list.names.count >= first_row->least &&
           captions->list.names.count <= first_row->most;
}

/* Looks upwards from the row. Of equals, the nearest is taken. */
Heading captions_choose(const Captions *captions, const FirstRow *first_row, char separator) {
    Heading best = {0};
    if (captions->list.names.count > 0 && list_fits(captions, first_row)) {
        best = captions->list;
        best.names = (Words){0};
        words_extend(&best.names, &captions->list.names);
        best.known = strength_of(captions, &best, separator) / KNOWN;
        return best;
    }
    size_t strongest = 0;
    bool adjoining = false;
    for (size_t back = 0; back < captions->count; back++) {
        const Caption *caption = &captions->recent[back];
        Heading heading;
        size_t strength = heading_from_line(caption->at, first_row, &heading)
                              ? strength_of(captions, &heading, separator)
                              : 0;
        if (strength > 0 && strength < KNOWN && is_remark(caption, &heading, separator)) {
            strength = 0;
        }
        const bool tied = strength > 0 && strength == strongest &&
                          heading.names.count == best.names.count &&
                          !same_order(&heading.names, &best.names);
        const bool joins = tied && adjoining && strength < KNOWN;
        adjoining = caption->adjoins && (joins || strength > strongest);
        if (strength > strongest) {
            words_free(&best.names);
            best = heading;
            best.known = strength / KNOWN;
            strongest = strength;
            continue;
        }
        if (joins) {
            join(&best, &heading);
            best.joined = true;
        } else if (tied && heading_has_names(&heading, &best.names, NULL)) {
            best.rival = heading.first;
        }
        words_free(&heading.names);
    }
    return best;
}

Heading captions_gather(const Captions *captions, size_t columns) {
    Heading all = {.separator = ' '};
    for (size_t back = 0; back < captions->count && all.names.count < columns; back++) {
        const Caption *caption = &captions->recent[back];
        Heading part;
        if (!heading_from_line(caption->at, &(FirstRow){.least = 1, .most = columns}, &part)) {
            break;
        }
        words_extend(&part.names, &all.names);
        part.last = back > 0 ? all.last : part.last;
        words_free(&all.names);
        all = part;
        if (!caption->adjoins) {
            break;
        }
    }
    if (all.names.count == columns) {
        all.known = strength_of(captions, &all, ' ') / KNOWN;
        return all;
    }
    words_free(&all.names);
    return (Heading){0};
}

bool captions_take_list(Captions *captions, Lines *at) {
    Heading list;
    const bool tecplot = starts_with_word(at->line, "variables");
    if (!heading_from_list(*at, &list) || (list.names.count == 1 && !tecplot)) {
        words_free(&list.names);
        return false;
    }
    captions->tecplot = tecplot;
    words_free(&captions->list.names);
    captions->list = list;
    *at = list.last;
    return true;
}
