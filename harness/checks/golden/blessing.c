#include "harness/checks/golden/blessing.h"

#include "harness/base/files.h"
#include "harness/base/name_index.h"
#include "harness/base/stamp.h"
#include "harness/checks/agreement.h"
#include "harness/checks/field_index.h"
#include "harness/checks/golden/extras.h"
#include "harness/checks/golden/fingerprint.h"
#include "harness/checks/quantity.h"
#include "harness/data/coverage.h"
#include "harness/data/mesh_pairing.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

static bool list_files(const char *folder, Words *files, Error *error) {
    AUTO(walk_free) Walk walk = {folder};
    bool good = walk_enter(&walk, error);
    while (good && walk_next(&walk)) {
        if (is_real_folder(walk.path)) {
            good = walk_enter(&walk, error);
        } else if (!same_text(walk.relative, GOLDEN_MANIFEST)) {
            words_add(files, walk.relative);
        }
    }
    return good;
}

static bool holds_only_the_golden(const Blessing *b, Error *error) {
    AUTO(words_free) Words files = {0};
    AUTO(words_free) Words listed = {0};
    JSON_EACH(file, json_get(b->old.manifest, "files")) {
        words_add(&listed, json_string(file));
    }
    words_sort(&listed);
    bool good = list_files(b->folder, &files, error);
    for (size_t i = 0; good && i < files.count; i++) {
        good = sorted_words_have(&listed, files.items[i]) ||
               fail(error,
                    "%s/%s is not part of a golden, and blessing replaces the whole folder; move "
                    "it, or give the check another \"path\"",
                    b->folder, files.items[i]);
    }
    return good;
}

/* A golden whose case file is gone was renamed, and goes to whoever blesses it. One without
 * "case_path" has only the file's name, which is looked for beside this case and beside the golden.
 */
static bool belongs_to(const Blessing *b, const Case *c, Error *error) {
    AUTO_FREE char *real = path_absolute(b->folder);
    AUTO_FREE char *beside = path_folder(real);
    AUTO_FREE char *ours = path_absolute(c->document.path);
    const bool has_path = json_get(b->old.manifest, "case_path") != NULL;
    const char *name = json_text(b->old.manifest, has_path ? "case_path" : "case_file");
    const char *const folders[] = {beside, c->folder};
    for (size_t i = 0; name[0] != '\0' && i < (has_path ? 1 : COUNT(folders)); i++) {
        AUTO_FREE char *path = path_join(folders[i], name);
        AUTO_FREE char *owner = path_absolute(path);
        if (path_exists(owner) && !same_text(owner, ours)) {
            AUTO_FREE char *home = path_folder(ours);
            AUTO_FREE char *shown = path_relative(home, owner);
            return fail(error, "%s is the golden of %s; give this case's check another \"path\"",
                        b->folder, shown);
        }
    }
    return true;
}

static bool is_outside_other_goldens(const char *folder, Error *error) {
    AUTO_FREE char *above = path_absolute(folder);
    for (char *slash; (slash = strrchr(above, '/')) != NULL && slash > above;) {
        *slash = '\0';
        AUTO_FREE char *manifest = path_join(above, GOLDEN_MANIFEST);
        Error ignored;
        AUTO_JSON cJSON *root = json_read(manifest, &ignored);
        if (same_text(json_text(root, "generator"), "machgate")) {
            return fail(error, "%s is inside the golden %s; give the check another \"path\"",
                        folder, above);
        }
    }
    return true;
}

bool blessing_begin(Blessing *b, const Case *c, const char *folder, const char *reason,
                    Error *error) {
    *b = (Blessing){.folder = copy_of(folder), .new.manifest = cJSON_CreateObject()};
    AUTO_FREE char *manifest = path_join(folder, GOLDEN_MANIFEST);
    bool good = !path_exists(manifest) || golden_open(folder, &b->old, error);
    good =
        good && (b->old.manifest == NULL ||
                 same_text(json_text(b->old.manifest, "generator"), "machgate") ||
                 fail(error, "%s: machgate did not write this, and will not replace it", manifest));
    good = good && is_outside_other_goldens(folder, error) &&
           (!path_exists(folder) || (holds_only_the_golden(b, error) && belongs_to(b, c, error)));

    AUTO_FREE char *real = path_absolute(folder);
    AUTO_FREE char *parent = path_folder(real);
    AUTO_FREE char *prefix = formatted("%s/.%.200s.", parent, path_name(real));
    good = good && make_folders(parent, error) &&
           (b->staging = make_unique_folder(prefix, error)) != NULL;

    AUTO_FREE char *made_parent = path_absolute(parent);
    AUTO_FREE char *case_file = path_absolute(c->document.path);
    AUTO_FREE char *case_path = path_relative(made_parent, case_file);
    AUTO_FREE char *commit = commit_of(c->folder);
    json_put_number(b->new.manifest, "format", PLAIN_GOLDEN_FORMAT);
    json_put_text(b->new.manifest, "generator", "machgate");
    json_put_text(b->new.manifest, "version", VERSION);
    json_put_text(b->new.manifest, "case_file", path_name(c->document.path));
    json_put_text(b->new.manifest, "case_path", case_path);
    json_put_text(b->new.manifest, "reason", reason);
    json_put_text(b->new.manifest, "commit", commit);
    json_put_text(b->new.manifest, "blessed", time_stamp().text);
    json_put_array(b->new.manifest, "entries");
    return good;
}

/* What is being recorded of one run. */
typedef struct {
    Blessing *blessing;
    Arena *arena;
    const Snapshot *snapshot;
    const FieldIndex *index;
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

static const char *move_of(Arena *arena, const Component *part, const Component *before) {
    Spot spot;
    const double move =
        field_norm(field_difference(arena, field_of(part), field_of(before)), NORM_LINF, &spot);
    const char *where =
        arena_printf(arena, ", %s of its peak, in the %s",
                     numeral(move / field_norm(field_of(before), NORM_LINF, NULL), 3).text,
                     support_place(part->on, spot.index).text);
    return arena_printf(arena, "moves by %s%s", numeral(move, 3).text, move > 0.0 ? where : "");
}

/* A table may have had more axes than it has now. */
static bool read_old(const Record *r, const Component *part, Component *before, Error *error) {
    Support on = *part->on;
    const Component like = {
        .name = part->name, .on = &on, .field = part->field, .stored_as = part->stored_as};
    Field stored;
    on.dimensions = r->snapshot->on_grid || on.mesh != NULL ? on.dimensions : 3;
    while (!golden_read(r->arena, r->blessing->folder, r->old, r->snapshot, field_of(&like),
                        &stored, error)) {
        if (on.dimensions-- == part->on->dimensions) {
            return false;
        }
    }
    *before = stored.parts[0];
    return true;
}

static bool is_at_same_points(Arena *arena, const Component *part, Component *before, Error *why) {
    Field old = field_of(before);
    const bool same = part->on->dimensions == before->on->dimensions &&
                      field_align(arena, field_of(part), &old, "golden", why);
    *before = same ? old.parts[0] : *before;
    return same;
}

/* "n=8, t = 1: " */
static const char *lead_of(const Record *r) {
    const char *run = json_text(r->entry, "run");
    const double time = json_number(r->entry, "time");
    if (time == 0.0) {
        return arena_printf(r->arena, "%s%s", run, run[0] != '\0' ? ": " : "");
    }
    return arena_printf(r->arena, "%s%st = %g: ", run, run[0] != '\0' ? ", " : "", time);
}

static bool compare_with_old(const Record *r, const Component *part, Error *error) {
    const char *change = "is new (its points changed)";
    Component before;
    Error why;
    bool good = true;
    describe(&why, "%s", r->why_new);
    if (r->old == NULL || !read_old(r, part, &before, &why)) {
        change = arena_printf(r->arena, "is new (%s)", why.text);
    } else if (!is_at_same_points(r->arena, part, &before, &why)) {
        good = support_covers_as_much(part->on, before.on, &why) ||
               refuse_less(r, arena_printf(r->arena, "%s %s", part->name, why.text), error);
    } else {
        const bool regains_mean =
            has_free_constant(part->name) && !json_flag(r->old, RAW_PRESSURE_KEY);
        change = arena_printf(r->arena, "%s%s", move_of(r->arena, part, &before),
                              regains_mean ? "; the old golden held it less its mean" : "");
    }
    words_adopt(&r->blessing->moves, formatted("%s%s %s", lead_of(r), part->name, change));
    return good;
}

static bool add_field(const Record *r, const char *name, Error *error) {
    Blessing *b = r->blessing;
    const size_t blocks = r->arena->count;
    json_put_text(json_get(r->entry, "fields"), NULL, name);
    Field field;
    const Snapshot *own = snapshot_for(r->arena, r->index, name);
    bool good = flow_field(r->arena, own, name, &r->observer, &field, error) &&
                field_is_finite(field, error);
    for (size_t p = 0; good && p < field.count; p++) {
        good = compare_with_old(r, &field.parts[p], error);
        b->unwritable =
            good && !golden_write(r->arena, b->staging, r->entry, own, &field.parts[p], error);
        good = good && !b->unwritable;
    }
    arena_rewind(r->arena, blocks);
    return good;
}

/* An earlier check with the same golden may have recorded some of them. */
static bool add_fields(const Record *r, const Words *names, Error *error) {
    AUTO(name_index_free) NameIndex recorded = {0};
    size_t count = 0;
    JSON_EACH(name, json_get(r->entry, "fields")) {
        name_index_add(&recorded, json_string(name), count++);
    }
    for (size_t i = 0; i < names->count; i++, count++) {
        if (name_index_add(&recorded, names->items[i], count) == count &&
            !add_field(r, names->items[i], error)) {
            return false;
        }
    }
    return true;
}

/* A check that lists no fields takes what the solver gives, which must not have become less. */
static bool gives_old_fields(const Record *r, Error *error) {
    JSON_EACH(name, json_get(r->old, "fields")) {
        Field field;
        Error why;
        const Snapshot *own = snapshot_for(r->arena, r->index, json_string(name));
        if (!flow_field(r->arena, own, json_string(name), &r->observer, &field, &why)) {
            return refuse_less(r, why.text, error);
        }
    }
    return true;
}

/* "scalars" lists those that were kept by default. */
static bool add_quantities(const Record *r, const Check *check, Solution *solution, Error *error) {
    const Run *run = solution->solve.run;
    AUTO(words_free) Words names = golden_quantities(check, run);
    if (names.count > 0 && json_get(r->entry, "quantities") == NULL) {
        json_put_object(r->entry, "quantities");
    }
    if (names.count > 0 && !golden_lists_quantities(check)) {
        json_put_words(r->entry, "scalars", &names);
    }
    for (size_t i = 0; i < names.count; i++) {
        const double before = json_number(json_get(r->old, "quantities"), names.items[i]);
        Field number;
        if (!quantity_at(r->arena, &solution->dataset, run, check_time_index(check, run),
                         names.items[i], &number, error)) {
            return false;
        }
        const double value = number.parts[0].values[0];
        json_put_number(json_get(r->entry, "quantities"), names.items[i], value);
        words_adopt(&r->blessing->moves,
                    formatted("%s%s is %s, and %s%s", lead_of(r), names.items[i],
                              exact_numeral(value).text, isnan(before) ? "is new" : "was ",
                              isnan(before) ? "" : exact_numeral(before).text));
    }
    return true;
}

static bool add_extras(const Record *r, const Check *check, Error *error) {
    const cJSON *old = json_get(r->old, EXTRAS_KEY);
    AUTO_JSON cJSON *own = extras_for(check, r->snapshot);
    if (own == NULL || json_get(r->entry, EXTRAS_KEY) != NULL) {
        return true;
    }
    const char *lost = extras_lost_number(check->c, own, old);
    if (lost != NULL) {
        return refuse_less(r, arena_printf(r->arena, "%s is gone", lost), error);
    }
    cJSON_DeleteItemFromObjectCaseSensitive(own, EXTRA_LEFT_OUT);
    extras_list_moves(own, old, lead_of(r), &r->blessing->moves);
    if (json_count(own) > 0) {
        json_put_number(r->blessing->new.manifest, "format", GOLDEN_FORMAT);
    }
    json_put_copy(r->entry, EXTRAS_KEY, own);
    return true;
}

bool blessing_add(Blessing *b, const Check *check, Solution *solution, Error *error) {
    const Run *run = solution->solve.run;
    const size_t index = check_time_index(check, run);
    const double time = run->times[index];
    const Snapshot none = {.source = "the solver gives only numbers"};
    const Snapshot *snapshot = solver_can(run->c, GIVES_ONLY_NUMBERS)
                                   ? &none
                                   : dataset_snapshot(&solution->dataset, index, error);
    if (snapshot == NULL) {
        return false;
    }
    cJSON *fingerprint = problem_fingerprint(run);
    Error why_new = {"there was no golden"};
    AUTO(arena_free) Arena arena = {0};
    AUTO(field_index_free) FieldIndex fields = field_index_of(snapshot);
    Record r = {.blessing = b,
                .arena = &arena,
                .snapshot = snapshot,
                .index = &fields,
                .observer = observer_of(run, (List){0}, true),
                .entry = golden_entry(&b->new, fingerprint, time),
                .old = golden_entry(&b->old, fingerprint, time),
                .why_new = why_new.text};
    if (r.entry == NULL) {
        r.entry = golden_add_entry(&b->new, fingerprint, run->label, time);
    }
    if (r.old == NULL && b->old.manifest != NULL) {
        golden_explain(&b->old, fingerprint, time, &why_new);
    }
    cJSON_Delete(fingerprint);
    AUTO(words_free) Words names = compared_fields(check, snapshot);
    AUTO(words_free) Words on_patches = compared_patch_fields(check, snapshot);
    words_extend(&names, &on_patches);
    const bool good = require_every_field(check, snapshot, error) &&
                      add_quantities(&r, check, solution, error) &&
                      (names.count > 0 || json_get(r.entry, "quantities") != NULL ||
                       fail(error, "the solver gave no field to record")) &&
                      (agreement_keys(check, run).fields.given || gives_old_fields(&r, error));
    return good && add_fields(&r, &names, error) && add_extras(&r, check, error);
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
    AUTO_FREE char *aside = formatted("%s.old", staging);
    const bool moved = rename(folder, aside) == 0;
    const bool replaced = moved && rename(staging, folder) == 0;
    const int reason = errno;
    if (moved) {
        rename(aside, replaced ? staging : folder);
    }
    errno = reason;
    return replaced;
}

bool blessing_commit(Blessing *b, Error *error) {
    AUTO(words_free) Words files = {0};
    AUTO_FREE char *manifest = path_join(b->staging, GOLDEN_MANIFEST);
    AUTO_FREE char *real = path_absolute(b->folder);
    const bool good = list_files(b->staging, &files, error);
    json_put_words(b->new.manifest, "files", &files);
    return good && json_write(manifest, b->new.manifest, error) &&
           (swap_in(b->staging, real) ||
            fail(error, "%s: cannot write it: %s", b->folder, strerror(errno)));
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
