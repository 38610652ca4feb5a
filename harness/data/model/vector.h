/* Positions and directions in space, and the box around some positions. */
#ifndef HARNESS_DATA_MODEL_VECTOR_H
#define HARNESS_DATA_MODEL_VECTOR_H

#include <math.h>
#include <stddef.h>

typedef struct {
    double xyz[3];
} Vector;

static inline Vector vector_of(const double *xyz) {
    return (Vector){{xyz[0], xyz[1], xyz[2]}};
}

/* a + factor b */
static inline Vector add_scaled(Vector a, double factor, Vector b) {
    return (Vector){
        {a.xyz[0] + factor * b.xyz[0], a.xyz[1] + factor * b.xyz[1], a.xyz[2] + factor * b.xyz[2]}};
}

static inline Vector vector_plus(Vector a, Vector b) {
    return add_scaled(a, 1.0, b);
}

static inline Vector vector_minus(Vector a, Vector b) {
    return add_scaled(a, -1.0, b);
}

static inline Vector vector_over(Vector a, double divisor) {
    return (Vector){{a.xyz[0] / divisor, a.xyz[1] / divisor, a.xyz[2] / divisor}};
}

static inline double dot(Vector a, Vector b) {
    return a.xyz[0] * b.xyz[0] + a.xyz[1] * b.xyz[1] + a.xyz[2] * b.xyz[2];
}

/* The first axis along which it is longest. */
static inline size_t leading_axis(Vector a) {
    const size_t x_or_y = fabs(a.xyz[1]) > fabs(a.xyz[0]);
    return fabs(a.xyz[2]) > fabs(a.xyz[x_or_y]) ? 2 : x_or_y;
}

static inline double max_norm(Vector a) {
    return fabs(a.xyz[leading_axis(a)]);
}

typedef struct {
    double low[3];
    double high[3];
} Bounds;

#define EMPTY_BOUNDS ((Bounds){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}})

static inline void bounds_include(Bounds *box, const double *position) {
    for (size_t a = 0; a < 3; a++) {
        box->low[a] = position[a] < box->low[a] ? position[a] : box->low[a];
        box->high[a] = position[a] > box->high[a] ? position[a] : box->high[a];
    }
}

static inline Vector bounds_sides(Bounds box) {
    return vector_minus(vector_of(box.high), vector_of(box.low));
}

#endif
