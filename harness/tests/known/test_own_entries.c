/* Entries that users write and keep beside their cases. */
#include "harness/tests/support.h"
#include "harness/tests/support/known_case.h"

SANDBOXED(own_entries);

static void write_entry(const char *formula, const char *more) {
    put_json(
        "mine.json",
        "{`format`: 1, `equations`: {`rho`: `diff(rho, t) + c*diff(rho, x)`}, `dimensions`: 1, "
        "`settings`: {`c`: {`default`: 2}}, `fields`: {`rho`: `%s`}, `box`: {`x`: [0, 1], "
        "`t`: [0, 1]}, `proofs`: [{}]%s}",
        formula, more);
}

Test(own_entries, an_entry_beside_the_case_is_used_and_proved) {
    write_entry("sin(x - c*t)", "");
    JUDGES(0, .row = "x, sin(x - 0.4)", .checks = {ERROR_OF("rho", "`mine.json`", "`max`: 1e-15")});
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

Test(own_entries, a_baseline_sees_a_setting_or_an_own_entry_change) {
    write_entry("sin(x - c*t)", "");
    JUDGES(0, .time = "`time`: {`end`: 0.2}, `define`: {`jump`: 0.5},",
           .checks = {ERROR_OF("rho", "`sod`, `with`: {`at`: `jump`}", "`max`: 9"),
                      ERROR_OF("rho", "`mine.json`", "`max`: 9")});
    EXITS(0, "mv machgate-out before; machgate run case.json --baseline before");
    LACKS(printed(), "redefined");
    write_entry("cos(x - c*t)", "");
    shell("sed -i 's/\"jump\": 0.5/\"jump\": 0.6/' case.json; machgate run case.json --baseline "
          "before");
    HAS(contents("machgate-out/results.json"), "against.with.at was 0.5, and is now 0.6");
    HAS(contents("machgate-out/results.json"), "against.known differs");
}

Test(own_entries, an_entry_that_could_hold_without_being_tried_is_refused) {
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
    JUDGES(2, .checks = {"{`kind`: `expect`, `quantity`: `Nusselt`, `value`: {`table`: `own.json`, "
                         "`column`: `Nu`}, `atol`: 0.1}"});
    PRINTS("no \"key\" to choose");
}
