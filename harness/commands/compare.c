/* `machgate compare`. Each file of the reference is a case, and each of its fields a check, so the
 * reports and the exit codes are those of `run`. */
#include "harness/commands/commands.h"
#include "harness/fields/data_file.h"
#include "harness/fields/match.h"
#include "harness/fields/npy.h"
#include "harness/running/provenance.h"
#include "reports/base/files.h"
#include "reports/folder.h"
#include "reports/render.h"
#include "reports/terminal.h"
#include "reports/warnings.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    Tolerance tolerance;
    Words positions;
    cJSON *cases;
} Comparison;

static void add_check(cJSON *entry, const char *name, const char *status, const char *message) {
    cJSON *check = json_put_object(json_get(entry, "checks"), NULL);
    json_put_text(check, "name", name);
    json_put_text(check, "kind", "compare");
    json_put_text(check, "status", status);
    json_put_text(check, "message", message);
    const bool passed = same_text(status, "passed");
    print_line(stdout, "%s %s: %s",
               passed                        ? "PASS "
               : same_text(status, "failed") ? "FAIL "
                                             : "ERROR",
               name, message);
}

static void add_unreadable(cJSON *entry, const char *name, const Error *error) {
    add_check(entry, name, "error", error->text);
    json_put_flag(entry, "invalid", true);
}

static void compare_field(const Comparison *c, const DataFile *files, const char *name,
                          cJSON *entry) {
    Fields sides[2] = {{.count = 1}, {.count = 1}};
    Error error;
    if (!files[0].is_array && table_find(&files[0].table, name) == NULL) {
        table_values(&files[0].table, name, &error);
        add_check(entry, name, "failed", error.text);
    } else if (!data_file_field(&files[0], name, sides[0].parts, &error) ||
               !data_file_field(&files[1], name, sides[1].parts, &error)) {
        add_unreadable(entry, name, &error);
    } else {
        const Match match = match_fields(&sides[0], &sides[1], c->tolerance);
        for (size_t i = 0; i < sides[0].parts[0].count; i++) {
            sides[0].parts[0].values[i] -= sides[1].parts[0].values[i];
        }
        char *place = data_file_place(&files[0], match.worst.index);
        char *worst = match_description(&match, place, c->tolerance);
        char *message =
            formatted("difference l1 %s, l2 %s, linf %s; %s allowed at the worst point, %s",
                      numeral(fields_norm(sides, NORM_L1, NULL), 4).text,
                      numeral(fields_norm(sides, NORM_L2, NULL), 4).text,
                      numeral(fields_norm(sides, NORM_LINF, NULL), 4).text,
                      numeral(match.allowed, 4).text, worst);
        add_check(entry, name, match.matches ? "passed" : "failed", message);
        free(message);
        free(worst);
        free(place);
    }
    fields_free(&sides[0]);
    fields_free(&sides[1]);
}

static bool same_layout(const DataFile *files, Error *error) {
    if (files[0].is_array != files[1].is_array) {
        return fail(error, "one is a NumPy file and the other a table");
    }
    if (files[0].is_array) {
        const Field *a = &files[0].array;
        const Field *b = &files[1].array;
        return (a->dimensions == b->dimensions &&
                memcmp(a->shape, b->shape, sizeof a->shape) == 0) ||
               fail(error, "the result has the shape %s, and the reference %s",
                    shape_text(a->dimensions, a->shape).text,
                    shape_text(b->dimensions, b->shape).text);
    }
    size_t index = 0;
    if (files[0].table.rows != files[1].table.rows) {
        return fail(error, "the result has %zu rows, and the reference has %zu",
                    files[0].table.rows, files[1].table.rows);
    }
    if (field_same_points(&files[1].points.blank, &files[0].points.blank, &index)) {
        return true;
    }
    char *places[] = {data_file_place(&files[0], index), data_file_place(&files[1], index)};
    describe(error, "the positions differ: the result has %s where the reference has %s", places[0],
             places[1]);
    free(places[0]);
    free(places[1]);
    return false;
}

typedef struct {
    const char *path;
    const Words *positions;
    DataFile *file;
    bool good;
    Error error;
} Reading;

static void *read_side(void *context) {
    Reading *r = context;
    r->good = data_file_read(r->path, r->positions, r->file, &r->error);
    return NULL;
}

static void *arrange_side(void *context) {
    Reading *r = context;
    r->good = data_file_arrange(r->file, &r->error);
    return NULL;
}

/* Both sides at once. Returns the first that failed, or NULL. */
static const Reading *on_both(void *(*work)(void *), Reading *sides) {
    pthread_t thread;
    const bool apart = pthread_create(&thread, NULL, work, &sides[1]) == 0;
    work(&sides[0]);
    if (apart) {
        pthread_join(thread, NULL);
    } else {
        work(&sides[1]);
    }
    return !sides[1].good ? &sides[1] : !sides[0].good ? &sides[0] : NULL;
}

/* The reference decides which columns are positions. Returns the first that the result lacks. */
static const char *adopt_positions(DataFile *files) {
    const char *missing = NULL;
    if (!files[0].is_array && !files[1].is_array) {
        words_free(&files[0].positions);
        for (size_t p = 0; p < files[1].positions.count; p++) {
            const char *name = files[1].positions.items[p];
            words_add(&files[0].positions, name);
            missing = missing == NULL && table_find(&files[0].table, name) == NULL ? name : missing;
        }
    }
    return missing;
}

static void compare_files(const Comparison *c, const char *name, const char *result,
                          const char *reference) {
    cJSON *entry = json_put_object(c->cases, NULL);
    json_put_text(entry, "name", name);
    json_put_text(entry, "file", result);
    json_put_array(entry, "checks");
    print_line(stdout, "%s against %s", result, reference);
    DataFile files[2] = {{0}};
    const Words *positions = c->positions.count > 0 ? &c->positions : NULL;
    Reading sides[] = {{result, positions, &files[0], false, {""}},
                       {reference, positions, &files[1], false, {""}}};
    const Reading *failed = on_both(read_side, sides);
    const char *missing = failed == NULL ? adopt_positions(files) : NULL;
    failed = failed == NULL ? on_both(arrange_side, sides) : failed;
    Error error;
    if (failed == sides && (missing != NULL || !path_exists(result))) {
        add_check(entry, missing != NULL ? missing : name, "failed", failed->error.text);
    } else if (failed != NULL) {
        add_unreadable(entry, name, &failed->error);
    } else if (!same_layout(files, &error)) {
        add_check(entry, name, "failed", error.text);
    } else if (files[1].names.count == 0) {
        describe(&error, "%s: it has positions, and no field to compare", reference);
        add_unreadable(entry, name, &error);
    } else {
        if (!files[1].is_array && files[1].positions.count == 0) {
            print_line(stdout, "there is no column x, y, z or t, so rows are matched by their "
                               "order; see --position");
        }
        for (size_t i = 0; i < files[1].names.count; i++) {
            compare_field(c, files, files[1].names.items[i], entry);
        }
    }
    results_settle_case(entry);
    data_file_free(&files[0]);
    data_file_free(&files[1]);
}

static bool compare_folders(const Comparison *c, const char *relative, const char *result,
                            const char *reference, Error *error) {
    Words names = {0};
    bool good = list_folder(reference, &names, error);
    for (size_t i = 0; good && i < names.count; i++) {
        char *paths[] = {path_join(relative, names.items[i]), path_join(result, names.items[i]),
                         path_join(reference, names.items[i])};
        if (names.items[i][0] != '.' && is_folder(paths[2])) {
            good = compare_folders(c, paths[0], paths[1], paths[2], error);
        } else if (names.items[i][0] != '.' && is_data_file(paths[2])) {
            compare_files(c, paths[0], paths[1], paths[2]);
        } else if (names.items[i][0] != '.') {
            print_line(stdout, "%s is not a file of fields, and is left out", paths[2]);
        }
        for (size_t p = 0; p < 3; p++) {
            free(paths[p]);
        }
    }
    words_free(&names);
    return good;
}

static bool compare_paths(const Comparison *c, const char *result, const char *reference,
                          Error *error) {
    if (!path_exists(result) || !path_exists(reference)) {
        return fail(error, "%s: there is no such file or folder",
                    path_exists(result) ? reference : result);
    }
    if (is_folder(result) != is_folder(reference)) {
        return fail(error, "one of %s and %s is a folder; compare two files or two folders", result,
                    reference);
    }
    if (!is_folder(reference)) {
        compare_files(c, path_name(reference), result, reference);
        return true;
    }
    return compare_folders(c, ".", result, reference, error) &&
           (json_count(c->cases) > 0 ||
            fail(error, "%s: it has no NumPy file or table to compare", reference));
}

static bool write_junit(const char *path, const cJSON *results, Error *error) {
    char *xml = render_junit(results);
    char *folder = path_folder(path);
    const bool written = make_folders(folder, error) && write_file(path, xml, strlen(xml), error);
    free(folder);
    free(xml);
    return written;
}

int compare_command(Options *options) {
    const char *junit = option_text(options, OPT_JUNIT, NULL);
    const char *folder = option_text(options, OPT_OUT, NULL);
    cJSON *results = results_create();
    Comparison c = {.tolerance = {option_number(options, OPT_ATOL, 0.0),
                                  option_number(options, OPT_RTOL, 0.0),
                                  option_number(options, OPT_PEAK_RTOL, 0.0)}};
    for (const char *at = option_text(options, OPT_POSITION, ""); *at != '\0'; at += *at == ',') {
        words_adopt(&c.positions, formatted("%.*s", (int)strcspn(at, ","), at));
        at += strcspn(at, ",");
    }
    if (folder != NULL) {
        provenance_add(results, ".");
    }
    c.cases = json_put_array(results, "cases");
    OutFolder out = {0};
    Error error;
    bool good = (folder == NULL || (out_open(&out, folder, &error) && out_retire(&out, &error))) &&
                (junit == NULL || out_may_replace(junit, &error));
    if (good && junit != NULL) {
        remove(junit);
    }
    good =
        good && compare_paths(&c, options->operands.items[0], options->operands.items[1], &error);
    if (option_given(options, OPT_STRICT)) {
        results_make_strict(results);
    }
    results_settle(results);
    good = good && (folder == NULL || out_publish(&out, results, &error)) &&
           (junit == NULL || write_junit(junit, results, &error));
    if (good) {
        terminal_summary(stdout, results, folder);
    }
    const int code = good ? results_exit_code(results) : refuse(&error);
    out_close(&out);
    words_free(&c.positions);
    cJSON_Delete(results);
    return code;
}
