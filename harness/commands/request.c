#include "harness/commands/request.h"

#include "harness/base/files.h"
#include "reports/render/terminal.h"

#include <string.h>

const char DEFAULT_OUT[] = "machgate-out";

/* Beside the program, so an installation can move. The second place is a build folder's. */
static bool add_bundled(const char *suite, Words *paths, Error *error) {
    static const char *const PLACES[] = {MACHGATE_DATA_FROM_PROGRAM, "share/machgate"};
    AUTO_FREE char *program = own_executable();
    AUTO_FREE char *folder = path_folder(program);
    bool found = false;
    for (size_t i = 0; !found && i < 2; i++) {
        AUTO_FREE char *path = formatted("%s/%s/suites/%s", folder, PLACES[i], suite);
        found = is_folder(path);
        if (found) {
            words_adopt(paths, path_absolute(path));
        }
    }
    describe(error, "the bundled suite is not installed: there is no %s/%s/suites/%s", folder,
             PLACES[0], suite);
    return found;
}

bool request_gather(const Options *options, Purpose purpose, Request *request, Error *error) {
    const bool runs_here =
        purpose != TO_LIST && purpose != TO_PRINT && !option_given(options, OPT_LAUNCHER);
    *request = (Request){
        .settings = {options->values[OPT_SET], option_text(options, OPT_LINEAR_SOLVER, NULL),
                     (size_t)option_number(options, OPT_DRAWS, 0.0),
                     option_number(options, OPT_SEED, 1.0), option_given(options, OPT_SEED),
                     option_given(options, OPT_SIMPLEST),
                     .memory = runs_here ? usable_memory() : 0.0}};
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
    const Filter filter = {options->values[OPT_LABEL],
                           options->values[OPT_NAME],
                           purpose == TO_JUDGE || purpose == TO_BLESS,
                           purpose == TO_SOLVE || purpose == TO_PRINT,
                           options->values[OPT_WITHOUT],
                           purpose == TO_BLESS};
    return collection_gather(&request->paths, &request->settings, &filter, &request->collection,
                             error);
}

void request_free(Request *request) {
    collection_free(&request->collection);
    words_free(&request->paths);
}

size_t print_problems(const Collection *collection) {
    size_t invalid = 0;
    fflush(stdout);
    for (size_t i = 0; i < collection->count; i++) {
        const Words *problems = &collection->cases[i]->document.problems;
        invalid += problems->count > 0;
        for (size_t p = 0; p < problems->count; p++) {
            print_line(stderr, "%s", problems->items[p]);
        }
    }
    return invalid;
}

bool pool_configure(const Options *options, Pool *pool, Error *error) {
    *pool = (Pool){.cores = (size_t)option_number(options, OPT_JOBS, (double)usable_cores()),
                   .threads = (size_t)option_number(options, OPT_THREADS, 0.0),
                   .timeout = option_number(options, OPT_TIMEOUT, 0.0),
                   .fail_fast = option_given(options, OPT_FAIL_FAST),
                   .out = option_text(options, OPT_OUT, DEFAULT_OUT)};
    return words_split(&pool->launcher, option_text(options, OPT_LAUNCHER, ""), error);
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
    option_forward(options, OPT_SET, &words);
    option_forward(options, OPT_LINEAR_SOLVER, &words);
    option_forward(options, OPT_DRAWS, &words);
    option_forward(options, OPT_SEED, &words);
    option_forward(options, OPT_SIMPLEST, &words);
    option_forward(options, OPT_WITHOUT, &words);
    return quoted(&words);
}

char *repeating_arguments(const Options *options, const Case *c) {
    const Words *sets = &c->settings->sets;
    Words words = {0};
    if (c->settings->simplest && declares_draws(c)) {
        words_add(&words, OPTION_TABLE[OPT_SIMPLEST].name);
    }
    for (size_t i = 0; i < sets->count; i++) {
        AUTO_FREE char *name = formatted("%.*s", (int)strcspn(sets->items[i], "="), sets->items[i]);
        if (case_parameter(c, name) != NULL) {
            words_add_all(&words, (const char *const[]){"--set", sets->items[i], NULL});
        }
    }
    if (c->draws > 0) {
        option_forward(options, OPT_DRAWS, &words);
        option_forward(options, OPT_SEED, &words);
    }
    option_forward(options, OPT_LINEAR_SOLVER, &words);
    option_forward(options, OPT_WITHOUT, &words);
    option_forward(options, OPT_THREADS, &words);
    option_forward(options, OPT_TIMEOUT, &words);
    option_forward(options, OPT_STRICT, &words);
    return quoted(&words);
}
