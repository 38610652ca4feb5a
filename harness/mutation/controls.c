#include "harness/mutation/controls.h"

#include "harness/base/files.h"
#include "harness/base/process.h"
#include "reports/render/terminal.h"
#include "reports/results/results.h"

/* No compiler or interpreter takes this. */
static const char DESTROYED[] = "#error\n)(\n";

/* Cases that take next to no time are repeated more often than was asked. */
static const double SPARE_SECONDS = 0.5;
enum { MOST_REPEATS = 30 };

static bool make_destroyed_copy(const Bench *bench, Error *error) {
    bool good = copy_make(bench->snapshot, bench->copy, false, error);
    for (size_t i = 0; good && i < bench->dependents->count; i++) {
        good = copy_replace(bench->copy, bench->dependents->files[i].file, DESTROYED, error);
    }
    return good;
}

static int refuse_other_program(const char *who, Error *error) {
    describe(error,
             "%s even in a copy of the source that does not build, so no mutant would be run. Keep "
             "the cases and all that --build makes inside --source, and name the solver through "
             "{case_dir}",
             who);
    return EXIT_WRONG_REQUEST;
}

bool confirm_build_stays_inside(const Bench *bench, Error *error) {
    static const char *const OUTPUT_OPTIONS[] = {"-o", "-B", "-C", "--build", NULL};
    AUTO_FREE char *build = tree_redirect(bench->campaign->tree, bench->campaign->build, ".");
    AUTO(words_free) Words words = {0};
    Error ignored;
    words_split(&words, build, &ignored);
    for (size_t i = 1; i < words.count; i++) {
        const char *path = words.items[i];
        const bool is_outside = (path[0] == '/' && !starts_with(path, "/dev/")) ||
                                starts_with(path, "~/") || starts_with(path, "$HOME/");
        if (is_outside && position_in(OUTPUT_OPTIONS, words.items[i - 1]) >= 0) {
            return fail(error,
                        "--build has %s %s, so it would write outside the copy of the source; give "
                        "a path from the top of --source",
                        words.items[i - 1], path);
        }
    }
    return true;
}

int confirm_cases_need_copy(Bench *spare, bool warn, Error *error) {
    if (spare->campaign->program[0] != '/') {
        return 0; /* the copy's own machgate runs the cases */
    }
    if (!make_destroyed_copy(spare, error) || !bench_run(spare, CASES, error)) {
        return EXIT_WRONG_REQUEST;
    }
    const bool all_pass = spare->status == 0;
    Error ignored;
    AUTO_JSON cJSON *results = results_read(spare->unchanged_results, &ignored);
    JSON_EACH(entry, json_get(results, "cases")) {
        if (!same_text(status_of(entry), "passed")) {
            continue;
        }
        if (json_text(entry, "file")[0] == '/') {
            AUTO_FREE char *who = formatted("%s passes", json_text(entry, "file"));
            return refuse_other_program(who, error);
        }
        if (warn) {
            print_warning(stdout, json_text(entry, "name"),
                          "it passes without the files that are mutated, so it can catch nothing");
        }
    }
    if (all_pass && !bench_run(spare, BUILD, error)) {
        return EXIT_WRONG_REQUEST;
    }
    return all_pass && spare->status != 0 ? refuse_other_program("the cases pass", error) : 0;
}

/* The phases' first runs do all the work that a mutant could need, so they set the timeouts. `run`
 * times each solve of the cases by itself. */
static int learn_phases(Rebuilder *r, Error *error) {
    static const char *const FAILURES[PHASES] = {
        "the unchanged copy does not build",
        "the unchanged copy does not pass its cases, so no failure could be put down to a mutant",
        "the unchanged copy does not pass the second command (see --then)"};
    Bench *bench = r->bench;
    const size_t last = bench->campaign->then != NULL ? THEN : CASES;
    for (size_t phase = 0; phase <= last; phase++) {
        if (!rebuilder_learn(r, (Phase)phase, error)) {
            return EXIT_WRONG_REQUEST;
        }
        if (bench->status != 0) {
            bench_fail(bench, FAILURES[phase], error);
            return phase == BUILD ? EXIT_WRONG_REQUEST : EXIT_CHECK_FAILED;
        }
    }
    bench->timeouts[BUILD] = 60.0 + 5.0 * bench->seconds[BUILD];
    bench->timeouts[THEN] = 2.0 + 2.0 * bench->seconds[THEN];
    return 0;
}

/* The user's compiled files may be stale, so they are used only if the copy fails without them, as
 * it does when a library comes with no source. */
static int learn_with_compiled_files(Rebuilder *r, Error *error) {
    r->bench->with_compiled = true;
    const int code = learn_phases(r, error);
    if (code == 0 && r->sources[BUILD].count + r->sources[CASES].count == 0) {
        describe(error, "the copy passes only with the compiled files of the source, and --build "
                        "reads none of the files to mutate; give a command that compiles them");
        return EXIT_WRONG_REQUEST;
    }
    return code;
}

static int refuse_flaky(const Bench *bench, Error *error) {
    bench_fail(
        bench,
        "the unchanged copy passed at first and then failed, so no failure could be put down "
        "to a mutant",
        error);
    return EXIT_CHECK_FAILED;
}

int confirm_unchanged_passes(Rebuilder *r, size_t times, Error *error) {
    Bench *bench = r->bench;
    int code = learn_phases(r, error);
    if (code != 0 && !bench->interrupted && bench->snapshot->has_compiled_files) {
        code = learn_with_compiled_files(r, error);
    }
    const double deadline = clock_seconds() + SPARE_SECONDS;
    for (size_t done = 1; code == 0 && done < MOST_REPEATS; done++) {
        if (done >= times && clock_seconds() + bench->seconds[CASES] > deadline) {
            break;
        }
        if (!bench_run(bench, CASES, error)) {
            return EXIT_WRONG_REQUEST;
        }
        code = bench->status != 0 ? refuse_flaky(bench, error) : 0;
    }
    return code;
}

int confirm_still_passes(Rebuilder *r, Error *error) {
    Bench *bench = r->bench;
    bool ran = rebuilder_build(r, NULL, error);
    ran = ran && (bench->status != 0 || bench_run(bench, CASES, error));
    ran = ran &&
          (bench->status != 0 || bench->campaign->then == NULL || rebuilder_run_then(r, error));
    if (!ran) {
        return EXIT_WRONG_REQUEST;
    }
    return bench->status != 0 ? refuse_flaky(bench, error) : 0;
}
