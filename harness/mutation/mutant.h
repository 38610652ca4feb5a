/* A planted bug: some edits to a source tree. */
#ifndef HARNESS_MUTATION_MUTANT_H
#define HARNESS_MUTATION_MUTANT_H

#include "harness/base/git_changes.h"
#include "harness/base/hash.h"
#include "harness/base/json.h"

typedef struct {
    const char *file; /* within the source tree */
    size_t offset;
    size_t length;
    const char *replacement;
    size_t line;
    size_t last_line;
    const char *was; /* the lines that it touches, with runs of white space as one space */
    const char *now;
} Edit;

typedef struct {
    const char *name; /* of a named mutant, else NULL */
    const char *description;
    Words stages; /* of a step, at which a named mutant's bug is; may be empty */
    Edit *edits;  /* those of one file do not overlap */
    size_t edit_count;
    Hash id;
    const char *harmless; /* why it cannot change a result, or NULL */
    cJSON *outcome;       /* NULL until it has been tried */
} Mutant;

typedef struct {
    Mutant *items;
    size_t count;
    Arena arena; /* has their strings */
} Mutants;

Mutant *mutants_add(Mutants *mutants, const char *name, const char *description);
/* Adds an edit to the mutant that was added last. */
void mutants_add_edit(Mutants *mutants, const char *file, const char *content, size_t offset,
                      size_t length, const char *replacement);

/* Keeps the mutants for which keep[i] is true. */
void mutants_filter(Mutants *mutants, const bool *keep);
void mutants_free(Mutants *mutants);

/* An edit that touches a file's bytes from `start` up to `end`, or NULL. */
const Edit *edit_within(const Mutant *mutant, const char *file, size_t start, size_t end);
/* A file's content with those of a mutant's edits that are in it. */
char *mutated_content(const Mutant *mutant, const char *file, const char *content);

/* generate.c: every mutant of a C-like source. Comments, strings and directives are left alone. */
void mutants_generate(const char *file, const char *content, Mutants *mutants);

/* lists.c: reads the named mutants. Each must apply to the source exactly once. */
bool mutants_read_named(const char *path, const char *source, Mutants *mutants, Error *error);

/* Marks the mutants that a file lists as harmless. It warns of entries whose line is gone. */
bool mutants_mark_harmless(const char *path, Mutants *mutants, Error *error);

/* choose.c */
bool mutants_keep_changed(Mutants *mutants, const GitChanges *changes, Error *error);
void mutants_sample(Mutants *mutants, size_t size, const char *seed);
void mutants_shard(Mutants *mutants, size_t index, size_t count);

/* changed_code.c: sets `*place` to the FILE:LINE of the first code that has changed in `files`, if
 * any has. The caller frees it. */
bool find_changed_code(const GitChanges *changes, const Words *files, char **place, Error *error);

#endif
