#include "harness/formats/log_line.h"

#include "harness/base/encoding.h"
#include "harness/formats/table/cells.h"
#include "harness/formats/table/numbers.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { ESCAPE = 0x1B, WIDEST_FIELD = 30 };

bool is_broken_number(const char *text, size_t length) {
    Reading reading;
    return cell_kind((Span){text, length}) == CELL_LOST ||
           (read_number(text, length, &reading) && !isfinite(reading.value));
}

/* By ECMA-48: ESC, perhaps [, any bytes from space to / (or to ? after a [), and a final byte. */
static void remove_escapes(const Text *raw, Text *plain) {
    const char *end = raw->data + raw->length;
    plain->length = 0;
    for (const char *at = raw->data; at <= end; at++) {
        const char *escape = memchr(at, ESCAPE, (size_t)(end - at));
        text_add_bytes(plain, at, (size_t)((escape != NULL ? escape : end) - at));
        if (escape == NULL) {
            return;
        }
        const bool control = escape[1] == '[';
        at = escape + 1 + control;
        while (*at >= ' ' && *at <= (control ? '?' : '/')) {
            at++;
        }
    }
}

/* Every spelling of a broken number has nan, inf, #ind or three stars in it, and few other words
 * do. Most lines have none, so they are looked for by their rarest letters. NULL if there is none.
 */
static const char *next_suspect(const Text *text, const char *from) {
    for (const char *at = from; (at = strpbrk(at, "aAfF#*")) != NULL; at++) {
        const size_t before = (size_t)(at - text->data);
        const int previous = before > 0 ? at[-1] | ' ' : 0; /* in lower case */
        if (*at == '#' && isalpha((unsigned char)at[1])) {
            return at + 1;
        }
        if (*at == '*' ? at[1] == '*' && at[2] == '*'
                       : previous == 'n' && ((*at | ' ') == 'f' || (at[1] | ' ') == 'n')) {
            return at;
        }
    }
    return NULL;
}

static Excerpt word_around(const Text *text, const char *at) {
    if (*at == '*') {
        return (Excerpt){.text = at, .length = strspn(at, "*")};
    }
    const char *start = at;
    const char *end = at;
    while (start > text->data && (isalpha((unsigned char)start[-1]) || start[-1] == '_')) {
        start--;
    }
    start -= start - text->data >= 3 && starts_with(start - 3, "1.#") ? 3 : 0;
    start -= start > text->data && (start[-1] == '-' || start[-1] == '+');
    while (isalnum((unsigned char)*end) || *end == '_') {
        end++;
    }
    return (Excerpt){.text = start, .length = (size_t)(end - start)};
}

/* Such as *** Results ***, or a rule, which is wider than a number's field. */
static bool is_banner(const Text *text) {
    const char *first = text->data + strspn(text->data, " \t");
    const size_t stars = strspn(first, "*");
    const char *next = first + stars + strspn(first + stars, " \t");
    return stars > WIDEST_FIELD || (stars > 0 && isalpha((unsigned char)*next));
}

static void find_broken(const Text *text, bool banner, Excerpts *broken) {
    broken->count = 0;
    for (const char *at = text->data; (at = next_suspect(text, at)) != NULL;) {
        const Excerpt word = word_around(text, at);
        if (is_broken_number(word.text, word.length) && !(banner && *at == '*')) {
            *APPEND(broken->items, broken->count) = word;
        }
        at = word.text + word.length > at ? word.text + word.length : at + 1;
    }
}

/* Stars fill their whole field, so the first of them stands for the blank before a number. */
static void repair(const Text *text, const Excerpts *broken, bool with_point, Text *repaired) {
    repaired->length = 0;
    text_add_bytes(repaired, text->data, text->length);
    for (const Excerpt *word = broken->items; word < broken->items + broken->count; word++) {
        char *at = repaired->data + (word->text - text->data);
        memset(at, '1', word->length);
        if (word->text[0] == '*' && at > repaired->data && !isblank((unsigned char)at[-1])) {
            at[0] = ' ';
        }
        if (with_point) {
            at[word->length - 2] = '.';
        }
    }
}

void log_line_prepare(LogLine *line) {
    drop_byte_order_mark(&line->raw);
    line->shown = &line->raw;
    if (memchr(line->raw.data, ESCAPE, line->raw.length) != NULL) {
        remove_escapes(&line->raw, &line->plain);
        line->shown = &line->plain;
    }
    line->is_banner = is_banner(line->shown);
    find_broken(line->shown, line->is_banner, &line->broken);
    for (size_t i = 0; line->broken.count > 0 && i < COUNT(line->repaired); i++) {
        repair(line->shown, &line->broken, i == 1, &line->repaired[i]);
    }
}

void log_line_free(LogLine *line) {
    text_free(&line->raw);
    text_free(&line->plain);
    free(line->broken.items);
    for (size_t i = 0; i < COUNT(line->repaired); i++) {
        text_free(&line->repaired[i]);
    }
}
