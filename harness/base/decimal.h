/* The one way from a number in text to a double. It rounds exactly as strtod does.
 *
 * A reader puts the steps together as its own syntax needs: the digits, perhaps an exponent, and
 * then the value. Each takes a `limit`, the end of the text, and reads nothing from there on. They
 * are inline because a large file spends most of its time in them. */
#ifndef HARNESS_BASE_DECIMAL_H
#define HARNESS_BASE_DECIMAL_H

#include "harness/base/parallel.h"

#include <endian.h>
#include <float.h>
#include <stdint.h>
#include <string.h>

/* So many digits always fit in 64 bits. */
enum { EXACT_DIGITS = 19 };

static inline bool is_digit(char letter) {
    return letter >= '0' && letter <= '9';
}

/* The number that eight bytes spell. Each is from 0 to 9, and the lowest is the first digit. */
INLINED uint64_t eight_digits(uint64_t bytes) {
    const uint64_t pairs = (bytes * (1 + (10 << 8)) >> 8) & 0x00FF00FF00FF00FF;
    const uint64_t fours = (pairs * (1 + (100 << 16)) >> 16) & 0x0000FFFF0000FFFF;
    return fours * (1 + (UINT64_C(10000) << 32)) >> 32;
}

INLINED const char *scan_digits_singly(const char *at, const char *limit, uint64_t *value) {
    for (; at < limit && is_digit(*at); at++) {
        *value = 10 * *value + (uint64_t)(*at - '0');
    }
    return at;
}

/* Appends a run of digits to those of `value`, and returns its end. The value wraps around if it
 * gets more than EXACT_DIGITS. */
INLINED const char *scan_digits(const char *at, const char *limit, uint64_t *value) {
    static const uint32_t TENS[] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000};
    for (; limit - at >= 8; at += 8) {
        uint64_t bytes;
        memcpy(&bytes, at, sizeof bytes);
        bytes = le64toh(bytes) ^ 0x3030303030303030;
        /* The first byte that is over 9 gets its top bit set. */
        const uint64_t others = ((bytes + 0x7676767676767676) | bytes) & 0x8080808080808080;
        if (others != 0) {
            const unsigned count = (unsigned)__builtin_ctzll(others) / 8;
            *value = *value * TENS[count] + eight_digits(bytes << 8 << (56 - 8 * count));
            return at + count;
        }
        *value = *value * 100000000 + eight_digits(bytes);
    }
    return scan_digits_singly(at, limit, value);
}

/* A number without its sign, as it is printed. */
typedef struct {
    const char *start; /* of its digits and its mark */
    const char *end;
    const char *mark; /* or NULL */
    uint64_t digits;  /* all of them as one whole number, if they fit */
    int64_t exponent;
} PrintedNumber;

/* Reads digits, among which there may be one decimal mark of either kind. False if there is no
 * digit. */
INLINED bool decimal_scan(const char *at, const char *limit, char mark, char other_mark,
                          PrintedNumber *number) {
    *number = (PrintedNumber){.start = at};
    at = scan_digits_singly(at, limit, &number->digits); /* few numbers have many here */
    if (at < limit && (*at == mark || *at == other_mark)) {
        number->mark = at;
        at = scan_digits(at + 1, limit, &number->digits);
    }
    number->end = at;
    return at - number->start > (number->mark != NULL);
}

/* Reads an exponent's digits. Returns their end, or NULL if there are none. */
INLINED const char *decimal_scan_exponent(const char *at, const char *limit, bool negative,
                                          PrintedNumber *number) {
    const int64_t beyond_any_text = INT64_C(1) << 50;
    const char *start = at;
    int64_t size = 0;
    for (; at < limit && is_digit(*at); at++) {
        size = size < beyond_any_text ? 10 * size + (*at - '0') : size;
    }
    number->exponent = negative ? -size : size;
    return at > start ? at : NULL;
}

/* A power of ten as significand × 2^exponent. The significand has its top bit set, and falls short
 * of the true one by less than 1.001. */
typedef struct {
    uint64_t significand;
    int exponent;
} PowerOfTen;

enum { LEAST_POWER = DBL_MIN_10_EXP - EXACT_DIGITS, GREATEST_POWER = DBL_MAX_10_EXP };
extern PowerOfTen decimal_powers[GREATEST_POWER - LEAST_POWER + 1];

/* The lowest 64 bits of (a × b) >> shift, where the shift is from 1 to 127. */
INLINED uint64_t shifted_product_by_halves(uint64_t a, uint64_t b, int shift) {
    const uint64_t low = (a & UINT32_MAX) * (b & UINT32_MAX);
    const uint64_t middle = (a >> 32) * (b & UINT32_MAX) + (low >> 32);
    const uint64_t other_middle = (a & UINT32_MAX) * (b >> 32) + (middle & UINT32_MAX);
    const uint64_t high = (a >> 32) * (b >> 32) + (middle >> 32) + (other_middle >> 32);
    return shift >= 64 ? high >> (shift - 64) : high << (64 - shift) | a * b >> shift;
}

/* The same, with one multiplication on a 64-bit processor. */
INLINED uint64_t shifted_product(uint64_t a, uint64_t b, int shift) {
#ifdef __SIZEOF_INT128__
    return (uint64_t)((__uint128_t)a * b >> shift);
#else
    return shifted_product_by_halves(a, b, shift);
#endif
}

/* The power that is cut short and the low bits that are dropped each take at most about 1. */
enum { PRODUCT_DOUBT = 3 };

/* Rounds digits × 10^power to a double, or to a float if `single`, by the method of Eisel and
 * Lemire. The top 64 bits of the product are less than `doubt` below the true ones. That settles
 * the rounding unless they are so near a tie. It is false then, and for a result that is not well
 * inside the normal range. */
INLINED bool round_quickly(uint64_t digits, int64_t power, uint64_t doubt, bool single,
                           double *value) {
    if (digits == 0 || power < LEAST_POWER || power > GREATEST_POWER) {
        *value = 0.0;
        return digits == 0;
    }
    const PowerOfTen ten = decimal_powers[power - LEAST_POWER];
    const int zeros = __builtin_clzll(digits);
    const uint64_t product = shifted_product(digits << zeros, ten.significand, 64);
    const int top = 62 + (int)(product >> 63);
    const int bits = single ? FLT_MANT_DIG : DBL_MANT_DIG;
    const int dropped = top + 1 - bits;
    const uint64_t half = UINT64_C(1) << (dropped - 1);
    const int exponent = top + 64 + ten.exponent - zeros;
    const int range = single ? FLT_MAX_EXP - 2 : DBL_MAX_EXP - 2;
    /* The significand's leading 1 is added to the exponent, and so is any carry from rounding. */
    const uint64_t significand = ((product >> (dropped - 1)) + 1) >> 1;
    const uint64_t pattern = ((uint64_t)(exponent + DBL_MAX_EXP - 2) << (DBL_MANT_DIG - 1)) +
                             (significand << (DBL_MANT_DIG - bits));
    memcpy(value, &pattern, sizeof pattern);
    return ((half - product) & (2 * half - 1)) >= doubt && exponent >= -range && exponent <= range;
}

/* Zeros at the start take no room. */
INLINED bool digits_fit(const PrintedNumber *number) {
    ptrdiff_t count = number->end - number->start - (number->mark != NULL);
    for (const char *at = number->start; count > EXACT_DIGITS && (*at == '0' || at == number->mark);
         at++) {
        count -= *at == '0';
    }
    return count <= EXACT_DIGITS;
}

/* For what decimal_value cannot settle. */
double decimal_value_slowly(const char *start, const char *end, int64_t exponent, bool single);

/* The nearest double or, with `single`, the nearest float. */
INLINED double decimal_value(const PrintedNumber *number, bool negative, bool single) {
    const int64_t decimals = number->mark != NULL ? number->end - number->mark - 1 : 0;
    double size;
    if (!digits_fit(number) ||
        !round_quickly(number->digits, number->exponent - decimals, PRODUCT_DOUBT, single, &size)) {
        size = decimal_value_slowly(number->start, number->end, number->exponent, single);
    }
    /* Signs often alternate at random, so this has no branch. */
    uint64_t pattern;
    memcpy(&pattern, &size, sizeof pattern);
    pattern |= (uint64_t)negative << 63;
    memcpy(&size, &pattern, sizeof size);
    return size;
}

/* Passes over any + or -, and says which it was. */
INLINED bool scan_sign(const char **at, const char *limit) {
    const int first = *at < limit ? **at : '\0';
    *at += (first == '-') | (first == '+');
    return first == '-';
}

/* Reads a number in the usual form, such as -1.5e3. Returns its end, or NULL if there is none. */
INLINED const char *decimal_read_plain(const char *at, const char *limit, bool single,
                                       double *value) {
    const bool negative = scan_sign(&at, limit);
    PrintedNumber number;
    if (!decimal_scan(at, limit, '.', '.', &number)) {
        return NULL;
    }
    at = number.end;
    if (at < limit && (*at == 'e' || *at == 'E')) {
        at++;
        const bool is_small = scan_sign(&at, limit);
        at = decimal_scan_exponent(at, limit, is_small, &number);
    }
    *value = decimal_value(&number, negative, single);
    return at;
}

/* Reads what strtod reads from a string, or strtof with `single`. Returns the end of that, which
 * is `text` if there is no number. */
const char *decimal_read_as(const char *text, bool single, double *value);

static inline const char *decimal_read(const char *text, double *value) {
    return decimal_read_as(text, false, value);
}

#endif
