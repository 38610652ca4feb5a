#include "harness/mutation/rebuild.h"

#include "harness/base/files.h"
#include "harness/base/paths.h"
#include "harness/case/file_digests.h"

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
    const bool ran = bench_run_watching(r->bench, CASES, &watched, &opened, error);
    for (size_t i = 0; i < watched.count; i++) {
        const bool used = sorted_words_have(&opened, watched.items[i]);
        if (i < program_count) {
            words_add(used ? &r->programs : &r->other_programs, watched.items[i]);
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
        return learn_cases(r, error);
    }
    return (phase != BUILD || make_fresh_copy(r, error)) &&
           bench_run_watching(r->bench, phase, &r->bench->campaign->dependents.affected,
                              &r->sources[phase], error);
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
        *untraced |= file->untraced && sorted_words_have(&r->sources[BUILD], affected->items[0]);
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

/* What the command does not open stays outdated. */
static bool run_on_outdated(Rebuilder *r, Phase phase, Error *error) {
    AUTO(words_free) Words outdated = r->outdated[phase];
    AUTO(words_free) Words opened = {0};
    r->outdated[phase] = (Words){0};
    const bool ran = bench_run_watching(r->bench, phase, &outdated, &opened, error);
    for (size_t i = 0; i < outdated.count; i++) {
        if (!sorted_words_have(&opened, outdated.items[i])) {
            words_add(&r->outdated[phase], outdated.items[i]);
        }
    }
    return ran;
}

static bool build_from_scratch(Rebuilder *r, Error *error) {
    r->from_scratch++;
    return make_fresh_copy(r, error) && bench_run(r->bench, BUILD, error);
}

static Hash last_write(const char *path) {
    struct stat status = {0};
    stat(path, &status);
    AUTO_FREE char *text = formatted("%ju %jd %ld", (uintmax_t)status.st_ino,
                                     (intmax_t)status.st_ctim.tv_sec, status.st_ctim.tv_nsec);
    return hash_text(text);
}

/* A number that changes when `describe_file` changes for any of the files. */
static uint64_t state_of(const Bench *bench, const Words *files,
                         Hash (*describe_file)(const char *)) {
    uint64_t bits = HASH_START;
    for (size_t i = 0; i < files->count; i++) {
        AUTO_FREE char *path = path_join(bench->copy, files->items[i]);
        const Hash hash = describe_file(path);
        bits = hash_more(bits, hash.text, strlen(hash.text));
    }
    return bits;
}

/* The build linked only programs that no case runs. If a build from scratch leaves the cases' own
 * programs the same to the byte, that was right, and these sources are not doubted again. */
static bool check_other_programs(Rebuilder *r, const Words *sources, Error *error) {
    const uint64_t content = state_of(r->bench, &r->programs, file_digest);
    if (!build_from_scratch(r, error)) {
        return false;
    }
    if (content == state_of(r->bench, &r->programs, file_digest)) {
        words_extend(&r->in_other_programs, sources);
        r->from_scratch--;
    }
    return true;
}

static bool build_incrementally(Rebuilder *r, Error *error) {
    Bench *bench = r->bench;
    AUTO(words_free) Words to_link = {0};
    for (size_t i = 0; r->programs.count > 0 && i < r->outdated[BUILD].count; i++) {
        if (!words_have(&r->in_other_programs, r->outdated[BUILD].items[i])) {
            words_add(&to_link, r->outdated[BUILD].items[i]);
        }
    }
    const uint64_t programs = state_of(bench, &r->programs, last_write);
    const uint64_t other_programs = state_of(bench, &r->other_programs, last_write);
    if (!run_on_outdated(r, BUILD, error)) {
        return false;
    }
    if (bench->status != 0) {
        return true;
    }
    if (r->outdated[BUILD].count > 0) {
        return build_from_scratch(r, error);
    }
    if (to_link.count == 0 || programs != state_of(bench, &r->programs, last_write)) {
        return true;
    }
    return other_programs != state_of(bench, &r->other_programs, last_write)
               ? check_other_programs(r, &to_link, error)
               : build_from_scratch(r, error);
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
    words_free(&r->programs);
    words_free(&r->other_programs);
    words_free(&r->in_other_programs);
}
