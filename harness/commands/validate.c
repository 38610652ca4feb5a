/* `machgate validate`. */
#include "harness/case/extends.h"
#include "harness/case/manufactured/manufactured.h"
#include "harness/case/plug_in.h"
#include "harness/case/resolved.h"
#include "harness/checks/case_file.h"
#include "harness/commands/request.h"

/* The grid and the initial state can be built if the problems so far are all somewhere else. */
static bool can_build(const Case *c) {
    static const char *const NEEDED[] = {"parameters", "define", "grid",
                                         "initial",    "scheme", "exact"};
    bool sound = case_get(c, "grid", NULL) != NULL && c->runs[0].label != NULL &&
                 c->document.problems.count <= MAX_PROBLEMS;
    for (size_t i = 0; i < COUNT(NEEDED); i++) {
        sound = sound && !words_have(&c->document.blamed_sections, NEEDED[i]);
    }
    return sound && (!is_forced(c) || case_is_valid(c));
}

/* Values of expressions, for one case. So many take a few seconds. */
static const double MOST_WORK = 1e8;

static double work_for(const Run *run) {
    const double for_the_grid = 4.0;
    return run_cells(run) * (for_the_grid + PLUG_IN->start_cost(run));
}

/* Runs with the same digest have the same grid and initial state, and no sources. */
static Hash start_digest(const Run *run) {
    AUTO_JSON cJSON *problem = resolved_problem(run);
    AUTO(text_free) Text text = {0};
    JSON_EACH(key, problem) {
        if (starts_with(key->string, "grid.") || starts_with(key->string, "initial.")) {
            AUTO_FREE char *value = json_line(key);
            text_join(&text, "\n", value);
        }
    }
    text_add(&text, is_forced(run->c) ? run->label : "");
    return hash_text(text_string(&text));
}

/* The first is always built, however large. */
static void build_problems(Case *c) {
    AUTO(words_free) Words built = {0};
    double work = 0.0;
    size_t left = 0;
    /* Drawn problems were built to see that they are valid. */
    for (size_t r = 0; c->draws == 0 && r < c->run_count && can_build(c); r++) {
        const Run *run = case_resolve_run(c, r);
        const Hash digest = start_digest(run);
        if (words_have(&built, digest.text)) {
            continue;
        }
        if (r > 0 && work + work_for(run) > MOST_WORK) {
            left++;
            continue;
        }
        PLUG_IN->check_start(run);
        words_add(&built, digest.text);
        work += work_for(run);
    }
    if (left > 0) {
        case_warning(c, NULL,
                     "the grids and initial states of %zu of its %zu runs would take too long to "
                     "build, and are checked only when they run; choose some with --set",
                     left, c->run_count);
    }
}

/* The files are merged again, since reading a case fills in defaults and rewrites older spellings.
 */
static void print_resolved(const Case *c) {
    AUTO(document_free) Document merged;
    extends_reread(&merged, c->document.files, c->document.file_count);
    if (c->document.root != NULL) {
        print_json(merged.root);
    }
}

int validate_command(Options *options, Error *error) {
    AUTO(request_free) Request request = {0};
    if (!request_gather(options, TO_VALIDATE, &request, error)) {
        return REFUSED;
    }
    const Collection *all = &request.collection;
    const bool resolved = option_given(options, OPT_RESOLVED);
    FILE *remarks = resolved ? stderr : stdout; /* so that the JSON can go down a pipe */
    size_t warnings = 0;
    for (size_t i = 0; i < all->count; i++) {
        Case *c = all->cases[i];
        build_problems(c);
        if (resolved) {
            print_resolved(c);
        }
        if (case_is_valid(c) && c->check_count == 0) {
            print_line(remarks, "%s: it has no checks, so `solve` takes it and `run` does not",
                       c->document.path);
        }
        print_warnings(remarks, c);
        warnings += c->document.warnings.count;
    }
    const size_t invalid = print_problems(all);
    print_line(remarks, "%zu valid, %zu invalid", all->count - invalid, invalid);
    if (invalid > 0) {
        return EXIT_WRONG_REQUEST;
    }
    return warnings > 0 && option_given(options, OPT_STRICT) ? EXIT_CHECK_FAILED : 0;
}
