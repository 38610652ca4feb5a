/* `invariance` under a mirror, an exchange and a shift, for a solver with a "result". */
#include "harness/tests/checks/stencil.h"

SANDBOXED(transforms);

#define ALL_FOUR UNDER_MIRROR "," UNDER_SWAP "," UNDER_SHIFT "," UNDER_UNITS

Test(transforms, a_right_solver_passes_on_lattices_and_meshes) {
    write_stencil((Stencil){ALL_FOUR});
    EXITS(0, "machgate run case.json --strict --set points=cells,nodes,quads");
    PRINTS("4 passed");
}

Test(transforms, each_bug_fails_the_checks_that_can_see_it) {
    static const struct {
        const char *bug;
        const char *statuses[4];
    } BUGS[] = {{"wall", {"failed", "failed", "failed", "passed"}},
                {"index", {"passed", "failed", "passed", "passed"}},
                {"float", {"passed", "passed", "passed", "failed"}},
                {"threshold", {"passed", "passed", "passed", "failed"}}};
    write_stencil((Stencil){ALL_FOUR});
    for (size_t i = 0; i < COUNT(BUGS); i++) {
        EXITS(1, "machgate run case.json --no-diagnosis --set bug=%s --set points=%s", BUGS[i].bug,
              i % 2 == 0 ? "quads" : "cells");
        for (int check = 0; check < 4; check++) {
            STATUS(check, BUGS[i].statuses[check]);
        }
    }
}

#define MIRROR_WITH(keys) "{`kind`: `invariance`, `under`: `mirror`, `peak_rtol`: 1e-12" keys "}"

Test(transforms, each_axis_is_mirrored_by_itself_since_a_half_turn_hides_a_skew) {
    RUN_STENCIL(1, "--set bug=skew", MIRROR_WITH("") "," MIRROR_WITH(", `together`: true"));
    STATUS(0, "failed");
    PRINTS("the run that is mirrored in y");
    STATUS(1, "passed");
    RUN_STENCIL(0, "--set points=triangles", MIRROR_WITH(", `together`: true"));
}

Test(transforms, a_problem_may_be_its_own_image_along_some_of_the_axes) {
    RUN_STENCIL(0, "", MIRROR_WITH(""), .exact = {"2 + x + cos(pi*y)", "1", "sin(pi*y)"});
}

Test(transforms, with_no_ends_in_the_domain_the_axes_are_those_of_exact) {
    write_stencil((Stencil){MIRROR_WITH(""), .periodic = ", `periodic`: `x`"});
    EXITS(1, "sed -i 's/\"x\": .0, \"lx\"., \"y\": .0, \"ly\". ,//' case.json; grep -c '0, .lx' "
             "case.json; machgate run case.json --no-diagnosis --set bug=skew");
    PRINTS("the run that is mirrored in y");
}

Test(transforms, the_constant_velocity_of_a_named_set_is_a_vector) {
    put("s.sh", "echo \"$@\" >> \"$(dirname $0)/told\"; printf 'x T\\n0 1\\n1 2\\n' > r");
    write_case_with("`parameters`: {`u`: 3, `kappa`: 1}, `equations`: `advection_diffusion`,"
                    "`exact`: {`T`: `exp(x)`}, `domain`: {`x`: [0, 1]},",
                    "`command`: [`sh`, `{case_dir}/s.sh`, `{u}`], `result`: {`file`: `r`}",
                    "`kind`: `invariance`, `under`: `mirror`");
    EXITS(1, "machgate run case.json --no-diagnosis");
    cr_assert_str_eq(contents("told"), "3\n-3\n");
}

Test(transforms, faces_wrap_around_or_leave_out_a_lone_wall) {
    RUN_STENCIL(0, "--set points=faces", UNDER_MIRROR "," UNDER_SHIFT);
    RUN_STENCIL(0, "--set points=faces", UNDER_MIRROR, .periodic = "");
    RUN_STENCIL(1, "--set points=faces --set bug=wall", UNDER_MIRROR, .periodic = "");
    STATUS(0, "failed");
}

/* Every other cell: a shift by one cell would miss, and so would a mirror of an even count. */
Test(transforms, a_cloud_is_shifted_by_what_takes_its_points_onto_each_other) {
    RUN_STENCIL(0, "--set points=cloud", UNDER_SHIFT "," UNDER_SWAP "," UNDER_UNITS);
    RUN_STENCIL(1, "--set points=cloud --set bug=wall", UNDER_SHIFT);
    STATUS(0, "failed");
    RUN_STENCIL(0, "--set points=cloud --set nx=7", UNDER_MIRROR);
    RUN_STENCIL(1, "--set points=cloud", UNDER_MIRROR);
    STATUS(0, "error");
}

Test(transforms, a_mesh_that_is_not_its_own_image_is_not_the_fault_of_the_solver) {
    RUN_STENCIL(1, "--set points=triangles", UNDER_MIRROR "," UNDER_SWAP "," UNDER_SHIFT);
    STATUS(0, "error");
    PRINTS("must be their own image");
    STATUS(1, "passed");
    STATUS(2, "passed");
}

Test(transforms, a_pulse_is_wrapped_around_when_it_is_shifted) {
    RUN_STENCIL(
        0, "", UNDER_SHIFT,
        .exact = {
            "exp(-200*((x - 0.6)^2 + (y - 1.2)^2/4))*((x - 0.6)^2 < 0.05)*((y - 1.2)^2 < 0.2)"});
}

Test(transforms, exchanged_axes_need_their_cells_and_boundaries) {
    RUN_STENCIL(1, "", UNDER_SWAP, .more = "");
    STATUS(0, "error");
    PRINTS("per_axis");
    RUN_STENCIL(1, "--set nx=8 --set lx=2", UNDER_SWAP, .periodic = ", `periodic`: `x`");
    PRINTS("x is periodic and y is not");
    RUN_STENCIL(2, "", UNDER_SHIFT, .periodic = "");
    PRINTS("domain.periodic");
}

Test(transforms, separate_components_are_one_vector_if_the_case_says_so) {
    RUN_STENCIL(1, "", UNDER_MIRROR "," UNDER_SWAP, .names = {"m1", "m2"});
    PRINTS("0 passed");
    PRINTS("these were taken for scalars: T, m1, m2, k, g");
    RUN_STENCIL(0, "", UNDER_MIRROR "," UNDER_SWAP, .names = {"m1", "m2"},
                .more = STENCIL_AXES "`vectors`: [[`m1`, `m2`]],");
    RUN_STENCIL(2, "", UNDER_SWAP, .more = "`vectors`: [`m1`, `m2`],");
    PRINTS("expected a list of 1 to 3 names");
}

Test(transforms, a_failure_says_that_a_lone_u_was_taken_for_a_velocity) {
    put("s.awk", "function u(x) { return (@exact_u:c@)^2 + @exact_u:c@ }\n"
                 "BEGIN { print \"x u\\n0\", u(0) \"\\n1\", u(1) > \"r\" }\n");
    static const char SOLVER[] = "`command`: [`awk`, `-f`, `s`], `result`: {`file`: `r`},"
                                 "`fill`: [{`file`: `s`, `from`: `s.awk`}]";
    static const char CHECK[] = "`kind`: `invariance`, `under`: `mirror`";
    write_case_with("`exact`: {`u`: `2 + x`},", SOLVER, CHECK);
    EXITS(1, "machgate run case.json --no-diagnosis");
    PRINTS("u was taken for a velocity");
    write_case_with("`exact`: {`u`: `2 + x`}, `not_vectors`: [`u`],", SOLVER, CHECK);
    EXITS(0, "machgate run case.json");
}

Test(transforms, fields_are_derived_from_what_was_brought_back_under_any_name) {
    write_stencil((Stencil){ALL_FOUR});
    EXITS(0, "sed -i 's/x y T u v/x y temp vx vy/' stencil.awk; sed -i 's/\"file\": \"r\"/&, "
             "\"fields\": {\"T\": \"temp\", \"u\": \"vx\", \"v\": \"vy\"}, "
             "\"derive\": {\"q\": \"vx*temp + x\"}/' case.json; machgate run --strict case.json");
    HAS(contents("machgate-out/results.json"), "difference-q-unchanged");
}

#define TRANSPORT "diff(T, t) + u*diff(T, x) + v*diff(T, y) - k*laplacian(T)"

Test(transforms, equations_without_the_symmetry_are_refused) {
    RUN_STENCIL(0, "", ALL_FOUR, .equation = TRANSPORT);
    RUN_STENCIL(2, "", UNDER_MIRROR, .equation = TRANSPORT " + g*diff(T, x)");
    PRINTS("the case's own equation T does not have this symmetry");
    RUN_STENCIL(0, "", UNDER_MIRROR, .equation = TRANSPORT " + g*diff(T, x)",
                .more = "`vectors`: [[`g`]],");
    RUN_STENCIL(2, "", UNDER_SWAP, .more = "`vectors`: [[null, `g`]],");
    PRINTS("g would be exchanged with a constant that its list does not have");
}

Test(transforms, a_transform_that_the_solver_never_noticed_is_no_pass) {
    RUN_STENCIL(1, "", UNDER_MIRROR, .exact = {"2 + cos(2*pi*x) + y", "sin(2*pi*x)", "y"});
    PRINTS("inconclusive");
    run_accepting("same_input");
    write_stencil((Stencil){UNDER_MIRROR});
    EXITS(1, "sed -i 's/@exact_[a-zA-Z]*:c@/x + 2*y/' stencil.awk; machgate run case.json");
    PRINTS("may not take its data from the case");
}

Test(transforms, the_constants_and_the_description_are_those_of_the_transformed_problem) {
    put("s.sh", "echo \"$@\" $(tr -d ' \\t\\n' < input/problem.json) >> \"$(dirname $0)/told\"\n"
                "printf 'x y T\\n0 0 1\\n1 0 2\\n0 2 3\\n1 2 5\\n' > r");
    write_case_with(
        "`parameters`: {`a`: `wall`, `b`: `inflow`, `gx`: 1, `gy`: 2}, `define`: {`c`: 7, `d`: 8},"
        "`per_axis`: [[`a`, `b`], [`c`, `d`]], `vectors`: [[`gx`, `gy`]], `exact`: {`T`: `x`},"
        "`domain`: {`x`: [0, 1], `y`: [0, 2], `periodic`: `y`},",
        "`command`: [`sh`, `{case_dir}/s.sh`, `{a}`, `{b}`, `{c}`, `{d}`, `{gx}`, `{gy}`],"
        "`result`: {`file`: `r`}",
        "`kind`: `invariance`, `under`: `mirror`, `axes`: `x`}, {`kind`: `invariance`, `under`: "
        "`swap_axes`");
    EXITS(1, "machgate run case.json --no-diagnosis");
    HAS(contents("told"), "wall inflow 7 8 -1 2 ");
    HAS(contents("told"), "inflow wall 8 7 2 1 ");
    HAS(contents("told"), "\"periodic\":[\"x\"]");
    HAS(contents("told"), "\"x\":[0,2]");
    HAS(contents("told"), "\"exact\":{\"T\":\"y\"}");
}

Test(transforms, a_history_turns_and_scales_as_a_field_does) {
#define HELD "`peak_rtol`: 1e-12, `histories`: [`drag_x`, `drag_y`]}"
    RUN_STENCIL(0, "",
                "{`kind`: `invariance`, `under`: `mirror`, " HELD
                ", {`kind`: `invariance`, `under`: `swap_axes`, " HELD
                ", {`kind`: `invariance`, `under`: `units`, " HELD);
    EXITS(1, "sed -i 's|0 0 0|0 1 0|' stencil.awk; machgate run case.json --no-diagnosis");
    PRINTS("0 passed, 3 failed");
}
