#include "harness/checks/golden/blessing.h"

#include "harness/base/files.h"
#include "harness/base/stamp.h"
#include "harness/checks/agreement.h"
#include "harness/checks/golden/fingerprint.h"
#include "harness/data/coverage.h"
#include "harness/data/pairing.h"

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
    JSON_EACH(file, json_get(b->old.manifest, "files")) {
        words_add(&listed, json_string(file));
    }
    words_sort(&listed);
    bool good = list_files(b->folder, ".", &files, error);
    for (size_t i = 0; good && i < files.count; i++) {
        good = sorted_words_have(&listed, files.items[i]) ||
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
    const char *owner = json_text(b->old.manifest, "case_file");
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
    *b = (Blessing){.folder = copy_of(folder), .new.manifest = cJSON_CreateObject()};
    char *manifest = path_join(folder, GOLDEN_MANIFEST);
    bool good = !path_exists(manifest) || golden_open(folder, &b->old, error);
    good =
        good && (b->old.manifest == NULL ||
                 same_text(json_text(b->old.manifest, "generator"), "machgate") ||
                 fail(error, "%s: machgate did not write this, and will not replace it", manifest));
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
    json_put_number(b->new.manifest, "format", GOLDEN_FORMAT);
    json_put_text(b->new.manifest, "generator", "machgate");
    json_put_text(b->new.manifest, "version", VERSION);
    json_put_text(b->new.manifest, "case_file", path_name(c->document.path));
    json_put_text(b->new.manifest, "reason", reason);
    json_put_text(b->new.manifest, "commit", commit);
    json_put_text(b->new.manifest, "blessed", time_stamp().text);
    json_put_array(b->new.manifest, "entries");
    free(commit);
    return good;
}

/* What is being recorded of one run. */
typedef struct {
    Blessing *blessing;
    const Snapshot *snapshot;
    Observer observer;
    cJSON *entry;
    const cJSON *old;    /* the old golden's entry for the same problem, or NULL */
    const char *why_new; /* if there is none */
} Record;

static bool refuse_less(const Record *r, const char *what, Error *error) {
    const char *run = json_text(r->entry, "run");
    return fail(error,
                "%s%s%s, so the result covers less than the golden of the same problem; "
                "if that is meant, remove the folder %s and bless again",
                run, run[0] != '\0' ? ": " : "", what, r->blessing->folder);
}

static void add_move(Text *line, const Field *field, const Field *before) {
    const Fields earlier = {1, {*before}};
    Fields difference = fields_difference(&(Fields){1, {*field}}, &earlier);
    Spot spot;
    const double move = fields_norm(&difference, NORM_LINF, &spot);
    text_printf(line, "moves by %s", numeral(move, 3).text);
    if (move > 0.0) {
        text_printf(line, ", %s of its peak, in the %s",
                    numeral(move / fields_norm(&earlier, NORM_LINF, NULL), 3).text,
                    field_place(field, spot.index).text);
    }
    fields_free(&difference);
}

/* A table may have had more axes than it has now. */
static bool read_old(const Record *r, const Field *field, Snapshot *before, Error *error) {
    Field like = *field;
    for (like.dimensions = 3; before->grid == NULL && like.dimensions > field->dimensions;
         like.dimensions--) {
        if (golden_read_part(r->blessing->folder, r->old, &like, NULL, before, error)) {
            return true;
        }
    }
    return golden_read_part(r->blessing->folder, r->old, field, before->grid, before, error);
}

static bool compare_with_old(const Record *r, const Field *field, Error *error) {
    Blessing *b = r->blessing;
    Snapshot before = {.grid = r->snapshot->grid};
    const char *run = json_text(r->entry, "run");
    Error why;
    Text line = {0};
    bool good = true;
    describe(&why, "%s", r->why_new);
    text_printf(&line, "%s%st = %g: %s ", run, run[0] != '\0' ? ", " : "",
                json_number(r->entry, "time"), field->name);
    if (r->old == NULL || !read_old(r, field, &before, &why)) {
        text_printf(&line, "is new (%s)", why.text);
    } else if (field->dimensions != before.fields[0].dimensions ||
               !field_align(field, &before.fields[0], "golden", &why)) {
        text_add(&line, "is new (its points changed)");
        good =
            field_covers_as_much(field, &before.fields[0], &why) || refuse_less(r, why.text, error);
    } else {
        add_move(&line, field, &before.fields[0]);
        const bool regains_mean =
            same_text(field->name, "pressure") && !json_flag(r->old, RAW_PRESSURE_KEY);
        text_add(&line, regains_mean ? "; the old golden held it less its mean" : "");
    }
    words_adopt(&b->moves, text_take(&line));
    snapshot_free(&before);
    return good;
}

static bool add_field(const Record *r, const char *name, Error *error) {
    Blessing *b = r->blessing;
    JSON_EACH(listed, json_get(r->entry, "fields")) {
        if (same_text(json_string(listed), name)) {
            return true;
        }
    }
    json_put_text(json_get(r->entry, "fields"), NULL, name);
    Fields fields;
    bool good =
        snapshot_fields(r->snapshot, name, &r->observer, &fields, error) &&
        snapshot_is_finite(&(Snapshot){.fields = fields.parts, .count = fields.count}, error);
    for (size_t p = 0; good && p < fields.count; p++) {
        good = compare_with_old(r, &fields.parts[p], error);
        b->unwritable = good && !golden_write_part(b->staging, r->entry, &fields.parts[p],
                                                   r->snapshot->grid, error);
        good = good && !b->unwritable;
    }
    fields_free(&fields);
    return good;
}

/* A check that lists no fields takes what the solver gives, which must not have become less. */
static bool gives_old_fields(const Record *r, Error *error) {
    JSON_EACH(name, json_get(r->old, "fields")) {
        Fields fields;
        Error why;
        if (!snapshot_fields(r->snapshot, json_string(name), &r->observer, &fields, &why)) {
            return refuse_less(r, why.text, error);
        }
        fields_free(&fields);
    }
    return true;
}

bool blessing_add(Blessing *b, const Check *check, Solution *solution, Error *error) {
    Case *c = solution->c;
    case_bind(c, solution->run->index);
    const size_t index = check_time_index(c, check, solution->run);
    const double time = solution->run->times[index];
    const Snapshot *snapshot = solution_snapshot(solution, index, error);
    if (snapshot == NULL) {
        return false;
    }
    cJSON *fingerprint = problem_fingerprint(c);
    Error why_new = {"there was no golden"};
    Record r = {b,
                snapshot,
                {.gamma = case_number(c, "gamma"), .raw_pressure = true},
                golden_entry(&b->new, fingerprint, time),
                golden_entry(&b->old, fingerprint, time),
                why_new.text};
    if (r.entry == NULL) {
        r.entry = golden_add_entry(&b->new, fingerprint, solution->run->label, time);
    }
    if (r.old == NULL && b->old.manifest != NULL) {
        golden_explain(&b->old, fingerprint, time, &why_new);
    }
    cJSON_Delete(fingerprint);
    Words names = compared_fields(check, snapshot);
    bool good = (names.count > 0 || fail(error, "the solver gave no field to record")) &&
                (check_has(check, "fields") || gives_old_fields(&r, error));
    for (size_t i = 0; good && i < names.count; i++) {
        good = add_field(&r, names.items[i], error);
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
    json_put_words(b->new.manifest, "files", &files);
    good = good && json_write(manifest, b->new.manifest, error) &&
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
    golden_close(&b->old);
    golden_close(&b->new);
    words_free(&b->moves);
}
