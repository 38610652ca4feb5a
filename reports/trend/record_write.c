/* Writers take turns by a lock, and each adds one whole line. */
#include "harness/base/files.h"
#include "reports/trend/record.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static const char START[] = "{\"record\":\"machgate\",\"format\":";

/* The next line that is not blank, without its white space. Only its first 64 MB are kept. */
static bool next_line(FILE *file, Text *line) {
    enum { MOST_KEPT = 64 << 20 };
    int c = 0;
    text_free(line);
    while (line->length < MOST_KEPT && (c = getc_unlocked(file)) != EOF &&
           (c != '\n' || line->length == 0)) {
        if (!isspace(c)) {
            text_add_bytes(line, &(char){(char)c}, 1);
        }
    }
    return line->length > 0;
}

/* What a writer leaves that is stopped within a line's first few characters. */
static bool is_torn_start(const Text *line) {
    return line->length < strlen(START) && memcmp(line->data, START, line->length) == 0;
}

/* What `tail -c` leaves of a line: its end, which is no JSON by itself. */
static bool is_torn_end(const Text *line) {
    AUTO_JSON cJSON *whole = cJSON_ParseWithOpts(line->data, NULL, true);
    return line->data[line->length - 1] == '}' && whole == NULL;
}

/* Leaves `line` at the first line that starts as a record's does, or empty if the file has only
 * torn starts. */
static bool find_first_line(FILE *file, Text *line) {
    bool more = next_line(file, line);
    if (more && strstr(line->data, START) == line->data + byte_order_mark(line->data)) {
        return true;
    }
    const bool lost_start = more && is_torn_end(line);
    more = lost_start ? next_line(file, line) : more;
    while (more && is_torn_start(line)) {
        more = next_line(file, line);
    }
    return more ? starts_with(line->data, START) : !lost_start;
}

static bool is_a_record(const char *path, Error *error) {
    FILE *file = fopen(path, "re");
    if (file == NULL) {
        return fail(error, "%s: cannot read it: %s", path, strerror(errno));
    }
    AUTO(text_free) Text line = {0};
    const bool ours = find_first_line(file, &line);
    fclose(file);
    if (!ours) {
        return fail(error, "%s: this is not a record, so nothing is added to it; name another file",
                    path);
    }
    const char *start = strstr(text_string(&line), START);
    const char *number = start != NULL ? start + strlen(START) : "";
    AUTO_JSON cJSON *first = cJSON_CreateObject();
    json_put_number(first, "format",
                    number[0] != '\0' ? strtod(number, NULL) : (double)RECORD_FORMAT);
    return json_format_known(first, path, RECORD_FORMAT, error);
}

/* Returns the open and locked file, or −1. A file system with no locks still has O_APPEND. */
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

static void add_seconds(cJSON *seconds, const cJSON *entry, const char *run_id) {
    cJSON *own = cJSON_AddObjectToObject(seconds, json_text(entry, "name"));
    json_put_text(own, "run_id", run_id);
    if (json_flag(entry, "partial")) {
        return; /* some of its checks were left out, so its time would look like a step */
    }
    json_put_number(own, "all", json_number(entry, "seconds"));
    cJSON *runs = json_put_object(own, "runs");
    AUTO(name_index_free) NameIndex labels = {0};
    /* Of each run's solves. */
    AUTO_FREE cJSON **sums = NEW(cJSON *, json_count(json_get(entry, "runs")));
    size_t count = 0;
    JSON_EACH(run, json_get(entry, "runs")) {
        const size_t place = name_index_add(&labels, json_text(run, "run"), count);
        if (place == count) {
            sums[count++] = cJSON_AddNumberToObject(runs, json_text(run, "run"), 0.0);
        }
        const double sum = json_value(sums[place]) + fmax(0.0, json_number(run, "seconds"));
        cJSON_SetNumberHelper(sums[place], round(1e3 * sum) / 1e3);
    }
}

/* A line with no run_id is identified by its time, as run_id_of does for results. */
static const char *run_in_line(const cJSON *line, const cJSON *of_case) {
    return json_get(of_case, "run_id") != NULL ? json_text(of_case, "run_id")
                                               : json_text(line, "time");
}

static char *case_key(const char *run, const char *name) {
    return formatted("%s %s", run, name);
}

/* The cases that a record already has of these runs, as sorted keys. Few lines need to be parsed.
 */
static Words recorded_cases(const char *path, const Words *runs) {
    Words keys = {0};
    FILE *file = runs->count > 0 ? fopen(path, "re") : NULL;
    if (file == NULL) {
        return keys;
    }
    char *bytes = NULL;
    for (size_t room = 0; getline(&bytes, &room, file) > 0;) {
        bool mentioned = false;
        for (size_t i = 0; i < runs->count && !mentioned; i++) {
            mentioned = strstr(bytes, runs->items[i]) != NULL;
        }
        AUTO_JSON cJSON *line = mentioned ? cJSON_Parse(bytes) : NULL;
        JSON_EACH(of_case, json_get(line, "seconds")) {
            words_adopt(&keys, case_key(run_in_line(line, of_case), member_name(of_case)));
        }
    }
    free(bytes);
    fclose(file);
    words_sort(&keys);
    return keys;
}

/* A case that was carried over or cut short was not measured at this commit. Returns NULL if the
 * record has all of the others already, which can be only for cases that were read from results. */
static char *line_of(const char *path, const cJSON *results) {
    AUTO(words_free) Words earlier_runs = {0};
    JSON_EACH(entry, json_get(results, "cases")) {
        if (json_get(entry, "run_id") != NULL) {
            words_add_once(&earlier_runs, json_text(entry, "run_id"));
        }
    }
    AUTO(words_free) Words recorded = recorded_cases(path, &earlier_runs);
    AUTO_JSON cJSON *line = cJSON_CreateObject();
    json_put_text(line, "record", "machgate");
    json_put_number(line, "format", 1);
    json_put_text(line, "commit", json_text(results, "commit"));
    json_put_text(line, "time", json_text(results, "started"));
    cJSON *seconds = cJSON_CreateObject();
    AUTO_FREE const cJSON **measured = NULL;
    size_t count = 0;
    bool any_recorded = false;
    JSON_EACH(entry, json_get(results, "cases")) {
        const char *run = run_id_of(results, entry);
        AUTO_FREE char *key = case_key(run, json_text(entry, "name"));
        if (sorted_words_have(&recorded, key)) {
            any_recorded = true;
        } else if (!json_flag(entry, "carried_over") && !json_flag(entry, "unfinished") &&
                   !json_flag(entry, "invalid")) {
            *APPEND(measured, count) = entry;
            add_seconds(seconds, entry, run);
        }
    }
    record_add_values(line, measured, count);
    json_put(line, "seconds", seconds);
    return any_recorded && count == 0 ? NULL : json_dense_page(line, 0);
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
    const int file = open_record(path, error);
    if (file < 0) {
        return false;
    }
    AUTO_FREE char *line = line_of(path, results);
    const bool added = line == NULL || add_line(file, line);
    const int reason = errno;
    const bool closed = close(file) == 0;
    return (added && closed) ||
           fail(error, "%s: cannot write it: %s", path, strerror(added ? errno : reason));
}
