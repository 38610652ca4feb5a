/* What a file itself says about how its numbers are kept: their binary type, or how they are
 * printed. The text 1.00000e+00 shows six digits, which the value 1 does not. Readers fill this in,
 * and precision.h draws the conclusions. */
#ifndef HARNESS_DATA_MODEL_NOTATION_H
#define HARNESS_DATA_MODEL_NOTATION_H

#include <stdbool.h>
#include <stddef.h>

/* Starts as {0}, which says nothing. */
typedef struct {
    int bits;    /* in the significand of a binary type; 0 for text, or if the type is not known */
    double step; /* between one packed value and the next, or 0 */
    /* They only tell things apart, as the id of a block does. They measure nothing, so `compare`
     * holds them exactly, whatever the tolerances. */
    bool ids;
    /* Of text. */
    int seen;      /* how many numbers were looked at */
    int digits;    /* the most significant digits that one had, zeros at its end included */
    int decimals;  /* that all had after the mark; -1 if they differ, or if one has an exponent */
    bool exponent; /* one has an exponent, so it is no count even if it is whole */
    bool padded; /* one has digits that its value does not need, so the format fixes their count */
} Notation;

#define ID_NOTATION ((Notation){.ids = true})

/* Of binary numbers with so many bytes, which are floating-point or else integers. */
Notation notation_of_type(bool floating, size_t bytes);

/* Whether it has seen enough numbers, so that no more are looked at. */
bool notation_is_settled(const Notation *notation);

/* Takes in the text of one number. Only the first few are looked at, so it costs next to nothing to
 * call this for each number of a column. */
void notation_add(Notation *notation, const char *text, size_t length);

/* Takes in what was seen of more numbers of the same column, in another file. */
void notation_join(Notation *notation, Notation more);

#endif
