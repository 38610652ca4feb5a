/* Reading numbers from text. The C library is the judge of their values. */
#include "harness/base/hash.h"
#include "harness/base/helpers.h"
#include "harness/formats/numbers.h"
#include "harness/formats/table/numbers.h"
#include "harness/tests/support.h"

#include <math.h>

static int random_below(unsigned short *seed, int bound) {
    return (int)(nrand48(seed) % bound);
}

/* Every reader gives the very bits that strtod does, or strtof. */
static void expect_as_the_library(const char *text) {
    char *end;
    const uint64_t wanted = bits_of(strtod(text, &end));
    const uint64_t wanted_single = bits_of((double)strtof(text, NULL));
    double value;
    double single;
    if (decimal_read(text, &value) != end || bits_of(value) != wanted ||
        decimal_read_as(text, true, &single) != end || bits_of(single) != wanted_single) {
        cr_assert_fail("%s", text);
    }
    if (*end != '\0' || end == text || strpbrk(text, " xn") != NULL) {
        return;
    }
    Reading reading;
    if (!read_number(text, strlen(text), &reading) || bits_of(reading.value) != wanted ||
        !numbers_in(text, (NumberType){REAL_NUMBER, 8}, 1, &value) || bits_of(value) != wanted ||
        !numbers_in(text, (NumberType){REAL_NUMBER, 4}, 1, &single) ||
        bits_of(single) != wanted_single) {
        cr_assert_fail("%s", text);
    }
}

Test(numbers, numbers_are_rounded_as_strtod_rounds_them) {
    unsigned short seed[] = {1, 2, 3};
    for (int i = 0; i < 200000; i++) {
        const double value = random_double(seed);
        const Numeral text = numeral(value, 1 + i % 22);
        Reading reading;
        if (!read_number(text.text, strlen(text.text), &reading) ||
            reading.value != strtod(text.text, NULL) ||
            strtod(exact_numeral(value).text, NULL) != value) {
            cr_assert_fail("%s", text.text);
        }
    }
    static const char *const NOT_NUMBERS[] = {"",      "-",    ".",     "1e",  "2024-05",
                                              "1-100", "0x10", "1.2.3", "nano"};
    for (size_t i = 0; i < COUNT(NOT_NUMBERS); i++) {
        cr_assert_not(read_number(NOT_NUMBERS[i], strlen(NOT_NUMBERS[i]), &(Reading){0}), "%s",
                      NOT_NUMBERS[i]);
    }
}

Test(numbers, any_digits_with_any_exponent) {
    unsigned short seed[] = {4, 5, 6};
    for (int i = 0; i < 30000; i++) {
        char text[80] = "-";
        const int zeros = i % 3 == 0 ? random_below(seed, 25) : 0;
        const int digits = zeros + 1 + random_below(seed, 26);
        const int point = random_below(seed, digits + 3);
        char *at = text + i % 2;
        for (int k = 0; k < digits; k++) {
            if (k == point) {
                *at++ = '.';
            }
            *at++ = (char)('0' + (k < zeros ? 0 : random_below(seed, 10)));
        }
        const int range = i % 5 == 0 ? 360 : 50;
        snprintf(at, 8, "e%+d", random_below(seed, 2 * range) - range);
        expect_as_the_library(text);
        *at = '\0';
        expect_as_the_library(text);
    }
}

/* A wrong rounding hides here: half way between two neighbours, and just to either side. */
Test(numbers, ties_and_their_neighbours) {
    unsigned short seed[] = {7, 8, 9};
    for (int i = 0; i < 30000; i++) {
        const bool single = i % 2 == 0;
        const int range = single ? 126 : i % 3 == 0 ? 1022 : 70;
        const double any = ldexp(1.0 + erand48(seed), random_below(seed, 2 * range) - range);
        const long double low = single ? (float)any : any;
        const long double high =
            single ? nextafterf((float)any, INFINITY) : nextafter(any, INFINITY);
        char text[80];
        snprintf(text, sizeof text, "%.*Le", 15 + random_below(seed, 12), (low + high) / 2);
        expect_as_the_library(text);
    }
}

Test(numbers, the_ends_of_the_range_and_unusual_forms) {
    static const char TEXTS[] =
        "0|-0|-0.0e999|1e23|9007199254740993|9007199254740995|16777217|16777219|1e-400|1e400|"
        "4.9e-324|2.4703282292062327e-324|2.4703282292062328e-324|2.2250738585072011e-308|"
        "1.7976931348623158e308|1.7976931348623159e308|3.4028235e38|3.4028236e38|1e-45|1.1754943e-"
        "38|"
        "18446744073709551616|0.00000000000000000000000000000000000000000000000000000000000125e60|"
        "1e99999999999999999999999|1e-99999999999999999999999|1.|.5|+.5E+1|.|-|1e|1e+|1.5d3|1,5|"
        "0x1p-2|0x|inf|-Infinity|nan| 1|1 2|1.2.3|--1|"
        "1.000000000000000111022302462515654042363166809082031250000000000000000001";
    AUTO(words_free) Words texts = words_between(TEXTS, "|");
    for (size_t i = 0; i < texts.count; i++) {
        expect_as_the_library(texts.items[i]);
    }
}

/* The fewest digits from 15 on that read back, laid out as %g does. */
static void expect_written_as_by_printf(double value) {
    char wanted[40];
    int digits = fabs(value) >= 1e15 && fabs(value) < 1e17 ? 17 : 15;
    do {
        snprintf(wanted, sizeof wanted, "%.*g", digits++, value);
    } while (strtod(wanted, NULL) != value);
    if (!same_text(exact_numeral(value).text, wanted)) {
        cr_assert_fail("%s is written as %s", wanted, exact_numeral(value).text);
    }
}

Test(numbers, they_are_written_as_printf_writes_them) {
    unsigned short seed[] = {10, 11, 12};
    for (int i = 0; i < 20000; i++) {
        const int range = i % 4 == 0 ? 1020 : 70;
        const double value =
            ldexp((erand48(seed) - 0.5) * M_PI, random_below(seed, 2 * range) - range);
        expect_written_as_by_printf(value);
        expect_written_as_by_printf(strtod(numeral(value, 1 + i % 16).text, NULL));
    }
    for (int power = -307; power <= 307; power++) {
        const double ten = strtod(phrase("1e%d", power).text, NULL);
        expect_written_as_by_printf(nextafter(ten, 0.0));
        expect_written_as_by_printf(ten);
        expect_written_as_by_printf(nextafter(ten, INFINITY));
        expect_written_as_by_printf(ldexp(1.0, power));
    }
}

/* A 32-bit processor rounds with the first of these. */
Test(numbers, a_product_is_the_same_by_halves) {
    uint64_t a = UINT64_MAX;
    uint64_t b = UINT64_MAX;
    for (int draw = 0; draw < 1000; draw++) {
        for (int shift = 1; shift < 128; shift++) {
            if (shifted_product_by_halves(a, b, shift) != shifted_product(a, b, shift)) {
                cr_assert_fail("draw %d, shift %d", draw, shift);
            }
        }
        a = hash_more(HASH_START, (const char *)&b, sizeof b);
        b = hash_more(HASH_START, (const char *)&a, sizeof a);
    }
}

Test(numbers, integers_are_held_to_their_type) {
    const NumberType wide = {UNSIGNED_NUMBER, 8};
    double value;
    cr_assert(numbers_in("-128", (NumberType){SIGNED_NUMBER, 1}, 1, &value) && value == -128.0);
    cr_assert_not(numbers_in("128", (NumberType){SIGNED_NUMBER, 1}, 1, &value));
    cr_assert(numbers_in("0000000000000000000000012", wide, 1, &value) && value == 12.0);
    cr_assert(numbers_in("18446744073709551615", wide, 1, &value));
    cr_assert_not(numbers_in("18446744073709551616", wide, 1, &value));
    cr_assert_not(numbers_in("-1", wide, 1, &value));
    cr_assert_not(numbers_in("1.0", wide, 1, &value));
}

/* It is long enough to be read in several stretches. */
Test(numbers, a_long_list_is_read_in_order_and_its_first_fault_is_found) {
    enum { LENGTH = 100000 };
    const NumberType type = {REAL_NUMBER, 8};
    AUTO(text_free) Text text = {0};
    helpers_allow(2);
    for (int i = 0; i < LENGTH; i++) {
        text_printf(&text, "%s%d.50", i % 7 == 0 ? "\r\n  " : " ", i);
    }
    AUTO(numbers_free) Numbers numbers = {0};
    const char *at = text.data;
    cr_assert(numbers_parse(&at, type, LENGTH - 1, &numbers));
    cr_assert_str_eq(at, " 99999.50");
    cr_assert(numbers.notation.padded && numbers.notation.decimals == 2);
    for (int i = 0; i < LENGTH - 1; i++) {
        if (numbers.values[i] != i + 0.5) {
            cr_assert_fail("%d", i);
        }
    }
    numbers_free(&numbers);
    at = text.data;
    cr_assert_not(numbers_parse(&at, type, LENGTH + 1, &numbers));
    cr_assert(*at == '\0' && numbers.count == LENGTH);

    numbers_free(&numbers);
    strstr(text.data, "50001.50")[5] = ',';
    strstr(text.data, "90001.50")[5] = ',';
    at = text.data;
    cr_assert_not(numbers_parse(&at, type, LENGTH, &numbers));
    cr_assert(starts_with(at, "50001,50") && numbers.count == 50001);
}
