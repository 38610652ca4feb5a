#include "harness/drivers/functions.h"

#include "harness/drivers/blended.h"
#include "harness/drivers/remade.h"

Functions functions_of_solve(const Run *run, const Changes *changes) {
    if (changes != NULL && changes->blend != NULL) {
        return blended_functions(run->c, changes);
    }
    return remade_functions(run->c, changes);
}
