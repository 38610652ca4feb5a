/* A number from a log is the solver's last word, even if that is broken. */
#include "harness/formats/patterns.h"
#include "harness/tests/support.h"

/* NaN for an error. */
static double scalar_in_blocks(const char *pattern, const char *log, size_t block) {
    AUTO_JSON cJSON *patterns = cJSON_CreateObject();
    AUTO(table_free) Table rows = {0};
    Error error;
    cr_assert(pattern_check(pattern, &error), "%s: %s", pattern, error.text);
    json_put_text(patterns, "q", pattern);
    Scanner *scanner = scanner_create(patterns, false, "log");
    for (const char *at = log; *at != '\0'; at += strnlen(at, block)) {
        scanner_feed(scanner, at, strnlen(at, block));
    }
    const double value = scanner_finish(scanner, &rows, &error) ? rows.columns[0].values[0] : NAN;
    scanner_destroy(scanner);
    return value;
}

/* Lines are passed over only within a block, so a byte at a time each is looked at. */
static double scalar_of(const char *pattern, const char *log) {
    const double value = scalar_in_blocks(pattern, log, 1);
    const double at_once = scalar_in_blocks(pattern, log, SIZE_MAX);
    cr_expect(at_once == value || (isnan(at_once) && isnan(value)), "%s in:\n%s", pattern, log);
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

Test(patterns, no_line_is_passed_over_that_could_match) {
    static const char *const CASES[][2] = {
        {"Cds? = (\\S+)", "Cd = 2"},       {"Cds* = (\\S+)", "Cd = 2"},
        {"Cds{0} = (\\S+)", "Cd = 2"},     {"Cds(?#plural)? = (\\S+)", "Cd = 2"},
        {"Cds\\E? = (\\S+)", "Cd = 2"},    {"never|Cd = (\\S+)", "Cd = 2"},
        {"(?i)drag = (\\S+)", "DRAG = 2"}, {"\\x43d = (\\S+)", "Cd = 2"},
        {"[Cc]d = (\\S+)", "Cd = 2"},      {"C\\sd = (\\S+)", "C d = 2"},
        {"Cd = (\\S+)", "C\x1b[1md = 2"},  {"Cd = (\\S+)", "other\rCd = 2"}};
    for (size_t i = 0; i < COUNT(CASES); i++) {
        AUTO_FREE char *log = formatted("start\n%s\nend\n", CASES[i][1]);
        require_scalar(CASES[i][0], log, 2.0);
    }
}

/* It is long enough for the pattern to become machine code. */
Test(patterns, a_fault_in_a_long_log_has_its_line) {
    AUTO(text_free) Text log = {0};
    for (int i = 0; i < 1000; i++) {
        text_add(&log, "one\r\ntwo\rthree\n\nCd = 1.5\r\n");
    }
    text_add_bytes(&log, "zero \0 byte\nCd = ****\nend\n", 26);
    AUTO_JSON cJSON *patterns = cJSON_Parse("{\"q\": \"Cd = ([0-9.]+)\"}");
    for (size_t block = 7; block < 10 * log.length; block *= 11) {
        AUTO(table_free) Table rows = {0};
        Error error;
        Scanner *scanner = scanner_create(patterns, false, "log");
        for (size_t at = 0; at < log.length; at += block) {
            scanner_feed(scanner, log.data + at, block < log.length - at ? block : log.length - at);
        }
        cr_assert_not(scanner_finish(scanner, &rows, &error));
        cr_assert_str_eq(error.text, "log:5002: q is \"****\", which is no finite number");
        scanner_destroy(scanner);
    }
}
