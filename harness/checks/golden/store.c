#include "harness/checks/golden/store.h"

#include "harness/base/files.h"
#include "harness/base/memory.h"
#include "harness/checks/golden/fingerprint.h"
#include "harness/formats/snapshot_files.h"

#include <math.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

const char GOLDEN_MANIFEST[] = "golden.json";
const char RAW_PRESSURE_KEY[] = "raw_pressure";

char *golden_folder(const Case *c, const Check *check) {
    const char *file = path_name(c->document.path);
    const char *dot = strrchr(file, '.');
    char *relative =
        check_has(check, "path")
            ? copy_of(json_text(check->node, "path"))
            : formatted("%.*s.golden", (int)(dot != NULL ? (size_t)(dot - file) : strlen(file)),
                        file);
    for (size_t n = strlen(relative); n > 1 && relative[n - 1] == '/'; n--) {
        relative[n - 1] = '\0';
    }
    char *beside = path_folder(c->document.path);
    char *folder = path_join(beside, relative);
    free(beside);
    free(relative);
    return folder;
}

/* A time of NaN stands for any. */
static int by_problem(const void *a, const void *b) {
    static const char *const KEYS[] = {"all", SPELLING_KEY};
    for (size_t i = 0; i < COUNT(KEYS); i++) {
        const int order = strcmp(json_text(json_get(a, "fingerprint"), KEYS[i]),
                                 json_text(json_get(b, "fingerprint"), KEYS[i]));
        if (order != 0) {
            return order;
        }
    }
    const double later = json_number(a, "time") - json_number(b, "time");
    const double rounding = 1e-12 * json_number(a, "time");
    return (later > rounding) - (later < -rounding);
}

static void index_entry(Golden *golden, const cJSON *entry) {
    golden->count++;
    if (isfinite(json_number(entry, "time"))) {
        tsearch(entry, &golden->entries, by_problem);
    }
}

bool golden_open(const char *folder, Golden *golden, Error *error) {
    char *path = path_join(folder, GOLDEN_MANIFEST);
    *golden = (Golden){0};
    const bool good = (path_exists(path) || fail(error, "there is no golden in %s", folder)) &&
                      (golden->manifest = json_read(path, error)) != NULL &&
                      json_format_known(golden->manifest, path, GOLDEN_FORMAT, error);
    JSON_EACH(entry, good ? json_get(golden->manifest, "entries") : NULL) {
        index_entry(golden, entry);
    }
    free(path);
    return good;
}

static void keep(void *entry) {
    (void)entry;
}

void golden_close(Golden *golden) {
    tdestroy(golden->entries, keep);
    cJSON_Delete(golden->manifest);
    *golden = (Golden){0};
}

cJSON *golden_add_entry(Golden *golden, const cJSON *fingerprint, const char *run, double time) {
    cJSON *entry = json_put_object(json_get(golden->manifest, "entries"), NULL);
    json_printf(entry, "folder", "%zu", golden->count + 1);
    json_put_text(entry, "run", run);
    json_put_number(entry, "time", time);
    json_put_array(entry, "fields");
    json_put_flag(entry, RAW_PRESSURE_KEY, true);
    json_put_copy(entry, "fingerprint", fingerprint);
    index_entry(golden, entry);
    return entry;
}

cJSON *golden_entry(const Golden *golden, const cJSON *fingerprint, double time) {
    cJSON *wanted = cJSON_CreateObject();
    cJSON *hashes = json_put_copy(wanted, "fingerprint", fingerprint);
    json_put_number(wanted, "time", time);
    cJSON *const *found = tfind(wanted, &golden->entries, by_problem);
    if (found == NULL) {
        cJSON_DeleteItemFromObjectCaseSensitive(hashes, SPELLING_KEY);
        found = tfind(wanted, &golden->entries, by_problem);
    }
    cJSON_Delete(wanted);
    return found != NULL ? *found : NULL;
}

static Words differing_sections(const cJSON *fingerprint, const cJSON *other) {
    Words sections = {0};
    JSON_EACH(hash, fingerprint) {
        const bool spelling = same_text(hash->string, SPELLING_KEY);
        const cJSON *theirs = json_get(other, hash->string);
        if (!same_text(hash->string, "all") && !json_equal(hash, theirs) &&
            !(spelling && theirs == NULL)) {
            words_add_once(&sections, spelling ? "parameters" : hash->string);
        }
    }
    return sections;
}

/* Of a long sweep, only the first entries and those with the same parameters are looked at. */
void golden_explain(const Golden *golden, const cJSON *fingerprint, double time, Error *error) {
    enum { FIRST_ENTRIES = 32 };
    size_t fewest = SIZE_MAX;
    size_t seen = 0;
    describe(error, "the golden is empty");
    if (golden_entry(golden, fingerprint, NAN) != NULL) {
        describe(error, "the golden has nothing at t = %g", time);
        return;
    }
    const char *parameters = json_text(fingerprint, "parameters");
    JSON_EACH(entry, json_get(golden->manifest, "entries")) {
        const cJSON *other = json_get(entry, "fingerprint");
        if (seen++ >= FIRST_ENTRIES && !same_text(json_text(other, "parameters"), parameters)) {
            continue;
        }
        Words sections = differing_sections(fingerprint, other);
        if (sections.count < fewest) {
            char *names = words_joined(&sections, ", ");
            describe(error, "the golden was made for another problem, which differs in: %s", names);
            fewest = sections.count;
            free(names);
        }
        words_free(&sections);
    }
}

static char *entry_folder(const char *folder, const cJSON *entry) {
    return formatted("%s/%s", folder, path_name(json_text(entry, "folder")));
}

bool golden_read_part(const char *folder, const cJSON *entry, const Field *like, const Grid *grid,
                      Snapshot *snapshot, Error *error) {
    char *inside = entry_folder(folder, entry);
    char *path = formatted("%s/%s.%s", inside, like->name, grid != NULL ? "npy" : "csv");
    bool good = path_exists(path) || fail(error, "%s is missing from it", like->name);
    if (good && grid != NULL) {
        good = snapshot_read_field(path, like->name, like->staggered, grid, snapshot, error);
    } else if (good) {
        cJSON *columns = cJSON_CreateObject();
        for (size_t a = 0; a < like->dimensions; a++) {
            json_put_text(columns, AXIS_NAMES[a], AXIS_NAMES[a]);
        }
        json_put_text(columns, like->name, like->name);
        Snapshot one;
        good = snapshot_read_table(&(TableSource){path, path, columns, .notes = NULL}, NULL, &one,
                                   error);
        if (good) {
            snapshot_add(snapshot, field_copy(&one.fields[0]));
        }
        snapshot_free(&one);
        cJSON_Delete(columns);
    }
    free(path);
    free(inside);
    return good;
}

static bool write_csv(const char *folder, const Field *field, Error *error) {
    Text csv = {0};
    for (size_t a = 0; a < field->dimensions; a++) {
        text_printf(&csv, "%s,", AXIS_NAMES[a]);
    }
    text_printf(&csv, "%s\n", field->name);
    for (size_t i = 0; i < field->count; i++) {
        double position[3];
        field_position(field, i, position);
        for (size_t a = 0; a < field->dimensions && a < 3; a++) {
            text_printf(&csv, "%s,", exact_numeral(position[a]).text);
        }
        text_printf(&csv, "%s\n", exact_numeral(field->values[i]).text);
    }
    char *name = formatted("%s.csv", field->name);
    const bool written =
        make_folders(folder, error) && write_file_in(folder, name, csv.data, error);
    free(name);
    text_free(&csv);
    return written;
}

bool golden_write_part(const char *folder, const cJSON *entry, const Field *field, const Grid *grid,
                       Error *error) {
    char *inside = entry_folder(folder, entry);
    Field alone = *field;
    const bool written = grid != NULL ? snapshot_write(&(Snapshot){&alone, 1, grid}, inside, error)
                                      : write_csv(inside, field, error);
    free(inside);
    return written;
}
