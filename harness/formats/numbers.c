#include "harness/formats/numbers.h"

#include "harness/base/helpers.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

NumberType number_type_called(const char *name) {
    static const struct {
        const char *name;
        NumberType type;
    } TYPES[] = {{"Int8", {SIGNED_NUMBER, 1}},  {"UInt8", {UNSIGNED_NUMBER, 1}},
                 {"Int16", {SIGNED_NUMBER, 2}}, {"UInt16", {UNSIGNED_NUMBER, 2}},
                 {"Int32", {SIGNED_NUMBER, 4}}, {"UInt32", {UNSIGNED_NUMBER, 4}},
                 {"Int64", {SIGNED_NUMBER, 8}}, {"UInt64", {UNSIGNED_NUMBER, 8}},
                 {"Float32", {REAL_NUMBER, 4}}, {"Float64", {REAL_NUMBER, 8}}};
    for (size_t i = 0; i < COUNT(TYPES); i++) {
        if (strcasecmp(name, TYPES[i].name) == 0) {
            return TYPES[i].type;
        }
    }
    return (NumberType){NO_NUMBER, 1};
}

void numbers_free(Numbers *numbers) {
    free(numbers->values);
    *numbers = (Numbers){0};
}

void numbers_make_room(Numbers *numbers, size_t more) {
    if (numbers->values == NULL || numbers->count + more > numbers->room) {
        numbers->room = 2 * numbers->room + more;
        numbers->values = resize(numbers->values, numbers->room, sizeof *numbers->values);
    }
}

double *numbers_extend(Numbers *numbers, size_t count) {
    numbers_make_room(numbers, count);
    numbers->count += count;
    return numbers->values + numbers->count - count;
}

static size_t word_length(const char *word) {
    return strcspn(word, " \t\n\v\f\r");
}

/* The text must start at a word or before one. */
VECTOR_LOOP uint32_t words_in(const char *text, size_t length) {
    uint32_t count = length > 0 && !is_blank(text[0]);
#pragma omp simd reduction(+ : count)
    for (size_t i = 1; i < length; i++) {
        const bool follows_a_blank = is_blank(text[i - 1]);
        const bool is_letter = !is_blank(text[i]);
        count += follows_a_blank & is_letter;
    }
    return count;
}

size_t count_words(const char *text) {
    return words_in(text, strlen(text));
}

/* These two return the end of the number, or NULL if there is none. */
INLINED const char *parse_integer(const char *at, const char *limit, NumberType type, double *value,
                                  Numbers *numbers) {
    const bool negative = *at == '-';
    at += negative || *at == '+';
    uint64_t size = 0;
    const char *end = scan_digits(at, limit, &size);
    if (end - at > EXACT_DIGITS) {
        errno = 0;
        size = strtoull(at, NULL, 10);
        if (errno != 0) {
            return NULL;
        }
    }
    const uint64_t all = UINT64_MAX >> (64 - 8 * type.size);
    const uint64_t most = type.kind == SIGNED_NUMBER ? all / 2 + negative : negative ? 0 : all;
    *value = whole_value(size, negative, numbers);
    return end > at && size <= most ? end : NULL;
}

INLINED const char *parse_real(const char *at, const char *limit, bool single, double *value) {
    const char *end = decimal_read_plain(at, limit, single, value);
    if (end == NULL || (end < limit && !is_blank(*end))) {
        end = decimal_read_as(at, single, value);
    }
    return end > at ? end : NULL;
}

/* Some whole words of a long list. Their count is known, so each stretch can be read by itself. */
typedef struct {
    const char *at; /* moves on to the end of the last number, or to the word that is none */
    const char *end;
    NumberType type;
    size_t wanted;
    Numbers read; /* points into the list's values */
} Stretch;

INLINED void parse_stretch(Stretch *stretch, NumberType type) {
    Numbers read = stretch->read;
    const char *at = stretch->at;
    const char *limit = stretch->end;
    for (const size_t wanted = stretch->wanted; read.count < wanted; read.count++) {
        at = past_blanks(at);
        double *value = &read.values[read.count];
        const char *end = type.kind == REAL_NUMBER
                              ? parse_real(at, limit, type.size == sizeof(float), value)
                              : parse_integer(at, limit, type, value, &read);
        if (end == NULL || (end < limit && !is_blank(*end))) {
            break;
        }
        at = end + (read.count + 1 < wanted);
    }
    stretch->at = at;
    stretch->read = read;
}

/* The loop is compiled for each of the three kinds. */
static void parse_stretches(void *context, size_t first, size_t end) {
    Stretch *stretches = context;
    for (Stretch *s = stretches + first; s < stretches + end; s++) {
        if (s->type.kind != REAL_NUMBER) {
            parse_stretch(s, s->type);
        } else if (s->type.size == sizeof(float)) {
            parse_stretch(s, (NumberType){REAL_NUMBER, sizeof(float)});
        } else {
            parse_stretch(s, (NumberType){REAL_NUMBER, sizeof(double)});
        }
    }
}

/* It has at most `left` words, and none only if the text has ended. */
static Stretch stretch_at(const char *at, NumberType type, size_t left) {
    enum { STRETCH_BYTES = 1 << 18, WORD_BYTES = 32 };
    at = past_blanks(at);
    const char *end =
        at + strnlen(at, left < STRETCH_BYTES / WORD_BYTES ? left * WORD_BYTES : STRETCH_BYTES);
    end += word_length(end);
    const size_t words = words_in(at, (size_t)(end - at));
    return (Stretch){.at = at, .end = end, .type = type, .wanted = words < left ? words : left};
}

static void note_notation(const char *at, Numbers *numbers) {
    for (size_t i = 0; i < numbers->count && !notation_is_settled(&numbers->notation); i++) {
        at = past_blanks(at);
        const size_t length = word_length(at);
        notation_add(&numbers->notation, at, length);
        at += length;
    }
}

bool numbers_parse(const char **at, NumberType type, size_t count, Numbers *numbers) {
    *numbers = (Numbers){.values = NEW(double, count),
                         .notation = notation_of_type(type.kind == REAL_NUMBER, type.size)};
    AUTO_FREE Stretch *stretches = NULL;
    size_t stretch_count = 0;
    const char *start = *at;
    const char *next = start;
    for (size_t found = 0; found < count && *next != '\0';) {
        Stretch *stretch = APPEND(stretches, stretch_count);
        *stretch = stretch_at(next, type, count - found);
        stretch->read.values = numbers->values + found;
        found += stretch->wanted;
        next = stretch->end;
    }
    with_helpers(stretch_count, 1, parse_stretches, stretches);
    for (size_t i = 0; i < stretch_count; i++) {
        const Numbers *read = &stretches[i].read;
        *at = stretches[i].at;
        numbers->count += read->count;
        numbers->problem = read->problem != NULL ? read->problem : numbers->problem;
        if (read->count < stretches[i].wanted) {
            return false;
        }
    }
    if (numbers->count < count) {
        *at = past_blanks(*at);
        return false;
    }
    if (type.kind == REAL_NUMBER) {
        note_notation(start, numbers);
    }
    return true;
}

bool numbers_in(const char *text, NumberType type, size_t count, double *values) {
    AUTO(numbers_free) Numbers numbers = {0};
    const bool good = numbers_parse(&text, type, count, &numbers) && *past_blanks(text) == '\0';
    memcpy(values, numbers.values, count * sizeof *values);
    return good;
}

Numeral word_at(const char *at) {
    Numeral word = {""};
    for (size_t i = 0; i + 1 < sizeof word.text && at[i] != '\0' && !is_blank(at[i]); i++) {
        word.text[i] = (char)(at[i] > ' ' && at[i] <= '~' ? at[i] : '?');
    }
    return word;
}

Spelling spelling_of(const char *numeral) {
    const char *point = numeral + strspn(numeral, "+-0123456789");
    const size_t decimals = *point == '.' ? strspn(point + 1, "0123456789") : 0;
    return (Spelling){*point == '.', decimals, point + (*point == '.') + decimals};
}

double last_digit_unit(Spelling spelling) {
    const char *mark = spelling.exponent;
    double power = 0.0;
    if (*mark == 'e' || *mark == 'E') {
        decimal_read(mark + 1, &power);
    }
    return pow(10.0, power - (double)spelling.decimals);
}

bool numbers_to_indices(const DataFile *file, const char *name, Numbers *numbers, Arena *arena,
                        Indices *indices, Error *error) {
    if (numbers->problem != NULL) {
        return fail(error, "%s: %s cannot be used: %s", file->path, name, numbers->problem);
    }
    for (size_t i = 0; i < numbers->count; i++) {
        const double value = numbers->values[i];
        const int64_t index = fabs(value) <= 0x1p53 ? (int64_t)value : 0;
        if ((double)index != value) {
            return fail(error, "%s: %s has %s, which is no index", file->path, name,
                        numeral(value, 17).text);
        }
        memcpy(&numbers->values[i], &index, sizeof index);
    }
    *indices = (Indices){arena_keep(arena, numbers->values), numbers->count};
    *numbers = (Numbers){0};
    return true;
}
