/* `invariance` under the units that a case states. test_transforms.c has the bugs that it finds. */
#include "harness/tests/checks/stencil.h"

SANDBOXED(units);

Test(units, mistakes_in_the_case_are_refused_before_any_run) {
    static const struct {
        const char *more;
        const char *equation;
        const char *message;
    } MISTAKES[] = {
        {"", NULL, "it needs the section \"units\""},
        {"`units`: {`k`: `L^2/T`},", NULL, "does not give the dimensions of T"},
        {"`units`: {`T`: `kelvin`},", NULL, "kelvin is no base unit"},
        {"`units`: {`T`: `g`},", NULL, "expected 1, or a product"},
        {"`units`: {`T`: `K + L`},", NULL, "K has the dimensions K, but L"},
        {"`units`: {`T`: `K`, `end`: `L`},", NULL, "the case uses it as a time"},
        {"`units`: {`T`: `K`, `bug`: `L`},", NULL, "bug cannot be multiplied"},
        {"`units`: {`T`: `K`, `c`: `L/T`}, `define`: {`c`: `2*lx`},", NULL, "its expression has L"},
        {"`units`: {`T`: `K`, `k`: `L/T`},", "diff(T, t) - k*laplacian(T)",
         "has the dimensions K/T, but"},
        {STENCIL_UNITS, "diff(T, t) - k*exp(T)*laplacian(T)", "the argument of exp"},
        {STENCIL_UNITS "`define`: {`c`: `k*(1 + T)`},", "diff(T, t) - c*laplacian(T)",
         "in the define c"},
        {STENCIL_UNITS "`sources`: {`T`: `x`},", NULL, "dimensions of source_T"}};
    for (size_t i = 0; i < COUNT(MISTAKES); i++) {
        RUN_STENCIL(2, "", UNDER_UNITS, MISTAKES[i].more, .equation = MISTAKES[i].equation);
        PRINTS(MISTAKES[i].message);
    }
    RUN_STENCIL(2, "", "{`kind`: `invariance`, `under`: `units`}");
    PRINTS("it needs a tolerance");
}

Test(units, a_define_takes_its_dimensions_from_its_entry_or_its_expression) {
    write_stencil((Stencil){UNDER_UNITS,
                            "`units`: {`T`: `K`, `k0`: `L^(g - 1)/T`, `T0`: `K`},"
                            "`define`: {`k0`: 0.01, `T0`: 2, `kappa`: `k0*lx/ly`},",
                            .equation = "diff(T, t) - kappa*sqrt(T/T0)*laplacian(T)"});
    EXITS(0, "sed -i 's|@k@|@kappa@ * sqrt(c / @T0@)|' stencil.awk; machgate run case.json");
}

Test(units, a_failure_lists_the_constants_that_were_not_scaled) {
    RUN_STENCIL(1, "", UNDER_UNITS, "`units`: {`T`: `K`},");
    PRINTS("these were not scaled: nx, ny, k, g");
    RUN_STENCIL(1, "--set bug=float", UNDER_UNITS); /* which is too slight to be of their making */
    LACKS(printed(), "not scaled");
}

Test(units, times_and_lengths_must_reach_the_solver_or_stay) {
    RUN_STENCIL(1, "", UNDER_UNITS, .end = "0.1");
    STATUS(0, "error");
    PRINTS("the solver was not told the scaled time.end");
    write_stencil((Stencil){UNDER_UNITS ", {`kind`: `invariance`, `name`: `K`, `under`: `units`, "
                                        "`scale`: [`K`, `T`], `peak_rtol`: 1e-12}"});
    EXITS(1, "sed -i 's/@lx@/1/g; s/@ly@/2/g; s/@exact_T:c@/&*(x < 9)/' stencil.awk; machgate run "
             "case.json");
    STATUS(0, "error");
    PRINTS("leave L out");
    STATUS(1, "passed");
}

Test(units, scales_that_change_no_field_show_nothing) {
    RUN_STENCIL(1, "",
                "{`kind`: `invariance`, `under`: `units`, `scale`: `M`, `peak_rtol`: 1e-12}");
    PRINTS("same_input");
}

Test(units, the_built_in_solver_passes_with_scales_that_are_no_powers_of_two) {
    write_vortex("case.json", "`eps`: [0.5, 0], `n`: 8",
                 "{`kind`: `invariance`, `under`: `units`, `peak_rtol`: 1e-10}");
    EXITS(0, "sed -i 's/\"time\"/\"units\": {}, &/' case.json; machgate run case.json");
    cr_assert(measured(0, 0) > 0.0);
}

/* The solver returns its input, but for u, which it averages with a copy in single precision. */
Test(units, single_precision_is_found_with_no_section_of_units) {
    put("solver.py",
        "import array, shutil\n"
        "shutil.copytree('input', 'at_1'); shutil.copytree('input', '.', dirs_exist_ok=True)\n"
        "data = open('u.npy', 'rb').read(); start = data.index(b'\\n') + 1\n"
        "u = array.array('d', data[start:])\n"
        "mean = array.array('d', [(a + b) / 2 for a, b in zip(u, array.array('f', u))])\n"
        "open('u.npy', 'wb').write(data[:start] + mean.tobytes())\n");
    write_vortex("case.json", "`eps`: 0.5, `n`: 4",
                 "{`kind`: `invariance`, `under`: `units`, `peak_rtol`: 1e-10},"
                 "{`kind`: `invariance`, `under`: `units`, `name`: `bits`}");
    EXITS(1,
          "sed -i 's|\"time\"|\"solver\": {\"command\": [\"python3\", \"{case_dir}/solver.py\"]},"
          " \"accept\": \"unchanged_output\", &|' case.json; machgate run case.json");
    STATUS(0, "failed");
    STATUS(1, "passed");
    HAS(contents("machgate-out/results.json"), "units that differ by powers of two");
}
