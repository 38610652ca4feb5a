/* What copying a source tree needs to know and to do for one file. */
#ifndef HARNESS_BUILDS_TREE_FILES_H
#define HARNESS_BUILDS_TREE_FILES_H

#include "harness/builds/tree.h"

#include <sys/stat.h>

typedef enum { NOT_COMPILED, OBJECT_FILE, PROGRAM_FILE } CompiledKind;

/* An archive or a Fortran module counts as an object, and a shared library as a program. */
CompiledKind compiled_kind(const char *path);

/* These go by the name alone. `endings` ends in NULL, and letter case does not count. */
bool has_one_ending_of(const char *name, const char *const *endings);
bool is_code(const char *name); /* C, C++, CUDA or Fortran, or a header */
bool is_library(const char *name);
bool is_makefile(const char *name);
/* What Ninja or CMake notes for itself. The tool keeps it right even through a build that fails. */
bool is_build_tools_own(const char *name);

/* Whether it comes and goes while one works, or ties a copy to the original's place. */
bool is_of_no_use_to_builds(const char *path);
/* Whether a file in this folder is one of machgate's cases. */
bool is_case_in(const char *folder, const char *name);

/* A date for a file that a build must take for older than its sources. */
extern const struct timespec BEFORE_EVERY_SOURCE;

/* Nothing may be at `to` yet. */
bool copy_bytes(const char *from, const char *to, Error *error);
/* The same, but in a text file, absolute paths into the tree are made to lead into `copy`. */
bool copy_redirected(const Tree *tree, const char *from, const char *copy, const char *to,
                     Error *error);
/* Gives a copy its permissions and its time of change. */
bool set_mode_and_time(const char *path, mode_t mode, struct timespec time, Error *error);

#endif
