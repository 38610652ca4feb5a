/* `machgate compare` passes over no file of a folder. */
#include "harness/tests/support.h"

SANDBOXED(folders);

Test(folders, every_file_of_a_folder_is_judged) {
    static const struct {
        const char *name;
        const char *result;
        const char *reference;
    } FILES[] = {{"wave.00001.tab", "# x rho\n0 1\n1 200\n", "# x rho\n0 1\n1 2\n"},
                 {"deep/fort.q0001", "1 mx\n\n2.5\n", "1 mx\n\n1.5\n"},
                 {"U", "0 1\n", "0 2\n"},
                 {"history.csv", "t,energy\n0,1\n", "t,energy\n0,2\n"},
                 {".state.csv", "x,u\n0,1\n", "x,u\n0,2\n"},
                 {"state.h5", "\211HDF\1", "\211HDF\2"},
                 {"forces.json", "{\"a\": {\"Cd\": 99}}", "{\"a\": {\"Cd\": 1.2}}"},
                 {"status.json", "{\"n\": 1, \"ok\": false}", "{\"n\": 1, \"ok\": true}"},
                 {"notes.yaml", "state: diverged\n", "state: converged\n"},
                 {"run.log", "the drag is 3 N\n", "the drag is 4 N\n"}};
    put("a/same.csv", "x,u\n0,1\n");
    for (size_t i = 0; i < COUNT(FILES); i++) {
        char *paths[] = {formatted("a/%s", FILES[i].name), formatted("b/%s", FILES[i].name)};
        put(paths[0], "%s", FILES[i].reference);
        EXITS(0, "rm -rf b; cp -r a b; machgate compare a b --strict");
        put(paths[0], "%s", FILES[i].result);
        EXITS(1, "machgate compare a b --junit j.xml");
        PRINTS(FILES[i].name);
        HAS(contents("j.xml"), "<failure");
        EXITS(0, "machgate compare a b --strict --ignore '%s'", FILES[i].name);
        EXITS(1, "rm '%s'; machgate compare a b", paths[0]);
        free(paths[0]);
        free(paths[1]);
    }
    EXITS(0, "rm -r b; cp -r a b; cp a/same.csv a/new.csv; machgate compare a b --ignore 's*' "
             "--field u; machgate compare a b");
    PRINTS("--ignore s* matches no field");
    PRINTS("only the result has new.csv");
}

Test(folders, numbers_in_other_text_have_the_tolerances) {
    put("a/u.csv", "x,u\n0,1\n");
    put("b/u.csv", "x,u\n0,1\n");
    put("b/.gitkeep", "%s", "");
    put("a/run.log",
        "Solving for u2 with seed 12345678901234567890\r\n\r\nCd is  1.2000001e0, done\r\n");
    put("b/run.log", "Solving for u2 with seed 12345678901234567890\nCd is 1.2, done\n");
    put("a/s.json", "{\"wall\": 9, \"Cd\": [1, 2.0000001]}");
    put("b/s.json", "{\"Cd\": [1, 2], \"wall\": 5}");
    EXITS(0, "machgate compare a b --rtol 1e-6 --ignore wall");
    EXITS(1, "machgate compare a b --rtol 1e-6");
    EXITS(1, "machgate compare a b --ignore wall");
    PRINTS("FAIL  run.log: line 3 of the result");
    PRINTS("FAIL  Cd");
    EXITS(0, "machgate compare a b --field u");
    static const char *const EDITS[] = {"s/u2/u3/", "s/0$/1/", "s/done/failed/", "\\$a more"};
    for (size_t i = 0; i < COUNT(EDITS); i++) {
        EXITS(1, "sed \"%s\" b/run.log > a/run.log; machgate compare a b --rtol 0.9 --ignore wall",
              EDITS[i]);
    }
    put("a.json", "{\"E\": 1, \"failed\": [\"a\", \"b\"]}");
    put("b.json", "{\"E\": 1, \"failed\": [\"a\"]}");
    EXITS(1, "machgate compare a.json b.json");
    put("s.json", "{\"Cd\": NaN, \"n\": 1}");
    EXITS(1, "machgate compare s.json s.json");
}

Test(folders, compare_takes_folders_and_writes_junit) {
    write_vortex("case.json", "`eps`: 0.1, `n`: 8", "");
    EXITS(0,
          "machgate solve case.json --out a && machgate solve case.json --linear-solver cholmod "
          "--out b && machgate compare a b --peak-rtol 1e-10 --ignore iterations --junit same.xml");
    HAS(contents("same.xml"), "tests=\"33\" failures=\"0\"");
    EXITS(1, "machgate compare a b --out differences");
    PRINTS("cell (");
    EXITS(1, "rm a/at_1/v.npy; machgate compare a b --atol 1");
    PRINTS("a/at_1/v.npy");
    EXITS(1, "machgate compare a/u.npy b/v.npy --atol 9");
    PRINTS("(9, 4), and the reference (8, 5)");
    EXITS(2, "mkdir empty; machgate compare a empty");
    EXITS(2, "machgate compare a b/u.npy");
}
