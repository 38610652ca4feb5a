/* The parts of index.html that html.c puts in order. */
#ifndef REPORTS_RENDER_HTML_PARTS_H
#define REPORTS_RENDER_HTML_PARTS_H

#include "reports/results/results.h"

void html_header(Text *page, const cJSON *results);
void html_cases(Text *page, const cJSON *results);

/* html_check.c: a check's claim, measurements, pictures and command, and what leads to one. */
void html_check(Text *page, Located which, bool open);
void html_link(Text *page, const char *case_name, const char *check_name);
void html_badge(Text *page, const cJSON *item);
void html_command(Text *page, const char *command);

#endif
