/* One bug gives one finding, two give two, and every sentence of a finding is true. The results are
 * made here, since findings follow from those alone. */
#include "harness/diagnosis/findings.h"
#include "harness/tests/support.h"

static cJSON *results;

static void begin(void) {
    results = cJSON_CreateObject();
    json_put_array(results, "cases");
}

static void end(void) {
    cJSON_Delete(results);
}

TestSuite(grouping, .init = begin, .fini = end);

/* A case with one check. `keys` are the check's, and `more` the case's, each after a comma. */
static void add(const char *name, const char *kind, const char *status, const char *keys,
                const char *more) {
    AUTO_FREE char *text =
        formatted("{`name`: `%s`%s, `solver`: `./flow`, `checks`: [{`name`: `c`, `kind`: `%s`, "
                  "`status`: `%s`%s, `message`: `it is wrong`}]}",
                  name, more, kind, status, keys);
    for (char *c = strchr(text, '`'); c != NULL; c = strchr(c, '`')) {
        *c = '"';
    }
    cJSON *entry = cJSON_Parse(text);
    cr_assert_not_null(entry, "%s", text);
    json_put(json_get(results, "cases"), NULL, entry);
}

/* The names of the cases in each finding, as in "a b | c". */
static void groups_are(const char *wanted) {
    AUTO(text_free) Text text = {0};
    results_settle(results);
    JSON_EACH(finding, json_get(results, "findings")) {
        text_add(&text, text.length > 0 ? " |" : "");
        JSON_EACH(item, json_get(finding, "checks")) {
            text_join(&text, " ", json_text(item, "case"));
        }
    }
    cr_assert_str_eq(text_string(&text), wanted);
}

static const char *first_text(void) {
    results_settle(results);
    return json_text(json_first(json_get(results, "findings")), "text");
}

#define TRACED(keys) ", `diagnosis`: {`text`: `the cause.`, `confirmed`: true, " keys "}"
static const char TERM[] = TRACED("`equation`: `energy`, `term`: `k*T`, `factor`: 2");
static const char WALL[] = TRACED("`stage`: `boundary`, `axis`: `y`, `zone`: `wall`");
static const char SPACE[] = TRACED("`stage`: `space`");
static const char PERIODIC[] = ", `periodic`: true";
static const char OVER_RANKS[] = ", `keys`: {`under`: `parameter`, `over`: `ranks`}";

Test(grouping, a_named_term_leads_and_explains_a_crash_and_all_that_says_less) {
    add("crash", "error", "error", "", ", `runs`: [{`failure`: `NaN`}], `solver`: `mpirun ./flow`");
    add("mass", "conservation", "failed", "", "");
    add("axis", "convergence", "failed", TRACED("`stage`: `space`"), "");
    add("guess", "convergence", "failed",
        ", `diagnosis`: {`stage`: `boundary`, `confirmed`: false}", "");
    add("term", "convergence", "failed", TERM, "");
    groups_are("term axis guess crash mass");
    cr_assert_str_eq(first_text(), "the cause. 5 checks fail with it.");
}

Test(grouping, bugs_that_the_evidence_tells_apart_stay_apart) {
    add("ranks", "invariance", "failed", OVER_RANKS, "");
    add("term", "convergence", "failed", TERM, "");
    groups_are("term | ranks");
    add("other_term", "convergence", "failed", TRACED("`equation`: `mass`, `term`: `u`"), "");
    add("start", "convergence", "failed", TRACED("`stage`: `initial state`"), "");
    groups_are("term | other_term | start | ranks");
    json_put_array(results, "cases");
    add("wall", "convergence", "failed", WALL, "");
    add("seam", "convergence", "failed", TRACED("`stage`: `boundary`, `axis`: `x`"), "");
    add("same_wall", "convergence", "failed", WALL, "");
    groups_are("wall same_wall | seam");
}

Test(grouping, a_named_term_explains_what_other_cases_infer_from_their_orders) {
    add("wall", "convergence", "failed", WALL, "");
    add("time", "convergence", "failed", TRACED("`stage`: `time stepping`"), "");
    add("term", "convergence", "failed", TERM, "");
    groups_are("term wall time");
}

Test(grouping, the_case_that_measures_a_term_most_closely_leads) {
    add("rough", "convergence", "failed", TRACED("`term`: `u`, `uncertainty`: 0.01"), "");
    add("close", "convergence", "failed", TRACED("`term`: `u`, `uncertainty`: 0.001"), "");
    groups_are("close rough");
}

Test(grouping, a_dependence_on_the_ranks_explains_a_wall_and_the_time_stepping) {
    add("wall", "convergence", "failed", WALL, "");
    add("time", "convergence", "failed", TRACED("`stage`: `time stepping`"), "");
    add("ranks", "invariance", "failed", OVER_RANKS, "");
    groups_are("ranks wall time");
    HAS(first_text(), "In time the order returns with a steady solution");
    add("cut", "convergence", "failed", TRACED("`stage`: `boundary`, `zone`: `inside`"), "");
    groups_are("cut ranks wall time");
}

Test(grouping, a_wall_is_not_the_cause_if_a_case_with_no_walls_fails_too) {
    add("wall", "convergence", "failed", WALL, "");
    add("torus", "convergence", "failed", "", PERIODIC);
    HAS(first_text(), "a guess: the cause. But the failure of torus points elsewhere.");
    add("space", "convergence", "failed", SPACE, PERIODIC);
    groups_are("space wall torus");
    LACKS(first_text(), "guess");
}

Test(grouping, causes_that_rule_each_other_out_are_one_guess) {
    add("wall", "convergence", "failed", WALL, "");
    add("space", "convergence", "failed", SPACE, "");
    groups_are("wall space");
    cr_assert_not(json_flag(json_first(json_get(results, "findings")), "confirmed"));
}

Test(grouping, a_drift_is_set_beside_what_is_conserved) {
    static const char ENERGY[] = ", `keys`: {`quantity`: `energy`}";
    add("box", "conservation", "failed", ENERGY, "");
    json_put(json_get(json_first(json_get(results, "cases")), "checks"), NULL,
             cJSON_Parse("{\"kind\": \"conservation\", \"status\": \"passed\"}"));
    add("torus", "conservation", "passed", ENERGY, PERIODIC);
    HAS(first_text(), "That case does conserve mass. torus has no walls and conserves energy");
    add("other_torus", "conservation", "failed", ENERGY, PERIODIC);
    LACKS(first_text(), "no walls");
}

Test(grouping, a_failed_build_is_one_finding_and_a_case_that_waited_joins_its_prerequisite) {
    add("waited", "error", "error", "",
        ", `solver`: `post`, `runs`: [{`failure`: `f`, `failed_prerequisite`: `first`}]");
    add("a", "error", "error", "", ", `runs`: [{`failure`: `f`, `failed_build`: `one`}]");
    add("b", "error", "error", "", ", `runs`: [{`failure`: `f`, `failed_build`: `two`}]");
    add("c", "error", "error", "",
        ", `solver`: `x`, `runs`: [{`failure`: `f`, `failed_build`: `one`}]");
    add("first", "expect", "failed", "", "");
    groups_are("a c | b | first waited");
    cr_assert_str_eq(first_text(), "f. So a and 1 more case could not run.");
}

Test(grouping, only_is_said_of_dimensions_when_all_the_others_pass) {
    add("cube", "convergence", "failed", TERM, ", `dimensions`: 3");
    add("square", "convergence", "passed", "", ", `dimensions`: 2");
    HAS(first_text(), "Only cases in 3D fail; those in 2D pass.");
    add("line", "invariance", "failed", OVER_RANKS, ", `dimensions`: 1");
    HAS(first_text(), "Only cases in 1D and 3D fail");
    add("unknown", "expect", "failed", "", "");
    LACKS(first_text(), "Only");
}

#define RUN(label, status) "{`run`: `" label "`, `status`: `" status "`}"

Test(grouping, only_is_said_of_a_parameter_whose_other_values_pass) {
    add("a", "expect", "failed",
        ", `measurements`: [" RUN("n=1,flux=roe", "failed") "," RUN(
            "n=1,flux=hll", "passed") "," RUN("n=2,flux=roe", "failed") "," RUN("n=2,flux=hll",
                                                                                "passed") "]",
        "");
    HAS(first_text(), "fails only with flux=roe, and passes with flux=hll.");
    LACKS(first_text(), "n=");
}

Test(grouping, tiny_misses_of_identities_are_guessed_to_be_single_precision) {
    add("mass", "conservation", "failed",
        ", `measurements`: [{`status`: `failed`, `value`: 3e-8, `margin`: -3e4}]", "");
    HAS(first_text(), "a guess: some variable is kept in single precision");
    add("order", "convergence", "failed", "", "");
    LACKS(first_text(), "single precision");
}

Test(grouping, an_inconclusive_check_is_not_said_to_show_a_bug) {
    add("sure", "invariance", "failed", ", `keys`: {`under`: `units`}", "");
    HAS(first_text(), "depends on the units");
    json_put_array(results, "cases");
    add("digits", "invariance", "failed", ", `keys`: {`under`: `units`}, `inconclusive`: true", "");
    LACKS(first_text(), "depends on the units");
}

Test(grouping, an_inconclusive_check_shows_no_stage_and_follows_a_sure_failure) {
    add("ranks", "invariance", "failed", ", `keys`: {`under`: `parameter`}, `inconclusive`: true",
        "");
    LACKS(first_text(), "depends on a parameter");
    add("bound", "expect", "failed", "", "");
    groups_are("bound ranks");
}

Test(grouping, a_drift_by_one_factor_in_each_step_comes_before_the_spatial_terms) {
    add("order", "convergence", "failed", TRACED("`stage`: `space`"), "");
    add("mass", "conservation", "failed", ", `growth_per_step`: -1e-6", "");
    groups_are("mass order");
    HAS(first_text(), "a guess: the weights of the time stepping");
}
