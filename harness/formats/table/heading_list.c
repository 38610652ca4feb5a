/* Headings that are lists, and may take several lines. */
#include "harness/formats/table/heading.h"

#include "harness/base/size_limits.h"
#include "harness/formats/table/line_kinds.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* The name in "# 2: mass" or "# column 2 = mass", if 2 is the number wanted. */
static Span listed_name(Span line, size_t number) {
    Span text = without_comment_marks(line);
    if (starts_with_word(text, "column") || starts_with_word(text, "col")) {
        text = trimmed(span_from(text, first_word(text).length));
    }
    char *end = NULL;
    if (line_kind(line) != LINE_COMMENT || text.length == 0 ||
        !isdigit((unsigned char)text.start[0]) || strtoul(text.start, &end, 10) != number) {
        return (Span){line.start, 0};
    }
    const Span rest = trimmed(span_from(text, (size_t)(end - text.start)));
    const bool parted = rest.length > 1 && (strchr(":=)", rest.start[0]) != NULL ||
                                            (rest.start[0] == '.' && rest.start[1] == ' '));
    const Span name = trimmed(span_from(rest, parted ? 1 : rest.length));
    const Numeral next = numeral((double)(number + 1), 9);
    AUTO_FREE char *again = formatted(" %s:", next.text);
    const bool alone = memmem(name.start, name.length, again, strlen(again)) == NULL;
    return (Span){name.start, alone ? name.length : 0};
}

static void add_variables(Words *names, Span text) {
    for (size_t i = 0; i < text.length && names->count <= MAX_COLUMNS; i++) {
        const bool quoted = text.start[i] == '"' || text.start[i] == '\'';
        const char *own_quote = text.start[i] == '"' ? "\"" : "'";
        const char *stops = quoted ? own_quote : " \t,\"\\";
        const Span name = span_until(span_from(text, i + quoted), stops);
        if (name.length > 0 || quoted) {
            words_adopt(names, span_copy(trimmed(name)));
            i += name.length + quoted - !quoted;
        }
    }
}

static bool continues_variables(Span before, Span line) {
    const Span text = trimmed(line);
    before = trimmed(before);
    return line_kind(line) == LINE_PLAIN && !starts_like_a_row(line) &&
           (text.start[0] == '"' || text.start[0] == ',' ||
            strchr(",=\\", before.start[before.length - 1]) != NULL);
}

bool heading_from_list(Lines at, Heading *heading) {
    *heading = (Heading){.first = at.number, .last = at, .separator = ' ', .marked = true};
    const Span text = without_comment_marks(at.line);
    const Span rest = trimmed(span_from(text, strlen("variables")));
    if (starts_with_word(text, "variables") && rest.length > 0 && rest.start[0] == '=') {
        add_variables(&heading->names, span_from(rest, 1));
        while (lines_advance(&at) && continues_variables(heading->last.line, at.line)) {
            add_variables(&heading->names, at.line);
            heading->last = at;
        }
    } else {
        for (bool more = true; more && listed_name(at.line, heading->names.count + 1).length > 0;
             more = lines_advance(&at)) {
            words_adopt(&heading->names, span_copy(listed_name(at.line, heading->names.count + 1)));
            heading->last = at;
        }
    }
    heading->first = heading->names.count > 0 ? heading->first : 0;
    return heading->names.count > 0;
}
