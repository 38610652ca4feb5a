/* A number from a log is the solver's last word, even if that is broken. */
#include "harness/formats/patterns.h"
#include "harness/tests/support.h"

/* NaN for an error. */
static double scalar_of(const char *pattern, const char *log) {
    AUTO_JSON cJSON *patterns = cJSON_CreateObject();
    AUTO(table_free) Table rows = {0};
    Error error;
    cr_assert(pattern_check(pattern, &error), "%s: %s", pattern, error.text);
    json_put_text(patterns, "q", pattern);
    Scanner *scanner = scanner_create(patterns, false, "log");
    for (const char *at = log; *at != '\0'; at++) {
        scanner_feed(scanner, at, 1);
    }
    const double value = scanner_finish(scanner, &rows, &error) ? rows.columns[0].values[0] : NAN;
    scanner_destroy(scanner);
    return value;
}

static void require_scalar(const char *pattern, const char *log, double wanted) {
    const double value = scalar_of(pattern, log);
    cr_expect(isnan(wanted) ? isnan(value) : value == wanted, "%s gives %g, and not %g, in:\n%s",
              pattern, value, wanted, log);
}

Test(patterns, whatever_the_pattern_the_last_line_counts_and_its_whole_number) {
    static const char *const PATTERNS[] = {"Cd = (\\S+)",
                                           "Cd = ([-+0-9.eE]+)",
                                           "Cd\\s*=\\s*([0-9.]+)",
                                           "Cd = +(\\d+\\.\\d+)",
                                           "(?<=Cd = )([\\d.]+)",
                                           "^step \\d+ Cd = (?<n>[\\d.]+)$",
                                           "(?i)cd = (\\d+(?:\\.\\d*)?)",
                                           "(?:Cd = ([0-9.]+))",
                                           "C[dD] =[ ]*([\\d.]+)"};
    static const struct {
        const char *end;
        double value;
    } ENDS[] = {{" nan", NAN},
                {" -nan(ind)", NAN},
                {"      NaN", NAN},
                {" -Infinity", NAN},
                {" 1.#QNAN0", NAN},
                {" -1.#IND", NAN},
                {"********", NAN},
                {" **", NAN},
                {" ", NAN},
                {"", NAN},
                {" N/A", NAN},
                {" diverged", NAN},
                {" 1.0e999", NAN},
                {" 1.21D+08", 1.21e8},
                {" 0.5+101", 0.5e101},
                {" -3.5", -3.5},
                {"-3.5E+02", -350.0},
                {" 7", 7.0},
                {" \x1b[1;31m9.5\x1b[0m", 9.5},
                {" \x1b[31mnan\x1b(B\x1b[m", NAN}};
    static const char *const LINE_ENDS[] = {"\n", "\r\n", "\r"};
    for (size_t p = 0; p < COUNT(PATTERNS); p++) {
        for (size_t e = 0; e < COUNT(ENDS); e++) {
            const char *line_end = LINE_ENDS[(p + e) % COUNT(LINE_ENDS)];
            AUTO_FREE char *log = formatted("step 1 Cd = 1.20%sstep 2 Cd =%s%s", line_end,
                                            ENDS[e].end, e % 2 == 0 ? line_end : "");
            require_scalar(PATTERNS[p], log, ENDS[e].value);
        }
    }
}

Test(patterns, a_broken_line_counts_wherever_the_pattern_has_its_label) {
    require_scalar("([0-9.]+) N drag", "1.2 N drag\nnan N drag", NAN);
    require_scalar("([0-9.]+) N drag", "1.2 N drag\n-1.5e-3 N drag", -1.5e-3);
    require_scalar("drag.*?([0-9.]+)", "drag is 1.2\ndrag is inf", NAN);
    require_scalar("drag.*([0-9.]+)", "drag is 51.2", 51.2);
    require_scalar("^ *\\d+ +([0-9.]+)$", "  1  1.2\n  2*****", NAN);
    require_scalar("r ([\\d.]+) Cd \\d+\\.\\d+", "r 1.2 Cd 1.0\nr nan Cd nan", NAN);
    require_scalar("r \\d+\\.\\d+ Cd ([\\d.]+)", "r 1.2 Cd 1.0\nr nan Cd 8.5", 8.5);
    require_scalar("Cd = ([\\d.]+), Cl", "Cd = 1.2, Cl\nCd = 2.5D+03, Cl", 2500.0);
    require_scalar("Cd = ([\\d.]+), Cl", "Cd = 1.2, Cl\nCd = ", NAN);
    require_scalar("Cd = ([\\d.]+)", "Cd = 1.2 Cd = nan", NAN);
    require_scalar("Cd = ([\\d.]+)", "Cd = 1,5", 1.5);
    require_scalar("Cd = ([\\d.]+)", "Cd = 1,234,567", NAN);
    require_scalar("^Cd = (\\S+)",
                   "\xEF\xBB\xBF"
                   "Cd = 2",
                   2.0);
}

Test(patterns, other_lines_and_parts_that_a_pattern_picks_are_left_alone) {
    require_scalar("Cd = ([\\d.]+)", "Cd = nan\nCd = 1.2 (info: nanoseconds)", 1.2);
    require_scalar("residual +([\\d.]+)", "residual 2\nresidual history written\nresidual", 2.0);
    require_scalar("residual +([\\d.]+)", "residual 2\n***** residual *****", 2.0);
    require_scalar("E (\\S+)", "E 2\nx 1.0E+05\nDONE", 2.0);
    require_scalar("error = ([\\d.]+) \\(L2\\)", "error = 2 (L2)\nerror = 3 (Linf)", 2.0);
    require_scalar("time = ([\\d.]+)s", "time = 2s\ntime = 5ms", 2.0);
    require_scalar("grid: (\\d+) cells", "grid: 2 cells\ngrid: done", 2.0);
    require_scalar("^([\\d.]+)$", "2\n****************************************\ninfo", 2.0);
    require_scalar("^(\\d+)", "10,5", 10.0);
    require_scalar("r = \\S+e-(\\d+)", "r = 1.5e-12", 12.0);
    require_scalar("r = (\\d+)\\.\\d+", "r = 3.5", 3.0);
    require_scalar("version (\\d+)", "version 4.1.2", 4.0);
    require_scalar("cells\\.+(\\d+)", "cells....12", 12.0);
    require_scalar("Cd = \\e\\[1m([\\d.]+)", "Cd = \x1b[1m2.5\x1b[0m", 2.5);
}

Test(patterns, a_pattern_does_not_step_over_a_broken_number) {
    static const char LAZY[] = "Cd.*?([0-9.]+)";
    require_scalar(LAZY, "Cd = nan at step 1", NAN);
    require_scalar(LAZY, "Cd =****** at step = 1", NAN);
    require_scalar(LAZY, "Cd is -inf at step 1", NAN);
    require_scalar("Cd\\D+(\\d\\.\\d+e-\\d+)", "Cd: NaN, Cl: 1.0e-03", NAN);
    require_scalar(LAZY, "Cd = 2 and Cl = nan at step 1", 2.0);
    require_scalar(LAZY, "Cd (inf-norm) = 2", 2.0);
    require_scalar(LAZY, "Cd in L-inf: 2", 2.0);
    require_scalar("step.*?Cd = ([0-9.]+)", "step r = nan Cd = 2", 2.0);
}
