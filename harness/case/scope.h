/* The names that a case's expressions may use, and those expressions as trees. */
#ifndef HARNESS_CASE_SCOPE_H
#define HARNESS_CASE_SCOPE_H

#include "harness/case/document.h"
#include "harness/expression/expression.h"

/* The slots of the variables. Those of the parameters follow the array slots. */
typedef enum { VAR_X, VAR_Y, VAR_Z, VAR_T, VAR_S, VAR_RHO, VARIABLES } Variable;
/* rho is an unknown, and so is each other field of the equations. Those share this slot. */
enum { VAR_FIELD = VARIABLES };

enum {
    USES_SPACE = 1 << VAR_X | 1 << VAR_Y | 1 << VAR_Z,
    USES_TIME = 1 << VAR_T,
    USES_S = 1 << VAR_S,
    USES_RHO = 1 << VAR_RHO,
    USES_FIELD = 1 << VAR_FIELD
};

extern const char *const RESERVED_NAMES[]; /* the variables, in order, then pi and case_dir */

typedef struct Scope Scope;

/* Problems go to the document, which must outlive the scope. */
Scope *scope_create(Document *document);
void scope_destroy(Scope *scope);
/* Call this after the document has gained values. What was compiled before is compiled again. */
void scope_note_new_origins(Scope *scope);

/* For trees that are made from the scope's own. */
Forest *scope_forest(Scope *scope);

void scope_add_parameter(Scope *scope, const cJSON *node, size_t slot, bool is_text);
/* A field is the meaning of a name that has no other, and in an equation of any name. */
void scope_add_field(Scope *scope, const char *name);
/* Makes a default that was copied from the file stand for its original. */
void scope_add_copy(Scope *scope, const cJSON *copy, const cJSON *original);
/* Declares and compiles the members of "define". */
void scope_add_defines(Scope *scope, const cJSON *defines);
bool scope_has(const Scope *scope, const char *name);
/* What a name stands for. NULL if it is unknown, text, or a broken define. */
const Expression *scope_tree(Scope *scope, const char *name);

/* Compiles a number or an expression, once, with its defines put in. It may use only the variables
 * in `allowed`. NULL if that fails. */
const Expression *scope_compile(Scope *scope, const cJSON *node, unsigned allowed);
const Expression *scope_compile_equation(Scope *scope, const cJSON *node, unsigned allowed);
/* Adds the defines that a compiled expression uses, directly or through others. */
void scope_list_defines(const Scope *scope, const cJSON *node, Words *names);

/* A value for each slot of a scope. */
typedef struct {
    Scope *scope;
    const double *values;
    size_t count;
} Bindings;

/* NaN if there is no tree, if it depends on position or time, or if the bindings have no values. */
double tree_value(Bindings bindings, const Expression *tree);
/* Of a number, or an expression of the parameters. NaN for NULL. */
double bindings_value(Bindings bindings, const cJSON *node);

#endif
