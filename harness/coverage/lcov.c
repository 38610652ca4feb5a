/* lcov's tracefile, for other tools, and its pages. */
#include "harness/base/files.h"
#include "harness/base/paths.h"
#include "harness/base/process.h"
#include "harness/coverage/coverage.h"
#include "harness/running/file_list.h"
#include "reports/render/folder.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

/* Each name in a tracefile has one line. genhtml refuses counts past the end of a file. */
static void add_file(Text *trace, const Coverage *coverage, const SourceFile *file) {
    AUTO_FREE char *path = path_join(coverage->root, file->path);
    const Share share = share_of(coverage, file, true);
    if (share.lines == 0 || strchr(path, '\n') != NULL) {
        return;
    }
    AUTO(words_free) Words text = source_text(coverage->root, file->path);
    text_printf(trace, "TN:\nSF:%s\n", path);
    for (size_t n = 1; n < file->count && n <= text.count; n++) {
        const SourceLine *line = &file->lines[n];
        for (size_t b = 0; b < line->branch_count; b++) {
            text_printf(trace, "BRDA:%zu,0,%zu,", n, b);
            text_printf(trace, line->hits > 0.0 ? "%.0f\n" : "-\n", fmin(1e18, line->branches[b]));
        }
        if (line->has_code) {
            text_printf(trace, "DA:%zu,%.0f\n", n, fmin(1e18, line->hits));
        }
    }
    text_printf(trace, "LF:%zu\nLH:%zu\nend_of_record\n", share.lines, share.executed);
}

/* In a condition over several lines, gcc counts the place where the paths meet on a line whose own
 * branches may never have been tried. lcov 2 calls that inconsistent, and is told to go on by a
 * setting, which lcov 1 ignores. The prefix is the folder above the source, because lcov 2.0 fails
 * on a file whose path has no folder left. */
static bool run_genhtml(const Coverage *coverage, const char *pages, const char *log,
                        Error *error) {
    AUTO_FREE char *prefix = path_folder(coverage->root);
    AUTO(words_free) Words arguments = {0};
    words_add_all(&arguments,
                  (const char *const[]){"genhtml", "--quiet", "--branch-coverage",
                                        "--no-function-coverage", "--title", "machgate", "--prefix",
                                        prefix, "--rc", "ignore_errors=inconsistent",
                                        "coverage.info", NULL});
    int status = 0;
    remove(log);
    if (!child_run(&(Launch){&arguments, .folder = pages, .log = log}, &status, error)) {
        return fail(error, "there is no genhtml, so lcov's pages are left out; install lcov");
    }
    AUTO_FREE char *tail = read_tail(log, 600);
    return status == 0 || fail(error, "genhtml failed, so lcov's pages are left out: %s", tail);
}

/* Lists the files in `draft`. Our earlier files have been removed from `pages`, so a file or a link
 * that stands where one of these goes is the user's, and is moved aside. */
static bool list_new_files(const char *draft, const char *pages, FileList *list, Error *error) {
    AUTO(walk_free) Walk walk = {draft};
    bool good = walk_enter(&walk, error);
    while (good && walk_next(&walk)) {
        AUTO_FREE char *place = path_join(pages, walk.relative);
        if (path_exists(place) && !is_real_folder(place) && !out_move_aside(place, error)) {
            return false;
        }
        if (is_folder(walk.path)) {
            good = walk_enter(&walk, error);
        } else {
            file_list_add(list, walk.relative, file_digest(walk.path));
        }
    }
    return good;
}

static bool move_files(const char *draft, const char *pages, Error *error) {
    AUTO(file_list_free) FileList list = {0};
    bool good = (!is_link(pages) ||
                 fail(error, "%s is a link, so lcov's pages are left out; move it", pages)) &&
                list_new_files(draft, pages, &list, error) && make_folders(pages, error) &&
                file_list_write(pages, &list, error);
    for (size_t i = 0; good && i < list.count; i++) {
        AUTO_FREE char *from = path_join(draft, list.files[i].name);
        AUTO_FREE char *to = path_join(pages, list.files[i].name);
        AUTO_FREE char *folder = path_folder(to);
        good =
            make_folders(folder, error) &&
            (rename(from, to) == 0 || fail(error, "%s: cannot write it: %s", to, strerror(errno)));
    }
    return good;
}

bool lcov_write(const Coverage *coverage, const char *folder, const char *scratch, Error *error) {
    AUTO_FREE char *pages = path_join(folder, "lcov");
    AUTO_FREE char *draft = path_join(scratch, "lcov");
    AUTO_FREE char *log = path_join(scratch, "log");
    AUTO(text_free) Text trace = {0};
    for (size_t f = 0; f < coverage->file_count; f++) {
        add_file(&trace, coverage, coverage->files[f]);
    }
    if (!make_folders(draft, error) ||
        !write_file_in(draft, "coverage.info", text_string(&trace), error)) {
        return false;
    }
    const bool has_pages = run_genhtml(coverage, draft, log, error);
    return move_files(draft, pages, error) && has_pages;
}

void lcov_retire(const char *folder) {
    AUTO_FREE char *pages = path_join(folder, "lcov");
    AUTO(file_list_free) FileList list = {0};
    Error ignored;
    if (is_link(pages) || !file_list_read(pages, &list, &ignored)) {
        return;
    }
    for (size_t i = 0; i < list.count; i++) {
        AUTO_FREE char *path = path_join(pages, list.files[i].name);
        if (file_list_has(&list, list.files[i].name, file_digest(path))) {
            /* Each folder above it goes too, if that leaves it empty. */
            while (strlen(path) > strlen(pages) && remove(path) == 0) {
                *strrchr(path, '/') = '\0';
            }
        }
    }
}
