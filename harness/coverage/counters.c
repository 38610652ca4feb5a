/* With GCOV_PREFIX, a program writes the counters of /a/b.o to PREFIX/a/b.gcda. That keeps each
 * case's apart, leaves the user's own alone, and says where the compiler's notes are: /a/b.gcno. */
#include "harness/base/files.h"
#include "harness/base/helpers.h"
#include "harness/base/paths.h"
#include "harness/code/statements.h"
#include "harness/coverage/coverage.h"
#include "harness/coverage/gcov.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Enough to repay starting gcov, and few enough to share among the cores. */
enum { FILES_IN_A_CALL = 16 };

enum { MOST_LINES = 10000000, MOST_BRANCHES = 10000 };

typedef struct {
    Coverage *coverage;
    const Words *gcov;
    const char *prefix;
    size_t who;
} Reader;

static char *notes_of(const char *counters) {
    return formatted("%.*s.gcno", (int)(strlen(counters) - strlen(".gcda")), counters);
}

/* The place of the cases' build whose copy has this file, or their count if none has. */
static size_t build_with(const Coverage *coverage, const char *path) {
    size_t build = 0;
    while (build < coverage->copies.count &&
           path_within(coverage->copies.items[build], path) == NULL) {
        build++;
    }
    return build;
}

static bool find_counters(const Reader *r, Words *found, Error *error) {
    AUTO(walk_free) Walk walk = {r->prefix};
    bool good = walk_enter(&walk, error);
    while (good && walk_next(&walk)) {
        if (is_folder(walk.path)) {
            good = walk_enter(&walk, error);
        } else if (ends_with(walk.path, ".gcda")) {
            AUTO_FREE char *link = notes_of(walk.path);
            const char *notes = link + strlen(r->prefix);
            words_add(found, walk.path);
            if (build_with(r->coverage, notes) == r->coverage->copies.count) {
                words_add_once(&r->coverage->notes, notes);
            }
            good = (path_exists(notes) && symlink(notes, link) == 0) ||
                   fail(error,
                        "%s: the compiler's notes are gone; build the solver before the "
                        "cases run, and keep its build folder where it was",
                        notes);
        }
    }
    return good;
}

/* The real path of a name in a folder or, if allowed, in the nearest one above it. NULL if none. */
static char *locate(const char *folder, const char *name, bool or_above) {
    AUTO_FREE char *path = path_join(folder, name);
    AUTO_FREE char *parent = path_folder(folder);
    char *found = realpath(path, NULL);
    return found == NULL && or_above && !same_text(parent, folder) ? locate(parent, name, true)
                                                                   : found;
}

/* A source that was deleted or renamed after the build would drop out of every share unseen. */
static void note_missing_source(Coverage *coverage, const char *name, const char *compiled_in) {
    AUTO_FREE char *path = path_join(compiled_in[0] != '\0' ? compiled_in : coverage->root, name);
    AUTO_FREE char *resolved = path_resolved(path);
    const char *relative = path_within(coverage->root, resolved);
    if (relative != NULL && is_chosen(coverage, relative) && language_of(name) != OTHER_LANGUAGE) {
        AUTO_FREE char *failure =
            formatted("%s is in the build but is gone from the source; build again, or leave it "
                      "out with --files if the build itself removes it",
                      relative);
        words_add_once(&coverage->failures, failure);
    }
}

static bool has_other_lines(const char *copy, const char *original) {
    struct stat own;
    struct stat other;
    if (stat(copy, &own) != 0 || stat(original, &other) != 0 || own.st_size == other.st_size) {
        return false;
    }
    AUTO(words_free) Words compiled = source_text("/", copy);
    AUTO(words_free) Words written = source_text("/", original);
    return compiled.count != written.count;
}

/* The user's file for one that a build of the cases compiled. NULL for one that the build
 * generated. Such a build goes by content, so its notes may be older than a file that it is up to
 * date with. It is stale only if the file has changed since we started it. */
static SourceFile *original_of(Coverage *coverage, const char *compiled) {
    const size_t build = build_with(coverage, compiled);
    AUTO_FREE char *path = build < coverage->copies.count
                               ? locate(coverage->copied.items[build],
                                        path_within(coverage->copies.items[build], compiled), false)
                               : realpath(compiled, NULL);
    const char *relative = path != NULL ? path_within(coverage->root, path) : NULL;
    if (relative == NULL) {
        return NULL;
    }
    SourceFile *file = source_for(coverage, relative);
    source_built_with(coverage, file, coverage->started);
    if (file->chosen && has_other_lines(compiled, path)) {
        AUTO_FREE char *failure =
            formatted("%s has other lines in its build, so the counts are of other code; leave it "
                      "out with --files if the build itself changes it",
                      relative);
        words_add_once(&coverage->failures, failure);
    }
    return file;
}

/* NULL for a file outside the source, such as a system's header. */
static SourceFile *file_named(const Reader *r, const char *name, const char *compiled_in,
                              const char *counters) {
    AUTO_FREE char *notes = notes_of(counters + strlen(r->prefix));
    /* A name is from where the compiler ran. If that is not known, it was at or above the notes. */
    AUTO_FREE char *folder = compiled_in[0] != '\0' ? copy_of(compiled_in) : path_folder(notes);
    AUTO_FREE char *path = locate(folder, name, compiled_in[0] == '\0');
    if (build_with(r->coverage, notes) < r->coverage->copies.count) {
        AUTO_FREE char *named = path_join(folder, name); /* the build may have removed it */
        AUTO_FREE char *compiled = path_resolved(path != NULL ? path : named);
        return original_of(r->coverage, compiled);
    }
    path = path != NULL ? path : locate(r->coverage->root, name, false);
    if (path == NULL) {
        note_missing_source(r->coverage, name, compiled_in);
        return NULL;
    }
    const char *relative = path_within(r->coverage->root, path);
    if (relative == NULL) {
        return NULL;
    }
    SourceFile *file = source_for(r->coverage, relative);
    source_built_with(r->coverage, file, notes);
    return file;
}

static void add_branch(SourceLine *line, size_t index, double taken) {
    while (line->branch_count <= index && index < MOST_BRANCHES) {
        *APPEND(line->branches, line->branch_count) = 0.0;
    }
    if (index < line->branch_count && taken > 0.0) {
        line->branches[index] += taken;
    }
}

/* The branches of C++'s exceptions are left out, since every call has one. */
static void read_json(const Reader *r, const cJSON *json, const char *counters) {
    JSON_EACH(entry, json_get(json, "files")) {
        SourceFile *file = file_named(r, json_text(entry, "file"),
                                      json_text(json, "current_working_directory"), counters);
        JSON_EACH(item, file != NULL ? json_get(entry, "lines") : NULL) {
            const size_t number = json_size(item, "line_number");
            SourceLine *line = source_line(file, number < MOST_LINES ? number : 0);
            size_t index = 0;
            line_credit(line, json_number(item, "count"), r->who);
            JSON_EACH(branch, json_get(item, "branches")) {
                if (!json_flag(branch, "throw")) {
                    add_branch(line, index++, json_number(branch, "count"));
                }
            }
        }
    }
}

/* The older form, which llvm-cov has: "file:NAME", "lcount:LINE,COUNT" and "branch:LINE,taken". */
static void read_text(const Reader *r, char *text, const char *counters) {
    SourceFile *file = NULL;
    size_t index = 0;
    for (char *row = strsep(&text, "\n"); row != NULL; row = strsep(&text, "\n")) {
        char *rest = row + strcspn(row, ":");
        const size_t number = *rest == ':' ? strtoul(rest + 1, &rest, 10) : 0;
        const bool usable = file != NULL && number < MOST_LINES && *rest == ',';
        if (starts_with(row, "file:")) {
            file = file_named(r, row + strlen("file:"), "", counters);
        } else if (usable && starts_with(row, "lcount:")) {
            line_credit(source_line(file, number), strtod(rest + 1, NULL), r->who);
            index = 0;
        } else if (usable && starts_with(row, "branch:")) {
            add_branch(source_line(file, number), index++, starts_with(rest, ",taken") ? 1.0 : 0.0);
        }
    }
}

static bool credit_portion(const Reader *r, const Words *counters, const GcovOutput *output,
                           const char *folder, Error *error) {
    for (size_t i = 0; i < output->count; i++) {
        read_json(r, output->objects[i], counters->items[i]);
    }
    bool good = true;
    for (size_t i = 0; good && output->count == 0 && i < counters->count; i++) {
        AUTO(text_free) Text text = {0};
        good =
            gcov_as_text(r->gcov, folder, counters->items[i], &text, error) &&
            (text.length > 0 ||
             fail(error, "%s: %s gives no lines for it; give --gcov that of the solver's compiler",
                  counters->items[i] + strlen(r->prefix), r->gcov->items[0]));
        read_text(r, text.data, counters->items[i]);
    }
    return good;
}

/* The threads that read the files of counters, a portion at a time. */
typedef struct {
    const Reader *reader;
    const Words *counters;
    pthread_mutex_t lock; /* over the coverage, and the rest of this */
    bool good;
    Error *error;
} Readers;

static void read_portion(void *context, size_t first, size_t end) {
    Readers *all = context;
    const Reader *r = all->reader;
    const Words counters = {all->counters->items + first, end - first};
    AUTO_FREE char *folder = formatted("%s/.gcov-%zu", r->prefix, first);
    AUTO(gcov_output_free) GcovOutput output = {0};
    Error error;
    const bool has_run = gcov_as_json(r->gcov, folder, &counters, &output, &error);
    pthread_mutex_lock(&all->lock);
    if (all->good && !(has_run && credit_portion(r, &counters, &output, folder, &error))) {
        all->good = false;
        *all->error = error;
    }
    pthread_mutex_unlock(&all->lock);
}

bool counters_collect(Coverage *coverage, const Words *gcov, const char *prefix, size_t who,
                      size_t *found, Error *error) {
    const Reader reader = {coverage, gcov, prefix, who};
    AUTO(words_free) Words counters = {0};
    Readers all = {.reader = &reader,
                   .counters = &counters,
                   .lock = PTHREAD_MUTEX_INITIALIZER,
                   .good = !is_folder(prefix) || find_counters(&reader, &counters, error),
                   .error = error};
    with_helpers(all.good ? counters.count : 0, FILES_IN_A_CALL, read_portion, &all);
    *found = counters.count;
    remove_tree(prefix);
    return all.good;
}
