#include "harness/mutation/campaign.h"

#include "harness/base/files.h"
#include "harness/running/progress.h"
#include "reports/mutation.h"
#include "reports/terminal.h"

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

typedef enum { BUILD, CASES, THEN, PHASES } Phase;

/* One copy of the source, and what is going on in it. With no mutant, it is being checked
 * unchanged. */
typedef struct {
    char *folder;
    char *copy;
    char *log;
    Mutant *mutant;
    Words saved;
    Phase phase;
    double timeouts[PHASES]; /* of a mutant, from the unchanged copy's times */
    Child child;
} Bench;

typedef struct {
    const Campaign *campaign;
    Bench *benches;
    size_t next;
    size_t done;
    size_t total;
    size_t unconfirmed;
    double started;
    int code;
    Error *error;
} Trial;

static bool give_up(Trial *t, int code, const char *why, const Bench *bench) {
    AUTO_FREE char *tail = read_tail(bench->log, 2500);
    t->code = code;
    describe(t->error, "%s; the output ends with:\n%s", why, tail);
    return false;
}

static bool launch(const Trial *t, Bench *bench, Words *arguments) {
    AUTO(words_free) Words environment = {0};
    words_adopt(&environment, formatted("MACHGATE_SOURCE=%s", bench->copy));
    words_adopt(&environment, formatted("PWD=%s", bench->copy));
    words_add(&environment,
              "PYTHONDONTWRITEBYTECODE=1"); /* its cache cannot see two edits in one second */
    unlink(bench->log);
    const bool started =
        child_start(&(Launch){arguments, &environment, bench->copy, bench->log, .own_group = true},
                    &bench->child, t->error);
    words_free(arguments);
    return started;
}

static bool start_command(const Trial *t, Bench *bench, Phase phase) {
    const char *command = phase == BUILD ? t->campaign->build : t->campaign->then;
    Words arguments = {0};
    words_add_all(&arguments, (const char *const[]){"sh", "-c", command, NULL});
    bench->phase = phase;
    return launch(t, bench, &arguments);
}

static double seconds_taken(const Bench *bench) {
    return clock_seconds() - bench->child.started;
}

static bool runs_every_case(const Trial *t, const Mutant *mutant) {
    return t->campaign->thorough && mutant->name != NULL;
}

static char *results_folder(const Bench *bench, bool unchanged) {
    return path_join(bench->folder, unchanged ? "unchanged" : "mutant");
}

static bool start_run(const Trial *t, Bench *bench) {
    Words arguments = {0};
    words_adopt(&arguments, path_join(bench->copy, t->campaign->program));
    words_add_all(&arguments, (const char *const[]){"run", "-j", "1", "--out", NULL});
    words_adopt(&arguments, results_folder(bench, bench->mutant == NULL));
    remove_tree(arguments.items[arguments.count - 1]);
    if (bench->mutant != NULL) {
        words_add(&arguments, "--pace");
        words_adopt(&arguments, results_folder(bench, true));
    }
    if (bench->mutant != NULL && !runs_every_case(t, bench->mutant)) {
        words_add(&arguments, "--fail-fast");
    }
    words_extend(&arguments, &t->campaign->arguments);
    bench->phase = CASES;
    return launch(t, bench, &arguments);
}

static bool start_next(Trial *t, Bench *bench) {
    const Mutants *all = t->campaign->mutants;
    while (t->next < all->count && all->items[t->next].outcome != NULL) {
        t->next++;
    }
    bench->mutant = t->next < all->count ? &all->items[t->next++] : NULL;
    return bench->mutant == NULL ||
           (tree_plant(bench->copy, bench->mutant, &bench->saved, t->error) &&
            start_command(t, bench, BUILD));
}

static bool conclude(Trial *t, Bench *bench) {
    const Mutant *mutant = bench->mutant;
    t->done++;
    AUTO_FREE char *verdict = mutation_verdict(mutant->outcome);
    const double left =
        (clock_seconds() - t->started) / (double)t->done * (double)(t->total - t->done);
    print_line(stdout, "[%zu/%zu%s%s%s] %s:%zu %s: %s", t->done, t->total,
               is_terminal(stdout) ? ", " : "", is_terminal(stdout) ? duration_text(left).text : "",
               is_terminal(stdout) ? " left" : "", mutant->edits[0].file, mutant->edits[0].line,
               mutant->name != NULL ? mutant->name : mutant->description, verdict);
    fflush(stdout);
    return journal_append(t->campaign->journal, mutant, t->error) &&
           tree_restore(bench->copy, &bench->saved, t->error) && start_next(t, bench);
}

static bool after_build(Trial *t, Bench *bench, int status) {
    if (bench->mutant == NULL) {
        bench->timeouts[BUILD] = 60.0 + 5.0 * seconds_taken(bench);
    }
    if (status == 0) {
        return start_run(t, bench);
    }
    if (bench->mutant == NULL) {
        return give_up(t, EXIT_WRONG_REQUEST, "the unchanged copy does not build", bench);
    }
    bench->mutant->outcome = cJSON_Parse("{\"status\": \"not built\"}");
    return conclude(t, bench);
}

/* No mutant is tried until every copy has passed unchanged. */
static bool after_unchanged_test(Trial *t, Bench *bench, int status) {
    if (status != 0) {
        AUTO_FREE char *why =
            formatted("the unchanged copy does not pass %s, so no failure could be put "
                      "down to a mutant",
                      bench->phase == CASES ? "its cases" : "the second command (see --then)");
        return give_up(t, EXIT_CHECK_FAILED, why, bench);
    }
    if (bench->phase == CASES && t->campaign->then != NULL) {
        return start_command(t, bench, THEN);
    }
    /* The command's first run built all that it needs, so no mutant has more to do than it had. */
    bench->timeouts[THEN] = 2.0 + 2.0 * seconds_taken(bench);
    bool good = true;
    t->started = clock_seconds();
    t->unconfirmed--;
    for (size_t i = 0; good && t->unconfirmed == 0 && i < t->campaign->copies; i++) {
        good = start_next(t, &t->benches[i]);
    }
    return good;
}

static bool after_run(Trial *t, Bench *bench) {
    Error ignored;
    AUTO_FREE char *folder = results_folder(bench, false);
    AUTO_JSON cJSON *results = results_read(folder, &ignored);
    cJSON *outcome = results != NULL ? outcome_of_results(results) : NULL;
    if (outcome == NULL) {
        AUTO_FREE char *why = formatted("the cases could not be run on the mutant at %s:%zu",
                                        bench->mutant->edits[0].file, bench->mutant->edits[0].line);
        return give_up(t, EXIT_WRONG_REQUEST, why, bench);
    }
    bench->mutant->outcome = outcome;
    if (runs_every_case(t, bench->mutant)) {
        outcome_add_finding(outcome, results);
    }
    if (t->campaign->then != NULL && !json_flag(outcome, "unpinned")) {
        return start_command(t, bench, THEN);
    }
    return conclude(t, bench);
}

static bool attend(Trial *t, Bench *bench) {
    int status = -1;
    const bool unfinished = !child_ended(&bench->child, &status);
    if (unfinished) {
        if (bench->mutant == NULL || seconds_taken(bench) <= bench->timeouts[bench->phase]) {
            return true;
        }
        child_warn(&bench->child);
        child_stop(&bench->child);
    }
    if (bench->phase == BUILD) {
        return after_build(t, bench, status);
    }
    if (bench->mutant == NULL) {
        return after_unchanged_test(t, bench, status);
    }
    if (bench->phase == CASES) {
        return after_run(t, bench);
    }
    outcome_add_then(bench->mutant->outcome, status, unfinished);
    return conclude(t, bench);
}

static bool drive(Trial *t) {
    while (t->done < t->total) {
        for (size_t i = 0; i < t->campaign->copies; i++) {
            if (t->benches[i].child.pid != 0 && !attend(t, &t->benches[i])) {
                return false;
            }
        }
        if (t->done < t->total && await_event(0.2) != 0) {
            t->code = EXIT_CHECK_FAILED;
            return fail(t->error,
                        "interrupted after %zu of %zu mutants; the same command goes on from there",
                        t->done, t->total);
        }
    }
    return true;
}

static bool set_up(Trial *t, const char *scratch) {
    bool good = true;
    for (size_t i = 0; good && i < t->campaign->copies; i++) {
        Bench *bench = &t->benches[i];
        bench->folder = formatted("%s/%zu", scratch, i + 1);
        /* Under the source's own name, from which cases at its top take theirs. */
        bench->copy = formatted("%s/source/%s", bench->folder, path_name(t->campaign->tree->root));
        bench->log = path_join(bench->folder, "log");
        bench->timeouts[CASES] = INFINITY; /* `run` times each of its solves */
        good =
            tree_copy(t->campaign->tree, bench->copy, t->error) && start_command(t, bench, BUILD);
    }
    return good;
}

int campaign_run(const Campaign *campaign, Error *error) {
    Trial t = {campaign, NEW(Bench, campaign->copies), .unconfirmed = campaign->copies,
               .code = EXIT_WRONG_REQUEST, .error = error};
    for (size_t i = 0; i < campaign->mutants->count; i++) {
        t.total += campaign->mutants->items[i].outcome == NULL;
    }
    const char *variable = getenv("TMPDIR");
    AUTO_FREE char *temporary =
        path_absolute(variable != NULL && variable[0] != '\0' ? variable : "/tmp");
    AUTO_FREE char *prefix = path_join(temporary, "machgate-mutate-");
    AUTO_FREE char *scratch = make_unique_folder(prefix, error);
    const bool done = scratch != NULL && set_up(&t, scratch) && drive(&t);
    for (Bench *bench = t.benches; bench < t.benches + campaign->copies; bench++) {
        if (bench->child.pid > 0) {
            child_warn(&bench->child);
            child_stop(&bench->child);
        }
        words_free(&bench->saved);
        free(bench->log);
        free(bench->copy);
        free(bench->folder);
    }
    if (scratch != NULL) {
        remove_tree(scratch);
    }
    free(t.benches);
    return done ? 0 : t.code;
}
