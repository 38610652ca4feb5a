/* How a check names an entry of the catalogue, and is held to it. */
#include "harness/tests/support.h"
#include "harness/tests/support/known_case.h"

SANDBOXED(against_known);

/* With the star state of Toro's test 1, and the fan in its closed form. */
#define SOD_RHO                                                                                    \
    "(x < 0.26336 ? 1 : x < 0.48595 ? ((1 - (x - 0.5)/sqrt(1.4))/1.2)^5 : x < 0.68549 ? "          \
    "0.4263194281784952 : x < 0.85043 ? 0.2655737117053071 : 0.125)"

Test(against_known, sod_is_met_at_points_in_a_region_and_at_a_probe) {
    JUDGES(0, .row = "x, " SOD_RHO,
           .checks = {ERROR_OF("rho", "`sod`", "`max`: 1e-13"),
                      ERROR_OF("rho", "`sod`", "`probe`: {`x`: 0.68}, `max`: 1e-13"),
                      ERROR_OF("rho", "`sod`, `with`: {`right`: {`rho`: `n/100`}}",
                               "`region`: `x < 0.4`, `max`: 1e-13"),
                      ERROR_OF("rho",
                               "`ideal_gas_riemann`, `with`: {`at`: 0.5, `left`: {`rho`: 1, `p`: "
                               "1}, `right`: {`rho`: 0.125, `u`: 0, `p`: 0.1}}",
                               "`max`: 1e-13")});
    JUDGES(1, .row = "x, " SOD_RHO,
           .checks = {ERROR_OF("rho", "`sod`, `with`: {`gamma`: 1.414}", "`max`: 1e-3"),
                      ERROR_OF("rho", "`sod`, `with`: {`at`: 0.55}", "`max`: 1e-3")});
    STATUS(0, "failed");
    STATUS(1, "failed");
}

#define VORTEX_U "exp(-0.04)*sin(x)*cos(y)"
#define VORTEX_V "-exp(-0.04)*cos(x)*sin(y)"
#define VORTEX "`taylor_green`, `with`: {`nu`: 0.1}"

Test(against_known, a_closed_form_is_met_on_a_cut_and_converges_in_the_mean) {
    JUDGES(0, .plane = true, .names = "x y u v p", .parameters = "`n`: [8, 16]",
           .row = "x, y, " VORTEX_U ", " VORTEX_V ", 7 + exp(-0.08)*(cos(2*x) + cos(2*y))/4",
           .checks = {ERROR_OF("velocity", VORTEX, "`cut`: {`y`: 0.3}, `max`: 1e-14"),
                      ERROR_OF("p", VORTEX, "`up_to_constant`: true, `max`: 1e-14"),
                      "{`kind`: `convergence`, `field`: `u`, `sampling`: `mean`, `order`: [1.98, "
                      "2.02], `against`: {`known`: " VORTEX "}}"});
    JUDGES(1, .plane = true, .names = "x y u v w", .row = "x, y, " VORTEX_U ", " VORTEX_V ", 0.001",
           .checks = {ERROR_OF("velocity", VORTEX, "`max`: 1e-4")});
    PRINTS("largest for w");
}

Test(against_known, a_result_must_have_the_axes_the_components_and_the_time) {
    JUDGES(1, .names = "x u", .row = "x, 0", .checks = {ERROR_OF("u", VORTEX, "`max`: 9")});
    PRINTS("taylor_green varies along y, and the result has no such axis");
    JUDGES(1, .plane = true, .names = "x y rho", .row = "x, y, " SOD_RHO,
           .checks = {ERROR_OF("rho", "`sod`", "`max`: 9"),
                      ERROR_OF("rho", "`sod`, `extruded`: true", "`max`: 1e-13"),
                      ERROR_OF("rho", "`sod`", "`cut`: {`y`: 0.5}, `max`: 1e-13"),
                      ERROR_OF("rho", "`sedov`, `with`: {`dimensions`: 3}", "`max`: 9")});
    PRINTS("sod has 1 dimension, and the result extends along y too");
    STATUS(1, "passed");
    STATUS(2, "passed");
    STATUS(3, "error");
    write_known_case((Table){.plane = true,
                             .names = "x y U",
                             .row = "x, y, " VORTEX_U,
                             .checks = {ERROR_OF("velocity", VORTEX, "`max`: 9")}});
    EXITS(1, "sed -i 's/\"out.txt\"/&, \"fields\": {\"velocity\": \"U\"}/' case.json; machgate run "
             "case.json");
    PRINTS("taylor_green has v, and the result does not");
    JUDGES(1, .time = "", .checks = {ERROR_OF("rho", "`sod`", "`max`: 9")});
    PRINTS("\"sod\" depends on t, and neither the case nor the result has a time");
}

Test(against_known, a_profile_needs_only_the_axis_that_it_varies_along) {
    JUDGES(0, .time = "", .names = "y u", .row = "x, 4*x*(1 - x)",
           .checks = {ERROR_OF("u", "`poiseuille`, `with`: {`nu`: 0.1, `gradient`: 0.8}",
                               "`max`: 1e-14")});
    JUDGES(0, .names = "x rho u",
           .row = "x, (x < 0.2/3 ? 64 : (1 + 0.2/x)^2), (x < 0.2/3 ? 0 : -1)",
           .checks = {ERROR_OF("momentum", "`noh`, `with`: {`dimensions`: 3, `radial`: 1}",
                               "`max`: 1e-13")});
}

Test(against_known, what_cannot_be_meant_makes_the_case_invalid_and_is_named_once) {
    static const char *const WRONG[][2] = {
        {ERROR_OF("rho", "`sodd`", "`max`: 1"),
         "against.known: unknown entry of the catalogue \"sodd\"; did you mean \"sod\"?"},
        {ERROR_OF("rho", "`sod`, `with`: {`gama`: 1}", "`max`: 1"),
         "with.gama: sod has no setting \"gama\"; did you mean \"gamma\"?"},
        {ERROR_OF("rho", "`sod`, `with`: {`left`: {`rho`: -1}}", "`max`: 1"),
         "with.left.rho: left.rho is -1, and for sod it must be 0 or more"},
        {ERROR_OF("rho", "`sod`, `with`: {`left`: {`rho`: 0}}", "`max`: 1"),
         "sod needs no pressure in a vacuum"},
        {ERROR_OF("rho", "`sod`, `with`: {`left`: {`u`: 0}, `left.u`: 1}", "`max`: 1"),
         "left.u is given twice"},
        {ERROR_OF("rho", "`sod`, `with`: {`gamma`: `n/20`}", "`max`: 1"), "must be above 1"},
        {ERROR_OF("rho", "`sod`, `with`: {`at`: `x`}", "`max`: 1"), "with.at: it depends on x"},
        {ERROR_OF("rho", "`sod`, `with`: {`at`: `1/0`}", "`max`: 1"), "must be a finite number"},
        {ERROR_OF("rho", "`sod`, `with`: 3", "`max`: 1"), "with: expected an object"},
        {ERROR_OF("rho", "`sod`, `file`: `case.json`", "`max`: 1"),
         "file: it does not go with \"known\""},
        {ERROR_OF("rho", "`sod`, `column`: `a`", "`max`: 1"), "it applies to a quantity"},
        {ERROR_OF("T", "`sod`", "`max`: 1"), "field: sod has no field \"T\"; it has rho, u, p"},
        {ERROR_OF("v", "`sod`", "`max`: 1"), "sod has no field \"v\""},
        {ERROR_OF("u", "`sod`, `along`: `y`", "`max`: 1"), "no field \"u\"; it has rho, v, p"},
        {ERROR_OF("rho", "`sod`, `along`: `r`", "`max`: 1"), "unknown along \"r\""},
        {ERROR_OF("u", VORTEX ", `along`: `y`", "`max`: 1"), "and taylor_green has 2"},
        {ERROR_OF("u", "`ghia`, `with`: {`Re`: 100}, `along`: `y`", "`max`: 1"),
         "cannot be turned"},
        {ERROR_OF("pressure", "`sod`", "`max`: 1"), "give \"up_to_constant\""},
        {ERROR_OF("rho", "`sedov`, `with`: {`dimensions`: 4}", "`max`: 1"), "one of [1, 2, 3]"},
        {ERROR_OF("u", "`taylor_green`", "`max`: 1"), "taylor_green needs \"nu\" in \"with\""},
        {ERROR_OF("u", "`ghia`, `with`: {`Re`: 400}", "`max`: 1"),
         "with.Re: ghia has no row for Re = 400, but only for 100, 1000"},
        {ERROR_OF("u", "`ghia`, `with`: {`Re`: 100}", "`cut`: {`x`: 0.4}, `max`: 1"),
         "cut.x: ghia has u only on x = 0.5"},
        {ERROR_OF("u", "`ghia`, `with`: {`Re`: 100}", "`cut`: {`y`: 0.5}, `max`: 1"),
         "that axis cannot be cut"},
        {ERROR_OF("u", "`ghia`, `with`: {`Re`: 100}", "`sampling`: `mean`, `max`: 1"),
         "no probe and no means"},
        {ERROR_OF("T", "`de_vahl_davis`, `with`: {`Ra`: 1e3}", "`max`: 1"), "has no fields"},
        {"{`kind`: `error`, `quantity`: `Nusselt`, `against`: {`known`: `sod`}, `max`: 1}",
         "no number for a quantity"},
        {"{`kind`: `error`, `quantity`: `Nusselt`, `against`: {`known`: `botella_peyret`, `with`: "
         "{`Re`: 1000}}, `max`: 1}",
         "name one of u_min, v_max, v_min"},
        {"{`kind`: `error`, `quantity`: `Nusselt`, `against`: {`known`: `taylor_green_vorticity`, "
         "`with`: {`n`: 16}, `column`: `l1_rate`}, `max`: 1}",
         "has no l1_rate in its row"},
        {"{`kind`: `error`, `field`: `u`, `against`: {`with`: {}}, `max`: 1}",
         "goes with \"known\", which is missing"}};
    for (size_t i = 0; i < COUNT(WRONG); i++) {
        write_known_case((Table){.checks = {WRONG[i][0]}});
        EXITS(2, "machgate validate case.json");
        PRINTS(WRONG[i][1]);
        const char *first = strstr(printed(), "case.json:2:");
        cr_assert(first != NULL && strstr(first + 1, "case.json:2:") == NULL, "%s", printed());
    }
}

Test(against_known, a_default_that_the_case_contradicts_gets_a_warning) {
    JUDGES(1, .parameters = "`n`: 20, `gamma`: 1.3",
           .checks = {ERROR_OF("rho", "`sod`", "`max`: 1")});
    PRINTS("sod takes its default gamma = 1.4, and the case's gamma has another value");
    JUDGES(1, .time = "`time`: {`end`: 0.2}, `define`: {`right_rho`: `1/4`},",
           .checks = {ERROR_OF("rho", "`sod`", "`max`: 1")});
    PRINTS("the case's right_rho has another value");
    JUDGES(0, .parameters = "`n`: 20, `gamma`: 1.3, `at`: 0.5",
           .checks = {ERROR_OF("rho", "`sod`, `with`: {`gamma`: 1.4}", "`max`: 1")});
}

Test(against_known, a_star_state_that_underflows_is_refused) {
    JUDGES(2,
           .checks = {ERROR_OF(
               "rho", "`sod`, `with`: {`gamma`: 1.001, `left`: {`u`: -900}, `right`: {`u`: 900}}",
               "`max`: 9")});
    PRINTS("beyond the range of a double");
    JUDGES(2, .checks = {ERROR_OF("rho",
                                  "`barotropic_riemann`, `with`: {`gamma`: 1, `eps`: 1, `at`: 0, "
                                  "`left`: {`rho`: 1, `u`: -400}, `right`: {`rho`: 1, `u`: 400}}",
                                  "`max`: 9")});
    PRINTS("beyond the range of a double");
}

/* A solver that left its sources out would match the entry, and pass. */
Test(against_known, a_computed_entry_is_refused_beside_sources) {
    JUDGES(2, .row = "x, " SOD_RHO, .time = "`time`: {`end`: 0.2}, `sources`: {`mass`: `1`},",
           .checks = {ERROR_OF("rho", "`sod`", "`max`: 1e-13")});
    PRINTS("checks[0].against: sod does not see the sources");
}

#define FORCED(sections) "`time`: {`end`: 0.2}, " sections ","
#define UNIT_SQUARE "`domain`: {`x`: [0, 1], `y`: [0, 1]}, "

Test(against_known, a_closed_form_fails_beside_a_source_that_acts) {
    static const char *const ACTING[] = {
        FORCED("`sources`: {`mass`: 0, `momentum_x`: `1e-20*sin(y)`}"),
        FORCED("`sources`: {`momentum_x`: `t > 0.1999 ? x : 0`}"),
        FORCED(UNIT_SQUARE "`sources`: {`momentum_x`: `abs(x - 0.125) + abs(y - 0.375) < 1e-6`}"),
        FORCED("`equations`: {`momentum_x`: `diff(u, t)`}, `exact`: {`u`: `x*y*t`}")};
    for (size_t i = 0; i < COUNT(ACTING); i++) {
        JUDGES(1, .plane = true, .names = "x y u", .row = "x, y, " VORTEX_U, .parameters = "`n`: 4",
               .time = ACTING[i], .checks = {ERROR_OF("u", VORTEX, "`max`: 1e-14")});
        STATUS(0, "failed");
        PRINTS("the source of momentum_x is not 0, and taylor_green solves a problem with no");
    }
    run_accepting("unforced_reference");
}

Test(against_known, a_closed_form_passes_beside_sources_that_vanish) {
    static const char *const VANISHING[] = {
        FORCED("`sources`: {`momentum_x`: `(nu - 0.1)*sin(y)`}"),
        FORCED("`sources`: {`momentum_x`: `x > 2`}"),
        FORCED(UNIT_SQUARE "`equations`: `navier_stokes`, `exact`: `taylor_green`")};
    for (size_t i = 0; i < COUNT(VANISHING); i++) {
        write_known_case((Table){.plane = true,
                                 .names = "x y u",
                                 .row = "x, y, " VORTEX_U,
                                 .parameters = "`n`: 4, `nu`: 0.1",
                                 .time = VANISHING[i],
                                 .checks = {ERROR_OF("u", VORTEX, "`max`: 1e-14")}});
        EXITS(0, "machgate run case.json");
    }
}

Test(against_known, a_published_number_fails_beside_a_source_that_acts) {
    JUDGES(1, .time = FORCED("`sources`: {`T`: 1}"),
           .checks = {"{`kind`: `error`, `quantity`: `Nusselt`, `against`: {`known`: "
                      "`de_vahl_davis`, `with`: {`Ra`: 1e4}}, `max`: 0.01}"});
    PRINTS("the source of T is not 0, and de_vahl_davis solves");
    run_accepting("unforced_reference");
}

/* Burgers' front from 1 to 0, for nu = 0.1 at t = 0.2. */
#define FRONT(axis) "0.5 - 0.5*(1 - 2/(exp(5*(" axis " - 0.1)) + 1))"
#define BURGERS "`viscous_burgers`, `with`: {`nu`: 0.1}"
#define ALONG_Y ", `along`: `y`, `extruded`: true"

Test(against_known, an_entry_of_one_dimension_lies_along_any_axis_with_its_velocity) {
    JUDGES(0, .plane = true, .names = "y x rho u v", .row = "x, y, " SOD_RHO ", 0, " FRONT("x"),
           .checks = {ERROR_OF("rho", "`sod`" ALONG_Y, "`max`: 1e-13"),
                      ERROR_OF("rho", "`sod`, `along`: `y`", "`cut`: {`x`: 0.5}, `max`: 1e-13"),
                      ERROR_OF("velocity", BURGERS ALONG_Y, "`max`: 1e-14"),
                      ERROR_OF("u", BURGERS ALONG_Y, "`max`: 0"),
                      ERROR_OF("v", BURGERS ALONG_Y, "`sampling`: `mean`, `max`: 1e-3")});
    JUDGES(0, .names = "z w", .row = "x, " FRONT("x"),
           .checks = {ERROR_OF("w", BURGERS ", `along`: `z`", "`max`: 1e-14")});
    JUDGES(1, .plane = true, .names = "x y rho u v", .row = "x, y, " SOD_RHO ", " FRONT("y") ", 0",
           .checks = {ERROR_OF("rho", "`sod`" ALONG_Y, "`max`: 0.1"),
                      ERROR_OF("velocity", BURGERS ALONG_Y, "`max`: 0.1"),
                      ERROR_OF("rho", "`sod`, `along`: `y`", "`max`: 9"),
                      ERROR_OF("rho", "`sod`, `along`: `z`, `extruded`: true", "`max`: 9")});
    STATUS(0, "failed");
    STATUS(1, "failed");
    PRINTS("sod has 1 dimension, and the result extends along x too");
    PRINTS("sod varies along z, and the result has no such axis");
}
