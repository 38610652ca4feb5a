/* The names that a case's expressions may use, and those expressions compiled. */
#ifndef HARNESS_CASE_SCOPE_H
#define HARNESS_CASE_SCOPE_H

#include "harness/case/document.h"

typedef enum { VAR_X, VAR_Y, VAR_Z, VAR_T, VAR_S, VAR_RHO, VARIABLES } Variable;

enum {
    USES_SPACE = 1 << VAR_X | 1 << VAR_Y | 1 << VAR_Z,
    USES_TIME = 1 << VAR_T,
    USES_S = 1 << VAR_S,
    USES_RHO = 1 << VAR_RHO
};

extern const char *const RESERVED_NAMES[]; /* the variables, in order, then pi and case_dir */

typedef struct Scope Scope;
typedef struct Formula Formula;

/* Problems go to the document, which must outlive the scope. */
Scope *scope_create(Document *document);
void scope_destroy(Scope *scope);

/* Declares a parameter by its node, and returns where its value goes. NULL if the name is refused.
 */
double *scope_add_parameter(Scope *scope, const cJSON *node, bool is_text);

/* Declares and compiles the members of "define". */
void scope_add_defines(Scope *scope, const cJSON *defines);

bool scope_has(const Scope *scope, const char *name);
double *scope_variable(Scope *scope, Variable variable);

/* Compiles a number or an expression, once. It may use only the variables in `allowed`.
 * NULL if that fails. */
const Formula *scope_compile(Scope *scope, const cJSON *node, unsigned allowed);

/* The variables that a formula uses, directly or through defines. */
unsigned formula_uses(const Formula *formula);
void formula_add_defines(const Formula *formula, Words *names);
double formula_value(const Formula *formula);

#endif
