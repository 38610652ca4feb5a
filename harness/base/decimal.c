#include "harness/base/decimal.h"

#include "harness/base/text.h"

#include <inttypes.h>
#include <stdlib.h>

PowerOfTen decimal_powers[GREATEST_POWER - LEAST_POWER + 1];

/* A significand with 32 more bits after its point. */
typedef struct {
    uint64_t whole;
    uint32_t fraction;
} LongSignificand;

static LongSignificand scaled(LongSignificand number, unsigned times, unsigned over) {
    const uint64_t rest = ((number.whole % over) << 32 | number.fraction) * times / over;
    return (LongSignificand){number.whole / over * times + (rest >> 32), (uint32_t)rest};
}

/* Each power comes from its neighbour, since 10 is 5/8 × 2^4 and 1/10 is 4/5 × 2^-3. A step loses
 * only the fraction's lowest bits, so all the steps together stay far below the whole part. */
static void fill_powers(int last, int step) {
    LongSignificand significand = {UINT64_C(1) << 63};
    int exponent = -63;
    for (int power = 0; power != last + step; power += step) {
        decimal_powers[power - LEAST_POWER] = (PowerOfTen){significand.whole, exponent};
        significand = step > 0 ? scaled(significand, 5, 8) : scaled(significand, 4, 5);
        exponent += step > 0 ? 4 : -3;
        if (significand.whole >> 63 == 0) {
            significand = scaled(significand, 2, 1);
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
