/* The part of XPath that writers of XDMF use: steps after / or //, each a name or *, with tests
 * such as [2], [@Name="mesh"] and [self::Topology or self::Geometry]. Also XPointer's
 * element(/1/2). The search is counted against the file's limit, so that it ends. */
#include "harness/formats/hdf5/xdmf/xdmf.h"

#include <ctype.h>
#include <stdlib.h>

enum { MOST_TESTS = 4, LONGEST_PATH = 1024, VISIT_COST = 8 };

typedef struct {
    size_t position; /* from 1, or 0 */
    char *attribute;
    char *value;
    char *names[MOST_TESTS]; /* it has one of them */
} Test;

typedef struct {
    bool deep;
    char *name; /* NULL for any */
    Test tests[MOST_TESTS];
    size_t count;
} Step;

typedef struct {
    const char *at;
    Arena *arena;
} Scan;

static bool take(Scan *s, const char *token) {
    s->at += strspn(s->at, " \t\r\n");
    const bool found = starts_with(s->at, token);
    s->at += found ? strlen(token) : 0;
    return found;
}

static char *take_span(Scan *s, size_t length) {
    s->at += length;
    return arena_printf(s->arena, "%.*s", (int)length, s->at - length);
}

static bool take_name(Scan *s, char **name) {
    size_t length = 0;
    while (isalnum((unsigned char)s->at[length]) || s->at[length] == '_') {
        length++;
    }
    *name = take_span(s, length);
    return length > 0;
}

static bool take_position(Scan *s, Test *test) {
    const size_t digits = strspn(s->at, "0123456789");
    test->position = strtoul(take_span(s, digits), NULL, 10);
    return test->position > 0;
}

static bool take_test(Scan *s, Test *test) {
    if (take(s, "@")) {
        if (!take_name(s, &test->attribute) || !take(s, "=") || !(take(s, "\"") || take(s, "'"))) {
            return false;
        }
        const char quote[] = {s->at[-1], '\0'};
        test->value = take_span(s, strcspn(s->at, quote));
        return take(s, quote);
    }
    for (size_t n = 0; n < MOST_TESTS && take(s, "self::"); n++) {
        const bool named = take_name(s, &test->names[n]);
        if (!named || !take(s, "or")) {
            return named;
        }
    }
    return test->names[0] == NULL && take_position(s, test);
}

static bool take_step(Scan *s, bool numbered, Step *step) {
    *step = (Step){take(s, "//")};
    if (!step->deep && !take(s, "/")) {
        return false;
    }
    if (numbered) {
        return take_position(s, &step->tests[step->count++]);
    }
    bool good = take(s, "*") || take_name(s, &step->name);
    while (good && take(s, "[")) {
        good =
            step->count < MOST_TESTS && take_test(s, &step->tests[step->count++]) && take(s, "]");
    }
    return good;
}

/* `seen` counts the siblings that have come as far as each test. */
static bool passes(const Step *step, const Element *element, size_t *seen) {
    bool good = step->name == NULL || same_text(step->name, element->name);
    for (size_t t = 0; good && t < step->count; t++) {
        const Test *test = &step->tests[t];
        good = ++seen[t] == test->position ||
               (test->attribute != NULL &&
                same_text(xml_attribute(element, test->attribute, NULL), test->value));
        for (size_t n = 0; n < MOST_TESTS; n++) {
            good = good || same_text(test->names[n], element->name);
        }
    }
    return good;
}

static bool search(const Xdmf *x, const Step *step, const Element *first, Elements *found) {
    size_t seen[MOST_TESTS] = {0};
    for (const Element *element = first; element != NULL; element = element->next) {
        if (passes(step, element, seen)) {
            *APPEND(found->items, found->count) = element;
        }
        if (!data_file_reserve(x->file, VISIT_COST + element->attributes.count, 1, x->error) ||
            (step->deep && !search(x, step, element->first, found))) {
            return false;
        }
    }
    return true;
}

static bool select_anew(const Xdmf *x, const Element *at, const char *path, Elements *found) {
    AUTO(arena_free) Arena arena = {0};
    Scan s = {path, &arena};
    const bool numbered = take(&s, "element(");
    const bool bracketed = numbered || take(&s, "xpointer(");
    bool good = data_file_reserve(x->file, 1, strlen(path), x->error);
    for (bool first = true, ended = false; good && !ended; first = false) {
        AUTO(elements_free) Elements from = *found;
        Step step;
        *found = (Elements){0};
        if ((first && strlen(path) > LONGEST_PATH) || !take_step(&s, numbered, &step)) {
            return xdmf_fail(x, at, "the path \"%.200s\" is of a form that is not read", path);
        }
        good = !first || search(x, &step, x->root, found);
        for (size_t i = 0; good && i < from.count; i++) {
            good = search(x, &step, from.items[i]->first, found);
        }
        ended = take(&s, bracketed ? ")" : "") && *s.at == '\0';
    }
    return good && (found->count > 0 || xdmf_fail(x, at, "nothing is at the path %s", path));
}

bool xdmf_select(const Xdmf *x, const Element *at, const char *path, Elements *found) {
    Selections *known = x->selections;
    const size_t place = name_index_find(&known->index, path);
    if (place != NOT_INDEXED) {
        *found = known->found[place];
        return true;
    }
    *found = (Elements){0};
    const bool good = select_anew(x, at, path, found);
    arena_keep(&known->arena, (void *)found->items);
    if (good) {
        name_index_add(&known->index, arena_printf(&known->arena, "%s", path), known->count);
        *APPEND(known->found, known->count) = *found;
    }
    return good;
}

void selections_free(Selections *selections) {
    name_index_free(&selections->index);
    arena_free(&selections->arena);
    free(selections->found);
}
