#include "harness/mutation/controls.h"

#include "harness/base/process.h"
#include "reports/render/terminal.h"

/* No compiler or interpreter takes this. */
static const char DESTROYED[] = "#error\n)(\n";

/* Cases that take next to no time are repeated more often than was asked. */
static const double SPARE_SECONDS = 0.5;
enum { MOST_REPEATS = 29 };

static bool make_destroyed_copy(const Bench *bench, Error *error) {
    bool good = copy_make(bench->campaign->tree, bench->copy, false, error);
    for (size_t i = 0; good && i < bench->campaign->dependents.count; i++) {
        good =
            copy_replace(bench->copy, bench->campaign->dependents.files[i].file, DESTROYED, error);
    }
    return good;
}

static bool refuse_other_program(const char *who, Error *error) {
    return fail(
        error,
        "%s even in a copy of the source that does not build, so no mutant would be run. Keep "
        "the cases and all that --build makes inside --source, and name the solver through "
        "{case_dir}",
        who);
}

static bool stays_inside(const Tree *tree, const char *who, const char *command, Error *error) {
    static const char *const OUTPUT_OPTIONS[] = {"-o", "-B", "-C", "--build", NULL};
    AUTO_FREE char *build = tree_redirect(tree, command != NULL ? command : "", ".");
    AUTO(words_free) Words words = {0};
    words_split(&words, build, IGNORED_ERROR);
    for (size_t i = 1; i < words.count; i++) {
        const char *path = words.items[i];
        const bool is_outside = (path[0] == '/' && !starts_with(path, "/dev/")) ||
                                starts_with(path, "~/") || starts_with(path, "$HOME/");
        if (is_outside && position_in(OUTPUT_OPTIONS, words.items[i - 1]) >= 0) {
            return fail(error,
                        "%s has %s %s, so it would write outside the copy of the source; give "
                        "a path from the top of --source",
                        who, words.items[i - 1], path);
        }
    }
    return true;
}

bool confirm_build_stays_inside(const Campaign *campaign, Error *error) {
    return stays_inside(campaign->tree, "--build", campaign->build, error) &&
           stays_inside(campaign->tree, "a build of the cases", campaign->case_builds, error);
}

bool confirm_cases_need_copy(Campaign *campaign, bool warn, Error *error) {
    if (campaign->program[0] != '/') {
        return true; /* the copy's own machgate runs the cases */
    }
    AUTO(bench_close) Bench spare = {0};
    if (!bench_open(&spare, campaign, 0, error) || !make_destroyed_copy(&spare, error) ||
        !bench_run(&spare, CASES, error)) {
        return false;
    }
    const bool all_pass = spare.status == 0;
    AUTO_JSON cJSON *results = results_read(spare.unchanged_results, IGNORED_ERROR);
    JSON_EACH(entry, json_get(results, "cases")) {
        if (!same_text(status_of(entry), "passed")) {
            continue;
        }
        if (json_text(entry, "file")[0] == '/' && campaign->build != NULL) {
            AUTO_FREE char *who = formatted("%s passes", json_text(entry, "file"));
            return refuse_other_program(who, error);
        }
        if (warn) {
            print_warning(stdout, json_text(entry, "name"),
                          "it passes without the files that are mutated, so it can catch nothing");
        }
    }
    return !all_pass || (bench_run(&spare, BUILD, error) &&
                         (spare.status == 0 || refuse_other_program("the cases pass", error)));
}

/* The phases' first runs do all the work that a mutant could need, so they set the timeouts. `run`
 * times each solve of the cases by itself. */
static bool learn_phases(Rebuilder *r, Error *error) {
    static const char *const FAILURES[PHASES] = {
        "the unchanged copy does not build", "a build of the cases fails in the unchanged copy",
        "the unchanged copy does not pass its cases, so no failure could be put down to a mutant",
        "the unchanged copy does not pass the second command (see --then)"};
    Bench *bench = r->bench;
    const size_t last = bench->campaign->then != NULL ? THEN : CASES;
    bench->fails_unchanged = false;
    for (size_t phase = 0; phase <= last; phase++) {
        if (!rebuilder_learn(r, (Phase)phase, error)) {
            return false;
        }
        if (bench->status != 0) {
            bench->fails_unchanged = phase >= CASES;
            return bench_fail(bench, FAILURES[phase], error);
        }
    }
    bench->timeouts[BUILD] = 60.0 + 5.0 * bench->seconds[BUILD];
    bench->timeouts[CASE_BUILDS] = 60.0 + 5.0 * bench->seconds[CASE_BUILDS];
    bench->timeouts[THEN] = 2.0 + 2.0 * bench->seconds[THEN];
    return true;
}

/* The user's compiled files may be stale, so they are used only if the copy fails without them, as
 * it does when a library comes with no source. */
static bool learn_with_compiled_files(Rebuilder *r, Error *error) {
    r->bench->with_compiled = true;
    return learn_phases(r, error) &&
           (r->sources[BUILD].count + r->sites.duplicates.count + r->sources[CASES].count > 0 ||
            fail(error,
                 "the copy passes only with the compiled files of the source, and %s reads none of "
                 "the files to mutate; give a command that compiles them",
                 r->bench->campaign->build != NULL ? "--build" : "the cases' build"));
}

/* Judges the last command, which ran in an unchanged copy that had passed before. */
static bool passed_again(Bench *bench, Error *error) {
    bench->fails_unchanged = bench->status != 0;
    return bench->status == 0 || bench_fail(bench,
                                            "the unchanged copy passed at first and then failed, "
                                            "so no failure could be put down "
                                            "to a mutant",
                                            error);
}

bool confirm_unchanged_passes(Rebuilder *r, Error *error) {
    const Campaign *campaign = r->bench->campaign;
    return learn_phases(r, error) ||
           (!campaign->interrupted && campaign->tree->has_compiled_files &&
            learn_with_compiled_files(r, error));
}

bool confirm_passes_again(Bench *bench, size_t times, Error *error) {
    const double deadline = clock_seconds() + SPARE_SECONDS;
    bool good = true;
    for (size_t done = 0; good && done < MOST_REPEATS; done++) {
        if (done >= times && clock_seconds() + bench->seconds[CASES] > deadline) {
            break;
        }
        good = bench_run(bench, CASES, error) && passed_again(bench, error);
    }
    return good;
}

bool confirm_groups_pass(Bench *bench, const CaseGroups *groups, Error *error) {
    bool good = true;
    for (size_t group = 0; good && group < groups->count; group++) {
        good = run_groups(bench, groups, &group, 1, error) && passed_again(bench, error);
    }
    return good;
}

bool confirm_still_passes(Rebuilder *r, Error *error) {
    Bench *bench = r->bench;
    return rebuilder_build(r, NULL, error) && passed_again(bench, error) &&
           bench_run(bench, CASES, error) && passed_again(bench, error) &&
           (bench->campaign->then == NULL ||
            (rebuilder_run_then(r, error) && passed_again(bench, error)));
}
