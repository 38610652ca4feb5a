/* A case: a problem, the runs of its sweep, and its checks. checks/case_file.h reads one, since
 * that takes the drivers and the kinds of check too. */
#ifndef HARNESS_CASE_CASE_H
#define HARNESS_CASE_CASE_H

#include "harness/case/keys.h"
#include "harness/data/model/box.h"
#include "harness/data/numerics/quadrature.h"

enum { CASE_FORMAT = 1, DEFAULT_DRAWS = 20 };

/* What the command line says of builds. */
typedef struct {
    const char *folder; /* that holds them, or NULL for the default */
    double invoked;     /* when the command started, in seconds since 1970 */
    bool rebuild;
    /* A source at or under the first is taken from the same place under the second. Both are
     * absolute and have no links, or both are NULL. */
    const char *replaced;
    const char *replacement;
} BuildSettings;

/* What the command line changes in every case. */
typedef struct {
    Words sets; /* NAME=VALUE[,VALUE…] */
    const char *linear_solver;
    size_t draws; /* or 0 for each case's own */
    double seed;
    bool reseeded; /* the seed is not the usual one */
    bool simplest; /* nothing is drawn: each such parameter has its simplest value */
    double memory; /* bytes that a run may need, or 0 for any */
    BuildSettings builds;
} Settings;

typedef struct RowList RowList;

typedef struct {
    const char *name;
    const RowList *rows;       /* of which it is a key, or NULL; see rows.h */
    const cJSON *declared;     /* a value or a list, as in the file */
    const cJSON *distribution; /* the same, if it is an object to draw from; else NULL */
    cJSON *list;               /* the values in force */
    cJSON **values;
    size_t count;
    size_t stride; /* runs from one value to the next */
    bool is_text;
    bool replaced; /* by --set or --simplest */
    bool drawn;    /* it has a distribution and is not replaced, so it has a value for each draw */
    size_t slot;   /* in the bindings */
    bool only_chooses_build; /* solver.build uses it, and nothing else does */
} Parameter;

typedef struct Case Case;
typedef struct Check Check;
typedef struct Driver Driver;
typedef struct Known Known;
typedef struct Manufactured Manufactured;
typedef struct SolverSection SolverSection;

/* One value for each parameter. The members after the bindings are set when it is resolved. */
typedef struct {
    Case *c;
    size_t index;
    size_t attempt; /* at its draw, from 0; the earlier ones were invalid */
    Bindings bindings;
    const char *label;   /* "draw=3,nu=0.01,n=64", or "" when nothing is drawn or swept */
    const double *times; /* 0, the outputs, and the end */
    size_t time_count;
    double end;     /* 0 in a case with no time, whose runs end when their solver does */
    double dt;      /* NaN for the solver's own rule */
    double timeout; /* seconds, if the case gives them */
    size_t cells[3];
    double low[3];
    double high[3];
    bool walls[3];
    bool periodic[3]; /* as domain.periodic says, or else the grid */
    const char *linear_solver;
} Run;

/* What a case's solver can do. Checks ask this, and never which solver it is. */
typedef enum {
    SHOWS_EVERY_STATE = 1 << 0, /* so the harness measures its history itself */
    KEEPS_EVERY_DIGIT = 1 << 1, /* so an exact 0 in its results is no effect of printing */
    CENTRES_PRESSURE = 1 << 2,  /* its pressure has a mean of 0 */
    CHOOSES_LINEAR_SOLVER = 1 << 3,
    RESTARTS = 1 << 4,
    TRANSFORMS = 1 << 5,          /* it gives fields, so it can be held to a transformed problem */
    TAKES_ANY_PARAMETER = 1 << 6, /* and any constant, not only through the case's sections */
    LEAVES_FILES = 1 << 7,        /* which are worth keeping when a check fails */
    ENDS_BY_ITSELF = 1 << 8,      /* so the case needs no time */
    GIVES_ONLY_NUMBERS = 1 << 9,
    IS_GIVEN_SOURCES = 1 << 10, /* as values on its grid, which is a closed box */
    TAKES_THREADS = 1 << 11
} Ability;

/* The sections that runs are made from. Each value is as the file has it, or NULL, and run_value
 * gives its number in a run. `node` is the whole section. */
typedef struct {
    const cJSON *node, *end, *outputs, *dt;
} TimeSection;

typedef struct {
    const cJSON *node, *range, *cells, *boundary, *stretch;
} AxisSection;

typedef struct {
    const cJSON *node, *solid;
    AxisSection axes[3];
} GridSection;

/* Its `node` is NULL if the section only says which axes are periodic. */
typedef struct {
    const cJSON *node, *axes[3], *volume, *periodic;
} DomainSection;

struct Case {
    Document document;
    Arena arena;
    Scope *scope; /* NULL if the file is too broken to read on */
    const Settings *settings;
    char *name;
    const char *folder; /* absolute */
    Words labels;
    const Driver *driver;
    unsigned abilities;
    TimeSection time;
    GridSection grid;
    DomainSection domain;
    const cJSON *defines;
    const cJSON *equations;
    const cJSON *sources;
    const cJSON *units;    /* the dimensions of its fields and constants, or NULL */
    const cJSON *accepted; /* the words of the doubts that it accepts */
    /* These describe another solver, whose driver sets them. */
    const SolverSection *solver;
    const cJSON *result; /* the keys by which formats/result.h reads its fields, or NULL */
    const cJSON *after;  /* the path of the case that must run first, or NULL */
    Case *prerequisite;  /* that case, once this one is resolved. It is freed with this one. */
    bool has_own_history;
    const cJSON *scalars; /* an object with a key for each, or NULL */
    OwnNames own_names;
    size_t dimensions; /* 0 if only its result will tell */
    bool suits_fft;    /* its grid has no solid, and no stretch but along its last axis */
    Parameter *parameters;
    size_t parameter_count;
    RowList *row_lists;
    size_t row_list_count;
    Constraints constraints;
    Manufactured *manufactured; /* there whenever the scope is */
    Check *checks;
    size_t check_count;
    Run *runs; /* draw after draw */
    size_t run_count;
    size_t draws;      /* 0 if no parameter is drawn */
    size_t sweep_runs; /* in each draw, or in all */
    size_t redrawn;    /* draws that were invalid */
    bool lacks_memory; /* its first problem was that a run needs too much memory */
    double *slots;     /* the values of all the runs' bindings */
    Known **entries;   /* of the catalogue, which its checks opened; they are freed with it */
    size_t entry_count;
};

/* Reports a wrong "format" in a case or a base. False if it is newer than this release reads. */
bool format_is_readable(Document *document);

/* Takes the document, and reads the sections that mean the same for every solver. The settings must
 * outlive the case. */
Case *case_open(Document document, const Settings *settings);
void case_free(Case *c);

static inline bool case_is_valid(const Case *c) {
    return c->document.problems.count == 0;
}

static inline double case_seed(const Case *c) {
    return c->settings->reseeded ? c->settings->seed : 1.0;
}

static inline bool is_forced(const Case *c) {
    return c->equations != NULL || c->sources != NULL;
}

static inline bool domain_is_no_box(const Case *c) {
    return c->domain.volume != NULL || c->grid.solid != NULL;
}

static inline bool solver_can(const Case *c, Ability ability) {
    return (c->abilities & ability) != 0;
}

#define case_problem(c, ...) document_problem(&(c)->document, __VA_ARGS__)
/* The same, for a function that then returns false. */
#define refuse_case(c, ...) (case_problem(c, __VA_ARGS__), false)
#define case_warning(c, ...) document_warning(&(c)->document, __VA_ARGS__)

/* For reading a case: a section of the file, or a key in one. NULL if it is not there. */
cJSON *case_get(const Case *c, const char *section, const char *key);
KeyReader case_key_reader(Case *c, Constraints *constraints);
/* Adds the defines that a section, or a part of one, uses. */
void section_defines(const Case *c, const cJSON *node, Words *names);

/* parameters.c */
void parameters_read(Case *c);
void parameters_free(Case *c);
/* Whether the command line makes it draw other problems than its own. */
bool has_other_draws(const Case *c);
bool declares_draws(const Case *c); /* even if --set has fixed them all */
/* Gives a draw the values of one of its attempts. Its runs are then to be resolved again. */
void parameters_draw(Case *c, size_t draw, size_t attempt);
/* The same for a worker, whose case was read with room for one draw. The case is then a plain
 * sweep. */
void parameters_fix(Case *c, size_t draw, size_t attempt);
const Parameter *case_parameter(const Case *c, const char *name);
/* Whether it is a parameter or a define, which keeps its meaning if machgate has the same word. */
bool is_users_name(const Case *c, const char *name);
/* The run that has this parameter's first value, and all other values of the given run. */
size_t first_of_sweep(const Parameter *parameter, size_t run);
const cJSON *parameter_value(const Parameter *parameter, size_t run);
double run_parameter(const Run *run, const char *name); /* or NaN */
/* "nu=0.01,n=64", leaving out `except`, which may be NULL, and what moves with it. */
char *run_label(const Run *run, const Parameter *except);

/* parameter_values.c */
char *value_text(const cJSON *value);
/* For parameters.c. The first fills in `list`, unless it is drawn, and the second `values`. */
void parameter_read(Case *c, Parameter *parameter, cJSON *node);
void parameter_list_values(Case *c, Parameter *p);

/* runs.c */
extern const Key TIME_KEYS[];
void run_resolve(Run *run);
/* Reports each listed value of a drawn parameter that the "{name}" which takes it does not know. */
void choices_check_drawn(Case *c);
/* A copy that ends at another time, and has no earlier output. */
const Run *run_ending_at(Arena *arena, const Run *run, double end);
void run_check_memory(const Run *run, double bytes_for_each_cell);

static inline double run_value(const Run *run, const cJSON *node) {
    return bindings_value(run->bindings, node);
}

static inline bool run_is_timed(const Run *run) {
    return run->end != 0.0;
}

/* A bit for each. */
static inline unsigned periodic_axes(const Run *run) {
    return (run->periodic[0] ? 1U : 0) | (run->periodic[1] ? 2U : 0) | (run->periodic[2] ? 4U : 0);
}

static inline double run_cells(const Run *run) {
    return (double)run->cells[0] * (double)run->cells[1] * (double)run->cells[2];
}

/* A key that may be "{name}", for the value of that parameter. */
const char *run_word(const Run *run, const cJSON *node);

/* " with n=64", or "". */
Place with_run(const Run *run);

/* A sound expression with no unknown as a function of position, at a time. */
Function tree_function(Arena *arena, const Run *run, const Expression *tree, double time);

/* grids.c */
extern const Key GRID_KEYS[];
extern const Key DOMAIN_KEYS[];
void grid_read(Case *c); /* and the domain */
void grid_require(Case *c);
void domain_resolve(Run *run); /* after its walls are known */
bool domain_is_filled(const Run *run, const Box *box, Error *error);
/* On failure it adds to the case's problems. Free the grid either way. */
bool grid_build(const Run *run, Grid *grid);

#endif
