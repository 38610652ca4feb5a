/* What machgate refuses before doing any work. docs/limits.md states each of these. They are macros
 * because many are compared with doubles, which newer compilers do not allow an enumerator. */
#ifndef HARNESS_BASE_SIZE_LIMITS_H
#define HARNESS_BASE_SIZE_LIMITS_H

#define MAX_CASE_BYTES (1 << 20) /* also a template */
#define MAX_BASES 64             /* that one case extends, directly or not */
#define MAX_NESTING 32
#define MAX_EXPRESSION_BYTES 4096
#define MAX_EXPRESSIONS 4096        /* in one case */
#define MAX_OPERATIONS 500000       /* distinct ones in a case, once it takes derivatives */
#define MAX_PRINTED_BYTES (1 << 20) /* of one expression in another language */
#define MAX_NAMES 256               /* parameters, and also defines */
#define MAX_CHECKS 1000
#define MAX_OUTPUTS 1000
#define MAX_RUNS 10000
#define MAX_DRAWN_RUNS 100000 /* draws, times the runs of each */
#define MAX_FULL_DRAWS 1000   /* whose every pass is in the results */
#define MAX_CORES 1000000     /* of one run or build */
#define MAX_CELLS 100000000
#define MAX_AXIS_CELLS 10000000
#define MAX_QUADRATURE 10
#define MAX_PROBLEMS 100         /* reported for one file */
#define MAX_DATA_BYTES (1 << 30) /* of a file that is read whole; a result may be larger */
#define MAX_POINTS 2147483647    /* in a result, since they are numbered in 32 bits */
#define MAX_COLUMNS 4096
#define MAX_LOG_BYTES (8 << 20)

#endif
