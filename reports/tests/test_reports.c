#include "harness/base/base64.h"
#include "reports/render/figure.h"
#include "reports/render/render.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static cJSON *results_with(const char *text, const char *status) {
    cJSON *results = results_create();
    cJSON *entry = json_put_object(json_put_array(results, "cases"), NULL);
    cJSON *check = json_put_object(json_put_array(entry, "checks"), NULL);
    static const char *const KEYS[] = {"name", "title", "file", "message", "claim", "description"};
    for (size_t i = 0; i < sizeof KEYS / sizeof *KEYS; i++) {
        json_put(entry, KEYS[i], cJSON_CreateString(text));
        json_put(check, KEYS[i], cJSON_CreateString(text));
    }
    json_put_text(json_put_array(entry, "labels"), NULL, text);
    json_put_text(check, "status", status);
    results_settle_case(entry);
    return results;
}

Test(reports, users_text_stays_text) {
    cJSON *results =
        results_with("</script><img src=x onerror=alert(1)> \"|[a](b)\x1b\xff", "failed");
    char *pages[] = {render_html(results), render_junit(results), render_markdown(results)};
    for (size_t i = 0; i < 3; i++) {
        cr_assert_not_null(strstr(pages[i], "&lt;/script&gt;&lt;img src=x onerror=alert(1)&gt;"),
                           "%zu", i);
        cr_assert(strstr(pages[i], "<img") == NULL && strpbrk(pages[i], "\x1b\xff") == NULL, "%zu",
                  i);
        cr_assert_not_null(strstr(pages[i], i == 2 ? "\"\\|\\[a\\](b)" : "&quot;|"), "%zu", i);
        free(pages[i]);
    }
    cJSON_Delete(results);
}

Test(reports, a_status_that_is_not_known_is_an_error) {
    cJSON *results = results_with("a", "Passed");
    cr_assert_eq(results_exit_code(results), 1);
    cr_assert_str_eq(verdict_word(count_all(results)), "FAILED");
    cJSON_Delete(results);
}

Test(reports, results_of_a_newer_format_or_with_no_checks_are_refused) {
    static const char *const WRONG[][2] = {
        {"{\"format\": 3, \"cases\": []}", "format 3 is newer"},
        {"{\"cases\": []}", "\"format\" is missing"},
        {"{\"format\": 1, \"cases\": [{\"name\": \"a\", \"checks\": []}]}", "not a result file"}};
    for (size_t i = 0; i < 3; i++) {
        Error error;
        cJSON *results = cJSON_Parse(WRONG[i][0]);
        cr_assert(!results_check(results, "r", &error) && strstr(error.text, WRONG[i][1]) != NULL,
                  "%s", error.text);
        cJSON_Delete(results);
    }
}

Test(reports, the_closest_passes_come_first) {
    cJSON *results = cJSON_Parse("{\"cases\": [{\"checks\": [{\"status\": \"passed\", \"margin\": "
                                 "0.9}, {\"status\": \"failed\", \"margin\": -1},"
                                 "{\"status\": \"passed\", \"margin\": 0.1}, {\"status\": "
                                 "\"passed\"}, {\"status\": \"passed\", \"margin\": 0.5}]}]}");
    Located closest[2];
    cr_assert_eq(closest_passes(results, closest, 2), 2);
    cr_assert(json_number(closest[0].check, "margin") == 0.1 &&
              json_number(closest[1].check, "margin") == 0.5);
    cJSON_Delete(results);
}

Test(reports, random_numbers_and_bytes_survive_a_round_trip) {
    unsigned short seed[] = {9, 9, 9};
    for (size_t trial = 0; trial < 200; trial++) {
        unsigned char bytes[8];
        cJSON *list = cJSON_CreateArray();
        for (size_t i = 0; i < sizeof bytes; i++) {
            bytes[i] = (unsigned char)nrand48(seed);
            json_put_number(list, NULL,
                            ldexp(erand48(seed) / 3.0, (int)(nrand48(seed) % 2000) - 1000));
        }
        char *page = json_page(list);
        cJSON *back = cJSON_Parse(page);
        cr_assert(json_equal(list, back), "%s", page);
        Text encoded = {0};
        unsigned char decoded[9];
        base64_encode(&encoded, bytes, 1 + trial % 8);
        Base64 stream = {encoded.data, encoded.data + encoded.length};
        const size_t count = base64_read(&stream, decoded, sizeof decoded);
        cr_assert(count == 1 + trial % 8 && memcmp(decoded, bytes, count) == 0);
        text_free(&encoded);
        cJSON_Delete(back);
        cJSON_Delete(list);
        free(page);
    }
}

Test(reports, every_range_gets_a_few_distinct_ticks) {
    unsigned short seed[] = {5, 5, 5};
    for (int trial = 0; trial < 2000; trial++) {
        const bool logarithmic = trial % 2;
        const double low =
            (logarithmic || trial % 4 ? 1.0 : -1.0) * pow(10.0, 40.0 * erand48(seed) - 20.0);
        const Axis axis = axis_over(low, low + fabs(low) * pow(10.0, 30.0 * erand48(seed) - 15.0),
                                    logarithmic, 0.05, 5);
        cr_assert(axis.tick_count >= 2 && axis.tick_count <= 9, "trial %d has %zu", trial,
                  axis.tick_count);
        for (size_t i = 1; i < axis.tick_count; i++) {
            cr_assert(!same_text(axis.labels[i].text, axis.labels[i - 1].text) &&
                          strlen(axis.labels[i].text) <= 10,
                      "trial %d: %s", trial, axis.labels[i].text);
        }
    }
}

Test(reports, a_check_that_was_not_run_leaves_no_green_exit_code) {
    AUTO_JSON cJSON *results = cJSON_Parse(
        "{\"cases\": [{\"checks\": [{\"status\": \"passed\"}, {\"status\": \"skipped\"}]}]}");
    cr_assert_eq(results_exit_code(results), 0);
    cJSON *passed = json_first(json_get(json_first(json_get(results, "cases")), "checks"));
    json_put_flag(passed->next, "not_run", true);
    cr_assert_eq(results_exit_code(results), 1);
}
