/* A build is never stale. */
#include "harness/tests/builds/suite.h"

SANDBOXED(staleness);

static void write_make_case(const char *makefile) {
    write_built_case("case.json", "make", "");
    put("src/Makefile", "%s", makefile);
}

Test(staleness, a_change_is_seen_whatever_the_time_and_size_of_its_file) {
    write_make_case("out: in.c\n\tcat in.c > out; echo >> times\n");
    EXITS(0, "echo 1 > src/in.c; touch -d 2001-01-01 src/in.c");
    GIVES(1);
    EXITS(0, "echo 2 > src/in.c; touch -d 2001-01-01 src/in.c");
    GIVES(2);
    EXITS(0, "echo 3 > src/in.c; touch -d 1999-01-01 src/in.c");
    GIVES(3);
    EXITS(0, "test $(wc -l < machgate-builds/*/copy/times) = 3"); /* all in the same copy */
}

Test(staleness, what_is_deleted_or_renamed_goes_from_the_copy) {
    write_make_case("out: $(wildcard parts/*/*)\n\tcat parts/*/* | wc -l > out\n");
    EXITS(0,
          "mkdir -p src/parts/a src/parts/b; cd src; echo | tee parts/a/1 parts/a/2 parts/b/3 x");
    GIVES(3);
    EXITS(0, "rm src/parts/a/2");
    GIVES(2);
    EXITS(0, "mv src/parts/b src/b");
    GIVES(1);
    EXITS(0, "rm src/x");
    GIVES(1);
    EXITS(0, "cd machgate-builds/*/copy; test ! -e x && test ! -e parts/b && test -e b/3");
}

Test(staleness, a_run_bit_and_a_link_are_part_of_the_source) {
    write_make_case("out: in\n\tif [ -x flag ]; then echo 9; else cat in; fi > out\n");
    EXITS(0, "cd src; echo 1 > one; echo 2 > two; touch flag; ln -s one in");
    GIVES(1);
    EXITS(0, "ln -sf two src/in");
    GIVES(2);
    EXITS(0, "chmod +x src/flag; machgate run case.json && test -x machgate-builds/*/copy/flag");
}

/* The makefile knows nothing of the header, nor of its own flags. */
Test(staleness, a_change_that_the_makefile_misses_starts_it_afresh) {
    static const char RULES[] = "out: a.o b.o\n\tcc a.o b.o -o p && ./p > out\n"
                                "%%.o: %%.c\n\tcc -DB=%d -c $< && echo $< >> $(LOG)\n";
    write_built_case("case.json", "make", ", `env`: {`LOG`: `{case_dir}/compiled`}");
    put("src/Makefile", RULES, 10);
    put("src/a.h", "#define A 1\n");
    put("src/a.c", "#include \"a.h\"\nint a(void) { return A + B; }\n");
    put("src/b.c", "#include \"a.h\"\nint a(void), printf(const char *, ...);\n"
                   "int main(void) { printf(\"%%d\", a() + 0); }\n");
    GIVES(11);
    EXITS(0, "sed -i 's/+ 0/+ 100/' src/b.c");
    GIVES(111);
    cr_assert_str_eq(contents("compiled"), "a.c\nb.c\nb.c\n");
    EXITS(0, "sed -i 's/1/2/' src/a.h; echo >> src/b.c");
    GIVES(112);
    put("src/Makefile", RULES, 20);
    GIVES(122);
}

Test(staleness, a_new_file_can_change_what_was_built) {
    write_make_case(
        "-include local.mk\nout:\n\techo $(MORE)$$(cat $(firstword $(wildcard */a.h))) > out\n");
    EXITS(0, "mkdir src/first src/second; echo 1 > src/second/a.h");
    GIVES(1);
    put("src/first/a.h", "2\n");
    GIVES(2);
    put("src/local.mk", "MORE = 3\n");
    GIVES(32);
}

Test(staleness, commands_that_pass_over_a_changed_file_start_afresh) {
    write_built_case("case.json", "[ -e out ] || cat in.c > out", "");
    put("src/in.c", "1\n");
    GIVES(1);
    put("src/in.c", "2\n");
    GIVES(2);
}

Test(staleness, a_file_that_the_build_rewrites_is_put_back_first) {
    write_built_case("case.json", "echo $1 >> config; wc -l < config > out; rm gone", "");
    EXITS(0, "echo > src/config; touch src/gone");
    GIVES(2);
    GIVES(2);
    cr_assert_eq(times_made(), 1);
    put("src/notes", "new\n");
    GIVES(2);
    cr_assert_eq(times_made(), 2);
    EXITS(0, "echo >> src/config");
    GIVES(3);
}

Test(staleness, what_a_build_by_hand_left_is_made_again) {
    write_make_case("out: p made.txt\n\tcat p made.txt | tr -d '\\n' > out\n"
                    "p: in\n\tcat in > p\nmade.txt: in\n\tcat in > made.txt\n");
    EXITS(0,
          "cd src; git init -q; echo made.txt > .gitignore; echo 1 > in; touch -d 2001-01-01 in; "
          "cp /bin/true p; echo 7 > made.txt");
    GIVES(11);
}

Test(staleness, a_changed_variable_or_named_file_starts_it_afresh) {
    write_built_case("case.json", "make", ", `env`: {`OUTSIDE`: `{case_dir}/outside`}");
    put("src/Makefile", "out:\n\techo $(OWN_OPTION)$$(printenv CFLAGS)$$(cat $(OUTSIDE)) > out\n");
    put("outside", "1\n");
    GIVES_WITH("env -u CFLAGS ", 1);
    GIVES_WITH("env -u CFLAGS TERM=other CI_JOB_ID=7 OUTSIDE=hidden ", 1);
    cr_assert_eq(times_made(), 1);
    GIVES_WITH("env CFLAGS=2 ", 21);
    GIVES_WITH("env CFLAGS=2 OWN_OPTION=3 ", 321);
    put("outside", "4\n");
    GIVES_WITH("env CFLAGS=2 OWN_OPTION=3 ", 324);
}

Test(staleness, a_file_that_is_edited_during_the_build_is_seen_next_time) {
    write_built_case("case.json", "cat in > out; echo 2 > $ORIGINAL/in",
                     ", `env`: {`ORIGINAL`: `{case_dir}/src`}");
    put("src/in", "1\n");
    GIVES(1);
    GIVES(2);
}

Test(staleness, a_build_that_failed_or_was_killed_is_not_taken_for_finished) {
    write_built_case("case.json", "make", ", `env`: {`TOP`: `{case_dir}`}");
    put("src/Makefile", "out: in.c\n\techo 7 > out; cat in.c > /dev/null; test ! -e $(TOP)/break\n"
                        "\tif [ -e $(TOP)/hang ]; then touch $(TOP)/hangs; sleep 60; fi\n"
                        "\tcat in.c > out\n");
    for (int value = 1; value <= 2; value++) { /* in a new copy, and then in an old one */
        EXITS(0, "echo %d > src/in.c; touch break", value);
        EXITS(1, "machgate run case.json");
        EXITS(0, "mv break hang; rm -f hangs; machgate run case.json & " AWAIT(
                     "hangs") "; "
                              "kill -KILL $!; wait; rm hang");
        GIVES(value);
    }
}

Test(staleness, a_copy_that_was_changed_or_has_another_format_is_mended) {
    write_built_case("case.json", "[ -e out ] || echo 1 > out", "");
    GIVES(1);
    EXITS(0, "for f in machgate-builds/*/copy/out; do echo 22 > $f; done");
    GIVES(1);
    EXITS(0, "sed -i 's/\"format\": *5/\"format\":1/' machgate-builds/*/record.json");
    GIVES(1);
    cr_assert_eq(times_made(), 3);
}

Test(staleness, commands_that_trip_over_their_own_work_start_afresh) {
    write_built_case("case.json", "mkdir work; cat in.c > out", "");
    put("src/in.c", "1\n");
    GIVES(1);
    put("src/in.c", "2\n");
    GIVES(2);
}

Test(staleness, data_that_the_build_read_starts_it_afresh) {
    write_make_case("all: copy out\ncopy: in\n\tcat in > copy\nout:\n\tcat in > out\n");
    put("src/in", "1\n");
    GIVES(1);
    put("src/in", "2\n");
    GIVES(2);
    PRINTS("afresh because in has changed");
}

Test(staleness, a_variable_of_the_job_counts_if_the_build_names_it) {
    write_make_case("out:\n\techo 1$(CI_NODE_INDEX) > out\n");
    GIVES_WITH("env -u CI_NODE_INDEX ", 1);
    GIVES_WITH("env CI_NODE_INDEX=2 ", 12);
    GIVES_WITH("env CI_NODE_INDEX=2 CI_NODE=3 ", 12);
    cr_assert_eq(times_made(), 2);
}

Test(staleness, of_the_flags_of_make_only_the_variables_count) {
    write_make_case("OPTION = 1\nout:\n\techo $(OPTION) > out\n");
    GIVES_WITH("env MAKEFLAGS= ", 1);
    GIVES_WITH("env MAKEFLAGS='s --output-sync=none' MAKE_TERMOUT=/dev/pts/7 ", 1);
    cr_assert_eq(times_made(), 1);
    GIVES_WITH("env MAKEFLAGS='s OPTION=2' ", 2);
}

Test(staleness, another_path_leads_to_other_programs) {
    write_make_case("out:\n\t@own-tool > out\n");
    EXITS(0, "mkdir one two; echo 'echo 1' > one/own-tool; echo 'echo 2' > two/own-tool; "
             "chmod +x */own-tool");
    GIVES_WITH("env PATH=$PWD/one:$PATH ", 1);
    GIVES_WITH("env PATH=$PWD/two:$PWD/one:$PATH ", 2);
    EXITS(0, "rm two/own-tool");
    GIVES_WITH("env PATH=$PWD/two:$PWD/one:$PATH ", 1);
    PRINTS("/two/own-tool is gone");
}
