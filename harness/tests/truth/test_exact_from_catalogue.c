/* "exact": NAME, which takes the formulas of a closed form. */
#include "harness/known/known.h"
#include "harness/tests/support.h"
#include "harness/tests/support/known_case.h"

SANDBOXED(exact_from_catalogue);

#define EXACTLY(name, more) "`time`: {`end`: 0.2}, `exact`: `" name "`, " more
#define AGAINST_EXACT(field) "{`kind`: `error`, `field`: `" field "`, `norm`: `linf`, `max`: 1e-14}"
#define VORTEX "x, y, 2*exp(-0.04)*sin(x)*cos(y), -2*exp(-0.04)*cos(x)*sin(y)"

Test(exact_from_catalogue, its_settings_are_parameters_defines_or_defaults) {
    JUDGES(0, .plane = true, .names = "x y u v", .row = VORTEX, .parameters = "`n`: 4, `nu`: 0.1",
           .time = EXACTLY("taylor_green", "`define`: {`speed`: `n/2`},"),
           .checks = {AGAINST_EXACT("velocity")});
    EXITS(1, "machgate run case.json --set nu=0.101");
    STATUS(0, "failed");
    EXITS(1, "machgate run case.json --set n=6");
    STATUS(0, "failed");
}

/* The solver prints the functions that it is handed, and the check takes the entry the other way.
 */
Test(exact_from_catalogue, a_solver_is_handed_each_closed_form) {
    static const char *const NEEDED[] = {"nu",    "Re",    "gradient",   "omega",
                                         "kappa", "width", "dimensions", NULL};
    put("solver.py", "import sys\nsys.path.insert(0, 'input')\nimport manufactured\n"
                     "f = getattr(manufactured, 'exact_' + sys.argv[1])\n"
                     "rows = [(x, y, 0.1*z, f(x, y, 0.1*z, 0.2)) for x in (0.1, 0.4, 0.9)\n"
                     "        for y in (0.2, 0.7) for z in (1, 2)]\n"
                     "open('out.txt', 'w').write('x y z ' + sys.argv[1] + '\\n' +\n"
                     "    ''.join('%%.16e %%.16e %%.16e %%.16e\\n' %% row for row in rows))\n");
    AUTO(words_free) Words names = known_names();
    size_t tried = 0;
    for (size_t i = 0; i < names.count; i++) {
        AUTO_JSON cJSON *entry = known_file(names.items[i]);
        AUTO(text_free) Text with = {0};
        JSON_EACH(setting, json_get(entry, "settings")) {
            if (position_in(NEEDED, setting->string) >= 0) {
                text_join(&with, ", ", "`");
                text_printf(&with, "%s`: 2", setting->string);
            }
        }
        const cJSON *field = json_first(json_get(entry, "fields"));
        if (field == NULL) {
            continue;
        }
        AUTO_FREE char *path = formatted("cases/%s.json", names.items[i]);
        cr_assert(make_folders("cases", IGNORED_ERROR));
        put_json(path,
                 "{`parameters`: {%s}, `time`: {`end`: 0.2}, `exact`: `%s`, `solver`: {`command`: "
                 "[`python3`, `-S`, `{case_dir}/../solver.py`, `%s`], `result`: {`file`: "
                 "`out.txt`}}, `checks`: [{`kind`: `error`, `field`: `%s`, `norm`: `linf`, `max`: "
                 "1e-13, `against`: {`known`: `%s`, `with`: {%s}, `extruded`: true}}]}",
                 text_string(&with), names.items[i], field->string, field->string, names.items[i],
                 text_string(&with));
        tried++;
    }
    cr_assert_geq(tried, 12);
    EXITS(0, "machgate run --strict cases");
}

Test(exact_from_catalogue, the_built_in_solver_starts_from_it) {
    put_json("case.json",
             "{`parameters`: {`eps`: 1, `gamma`: 1.4, `n`: [24, 48]}, `exact`: "
             "`isentropic_vortex`, `grid`: {`x`: {`range`: [0, 10], `cells`: `n`}, `y`: {`range`: "
             "[0, 10], `cells`: `n`}}, `time`: {`end`: 0.1}, `checks`: [{`kind`: `convergence`, "
             "`field`: `velocity`, `order`: [0.8, 1.3]}]}");
    EXITS(0, "machgate run --strict case.json");
}

Test(exact_from_catalogue, equations_take_their_fields_and_only_their_axes_from_it) {
    JUDGES(0, .names = "x T", .row = "x, exp(-(x - 0.2)^2/2.8)/sqrt(1.4)",
           .parameters = "`n`: 4, `dimensions`: 1, `kappa`: 1, `width`: 1, `u`: 1",
           .time = EXACTLY("diffusing_gaussian",
                           "`equations`: `advection_diffusion`, `grid`: {`x`: {`range`: [0, 1], "
                           "`cells`: `n`}},"),
           .checks = {AGAINST_EXACT("T")});
}

Test(exact_from_catalogue, a_gas_has_a_temperature_for_equations_that_need_one) {
    write_known_case(
        (Table){.plane = true,
                .names = "x y T",
                .row = "x, y, (1 - 0.4*25/(11.2*pi^2)*exp(1 - (x - 0.2)^2 - (y - 0.2)^2))/4",
                .parameters = "`n`: 4, `gamma`: 1.4, `R`: 4, `Pr`: 1, `mu`: 0.1, `x0`: 0, `y0`: 0",
                .time = EXACTLY("isentropic_vortex", "`equations`: `compressible_navier_stokes`,"),
                .checks = {AGAINST_EXACT("T")}});
    EXITS(0, "machgate run case.json");
}

Test(exact_from_catalogue, an_entry_of_your_own_is_not_taken_for_a_case) {
    put_json("ramp.json",
             "{`format`: 1, `dimensions`: 1, `settings`: {`slope`: {`means`: `dT/dx`}}, "
             "`fields`: {`T`: `slope*x`}}");
    JUDGES(0, .names = "x T", .row = "x, 3*x", .parameters = "`n`: 4, `slope`: 3",
           .time = EXACTLY("ramp.json", ""), .checks = {AGAINST_EXACT("T")});
    EXITS(0, "machgate validate .");
    PRINTS("1 valid, 0 invalid");
}

Test(exact_from_catalogue, what_cannot_be_meant_makes_the_case_invalid) {
    static const char *const WRONG[][3] = {
        {EXACTLY("isentropic_vortx", ""), "`n`: 4", "did you mean \"isentropic_vortex\"?"},
        {EXACTLY("sod", ""), "`n`: 4", "exact: sod is computed, and has no formulas"},
        {EXACTLY("ghia", ""), "`n`: 4", "exact: ghia is a table"},
        {EXACTLY("taylor_green", ""), "`n`: 4", "needs a parameter or a define for nu (the"},
        {EXACTLY("taylor_green", ""), "`n`: 4, `nu`: [1, -1]",
         "parameters.nu: nu is -1, and for taylor_green it must be 0 or more; that is with nu=-1"},
        {EXACTLY("taylor_green", ""), "`n`: 4, `nu`: `thick`", "\"nu\" is text"},
        {EXACTLY("taylor_green", "`define`: {`k`: `1 + x`},"), "`n`: 4, `nu`: 1",
         "define.k: taylor_green takes its setting k from this"},
        {EXACTLY("isentropic_vortex", ""), "`n`: 4, `strength`: 20",
         "exact: isentropic_vortex needs a strength that"},
        {EXACTLY("isentropic_vortex", "`grid`: {`x`: {`range`: [0, 1], `cells`: `n`}},"), "`n`: 4",
         "it depends on y, and the case has no such axis"}};
    for (size_t i = 0; i < COUNT(WRONG); i++) {
        write_known_case((Table){
            .time = WRONG[i][0], .parameters = WRONG[i][1], .checks = {AGAINST_EXACT("u")}});
        EXITS(2, "machgate validate case.json");
        PRINTS(WRONG[i][2]);
        LACKS(printed(), "to compare with");
    }
}

Test(exact_from_catalogue, a_solver_cannot_pass_by_ignoring_the_sources) {
    JUDGES(1, .plane = true, .names = "x y u v", .row = VORTEX,
           .parameters = "`n`: 4, `nu`: 0.1, `speed`: 2",
           .time = EXACTLY("taylor_green", "`sources`: {`momentum_x`: `sin(y)`},"),
           .checks = {AGAINST_EXACT("velocity")});
    PRINTS("the source of momentum_x is not 0, and taylor_green solves a problem with no sources");
    run_accepting("unforced_reference");
}
