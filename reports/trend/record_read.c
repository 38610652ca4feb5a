/* A thousand commits of a large gate are most of a gigabyte, nearly all of it "values". So that
 * member is scanned in place, and cJSON reads the others. A line counts only once it is seen whole.
 */
#include "reports/trend/record.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>

typedef struct {
    const char *id; /* in the line */
    double numbers[3];
} Value;

typedef struct {
    char *at;
    char *end;
    cJSON *members; /* all but "values" */
    Value *values;
    size_t count;
} Line;

static bool is_at_end(Line *line) {
    while (*line->at == ' ' || *line->at == '\t' || *line->at == '\r' || *line->at == '\n') {
        line->at++;
    }
    return line->at == line->end;
}

static bool take(Line *line, char wanted) {
    const bool there = !is_at_end(line) && *line->at == wanted;
    line->at += there;
    return there;
}

static cJSON *take_json(Line *line) {
    const char *end = NULL;
    cJSON *item = cJSON_ParseWithLengthOpts(line->at, (size_t)(line->end - line->at), &end, false);
    line->at += item != NULL ? end - line->at : 0;
    return item;
}

/* A key and its colon. The key is left in the line, as a string. */
static const char *take_key(Line *line) {
    if (!take(line, '"')) {
        return NULL;
    }
    char *key = line->at;
    line->at += strcspn(key, "\"\\");
    if (*line->at == '"') {
        *line->at++ = '\0';
        return take(line, ':') ? key : NULL;
    }
    line->at = key - 1;
    AUTO_JSON cJSON *escaped = take_json(line);
    if (escaped == NULL) {
        return NULL;
    }
    memcpy(key, json_string(escaped), strlen(json_string(escaped)) + 1);
    return take(line, ':') ? key : NULL;
}

static bool take_number(Line *line, double *number) {
    if (take(line, 'n')) {
        *number = NAN;
        return take(line, 'u') && take(line, 'l') && take(line, 'l');
    }
    const char *start = line->at;
    *number = strtod(start, &line->at);
    return line->at > start;
}

static bool take_value(Line *line) {
    Value *v = APPEND(line->values, line->count);
    v->id = take_key(line);
    return v->id != NULL && take(line, '[') && take_number(line, &v->numbers[0]) &&
           take(line, ',') && take_number(line, &v->numbers[1]) && take(line, ',') &&
           take_number(line, &v->numbers[2]) && take(line, ']');
}

static bool take_object(Line *line, bool (*take_item)(Line *line)) {
    if (!take(line, '{')) {
        return false;
    }
    if (take(line, '}')) {
        return true;
    }
    bool good = take_item(line);
    while (good && take(line, ',')) {
        good = take_item(line);
    }
    return good && take(line, '}');
}

static bool take_member(Line *line) {
    const char *key = take_key(line);
    if (same_text(key, "values")) {
        return take_object(line, take_value);
    }
    cJSON *item = key != NULL ? take_json(line) : NULL;
    return item != NULL && json_put(line->members, key, item) != NULL;
}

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
static bool is_more_of_last_commit(const Record *record, const Line *line) {
    const size_t last = record->commits.count - 1;
    bool more = record->commits.count > 0 &&
                same_text(record->commits.items[last], json_text(line->members, "commit"));
    JSON_EACH(entry, json_get(line->members, "seconds")) {
        more = more && !has_commit(track_named(&record->seconds, entry->string), last);
    }
    return more && (line->count == 0 ||
                    !has_commit(track_named(&record->values, line->values[0].id), last));
}

static void add_line(Record *record, const Line *line) {
    if (!is_more_of_last_commit(record, line)) {
        words_add(&record->commits, json_text(line->members, "commit"));
        words_add(&record->times, json_text(line->members, "time"));
    }
    Track *track = NULL;
    for (size_t i = 0; i < line->count; i++) {
        track = track_for(&record->values, track, line->values[i].id);
        add_sample(track, record->commits.count - 1, line->values[i].numbers);
    }
    JSON_EACH(entry, json_get(line->members, "seconds")) {
        add_sample(track_for(&record->seconds, NULL, entry->string), record->commits.count - 1,
                   (const double[]){json_number(entry, "all"), NAN, NAN});
    }
}

/* False only for a line of a later release, whose values may have another form. */
static bool read_line(Record *record, Line *line, const char *place, Error *error) {
    if (is_at_end(line)) {
        return true;
    }
    const bool whole = take_object(line, take_member) && is_at_end(line);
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
        Line line = {bytes + byte_order_mark(bytes), bytes + length, cJSON_CreateObject()};
        good = read_line(record, &line, place, error);
        cJSON_Delete(line.members);
        free(line.values);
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
