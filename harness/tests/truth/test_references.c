/* The table of references, and what holds for a reference of any kind. */
#include "harness/tests/support.h"
#include "harness/truth/reference.h"

SANDBOXED(references);

/* All kinds share one object, so a default or a required key of one would apply to all. */
Test(references, each_row_is_complete_and_keeps_to_its_own_keys) {
    AUTO(words_free) Words names = {0};
    for (const Reference *const *row = REFERENCE_KINDS; *row != NULL; row++) {
        const Reference *kind = *row;
        cr_assert_not_null(kind->name);
        cr_assert_eq((kind->word != NULL) + (kind->keys != NULL) + (kind->number != NULL), 1,
                     "%s needs a word or keys", kind->name);
        cr_assert_eq((kind->sample != NULL) + (kind->load != NULL) + kind->is_next_run, 1,
                     "%s needs sample or load", kind->name);
        const Key *keys[MAX_KEYS];
        const size_t count = kind->keys != NULL ? keys_flatten(kind->keys, keys) : 0;
        for (size_t k = 0; k < count; k++) {
            cr_assert(!keys[k]->required && keys[k]->fallback == NULL, "%s", keys[k]->name);
            cr_assert(!words_have(&names, keys[k]->name), "two kinds have %s", keys[k]->name);
            words_add(&names, keys[k]->name);
        }
    }
    cr_assert_leq(names.count, MAX_KEYS);
}

Test(references, against_chooses_one_kind) {
    static const char *const WRONG[][2] = {
        {"{}", "name a reference, with one of known, file, rusanov, radial"},
        {"{`fields`: {}}", "\"fields\" goes with \"file\", which is missing"},
        {"{`file`: `t.txt`, `radial`: {}}", "radial: it does not go with \"file\""},
        {"{`fille`: `t.txt`}", "did you mean \"file\"?"},
        {"`exakt`", "did you mean \"exact\"?"},
        {"3", "expected one of exact, self; a known value is for a quantity or a probe"},
        {"`self`", "one run has no error against itself"}};
    put("t.txt", "x u\n0 1\n1 1\n");
    for (size_t i = 0; i < COUNT(WRONG); i++) {
        AUTO_FREE char *check =
            formatted("{`kind`: `error`, `field`: `u`, `against`: %s, `max`: 1}", WRONG[i][0]);
        write_table_case("", "", check);
        EXITS(2, "machgate validate case.json");
        PRINTS(WRONG[i][1]);
    }
}

Test(references, a_reference_solver_has_no_field_under_a_name_of_the_result) {
    put("t.txt", "x T\n0.25 1\n0.75 1\n");
    write_table_case("`parameters`: {`eps`: 1, `gamma`: 2}, `initial`: {`rho`: 1},"
                     "`grid`: {`x`: {`range`: [0, 1], `cells`: 2}},",
                     "",
                     "{`kind`: `error`, `field`: `T`, `against`: {`rusanov`: {}}, `max`: 1e-9}");
    EXITS(2, "machgate validate case.json");
    PRINTS("gives the density, velocity and momentum, not T");
}

/* The solver deletes both files, so they must have been read before it ran. */
Test(references, judging_opens_no_entry_and_no_table) {
    put_json("line.json", "{`format`: 1, `dimensions`: 1, `fields`: {`u`: `1 + x`}}");
    put_json("peak.json", "{`format`: 1, `rows`: [{`u`: 2}]}");
    put("t.txt", "x u\n0 1\n1 2\n");
    put_json("case.json",
             "{`solver`: {`command`: [`sh`, `-c`, `cp $0/t.txt .; rm $0/line.json $0/peak.json`, "
             "`{case_dir}`], `result`: {`file`: `t.txt`}}, `checks`: ["
             "{`kind`: `error`, `field`: `u`, `against`: {`known`: `line.json`}, `max`: 0},"
             "{`kind`: `expect`, `field`: `u`, `norm`: `max`, `atol`: 0,"
             " `value`: {`table`: `peak.json`, `column`: `u`}}]}");
    EXITS(0, "machgate run case.json");
    PRINTS("2 passed");
    cr_assert(!path_exists("line.json"));
}

/* Neighbouring runs with the same settings share them, whichever parameter varies faster. */
Test(references, each_run_has_its_own_settings) {
    static const char *const SWEEPS[] = {"`parameters`: {`a`: [1, 2], `b`: [1, 2]},",
                                         "`parameters`: {`b`: [1, 2], `a`: [1, 2]},"};
    put_json("level.json", "{`format`: 1, `dimensions`: 1, `settings`: {`c`: {`means`: `u`}}, "
                           "`fields`: {`u`: `c`}}");
    put("t.txt", "x u\n0 0\n1 0\n");
    for (size_t i = 0; i < COUNT(SWEEPS); i++) {
        write_table_case(
            SWEEPS[i], "",
            "{`kind`: `error`, `field`: `u`, `norm`: `linf`, `value`: `3*a`, `atol`: 0,"
            " `against`: {`known`: `level.json`, `with`: {`c`: `3*a`}}}");
        EXITS(0, "machgate run case.json");
        cr_assert_eq(json_count(json_get(check_number_of(0), "measurements")), 4);
    }
}

Test(references, an_extruded_entry_has_no_velocity_along_the_axes_that_it_gains) {
    static const char CHECK[] = "{`kind`: `error`, `field`: `v`, `norm`: `linf`, `max`: 0.1, "
                                "`against`: {`known`: `sod`, `extruded`: true}}";
    put("t.txt", "x y v\n0 0 0\n1 0 0\n0 1 0\n1 1 0.25\n");
    write_table_case("", "", CHECK);
    EXITS(1, "machgate run case.json");
    NEAR(measured(0, 0), 0.25, 0.0);
}

Test(references, a_profile_does_not_pass_for_a_cut_along_another_line) {
    put("t.txt", "x y u\n0 0.5 1\n1 0.5 1\n");
    write_table_case("`exact`: {`u`: 1},", "",
                     "{`kind`: `error`, `field`: `u`, `cut`: {`y`: 0.5}, `max`: 0},"
                     "{`kind`: `error`, `field`: `u`, `cut`: {`y`: 0.9}, `max`: 0}");
    EXITS(1, "machgate run case.json");
    STATUS(0, "passed");
    PRINTS("the result is only at y = 0.5, and is wanted at 0.9");
}

/* rho = 1 + y², which a cubic follows exactly and a straight line misses by 1/64. */
Test(references, a_table_and_a_result_of_one_file_get_one_verdict) {
    static const char *const FORMS[] = {
        "`result`: {`file`: `t.txt`}",
        "`table`: {`file`: `t.txt`, `columns`: {`x`: `x`, `y`: `y`, `rho`: `rho`}}"};
    EXITS(0, "awk 'BEGIN { print \"x y rho\"; for (y = 0.125; y < 1; y += 0.25) for (x = 0; x < 2; "
             "x++) printf \"%%d %%.17g %%.17g\\n\", x, y, 1 + y*y }' > t.txt");
    for (size_t i = 0; i < COUNT(FORMS); i++) {
        put_json("case.json",
                 "{`time`: {`end`: 1}, `exact`: {`rho`: `1 + y^2`}, `solver`: {`command`: [`cp`, "
                 "`{case_dir}/t.txt`, `.`], %s}, `checks`: [{`kind`: `error`, `field`: `rho`, "
                 "`norm`: `linf`, `cut`: {`y`: 0.5}, `max`: 1e-5}]}",
                 FORMS[i]);
        EXITS(0, "machgate run case.json");
        NEAR(measured(0, 0), 0.0, 1e-15);
    }
}
