/* The ids of measurements, which users keep in baselines and scripts. */
#include "harness/tests/support.h"

SANDBOXED(ids);

/* Only the ids matter here, so the bounds are such that any sound scheme passes. */
static const char CASE[] =
    "{`name`: `a/b`, `parameters`: {`eps`: [0.1, 0.01], `gamma`: 1.4, `n`: [8, 16, 32]},"
    "`grid`: {`x`: {`range`: [0, `2*pi`], `cells`: `n`}}, `exact`: {`u`: 0.5},"
    "`initial`: {`rho`: 1, `u`: `0.5 + 0.1*eps*sin(x)`}, `time`: {`end`: 0.2, `outputs`: [0.1]},"
    "`checks`: [{`kind`: `energy_decay`}, {`kind`: `positivity`}, {`kind`: `energy_budget`, "
    "`tolerance`: 9},"
    "{`kind`: `conservation`, `quantity`: `momentum`}, {`kind`: `scheme_residual`, `tolerance`: 9},"
    "{`kind`: `density_deviation`, `order`: [-9, 9]},"
    "{`kind`: `limit_agreement`, `order`: [-9, 9], `tolerance`: 1},"
    "{`kind`: `convergence`, `field`: `u`, `over`: `n`, `order`: [-9, 9], `norm`: [`l1`, `linf`]},"
    "{`kind`: `convergence`, `field`: `divergence`, `where`: {`eps`: 0.1}, `order`: [-9, 9],"
    " `against`: `self`, `at`: 0},"
    "{`kind`: `convergence`, `quantity`: `energy`, `where`: {`eps`: 0.1}, `order`: [-9, 9],"
    " `against`: `self`},"
    "{`kind`: `error`, `field`: `u`, `relative`: true, `region`: `x < 3`, `max`: 1},"
    "{`kind`: `expect`, `field`: `pressure`, `norm`: `min`, `cut`: {`x`: 1}, `max`: 9,"
    " `up_to_constant`: true},"
    "{`kind`: `expect`, `quantity`: `mass`, `reduce`: `min`, `relative`: true, `at`: 0.1,"
    " `max`: 9},"
    "{`kind`: `spread`, `quantity`: `mass`, `over`: `n`, `rtol`: 1e-9},"
    "{`kind`: `spread`, `field`: `rho`, `over`: `n`, `rtol`: 1},"
    "{`kind`: `invariance`, `under`: `restart`, `fields`: `u`},"
    "{`kind`: `invariance`, `under`: `linear_solver`, `fields`: `rho`, `atol`: 1e-9},"
    "{`kind`: `golden`, `fields`: `velocity`, `atol`: 0}]}";

static void run_every_kind(void) {
    put_json("case.json", "%s", CASE);
    EXITS(0, "machgate bless case.json --reason first && machgate run case.json --out before");
}

Test(ids, they_are_distinct_and_never_change) {
    static const char *const RELEASED[] = {
        "energy_decay/eps=0.1,n=8/relative-rise-energy",
        "positivity/eps=0.1,n=8/least-density-step",
        "positivity/eps=0.1,n=8/least-density-output",
        "energy_budget/eps=0.1,n=8/relative-miss",
        "conservation momentum/eps=0.1,n=8/relative-drift-momentum_x",
        "scheme_residual/eps=0.1,n=8/residual-mass-balance",
        "scheme_residual/eps=0.1,n=8/residual-velocity-update",
        "scheme_residual/eps=0.1,n=8/distance-step-rule",
        "scheme_residual/eps=0.1,n=8/excess-energy-conditions",
        "density_deviation/n=8/order-density-deviation-eps=0.1-0.01",
        "limit_agreement/n=8/order-difference-limit-scheme-eps=0.1-0.01",
        "limit_agreement/eps=0.01,n=8/difference-limit-scheme",
        "convergence u/eps=0.1/order-linf-error-u-n=16-32",
        "convergence divergence/eps=0.1/order-l2-change-divergence-n=8-32",
        "convergence energy/eps=0.1/order-change-energy-n=8-32",
        "error u/eps=0.1,n=8/relative-l2-error-u",
        "expect pressure/eps=0.1,n=8/min-pressure",
        "expect mass/eps=0.1,n=8/least-mass-relative",
        "spread mass/eps=0.1/relative-spread-mass",
        "spread rho/eps=0.1/relative-spread-l2-rho",
        "invariance restart/eps=0.1,n=8/difference-u-unchanged",
        "invariance linear_solver/eps=0.1,n=8/difference-rho-CHOLMOD",
        "invariance restart/eps=0.1,n=8/rejected_steps",
        "golden/eps=0.1,n=8/difference-velocity-golden"};
    AUTO(words_free) Words ids = {0};
    run_every_kind();
    JSON_EACH(check, json_get(json_first(json_get(results_in("before"), "cases")), "checks")) {
        JSON_EACH(measurement, json_get(check, "measurements")) {
            const char *id = json_text(measurement, "id");
            cr_assert(starts_with(id, "a/b/") && !words_have(&ids, id + 4), "%s", id);
            words_add(&ids, id + 4);
        }
    }
    for (size_t i = 0; i < COUNT(RELEASED); i++) {
        cr_assert(words_have(&ids, RELEASED[i]), "%s is gone", RELEASED[i]);
    }
}

/* Changes a key of each measurement in the baseline, or with NULL takes it away. */
static void edit_baseline(const char *key, const char *text) {
    Error error;
    AUTO_JSON cJSON *results = json_read("before/results.json", &error);
    JSON_EACH(check, json_get(json_first(json_get(results, "cases")), "checks")) {
        JSON_EACH(measurement, json_get(check, "measurements")) {
            cJSON_DeleteItemFromObjectCaseSensitive(measurement, key);
            if (text != NULL) {
                json_printf(measurement, key, "a/b/%s/%s/%s", json_text(check, "name"),
                            json_text(measurement, "run"), text);
            }
        }
    }
    cr_assert(json_write("edited.json", results, &error));
    EXITS(0, "machgate report before --out after --baseline edited.json");
}

Test(ids, a_baseline_matches_by_them_or_without_them_by_the_first_releases_words) {
    run_every_kind();
    edit_baseline("what", "other words");
    PRINTS("nothing moved, no bound loosened");
    edit_baseline("id", NULL);
    PRINTS("nothing moved, no bound loosened");
    edit_baseline("id", "another");
    PRINTS("18 bounds loosened");
}

Test(ids, those_of_another_solver_follow_from_its_words_too) {
    write_script((Script){.checks = "{`kind`: `positivity`}, {`kind`: `energy_decay`}"});
    EXITS(0, "machgate run case.json --out before");
    edit_baseline("id", NULL);
    PRINTS("nothing moved, no bound loosened");
}

Test(ids, an_error_has_one_too) {
    RUN_SCRIPT(1, .checks = "{`kind`: `expect`, `field`: `pressure`, `max`: 1}");
    cr_assert_str_eq(json_text(json_first(json_get(check_number_of(0), "measurements")), "id"),
                     "scripted/expect pressure//error-1");
}
