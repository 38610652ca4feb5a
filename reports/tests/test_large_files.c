/* Format 2 of results.json and of a record's line loses nothing that format 1 has. */
#include "harness/tests/support.h"
#include "reports/results/packing.h"
#include "reports/trend/record.h"

SANDBOXED(large_files);

static const char *const SUBJECTS[] = {"drag", "a/b", "\"é\\"};

static void add_measurement(cJSON *check, const char *start, const char *subject, size_t draw,
                            unsigned short *seed) {
    cJSON *m = json_put_object(json_get(check, "measurements"), NULL);
    json_printf(m, "id", "%s/draw=%zu/%s", start, draw, subject);
    json_printf(m, "run", "draw=%zu", draw);
    json_put_text(m, "status", "passed");
    json_printf(m, "what", "the %s%s", subject, draw % 2 == 0 ? "" : " again");
    json_put_number(m, "value", subject == SUBJECTS[1] ? 0.0 : random_double(seed));
    json_put_number(m, "min", subject == SUBJECTS[2] && draw % 3 == 0 ? random_double(seed) : NAN);
    json_put_number(m, "max", 1e300);
    json_put_number(m, "margin", draw == 7 ? 0.25 : 0.5);
}

/* Some subjects lack some draws. Each check has a figure of `figure_bytes`. */
static cJSON *add_case(cJSON *results, const char *name, size_t draws, int figure_bytes,
                       unsigned short *seed) {
    cJSON *entry = json_put_object(json_get(results, "cases"), NULL);
    json_put_text(entry, "name", name);
    json_put_number(entry, "seconds", 1.0);
    json_put_number(entry, "draws", (double)draws);
    json_put(entry, "problems", cJSON_Parse("[{\"run\": \"draw=0\"}, {\"run\": \"draw=1\"}]"));
    json_put_array(entry, "checks");
    for (int k = 0; k < 2; k++) {
        cJSON *check = results_add_check(entry, k == 0 ? "one" : "t/wo", "runs", "passed", "");
        AUTO_FREE char *start = formatted("%s/%s", name, json_text(check, "name"));
        json_put(check, "judged", cJSON_Duplicate(json_get(entry, "problems"), true));
        json_put_text(json_put_object(check, "past"), "type", "plot");
        json_put_array(check, "measurements");
        for (size_t i = 0; i < COUNT(SUBJECTS) * draws; i++) {
            if (k == 0 || erand48(seed) < 0.9) {
                add_measurement(check, start, SUBJECTS[i % COUNT(SUBJECTS)], i / COUNT(SUBJECTS),
                                seed);
            }
        }
        json_printf(json_put_object(json_put_array(check, "figures"), NULL), "title", "%*s",
                    figure_bytes, name);
    }
    results_settle_case(entry);
    return entry;
}

static cJSON *results_of(size_t draws, int figure_bytes, unsigned short *seed) {
    cJSON *results = results_create();
    json_put_text(results, "commit", "c");
    json_put_array(results, "cases");
    add_case(results, "drawn", draws, figure_bytes, seed);
    cJSON_DeleteItemFromObject(add_case(results, "swept", draws, figure_bytes, seed), "draws");
    cJSON *failed = add_case(results, "failed", draws, figure_bytes, seed);
    json_put_text(json_first(json_get(failed, "checks")), "status", "failed");
    json_put_text(json_first(json_get(failed, "checks")), "expect_failure", "it is known");
    results_settle_case(failed);
    return results;
}

static cJSON *read_raw(const char *path) {
    Error error;
    cJSON *json = json_read(path, &error);
    cr_assert_not_null(json, "%s", error.text);
    return json;
}

static const cJSON *of_first_check(const cJSON *results, int place, const char *key) {
    const cJSON *entry = cJSON_GetArrayItem(json_get(results, "cases"), place);
    return json_get(json_first(json_get(entry, "checks")), key);
}

Test(large_files, packed_results_read_back_whole_and_show_what_the_manual_says) {
    AUTO_JSON cJSON *results = results_of(10, 600000, (unsigned short[3]){1});
    cr_assert(json_write("whole.json", results, IGNORED_ERROR));
    EXITS(1, "machgate report whole.json -o out");
    AUTO_JSON cJSON *raw = read_raw("out/results.json");
    NEAR(json_number(raw, "format"), 2.0, 0.0);
    cr_assert_eq(json_count(of_first_check(raw, 0, "measurements")), COUNT(SUBJECTS));
    JSON_EACH(m, of_first_check(raw, 0, "measurements")) {
        cr_assert_str_eq(json_text(m, "run"), "draw=7");
    }
    cr_assert_eq(json_count(json_get(json_first(json_get(raw, "cases")), "problems")), 2);
    cr_assert_eq(json_count(of_first_check(raw, 0, "judged")), 2);
    cr_assert_not_null(of_first_check(raw, 0, "past"));
    cr_assert_eq(json_count(of_first_check(raw, 1, "measurements")), 10 * COUNT(SUBJECTS));
    cr_assert_eq(json_count(of_first_check(raw, 1, "figures")), 0);
    cr_assert_eq(json_count(of_first_check(raw, 2, "figures")), 1);

    AUTO_JSON cJSON *read = results_read("out", IGNORED_ERROR);
    JSON_EACH(entry, json_get(read, "cases")) {
        cJSON_DeleteItemFromObject(entry, "run_id"); /* which `report` adds */
    }
    cr_assert(json_equal(json_get(read, "cases"), json_get(results, "cases")));
    NEAR(json_number(read, "format"), 1.0, 0.0);
}

Test(large_files, small_results_stay_as_they_are) {
    AUTO_JSON cJSON *results = results_of(10, 5000, (unsigned short[3]){1});
    AUTO_JSON cJSON *written = results_packed(results);
    cr_assert(json_equal(written, results));
}

Test(large_files, a_damaged_packed_case_is_refused) {
    static const char *const EDITS[] = {
        "s/(\"packed\": \".{60})..../\\1AAAA/", "s/(\"packed\": \".{60})[^\"]*/\\1/",
        "s/\"packed\": \"[^\"]*\"/\"packed\": 7/", "s/\"checks\": \\[$/&{\"name\": \"added\"},/"};
    AUTO_JSON cJSON *results = results_of(2, 600000, (unsigned short[3]){1});
    cr_assert(json_write("whole.json", results, IGNORED_ERROR));
    EXITS(1, "machgate report whole.json -o out");
    for (size_t i = 0; i < COUNT(EDITS); i++) {
        EXITS(2, "sed -E '%s' out/results.json > r.json; machgate report r.json", EDITS[i]);
        PRINTS("r.json: \"packed\" of the case drawn is damaged");
    }
}

static bool same_number(double a, double b) {
    return a == b || (isnan(a) && isnan(b));
}

/* Returns how many measurements there are. */
static size_t assert_last_commit_has(const Record *record, const cJSON *results) {
    size_t count = 0;
    JSON_EACH(entry, json_get(results, "cases")) {
        JSON_EACH(check, json_get(entry, "checks")) {
            JSON_EACH(m, json_get(check, "measurements")) {
                const Track *track = track_named(&record->values, json_text(m, "id"));
                cr_assert_not_null(track, "%s", json_text(m, "id"));
                const Sample *last = &track->samples[track->count - 1];
                cr_assert(last->last + 1 == record->commits.count &&
                              same_number(last->value, json_number(m, "value")) &&
                              same_number(last->min, json_number(m, "min")) &&
                              same_number(last->max, json_number(m, "max")) &&
                              same_text(track->what, json_text(m, "what")) &&
                              track->expected_to_fail == expects_failure(check),
                          "%s", track->name);
                count++;
            }
        }
    }
    return count;
}

Test(large_files, a_record_with_both_formats_gives_back_every_number) {
    static const size_t DRAWS[] = {3, 40, 5, 60};
    unsigned short seed[3] = {2};
    for (size_t i = 0; i < COUNT(DRAWS); i++) {
        AUTO_JSON cJSON *results = results_of(DRAWS[i], 1, seed);
        json_put_text(json_first(of_first_check(results, 1, "measurements")), "id", "edited");
        AUTO(record_free) Record record = {0};
        Error error;
        cr_assert(record_append("r", results, &error) &&
                      record_read("r", SIZE_MAX, &record, &error),
                  "%s", error.text);
        cr_assert(record.commits.count == i + 1 && record.warnings.count == 0);
        cr_assert_gt(assert_last_commit_has(&record, results), 15 * DRAWS[i]);
        const Track *first = track_named(&record.values, "drawn/one/draw=0/a/b");
        cr_assert(first->count == 1 && first->samples[0].first == 0);
    }
    EXITS(0, "cut -c 31 r | tr -d '\\n'");
    cr_assert_str_eq(printed(), "1212");
}

Test(large_files, a_damaged_row_costs_only_its_line) {
    static const char *const ROWS[] = {"[`s`,null,1,null,2,0]",     "[`s`,[],1,null,2,0]",
                                       "[`s`,[`a`,`b`],[1],0,2,0]", "[`s`,[`a`],[1,2],0,2,0]",
                                       "[`s`,[`a`],1,0,2]",         "[`s`,[7],1,0,2,0]"};
    static const char START[] = "{`record`:`machgate`,`format`:2,`commit`:`c`,`checks`:{`c/k`:[";
    for (size_t i = 0; i < COUNT(ROWS); i++) {
        put_json("r", "%s[`s`,[`a`,`b`],[1,2],null,3,99]]}}\n%s%s]}}\n", START, START, ROWS[i]);
        EXITS(0, "machgate trend r");
        PRINTS("r:2: the line is cut short or damaged");
        PRINTS("In 1 commit, 2 values were measured.");
    }
}

Test(large_files, a_case_with_checks_left_out_records_its_values_and_no_time) {
    AUTO_JSON cJSON *results = results_of(1, 1, (unsigned short[3]){3});
    json_put_flag(json_first(json_get(results, "cases")), "partial", true);
    AUTO(record_free) Record record = {0};
    cr_assert(record_append("r", results, IGNORED_ERROR) &&
              record_read("r", SIZE_MAX, &record, IGNORED_ERROR));
    assert_last_commit_has(&record, results);
    cr_assert(track_named(&record.seconds, "drawn") == NULL &&
              track_named(&record.seconds, "swept") != NULL);
}
