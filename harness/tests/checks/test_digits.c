/* A check is inconclusive when its bound is finer than the digits of its data, and only then. */
#include "harness/tests/support.h"

SANDBOXED(digits);

/* A solver that prints a history, a scalar s, and the fields rho, u and c, all in one format. What
 * it gets wrong is past the sixth digit. */
static void put_solver(const char *format, const char *check) {
    put("solver.sh",
        "awk -v n=$1 -v eps=$2 -v f='%s' 'BEGIN { pi = atan2(0, -1)\n"
        "  print \"x rho u c\" > \"r.txt\"\n"
        "  for (i = 0; i < 16; i++) { x = (i + 0.5) / 16\n"
        "    printf \"%%.17g \" f \" \" f \" \" f \"\\n\", x, 1 + eps^2 * cos(2*pi*x),\n"
        "      sin(2*pi*x) + 1e-3 * eps, 2.5 + 1e-7 / n^2 > \"r.txt\" }\n"
        "  for (k = 0; k < 3; k++) printf \"t=%%g M=\" f \"\\n\", k / 2, 2.5 + 1e-7 * k\n"
        "  printf \"s=\" f \"\\n\", 2.5 + 1e-7 / n^2 }'\n",
        format);
    put_json("case.json",
             "{`parameters`: {`n`: [1, 2, 4], `eps`: [1e-2, 2.5e-3]}, `time`: {`end`: 1},"
             "`exact`: {`c`: 2.5},"
             "`solver`: {`command`: [`sh`, `{case_dir}/solver.sh`, `{n}`, `{eps}`],"
             "`result`: {`file`: `r.txt`, `derive`: {`excess`: `c - 2.5`}},"
             "`scalars`: {`s`: {`pattern`: `^s=(.*)`}},"
             "`history`: {`patterns`: {`t`: `^t=([^ ]*)`, `mass`: `M=(.*)`}}}, `checks`: [{%s}]}",
             check);
}

/* Each claim is false, by less than six digits can show. */
static const char *const FALSE_CLAIMS[] = {
    "`kind`: `conservation`",
    "`kind`: `energy_decay`, `quantity`: `mass`",
    "`kind`: `expect`, `quantity`: `s`, `value`: 2.5, `rtol`: 1e-12",
    "`kind`: `expect`, `quantity`: `s`, `max`: 2.500000001",
    "`kind`: `expect`, `quantity`: `mass`, `reduce`: `max`, `relative`: true, `max`: `1 + 1e-12`",
    "`kind`: `expect`, `quantity`: `mass`, `reduce`: `mean`, `value`: 2.5, `atol`: 1e-12",
    "`kind`: `expect`, `field`: `c`, `norm`: `mean`, `value`: 2.5, `atol`: 1e-12",
    "`kind`: `expect`, `field`: `c`, `up_to_constant`: true, `norm`: `linf`, `min`: -1e-12",
    "`kind`: `expect`, `field`: `excess`, `norm`: `linf`, `max`: 1e-12",
    "`kind`: `error`, `field`: `c`, `max`: 1e-12",
    "`kind`: `error`, `quantity`: `s`, `against`: 2.5, `max`: 0",
    "`kind`: `error`, `quantity`: `mass`, `against`: 2.5, `norm`: `l1`, `max`: 1e-12",
    "`kind`: `spread`, `quantity`: `s`, `over`: `n`, `rtol`: 1e-12",
    "`kind`: `spread`, `field`: `c`, `over`: `n`, `rtol`: 1e-12",
    "`kind`: `invariance`, `under`: `parameter`, `over`: `n`, `rtol`: 1e-12"};

Test(digits, no_check_passes_on_digits_that_are_not_there) {
    for (size_t i = 0; i < COUNT(FALSE_CLAIMS); i++) {
        const char *runs = strstr(FALSE_CLAIMS[i], "`over`") != NULL ? "n=1,2,4" : "n=4";
        put_solver(i % 2 == 0 ? "%.5e" : "%.5f", FALSE_CLAIMS[i]);
        EXITS(1, "cat case.json; machgate run case.json --set eps=1e-2 --set %s", runs);
        STATUS(0, "failed");
        PRINTS("inconclusive: ");
        PRINTS(i % 2 == 0 ? "only 6 significant digits" : "only 5 digits after the point");
        if (strstr(FALSE_CLAIMS[i], "up_to_constant") == NULL) {
            put_solver("%.16e", FALSE_CLAIMS[i]);
            EXITS(1, "cat case.json; machgate run case.json --set eps=1e-2 --set %s", runs);
            STATUS(0, "failed");
            LACKS(printed(), "inconclusive");
        }
    }
}

/* Each claim is true, and needs all the digits to be shown. */
Test(digits, a_true_claim_passes_once_the_digits_are_there) {
    static const char *const CLAIMS[] = {
        "`kind`: `density_deviation`, `where`: {`n`: 1}",
        "`kind`: `limit_agreement`, `field`: `rho`, `tolerance`: 7e-6, `where`: {`n`: 1}",
        "`kind`: `convergence`, `field`: `c`, `over`: `n`, `order`: [1.9, 2.1]",
        "`kind`: `convergence`, `quantity`: `s`, `over`: `n`, `against`: `self`, `order`: [1.9, "
        "2.1]",
        "`kind`: `expect`, `field`: `u`, `probe`: {`x`: 0.5}, `where`: {`eps`: 2.5e-3}, `value`: "
        "2.5e-6, `atol`: 1e-7",
        "`kind`: `positivity`, `quantity`: `mass`, `floor`: 2.499999"};
    for (size_t i = 0; i < COUNT(CLAIMS); i++) {
        put_solver("%.5e", CLAIMS[i]);
        EXITS(1, "cat case.json; machgate run case.json");
        PRINTS("only 6 significant digits");
        put_solver("%.16e", CLAIMS[i]);
        EXITS(0, "cat case.json; machgate run case.json");
    }
}

Test(digits, a_bound_that_the_digits_can_show_is_judged) {
    put_solver("%.5e",
               "`kind`: `conservation`, `tolerance`: 1e-5}, {`kind`: `error`, `field`: `c`, "
               "`max`: 1e-5}, {`kind`: `expect`, `quantity`: `s`, `max`: 2.5}, {`kind`: "
               "`spread`, `quantity`: `s`, `over`: `n`, `rtol`: 0}, {`kind`: `invariance`, "
               "`under`: `parameter`, `over`: `n`");
    EXITS(0, "machgate run case.json --strict");
    put_solver("%.5e", "`kind`: `expect`, `quantity`: `s`, `value`: 2.5, `atol`: 0}, {`kind`: "
                       "`error`, `quantity`: `s`, `against`: 1.5, `max`: 1.000001");
    EXITS(0, "machgate run case.json --strict");
}

Test(digits, an_inconclusive_miss_is_no_expected_failure) {
    put_solver("%.5e",
               "`kind`: `expect`, `quantity`: `s`, `min`: 2.500000001, `expect_failure`: `x`");
    EXITS(1, "machgate run case.json");
    PRINTS("inconclusive");
}

static void judge_history(int code, const char *history, const char *check) {
    put("h.txt", "%s", history);
    put_json("case.json",
             "{`solver`: {`command`: [`cp`, `{case_dir}/h.txt`, `.`], `history`: {`file`: "
             "`h.txt`}}, `time`: {`end`: 1}, `checks`: [{%s}]}",
             check);
    EXITS(code, "cat h.txt; machgate run case.json");
}

Test(digits, a_fall_in_the_last_digit_is_a_true_fall) {
    static const char DECAY[] = "`kind`: `energy_decay`, `tolerance`: 0";
    judge_history(0,
                  "t energy\n0 1.00001e+00\n0.25 1.00000e+00\n0.5 9.99999e-01\n0.5 9.99999e-01\n"
                  "1 9.99998e-01\n",
                  DECAY);
    judge_history(1, "t energy\n0 1.00001e+00\n0.5 1.00000e+00\n1 1.00000e+00\n", DECAY);
    PRINTS("inconclusive");
}

Test(digits, round_numbers_are_exact_unless_their_file_shows_otherwise) {
    judge_history(0, "t mass\n0 1\n0.333333 1\n1 1\n", "`kind`: `conservation`");
    judge_history(0, "t mass energy\n0 1 2\n1 1 1.3333333333333333\n", "`kind`: `conservation`");
    static const char MIXED[] = "t mass cells energy\n0 1 4096 2\n1 1 4096 1.33333\n";
    judge_history(0, MIXED, "`kind`: `expect`, `quantity`: `cells`, `value`: 4096, `rtol`: 1e-13");
    judge_history(1, MIXED, "`kind`: `conservation`, `quantity`: `cells`");
    judge_history(1, MIXED, "`kind`: `conservation`");
    judge_history(1, "t mass\n0 1\n0.213456 1\n0.427893 1\n0.641237 1\n0.855681 1\n1 1\n",
                  "`kind`: `conservation`");
    PRINTS("only 6 significant digits");
}

Test(digits, a_golden_asks_for_the_same_digits_or_for_more_than_their_rounding) {
    put_solver("%.5e", "`kind`: `golden`, `atol`: 0");
    EXITS(0, "machgate bless case.json --reason first && machgate run case.json --strict");
    put_solver("%.5e", "`kind`: `golden`, `peak_rtol`: 1e-5, `fields`: [`rho`, `u`, `c`]");
    EXITS(0, "machgate run case.json --strict");
    put_solver("%.5e", "`kind`: `golden`, `rtol`: 1e-9");
    EXITS(1, "machgate run case.json");
    PRINTS("a tolerance of 0 asks only for the same digits");
    EXITS(1, "sed -i 's/\"version\": \"[^\"]*\"/\"version\": \"0.1.0\"/' case.golden/golden.json;"
             "machgate run case.json");
    PRINTS("a tolerance of 0 asks only for the same digits");
}

static const char TWO_RUNS[] = "`parameters`: {`n`: [1, 2]},";

Test(digits, a_column_that_is_printed_whole_may_be_rounded) {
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
        write_case_with(TWO_RUNS, GIVEN_N HISTORY_IN_H, CHECKS[i].check);
        EXITS(CHECKS[i].code, "cat case.json; machgate run case.json");
        PRINTS(CHECKS[i].code == 0 ? "1 passed" : "6 significant digits");
    }
}
