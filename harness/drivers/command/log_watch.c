/* Looks in the commands' output for the patterns of solver.fail_on and of the expected endings. */
#include "harness/base/size_limits.h"
#include "harness/drivers/command/command.h"
#include "harness/formats/text_pattern.h"

#include <stdlib.h>
#include <string.h>

typedef enum { FAILS_THE_RUN, IS_WANTED, IS_UNWANTED } Role;

typedef struct {
    Role role;
    const char *source;
    TextPattern *pattern;
    bool with_exit_code; /* it is wanted by a check that expects a code other than 0 */
    bool in_this_line;
    size_t count; /* of the lines that match */
    size_t first_line;
    Text first_text;
} Watched;

struct LogWatch {
    Scanner *scanner;
    Watched *items;
    size_t count;
    Text problem;  /* input/problem.json, which has the patterns themselves */
    Error failure; /* the first reason why the run is an error */
    bool saw_expected_failure;
};

/* A pattern that was meant to have a parameter's value would never match. */
static void refuse_names_in_braces(Case *c, const cJSON *pattern) {
    for (const char *at = json_string(pattern); (at = strchr(at, '{')) != NULL; at++) {
        const size_t length = strcspn(at + 1, "}");
        AUTO_FREE char *name = formatted("%.*s", (int)length, at + 1);
        if (at[1 + length] == '}' && is_users_name(c, name)) {
            case_problem(c, pattern,
                         "{%s} is not filled in within a pattern; match any value, or give each "
                         "value its own check with \"where\"",
                         name);
        }
    }
}

void text_patterns_check(Case *c, const cJSON *patterns, bool within_a_line) {
    JSON_EACH(pattern, patterns) {
        Error error;
        if (cJSON_IsString(pattern) &&
            !text_pattern_check(json_string(pattern), within_a_line, &error)) {
            case_problem(c, pattern, "%s", error.text);
        }
        refuse_names_in_braces(c, pattern);
    }
}

/* A check expects the failure in this line if it wants the line, and also shows that it means a
 * failure: by its exit code, or by having the words of fail_on in its pattern. A pattern such as
 * "cycle", which a line about a fatal error may happen to match, excuses nothing. */
static bool is_expected(const LogWatch *watch, const Watched *failing) {
    for (size_t i = 0; i < watch->count; i++) {
        const Watched *item = &watch->items[i];
        if (item->role == IS_WANTED && item->in_this_line &&
            (item->with_exit_code || same_text(item->source, failing->source) ||
             text_pattern_find(failing->pattern, item->source, strlen(item->source)) ==
                 TEXT_FOUND)) {
            return true;
        }
    }
    return false;
}

static bool wants_any_line(const LogWatch *watch) {
    return watch->items[watch->count - 1].role != FAILS_THE_RUN;
}

static void note_failure(LogWatch *watch, const Watched *failing, const char *line) {
    if (is_expected(watch, failing)) {
        watch->saw_expected_failure = true;
    } else if (watch->failure.text[0] == '\0') {
        describe(&watch->failure, "printed \"%.300s\", which matches \"%s\" of solver.fail_on%s",
                 line + strspn(line, " \t"), failing->source,
                 wants_any_line(watch)
                     ? "; if that is expected, add this pattern to the \"log\" of the runs check"
                     : "");
    }
}

static void take_line(void *context, const LogLine *line, size_t number) {
    LogWatch *watch = context;
    bool any = false;
    for (size_t i = 0; i < watch->count; i++) {
        Watched *item = &watch->items[i];
        const TextSearch search =
            text_pattern_find(item->pattern, text_string(line->shown), line->shown->length);
        if (search == TEXT_TAKES_TOO_LONG && watch->failure.text[0] == '\0') {
            describe(&watch->failure,
                     "printed a line on which the pattern \"%s\" takes too many steps",
                     item->source);
        }
        item->in_this_line = search == TEXT_FOUND;
        any = any || item->in_this_line;
    }
    if (!any || text_has_line(&watch->problem, &line->raw)) {
        return;
    }
    for (size_t i = 0; i < watch->count; i++) {
        Watched *item = &watch->items[i];
        if (item->in_this_line && item->count++ == 0) {
            item->first_line = number;
            text_add_bytes(&item->first_text, line->raw.data, line->raw.length);
        }
        if (item->in_this_line && item->role == FAILS_THE_RUN) {
            note_failure(watch, item, text_string(line->shown));
        }
    }
}

static void add_patterns(LogWatch *watch, const cJSON *patterns, Watched like) {
    JSON_EACH(pattern, patterns) {
        like.source = json_string(pattern);
        like.pattern = text_pattern_create(like.source);
        *APPEND(watch->items, watch->count) = like;
    }
}

LogWatch *log_watch_create(const Execution *e) {
    LogWatch *watch = NEW(LogWatch, 1);
    add_patterns(watch, e->solver->fail_on, (Watched){.role = FAILS_THE_RUN});
    EACH_ENDING(expected, e) {
        const bool with_exit_code = run_value(e->solve->run, expected->exit) != 0.0;
        add_patterns(watch, expected->log,
                     (Watched){.role = IS_WANTED, .with_exit_code = with_exit_code});
        add_patterns(watch, expected->not_log, (Watched){.role = IS_UNWANTED});
    }
    if (watch->count > 0) {
        AUTO_FREE char *path = path_join(e->dataset->folder, "input/problem.json");
        watch->problem = read_head(path, MAX_CASE_BYTES);
        watch->scanner = scanner_for_lines((LineReader){take_line, watch}, "the log");
        for (size_t i = 0; i < watch->count; i++) {
            scanner_look_for(watch->scanner, watch->items[i].source);
        }
    }
    return watch;
}

void log_watch_destroy(LogWatch *watch) {
    if (watch == NULL) {
        return;
    }
    for (size_t i = 0; i < watch->count; i++) {
        text_pattern_destroy(watch->items[i].pattern);
        text_free(&watch->items[i].first_text);
    }
    scanner_destroy(watch->scanner);
    text_free(&watch->problem);
    free(watch->items);
    free(watch);
}

Scanner *log_watch_scanner(const LogWatch *watch) {
    return watch->scanner;
}

bool log_watch_is_clean(const LogWatch *watch, Error *error) {
    if (watch->failure.text[0] != '\0') {
        return fail(error, "%s", watch->failure.text);
    }
    return watch->scanner == NULL || scanner_is_sound(watch->scanner, error) ||
           fail(error, "printed what cannot be searched: %s", error->text);
}

bool log_watch_saw_failure(const LogWatch *watch) {
    return watch->saw_expected_failure;
}

void log_watch_record(const LogWatch *watch, SuppliedFiles *supplied, cJSON *lines) {
    for (size_t i = 0; i < watch->count; i++) {
        const Watched *item = &watch->items[i];
        cJSON *entry = json_put_object(lines, item->source);
        json_put_number(entry, "count", (double)item->count);
        if (item->count == 0) {
            continue;
        }
        json_put_number(entry, "line", (double)item->first_line);
        json_printf(entry, "text", "%.300s", text_string(&item->first_text));
        if (item->role == IS_WANTED) {
            suspect_copied_line(supplied, &item->first_text);
        }
    }
}
