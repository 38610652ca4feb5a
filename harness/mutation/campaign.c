/* Each copy of the source has a process of its own, which takes the next mutant until none is left.
 * The outcomes come back through the journal. */
#include "harness/mutation/campaign.h"

#include "harness/base/files.h"
#include "harness/base/process.h"
#include "harness/mutation/controls.h"
#include "harness/mutation/probes.h"
#include "harness/mutation/report.h"
#include "harness/mutation/trying.h"
#include "harness/running/progress.h"
#include "reports/render/terminal.h"

#include <errno.h>
#include <math.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

/* To find a flaky case, the unchanged copies are run once for every few mutants, within a limit. */
static const double MUTANTS_PER_UNCHANGED_RUN = 4.0;
static const double MOST_UNCHANGED_RUNS = 12.0;

/* Running the cases apart, and probing, each start with a run of them all, which fewer mutants
 * would not repay. With this many, that can usually be one of the runs that look for a flaky case.
 */
enum { LEAST_PER_COPY_TO_RUN_APART = 5, LEAST_PER_COPY_TO_PROBE = 10, LEAST_TO_PROBE = 20 };

/* In memory that the processes share. */
typedef struct {
    Campaign *campaign; /* each process has its own copy, at this address */
    size_t total;       /* mutants to try */
    CaseOrder order;
    atomic_size_t confirmed; /* copies that have passed unchanged */
    atomic_size_t next;      /* mutant */
    atomic_size_t done;
    atomic_size_t from_scratch;
    atomic_bool is_flaky; /* an unchanged copy failed once mutants were being tried */
    atomic_int code;      /* of the first failure */
    Error error;
} Trial;

static void record_failure(Trial *t, int code, const Error *error) {
    if (code != 0 && atomic_compare_exchange_strong(&t->code, &(int){0}, code)) {
        t->error = *error;
    }
}

static void record_interruption(Trial *t) {
    Error error;
    describe(&error, "interrupted after %zu of %zu mutants; the same command goes on from there",
             atomic_load(&t->done), t->total);
    record_failure(t, EXIT_CHECK_FAILED, &error);
}

/* Being told to stop comes before whatever else went wrong. */
static void record_end(Trial *t, int code, const Error *error) {
    if (t->campaign->interrupted) {
        record_interruption(t);
    }
    record_failure(t, code, error);
}

static void print_outcome(Trial *t, const Mutant *mutant, double started) {
    const size_t done = ++t->done;
    const double left = (clock_seconds() - started) / (double)done * (double)(t->total - done);
    const Phrase estimate = phrase(", %s left", duration_text(left).text);
    AUTO_FREE char *verdict = mutation_verdict(mutant->outcome);
    print_line(stdout, "[%zu/%zu%s] %s:%zu %s: %s", done, t->total,
               is_terminal(stdout) ? estimate.text : "", mutant->edits[0].file,
               mutant->edits[0].line, mutant->name != NULL ? mutant->name : mutant->description,
               verdict);
    fflush(stdout);
}

static bool try_mutants(Trial *t, Rebuilder *r, const CaseGroups *groups, Error *error) {
    const Mutants *all = t->campaign->mutants;
    const double started = clock_seconds();
    for (size_t i; (i = t->next++) < all->count;) {
        Mutant *mutant = &all->items[i];
        if (mutant->outcome != NULL) {
            continue;
        }
        if (!try_mutant(r, groups, &t->order, i, error) ||
            !journal_append(t->campaign->journal, mutant, error)) {
            return false;
        }
        print_outcome(t, mutant, started);
    }
    return true;
}

/* No mutant is tried until every copy has passed unchanged. */
static bool await_other_copies(Trial *t, Error *error) {
    t->confirmed++;
    while (t->confirmed < t->campaign->copies && !t->campaign->interrupted) {
        t->campaign->interrupted = await_event(0.01) != 0;
    }
    return !t->campaign->interrupted || fail(error, "interrupted");
}

/* How often a copy has to pass, beyond the `counted` runs that it makes for other reasons. */
static size_t repeats_beyond(const Trial *t, size_t counted) {
    const double runs = fmin((double)t->total / MUTANTS_PER_UNCHANGED_RUN, MOST_UNCHANGED_RUNS);
    const size_t own_runs = (size_t)ceil(runs / (double)t->campaign->copies);
    return own_runs > counted ? own_runs - counted : 0;
}

static bool work_at(Trial *t, Bench *bench, bool is_first, Error *error) {
    AUTO(rebuilder_free) Rebuilder r = {.bench = bench};
    AUTO(case_groups_free) CaseGroups groups = {0};
    const size_t per_copy = t->total / t->campaign->copies;
    if (!confirm_unchanged_passes(&r, error) ||
        !case_groups_read(bench, per_copy >= LEAST_PER_COPY_TO_RUN_APART && !r.cases_write_in_copy,
                          &groups, error)) {
        return false;
    }
    const bool tries_groups = is_first && groups.count > 1;
    const bool probes = is_first && t->total >= LEAST_TO_PROBE &&
                        per_copy >= LEAST_PER_COPY_TO_PROBE && !t->campaign->thorough;
    /* --build may have just put its program somewhere outside the copy, so the first copy's
     * process confirms again that the cases need the copy. */
    if (!confirm_passes_again(bench, repeats_beyond(t, 1U + tries_groups + probes), error) ||
        (tries_groups && !confirm_groups_pass(bench, &groups, error)) ||
        (is_first && t->campaign->build != NULL &&
         !confirm_cases_need_copy(t->campaign, false, error)) ||
        !await_other_copies(t, error)) {
        return false;
    }
    /* The other copies do not wait for the probes. Until those are done, they run more cases. */
    const bool good = (!probes || probe_cases(&r, &groups, &t->order, error)) &&
                      try_mutants(t, &r, &groups, error);
    t->from_scratch += r.from_scratch;
    const bool passes = good && confirm_still_passes(&r, error);
    if (bench->fails_unchanged) {
        t->is_flaky = true;
    }
    return passes;
}

static void work_in_child(Trial *t, size_t number) {
    Error error;
    AUTO(bench_close) Bench bench = {0};
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    if (!bench_open(&bench, t->campaign, number, &error) ||
        !work_at(t, &bench, number == 1, &error)) {
        record_end(t, bench.fails_unchanged ? EXIT_CHECK_FAILED : EXIT_WRONG_REQUEST, &error);
    }
}

/* The first failure, or a signal, stops them all. */
static void await_children(Trial *t, pid_t *children, size_t count) {
    for (size_t left = count; left > 0;) {
        if (await_event(0.2) != 0) {
            record_interruption(t);
        }
        for (size_t i = 0; i < count; i++) {
            int status = 0;
            if (children[i] > 0 && waitpid(children[i], &status, WNOHANG) != 0) {
                Error error;
                AUTO_FREE char *how = describe_status(status);
                describe(&error, "the process that tries mutants in copy %zu %s", i + 1, how);
                record_failure(t, status != 0 ? EXIT_WRONG_REQUEST : 0, &error);
                children[i] = 0;
                left--;
            } else if (children[i] > 0 && t->code != 0) {
                kill(children[i], SIGTERM);
            }
        }
    }
}

static void run_copies(Trial *t) {
    AUTO_FREE pid_t *children = NEW(pid_t, t->campaign->copies);
    size_t count = 0;
    fflush(stdout);
    for (; count < t->campaign->copies; count++) {
        children[count] = fork();
        if (children[count] == 0) {
            work_in_child(t, count + 1);
            exit(0);
        }
        if (children[count] < 0) {
            Error error;
            describe(&error, "cannot start a process: %s; lower -j", strerror(errno));
            record_failure(t, EXIT_WRONG_REQUEST, &error);
            break;
        }
    }
    await_children(t, children, count);
}

static void run_in_scratch(Trial *t, const char *scratch) {
    Campaign *campaign = t->campaign;
    AUTO_FREE char *folder = path_join(scratch, "snapshot");
    AUTO_FREE char *commands =
        formatted("%s\n%s", campaign->build != NULL ? campaign->build : "",
                  campaign->case_builds != NULL ? campaign->case_builds : "");
    Error error;
    campaign->scratch = scratch;
    if (confirm_build_stays_inside(campaign, &error) &&
        tree_take_snapshot(campaign->tree, folder, &error) &&
        dependents_find(campaign->tree, campaign->mutants, commands, &campaign->dependents,
                        &error) &&
        confirm_cases_need_copy(campaign, true, &error)) {
        run_copies(t);
    } else {
        record_end(t, EXIT_WRONG_REQUEST, &error);
    }
    dependents_free(&campaign->dependents);
}

int campaign_run(Campaign *campaign, Error *error) {
    Trial *t = mmap(NULL, sizeof *t, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    AUTO(order_close) CaseOrder order = {0};
    if (t == MAP_FAILED || !order_open(&order, campaign->mutants, campaign->cases->count)) {
        describe(error, "cannot share memory between processes: %s", strerror(errno));
        return EXIT_WRONG_REQUEST;
    }
    t->campaign = campaign;
    t->order = order;
    for (size_t i = 0; i < campaign->mutants->count; i++) {
        t->total += campaign->mutants->items[i].outcome == NULL;
    }
    const char *variable = getenv("TMPDIR");
    AUTO_FREE char *temporary =
        path_absolute(variable != NULL && variable[0] != '\0' ? variable : "/tmp");
    AUTO_FREE char *prefix = path_join(temporary, "machgate-mutate-");
    AUTO_FREE char *scratch = make_unique_folder(prefix, error);
    if (scratch != NULL) {
        run_in_scratch(t, scratch);
        remove_tree(scratch);
        *error = t->error;
    }
    const int code = scratch != NULL ? t->code : EXIT_WRONG_REQUEST;
    if (t->is_flaky) {
        unlink(campaign->journal); /* any of its catches may be false */
    }
    if (code == 0 && t->from_scratch > 0) {
        print_line(stdout,
                   "the build did not pick up an edit %zu time%s, so the mutant was built from "
                   "scratch; complete dependencies would make the campaign faster",
                   atomic_load(&t->from_scratch), plural(t->from_scratch));
    }
    munmap(t, sizeof *t);
    return code;
}
