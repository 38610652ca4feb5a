#include "harness/data/model/notation.h"

#include <ctype.h>
#include <float.h>
#include <string.h>

enum { MOST_SEEN = 128, HALF_FLOAT_BITS = 11 };

Notation notation_of_type(bool floating, size_t bytes) {
    if (!floating || bytes >= sizeof(double)) {
        return (Notation){.bits = DBL_MANT_DIG};
    }
    return (Notation){.bits = bytes == sizeof(float) ? FLT_MANT_DIG : HALF_FLOAT_BITS};
}

/* A format that drops needless digits, such as %g, writes no exponent from -4 to 5. */
static bool is_needless_exponent(const char *text, size_t length) {
    return length == 4 && text[2] == '0' &&
           ((text[1] == '+' && text[3] <= '5') || (text[1] == '-' && text[3] <= '4'));
}

bool notation_is_settled(const Notation *notation) {
    return notation->seen == MOST_SEEN;
}

void notation_add(Notation *notation, const char *text, size_t length) {
    if (notation_is_settled(notation)) {
        return;
    }
    size_t at = 0;
    while (at < length && !isalnum((unsigned char)text[at]) && strchr(".,", text[at]) == NULL) {
        at++; /* a sign, or blanks */
    }
    bool marked = false;
    char last = '\0';
    int digits = 0;
    int decimals = 0;
    for (; at < length && (isdigit((unsigned char)text[at]) || strchr(".,", text[at])); at++) {
        if (!isdigit((unsigned char)text[at])) {
            marked = true;
            continue;
        }
        last = text[at];
        digits += digits > 0 || last != '0';
        decimals += marked;
    }
    if (last == '\0') {
        return; /* NaN or infinity */
    }
    /* Python and others write 1.0 for exactly 1, so one decimal of 0 shows nothing. */
    notation->padded = notation->padded || (last == '0' && decimals > 1) ||
                       (decimals > 0 && is_needless_exponent(text + at, length - at));
    const bool same = at == length && (notation->seen == 0 || notation->decimals == decimals);
    notation->decimals = same ? decimals : -1;
    notation->digits = digits > notation->digits ? digits : notation->digits;
    notation->exponent = notation->exponent || at < length;
    notation->seen++;
}

void notation_join(Notation *notation, Notation more) {
    if (notation->seen == 0) {
        *notation = more;
    } else if (more.seen > 0) {
        notation->seen =
            notation->seen + more.seen < MOST_SEEN ? notation->seen + more.seen : MOST_SEEN;
        notation->digits = more.digits > notation->digits ? more.digits : notation->digits;
        notation->decimals = notation->decimals == more.decimals ? more.decimals : -1;
        notation->exponent = notation->exponent || more.exponent;
        notation->padded = notation->padded || more.padded;
    }
}
