#include "harness/drivers/functions.h"

#include "harness/drivers/remade.h"

Functions functions_of_solve(const Run *run, const Changes *changes) {
    return remade_functions(run->c, changes);
}
