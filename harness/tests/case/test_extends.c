/* "extends", files that are only bases, and the paths that a case inherits. */
#include "harness/tests/support.h"

SANDBOXED(extends);

#define ECHOES_Q "`solver`: {`command`: [`echo`, `q = {a}`], " SCALAR_Q "}"
#define Q_IS_AT_MOST(most) "`checks`: [{`kind`: `expect`, `quantity`: `q`, `max`: " #most "}]"

/* The case need not be valid to be printed. */
static void resolves_to(const char *path, const char *expected) {
    put_json("expected", "%s", expected);
    shell("env machgate validate --resolved %s > resolved", path);
    AUTO_JSON cJSON *found = cJSON_Parse(contents("resolved"));
    AUTO_JSON cJSON *wanted = cJSON_Parse(contents("expected"));
    cr_assert_not_null(wanted);
    cr_assert(json_equal(found, wanted), "%s", contents("resolved"));
}

Test(extends, objects_merge_null_removes_and_all_else_replaces) {
    put_json("a.base.json", "{`name`: `base`, `$schema`: `s.json`, `title`: `kept`, `gone`: 1, "
                            "`list`: [1, {`a`: 1}], `to_object`: 1, `to_number`: {`a`: 1}, "
                            "`deep`: {`kept`: 1, `gone`: {`a`: 1}, `changed`: 1}}");
    put_json("case.json", "{`extends`: `a.base.json`, `gone`: null, `list`: [null, {`b`: null}], "
                          "`to_object`: {`a`: {`b`: null}}, `to_number`: 2, "
                          "`deep`: {`gone`: null, `changed`: 2, `new`: 3}}");
    resolves_to("case.json", "{`title`: `kept`, `list`: [null, {`b`: null}], `to_object`: {`a`: "
                             "{}}, `to_number`: 2, `deep`: {`kept`: 1, `changed`: 2, `new`: 3}}");
}

Test(extends, a_base_that_is_reached_twice_is_laid_once) {
    put_json("root.base.json", "{`a`: 0, `b`: 0, `c`: 0}");
    put_json("one.base.json", "{`extends`: `root.base.json`, `a`: 1, `b`: 1}");
    put_json("two.base.json", "{`extends`: `./root.base.json`, `b`: 2}");
    put_json("case.json", "{`extends`: [`one.base.json`, `two.base.json`]}");
    resolves_to("case.json", "{`a`: 1, `b`: 2, `c`: 0}");
}

Test(extends, labels_keep_the_order_of_the_base) {
    put_json("a.base.json", "{`parameters`: {`a`: 0, `b`: [1, 2]}, " ECHOES_Q "}");
    put_json("case.json",
             "{`extends`: `a.base.json`, `parameters`: {`c`: [5, 6], `a`: [3, 4]}, " Q_IS_AT_MOST(
                 4) "}");
    EXITS(0, "machgate run case.json");
    HAS(contents("machgate-out/results.json"), "a=4,b=1,c=6");
}

Test(extends, a_base_is_never_run_and_its_name_is_not_inherited) {
    put_json("s/a.base.json", "{`parameters`: {`a`: 9}, " ECHOES_Q ", " Q_IS_AT_MOST(1) "}");
    put_json("s/one.json", "{`extends`: `a.base.json`, `name`: `first`, `parameters`: {`a`: 1}}");
    put_json("s/two.json", "{`extends`: `one.json`}");
    EXITS(0, "machgate run s s/a.base.json");
    cr_assert_eq(json_count(json_get(results_in("machgate-out"), "cases")), 2);
    HAS(contents("machgate-out/results.json"), "\"s/two\"");
    EXITS(2, "machgate run s/a.base.json");
    PRINTS("a base is never run");
}

Test(extends, a_mistake_is_reported_where_it_was_written) {
    static const struct {
        const char *base, *own, *message;
    } MISTAKES[] = {
        {"{\n`titel`: `x`}", "", "b/a.base.json:2:1: titel: unknown key"},
        {"{\n\n`title`: 1,}", "", "b/a.base.json:3:11: JSON allows no trailing comma"},
        {"{`define`: {\n`d`: `1 +`}}", "", "b/a.base.json:2:1: define.d: "},
        {"{`title`: 1}", "", "(as a base of case.json)"},
        {"{`title`: `x`}", ",\n`title`: 1", "case.json:2:1: title: "},
        {"{`title`: `x`, `title`: `y`}", "", "b/a.base.json:1:16: title: the key \"title\" is rep"},
        {"[]", "", "b/a.base.json:1:1: a base is an object"},
        {"{`format`: 2}", ", `format`: 1", "b/a.base.json:1:2: format: format 2 is newer"},
        {"{\n`extends`: [`no.json`]}", "", "b/a.base.json:2:13: extends[0]: there is no file b/no"},
        {"{`extends`: 1}", "", "b/a.base.json:1:2: extends: expected the name of a file"},
        {"{`extends`: `../case.json`}", "",
         "b/a.base.json:1:2: extends: the files make a cycle: case.json extends b/a.base.json "
         "extends b/../case.json"},
        {"{`extends`: `a.base.json`}", "", "the files make a cycle"}};
    for (size_t i = 0; i < COUNT(MISTAKES); i++) {
        put_json("b/a.base.json", "%s", MISTAKES[i].base);
        put_json("case.json",
                 "{`extends`: `b/a.base.json`, `parameters`: {`a`: 1}, " ECHOES_Q
                 ", " Q_IS_AT_MOST(1) "%s}",
                 MISTAKES[i].own);
        EXITS(2, "machgate validate case.json");
        PRINTS(MISTAKES[i].message);
    }
}

Test(extends, a_null_that_removes_nothing_gets_a_warning) {
    put_json("a.base.json", "{`parameters`: {`a`: 1}, " ECHOES_Q ", " Q_IS_AT_MOST(1) "}");
    put_json("case.json", "{`extends`: `a.base.json`, `solver`: {`timout`: null}}");
    EXITS(1, "machgate validate case.json --strict");
    PRINTS("solver.timout: null removes nothing");
}

/* Each file beside the base has a namesake beside the case, with which the checks would fail. */
Test(extends, every_path_starts_from_the_file_that_has_it) {
    for (int wrong = 0; wrong < 2; wrong++) {
        AUTO_FREE char *folder = copy_of(wrong ? "cases" : "my {base}");
        EXITS(
            0,
            "mkdir -p '%s/in' && cd '%s' && w=%d && printf 'x u\\n0 %%s\\n1 2\\n' $w > ref.txt && "
            "echo $w > in/u.txt && echo $w > extra && echo 'cat \"@file_dir@/extra\"' > form && "
            "echo 'printf \"x u\\n0 %%s\\n1 2\\n\" $(cat u.txt) > out.txt' > s.sh && "
            "echo 'echo q = $(($(sh deck) + '$w'))' >> s.sh && "
            "echo '{\"format\": 1, \"rows\": [{\"q\": '$((7*w))'}]}' > table.json",
            folder, folder, wrong);
    }
    put("cases/own.txt", "x u\n0 0\n1 2\n");
    put_json("my {base}/a.base.json",
             "{`parameters`: {`d`: `in`}, `solver`: {`command`: [`sh`, `{file_dir}/s.sh`], `copy`: "
             "`{d}`, `fill`: [{`file`: `deck`, `from`: `form`}], `result`: {`file`: "
             "`out.txt`}, " SCALAR_Q "}, `checks`: ["
             "{`kind`: `error`, `field`: `u`, `against`: {`file`: [`ref.txt`]}, `max`: 0},"
             "{`kind`: `error`, `name`: `own`, `field`: `u`, `against`: {`file`: "
             "`{case_dir}/own.txt`}, `max`: 0},"
             "{`kind`: `expect`, `quantity`: `q`, `value`: {`table`: `table.json`, `column`: `q`}, "
             "`atol`: 0.5}]}");
    put_json("cases/case.json", "{`extends`: `../my {base}/a.base.json`}");
    EXITS(0, "machgate run cases/case.json");
    HAS(contents("machgate-out/results.json"), "../my {base}/in/u.txt");
    put_json("cases/case.json",
             "{`extends`: `../my {base}/a.base.json`, `solver`: {`copy`: `in`}}");
    EXITS(1, "machgate run cases/case.json");
    STATUS(0, "failed");
    STATUS(2, "passed");
}

Test(extends, paths_are_printed_from_the_folder_of_the_case) {
    put_json("s/a.base.json",
             "{`exact`: `vortex`, `solver`: {`copy`: `cases/in`, `after`: `{file_dir}/up.json`, "
             "`build`: {`source`: `..`}, `command`: [`{file_dir}`, `-I{file_dir}/../x`, "
             "`{file_dir}/cases/y`, `{{file_dir}}`, `{case_dir}/z`], `templates`: {`a`: `/abs`}}}");
    put_json("s/cases/case.json", "{`extends`: `../a.base.json`}");
    resolves_to("s/cases/case.json",
                "{`exact`: `vortex`, `solver`: {`copy`: `in`, `after`: `../up.json`, `build`: "
                "{`source`: `../..`}, `command`: [`{case_dir}/..`, `-I{case_dir}/../../x`, "
                "`{case_dir}/y`, `{{file_dir}}`, `{case_dir}/z`], `templates`: {`a`: `/abs`}}}");
}

Test(extends, a_parameter_called_file_dir_is_the_users) {
    put_json("case.json", "{`parameters`: {`file_dir`: 1}, `solver`: {`command`: [`echo`, `q = "
                          "{file_dir}`], " SCALAR_Q "}, " Q_IS_AT_MOST(1) "}");
    EXITS(0, "machgate run case.json");
}

Test(extends, a_change_in_a_base_is_seen_by_a_rerun_and_by_a_baseline) {
    put_json("a.base.json", "{`parameters`: {`a`: 1}, " ECHOES_Q ", " Q_IS_AT_MOST(2) "}");
    put_json("case.json", "{`extends`: `a.base.json`}");
    EXITS(0, "machgate run case.json --out before");
    put_json("a.base.json", "{`parameters`: {`a`: 1}, " ECHOES_Q ", " Q_IS_AT_MOST(5) "}");
    shell("machgate run case.json --baseline before");
    PRINTS("loosened");
    LACKS(printed(), "no bound loosened");
    put_json("a.base.json", "{`parameters`: {`a`: 1}, " ECHOES_Q ", " Q_IS_AT_MOST(0) "}");
    EXITS(1, "machgate run --rerun-failed --out before");
}

Test(extends, moving_keys_into_a_base_and_the_checkout_elsewhere_changes_no_problem) {
    put("one/common/in/u.txt", "7\n");
    put("one/common/s.sh", "printf 'x u\\n0 1\\n1 %%s\\n' $(cat u.txt) > out.txt\n");
    put_json("one/cases/case.json",
             "{`parameters`: {`a`: 1, `b`: 2}, `solver`: {`command`: [`sh`, "
             "`{case_dir}/../common/s.sh`], `copy`: `../common/in`, `result`: {`file`: `out.txt`}},"
             " `checks`: [{`kind`: `golden`, `atol`: 0}]}");
    EXITS(0, "cd one && machgate bless cases --reason test && machgate run cases --out ../before");
    EXITS(0, "mv one two");
    put_json("two/common/a.base.json",
             "{`parameters`: {`b`: 2}, `solver`: {`command`: [`sh`, `{file_dir}/s.sh`], `copy`: "
             "`in`, `result`: {`file`: `out.txt`}}, `checks`: [{`kind`: `golden`, `atol`: 0}]}");
    put_json("two/cases/case.json", "{`extends`: `../common/a.base.json`, `parameters`: {`a`: 1}}");
    EXITS(0, "cd two && machgate run cases --baseline ../before --strict");
    PRINTS("nothing moved, no bound loosened");
}

Test(extends, workers_and_shrinking_have_the_base_as_it_was_read) {
    put_json("a.base.json",
             "{`parameters`: {`a`: {`between`: [2, 3]}}, `solver`: {`command`: [`sh`, "
             "`-c`, `rm -f {file_dir}/a.base.json; echo q = {a}`], " SCALAR_Q "}}");
    put_json("case.json", "{`extends`: `a.base.json`, " Q_IS_AT_MOST(1) "}");
    EXITS(1, "machgate run case.json --draws 2 -j 1");
    STATUS(0, "failed");
    HAS(json_text(json_get(first_case(), "smallest"), "message"), "q is 2,");
}
