/* The files that a case hands to another solver: those that its runs copy, and those that their
 * commands, environment and filled files name. The solver's own program or script is left out: it
 * is what the case tests, and differs with every change under review. */

#include "harness/case/file_digests.h"
#include "harness/drivers/command/command.h"
#include "harness/drivers/command/path_scan.h"

#include <string.h>
#include <unistd.h>

static const char CASE_DIR[] = "{case_dir}";
static const char BUILD[] = "{build}";

typedef struct {
    Expansion how;  /* for the run in hand */
    Words paths;    /* from the case's folder, or absolute */
    Words programs; /* the real paths of the solver's own scripts */
    Arena strings;  /* of the run in hand, with their names filled in */
} Inputs;

static const char *expanded(Inputs *inputs, const cJSON *node) {
    return arena_keep(&inputs->strings, expanded_string(inputs->how, node));
}

/* In "{case_dir}"/deck, the path from that folder starts at deck. */
static const char *past_folder(const char *at, const char *folder) {
    at += strlen(folder);
    return at + strspn(at, "/\"'");
}

static void add_path_at(Inputs *inputs, const char *line, bool beside_case) {
    AUTO(words_free) Words paths = existing_paths_at(line, inputs->how.run->c->folder);
    for (size_t i = 0; i < paths.count; i++) {
        /* An absolute folder, such as /tmp or an installation, is rarely an input. */
        if (beside_case || !is_folder(paths.items[i])) {
            words_add_once(&inputs->paths, paths.items[i]);
        }
    }
    /* The shell or the solver completes the name, as with deck_$1, *.dat or a stem with no ending.
     */
    if (beside_case && paths.count == 0) {
        AUTO_FREE char *word = shortest_path_at(line);
        AUTO_FREE char *pattern = formatted("%.*s*", (int)strcspn(word, "$?{%"), word);
        words_add_once(&inputs->paths, pattern);
    }
}

/* A deck that a run reads from {build} is a file of the source. What has a run bit, or is made by
 * the build, is the solver. */
static void add_path_in_build(Inputs *inputs, const char *line) {
    AUTO_FREE char *source = build_source(inputs->how);
    AUTO_FREE char *name = shortest_path_at(line);
    AUTO_FREE char *path = path_join(source, name);
    if (path_exists(path) && !is_folder(path) && access(path, X_OK) != 0) {
        AUTO_FREE char *relative = path_relative(inputs->how.run->c->folder, path);
        words_add_once(&inputs->paths, relative);
    }
}

static void add_paths_in(Inputs *inputs, const char *text) {
    for (const char *at = text; *at != '\0'; at++) {
        if (starts_with(at, CASE_DIR)) {
            add_path_at(inputs, past_folder(at, CASE_DIR), true);
        } else if (starts_with(at, BUILD) && inputs->how.run->c->solver->build.node != NULL) {
            add_path_in_build(inputs, past_folder(at, BUILD));
        } else if (starts_absolute_path(text, at)) {
            add_path_at(inputs, at, false);
        }
    }
}

static bool is_interpreter(const char *word) {
    static const char *const NAMES[] = {"sh",    "bash",    "dash",   "zsh",  "python", "pypy",
                                        "julia", "Rscript", "octave", "perl", "ruby",   "lua",
                                        "node",  "awk",     "gawk",   NULL};
    AUTO_FREE char *name =
        formatted("%.*s", (int)strcspn(path_name(word), "0123456789"), path_name(word));
    return position_in(NAMES, name) >= 0;
}

static bool is_executable_script(const char *path) {
    AUTO(text_free) Text head = read_head(path, 2);
    return same_text(head.data, "#!") && access(path, X_OK) == 0;
}

/* The file that a word of a command stands for, or NULL. The command runs in a copy of `copied`. */
static char *file_of_word(Expansion how, const char *word, const char *copied) {
    const Case *c = how.run->c;
    if (starts_with(word, BUILD) && c->solver->build.node != NULL) {
        AUTO_FREE char *source = build_source(how);
        return formatted("%s%s", source, word + strlen(BUILD));
    }
    if (starts_with(word, CASE_DIR)) {
        return formatted("%s%s", c->folder, word + strlen(CASE_DIR));
    }
    AUTO_FREE char *folder = path_join(c->folder, copied);
    return word[0] == '/' || copied[0] != '\0' ? path_join(folder, word) : NULL;
}

/* The solver's script is the first file that an interpreter is given, or that runs by itself. */
static void add_script(Inputs *inputs, const cJSON *command, const char *copied) {
    bool follows_interpreter = false;
    JSON_EACH(item, command) {
        const char *word = expanded(inputs, item);
        AUTO_FREE char *path = file_of_word(inputs->how, word, copied);
        if (is_interpreter(word)) {
            follows_interpreter = true;
        } else if (path != NULL && path_exists(path) &&
                   (follows_interpreter || is_executable_script(path))) {
            AUTO_FREE char *real = path_absolute(path);
            words_add_once(&inputs->programs, real);
            return;
        } else if (word[0] != '-') {
            follows_interpreter = false;
        }
    }
}

/* The copied folder from the case's own, or as an absolute path if the case gives it so. */
static char *copied_from_case(Expansion how, const char *copy) {
    const Case *c = how.run->c;
    if (starts_with(copy, BUILD)) {
        AUTO_FREE char *in_source = copied_folder(how);
        return path_relative(c->folder, in_source);
    }
    if (starts_with(copy, CASE_DIR)) {
        return formatted(".%s", copy + strlen(CASE_DIR));
    }
    AUTO_FREE char *start = path_join(document_folder(&c->document, c->solver->copy), "");
    AUTO_FREE char *way = path_relative(c->folder, start);
    return formatted("%s%s", copy[0] == '/' ? "" : way, copy);
}

static void add_run(Inputs *inputs, const Run *run) {
    static const char *const PATHS_OF_CODE[] = {"PATH", "PYTHONPATH", "LD_LIBRARY_PATH", NULL};
    const SolverSection *solver = run->c->solver;
    inputs->how = (Expansion){.run = run, .keeps_case_dir = true};
    AUTO_FREE char *copied = copied_from_case(inputs->how, expanded(inputs, solver->copy));
    if (copied[0] != '\0') {
        words_add_once(&inputs->paths, copied);
    }
    for (size_t i = 0; i < solver->command_count; i++) {
        JSON_EACH(word, solver->commands[i]) {
            add_paths_in(inputs, expanded(inputs, word));
        }
    }
    /* Among several commands, a script may as well make the mesh or compute the error. */
    if (solver->command_count == 1) {
        add_script(inputs, solver->commands[0], copied);
    }
    JSON_EACH(variable, solver->env) {
        if (position_in(PATHS_OF_CODE, variable->string) < 0) {
            add_paths_in(inputs, expanded(inputs, variable));
        }
    }
    /* A filled file's own text is part of the run's problem, but it may name further files. */
    for (size_t i = 0; i < solver->filled_count; i++) {
        AUTO(text_free) Text text = {0};
        /* It fails the run too. */
        expand_file(inputs->how, &solver->filled[i], &text, IGNORED_ERROR);
        add_paths_in(inputs, text_string(&text));
    }
}

void command_digest_inputs(const Case *c, size_t run_count, cJSON *digests) {
    Inputs inputs = {0};
    for (size_t r = 0; r < run_count; r++) {
        add_run(&inputs, &c->runs[r]);
        arena_free(&inputs.strings);
    }
    for (size_t i = 0; i < inputs.paths.count; i++) {
        file_digests_add(digests, c, inputs.paths.items[i], &inputs.programs);
    }
    words_free(&inputs.paths);
    words_free(&inputs.programs);
}
