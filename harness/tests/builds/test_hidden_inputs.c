/* A build is not stale after a change that it never reads in its copy, and takes nothing from a
 * build by hand. */
#include "harness/tests/builds/suite.h"

SANDBOXED(hidden_inputs);

#define MAIN "int printf(const char *, ...);\nint main(void) { printf(\"%%d\", VALUE); }\n"

/* Each says where the header is in another way. None makes anything depend on it. */
Test(hidden_inputs, a_header_outside_the_source) {
    static const char *const WAYS[][2] = {
        {"@cc -I\"$(PLACE)\"", ", `env`: {`PLACE`: `{case_dir}/a library`}"},
        {"@cc -I\"$(LIBRARY_HOME)\"", ""},
        {"cc \"-I$(shell rev backwards)\"", ""},
        {"@cc -MMD \"-I$(shell rev backwards)\"", ""}};
    EXITS(0, "mkdir -p src 'a library/deep'; echo \"$PWD/a library\" | rev > src/backwards");
    put("src/p.c", "#include \"deep/value.h\"\n" MAIN);
    for (size_t i = 0; i < COUNT(WAYS); i++) {
        write_built_case("case.json", "make", WAYS[i][1]);
        put("src/Makefile", "out:\n\t%s p.c -o p\n\t@./p > out\n", WAYS[i][0]);
        EXITS(0, "rm -rf made machgate-builds");
        put("a library/deep/value.h", "#define VALUE 1\n");
        GIVES_WITH("env LIBRARY_HOME=\"$PWD/a library\" ", 1);
        put("a library/notes.txt", "%zu", i);
        GIVES_WITH("env LIBRARY_HOME=\"$PWD/a library\" ", 1);
        cr_assert_eq(times_made(), 1);
        put("a library/deep/value.h", "#define VALUE 22\n");
        GIVES_WITH("env LIBRARY_HOME=\"$PWD/a library\" ", 22);
    }
}

Test(hidden_inputs, a_library_outside_the_source) {
    write_built_case("case.json", "make", "");
    put("src/p.c", "extern int VALUE;\n" MAIN);
    EXITS(0, "mkdir lib; echo \"out: ; @cc p.c -L$PWD/lib -lv -o p && ./p > out\" > src/Makefile");
    for (int value = 1; value <= 2; value++) {
        EXITS(0, "cd lib; echo 'int VALUE = %d;' | cc -xc -c - -o v.o; ar rc libv.a v.o; rm v.o",
              value);
        GIVES(value);
    }
}

Test(hidden_inputs, a_compiler_that_an_argument_names) {
    write_built_case("case.json", "[ -e out ] || $1 > out", "");
    EXITS(0, "mkdir bin; sed -i 's/\"a\"/\"own-cc\"/' case.json");
    for (int value = 1; value <= 11; value += 10) {
        EXITS(0, "printf '#!/bin/sh\\necho %d' > bin/own-cc; chmod +x bin/own-cc", value);
        GIVES_WITH("env PATH=$PWD/bin:$PATH ", value);
    }
}

Test(hidden_inputs, a_file_that_is_only_looked_for) {
    write_built_case("case.json", "make", "");
    put("src/Makefile", "out:\n\techo 1$(words $(wildcard fast.flag parts/*.on)) > out\n"
                        "clean:\n\trm *.dat\n");
    EXITS(0, "mkdir src/parts");
    GIVES(10);
    EXITS(0, "touch src/fast.flag");
    GIVES(11);
    EXITS(0, "touch src/parts/mhd.on");
    GIVES(12);
    EXITS(0, "rm src/fast.flag");
    GIVES(11);
    EXITS(0, "touch src/run.dat; machgate run case.json");
    EXITS(1, "grep afresh machgate-builds/*/build.log");
}

Test(hidden_inputs, a_file_that_a_script_finds_by_listing_a_folder) {
    static const char *const SCRIPTS[] = {"ls parts | wc -l", "find parts -type f | wc -l",
                                          "echo parts/*.on | wc -w",
                                          "for f in parts/*; do echo; done | wc -l"};
    for (size_t i = 0; i < COUNT(SCRIPTS); i++) {
        AUTO_FREE char *script = formatted("[ -e out ] || { %s; } > out", SCRIPTS[i]);
        write_built_case("case.json", script, "");
        EXITS(0, "rm -rf src/parts; mkdir src/parts; touch src/parts/one.on");
        GIVES(1);
        EXITS(0, "touch src/parts/two.on");
        GIVES(2);
    }
}

/* The line of a makefile counts the files in the folder `parts`. */
static void counts_a_new_part(const char *line) {
    write_built_case("case.json", "make", "");
    put("src/Makefile", "FOLDER = parts\nout:\n\t%s\n", line);
    EXITS(0, "mkdir src/parts; touch src/parts/first.on");
    GIVES(1);
    EXITS(0, "touch src/parts/second.on");
    GIVES(2);
}

Test(hidden_inputs, a_search_after_a_removal) {
    counts_a_new_part("rm -f out && echo parts/*.on | wc -w > out");
}

Test(hidden_inputs, a_search_by_a_loop_within_a_line) {
    counts_a_new_part("cd parts; for f in *; do echo; done | wc -l > ../out");
}

Test(hidden_inputs, a_search_beside_a_wildcard_for_other_files) {
    counts_a_new_part("ls parts | wc -l > out; echo *.tmp");
}

Test(hidden_inputs, a_search_in_a_folder_that_the_shell_names) {
    counts_a_new_part("folder=parts; echo $$folder/*.on | wc -w > out");
}

Test(hidden_inputs, a_search_of_all_of_a_folder_that_make_names) {
    counts_a_new_part("echo $(FOLDER)/* | wc -w > out");
}

Test(hidden_inputs, a_program_that_a_script_looked_for_in_vain) {
    write_built_case("case.json",
                     "if command -v own-tool; then echo 2; else echo 1; fi | tail -1 > out", "");
    EXITS(0, "mkdir bin");
    GIVES_WITH("env PATH=$PWD/bin:$PATH ", 1);
    EXITS(0, "touch bin/another; chmod +x bin/another");
    GIVES_WITH("env PATH=$PWD/bin:$PATH ", 1);
    cr_assert_eq(times_made(), 1);
    EXITS(0, "touch bin/own-tool; chmod +x bin/own-tool");
    GIVES_WITH("env PATH=$PWD/bin:$PATH ", 2);
}

Test(hidden_inputs, a_package_of_the_system) {
    write_built_case("case.json", "echo 1 > out", "");
    EXITS(0, "mkdir dpkg");
    for (size_t run = 0; run < 3; run++) {
        put("dpkg/status", "Package: libblas-dev\nVersion: %zu\n", run / 2);
        GIVES_WITH("env DPKG_ADMINDIR=$PWD/dpkg ", 1);
        cr_assert_eq(times_made(), 1 + run / 2);
    }
}

Test(hidden_inputs, a_header_among_very_many_files) {
    write_built_case("case.json", "make", "");
    put("src/p.c", "#include \"value.h\"\n" MAIN);
    put("src/Makefile", "out:\n\t@cc -I$(LIBRARY_HOME)/include p.c -o p\n\t@./p > out\n");
    EXITS(0, "mkdir -p library/include; cd library/include; seq 10001 | xargs touch");
    for (int value = 1; value <= 11; value += 10) {
        put("library/include/value.h", "#define VALUE %d\n", value);
        GIVES_WITH("env LIBRARY_HOME=$PWD/library ", value);
    }
}

Test(hidden_inputs, text_that_a_build_by_hand_generated) {
    write_built_case("case.json", "make OPTION=1", "");
    put("src/Makefile", "GENERATED := ./always.txt\n"
                        "out: $(GENERATED) a.num \\\n     b.num\n\tcat $^ | tr -d '\\n' > out\n"
                        "$(GENERATED):\n\techo $(OPTION) > $@\n"
                        "%%.num: %%.in ; echo $(OPTION) > $@\n"
                        "manual.txt:\n\tfalse\n");
    EXITS(0, "cd src; touch -d 2001-01-01 a.in; echo 3 > b.num; touch manual.txt; make OPTION=2");
    GIVES(113);
    GIVES(113);
    EXITS(0, "test -e machgate-builds/*/copy/manual.txt");

    EXITS(0, "cd src; git init -q; git add always.txt"); /* so it belongs to the source */
    EXITS(0, "machgate run case.json --rebuild");
    NEAR(measured(0, 0), 213.0, 0.0);
}

/* The linker would take the first object that has the name, which is the old one. */
Test(hidden_inputs, an_archive_that_a_build_by_hand_left) {
    write_built_case("case.json", "cc -c new.c; ar rcs libv.a new.o; cc p.c libv.a; ./a.out > out",
                     "");
    put("src/p.c", "extern int VALUE;\n" MAIN);
    put("src/new.c", "int VALUE = 1;\n");
    EXITS(0, "cd src; echo 'int VALUE = 2;' | cc -xc -c - -o old.o; ar rcs libv.a old.o");
    GIVES(1);
    put("src/new.c", "int VALUE = 3;\n");
    GIVES(3);
    cr_assert_eq(times_made(), 3); /* only the first build is made twice */
}

Test(hidden_inputs, a_program_that_is_not_linked_again) {
    write_built_case("case.json", "make", "");
    put("src/Makefile", "all: p.o p\n\t./p > out\np:\n\tcc p.o -o p\n");
    for (int value = 1; value <= 2; value++) {
        put("src/p.c", "#define VALUE %d\n" MAIN, value);
        GIVES(value);
    }
}

Test(hidden_inputs, one_of_two_programs_that_is_not_linked_again) {
    write_built_case("case.json", "make", "");
    put("src/Makefile", "all: other p\n\t./p > out\nother: p.o\n\tcc p.o -o other\n"
                        "p:\n\tcc p.o -o p\n");
    for (int value = 1; value <= 2; value++) {
        put("src/p.c", "#define VALUE %d\n" MAIN, value);
        GIVES(value);
    }
    PRINTS("with 1 new object and 2 new programs");
    put("src/notes", "new\n");
    GIVES(2);
    PRINTS("with nothing to compile");
}

Test(hidden_inputs, data_outside_the_source_that_only_a_log_behind_a_launcher_names) {
    write_built_case("case.json", "make", "");
    put("piped.sh", "\"$@\" | cat\n");
    put("src/Makefile", "out:\n\tcat $(shell rev backwards) > out\n");
    EXITS(0, "echo $PWD/table.dat | rev > src/backwards");
    for (int value = 1; value <= 11; value += 10) {
        put("table.dat", "%d\n", value);
        EXITS(0, "machgate run case.json --launcher \"sh $PWD/piped.sh\"");
        NEAR(measured(0, 0), value, 0.0);
    }
}

/* The build itself stands in for the user who edits the header. */
Test(hidden_inputs, code_outside_the_source_that_is_edited_during_the_build) {
    write_built_case("case.json",
                     "cat $LIBRARY/value.h > out; grep 2 out || echo 2 > $LIBRARY/value.h",
                     ", `env`: {`LIBRARY`: `{case_dir}/library`}");
    EXITS(0, "mkdir library; echo 1 > library/value.h");
    GIVES(1);
    GIVES(2);
    GIVES(2);
    cr_assert_eq(times_made(), 2);
}

Test(hidden_inputs, only_a_compilers_error_is_believed_in_an_old_copy) {
    write_built_case("case.json", "cc p.c; mkdir work; ./a.out > out", "");
    for (int value = 1; value <= 2; value++) {
        put("src/p.c", "#define VALUE %d\n" MAIN, value);
        GIVES(value);
    }
    put("src/p.c", "mistake\n");
    EXITS(1, "machgate run case.json");
    LACKS(printed(), "afresh");
}

/* machgate tries the file system by reading .gitignore, so if that is empty it sees no read. */
Test(hidden_inputs, with_no_access_times_only_a_change_of_c_keeps_the_copy) {
    write_built_case("case.json", "[ -e out ] || cat in setting.json | tr -d '\\n' > out", "");
    put("src/in", "1\n");
    put("src/setting.json", "1\n");
    GIVES(11);
    EXITS(0, "for f in machgate-builds/*/.gitignore; do : > $f; done");
    EXITS(0, "cp case.json src/other.json; machgate run case.json --rebuild");
    put("src/in", "2\n");
    GIVES(21);
    put("src/setting.json", "2\n");
    GIVES(22);
    EXITS(0, "echo >> src/other.json; machgate run case.json");
    EXITS(1, "grep afresh machgate-builds/*/build.log");
}
