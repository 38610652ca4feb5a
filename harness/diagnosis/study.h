/* The error of one field on the two finest grids of a sweep whose order is too low. The same study
 * measures the errors of changed problems, to see whether the order returns there. */
#ifndef HARNESS_DIAGNOSIS_STUDY_H
#define HARNESS_DIAGNOSIS_STUDY_H

#include "harness/checks/orders/spacing.h"
#include "harness/judging/view.h"

/* An error under this fraction of the field is round-off. */
static const double ROUND_OFF = 1e-11;

typedef struct {
    Field coarse;
    Field fine;
    Changes changes; /* of the solves */
    Field result;    /* on the fine grid */
    double error;    /* the norm of `fine` */
    double size;     /* that of the reference */
    double order;
} Errors;

typedef struct ErrorStudy {
    Judging *j;
    const char *field;
    bool up_to_constant;
    Norm norm;
    const Run *coarse; /* NULL for a check of one run, which has no order */
    const Run *fine;
    double ratio;        /* of their h */
    double least_order;  /* the low end of the band */
    double due_order;    /* the order that the band stands for */
    double judged_order; /* on the finest pair, which the budget may keep from being studied */
    Errors main;
    bool *lacks_budget; /* it is set when extra solves are refused */
    /* The same for each other field of "exact" whose order is too low. */
    const struct ErrorStudy *others;
    size_t other_count;
} ErrorStudy;

/* The study's field in a solve that has finished, and the solution that the solve was given. */
bool studied_result(const ErrorStudy *s, const Run *run, const Changes *changes, Field *result);
bool studied_reference(const ErrorStudy *s, const Run *run, const Changes *changes, Field like,
                       Field *reference);
/* Both of them on both grids. These three record nothing. */
bool errors_of(const ErrorStudy *s, const Changes *changes, Errors *errors);

/* What is left of the fine error, at the coarse points, without the part that falls at the due
 * order. It has no parts if there is one grid, or if the result cannot be interpolated. */
Field slow_part(const ErrorStudy *s, const Errors *errors);

/* Where a number that is worked out from the errors of a study is kept for later rounds. */
typedef struct {
    Dataset *dataset;
    const char *key;
} MemoPlace;

/* The place stands for the study's check, field, norm, orders and grids, and for the changes of
 * `errors`. `what` must say all else that the number depends on. That cannot be the budget. */
MemoPlace memo_place(const ErrorStudy *s, const Errors *errors, const char *what);

/* The value of an expression, which is evaluated only if the place does not have it yet. */
#define REMEMBERED(place, expression)                                                              \
    (dataset_recall((place).dataset, (place).key) == NULL                                          \
         ? dataset_remember((place).dataset, (place).key,                                          \
                            (__typeof__(expression)[]){(expression)}, sizeof(expression))          \
         : (void)0,                                                                                \
     *(const __typeof__(expression) *)dataset_recall((place).dataset, (place).key))

/* Sets the pair of grids that ends so many before the finest, and measures it. */
bool study_pair(ErrorStudy *s, const Refinement *sweep, size_t before_finest);
/* The same for the finest pair, in that one of the check's norms which has the lowest order. */
bool study_sweep(ErrorStudy *s, const Refinement *sweep);

/* ∂(reference)/∂axis on the fine grid, as a difference across each cell, so that a jump shows too.
 * It is 0 along an axis that counts for nothing. */
Field reference_slope(const ErrorStudy *s, const Changes *changes, Field like, size_t axis);

double order_between(const ErrorStudy *s, double coarse_error, double fine_error);
/* The same as the norm of the slow part, but roughly, from the norms of the two errors alone. */
double slow_size(const ErrorStudy *s, double order, double fine_error);

typedef enum { ORDER_STAYS_LOW, ORDER_RETURNS, ORDER_UNCLEAR } Recovery;

/* What an order says about the failure, when it is measured on another problem or a part of the
 * domain. To return, it must be inside the band and most of the way to the due order. */
Recovery recovery_of(const ErrorStudy *s, double order);

/* A bit for each axis along which the result has several points. */
unsigned varying_axes(const ErrorStudy *s);
/* As the case states it, or else as the result shows it. */
Bounds studied_domain(const ErrorStudy *s);
/* False if some field of "exact" differs between the two ends of the axis. */
bool may_be_periodic(const ErrorStudy *s, size_t axis);

#endif
