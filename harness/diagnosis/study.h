/* The error of one field on the two finest grids of a sweep whose order is too low. The same study
 * measures the errors of changed problems, to see whether the order returns there. */
#ifndef HARNESS_DIAGNOSIS_STUDY_H
#define HARNESS_DIAGNOSIS_STUDY_H

#include "harness/judging/view.h"

typedef struct {
    Field coarse;
    Field fine;
    Field result; /* on the fine grid */
    double error; /* the norm of `fine` */
    double size;  /* that of the reference */
    double order;
    /* What is left of the fine error, at the coarse points, without the part that falls at the due
     * order. It has no parts if the result cannot be interpolated. */
    Field slow;
} Errors;

typedef struct {
    Judging *j;
    const char *field;
    Norm norm;
    const Run *coarse; /* NULL for a check of one run, which has no order */
    const Run *fine;
    double ratio;       /* of their h */
    double least_order; /* the low end of the band */
    double due_order;   /* the order that the band stands for */
    Errors main;
} Study;

/* The study's field in a solve that has finished, and the solution that the solve was given. */
bool result_of(const Study *s, const Run *run, const Changes *changes, Field *result);
bool reference_of(const Study *s, const Run *run, const Changes *changes, Field like,
                  Field *reference);
/* Both of them on both grids. These three record nothing. */
bool errors_of(const Study *s, const Changes *changes, Errors *errors);

double order_between(const Study *s, double coarse_error, double fine_error);
/* The same as the norm of `slow`, but roughly, from the norms of the two errors alone. */
double slow_size(const Study *s, double order, double fine_error);

typedef enum { ORDER_STAYS_LOW, ORDER_RETURNS, ORDER_UNCLEAR } Recovery;

/* What an order says about the failure, when it is measured on another problem or a part of the
 * domain. To return, it must be inside the band and most of the way to the due order. */
Recovery recovery_of(const Study *s, double order);

/* questions.c: extra solves. */

typedef enum { ANSWERED, AWAITED, UNANSWERED } Reply;

typedef struct {
    Reply reply;
    Errors errors; /* if it is answered */
    Recovery recovery;
} Answer;

/* Solves a changed problem on both grids. */
Answer ask(const Study *s, const Changes *changes);

/* The same problem, up to this fraction of its time. It is not answered by a solver that takes no
 * notice of the case's end time. */
Answer ask_until(const Study *s, double fraction);
bool can_end_early(const Study *s);
Changes ending_at(const Study *s, double fraction);

/* These make other manufactured solutions of the case's own, so they need its equations. */
bool can_change_solution(const Study *s);
Answer ask_steady(const Study *s);                     /* it does not change in time */
Answer ask_uniform_along(const Study *s, size_t axis); /* it does not vary along an axis */
Answer ask_uniform_at_start(const Study *s);           /* it grows out of a uniform state */
Answer ask_uniform_at_ends(const Study *s);            /* it flattens towards every boundary */

/* A bit for each axis along which the result has several points. */
unsigned axes_of(const Study *s);

#endif
