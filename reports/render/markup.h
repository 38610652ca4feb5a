/* Writing HTML, XML and Markdown so that users' text stays text. */
#ifndef REPORTS_RENDER_MARKUP_H
#define REPORTS_RENDER_MARKUP_H

#include "harness/base/text.h"

/* Like text_printf for HTML and XML, but %s is always escaped. There is no way to pass markup as an
 * argument. It knows %s, %zu, %d, %% and the conversions of a double. */
void markup(Text *text, const char *format, ...) PRINTF_LIKE(2);

/* The same for Markdown. Line breaks in an argument become spaces, so it can stand in a table. */
void markdown(Text *text, const char *format, ...) PRINTF_LIKE(2);

/* A path as an address that can only lead to a file beside the page. The caller frees it. */
char *relative_address(const char *path);

/* A fenced block, whose fence is longer than any run of backticks in it. */
void markdown_block(Text *text, const char *content);

/* page.c: the frame of every HTML report. It is one file, with its style and script inside and no
 * way to the network. */
void page_begin(Text *page, const char *title);
char *page_end(Text *page);

#endif
