/* `machgate mutate`. */
#include "harness/base/files.h"
#include "harness/base/stamp.h"
#include "harness/commands/mutate_command.h"
#include "harness/mutation/report.h"

#include <math.h>
#include <stdlib.h>

static const char DEFAULT_THEN[] = "solver/tests/sanitized.sh";

/* Criterion brings its own main. */
static const char CAN_BUILD_UNIT_TESTS[] =
    "echo '#include <criterion/criterion.h>' |"
    " ${CC:-cc} -x c - -fsanitize=address,undefined -lcriterion -o /dev/null";

/* A case inside the source is taken from the copy, so that its {case_dir} is the copy's too. */
static void choose_command(MutateCommand *s) {
    const Options *options = s->options;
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
    if (has_built_in_solver(&s->request.collection) || option_given(options, OPT_PROGRAM)) {
        const char *program = option_text(options, OPT_PROGRAM, "build/machgate");
        char *inside = program[0] == '/' ? tree_relative(&s->tree, program) : NULL;
        s->campaign.program = inside != NULL ? arena_keep(&s->arena, inside) : program;
    } else {
        s->campaign.program = arena_keep(&s->arena, own_executable());
    }
}

/* NULL for none. The default is left out where it cannot run, since nobody asked for it. */
static const char *second_command(const MutateCommand *s) {
    const Options *options = s->options;
    if (option_given(options, OPT_THEN)) {
        const char *command = option_text(options, OPT_THEN, "");
        return same_text(command, "none") ? NULL : command;
    }
    if (!takes_defaults(s) || option_given(options, OPT_BUILD) ||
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
                s->campaign.thorough, s->campaign.build != NULL ? s->campaign.build : "",
                arguments);
    if (s->campaign.case_builds != NULL) { /* they may hold the value of a variable */
        AUTO_FREE char *commands = tree_redirect(&s->tree, s->campaign.case_builds, ".");
        text_printf(&all, "builds %s\n", commands);
    }
    if (s->campaign.then != NULL) {
        text_printf(&all, "then %s\n", s->campaign.then);
    }
    for (size_t i = 0; i < s->request.collection.count; i++) {
        for (const Case *c = s->request.collection.cases[i]; c != NULL; c = c->prerequisite) {
            document_add_texts(&c->document, &all);
        }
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
    choose_command(s);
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
                                    .cases = &s.request.collection,
                                    .thorough = option_given(options, OPT_THOROUGH)}};
    const bool listing = option_given(options, OPT_LIST);
    hold_signals();
    /* The folder is opened first: its lock file keeps it out of the copy. */
    const bool ready =
        (listing || (out_open(&s.out, option_text(options, OPT_OUT, "machgate-mutants"), error) &&
                     out_remove(&s.out, WORD_LIST("mutation.json", "mutation.html"), error))) &&
        choose_mutants(&s, error);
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
    builds_free(&s.builds);
    request_free(&s.request);
    tree_free(&s.tree);
    return code;
}
