#include "harness/diagnosis/conditions.h"

#include <string.h>

/* Bit 0 is for a case that does not tell its dimensions. */
static unsigned dimensions_bit(const cJSON *entry) {
    return 1U << (json_size(entry, "dimensions") & 3U);
}

static void add_dimension_list(Text *text, unsigned bits) {
    const char *separator = "";
    for (size_t d = 1; d <= 3; d++) {
        if (bits >> d & 1U) {
            text_printf(text, "%s%zuD", separator, d);
            separator = " and ";
        }
    }
}

/* Any failure of the solver counts, also one of another finding, since it may be the same bug. The
 * passes count only if they are of the lead's kind, which could have seen it. */
static void add_dimensions(Text *text, const Failure *lead, const cJSON *results) {
    unsigned present = 0;
    unsigned failing = 0;
    unsigned passing = 0;
    JSON_EACH(entry, json_get(results, "cases")) {
        if (!have_same_solver(entry, lead->entry)) {
            continue;
        }
        present |= dimensions_bit(entry);
        JSON_EACH(check, json_get(entry, "checks")) {
            failing |= is_failure(check) || json_flag(check, "not_run") ? dimensions_bit(entry) : 0;
            if (has_passed(check) && !expects_failure(check) &&
                same_key(check, lead->check, "kind")) {
                passing |= dimensions_bit(entry);
            }
        }
    }
    const unsigned clean = present & ~failing & ~1U;
    if (clean != 0 && (clean & ~passing) == 0 && (failing & 1U) == 0) {
        text_add(text, " Only cases in ");
        add_dimension_list(text, failing);
        text_add(text, " fail; those in ");
        add_dimension_list(text, clean);
        text_add(text, " pass.");
    }
}

/* Adds the part of a run's label that starts with `start`, such as "scheme=". */
static void add_setting(Words *settings, const char *label, const char *start) {
    AUTO(words_free) Words parts = words_between(label, ",");
    for (size_t i = 0; i < parts.count; i++) {
        if (starts_with(parts.items[i], start)) {
            words_add_once(settings, parts.items[i]);
        }
    }
}

/* Says so if one parameter's values part the check's runs into those that fail and those that pass.
 */
static bool add_parameter(Text *text, const Failure *lead, const char *start) {
    AUTO(words_free) Words failing = {0};
    AUTO(words_free) Words all = {0};
    JSON_EACH(measurement, json_get(lead->check, "measurements")) {
        add_setting(&all, json_text(measurement, "run"), start);
        if (is_failure(measurement)) {
            add_setting(&failing, json_text(measurement, "run"), start);
        }
    }
    AUTO(text_free) Text passing = {0};
    for (size_t i = 0; i < all.count; i++) {
        if (!words_have(&failing, all.items[i])) {
            text_join(&passing, " and ", all.items[i]);
        }
    }
    if (passing.length > 0) {
        AUTO_FREE char *list = words_joined(&failing, " and ");
        text_printf(text, " %s › %s fails only with %s, and passes with %s.",
                    json_text(lead->entry, "name"), json_text(lead->check, "name"), list,
                    passing.data);
    }
    return passing.length > 0;
}

/* Draws are no sweep, and the runs of a comparison do not pass or fail on their own. Nor do those
 * of a sweep that broke down, of which only the broken ones are recorded. */
static void add_parameters(Text *text, const Failure *lead) {
    if (json_get(lead->entry, "draws") != NULL || lead->stage == &GENERAL_STAGES[IN_A_SETTING] ||
        expects_failure(lead->check) || !same_text(status_of(lead->check), "failed")) {
        return;
    }
    const cJSON *measurements = json_get(lead->check, "measurements");
    AUTO(words_free) Words parts = words_between(json_text(json_first(measurements), "run"), ",");
    for (size_t i = 0; i < parts.count; i++) {
        const int length = (int)strcspn(parts.items[i], "=");
        AUTO_FREE char *start = formatted("%.*s=", length, parts.items[i]);
        bool in_every_label = true;
        JSON_EACH(measurement, measurements) {
            in_every_label = in_every_label && strstr(json_text(measurement, "run"), start) != NULL;
        }
        if (in_every_label && add_parameter(text, lead, start)) {
            return;
        }
    }
}

void add_conditions(Text *text, const Failure *lead, const cJSON *results) {
    if (lead->stage != NULL) {
        add_dimensions(text, lead, results);
    }
    add_parameters(text, lead);
}
