/* Which files must be compiled again when one changes, whatever the build believes. */
#ifndef HARNESS_MUTATION_DEPENDENTS_H
#define HARNESS_MUTATION_DEPENDENTS_H

#include "harness/builds/tree.h"
#include "harness/mutation/mutant.h"

typedef struct {
    const char *file; /* as the mutants name it */
    Words affected;   /* itself first, then all that include it or use its modules, at any depth */
    bool untraced;    /* it can reach the program in some way that no `include` shows */
} MutatedFile;

typedef struct {
    MutatedFile *files; /* of the mutants that are still to be tried */
    size_t count;
    Words affected; /* by any of them, sorted */
} Dependents;

/* Fills in {0}, and fails for a mutant of a file that is not the tree's. Free them either way. */
bool dependents_find(const Tree *tree, const Mutants *mutants, const char *build,
                     Dependents *dependents, Error *error);
void dependents_free(Dependents *dependents);

/* NULL if no mutant changes that file. */
const MutatedFile *dependents_of(const Dependents *dependents, const char *file);

#endif
