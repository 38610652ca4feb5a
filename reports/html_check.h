/* One check in index.html. */
#ifndef REPORTS_HTML_CHECK_H
#define REPORTS_HTML_CHECK_H

#include "reports/results.h"

/* The check's id in the page. It depends only on the two names, so links last from run to run. */
char *check_anchor(const char *case_name, const char *check_name);

void html_badge(Text *page, const cJSON *item);

/* Its claim, measurements, pictures and command. A failure is open, and names its case. */
void html_check(Text *page, const cJSON *entry, const cJSON *check);

#endif
