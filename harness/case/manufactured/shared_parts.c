#include "harness/case/manufactured/shared_parts.h"

#include "harness/expression/algebra.h"

/* Each summand costs a solve, and defines can be chained into any number of them. */
enum { MOST_SUMMANDS = 24, MOST_VISITS = 4000 };

typedef struct {
    const WrittenEquations *w;
    Parts *parts;
    size_t summands;
    size_t visits; /* in one term */
} Search;

static bool is_listed(const Parts *parts, const Expression *node, size_t side) {
    bool listed = false;
    for (const Part *p = parts->items; p < parts->items + parts->count; p++) {
        listed = listed || (p->node == node && p->side == side);
    }
    return listed;
}

/* Adds the summands of the sums that stay whole inside a term. */
static void add_inner_summands(Search *s, const Expression *e) {
    const WrittenName *name = written_name(s->w, e);
    if (++s->visits > MOST_VISITS || !written_meaning(s->w, e, NULL, 0)->has_unknown) {
        return;
    }
    if (name != NULL && name->definition != NULL) {
        add_inner_summands(s, name->definition);
    }
    for (size_t i = 0; i < (e->op == OP_LAPLACIAN ? 1 : 3) && e->operands[i] != NULL; i++) {
        const Expression *summand = e->operands[i];
        if (is_sum(e) && !is_sum(summand) && s->summands < MOST_SUMMANDS &&
            !is_listed(s->parts, e, i) &&
            !is_number(written_meaning(s->w, summand, NULL, 0), 0.0)) {
            const char *text = arena_printf(&s->w->c->arena, "%s in %s",
                                            written_text(s->w, summand), written_text(s->w, e));
            *APPEND(s->parts->items, s->parts->count) =
                (Part){.kind = INNER_SUMMAND, .text = text, .node = e, .side = i};
            s->summands++;
        }
        add_inner_summands(s, summand);
    }
}

void add_shared_parts(const WrittenEquations *w, Parts terms, Parts *parts) {
    const Case *c = w->c;
    Search *s = &(Search){w, parts};
    for (const WrittenName *name = s->w->names; name < s->w->names + s->w->name_count; name++) {
        if (!same_text(name->leaf->name, "pi")) {
            *APPEND(s->parts->items, s->parts->count) =
                (Part){.kind = NAMED_VALUE, .text = name->leaf->name, .node = name->leaf};
        }
    }
    for (size_t i = 0; i < terms.count; i++) {
        s->visits = 0;
        add_inner_summands(s, terms.items[i].node);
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
