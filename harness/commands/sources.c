/* `machgate sources`. */
#include "harness/case/manufactured/manufactured.h"
#include "harness/commands/request.h"

/* The runs of a sweep over the grid share their functions. Those of another sweep may not. */
static bool print_first(Case *c, Language language, Error *error) {
    AUTO(text_free) Text first = {0};
    if (c->manufactured->exact.count + c->manufactured->sources.count == 0) {
        return fail(error, "%s has no \"exact\" and no \"sources\" to print", c->document.path);
    }
    for (size_t r = 0; r < c->run_count; r++) {
        AUTO(text_free) Text other = {0};
        if (!run_module(&c->runs[r], stated_functions(c), language, r == 0 ? &first : &other,
                        error)) {
            return fail(error, "%s: %s", c->document.path, error->text);
        }
        if (r > 0 && !same_text(first.data, other.data)) {
            case_warning(c, NULL,
                         "these are the functions with %s, and those with %s differ; choose a run "
                         "with --set",
                         c->runs[0].label, c->runs[r].label);
            break;
        }
    }
    fputs(text_string(&first), stdout);
    return true;
}

int sources_command(Options *options, Error *error) {
    AUTO(request_free) Request request = {0};
    const int code = request_one_case(options, TO_PRINT, &request, error);
    if (code != 0) {
        return code;
    }
    Case *c = request.collection.cases[0];
    const int language = position_in(LANGUAGE_NAMES, option_text(options, OPT_LANGUAGE, "c"));
    if (!print_first(c, (Language)language, error)) {
        return REFUSED;
    }
    print_warnings(stderr, c);
    const bool warned = c->document.warnings.count > 0;
    return warned && option_given(options, OPT_STRICT) ? EXIT_CHECK_FAILED : 0;
}
