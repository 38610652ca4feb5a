/* The options of `machgate compare`, its folders, and the pairing of rows. */
#include "harness/formats/npy.h"
#include "harness/tests/support.h"

SANDBOXED(compare);

static void put_pair(void) {
    put("a.csv", "x,u_x,u_y,wall time [s]\n0,1,2,5\n1,3,4.001,9\n");
    put("b.csv", "x,u_x,u_y,wall time [s]\n0,1,2,6\n1,3,4,7\n");
}

Test(compare, fields_can_be_chosen_and_ignored) {
    put_pair();
    EXITS(0, "machgate compare a.csv b.csv --field u_x --strict");
    PRINTS("1 passed, 0 failed");
    EXITS(1, "machgate compare a.csv b.csv --field 'u*'");
    PRINTS("1 passed, 1 failed");
    EXITS(0, "machgate compare a.csv b.csv --ignore '*y' --ignore 'wall time [s]'");
    EXITS(0, "machgate compare a.csv b.csv --field 'u_*' --ignore u_y");
    static const char *const UNMATCHED[][2] = {{"--field u_z", "did you mean"},
                                               {"--field u_x --field 'p*'", "--field p*"},
                                               {"--ignore v", "--ignore v"},
                                               {"--tolerance v:atol=1", "--tolerance v"},
                                               {"--tolerance x:atol=1 --position x", "a position"},
                                               {"--ignore '*'", "no field"}};
    for (size_t i = 0; i < COUNT(UNMATCHED); i++) {
        EXITS(2,
              "machgate compare a.csv a.csv --junit j.xml && machgate compare a.csv a.csv --junit "
              "j.xml %s",
              UNMATCHED[i][0]);
        PRINTS(UNMATCHED[i][1]);
        cr_assert_not(path_exists("j.xml"));
    }
}

Test(compare, a_field_can_have_tolerances_of_its_own) {
    put_pair();
    EXITS(0, "machgate compare a.csv b.csv --tolerance u_y:rtol=1e-3,atol=0 --tolerance "
             "'wall*:peak_rtol=0.5'");
    EXITS(1, "machgate compare a.csv b.csv --atol 9 --tolerance u_y:rtol=1e-6");
    PRINTS("FAIL  u_y");
    PRINTS("2 passed, 1 failed");
    static const char *const WRONG[] = {"u_y",          "u_y:",       ":atol=1",     "u_y:atol",
                                        "u_y:atol=",    "u_y:tol=1",  "u_y:atol=-1", "u_y:atol=nan",
                                        "u_y:atol=1,5", "u_y:atol=1,"};
    for (size_t i = 0; i < COUNT(WRONG); i++) {
        EXITS(2, "machgate compare a.csv a.csv --tolerance '%s'", WRONG[i]);
        PRINTS("--tolerance needs");
    }
}

Test(compare, rows_in_order_have_their_positions_compared_as_fields) {
    put("a.csv", "t,u\n0,1\n1.01,2\n");
    put("b.csv", "t,u\n0,1\n1,2\n");
    put("c.csv", "t,u\n1,2\n0,1\n");
    EXITS(1, "machgate compare a.csv b.csv --in-order");
    PRINTS("FAIL  t: ");
    EXITS(0, "machgate compare a.csv b.csv --in-order --tolerance t:rtol=0.02 && machgate compare "
             "c.csv b.csv");
    EXITS(1, "machgate compare c.csv b.csv --in-order");
    EXITS(2, "machgate compare c.csv b.csv --in-order --position t");
}

Test(compare, rows_that_share_a_position_are_matched_in_their_order) {
    put("a.csv", "x,u\n1,5\n0,1\n1,6\n");
    put("c.csv", "x,u\n0,1\n1,6\n1,5\n");
    put("d.csv", "x,u\n0,1\n1,5\n1,6\n");
    put("e.csv", "x,u\n0,1\n0,5\n1,6\n");
    EXITS(0, "machgate compare a.csv d.csv");
    EXITS(1, "machgate compare c.csv d.csv");
    EXITS(1, "machgate compare e.csv d.csv --atol 9");
    PRINTS("the positions differ");
}

Test(compare, a_body_that_moves_is_not_taken_for_a_place_in_silence) {
    put("a.csv", "time,z,force\n0,100.0001,1\n1,101,1\n");
    put("b.csv", "time,z,force\n0,100,1\n1,101,1\n");
    EXITS(1, "machgate compare a.csv b.csv");
    PRINTS("as in --position time");
    EXITS(1, "machgate compare a.csv b.csv --field z --field force");
    PRINTS("FAIL  z: ");
    EXITS(0, "machgate compare a.csv b.csv --strict --tolerance z:rtol=1e-5");
}

Test(compare, a_row_in_another_block_fails) {
    put("a", "x u\n# t = 1\n0 1\n1 2\n# t = 2\n2 3\n");
    put("b", "x u\n# t = 1\n0 1\n# t = 2\n1 2\n2 3\n");
    EXITS(1, "machgate compare a b");
    PRINTS("line 4 of the result is matched with line 5");
}

Test(compare, what_only_the_result_has_is_named) {
    put("a.csv", "time,heat,soot\n0,1,5\n");
    put("b.csv", "time,heat\n0,1\n");
    EXITS(0, "machgate compare a.csv b.csv");
    PRINTS("only the result has the column \"soot\"");
    EXITS(1, "machgate compare a.csv b.csv --strict");
    EXITS(0, "machgate compare a.csv b.csv --strict --ignore soot && machgate compare a.csv b.csv "
             "--strict --field heat");
    EXITS(2, "machgate compare a.csv b.csv --field soot");
}

Test(compare, an_index_that_differs_is_not_passed_over) {
    put("a.csv", ",x,u\n0,1,4\n1,0,3\n");
    put("b.csv", ",x,u\n0,0,3\n1,1,4\n");
    put("c.csv", ",x,u\n0,0,3\n95,1,4\n");
    put("d.csv", ",x,u\n0.5,0,3\n1,1,4\n");
    EXITS(0, "machgate compare a.csv b.csv --strict");
    EXITS(1, "machgate compare c.csv b.csv");
    PRINTS("FAIL  (index)");
    EXITS(1, "machgate compare d.csv b.csv");
}

Test(compare, every_file_of_a_folder_is_judged) {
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

Test(compare, numbers_in_other_text_have_the_tolerances) {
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

Test(compare, units_and_numbers_in_a_title_count) {
    static const struct {
        const char *result;
        const char *reference;
        const char *options;
        int code;
    } TITLES[] = {{"x,u\nm,km/h\n", "x,u\nm,m/s\n", "", 1},
                  {"x,u\nm,km/h\n", "x,u\nm,m/s\n", "--field u", 1},
                  {"# x,u\n# m,K\n", "# x,u\n# m,C\n", "", 1},
                  {"# units: cm\nx,u\n", "# units: mm\nx,u\n", "", 1},
                  {"# Re = 101\nx,u\n", "# Re = 100\nx,u\n", "", 1},
                  {"# Re = 101\nx,u\n", "# Re = 100\nx,u\n", "--rtol 0.1 --strict", 0},
                  {"# Re = 101\nx,u\n", "# Re = 100\nx,u\n", "--ignore '#' --strict", 0},
                  {"x,u\n", "# Re = 100\nx,u\n", "", 1},
                  {"# time = 0.3\nx,u\n", "# time = 1\nx,u\n", "--atol 9", 1},
                  {"# new\n# Re = 100\nx,u\n", "# Re = 100\nx,u\n", "", 0},
                  {"# by one solver\nx,u\n", "# by another\nx,u\n", "--field u", 0},
                  {"# converged = no\nx,u\n", "# converged = yes\nx,u\n", "", 1},
                  {"# u in mm\nx,u\n", "# u in m\nx,u\n", "--field u", 1},
                  {"x,u\n", "# From Ghia, 1982\nx,u\nm,m/s\n", "", 0}};
    for (size_t i = 0; i < COUNT(TITLES); i++) {
        put("a.csv", "%s0,1\n1,2\n", TITLES[i].result);
        put("b.csv", "%s0,1\n1,2\n", TITLES[i].reference);
        EXITS(TITLES[i].code, "machgate compare a.csv b.csv %s", TITLES[i].options);
    }
    put("a.csv", "# new\nx,u\n0,1\n1,2\nthe solver has diverged here\n");
    put("b.csv", "x,u\n0,1\n1,2\n");
    EXITS(1, "machgate compare a.csv b.csv");
}

Test(compare, a_position_with_all_its_digits_is_held_to_the_tolerances) {
    put("a.csv", "id,x\n1,0.1234567890123456\n2,0.9876543210987654\n");
    put("b.csv", "id,x\n1,0.1234567890123456\n2,0.9876544210987654\n");
    put("c.csv", "id,x\n1,0.123457\n2,0.987654\n");
    EXITS(1, "machgate compare a.csv b.csv");
    PRINTS("a point has moved");
    EXITS(0, "machgate compare a.csv b.csv --rtol 1e-6 && machgate compare a.csv b.csv --position "
             "x && machgate compare c.csv b.csv");
}

Test(compare, rows_at_other_dates_do_not_match) {
    put("a.csv", "t,u\n1600000000,1\n");
    put("b.csv", "t,u\n1600000600,1\n");
    EXITS(1, "machgate compare a.csv b.csv");
    put("a.csv", "t,u\n1600000000.5,1\n1600000060.5,1\n");
    put("b.csv", "t,u\n1600000003.5,1\n1600000063.5,1\n");
    EXITS(1, "machgate compare a.csv b.csv");
    put("a.csv", "t,u\n0,1\n3333.33,1\n");
    put("b.csv", "t,u\n0,1\n3333.3333333333335,1\n");
    EXITS(0, "machgate compare a.csv b.csv");
}

Test(compare, formats_that_are_not_read_are_named) {
    static const char *const FILES[][2] = {{"#!TDV112", "Tecplot"},
                                           {"$MeshFormat\n2.2 0 8\n", "Gmsh"},
                                           {"{\"file-series-version\": \"1.0\"}", "series"},
                                           {"FORMAT\ntype: ensight gold\n", "EnSight"},
                                           {"%\nNDIME= 2\n1 2\n", "SU2"},
                                           {"\037\213\010", "gzip"}};
    for (size_t i = 0; i < COUNT(FILES); i++) {
        put("r.dat", "%s", FILES[i][0]);
        EXITS(2, "machgate compare r.dat r.dat");
        PRINTS(FILES[i][1]);
    }
    put("plt0/Level_0/Cell_H", "1\n");
    EXITS(2, "machgate inspect plt0");
    PRINTS("AMReX");
}

Test(compare, a_doubled_quote_is_one_and_words_have_no_range) {
    put("a.csv", "x,\"d [in\"\"]\",kind\n0,1,\"a \"\"b\"\"\"\n");
    put("b.csv", "x;d [in\"];kind\n0;1;a \"b\"\n");
    EXITS(0, "machgate compare a.csv b.csv --strict && machgate inspect a.csv");
    PRINTS("cannot be used: it holds text");
}

static void put_npy(const char *path, const char *type, const char *bytes, size_t count) {
    char *header = formatted("{'descr': '%s', 'fortran_order': False, 'shape': (2,)}", type);
    Text content = {0};
    Error error;
    text_add_bytes(&content, "\x93NUMPY\x01", 8);
    text_add_bytes(&content, (const char[]){(char)strlen(header), 0}, 2);
    text_add(&content, header);
    text_add_bytes(&content, bytes, count);
    cr_assert(write_file(path, content.data, content.length, &error));
    text_free(&content);
    free(header);
}

Test(compare, numpy_types_are_read_however_they_are_spelt) {
    static const char DOUBLES[] = "\0\0\0\0\0\0\xF0\x3F\0\0\0\0\0\0\0\xC0";
    static const struct {
        const char *type;
        const char *bytes;
        size_t count;
    } ARRAYS[] = {{"=f8", DOUBLES, 16},
                  {"f8", DOUBLES, 16},
                  {"<d", DOUBLES, 16},
                  {"float64", DOUBLES, 16},
                  {"|i1", "\x01\xFE", 2},
                  {">i2", "\0\x01\xFF\xFE", 4},
                  {"<i", "\x01\0\0\0\xFE\xFF\xFF\xFF", 8},
                  {"<f2", "\0\x3C\0\xC0", 4}};
    Error error;
    cr_assert(npy_write("b.npy", &(Array){1, {2, 1, 1}, 2, (double[]){1.0, -2.0}}, &error));
    for (size_t i = 0; i < COUNT(ARRAYS); i++) {
        put_npy("a.npy", ARRAYS[i].type, ARRAYS[i].bytes, ARRAYS[i].count);
        EXITS(0, "machgate compare a.npy b.npy");
    }
    put_npy("a.npy", "|b1", "\x01\0", 2);
    EXITS(1, "machgate compare a.npy b.npy");
    PRINTS("result 0, reference -2");
    put_npy("a.npy", "<u8", "\x01\0\0\0\0\0\0\0\x01\0\0\0\0\0\0\x10", 16);
    EXITS(2, "machgate compare a.npy a.npy");
    PRINTS("beyond 2^53");
}
