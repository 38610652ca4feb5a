/* Reads the case that solver.after names, and the one before that. */
#include "harness/base/files.h"
#include "harness/case/extends.h"
#include "harness/checks/case_file.h"

/* Reports a cycle if the chain so far has this file. `first` is the case that it starts from. */
static bool closes_a_cycle(const Case *first, Case *last, const char *path) {
    AUTO(text_free) Text chain = {0};
    for (const Case *c = first; c != NULL; c = c->prerequisite) {
        AUTO_FREE char *real = path_absolute(c->document.path);
        if (chain.length > 0 || same_text(real, path)) {
            text_printf(&chain, "%s comes after ", path_name(real));
        }
    }
    if (chain.length > 0) {
        case_problem(last, last->after, "this makes a cycle: %s%s", chain.data, path_name(path));
    }
    return chain.length > 0;
}

static void require_usable(Case *c, const Case *earlier) {
    if (!case_is_valid(earlier)) {
        case_problem(c, c->after, "that case is invalid: %s", earlier->document.problems.items[0]);
    } else if (earlier->run_count != 1) {
        case_problem(c, c->after, "%s has %zu runs, and must have one", earlier->document.path,
                     earlier->run_count);
    } else if (!solver_can(earlier, LEAVES_FILES)) {
        case_problem(c, c->after, "%s has no \"solver\", so it leaves no folder",
                     earlier->document.path);
    }
}

static void read_chain(const Case *first, Case *c) {
    if (!cJSON_IsString(c->after) || !case_is_valid(c)) {
        return;
    }
    AUTO_FREE char *named =
        path_join(document_folder(&c->document, c->after), json_string(c->after));
    AUTO_FREE char *path = path_absolute(named);
    if (!path_exists(path) || is_folder(path)) {
        case_problem(c, c->after, "there is no case file %s", named);
    } else if (is_base_file(path)) {
        case_problem(c, c->after, "a base is never run; name a case that extends it");
    } else if (!closes_a_cycle(first, c, path)) {
        c->prerequisite = case_read(path, c->settings);
        read_chain(first, c->prerequisite);
        case_resolve_alone(c->prerequisite);
        require_usable(c, c->prerequisite);
    }
}

void prerequisites_read(Case *c) {
    read_chain(c, c);
}
