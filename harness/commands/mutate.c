/* `machgate mutate`. */
#include "harness/base/files.h"
#include "harness/base/paths.h"
#include "harness/base/size_limits.h"
#include "harness/base/stamp.h"
#include "harness/commands/request.h"
#include "harness/mutation/report.h"
#include "reports/render/folder.h"

#include <math.h>
#include <stdlib.h>

static const char DEFAULT_FILES[] = "solver/*.[ch]";
static const char DEFAULT_BUILD[] =
    "{ test -f build/CMakeCache.txt || cmake -S . -B build -DMACHGATE_TESTS=OFF"
    " $(command -v ninja >/dev/null && echo -G Ninja); } && cmake --build build --target machgate";
static const char DEFAULT_THEN[] = "solver/tests/sanitized.sh";

/* Criterion brings its own main. */
static const char CAN_BUILD_UNIT_TESTS[] =
    "echo '#include <criterion/criterion.h>' |"
    " ${CC:-cc} -x c - -fsanitize=address,undefined -lcriterion -o /dev/null";

typedef struct {
    Options *options;
    Tree tree;
    Request request;
    Mutants mutants;
    Words files;     /* that mutants are generated from */
    char *unmutated; /* a place of changed code, if the change gives no mutant at all */
    Campaign campaign;
    const char *harmless;
    OutFolder out;
    Arena arena;
} MutateCommand;

/* The defaults are for this project's own solver, so they do not apply to other files. */
static const char *list_path(MutateCommand *s, OptionId id, const char *usual) {
    const char *path = arena_keep(&s->arena, path_join(s->tree.root, usual));
    const bool applies = !option_given(s->options, OPT_FILES) && path_exists(path);
    return option_text(s->options, id, applies ? path : NULL);
}

static bool generate(MutateCommand *s, Error *error) {
    const Words *patterns = &s->options->values[OPT_FILES];
    bool good = true;
    for (size_t p = 0; good && p < (patterns->count > 0 ? patterns->count : 1); p++) {
        const char *pattern = patterns->count > 0 ? patterns->items[p] : DEFAULT_FILES;
        bool matched = false;
        for (size_t i = 0; i < s->tree.files.count; i++) {
            if (path_matches(pattern, s->tree.files.items[i])) {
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

/* A case inside the source is taken from the copy, so that its {case_dir} is the copy's too. */
static bool choose_cases(MutateCommand *s, Error *error) {
    Options *options = s->options;
    if (options->operands.count == 0) {
        words_adopt(&options->operands, path_join(s->tree.root, "suites/gate"));
    }
    if (!request_gather(options, TO_JUDGE, &s->request, error)) {
        return false;
    }
    Words *arguments = &s->campaign.arguments;
    options_forward(
        options,
        OPTION_LIST(OPT_LABEL, OPT_NAME, OPT_SET, OPT_LINEAR_SOLVER, OPT_WITHOUT, OPT_TIMEOUT),
        arguments);
    words_add(arguments, "--");
    for (size_t i = 0; i < options->operands.count; i++) {
        char *inside = tree_relative(&s->tree, options->operands.items[i]);
        words_adopt(arguments, inside != NULL ? inside : path_absolute(options->operands.items[i]));
    }
    bool built_in = false;
    for (size_t i = 0; i < s->request.collection.count; i++) {
        built_in = built_in || s->request.collection.cases[i]->driver == DEFAULT_DRIVER;
    }
    if (built_in || option_given(options, OPT_PROGRAM)) {
        const char *program = option_text(options, OPT_PROGRAM, "build/machgate");
        char *inside = program[0] == '/' ? tree_relative(&s->tree, program) : NULL;
        s->campaign.program = inside != NULL ? arena_keep(&s->arena, inside) : program;
    } else {
        s->campaign.program = arena_keep(&s->arena, own_executable());
    }
    return print_problems(&s->request.collection) == 0 || fail(error, "a case is invalid");
}

/* NULL for none. The default is left out where it cannot run, since nobody asked for it. */
static const char *second_command(const MutateCommand *s) {
    const Options *options = s->options;
    if (option_given(options, OPT_THEN)) {
        const char *command = option_text(options, OPT_THEN, "");
        return same_text(command, "none") ? NULL : command;
    }
    if (option_given(options, OPT_FILES) || option_given(options, OPT_BUILD) ||
        !folder_has(s->tree.root, DEFAULT_THEN)) {
        return NULL;
    }
    AUTO(words_free) Words probe = {0};
    words_add_all(&probe, WORD_LIST("sh", "-c", CAN_BUILD_UNIT_TESTS));
    AUTO_FREE char *built = command_output(&probe);
    if (built == NULL) {
        print_line(
            stderr,
            "machgate: the solver's unit tests are left out: they need Criterion (on Debian, "
            "libcriterion-dev) and a compiler with ASan");
        return NULL;
    }
    return DEFAULT_THEN;
}

/* Outcomes are recalled only for the same source, cases and commands. */
static Hash campaign_digest(const MutateCommand *s) {
    AUTO_FREE char *harmless = s->harmless != NULL ? tree_relative(&s->tree, s->harmless) : NULL;
    AUTO_FREE char *arguments = words_joined(&s->campaign.arguments, "\n");
    AUTO(text_free) Text all = {0};
    text_printf(&all, "%s %s %d\n%s\n%s\n", VERSION, tree_digest(&s->tree, harmless).text,
                s->campaign.thorough, s->campaign.build, arguments);
    if (s->campaign.then != NULL) {
        text_printf(&all, "then %s\n", s->campaign.then);
    }
    for (size_t i = 0; i < s->request.collection.count; i++) {
        document_add_texts(&s->request.collection.cases[i]->document, &all);
    }
    return hash_text(all.data);
}

static int judge_score(const MutateCommand *s, const cJSON *report, Error *error) {
    JSON_EACH(mutant, json_get(report, "mutants")) {
        if (json_text(mutant, "name")[0] != '\0' &&
            same_text(json_text(mutant, "status"), "not built")) {
            return refusal(error, "the named mutant \"%s\" no longer applies: it does not build",
                           json_text(mutant, "name"));
        }
    }
    const cJSON *score = json_get(json_get(report, "scores"), "all");
    const double raw = 100.0 * json_number(score, "together");
    const double least_raw = option_number(s->options, OPT_MIN_RAW_SCORE, 0.0);
    const double least = option_number(s->options, OPT_MIN_SCORE, NAN);
    if ((least > 0.0 || least_raw > 0.0) && s->unmutated != NULL) {
        describe(error,
                 "%s: this code has changed and gives no mutant, so there is no score to meet the "
                 "floor; write a named mutant for it",
                 s->unmutated);
        return EXIT_CHECK_FAILED;
    }
    if (least_raw > 0.0 && s->mutants.count > 0 &&
        !(raw > 0.0 && raw >= least_raw * json_number(score, "built"))) {
        describe(error, "the raw score is below --min-raw-score %g", least_raw);
        return EXIT_CHECK_FAILED;
    }
    const double counted = json_number(score, "built") - json_number(score, "harmless");
    const bool met = json_number(score, "built") > 0.0 &&
                     100.0 * json_number(score, "unpinned") >= least * counted;
    describe(error, "the score with no golden and no pinned value is below --min-score %g", least);
    return isnan(least) || met || s->mutants.count == 0 ? 0 : EXIT_CHECK_FAILED;
}

static int conduct(MutateCommand *s, Error *error) {
    const Options *options = s->options;
    s->campaign.then = second_command(s);
    const Hash digest = campaign_digest(s);
    const size_t recalled = journal_recall(s->out.path, digest.text, &s->mutants);
    const size_t left = s->mutants.count - recalled;
    const Shard shard = option_shard(options);
    s->campaign.journal = arena_printf(&s->arena, "%s/journal-%s-%zu-of-%zu.jsonl", s->out.path,
                                       digest.text, shard.index, shard.count);
    s->campaign.copies =
        (size_t)fmin((double)left, option_number(options, OPT_JOBS, (double)usable_cores()));
    print_line(stdout, "%zu mutants: %zu resumed from the journal, %zu to try%s", s->mutants.count,
               recalled, left, left > 0 ? ", once the unchanged copy builds and passes" : "");
    fflush(stdout);
    const int code = left > 0 ? campaign_run(&s->campaign, error) : 0;
    if (code != 0) {
        return code;
    }
    if (journal_recall(s->out.path, digest.text, &s->mutants) != left) {
        return refusal(error, "%s lacks outcomes that were written to it; run the command again",
                       s->campaign.journal);
    }
    AUTO_JSON cJSON *report = mutation_report(&s->campaign, option_text(options, OPT_SHARD, ""),
                                              &options->values[OPT_WITHOUT]);
    AUTO_FREE char *page = render_mutation_html(report);
    const bool published = out_write_markup(s->out.path, "mutation.html", page, error) &&
                           out_write_json(s->out.path, "mutation.json", report, error);
    mutation_print(report, s->out.path);
    return published ? judge_score(s, report, error) : REFUSED;
}

static int list_mutants(const Mutants *mutants) {
    for (const Mutant *m = mutants->items; m < mutants->items + mutants->count; m++) {
        print_line(stdout, "%s:%zu: %s: %s => %s", m->edits->file, m->edits->line,
                   m->name != NULL ? m->name : m->description, m->edits->was, m->edits->now);
    }
    return 0;
}

int mutate_command(Options *options, Error *error) {
    MutateCommand s = {.options = options,
                       .campaign = {.tree = &s.tree,
                                    .mutants = &s.mutants,
                                    .build = option_text(options, OPT_BUILD, DEFAULT_BUILD),
                                    .thorough = option_given(options, OPT_THOROUGH)}};
    const bool listing = option_given(options, OPT_LIST);
    hold_signals();
    /* The folder is opened first: its lock file keeps it out of the copy. */
    const bool ready =
        (listing || (out_open(&s.out, option_text(options, OPT_OUT, "machgate-mutants"), error) &&
                     out_remove(&s.out, WORD_LIST("mutation.json", "mutation.html"), error))) &&
        tree_scan(option_text(options, OPT_SOURCE, "."), NULL, &s.tree, error) &&
        collect_mutants(&s, error) && (listing || choose_cases(&s, error));
    int code = REFUSED;
    if (ready) {
        code = listing ? list_mutants(&s.mutants) : conduct(&s, error);
    }
    if (code != 0 && code != REFUSED) {
        print_error(error);
    }
    out_close(&s.out);
    arena_free(&s.arena);
    words_free(&s.campaign.arguments);
    words_free(&s.files);
    free(s.unmutated);
    mutants_free(&s.mutants);
    request_free(&s.request);
    tree_free(&s.tree);
    return code;
}
