/* Manufactured solutions: the sections "exact", "equations" and "sources" as trees. */
#ifndef HARNESS_CASE_MANUFACTURED_MANUFACTURED_H
#define HARNESS_CASE_MANUFACTURED_MANUFACTURED_H

#include "harness/case/case.h"
#include "harness/expression/print.h"

/* A component of "exact", an equation, or a rule of a named set. */
typedef struct {
    const char *name;
    const cJSON *node; /* for messages */
    const Expression *tree;
    const Expression *left; /* of an equation: the same, with its fields still unknown */
} Stated;

typedef struct {
    Stated *items;
    size_t count;
} Statements;

/* What a named set demands of an expression. */
typedef enum { IS_POSITIVE, IS_NOT_NEGATIVE, IS_ZERO, DEMANDS } Demand;

typedef struct Terms Terms;

struct Manufactured {
    Statements exact;
    Statements sources;
    Statements rules[DEMANDS];
    Statements constants;             /* the defines that a named set takes */
    const char *set;                  /* its name, or NULL */
    Known *entry;                     /* of the catalogue, if "exact" names one, or NULL */
    unsigned live;                    /* a bit for each of x, y, z and t that the problem has */
    Terms *terms;                     /* NULL until terms_of is called */
    const struct Suspects **suspects; /* for each run, what suspects_of has worked out */
    bool broken;                      /* which has been reported */
};

/* What a solver is handed: an exact solution, and a source for each equation. */
typedef struct {
    Statements exact;
    Statements sources;
} Functions;

static inline Functions stated_functions(const Case *c) {
    return (Functions){c->manufactured->exact, c->manufactured->sources};
}

const Stated *stated_named(Statements statements, const char *name);

/* exact.c. This is called before the defines are compiled. */
void exact_declare(Case *c);
/* The component that stands for a field of a named set, or NULL. A list U is the velocity too. */
const Stated *exact_field(const Case *c, const char *name);
/* The axis of a component of "exact" that is one of the velocity's, or else −1. */
int velocity_axis(const Case *c, const Stated *field);
/* A tree with the formulas of "exact" in place of its fields. */
const Expression *exact_put_in(Case *c, const Expression *tree);

/* equations.c, after the keys are read. */
void equations_read(Case *c);
/* sets.c */
void set_read(Case *c, const cJSON *name);

/* code.c. A tree with a run's numbers for its parameters, in a forest of the caller's. */
const Expression *run_tree(Forest *forest, const Run *run, const Expression *tree);
/* These fail on a constant that is not finite. `name` is as in a template: "source_T:c". */
bool run_module(const Run *run, Functions functions, Language language, Text *text, Error *error);
bool run_expression(const Run *run, Functions functions, const char *name, Text *text,
                    Error *error);
bool names_an_expression(const Case *c, const char *name);

/* review.c: refuses a run whose solution is not finite on its domain, or breaks a rule. */
void manufactured_review(const Run *run);
/* The same at the points of a result, whose domain the case need not state. */
bool manufactured_holds_on(const Run *run, const Support *on, double time, Error *error);
/* vanishing.c: warns of the terms that vanish in all of these runs. */
void manufactured_warn(Case *c, const Run *const *runs, size_t count);

#endif
