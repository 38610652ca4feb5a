#include "reports/render/unselected.h"

/* Merged results have only the request of their first part, so the checks are looked at too. */
char *unselected_line(const cJSON *results) {
    AUTO(words_free) Words parts = json_words(json_get(json_get(results, "request"), "check"));
    if (parts.count > 0) {
        AUTO_FREE char *joined = words_joined(&parts, "\" and \"");
        return formatted("Only the checks with \"%s\" in their name were run (--check).", joined);
    }
    size_t count = 0;
    JSON_EACH(entry, json_get(results, "cases")) {
        JSON_EACH(check, json_get(entry, "checks")) {
            count += json_flag(check, "unselected");
        }
    }
    return count > 0 ? formatted("Left out by --check: %zu check%s.", count, plural(count))
                     : copy_of("");
}
