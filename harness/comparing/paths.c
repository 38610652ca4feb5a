#include "harness/comparing/paths.h"

#include "harness/base/files.h"
#include "harness/base/memory.h"
#include "harness/comparing/pair.h"
#include "reports/terminal.h"
#include "reports/warnings.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct {
    Choice *choice;
    cJSON *results;
} Walk;

static void publish(const Walk *walk, Pair *pair) {
    print_line(stdout, "%s against %s", pair->files[RESULT].path, pair->files[REFERENCE].path);
    for (size_t i = 0; i < pair->remarks.count; i++) {
        print_line(stdout, "%s", pair->remarks.items[i]);
    }
    JSON_EACH(check, json_get(pair->entry, "checks")) {
        const char *word = same_text(status_of(check), "failed") ? "FAIL " : "ERROR";
        print_line(stdout, "%s %s: %s", is_failure(check) ? word : "PASS ",
                   json_text(check, "name"), json_text(check, "message"));
    }
    for (size_t i = 0; i < pair->warnings.count; i++) {
        results_warn(walk->results, pair->name, pair->warnings.items[i]);
    }
    if (json_count(json_get(pair->entry, "checks")) > 0) {
        json_put(json_get(walk->results, "cases"), NULL, pair->entry);
        pair->entry = NULL;
    }
}

static bool has_ending(const char *path, const char *const *endings) {
    const char *dot = strrchr(path_name(path), '.');
    bool found = false;
    for (; dot != NULL && *endings != NULL; endings++) {
        found = found || strcasecmp(dot, *endings) == 0;
    }
    return found;
}

/* These may well differ between two right runs: in iterations, in timings, or in an editor's state.
 */
static bool is_incidental(const char *name) {
    return same_text(path_name(name), "history.csv") || name[0] == '.' ||
           strstr(name, "/.") != NULL || starts_with(path_name(name), "log.") ||
           has_ending(name, (const char *const[]){".log", NULL});
}

/* Most text has some line that would do as a row. */
static bool holds_fields(const Pair *pair) {
    const DataFile *file = &pair->files[REFERENCE];
    const Table *table = &file->table;
    if (pair->unread[REFERENCE].text[0] != '\0' || file->kind != TEXT_TABLE) {
        return pair->unread[REFERENCE].text[0] == '\0' &&
               (file->kind == ONE_ARRAY || file->arrays.items[0].problem == NULL);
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

static void leave_out(const Walk *walk, const char *name, const char *why) {
    char *text =
        formatted("it is left out, but %s; --ignore with its name says that this is meant", why);
    results_warn(walk->results, name, text);
    free(text);
}

/* Its verdict does not count, and what is amiss in it is a warning. */
static void judge_incidental(const Walk *walk, Pair *pair) {
    pair_compare(pair);
    const char *amiss = pair->warnings.count > 0 ? pair->warnings.items[0] : NULL;
    JSON_EACH(check, json_get(pair->entry, "checks")) {
        if (is_failure(check)) {
            char *why = formatted("it differs in %s: %s", json_text(check, "name"),
                                  json_text(check, "message"));
            leave_out(walk, pair->name, why);
            free(why);
            return;
        }
    }
    if (amiss != NULL) {
        results_warn(walk->results, pair->name, amiss);
    }
}

static void compare_in_folder(const Walk *walk, const char *name, const char *result,
                              const char *reference) {
    static const char *const ENDINGS[] = {".npy", ".npz", ".csv", ".tsv",
                                          ".txt", ".dat", ".out", NULL};
    Pair *pair = pair_read(walk->choice, name, result, reference);
    const bool incidental = is_incidental(name);
    /* A file of another kind is not blamed for how it looks as a table, unless it differs. */
    const bool odd = pair->files[REFERENCE].table.doubts.count > 0 && same_bytes(result, reference);
    if (!incidental && (has_ending(name, ENDINGS) || (holds_fields(pair) && !odd))) {
        pair_compare(pair);
        publish(walk, pair);
    } else if (same_bytes(result, reference)) {
        print_line(stdout, "%s is the same in both, and is left out", name);
    } else if (holds_fields(pair)) {
        print_line(stdout, "%s is left out", name);
        judge_incidental(walk, pair);
    } else {
        leave_out(walk, name,
                  path_exists(result) ? "it differs, and cannot be read as fields"
                                      : "the result lacks it");
    }
    pair_free(pair);
}

static bool is_passed_over(const Walk *walk, const char *name) {
    const char *last = path_name(name);
    if (starts_with(last, ".machgate") || same_text(last, ".git")) {
        return true;
    }
    const bool by_path = choice_ignores_file(walk->choice, name);
    const bool ignored = choice_ignores_file(walk->choice, last) || by_path;
    if (ignored) {
        print_line(stdout, "%s is ignored", name);
    }
    return ignored;
}

static void name_extra_files(const Walk *walk, const char *relative, const char *result,
                             const char *reference) {
    Words names = {0};
    Error ignored; /* each file that it should hold has failed already */
    list_folder(result, &names, &ignored);
    for (size_t i = 0; i < names.count; i++) {
        char *name = path_join(relative, names.items[i]);
        char *twin = path_join(reference, names.items[i]);
        if (!path_exists(twin) && !is_passed_over(walk, name)) {
            print_line(stdout, "only the result has %s, so it is not compared", name);
        }
        free(twin);
        free(name);
    }
    words_free(&names);
}

static bool compare_folders(const Walk *walk, const char *relative, const char *result,
                            const char *reference, Error *error) {
    Words names = {0};
    bool good = list_folder(reference, &names, error);
    for (size_t i = 0; good && i < names.count; i++) {
        char *paths[] = {path_join(relative, names.items[i]), path_join(result, names.items[i]),
                         path_join(reference, names.items[i])};
        const bool wanted = !is_passed_over(walk, paths[0]);
        if (wanted && is_folder(paths[2])) {
            good = compare_folders(walk, paths[0], paths[1], paths[2], error);
        } else if (wanted) {
            compare_in_folder(walk, paths[0], paths[1], paths[2]);
        }
        for (size_t p = 0; p < COUNT(paths); p++) {
            free(paths[p]);
        }
    }
    words_free(&names);
    name_extra_files(walk, relative, result, reference);
    return good;
}

bool compare_paths(Choice *choice, const char *result, const char *reference, cJSON *results,
                   Error *error) {
    const Walk walk = {choice, results};
    if (!path_exists(result) || !path_exists(reference)) {
        return fail(error, "%s: there is no such file or folder",
                    path_exists(result) ? reference : result);
    }
    if (is_folder(result) != is_folder(reference)) {
        return fail(error, "one of %s and %s is a folder; compare two files or two folders", result,
                    reference);
    }
    if (!is_folder(reference)) {
        Pair *pair = pair_read(choice, path_name(reference), result, reference);
        pair_compare(pair);
        publish(&walk, pair);
        pair_free(pair);
    } else if (!compare_folders(&walk, ".", result, reference, error)) {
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
