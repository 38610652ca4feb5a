/* `machgate validate`. */
#include "harness/case/problem.h"
#include "harness/commands/request.h"
#include "harness/size_limits.h"
#include "reports/terminal.h"

/* The grid and the initial state can be built if the problems so far are all somewhere else. */
static bool can_build(const Case *c) {
    bool sound = case_get(c, "grid", NULL) != NULL && c->runs != NULL &&
                 c->document.problems.count <= MAX_PROBLEMS;
    for (size_t i = 0; i < c->document.blamed_sections.count; i++) {
        static const char *const NEEDED[] = {"parameters", "define", "grid",
                                             "initial",    "scheme", NULL};
        sound = sound && position_in(NEEDED, c->document.blamed_sections.items[i]) < 0;
    }
    return sound;
}

int validate_command(Options *options) {
    Request request;
    Error error;
    if (!request_gather(options, TO_VALIDATE, &request, &error)) {
        request_free(&request);
        return refuse(&error);
    }
    const Collection *all = &request.collection;
    size_t warnings = 0;
    for (size_t i = 0; i < all->count; i++) {
        Case *c = all->cases[i];
        for (size_t r = 0; r < c->run_count && can_build(c); r++) {
            Problem problem;
            problem_build(c, case_resolve_run(c, r), &problem);
            problem_free(&problem);
        }
        if (case_is_valid(c) && c->check_count == 0) {
            print_line(stdout, "%s: it has no checks, so `solve` takes it and `run` does not",
                       c->document.path);
        }
        for (size_t w = 0; w < c->document.warnings.count; w++, warnings++) {
            print_warning(stdout, c->name, c->document.warnings.items[w]);
        }
    }
    const size_t invalid = print_problems(all);
    print_line(stdout, "%zu valid, %zu invalid", all->count - invalid, invalid);
    request_free(&request);
    if (invalid > 0) {
        return EXIT_WRONG_REQUEST;
    }
    return warnings > 0 && option_given(options, OPT_STRICT) ? EXIT_CHECK_FAILED : 0;
}
