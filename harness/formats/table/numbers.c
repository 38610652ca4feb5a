#include "harness/formats/table/numbers.h"

#include <math.h>
#include <string.h>
#include <strings.h>

/* From "nan(" on they are C's NaN with a payload and Microsoft's spellings, after which anything
 * may follow. */
static bool read_word(const char *c, const char *end, double *value) {
    enum { WHOLE_WORDS = 7 };
    static const char *const WORDS[] = {"inf",    "infinity", "nan",     "nanq",
                                        "nans",   "qnan",     "snan",    "nan(",
                                        "1.#inf", "1.#ind",   "1.#qnan", "1.#snan"};
    if (end - c < 3 || strchr("iInNqQsS1", *c) == NULL) { /* most text ends here */
        return false;
    }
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

bool read_number(const char *text, size_t length, Reading *reading) {
    const char *end = text + length;
    PrintedNumber number;
    *reading = (Reading){0};
    if (scan_table_number(text, end, '.', ',', &number, &reading->value) != end || length == 0) {
        const double sign = scan_table_sign(&text, end) ? -1.0 : 1.0;
        reading->value = 0.0;
        const bool known = read_word(text, end, &reading->value);
        reading->value *= sign;
        return known;
    }
    if (number.mark != NULL) {
        const ptrdiff_t whole_digits = number.mark - number.start;
        reading->mark = *number.mark;
        reading->grouping = number.end == end && end - number.mark == 4 && whole_digits >= 1 &&
                            whole_digits <= 3 && *number.start != '0';
    }
    return true;
}
