/* Scalars from a table's column, and scalars and columns that are derived from others. */
#include "harness/tests/support.h"

SANDBOXED(derived_numbers);

#define L1 "`l1`: {`file`: `e.dat`, `column`: `RMS-L1`}"
#define EXPECT(name, bound) "{`kind`: `expect`, `quantity`: `" name "`, " bound "}"

/* The solver appends `table` to e.dat, in a copy of the folder deck. */
static void run_table(int code, const char *table, const char *keys, const char *checks) {
    put("given", "%s", table);
    put("deck/input.txt", "a deck\n");
    put_json("case.json",
             "{`parameters`: {`n`: 4}, `define`: {`decay`: `2^(-t)`}, `solver`: {`copy`: `deck`,"
             " `command`: [`sh`, `-c`, `cat '{case_dir}/given' >> e.dat`], %s}, `checks`: [%s]}",
             keys, checks);
    EXITS(code, "machgate run case.json");
}

Test(derived_numbers, a_column_gives_its_last_row) {
    static const char CHECK[] = EXPECT("l1", "`max`: 0.3");
    run_table(0, "# Nx1  RMS-L1  Max/L1\n8 9.0e-01 nan\n16 2.5e-01 1\n", "`scalars`: {" L1 "}",
              CHECK);
    NEAR(measured(0, 0), 0.25, 0.0);
    run_table(0, "# too few names\n8 1 2 0.125\n",
              "`scalars`: {`l1`: {`file`: `e.dat`, `column`: `4`, `header`: `none`}}", CHECK);
    NEAR(measured(0, 0), 0.125, 0.0);
    static const char *const BROKEN[] = {"n RMS-L1\n8 0.1\n16 nan\n",
                                         "n RMS-L1\n8 0.1\n16 ****\n",
                                         "n RMS-L1\n8 0.1\n16\n",
                                         "n,RMS-L1\n8,0.1\n16,\n",
                                         "n RMS-L1\n",
                                         "n L2\n8 0.1\n",
                                         "n RMS-L1\n8 0.1\ndiverged at step 3\n"};
    for (size_t i = 0; i < COUNT(BROKEN); i++) {
        run_table(1, BROKEN[i], "`scalars`: {" L1 "}", CHECK);
        STATUS(0, "error");
    }
}

Test(derived_numbers, the_last_row_of_a_copied_table_is_no_result) {
    put("deck/e.dat", "n RMS-L1\n8 0.1\n");
    run_table(1, "", "`scalars`: {" L1 "}", EXPECT("l1", "`max`: 0.3"));
    PRINTS("only copied in");
    run_table(1, "# nothing new\n", "`scalars`: {" L1 "}", EXPECT("l1", "`max`: 0.3"));
    PRINTS("only copied in");
}

#define A_AND_B "`a`: {`file`: `e.dat`, `column`: `a`}, `b`: {`file`: `e.dat`, `column`: `b`}"

Test(derived_numbers, a_derived_scalar_keeps_the_rounding_of_its_inputs) {
    static const char KEYS[] = "`scalars`: {`twice`: {`derive`: `2*gap`}, " A_AND_B
                               ", `gap`: {`derive`: `n*(a - b)`}, `below`: {`derive`: `a < 1`}}";
    run_table(0, "a b\n3.00000 1.00000\n", KEYS, EXPECT("twice", "`value`: 16, `atol`: 1e-3"));
    run_table(1, "a b\n1.00000 1.00000\n", KEYS,
              EXPECT("twice", "`value`: 0, `atol`: 1e-9") "," EXPECT("below", "`max`: 0.5"));
    PRINTS("inconclusive: twice is 0, give or take 8e-05");
    PRINTS("inconclusive: below is 0, give or take 1");
    run_table(1, "a b\n1 0\n", "`scalars`: {" A_AND_B ", `r`: {`derive`: `a/b`}}",
              EXPECT("a", "`max`: 9"));
    PRINTS("solver.scalars.r: a/b is inf, which is no finite number");
}

Test(derived_numbers, cycles_and_unknown_names_are_refused) {
    run_table(
        2, "",
        "`scalars`: {`a`: {`derive`: `b`}, `b`: {`derive`: `c + 1`}, `c`: {`derive`: `b`},"
        " `d`: {`derive`: `typo`}, `e`: {`derive`: `x`}, `f`: {`derive`: `decay`},"
        " `n`: {`derive`: `1`}, `g`: {`column`: `a`}, `h`: {`derive`: `1`, `pattern`: `(1)`}}",
        EXPECT("a", "`max`: 9"));
    cr_assert(strstr(printed(), "cycle: b -> c -> b") || strstr(printed(), "cycle: c -> b -> c"));
    PRINTS("d.derive: unknown scalar or parameter \"typo\"");
    PRINTS("e.derive: it depends on x, y or z");
    PRINTS("f.derive: it depends on t");
    PRINTS("n is a parameter or a define too");
    PRINTS("a column needs the file of its table");
    PRINTS("give one of \"pattern\", \"json\", \"column\" and \"derive\"");
}

#define KINETIC(formula)                                                                           \
    "`history`: {`file`: `e.dat`, `columns`: {`t`: `time`, `k1`: `1-KE`, `k2`: `2-KE`},"           \
    " `derive`: {`q`: `" formula "`}}"

Test(derived_numbers, a_history_has_derived_columns_too) {
    static const char ROWS[] = "# [1]=time [2]=1-KE [3]=2-KE\n0 6.00000 2.00000\n"
                               "1 1.00000 3.00000\n2 2.00000 0.00000\n";
    run_table(1, ROWS, KINETIC("(k1 + k2)/decay"),
              "{`kind`: `conservation`, `quantity`: `q`, `tolerance`: 1e-4},"
              "{`kind`: `conservation`, `quantity`: `q`}");
    STATUS(0, "passed");
    PRINTS("inconclusive: the relative drift of q is 0");
    run_table(1, ROWS, KINETIC("k1/k2"), EXPECT("k1", "`max`: 9"));
    PRINTS("solver.history.derive.q: it is inf at row 3, t = 2");
    run_table(1, ROWS, KINETIC("k3"), EXPECT("q", "`max`: 9"));
    PRINTS("k3 is no column and no parameter");
}

Test(derived_numbers, the_history_of_a_restarted_run_starts_where_the_case_says) {
    static const char ROWS[] = "t q\n5 1\n5.5 1\n6 1\n6 1\n";
    run_table(1, ROWS, "`history`: {`file`: `e.dat`}", EXPECT("q", "`max`: 9"));
    PRINTS("give that time in history.start");
    run_table(0, ROWS, "`history`: {`file`: `e.dat`, `start`: 5}", EXPECT("q", "`max`: 9"));
    run_table(1, ROWS, "`history`: {`file`: `e.dat`, `start`: 2}", EXPECT("q", "`max`: 9"));
    PRINTS("the history starts at t = 5, and history.start is 2");
}

Test(derived_numbers, a_scalar_may_reduce_the_history_and_so_have_an_order) {
    write_shell_solver(
        "awk -v n=$1 'BEGIN { OFMT = \"%.17g\"; print \"t v k\"; for (k = 0; k <= 4; k++)"
        " print k, (k == 0 ? 0 : exp((1/n^2 - 2)*k)), k }' > h",
        HISTORY_IN_H
        ", `scalars`: {`rate`: {`column`: `v`, `reduce`: `growth_rate`, `from`: 1},"
        " `late`: {`column`: `k`, `reduce`: `mean`, `from`: 2}, `last`: {`column`: `k`},"
        " `early`: {`column`: `k`, `reduce`: `max`, `to`: 1}, `q`: {`derive`: `(late - "
        "early)/last`}}",
        "`parameters`: {`n`: [4, 8]}, `checks`: [{`kind`: `convergence`, `quantity`: `rate`,"
        " `against`: -2, `order`: [1.99, 2.01]}, " EXPECT("q", "`value`: 0.5, `atol`: 1e-12") "]");
    EXITS(0, "machgate run case.json");
    EXITS(1, "sed -i 's/n^2/n/' solver.sh; machgate run case.json");
    STATUS(0, "failed");
    EXITS(1, "sed -i 's/\"from\": 1/\"from\": 0/' case.json; machgate run case.json");
    PRINTS("solver.scalars.rate: v is 0 at t = 0, and 0 has no logarithm");
}

#define REDUCED(name, keys) "`" name "`: {`pattern`: `r = ([0-9.]+)`, " keys "}"

Test(derived_numbers, the_matches_of_a_pattern_may_be_reduced) {
    static const char IN_LOG[] =
        "`scalars`: {" REDUCED("most", "`reduce`: `max`") ", `last`: {`pattern`: `r = (.)`}}";
    static const char MOST[] = "`parameters`: {`n`: 1}, `checks`: [" EXPECT(
        "most", "`max`: 5") "," EXPECT("last", "`value`: 2, `atol`: 0") "]";
    write_shell_solver("echo r = 1 r = 9; echo r = 2", IN_LOG, MOST);
    EXITS(1, "machgate run case.json");
    NEAR(measured(0, 0), 9.0, 0.0);
    STATUS(1, "passed");
    write_shell_solver("echo r = nan; echo r = 2", IN_LOG, MOST);
    EXITS(1, "machgate run case.json");
    STATUS(0, "error");
    static const char MEAN[] = "`scalars`: {" REDUCED("m", "`file`: `e.dat`, `reduce`: `mean`") "}";
    run_table(0, "r = 1\nr = 2\nr = 6\n", MEAN, EXPECT("m", "`value`: 3, `atol`: 1e-12"));
    run_table(1, "r = 1.00\nr = 5.00\n", MEAN, EXPECT("m", "`value`: 3, `atol`: 1e-12"));
    PRINTS("inconclusive");
    put("deck/e.dat", "r = 1\n");
    run_table(0, "r = 5\n", MEAN, EXPECT("m", "`value`: 5, `atol`: 1e-12"));
    run_table(2, "r = 1\n", "`scalars`: {" REDUCED("m", "`reduce`: `growth_rate`") "}",
              EXPECT("m", "`max`: 9"));
    PRINTS("have no times");
}

Test(derived_numbers, an_unknown_quantity_is_met_with_the_solvers_own) {
    run_table(2, "", "`scalars`: {" L1 "}", EXPECT("drag_coefficient", "`max`: 9"));
    PRINTS("l1");
    LACKS(printed(), "kinetic_energy");
    run_table(2, "", "`timeout`: 9", EXPECT("drag_coefficient", "`max`: 9"));
    PRINTS("solver.scalars");
    LACKS(printed(), "kinetic_energy");
}
