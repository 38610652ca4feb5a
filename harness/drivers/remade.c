#include "harness/drivers/remade.h"

#include "harness/case/manufactured/terms.h"
#include "harness/expression/algebra.h"

#include <math.h>

/* A weight or a warp has no names but those of the coordinates, and pi. */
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

/* NULL for NULL. */
static const Expression *parsed(Forest *forest, const char *formula) {
    if (formula == NULL) {
        return NULL;
    }
    const Expression *tree =
        expression_parse(forest, formula, (Names){coordinate_named, forest}, IGNORED_ERROR);
    return tree != NULL ? tree : expression_number(forest, NAN);
}

static bool changes_solution(const Changes *changes) {
    return changes != NULL &&
           (changes->frozen.items[0].name != NULL || changes->pace > 0.0 ||
            changes->amplitude > 0.0 || changes->warp[0] != NULL || changes->warp[1] != NULL ||
            changes->warp[2] != NULL || changes->offsets.items[0].name != NULL ||
            changes->amplitudes.items[0].name != NULL);
}

static const Expression *in_place_of_coordinate(void *context, Forest *forest,
                                                const Expression *node) {
    const Changes *changes = context;
    if (node->op != OP_VARIABLE || node->slot > VAR_T) {
        return node;
    }
    const NamedNumber *held = named_number(&changes->frozen, RESERVED_NAMES[node->slot]);
    if (held != NULL) {
        return expression_number(forest, held->value);
    }
    if (node->slot != VAR_T) {
        const char *warp = changes->warp[node->slot - VAR_X];
        return warp != NULL ? parsed(forest, warp) : node;
    }
    return changes->pace > 0.0
               ? expression_of(forest, OP_MULTIPLY, expression_number(forest, changes->pace), node)
               : node;
}

const Expression *remade_solution(Case *c, const Changes *changes, const Expression *tree) {
    if (!changes_solution(changes)) {
        return tree;
    }
    Changes copy = *changes;
    Forest *forest = scope_forest(c->scope);
    tree = expression_rewrite(forest, tree, (Replacer){in_place_of_coordinate, &copy});
    return changes->amplitude > 0.0
               ? expression_of(forest, OP_MULTIPLY, expression_number(forest, changes->amplitude),
                               tree)
               : tree;
}

const Expression *remade_component(Case *c, const Changes *changes, const Expression *tree,
                                   bool is_velocity) {
    if (changes == NULL || is_velocity || c->solver != NULL) {
        return remade_solution(c, changes, tree);
    }
    Changes unwarped = *changes;
    unwarped.warp[0] = unwarped.warp[1] = unwarped.warp[2] = NULL;
    return remade_solution(c, &unwarped, tree);
}

typedef struct {
    Case *c;
    const Changes *changes;
    const Expression *weight;
} Remaking;

/* Piola's transformation. With the warps X(x), Y(y) and Z(z), u is multiplied by Y'Z', v by X'Z'
 * and w by X'Y'. The divergence is then X'Y'Z' times the original's. */
static const Expression *with_divergence_kept(const Remaking *r, const Stated *field,
                                              const Expression *tree) {
    Forest *forest = scope_forest(r->c->scope);
    const int own_axis = velocity_axis(r->c, field);
    for (int a = 0; own_axis >= 0 && a < 3; a++) {
        if (a != own_axis && r->changes->warp[a] != NULL) {
            const Expression *slope =
                expression_derivative(forest, parsed(forest, r->changes->warp[a]),
                                      scope_tree(r->c->scope, AXIS_NAMES[a]));
            tree = expression_of(forest, OP_MULTIPLY, slope, tree);
        }
    }
    return tree;
}

static const Expression *altered_field(const Remaking *r, const Stated *field) {
    Forest *forest = scope_forest(r->c->scope);
    const NamedNumber *offset = named_number(&r->changes->offsets, field->name);
    const NamedNumber *amplitude = named_number(&r->changes->amplitudes, field->name);
    const Expression *tree = field->tree;
    if (offset != NULL) {
        tree = expression_of(forest, OP_ADD, tree, expression_number(forest, offset->value));
    }
    if (amplitude != NULL) {
        tree =
            expression_of(forest, OP_MULTIPLY, expression_number(forest, amplitude->value), tree);
    }
    return tree;
}

/* With a weight, it is frozen + weight·(tree − frozen). */
static const Expression *remade_field(const Remaking *r, const Stated *field) {
    const Expression *remade = remade_component(r->c, r->changes, altered_field(r, field),
                                                velocity_axis(r->c, field) >= 0);
    if (r->weight == NULL) {
        return r->changes->keeps_divergence ? with_divergence_kept(r, field, remade) : remade;
    }
    Forest *forest = scope_forest(r->c->scope);
    const Expression *rest = expression_of(forest, OP_SUBTRACT, field->tree, remade);
    return expression_of(forest, OP_ADD, remade,
                         expression_of(forest, OP_MULTIPLY, r->weight, rest));
}

static const Expression *put_in_field(void *context, Forest *forest, const Expression *node) {
    const Remaking *r = context;
    (void)forest;
    if (node->op != OP_UNKNOWN) {
        return node;
    }
    const Stated *field = exact_field(r->c, node->name);
    return field != NULL ? remade_field(r, field) : exact_put_in(r->c, node);
}

const Expression *remade_put_in(Case *c, const Changes *changes, const Expression *tree) {
    Remaking remaking = {c, changes, parsed(scope_forest(c->scope), changes->blend)};
    return expression_rewrite(scope_forest(c->scope), tree, (Replacer){put_in_field, &remaking});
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
    const Remaking remaking = {c, changes, parsed(scope_forest(c->scope), changes->blend)};
    const Functions remade = {copy_in_case(c, stated.exact), copy_in_case(c, stated.sources)};
    for (size_t k = 0; k < remade.exact.count; k++) {
        remade.exact.items[k].tree = remade_field(&remaking, &stated.exact.items[k]);
    }
    for (size_t i = 0; i < remade.sources.count; i++) {
        Stated *source = &remade.sources.items[i];
        source->left = scaled_left(terms_of(c), i, &changes->scaled);
        source->tree = remade_put_in(c, changes, source->left);
    }
    return remade;
}
