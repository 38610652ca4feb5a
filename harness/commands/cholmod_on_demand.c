/* CHOLMOD brings eleven other libraries, and loading them is over a third of what it takes to start
 * machgate. Few processes factor a matrix. So the command defines the functions that the solver
 * calls, each of which passes its call on, and the first of them loads the library. */
#include "harness/base/loading.h"
#include "harness/base/process.h"

#include <cholmod.h>
#include <stdlib.h>

#define FUNCTIONS(ROW)                                                                             \
    ROW(cholmod_start)                                                                             \
    ROW(cholmod_finish)                                                                            \
    ROW(cholmod_allocate_triplet)                                                                  \
    ROW(cholmod_triplet_to_sparse)                                                                 \
    ROW(cholmod_analyze)                                                                           \
    ROW(cholmod_factorize)                                                                         \
    ROW(cholmod_solve2)                                                                            \
    ROW(cholmod_free_triplet)                                                                      \
    ROW(cholmod_free_sparse)                                                                       \
    ROW(cholmod_free_factor)                                                                       \
    ROW(cholmod_free_dense)

typedef struct {
    FUNCTIONS(POINTER_TO)
} Functions;

static Functions functions;

#define AS_SYMBOL(name) {#name, &functions.name},
static const Symbol SYMBOLS[] = {FUNCTIONS(AS_SYMBOL){0}};

/* Only a worker comes here, so a library that is missing costs one run. */
static const Functions *loaded(void) {
    static Library library = {"libsuitesparse", MACHGATE_CHOLMOD_SONAME, SYMBOLS};
    Error error;
    if (!library_load(&library, "the solver's matrix", &error)) {
        fprintf(stderr, "machgate: %s\n", error.text);
        exit(EXIT_WRONG_REQUEST);
    }
    return &functions;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): CHOLMOD's are A, L and T */
int cholmod_start(cholmod_common *common) {
    return loaded()->cholmod_start(common);
}

int cholmod_finish(cholmod_common *common) {
    return loaded()->cholmod_finish(common);
}

cholmod_triplet *cholmod_allocate_triplet(size_t rows, size_t columns, size_t room, int stype,
                                          int xtype, cholmod_common *common) {
    return loaded()->cholmod_allocate_triplet(rows, columns, room, stype, xtype, common);
}

cholmod_sparse *cholmod_triplet_to_sparse(cholmod_triplet *entries, size_t room,
                                          cholmod_common *common) {
    return loaded()->cholmod_triplet_to_sparse(entries, room, common);
}

cholmod_factor *cholmod_analyze(cholmod_sparse *matrix, cholmod_common *common) {
    return loaded()->cholmod_analyze(matrix, common);
}

int cholmod_factorize(cholmod_sparse *matrix, cholmod_factor *factor, cholmod_common *common) {
    return loaded()->cholmod_factorize(matrix, factor, common);
}

int cholmod_solve2(int system, cholmod_factor *factor, cholmod_dense *b, cholmod_sparse *b_set,
                   cholmod_dense **x, cholmod_sparse **x_set, cholmod_dense **y, cholmod_dense **e,
                   cholmod_common *common) {
    return loaded()->cholmod_solve2(system, factor, b, b_set, x, x_set, y, e, common);
}

int cholmod_free_triplet(cholmod_triplet **entries, cholmod_common *common) {
    return loaded()->cholmod_free_triplet(entries, common);
}

int cholmod_free_sparse(cholmod_sparse **matrix, cholmod_common *common) {
    return loaded()->cholmod_free_sparse(matrix, common);
}

int cholmod_free_factor(cholmod_factor **factor, cholmod_common *common) {
    return loaded()->cholmod_free_factor(factor, common);
}

int cholmod_free_dense(cholmod_dense **matrix, cholmod_common *common) {
    return loaded()->cholmod_free_dense(matrix, common);
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
