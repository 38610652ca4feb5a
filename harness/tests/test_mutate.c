/* `machgate mutate`, on a tiny solver of its own. */
#include "harness/tests/support.h"

SANDBOXED(mutate);

static const char MUTATE[] = "machgate mutate --source tree --files '*.c' --build 'cc solver.c -o "
                             "solver' tree/case.json --out out";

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
             "{`time`: {`end`: 1}, `solver`: {`command`: [`{case_dir}/solver`], `table`: {`file`: "
             "`t.txt`, `columns`: {`x`: `x`, `u`: `u`, `rho`: `v`}}},"
             "`checks`: [{`kind`: `expect`, `field`: `u`, `norm`: `max`, `min`: 4.999, `max`: "
             "5.001}, {`kind`: `expect`, `field`: `rho`, `value`: 7, `atol`: 0}]}");
}

static double score(const char *count) {
    Error error;
    cJSON *report = json_read("out/mutation.json", &error);
    const double value = json_number(json_get(json_get(report, "scores"), "all"), count);
    cJSON_Delete(report);
    return value;
}

Test(mutate, the_two_scores_tell_checks_from_pinned_values) {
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

Test(mutate, the_unchanged_copy_must_build_and_pass) {
    write_tree();
    EXITS(1, "sed -i 's/4.0;/9.0;/' tree/solver.c; %s", MUTATE);
    PRINTS("the unchanged copy does not pass");
    EXITS(2, "%s --build 'echo no compiler; false'", MUTATE);
    PRINTS("no compiler");
    cr_assert_not(path_exists("out/mutation.json"));
}

Test(mutate, named_mutants_must_apply_and_build) {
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

Test(mutate, samples_shards_and_changed_lines_choose_repeatably) {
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

Test(mutate, an_interrupted_campaign_goes_on) {
    write_tree();
    EXITS(1,
          "%s -j 1 --build 'sleep 0.3; cc solver.c -o solver' & until ls out/journal-* >/dev/null "
          "2>&1; do sleep 0.02; done; kill $!; wait $!",
          MUTATE);
    PRINTS("interrupted");
    EXITS(0, "%s --build 'sleep 0.3; cc solver.c -o solver'", MUTATE);
    LACKS(printed(), " 0 resumed");
    cr_assert(score("built") == 10.0);
}

Test(mutate, each_rule_plants_its_bug_and_text_is_left_alone) {
    put("tree/a.c", "#define TWO (1 + 1)\nvoid f(double *a, int n) {\n double b[3]; // x - y\n if "
                    "(n < 2)\n a[n] = -fmin(*a, b[0]) * 0.5;\n puts(\"a + b\");\n}\n");
    EXITS(0, "machgate mutate --source tree --files a.c --list | sed 's/.* => //'");
    cr_assert_str_eq(printed(),
                     "if (n > 2)\nif (n < 4)\n;\na[n + 1] = -fmin(*a, b[0]) * 0.5;\na[n] = "
                     "fmin(*a, b[0]) * 0.5;\na[n] = -fmax(*a, b[0]) * 0.5;\n"
                     "a[n] = -fmin(*a, b[0 + 1]) * 0.5;\na[n] = -fmin(*a, b[0]) / 0.5;\na[n] = "
                     "-fmin(*a, b[0]) * 0.505;\na[n] = -fmin(*a, b[0]) * 1.0;\n;\n");
}
