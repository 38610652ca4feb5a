/* Text that is no table, such as a log or a table's title. Its words must be the same, and its
 * numbers within a tolerance. Spacing is no difference. */
#include "harness/base/encoding.h"
#include "harness/base/files.h"
#include "harness/base/size_limits.h"
#include "harness/comparing/pair.h"
#include "harness/formats/table/numbers.h"
#include "reports/results/results.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

static const char *past_digits(const char *at) {
    while (is_digit(*at)) {
        at++;
    }
    return at;
}

static const char *past_spacing(const char *at) {
    while (*at == ' ' || *at == '\t') {
        at++;
    }
    return at;
}

/* The length of the decimal number that starts here, or 0. */
static size_t number_length(const char *text) {
    const char *start = text + (*text == '-' || *text == '+');
    const char *point = past_digits(start);
    const char *at = *point == '.' ? past_digits(point + 1) : point;
    if (at - start == (*point == '.')) {
        return 0;
    }
    if (is_one_of(*at, "eEdD")) {
        const char *exponent = at + 1 + (at[1] == '-' || at[1] == '+');
        at = is_digit(*exponent) ? past_digits(exponent) : at;
    }
    return (size_t)(at - text);
}

static bool same_number(Span result, Span reference, Tolerance tolerance) {
    Reading own;
    Reading other;
    if (same_span(result, reference)) {
        return true;
    }
    if (!read_number(result.start, result.length, &own) ||
        !read_number(reference.start, reference.length, &other)) {
        return false;
    }
    /* Long whole numbers, such as seeds, may differ in digits that a double does not keep. */
    const bool digits_are_lost = own.value == other.value && fabs(own.value) >= 0x1p53 &&
                                 strspn(reference.start, "+-0123456789") >= reference.length;
    return !digits_are_lost &&
           fabs(own.value - other.value) <=
               tolerance.atol + (tolerance.rtol + tolerance.peak_rtol) * fabs(other.value);
}

static bool ends_line(char c) {
    return c == '\0' || c == '\n' || c == '\r';
}

bool same_line(const char *result, const char *reference, Tolerance tolerance) {
    const char *a = past_spacing(result);
    const char *b = past_spacing(reference);
    bool in_word = false; /* the 2 of "u2" is no number */
    while (!ends_line(*a) && !ends_line(*b)) {
        const Span own = {a, in_word ? 0 : number_length(a)};
        const Span other = {b, in_word ? 0 : number_length(b)};
        const bool numbers = own.length > 0 && other.length > 0;
        if (numbers ? !same_number(own, other, tolerance) : *a != *b) {
            break;
        }
        in_word = !numbers && (isalnum((unsigned char)*a) || *a == '_');
        a += numbers ? own.length : 1;
        b += numbers ? other.length : 1;
        in_word = in_word && !isblank((unsigned char)*a) && !isblank((unsigned char)*b);
        a = past_spacing(a);
        b = past_spacing(b);
    }
    /* A spreadsheet pads a title with empty cells. */
    return ends_line(a[strspn(a, " \t,;")]) && ends_line(b[strspn(b, " \t,;")]);
}

static bool read_text(const char *path, Text *text) {
    Error unused; /* it is then compared by its bytes */
    return read_file(path, MAX_DATA_BYTES, text, &unused) && decode_text(text, path, &unused) &&
           strlen(text_string(text)) == text->length;
}

static bool next_filled_line(Lines *lines) {
    while (lines_advance(lines)) {
        if (trimmed(lines->line).length > 0) {
            return true;
        }
    }
    return false;
}

static bool same_texts(const Text *result, const Text *reference, Tolerance tolerance, Error *why) {
    Lines own = lines_of(result);
    Lines other = lines_of(reference);
    for (;;) {
        const bool has_own = next_filled_line(&own);
        const bool has_other = next_filled_line(&other);
        if (!has_own || !has_other) {
            return has_own == has_other ||
                   fail(why, "the %s goes on at line %zu, where the %s ends",
                        has_own ? "result" : "reference", has_own ? own.number : other.number,
                        has_own ? "reference" : "result");
        }
        if (!same_span(own.line, other.line) &&
            !same_line(own.line.start, other.line.start, tolerance)) {
            return fail(
                why, "line %zu of the result is \"%.*s\", and line %zu of the reference \"%.*s\"",
                own.number, shown_length(own.line), own.line.start, other.number,
                shown_length(other.line), other.line.start);
        }
    }
}

static bool same_files(const Pair *pair, const Text *reference, Error *why) {
    const char *path = pair->sides[RESULT].file.path;
    const char *unread = pair->sides[REFERENCE].unread.text;
    AUTO(text_free) Text result = {0};
    if (!path_exists(path)) {
        return fail(why, "the result lacks it");
    }
    if (reference == NULL || !read_text(path, &result)) {
        return fail(why, "its bytes differ, and it cannot be read as fields%s%.2000s",
                    unread[0] != '\0' ? ": " : "", unread);
    }
    return same_texts(&result, reference, pair->choice->tolerance, why);
}

void compare_other_files(Pair *pair) {
    const DataFile *file = &pair->sides[REFERENCE].file;
    AUTO(text_free) Text reference = {0};
    const bool is_text = read_text(file->path, &reference);
    if (is_text && file->format->content != A_MESH && pair->choice->only.count > 0) {
        pair_remark(pair, "it has no chosen field, and is left out");
        return;
    }
    Error why;
    if (same_files(pair, is_text ? &reference : NULL, &why)) {
        pair_add_check(pair, pair->name, "passed",
                       "its words are the same, and its numbers are within the tolerances");
    } else {
        pair_fail(pair, pair->name, "%s; --ignore with its name says that this is meant", why.text);
    }
    results_settle_case(pair->entry);
}
