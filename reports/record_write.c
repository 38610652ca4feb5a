/* Writers take turns by a lock, and each adds one whole line. */
#include "harness/base/files.h"
#include "reports/record.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static const char START[] = "{\"record\":\"machgate\",\"format\":";

/* Its first few characters that are not blank, or false at the end of the file. */
static bool next_opening(FILE *file, Text *opening) {
    int c = 0;
    text_free(opening);
    while ((c = getc(file)) != EOF && (c != '\n' || opening->length == 0)) {
        if (c > ' ' && opening->length < sizeof START + 8) {
            text_add_bytes(opening, &(char){(char)c}, 1);
        }
    }
    return opening->length > 0;
}

/* A first line may be torn anywhere, or have lost its start, so the second is looked at too. */
static bool is_a_record(const char *path, Error *error) {
    FILE *file = fopen(path, "re");
    if (file == NULL) {
        return fail(error, "%s: cannot read it: %s", path, strerror(errno));
    }
    AUTO(text_free) Text line = {0};
    bool ours = !next_opening(file, &line) || starts_with(START, line.data);
    ours = ours || starts_with(line.data, START) ||
           (next_opening(file, &line) && starts_with(line.data, START));
    fclose(file);
    const bool has_format = ours && line.length > strlen(START);
    AUTO_JSON cJSON *first = cJSON_CreateObject();
    json_put_number(first, "format",
                    has_format ? strtod(line.data + strlen(START), NULL) : (double)RECORD_FORMAT);
    return ours ? json_format_known(first, path, RECORD_FORMAT, error)
                : fail(error,
                       "%s: this is not a record, so nothing is added to it; name another file",
                       path);
}

/* Returns it locked, or −1. A file system with no locks still has O_APPEND. */
static int open_record(const char *path, Error *error) {
    AUTO_FREE char *folder = path_folder(path);
    if (!make_folders(folder, error)) {
        return -1;
    }
    const int file = open(path, O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    struct stat status;
    if (file < 0) {
        describe(error, "%s: cannot write it: %s", path, strerror(errno));
        return -1;
    }
    flock(file, LOCK_EX);
    const bool regular = fstat(file, &status) == 0 && S_ISREG(status.st_mode);
    if (regular ? is_a_record(path, error) : fail(error, "%s: not a regular file", path)) {
        return file;
    }
    close(file);
    return -1;
}

bool record_prepare(const char *path, Error *error) {
    const int file = open_record(path, error);
    return file >= 0 && close(file) == 0;
}

/* The keys are known to differ, so none is looked for. */
static void add_values(cJSON *values, const cJSON *entry) {
    static const char *const PARTS[] = {"value", "min", "max"};
    JSON_EACH(check, json_get(entry, "checks")) {
        JSON_EACH(m, json_get(check, "measurements")) {
            if (json_get(m, "what") != NULL && json_get(m, "id") != NULL) {
                cJSON *numbers = cJSON_AddArrayToObject(values, json_text(m, "id"));
                for (size_t i = 0; i < COUNT(PARTS); i++) {
                    json_put_number(numbers, NULL, json_number(m, PARTS[i]));
                }
            }
        }
    }
}

static void add_seconds(cJSON *seconds, const cJSON *entry) {
    cJSON *own = cJSON_AddObjectToObject(seconds, json_text(entry, "name"));
    json_put_number(own, "all", json_number(entry, "seconds"));
    cJSON *runs = json_put_object(own, "runs");
    JSON_EACH(run, json_get(entry, "runs")) {
        const double before = fmax(0.0, json_number(runs, json_text(run, "run")));
        json_put_number(runs, json_text(run, "run"),
                        round(1e3 * (before + json_number(run, "seconds"))) / 1e3);
    }
}

/* A case that was carried over or cut short was not measured at this commit. */
static char *line_of(const cJSON *results) {
    AUTO_JSON cJSON *line = cJSON_CreateObject();
    json_put_text(line, "record", "machgate");
    json_put_number(line, "format", RECORD_FORMAT);
    json_put_text(line, "commit", json_text(results, "commit"));
    json_put_text(line, "time", json_text(results, "started"));
    cJSON *values = json_put_object(line, "values");
    cJSON *seconds = json_put_object(line, "seconds");
    JSON_EACH(entry, json_get(results, "cases")) {
        if (!json_flag(entry, "carried_over") && !json_flag(entry, "unfinished") &&
            !json_flag(entry, "invalid")) {
            add_values(values, entry);
            add_seconds(seconds, entry);
        }
    }
    return json_dense_page(line, 0);
}

/* A torn line is ended first, so that it costs no other. A line that does not fit is taken back. */
static bool add_line(int file, const char *line) {
    const off_t size = lseek(file, 0, SEEK_END);
    char last = '\n';
    if (size < 0 || (size > 0 && pread(file, &last, 1, size - 1) != 1)) {
        return false;
    }
    AUTO_FREE char *bytes =
        formatted("%s%.*s\n", last == '\n' ? "" : "\n", (int)strcspn(line, "\n"), line);
    ssize_t written = 0;
    for (size_t done = 0, length = strlen(bytes); done < length && written >= 0;
         done += (size_t)written) {
        written = write(file, bytes + done, length - done);
    }
    const int reason = errno;
    if (written < 0 && ftruncate(file, size) == 0) {
        errno = reason;
    }
    return written >= 0;
}

bool record_append(const char *path, const cJSON *results, Error *error) {
    AUTO_FREE char *line = line_of(results);
    const int file = open_record(path, error);
    if (file < 0) {
        return false;
    }
    const bool added = add_line(file, line);
    const int reason = errno;
    const bool closed = close(file) == 0;
    return (added && closed) ||
           fail(error, "%s: cannot write it: %s", path, strerror(added ? errno : reason));
}
