/* `machgate solve`. A run writes into a folder of its own, and its files are moved into place when
 * it is complete. Until then, those of an earlier solve stay as they are. */
#include "harness/base/files.h"
#include "harness/commands/request.h"
#include "harness/running/delivery.h"
#include "reports/render/folder.h"

#include <ctype.h>
#include <string.h>

typedef struct {
    Delivery delivery;
    int code;
} SolveCommand;

/* The label, with anything that could mean something in a path written as %XX. */
static char *folder_name(const Run *run) {
    Text name = {0};
    for (const unsigned char *c = (const unsigned char *)run->label; *c != '\0'; c++) {
        if (isalnum(*c) || *c > 127 || strchr("=,.+-_ ", *c) != NULL) {
            text_add_bytes(&name, c, 1);
        } else {
            text_printf(&name, "%%%02X", *c);
        }
    }
    return text_take(&name);
}

/* A run that cannot be delivered counts as unwritable, which keeps its folder. */
static void offer(SolveCommand *s, Job *job) {
    const Solution *solution = &job->solution;
    AUTO_FREE char *place =
        job->plan->job_count > 1 ? folder_name(solution->solve.run) : copy_of(".");
    Error error;
    if (job->status != SOLVED) {
        print_line(stderr, "machgate: %s %s: %s", solution->solve.run->c->name,
                   solution->solve.run->label, solution->failure);
        const int code = job->status == SOLVE_FAILED ? EXIT_CHECK_FAILED : EXIT_WRONG_REQUEST;
        s->code = code > s->code ? code : s->code;
    } else if (!delivery_add(&s->delivery, solution->dataset.folder, place, &error)) {
        describe(&error, "%s; the results are in %s", error.text, solution->dataset.folder);
        print_error(&error);
        s->code = EXIT_WRONG_REQUEST;
        job->status = SOLVE_UNWRITABLE;
    }
}

static void announce(const char *out, const Job *job) {
    AUTO_FREE char *name =
        job->plan->job_count > 1 ? folder_name(job->solution.solve.run) : copy_of("");
    AUTO_FREE char *target = path_join(out, name);
    print_line(stdout, "wrote %s (%.2f s)", target[0] != '\0' ? target : ".",
               job->solution.seconds);
}

static bool solved(void *context, Plan *plan) {
    SolveCommand *s = context;
    for (size_t i = 0; i < plan->job_count; i++) {
        offer(s, plan->jobs[i]);
    }
    Error error;
    size_t left = 0;
    const bool delivered = delivery_commit(&s->delivery, s->code == 0, &left, &error);
    for (size_t i = 0; i < plan->job_count; i++) {
        Job *job = plan->jobs[i];
        if (job->status == SOLVED && delivered) {
            announce(s->delivery.out, job);
        } else if (job->status == SOLVED) {
            job->status = SOLVE_UNWRITABLE;
        }
    }
    if (!delivered) {
        describe(&error, "%s; what was not moved is in the folder %s there", error.text,
                 RUNS_FOLDER);
        print_error(&error);
        s->code = EXIT_WRONG_REQUEST;
    } else if (left > 0) {
        print_line(stderr, "machgate: %s still holds files of an earlier solve", s->delivery.out);
    }
    return false;
}

int solve_command(Options *options, Error *error) {
    AUTO(request_free) Request request = {0};
    AUTO(out_close) OutFolder out = {0};
    hold_signals();
    SolveCommand s = {.code = request_one_case(options, TO_SOLVE, &request, error)};
    if (s.code != 0) {
        return s.code;
    }
    *APPEND(request.plans, request.plan_count) = plan_for_user(request.collection.cases[0]);
    request.pool.finished = solved;
    request.pool.context = &s;
    const bool done = out_open(&out, request.pool.out, error) &&
                      delivery_begin(&s.delivery, request.pool.out, error) &&
                      pool_run(&request.pool, request.plans, request.plan_count, error);
    delivery_free(&s.delivery);
    return done ? s.code : REFUSED;
}
