/* A case: a problem, the runs of its sweep, and its checks.
 *
 * Reading has three depths. case_read checks the file's structure. case_resolve works out the
 * numbers of every run. Building a run's grid and initial state (problem.h) finds the rest, at a
 * cost that grows with the grid. Each adds what it finds to document.problems. */
#ifndef HARNESS_CASE_CASE_H
#define HARNESS_CASE_CASE_H

#include "harness/case/keys.h"

enum { CASE_FORMAT = 1 };

extern const Key CASE_KEYS[];
extern const char *const LINEAR_SOLVER_NAMES[];

/* What the command line changes in every case. */
typedef struct {
    Words sets; /* NAME=VALUE[,VALUE…] */
    const char *linear_solver;
    double memory;        /* bytes that a run may need, or 0 for any */
    const char *case_dir; /* for a worker, which may not share our current folder */
} Settings;

typedef struct {
    const char *name;
    const cJSON *declared; /* a value or a list, as in the file */
    cJSON *list;           /* the values in force */
    const cJSON **values;
    size_t count;
    size_t stride; /* runs from one value to the next */
    bool is_text;
    bool replaced; /* by --set */
    double *slot;  /* where expressions read it */
} Parameter;

typedef struct {
    size_t index;
    char *label;   /* "eps=0.01,n=64", or "" when nothing is swept */
    double *times; /* 0, the outputs, and the end */
    size_t time_count;
    size_t cells[3];
    double cost; /* in cell updates, roughly */
} Run;

typedef struct CheckKind CheckKind;

typedef struct {
    const CheckKind *kind;
    cJSON *node;
    char *name;
    const Parameter *over; /* the sweep that it reads, or NULL if it reads single runs */
    size_t least_runs;     /* in that sweep */
    bool needs_positive_eps;
    bool skipped; /* --set took away the runs that it needs */
    Constraints constraints;
} Check;

typedef struct {
    Document document;
    Scope *scope;
    const Settings *settings;
    char *name;
    char *folder; /* absolute */
    Words labels;
    size_t dimensions;
    Parameter *parameters;
    size_t parameter_count;
    Constraints constraints;
    Check *checks;
    size_t check_count;
    Run *runs;
    size_t run_count;
    size_t bound; /* the run whose parameters expressions see */
} Case;

/* These never return NULL. The settings must outlive the case. */
Case *case_read(const char *path, const Settings *settings);
Case *case_parse(const char *path, const char *bytes, size_t count, const Settings *settings);
void case_free(Case *c);

static inline bool case_is_valid(const Case *c) {
    return c->document.problems.count == 0;
}

#define case_problem(c, ...) document_problem(&(c)->document, __VA_ARGS__)
#define case_warning(c, ...) document_warning(&(c)->document, __VA_ARGS__)

/* A section of the file, or a key in one. NULL if it is not there. */
cJSON *case_get(const Case *c, const char *section, const char *key);
bool case_is_external(const Case *c);
KeyReader case_key_reader(Case *c, Constraints *constraints);

/* A number or an expression, for the run that is bound. NaN for NULL. */
double case_value(const Case *c, const cJSON *node);

/* Adds the defines that the grid, the initial state, the times or a part of them uses. */
void section_defines(const Case *c, const cJSON *node, Words *names);

/* parameters.c */
void parameters_read(Case *c);
const Parameter *case_parameter(const Case *c, const char *name);
const cJSON *parameter_value(const Parameter *parameter, size_t run);
double case_number(const Case *c, const char *name); /* a parameter in the bound run, or NaN */
void case_bind(Case *c, size_t run);
char *value_text(const cJSON *value);

/* "eps=0.01,n=64", leaving out one parameter unless `except` is NULL. */
char *run_label(const Case *c, size_t run, const Parameter *except);

/* runs.c */
void case_resolve(Case *c);
const Run *case_resolve_run(Case *c, size_t index); /* binds it too */
const char *case_linear_solver(const Case *c);

/* external.c */
void external_read(Case *c);
void external_resolve(Case *c); /* for the bound run, whose parameters may be part of a path */

/* templates.c */
typedef struct {
    bool limit; /* for the limit run, whose {eps} is 0 */
    bool keeps_case_dir;
} Expansion;

/* Fills in {name}, {case_dir} and {{ for the bound run. The error has no file name. */
bool expand_template(const Case *c, const char *source, Expansion how, Text *expanded,
                     Error *error);

/* Reads and expands one member of solver.templates. */
bool expand_template_file(const Case *c, const cJSON *member, Expansion how, Text *expanded,
                          Error *error);

#endif
