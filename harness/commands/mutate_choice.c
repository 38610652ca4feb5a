/* What `machgate mutate` works on: the cases, the source, its builds and the mutants. */
#include "harness/base/files.h"
#include "harness/base/paths.h"
#include "harness/base/size_limits.h"
#include "harness/base/stamp.h"
#include "harness/code/statements.h"
#include "harness/commands/mutate_command.h"

static const char DEFAULT_FILES[] = "solver/*.[ch]";

/* No file is added to a copy, so its builds need not look for new ones. */
static const char DEFAULT_BUILD[] =
    "{ test -f build/CMakeCache.txt || cmake -S . -B build -DMACHGATE_TESTS=OFF"
    " -DMACHGATE_MUTANTS=ON -DCMAKE_SUPPRESS_REGENERATION=ON"
    " $(command -v ninja >/dev/null && echo -G Ninja); } && cmake --build build --target machgate";

bool takes_defaults(const MutateCommand *s) {
    return !option_given(s->options, OPT_FILES) && s->campaign.build != NULL;
}

static const char *list_path(MutateCommand *s, OptionId id, const char *usual) {
    const char *path = arena_keep(&s->arena, path_join(s->tree.root, usual));
    const bool applies = takes_defaults(s) && path_exists(path);
    return option_text(s->options, id, applies ? path : NULL);
}

static bool is_to_be_mutated(const MutateCommand *s, const char *pattern, const char *file) {
    if (option_given(s->options, OPT_FILES) || takes_defaults(s)) {
        return path_matches(pattern, file);
    }
    AUTO_FREE char *path = path_join(s->tree.root, file);
    bool is_built = false;
    for (size_t i = 0; i < s->builds.count; i++) {
        is_built = is_built || path_within(s->builds.items[i]->recipe.source, path) != NULL;
    }
    return is_built && (language_of(file) == C_LIKE || language_of(file) == HEADER);
}

static bool generate(MutateCommand *s, Error *error) {
    const Words *patterns = &s->options->values[OPT_FILES];
    bool good = true;
    for (size_t p = 0; good && p < (patterns->count > 0 ? patterns->count : 1); p++) {
        const char *pattern = patterns->count > 0 ? patterns->items[p]
                              : takes_defaults(s) ? DEFAULT_FILES
                                                  : "the endings of C and C++";
        bool matched = false;
        for (size_t i = 0; i < s->tree.files.count; i++) {
            if (is_to_be_mutated(s, pattern, s->tree.files.items[i])) {
                words_add_once(&s->files, s->tree.files.items[i]);
                matched = true;
            }
        }
        good = matched || fail(error, "no file in %s matches %s; see --source and --files",
                               s->tree.root, pattern);
    }
    for (size_t i = 0; good && i < s->files.count; i++) {
        AUTO_FREE char *path = path_join(s->tree.root, s->files.items[i]);
        AUTO(text_free) Text content = {0};
        good = read_file(path, MAX_CASE_BYTES, &content, error);
        mutants_generate(s->files.items[i], text_string(&content), &s->mutants);
    }
    return good;
}

static bool narrow_to_changes(MutateCommand *s, Error *error) {
    AUTO_FREE char *commit =
        git_commit_since(s->tree.root, option_text(s->options, OPT_SINCE, ""), error);
    AUTO(git_changes_free) GitChanges changes = {0};
    return commit != NULL && git_changes_read(s->tree.root, commit, &changes, error) &&
           mutants_keep_changed(&s->mutants, &changes, error) &&
           (s->mutants.count > 0 || find_changed_code(&changes, &s->files, &s->unmutated, error));
}

static bool collect_mutants(MutateCommand *s, Error *error) {
    const Options *options = s->options;
    const char *only = option_text(options, OPT_ONLY, "");
    const char *named = list_path(s, OPT_NAMED, "solver/tests/named_mutants.json");
    s->harmless = list_path(s, OPT_HARMLESS, "solver/tests/harmless_mutants.json");
    bool good = (named == NULL || same_text(only, "generated") ||
                 mutants_read_named(named, s->tree.root, &s->mutants, error)) &&
                (same_text(only, "named") ||
                 (generate(s, error) &&
                  (s->harmless == NULL || mutants_mark_harmless(s->harmless, &s->mutants, error))));
    good = good && (s->mutants.count > 0 || fail(error, "there are no mutants to try")) &&
           (!option_given(options, OPT_SINCE) || narrow_to_changes(s, error));
    if (option_given(options, OPT_SAMPLE)) {
        mutants_sample(&s->mutants, (size_t)option_number(options, OPT_SAMPLE, 1.0),
                       exact_numeral(option_number(options, OPT_SEED, 1.0)).text);
    }
    mutants_shard(&s->mutants, option_shard(options).index, option_shard(options).count);
    return good;
}

bool has_built_in_solver(const Collection *cases) {
    bool built_in = false;
    for (size_t i = 0; i < cases->count; i++) {
        built_in = built_in || cases->cases[i]->driver == DEFAULT_DRIVER;
    }
    return built_in;
}

/* On one line for each command. */
static char *commands_of(const Builds *builds) {
    Text text = {0};
    for (size_t b = 0; b < builds->count; b++) {
        const Recipe *recipe = &builds->items[b]->recipe;
        for (size_t i = 0; i < recipe->command_count; i++) {
            AUTO_FREE char *line = words_joined(&recipe->commands[i], " ");
            text_join(&text, "\n", line);
        }
    }
    return text_take(&text);
}

/* A list of mutants needs no cases, but if some are named they say where the source is. */
static bool read_cases(MutateCommand *s, Error *error) {
    Options *options = s->options;
    const Collection *cases = &s->request.collection;
    const bool is_needed = options->operands.count > 0 || !option_given(options, OPT_LIST);
    if (options->operands.count == 0) {
        AUTO_FREE char *source = path_absolute(option_text(options, OPT_SOURCE, "."));
        words_adopt(&options->operands, path_join(source, "suites/gate"));
    }
    if (is_needed && !(request_gather(options, TO_JUDGE, &s->request, error) &&
                       (print_problems(cases) == 0 || fail(error, "a case is invalid")))) {
        return false;
    }
    s->builds = builds_of_cases(cases);
    const bool cases_build = s->builds.count > 0 && !has_built_in_solver(cases);
    s->campaign.build = option_text(options, OPT_BUILD, cases_build ? NULL : DEFAULT_BUILD);
    if (s->builds.count > 0) {
        s->campaign.case_builds = arena_keep(&s->arena, commands_of(&s->builds));
    }
    return true;
}

/* A build gets the mutants only if its whole source is in the copy. */
static bool confirm_builds_are_copied(const MutateCommand *s, Error *error) {
    bool any = s->campaign.build != NULL;
    for (size_t i = 0; i < s->builds.count; i++) {
        const Recipe *recipe = &s->builds.items[i]->recipe;
        const bool is_copied = path_within(s->tree.root, recipe->source) != NULL;
        if (!is_copied && path_within(recipe->source, s->tree.root) != NULL) {
            return fail(error, "the build \"%s\" needs all of %s; give that as --source",
                        recipe->title, recipe->source);
        }
        any = any || is_copied;
    }
    return any || fail(error, "no build of the cases has its source in %s; leave --source out",
                       s->tree.root);
}

/* A source that is typed keeps its spelling, which a file of the tree may use too. */
static bool scan_source(MutateCommand *s, Error *error) {
    AUTO_FREE char *source = source_folder(s->options, &s->request.collection, &s->builds, error);
    AUTO_FREE char *here = path_absolute(".");
    return source != NULL &&
           tree_scan(option_text(s->options, OPT_SOURCE, same_text(source, here) ? "." : source),
                     NULL, &s->tree, error) &&
           confirm_builds_are_copied(s, error);
}

bool choose_mutants(MutateCommand *s, Error *error) {
    return read_cases(s, error) && scan_source(s, error) && collect_mutants(s, error);
}
