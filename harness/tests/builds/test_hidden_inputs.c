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
}

Test(hidden_inputs, what_no_search_can_find_keeps_the_copy) {
    write_built_case("case.json", "make", "");
    put("src/Makefile", "out:\n\techo $(words $(wildcard *)) > out\n");
    EXITS(0, "mkdir src/decks");
    GIVES(3);
    EXITS(0, "cp case.json src/other.json; cd src; touch decks/sod.in .Makefile.swp Makefile~");
    GIVES(3);
    LACKS(printed(), "afresh");
}

Test(hidden_inputs, a_file_that_a_script_finds_by_listing_a_folder) {
    static const char *const SCRIPTS[] = {"ls parts | wc -l",
                                          "find parts -type f | wc -l",
                                          "echo parts/*.on | wc -w",
                                          "echo parts/???.on | wc -w",
                                          "echo parts/[ot][nw][eo].on | wc -w",
                                          "cd parts; echo * | wc -w",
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

Test(hidden_inputs, a_variable_or_a_program_whose_name_is_computed) {
    write_built_case("case.json", "make", "");
    put("src/Makefile", "KIND = FAST\nout:\n\t@echo $(OPTION_$(KIND))$$(tool-$(KIND)) > out\n");
    EXITS(0, "mkdir bin; echo 'echo 1' > bin/tool-FAST; chmod +x bin/tool-FAST");
    GIVES_WITH("env PATH=$PWD/bin:$PATH ", 1);
    GIVES_WITH("env PATH=$PWD/bin:$PATH OPTION_FAST=2 ", 21);
    PRINTS("afresh because the variable OPTION_FAST has changed");
    EXITS(0, "echo 'echo 3' > bin/tool-FAST");
    GIVES_WITH("env PATH=$PWD/bin:$PATH OPTION_FAST=2 ", 23);
}

/* Each makefile knows of p.o, and of nothing else that is made from p.c. */
Test(hidden_inputs, a_use_of_code_that_the_makefile_does_not_state) {
    static const char *const WAYS[] = {
        "out:\n\tsed -n 's/#define VALUE//p' p.c > out\n",
        "out:\n\tcc -E -dM p.c | sed -n 's/#define VALUE//p' > out\n",
        "out:\n\tcc p.c -o early; ./early > out\n",
        "out: | p\n\t./p > out\n",
        "out: value.h\n\t[ -e out ] || cat value.h > out\nvalue.h: p\n\t./p > value.h\n",
        "out: | table\n\tcat table > out\ntable: p\n\t./p > table\n",
        "out: q\n\t./q > out\nq: q.o\nq.o: | p.o\n\tld -r p.o -o q.o\n"};
    write_built_case("case.json", "make", "");
    for (size_t i = 0; i < COUNT(WAYS); i++) {
        put("src/Makefile", "all: out p\np: p.o\n%s", WAYS[i]);
        for (int value = 1; value <= 2; value++) {
            put("src/p.c", "#define VALUE %d\n" MAIN, value);
            GIVES(value);
        }
    }
}

Test(hidden_inputs, code_that_is_generated_again_just_as_it_was_keeps_the_copy) {
    write_built_case("case.json", "echo '#define MORE 10' > more.h; make", "");
    put("src/Makefile", "out: p\n\t./p > out\np: p.o more.o\n");
    put("src/more.c", "#include \"more.h\"\nint more = MORE;\n");
    for (int value = 1; value <= 3; value++) {
        put("src/p.c", "extern int more;\n#define VALUE more + %d\n" MAIN, value);
        GIVES(10 + value);
    }
    PRINTS("with 1 new object");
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
    EXITS(0, "cp case.json src/other.json");
    GIVES(2);
    PRINTS("with nothing to compile");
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

Test(hidden_inputs, data_that_is_read_by_way_of_proc) {
    write_built_case("case.json", "[ -e out ] || cat /proc/self/cwd/in > out", "");
    for (int value = 1; value <= 2; value++) {
        put("src/in", "%d\n", value);
        GIVES(value);
    }
}

/* One reader of value.h takes the place of the other, so the header is read as often as before. */
Test(hidden_inputs, a_new_include_of_generated_code) {
    write_built_case("case.json", "sed -n 's/.*BE /#define VALUE /p' other.c > value.h; make", "");
    put("src/Makefile", "out: p\n\t./p > out\np: p.o other.o\n");
    put("src/p.c", "#include \"value.h\"\n" MAIN);
    put("src/other.c", "// LET IT BE 1\n");
    GIVES(1);
    put("src/other.c", "// LET IT BE 2\n#include \"value.h\"\n");
    GIVES(2);
}
