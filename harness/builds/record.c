#include "harness/builds/record.h"

#include "harness/base/files.h"
#include "harness/builds/build_folder.h"

#include <stdlib.h>
#include <time.h>
#include <unistd.h>

/* In this format an entry is a list: its name, its letters, its mark, its digest and its stamp. */
enum { RECORD_FORMAT = 5 };

/* The first letter is the kind. Then r says that it was read, w that it was rewritten, and h that
 * it is held back. */
static const char KIND_LETTERS[] = {[A_FILE] = 'f', [A_FOLDER] = 'd', [A_LINK] = 'l'};

Entry *entries_add(Entries *entries, const char *name, EntryKind kind) {
    Entry *entry = APPEND(entries->items, entries->count);
    *entry = (Entry){.name = arena_keep(&entries->names, copy_of(name)), .kind = kind};
    name_index_add(&entries->index, entry->name, entries->count - 1);
    return entry;
}

Entry *entries_find(const Entries *entries, const char *name) {
    const size_t place = name_index_find(&entries->index, name);
    return place != NOT_INDEXED ? &entries->items[place] : NULL;
}

void entries_free(Entries *entries) {
    name_index_free(&entries->index);
    arena_free(&entries->names);
    free(entries->items);
    *entries = (Entries){0};
}

void uses_merge(Uses *uses, const Uses *other) {
    name_counts_merge(&uses->looked_at, &other->looked_at);
    name_counts_merge(&uses->listed, &other->listed);
    name_counts_merge(&uses->readings, &other->readings);
}

void uses_free(Uses *uses) {
    name_counts_free(&uses->looked_at);
    name_counts_free(&uses->listed);
    name_counts_free(&uses->readings);
}

static void put_entries(cJSON *root, const char *key, const Entries *entries) {
    cJSON *list = json_put_array(root, key);
    for (size_t i = 0; i < entries->count; i++) {
        const Entry *e = &entries->items[i];
        const Phrase letters = phrase("%c%s%s%s", KIND_LETTERS[e->kind], e->was_read ? "r" : "",
                                      e->rewritten ? "w" : "", e->held_back ? "h" : "");
        const char *const texts[] = {e->name, letters.text, e->mark.text, e->digest.text,
                                     e->stamp.text};
        json_put(list, NULL, cJSON_CreateStringArray(texts, COUNT(texts)));
    }
}

static const char *text_at(const cJSON *list, int index) {
    return json_string(cJSON_GetArrayItem(list, index));
}

static void read_entries(const cJSON *list, Entries *entries) {
    JSON_EACH(item, list) {
        const char *letters = text_at(item, 1);
        Entry *e = entries_add(entries, text_at(item, 0),
                               letters[0] == KIND_LETTERS[A_FOLDER] ? A_FOLDER
                               : letters[0] == KIND_LETTERS[A_LINK] ? A_LINK
                                                                    : A_FILE);
        e->was_read = is_one_of('r', letters);
        e->rewritten = is_one_of('w', letters);
        e->held_back = is_one_of('h', letters);
        e->mark = phrase("%s", text_at(item, 2));
        snprintf(e->digest.text, sizeof e->digest.text, "%s", text_at(item, 3));
        snprintf(e->stamp.text, sizeof e->stamp.text, "%s", text_at(item, 4));
    }
}

bool build_record_read(const char *folder, BuildRecord *record) {
    AUTO_FREE char *path = path_join(folder, BUILD_RECORD);
    AUTO_JSON cJSON *root = json_read(path, IGNORED_ERROR);
    if (json_size(root, "format") != RECORD_FORMAT ||
        !same_text(json_text(root, "folder"), folder)) {
        return false;
    }
    read_entries(json_get(root, "sources"), &record->sources);
    read_entries(json_get(root, "products"), &record->products);
    read_entries(json_get(root, "outside"), &record->outside);
    record->uses = (Uses){.looked_at = name_counts_from_json(json_get(root, "looked_at")),
                          .listed = name_counts_from_json(json_get(root, "listed")),
                          .readings = name_counts_from_json(json_get(root, "readings"))};
    record->gap = json_get(root, "gap") != NULL ? copy_of(json_text(root, "gap")) : NULL;
    record->variables = cJSON_DetachItemFromObjectCaseSensitive(root, "variables");
    record->begun = json_number(root, "begun");
    record->finished = json_flag(root, "finished");
    return true;
}

bool build_record_write(const char *folder, const BuildRecord *record, Error *error) {
    AUTO_JSON cJSON *root = cJSON_CreateObject();
    json_put_text(root, "record", "machgate");
    json_put_number(root, "format", RECORD_FORMAT);
    json_put(root, "folder", cJSON_CreateString(folder));
    json_put_number(root, "begun", record->begun);
    json_put_flag(root, "finished", record->finished);
    if (record->gap != NULL) {
        json_put_text(root, "gap", record->gap);
    }
    json_put_copy(root, "variables", record->variables);
    json_put(root, "looked_at", name_counts_to_json(&record->uses.looked_at));
    json_put(root, "listed", name_counts_to_json(&record->uses.listed));
    json_put(root, "readings", name_counts_to_json(&record->uses.readings));
    put_entries(root, "outside", &record->outside);
    put_entries(root, "sources", &record->sources);
    put_entries(root, "products", &record->products);
    AUTO_FREE char *line = json_line(root);
    return write_file_in(folder, BUILD_RECORD, line, error);
}

void build_record_remove(const char *folder) {
    AUTO_FREE char *path = path_join(folder, BUILD_RECORD);
    unlink(path);
}

void build_record_free(BuildRecord *record) {
    entries_free(&record->sources);
    entries_free(&record->products);
    entries_free(&record->outside);
    uses_free(&record->uses);
    free(record->gap);
    cJSON_Delete(record->variables);
    *record = (BuildRecord){0};
}

Phrase mark_of(const struct stat *status) {
    return phrase("%lld %lld.%09ld", (long long)status->st_size, (long long)status->st_mtim.tv_sec,
                  status->st_mtim.tv_nsec);
}

double time_of_mark(const Entry *entry) {
    return strtod(strchrnul(entry->mark.text, ' '), NULL);
}

Hash stamp_of(const struct stat *status) {
    const int64_t parts[] = {(int64_t)status->st_ino, status->st_mode,
                             status->st_size,         status->st_mtim.tv_sec,
                             status->st_mtim.tv_nsec, status->st_ctim.tv_sec,
                             status->st_ctim.tv_nsec};
    return hash_bytes((const char *)parts, sizeof parts);
}

Hash lasting_stamp_of(const struct stat *status) {
    enum { COARSEST_TICK_SECONDS = 2 }; /* of any file system's clock */
    return status->st_ctim.tv_sec + COARSEST_TICK_SECONDS < time(NULL) ? stamp_of(status)
                                                                       : (Hash){""};
}

bool has_stamp(const Entry *entry, const struct stat *status) {
    return entry->digest.text[0] != '\0' && same_text(entry->stamp.text, stamp_of(status).text);
}

Hash digest_of_file(const char *path, const struct stat *status) {
    const Hash content = checksums_of_file(path);
    const bool runs = (status->st_mode & S_IXUSR) != 0;
    return content.text[0] != '\0' ? hash_text(phrase("%s %d", content.text, runs).text) : content;
}

EntryKind kind_of(const struct stat *status) {
    return S_ISDIR(status->st_mode) ? A_FOLDER : S_ISLNK(status->st_mode) ? A_LINK : A_FILE;
}

/* A folder's time changes with what is in it, and a cache keeps no time for a link. */
bool is_as_left(const Entry *entry, const struct stat *status) {
    if (entry->kind != A_FILE || kind_of(status) != A_FILE) {
        return entry->kind == kind_of(status);
    }
    const Phrase now = mark_of(status);
    const size_t length =
        status->st_mtim.tv_nsec == 0 ? strcspn(now.text, ".") + 1 : sizeof now.text;
    return strncmp(now.text, entry->mark.text, length) == 0;
}
