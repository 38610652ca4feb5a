/* Commands work as usual while they are traced, and a build that cannot be traced is not kept. */
#include "harness/tests/builds/suite.h"

SANDBOXED(tracing);

Test(tracing, signals_reach_the_commands) {
    write_built_case("case.json",
                     "trap 'echo 1 > out' USR1; kill -USR1 $$\n"
                     "sh -c 'kill -STOP $$; sed -i s/2/3/ out' &\n"
                     "until grep -qi 'state:.t' /proc/$!/status; do sleep 0.01; done; sleep 0.2\n"
                     "sed -i s/1/2/ out; until grep 3 out; do kill -CONT $! || :; sleep 0.01; done",
                     ", `timeout`: 30");
    GIVES(3);
}

Test(tracing, a_command_may_run_a_program_that_has_a_sanitizer) {
    write_built_case("case.json", "cc -fsanitize=address p.c; ./a.out; echo 1 > out", "");
    put("src/p.c", "int main(void) { return 0; }\n");
    GIVES_WITH("env ASAN_OPTIONS=detect_leaks=1 ", 1);
}

/* A process has one tracer at most, so the machgate that a build starts cannot trace its own. */
Test(tracing, a_build_that_cannot_be_traced_is_made_in_each_invocation) {
    write_built_case("case.json", "cat $TABLE > out", ", `env`: {`TABLE`: `{case_dir}/table`}");
    put_json("outer.json", "{`solver`: {`build`: {`source`: `empty`, `commands`: [[`sh`, `-c`, "
                           "`cd {case_dir}; sh twice.sh > twice.log`]]}, `command`: [`echo`, `q = "
                           "1`], " SCALAR_Q "}, `checks`: [{`kind`: `expect`, `quantity`: `q`, "
                           "`max`: 1}]}");
    put("twice.sh", "for v in 1 2; do echo $v > table; machgate run case.json; done\n");
    EXITS(0, "mkdir empty; machgate run outer.json --builds outer-builds --out outer-out");
    NEAR(measured(0, 0), 2.0, 0.0);
    EXITS(0, "cat twice.log");
    PRINTS("afresh, as it will be each time, because this system does not let machgate trace");
}

/* The server stands for a container's daemon, or for another machine. */
Test(tracing, so_is_one_whose_work_another_process_does) {
    write_built_case("case.json", "touch ../own; mv ../own .; pwd > $TOP/request; cat $TOP/answer",
                     ", `env`: {`TOP`: `{case_dir}`}");
    put("server.sh", "read copy < request; cp table $copy/out; echo > answer\n");
    EXITS(0, "mkfifo request answer");
    for (int value = 1; value <= 2; value++) {
        put("table", "%d\n", value);
        GIVES_WITH("timeout 60 sh server.sh & ", value);
        PRINTS("because out was made by a process that machgate cannot trace");
    }
}

Test(tracing, the_commands_may_make_a_file_in_any_way) {
    write_built_case("case.json", "mkfifo pipe; cc p.c; ./a.out; echo 1 > out", "");
    put("src/p.c", "#include <fcntl.h>\n#include <sys/syscall.h>\n#include <unistd.h>\n"
                   "int main(void) {\n    long long how[3] = {O_WRONLY | O_CREAT, 0600};\n"
                   "    syscall(SYS_openat2, AT_FDCWD, \"new\", how, sizeof how);\n}\n");
    GIVES(1);
    GIVES(1);
    cr_assert_eq(times_made(), 1);
}

/* It waits until the commands have read the file, and they wait until it has edited it. */
Test(tracing, data_outside_the_source_that_is_edited_during_the_build) {
    write_built_case("case.json",
                     "cat $TOP/table > out; grep 2 out || { echo > $TOP/read; cat $TOP/edited; }",
                     ", `env`: {`TOP`: `{case_dir}`}");
    put("user.sh", "cat read; echo 2 > table; echo > edited\n");
    EXITS(0, "mkfifo read edited; echo 1 > table");
    GIVES_WITH("timeout 60 sh user.sh & ", 1);
    GIVES(2);
    GIVES(2);
    cr_assert_eq(times_made(), 2);
}
