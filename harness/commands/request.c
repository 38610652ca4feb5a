#include "harness/commands/request.h"

#include "harness/base/files.h"
#include "harness/builds/making.h"
#include "reports/render/terminal.h"

#include <stdlib.h>
#include <string.h>

const char DEFAULT_OUT[] = "machgate-out";

/* Beside the program, so an installation can move. The second place is a build folder's. */
static bool add_bundled(const char *suite, Words *paths, Error *error) {
    static const char *const PLACES[] = {MACHGATE_DATA_FROM_PROGRAM, "share/machgate"};
    AUTO_FREE char *program = own_executable();
    AUTO_FREE char *folder = path_folder(program);
    for (size_t i = 0; i < COUNT(PLACES); i++) {
        AUTO_FREE char *path = formatted("%s/%s/suites/%s", folder, PLACES[i], suite);
        if (is_folder(path)) {
            words_adopt(paths, path_absolute(path));
            return true;
        }
    }
    return fail(error, "the bundled suite is not installed: there is no %s/%s/suites/%s", folder,
                PLACES[0], suite);
}

/* --replace-source is given twice: for the folder that the cases name, and for its replacement. */
static BuildSettings build_settings(const Options *options) {
    const Words *sources = &options->values[OPT_REPLACE_SOURCE];
    return (BuildSettings){.folder = option_text(options, OPT_BUILDS, NULL),
                           .invoked = seconds_since_1970(),
                           .rebuild = option_given(options, OPT_REBUILD),
                           .replaced = sources->count == 2 ? sources->items[0] : NULL,
                           .replacement = sources->count == 2 ? sources->items[1] : NULL};
}

bool request_gather(const Options *options, Purpose purpose, Request *request, Error *error) {
    const bool runs_here =
        purpose != TO_LIST && purpose != TO_PRINT && !option_given(options, OPT_LAUNCHER);
    *request = (Request){
        .settings = {options->values[OPT_SET], option_text(options, OPT_LINEAR_SOLVER, NULL),
                     (size_t)option_number(options, OPT_DRAWS, 0.0),
                     option_number(options, OPT_SEED, 1.0), option_given(options, OPT_SEED),
                     option_given(options, OPT_SIMPLEST),
                     .memory = runs_here ? usable_memory() : 0.0,
                     .builds = build_settings(options)},
        .pool = {.cores = (size_t)option_number(options, OPT_JOBS, (double)usable_cores()),
                 .threads = (size_t)option_number(options, OPT_THREADS, 0.0),
                 .timeout = option_number(options, OPT_TIMEOUT, 0.0),
                 .fail_fast = option_given(options, OPT_FAIL_FAST),
                 .without_goldens = purpose == TO_BLESS,
                 .out = option_text(options, OPT_OUT, DEFAULT_OUT)}};
    if (!words_split(&request->pool.launcher, option_text(options, OPT_LAUNCHER, ""), error)) {
        return false;
    }
    words_extend(&request->paths, &options->operands);
    for (size_t i = 0; i < options->values[OPT_BUNDLED].count; i++) {
        if (!add_bundled(options->values[OPT_BUNDLED].items[i], &request->paths, error)) {
            return false;
        }
    }
    if (request->paths.count == 0 && !is_folder("suites/gate")) {
        return fail(error, "there is no suites/gate here; name case files or folders, or use "
                           "--bundled gate for machgate's own");
    }
    if (request->paths.count == 0) {
        words_add(&request->paths, "suites/gate");
    }
    const Filter filter = {.labels = options->values[OPT_LABEL],
                           .name_parts = options->values[OPT_NAME],
                           .needs_checks = purpose == TO_JUDGE || purpose == TO_BLESS,
                           .keeps_missing_paths = option_given(options, OPT_BISECT),
                           .checks = {.name_parts = options->values[OPT_CHECK],
                                      .without = options->values[OPT_WITHOUT],
                                      .skips_all = purpose == TO_SOLVE || purpose == TO_PRINT,
                                      .is_for_blessing = purpose == TO_BLESS,
                                      .keeps_plain_values = option_given(options, OPT_PINNED)}};
    return collection_gather(&request->paths, &request->settings, &filter, &request->collection,
                             error);
}

int request_one_case(const Options *options, Purpose purpose, Request *request, Error *error) {
    if (!request_gather(options, purpose, request, error)) {
        return REFUSED;
    }
    if (request->collection.count != 1) {
        return refusal(error, "%s has %zu cases, and %s takes one", options->operands.items[0],
                       request->collection.count, purpose == TO_SOLVE ? "solve" : "sources");
    }
    return print_problems(&request->collection) > 0 ? EXIT_WRONG_REQUEST : 0;
}

static Plan *plan_with_time_limit(Case *c) {
    Plan *plan = plan_for_checks(c);
    for (size_t i = 0; i < plan->job_count; i++) {
        plan->jobs[i]->timeout = DEFAULT_TIMEOUT_SECONDS;
    }
    return plan;
}

Plan *request_plan(Request *request, Case *c) {
    return *APPEND(request->plans, request->plan_count) = plan_with_time_limit(c);
}

Plan *request_plan_again(Plan **place) {
    Plan *fresh = plan_with_time_limit((*place)->c);
    fresh->entry = (*place)->entry;
    plan_free(*place);
    return *place = fresh;
}

void request_free(Request *request) {
    for (size_t i = 0; i < request->plan_count; i++) {
        plan_free(request->plans[i]);
    }
    free(request->plans);
    words_free(&request->pool.launcher);
    collection_free(&request->collection);
    words_free(&request->paths);
}

size_t print_problems(const Collection *collection) {
    size_t invalid = 0;
    fflush(stdout);
    for (size_t i = 0; i < collection->count; i++) {
        const Words *problems = &collection->cases[i]->document.problems;
        invalid += problems->count > 0;
        print_lines(stderr, problems);
    }
    return invalid;
}

void print_warnings(FILE *stream, const Case *c) {
    for (size_t i = 0; i < c->document.warnings.count; i++) {
        print_warning(stream, c->name, c->document.warnings.items[i]);
    }
}

static char *quoted(Words *words) {
    Text text = {0};
    for (size_t i = 0; i < words->count; i++) {
        text_add(&text, " ");
        text_add_shell_word(&text, words->items[i]);
    }
    words_free(words);
    return text_take(&text);
}

char *changing_arguments(const Options *options) {
    Words words = {0};
    options_forward(options,
                    OPTION_LIST(OPT_SET, OPT_LINEAR_SOLVER, OPT_DRAWS, OPT_SEED, OPT_SIMPLEST,
                                OPT_WITHOUT, OPT_CHECK),
                    &words);
    return quoted(&words);
}

static bool takes_parameter(const Case *c, const char *name) {
    return c != NULL && (case_parameter(c, name) != NULL || takes_parameter(c->prerequisite, name));
}

char *repeating_arguments(const Options *options, const Case *c) {
    const Words *sets = &c->settings->sets;
    Words words = {0};
    if (c->settings->simplest && declares_draws(c)) {
        words_add(&words, OPTION_TABLE[OPT_SIMPLEST].name);
    }
    for (size_t i = 0; i < sets->count; i++) {
        AUTO_FREE char *name = formatted("%.*s", (int)strcspn(sets->items[i], "="), sets->items[i]);
        if (takes_parameter(c, name)) {
            words_add_all(&words, WORD_LIST("--set", sets->items[i]));
        }
    }
    if (c->draws > 0) {
        options_forward(options, OPTION_LIST(OPT_DRAWS, OPT_SEED), &words);
    }
    options_forward(options,
                    OPTION_LIST(OPT_LINEAR_SOLVER, OPT_WITHOUT, OPT_CHECK, OPT_THREADS, OPT_TIMEOUT,
                                OPT_BUILDS, OPT_STRICT),
                    &words);
    return quoted(&words);
}
