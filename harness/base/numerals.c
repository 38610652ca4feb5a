/* Numbers as text. A golden or a table may have millions, so the usual ones do without printf. */
#include "harness/base/decimal.h"
#include "harness/base/text.h"

#include <math.h>

enum { FEWEST_DIGITS = 15, ALL_DIGITS = 17 };

Numeral numeral(double value, int digits) {
    Numeral result = {"NaN"};
    const char format[] = {'%', '.', (char)('0' + digits / 10), (char)('0' + digits % 10),
                           'g', '\0'};
    if (!isnan(value)) {
        strfromd(result.text, sizeof result.text, format, value == 0.0 ? 0.0 : value);
    }
    return result;
}

/* Writes the digits so that they end just before `end`, and returns their start. It goes four at a
 * time, since each division has to wait for the one before. */
static char *put_digits(uint64_t digits, char *end) {
    for (; digits >= 10000; digits /= 10000) {
        const unsigned four = (unsigned)(digits % 10000);
        *--end = (char)('0' + four % 10);
        *--end = (char)('0' + four / 10 % 10);
        *--end = (char)('0' + four / 100 % 10);
        *--end = (char)('0' + four / 1000);
    }
    do {
        *--end = (char)('0' + digits % 10);
        digits /= 10;
    } while (digits > 0);
    return end;
}

static char *put(char *at, const char *letters, int count) {
    return mempcpy(at, letters, (size_t)count);
}

/* Lays out digits × 10^power as %g does with so many digits. */
static Numeral laid_out(bool negative, uint64_t digits, int power, int precision) {
    static const char ZEROS[] = "0000000000000000";
    for (; digits % 10 == 0; digits /= 10) {
        power++;
    }
    char room[24];
    char *const end = room + sizeof room;
    const char *first = put_digits(digits, end);
    const int count = (int)(end - first);
    const int exponent = power + count - 1;
    const bool scientific = exponent < -4 || exponent >= precision;
    const int before_point = scientific ? 1 : exponent + 1;
    Numeral result = {"-"};
    char *at = result.text + negative;
    if (before_point <= 0) {
        at = put(put(put(at, "0.", 2), ZEROS, -before_point), first, count);
    } else if (before_point >= count) {
        at = put(put(at, first, count), ZEROS, before_point - count);
    } else {
        at = put(put(at, first, before_point), ".", 1);
        at = put(at, first + before_point, count - before_point);
    }
    if (scientific) {
        at = put(at, exponent < 0 ? "e-0" : "e+0", abs(exponent) < 10 ? 3 : 2);
        first = put_digits((uint64_t)abs(exponent), end);
        put(at, first, (int)(end - first));
    }
    return result;
}

/* Does what the loop in exact_numeral does. False if a rounding is too near a tie to be sure of. */
static bool write_quickly(double value, Numeral *result) {
    enum { PARTS = 64, PART_BITS = 6 };
    const double size = fabs(value);
    if (!(size > 1e-280 && size < 1e280)) {
        return false;
    }
    int binary;
    const uint64_t significand = (uint64_t)(frexp(size, &binary) * 0x1p63) << 1;
    /* The power of ten of its first digit is this one or the next. */
    const int decade = (int)floor((binary - 1) * (M_LN2 / M_LN10));
    int power = decade + 1 - ALL_DIGITS;
    const PowerOfTen ten = decimal_powers[-power - LEAST_POWER];
    /* Its size in 64ths of 10^power, less than PRODUCT_DOUBT below the true one. */
    const uint64_t scaled =
        shifted_product(significand, ten.significand, 64 - binary - ten.exponent - PART_BITS);
    const bool is_longer = scaled >= PARTS * UINT64_C(100000000000000000);
    uint64_t unit = is_longer ? PARTS * 1000 : PARTS * 100;
    power += ALL_DIGITS - FEWEST_DIGITS + is_longer;
    for (int precision = FEWEST_DIGITS;; precision++, power--, unit /= 10) {
        const uint64_t rest = scaled % unit;
        const uint64_t digits = scaled / unit + (rest > unit / 2);
        double read = size;
        if (unit / 2 - rest < PRODUCT_DOUBT ||
            (precision < ALL_DIGITS &&
             !round_quickly(digits, power, PRODUCT_DOUBT, false, &read))) {
            return false;
        }
        if (read == size) {
            *result = laid_out(value < 0.0, digits, power, precision);
            return true;
        }
    }
}

Numeral exact_numeral(double value) {
    Numeral result = {"0"};
    if (fabs(value) >= 1e15 && fabs(value) < 1e17) {
        return numeral(value, ALL_DIGITS);
    }
    if (value == 0.0 || write_quickly(value, &result)) {
        return result;
    }
    result = numeral(value, FEWEST_DIGITS);
    for (int digits = FEWEST_DIGITS + 1; digits <= ALL_DIGITS && strtod(result.text, NULL) != value;
         digits++) {
        result = numeral(value, digits);
    }
    return result;
}
