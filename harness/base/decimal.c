#include "harness/base/decimal.h"

#include "harness/base/text.h"

#include <inttypes.h>
#include <stdlib.h>

PowerOfTen decimal_powers[GREATEST_POWER - LEAST_POWER + 1];

/* Each power comes from its neighbour, with 128 bits. A step loses only a few of the lowest, so
 * all the steps together stay far below the 64 that are kept. */
static void fill_powers(int last, int step) {
    Unsigned128 significand = (Unsigned128)1 << 127;
    int exponent = -63;
    for (int power = 0; power != last + step; power += step) {
        decimal_powers[power - LEAST_POWER] = (PowerOfTen){(uint64_t)(significand >> 64), exponent};
        significand = step > 0 ? significand / 16 * 10 : significand / 10 * 8;
        exponent += step > 0 ? 4 : -3;
        if (significand >> 127 == 0) {
            significand *= 2;
            exponent--;
        }
    }
}

__attribute__((constructor)) static void make_powers(void) {
    fill_powers(GREATEST_POWER, 1);
    fill_powers(LEAST_POWER, -1);
}

static double by_the_library(const char *text, bool single, char **end) {
    return single ? (double)strtof(text, end) : strtod(text, end);
}

/* The first EXACT_DIGITS of a longer number nearly always settle it. The others add less than one
 * part in 10^18, which is 19 units of a 64-bit product. */
double decimal_value_slowly(const char *start, const char *end, int64_t exponent, bool single) {
    const uint64_t full = UINT64_C(1000000000000000000);
    uint64_t leading = 0;
    int64_t dropped = 0;
    for (const char *at = start; at < end; at++) {
        if (!is_digit(*at)) {
            exponent -= end - at - 1;
        } else if (leading < full) {
            leading = 10 * leading + (uint64_t)(*at - '0');
        } else {
            dropped++;
        }
    }
    double value;
    if (round_quickly(leading, exponent + dropped, PRODUCT_DOUBT + 19, single, &value)) {
        return value;
    }
    AUTO(text_free) Text plain = {0};
    const char *mark = scan_digits(start, end, &leading);
    text_add_bytes(&plain, start, (size_t)(mark - start));
    if (mark < end) {
        text_add_bytes(&plain, mark + 1, (size_t)(end - mark - 1));
    }
    text_printf(&plain, "e%" PRId64, exponent);
    return by_the_library(plain.data, single, NULL);
}

const char *decimal_read_as(const char *text, bool single, double *value) {
    enum { USUAL_LENGTH = 48 };
    const char *limit = text + strnlen(text, USUAL_LENGTH);
    const char *end = decimal_read_plain(text, limit, single, value);
    if (end != NULL && end < text + USUAL_LENGTH && *end != 'x' && *end != 'X') {
        return end;
    }
    char *other_end; /* NaN, infinity, hexadecimal, blanks before it, or no number */
    *value = by_the_library(text, single, &other_end);
    return other_end;
}
