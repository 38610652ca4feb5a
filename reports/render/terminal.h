/* Results as text. Colour is used only on a terminal, and never with NO_COLOR set. */
#ifndef REPORTS_RENDER_TERMINAL_H
#define REPORTS_RENDER_TERMINAL_H

#include "reports/results/results.h"

bool is_terminal(FILE *stream);

void print_lines(FILE *stream, const Words *lines);
void print_warning(FILE *stream, const char *case_name, const char *text);

/* What a command prints of its results. Starts as {stream, verbose}. */
typedef struct {
    FILE *stream;
    bool verbose; /* every case, and the details of every failure */
    size_t lines; /* so far */
    Words held;   /* the names of the cases that have no line yet */
} Screen;

/* Prints a line for a case. After the first few, the line is held back until the summary, because
 * the findings may need the room. A case that --fail-fast spared has a line only if `verbose`. */
void terminal_case(Screen *screen, const cJSON *entry);

/* The warnings, what moved, the findings, where the report is (unless `folder` is NULL), and last
 * the counts. It ends the screen. */
void terminal_summary(Screen *screen, const cJSON *results, const char *folder);

/* terminal_findings.c: the findings in at most so many lines. */
void terminal_findings(FILE *stream, const cJSON *results, size_t room);
/* Adds the lines of failure_details, indented. */
void add_detail_lines(Words *lines, const cJSON *entry, const cJSON *check, size_t most);

#endif
