/* Which files must be compiled again when one changes, whatever a makefile says. */
#ifndef HARNESS_CODE_INCLUDERS_H
#define HARNESS_CODE_INCLUDERS_H

#include "harness/code/includes.h"

/* A file is known by its place in `files`, which must outlive this. */
typedef struct {
    const Words *files;
    IncludeGraph reversed; /* for each file, those that may take code from it */
    Includes computed;     /* the files with an `#include MACRO` */
    Words forced;          /* the names of the headers that a compiler's option includes */
} Includers;

Includers includers_of(const char *root, const Words *files);
void includers_add(Includers *includers, size_t file, size_t includer);
/* Looks for options such as -include in a command, a script or a makefile. */
void includers_read_options(Includers *includers, const char *text);
void includers_free(Includers *includers);

/* Adds the file's name, and then all that may include it or use its modules, at any depth. False if
 * it can also reach the program in some way that no `include` shows. */
bool includers_follow(const Includers *includers, size_t file, Words *affected);

#endif
