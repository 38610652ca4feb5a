#include "harness/formats/vtk/legacy.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char BLANKS[] = " \t\n\v\f\r";

bool legacy_ends_early(const Legacy *in, const char *what) {
    return legacy_fail(in, "it is cut short, in %s", what);
}

bool legacy_is_over(const Legacy *in) {
    return past_blanks(in->at) == in->end;
}

bool legacy_sees(const Legacy *in, const char *keyword) {
    const char *at = past_blanks(in->at);
    return strncasecmp(at, keyword, strlen(keyword)) == 0 && is_blank(at[strlen(keyword)]);
}

bool legacy_accept(Legacy *in, const char *keyword) {
    const bool seen = legacy_sees(in, keyword);
    in->at = seen ? past_blanks(in->at) + strlen(keyword) : in->at;
    return seen;
}

bool legacy_expect(Legacy *in, const char *keyword) {
    const char *word;
    return legacy_accept(in, keyword) ||
           (legacy_word(in, keyword, &word) &&
            legacy_fail(in, "it has \"%s\" where %s should be", word_at(word).text, keyword));
}

void add_decoded(Text *text, const char *at, const char *end) {
    for (; at < end; at++) {
        char letter = *at;
        if (at[0] == '%' && isxdigit((unsigned char)at[1]) && isxdigit((unsigned char)at[2])) {
            letter = (char)strtol((const char[]){at[1], at[2], '\0'}, NULL, 16);
            at += 2;
        }
        text_add_bytes(text, &letter, 1);
    }
}

bool legacy_word(Legacy *in, const char *what, const char **word) {
    const char *at = past_blanks(in->at);
    Text decoded = {0};
    in->at = at + strcspn(at, BLANKS);
    add_decoded(&decoded, at, in->at);
    *word = arena_keep(&in->arena, text_take(&decoded));
    if (in->at == in->end) {
        return legacy_ends_early(in, what);
    }
    return *in->at != '\0' || legacy_fail(in, "it has binary data in %s", what);
}

/* The count of its letters from the e on. */
static size_t exponent_length(Spelling spelling) {
    return strcspn(spelling.exponent, BLANKS);
}

/* For numbers that run to the very end of the file. If all the others are printed to one pattern,
 * a last one that falls short of it has lost digits. A format such as %g has no pattern, and only a
 * few short numbers share one by chance. */
static bool last_number_is_cut(const char *at, size_t count) {
    const Spelling first = spelling_of(past_blanks(at));
    const size_t first_exponent = exponent_length(first);
    bool alike = true;
    bool padded = false;
    bool bare_point = false;
    for (size_t i = 0; i + 1 < count; i++, at += strcspn(at, BLANKS)) {
        at = past_blanks(at);
        const Spelling other = spelling_of(at);
        alike = alike && other.decimals == first.decimals &&
                (exponent_length(other) > 0) == (first_exponent > 0);
        padded = padded || (other.decimals > 0 && other.exponent[-1] == '0');
        bare_point = bare_point || (other.has_point && other.decimals == 0);
    }
    const char *word = past_blanks(at);
    const Spelling last = spelling_of(word);
    if (count < 2 || isalpha((unsigned char)word[strspn(word, "+-")])) {
        return false;
    }
    if (last.has_point && last.decimals + exponent_length(last) == 0 && !bare_point) {
        return true;
    }
    const bool patterned = padded || (last.has_point && (first.decimals > 3 || first_exponent > 0));
    const size_t least_exponent = first_exponent < strlen("e+00") ? first_exponent : strlen("e+00");
    return alike && patterned &&
           (last.decimals < first.decimals || exponent_length(last) < least_exponent);
}

bool legacy_text_numbers(Legacy *in, const char *what, NumberType type, size_t count,
                         Numbers *numbers) {
    const char *start = in->at;
    if (count > legacy_left(in) / 2) {
        return legacy_ends_early(in, what);
    }
    const bool good = numbers_parse(&in->at, type, count, numbers);
    if (in->at + strcspn(in->at, BLANKS) == in->end) {
        if (!good) {
            return legacy_ends_early(in, what);
        }
        return !last_number_is_cut(start, count) ||
               legacy_fail(in,
                           "it is cut short, in %s: its last line has no end, and its last number "
                           "has fewer digits than the others",
                           what);
    }
    return good || legacy_fail(in, "%s has \"%s\" for number %zu of %zu, which %s", what,
                               word_at(in->at).text, numbers->count + 1, count,
                               type.kind == REAL_NUMBER ? "is no number" : "its type cannot hold");
}

bool legacy_values(Legacy *in, const char *what, NumberType type, size_t count, double *values) {
    AUTO(numbers_free) Numbers numbers = {0};
    if (!legacy_text_numbers(in, what, type, count, &numbers)) {
        return false;
    }
    memcpy(values, numbers.values, count * sizeof *values);
    return true;
}

bool legacy_count(Legacy *in, const char *what, size_t *count) {
    double value = 0.0;
    const bool good = legacy_values(in, what, (NumberType){UNSIGNED_NUMBER, 4}, 1, &value);
    *count = (size_t)value;
    return good;
}

bool legacy_line_is_over(const Legacy *in) {
    return in->at[strspn(in->at, " \t\r")] == '\n';
}

bool legacy_skip_line(Legacy *in, const char *what) {
    const char *feed = memchr(in->at, '\n', legacy_left(in));
    in->at = feed != NULL ? feed + 1 : in->end;
    return feed != NULL || legacy_ends_early(in, what);
}
