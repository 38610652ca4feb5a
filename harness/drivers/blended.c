#include "harness/drivers/blended.h"

#include "harness/drivers/remade.h"
#include "harness/expression/algebra.h"

#include <math.h>

typedef struct {
    Case *c;
    const Changes *changes;
    const Expression *weight;
} Blend;

/* frozen + weight·(tree − frozen) */
static const Expression *blended(const Blend *b, const Expression *tree) {
    Forest *forest = scope_forest(b->c->scope);
    const Expression *frozen = remade_solution(b->c, b->changes, tree);
    const Expression *rest = expression_of(forest, OP_SUBTRACT, tree, frozen);
    return expression_of(forest, OP_ADD, frozen,
                         expression_of(forest, OP_MULTIPLY, b->weight, rest));
}

static const Expression *put_in_field(void *context, Forest *forest, const Expression *node) {
    const Blend *b = context;
    (void)forest;
    return node->op == OP_UNKNOWN ? blended(b, exact_put_in(b->c, node)) : node;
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

Functions blended_functions(Case *c, const Changes *changes) {
    Forest *forest = scope_forest(c->scope);
    Functions f = stated_functions(c);
    Blend b = {
        c, changes,
        expression_parse(forest, changes->blend, (Names){coordinate_named, forest}, IGNORED_ERROR)};
    b.weight = b.weight != NULL ? b.weight : expression_number(forest, NAN);
    f.exact.items = COPY_IN(&c->arena, f.exact.items, f.exact.count);
    f.sources.items = COPY_IN(&c->arena, f.sources.items, f.sources.count);
    for (size_t i = 0; i < f.exact.count; i++) {
        Stated *field = &f.exact.items[i];
        field->tree = blended(&b, field->tree);
    }
    for (size_t k = 0; k < f.sources.count; k++) {
        Stated *source = &f.sources.items[k];
        source->tree = expression_rewrite(forest, source->left, (Replacer){put_in_field, &b});
    }
    return f;
}
