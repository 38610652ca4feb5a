/* A check whose data cannot bear its claim does not pass, and a baseline sees what has no bound. */
#include "harness/tests/support.h"

SANDBOXED(untested);

static void put_case(const char *more, const char *solver, const char *check) {
    put_json("case.json", "{%s `solver`: {%s}, `checks`: [{%s}]}", more, solver, check);
}

#define GIVEN_N "`command`: [`sh`, `{case_dir}/s.sh`, `{n}`], "
#define HISTORY "`history`: {`file`: `h`}"
#define SCALAR "`scalars`: {`q`: {`pattern`: `q = (.+)`}}"

static const char TWO_RUNS[] = "`parameters`: {`n`: [1, 2]},";
static const char THREE_RUNS[] = "`parameters`: {`n`: [10, 20, 40]},";
static const char CONVERGES[] =
    "`kind`: `convergence`, `quantity`: `q`, `against`: 1, `order`: [1.9, 2.1]";

Test(untested, a_column_that_is_printed_whole_may_be_rounded) {
    static const struct {
        const char *check;
        int code;
    } CHECKS[] = {{"`kind`: `energy_decay`, `quantity`: `KE`", 1},
                  {"`kind`: `conservation`, `quantity`: `total`", 1},
                  {"`kind`: `spread`, `quantity`: `total`, `rtol`: 1e-9", 1},
                  {"`kind`: `expect`, `quantity`: `KE`, `value`: 253312, `rtol`: 1e-9", 1},
                  {"`kind`: `conservation`, `quantity`: `total`, `tolerance`: 1e-4", 0},
                  {"`kind`: `spread`, `quantity`: `steps`, `rtol`: 0", 0},
                  {"`kind`: `expect`, `quantity`: `steps`, `value`: 7, `rtol`: 1e-9", 0}};
    put("s.sh", "awk 'BEGIN {print \"t KE total steps\"; for (i = 0; i <= 7; i++)"
                " print i/7, 253312 + i*0.04, 1 + i*4e-7, i}' > h");
    for (size_t i = 0; i < COUNT(CHECKS); i++) {
        put_case(TWO_RUNS, GIVEN_N HISTORY, CHECKS[i].check);
        EXITS(CHECKS[i].code, "cat case.json; machgate run case.json");
        PRINTS(CHECKS[i].code == 0 ? "1 passed" : "6 significant digits");
    }
}

Test(untested, positivity_of_a_scalar_claims_only_its_last_value) {
    put("s.sh", "echo q = -9.5; echo q = 1.5");
    put_case(TWO_RUNS, GIVEN_N SCALAR, "`kind`: `positivity`, `quantity`: `q`");
    EXITS(0, "machgate run case.json");
    cr_assert_str_eq(json_text(check_number_of(0), "claim"), "The last value of q is above 0.");
}

Test(untested, a_baseline_sees_a_history_that_spans_another_time) {
    put_case(TWO_RUNS, GIVEN_N HISTORY, "`kind`: `conservation`");
    put("s.sh", "printf 't mass\\n0 1\\n1 1\\n' > h");
    EXITS(0, "machgate run case.json -o before");
    put("s.sh", "printf 't mass\\n0 1\\n0.001 1\\n' > h");
    EXITS(0, "machgate run case.json --baseline before && cat machgate-out/summary.md");
    PRINTS("end with n=1 went from 1 to 0.001");
}

Test(untested, a_baseline_sees_an_error_that_grew_with_the_same_order) {
    static const char *const CHECKS[] = {
        CONVERGES,
        "`kind`: `convergence`, `quantity`: `q`, `against`: `self`, `order`: [1.9, 2.1]"};
    for (size_t i = 0; i < COUNT(CHECKS); i++) {
        put_case(THREE_RUNS, GIVEN_N SCALAR, CHECKS[i]);
        put("s.sh", "awk -v n=$1 'BEGIN {printf \"q = %%.16e\\n\", 1 + 1/n/n}'");
        EXITS(0, "machgate run case.json -o before && sed -i 's,1/n,1e6/n,' s.sh");
        EXITS(0, "machgate run case.json --baseline before && cat machgate-out/summary.md");
        PRINTS(i == 0 ? "with n=40 went from 0.000625 to 625"
                      : "with n=40 went from 0.001875 to 1875");
    }
}

Test(untested, changed_code_with_no_mutant_meets_no_floor) {
    static const struct {
        const char *edit;
        int code;
    } EDITS[] = {
        {"s/sin/cos/", 1}, {"s/N 2/N 3/", 1}, {"s/old/new/", 0}, {"s/return /return  /", 0}};
    put("s.sh", "echo q = 1");
    put_case(TWO_RUNS, GIVEN_N SCALAR, "`kind`: `expect`, `quantity`: `q`, `max`: 2");
    put("a.c", "/* An\n   old one. */\n#define N 2\ndouble a = 2.0;\ndouble f(double x) {\n    "
               "return sin(x); // old\n}\n");
    EXITS(
        0,
        "git init -q; git add .; git -c user.name=t -c user.email=t@example.org commit -qm start");
    for (size_t i = 0; i < COUNT(EDITS); i++) {
        EXITS(EDITS[i].code,
              "git checkout -q a.c; sed -i '%s' a.c; git diff;"
              " machgate mutate case.json --files a.c --build true --since HEAD --min-score 90",
              EDITS[i].edit);
        PRINTS(EDITS[i].code == 0 ? "0 mutants" : "gives no mutant");
    }
}

static const char *const SAME_IN_EVERY_RUN[] = {
    "`kind`: `invariance`, `under`: `parameter`, `rtol`: 0",
    "`kind`: `spread`, `field`: `u`, `rtol`: 0"};

Test(untested, a_parameter_must_reach_the_solver_in_one_of_the_ways) {
    static const struct {
        const char *more;
        const char *solver;
        const char *script;
        int code;
    } WAYS[] = {{"", "", "", 1},
                {"", ", `copy`: `in`", "cat deck", 1},
                {"`accept`: [`same_input`],", "", "", 0},
                {"", ", `copy`: `in`, `fill`: [`deck`]", "", 0},
                {"`define`: {`m`: `2*n`},", ", `env`: {`M`: `{m}`}", "", 0},
                {"", "", "cat input/problem.json", 0}};
    put("in/deck", "@n@\n");
    for (size_t i = 0; i < COUNT(WAYS) * 2; i++) {
        AUTO_FREE char *more = formatted("%s%s", TWO_RUNS, WAYS[i / 2].more);
        AUTO_FREE char *solver = formatted(
            "`command`: [`sh`, `{case_dir}/s.sh`], `result`: {`file`: `r`}%s", WAYS[i / 2].solver);
        put("s.sh", "%s\nprintf 'x u\\n0 1\\n1 2\\n' > r", WAYS[i / 2].script);
        put_case(more, solver, SAME_IN_EVERY_RUN[i % 2]);
        EXITS(WAYS[i / 2].code, "cat case.json; machgate run case.json");
        PRINTS(WAYS[i / 2].code == 0 ? "1 passed" : "n never reaches the solver");
    }
}

Test(untested, fields_of_zeros_show_no_invariance) {
    put_case(TWO_RUNS, GIVEN_N "`result`: {`file`: `r`}", SAME_IN_EVERY_RUN[0]);
    put("s.sh", "printf 'x u v\\n0 0 0\\n1 0 0\\n' > r");
    EXITS(1, "machgate run case.json");
    PRINTS("all_zero");
    put("s.sh", "printf 'x u v\\n0 1 0\\n1 0 0\\n' > r");
    EXITS(0, "machgate run case.json");
}

Test(untested, an_error_that_grew_tenfold_has_not_converged) {
    put("s.sh", "awk -v n=$1 'BEGIN {printf \"q = %%.16e\\n\", n == 10 ? 1.001 : 1 + 1e8/n/n}'");
    put_case(THREE_RUNS, GIVEN_N SCALAR, CONVERGES);
    EXITS(1, "machgate run case.json");
    PRINTS("was only 0.001 with n=10");
    put_case("`parameters`: {`n`: [10, 20, 40]}, `accept`: [`error_grows`],", GIVEN_N SCALAR,
             CONVERGES);
    EXITS(0, "machgate run case.json");
}
