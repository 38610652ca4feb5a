/* Numbers that are stored as bytes. */
#include "harness/formats/numbers.h"

#include <math.h>
#include <string.h>

uint64_t unsigned_at(const unsigned char *bytes, size_t size, bool big_endian) {
    uint64_t bits = 0;
    if (size == sizeof bits) {
        memcpy(&bits, bytes, sizeof bits);
        return big_endian == NATIVE_IS_BIG_ENDIAN ? bits : __builtin_bswap64(bits);
    }
    for (size_t b = 0; b < size; b++) {
        bits = bits << 8 | bytes[big_endian ? b : size - 1 - b];
    }
    return bits;
}

/* Whether integers of eight bytes are all at least 0, and all have a double. */
static bool are_small(const unsigned char *bytes, size_t count) {
    uint64_t any = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t bits;
        memcpy(&bits, bytes + i * sizeof bits, sizeof bits);
        any |= bits;
    }
    return any >> 53 == 0;
}

/* IEEE 754's binary16: a sign, five bits of exponent and ten of fraction. */
static double half_value(uint64_t bits) {
    const int exponent = (int)(bits >> 10 & 31U);
    const double fraction = (double)(bits & 1023U);
    double size = exponent == 0 ? ldexp(fraction, -24) : ldexp(1024.0 + fraction, exponent - 25);
    if (exponent == 31) {
        size = fraction == 0.0 ? INFINITY : NAN;
    }
    return bits >> 15 == 1 ? -size : size;
}

void numbers_decode(const unsigned char *bytes, NumberType type, bool big_endian,
                    Numbers *numbers) {
    const uint64_t all = UINT64_MAX >> (64 - 8 * type.size);
    const bool native = big_endian == NATIVE_IS_BIG_ENDIAN;
    numbers->notation = notation_of_type(type.kind == REAL_NUMBER, type.size);
    if (native && type.kind == REAL_NUMBER && type.size == sizeof(double)) {
        memmove(numbers->values, bytes, numbers->count * sizeof(double));
        return;
    }
    if (native && type.kind != REAL_NUMBER && type.size == sizeof(int64_t) &&
        are_small(bytes, numbers->count)) {
        for (size_t i = 0; i < numbers->count; i++) {
            int64_t whole;
            memcpy(&whole, bytes + i * sizeof whole, sizeof whole);
            numbers->values[i] = (double)whole;
        }
        return;
    }
    for (size_t i = numbers->count; i-- > 0;) {
        const uint64_t bits = unsigned_at(bytes + i * type.size, type.size, big_endian);
        if (type.kind != REAL_NUMBER) {
            const bool negative = type.kind == SIGNED_NUMBER && bits > all / 2;
            numbers->values[i] = whole_value(negative ? all - bits + 1 : bits, negative, numbers);
        } else if (type.size == sizeof(float)) {
            float single;
            memcpy(&single, &(uint32_t){(uint32_t)bits}, sizeof single);
            numbers->values[i] = (double)single;
        } else if (type.size == 2) {
            numbers->values[i] = half_value(bits);
        } else {
            memcpy(&numbers->values[i], &bits, sizeof bits);
        }
    }
}

Numbers numbers_of_bytes(const unsigned char *bytes, NumberType type, size_t count,
                         bool big_endian) {
    Numbers numbers = {NEW(double, count), count};
    numbers_decode(bytes, type, big_endian, &numbers);
    return numbers;
}

bool may_be_rounded_integers(const double *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (fabs(values[i]) >= 0x1p53) {
            return true;
        }
    }
    return false;
}
