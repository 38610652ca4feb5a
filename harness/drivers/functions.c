#include "harness/drivers/functions.h"

Functions functions_of_solve(const Run *run, const Changes *changes) {
    (void)changes;
    return stated_functions(run->c);
}
