/* A run's exact solution and sources as code, with its numbers put in. */
#include "harness/case/manufactured/manufactured.h"
#include "harness/expression/algebra.h"
#include "harness/expression/listing.h"

#include <math.h>
#include <string.h>

static const Expression *put_in_number(void *bindings, Forest *forest, const Expression *node) {
    const bool parameter = node->op == OP_VARIABLE && node->slot >= ARRAY_SLOTS;
    return parameter ? expression_number(forest, ((Bindings *)bindings)->values[node->slot]) : node;
}

const Expression *run_tree(Forest *forest, const Run *run, const Expression *tree) {
    Bindings bindings = run->bindings;
    return expression_rewrite(forest, tree, (Replacer){put_in_number, &bindings});
}

/* NULL if no language could state it. */
static const Expression *printable_tree(Forest *forest, const Run *run, const Expression *stated,
                                        Error *error) {
    const Expression *tree = run_tree(forest, run, stated);
    AUTO(listing_free) Listing listing = listing_of(&tree, 1);
    for (size_t s = 0; s < listing.count; s++) {
        const Expression *e = listing.steps[s].node;
        if (e->op == OP_UNKNOWN || (e->op == OP_VARIABLE && e->slot > VAR_T)) {
            describe(error, "depends on %s, which \"exact\" does not give", e->name);
            return NULL;
        }
        if (e->op == OP_NUMBER && !isfinite(e->number)) {
            describe(error, "has a constant part that is %s", numeral(e->number, 3).text);
            return NULL;
        }
    }
    return tree;
}

bool run_module(const Run *run, Functions functions, Language language, Text *text, Error *error) {
    const Statements sections[] = {functions.exact, functions.sources};
    FunctionGroup groups[] = {{"exact"}, {"source"}};
    AUTO(forest_free) Forest forest = {0};
    AUTO(arena_free) Arena arena = {0};
    for (size_t g = 0; g < COUNT(groups); g++) {
        FunctionGroup *group = &groups[g];
        group->count = sections[g].count;
        group->names = TAKE(&arena, const char *, group->count);
        group->trees = TAKE(&arena, const Expression *, group->count);
        for (size_t i = 0; i < group->count; i++) {
            const Stated *item = &sections[g].items[i];
            group->names[i] = item->name;
            group->trees[i] = printable_tree(&forest, run, item->tree, error);
            if (group->trees[i] == NULL) {
                return fail(error, "%s_%s %s", group->prefix, item->name, error->text);
            }
        }
    }
    module_print(groups, COUNT(groups), language, text);
    return true;
}

static Words expression_names(const Case *c) {
    const Manufactured *m = c->manufactured;
    Words names = {0};
    for (size_t i = 0; i < m->exact.count; i++) {
        words_adopt(&names, formatted("exact_%s", m->exact.items[i].name));
    }
    for (size_t i = 0; i < m->sources.count; i++) {
        words_adopt(&names, formatted("source_%s", m->sources.items[i].name));
    }
    return names;
}

static const Stated *stated_by_prefix(Functions functions, const char *name) {
    if (starts_with(name, "exact_")) {
        return stated_named(functions.exact, name + strlen("exact_"));
    }
    return starts_with(name, "source_") ? stated_named(functions.sources, name + strlen("source_"))
                                        : NULL;
}

bool names_an_expression(const Case *c, const char *name) {
    const char *colon = strchr(name, ':');
    AUTO_FREE char *stem = formatted("%.*s", (int)strcspn(name, ":"), name);
    if (colon == NULL) {
        return stated_by_prefix(stated_functions(c), name) != NULL && !scope_has(c->scope, name);
    }
    return is_identifier(stem) && (starts_with(stem, "exact_") || starts_with(stem, "source_"));
}

bool run_expression(const Run *run, Functions functions, const char *name, Text *text,
                    Error *error) {
    AUTO_FREE char *stem = formatted("%.*s", (int)strcspn(name, ":"), name);
    const int language =
        position_in(LANGUAGE_NAMES, name + strlen(stem) + (name[strlen(stem)] == ':'));
    const Stated *stated = stated_by_prefix(functions, stem);
    if (run->c->manufactured->broken) {
        return true;
    }
    if (stated == NULL) {
        AUTO(words_free) Words names = expression_names(run->c);
        AUTO_FREE char *hint = suggestion(stem, &names);
        return fail(error, "unknown name %s; %s", stem,
                    names.count > 0 ? hint : "the case has no \"exact\" and no \"sources\"");
    }
    if (language < 0) {
        return fail(error,
                    "%s needs its language, as in %s:c; they are c, fortran, python and plain",
                    name, stem);
    }
    AUTO(forest_free) Forest forest = {0};
    const Expression *tree = printable_tree(&forest, run, stated->tree, error);
    if (tree == NULL) {
        return fail(error, "%s %s", stem, error->text);
    }
    return expression_print(tree, (Language)language, text, error) ||
           fail(error, "%s: %s; call its function in input/manufactured.h, .f90 or .py", stem,
                error->text);
}
