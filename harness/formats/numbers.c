#include "harness/formats/numbers.h"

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

double *numbers_extend(Numbers *numbers, size_t count) {
    if (numbers->values == NULL || numbers->count + count > numbers->room) {
        numbers->room = 2 * numbers->room + count;
        numbers->values = resize(numbers->values, numbers->room, sizeof *numbers->values);
    }
    numbers->count += count;
    return numbers->values + numbers->count - count;
}

const char *past_blanks(const char *at) {
    while (is_blank(*at)) {
        at++;
    }
    return at;
}

size_t count_words(const char *text) {
    size_t count = 0;
    for (bool between = true; *text != '\0'; text++) {
        count += between && !is_blank(*text);
        between = is_blank(*text);
    }
    return count;
}

static double whole_value(uint64_t size, bool negative, Numbers *numbers) {
    if (size >> 53 != 0 && size >> __builtin_ctzll(size) >> 53 != 0) {
        numbers->problem = "it has an integer with more digits than a double holds";
    }
    return negative && size > 0 ? -(double)size : (double)size;
}

/* These two return the end of the number, or its start if there is none. */
static const char *parse_integer(const char *start, NumberType type, Numbers *numbers) {
    const bool negative = *start == '-';
    const char *digits = start + (negative || *start == '+');
    const char *at = digits;
    uint64_t size = 0;
    for (; *at >= '0' && *at <= '9'; at++) {
        if (__builtin_mul_overflow(size, 10U, &size) ||
            __builtin_add_overflow(size, (unsigned)(*at - '0'), &size)) {
            return start;
        }
    }
    const uint64_t all = UINT64_MAX >> (64 - 8 * type.size);
    const uint64_t most = type.kind == SIGNED_NUMBER ? all / 2 + negative : negative ? 0 : all;
    numbers->values[numbers->count] = whole_value(size, negative, numbers);
    return at > digits && size <= most ? at : start;
}

static const char *parse_real(const char *start, NumberType type, Numbers *numbers) {
    char *end;
    numbers->values[numbers->count] =
        type.size == sizeof(float) ? (double)strtof(start, &end) : strtod(start, &end);
    return end;
}

bool numbers_parse(const char **at, NumberType type, size_t count, Numbers *numbers) {
    *numbers = (Numbers){.values = NEW(double, count),
                         .notation = notation_of_type(type.kind == REAL_NUMBER, type.size)};
    for (; numbers->count < count; numbers->count++) {
        *at = past_blanks(*at);
        const char *end = type.kind == REAL_NUMBER ? parse_real(*at, type, numbers)
                                                   : parse_integer(*at, type, numbers);
        if (end == *at || !(is_blank(*end) || *end == '\0')) {
            return false;
        }
        if (type.kind == REAL_NUMBER) {
            notation_add(&numbers->notation, *at, (size_t)(end - *at));
        }
        *at = end;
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
    const double power = *mark == 'e' || *mark == 'E' ? strtod(mark + 1, NULL) : 0.0;
    return pow(10.0, power - (double)spelling.decimals);
}

uint64_t unsigned_at(const unsigned char *bytes, size_t size, bool big_endian) {
    uint64_t bits = 0;
    if (size == sizeof bits) {
        memcpy(&bits, bytes, sizeof bits);
        return big_endian == NATIVE_IS_BIG_ENDIAN ? bits : __builtin_bswap64(bits);
    }
    for (size_t b = 0; b < size; b++) {
        bits = bits << 8 | bytes[big_endian ? b : size - 1 - b];
    }
    return bits;
}

/* Whether integers of eight bytes are all at least 0, and all have a double. */
static bool are_small(const unsigned char *bytes, size_t count) {
    uint64_t any = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t bits;
        memcpy(&bits, bytes + i * sizeof bits, sizeof bits);
        any |= bits;
    }
    return any >> 53 == 0;
}

/* IEEE 754's binary16: a sign, five bits of exponent and ten of fraction. */
static double half_value(uint64_t bits) {
    const int exponent = (int)(bits >> 10 & 31U);
    const double fraction = (double)(bits & 1023U);
    double size = exponent == 0 ? ldexp(fraction, -24) : ldexp(1024.0 + fraction, exponent - 25);
    if (exponent == 31) {
        size = fraction == 0.0 ? INFINITY : NAN;
    }
    return bits >> 15 == 1 ? -size : size;
}

void numbers_decode(const unsigned char *bytes, NumberType type, bool big_endian,
                    Numbers *numbers) {
    const uint64_t all = UINT64_MAX >> (64 - 8 * type.size);
    const bool native = big_endian == NATIVE_IS_BIG_ENDIAN;
    numbers->notation = notation_of_type(type.kind == REAL_NUMBER, type.size);
    if (native && type.kind == REAL_NUMBER && type.size == sizeof(double)) {
        memmove(numbers->values, bytes, numbers->count * sizeof(double));
        return;
    }
    if (native && type.kind != REAL_NUMBER && type.size == sizeof(int64_t) &&
        are_small(bytes, numbers->count)) {
        for (size_t i = 0; i < numbers->count; i++) {
            int64_t whole;
            memcpy(&whole, bytes + i * sizeof whole, sizeof whole);
            numbers->values[i] = (double)whole;
        }
        return;
    }
    for (size_t i = numbers->count; i-- > 0;) {
        const uint64_t bits = unsigned_at(bytes + i * type.size, type.size, big_endian);
        if (type.kind != REAL_NUMBER) {
            const bool negative = type.kind == SIGNED_NUMBER && bits > all / 2;
            numbers->values[i] = whole_value(negative ? all - bits + 1 : bits, negative, numbers);
        } else if (type.size == sizeof(float)) {
            float single;
            memcpy(&single, &(uint32_t){(uint32_t)bits}, sizeof single);
            numbers->values[i] = (double)single;
        } else if (type.size == 2) {
            numbers->values[i] = half_value(bits);
        } else {
            memcpy(&numbers->values[i], &bits, sizeof bits);
        }
    }
}

Numbers numbers_of_bytes(const unsigned char *bytes, NumberType type, size_t count,
                         bool big_endian) {
    Numbers numbers = {NEW(double, count), count};
    numbers_decode(bytes, type, big_endian, &numbers);
    return numbers;
}

bool may_be_rounded_integers(const double *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (fabs(values[i]) >= 0x1p53) {
            return true;
        }
    }
    return false;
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
