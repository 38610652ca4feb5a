/* lcov's tracefile, for other tools, and its pages. */
#include "harness/base/files.h"
#include "harness/base/paths.h"
#include "harness/base/process.h"
#include "harness/coverage/coverage.h"
#include "harness/running/delivery.h"

#include <math.h>
#include <string.h>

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
                  WORD_LIST("genhtml", "--quiet", "--branch-coverage", "--no-function-coverage",
                            "--title", "machgate", "--prefix", prefix, "--rc",
                            "ignore_errors=inconsistent", "coverage.info"));
    int status = 0;
    if (!child_run(&(Launch){&arguments, .folder = pages, .log = log}, &status, error)) {
        return fail(error, "there is no genhtml, so lcov's pages are left out; install lcov");
    }
    AUTO_FREE char *tail = read_tail(log, 600);
    return status == 0 || fail(error, "genhtml failed, so lcov's pages are left out: %s", tail);
}

static bool move_files(const char *draft, const char *pages, Error *error) {
    AUTO(delivery_free) Delivery delivery = {0};
    return (!is_link(pages) ||
            fail(error, "%s is a link, so lcov's pages are left out; move it", pages)) &&
           make_folders(pages, error) && delivery_begin(&delivery, pages, error) &&
           delivery_add(&delivery, draft, ".", error) &&
           delivery_commit(&delivery, true, &(size_t){0}, error);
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
    AUTO(delivery_free) Delivery delivery = {0};
    if (!is_link(pages) && delivery_begin(&delivery, pages, IGNORED_ERROR) &&
        delivery.earlier.count > 0) {
        words_add(&delivery.places, "."); /* where no file takes the place of the earlier ones */
        delivery_commit(&delivery, true, &(size_t){0}, IGNORED_ERROR);
    }
}
