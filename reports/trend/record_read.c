/* Reads a record's lines into a track for each measurement. A line counts only once it is seen
 * whole.
 */
#include "reports/trend/record.h"
#include "reports/trend/record_line.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>

Track *track_named(const Tracks *tracks, const char *name) {
    const size_t place = name_index_find(&tracks->index, name);
    return place != NOT_INDEXED ? tracks->items[place] : NULL;
}

/* Lines list their values in nearly the same order, so the one that followed `before` in the last
 * line is tried first. */
static Track *track_for(Tracks *tracks, Track *before, const char *name) {
    if (before != NULL && before->follower != NULL && same_text(before->follower->name, name)) {
        return before->follower;
    }
    Track *track = track_named(tracks, name);
    if (track == NULL) {
        track = *APPEND(tracks->items, tracks->count) = NEW(Track, 1);
        track->name = copy_of(name);
        name_index_add(&tracks->index, track->name, tracks->count - 1);
    }
    if (before != NULL) {
        before->follower = track;
    }
    return track;
}

static bool same_number(double a, double b) {
    return a == b || (isnan(a) && isnan(b));
}

static bool has_commit(const Track *track, size_t commit) {
    return track != NULL && track->count > 0 && track->samples[track->count - 1].last == commit;
}

static void add_sample(Track *track, size_t commit, const double *numbers) {
    if (has_commit(track, commit)) {
        return;
    }
    Sample *last = has_commit(track, commit - 1) ? &track->samples[track->count - 1] : NULL;
    if (last != NULL && same_number(last->value, numbers[0]) &&
        same_number(last->min, numbers[1]) && same_number(last->max, numbers[2])) {
        last->last = commit;
    } else {
        *APPEND(track->samples, track->count) =
            (Sample){commit, commit, numbers[0], numbers[1], numbers[2]};
    }
}

/* Shards, and the tests of one ctest, each write a line with cases of their own. */
static bool is_more_of_last_commit(const Record *record, const RecordLine *line) {
    const size_t last = record->commits.count - 1;
    bool more = record->commits.count > 0 &&
                same_text(record->commits.items[last], json_text(line->members, "commit"));
    JSON_EACH(entry, json_get(line->members, "seconds")) {
        more = more && !has_commit(track_named(&record->seconds, entry->string), last);
    }
    AUTO(text_free) Text room = {0};
    const char *first_id = line->count > 0 ? recorded_id(&line->values[0], &room) : NULL;
    return more && !has_commit(track_named(&record->values, first_id), last);
}

static bool is_expected_to_fail(const cJSON *checks, const char *id) {
    JSON_EACH(check, checks) {
        const char *name = json_string(check);
        if (starts_with(id, name) && id[strlen(name)] == '/') {
            return true;
        }
    }
    return false;
}

static void add_line(Record *record, const RecordLine *line) {
    if (!is_more_of_last_commit(record, line)) {
        words_add(&record->commits, json_text(line->members, "commit"));
        words_add(&record->times, json_text(line->members, "time"));
    }
    Track *track = NULL;
    bool expected_to_fail = false;
    AUTO(text_free) Text room = {0};
    const cJSON *expected = json_get(line->members, "expected_to_fail");
    for (size_t i = 0; i < line->count; i++) {
        const RecordedValue *value = &line->values[i];
        track = track_for(&record->values, track, recorded_id(value, &room));
        add_sample(track, record->commits.count - 1, value->numbers);
        if (value->what != NULL && !same_text(track->what, value->what)) {
            free(track->what);
            track->what = copy_of(value->what);
        }
        /* The values of one check in rows follow each other, and have the same answer. */
        const bool same_check = i > 0 && value->check != NULL && value->check == value[-1].check;
        track->expected_to_fail = expected_to_fail =
            same_check ? expected_to_fail : is_expected_to_fail(expected, track->name);
    }
    JSON_EACH(entry, json_get(line->members, "seconds")) {
        if (json_get(entry, "all") != NULL) {
            add_sample(track_for(&record->seconds, NULL, entry->string), record->commits.count - 1,
                       (const double[]){json_number(entry, "all"), NAN, NAN});
        }
    }
}

/* False only for a line of a later release, whose values may have another form. */
static bool read_line(Record *record, char *bytes, size_t length, const char *place, Error *error) {
    if (strspn(bytes, " \t\r\n") == length) {
        return true;
    }
    AUTO(record_line_free) RecordLine parsed;
    const RecordLine *line = &parsed;
    const bool whole = record_line_parse(bytes, length, &parsed);
    const bool ours = same_text(json_text(line->members, "record"), "machgate") &&
                      json_get(line->members, "format") != NULL;
    if (ours && !json_format_known(line->members, place, RECORD_FORMAT, error)) {
        return false;
    }
    const cJSON *seconds = json_get(line->members, "seconds");
    if (whole && ours && (seconds == NULL || cJSON_IsObject(seconds))) {
        add_line(record, line);
    } else {
        words_adopt(&record->warnings,
                    formatted("%s: the line is %s, and is left out", place,
                              whole ? "not one of a record" : "cut short or damaged"));
    }
    return true;
}

/* If reading starts within the file, the first line may be incomplete and is skipped, and warnings
 * have no line numbers. */
static bool read_lines(FILE *file, const char *path, Record *record, Error *error) {
    const bool from_start = ftello(file) == 0;
    char *bytes = NULL; /* not AUTO, which clang's analyser would take for a leak */
    size_t room = 0;
    ssize_t length = from_start ? 0 : getline(&bytes, &room, file);
    bool good = true;
    for (size_t number = 1; good && length >= 0 && (length = getline(&bytes, &room, file)) > 0;
         number++) {
        AUTO_FREE char *place = from_start ? formatted("%s:%zu", path, number) : copy_of(path);
        const size_t mark = byte_order_mark(bytes);
        good = read_line(record, bytes + mark, (size_t)length - mark, place, error);
    }
    good = good && (feof(file) || fail(error, "%s: cannot read it: %s", path, strerror(errno)));
    free(bytes);
    return good;
}

bool record_read(const char *path, size_t most_bytes, Record *record, Error *error) {
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode)) {
        return fail(error, "%s: not a regular file", path);
    }
    FILE *file = fopen(path, "re");
    if (file == NULL) {
        return fail(error, "%s: cannot read it: %s", path, strerror(errno));
    }
    flock(fileno(file), LOCK_SH);
    if ((size_t)status.st_size > most_bytes) {
        fseeko(file, -(off_t)most_bytes, SEEK_END);
    }
    const bool read = read_lines(file, path, record, error);
    fclose(file);
    return read;
}

static void tracks_free(Tracks *tracks) {
    name_index_free(&tracks->index);
    for (size_t i = 0; i < tracks->count; i++) {
        free(tracks->items[i]->name);
        free(tracks->items[i]->what);
        free(tracks->items[i]->samples);
        free(tracks->items[i]);
    }
    free(tracks->items);
}

void record_free(Record *record) {
    words_free(&record->commits);
    words_free(&record->times);
    tracks_free(&record->values);
    tracks_free(&record->seconds);
    words_free(&record->warnings);
}
