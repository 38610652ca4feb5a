/* `machgate solve`. A run writes into a folder of its own, and its files are moved into place when
 * it is complete. Until then, those of an earlier solve stay as they are. */
#include "harness/base/files.h"
#include "harness/commands/request.h"
#include "harness/running/delivery.h"
#include "reports/render/folder.h"
#include "reports/render/terminal.h"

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
        s->code = job->status != SOLVE_FAILED ? EXIT_WRONG_REQUEST
                  : s->code > 0               ? s->code
                                              : EXIT_CHECK_FAILED;
    } else if (!delivery_add(&s->delivery, solution->dataset.folder, place, &error)) {
        describe(&error, "%s; the results are in %s", error.text, solution->dataset.folder);
        s->code = refuse(&error);
        job->status = SOLVE_UNWRITABLE;
    }
}

static void announce(const char *out, const Job *job) {
    AUTO_FREE char *name =
        job->plan->job_count > 1 ? folder_name(job->solution.solve.run) : copy_of("");
    AUTO_FREE char *target = path_join(out, name);
    print_line(stdout, "wrote %s (%.2f s)", target[0] != '\0' ? target : ".", job->seconds);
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
        s->code = refuse(&error);
    } else if (left > 0) {
        print_line(stderr, "machgate: %s still holds files of an earlier solve", s->delivery.out);
    }
    return false;
}

static int solve_case(Pool pool, Case *c) {
    SolveCommand solving = {0};
    pool.finished = solved;
    pool.context = &solving;
    Plan *plan = plan_for_user(c);
    Error error;
    const bool good =
        delivery_begin(&solving.delivery, pool.out, &error) && pool_run(&pool, &plan, 1, &error);
    plan_free(plan);
    delivery_free(&solving.delivery);
    return good ? solving.code : refuse(&error);
}

int solve_command(Options *options) {
    AUTO(request_free) Request request = {0};
    AUTO(pool_free) Pool pool = {0};
    AUTO(out_close) OutFolder out = {0};
    Error error;
    hold_signals();
    if (!request_gather(options, TO_SOLVE, &request, &error) ||
        !pool_configure(options, &pool, &error)) {
        return refuse(&error);
    }
    if (request.collection.count != 1) {
        describe(&error, "%s has %zu cases, and solve takes one", options->operands.items[0],
                 request.collection.count);
        return refuse(&error);
    }
    if (print_problems(&request.collection) > 0) {
        return EXIT_WRONG_REQUEST;
    }
    if (!out_open(&out, pool.out, &error)) {
        return refuse(&error);
    }
    return solve_case(pool, request.collection.cases[0]);
}
