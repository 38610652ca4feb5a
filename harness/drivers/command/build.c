/* solver.build: its rules, and the recipe that it comes to in a solve. */
#include "harness/base/paths.h"
#include "harness/case/plug_in.h"
#include "harness/drivers/command/command.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* For a build with no "timeout", so that a hang cannot hold a pipeline for ever. */
static const double DEFAULT_SECONDS = 3600.0;

enum { LONGEST_TITLE = 160 };

char *build_source(Expansion how) {
    const Case *c = how.run->c;
    how.keeps_case_dir = false;
    AUTO_FREE char *name = expanded_string(how, c->solver->build.source);
    AUTO_FREE char *path = path_join(document_folder(&c->document, c->solver->build.source), name);
    return path_resolved(path);
}

/* Whether a string has the word, and not as a part of a longer name. */
static bool has_word(const char *text, const char *word) {
    const size_t length = strlen(word);
    for (const char *at = text; length > 0 && (at = strstr(at, word)) != NULL; at++) {
        const bool starts = at == text || !(isalnum((unsigned char)at[-1]) || at[-1] == '_');
        if (starts && !isalnum((unsigned char)at[length]) && at[length] != '_') {
            return true;
        }
    }
    return false;
}

/* Whether any string in a value has the word, leaving out what is under `except`. */
static bool mentions(const cJSON *node, const char *word, const cJSON *except) {
    bool found = has_word(json_string(node), word);
    JSON_EACH(child, node) {
        found = found || (child != except && mentions(child, word, except));
    }
    return found;
}

/* Sets of equations and entries of the catalogue take numbers by their names. */
static bool may_be_taken_by_name(const Case *c, const Parameter *p) {
    bool has_entry = cJSON_IsString(case_get(c, "exact", NULL));
    JSON_EACH(check, case_get(c, "checks", NULL)) {
        has_entry = has_entry || json_get(json_get(check, "against"), "known") != NULL;
    }
    return position_in(PLUG_IN->parameters, p->name) >= 0 ||
           (!p->is_text && (has_entry || c->equations != NULL));
}

static bool is_used_outside_build(const Case *c, const Parameter *p) {
    static const char *const WITHOUT_EFFECT[] = {"name",   "title",      "description", "labels",
                                                 "checks", "parameters", "extends",     NULL};
    bool used = may_be_taken_by_name(c, p);
    JSON_EACH(section, c->document.root) {
        used = used || (position_in(WITHOUT_EFFECT, section->string) < 0 &&
                        mentions(section, p->name, c->solver->build.node));
    }
    AUTO(words_free) Words filled_in = {0};
    for (size_t i = 0; i < c->solver->filled_count; i++) {
        AUTO(text_free) Text text = {0};
        const Expansion how = {.run = &c->runs[0], .keeps_case_dir = true, .names = &filled_in};
        used = !expand_file(how, &c->solver->filled[i], &text, IGNORED_ERROR) || used;
    }
    return used || words_have(&filled_in, p->name);
}

/* Fills in every string of the build, for the names that it has. */
static void note_names(Expansion how, const cJSON *node) {
    free(expanded_string(how, node));
    JSON_EACH(child, node) {
        note_names(how, child);
    }
}

void build_mark_parameters(Case *c) {
    AUTO(words_free) Words names = {0};
    note_names(
        (Expansion){
            .run = &c->runs[0], .is_for_build = true, .keeps_case_dir = true, .names = &names},
        c->solver->build.node);
    for (size_t i = 0; i < c->parameter_count; i++) {
        Parameter *p = &c->parameters[i];
        p->only_chooses_build = words_have(&names, p->name) && !is_used_outside_build(c, p);
    }
}

/* It has no path of this machine's, and no value of a variable. */
static char *title_of(Expansion how, const cJSON *commands) {
    how.keeps_case_dir = true;
    how.build = NULL;
    AUTO(text_free) Text title = {0};
    JSON_EACH(command, commands) {
        text_add(&title, title.length > 0 ? "; " : "");
        AUTO(words_free) Words words = {0};
        expand_words(how, command, &words, IGNORED_ERROR);
        AUTO_FREE char *line = words_joined(&words, " ");
        text_add(&title, line);
    }
    for (char *c = title.data; c != NULL && (c = strchr(c, '\n')) != NULL;) {
        *c = ' ';
    }
    AUTO_FREE char *cut = formatted("%.*s%s", LONGEST_TITLE, text_string(&title),
                                    title.length > LONGEST_TITLE ? "..." : "");
    return printable(cut);
}

bool can_expand_build(Expansion how, Error *error) {
    const BuildSection *section = &how.run->c->solver->build;
    AUTO(words_free) Words unused = {0};
    how.is_for_build = true;
    bool good = expand_words(how, section->env, &unused, error);
    JSON_EACH(command, section->commands) {
        good = good && expand_words(how, command, &unused, error);
    }
    return good;
}

/* A name that cannot be filled in is reported with the case, or by the solve that it is for. */
bool command_recipe(const Solve *solve, const BuildPlace *place, Recipe *recipe) {
    const Case *c = solve->run->c;
    const BuildSection *section = &c->solver->build;
    if (section->node == NULL) {
        return false;
    }
    AUTO(words_free) Words names = {0};
    const Expansion how = {.run = solve->run,
                           .changes = &solve->changes,
                           .is_for_build = true,
                           .build = place != NULL ? place->copy : NULL,
                           .cores = place != NULL ? place->cores : 0,
                           .names = &names};
    *recipe = (Recipe){.source = build_source(how), .title = title_of(how, section->commands)};
    JSON_EACH(command, section->commands) {
        expand_words(how, command, APPEND(recipe->commands, recipe->command_count), IGNORED_ERROR);
    }
    expand_words(how, section->env, &recipe->environment, IGNORED_ERROR);
    words_sort(&recipe->environment);
    JSON_EACH(pattern, section->exclude) {
        const char *text = json_string(pattern);
        words_adopt(&recipe->excluded,
                    formatted("%.*s", (int)strlen(text) - ends_with(text, "/"), text));
    }
    const bool is_parallel = words_have(&names, "cores") && !is_users_name(c, "cores");
    recipe->cores = section->cores != NULL ? (size_t)round(run_value(solve->run, section->cores))
                    : is_parallel          ? 0
                                           : 1;
    recipe->timeout =
        section->timeout != NULL ? run_value(solve->run, section->timeout) : DEFAULT_SECONDS;
    return true;
}
