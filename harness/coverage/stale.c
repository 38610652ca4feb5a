/* Whether the counts come from a build of the source as it is. The compiler writes an object's
 * notes, its .gcno file, as it compiles, so nothing that went into the object may be newer. */
#include "harness/base/files.h"
#include "harness/base/paths.h"
#include "harness/code/includes.h"
#include "harness/code/statements.h"
#include "harness/coverage/coverage.h"

#include <string.h>
#include <sys/stat.h>

static bool is_newer(const char *path, const char *than) {
    struct stat own;
    struct stat other;
    if (stat(path, &own) != 0 || stat(than, &other) != 0) {
        return false;
    }
    return own.st_mtim.tv_sec != other.st_mtim.tv_sec ? own.st_mtim.tv_sec > other.st_mtim.tv_sec
                                                      : own.st_mtim.tv_nsec > other.st_mtim.tv_nsec;
}

void source_built_with(Coverage *coverage, SourceFile *file, const char *notes) {
    if (file->notes == NULL || is_newer(file->notes, notes)) {
        file->notes = arena_keep(&coverage->arena, copy_of(notes));
    }
}

typedef struct {
    Coverage *coverage;
    Words files; /* all under the root */
    IncludeGraph graph;
    Words reported;
} BuildCheck;

/* Counts for a line past the end show a changed file even if it was given an old time. */
static bool is_shorter_than_its_counts(const Coverage *coverage, const SourceFile *file) {
    AUTO(words_free) Words text = source_text(coverage->root, file->path);
    return file->count > text.count + 1;
}

static void report_stale(BuildCheck *c, size_t file, const char *notes) {
    if (words_have(&c->reported, c->files.items[file])) {
        return;
    }
    words_add(&c->reported, c->files.items[file]);
    AUTO_FREE char *failure =
        formatted("%s is newer than its build (%s), so the counts are of other code; build again",
                  c->files.items[file], notes);
    words_add_once(&c->coverage->failures, failure);
}

/* A file and all that it includes. Of a Fortran module it is the .mod file that counts, because the
 * compiler leaves that alone when the module's users need no compiling. */
static void check_file(BuildCheck *c, size_t file, const char *notes, bool *seen) {
    if (seen[file]) {
        return;
    }
    seen[file] = true;
    AUTO_FREE char *path = path_join(c->coverage->root, c->files.items[file]);
    if (is_newer(path, notes)) {
        report_stale(c, file, notes);
    }
    const Includes *includes = &c->graph.of[file];
    for (size_t i = 0; i < includes->count; i++) {
        const Include *include = &includes->items[i];
        if (include->module != NULL) {
            AUTO_FREE char *folder = path_folder(notes);
            AUTO_FREE char *compiled = formatted("%s/%s.mod", folder, include->module);
            if (is_newer(compiled, notes)) {
                report_stale(c, include->file, notes);
            }
        } else if (include->certain) {
            check_file(c, include->file, notes, seen);
        }
    }
}

/* An object that holds only constants has notes but never any counts. These are the notes without
 * counts that lie beside those with. */
static Words notes_without_counts(const Coverage *coverage) {
    AUTO(words_free) Words folders = {0};
    for (size_t i = 0; i < coverage->notes.count; i++) {
        AUTO_FREE char *folder = path_folder(coverage->notes.items[i]);
        words_add_once(&folders, folder);
    }
    Words found = {0};
    for (size_t f = 0; f < folders.count; f++) {
        AUTO(words_free) Words names = {0};
        list_folder(folders.items[f], &names, IGNORED_ERROR);
        for (size_t i = 0; i < names.count; i++) {
            AUTO_FREE char *path = path_join(folders.items[f], names.items[i]);
            if (ends_with(path, ".gcno") && !sorted_words_have(&coverage->notes, path)) {
                words_add(&found, path);
            }
        }
    }
    return found;
}

/* The newest of the notes that are named after a source, or NULL. For a.c that is a.gcno, a.c.gcno
 * or PROGRAM-a.gcno. */
static const char *notes_named_after(const char *source, const Words *notes) {
    const char *name = path_name(source);
    const int stem = (int)(strrchr(name, '.') - name);
    AUTO_FREE char *plain = formatted("/%.*s.gcno", stem, name);
    AUTO_FREE char *whole = formatted("/%s.gcno", name);
    AUTO_FREE char *prefixed = formatted("-%.*s.gcno", stem, name);
    const char *newest = NULL;
    for (size_t i = 0; i < notes->count; i++) {
        const char *path = notes->items[i];
        if ((ends_with(path, plain) || ends_with(path, whole) || ends_with(path, prefixed)) &&
            (newest == NULL || is_newer(path, newest))) {
            newest = path;
        }
    }
    return newest;
}

/* With the builds' copies among them, the name of a header could mean several files. */
static Words source_files(const Coverage *coverage) {
    AUTO(words_free) Words all = files_under(coverage->root);
    Words files = {0};
    for (size_t i = 0; i < all.count; i++) {
        AUTO_FREE char *path = path_join(coverage->root, all.items[i]);
        if (path_within(coverage->kept_builds, path) == NULL ||
            source_find(coverage, all.items[i]) != NULL) {
            words_add(&files, all.items[i]);
        }
    }
    return files;
}

void check_build(Coverage *coverage) {
    BuildCheck c = {.coverage = coverage, .files = source_files(coverage)};
    c.graph = include_graph(coverage->root, &c.files);
    words_sort(&coverage->notes);
    AUTO(words_free) Words uncounted = notes_without_counts(coverage);
    for (size_t f = 0; f < c.files.count; f++) {
        const char *name = c.files.items[f];
        SourceFile *file = source_find(coverage, name);
        const char *notes = file != NULL ? file->notes : NULL;
        if (file == NULL && is_chosen(coverage, name) && is_compiled_alone(name)) {
            notes = notes_named_after(name, &uncounted);
        }
        if (notes != NULL) {
            AUTO_FREE bool *seen = NEW(bool, c.files.count);
            check_file(&c, f, notes, seen);
        }
        if (file != NULL && notes != NULL) {
            if (file->chosen && is_shorter_than_its_counts(coverage, file)) {
                report_stale(&c, f, notes);
            }
            file->notes = NULL;
        }
    }
    words_free(&c.reported);
    include_graph_free(&c.graph);
    words_free(&c.files);
}
