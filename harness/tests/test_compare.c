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
    EXITS(0, "machgate compare a.csv b.csv");
    PRINTS("z is taken for a position");
    EXITS(1, "machgate compare a.csv b.csv --field z --field force");
    PRINTS("FAIL  z: ");
    EXITS(0, "machgate compare a.csv b.csv --strict --tolerance z:rtol=1e-5");
}

Test(compare, a_row_in_another_block_is_a_warning) {
    put("a", "x u\n# t = 1\n0 1\n1 2\n# t = 2\n2 3\n");
    put("b", "x u\n# t = 1\n0 1\n# t = 2\n1 2\n2 3\n");
    EXITS(1, "machgate compare a b --strict");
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
    EXITS(0, "machgate compare a.csv b.csv --strict && machgate compare c.csv b.csv");
    PRINTS("left out as an index, but it differs");
    EXITS(1, "machgate compare d.csv b.csv");
}

Test(compare, no_file_of_a_folder_differs_in_silence) {
    static const struct {
        const char *name;
        const char *result;
        const char *reference;
        int code;
    } FILES[] = {{"wave.00001.tab", "# x rho\n0 1\n1 200\n", "# x rho\n0 1\n1 2\n", 1},
                 {"deep/fort.q0001", "1 mx\n\n2.5\n", "1 mx\n\n1.5\n", 1},
                 {"U", "0 1\n", "0 2\n", 1},
                 {"history.csv", "t,energy\n0,1\n", "t,energy\n0,2\n", 0},
                 {".state.csv", "x,u\n0,1\n", "x,u\n0,2\n", 0},
                 {"state.h5", "\211HDF\1", "\211HDF\2", 0},
                 {"run.log", "took 3 s\n", "took 4 s\n", 0}};
    put("a/same.csv", "x,u\n0,1\n");
    for (size_t i = 0; i < COUNT(FILES); i++) {
        char *paths[] = {formatted("a/%s", FILES[i].name), formatted("b/%s", FILES[i].name)};
        put(paths[0], "%s", FILES[i].reference);
        EXITS(0, "rm -rf b; cp -r a b; machgate compare a b --strict");
        put(paths[0], "%s", FILES[i].result);
        EXITS(FILES[i].code, "machgate compare a b");
        PRINTS(FILES[i].name);
        EXITS(1, "machgate compare a b --strict --junit j.xml");
        HAS(contents("j.xml"), "<failure");
        EXITS(0, "machgate compare a b --strict --ignore '%s'", FILES[i].name);
        EXITS(1, "rm '%s'; machgate compare a b --strict", paths[0]);
        free(paths[0]);
        free(paths[1]);
    }
    EXITS(0, "rm -r b; cp -r a b; cp a/same.csv a/new.csv; machgate compare a b --ignore 's*' "
             "--field u; machgate compare a b");
    PRINTS("--ignore s* matches no field");
    PRINTS("only the result has new.csv");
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
