/* Trees as code. Only numbers, operators and the names of variables are printed, so nothing of a
 * user's text can become code. */
#ifndef HARNESS_EXPRESSION_PRINT_H
#define HARNESS_EXPRESSION_PRINT_H

#include "harness/expression/expression.h"

typedef enum { IN_C, IN_FORTRAN, IN_PYTHON, IN_PLAIN } Language;

extern const char *const LANGUAGE_NAMES[]; /* in that order, and then NULL */

/* One expression, in brackets where it needs them to stand inside another. It fails if that would
 * be too large. Only the plain language has unknowns. */
bool expression_print(const Expression *tree, Language language, Text *text, Error *error);

/* Gives each tree a short expression in `results`. What they share, or what is long, is first
 * assigned to a local: `assignments` get "v1 = …", or in Fortran "v(1) = …". */
void expression_print_shared(const Expression *const *trees, size_t count, Language language,
                             Words *assignments, Words *results);

/* Adds Fortran, going on to a new line wherever one would pass `width` columns. */
void fortran_add_wrapped(Text *text, const char *code, size_t width);

/* Functions of x, y, z and t, which are called PREFIX_NAME. */
typedef struct {
    const char *prefix;
    const char **names;
    const Expression **trees; /* simplified, and with no other variable */
    size_t count;
} FunctionGroup;

/* module.c: a whole file, in any language but the plain one. */
void module_print(const FunctionGroup *groups, size_t count, Language language, Text *text);

#endif
