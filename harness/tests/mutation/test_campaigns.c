/* `machgate mutate`, on a tiny solver of its own. */
#include "harness/tests/mutation/stand_in.h"

SANDBOXED(campaigns);

static const char MUTATE[] = "machgate mutate --source tree --files '*.c' --build 'cc solver.c -o "
                             "solver' tree/case.json --out out -j 1";

static void write_tree(void) {
    put("tree/solver.c", "#include <stdio.h>\n"
                         "/* a + b in a comment */\n"
                         "int main(void) {\n"
                         "    double unused = 3.0;\n"
                         "    double u = 1.0 + 4.0;\n"
                         "    double w = 7.0;\n"
                         "    FILE *file = fopen(\"t.txt\", \"w\");\n"
                         "    fprintf(file, \"x u v\\n0 %%g %%g\\n# 1 + 1\\n\", u, w);\n"
                         "    return 0;\n"
                         "}\n");
    put_json("tree/case.json",
             "{`time`: {`end`: 1}, `solver`: {`command`: [`{case_dir}/solver`], `result`: {`file`: "
             "`t.txt`, `fields`: {`rho`: `v`}}},"
             "`checks`: [{`kind`: `expect`, `field`: `u`, `norm`: `max`, `min`: 4.999, `max`: "
             "5.001}, {`kind`: `expect`, `field`: `rho`, `value`: 7, `atol`: 0}]}");
}

/* The same tree, with a stand-in that judges as its case does. Returns the command for it. */
static const char *write_tree_with_stand_in(void) {
    write_tree();
    write_stand_in("rm -f t.txt; ./solver && grep -q '^0 5 ' t.txt", "grep -q ' 7$' t.txt");
    return "machgate mutate --source tree --files '*.c' --build 'cc solver.c -o solver' "
           "tree/case.json --out out -j 1 --program stand_in";
}

static double score(const char *count) {
    Error error;
    cJSON *report = json_read("out/mutation.json", &error);
    const double value = json_number(json_get(json_get(report, "scores"), "all"), count);
    cJSON_Delete(report);
    return value;
}

Test(campaigns, the_two_scores_tell_checks_from_pinned_values) {
    write_tree();
    EXITS(0, "cp -a tree before; %s && diff -r before tree", MUTATE);
    cr_assert(score("built") == 10.0 && score("caught") == 8.0 && score("unpinned") == 6.0, "%s",
              printed());
    PRINTS("a statement removed: caught by tree/case › crash");
    PRINTS("caught only by tree/case › expect rho");
    HAS(contents("out/mutation.html"),
        "<del>- double unused = 3.0;</del><ins>+ double unused = 6.0;</ins>");

    put_json(
        "harmless.json",
        "{`format`: 1, `mutants`: [{`file`: `solver.c`, `reason`: `Nothing reads it.`, `lines`: ["
        "`double unused = 3.0; => double unused = 6.0;`, `double unused = 3.0; => double unused = "
        "3.03;`, `a => b`]}]}");
    EXITS(0, "%s --harmless harmless.json --min-score 75", MUTATE);
    PRINTS("10 resumed from the journal, 0 to try");
    PRINTS("60.0% (6 of 10); less the harmless, 75.0% (6 of 8)");
    PRINTS("no longer has: solver.c: a => b");
    EXITS(1, "%s --harmless harmless.json --min-score 76", MUTATE);
    EXITS(0, "echo >> tree/solver.c; %s --sample 1", MUTATE);
    PRINTS("0 resumed");
}

Test(campaigns, the_unchanged_copy_must_build_and_pass) {
    write_tree();
    EXITS(1, "sed -i 's/4.0;/9.0;/' tree/solver.c; %s", MUTATE);
    PRINTS("the unchanged copy does not pass");
    EXITS(2, "%s --build 'echo no compiler; false'", MUTATE);
    PRINTS("no compiler");
    cr_assert_not(path_exists("out/mutation.json"));
}

/* Of the four mutants that no unpinned check catches, two change `unused` and two change `w`.
 * Each of the two copies also runs the command unchanged, first and last. */
Test(campaigns, a_second_command_tests_what_the_cases_let_through) {
    static const char THEN[] =
        "--then 'echo \"<b>\" >> \"$CALLS\"; ! grep -e \"= 6.0\" -e 7.07 solver.c'";
    const char *mutate = write_tree_with_stand_in();
    EXITS(0, "CALLS=$PWD/calls %s -j 2 %s && test $(wc -l < calls) = 8", mutate, THEN);
    cr_assert(score("caught") == 8.0 && score("unpinned") == 6.0, "%s", printed());
    cr_assert(score("then") == 2.0 && score("together") == 8.0, "%s", printed());
    PRINTS("solver.c:4 a constant doubled: caught by the second command, which failed");
    PRINTS("solver.c:4 a constant changed by 1%: survived\n");
    PRINTS("raw score, with nothing excused:          80.0% (8 of 10)");
    PRINTS("caught by the cases:                    60.0% (6 of 10)");
    PRINTS("caught only by the second command:      20.0% (2 of 10)");
    const char *page = contents("out/mutation.html");
    HAS(page, "<h1>80.0% (8 of 10) caught</h1>");
    HAS(page, "<td>60.0% (6 of 10)</td><td>20.0% (2 of 10)</td><td><b>80.0% (8 of 10)</b>");
    HAS(page, "&lt;b&gt;");
    HAS(strstr(page, "<h2>Caught by the second command"), "<ins>+ double unused = 6.0;</ins>");

    /* What it catches is not harmless, and --min-score judges the cases alone: 6 of 9. */
    put_json("harmless.json",
             "{`format`: 1, `mutants`: [{`file`: `solver.c`, `reason`: `Unread.`, `lines`: ["
             "`double unused = 3.0; => double unused = 6.0;`, `double unused = 3.0; => double "
             "unused = 3.03;`]}]}");
    EXITS(0, "%s %s --harmless harmless.json --min-score 66", mutate, THEN);
    PRINTS("10 resumed");
    cr_assert(score("harmless") == 1.0 && score("together") == 8.0);
    EXITS(1, "%s %s --harmless harmless.json --min-score 67", mutate, THEN);
    EXITS(0, "%s %s --harmless harmless.json --min-raw-score 80", mutate, THEN);
    EXITS(1, "%s %s --harmless harmless.json --min-raw-score 80.1", mutate, THEN);

    EXITS(0, "%s --then true --sample 1", mutate);
    PRINTS(": 0 resumed");
    EXITS(0, "%s --then none", mutate);
    PRINTS(": 0 resumed");
    LACKS(printed(), "second command");
    cr_assert(score("then") == 0.0 && score("together") == 6.0);
    HAS(contents("out/mutation.html"), "<h1>60.0% (6 of 10) caught</h1>");
}

Test(campaigns, a_second_command_must_pass_unchanged_and_may_hang_or_decline) {
    const char *mutate = write_tree_with_stand_in();
    EXITS(1, "%s --then 'echo broken tests; exit 125'", mutate);
    PRINTS("the unchanged copy does not pass the second command");
    PRINTS("broken tests");
    cr_assert_not(path_exists("out/mutation.json"));
    EXITS(0,
          "%s --then 'if grep \"= 6.0\" solver.c; then sleep 200; elif grep 3.03 solver.c; then "
          "exit 125; fi'",
          mutate);
    PRINTS("doubled: caught by the second command, which timed out");
    PRINTS("1%: survived; the second command could not test it");
    cr_assert(score("then") == 1.0 && score("together") == 7.0, "%s", printed());
}

/* A tree that is laid out as machgate's own is, and whose "unit tests" read its source. */
Test(campaigns, the_default_second_command_is_for_the_default_build_and_needs_criterion) {
    static const char OWN[] = "machgate mutate --source tree tree/case.json --out out -j 1 --named "
                              "named.json --only named";
    write_tree();
    put("tree/CMakeLists.txt", "cmake_minimum_required(VERSION 3.21)\nproject(tiny NONE)\n"
                               "add_custom_target(machgate cc ../solver.c -o ../tiny)\n");
    put("tree/solver/tests/sanitized.sh", "#!/bin/sh\ngrep 'unused = 3.0' solver.c\n");
    put_json("named.json", "{`format`: 1, `mutants`: [{`name`: `slip`, `edits`: [{`file`: "
                           "`solver.c`, `find`: `3.0`, `replace`: `5.0`}]}]}");
    EXITS(0,
          "chmod +x tree/solver/tests/sanitized.sh; sed -i 's,}/solver,}/tiny,' tree/case.json; "
          "CC=false %s",
          OWN);
    PRINTS("the solver's unit tests are left out: they need Criterion");
    PRINTS("slip: survived");
    EXITS(0, "%s", OWN);
    PRINTS("slip: caught by the second command");
    static const char *const OTHERS[] = {"--then none", "--files solver.c",
                                         "--build 'cc solver.c -o tiny'"};
    for (size_t i = 0; i < COUNT(OTHERS); i++) {
        EXITS(0, "%s %s", OWN, OTHERS[i]);
        cr_assert(score("built") == 1.0 && score("together") == 0.0, "%s", printed());
        LACKS(printed(), "left out");
    }
}

/* The program is machgate, but with two findings put first in the results of a run that fails. */
Test(campaigns, a_thorough_campaign_compares_the_first_finding_with_each_stage) {
    static const char NAMED[] =
        "{`format`: 1, `mutants`: ["
        "{`name`: `a`, `stage`: %s, `edits`: [{`file`: `solver.c`, `find`: `4.0`, `replace`: "
        "`5`}]},"
        "{`name`: `b`, `stage`: [`solve`, `mass`], `edits`: [{`file`: `solver.c`, `find`: `4.0`, "
        "`replace`: `6`}]},"
        "{`name`: `c`, `stage`: `momentum`, `edits`: [{`file`: `solver.c`, `find`: `4.0`, "
        "`replace`: `7`}]},"
        "{`name`: `d`, `stage`: `mass`, `edits`: [{`file`: `solver.c`, `find`: `3.0`, `replace`: "
        "`8`}]},"
        "{`name`: `e`, `edits`: [{`file`: `solver.c`, `find`: `4.0`, `replace`: `9`}]}]}";
    static const char OPTIONS[] = "--named named.json --only named --program finder";
    write_tree();
    put_json("tree/finder",
             "#!/bin/sh\n%s `$@` && exit\nsed -i '1s/{/{`findings`: [{`text`: `F <i> u`, `stage`: "
             "`mass`},"
             " {`text`: `second`, `stage`: `momentum`}],/' `$5/results.json`\nexit 1\n",
             MACHGATE_PROGRAM);
    put_json("named.json", NAMED, "\"mass\"");
    EXITS(0, "chmod +x tree/finder; %s %s --thorough", MUTATE, OPTIONS);
    PRINTS("the right stage for 2 of 4 labelled named mutants");
    const char *page = contents("out/mutation.html");
    HAS(page, "<td>b</td><td>solve, mass</td><td>mass</td><td>yes</td><td>F &lt;i&gt; u</td>");
    HAS(page, "<td>c</td><td>momentum</td><td>mass</td><td>no</td>");
    HAS(page, "<td>d</td><td>mass</td><td></td><td>no</td><td>none</td>");
    Error error;
    AUTO_JSON cJSON *report = json_read("out/mutation.json", &error);
    const cJSON *diagnosis = json_get(report, "diagnosis");
    cr_assert(json_size(diagnosis, "right") == 2 && json_size(diagnosis, "labelled") == 4);
    cr_assert_str_eq(
        json_text(json_get(json_first(json_get(report, "mutants")), "finding"), "text"), "F <i> u");

    /* A run that stops at its first failure may not have met the likeliest cause. */
    EXITS(0, "%s %s", MUTATE, OPTIONS);
    LACKS(printed(), "right stage");
    LACKS(contents("out/mutation.json"), "\"finding\"");
    static const char *const WRONG[] = {"\"energy\"", "[]", "[\"mass\", 3]"};
    for (size_t i = 0; i < COUNT(WRONG); i++) {
        put_json("named.json", NAMED, WRONG[i]);
        EXITS(2, "%s %s", MUTATE, OPTIONS);
        PRINTS("named.json:1:");
    }
}

Test(campaigns, named_mutants_must_apply_and_build) {
    static const char NAMED[] = "{`format`: 1, `mutants`: [{`name`: `slip`, `edits`: [{`file`: "
                                "`solver.c`, `find`: `%s`, `replace`: `%s`}]}]}";
    write_tree();
    put_json("named.json", NAMED, "return   0;", "for (;;) {}");
    EXITS(0, "%s --named named.json --only named --thorough --timeout 1 --min-score 100", MUTATE);
    PRINTS("slip: caught by tree/case › timeout");
    HAS(contents("out/mutation.html"), "Which checks catch which named bugs");
    put_json("named.json", NAMED, "return 1;", "");
    EXITS(2, "%s --named named.json", MUTATE);
    PRINTS("\"slip\" no longer applies");
    put_json("named.json", NAMED, "return 0;", "not C");
    EXITS(2, "%s --named named.json --only named", MUTATE);
    PRINTS("does not build");
}

Test(campaigns, the_edits_of_a_named_mutant_must_not_overlap) {
    static const char NAMED[] = "{`format`: 1, `mutants`: [{`name`: `slip`, `edits`: ["
                                "{`file`: `solver.c`, `find`: `%s`, `replace`: ``},"
                                "{`file`: `solver.c`, `find`: `%s`, `replace`: ``}]}]}";
    write_tree();
    put("tree/solver.c", "one two three\n");
    put_json("named.json", NAMED, "one two", "two three");
    EXITS(2, "%s --named named.json --only named --list", MUTATE);
    PRINTS("mutants[0].edits[1].find: it overlaps an earlier edit of the mutant \"slip\"");
    put_json("named.json", NAMED, "two", "one two three");
    EXITS(2, "%s --named named.json --only named --list", MUTATE);
    put_json("named.json", NAMED, "wo three", "one t");
    EXITS(0, "%s --named named.json --only named --list", MUTATE);
}

Test(campaigns, samples_shards_and_changed_lines_choose_repeatably) {
    write_tree();
    EXITS(0,
          "m() { %s --list \"$@\"; }; test \"$(m --sample 4 --seed 3)\" = \"$(m --sample 4 --seed "
          "3)\" &&"
          "test \"$(m --sample 4 --seed 3)\" != \"$(m --sample 4 --seed 4)\" && test $(m --sample "
          "4 | wc -l) = 4 &&"
          "test \"$( (m --shard 1/2; m --shard 2/2) | sort)\" = \"$(m | sort)\"",
          MUTATE);
    EXITS(0,
          "(cd tree; git init -q; git add .; git -c user.name=t -c user.email=t@example.org commit "
          "-qm start; sed -i 's/7.0/7.00/' solver.c); %s --list --since HEAD",
          MUTATE);
    PRINTS("solver.c:6:");
    LACKS(printed(), "solver.c:5:");
    EXITS(2, "%s --since nowhere", MUTATE);
}

Test(campaigns, a_renamed_file_has_only_its_edited_lines) {
    write_tree();
    EXITS(0,
          "(cd tree; git init -q; git add .; git -c user.name=t -c user.email=t@example.org commit "
          "-qm start; mv solver.c other.c; sed -i 's/7.0/7.00/' other.c); %s --list --since HEAD",
          MUTATE);
    PRINTS("other.c:6:");
    LACKS(printed(), "other.c:5:");
}

Test(campaigns, two_stars_stand_for_whole_folders_and_one_stays_in_its_own) {
    static const char *const CHOSEN[][2] = {{"src/**/a.c", "src/a.c src/x/a.c src/x/y/a.c "},
                                            {"src/**", "src/a.c src/data.c src/x/a.c src/x/y/a.c "},
                                            {"./**/x/*.c", "src/x/a.c "},
                                            {"*/**/y/**.c", "src/x/y/a.c "},
                                            {"src/*.c", "src/a.c src/data.c "}};
    EXITS(
        0,
        "mkdir -p src/x/y; echo 'double a = 2.0;' | tee src/a.c src/data.c src/x/a.c src/x/y/a.c");
    for (size_t i = 0; i < COUNT(CHOSEN); i++) {
        EXITS(0, "machgate mutate --list --files '%s' | cut -d: -f1 | uniq | tr '\\n' ' '",
              CHOSEN[i][0]);
        cr_assert_str_eq(printed(), CHOSEN[i][1]);
    }
}

/* While $HOLD is set, the build of the second mutant waits to be interrupted. */
Test(campaigns, an_interrupted_campaign_goes_on) {
    static const char BUILD[] =
        "--build '[ -n \"$HOLD\" ] && ls $HOLD/journal-* && sleep 100; cc solver.c -o solver'";
    const char *mutate = write_tree_with_stand_in();
    EXITS(1,
          "HOLD=$PWD/out %s %s & until ls out/journal-* >/dev/null 2>&1; do sleep 0.02; done; "
          "kill $!; wait $!",
          mutate, BUILD);
    PRINTS("interrupted");
    EXITS(0, "%s %s", mutate, BUILD);
    LACKS(printed(), " 0 resumed");
    cr_assert(score("built") == 10.0);
}

Test(campaigns, each_rule_plants_its_bug_and_text_is_left_alone) {
    put("tree/a.c", "#define TWO (1 + 1)\nvoid f(double *a, int n) {\n double b[3]; // x - y\n if "
                    "(n < 2)\n a[n] = -fmin(*a, b[0]) * 0.5;\n puts(\"a + b\");\n}\n");
    EXITS(0, "machgate mutate --source tree --files a.c --list | sed 's/.* => //'");
    cr_assert_str_eq(printed(),
                     "if (n > 2)\nif (n < 4)\n;\na[n + 1] = -fmin(*a, b[0]) * 0.5;\na[n] = "
                     "fmin(*a, b[0]) * 0.5;\na[n] = -fmax(*a, b[0]) * 0.5;\n"
                     "a[n] = -fmin(*a, b[0 + 1]) * 0.5;\na[n] = -fmin(*a, b[0]) / 0.5;\na[n] = "
                     "-fmin(*a, b[0]) * 0.505;\na[n] = -fmin(*a, b[0]) * 1.0;\n;\n");
}

static const char TWO_RUNS[] = "`parameters`: {`n`: [1, 2]},";

Test(campaigns, changed_code_with_no_mutant_meets_no_floor) {
    static const struct {
        const char *edit;
        int code;
    } EDITS[] = {
        {"s/sin/cos/", 1}, {"s/N 2/N 3/", 1}, {"s/old/new/", 0}, {"s/return /return  /", 0}};
    put("s.sh", "echo q = 1");
    write_case_with(TWO_RUNS, GIVEN_N SCALAR_Q, "`kind`: `expect`, `quantity`: `q`, `max`: 2");
    put("a.c", "/* An\n   old one. */\n#define N 2\ndouble a = 2.0;\ndouble f(double x) {\n    "
               "return sin(x); // old\n}\n");
    EXITS(
        0,
        "git init -q; git add .; git -c user.name=t -c user.email=t@example.org commit -qm start");
    for (size_t i = 0; i < COUNT(EDITS); i++) {
        EXITS(EDITS[i].code,
              "git checkout -q a.c; sed -i '%s' a.c; git diff;"
              " machgate mutate case.json --files a.c --build true --since HEAD --min-score 90",
              EDITS[i].edit);
        PRINTS(EDITS[i].code == 0 ? "0 mutants" : "gives no mutant");
    }
}
