/* As much of C, C++ and Fortran as it takes to know what a changed line is. */
#ifndef HARNESS_CODE_STATEMENTS_H
#define HARNESS_CODE_STATEMENTS_H

#include "harness/base/words.h"

typedef enum { OTHER_LANGUAGE, HEADER, C_LIKE, FREE_FORTRAN, FIXED_FORTRAN } Language;

Language language_of(const char *path);

/* Whether a file is a source that a compiler is given, and so no header. */
bool is_compiled_alone(const char *path);

/* For each line, from 1, the first line of its statement, or 0 if it is blank, a comment or for the
 * preprocessor. The caller frees it. */
size_t *find_statements(const Words *text, Language language);

/* Whether a statement that starts so is an assignment, a test or the like. In doubt, no. */
bool is_plainly_executable(const char *line, Language language);

/* For each line, from 1, whether a statement that is a call starts on it, inside a function of C or
 * C++. The caller frees it. */
bool *find_calls(const Words *text);

bool has_procedures(const Words *text, Language language);

#endif
