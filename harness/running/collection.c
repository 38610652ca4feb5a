#include "harness/running/collection.h"

#include "harness/base/files.h"
#include "harness/base/helpers.h"
#include "harness/base/name_index.h"
#include "harness/checks/case_file.h"
#include "harness/known/known.h"

#include <stdlib.h>
#include <string.h>

/* The text is searched, because a broken case may not parse. */
static bool is_meant_as_a_case(const Case *c) {
    const char *text = text_string(&c->document.files[0].text);
    return case_is_valid(c) || strstr(text, "\"checks\"") != NULL ||
           strstr(text, "\"extends\"") != NULL;
}

static void add_named_file(const Case *c, const char *name, Words *files) {
    if (name[0] != '\0') {
        AUTO_FREE char *path = path_join(c->folder, name);
        words_adopt(files, path_absolute(path));
    }
}

/* Takes out each file that is no valid case, has no "checks", and is a table, a known solution or a
 * template of a case that stays. */
static void drop_companions(Collection *collection) {
    AUTO(words_free) Words named = {0};
    for (size_t i = 0; i < collection->count; i++) {
        const Case *c = collection->cases[i];
        if (!is_meant_as_a_case(c)) {
            continue;
        }
        JSON_EACH(check, case_get(c, "checks", NULL)) {
            add_named_file(c, json_text(json_get(check, "value"), "table"), &named);
        }
        for (size_t e = 0; e < c->entry_count; e++) {
            add_named_file(c, c->entries[e]->name != NULL ? c->entries[e]->name : "", &named);
        }
        JSON_EACH(item, case_get(c, "solver", "fill")) {
            add_named_file(c, json_text(item, "from"), &named);
        }
    }
    size_t kept = 0;
    for (size_t i = 0; i < collection->count; i++) {
        Case *c = collection->cases[i];
        AUTO_FREE char *path = is_meant_as_a_case(c) ? NULL : path_absolute(c->document.path);
        if (path != NULL && words_have(&named, path)) {
            case_free(c);
        } else {
            collection->cases[kept++] = c;
        }
    }
    collection->count = kept;
}

/* The later case is the invalid one, and takes its path into its name to stay distinct. */
static void refuse_repeated_names(const Collection *collection) {
    AUTO(name_index_free) NameIndex names = {0};
    for (size_t i = 0; i < collection->count; i++) {
        Case *c = collection->cases[i];
        const Case *first = collection->cases[name_index_add(&names, c->name, i)];
        if (first != c) {
            words_adopt(
                &c->document.problems,
                formatted(
                    "%s: the name \"%s\" is also that of %s; give one of them another \"name\"",
                    c->document.path, c->name, first->document.path));
            AUTO_FREE char *distinct = formatted("%s (%s)", c->name, c->document.path);
            c->name = arena_keep(&c->arena, printable(distinct));
        }
    }
}

static bool has_name_and_labels(const Case *c, const Filter *filter) {
    bool wanted = contains_all(c->name, &filter->name_parts);
    for (size_t i = 0; i < filter->labels.count; i++) {
        wanted = wanted && words_have(&c->labels, filter->labels.items[i]);
    }
    return wanted;
}

static bool passes(const Case *c, const Filter *filter) {
    return has_name_and_labels(c, filter) && has_chosen_check(c, &filter->checks);
}

static bool nothing_chosen(const Collection *all, const Filter *filter, Error *error) {
    AUTO_FREE Case **matching = NULL;
    size_t count = 0;
    for (size_t i = 0; i < all->count; i++) {
        if (has_name_and_labels(all->cases[i], filter)) {
            *APPEND(matching, count) = all->cases[i];
        }
    }
    if (count > 0) {
        return refuse_check_names(matching, count, &filter->checks, error);
    }
    AUTO(words_free) Words labels = {0};
    AUTO(words_free) Words names = {0};
    for (size_t i = 0; i < all->count; i++) {
        for (size_t l = 0; l < all->cases[i]->labels.count; l++) {
            words_add_once(&labels, all->cases[i]->labels.items[l]);
        }
        words_add(&names, all->cases[i]->name);
    }
    words_sort(&labels);
    AUTO(text_free) Text request = {0};
    for (size_t i = 0; i < filter->labels.count; i++) {
        text_printf(&request, " -L %s", filter->labels.items[i]);
    }
    for (size_t i = 0; i < filter->name_parts.count; i++) {
        text_printf(&request, " -k %s", filter->name_parts.items[i]);
    }
    AUTO_FREE char *known_labels = words_joined(&labels, ", ");
    AUTO_FREE char *known_names = words_joined(&names, ", ");
    return fail(error, "no case matches%s\n  the labels are: %s\n  the names are: %.1500s",
                text_string(&request), known_labels, known_names);
}

static bool sets_apply(const Collection *collection, const Settings *settings, Error *error) {
    AUTO(words_free) Words known = {0};
    bool all_valid = true;
    for (size_t i = 0; i < collection->count; i++) {
        const Case *c = collection->cases[i];
        all_valid = all_valid && case_is_valid(c);
        for (; settings->sets.count > 0 && c != NULL; c = c->prerequisite) {
            for (size_t p = 0; p < c->parameter_count; p++) {
                words_add_once(&known, c->parameters[p].name);
            }
        }
    }
    bool good = true;
    for (size_t i = 0; good && all_valid && i < settings->sets.count; i++) {
        const char *set = settings->sets.items[i];
        AUTO_FREE char *name = formatted("%.*s", (int)strcspn(set, "="), set);
        AUTO_FREE char *hint = suggestion(name, &known);
        good =
            words_have(&known, name) ||
            fail(error, "--set %s: no chosen case has the parameter \"%s\"; %s", set, name, hint);
    }
    return good;
}

enum { CASES_FOR_A_HELPER = 8 };

typedef struct {
    const Words *files;
    const Settings *settings;
    Case **cases;
} CasesToRead;

static void read_cases(void *context, size_t first, size_t end) {
    const CasesToRead *all = context;
    for (size_t i = first; i < end; i++) {
        all->cases[i] = case_read(all->files->items[i], all->settings);
    }
}

typedef struct {
    const Collection *collection;
    const Filter *filter;
} Chosen;

static void resolve_cases(void *context, size_t first, size_t end) {
    const Chosen *chosen = context;
    for (size_t i = first; i < end; i++) {
        if (passes(chosen->collection->cases[i], chosen->filter)) {
            case_resolve(chosen->collection->cases[i]);
            for (const Case *c = chosen->collection->cases[i]->prerequisite; c != NULL;
                 c = c->prerequisite) {
                skip_unwanted_checks(c, &chosen->filter->checks);
            }
        }
    }
}

bool collection_gather(const Words *paths, const Settings *settings, const Filter *filter,
                       Collection *collection, Error *error) {
    AUTO(words_free) Words files = {0};
    *collection = (Collection){0};
    bool good = choice_is_sound(&filter->checks, error) &&
                find_case_files(paths, filter->keeps_missing_paths, &files, error);
    collection->count = good ? files.count : 0;
    collection->cases = NEW(Case *, collection->count);
    with_helpers(collection->count, CASES_FOR_A_HELPER, read_cases,
                 &(CasesToRead){&files, settings, collection->cases});
    drop_companions(collection);
    bool any = false;
    for (size_t i = 0; i < collection->count; i++) {
        Case *c = collection->cases[i];
        if (filter->needs_checks && c->scope != NULL && c->check_count == 0 && case_is_valid(c)) {
            case_problem(c, c->document.root,
                         "\"checks\" is missing or empty; a case needs at least one");
        }
        skip_unwanted_checks(c, &filter->checks);
        any = any || passes(c, filter) || !case_is_valid(c);
    }
    with_helpers(collection->count, 1, resolve_cases, &(Chosen){collection, filter});
    good = good && (any || nothing_chosen(collection, filter, error));
    refuse_repeated_names(collection);
    size_t kept = 0;
    for (size_t i = 0; i < collection->count; i++) {
        Case *c = collection->cases[i];
        if (passes(c, filter) || !case_is_valid(c)) {
            collection->cases[kept++] = c;
        } else {
            case_free(c);
        }
    }
    collection->count = kept;
    return good && sets_apply(collection, settings, error);
}

void collection_free(Collection *collection) {
    for (size_t i = 0; i < collection->count; i++) {
        case_free(collection->cases[i]);
    }
    free(collection->cases);
    *collection = (Collection){0};
}
