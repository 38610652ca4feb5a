#include "harness/formats/vtk/legacy.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char BLANKS[] = " \t\n\v\f\r";

void legacy_describe(const Legacy *in, Error *error, const char *format, ...) {
    AUTO(text_free) Text cause = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&cause, format, arguments);
    va_end(arguments);
    size_t line = 1;
    for (const char *at = in->start; at < in->at; at++) {
        line += *at == '\n';
    }
    describe(error, "%s:%zu: %s", in->file->path, line, text_string(&cause));
}

static bool ends_early(const Legacy *in, const char *what, Error *error) {
    return legacy_fail(in, error, "it is cut short, in %s", what);
}

static size_t left_in(const Legacy *in) {
    return (size_t)(in->end - in->at);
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

bool legacy_expect(Legacy *in, const char *keyword, Error *error) {
    const char *word;
    return legacy_accept(in, keyword) || (legacy_word(in, keyword, &word, error) &&
                                          legacy_fail(in, error, "it has \"%s\" where %s should be",
                                                      word_at(word).text, keyword));
}

bool legacy_word(Legacy *in, const char *what, const char **word, Error *error) {
    const char *at = past_blanks(in->at);
    const size_t length = strcspn(at, BLANKS);
    char *copy = TAKE(&in->arena, char, length + 1);
    *word = copy;
    for (in->at = at + length; at < in->at; at++) {
        if (at[0] == '%' && isxdigit((unsigned char)at[1]) && isxdigit((unsigned char)at[2])) {
            *copy++ = (char)strtol((const char[]){at[1], at[2], '\0'}, NULL, 16);
            at += 2;
        } else {
            *copy++ = *at;
        }
    }
    if (in->at == in->end) {
        return ends_early(in, what, error);
    }
    return *in->at != '\0' || legacy_fail(in, error, "it has binary data in %s", what);
}

/* How a number is printed. */
typedef struct {
    size_t decimals;
    size_t exponent; /* its letters, from the e on */
    bool has_point;
    bool padded; /* its last decimal is 0 */
} Spelling;

static Spelling spelling_of(const char *word) {
    const char *point = word + strspn(word, "+-0123456789");
    const size_t decimals = *point == '.' ? strspn(point + 1, "0123456789") : 0;
    const char *rest = point + (*point == '.') + decimals;
    return (Spelling){decimals, strcspn(rest, BLANKS), *point == '.',
                      decimals > 0 && rest[-1] == '0'};
}

/* For numbers that run to the very end of the file. If all the others are printed to one pattern,
 * a last one that falls short of it has lost digits. A format such as %g has no pattern, and only a
 * few short numbers share one by chance. */
static bool last_number_is_cut(const char *at, size_t count) {
    const Spelling first = spelling_of(past_blanks(at));
    bool alike = true;
    bool padded = false;
    bool bare_point = false;
    for (size_t i = 0; i + 1 < count; i++, at += strcspn(at, BLANKS)) {
        at = past_blanks(at);
        const Spelling other = spelling_of(at);
        alike = alike && other.decimals == first.decimals &&
                (other.exponent > 0) == (first.exponent > 0);
        padded = padded || other.padded;
        bare_point = bare_point || (other.has_point && other.decimals == 0);
    }
    const char *word = past_blanks(at);
    const Spelling last = spelling_of(word);
    if (count < 2 || isalpha((unsigned char)word[strspn(word, "+-")])) {
        return false;
    }
    if (last.has_point && last.decimals + last.exponent == 0 && !bare_point) {
        return true;
    }
    const bool patterned = padded || (last.has_point && (first.decimals > 3 || first.exponent > 0));
    const size_t least_exponent = first.exponent < strlen("e+00") ? first.exponent : strlen("e+00");
    return alike && patterned && (last.decimals < first.decimals || last.exponent < least_exponent);
}

static bool read_text(Legacy *in, const char *what, NumberType type, size_t count, Numbers *numbers,
                      Error *error) {
    const char *start = in->at;
    if (count > left_in(in) / 2) {
        return ends_early(in, what, error);
    }
    const bool good = numbers_parse(&in->at, type, count, numbers);
    if (in->at + strcspn(in->at, BLANKS) == in->end) {
        if (!good) {
            return ends_early(in, what, error);
        }
        return !last_number_is_cut(start, count) ||
               legacy_fail(in, error,
                           "it is cut short, in %s: its last line has no end, and its last number "
                           "has fewer digits than the others",
                           what);
    }
    return good || legacy_fail(in, error, "%s has \"%s\" for number %zu of %zu, which %s", what,
                               word_at(in->at).text, numbers->count + 1, count,
                               type.kind == REAL_NUMBER ? "is no number" : "its type cannot hold");
}

bool legacy_values(Legacy *in, const char *what, NumberType type, size_t count, double *values,
                   Error *error) {
    AUTO(numbers_free) Numbers numbers = {0};
    if (!read_text(in, what, type, count, &numbers, error)) {
        return false;
    }
    memcpy(values, numbers.values, count * sizeof *values);
    return true;
}

bool legacy_count(Legacy *in, const char *what, size_t *count, Error *error) {
    double value = 0.0;
    const bool good = legacy_values(in, what, (NumberType){UNSIGNED_NUMBER, 4}, 1, &value, error);
    *count = (size_t)value;
    return good;
}

bool legacy_line_is_over(const Legacy *in) {
    return in->at[strspn(in->at, " \t\r")] == '\n';
}

bool legacy_skip_line(Legacy *in, const char *what, Error *error) {
    const char *feed = memchr(in->at, '\n', left_in(in));
    in->at = feed != NULL ? feed + 1 : in->end;
    return feed != NULL || ends_early(in, what, error);
}

static bool skip_bytes(Legacy *in, const char *what, uint64_t count, size_t size, Error *error) {
    if (count > left_in(in) / size) {
        return ends_early(in, what, error);
    }
    in->at += count * size;
    return true;
}

/* In binary, the first two bits of a string's length say how many bytes that length takes. */
static bool skip_string(Legacy *in, const char *what, bool binary, Error *error) {
    if (!binary) {
        return legacy_skip_line(in, what, error);
    }
    const unsigned char *bytes = (const unsigned char *)in->at;
    const size_t size = 8U >> (bytes[0] >> 6);
    return skip_bytes(in, what, 1, size, error) &&
           skip_bytes(in, what, unsigned_at(bytes, size, true) & UINT64_MAX >> (66 - 8 * size), 1,
                      error);
}

/* It ends in an empty line, but a component with no name has one too. */
static bool skip_metadata(Legacy *in, size_t components, Error *error) {
    Legacy ahead = *in;
    if (!legacy_accept(&ahead, "METADATA") || !legacy_line_is_over(&ahead)) {
        return true;
    }
    in->at = ahead.at;
    bool good = legacy_skip_line(in, "METADATA", error);
    while (good && !legacy_line_is_over(in)) {
        if (legacy_sees(in, "DATA") && in->at + strcspn(in->at, "\n") + 1 >= in->end) {
            in->at = in->end; /* the file's last line */
            break;
        }
        const size_t names = legacy_sees(in, "COMPONENT_NAMES") ? components : 0;
        for (size_t line = 0; good && line <= names; line++) {
            good = legacy_skip_line(in, "METADATA", error);
        }
    }
    return good;
}

/* In binary, vtkIdType has four bytes, and long is taken to have eight, as on Linux. */
static NumberType type_called(const char *name, bool binary) {
    static const char *const NAMES[][2] = {
        {"char", "Int8"},     {"signed_char", "Int8"},      {"unsigned_char", "UInt8"},
        {"short", "Int16"},   {"unsigned_short", "UInt16"}, {"int", "Int32"},
        {"long", "Int64"},    {"unsigned_int", "UInt32"},   {"unsigned_long", "UInt64"},
        {"float", "Float32"}, {"double", "Float64"}};
    if (strcasecmp(name, "vtkIdType") == 0) {
        return (NumberType){SIGNED_NUMBER, binary ? 4 : 8};
    }
    for (size_t i = 0; i < COUNT(NAMES); i++) {
        if (strcasecmp(name, NAMES[i][0]) == 0) {
            return number_type_called(NAMES[i][1]);
        }
    }
    return number_type_called(strncasecmp(name, "vtktype", 7) == 0 ? name + 7 : "");
}

static bool read_data(Legacy *in, const char *what, const char *name, size_t count,
                      Numbers *numbers, Error *error) {
    const bool bits = strcasecmp(name, "bit") == 0;
    const bool variant = strcasecmp(name, "variant") == 0;
    const bool text =
        variant || strcasecmp(name, "string") == 0 || strcasecmp(name, "utf8_string") == 0;
    const NumberType type = type_called(bits ? "unsigned_char" : name, in->binary);
    if (type.kind == NO_NUMBER && !text) {
        return legacy_fail(in, error, "%s is of the type \"%s\", which is not read", what,
                           word_at(name).text);
    }
    if (!in->binary && !text) {
        return read_text(in, what, type, count, numbers, error);
    }
    if (!legacy_line_is_over(in) && !legacy_is_over(in)) {
        return legacy_fail(in, error, "the line before the data of %s has too many words", what);
    }
    bool good = legacy_skip_line(in, what, error);
    if (text) {
        numbers->problem = "it holds text";
        for (size_t i = 0; good && i < count; i++) {
            good = skip_string(in, what, in->binary && !variant, error);
        }
        return good;
    }
    const unsigned char *bytes = (const unsigned char *)in->at;
    if (!good || !skip_bytes(in, what, bits ? (count + 7) / 8 : count, type.size, error)) {
        return false;
    }
    *numbers =
        bits ? (Numbers){.problem = "it holds bits"} : numbers_of_bytes(bytes, type, count, true);
    return true;
}

bool legacy_array(Legacy *in, const char *what, const char *type, size_t tuples, size_t components,
                  Numbers *numbers, Error *error) {
    *numbers = (Numbers){0};
    return read_data(in, what, type, tuples * components, numbers, error) &&
           skip_metadata(in, components, error);
}
