#include "harness/comparing/paths.h"

#include "harness/base/files.h"
#include "harness/comparing/pair.h"
#include "harness/formats/rank_files.h"
#include "reports/render/terminal.h"
#include "reports/results/warnings.h"

#include <string.h>

typedef struct {
    Choice *choice;
    cJSON *results;
} Comparer;

static void publish(const Comparer *comparer, Pair *pair) {
    print_line(stdout, "%s against %s", pair->sides[RESULT].file.path,
               pair->sides[REFERENCE].file.path);
    for (size_t i = 0; i < pair->remarks.count; i++) {
        print_line(stdout, "%s", pair->remarks.items[i]);
    }
    JSON_EACH(check, json_get(pair->entry, "checks")) {
        const char *word = same_text(status_of(check), "failed") ? "FAIL " : "ERROR";
        print_line(stdout, "%s %s: %s", is_failure(check) ? word : "PASS ",
                   json_text(check, "name"), json_text(check, "message"));
    }
    for (size_t i = 0; i < pair->warnings.count; i++) {
        results_warn(comparer->results, pair->name, pair->warnings.items[i]);
    }
    if (json_count(json_get(pair->entry, "checks")) > 0) {
        json_put(json_get(comparer->results, "cases"), NULL, pair->entry);
        pair->entry = NULL;
    }
}

/* Such as .gitkeep, and what an editor or a file manager leaves. */
static bool is_hidden(const char *name) {
    return name[0] == '.' || strstr(name, "/.") != NULL;
}

/* Most text has some line that would do as a row. */
static bool holds_fields(const Pair *pair) {
    const DataFile *file = &pair->sides[REFERENCE].file;
    const Table *table = &file->table;
    if (pair->sides[REFERENCE].unread.text[0] != '\0') {
        return false;
    }
    if (file->format->content != A_TABLE) {
        bool any = file->format->content != NAMED_ARRAYS;
        for (size_t i = 0; i < file->arrays.count; i++) {
            any = any || file->arrays.items[i].problem == NULL;
        }
        return any;
    }
    size_t numbers = 0;
    for (size_t c = 0; c < table->column_count; c++) {
        numbers += table->columns[c].numbers;
    }
    bool tidy = 2 * numbers > table->rows * table->column_count;
    for (size_t i = 0; i < table->skipped_count; i++) {
        tidy = tidy && table->skipped[i].kind != SKIPPED_STRAY;
    }
    return tidy;
}

/* A file whose name says that it is a table or an array must be one. Any other format may hold what
 * is not read, or need a library that this build lacks. */
static bool must_be_read(const char *name) {
    const Format *format = format_named_by(name, true);
    if (format == NULL || format->name == NULL || is_hidden(name)) {
        return false;
    }
    const bool is_numpy = format->content == ONE_ARRAY || same_text(format->name, "npz");
    return is_numpy || (format->content != A_MESH && !format->opens_itself);
}

static void compare_in_folder(const Comparer *comparer, const char *name, const char *result,
                              const char *reference) {
    Pair *pair = pair_read(comparer->choice, name, result, reference);
    /* A file of another kind is not blamed for how it looks as a table, unless it differs. */
    const bool odd =
        pair->sides[REFERENCE].file.table.doubts.count > 0 && same_bytes(result, reference);
    if (must_be_read(name) || is_rank_file(reference) || (holds_fields(pair) && !odd)) {
        pair_compare(pair);
        publish(comparer, pair);
    } else if (same_bytes(result, reference)) {
        print_line(stdout, "%s is the same in both", name);
    } else if (is_hidden(name) && !path_exists(result)) {
        results_warn(comparer->results, name,
                     "the result lacks this hidden file, which holds no fields; --ignore with its "
                     "name says that this is meant");
    } else {
        compare_other_files(pair);
        publish(comparer, pair);
    }
    pair_free(pair);
}

static bool is_passed_over(const Comparer *comparer, const char *name) {
    const char *last = path_name(name);
    if (starts_with(last, ".machgate") || same_text(last, ".git")) {
        return true;
    }
    const bool by_path = choice_ignores_file(comparer->choice, name);
    const bool ignored = choice_ignores_file(comparer->choice, last) || by_path;
    if (ignored) {
        print_line(stdout, "%s is ignored", name);
    }
    return ignored;
}

static void compare_whole(const Comparer *comparer, const char *name, const char *result,
                          const char *reference) {
    Pair *pair = pair_read(comparer->choice, name, result, reference);
    pair_compare(pair);
    publish(comparer, pair);
    pair_free(pair);
}

/* How a folder that has a format, such as an OpenFOAM case, uses a file that lies under it. */
typedef struct {
    const Format *format; /* NULL if the file is in no such folder */
    FileUse use;
    size_t piece_end; /* in the file's name, of the piece that it is in; or 0 */
} Holder;

static Holder holder_of(const char *root, const char *name) {
    Holder holder = {0};
    for (size_t start = 0;
         start < strlen(name) && holder.use == FILE_IS_UNREAD && holder.piece_end == 0;
         start += strcspn(name + start, "/") + 1) {
        AUTO_FREE char *folder =
            formatted("%s%s%.*s", root, start > 0 ? "/" : "", (int)(start - (start > 0)), name);
        const Format *format = format_of_folder(folder);
        if (format != NULL) {
            const size_t length = strcspn(name + start, "/");
            AUTO_FREE char *step = formatted("%.*s", (int)length, name + start);
            holder = (Holder){.format = format,
                              .use = format->use_of(folder, name + start),
                              .piece_end = format->is_piece(step) ? start + length : 0};
        }
    }
    return holder;
}

/* For a file of a piece that was not read with the whole. Returns false if that leaves it to be
 * compared as any file is. Each piece is dealt with once, and then it is in `done`. */
static bool compare_in_piece(const Comparer *comparer, Holder holder, const char *const *roots,
                             const char *name, Words *done) {
    AUTO(arena_free) Arena arena = {0};
    const char *piece = arena_printf(&arena, "%.*s", (int)holder.piece_end, name);
    const char *result = arena_keep(&arena, path_join(roots[RESULT], piece));
    const char *reference = arena_keep(&arena, path_join(roots[REFERENCE], piece));
    const char *inside = name + holder.piece_end + 1;
    if (same_bytes(arena_keep(&arena, path_join(result, inside)),
                   arena_keep(&arena, path_join(reference, inside)))) {
        return true;
    }
    const bool alike = holder.format->split_alike(result, reference);
    if (alike ? holder.format->use_of(reference, inside) != FILE_IS_READ
              : holder.use != FILE_IS_OF_THE_SPLIT) {
        return false;
    }
    if (words_have(done, piece)) {
        return true;
    }
    words_add(done, piece);
    if (alike) {
        compare_whole(comparer, piece, result, reference);
    } else {
        print_line(stdout,
                   "the result has no piece like %s, so its numbering and its copies of the whole "
                   "case's files are not compared",
                   piece);
    }
    return true;
}

/* The result's walk enters what the reference's did, and so finds what only the result has. A
 * folder that has a format may hold other results too. */
static bool compare_folders(const Comparer *comparer, const char *result, const char *reference,
                            Error *error) {
    Walk walks[] = {[RESULT] = {result}, [REFERENCE] = {reference}};
    const char *const roots[] = {[RESULT] = result, [REFERENCE] = reference};
    AUTO(words_free) Words entered = {0};
    AUTO(words_free) Words pieces = {0};
    Error ignored; /* each file that the result should hold has failed already */
    bool good = walk_enter(&walks[REFERENCE], error);
    for (Walk *walk = &walks[REFERENCE]; good && walk_next(walk);) {
        AUTO_FREE char *expected = path_join(result, walk->relative);
        AUTO_FREE char *twin = counterpart_on_any_ranks(walk->path, expected);
        const Holder holder = holder_of(reference, walk->relative);
        const bool is_file = !is_folder(walk->path);
        if ((is_file && holder.use == FILE_IS_READ) || is_passed_over(comparer, walk->relative) ||
            is_later_rank(walk->path)) {
            continue;
        }
        if (is_file) {
            if (holder.piece_end == 0 || walk->relative[holder.piece_end] == '\0' ||
                !compare_in_piece(comparer, holder, roots, walk->relative, &pieces)) {
                compare_in_folder(comparer, walk->relative, twin, walk->path);
            }
            continue;
        }
        if (holder.piece_end == 0 && format_of_folder(walk->path) != NULL) {
            compare_whole(comparer, walk->relative, twin, walk->path);
        }
        good = walk_enter(walk, error);
        words_add(&entered, walk->relative);
    }
    words_sort(&entered);
    walk_enter(&walks[RESULT], &ignored);
    for (Walk *walk = &walks[RESULT]; walk_next(walk);) {
        AUTO_FREE char *expected = path_join(reference, walk->relative);
        AUTO_FREE char *twin = counterpart_on_any_ranks(walk->path, expected);
        if (sorted_words_have(&entered, walk->relative)) {
            walk_enter(walk, &ignored);
        } else if (!path_exists(twin) && holder_of(result, walk->relative).use == FILE_IS_UNREAD &&
                   !is_later_rank(walk->path) && !is_passed_over(comparer, walk->relative)) {
            print_line(stdout, "only the result has %s, so it is not compared", walk->relative);
        }
    }
    walk_free(&walks[RESULT]);
    walk_free(&walks[REFERENCE]);
    return good;
}

bool compare_paths(Choice *choice, const char *result, const char *reference, cJSON *results,
                   Error *error) {
    const Comparer comparer = {choice, results};
    if (!path_exists(result) || !path_exists(reference)) {
        return fail(error, "%s: there is no such file or folder",
                    path_exists(result) ? reference : result);
    }
    if ((is_folder(result) && format_of_folder(result) == NULL) !=
            (is_folder(reference) && format_of_folder(reference) == NULL) &&
        is_folder(result) != is_folder(reference)) {
        return fail(error, "one of %s and %s is a folder; compare two files or two folders", result,
                    reference);
    }
    if (!is_folder(reference) || format_of_folder(reference) != NULL) {
        compare_whole(&comparer, path_name(reference), result, reference);
    }
    if (is_folder(reference) && is_folder(result) &&
        !compare_folders(&comparer, result, reference, error)) {
        return false;
    }
    bool unreadable = false; /* then its names are not known, and the request is wrong already */
    JSON_EACH(entry, json_get(results, "cases")) {
        unreadable = unreadable || json_flag(entry, "invalid");
    }
    return (unreadable || choice_all_matched(choice, error)) &&
           (json_count(json_get(results, "cases")) > 0 ||
            fail(error, "%s: it has no field to compare", reference));
}
