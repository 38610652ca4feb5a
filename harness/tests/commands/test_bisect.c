/* `run --bisect`: 0 is a good commit, 1 a bad one, and 125 one that cannot be judged. */
#include "harness/tests/support.h"

SANDBOXED(bisect);

static const char DECAY[] = "{`kind`: `energy_decay`}";

static void write_unbuildable(void) {
    put("source/empty", "%s", "");
    put_json("unbuilt.json", "{`solver`: {`build`: {`source`: `source`, `commands`: [[`false`]]}, "
                             "`command`: [`{build}/solver`]}, `checks`: [{`kind`: `runs`}]}");
}

Test(bisect, what_the_solver_does_wrong_is_bad) {
    const Script faults[] = {{.checks = DECAY, .energy = "2 + t"},
                             {.checks = DECAY, .then = "kill -SEGV $$"},
                             {.checks = DECAY, .energy = "log(-1)"},
                             {.checks = DECAY, .then = "rm stats.txt"},
                             {.checks = DECAY, .then = "echo cannot start the loop; exit 1"}};
    for (size_t i = 0; i < COUNT(faults); i++) {
        write_script(faults[i]);
        EXITS(1, "machgate run --bisect case.json");
    }
    write_script((Script){.checks = DECAY});
    EXITS(0, "machgate run --bisect case.json");
}

Test(bisect, what_cannot_be_judged_is_passed_over_unless_a_fault_shows_beside_it) {
    static const char *const UNJUDGED[] = {"unbuilt.json",   "absent.json", "invalid.json",
                                           "unblessed.json", "unmade.json", "later.json",
                                           "junk.json"};
    write_unbuildable();
    put_json("invalid.json", "{`checks`: [{`kind`: `later`}]}");
    put_json("unmade.json",
             "{`solver`: {`command`: [`{case_dir}/solver`]}, `checks`: [{`kind`: `runs`}]}");
    write_table_case("", "", "{`kind`: `golden`, `atol`: 0}");
    EXITS(0,
          "mv case.json unblessed.json; printf 'x u\\n0 1\\n1 2\\n' > t.txt; echo junk > junk.txt");
    write_table_case("", "",
                     "{`kind`: `error`, `field`: `u`, `against`: {`file`: `junk.txt`}, `max`: 1}");
    EXITS(0, "mv case.json junk.json");
    put_json("later.json", "{`solver`: {`after`: `unblessed.json`, `command`: [`true`]}, `checks`: "
                           "[{`kind`: `runs`}]}");
    for (size_t i = 0; i < COUNT(UNJUDGED); i++) {
        EXITS(125, "machgate run --bisect %s", UNJUDGED[i]);
        write_script((Script){.checks = DECAY});
        EXITS(125, "machgate run --bisect case.json %s", UNJUDGED[i]);
        write_script((Script){
            .parameters = "`n`: [100, 200], `eps`: 0.1", .checks = DECAY, .energy = "2 + t"});
        EXITS(1, "machgate run --bisect --fail-fast -j 1 case.json %s", UNJUDGED[i]);
    }
}

Test(bisect, a_request_that_an_older_commit_cannot_meet_is_passed_over) {
    write_script((Script){.checks = DECAY});
    EXITS(125, "machgate run --bisect case.json -k later");
    EXITS(125, "machgate run --bisect case.json --check later");
    EXITS(125, "machgate run --bisect case.json --without energy_decay");
    EXITS(125, "machgate run --later --bisect case.json");
}

Test(bisect, a_pass_is_not_carried_over_from_another_commit) {
    RUN_SCRIPT(0, .checks = DECAY);
    write_script((Script){.checks = DECAY, .energy = "2 + t"});
    EXITS(125, "machgate run --bisect --rerun-failed");
    PRINTS("--bisect cannot go with --rerun-failed");
}
