/* The check "compare". */
#include "harness/tests/support.h"

SANDBOXED(compare_check);

#define GOLD "time,a,b\n0,1,5\n1,2,5\n"
#define WRITES(rows) "printf 'time,a,b\\n" rows "' > out.csv"
#define OUT_WITH_GOLD "`file`: `out.csv`, `with`: `deck/gold/out.csv`"

static void write_comparison(const char *script, const char *keys) {
    put("deck/gold/out.csv", GOLD);
    put("s.sh", "%s\n", script);
    put_json("case.json",
             "{`parameters`: {`stem`: `out`}, `solver`: {`copy`: `deck`, `command`: [`sh`,"
             " `{case_dir}/s.sh`, `{case_dir}`]}, `checks`: [{`kind`: `compare`, %s}]}",
             keys);
}

static void run_comparison(int code, const char *script, const char *keys) {
    write_comparison(script, keys);
    EXITS(code, "machgate run case.json");
}

Test(compare_check, every_row_is_held_to_the_tolerances) {
    static const char OFF_AT_FIRST[] = WRITES("0,1.001,5\\n1,2,5\\n");
    run_comparison(0, WRITES("0,1,5\\n1,2,5\\n"),
                   "`file`: `{stem}.csv`, `with`: `deck/gold/{stem}.csv`");
    run_comparison(1, OFF_AT_FIRST, OUT_WITH_GOLD ", `rtol`: 1e-4");
    STATUS(0, "failed");
    PRINTS("result 1.001, reference 1");
    run_comparison(0, OFF_AT_FIRST, OUT_WITH_GOLD ", `rtol`: 1e-2");
    run_comparison(0, OFF_AT_FIRST, OUT_WITH_GOLD ", `tolerances`: {`a`: {`atol`: 0.01}}");
    run_comparison(1, OFF_AT_FIRST, OUT_WITH_GOLD ", `tolerances`: {`b`: {`atol`: 0.01}}");
    run_comparison(0, OFF_AT_FIRST, OUT_WITH_GOLD ", `ignore`: [`a`]");
    run_comparison(0, OFF_AT_FIRST, OUT_WITH_GOLD ", `fields`: [`b`]");
    run_comparison(1, OFF_AT_FIRST, OUT_WITH_GOLD ", `fields`: [`b`, `c`]");
    STATUS(0, "error");
    run_comparison(1, WRITES("0,1,5\\n"), OUT_WITH_GOLD);
    run_comparison(1, WRITES("0,1,5\\n1,nan,5\\n"), OUT_WITH_GOLD ", `atol`: 1e300");
    run_comparison(1, WRITES("0,1,5\\n1,2,5\\n") "; exit 3", OUT_WITH_GOLD);
}

Test(compare_check, a_field_that_only_the_result_has_fails_if_it_is_strict) {
    static const char MORE[] = "printf 'time,a,b,c\\n0,1,5,0\\n1,2,5,0\\n' > out.csv";
    run_comparison(0, MORE, OUT_WITH_GOLD);
    cr_assert_eq(warning_count(), 1);
    run_comparison(1, MORE, OUT_WITH_GOLD ", `strict`: true");
    PRINTS("only the result has the column \"c\"");
}

Test(compare_check, what_no_command_made_is_no_result) {
    static const char *const SCRIPTS[] = {"cp gold/out.csv .", "ln -s gold/out.csv .",
                                          "ln -s \"$1/deck/gold/out.csv\" .", "true"};
    for (size_t i = 0; i < COUNT(SCRIPTS); i++) {
        run_comparison(1, SCRIPTS[i], OUT_WITH_GOLD);
        STATUS(0, "error");
    }
    put("deck/out.csv", GOLD);
    run_comparison(1, "true", OUT_WITH_GOLD);
    PRINTS("only copied in");
    run_comparison(1, "touch out.csv", OUT_WITH_GOLD);
    run_comparison(0, WRITES("0,1,5\\n1,2,5\\n"), OUT_WITH_GOLD);
}

Test(compare_check, each_file_of_a_folder_must_be_written) {
    static const char FOLDERS[] = "`file`: `new`, `with`: `deck/gold`";
    static const char SCRIPT[] = "mkdir -p new; cd new; " WRITES("0,1.0,5\\n1,2,5\\n");
    run_comparison(0, SCRIPT, FOLDERS);
    put("deck/gold/notes", "converged\n");
    put("deck/new/notes", "converged\n");
    run_comparison(1, SCRIPT, FOLDERS);
    PRINTS("new/notes: it was only copied in");
}

Test(compare_check, a_baseline_sees_its_tolerance_and_its_reference) {
    static const char SCRIPT[] = WRITES("0,1.001,5\\n1,2,5\\n");
    static const char AGAIN[] = "machgate run case.json --baseline old/results.json";
    write_comparison(SCRIPT, "`file`: `out.csv`, `with`: `{stem}.gold.csv`, `rtol`: 0.01");
    put("out.gold.csv", GOLD);
    EXITS(0, "machgate run case.json --out old");
    EXITS(0, AGAIN);
    PRINTS("no bound loosened");
    put("out.gold.csv", "time,a,b\n0,1.002,5\n1,2,5\n");
    EXITS(0, AGAIN);
    LACKS(printed(), "no bound loosened");
    HAS(contents("machgate-out/results.json"), "out.gold.csv differs");
    write_comparison(SCRIPT, "`file`: `out.csv`, `with`: `{stem}.gold.csv`, `rtol`: 0.1");
    EXITS(0, AGAIN);
    HAS(contents("machgate-out/results.json"), "rtol went from 0.01 to 0.1");
}

static void put_series(const char *folder, int first_value) {
    for (int step = 0; step < 2; step++) {
        AUTO_FREE char *path = formatted("%s/%d.vtk", folder, step);
        put(path,
            "# vtk DataFile Version 3.0\nu\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 2 2 1\n"
            "ORIGIN 0 0 0\nSPACING 1 1 1\nCELL_DATA 1\nSCALARS u double\nLOOKUP_TABLE "
            "default\n%d\n",
            step == 0 ? first_value : 7);
    }
    AUTO_FREE char *path = path_join(folder, "u.vtk.series");
    put_json(path, "{`file-series-version`: `1.0`, `files`: [{`name`: `0.vtk`, `time`: 0},"
                   " {`name`: `1.vtk`, `time`: 1}]}");
}

Test(compare_check, every_step_of_a_series_counts) {
    static const char SERIES[] = "`file`: `u.vtk.series`, `with`: `kept/u.vtk.series`, `atol`: 1";
    static const char ALL[] = "cp \"$1\"/made/* .";
    put_series("made", 3);
    put_series("kept", 3);
    write_comparison(ALL, SERIES);
    EXITS(0, "machgate run case.json --out old");
    put_series("kept", 4);
    EXITS(0, "machgate run case.json --baseline old/results.json");
    HAS(contents("machgate-out/results.json"), "its reference has other values");
    put_series("kept", 5);
    run_comparison(1, ALL, SERIES);
    PRINTS("at t = 0");
    EXITS(0, "cp kept/0.vtk deck");
    run_comparison(1, "cp \"$1\"/made/1.vtk \"$1\"/made/u.* .", SERIES);
    PRINTS("0.vtk: it was only copied in");
}

Test(compare_check, mistakes_are_reported) {
    run_comparison(1, WRITES("0,1,5\\n"), "`file`: `out.csv`, `with`: `none.csv`");
    PRINTS("none.csv: there is no such file");
    run_comparison(2, "true", "`file`: `../out.csv`, `with`: `deck/gold/out.csv`");
    PRINTS("inside the run's folder");
    run_comparison(2, "true", OUT_WITH_GOLD ", `expect_failure`: `known`");
    write_vortex("case.json", "`eps`: 0.1, `n`: 8", "{`kind`: `compare`, " OUT_WITH_GOLD "}");
    EXITS(2, "machgate validate case.json");
    PRINTS("only a \"solver\" leaves files");
}
