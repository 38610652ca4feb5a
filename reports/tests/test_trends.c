/* `run --record` and `trend`, as commands. */
#include "harness/tests/support.h"

SANDBOXED(trends);

static const char GIT[] = "git -c user.name=t -c user.email=t@example.org";

/* Its scalars are read from the files of those names. */
static void write_case(void) {
    put_json("case.json",
             "{`name`: `c<b>`, `solver`: {`command`: [`sh`, `-c`, `cd \\`$0\\`; grep . calm jumps "
             "creeps`, `{case_dir}`],"
             "`scalars`: {`calm`: {`pattern`: `calm:(.*)`}, `jumps`: {`pattern`: `jumps:(.*)`},"
             "`creeps`: {`pattern`: `creeps:(.*)`}}}, `checks`: ["
             "{`kind`: `expect`, `name`: `calm`, `quantity`: `calm`, `max`: 2},"
             "{`kind`: `expect`, `name`: `ju\\`mps é`, `quantity`: `jumps`, `max`: 2},"
             "{`kind`: `expect`, `name`: `creeps`, `quantity`: `creeps`, `max`: 2}]}");
    EXITS(0, "echo 1 | tee calm jumps creeps");
}

static cJSON *trend_in(const char *folder) {
    Error error;
    AUTO_FREE char *path = path_join(folder, "trend.json");
    cJSON *trend = json_read(path, &error);
    cr_assert_not_null(trend, "%s", error.text);
    return trend;
}

Test(trends, a_step_has_its_commit_a_creep_drifts_and_the_steady_is_left_out) {
    write_case();
    EXITS(0,
          "git init -q && for i in 0 1 2 3 4 5 6 7; do echo 1.0$i > creeps; [ $i != 4 ] || echo "
          "1.5 > jumps; "
          "git add calm jumps creeps case.json && %s commit -qm $i && machgate run case.json "
          "--record r/all || exit; "
          "[ $i != 4 ] || { git rev-parse HEAD | tr -d '\\n' > stepped; cp machgate-out/summary.md "
          "then.md; }; done",
          GIT);
    HAS(contents("then.md"), "1 value stepped at this commit");
    HAS(contents("then.md"), "jumps stepped from 1 to 1.5 (+50%)");
    HAS(contents("machgate-out/summary.md"), "0 values stepped at this commit, and 1 drifted");
    HAS(contents("machgate-out/index.html"), "the past of creeps");
    cr_assert_eq(json_count(json_get(
                     json_first(json_get(json_get(check_number_of(2), "past"), "series")), "y")),
                 8);

    EXITS(0, "machgate trend r/all --out t");
    PRINTS("In 8 commits, 1 value stepped, 1 drifted towards a bound, and 1 held steady.");
    AUTO_JSON cJSON *trend = trend_in("t");
    const cJSON *step = json_first(json_get(trend, "steps"));
    cr_assert_str_eq(json_text(step, "commit"), contents("stepped"));
    cr_assert_str_eq(json_text(step, "id"), "c<b>/ju\"mps é//jumps");
    NEAR(json_number(json_first(json_get(trend, "drifts")), "commits_left"), 93.0, 1e-9);
    cr_assert_str_eq(json_text(json_first(json_get(trend, "cases")), "name"), "c<b>");
    HAS(contents("t/trend.html"), "<figcaption>c&lt;b&gt; › ju&quot;mps é: jumps</figcaption>");
    LACKS(contents("t/trend.html"), "//jumps");
    LACKS(contents("t/trend.html"), "calm");
    LACKS(contents("t/trend.html"), "c<b>");
    EXITS(0, "machgate trend r/all --out t --match calm && grep -q calm t/trend.html && ! grep "
             "creeps t/trend.html");
}

Test(trends, writers_at_the_same_time_lose_no_line) {
    write_case();
    EXITS(0, "for i in $(seq 16); do machgate run case.json --out o$i --record r > /dev/null & "
             "done; wait; machgate trend r");
    PRINTS("In 16 commits");
    LACKS(printed(), "warning");
}

Test(trends, the_parts_of_one_commit_are_one_point) {
    write_case();
    EXITS(0, "sed 's/c<b>/other/' case.json > other.json; for i in 1 2; do machgate run case.json "
             "--record r; "
             "machgate run other.json --record r; done; machgate trend r");
    PRINTS("In 2 commits, 0 values stepped, 0 drifted towards a bound, and 6 held steady.");
}

Test(trends, a_report_records_only_the_cases_that_their_runs_did_not) {
    write_case();
    EXITS(0, "sed 's/c<b>/other/' case.json > other.json; machgate run case.json other.json "
             "--shard 1/2 -o one --record r && "
             "machgate run case.json other.json --shard 2/2 -o two");
    EXITS(0, "machgate report one two -o both --record r && test $(wc -l < r) = 2 && cp r kept");
    EXITS(0, "machgate report two one --record r && machgate report both --record r && cmp r kept "
             "&& machgate trend r");
    PRINTS("In 1 commit, 6 values were measured. A trend needs a second commit.");
    LACKS(contents("machgate-out/trend.html"), "steady");
    EXITS(0, "for i in 1 2 3; do machgate run case.json -o again && machgate report again --record "
             "r; done; machgate trend r");
    PRINTS("In 4 commits");
}

Test(trends, whatever_only_resembles_a_record_is_refused_before_anything_runs) {
    static const char *const FILES[] = {
        "printf '{\\n  \"a\": 1\\n}\\n'",
        "printf '{\\n}'",
        "echo '{}'",
        "printf '{\\n\"record\": \"machgate\",\\n\"format\": 1\\n}'",
        "head -c 64 /dev/zero",
        "echo notes; cat good",
        "echo '{\"a\": {}}'; cat good",
        "printf '{\"rec\\nipe\": 1}'"};
    write_case();
    EXITS(0, "machgate run case.json --record good -o earlier");
    for (size_t i = 0; i < COUNT(FILES); i++) {
        EXITS(2, "(%s) > r; cp r kept; machgate run case.json --record r", FILES[i]);
        PRINTS("r: this is not a record");
        LACKS(printed(), "PASS");
        EXITS(2, "machgate report earlier --record r");
        EXITS(0, "cmp r kept");
    }
}

Test(trends, a_record_that_an_editor_saved_is_read_and_added_to) {
    write_case();
    EXITS(0, "machgate run case.json --record plain; printf '\\357\\273\\277' > r; sed 's/$/\\r/' "
             "plain >> r; "
             "machgate run case.json --record r && machgate trend r");
    PRINTS("In 2 commits");
    LACKS(printed(), "warning");
}

Test(trends, a_trend_replaces_no_file_of_the_users) {
    write_case();
    EXITS(0, "machgate run case.json --record t/trend.json; cp t/trend.json kept; machgate trend "
             "t/trend.json -o t");
    EXITS(0, "echo mine > t/trend.html; machgate trend kept -o t");
    EXITS(0, "cmp t/trend.json.kept-1 kept && test $(cat t/trend.html.kept-1) = mine");
}

Test(trends, a_line_torn_anywhere_costs_only_itself) {
    write_case();
    EXITS(0, "machgate run case.json --record whole && machgate run case.json");
    const char *line = contents("whole");
    for (size_t length = 1; length + 1 < strlen(line); length += length < 40 ? 3 : 23) {
        put("r", "%s%.*s", length % 2 == 0 ? line : "", (int)length, line);
        EXITS(0, "machgate report machgate-out --out again --record r && machgate trend r --out t");
        PRINTS(length % 2 == 0 ? "warning: r:2: the line is cut short"
                               : "warning: r:1: the line is cut short");
        PRINTS(length % 2 == 0 ? "In 2 commits" : "In 1 commit,");
    }
}

Test(trends, a_file_that_is_no_record_of_ours_is_refused_and_kept) {
    write_case();
    EXITS(2, "cp case.json kept; machgate run case.json --record case.json");
    PRINTS("case.json: this is not a record");
    EXITS(0, "cmp case.json kept");
    EXITS(2, "machgate trend case.json");
    PRINTS("no whole line of a record");
    EXITS(2, "machgate trend absent");
    EXITS(2, "machgate run case.json --record case.json/r");
    EXITS(0, "! test -e machgate-out/summary.md");
    EXITS(0, "for i in 1 2; do machgate run . --record r.json; done; tail -c +9 r.json > cut; "
             "machgate run case.json --record cut");
    EXITS(2, "machgate trend r.json --match nothing");
    put("newer", "{\"record\":\"machgate\",\"format\":3,\"values\":7}\n");
    EXITS(2, "machgate run case.json --record newer");
    PRINTS("format 3 is newer");
    EXITS(2, "machgate trend newer");
    PRINTS("newer:1: format 3 is newer");
}

Test(trends, a_line_that_does_not_fit_is_taken_back_and_the_verdicts_stay) {
    write_case();
    EXITS(0, "machgate run case.json --record one && yes \"$(cat one)\" | head "
             "-c 511900 | sed '$d' > r");
    EXITS(2, "head -c $((511990 - $(wc -c < r))) /dev/zero | tr '\\0' '\\n' >> r; cp r kept; "
             "prlimit --fsize=512000 machgate run case.json --record r");
    PRINTS("r: cannot write it");
    EXITS(0, "cmp r kept && grep -q PASSED machgate-out/summary.md");
}
