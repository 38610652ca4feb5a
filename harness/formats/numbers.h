/* Lists of numbers of a stated type, as text or as bytes. */
#ifndef HARNESS_FORMATS_NUMBERS_H
#define HARNESS_FORMATS_NUMBERS_H

#include "harness/base/decimal.h"
#include "harness/formats/format.h"

typedef struct {
    enum { NO_NUMBER, SIGNED_NUMBER, UNSIGNED_NUMBER, REAL_NUMBER } kind;
    size_t size;
} NumberType;

/* By VTK's names, such as Float32, in either letter case. */
NumberType number_type_called(const char *name);

typedef struct {
    double *values;
    size_t count;
    const char *problem; /* why they cannot be used, or NULL */
    Notation notation;
    size_t room; /* in a list that starts as {0} and is extended */
} Numbers;

void numbers_free(Numbers *numbers);
/* Adds so many values to such a list, and returns them for the caller to set. */
double *numbers_extend(Numbers *numbers, size_t count);
void numbers_make_room(Numbers *numbers, size_t more);

/* The value of an integer. One that a double cannot hold is noted as the list's problem. */
static inline double whole_value(uint64_t size, bool negative, Numbers *numbers) {
    if (size >> 53 != 0 && size >> __builtin_ctzll(size) >> 53 != 0) {
        numbers->problem = "it has an integer with more digits than a double holds";
    }
    return negative && size > 0 ? -(double)size : (double)size;
}

static inline bool is_blank(char letter) {
    return (letter == ' ') | ((unsigned char)(letter - '\t') <= '\r' - '\t');
}

static inline const char *past_blanks(const char *at) {
    while (is_blank(*at)) {
        at++;
    }
    return at;
}

size_t count_words(const char *text);

/* False, with *at left at the word, if that is no number of the type. */
bool numbers_parse(const char **at, NumberType type, size_t count, Numbers *numbers);
/* Whether the text is just so many numbers. */
bool numbers_in(const char *text, NumberType type, size_t count, double *values);
/* The start of a word, for a message. */
Numeral word_at(const char *at);

/* How a number is printed. */
typedef struct {
    bool has_point;
    size_t decimals;
    const char *exponent; /* what follows the digits, from any e on */
} Spelling;

Spelling spelling_of(const char *numeral);
double last_digit_unit(Spelling spelling); /* 0.01 for 1.50 and for 1.5e-1 */

/* array_bytes.c */

#define NATIVE_IS_BIG_ENDIAN (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)

static inline uint64_t bits_of(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

uint64_t unsigned_at(const unsigned char *bytes, size_t size, bool big_endian);
Numbers numbers_of_bytes(const unsigned char *bytes, NumberType type, size_t count,
                         bool big_endian);
/* The same, into numbers that have their count and room. The bytes may be at the start of that. */
void numbers_decode(const unsigned char *bytes, NumberType type, bool big_endian, Numbers *numbers);

/* For integers that a library has turned into doubles: whether one is so large that it may have
 * lost digits. */
bool may_be_rounded_integers(const double *values, size_t count);

/* numbers.c */

typedef struct {
    int64_t *items;
    size_t count;
} Indices;

/* The indices take over the numbers' memory, which the arena then owns. */
bool numbers_to_indices(const DataFile *file, const char *name, Numbers *numbers, Arena *arena,
                        Indices *indices, Error *error);

#endif
