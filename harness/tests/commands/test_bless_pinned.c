/* `machgate bless --pinned` rewrites the numbers that moved, and nothing else. */
#include "harness/tests/support.h"

#include <unistd.h>

SANDBOXED(bless_pinned);

/* The scalars q and r are what the file `numbers` says, in which n stands for that parameter. */
#define SOLVER                                                                                     \
    "`solver`: {`command`: [`awk`, `-v`, `n={n}`, `-f`, `{case_dir}/numbers`], "                   \
    "`scalars`: {`q`: {`pattern`: `q = (.+)`}, `r`: {`pattern`: `r = (.+)`}}}"
#define PIN(quantity, value)                                                                       \
    "{`kind`: `expect`, `quantity`: " quantity ", `value`: " value ", `rtol`: 1e-8}"
#define BLESS "machgate bless --pinned --reason why "

static void solver_gives(const char *q, const char *r) {
    put("numbers", "BEGIN { printf \"q = %%.16e\\nr = %%.16e\\n\", %s, %s }\n", q, r);
}

static void write_pinned(const char *path, const char *n, const char *checks) {
    put_json(path, "{`parameters`: {`n`: %s}, " SOLVER ",\n`checks`: [%s]}\n", n, checks);
}

static void is_refused(int code, const char *arguments, const char *words) {
    static const char DIGESTS[] = "find . -name machgate-out -prune -o -path '*.golden*' -type f "
                                  "-print -o -name '*.json' -print | sort | xargs cksum";
    EXITS(0, "%s > before", DIGESTS);
    EXITS(code, BLESS "%s", arguments);
    PRINTS(words);
    EXITS(0, "%s | diff - before", DIGESTS);
}

Test(bless_pinned, only_the_digits_that_moved_change_in_any_encoding) {
    static const char TEXT[] =
        "{ `title`:\t`ε 𝜌 `,`description`: `\\`value\\`: 1.5`, `parameters`: {`n`: 1}, " SOLVER
        ",\r\n"
        "`checks`: [\r\n  {`kind`: `expect`, `quantity`: `q`, `\\u0076alue`\r\n :\t%s,`rtol`: "
        "1e-8},"
        "{`name`: `é 𝜌`, `kind`: `expect`, `quantity`: `r`, `atol`: 0, `value`:%s},\r\n"
        "{`kind`: `expect`, `quantity`: `q`, `value`: 3.30E-1, `atol`: 0.1, `name`: `𝜌`}]}";
    static const char *const SAVED_AS[] = {"cat", "sed '1s/^/\\xef\\xbb\\xbf/'",
                                           "iconv -f UTF-8 -t UTF-16", "iconv -f UTF-8 -t UTF-16BE",
                                           "iconv -f UTF-8 -t UTF-16LE"};
    solver_gives("1/3", "-120");
    put_json("old", TEXT, "1.5", "7.000000");
    put_json("new", TEXT, "0.333333333333", "-120");
    for (size_t i = 0; i < COUNT(SAVED_AS); i++) {
        EXITS(0, "%s < old > case.json; %s < new > wanted", SAVED_AS[i], SAVED_AS[i]);
        EXITS(0, BLESS "case.json");
        PRINTS("case.json:4: expect q, from 1.5 to 0.3333");
        PRINTS("re-pinned 2 values in 1 file: why");
        EXITS(0, "cmp case.json wanted");
    }
    EXITS(0, "machgate run case.json");
    EXITS(0, BLESS "case.json");
    PRINTS("0 re-pinned");
}

Test(bless_pinned, a_file_keeps_its_links_and_permissions) {
    solver_gives("2", "0");
    write_pinned("real", "1", PIN("`q`", "1"));
    EXITS(0, "chmod 640 real; ln real hard; ln -s real case.json");
    EXITS(0, BLESS "case.json");
    EXITS(0, "test -L case.json && test $(stat -c %%a real) = 640 && grep '\"value\": 2,' hard");
}

Test(bless_pinned, published_values_expressions_and_expected_failures_are_left) {
    solver_gives("2", "5");
    put_json("paper.json", "{`format`: 1, `citation`: `A`, `rows`: [{`q`: 1}]}");
    write_pinned(
        "case.json", "1",
        PIN("`q`", "{`table`: `paper.json`, `column`: `q`}") "," PIN("`q`", "`1.0`") "," PIN(
            "`q`", "`n`") "," PIN("`q`", "9, `expect_failure`: `no`") "," PIN("`q`",
                                                                              "2, "
                                                                              "`expect_failure`: "
                                                                              "`no`") "," PIN("`r`",
                                                                                              "4"));
    EXITS(0, "sed 's/\"value\": 4/\"value\": 5/' case.json > wanted; cp paper.json table");
    EXITS(1, BLESS "case.json");
    PRINTS("case › expect q as it is, since its value is a published one");
    PRINTS("expect q (2) as it is, since its value is an expression");
    PRINTS("expect q (5) as it is, since it is expected to fail");
    PRINTS("1 re-pinned, 4 left failing");
    EXITS(0, "cmp case.json wanted && cmp paper.json table");
}

Test(bless_pinned, a_failure_in_any_case_keeps_every_value_and_golden_as_it_is) {
    solver_gives("1", "1");
    write_pinned("a.json", "1", PIN("`q`", "1") ", {`kind`: `golden`, `atol`: 0}");
    write_pinned("b.json", "1", "{`kind`: `expect`, `quantity`: `r`, `max`: 1.5}");
    EXITS(0, "machgate bless . --reason first");
    solver_gives("2", "2");
    is_refused(1, ".", "/b: its check expect r fails, and is not pinned");
    is_refused(1, ". --check 'expect'", "no value and no golden was written");
    solver_gives("log(-1)", "1");
    is_refused(1, ".", "/a: ");
    solver_gives("2", "1");
    put("broken.json", "{\"checks\": 1");
    is_refused(2, ".", "broken.json");
    EXITS(0, "rm broken.json");
    EXITS(0, BLESS ".");
    PRINTS("1 re-pinned, 0 left failing, 1 blessed, 0 refused");
    EXITS(0, "machgate run .");
}

Test(bless_pinned, one_value_must_serve_all_its_runs_and_fields) {
    write_pinned("case.json", "[1, 2, 3]", PIN("`q`", "1") "," PIN("`r`", "1"));
    solver_gives("2", "n");
    is_refused(1, "case.json", "expect r gives 3 with n=3. No one value serves both");
    solver_gives("2", "5 + 4.9e-8 * n"); /* only the middle is near enough to both ends */
    EXITS(0, BLESS "case.json");
    EXITS(0, "machgate run case.json");
    write_pinned("case.json", "1", PIN("[`q`, `r`]", "2"));
    is_refused(1, "case.json", "No one value serves both");
    is_refused(1, "case.json --check 'expect r'", "No one value serves both");
}

Test(bless_pinned, the_draws_that_pass_count_too) {
    write_pinned("case.json", "{`between`: [0, 1]}",
                 "{`kind`: `expect`, `quantity`: `q`, `value`: 0.7, `atol`: 0.3}");
    solver_gives("0.4 + 0.9 * n", "0");
    is_refused(1, "case.json", "No one value serves both");
}

Test(bless_pinned, a_value_in_a_base_moves_only_for_all_its_cases) {
    write_pinned("all.base.json", "1", PIN("`q`", "1"));
    put_json("a.json", "{`extends`: `all.base.json`}");
    put_json("deep/b.json", "{`extends`: `../all.base.json`, `parameters`: {`n`: 2}}");
    solver_gives("n + 1", "0");
    EXITS(0, "ln -s ../numbers deep");
    is_refused(1, ".", "all.base.json:2: ");
    solver_gives("7", "0");
    is_refused(1, "a.json", "b.json, which was not run");
    is_refused(1, ". -k b", "a.json, which was not run");
    EXITS(0, BLESS ".");
    PRINTS("re-pinned 1 value in 1 file");
    EXITS(0, "machgate run .");
}

Test(bless_pinned, a_value_is_not_pinned_more_finely_than_the_solver_prints) {
    put("numbers", "BEGIN { printf \"q = %%.5e\\nr = 0\\n\", 1/3 }\n");
    write_pinned("case.json", "1", PIN("`q`", "1"));
    is_refused(1, "case.json", "too few digits");
}

Test(bless_pinned, check_chooses_what_is_rewritten_and_without_scheme_does_not) {
    solver_gives("2", "3");
    write_pinned("case.json", "1",
                 PIN("`q`", "1") "," PIN("`r`", "1") ", {`kind`: `golden`, `atol`: 0}");
    EXITS(1, BLESS "case.json --check 'expect q'");
    PRINTS("expect r as it is, since --check does not name it");
    cr_assert_not(path_exists("case.golden"));
    EXITS(0, BLESS "case.json --without scheme");
    EXITS(0, "machgate run case.json");
}

Test(bless_pinned, a_file_that_was_edited_meanwhile_is_kept) {
    put("numbers",
        "BEGIN { print \"q = 2.000000000000\\nr = 0\"; system(\"echo >> '%s/case.json'\") }\n",
        getcwd((char[4096]){0}, 4096));
    write_pinned("case.json", "1", PIN("`q`", "1"));
    EXITS(2, BLESS "case.json");
    PRINTS("was edited while its case ran");
    HAS(contents("case.json"), "\"value\": 1,");
}

/* The last run limits the size of machgate's files to 2000 bytes. In turn, each case file has just
 * that size before its number grows, and then the golden has more, through its long reason. */
Test(bless_pinned, a_full_disk_leaves_every_file_as_it_was) {
    put("numbers", "BEGIN { printf \"q = %%.16e\\nr = 0\\n\", 1/3\n"
                   "  system(\"mkdir $TOP/ran || prlimit --pid $MAIN --fsize=2000\") }\n");
    static const char *const PADDED[] = {"a.json", "b.json", "neither"};
    for (size_t i = 0; i < COUNT(PADDED); i++) {
        write_pinned("a.json", "1", PIN("`q`", "1") ", {`kind`: `golden`, `atol`: 0}");
        write_pinned("b.json", "1", PIN("`q`", "1"));
        EXITS(0,
              "rm -rf ran; touch %s; printf '%%*s' $((2000 - $(wc -c < %s))) '' >> %s; cat ?.json "
              "> before",
              PADDED[i], PADDED[i], PADDED[i]);
        EXITS(2, "set -o pipefail; (export MAIN=$BASHPID TOP=$PWD GCOV_PREFIX=gcov; exec machgate "
                 "bless -j 1 "
                 "--pinned --reason $(seq -s - 900) a.json b.json) 2>&1 | cat");
        PRINTS("nothing is blessed");
        EXITS(0, "cat ?.json | cmp - before && test -z \"$(ls -A | grep golden)\"");
    }
}
