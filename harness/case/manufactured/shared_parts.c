#include "harness/case/manufactured/shared_parts.h"

#include "harness/expression/algebra.h"

/* Each summand or exponent costs a solve, and defines can be chained into any number of them. */
enum { MOST_PIECES = 24, MOST_VISITS = 4000 };

typedef struct {
    const WrittenEquations *w;
    Parts *parts;
    size_t pieces;
    size_t visits; /* in one term */
} Search;

static bool is_listed(const Parts *parts, const Expression *node, size_t side) {
    bool listed = false;
    for (size_t i = 0; i < parts->count; i++) {
        const Part *p = &parts->items[i];
        listed = listed || (p->node == node && p->side == side);
    }
    return listed;
}

static void add_piece(Search *s, Part piece) {
    if (s->pieces < MOST_PIECES) {
        *APPEND(s->parts->items, s->parts->count) = piece;
        s->pieces++;
    }
}

/* A square is written as a product, so a solver hardly gets its exponent wrong. */
static bool has_doubtful_exponent(const Search *s, const Expression *e) {
    if (e->op != OP_POWER) {
        return is_square_root(e);
    }
    const Expression *exponent = written_meaning(s->w, e->operands[1], NULL, 0);
    return !exponent->has_unknown && !is_number(exponent, 2.0);
}

/* Adds the summands of the sums that stay whole inside a term, and the exponents of its powers.
 * `define` is the name of the innermost one that `e` stands in, or NULL. */
static void add_pieces(Search *s, const Expression *e, const char *define) {
    Arena *arena = &s->w->c->arena;
    const WrittenName *name = written_name(s->w, e);
    if (++s->visits > MOST_VISITS || !written_meaning(s->w, e, NULL, 0)->has_unknown) {
        return;
    }
    if (name != NULL && name->definition != NULL) {
        add_pieces(s, name->definition, name->leaf->name);
    }
    if (has_doubtful_exponent(s, e) && !is_listed(s->parts, e, 1)) {
        const char *text = arena_printf(arena, "the exponent of %s%s%s", written_text(s->w, e),
                                        define != NULL ? " in " : "", define != NULL ? define : "");
        add_piece(s, (Part){.kind = EXPONENT, .text = text, .node = e, .side = 1});
    }
    for (size_t i = 0; i < (e->op == OP_LAPLACIAN ? 1 : 3) && e->operands[i] != NULL; i++) {
        const Expression *operand = e->operands[i];
        if (is_sum(e) && !is_sum(operand) && !is_listed(s->parts, e, i) &&
            !is_number(written_meaning(s->w, operand, NULL, 0), 0.0)) {
            const char *text =
                arena_printf(arena, "%s in %s", written_text(s->w, operand), written_text(s->w, e));
            add_piece(s, (Part){.kind = INNER_SUMMAND, .text = text, .node = e, .side = i});
        }
        add_pieces(s, operand, define);
    }
}

void add_shared_parts(const WrittenEquations *w, Parts terms, Parts *parts) {
    const Case *c = w->c;
    Search *s = &(Search){w, parts};
    for (size_t k = 0; k < s->w->name_count; k++) {
        const WrittenName *name = &s->w->names[k];
        if (!same_text(name->leaf->name, "pi")) {
            *APPEND(s->parts->items, s->parts->count) =
                (Part){.kind = NAMED_VALUE, .text = name->leaf->name, .node = name->leaf};
        }
    }
    for (size_t i = 0; i < terms.count; i++) {
        s->visits = 0;
        add_pieces(s, terms.items[i].node, NULL);
    }
    for (size_t a = 0; a <= VAR_T; a++) {
        if (c->manufactured->live >> a & 1U) {
            *APPEND(s->parts->items, s->parts->count) =
                (Part){.kind = ALL_DERIVATIVES,
                       .text = RESERVED_NAMES[a],
                       .node = scope_tree(c->scope, RESERVED_NAMES[a])};
        }
    }
}
