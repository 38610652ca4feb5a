/* One `machgate mutate`. This header is for its two files. */
#ifndef HARNESS_COMMANDS_MUTATE_COMMAND_H
#define HARNESS_COMMANDS_MUTATE_COMMAND_H

#include "harness/commands/case_builds.h"
#include "harness/mutation/campaign.h"
#include "reports/render/folder.h"

typedef struct {
    Options *options;
    Tree tree;
    Request request;
    Builds builds; /* that the cases state */
    Mutants mutants;
    Words files;     /* that mutants are generated from */
    char *unmutated; /* a place of changed code, if the change gives no mutant at all */
    Campaign campaign;
    const char *harmless;
    OutFolder out;
    Arena arena;
} MutateCommand;

/* mutate_choice.c: reads the cases, finds their source and its builds, and makes the mutants. */
bool choose_mutants(MutateCommand *s, Error *error);

/* The default files, lists and second command are those of this project's own solver. */
bool takes_defaults(const MutateCommand *s);
bool has_built_in_solver(const Collection *cases);

#endif
