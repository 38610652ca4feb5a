/* An entry of the catalogue: a closed form, a solution that a solver computes, or a published
 * table. docs/known-entries.md gives the format of its file. */
#ifndef HARNESS_KNOWN_KNOWN_H
#define HARNESS_KNOWN_KNOWN_H

#include "harness/base/hash.h"
#include "harness/base/json.h"
#include "harness/data/numerics/quadrature.h"
#include "harness/expression/expression.h"

typedef enum { KNOWN_RHO, KNOWN_U, KNOWN_V, KNOWN_W, KNOWN_P, KNOWN_T, KNOWN_H } KnownField;

/* x, y, z and t have the first slots, and the settings those after the array slots. */
enum {
    KNOWN_FIELDS = 7,
    TIME_SLOT = 3,
    MAX_SETTINGS = 32,
    KNOWN_SLOTS = ARRAY_SLOTS + MAX_SETTINGS
};

extern const char *const KNOWN_FIELD_NAMES[KNOWN_FIELDS + 1];
extern const char *const KNOWN_COORDINATES[TIME_SLOT + 2];

typedef struct KnownSolver KnownSolver;

/* Starts as {0}. Free it even if it could not be opened. */
typedef struct Known {
    const char *name;
    cJSON *root; /* with what it takes from the entry that it is like */
    cJSON *set;  /* the named equations, or NULL if it states its own */
    Arena arena;
    Forest forest;
    const Expression *fields[KNOWN_FIELDS]; /* of a closed form; NULL for those that it lacks */
    const KnownSolver *solver;              /* of a computed one */
    const char *settings[MAX_SETTINGS + 1]; /* their names, and then NULL */
    const char *symbols[MAX_SETTINGS + 1];  /* the same in expressions: left_rho for left.rho */
    double values[KNOWN_SLOTS];
    /* known_settle sets the rest. */
    size_t dimensions; /* of its results; 0 for a table that has only numbers */
    void *solved;      /* what the solver made */
    const cJSON *row;  /* of a table */
} Known;

/* catalogue.c */
Words known_names(void);
cJSON *known_file(const char *name); /* a built-in entry as it is written, or NULL */
/* A built-in entry, or with a name that ends in .json a file in the folder. */
bool known_open(Known *k, const char *name, const char *folder, Error *error);
bool known_adopt(Known *k, const char *name, cJSON *root, Error *error);
void known_free(Known *k);
const cJSON *known_equations(const Known *k);
cJSON *equation_set(const char *name, Error *error); /* a built-in one, or NULL */
/* Of its content, with all that it takes from the entry that it is like. */
Hash known_digest(const Known *k);

static inline bool known_is_table(const Known *k) {
    return json_get(k->root, "rows") != NULL;
}

/* settings.c. A setting in a group has a name such as left.rho. */
typedef struct {
    const char *name;
    const cJSON *node;
} Choice;

typedef struct {
    Choice *items;
    size_t count;
} Choices;

/* The members of a "with", and of the groups in it. */
Choices known_choices(Arena *arena, const cJSON *with);
/* Where a setting's value is kept. NULL, with a suggestion, if the entry has no such setting. */
double *known_slot(Known *k, const char *name, Error *error);
double known_setting(const Known *k, const char *name); /* or NaN */
/* Gives each setting its default, or NaN if it has none. */
bool known_reset(Known *k, Error *error);
/* Holds the settings to their rules, and then solves or finds the row. `blamed` gets the setting
 * that is at fault, or NULL. */
bool known_settle(Known *k, const char **blamed, Error *error);

/* formulas.c. Field names stand for `fields`, or with NULL for the entry's own. */
const Expression *known_parse(Known *k, const cJSON *node, const Expression *const *fields,
                              Error *error);
/* An expression of the settings alone. NaN on failure. */
double known_number(Known *k, const cJSON *node, Error *error);
bool known_has(const Known *k, KnownField field);
Words known_fields(const Known *k); /* their names, with "velocity" if it has u */
/* A bit for each of x, y, z and t that some fields depend on, given a bit for each of those. */
unsigned known_uses(const Known *k, unsigned fields);
/* A field of a settled entry, at `count` values of each of x, y, z and t. One that it lacks is 0.
 */
void known_evaluate(const Known *k, KnownField field, const double *const *places, size_t count,
                    double *values);

/* solvers.c */
struct KnownSolver {
    const char *name;
    unsigned fields; /* a bit for each that it gives */
    size_t numbers;  /* what it makes is so many doubles */
    void (*solve)(const Known *k, void *solved);
    void (*sample)(const void *solved, const double *place, double *fields);
};

extern const KnownSolver KNOWN_SOLVERS[]; /* ends with {0} */

/* tables.c. These take any table, with or without the rest of an entry. */
const cJSON *table_row_at(const cJSON *table, double key); /* or NULL */
/* How far a column's numbers may be from the truth. NaN if the table does not say. */
double table_own_error(const cJSON *table, const cJSON *row, const char *column);
/* The columns that hold single numbers, but for the key. */
Words table_quantities(const cJSON *table);
/* Fails if two rows have the same key, or if an "own_error" is malformed. */
bool table_is_clear(const cJSON *table, Error *error);
/* The same, and that its rows and profiles have the form that an entry needs. */
bool table_is_sound(const cJSON *table, Error *error);
/* A column along its line, where each point weighs the same. */
Component table_profile(Arena *arena, const cJSON *table, const cJSON *row, const char *column);

#endif
