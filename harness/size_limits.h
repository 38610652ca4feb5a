/* What machgate refuses before doing any work. docs/limits.md states each of these. */
#ifndef HARNESS_SIZE_LIMITS_H
#define HARNESS_SIZE_LIMITS_H

enum {
    MAX_CASE_BYTES = 1 << 20, /* also a template */
    MAX_NESTING = 32,
    MAX_EXPRESSION_BYTES = 4096,
    MAX_EXPRESSIONS = 4096, /* in one case */
    MAX_NAMES = 256,        /* parameters, and also defines */
    MAX_CHECKS = 1000,
    MAX_OUTPUTS = 1000,
    MAX_RUNS = 10000,
    MAX_CELLS = 100000000,
    MAX_AXIS_CELLS = 10000000,
    MAX_QUADRATURE = 10,
    MAX_PROBLEMS = 100,       /* reported for one file */
    MAX_DATA_BYTES = 1 << 30, /* a table or a NumPy file */
    MAX_COLUMNS = 4096,
    MAX_LOG_BYTES = 8 << 20
};

#endif
