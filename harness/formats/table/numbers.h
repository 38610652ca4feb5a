/* Numbers as programs and spreadsheets print them: 1.5, 1,5, 1.5D-03, 1.5-100, NaN and Infinity. */
#ifndef HARNESS_FORMATS_TABLE_NUMBERS_H
#define HARNESS_FORMATS_TABLE_NUMBERS_H

#include "harness/base/decimal.h"

typedef struct {
    double value;  /* correctly rounded */
    char mark;     /* the decimal mark: '.', ',' or 0 */
    bool grouping; /* the mark could also be separating thousands, as in 1,234 */
} Reading;

/* False unless all of the text is one number. */
bool read_number(const char *text, size_t length, Reading *reading);

/* A typesetter's minus sign counts too. */
INLINED bool scan_table_sign(const char **at, const char *limit) {
    static const char MINUS_SIGN[] = "\xE2\x88\x92";
    if (limit - *at >= 3 && **at == MINUS_SIGN[0] && memcmp(*at, MINUS_SIGN, 3) == 0) {
        *at += 3;
        return true;
    }
    return scan_sign(at, limit);
}

/* Returns the end of any exponent after the digits, or NULL if it is broken. Fortran drops the
 * letter from an exponent of three digits. Only then is a bare sign an exponent: 2024-05 is not a
 * number. */
INLINED const char *scan_table_exponent(const char *limit, PrintedNumber *number) {
    const char *at = number->end;
    const int first = at < limit ? *at : '\0';
    const int letter = first | ' '; /* in lower case */
    const bool lettered = letter == 'e' || letter == 'd' || letter == 'q';
    if (!lettered && !((first == '+' || first == '-') && number->mark != NULL)) {
        return at;
    }
    at += lettered;
    const bool negative = scan_table_sign(&at, limit);
    const char *end = decimal_scan_exponent(at, limit, negative, number);
    return lettered || end == at + 3 ? end : NULL;
}

/* Reads a number in digits, with one of these decimal marks or none. Returns its end, or NULL if
 * none starts here. */
INLINED const char *scan_table_number(const char *start, const char *limit, char mark,
                                      char other_mark, PrintedNumber *number, double *value) {
    enum { LONGEST = 400 };
    const char *at = start;
    const bool negative = scan_table_sign(&at, limit);
    if (!decimal_scan(at, limit, mark, other_mark, number)) {
        return NULL;
    }
    const char *end = scan_table_exponent(limit, number);
    if (end == NULL || end - start > LONGEST) {
        return NULL;
    }
    *value = decimal_value(number, negative, false);
    return end;
}

#endif
