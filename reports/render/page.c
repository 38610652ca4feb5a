/* The frame that every HTML report shares. */
#include "harness/base/words.h"
#include "reports/render/markup.h"

/* The files of assets/: a name and then its content, for each, and then NULL. */
extern const char *const REPORT_ASSETS[];

void page_begin(Text *page, const char *title) {
    markup(page,
           "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta "
           "name=\"generator\" content=\"machgate\">\n"
           "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; img-src "
           "data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n"
           "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"><link "
           "rel=\"icon\" href=\"data:,\">\n<title>%s</title>\n",
           title);
    text_printf(page, "<style>\n%s</style></head>\n<body><main>\n",
                embedded_file(REPORT_ASSETS, "report.css"));
}

char *page_end(Text *page) {
    text_printf(page, "</main>\n<script>\n%s%s</script></body></html>\n",
                embedded_file(REPORT_ASSETS, "filter.js"),
                embedded_file(REPORT_ASSETS, "report.js"));
    return text_take(page);
}
