#include "harness/checks/golden/blessing.h"

#include "harness/data/mesh/mesh_pairing.h"
#include "harness/data/numerics/coverage.h"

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
        arena_printf(arena, ", which is %s of its peak, in the %s",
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
        change = arena_printf(
            r->arena, "%s%s", move_of(r->arena, part, &before),
            regains_mean ? "; its mean is not counted, since the old golden did not store it" : "");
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
    bool good = find_field(r->arena, own, name, &r->observer, &field, error) &&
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
    AUTO(words_free) Words all = words_of(json_get(r->entry, "fields"));
    const size_t recorded = all.count;
    add_missing_names(&all, names);
    for (size_t i = recorded; i < all.count; i++) {
        if (!add_field(r, all.items[i], error)) {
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
        if (!find_field(r->arena, own, json_string(name), &r->observer, &field, &why)) {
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

/* A golden's format is raised as far as what it holds needs. */
static void require_format(Blessing *b, int format) {
    json_put_number(b->new.manifest, "format",
                    fmax(format, json_number(b->new.manifest, "format")));
}

/* Every row is kept, whatever the check's window is, so that a change of it needs no blessing. */
static bool add_histories(const Record *r, const Check *check, Solution *solution, Error *error) {
    Blessing *b = r->blessing;
    const List columns = held_histories(check);
    for (size_t i = 0; i < columns.count; i++) {
        const char *name = list_word(columns, i);
        Series series;
        if (golden_holds_history(r->entry, name)) {
            continue;
        }
        if (!dataset_series(&solution->dataset, name, &series, error)) {
            return false;
        }
        b->unwritable = !golden_write_history(b->staging, r->entry, name, series, error);
        if (b->unwritable) {
            return false;
        }
        const size_t rows = series.history->rows;
        require_format(b, GOLDEN_FORMAT);
        words_adopt(&b->moves,
                    formatted("%sthe history of %s, with %zu rows to t = %g, %s", lead_of(r), name,
                              rows, series_at(series.history->time, rows - 1),
                              golden_history_move(r->arena, b->folder, r->old, name, series)));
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
        require_format(r->blessing, GOLDEN_FORMAT_WITH_EXTRAS);
    }
    json_put_copy(r->entry, EXTRAS_KEY, own);
    return true;
}

/* Returns the entry, or NULL on failure. Quantities and histories are kept only at the check's own
 * time. */
static cJSON *add_output(Blessing *b, const Check *check, Solution *solution, size_t index,
                         const Snapshot *snapshot, Error *error) {
    const Run *run = solution->solve.run;
    const double time = run->times[index];
    AUTO_JSON cJSON *fingerprint = problem_fingerprint(check, run);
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
    AUTO(words_free) Words names = compared_fields(check, snapshot);
    AUTO(words_free) Words on_patches = compared_patch_fields(check, snapshot);
    add_missing_names(&names, &on_patches);
    const bool good =
        require_every_field(check, snapshot, error) &&
        (index != check_time_index(check, run) || (add_quantities(&r, check, solution, error) &&
                                                   add_histories(&r, check, solution, error))) &&
        (names.count > 0 || json_get(r.entry, "quantities") != NULL ||
         json_get(r.entry, HISTORIES_KEY) != NULL ||
         fail(error, "the solver gave no field to record")) &&
        (agreement_keys(check, run).fields.given || gives_old_fields(&r, error));
    return good && add_fields(&r, &names, error) && add_extras(&r, check, error) ? r.entry : NULL;
}

/* A solver need not give an earlier output, unless the old golden has it. */
static bool add_earlier_outputs(Blessing *b, const Check *check, Solution *solution, cJSON *last,
                                Error *error) {
    const Run *run = solution->solve.run;
    const cJSON *fingerprint = json_get(last, "fingerprint");
    AUTO_JSON cJSON *places = cJSON_CreateArray();
    for (size_t index = 1; index + 1 < run->time_count; index++) {
        Error why;
        const Snapshot *snapshot = dataset_snapshot(&solution->dataset, index, &why);
        if (snapshot == NULL && golden_entry(&b->old, fingerprint, run->times[index]) != NULL) {
            return refuse_less(&(Record){.blessing = b, .entry = last}, why.text, error);
        }
        if (snapshot == NULL) {
            words_adopt(&b->moves,
                        formatted("t = %g is not held: %s", run->times[index], why.text));
        } else if (add_output(b, check, solution, index, snapshot, error) != NULL) {
            json_put_number(places, NULL, (double)index);
        } else {
            return false;
        }
    }
    if (json_count(places) > 0) {
        json_put_copy(last, EARLIER_KEY, places);
        require_format(b, GOLDEN_FORMAT_WITH_EXTRAS);
    }
    return true;
}

bool blessing_add(Blessing *b, const Check *check, Solution *solution, Error *error) {
    const Run *run = solution->solve.run;
    const size_t index = check_time_index(check, run);
    const bool has_fields = !solver_can(run->c, GIVES_ONLY_NUMBERS);
    const Snapshot none = {.source = "the solver gives only numbers"};
    const Snapshot *snapshot =
        has_fields ? dataset_snapshot(&solution->dataset, index, error) : &none;
    cJSON *entry = snapshot != NULL ? add_output(b, check, solution, index, snapshot, error) : NULL;
    if (golden_leaves_out_history(check)) {
        words_add_once(&b->moves, "the history is not held; \"histories\" keeps its columns, and "
                                  "\"quantities\" their last values");
    }
    return entry != NULL && (!has_fields || check->common.at.given ||
                             add_earlier_outputs(b, check, solution, entry, error));
}
