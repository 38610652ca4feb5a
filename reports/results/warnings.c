#include "reports/results/warnings.h"

void results_warn(cJSON *results, const char *case_name, const char *text) {
    cJSON *warning = json_put_object(json_get(results, "warnings"), NULL);
    json_put_text(warning, "case", case_name);
    json_put_text(warning, "text", text);
}

Words warnings_of(const cJSON *results, const char *case_name) {
    Words texts = {0};
    JSON_EACH(warning, json_get(results, "warnings")) {
        if (same_text(json_text(warning, "case"), case_name)) {
            words_add(&texts, json_text(warning, "text"));
        }
    }
    return texts;
}

void fail_on_warnings(cJSON *entry, const Words *warnings) {
    bool needed = warnings->count > 0;
    JSON_EACH(check, json_get(entry, "checks")) {
        needed = needed && !same_text(json_text(check, "kind"), WARNINGS_KIND);
    }
    if (!needed) {
        return;
    }
    AUTO_FREE char *message = words_joined(warnings, "\n");
    cJSON *check =
        results_add_check(entry, "warnings (--strict)", WARNINGS_KIND, "failed", message);
    json_put_text(check, "claim", "With --strict, the case must have no warning.");
    const char *command = json_text(entry, "command");
    if (command[0] != '\0' && !ends_with(command, " --strict")) {
        json_printf(entry, "command", "%s --strict", command);
    }
    results_settle_case(entry);
}

void results_make_strict(cJSON *results) {
    AUTO(case_index_free) CaseIndex index = case_index(results);
    AUTO(words_free) Words done = {0};
    JSON_EACH(warning, json_get(results, "warnings")) {
        const char *name = json_text(warning, "case");
        if (words_have(&done, name)) {
            continue;
        }
        words_add(&done, name);
        cJSON *entry = case_index_find(&index, name);
        if (entry == NULL) {
            entry = json_put_object(json_get(results, "cases"), NULL);
            json_put_text(entry, "name", name);
            json_put_array(entry, "checks");
        }
        AUTO(words_free) Words texts = warnings_of(results, name);
        fail_on_warnings(entry, &texts);
    }
}
