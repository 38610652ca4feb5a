/* What identifies another solver and its set-up in the results. */
#include "harness/base/hash.h"
#include "harness/drivers/command/command.h"

#include <string.h>

static void describe_command(Expansion how, const char *key, const cJSON *command, cJSON *problem) {
    AUTO(text_free) Text text = {0};
    AUTO(words_free) Words words = {0};
    expand_words(how, command, &words, IGNORED_ERROR); /* a mistake fails the run too */
    for (size_t i = 0; i < words.count; i++) {
        text_add(&text, text.length > 0 ? " " : "");
        text_add_shell_word(&text, words.items[i]);
    }
    json_put_text(problem, key, text_string(&text));
}

/* A filled file is described by the digest of its content. Other nodes add nothing. */
static bool describe_filled(Expansion how, const char *key, const cJSON *node, cJSON *problem) {
    const SolverSection *s = how.run->c->solver;
    for (size_t i = 0; i < s->filled_count; i++) {
        if (s->filled[i].node == node) {
            AUTO(text_free) Text text = {0};
            expand_file(how, &s->filled[i], &text, IGNORED_ERROR); /* a mistake fails the run too */
            json_printf(problem, key, "#%s", hash_text(text_string(&text)).text);
            return true;
        }
    }
    return false;
}

/* The keys are as the file has them, so that upgrading a case does not change its problem. */
static void describe_value(Expansion how, const char *key, const cJSON *node, cJSON *problem) {
    const Origin *origin = document_origin(&how.run->c->document, node);
    key = origin != NULL && origin->key != NULL ? origin->key : key;
    if (same_text(key, "solver.build") || same_text(key, "solver.cores")) {
        return; /* the first is the solver under review, and neither changes the problem */
    }
    if (same_text(key, "solver.command") || starts_with(key, "solver.commands[")) {
        describe_command(how, key, node, problem);
        return;
    }
    size_t index = 0;
    JSON_EACH(child, node) {
        AUTO_FREE char *inner = child_key(key, node, child, index++);
        describe_value(how, inner, child, problem);
    }
    if (origin == NULL || describe_filled(how, key, node, problem) || cJSON_IsObject(node) ||
        cJSON_IsArray(node)) {
        return;
    }
    if (starts_with(key, "solver.env.") || same_text(key, "solver.copy") ||
        (ends_with(key, ".file") && strstr(key, ".columns.") == NULL)) {
        AUTO_FREE char *expanded = expanded_string(how, node);
        json_put_text(problem, key, expanded);
    } else if (cJSON_IsBool(node)) {
        json_put_text(problem, key, cJSON_IsTrue(node) ? "true" : "false");
    } else if (!same_text(key, "solver.timeout")) {
        json_put_copy(problem, key, node);
    }
}

void section_describe(const Run *run, cJSON *problem) {
    describe_value((Expansion){.run = run, .keeps_case_dir = true}, "solver", run->c->solver->node,
                   problem);
}

/* The program, followed by the first of its arguments that is a path, an inline script or a module.
 * That argument is usually the solver itself. */
static char *identify_command(const Case *c, const cJSON *command) {
    static const char CASE_DIR[] = "{case_dir}";
    AUTO_FREE char *folder = path_folder(c->document.path);
    const char *program = json_string(json_first(command));
    const char *before = "";
    JSON_EACH(word, command) {
        const char *text = json_string(word);
        const bool first = text == program;
        const bool beside = starts_with(text, CASE_DIR);
        if (beside || (!first && text[0] == '/') || same_text(before, "-c") ||
            same_text(before, "-m")) {
            return formatted("%s%s%s%s", first ? "" : program, first ? "" : " ",
                             beside ? folder : "", text + (beside ? strlen(CASE_DIR) : 0));
        }
        before = text;
    }
    return copy_of(program);
}

/* The copied folder is named too, since it may hold the solver or all that sets it apart. */
char *section_identify(const Case *c) {
    const SolverSection *s = c->solver;
    if (s == NULL) {
        return NULL; /* the file is too broken to read */
    }
    Text words = {0};
    for (size_t i = 0; i < s->command_count; i++) {
        AUTO_FREE char *one = identify_command(c, s->commands[i]);
        text_join(&words, ", ", one);
    }
    if (s->build.source != NULL && c->run_count > 0) {
        AUTO_FREE char *source =
            build_source((Expansion){.run = &c->runs[0], .is_for_build = true});
        text_printf(&words, " built from %s", path_name(source));
    }
    if (s->copy != NULL) {
        text_printf(&words, " in %s", json_string(s->copy));
    }
    return text_take(&words);
}
