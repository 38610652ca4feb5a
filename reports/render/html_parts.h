/* The parts of index.html that html.c puts in order. */
#ifndef REPORTS_RENDER_HTML_PARTS_H
#define REPORTS_RENDER_HTML_PARTS_H

#include "reports/render/figure.h"
#include "reports/results/results.h"

void html_header(Text *page, const cJSON *results, Counts counts);
void html_cases(Text *page, Shapes *shapes, const cJSON *results);
void html_measurements(Text *page, Located which);

/* html_changes.c */
void html_changes(Text *page, const cJSON *results);
void html_trend_news(Text *page, const cJSON *results);

/* html_check.c: a check's claim, measurements, pictures and command, and what leads to one. */
void html_check(Text *page, Shapes *shapes, Located which, bool open);
char *check_anchor(const char *case_name, const char *check_name); /* the caller frees it */
void html_link(Text *page, const char *case_name, const char *check_name);
void html_badge(Text *page, const cJSON *item);
void html_command(Text *page, const char *command, bool shrunk);

#endif
