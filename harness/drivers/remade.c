#include "harness/drivers/remade.h"

#include "harness/case/manufactured/terms.h"
#include "harness/expression/algebra.h"

#include <math.h>

static bool changes_solution(const Changes *changes) {
    return changes != NULL && (changes->frozen.items[0].name != NULL || changes->pace > 0.0);
}

static const Expression *held_or_paced(void *context, Forest *forest, const Expression *node) {
    const Changes *changes = context;
    if (node->op != OP_VARIABLE || node->slot > VAR_T) {
        return node;
    }
    const NamedNumber *held = named_number(&changes->frozen, RESERVED_NAMES[node->slot]);
    if (held != NULL) {
        return expression_number(forest, held->value);
    }
    return node->slot == VAR_T && changes->pace > 0.0
               ? expression_of(forest, OP_MULTIPLY, expression_number(forest, changes->pace), node)
               : node;
}

const Expression *remade_solution(Case *c, const Changes *changes, const Expression *tree) {
    if (!changes_solution(changes)) {
        return tree;
    }
    Changes copy = *changes;
    return expression_rewrite(scope_forest(c->scope), tree, (Replacer){held_or_paced, &copy});
}

/* A weight has no names but those of the coordinates, and pi. */
static const Expression *coordinate_named(void *context, const char *name, Error *error) {
    Forest *forest = context;
    const int slot = position_in(RESERVED_NAMES, name);
    if (slot >= VAR_X && slot <= VAR_T) {
        return forest_add(
            forest,
            (Expression){.op = OP_VARIABLE, .slot = (size_t)slot, .name = RESERVED_NAMES[slot]});
    }
    (void)error;
    return expression_number(forest, same_text(name, "pi") ? M_PI : NAN);
}

/* NULL if the changes have no blend. */
static const Expression *weight_of(Forest *forest, const Changes *changes) {
    if (changes->blend == NULL) {
        return NULL;
    }
    const Expression *weight =
        expression_parse(forest, changes->blend, (Names){coordinate_named, forest}, IGNORED_ERROR);
    return weight != NULL ? weight : expression_number(forest, NAN);
}

typedef struct {
    Case *c;
    const Changes *changes;
    const Expression *weight;
} Remaking;

/* With a weight, it is frozen + weight·(tree − frozen). */
static const Expression *remade_field(const Remaking *r, const Expression *tree) {
    const Expression *frozen = remade_solution(r->c, r->changes, tree);
    if (r->weight == NULL) {
        return frozen;
    }
    Forest *forest = scope_forest(r->c->scope);
    const Expression *rest = expression_of(forest, OP_SUBTRACT, tree, frozen);
    return expression_of(forest, OP_ADD, frozen,
                         expression_of(forest, OP_MULTIPLY, r->weight, rest));
}

static const Expression *put_in_field(void *context, Forest *forest, const Expression *node) {
    const Remaking *r = context;
    (void)forest;
    return node->op == OP_UNKNOWN ? remade_field(r, exact_put_in(r->c, node)) : node;
}

/* A term with the factor f is the term as it is, and f − 1 times it once more. */
static const Expression *scaled_left(const Terms *terms, size_t equation,
                                     const NamedNumbers *scaled) {
    Forest *forest = scope_forest(terms->written.c->scope);
    const Expression *left = terms->written.lefts[equation];
    Scaling scalings[COUNT(scaled->items)];
    size_t count = 0;
    for (size_t i = 0; i < COUNT(scaled->items) && scaled->items[i].name != NULL; i++) {
        const Part *part = part_with_id(terms, scaled->items[i].name);
        const double factor = scaled->items[i].value;
        if (part != NULL && !has_terms_of_its_own(part)) {
            scalings[count++] = scaling_of(part, factor);
        }
        for (size_t k = 0; part != NULL && k < terms->term_count; k++) {
            if (has_term(part, k) && terms->parts[k].equation == equation) {
                const Expression *more = expression_number(forest, factor - 1.0);
                left =
                    expression_of(forest, OP_ADD, left,
                                  expression_of(forest, OP_MULTIPLY, more, terms->parts[k].node));
            }
        }
    }
    return written_meaning(&terms->written, left, scalings, count);
}

static Statements copy_in_case(Case *c, Statements statements) {
    return (Statements){COPY_IN(&c->arena, statements.items, statements.count), statements.count};
}

Functions remade_functions(Case *c, const Changes *changes) {
    const Functions stated = stated_functions(c);
    const bool scales = changes != NULL && changes->scaled.items[0].name != NULL;
    if (c->equations == NULL || !(scales || changes_solution(changes))) {
        return stated;
    }
    Remaking remaking = {c, changes, weight_of(scope_forest(c->scope), changes)};
    const Functions remade = {copy_in_case(c, stated.exact), copy_in_case(c, stated.sources)};
    for (size_t k = 0; k < remade.exact.count; k++) {
        Stated *field = &remade.exact.items[k];
        field->tree = remade_field(&remaking, field->tree);
    }
    for (size_t i = 0; i < remade.sources.count; i++) {
        Stated *source = &remade.sources.items[i];
        source->left = scaled_left(terms_of(c), i, &changes->scaled);
        source->tree = expression_rewrite(scope_forest(c->scope), source->left,
                                          (Replacer){put_in_field, &remaking});
    }
    return remade;
}
