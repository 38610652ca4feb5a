/* Results as text. Colour is used only on a terminal, and never with NO_COLOR set. */
#ifndef REPORTS_TERMINAL_H
#define REPORTS_TERMINAL_H

#include "reports/results.h"

#include <stdio.h>

bool is_terminal(FILE *stream);

/* Prints text that may hold anything, with control characters made visible. */
void print_line(FILE *stream, const char *format, ...) PRINTF_LIKE(2);

void print_warning(FILE *stream, const char *case_name, const char *text);

/* One line for the case, and the details of each check that failed. */
void terminal_case(FILE *stream, const cJSON *entry);

/* The warnings, what moved, where the report is (unless `folder` is NULL), and last the counts. */
void terminal_summary(FILE *stream, const cJSON *results, const char *folder);

#endif
