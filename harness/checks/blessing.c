#include "harness/checks/blessing.h"

#include "harness/checks/agreement.h"
#include "harness/checks/golden_store.h"
#include "harness/running/provenance.h"
#include "reports/base/files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

static bool list_files(const char *folder, const char *relative, Words *files, Error *error) {
    Words names = {0};
    char *inside = path_join(folder, relative);
    bool good = list_folder(inside, &names, error);
    for (size_t i = 0; good && i < names.count; i++) {
        char *name = path_join(relative, names.items[i]);
        char *path = path_join(folder, name);
        if (is_folder(path)) {
            good = list_files(folder, name, files, error);
        } else if (!same_text(name, GOLDEN_MANIFEST)) {
            words_add(files, name);
        }
        free(path);
        free(name);
    }
    free(inside);
    words_free(&names);
    return good;
}

static bool holds_only_the_golden(const Blessing *b, Error *error) {
    Words files = {0};
    Words listed = {0};
    JSON_EACH(file, json_get(b->old, "files")) {
        words_add(&listed, json_string(file));
    }
    bool good = list_files(b->folder, ".", &files, error);
    for (size_t i = 0; good && i < files.count; i++) {
        good = words_have(&listed, files.items[i]) ||
               fail(error,
                    "%s/%s is not part of a golden, and blessing replaces the whole folder; move "
                    "it, or give the check another \"path\"",
                    b->folder, files.items[i]);
    }
    words_free(&listed);
    words_free(&files);
    return good;
}

/* A golden whose case file is gone was renamed, and goes to whoever blesses it. */
static bool belongs_to(const Blessing *b, const Case *c, Error *error) {
    const char *owner = json_text(b->old, "case_file");
    char *path = path_join(c->folder, owner);
    const bool ours = owner[0] == '\0' || same_text(owner, path_name(c->document.path)) ||
                      !path_exists(path) ||
                      fail(error, "%s is the golden of %s; give this case's check another \"path\"",
                           b->folder, owner);
    free(path);
    return ours;
}

bool blessing_begin(Blessing *b, const Case *c, const char *folder, const char *reason,
                    Error *error) {
    *b = (Blessing){.folder = copy_of(folder), .manifest = cJSON_CreateObject()};
    char *manifest = path_join(folder, GOLDEN_MANIFEST);
    bool good = !path_exists(manifest) || (b->old = golden_manifest(folder, error)) != NULL;
    free(manifest);
    good = good &&
           (!path_exists(folder) || (holds_only_the_golden(b, error) && belongs_to(b, c, error)));

    char *real = path_absolute(folder);
    char *parent = path_folder(real);
    char *prefix = formatted("%s/.%.200s.", parent, path_name(real));
    good = good && make_folders(parent, error) &&
           (b->staging = make_unique_folder(prefix, error)) != NULL;
    free(prefix);
    free(parent);
    free(real);

    char *commit = commit_of(c->folder);
    json_put_number(b->manifest, "format", GOLDEN_FORMAT);
    json_put_text(b->manifest, "generator", "machgate");
    json_put_text(b->manifest, "version", VERSION);
    json_put_text(b->manifest, "case_file", path_name(c->document.path));
    json_put_text(b->manifest, "reason", reason);
    json_put_text(b->manifest, "commit", commit);
    json_put_text(b->manifest, "blessed", time_stamp().text);
    json_put_array(b->manifest, "entries");
    free(commit);
    return good;
}

static void note_move(Blessing *b, const cJSON *entry, const Field *field, const Mesh *mesh) {
    Error why = {"there was no golden"};
    const cJSON *old = b->old != NULL ? golden_entry(b->old, json_get(entry, "fingerprint"),
                                                     json_number(entry, "time"), &why)
                                      : NULL;
    Snapshot before = {.mesh = mesh};
    size_t ignored = 0;
    const char *run = json_text(entry, "run");
    Text line = {0};
    text_printf(&line, "%s%st = %g: %s ", run, run[0] != '\0' ? ", " : "",
                json_number(entry, "time"), field->name);
    if (old == NULL || !golden_read_part(b->folder, old, field, mesh, &before, &why)) {
        text_printf(&line, "is new (%s)", why.text);
    } else if (!field_same_points(field, &before.fields[0], &ignored)) {
        text_add(&line, "is new (its points changed)");
    } else {
        const Fields earlier = {1, {before.fields[0]}};
        Fields difference = fields_difference(&(Fields){1, {*field}}, &earlier);
        Spot spot;
        const double move = fields_norm(&difference, NORM_LINF, &spot);
        text_printf(&line, "moves by %s", numeral(move, 3).text);
        if (move > 0.0) {
            text_printf(&line, ", %s of its peak, in the %s",
                        numeral(move / fields_norm(&earlier, NORM_LINF, NULL), 3).text,
                        field_place(field, spot.index).text);
        }
        fields_free(&difference);
    }
    words_adopt(&b->moves, text_take(&line));
    snapshot_free(&before);
}

static cJSON *entry_for(const Blessing *b, const Solution *solution, double time) {
    Error ignored;
    cJSON *fingerprint = problem_fingerprint(solution->c);
    cJSON *entry = golden_entry(b->manifest, fingerprint, time, &ignored);
    if (entry == NULL) {
        cJSON *entries = json_get(b->manifest, "entries");
        entry = json_put_object(entries, NULL);
        json_printf(entry, "folder", "%zu", json_count(entries));
        json_put_text(entry, "run", solution->run->label);
        json_put_number(entry, "time", time);
        json_put_array(entry, "fields");
        json_put_copy(entry, "fingerprint", fingerprint);
    }
    cJSON_Delete(fingerprint);
    return entry;
}

static bool add_field(Blessing *b, cJSON *entry, const Snapshot *snapshot, const char *name,
                      double gamma, Error *error) {
    JSON_EACH(listed, json_get(entry, "fields")) {
        if (same_text(json_string(listed), name)) {
            return true;
        }
    }
    json_put_text(json_get(entry, "fields"), NULL, name);
    Fields fields;
    bool good = snapshot_fields(snapshot, name, &(Observer){.gamma = gamma}, &fields, error) &&
                snapshot_is_finite(&(Snapshot){fields.parts, fields.count, NULL}, error);
    for (size_t p = 0; good && p < fields.count; p++) {
        note_move(b, entry, &fields.parts[p], snapshot->mesh);
        good = golden_write_part(b->staging, entry, &fields.parts[p], snapshot->mesh, error);
        b->unwritable = !good;
    }
    fields_free(&fields);
    return good;
}

bool blessing_add(Blessing *b, const Check *check, Solution *solution, Error *error) {
    Case *c = solution->c;
    case_bind(c, solution->run->index);
    const size_t time = check_time_index(c, check, solution->run);
    const Snapshot *snapshot = solution_snapshot(solution, time, error);
    if (snapshot == NULL) {
        return false;
    }
    cJSON *entry = entry_for(b, solution, solution->run->times[time]);
    Words names = compared_fields(check, snapshot);
    bool good = names.count > 0 || fail(error, "the solver gave no field to record");
    for (size_t i = 0; good && i < names.count; i++) {
        good = add_field(b, entry, snapshot, names.items[i], case_number(c, "gamma"), error);
    }
    words_free(&names);
    return good;
}

/* Where a file system cannot exchange two names, the old golden steps aside first, and is put back
 * if the new one cannot follow. */
static bool swap_in(const char *staging, const char *folder) {
    if (!path_exists(folder)) {
        return rename(staging, folder) == 0;
    }
    if (renameat2(AT_FDCWD, staging, AT_FDCWD, folder, RENAME_EXCHANGE) == 0) {
        return true;
    }
    char *aside = formatted("%s.old", staging);
    const bool moved = rename(folder, aside) == 0;
    const bool replaced = moved && rename(staging, folder) == 0;
    const int reason = errno;
    if (moved) {
        rename(aside, replaced ? staging : folder);
    }
    free(aside);
    errno = reason;
    return replaced;
}

bool blessing_commit(Blessing *b, Error *error) {
    Words files = {0};
    char *manifest = path_join(b->staging, GOLDEN_MANIFEST);
    char *real = path_absolute(b->folder);
    bool good = list_files(b->staging, ".", &files, error);
    json_put_words(b->manifest, "files", &files);
    good = good && json_write(manifest, b->manifest, error) &&
           (swap_in(b->staging, real) ||
            fail(error, "%s: cannot write it: %s", b->folder, strerror(errno)));
    free(real);
    free(manifest);
    words_free(&files);
    return good;
}

/* After a commit, the staging folder holds the old golden. */
void blessing_free(Blessing *b) {
    if (b->staging != NULL) {
        remove_tree(b->staging);
    }
    free(b->staging);
    free(b->folder);
    cJSON_Delete(b->old);
    cJSON_Delete(b->manifest);
    words_free(&b->moves);
}
