#include "reports/render/folder.h"

#include "harness/base/files.h"
#include "harness/base/hash.h"
#include "harness/base/helpers.h"
#include "reports/render/render.h"
#include "reports/results/packing.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

/* results.json is removed first and written last, so a folder that has it has the others too. */
enum { RESULTS, PAGE, SUMMARY, JUNIT, REPORTS };
static const char *const NAMES[] = {"results.json", "index.html", "summary.md", "junit.xml", NULL};
static char *(*const RENDERERS[])(const cJSON *results) = {
    [PAGE] = render_html, [SUMMARY] = render_markdown, [JUNIT] = render_junit};

/* The lock is on a file because a network file system cannot lock a folder. The file stays:
 * removing it would let two commands lock two different files. */
bool out_open(OutFolder *out, const char *path, Error *error) {
    *out = (OutFolder){.path = path, .lock = -1};
    if (!make_folders(path, error)) {
        return false;
    }
    AUTO_FREE char *lock = path_join(path, ".machgate-lock");
    out->lock = open(lock, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
    if (out->lock < 0) {
        return fail(error, "%s: cannot write it: %s", lock, strerror(errno));
    }
    return flock(out->lock, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK ||
           fail(
               error,
               "%s: another machgate is writing to this folder; wait for it, or give another --out",
               path);
}

void out_close(OutFolder *out) {
    if (out->path != NULL && out->lock >= 0) {
        close(out->lock);
    }
    *out = (OutFolder){0};
}

bool out_move_aside(const char *path, Error *error) {
    for (size_t n = 1;; n++) {
        AUTO_FREE char *aside = formatted("%s.kept-%zu", path, n);
        if (path_exists(aside)) {
            continue;
        }
        if (rename(path, aside) != 0) {
            return fail(error, "%s: it is in the way, and cannot be moved aside: %s", path,
                        strerror(errno));
        }
        print_line(stderr, "machgate: %s was in the way and may be yours, so it is kept as %s",
                   path, aside);
        return true;
    }
}

/* A seal is a report's digest, written inside the report. Wherever the file is copied to, it shows
 * that machgate wrote it and that nobody has changed it since. It is MARK and then the hash of the
 * whole file, with BLANK in that hash's place. In HTML, XML and Markdown it is a comment, and in
 * JSON it is the last key, "seal". */
static const char MARK[] = "machgate-seal-1:";
static const char BLANK[] = "0000000000000000";
enum { DIGITS = sizeof BLANK - 1 };

/* The place after the last mark, since a title or a message may quote one. 0 if there is none. */
static size_t digits_at(const char *content) {
    size_t at = 0;
    for (const char *mark = strstr(content, MARK); mark != NULL; mark = strstr(mark + 1, MARK)) {
        at = (size_t)(mark - content) + strlen(MARK);
    }
    return at;
}

static char *filled_in(char *content) {
    const Hash hash = hash_text(content);
    memcpy(content + digits_at(content), hash.text, DIGITS);
    return content;
}

/* The comment goes before a closing tag at the very end, so that the file still ends as it did. */
static char *sealed_markup(const char *content) {
    const char *tag = strrchr(content, '<');
    const bool closes = tag != NULL && tag[1] == '/' && same_text(strchr(tag, '>'), ">\n");
    const size_t before = closes ? (size_t)(tag - content) : strlen(content);
    Text text = {0};
    text_add_bytes(&text, content, before);
    text_printf(&text, "<!-- %s%s -->%s", MARK, BLANK, closes ? tag : "\n");
    return filled_in(text_take(&text));
}

/* Each key of a check has a line, and each of its measurements and figures. */
enum { LEVELS_WITH_LINES = 6 };

/* Results that were read from a file bring its seal, which is left out. */
static char *sealed_json(const cJSON *object) {
    AUTO_JSON cJSON *view = json_shallow_copy(object);
    cJSON_DeleteItemFromObjectCaseSensitive(view, "seal");
    json_printf(view, "seal", "%s%s", MARK, BLANK);
    return filled_in(json_dense_page(view, LEVELS_WITH_LINES));
}

/* Whether a file has a seal that matches its content. */
static bool is_sealed(const char *path) {
    AUTO(text_free) Text content = {0};
    const size_t at =
        read_file(path, (size_t)1 << 30, &content, IGNORED_ERROR) ? digits_at(content.data) : 0;
    if (at == 0 || at + DIGITS > content.length) {
        return false;
    }
    uint64_t bits = hash_more(HASH_START, content.data, at);
    bits = hash_more(bits, BLANK, DIGITS);
    bits = hash_more(bits, content.data + at + DIGITS, content.length - at - DIGITS);
    return memcmp(hash_of(bits).text, content.data + at, DIGITS) == 0;
}

/* The user may name the path, so it could be a folder or /dev/stdout. Those must not be moved. */
bool out_remove_report(const char *path, Error *error) {
    struct stat status;
    if (lstat(path, &status) != 0) {
        return errno == ENOENT || fail(error, "%s: cannot replace it: %s", path, strerror(errno));
    }
    if (is_sealed(path)) {
        return unlink(path) == 0 || fail(error, "%s: cannot replace it: %s", path, strerror(errno));
    }
    return S_ISREG(status.st_mode)
               ? out_move_aside(path, error)
               : fail(error, "%s: not a regular file; move it, or write somewhere else", path);
}

bool out_remove(const OutFolder *out, const char *const *names, Error *error) {
    bool good = true;
    for (; *names != NULL; names++) {
        AUTO_FREE char *path = path_join(out->path, *names);
        good = out_remove_report(path, error) && good;
    }
    return good;
}

static bool write_sealed(const char *folder, const char *name, const char *content, Error *error) {
    AUTO_FREE char *path = path_join(folder, name);
    return out_remove_report(path, error) && write_file(path, content, strlen(content), error);
}

bool out_write_markup(const char *folder, const char *name, const char *content, Error *error) {
    AUTO_FREE char *sealed = sealed_markup(content);
    return write_sealed(folder, name, sealed, error);
}

bool out_write_json(const char *folder, const char *name, const cJSON *object, Error *error) {
    AUTO_FREE char *sealed = sealed_json(object);
    return write_sealed(folder, name, sealed, error);
}

bool out_retire(const OutFolder *out, Retired which, Error *error) {
    return out_remove(out, which == ALL_REPORTS ? NAMES : NAMES + 1, error);
}

typedef struct {
    const cJSON *results;
    char *contents[REPORTS];
} Publication;

static void render_reports(void *context, size_t first, size_t end) {
    Publication *p = context;
    for (size_t i = first; i < end; i++) {
        AUTO_FREE char *markup = i != RESULTS ? RENDERERS[i](p->results) : NULL;
        AUTO_JSON cJSON *packed = i == RESULTS ? results_packed(p->results) : NULL;
        p->contents[i] = markup != NULL ? sealed_markup(markup) : sealed_json(packed);
    }
}

bool out_publish(const OutFolder *out, const cJSON *results, Error *error) {
    Publication publication = {results};
    bool good = out_retire(out, ALL_REPORTS, error);
    with_helpers(good ? REPORTS : 0, 1, render_reports, &publication);
    for (size_t i = REPORTS; i-- > 0;) {
        good = good && write_sealed(out->path, NAMES[i], publication.contents[i], error);
        free(publication.contents[i]);
    }
    if (!good) {
        out_retire(out, ALL_REPORTS, IGNORED_ERROR);
    }
    return good;
}
