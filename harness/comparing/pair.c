#include "harness/comparing/pair.h"

#include "harness/base/files.h"
#include "harness/base/helpers.h"
#include "reports/results/results.h"

#include <stdlib.h>

bool pair_add_check(Pair *pair, const char *name, const char *status, const char *format, ...) {
    AUTO(text_free) Text message = {0};
    TEXT_ADD_ARGUMENTS(&message, format);
    results_add_check(pair->entry, name, "compare", status, text_string(&message));
    return false;
}

void pair_say(Pair *pair, Words *list, const char *format, ...) {
    AUTO(text_free) Text text = {0};
    TEXT_ADD_ARGUMENTS(&text, format);
    if (name_index_find(&pair->said, text_string(&text)) == NOT_INDEXED) {
        words_adopt(list, text_take(&text));
        name_index_add(&pair->said, list->items[list->count - 1], 0);
    }
}

bool pair_add_unreadable(Pair *pair, const char *name, const char *message) {
    json_put_flag(pair->entry, "invalid", true);
    return pair_add_check(pair, name, "error", "%s", message);
}

typedef struct {
    Pair *pair;
    bool (*work)(Pair *pair, size_t side);
    bool good[SIDES];
} Task;

static void do_sides(void *context, size_t first, size_t end) {
    Task *task = context;
    for (size_t side = first; side < end; side++) {
        task->good[side] = task->work(task->pair, side);
        if (task->good[side]) {
            task->pair->sides[side].unread.text[0] = '\0';
        }
    }
}

static size_t do_both_sides(Pair *pair, bool (*work)(Pair *pair, size_t side), bool at_once) {
    Task task = {pair, work};
    with_helpers(SIDES, at_once ? 1 : SIDES, do_sides, &task);
    if (!task.good[REFERENCE]) {
        return REFERENCE;
    }
    return task.good[RESULT] ? SIDES : RESULT;
}

size_t on_both_sides(Pair *pair, bool (*work)(Pair *pair, size_t side)) {
    return do_both_sides(pair, work, true);
}

/* A reader that leaves its arrays in the file is quick, or holds the libraries' lock. A thread for
 * the other side would then only cost time, in each of many files or times. */
static bool is_worth_a_thread(const DataFile *file) {
    const Format *format = file->format != NULL ? file->format : format_named_by(file->path, true);
    return format == NULL || format->content == A_MESH || !format->opens_itself;
}

static bool read_side(Pair *pair, size_t side) {
    return data_file_open(&pair->sides[side].file, &pair->sides[side].unread);
}

void pair_keep_meshes(Pair *pair) {
    for (size_t side = 0; side < SIDES; side++) {
        pair->kept.meshes[side] = pair->sides[side].file.mesh;
        arena_adopt(&pair->kept.arena, &pair->sides[side].file.arena);
    }
}

bool pair_has_kept_meshes(const Pair *pair) {
    bool same = true;
    for (size_t side = 0; same && side < SIDES; side++) {
        const Mesh *kept = pair->kept.meshes[side];
        const Mesh *read = pair->sides[side].file.mesh;
        same = kept != NULL && read != NULL && read->nodes == kept->nodes;
    }
    return same;
}

/* The mesh that this side's is likely to be a copy of: its kept one, or else the other side's. */
static MeshTwins *twins_for(Pair *pair, size_t side) {
    if (pair->kept.meshes[side] == NULL) {
        return &pair->twins;
    }
    MeshTwins *earlier = &pair->sides[side].earlier;
    *earlier = MESH_TWINS;
    earlier->first = pair->kept.meshes[side];
    earlier->sound = true;
    return earlier;
}

static void note_files(const DataFile *file, Words *files) {
    if (path_exists(file->path) && !is_folder(file->path)) {
        words_add_once(files, file->path);
    }
    for (size_t i = 0; i < file->sources.count; i++) {
        if (path_exists(file->sources.items[i])) {
            words_add_once(files, file->sources.items[i]);
        }
    }
}

size_t pair_read_sides(Pair *pair, bool timed, double time) {
    const bool at_once = is_worth_a_thread(&pair->sides[REFERENCE].file);
    if (!pair_has_kept_meshes(pair)) { /* the mesh moves, or is adapted */
        arena_free(&pair->kept.arena);
        pair->kept = (KeptMeshes){0};
    }
    for (size_t side = 0; side < SIDES; side++) {
        DataFile *file = &pair->sides[side].file;
        data_file_free(file);
        arena_rewind(&pair->sides[side].arena, 0);
        *file = (DataFile){.path = file->path,
                           .hints = &pair->choice->hints,
                           .trusts_ending = true,
                           .timed = timed,
                           .time = time,
                           .twins = twins_for(pair, side),
                           .wants_all = true,
                           .leaves_arrays = true,
                           .wants_only_changes = pair->is_between_times,
                           .memo = &pair->sides[side].memo};
    }
    pair->twins = MESH_TWINS;
    const size_t unread = do_both_sides(pair, read_side, at_once);
    FilesRead *files = pair->choice->files_read;
    if (files != NULL) {
        note_files(&pair->sides[RESULT].file, &files->of_result);
        note_files(&pair->sides[REFERENCE].file, &files->of_reference);
    }
    return unread;
}

Pair *pair_read(Choice *choice, const char *name, const char *result, const char *reference) {
    Pair *pair = NEW(Pair, 1);
    pair->choice = choice;
    pair->name = name;
    pair->sides[RESULT].file.path = result;
    pair->sides[REFERENCE].file.path = reference;
    pair->entry = cJSON_CreateObject();
    json_put_text(pair->entry, "name", name);
    json_put_text(pair->entry, "file", result);
    json_put_array(pair->entry, "checks");
    pair_read_sides(pair, choice->timed, choice->time);
    return pair;
}

/* A file that could not be compared as a whole fails only if a chosen field is in it. */
static bool has_chosen_field(Pair *pair) {
    const DataFile *file = &pair->sides[REFERENCE].file;
    bool any = file->mesh != NULL && pair->choice->only.count == 0 && file->names.count == 0;
    for (size_t i = 0; i < file->names.count; i++) {
        any = choice_takes(pair->choice, file->names.items[i]) || any;
    }
    for (size_t i = 0; i < file->arrays.count; i++) {
        any = choice_takes(pair->choice, file->arrays.items[i].name) || any;
    }
    for (size_t i = 0; i < file->attributes.count; i++) {
        any = choice_takes(pair->choice, file->attributes.items[i].name) || any;
    }
    return any;
}

void mention_tolerances(Pair *pair) {
    const Words *names = &pair->sides[REFERENCE].file.names;
    for (size_t i = 0; i < names->count; i++) {
        choice_tolerance(pair->choice, names->items[i]);
    }
}

static void mention_what_is_not_compared(Pair *pair) {
    const Words *list = &pair->sides[REFERENCE].file.not_compared;
    AUTO_FREE char *names = words_joined(list, ", ");
    if (list->count > 0) {
        pair_remark(pair, "these only tell how the reference was written, and are not compared: %s",
                    names);
    }
}

void pair_compare(Pair *pair) {
    const Format *const formats[] = {pair->sides[RESULT].file.format,
                                     pair->sides[REFERENCE].file.format};
    if (pair->sides[REFERENCE].unread.text[0] != '\0') {
        pair_add_unreadable(pair, pair->name, pair->sides[REFERENCE].unread.text);
    } else if (!has_chosen_field(pair)) {
        pair_remark(pair, "it has no chosen field, and is left out");
    } else if (!path_exists(pair->sides[RESULT].file.path)) {
        pair_fail(pair, pair->name, "%s", pair->sides[RESULT].unread.text);
        mention_tolerances(pair);
    } else if (pair->sides[RESULT].unread.text[0] != '\0') {
        pair_add_unreadable(pair, pair->name, pair->sides[RESULT].unread.text);
    } else if (formats[RESULT]->content != formats[REFERENCE]->content) {
        pair_fail(pair, pair->name, "the result is %s, and the reference %s", formats[RESULT]->noun,
                  formats[REFERENCE]->noun);
        mention_tolerances(pair);
    } else if (formats[REFERENCE]->content == A_TABLE) {
        compare_tables(pair);
    } else {
        compare_at_each_time(pair);
        mention_what_is_not_compared(pair);
    }
    results_settle_case(pair->entry);
}

void pair_free(Pair *pair) {
    for (Side *side = pair->sides; side < pair->sides + SIDES; side++) {
        data_file_free(&side->file);
        if (side->memo.index != NULL) {
            side->memo.release(side->memo.index);
        }
        arena_free(&side->arena);
    }
    arena_free(&pair->kept.arena);
    words_free(&pair->positions);
    cJSON_Delete(pair->entry);
    name_index_free(&pair->said);
    words_free(&pair->warnings);
    words_free(&pair->remarks);
    free(pair);
}
