/* What a build uses outside its copy is watched, and what it only leaves there is not. */
#include "harness/tests/builds/suite.h"

SANDBOXED(outside);

#define TOP ", `env`: {`TOP`: `{case_dir}`}"

/* Each script gives 1, and then 2 after the change. No text of the build has the path. */
Test(outside, any_use_of_a_path_outside_the_source) {
    static const char *const WAYS[][2] = {
        {"cat $far/table", "echo 2 > table; touch -r ../../one table"},
        {"cd $far; cat ./../far/table", "echo 2 > table"},
        {"cat 0<> $far/table", "echo 2 > table"}, /* as Fortran opens a file that it reads */
        {"cat $far/link", "echo 2 > other; touch -r table other; ln -sf other link"},
        {"ls $far/parts | wc -l", "touch parts/two"},
        {"if [ -e $far/flag ]; then echo 2; else echo 1; fi", "touch flag"},
        {"if [ -d $far/parts ]; then echo 1; else echo 2; fi", "rm -r parts"},
        {"if [ -s $far/parts/one ]; then echo 2; else echo 1; fi", "echo > parts/one"},
        {"$far/tool", "printf '#!/bin/sh\\necho 2' > tool"}};
    EXITS(0, "mkdir src away; echo $PWD/away/far | rev > src/backwards; touch -d 2001-01-01 one");
    for (size_t i = 0; i < COUNT(WAYS); i++) {
        AUTO_FREE char *script = formatted("far=$(rev backwards); (%s) > out", WAYS[i][0]);
        write_built_case("case.json", script, "");
        EXITS(0, "rm -rf made away/far; mkdir -p away/far/parts; cd away/far; touch parts/one; "
                 "echo 1 > table; touch -r ../../one table; ln -s table link; "
                 "printf '#!/bin/sh\\necho 1' > tool; chmod +x tool");
        GIVES(1);
        EXITS(0, "touch away/far/unused");
        GIVES(1);
        cr_assert_eq(times_made(), 1, "%s", script);
        EXITS(0, "cd away/far; %s", WAYS[i][1]);
        GIVES(2);
    }
}

/* A pipeline's next job has the same files, but none of them is the same file. */
Test(outside, a_new_file_outside_with_the_same_content_changes_nothing) {
    write_built_case("case.json", "realpath $TOP/table; cat $TOP/./table > out", TOP);
    for (int job = 0; job < 2; job++) {
        EXITS(0, "echo 1 > new; mv new table");
        GIVES(1);
    }
    cr_assert_eq(times_made(), 1);
}

Test(outside, what_the_commands_write_outside_changes_nothing) {
    write_built_case("case.json",
                     "d=$(mktemp -d); echo 1 > $d/a; mv $d $d.moved; cat $d.moved/a > out\n"
                     "rm -r $d.moved; mkdir -p $TOP/cache; cat $TOP/cache/count out > $TOP/new\n"
                     "mv $TOP/new $TOP/cache/count",
                     TOP);
    EXITS(0, "mkdir cache; touch cache/count");
    GIVES(1);
    EXITS(0, "echo >> cache/count");
    GIVES(1);
    cr_assert_eq(times_made(), 1);
}

Test(outside, a_program_that_was_installed_outside_and_then_replaced) {
    write_built_case("case.json", "cp /bin/true $TOP/solver; echo 1 > out", TOP);
    GIVES(1);
    GIVES(1);
    cr_assert_eq(times_made(), 1);
    EXITS(0, "cp /bin/false solver");
    GIVES(1);
    EXITS(0, "./solver");
}

Test(outside, data_outside_the_source_behind_a_launcher) {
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
Test(outside, code_outside_the_source_that_is_edited_during_the_build) {
    write_built_case("case.json",
                     "cat $LIBRARY/value.h > out; grep 2 out || echo 2 > $LIBRARY/value.h",
                     ", `env`: {`LIBRARY`: `{case_dir}/library`}");
    EXITS(0, "mkdir library; echo 1 > library/value.h");
    GIVES(1);
    GIVES(2);
    GIVES(2);
    cr_assert_eq(times_made(), 2);
}

/* Each script gives 1 with the first version, and 2 with the second. */
Test(outside, a_link_that_comes_to_lead_elsewhere) {
    static const char *const SCRIPTS[] = {
        "cat $(readlink -f $TOP/current)/table", "cd -P $TOP/current/bin; cat $PWD/../table",
        "$TOP/current/bin/sh -c 'cat $(dirname $(readlink /proc/$$/exe))/../table'",
        "readlink $TOP/version | tr -d v"};
    EXITS(0, "for v in 1 2; do mkdir -p $v/bin; echo $v > $v/table; cp -p /bin/sh $v/bin; done");
    for (size_t i = 0; i < COUNT(SCRIPTS); i++) {
        AUTO_FREE char *script = formatted("(%s) > out", SCRIPTS[i]);
        write_built_case("case.json", script, TOP);
        for (int version = 1; version <= 2; version++) {
            EXITS(0, "ln -sfn %d current; ln -sfn v%d version", version, version);
            GIVES(version);
        }
    }
}

Test(outside, a_file_whose_content_the_commands_leave_alone_is_watched) {
    static const char *const SCRIPTS[] = {"chmod +x $TOP/table; cat $TOP/table > out",
                                          "touch $TOP/table; cat $TOP/table > out",
                                          "ln $TOP/table out"};
    for (size_t i = 0; i < COUNT(SCRIPTS); i++) {
        write_built_case("case.json", SCRIPTS[i], TOP);
        EXITS(0, "rm -f made; echo 1 > table; touch -d 2001-01-01 table");
        GIVES(1);
        GIVES(1);
        cr_assert_eq(times_made(), 1, "%s", SCRIPTS[i]);
        EXITS(0, "rm table; echo 2 > table");
        GIVES(2);
    }
}

/* The second of each pair is what other work does between two invocations. */
Test(outside, the_commands_own_work_there_is_no_reason_to_build_again) {
    static const char *const WAYS[][2] = {{"ls; touch log-$$", "true"},
                                          {"cmp program /bin/true || cp /bin/true program", "true"},
                                          {"cat value.h; echo 1 > value.h", "true"},
                                          {"ln -s nowhere lock; rm lock", "touch lock"},
                                          {": >> errors", "echo >> errors"}};
    EXITS(0,
          "mkdir far; cd far; cp /bin/false program; echo 1 > value.h; touch -t 01010000 errors *");
    for (size_t i = 0; i < COUNT(WAYS); i++) {
        AUTO_FREE char *script = formatted("echo 1 > out; cd $TOP/far; %s", WAYS[i][0]);
        write_built_case("case.json", script, TOP);
        EXITS(0, "rm -f made");
        GIVES(1);
        EXITS(0, "cd far; %s", WAYS[i][1]);
        GIVES(1);
        cr_assert_eq(times_made(), 1, "%s", script);
    }
}

Test(outside, a_new_output_folder_is_no_change_to_a_listing) {
    write_built_case("case.json", "ls $TOP; echo 1 > out", TOP);
    GIVES(1);
    EXITS(0, "machgate run case.json --out results");
    cr_assert_eq(times_made(), 1);
}

Test(outside, what_the_commands_made_beside_the_copy_goes_with_it) {
    write_built_case("case.json",
                     "mkdir -p ../build; [ -e ../build/v ] || cp in ../build/v\n"
                     "cp ../build/v out",
                     "");
    for (int value = 1; value <= 2; value++) {
        put("src/in", "%d\n", value);
        GIVES(value);
    }
}

Test(outside, objects_that_the_commands_keep_there_are_compiled_again) {
    write_built_case("case.json", "make", ", `env`: {`TOP`: `{case_dir}`}");
    put("src/p.c", "int printf(const char *, ...);\nint main(void) { printf(\"%%d\", VALUE); }\n");
    for (int value = 1; value <= 2; value++) {
        put("src/Makefile",
            "out: $(TOP)/p.o\n\tcc $< -o p; ./p > out\n$(TOP)/p.o: p.c\n\tcc -DVALUE=%d -c $< -o "
            "$@\n",
            value);
        GIVES(value);
        GIVES(value);
    }
    cr_assert_eq(times_made(), 2);
}
