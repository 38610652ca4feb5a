/* The check "limit_agreement", and what its run at eps = 0 is given. */
#include "harness/tests/support.h"

SANDBOXED(limit_agreement);

static const char LIMIT[] = "{`kind`: `limit_agreement`, `order`: [1.8, 2.2], `tolerance`: 1e-5}";
static const char MACH_SWEEP[] = "`n`: 8, `eps`: [0.1, 0.01, 0.001]";

Test(limit_agreement, a_limit_that_is_off_by_a_constant_fails) {
    RUN_SCRIPT(0, MACH_SWEEP, LIMIT, .u = "sin(2*pi*x) + eps^2");
    RUN_SCRIPT(1, MACH_SWEEP, LIMIT, .u = "sin(2*pi*x) + eps^2 + (eps == 0) * 1e-3");
    STATUS(0, "failed");
    RUN_SCRIPT(1, MACH_SWEEP, "{`kind`: `limit_agreement`, `tolerance`: 1e-5}",
               .u = "sin(2*pi*x) + (eps == 0) * 1e-3");
    NEAR(measured(0, 0), 1e-3, 1e-12);
}

Test(limit_agreement, nan_in_the_limit_fails) {
    RUN_SCRIPT(1, MACH_SWEEP, LIMIT, .u = "eps == 0 && i == 0 ? \"NaN\" : sin(2*pi*x) + eps^2");
    PRINTS("in the limit run, result.txt: u is NaN");
}

Test(limit_agreement, the_limit_run_is_given_the_steps_to_replay) {
    RUN_SCRIPT(0, MACH_SWEEP, LIMIT, .u = "sin(2*pi*x) + eps^2",
               .then = "[ $eps != 0 ] || { [ $(wc -l < input/history.csv) = 12 ] && grep -q "
                       "'\"eps\": 0$' input/problem.json; }");
}

static const char *limit_command(int code, const char *arguments) {
    put("solver.sh",
        "here=$1; shift; echo \"$@\" >> \"$here/calls\"; printf 'x u\\n0 1\\n' > t.txt");
    put_json("case.json",
             "{`parameters`: {`eps`: 0.5}, `define`: {`T`: `10*eps`, `dt`: `T/100`, `mach`: "
             "`2*eps`, `M`: `eps`}, `time`: {`end`: `T`, `dt`: `dt`, `outputs`: [`1 + M`]},"
             "`solver`: {`command`: [`sh`, `{case_dir}/solver.sh`, `{case_dir}`, `%s`], `result`: "
             "{`file`: `t.txt`}},"
             "`checks`: [{`kind`: `limit_agreement`, `tolerance`: 1}]}",
             arguments);
    EXITS(code, "rm -f calls; machgate run case.json");
    return contents("calls");
}

Test(limit_agreement, the_limit_run_differs_in_eps_alone) {
    cr_assert_str_eq(limit_command(1, "{eps} {T} {dt}"), "0.5 5 0.05\n0 5 0.05\n");
    PRINTS("the limit run gives the very same velocity");
    run_accepting("same_as_limit");
}

Test(limit_agreement, a_define_that_depends_on_eps_is_refused_in_the_limit_run) {
    cr_assert_str_eq(limit_command(2, "{eps} {mach}"), "0.5 1\n");
    PRINTS("the define mach depends on eps, which the limit run changes");
    cr_assert_str_eq(limit_command(2, "{M} tag{eps}"), "0.5 tag0.5\n");
    PRINTS("the define M depends on eps");
}
