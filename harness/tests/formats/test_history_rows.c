/* No row of a history is dropped, whether it comes from a log, a table or JSON. */
#include "harness/tests/support.h"

SANDBOXED(history_rows);

/* The solver prints `text` and leaves it as the file h. Its energy must not rise. */
static void judge_rows(int code, const char *keys, const char *text, const char *cause) {
    put("given", "%s", text);
    put_json(
        "case.json",
        "{`time`: {`end`: 1}, `checks`: [{`kind`: `energy_decay`}], `solver`: {`history`: {%s},"
        " `command`: [`sh`, `-c`, `tee h < '{case_dir}/given'`]}}",
        keys);
    EXITS(code, "cat given; machgate run case.json");
    PRINTS(cause);
}

Test(history_rows, no_row_of_a_log_is_dropped) {
    static const char KEYS[] = "`patterns`: {`t`: `Time = ([0-9.]+)`, `energy`: `E = ([0-9.]+)`}";
    judge_rows(0, KEYS, "Time = noon\nE = 3\nTime = 0.1\nE = 2\nTime = 1\nE = 1\n", "1 passed");
    judge_rows(1, KEYS, "E = 1.5\nTime = 0.1\nE = 2\nTime = 1\nE = 1\n", "rise");
    judge_rows(1, KEYS, "E = 3\nTime = 0.9\nE = 2\nTime = 1\nE = 1\n", "starts at t = 0.9");
    judge_rows(1, KEYS, "E = nan\nTime = 0\nE = 2\nTime = 1\nE = 1\n", "log:1: energy is \"nan\"");
    judge_rows(1, KEYS, "Time = 0\nE = ****\nE = 2\nTime = 1\nE = 1\n", "log:2: energy is");
    judge_rows(1, KEYS, "Time = 0\nE = 2\nTime = 1\nE = 1\nE = NaN\n", "log:5: energy is");
    judge_rows(1, KEYS, "Time = 0\nE = 2\nTime = NaN\nE = 1\nTime = 1\nE = 1\n", "log:3: t is");
    judge_rows(1, KEYS, "Time = 0\nE = 2\nTime = 1\nE = 1.0D+08\n", "rise");
}

Test(history_rows, no_row_of_a_table_or_of_json_is_dropped) {
    static const char TABLE[] = "`file`: `h`";
    static const char LISTS[] = "`file`: `h`, `json`: {`t`: `/t`, `energy`: `/E`}";
    judge_rows(1, TABLE, "t energy\n0 2\nt energy\n0.5 3\nt energy\n1 1\n", "rise");
    judge_rows(1, TABLE, "t energy\n0 2\n1 1\n1.5 9\n", "ends at t = 1.5");
    judge_rows(1, TABLE, "t energy\n0 2\n0.999996 1\n0.999998 1\n", "ends at t = 0.999998");
    judge_rows(0, TABLE, "t energy\n0 2\n0.5 2\n0.999998 1\n", "1 passed");
    judge_rows(1, LISTS, "{\"t\": [0, 1], \"E\": [2, 1, 9]}", "has 3 numbers");
    judge_rows(1, LISTS, "{\"t\": [0, 0.5, 1], \"E\": [2, NaN, 1]}", "in row 2");
    judge_rows(1, LISTS, "{\"t\": [0, 1], \"E\": [2, 9], \"E\": [2, 1]}", "is there 2 times");
}

Test(history_rows, a_broken_cell_in_any_column_is_an_error_unless_it_is_ignored) {
    static const char PLAIN[] = "`file`: `h`";
    static const char IGNORING[] = "`file`: `h`, `ignore`: [`res*`]";
    static const char *const CELLS[] = {"nan", "-Infinity", "******"};
    for (size_t i = 0; i < COUNT(CELLS); i++) {
        AUTO_FREE char *table = formatted("t,energy,res_u\n0,2,1\n0.5,2,%s\n1,1,1\n", CELLS[i]);
        judge_rows(1, PLAIN, table, "history.ignore");
        judge_rows(1, "`file`: `h`, `columns`: {`t`: `t`, `energy`: `energy`}", table, "h:3:");
        judge_rows(0, IGNORING, table, "1 passed");
    }
    judge_rows(0, PLAIN, "t,energy,state,r\n0,2,start,\n1,1,ok,1\n", "1 passed");
    judge_rows(1, "`file`: `h`, `ignore`: [`*`]", "t,energy\n0,2\n1,1\n", "energy is needed");
    judge_rows(0, "`patterns`: {`t`: `t (.)`, `energy`: `E (.)`, `r`: `r (.*)`}, `ignore`: [`r`]",
               "t 0 E 2 r nan\nt 1 E 1\n", "1 passed");
}

Test(history_rows, what_comes_before_a_first_time_of_zero_is_a_row) {
    static const char KEYS[] =
        "`patterns`: {`t`: `Time = (.+)`, `energy`: `E = (.+)`, `r`: `r = (.+)`}";
    static const char *const STARTS[] = {"r = 0\n", ""};
    for (size_t i = 0; i < COUNT(STARTS); i++) {
        for (int first = 1; first <= 3; first++) {
            AUTO_FREE char *log = formatted(
                "E = %d\n%sTime = 0\nE = 2\nr = 0\nTime = 1\nE = 1\nr = 0\n", first, STARTS[i]);
            judge_rows(first < 2, KEYS, log, first < 2 ? "rise" : "1 passed");
        }
    }
}

Test(history_rows, a_relative_energy_is_not_far_below_zero) {
    judge_rows(1, "`file`: `h`", "t energy\n0 1\n1 -100\n", "cannot be negative");
    judge_rows(1, "`file`: `h`", "t energy\n0 -1\n1 -2\n", "cannot be negative");
    judge_rows(0, "`file`: `h`", "t energy\n0 1\n1 -1e-9\n", "1 passed");
}
