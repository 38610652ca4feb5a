/* `machgate known`, and checks against the catalogue. */
#include "harness/known/known.h"
#include "harness/tests/support.h"

SANDBOXED(known);

/* A solver whose result is what awk prints: `names` and then `row`, for the centres x, and perhaps
 * y, of n cells along [0, 1]. It also prints Nu = 2.243 + miss/n^2 to its log. */
typedef struct {
    const char *names;
    const char *row;
    const char *checks;
    bool plane;
    const char *parameters; /* by default n = 20 */
    const char *time;       /* the key and a comma; by default the end is 0.2 */
    double miss;
} Table;

static void write_case(Table t) {
    put("solver.awk",
        "BEGIN { OFMT = \"%%.17g\"; pi = atan2(0, -1); out = \"out.txt\"; print \"%s\" > out\n"
        "for (j = 0; j < %s; j++) for (i = 0; i < n; i++) {\n"
        "x = (i + 0.5)/n; y = (j + 0.5)/n; print %s > out }\n"
        "print \"Nu =\", 2.243 + %g/n^2 }\n",
        t.names != NULL ? t.names : "x rho", t.plane ? "n" : "1", t.row != NULL ? t.row : "x, 1",
        t.miss);
    put_json("case.json",
             "{`parameters`: {%s}, %s `solver`: {`command`: [`awk`, `-v`, `n={n}`, `-f`, "
             "`{case_dir}/solver.awk`], `result`: {`file`: `out.txt`}, `scalars`: {`Nusselt`: "
             "{`pattern`: `Nu = (.+)`}}},\n`checks`: [%s]}",
             t.parameters != NULL ? t.parameters : "`n`: 20",
             t.time != NULL ? t.time : "`time`: {`end`: 0.2},", t.checks);
}

#define JUDGES(code, ...)                                                                          \
    do {                                                                                           \
        write_case((Table){__VA_ARGS__});                                                          \
        EXITS(code, "machgate run --strict case.json");                                            \
    } while (0)

#define ERROR_OF(field, against, more)                                                             \
    "{`kind`: `error`, `field`: `" field "`, `norm`: `linf`, `against`: {`known`: " against        \
    "}, " more "}"

Test(known, the_command_lists_describes_and_suggests) {
    EXITS(0, "machgate known");
    PRINTS("Sod's shock tube");
    EXITS(0, "machgate known sod");
    static const char *const PARTS[] = {"set-up: Two",       "energy: diff(E, t)",
                                        "right.rho  0.125",  "fields: rho, u, p, velocity",
                                        "source: G. A. Sod", "own error: round-off",
                                        "proof: holds"};
    for (size_t i = 0; i < COUNT(PARTS); i++) {
        PRINTS(PARTS[i]);
    }
    EXITS(0, "machgate known ghia");
    PRINTS("own error: up to 0.0185");
    EXITS(0, "machgate known --json kovasznay");
    AUTO_JSON cJSON *entry = cJSON_Parse(printed());
    HAS(json_text(json_get(entry, "formulas"), "u"), "exp(lambda*x)");
    cr_assert(json_flag(entry, "proved"));
    EXITS(0, "machgate known --json");
    AUTO_JSON cJSON *list = cJSON_Parse(printed());
    AUTO(words_free) Words names = known_names();
    cr_assert_eq(json_count(json_get(list, "entries")), names.count);
    EXITS(2, "machgate known sedoff");
    PRINTS("did you mean \"sedov\"?");
}

/* With the star state of Toro's test 1, and the fan in its closed form. */
#define SOD_RHO                                                                                    \
    "(x < 0.26336 ? 1 : x < 0.48595 ? ((1 - (x - 0.5)/sqrt(1.4))/1.2)^5 : x < 0.68549 ? "          \
    "0.4263194281784952 : x < 0.85043 ? 0.2655737117053071 : 0.125)"

Test(known, sod_is_met_at_points_in_a_region_and_at_a_probe) {
    JUDGES(0, .row = "x, " SOD_RHO,
           .checks = ERROR_OF("rho", "`sod`", "`max`: 1e-13") "," ERROR_OF(
               "rho", "`sod`",
               "`probe`: {`x`: 0.68}, `max`: 1e-13") "," ERROR_OF("rho",
                                                                  "`sod`, `with`: {`right`: "
                                                                  "{`rho`: `n/100`}}",
                                                                  "`region`: `x < 0.4`, `max`: "
                                                                  "1e-13") "," ERROR_OF("rho",
                                                                                        "`ideal_"
                                                                                        "gas_"
                                                                                        "riemann`, "
                                                                                        "`with`: "
                                                                                        "{`at`: "
                                                                                        "0.5, "
                                                                                        "`left`: "
                                                                                        "{`rho`: "
                                                                                        "1, `p`: "
                                                                                        "1}, "
                                                                                        "`right`: "
                                                                                        "{`rho`: "
                                                                                        "0.125, "
                                                                                        "`u`: 0, "
                                                                                        "`p`: "
                                                                                        "0.1}}",
                                                                                        "`max`: "
                                                                                        "1e-13"));
    JUDGES(1, .row = "x, " SOD_RHO,
           .checks = ERROR_OF("rho", "`sod`, `with`: {`gamma`: 1.414}", "`max`: 1e-3") "," ERROR_OF(
               "rho", "`sod`, `with`: {`at`: 0.55}", "`max`: 1e-3"));
    STATUS(0, "failed");
    STATUS(1, "failed");
}

#define VORTEX_U "exp(-0.04)*sin(x)*cos(y)"
#define VORTEX_V "-exp(-0.04)*cos(x)*sin(y)"
#define VORTEX "`taylor_green`, `with`: {`nu`: 0.1}"

Test(known, a_closed_form_is_met_on_a_cut_and_converges_in_the_mean) {
    JUDGES(0, .plane = true, .names = "x y u v p", .parameters = "`n`: [8, 16]",
           .row = "x, y, " VORTEX_U ", " VORTEX_V ", 7 + exp(-0.08)*(cos(2*x) + cos(2*y))/4",
           .checks = ERROR_OF("velocity", VORTEX, "`cut`: {`y`: 0.3}, `max`: 1e-14") "," ERROR_OF(
               "p", VORTEX,
               "`up_to_constant`: true, `max`: 1e-14") ","
                                                       "{`kind`: `convergence`, `field`: `u`, "
                                                       "`sampling`: `mean`, `order`: [1.98, "
                                                       "2.02], `against`: {`known`: " VORTEX "}}");
    JUDGES(1, .plane = true, .names = "x y u v w", .row = "x, y, " VORTEX_U ", " VORTEX_V ", 0.001",
           .checks = ERROR_OF("velocity", VORTEX, "`max`: 1e-4"));
    PRINTS("largest for w");
}

Test(known, a_result_must_have_the_axes_the_components_and_the_time) {
    JUDGES(1, .names = "x u", .row = "x, 0", .checks = ERROR_OF("u", VORTEX, "`max`: 9"));
    PRINTS("taylor_green varies along y, and the result has no such axis");
    JUDGES(
        1, .plane = true, .names = "x y rho", .row = "x, y, " SOD_RHO,
        .checks = ERROR_OF("rho", "`sod`", "`max`: 9") "," ERROR_OF(
            "rho", "`sod`, `extruded`: true",
            "`max`: 1e-13") "," ERROR_OF("rho", "`sod`",
                                         "`cut`: {`y`: 0.5}, `max`: 1e-13") "," ERROR_OF("rho",
                                                                                         "`sedov`, "
                                                                                         "`with`: "
                                                                                         "{`"
                                                                                         "dimension"
                                                                                         "s`: 3}",
                                                                                         "`max`: "
                                                                                         "9"));
    PRINTS("sod has 1 dimension, and the result extends along y too");
    STATUS(1, "passed");
    STATUS(2, "passed");
    STATUS(3, "error");
    write_case((Table){.plane = true,
                       .names = "x y U",
                       .row = "x, y, " VORTEX_U,
                       .checks = ERROR_OF("velocity", VORTEX, "`max`: 9")});
    EXITS(1, "sed -i 's/\"out.txt\"/&, \"fields\": {\"velocity\": \"U\"}/' case.json; machgate run "
             "case.json");
    PRINTS("taylor_green has v, and the result does not");
    JUDGES(1, .time = "", .checks = ERROR_OF("rho", "`sod`", "`max`: 9"));
    PRINTS("\"sod\" depends on t, and neither the case nor the result has a time");
}

Test(known, a_profile_needs_only_the_axis_that_it_varies_along) {
    JUDGES(0, .time = "", .names = "y u", .row = "x, 4*x*(1 - x)",
           .checks =
               ERROR_OF("u", "`poiseuille`, `with`: {`nu`: 0.1, `gradient`: 0.8}", "`max`: 1e-14"));
    JUDGES(0, .names = "x rho u",
           .row = "x, (x < 0.2/3 ? 64 : (1 + 0.2/x)^2), (x < 0.2/3 ? 0 : -1)",
           .checks = ERROR_OF("momentum", "`noh`, `with`: {`dimensions`: 3, `radial`: 1}",
                              "`max`: 1e-13"));
}

Test(known, what_cannot_be_meant_makes_the_case_invalid_and_is_named_once) {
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
        write_case((Table){.checks = WRONG[i][0]});
        EXITS(2, "machgate validate case.json");
        PRINTS(WRONG[i][1]);
        const char *first = strstr(printed(), "case.json:2:");
        cr_assert(first != NULL && strstr(first + 1, "case.json:2:") == NULL, "%s", printed());
    }
}

Test(known, a_default_that_the_case_contradicts_gets_a_warning) {
    JUDGES(1, .parameters = "`n`: 20, `gamma`: 1.3",
           .checks = ERROR_OF("rho", "`sod`", "`max`: 1"));
    PRINTS("sod takes its default gamma = 1.4, and the case's gamma has another value");
    JUDGES(1, .time = "`time`: {`end`: 0.2}, `define`: {`right_rho`: `1/4`},",
           .checks = ERROR_OF("rho", "`sod`", "`max`: 1"));
    PRINTS("the case's right_rho has another value");
    JUDGES(0, .parameters = "`n`: 20, `gamma`: 1.3, `at`: 0.5",
           .checks = ERROR_OF("rho", "`sod`, `with`: {`gamma`: 1.4}", "`max`: 1"));
}

#define GHIA "`ghia`, `with`: {`Re`: `1/0.01`}"

/* A cubic is interpolated exactly, so the errors can be read from the table. */
Test(known, a_result_is_brought_to_the_points_of_a_cavity_table) {
    JUDGES(
        0, .time = "", .plane = true, .names = "x y u v", .row = "x, y, 2*x*y^3, y - x",
        .checks =
            ERROR_OF("u", GHIA, "`max`: 1") "," ERROR_OF("u", GHIA, "`cut`: {`x`: 0.5}, `max`: 1") "," ERROR_OF(
                "v", GHIA, "`max`: 1") "," ERROR_OF("velocity", GHIA,
                                                    "`max`: 1") "," ERROR_OF("u", GHIA,
                                                                             "`region`: `y < "
                                                                             "0.06`, `max`: 1"));
    NEAR(measured(0, 0), pow(0.7344, 3) - 0.00332, 1e-12);
    NEAR(measured(1, 0), measured(0, 0), 0.0);
    NEAR(measured(2, 0), 0.9688 - 0.5 - 0.05906, 1e-12);
    NEAR(measured(3, 0), measured(2, 0), 0.0);
    NEAR(measured(4, 0), pow(0.0547, 3) + 0.03717, 1e-12);
    HAS(json_text(check_number_of(0), "claim"), "J. Comput. Phys. 48");
    JUDGES(1, .time = "", .plane = true, .names = "x y u", .row = "x, y/2, 0",
           .checks = ERROR_OF("u", GHIA, "`max`: 9") "," ERROR_OF("u", GHIA,
                                                                  "`region`: `y > 1`, `max`: 9"));
    PRINTS("is outside the result");
    PRINTS("none of the points of ghia is in the region");
}

Test(known, a_tolerance_tighter_than_a_tables_own_error_gets_a_warning) {
    static const struct {
        const char *check;
        bool warns;
    } CHECKS[] = {
        {ERROR_OF("v", "`ghia`, `with`: {`Re`: 1000}", "`max`: 0.018"), true},
        {ERROR_OF("v", "`ghia`, `with`: {`Re`: 1000}", "`max`: 0.02"), false},
        {ERROR_OF("v", "`ghia`, `with`: {`Re`: 1000}", "`relative`: true, `max`: 0.02"), true},
        {ERROR_OF("u", "`ghia`, `with`: {`Re`: 1000}", "`max`: 0.01"), false},
        {ERROR_OF("velocity", "`ghia`, `with`: {`Re`: 1000}", "`max`: 0.01"), true},
        {ERROR_OF("v", "`botella_peyret`, `with`: {`Re`: 1000}", "`max`: 0.001"), false},
        {"{`kind`: `expect`, `quantity`: `Nusselt`, `value`: {`table`: `de_vahl_davis`, `column`: "
         "`Nu`}, `rtol`: 0.001}",
         true},
        {"{`kind`: `expect`, `quantity`: `Nusselt`, `value`: {`table`: `de_vahl_davis`, `column`: "
         "`Nu`}, `rtol`: 0.01}",
         false}};
    for (size_t i = 0; i < COUNT(CHECKS); i++) {
        write_case((Table){.parameters = "`n`: 20, `Ra`: 1e6", .checks = CHECKS[i].check});
        EXITS(0, "machgate validate case.json");
        cr_assert_eq(strstr(printed(), "tighter than the own error") != NULL, CHECKS[i].warns, "%s",
                     CHECKS[i].check);
    }
    EXITS(0, "machgate validate --strict " MACHGATE_ROOT "/suites/paper");
}

#define NUSSELT "`quantity`: `Nusselt`, `against`: {`known`: `de_vahl_davis`, `with`: {`Ra`: 1e4}}"
#define NUSSELT_ORDER "{`kind`: `convergence`, " NUSSELT ", `order`: [1.9, 2.1]}"

Test(known, a_number_is_held_to_a_table_and_has_no_order_below_its_own_error) {
    JUDGES(0, .miss = 1.0, .checks = "{`kind`: `error`, " NUSSELT ", `max`: 0.003}");
    NEAR(measured(0, 0), 0.0025, 1e-12);
    JUDGES(1, .miss = 2.0, .checks = "{`kind`: `error`, " NUSSELT ", `max`: 0.003}");
    JUDGES(0, .miss = 4.0, .parameters = "`n`: [10, 20]", .checks = NUSSELT_ORDER);
    JUDGES(1, .miss = 2.0, .parameters = "`n`: [10, 20]", .checks = NUSSELT_ORDER);
    PRINTS("within 4 times the own error of de_vahl_davis");
    STATUS(0, "passed");
    JUDGES(1, .miss = 0.5, .parameters = "`n`: [10, 20]", .checks = NUSSELT_ORDER);
    PRINTS("de_vahl_davis is itself off by up to 0.002");
    STATUS(0, "failed");
}

static void write_entry(const char *formula, const char *more) {
    put_json(
        "mine.json",
        "{`format`: 1, `equations`: {`rho`: `diff(rho, t) + c*diff(rho, x)`}, `dimensions`: 1, "
        "`settings`: {`c`: {`default`: 2}}, `fields`: {`rho`: `%s`}, `box`: {`x`: [0, 1], "
        "`t`: [0, 1]}, `proofs`: [{}]%s}",
        formula, more);
}

Test(known, an_entry_beside_the_case_is_used_and_proved) {
    write_entry("sin(x - c*t)", "");
    JUDGES(0, .row = "x, sin(x - 0.4)", .checks = ERROR_OF("rho", "`mine.json`", "`max`: 1e-15"));
    EXITS(0, "machgate known mine.json");
    write_entry("sin(x + c*t)", "");
    EXITS(1, "machgate run case.json");
    EXITS(1, "machgate known mine.json");
    PRINTS("proof: fails: proofs[0]: the residual of rho");
    static const char *const WRONG[][3] = {
        {"sin(k*x)", "", "mine.json: rho: \"k\" is no setting"},
        {"a", ", `define`: {`a`: `b`, `b`: `a`}", "a is defined by itself"},
        {"x", ", `define`: {`c`: 1}", "\"c\" has two meanings"},
        {"x", ", `define`: [1]", "define: expected an object"},
        {"x", ", `feilds`: 1", "did you mean \"fields\"?"},
        {"x", ", `solver`: `sedov`", "give one of"},
        {"x", ", `like`: `sodd`", "did you mean \"sod\"?"},
        {"x", ", `with`: {`d`: 1}", "there is no setting \"d\""}};
    for (size_t i = 0; i < COUNT(WRONG); i++) {
        write_entry(WRONG[i][0], WRONG[i][1]);
        EXITS(2, "machgate validate case.json");
        PRINTS(WRONG[i][2]);
    }
    put_json("mine.json", "{`format`: 1, `like`: `ghia`, `rows`: [{`Re`: 1, `u`: [1], `v`: [1]}]}");
    EXITS(2, "machgate known mine.json");
    PRINTS("each needs \"u\" as a list of 15 numbers");
    put_json("mine.json", "{`format`: 2}");
    EXITS(2, "machgate known mine.json");
}

Test(known, a_baseline_sees_a_setting_or_an_own_entry_change) {
    write_entry("sin(x - c*t)", "");
    JUDGES(0, .time = "`time`: {`end`: 0.2}, `define`: {`jump`: 0.5},",
           .checks = ERROR_OF("rho", "`sod`, `with`: {`at`: `jump`}",
                              "`max`: 9") "," ERROR_OF("rho", "`mine.json`", "`max`: 9"));
    EXITS(0, "mv machgate-out before; machgate run case.json --baseline before");
    LACKS(printed(), "redefined");
    write_entry("cos(x - c*t)", "");
    shell("sed -i 's/\"jump\": 0.5/\"jump\": 0.6/' case.json; machgate run case.json --baseline "
          "before");
    HAS(contents("machgate-out/results.json"), "against.with.at was 0.5, and is now 0.6");
    HAS(contents("machgate-out/results.json"), "against.known differs");
}

static void write_tube(const char *more, const char *against) {
    put_json(
        "case.json",
        "{`parameters`: {`eps`: 0.8, `gamma`: 2}, `grid`: {`x`: {`range`: [-1, 1], `cells`: 64, "
        "`boundary`: `wall`}}, `initial`: {`rho`: `x < 0 ? 2 : 1`}, `time`: {`end`: 0.1}, %s"
        "`checks`: [{`kind`: `error`, `field`: `momentum`, `sampling`: `mean`, `against`: {%s}, "
        "`max`: 0.3}]}",
        more, against);
}

#define STATES "`left`: {`rho`: 2}, `right`: {`rho`: 1}"

Test(known, the_built_in_solver_meets_the_same_riemann_solution_by_both_names) {
    write_tube("", "`riemann`: {" STATES "}");
    EXITS(0, "machgate run --strict case.json");
    const double released = measured(0, 0);
    write_tube("", "`known`: `barotropic_riemann`, `with`: {`eps`: `eps`, `gamma`: `gamma`, " STATES
                   "}");
    EXITS(0, "machgate run --strict case.json");
    cr_assert_gt(released, 0.01);
    NEAR(measured(0, 0), released, 1e-14);
}

Test(known, the_built_in_solver_converges_to_the_vortex_on_its_staggered_grid) {
    for (int speed = 1; speed >= -1; speed -= 2) {
        put_json("case.json",
                 "{`parameters`: {`eps`: 0, `gamma`: 2, `n`: [32, 64]}, `grid`: {`x`: {`range`: "
                 "[0, `2*pi`], `cells`: `n`}, "
                 "`y`: {`range`: [0, `2*pi`], `cells`: `n`}}, `initial`: {`rho`: 1, `u`: "
                 "`sin(x)*cos(y)`, `v`: `-cos(x)*sin(y)`}, "
                 "`time`: {`end`: 0.2}, `checks`: [{`kind`: `convergence`, `field`: `velocity`, "
                 "`order`: [0.8, 1.2], "
                 "`against`: {`known`: `taylor_green`, `with`: {`nu`: 0, `speed`: %d}}}, "
                 "{`kind`: `convergence`, `field`: `pressure`, `up_to_constant`: true, `order`: "
                 "[0.8, 1.2], "
                 "`against`: {`known`: `taylor_green`, `with`: {`nu`: 0}}}]}",
                 speed);
        EXITS(speed > 0 ? 0 : 1, "machgate run --strict case.json");
        STATUS(1, "passed");
    }
}

Test(known, a_reference_solver_is_refused_beside_sources) {
    write_tube("`sources`: {`momentum_x`: `-1`},", "`riemann`: {" STATES "}");
    EXITS(2, "machgate validate case.json");
    PRINTS("a reference solver does not see the sources");
}

Test(known, an_entry_that_could_hold_without_being_tried_is_refused) {
    static const char *const ENTRIES[][2] = {
        {"`fields`: {`T`: `y*(1 - y)`}, `proofs`: [{}]", "it depends on y"},
        {"`fields`: {`T`: `x`, `rho`: `x^3`}, `proofs`: [{}]", "rho is in none of its equations"},
        {"`fields`: {`T`: `x`}, `proofs`: [{`value`: []}]", "did you mean \"values\""},
        {"`fields`: {`T`: `x`}, `proofs`: [{`values`: [{`at`: {`time`: 1}}]}]",
         "unknown key \"time\""},
        {"`rows`: [{`Cd`: 1}, {`Cd`: 2}]", "no \"key\" to choose"},
        {"`key`: `Re`, `rows`: [{`Re`: 1, `Cd`: 1}, {`Re`: 1, `Cd`: 2}]", "two have Re = 1"},
        {"`rows`: [{`Cd`: 1}], `own_error`: {`cd`: 0.1}", "own_error: expected"},
        {"`rows`: [{`Cd`: 1, `own_error`: `0.1`}]", "own_error: expected"}};
    for (size_t i = 0; i < COUNT(ENTRIES); i++) {
        put_json("own.json",
                 "{`format`: 1, `dimensions`: 1, `equations`: {`T`: `diff(T, x, x)`}, `box`: {`x`: "
                 "[0, 1]}, %s}",
                 ENTRIES[i][0]);
        cr_assert_neq(shell("machgate known own.json"), 0, "%s", ENTRIES[i][0]);
        PRINTS(ENTRIES[i][1]);
    }
    put_json("own.json", "{`format`: 1, `rows`: [{`Nu`: 1}, {`Nu`: 2.243}]}");
    JUDGES(1, .checks = "{`kind`: `expect`, `quantity`: `Nusselt`, `value`: {`table`: `own.json`, "
                        "`column`: `Nu`}, `atol`: 0.1}");
    STATUS(0, "passed");
    PRINTS("no \"key\" to choose");
}

Test(known, a_star_state_that_underflows_is_refused) {
    JUDGES(2,
           .checks = ERROR_OF(
               "rho", "`sod`, `with`: {`gamma`: 1.001, `left`: {`u`: -900}, `right`: {`u`: 900}}",
               "`max`: 9"));
    PRINTS("beyond the range of a double");
    JUDGES(2, .checks = ERROR_OF("rho",
                                 "`barotropic_riemann`, `with`: {`gamma`: 1, `eps`: 1, `at`: 0, "
                                 "`left`: {`rho`: 1, `u`: -400}, `right`: {`rho`: 1, `u`: 400}}",
                                 "`max`: 9"));
    PRINTS("beyond the range of a double");
}

/* u = 0 is off by the table's own values, of which the largest is 0.84123. */
Test(known, a_profile_is_judged_on_the_tables_line_and_nowhere_else) {
#define ON_LINE(more) ERROR_OF("u", "`ghia`, `with`: {`Re`: 100}", more)
    JUDGES(0, "x y u", "0.5, x, 0", ON_LINE("`value`: 0.84123, `atol`: 0.006"),
           .parameters = "`n`: 40");
    JUDGES(1, "x y u", "0.4, x, 0", ON_LINE("`max`: 9"), .parameters = "`n`: 40");
    PRINTS("only at x = 0.4, and is wanted at 0.5");
    JUDGES(
        1, "x y u", "0.4, x, 0",
        "{`kind`: `error`, `field`: `u`, `probe`: {`x`: 0.5, `y`: 0.5}, `against`: 0, `max`: 9}");
    PRINTS("only at x = 0.4, and is wanted at 0.5");
    JUDGES(1, "x y u", "0.5, x, 0",
           ON_LINE("`relative`: true, `region`: `y > 0.7 && y < 0.8`, `max`: 1.1"),
           .parameters = "`n`: 40");
    PRINTS("tighter than the own error");
}
