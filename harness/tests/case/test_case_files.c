/* Case files as people type them. */
#include "harness/checks/case_file.h"
#include "harness/euler/problem.h"
#include "harness/tests/support.h"

SANDBOXED(case_files);

static const char GOOD[] = "{\n"
                           "`parameters`: {`eps`: 0.1, `gamma`: 2, `n`: [4, 8]},\n"
                           "`define`: {`a`: `b + 1`, `b`: `n/2`},\n"
                           "`grid`: {`x`: {`range`: [0, 1], `cells`: `n`}},\n"
                           "`initial`: {`rho`: 1, `u`: `sin(x)`},\n"
                           "`time`: {`end`: 0.01},\n"
                           "`checks`: [{`kind`: `positivity`}]\n"
                           "}\n";

static void write_changed(const char *from, const char *to) {
    const char *at = strstr(GOOD, from);
    cr_assert_not_null(at, "%s", from);
    put_json("case.json", "%.*s%s%s", (int)(at - GOOD), GOOD, to, at + strlen(from));
}

static const struct {
    const char *from;
    const char *to;
    const char *place;
    const char *cause;
} MISTAKES[] = {
    {"`time`", "// soon\n`time`", ":6:1:", "no comments"},
    {"`time`", "/* soon */ `time`", ":6:1:", "no comments"},
    {"0.01}", "0.01,}", ":6:", "trailing comma"},
    {"`time`", "'time'", ":6:1:", "single quotes"},
    {"`time`", "time", ":6:1:", "double quotes"},
    {"0.01},", "0.01}", ":6:", "a comma is missing"},
    {"`end`: 0.01", "`end` 0.01", ":6:", "a colon is missing"},
    {"0.01}", "0,01}", ":6:", "decimal comma"},
    {"0.01}", ".01}", ":6:", "as in 0.5"},
    {"0.01}", "2*pi}", ":6:", "in double quotes"},
    {"0.01}", "1e999}", ":6:10: time.end", "too large"},
    {"0.01}", "0.01]", ":6:", "does not match"},
    {"]\n}", "]\n", ":9:", "a } is missing"},
    {"]\n}", "]\n}{}", ":8:", "more text after"},
    {"sin(x)`", "sin(x)", ":5:", "not closed"},
    {"sin(x)", "c:\\d", ":5:", "backslash"},
    {"sin(x)", "\xe9", ":5:", "UTF-8"},
    {"sin(x)", "x**2", ":5:23: initial.u", "with ^"},
    {"sin(x)", "1,5", "initial.u", "with a point"},
    {"sin(x)", "x = 3", "initial.u", "compare with =="},
    {"sin(x)", "0 < x < 1", "initial.u", "do not chain"},
    {"sin(x)", "2x", "initial.u", "an operator is missing"},
    {"sin(x)", "sin(x", "initial.u", "a ) is missing"},
    {"sin(x)", "x +", "initial.u", "where a value should be"},
    {"sin(x)", "x % 2", "initial.u", "has no meaning"},
    {"sin(x)", "x ? 1", "initial.u", "x ? 1"},
    {"sin(x)", "sine(x)", "initial.u", "did you mean \"sin\""},
    {"sin(x)", "gama", "initial.u", "did you mean \"gamma\""},
    {"sin(x)", "y", "initial.u", "no such axis"},
    {"sin(x)", "sqrt(-x)", "initial.u", "NaN"},
    {"`n/2`", "`a`", "define.b", "cycle: a -> b -> a"},
    {"`a`:", "`pi`:", "define.pi", "reserved"},
    {"`end`: 0.01", "`end`: 0.01, `end`: 1", "time.end", "repeated"},
    {"`end`: 0.01", "`End`: 0.01", "time.End", "did you mean \"end\""},
    {"`end`: 0.01", "`end`: `x`", "time.end", "has no value here"},
    {"`end`: 0.01", "`end`: 0.01, `outputs`: [0.02]", "time.outputs[0]", "before the end"},
    {"`end`: 0.01", "`end`: 1, `dt`: 1e-9", "time.dt", "over the limit"},
    {"`cells`: `n`", "`cells`: 64.5", "grid.x.cells", "a whole number"},
    {"`cells`: `n`", "`cells`: `n/8`", "grid.x.cells", "0.5 with n=4"},
    {"`cells`: `n`", "`cells`: 1e12", "grid.x.cells", "over the limit"},
    {"[0, 1]", "[1, 0]", "grid.x.range", "the lower end first"},
    {"`n`}}", "`n`, `stretch`: `s + sin(2*pi*s)`}}", "grid.x.stretch", "not increasing"},
    {"`n`}}", "`n`, `stretch`: `2*s`}}", "grid.x.stretch", "from 0 at s = 0 to 1"},
    {"`n`}}", "`n`, `boundary`: `wall`}, `solid`: `abs(x - 0.5) < 0.2`}", "grid.solid",
     "cuts the domain in two"},
    {"`n`}}", "`n`}, `solid`: 1}", "grid.solid", "every cell is solid"},
    {"`n`}}", "`n`, `boundary`: `walls`}}", "grid.x.boundary", "did you mean \"wall\""},
    {"`n`}}", "`n`}, `z`: {`range`: [0, 1], `cells`: 2}}", "grid.z", "needs y"},
    {"`n`}},", "`n`}, `solid`: `x < 0.3`}, `scheme`: {`linear_solver`: `fft`},", "grid",
     "fft cannot take a grid with"},
    {"`rho`: 1", "`rho`: `x - 0.5`", "initial.rho", "must be positive"},
    {"`rho`: 1", "`rho`: 1, `v`: 1", "initial.v", "no y axis"},
    {"`gamma`: 2", "`gamma`: 0.9", "parameters.gamma", "1 or more"},
    {"`eps`: 0.1, ", "", "parameters", "\"eps\" is missing"},
    {"[4, 8]", "[4, 4]", "parameters.n", "repeated"},
    {"[4, 8]", "[]", "parameters.n", "empty list"},
    {"[4, 8]", "`4`", "define.b", "is text"},
    {"{\n", "{`format`: 2,\n", "format", "format 2 is newer"},
    {"`positivity`", "`positive`", "checks[0].kind", "did you mean \"positivity\""},
    {"`positivity`", "`positivity`, `at`: 0.005", "checks[0].at", "not an output time"},
    {"`positivity`", "`energy_decay`, `at`: 0", "checks[0].at", "nothing to judge"},
    {"`positivity`", "`density_deviation`", "checks[0]", "2 or more values of eps"},
    {"`positivity`", "`limit_agreement`", "checks[0]", "\"order\", \"tolerance\" or both"},
    {"`positivity`", "`convergence`, `field`: `u`, `order`: [0.8, 1.2]", "checks[0].field",
     "\"exact\" has no \"u\""},
    {"`positivity`", "`convergence`, `field`: `u`, `against`: `self`, `order`: [0.8]",
     "checks[0].order", "two finite numbers"},
    {"`positivity`", "`expect`, `quantity`: `mass`", "checks[0]", "a bound is"},
    {"`positivity`", "`expect`, `quantity`: `mass`, `value`: 1", "checks[0]", "a bound is"},
    {"`positivity`", "`expect`, `quantity`: `mass`, `min`: 2, `max`: 1", "checks[0].min",
     "nothing can pass"},
    {"`positivity`", "`expect`, `quantity`: `mass`, `norm`: `l1`, `min`: 0", "checks[0].norm",
     "applies to a field"},
    {"`positivity`", "`expect`, `field`: `vorticity`, `min`: 0", "checks[0].field",
     "two dimensions"},
    {"`positivity`", "`golden`", "checks[0]", "at least one of"},
    {"`positivity`", "`invariance`, `under`: `swap_axes`", "checks[0].under", "two axes"},
    {"`positivity`", "`positivity`, `name`: `a`}, {`kind`: `energy_decay`, `name`: `a`",
     "checks[1].name", "another check"},
    {"`time`", "`solver`: {`command`: [`a`, `{m}`]}, `time`", "solver.command[1]",
     "unknown name {m}"},
    {"`time`",
     "`solver`: {`command`: [`a`], `fill`: [{`file`: `../in`, `from`: `case.json`}]}, `time`",
     "solver.fill[0]", "inside the run's folder"},
};

Test(case_files, each_mistake_gets_its_file_place_and_remedy) {
    for (size_t i = 0; i < COUNT(MISTAKES); i++) {
        write_changed(MISTAKES[i].from, MISTAKES[i].to);
        EXITS(2, "machgate validate case.json");
        PRINTS("case.json:");
        PRINTS(MISTAKES[i].place);
        PRINTS(MISTAKES[i].cause);
    }
}

Test(case_files, validate_reports_every_problem_of_a_file) {
    put_json("case.json", "{`parameters`: {`eps`: 0.1, `gamma`: 2,}, // note\n`grid`: {`x`: "
                          "{`range`: [0, 1], `cells`: 4}},"
                          "`initial`: {`rho`: -1}, `time`: {`end`: 1, `step`: 1}, `checks`: "
                          "[{`kind`: `positivity`, `floor`: `x**2`}]}");
    EXITS(2, "machgate validate case.json");
    static const char *const CAUSES[] = {"trailing comma", "comments", "must be positive",
                                         "unknown key \"step\"", "**"};
    for (size_t i = 0; i < COUNT(CAUSES); i++) {
        PRINTS(CAUSES[i]);
    }
}

Test(case_files, one_mistake_gets_one_message) {
    put_json("case.json",
             "{`time`: {`end`: 1}, `solver`: {`command`: [`a`], `result`: {}},"
             "`checks`: [{`kind`: `expect`, `quantity`: `mass`, `min`: 1, `max`: `t`}]}");
    EXITS(2, "machgate validate case.json");
    PRINTS("\"file\" is missing");
    PRINTS("it depends on t");
    LACKS(printed(), "\"grid\" is missing");
    LACKS(printed(), "nothing can pass");
}

Test(case_files, an_invalid_case_is_reported_while_the_valid_ones_run) {
    write_changed("`rho`: 1", "`rho`: `n - 5`");
    put("broken.json", "{");
    write_vortex("good.json", "`eps`: 0.1, `n`: 8", "{`kind`: `positivity`}");
    EXITS(2, "machgate run .");
    cr_assert(ends_with(printed(), "1 passed, 2 failed\n"), "%s", printed());
    HAS(contents("machgate-out/junit.xml"), "errors=\"2\"");
    EXITS(2, "machgate run . -k good");
}

Test(case_files, encodings_line_ends_accents_and_locales_change_nothing) {
    write_changed("{\n", "{`title`: `Écoulement à ε²`,\n");
    EXITS(0, "mkdir 'mes cas é' && cd 'mes cas é' && sed 's/$/\\r/' ../case.json > crlf.json && "
             "(printf '\\357\\273\\277'; cat ../case.json) > 'bom ü.json' &&"
             "iconv -f utf-8 -t utf-16 crlf.json > wide.json && iconv -f utf-8 -t utf-16be "
             "crlf.json > big.json && cd .. &&"
             "LC_ALL=de_DE.UTF-8 machgate run 'mes cas é' --out 'sortie é'");
    PRINTS("4 passed");
    JSON_EACH(entry, json_get(results_in("sortie é"), "cases")) {
        cr_assert_str_eq(json_text(entry, "title"), "Écoulement à ε²");
    }
}

Test(case_files, input_past_a_limit_is_refused) {
    EXITS(2, "head -c 2000000 /dev/zero | tr '\\0' ' ' > big.json; machgate validate big.json");
    PRINTS("over the limit of 1 MiB");
    EXITS(2, "head -c 100000 /dev/zero | tr '\\0' '[' > deep.json; machgate validate deep.json");
    PRINTS("nesting is over the limit");
    write_changed("sin(x)", "LONG");
    EXITS(2, "sed -i \"s/LONG/$(seq -s+ 2000)/\" case.json; machgate validate case.json");
    PRINTS("over the limit of 4096 bytes");
    write_changed("`eps`: 0.1", "`eps`: 0.1, `p`: 1, `q`: 1");
    EXITS(2, "machgate run case.json --set p=$(seq -s, 100) --set q=$(seq -s, 100)");
    PRINTS("20000 runs, over the limit");
    write_vortex("case.json", "`eps`: 0.1, `n`: 20000", "{`kind`: `positivity`}");
    EXITS(2, "machgate run case.json");
    PRINTS("over the limit of 1e+08");
    EXITS(2, "mkfifo pipe.json; machgate validate pipe.json");
}

Test(case_files, a_grid_that_cannot_fit_is_refused_before_any_work) {
    write_vortex("case.json", "`eps`: 0.1, `n`: 8000", "{`kind`: `positivity`}");
    const Settings settings = {.memory = 1e9};
    Case *c = case_read("case.json", &settings);
    case_resolve(c);
    cr_assert_eq(c->document.problems.count, 1);
    HAS(c->document.problems.items[0], "GB of memory, and 1.0 GB is the limit");
    case_free(c);
}

Test(case_files, expressions_mean_what_a_mathematician_would) {
    const struct {
        const char *text;
        double value;
    } expressions[] = {{"-2^2", -4.0},
                       {"2^3^2", 512.0},
                       {"2^-1", 0.5},
                       {"pi", M_PI},
                       {"log(exp(1))", 1.0},
                       {"0.5 && 1", 1.0},
                       {"0 || 0.5", 1.0},
                       {"2*n/3", 8.0 / 3.0},
                       {"(n - 4 + 1e-20)*3", 1e-20 * 3.0},
                       {"a", 3.0},
                       {"1 < 2 ? 3 : 4", 3.0},
                       {"max(1, 5, 2) - min(3, -1)", 6.0},
                       {"sign(-3) + floor(1.5) + abs (-2)", 2.0},
                       {"expm1(1e-20) + log1p(1e-20)", 2e-20},
                       {"atan2(1, 1)", M_PI / 4.0},
                       {"3 - -2", 5.0},
                       {"n^2 != 16", 0.0}};
    const Settings settings = {0};
    for (size_t i = 0; i < COUNT(expressions); i++) {
        char *define = formatted("`value`: `%s`, `a`:", expressions[i].text);
        write_changed("`a`:", define);
        Case *c = case_read("case.json", &settings);
        cr_assert(case_is_valid(c), "%s", c->document.problems.items[0]);
        cr_assert(run_value(&c->runs[0], case_get(c, "define", "value")) == expressions[i].value,
                  "%s", expressions[i].text);
        case_free(c);
        free(define);
    }
}

Test(case_files, a_constant_density_adds_exactly_nothing_to_a_tiny_perturbation) {
    write_changed("`rho`: 1,", "`rho`: `pi/15 + 0*x`, `rho_perturbation`: `1e-30*(x > 0.5)`,");
    const Settings settings = {0};
    Case *c = case_read("case.json", &settings);
    Problem problem;
    cr_assert(problem_build(case_resolve_run(c, 0), &MAIN_SOLVE, &problem));
    cr_assert(problem.mean_density == M_PI / 15.0);
    cr_assert(problem.deviation[0] == -0.5e-30 && problem.deviation[3] == 0.5e-30);
    problem_free(&problem);
    case_free(c);
}

Test(case_files, a_solver_that_gives_no_fields_needs_no_grid) {
    put_json("case.json",
             "{`solver`: {`command`: [`sh`, `-c`, `printf 't,mass\\\\n0,1\\\\n1,1\\\\n' > "
             "history.csv`]}, `checks`: [{`kind`: `expect`, `quantity`: `mass`, `max`: 1}]}");
    EXITS(0, "machgate run case.json");
    put_json("case.json",
             "{`solver`: {`command`: [`true`]}, `checks`: [{`kind`: `golden`, `atol`: 0}]}");
    EXITS(1, "machgate bless case.json --reason test");
    put_json("case.json", "{`solver`: {`command`: [`true`]}, `checks`: [{`kind`: `expect`, "
                          "`field`: `rho`, `max`: 1}]}");
    EXITS(1, "machgate run case.json");
    PRINTS("name its fields in solver.result");
}
