#include "harness/mutation/rebuild.h"

#include "harness/base/files.h"
#include "harness/base/paths.h"

#include <fcntl.h>
#include <sys/stat.h>

static void touch_all(const Bench *bench, const Words *files) {
    for (size_t i = 0; i < files->count; i++) {
        AUTO_FREE char *path = path_join(bench->copy, files->items[i]);
        utimensat(AT_FDCWD, path, NULL, AT_SYMLINK_NOFOLLOW);
    }
}

/* The sources are touched for the sake of stamp files, which are copied like any other. */
static bool make_fresh_copy(Rebuilder *r, Error *error) {
    const Bench *bench = r->bench;
    for (size_t phase = 0; phase < PHASES; phase++) {
        words_free(&r->outdated[phase]);
    }
    if (!copy_make(bench->campaign->tree, bench->copy, bench->with_compiled, error)) {
        return false;
    }
    touch_all(bench, &bench->campaign->dependents.affected);
    return bench->mutant == NULL ||
           copy_plant(bench->campaign->tree, bench->copy, bench->mutant, true, error);
}

/* Watches every program in the copy. The cases may open a source too, as they do a script or an
 * input deck. */
static bool learn_cases(Rebuilder *r, Error *error) {
    AUTO(words_free) Words files = files_under(r->bench->copy);
    AUTO(words_free) Words watched = {0};
    AUTO(words_free) Words opened = {0};
    for (size_t i = 0; i < files.count; i++) {
        AUTO_FREE char *path = path_join(r->bench->copy, files.items[i]);
        if (!is_link(path) && compiled_kind(path) == PROGRAM_FILE) {
            words_add(&watched, files.items[i]);
        }
    }
    const size_t program_count = watched.count;
    words_extend(&watched, &r->bench->campaign->dependents.affected);
    const uint64_t state_before = state_of_copy(r->bench, &files);
    const bool ran = bench_run_watching(r->bench, CASES, &watched, &opened, error);
    AUTO(words_free) Words files_after = files_under(r->bench->copy);
    r->cases_write_in_copy = state_of_copy(r->bench, &files_after) != state_before;
    for (size_t i = 0; i < watched.count; i++) {
        const bool used = sorted_words_have(&opened, watched.items[i]);
        if (i < program_count) {
            sites_add_program(&r->sites, watched.items[i], used);
        } else if (used) {
            words_add(&r->sources[CASES], watched.items[i]);
        }
    }
    return ran;
}

bool rebuilder_learn(Rebuilder *r, Phase phase, Error *error) {
    if (phase == BUILD) {
        rebuilder_free(r);
    }
    if (phase == CASES) {
        r->sites = sites_find(r->bench);
        return learn_cases(r, error);
    }
    return (phase != BUILD || make_fresh_copy(r, error)) &&
           bench_run_watching(r->bench, phase, &r->bench->campaign->dependents.affected,
                              &r->sources[phase], error);
}

/* A build of the cases takes a touched file of its copy from the source again, with a new date.
 * Returns whether any of them reads the file. */
static bool touch_duplicates(Rebuilder *r, const char *file) {
    AUTO(words_free) Words duplicates = duplicates_of(&r->sites, file);
    touch_all(r->bench, &duplicates);
    for (size_t i = 0; i < duplicates.count; i++) {
        words_add_once(&r->outdated[CASE_BUILDS], duplicates.items[i]);
    }
    return duplicates.count > 0;
}

/* Plants a mutant or takes it out again, and touches every file that this affects. Sets `*untraced`
 * if those may not be all that the build has to read again. */
static bool change_files(Rebuilder *r, const Mutant *mutant, bool edited, bool *untraced,
                         Error *error) {
    if (mutant == NULL) {
        return true;
    }
    const Bench *bench = r->bench;
    for (size_t e = 0; e < mutant->edit_count; e++) {
        const MutatedFile *file =
            dependents_of(&bench->campaign->dependents, mutant->edits[e].file);
        const Words *affected = &file->affected;
        touch_all(bench, affected);
        const bool is_built = touch_duplicates(r, affected->items[0]) ||
                              sorted_words_have(&r->sources[BUILD], affected->items[0]);
        *untraced |= file->untraced && is_built;
        for (size_t i = 1; i < affected->count; i++) {
            touch_duplicates(r, affected->items[i]);
        }
        for (size_t phase = 0; phase < PHASES; phase++) {
            for (size_t i = 0; i < affected->count; i++) {
                if (sorted_words_have(&r->sources[phase], affected->items[i])) {
                    words_add_once(&r->outdated[phase], affected->items[i]);
                }
            }
        }
    }
    return copy_plant(bench->campaign->tree, bench->copy, mutant, edited, error);
}

/* What the command does not open stays outdated. A build of the cases makes sure by itself that it
 * reads a changed file of its copy. */
static bool run_on_outdated(Rebuilder *r, Phase phase, Error *error) {
    AUTO(words_free) Words outdated = r->outdated[phase];
    AUTO(words_free) Words opened = {0};
    r->outdated[phase] = (Words){0};
    const bool ran = bench_run_watching(r->bench, phase, &outdated, &opened, error);
    for (size_t i = 0; i < outdated.count; i++) {
        if (!sorted_words_have(&opened, outdated.items[i]) &&
            !sorted_words_have(&r->sites.duplicates, outdated.items[i])) {
            words_add(&r->outdated[phase], outdated.items[i]);
        }
    }
    return ran;
}

static bool build_from_scratch(Rebuilder *r, Error *error) {
    Bench *bench = r->bench;
    r->from_scratch++;
    return make_fresh_copy(r, error) && bench_run(bench, BUILD, error) &&
           (bench->status != 0 || bench_run(bench, CASE_BUILDS, error));
}

static bool build_incrementally(Rebuilder *r, Error *error) {
    const Bench *bench = r->bench;
    sites_expect_links(&r->sites, bench, r->outdated);
    if (!run_on_outdated(r, BUILD, error) ||
        (bench->status == 0 && !run_on_outdated(r, CASE_BUILDS, error))) {
        return false;
    }
    if (bench->status != 0) {
        return true;
    }
    if (r->outdated[BUILD].count + r->outdated[CASE_BUILDS].count > 0) {
        return build_from_scratch(r, error);
    }
    if (sites_have_linked(&r->sites, bench)) {
        return true;
    }
    if (!build_from_scratch(r, error)) {
        return false;
    }
    r->from_scratch -= sites_were_right(&r->sites, bench);
    return true;
}

bool rebuilder_build(Rebuilder *r, const Mutant *mutant, Error *error) {
    const Mutant *last = r->bench->mutant;
    bool untraced = false;
    r->bench->mutant = mutant;
    return change_files(r, last, false, &untraced, error) &&
           change_files(r, mutant, true, &untraced, error) &&
           (untraced ? build_from_scratch(r, error) : build_incrementally(r, error));
}

bool rebuilder_run_then(Rebuilder *r, Error *error) {
    Bench *bench = r->bench;
    if (!run_on_outdated(r, THEN, error)) {
        return false;
    }
    if (r->outdated[THEN].count == 0 || bench->timed_out || bench_declines(bench)) {
        return true;
    }
    return build_from_scratch(r, error) && bench_run(bench, THEN, error);
}

void rebuilder_free(Rebuilder *r) {
    for (size_t phase = 0; phase < PHASES; phase++) {
        words_free(&r->sources[phase]);
        words_free(&r->outdated[phase]);
    }
    sites_free(&r->sites);
}
