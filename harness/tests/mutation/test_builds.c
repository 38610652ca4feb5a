/* `machgate mutate` gives the true score whatever the build is like, and leaves no process
 * behind and the user's files as they were. */
#include "harness/tests/mutation/stand_in.h"

SANDBOXED(builds);

static const char MUTATE[] = "machgate mutate --files 'src/*.[ch]' cases -j 1 --out ../out";

/* Each constant has one mutant, which doubles it. Those of GAIN, of SHIFT and of flux.c's own
 * change the answer. Those of `idle` do not. */
static const char TRUE_SCORE[] = "raw score, with nothing excused:          60.0% (3 of 5)";

static const char COMPLETE[] = "solver: src/flux.o src/idle.o src/main.o\n"
                               "\t$(CC) -o $@ $^\n"
                               "src/flux.o: src/gain.h\n"
                               "src/main.o: src/gain.h src/all.h\n";

static void write_case(const char *path, const char *program) {
    put_json(path,
             "{`solver`: {`command`: [`%s`], `scalars`: {`f`: {`pattern`: `f = (.+)`}}},"
             "`checks`: [{`kind`: `expect`, `quantity`: `f`, `min`: 17.999, `max`: 18.001}]}",
             program);
}

static void write_project(const char *makefile) {
    put("tree/src/gain.h", "static const int GAIN = 2, SHIFT = 4;\n");
    put("tree/src/all.h", "#include \"gain.h\"\n");
    put("tree/src/flux.c", "#include \"gain.h\"\n"
                           "#define TIMES *\nint flux(void) { return GAIN TIMES 7; }\n");
    put("tree/src/idle.c", "int idle[] = {4, 5};\n");
    put("tree/src/main.c", "#include \"all.h\"\nint printf(const char *, ...);\n"
                           "#define MAIN int main(void) { printf(\"f = %%d\", flux() + SHIFT); }\n"
                           "int flux(void);\nMAIN\n");
    put("tree/Makefile", "%s", makefile);
    write_case("tree/cases/c.json", "{case_dir}/../solver");
    write_stand_in("[ \"$(./solver)\" = 'f = 18' ]", "true");
}

static void scores_truly_by_its_case(const char *options) {
    EXITS(0, "rm -rf out; cd tree; %s %s", MUTATE, options);
    PRINTS(TRUE_SCORE);
}

static void scores_truly(const char *options) {
    AUTO_FREE char *with_stand_in = formatted("--program stand_in %s", options);
    scores_truly_by_its_case(with_stand_in);
}

Test(builds, a_sound_build_compiles_only_what_each_mutant_affects) {
    write_project(COMPLETE);
    put("cc", "echo \"$*\" >> \"$0.log\"; exec cc \"$@\"\n");
    scores_truly_by_its_case("--build \"make CC='sh $OLDPWD/cc'\"");
    LACKS(printed(), "from scratch");
    /* The first build, the two mutants of idle.c, and the last build. */
    EXITS(0, "test $(grep -c idle.c cc.log) = 4");
}

Test(builds, headers_need_not_be_listed) {
    write_project("solver: src/flux.o src/idle.o src/main.o\n\t$(CC) -o $@ $^\n");
    scores_truly("--build make");
    LACKS(printed(), "from scratch");
    EXITS(0, "echo 'src/flux.o: src/gain.h' >> tree/Makefile");
    scores_truly("--build make");
    put("tree/src/all.h", "#define CONSTANTS \"gain.h\"\n#include CONSTANTS\n");
    scores_truly("--build make");
    put("tree/src/all.h", "\n");
    EXITS(0, "echo 'src/main.o: CFLAGS = -include src/gain.h' >> tree/Makefile");
    scores_truly("--build make");
}

Test(builds, a_build_that_misses_a_step_is_redone_from_scratch) {
    static const char *const MAKEFILES[] = {
        "solver:\n\t$(CC) -o $@ src/*.c\n",
        "solver: src/main.o lib.a\n\t$(CC) -o $@ $^\n"
        "lib.a:\n\t$(CC) -c src/flux.c src/idle.c; ar r $@ flux.o idle.o\n",
        "all: lib.a tool solver\nlib.a: src/flux.o src/idle.o\n\tar r $@ $^\n"
        "tool: src/main.o lib.a\n\t$(CC) -o $@ $^\nsolver: src/main.o\n\t$(CC) -o $@ $^ lib.a\n"};
    for (size_t i = 0; i < COUNT(MAKEFILES); i++) {
        write_project(MAKEFILES[i]);
        scores_truly("--build make");
        PRINTS("from scratch");
    }
}

Test(builds, time_stamps_may_be_coarse) {
    write_project(COMPLETE);
    put("tree/build.sh", "for s in src/*.c; do\n"
                         "  [ -f $s.o ] && [ $(stat -c %%Y $s) -le $(stat -c %%Y $s.o) ] || "
                         "cc -c $s -o $s.o || exit\n"
                         "done\ncc -o solver src/*.c.o\n");
    scores_truly("--build 'sh build.sh'");
}

Test(builds, the_users_objects_are_not_trusted_but_a_library_without_source_is_used) {
    write_project(COMPLETE);
    EXITS(0, "cd tree; make; touch -d '+1 hour' solver src/*.o");
    scores_truly("--build make");
    scores_truly("--build 'test -f solver || make'");
    EXITS(0, "cd tree; cc -x c -c /dev/null -o given.o; echo 'solver: given.o' >> Makefile");
    scores_truly("--build make");
    EXITS(2, "cd tree; %s --build true", MUTATE);
    PRINTS("--build reads none of the files to mutate");
}

Test(builds, a_second_command_is_not_left_with_a_stale_build) {
    write_project(COMPLETE);
    put("tree/test.c", "extern int idle[];\nint main(void) { return idle[0] != 4; }\n");
    EXITS(0,
          "cd tree; %s --program stand_in --build make --then 'test -f t || cc test.c src/idle.c "
          "-o t; ./t'",
          MUTATE);
    PRINTS("caught only by the second command:      20.0% (1 of 5)");
}

/* Names, sizes and times of all the user's files. */
static void note_users_files(void) {
    put("state", "find tree outside ! -type d -printf '%%p %%s %%T@\\n' | sort\n");
    EXITS(0, "mkdir -p outside; sh state > before");
}

static void users_files_are_unchanged(void) {
    EXITS(0, "sh state | diff before -");
}

Test(builds, absolute_paths_into_the_tree_lead_into_the_copy) {
    write_project(COMPLETE);
    AUTO_FREE char *solver = path_absolute("tree/solver");
    write_case("tree/cases/c.json", solver);
    EXITS(0, "cd tree; make; printf 'solver:\\n\\tcc -I%%s/src %%s/src/*.c -o %%s/solver\\n"
             ".PHONY: solver\\n' $PWD $PWD $PWD > absolute.mk; ln -s tree ../alias");
    note_users_files();
    scores_truly_by_its_case("--build make");
    scores_truly("--build 'make -f absolute.mk'");
    scores_truly("--build \"make -C $PWD\"");
    EXITS(0, "cd alias; export PWD; TOP=$PWD %s --build 'cc src/*.c -o $TOP/solver'", MUTATE);
    PRINTS(TRUE_SCORE);
    users_files_are_unchanged();
}

Test(builds, so_do_those_of_a_cmake_cache_at_the_top) {
    write_project(COMPLETE);
    put("tree/CMakeLists.txt", "cmake_minimum_required(VERSION 3.21)\nproject(s C)\n"
                               "add_executable(solver src/flux.c src/idle.c src/main.c)\n");
    EXITS(0, "cd tree; cmake -G 'Unix Makefiles' . && make");
    note_users_files();
    scores_truly("--build 'cmake --build .'");
    users_files_are_unchanged();
}

Test(builds, nothing_is_written_through_a_link) {
    write_project(COMPLETE);
    EXITS(0, "mkdir -p outside/build; cd tree; mv src ../outside; echo mine > ../outside/log; "
             "ln -s ../outside/src ../outside/build ../outside/log ../outside/absent .; "
             "ln -s .. up; ln -s ../../tree build/back; ln -s build/solver solver; "
             "cc src/*.c -o build/solver");
    note_users_files();
    scores_truly_by_its_case(
        "--build 'date | tee log absent build/back/new; cc src/*.c -o build/solver'");
    users_files_are_unchanged();
}

Test(builds, a_program_outside_the_copy_is_refused) {
    write_project(COMPLETE);
    AUTO_FREE char *outside = path_absolute("outside/solver");
    write_case("tree/cases/c.json", outside);
    put("tree/install.sh", "cc src/*.c -o %s\n", outside);
    EXITS(2, "mkdir outside; cd tree; %s --build 'sh install.sh'", MUTATE);
    PRINTS("so no mutant would be run");
    note_users_files();
    EXITS(2, "cd tree; %s --build 'sh install.sh'", MUTATE);
    PRINTS("so no mutant would be run");
    EXITS(2, "cd tree; %s --build 'cc src/*.c -o %s'", MUTATE, outside);
    PRINTS("would write outside the copy");
    users_files_are_unchanged();

    write_case("tree/cases/c.json", "{case_dir}/../solver");
    write_case("other/c.json", "{case_dir}/../tree/solver");
    EXITS(2, "cd tree; make; %s --build make ../other", MUTATE);
    PRINTS("other/c.json passes even in a copy");
}

Test(builds, a_gate_that_fails_by_itself_gives_no_score) {
    static const char *const WHEN[] = {"$((n % 3)) = 2", "-f $MACHGATE_SOURCE/spoilt"};
    write_project(COMPLETE);
    write_case("tree/cases/c.json", "{case_dir}/../run.sh");
    for (size_t i = 0; i < COUNT(WHEN); i++) {
        put("tree/run.sh",
            "#!/bin/sh\necho >> $COUNT; n=$(($(wc -l < $COUNT) + 2)); [ %s ] && exit 1\n"
            "cd $MACHGATE_SOURCE; grep -q 'GAIN = 4' src/gain.h && touch spoilt; ./solver\n",
            WHEN[i]);
        EXITS(1,
              "rm -f count; chmod +x tree/run.sh; cd tree; COUNT=$OLDPWD/count %s --build make "
              "--min-score 50",
              MUTATE);
        PRINTS("the unchanged copy");
        EXITS(0, "test -z \"$(ls out)\"");
    }
}

Test(builds, no_process_outlives_the_campaign) {
    static const char *const SIGNALS[] = {"TERM", "KILL"};
    write_project(COMPLETE);
    put("stray.sh",
        "setsid sh -c 'echo $$ > $0.new; mv $0.new $0; exec sleep 100' $0.pid & wait\n");
    for (size_t i = 0; i < COUNT(SIGNALS); i++) {
        EXITS(0,
              "rm -f stray.sh.pid; cd tree; TMPDIR=$OLDPWD %s --build make --then \"sh "
              "$OLDPWD/stray.sh\" & "
              "until [ -f ../stray.sh.pid ]; do sleep 0.02; done; kill -%s $!; wait; "
              "for i in $(seq 200); do kill -0 $(cat ../stray.sh.pid) || exit 0; sleep 0.05; done; "
              "kill $(cat ../stray.sh.pid); exit 1",
              MUTATE, SIGNALS[i]);
    }
}
