/* Which format a file is taken for. */
#include "harness/tests/support.h"

SANDBOXED(recognition);

Test(recognition, formats_that_are_not_read_are_named) {
    static const char *const FILES[][2] = {{"#!TDV112", "Tecplot"},
                                           {"$MeshFormat\n2.2 0 8\n", "Gmsh"},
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

Test(recognition, only_an_ending_in_lower_case_promises_a_format) {
    put("a.NPY", "x u\n0 1\n");
    EXITS(0, "machgate compare a.NPY a.NPY");
    EXITS(2, "cp a.NPY a.npy; machgate compare a.npy a.npy");
}
