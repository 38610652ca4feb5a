/* What every HTML report shares: one file, with its style and script inside and no way to the
 * network. */
#ifndef REPORTS_PAGE_H
#define REPORTS_PAGE_H

#include "harness/base/text.h"

void page_begin(Text *page, const char *title);
char *page_end(Text *page);

/* The files of assets/: a name and then its content, for each, and then NULL. */
extern const char *const REPORT_ASSETS[];

#endif
