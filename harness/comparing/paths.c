#include "harness/comparing/paths.h"

#include "harness/base/files.h"
#include "harness/comparing/pair.h"
#include "reports/terminal.h"
#include "reports/warnings.h"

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

/* These may differ between right runs: in iterations, in timings, or in an editor's state. */
static bool is_incidental(const char *name) {
    return same_text(path_name(name), "history.csv") || name[0] == '.' ||
           strstr(name, "/.") != NULL || starts_with(path_name(name), "log.") ||
           has_ending(name, ".log");
}

/* The fields.vtk of `solve` is only a picture of the NumPy files beside it. */
static bool repeats_its_neighbours(const char *path) {
    AUTO_FREE char *folder = path_folder(path);
    AUTO_FREE char *density = path_join(folder, "rho.npy");
    return same_text(path_name(path), "fields.vtk") && path_exists(density);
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

static void leave_out(const Comparer *comparer, const char *name, const char *why) {
    AUTO_FREE char *text =
        formatted("it is left out, but %s; --ignore with its name says that this is meant", why);
    results_warn(comparer->results, name, text);
}

/* Its verdict does not count, and what is amiss in it is a warning. */
static void judge_incidental(const Comparer *comparer, Pair *pair) {
    pair_compare(pair);
    const char *amiss = pair->warnings.count > 0 ? pair->warnings.items[0] : NULL;
    JSON_EACH(check, json_get(pair->entry, "checks")) {
        if (is_failure(check)) {
            AUTO_FREE char *why = formatted("it differs in %s: %s", json_text(check, "name"),
                                            json_text(check, "message"));
            leave_out(comparer, pair->name, why);
            return;
        }
    }
    if (amiss != NULL) {
        results_warn(comparer->results, pair->name, amiss);
    }
}

/* Any other format may hold what is not read, or need a library that this build lacks. */
static bool is_always_read(const Format *format) {
    return format != NULL && format->content != A_MESH && !format->opens_itself;
}

static void compare_in_folder(const Comparer *comparer, const char *name, const char *result,
                              const char *reference) {
    Pair *pair = pair_read(comparer->choice, name, result, reference);
    const bool incidental = is_incidental(name) || repeats_its_neighbours(reference);
    /* A file of another kind is not blamed for how it looks as a table, unless it differs. */
    const bool odd =
        pair->sides[REFERENCE].file.table.doubts.count > 0 && same_bytes(result, reference);
    if (!incidental &&
        (is_always_read(format_named_by(name, true)) || (holds_fields(pair) && !odd))) {
        pair_compare(pair);
        publish(comparer, pair);
    } else if (same_bytes(result, reference)) {
        print_line(stdout, "%s is the same in both, and is left out", name);
    } else if (holds_fields(pair)) {
        print_line(stdout, "%s is left out", name);
        judge_incidental(comparer, pair);
    } else {
        leave_out(comparer, name,
                  path_exists(result) ? "it differs, and cannot be read as fields"
                                      : "the result lacks it");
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

/* Whether the format of the folder that it is in, or of the one above, has read it. */
static bool is_taken(const Walk *walk) {
    AUTO_FREE char *folder = path_folder(walk->path);
    AUTO_FREE char *above = path_folder(folder);
    AUTO_FREE char *from_above = path_join(path_name(folder), path_name(walk->path));
    const Format *own = format_of_folder(folder);
    const Format *outer = strchr(walk->relative, '/') != NULL ? format_of_folder(above) : NULL;
    return (own != NULL && own->takes(path_name(walk->path))) ||
           (outer != NULL && outer->takes(from_above));
}

/* The result's walk enters what the reference's did, and so finds what only the result has. A
 * folder that has a format may hold other results too. */
static bool compare_folders(const Comparer *comparer, const char *result, const char *reference,
                            Error *error) {
    Walk walks[] = {[RESULT] = {result}, [REFERENCE] = {reference}};
    AUTO(words_free) Words entered = {0};
    Error ignored; /* each file that the result should hold has failed already */
    bool good = walk_enter(&walks[REFERENCE], error);
    for (Walk *walk = &walks[REFERENCE]; good && walk_next(walk);) {
        AUTO_FREE char *twin = path_join(result, walk->relative);
        if (is_passed_over(comparer, walk->relative) || is_taken(walk)) {
            continue;
        }
        if (!is_folder(walk->path)) {
            compare_in_folder(comparer, walk->relative, twin, walk->path);
            continue;
        }
        if (format_of_folder(walk->path) != NULL) {
            compare_whole(comparer, walk->relative, twin, walk->path);
        }
        good = walk_enter(walk, error);
        words_add(&entered, walk->relative);
    }
    words_sort(&entered);
    walk_enter(&walks[RESULT], &ignored);
    for (Walk *walk = &walks[RESULT]; walk_next(walk);) {
        AUTO_FREE char *twin = path_join(reference, walk->relative);
        if (sorted_words_have(&entered, walk->relative)) {
            walk_enter(walk, &ignored);
        } else if (!path_exists(twin) && !is_passed_over(comparer, walk->relative)) {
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
