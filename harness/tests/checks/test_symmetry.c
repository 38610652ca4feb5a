/* The check "symmetry". */
#include "harness/tests/checks/stencil.h"

SANDBOXED(symmetry);

/* A table on the centres of 4 × 4 cells of [0, 2] × [5, 7]. Its columns are awk's expressions of X
 * and Y, which are measured from the middle. */
static void run_table(int code, const char *more, const char *names, const char *columns,
                      const char *check) {
    AUTO_FREE char *keys = formatted("`kind`: `symmetry`, `peak_rtol`: 1e-13, %s", check);
    AUTO_FREE char *sections = formatted("`domain`: {`x`: [0, 2], `y`: [5, 7]}, %s", more);
    put("s.sh",
        "awk 'BEGIN { OFMT = \"%%.16e\"; print \"x y %s\"; for (j = 0; j < 4; j++) for (i = 0; i < "
        "4; i++) { X = i/2 - 0.75; Y = j/2 - 0.75; print X + 1, Y + 6, %s } }' > r",
        names, columns);
    write_case_with(sections, "`command`: [`sh`, `{case_dir}/s.sh`], `result`: {`file`: `r`}",
                    keys);
    EXITS(code, "cat s.sh case.json; machgate run case.json --no-diagnosis");
}

static const char *const UNDER[] = {"`under`: `mirror`", "`under`: `swap_axes`",
                                    "`under`: `rotation`"};

Test(symmetry, vectors_and_tensors_turn_with_the_axes) {
    static const struct {
        const char *more, *names, *columns;
        int codes[3]; /* in the order of UNDER */
    } FIELDS[] = {{"", "T u v", "X*X + Y*Y, X*Y*Y, Y*X*X", {0, 0, 0}},
                  {"", "T", "X*X + 2*Y*Y", {0, 1, 1}},
                  {"", "T", "X*Y", {1, 0, 1}},
                  {"", "F_x F_y", "-Y, X", {1, 1, 0}}, /* a vortex */
                  {"", "vorticity", "X*Y*(X*X - Y*Y)", {0, 0, 0}},
                  {"`axial`: [`psi`],", "psi", "X*Y*(X*X - Y*Y)", {0, 0, 0}},
                  {"", "S_xx S_xy S_yy", "X*X, X*Y, Y*Y", {0, 0, 0}},
                  {"", "S_xx S_xy S_yx S_yy", "X*X, X*Y^3, Y*X^3, Y*Y", {0, 0, 0}},
                  {"", "S_0 S_1 S_2 S_3 S_4 S_5", "X*X, Y*Y, 1, X*Y, Y, X", {0, 0, 0}},
                  {"",
                   "S_0 S_1 S_2 S_3 S_4 S_5 S_6 S_7 S_8",
                   "X*X, X*Y^3, X, Y*X^3, Y*Y, Y, 2*X, 2*Y, 1",
                   {0, 0, 0}},
                  {"", "m1 m2", "X, Y", {1, 1, 1}},
                  {"`vectors`: [[`m1`, `m2`, `m3`]],", "m1 m2", "X, Y", {0, 0, 0}},
                  {"`not_vectors`: [`u`],", "u", "X*X + Y*Y", {0, 0, 0}}};
    for (size_t i = 0; i < COUNT(FIELDS); i++) {
        for (size_t under = 0; under < COUNT(UNDER); under++) {
            run_table(FIELDS[i].codes[under], FIELDS[i].more, FIELDS[i].names, FIELDS[i].columns,
                      UNDER[under]);
            STATUS(0, FIELDS[i].codes[under] == 0 ? "passed" : "failed");
        }
    }
}

Test(symmetry, one_wrong_point_fails_and_a_missing_declaration_is_named) {
    run_table(1, "", "T", "X*X + (i == 3 && j == 1) * 1e-11", "`under`: `mirror`, `axes`: `x`");
    PRINTS("2 of 16 points differ");
    run_table(1, "", "m1 m2", "X, Y", UNDER[0]);
    PRINTS("m1 would agree if its image were the negative of m1");
    run_table(1, "", "T u", "X*X + Y*Y, X", UNDER[1]);
    PRINTS("it becomes v, which the solver does not give");
}

Test(symmetry, axes_are_mirrored_one_by_one_unless_together) {
    run_table(0, "", "T", "X*Y", "`under`: `mirror`, `together`: true");
    run_table(0, "", "T", "X*X + Y", "`under`: `mirror`, `axes`: `x`");
    run_table(1, "", "T", "X*X + Y", "`under`: `mirror`, `axes`: [`x`, `y`]");
    run_table(2, "", "T", "X", "`under`: `rotation`, `axes`: `x`");
}

Test(symmetry, a_uniform_field_shows_nothing) {
    run_table(1, "", "T", "3", UNDER[1]);
    PRINTS("inconclusive");
    run_accepting("uniform");
    run_table(1, "", "T u v", "3, 1e-17*X, 1 + Y", "`under`: `mirror`, `axes`: `x`");
    PRINTS("uniform");
}

Test(symmetry, on_a_mesh_too_the_field_must_vary_along_the_axis) {
#define MIRROR_IN(axis)                                                                            \
    "{`kind`: `symmetry`, `under`: `mirror`, `peak_rtol`: 1e-12, `axes`: `" axis "`}"
    RUN_STENCIL(1, "--set points=quads", MIRROR_IN("x") "," MIRROR_IN("y") "," MIRROR_IN("z"),
                .exact = {"cos(pi*y)", "0", "sin(pi*y)"});
    STATUS(0, "failed");
    PRINTS("varies along x");
    STATUS(1, "passed");
    STATUS(2, "failed");
}

Test(symmetry, the_staggered_fields_of_the_built_in_solver_have_it_between_walls) {
    put_json("case.json",
             "{`parameters`: {`eps`: 0.5, `gamma`: 1.4, `a`: 0}, `time`: {`end`: 0.05},"
             "`grid`: {`x`: {`range`: [-1, 1], `cells`: 8, `boundary`: `wall`},"
             "`y`: {`range`: [-1, 1], `cells`: 8, `boundary`: `wall`}},"
             "`initial`: {`rho`: `1 + 0.1*exp(-4*((x - a)^2 + y^2))`}, `checks`: ["
             "{`kind`: `symmetry`, `under`: `mirror`, `peak_rtol`: 1e-10},"
             "{`kind`: `symmetry`, `under`: `rotation`, `peak_rtol`: 1e-10}]}");
    EXITS(0, "machgate run --strict case.json");
    EXITS(1, "machgate run case.json --set a=1e-6");
    PRINTS("0 passed, 2 failed");
}

Test(symmetry, a_case_that_states_no_axes_has_x_and_y_exchanged) {
    write_shell_solver("printf 'x y T\\n0 0 1\\n1 0 2\\n0 1 %s\\n1 1 5\\n' $1 > r",
                       "`result`: {`file`: `r`}",
                       "`parameters`: {`n`: 2}, `checks`: [{`kind`: `symmetry`, `under`: "
                       "`swap_axes`}]");
    EXITS(0, "machgate run case.json");
    EXITS(1, "machgate run case.json --set n=3");
}

/* Two squares side by side, and the lines at their left and right ends. */
Test(symmetry, values_on_the_boundary_are_held_too) {
    put("mesh.vtk", "# vtk DataFile Version 3.0\nmesh\nASCII\nDATASET UNSTRUCTURED_GRID\n"
                    "POINTS 6 double\n0 0 0 1 0 0 2 0 0 0 1 0 1 1 0 2 1 0\n"
                    "CELLS 4 16\n4 0 1 4 3\n4 1 2 5 4\n2 0 3\n2 2 5\nCELL_TYPES 4\n9 9 3 3\n"
                    "CELL_DATA 4\nVECTORS U double\n1 2 0 -1 2 0 3 4 0 RIGHT 4 0\n");
    write_shell_solver("sed s/RIGHT/$1/ $(dirname $0)/mesh.vtk > r.vtk",
                       "`result`: {`file`: `r.vtk`}",
                       "`parameters`: {`n`: -3}, `checks`: [{`kind`: `symmetry`, `under`: "
                       "`mirror`, `axes`: `x`}]");
    EXITS(0, "machgate run case.json");
    EXITS(1, "machgate run case.json --set n=3");
    PRINTS("the difference in U/boundary");
}
