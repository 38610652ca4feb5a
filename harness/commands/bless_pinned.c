#include "harness/commands/bless_pinned.h"

#include "harness/base/files.h"
#include "harness/checks/bounds.h"

#include <stdlib.h>
#include <string.h>

/* NaN is no value to pin, and nor is a failure that has no number. */
static bool has_all_its_numbers(const cJSON *check) {
    JSON_EACH(measurement, json_get(check, "measurements")) {
        if (!isfinite(json_number(measurement, "value"))) {
            return false;
        }
    }
    return true;
}

bool repinning_accept(Repinning *r, const Case *c, const cJSON *entry, Words *still_failing,
                      Error *why) {
    if (!case_is_valid(c)) {
        return fail(why, "%s", c->document.problems.items[0]);
    }
    for (const Check *check = c->checks; check < c->checks + c->check_count; check++) {
        const cJSON *result = check_named(entry, check->name);
        if (result == NULL || !is_failure(result)) {
            continue;
        }
        const char *message = json_text(result, "message");
        const int length = (int)strcspn(message, "\n");
        if (!check->pinned) {
            return fail(why, "its check %s fails, and is not pinned: %.*s", check->name, length,
                        message);
        }
        const bool has_value = json_get(check->node, "value") != NULL;
        if (same_text(status_of(result), "error") || (has_value && !has_all_its_numbers(result))) {
            return fail(why, "its check %s has no number to pin: %.*s", check->name, length,
                        message);
        }
        if (reason_to_leave(check) != NULL) {
            words_add(still_failing, check->name);
            words_adopt(&r->left, formatted("left %s › %s as it is, since %s: %.*s", c->name,
                                            check->name, reason_to_leave(check), length, message));
        }
    }
    return true;
}

static void add_json_files(Words *paths, const char *folder) {
    AUTO(words_free) Words names = {0};
    list_folder(folder, &names, IGNORED_ERROR);
    for (size_t i = 0; i < names.count; i++) {
        AUTO_FREE char *path = path_join(folder, names.items[i]);
        if (has_ending(path, ".json") && path_exists(path) && !is_folder(path)) {
            words_add_once(paths, path);
        }
    }
}

/* Where cases may be that share a value with a chosen one: among the request's paths, beside each
 * chosen case, and anywhere under the folder of a base that has such a value. */
static Words neighbouring_paths(const Pins *pins, const Request *request) {
    Words paths = {0};
    AUTO(words_free) Words folders = {0};
    words_extend(&paths, &request->paths);
    for (size_t i = 0; i < request->collection.count; i++) {
        const Document *document = &request->collection.cases[i]->document;
        words_add_once(&folders, document->files[0].folder);
        for (size_t e = 0; e < pins->count; e++) {
            for (size_t base = 1; base < document->file_count; base++) {
                if (pins->edits[e].place.file == &document->files[base]) {
                    words_add_once(&paths, document->files[base].folder);
                }
            }
        }
    }
    for (size_t i = 0; i < folders.count; i++) {
        add_json_files(&paths, folders.items[i]);
    }
    return paths;
}

static bool is_among(const Case *c, const Collection *collection) {
    AUTO_FREE char *path = path_absolute(c->document.path);
    for (size_t i = 0; i < collection->count; i++) {
        AUTO_FREE char *other = path_absolute(collection->cases[i]->document.path);
        if (same_text(path, other)) {
            return true;
        }
    }
    return false;
}

static void refuse_if_shared(Pins *pins, const Check *check) {
    const NumberPlace place = number_place(&check->c->document, bound_plain_value(check));
    for (size_t e = 0; e < pins->count; e++) {
        if (is_same_number(place, pins->edits[e].place)) {
            AUTO_FREE char *where = place_words(pins->edits[e].place);
            AUTO_FREE char *line =
                formatted("%s: this value also pins %s, which was not run; bless that case with "
                          "the others",
                          where, check->c->document.path);
            words_add_once(&pins->refusals, line);
        }
    }
}

/* A new value in a base would change the claim of a case that did not run. */
static void refuse_values_of_other_cases(Pins *pins, const Request *request) {
    AUTO(words_free) Words paths = neighbouring_paths(pins, request);
    AUTO(collection_free) Collection near = {0};
    Error error;
    if (!collection_gather(&paths, &request->settings, &(Filter){.checks.skips_all = true}, &near,
                           &error)) {
        words_adopt(&pins->refusals,
                    formatted("cannot tell which other cases share these values: %s", error.text));
    }
    for (size_t i = 0; i < near.count; i++) {
        const Case *c = near.cases[i];
        const size_t count = is_among(c, &request->collection) ? 0 : c->check_count;
        for (size_t k = 0; k < count; k++) {
            if (bound_plain_value(&c->checks[k]) != NULL) {
                refuse_if_shared(pins, &c->checks[k]);
            }
        }
    }
}

void repinning_choose(Repinning *r, const Request *request) {
    pins_choose(&r->pins, &r->readings);
    if (r->pins.count > 0) {
        refuse_values_of_other_cases(&r->pins, request);
    }
}

void repinning_print(const Repinning *r, const char *reason) {
    for (size_t i = 0; i < r->pins.count; i++) {
        const NumberEdit *edit = &r->pins.edits[i];
        AUTO_FREE char *where = place_words(edit->place);
        AUTO(text_free) Text change = {0};
        add_change_words(&change, strtod(edit->place.file->text.data + edit->place.offset, NULL),
                         strtod(edit->text.text, NULL));
        print_line(stdout, "%s: %s, %s", where, edit->name, change.data);
    }
    if (r->pins.count > 0) {
        print_line(stdout, "re-pinned %zu value%s in %zu file%s: %s", r->pins.count,
                   plural(r->pins.count), r->rewriting.count, plural(r->rewriting.count), reason);
    }
    for (size_t i = 0; i < r->left.count; i++) {
        print_line(stdout, "%s", r->left.items[i]);
    }
}

void repinning_free(Repinning *r) {
    free(r->readings.items);
    words_free(&r->left);
    pins_free(&r->pins);
    rewriting_free(&r->rewriting);
}
