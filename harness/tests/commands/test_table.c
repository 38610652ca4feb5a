/* `machgate table`. The scripted solver's error in u is 1/n in every norm. */
#include "harness/tests/support.h"

SANDBOXED(table);

#define STUDY "`kind`: `convergence`, `field`: `u`, `over`: `n`, `order`: [0.9, 1.1]"
#define PUBLISHED(name, keys)                                                                      \
    ", {`kind`: `error`, `name`: `" name "`, `field`: `u`, `atol`: 9, " keys                       \
    ", `value`: {`table`: `paper.json`, `column`: `e`}}"

static const char GRIDS[] = "`n`: [4, 8, 16], `eps`: 0.1";

Test(table, the_norms_of_a_study_and_its_published_values_make_one_table) {
    put_json("paper.json",
             "{`format`: 1, `citation`: `A`, `key`: `n`, `rows`: [{`n`: 4, `e`: 0.306722}, "
             "{`n`: 8, `e`: 0.16}, {`n`: 16, `e`: 0.04}]}");
    RUN_SCRIPT(0, .parameters = GRIDS,
               .checks = "{" STUDY ", `norm`: [`l1`, `linf`]}" PUBLISHED(
                   "Table 1", "`norm`: `linf`, `where`: {`n`: [8, 16]}")
                   PUBLISHED("relative", "`norm`: `l1`, `relative`: true")
                       PUBLISHED("in a region", "`norm`: `l1`, `region`: `x < 0.5`"));
    static const char TABLE[] = "| run | 1/n | l1 error | l1 order | linf error | linf order | "
                                "linf published | linf order of published |\n"
                                "|---|--:|--:|--:|--:|--:|--:|--:|\n"
                                "| n=4 | 0.25 | 0.25 | – | 0.25 | – | – | – |\n"
                                "| n=8 | 0.125 | 0.125 | 1 | 0.125 | 1 | 0.16 | – |\n"
                                "| n=16 | 0.0625 | 0.0625 | 1 | 0.0625 | 1 | 0.04 | 2 |\n";
    EXITS(0, "machgate table machgate-out --check 'Table 1'");
    PRINTS(TABLE);
    EXITS(0, "machgate run case.json --check convergence");
    EXITS(0, "machgate table machgate-out --format markdown");
    PRINTS(TABLE);
}

Test(table, every_sweep_has_its_table_and_a_failed_one_says_so) {
    RUN_SCRIPT(1, .parameters = "`n`: [4, 8], `eps`: [1, 2, 3, 4, 5, 6, 7]",
               .u = "sin(2*pi*x) + 1/n^(eps < 7)",
               .checks = "{" STUDY ", `norm`: [`l1`, `l2`, `linf`]}");
    EXITS(0, "machgate table machgate-out > t; test $(grep -c '^###.*(the check fails)' t) = 7 && "
             "test $(grep -c 'linf order' t) = 7");
    EXITS(0, "machgate table machgate-out --format csv > t; test $(grep -c ,failed, t) = 14");
}

Test(table, an_expected_failure_and_a_study_that_was_left_out_are_named) {
    RUN_SCRIPT(0, .parameters = GRIDS, .u = "sin(2*pi*x) + 1/n^2",
               .checks = "{" STUDY ", `name`: `wrong`, `expect_failure`: `why`}, {" STUDY
                         ", `name`: `other`, `expect_failure`: `why`}");
    EXITS(0, "machgate run case.json --check wrong");
    EXITS(0, "machgate table machgate-out");
    PRINTS("(the check fails, as expected)");
    PRINTS("other was not judged in full, so a table is missing");
    EXITS(0, "machgate table machgate-out --format csv");
    PRINTS(",expected failure,");
}

Test(table, users_text_stays_text) {
    RUN_SCRIPT(0, .parameters = GRIDS, .u = "sin(2*pi*x) + 1e-5/n",
               .checks = "{" STUDY ", `name`: `=a|b_c, \\`d\\` <e> \\\\f{g} 5% $&#^~`}");
    EXITS(0, "machgate table machgate-out");
    PRINTS("=a\\|b\\_c, \"d\" &lt;e&gt; \\\\f{g} 5% \\$&amp;\\#^\\~");
    EXITS(0, "machgate table machgate-out --format csv");
    PRINTS(
        "case,check,study,status,run,1/n,error,order\n"
        "scripted,\"'=a|b_c, \"\"d\"\" <e> \\f{g} 5% $&#^~\",the l2 error of u,passed,n=4,0.25,2.");
    EXITS(0, "machgate table machgate-out --format latex");
    PRINTS("=a\\textbar{}b\\_c, \"d\" \\textless{}e\\textgreater{} \\textbackslash{}f\\{g\\} 5\\% "
           "\\$\\&\\#\\textasciicircum{}\\textasciitilde{}");
    PRINTS("n=4 & $0.25$ & $2.5 \\times 10^{-6}$ & -- \\\\\n");
}

Test(table, no_study_is_an_error) {
    EXITS(2, "machgate table nowhere");
    RUN_SCRIPT(0, .checks = "{`kind`: `positivity`}");
    EXITS(2, "machgate table machgate-out");
    PRINTS("no convergence study");
    RUN_SCRIPT(0, .parameters = GRIDS, .checks = "{" STUDY "}");
    EXITS(2, "machgate table machgate-out --check other");
    PRINTS("the studies are: scripted › convergence u");
    EXITS(2, "machgate table machgate-out -k other");
}
