/* Drawn parameters. */
#include "harness/case/distribution.h"
#include "harness/checks/case_file.h"
#include "harness/tests/support.h"

SANDBOXED(draws);

static const char *drawn_list(const char *name) {
    char *line = json_line(json_get(json_get(first_case(), "parameters"), name));
    put(".list", "%s", line);
    free(line);
    return contents(".list");
}

Test(draws, are_these_on_every_machine_until_the_seed_changes) {
    write_drawn_case(FOUR_DRAWN, "`draws`: 3,", "0", "");
    EXITS(0, "machgate run case.json");
    cr_assert_str_eq(drawn_list("a"), "[\"0.01405\", \"2.985e-07\", \"0.0011128\"]");
    cr_assert_str_eq(drawn_list("n"), "[\"52\", \"88\", \"75\"]");
    cr_assert_str_eq(drawn_list("b"), "[\"1.94707\", \"1.99628\", \"1.1119\"]");
    EXITS(0, "machgate run case.json --set n=7 --draws 4");
    cr_assert(starts_with(drawn_list("a"), "[\"0.01405\", \"2.985e-07\", \"0.0011128\", "),
              "fixing one, or drawing more, keeps the rest");
    cr_assert_str_eq(drawn_list("n"), "[\"7\"]");
    cr_assert_eq(json_count(json_get(first_case(), "runs")), 4);
    EXITS(0, "machgate run case.json --seed 2");
    cr_assert_str_neq(drawn_list("a"), "[\"0.01405\", \"2.985e-07\", \"0.0011128\"]");
}

Test(draws, cover_their_range_evenly_and_stay_inside_it) {
    static const struct {
        const char *distribution;
        double median;
    } CASES[] = {{"{\"between\": [4, -2]}", 1.0},
                 {"{\"between\": [-1.7e308, 1.7e308]}", 0.0},
                 {"{\"log_between\": [1e-300, 1e100]}", 1e-100},
                 {"{\"whole_between\": [-1, 2]}", 0.5},
                 {"{\"one_of\": [0, {\"between\": [1, 1.0000001]}]}", 0.5}};
    for (size_t c = 0; c < COUNT(CASES); c++) {
        AUTO_JSON cJSON *distribution = cJSON_Parse(CASES[c].distribution);
        size_t below = 0;
        for (uint64_t lot = 0; lot < 2000; lot++) {
            AUTO_JSON cJSON *value = distribution_draw(distribution, lot);
            cr_assert(distribution_has(distribution, value), "%s: %g", CASES[c].distribution,
                      json_value(value));
            below += json_value(value) < CASES[c].median;
        }
        /* Four standard deviations. */
        cr_assert(below > 910 && below < 1090, "%s: %zu", CASES[c].distribution, below);
    }
}

Test(draws, lists_sweep_inside_each_draw) {
    write_script((Script){.parameters = "`n`: [8, 16], `eps`: {`between`: [0.1, 0.2]}",
                          .more = "`draws`: 3,",
                          .checks = "{`kind`: `convergence`, `field`: `u`, `order`: [0.9, 1.1]}"});
    EXITS(0, "machgate run case.json");
    cr_assert_eq(json_count(json_get(first_case(), "runs")), 6);
    cr_assert_eq(json_count(json_get(check_number_of(0), "measurements")), 3);
    HAS(contents("machgate-out/results.json"), "draw=3,n=16");
}

static void write_flow(const char *parameters, const char *rho, const char *checks) {
    put_json("case.json",
             "{`parameters`: {`eps`: 0.5, `gamma`: 1.4, %s},\n"
             " `grid`: {`x`: {`range`: [0, 1], `cells`: 6, `boundary`: `{side}`}},\n"
             " `initial`: {`rho`: `%s`, `u`: 1}, `time`: {`end`: 0.01}, `checks`: [%s]}",
             parameters, rho, checks);
}

Test(draws, an_invalid_problem_is_drawn_again_unless_most_are) {
    write_flow("`side`: `wall`, `r`: {`between`: [-1, 3]}", "r", "{`kind`: `positivity`}");
    EXITS(0, "machgate run case.json");
    cr_assert_gt(json_size(first_case(), "redrawn"), 0);
    LACKS(drawn_list("r"), "-");
    for (int seed = 1; seed <= 10; seed++) {
        EXITS(0, "machgate validate case.json --draws 1 --seed %d", seed);
    }
    EXITS(2, "sed -i '1s/{/{\"redraw\": false, /' case.json; machgate validate case.json");
    PRINTS("with draw=");
    write_flow("`side`: `wall`, `r`: {`between`: [-3, 1]}", "r", "{`kind`: `positivity`}");
    EXITS(2, "machgate run case.json");
    PRINTS("initial.rho: the density is -");
    PRINTS("most draws are invalid");
}

Test(draws, no_draw_vanishes_unseen) {
    write_flow("`side`: {`one_of`: [`periodic`, `periodic`, `periodic`, `wal`]}", "1",
               "{`kind`: `positivity`}");
    EXITS(2, "machgate validate case.json --draws 1");
    PRINTS("unknown boundary \"wal\"");
    write_flow("`side`: 0, `r`: {`one_of`: [1, 2, -1]}", "r", "{`kind`: `positivity`}");
    EXITS(0, "machgate run case.json --draws 30");
    PRINTS("every draw with -1 was invalid");
    EXITS(2, "machgate run case.json");
    PRINTS("every draw with -1 was invalid");
    PRINTS(", 20 draws after ");
    write_flow("`side`: 0, `r`: {`between`: [1, 2]}", "r",
               "{`kind`: `positivity`}, {`kind`: `conservation`, `where`: {`r`: 1.5}}");
    EXITS(2, "machgate run case.json --seed 1 --draws 20");
    EXITS(1, "machgate run case.json --seed 2 --strict");
    PRINTS("it matches none of these draws");
    write_flow("`side`: 0, `r`: {`between`: [1, 2]}", "r",
               "{`kind`: `positivity`}, {`kind`: `golden`, `atol`: 0}");
    EXITS(0, "machgate bless case.json --reason first && machgate run case.json --strict");
    EXITS(1, "machgate run case.json --seed 2 --strict");
    PRINTS("a golden covers only the case's own draws");
}

Test(draws, one_that_needs_more_memory_than_there_is_is_refused_and_not_replaced) {
    write_vortex("case.json", "`eps`: 0.1, `n`: {`one_of`: [4, 4, 4, 200]}",
                 "{`kind`: `positivity`}");
    Case *c = case_read("case.json", &(Settings){.memory = 1e6});
    case_resolve(c);
    cr_assert_not(case_is_valid(c));
    HAS(c->document.problems.items[0], "GB of memory");
    case_free(c);
}

Test(draws, a_parameter_chooses_the_boundary_by_name_or_by_place) {
    static const char CHECKS[] =
        "{`kind`: `expect`, `field`: `u`, `norm`: `l1`, `at`: 0, `value`: `%s`, `rtol`: 1e-14}";
    AUTO_FREE char *by_place = formatted(CHECKS, "1 - side/6");
    write_flow("`side`: {`one_of`: [0, 1]}", "1", by_place);
    EXITS(0, "machgate run case.json");
    write_flow("`side`: {`one_of`: [`periodic`, `wall`]}", "1",
               "{`kind`: `conservation`, `quantity`: `momentum`, `where`: {`side`: `periodic`}}");
    EXITS(0, "machgate run case.json");
    EXITS(2, "machgate run case.json --set side=wall");
    PRINTS("no check ran");
    /* A check that does not suit a draw must not make such draws vanish. */
    write_flow("`side`: {`one_of`: [`periodic`, `periodic`, `wall`]}", "1",
               "{`kind`: `conservation`, `quantity`: `momentum`}");
    EXITS(2, "machgate run case.json");
    PRINTS("walls and solids push on the fluid");
    write_flow("`side`: [`periodic`, `wal`]", "1", "{`kind`: `positivity`}");
    EXITS(2, "machgate run case.json");
    PRINTS("unknown boundary \"wal\"; did you mean \"wall\"?");
}

Test(draws, mistakes_are_named_with_their_place) {
    static const char *const MISTAKES[][2] = {
        {"{`between`: [1]}", "parameters.a.between: expected a list of two finite numbers"},
        {"{`log_between`: [0, 1]}", "two finite numbers above 0"},
        {"{`whole_between`: [1, 2.5]}", "two whole numbers"},
        {"{`one_of`: []}", "at least one value"},
        {"{`one_of`: [1, [2]]}", "parameters.a.one_of[1]: expected a finite number"},
        {"{`betwen`: [1, 2]}", "did you mean \"between\"?"},
        {"{`between`: [1, 2], `one_of`: [1]}", "a drawn parameter has one of"},
        {"{`between`: [1, 2], `simplest`: 3}",
         "parameters.a.simplest: it must be a value that can be drawn"},
        {"{`between`: [1, 2]}, `draw`: 1", "\"draw\" numbers the draws"},
        {"{`one_of`: [`1`, 1]}", "is also drawn as a number"},
        {"{`one_of`: [`a\\nb`]}", "a control character"},
        {"1", "draws: no parameter is drawn"}};
    for (size_t i = 0; i < COUNT(MISTAKES); i++) {
        AUTO_FREE char *parameters = formatted("`n`: 1, `side`: 1, `a`: %s", MISTAKES[i][0]);
        write_drawn_case(parameters, "`draws`: 2,", "0", "");
        EXITS(2, "machgate validate case.json");
        PRINTS("case.json:1:");
        PRINTS(MISTAKES[i][1]);
    }
    write_drawn_case(FOUR_DRAWN, "`draws`: 0.5,", "0", "");
    EXITS(2, "machgate validate case.json");
    PRINTS("draws: expected a whole number");
    write_drawn_case(FOUR_DRAWN, "", "0", ", `where`: {`b`: 2}");
    EXITS(2, "machgate validate case.json");
    PRINTS("it matches none of the 20 draws");
    EXITS(2, "machgate validate case.json --draws 100001");
    PRINTS("over the limit of 100000");
    write_script((Script){
        .parameters = "`n`: {`whole_between`: [8, 16]}, `eps`: 1",
        .checks = "{`kind`: `convergence`, `field`: `u`, `over`: `n`, `order`: [0.9, 1.1]}"});
    EXITS(2, "machgate validate case.json");
    PRINTS("needs a sweep over n, which is drawn");
}

/* The built-in solver takes many draws to a worker. Only its initial state is judged. */
Test(draws, very_many_keep_every_failure_and_only_the_closest_pass) {
    put_json("case.json",
             "{`draws`: 1001, `parameters`: {`eps`: 1, `gamma`: 1, `a`: {`whole_between`: [0, "
             "499]}}, `grid`: {`x`: {`range`: [0, 1], `cells`: 1}}, `time`: {`end`: 1e-3}, "
             "`initial`: {`rho`: 1, `u`: `a == 499 ? 1 : a/1000`}, `checks`: [{`kind`: `expect`, "
             "`field`: `u`, `at`: 0, `norm`: `linf`, `max`: 0.5}]}");
    EXITS(1, "machgate run case.json");
    size_t passes = 0;
    size_t failures = 0;
    JSON_EACH(m, json_get(check_number_of(0), "measurements")) {
        passes += !is_failure(m);
        failures += is_failure(m);
        cr_assert(json_number(m, "value") > 0.49);
    }
    cr_assert(passes == 1 && failures >= 1);
}

Test(draws, a_late_failure_has_its_picture_after_those_that_passed) {
    put_json("case.json",
             "{`draws`: 7, `parameters`: {`eps`: 0.5, `gamma`: 1.4, `a`: {`between`: [0, 1]}}, "
             "`grid`: {`x`: {`range`: [0, 1], `cells`: 8}, `y`: {`range`: [0, 1], `cells`: 8}}, "
             "`initial`: {`rho`: `1 + 0.5*a*sin(2*pi*x)`, `u`: 0.1, `v`: 0}, "
             "`time`: {`end`: `0.001*(1 + a)`}, "
             "`checks`: [{`kind`: `expect`, `field`: `rho`, `norm`: `max`, `max`: 1.4}, "
             "{`kind`: `positivity`, `floor`: 0.6, `states`: `outputs`}]}");
    EXITS(1, "machgate run case.json");
    for (int check = 0; check < 2; check++) {
        AUTO_FREE char *figures = json_line(json_get(check_number_of(check), "figures"));
        HAS(json_text(check_number_of(check), "message"), "draw=6");
        HAS(figures, "draw=6");
    }
}
