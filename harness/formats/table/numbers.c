#include "harness/formats/table/numbers.h"

#include <float.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { LONGEST = 400, EXACT_DIGITS = 19, EXACT_POWERS = 27 };

static bool is_digit(const char *c, const char *end) {
    return c < end && *c >= '0' && *c <= '9';
}

static bool read_sign(const char **c, const char *end) {
    static const char MINUS_SIGN[] = "\xE2\x88\x92";
    if (end - *c >= 3 && **c == MINUS_SIGN[0] && memcmp(*c, MINUS_SIGN, 3) == 0) {
        *c += 3;
        return true;
    }
    const bool negative = *c < end && **c == '-';
    *c += negative || (*c < end && **c == '+');
    return negative;
}

/* From "nan(" on they are C's NaN with a payload and Microsoft's spellings, after which anything
 * may follow. */
static bool read_word(const char *c, const char *end, double *value) {
    enum { WHOLE_WORDS = 7 };
    static const char *const WORDS[] = {"inf",    "infinity", "nan",     "nanq",
                                        "nans",   "qnan",     "snan",    "nan(",
                                        "1.#inf", "1.#ind",   "1.#qnan", "1.#snan"};
    for (size_t i = 0; i < sizeof WORDS / sizeof *WORDS; i++) {
        const size_t length = strlen(WORDS[i]);
        const size_t available = (size_t)(end - c);
        if ((i < WHOLE_WORDS ? available == length : available >= length) &&
            strncasecmp(c, WORDS[i], length) == 0) {
            *value = strstr(WORDS[i], "inf") != NULL ? INFINITY : NAN;
            return true;
        }
    }
    return false;
}

/* Fortran drops the letter from an exponent of three digits. Only then is a bare sign an exponent:
 * 2024-05 is not a number. */
static bool read_exponent(const char *c, const char *end, bool has_mark, int *exponent) {
    const bool lettered = *c != '\0' && strchr("eEdDqQ", *c) != NULL;
    if (!lettered && !(has_mark && end - c == 4 && (*c == '+' || *c == '-'))) {
        return false;
    }
    c += lettered;
    const bool negative = read_sign(&c, end);
    const bool any = is_digit(c, end);
    for (; is_digit(c, end); c++) {
        *exponent = *exponent < 100000 ? *exponent * 10 + (*c - '0') : *exponent;
    }
    *exponent = negative ? -*exponent : *exponent;
    return any && c == end;
}

/* With a 64-bit significand, the digits and the power of ten are exact and their product is rounded
 * once. Rounding that to a double is then right unless it lies next to a tie. */
static bool scale_quickly(uint64_t digits, int power, double *value) {
    static const long double POWERS[] = {1e0L,  1e1L,  1e2L,  1e3L,  1e4L,  1e5L,  1e6L,
                                         1e7L,  1e8L,  1e9L,  1e10L, 1e11L, 1e12L, 1e13L,
                                         1e14L, 1e15L, 1e16L, 1e17L, 1e18L, 1e19L, 1e20L,
                                         1e21L, 1e22L, 1e23L, 1e24L, 1e25L, 1e26L, 1e27L};
    if (LDBL_MANT_DIG < 64 || abs(power) > EXACT_POWERS) {
        return false;
    }
    const long double scaled =
        power < 0 ? (long double)digits / POWERS[-power] : (long double)digits * POWERS[power];
    const long double doubt = scaled * 0x1p-62L;
    *value = (double)(scaled + doubt);
    return *value == (double)(scaled - doubt);
}

static double scale_slowly(const char *from, const char *to, int exponent) {
    char plain[LONGEST + 16];
    snprintf(plain, sizeof plain, "%.*se%d", (int)(to - from), from, exponent);
    char *comma = strchr(plain, ',');
    if (comma != NULL) {
        *comma = '.';
    }
    return strtod(plain, NULL);
}

bool read_number(const char *text, size_t length, Reading *reading) {
    const char *end = text + length;
    const char *c = text;
    const double sign = read_sign(&c, end) ? -1.0 : 1.0;
    const char *start = c;
    const char *mark = NULL;
    uint64_t digits = 0;
    size_t significant = 0;
    *reading = (Reading){0};
    for (; c < end; c++) {
        if (is_digit(c, end)) {
            digits = digits * 10 + (uint64_t)(*c - '0');
            significant += significant > 0 || *c != '0';
        } else if ((*c == '.' || *c == ',') && mark == NULL) {
            mark = c;
        } else {
            break;
        }
    }
    int exponent = 0;
    if (c - start == (mark != NULL) || length > LONGEST ||
        (c < end && !read_exponent(c, end, mark != NULL, &exponent))) {
        const bool known = read_word(start, end, &reading->value);
        reading->value *= sign;
        return known;
    }
    const int decimals = mark != NULL ? (int)(c - mark - 1) : 0;
    if (significant > EXACT_DIGITS ||
        !scale_quickly(digits, exponent - decimals, &reading->value)) {
        reading->value = scale_slowly(start, c, exponent);
    }
    reading->value *= sign;
    if (mark != NULL) {
        reading->mark = *mark;
        reading->grouping =
            c == end && decimals == 3 && mark > start && mark - start <= 3 && *start != '0';
    }
    return true;
}
