/* Numbers that are stored as bytes. */
#include "harness/base/parallel.h"
#include "harness/formats/array_source.h"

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

/* Whether integers of eight bytes are all so near 0 that they surely have a double. */
VECTOR_LOOP bool are_small(const unsigned char *bytes, NumberType type, bool big_endian,
                           size_t count) {
    const uint64_t shift = type.kind == SIGNED_NUMBER ? UINT64_C(1) << 52 : 0;
    uint64_t any = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t bits;
        memcpy(&bits, bytes + i * sizeof bits, sizeof bits);
        any |= (big_endian == NATIVE_IS_BIG_ENDIAN ? bits : __builtin_bswap64(bits)) + shift;
    }
    return any >> 53 == 0;
}

/* Each half of the integer is a double, and the rest is what their sum loses. */
static int16_t rest_of_integer(uint64_t bits, bool is_signed) {
    const uint32_t top = (uint32_t)(bits >> 32);
    const double high = 0x1p32 * (is_signed ? (double)(int32_t)top : (double)top);
    const double low = (uint32_t)bits;
    const double rounded = high + low;
    return (int16_t)(high - rounded + low);
}

int16_t *rests_of_integers(const unsigned char *bytes, NumberType type, bool big_endian,
                           size_t count) {
    int16_t *rests = NULL;
    if (type.kind == REAL_NUMBER || type.size < sizeof(int64_t) ||
        are_small(bytes, type, big_endian, count)) {
        return NULL;
    }
    for (size_t i = 0; i < count; i++) {
        const uint64_t bits = unsigned_at(bytes + i * sizeof bits, sizeof bits, big_endian);
        const int16_t rest = rest_of_integer(bits, type.kind == SIGNED_NUMBER);
        if (rest != 0) {
            rests = rests != NULL ? rests : NEW(int16_t, count);
            rests[i] = rest;
        }
    }
    return rests;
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

enum { RUN = 1024 };

typedef union {
    int8_t i8[RUN];
    int16_t i16[RUN];
    int32_t i32[RUN];
    int64_t i64[RUN];
    uint8_t u8[RUN];
    uint16_t u16[RUN];
    uint32_t u32[RUN];
    uint64_t u64[RUN];
    float f32[RUN];
    double f64[RUN];
} StoredRun;

#define FOR_EACH_VALUE(statement)                                                                  \
    for (size_t i = 0; i < count; i++) {                                                           \
        statement;                                                                                 \
    }

VECTOR_LOOP void swap_bytes(StoredRun *run, size_t size, size_t count) {
    if (size == 2) {
        FOR_EACH_VALUE(run->u16[i] = __builtin_bswap16(run->u16[i]))
    } else if (size == 4) {
        FOR_EACH_VALUE(run->u32[i] = __builtin_bswap32(run->u32[i]))
    } else if (size == 8) {
        FOR_EACH_VALUE(run->u64[i] = __builtin_bswap64(run->u64[i]))
    }
}

VECTOR_LOOP void widen_reals(const StoredRun *run, size_t size, size_t count, double *values) {
    if (size == 2) {
        FOR_EACH_VALUE(values[i] = half_value(run->u16[i]))
    } else if (size == 4) {
        FOR_EACH_VALUE(values[i] = run->f32[i])
    } else {
        memcpy(values, run->f64, count * sizeof *values);
    }
}

VECTOR_LOOP void widen_signed(const StoredRun *run, size_t size, size_t count, double *values) {
    if (size == 1) {
        FOR_EACH_VALUE(values[i] = run->i8[i])
    } else if (size == 2) {
        FOR_EACH_VALUE(values[i] = run->i16[i])
    } else if (size == 4) {
        FOR_EACH_VALUE(values[i] = run->i32[i])
    } else {
        FOR_EACH_VALUE(values[i] = (double)run->i64[i])
    }
}

VECTOR_LOOP void widen_unsigned(const StoredRun *run, size_t size, size_t count, double *values) {
    if (size == 1) {
        FOR_EACH_VALUE(values[i] = run->u8[i])
    } else if (size == 2) {
        FOR_EACH_VALUE(values[i] = run->u16[i])
    } else if (size == 4) {
        FOR_EACH_VALUE(values[i] = run->u32[i])
    } else {
        FOR_EACH_VALUE(values[i] = (double)run->u64[i])
    }
}

/* It goes from the end, so that no value overwrites bytes that are still to be read. */
void numbers_decode(const unsigned char *bytes, NumberType type, bool big_endian,
                    Numbers *numbers) {
    const bool native = big_endian == NATIVE_IS_BIG_ENDIAN;
    numbers->notation = notation_of_type(type.kind == REAL_NUMBER, type.size);
    if (native && type.kind == REAL_NUMBER && type.size == sizeof(double)) {
        if (bytes != (const unsigned char *)numbers->values) {
            memmove(numbers->values, bytes, numbers->count * sizeof(double));
        }
        return;
    }
    for (size_t end = numbers->count; end > 0;) {
        const size_t count = end < RUN ? end : RUN;
        end -= count;
        const unsigned char *from = bytes + end * type.size;
        AUTO_FREE int16_t *rests = rests_of_integers(from, type, big_endian, count);
        if (rests != NULL) {
            numbers->problem = "it has an integer with more digits than a double holds";
        }
        StoredRun run;
        memcpy(&run, from, count * type.size);
        if (!native) {
            swap_bytes(&run, type.size, count);
        }
        if (type.kind == REAL_NUMBER) {
            widen_reals(&run, type.size, count, numbers->values + end);
        } else if (type.kind == SIGNED_NUMBER) {
            widen_signed(&run, type.size, count, numbers->values + end);
        } else {
            widen_unsigned(&run, type.size, count, numbers->values + end);
        }
    }
}

Numbers numbers_of_bytes(const unsigned char *bytes, NumberType type, size_t count,
                         bool big_endian) {
    Numbers numbers = {resize(NULL, count, sizeof(double)), count};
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
