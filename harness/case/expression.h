/* The words of an expression, checked before muParser sees them. muParser alone would take `x = 3`
 * as an assignment and `1,5` as 5, and would regroup constants so that digits are lost. */
#ifndef HARNESS_CASE_EXPRESSION_H
#define HARNESS_CASE_EXPRESSION_H

#include "harness/base/words.h"

#include <muParserDLL.h>

typedef struct {
    Text text;   /* for muParser; constant i is the variable _i */
    Words names; /* the variables used, each once */
    double *constants;
    size_t constant_count;
} Expression;

bool expression_read(const char *source, Expression *expression, Error *error);
void expression_free(Expression *expression);

bool is_identifier(const char *word);
bool is_function_name(const char *word);
void add_function_names(Words *names);

/* Replaces muParser's functions with ours. */
void define_functions(muParserHandle_t parser);

#endif
