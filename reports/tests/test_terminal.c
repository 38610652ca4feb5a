/* What `machgate run` prints. */
#include "harness/tests/support.h"

SANDBOXED(terminal);

Test(terminal, a_terminal_shows_progress_and_the_time_left) {
    write_script(
        (Script){"`n`: [4, 5, 6, 7], `eps`: 1", "{`kind`: `energy_decay`}", .then = "sleep 0.5"});
    EXITS(0, "TERM=xterm NO_COLOR= script -qec 'machgate run case.json -j 1' /dev/null");
    PRINTS(" s left");
    PRINTS("\033[32mPASS");
}

Test(terminal, the_repeat_command_repeats_the_failure) {
    write_vortex("suite/with.json", "`eps`: 0.1, `n`: 8, `m`: 1",
                 "{`kind`: `positivity`, `floor`: `m/1.5`}");
    write_vortex("suite/without.json", "`eps`: 0.1, `n`: 8", "{`kind`: `positivity`, `floor`: 2}");
    EXITS(1, "machgate run suite --set m=2 --verbose > log");
    EXITS(0, "test $(grep -c repeat: log) = 2 && sed -n 's/ *repeat: //p' log | while read -r "
             "line; do eval \"$line\"; test $? = 1 || exit 3; done");
}

Test(terminal, failed_cases_that_get_no_line_are_named) {
    for (size_t i = 10; i < 30; i++) {
        write_vortex(phrase("suite/%zu.json", i).text, "`eps`: 0.1, `n`: 8",
                     "{`kind`: `positivity`, `floor`: 2}");
    }
    EXITS(1, "machgate run suite -j 1");
    PRINTS(" failed (20 in all): suite/");
    PRINTS(", …\n");
}
