/* A reference file's time, its digits and its name. */
#include "harness/tests/support.h"

SANDBOXED(against_files);

#define ROWS "x u\n0 1.00000\n1 2.00000\n"
#define AT(time) "# time = " time "\n" ROWS

/* The result is r.txt. `more` has keys of the case, and `against` goes on after the file's name. */
static void run_against(int code, const char *more, const char *against) {
    put_json("case.json",
             "{%s `solver`: {`command`: [`cp`, `{case_dir}/r.txt`, `.`], `result`: {`file`:"
             " `r.txt`}}, `checks`: [{`kind`: `error`, `field`: `u`, `max`: 0.01,"
             " `against`: {`file`: %s}}]}",
             more, against);
    EXITS(code, "machgate run case.json");
}

Test(against_files, with_no_time_in_the_case_the_two_files_must_agree_on_it) {
    put("ref.txt", AT("0.40004"));
    put("r.txt", AT("9"));
    run_against(1, "", "`ref.txt`");
    PRINTS("the result is at t = 9, and the reference at t = 0.40004");
    run_against(1, "", "`ref.txt`, `time_atol`: 1e-4");
    run_against(0, "", "`ref.txt`, `ignore`: [`time`]");
    put("r.txt", AT("0.4"));
    run_against(1, "", "`ref.txt`");
    run_against(0, "", "`ref.txt`, `time_atol`: 1e-4");
    put("ref.txt", AT("0.4") "# time = 0.8\n0 1.00000\n1 2.00000\n");
    run_against(1, "", "`ref.txt`"); /* the run may have stopped early */
    put("ref.txt", ROWS);
    run_against(0, "", "`ref.txt`");
}

Test(against_files, only_the_reference_may_be_off_the_time_of_the_case) {
    static const char END[] = "`time`: {`end`: 0.4},";
    put("ref.txt", AT("0.40004") "# time = 0.80000\n0 7\n1 7\n");
    put("r.txt", AT("0.40000"));
    run_against(1, END, "`ref.txt`");
    PRINTS("time_atol");
    LACKS(printed(), "does not stop");
    run_against(1, END, "`ref.txt`, `time_atol`: 1e-5");
    run_against(0, END, "`ref.txt`, `time_atol`: 1e-4");
    put("r.txt", AT("0.40004"));
    run_against(1, END, "`ref.txt`, `time_atol`: 1e-4");
    PRINTS("does not stop");
}

Test(against_files, a_max_of_0_asks_for_the_same_stored_numbers) {
    put("t.txt", ROWS);
    put("ref.txt", ROWS);
    write_table_case(
        "", "`x`: `x`, `u`: `u`",
        "{`kind`: `error`, `field`: `u`, `against`: {`file`: `ref.txt`}, `max`: 0},"
        "{`kind`: `error`, `field`: `u`, `against`: {`file`: `ref.txt`}, `max`: 1e-9}");
    EXITS(1, "machgate run case.json");
    STATUS(0, "passed");
    STATUS(1, "failed");
    put("ref.txt", "x u\n0 1\n1 2.000001\n");
    EXITS(1, "machgate run case.json");
    STATUS(0, "failed");
}

Test(against_files, each_run_may_have_its_own_file) {
    static const char SWEEP[] = "`parameters`: {`n`: [1, 2]}, `define`: {`m`: `10*n`},";
    put("r.txt", ROWS);
    put("{a}/10.txt", ROWS);
    run_against(2, SWEEP, "`{a}/{m}.txt`");
    PRINTS("{a}/20.txt");
    put("{a}/20.txt", "x u\n0 1\n1 3\n");
    run_against(1, SWEEP, "`{a}/{m}.txt`");
    PRINTS("n=2: the l2 error of u");
    LACKS(printed(), "n=1: ");
    cr_assert_eq(json_count(json_get(check_number_of(0), "files")), 2);
    put("ref.txt", ROWS);
    run_against(2, "", "`{env:REFERENCE}.txt`");
    EXITS(0, "REFERENCE=ref machgate run case.json");
}

Test(against_files, other_files_of_a_case_may_have_names_too) {
    put("form1", "q = 1\n");
    put("form2", "q = 2\n");
    put("h2.txt", "t E\n0 2\n1 2\n");
    put_json("mine.json", "{`format`: 1, `rows`: [{`q`: 1.5}]}");
    put_json("case.json",
             "{`parameters`: {`n`: [1, 2], `table`: `mine`}, `solver`: {`command`: [`sh`, `-c`,"
             " `cat deck; printf 't E\\\\n0 {n}\\\\n1 {n}\\\\n' > h`], `fill`: [{`file`: `deck`,"
             " `from`: `form{n}`}], " HISTORY_IN_H ", " SCALAR_Q "}, `checks`: ["
             "{`kind`: `expect`, `quantity`: `q`, `value`: `n`, `atol`: 0},"
             "{`kind`: `error`, `quantity`: `E`, `where`: {`n`: 2}, `against`: {`file`:"
             " `h{n}.txt`}, `max`: 0.1}, {`kind`: `expect`, `quantity`: `q`, `atol`: 0.6,"
             " `value`: {`table`: `{table}.json`, `column`: `q`}}]}");
    EXITS(0, "machgate run case.json");
    EXITS(2, "machgate run case.json --set table=mine,other");
    PRINTS("must be the same in every run");
}
