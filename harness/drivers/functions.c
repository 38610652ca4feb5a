#include "harness/drivers/functions.h"

#include "harness/drivers/remade.h"
#include "harness/drivers/transform/problem.h"

Functions functions_of_solve(const Run *run, const Changes *changes) {
    Case *c = run->c;
    Functions functions = remade_functions(c, changes);
    if (changes != NULL && changes->transformed) {
        /* The check has reviewed this. A function that failed anyway is NaN, and is not printed. */
        transform_functions(scope_forest(c->scope), &c->arena, run, &changes->transform, &functions,
                            IGNORED_ERROR);
    }
    return functions;
}
