/* Reading one number from text. */
#include "harness/formats/table/numbers.h"
#include "harness/tests/support.h"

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
