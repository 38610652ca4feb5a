#include "harness/case/manufactured/terms.h"

#include "harness/case/manufactured/shared_parts.h"
#include "harness/expression/algebra.h"
#include "harness/expression/listing.h"

#include <ctype.h>
#include <stdlib.h>

/* Defines can be chained into more summands than could ever be solved for. Past these limits, what
 * is left stays whole. */
enum { MOST_VISITS = 4000, MOST_DEPTH = 100 };

typedef struct {
    const WrittenEquations *w;
    Forest *forest;
    size_t equation;
    size_t visits;
    Parts terms;
    Parts others;
    Use *uses;
    size_t use_count;
} Search;

/* What a node stands in, innermost first: an operation, with a hole for the node. */
typedef struct Around {
    Expression shell;
    size_t hole;
    bool is_hidden;   /* it counts in the value, and is no part of the text */
    bool times_field; /* inside the innermost derivative, the hole is multiplied by a field */
    bool starts_define;
    size_t depth;
    const struct Around *outer;
} Around;

static Around inside(const Around *outer, Expression shell, size_t hole, bool is_hidden) {
    return (Around){.shell = shell,
                    .hole = hole,
                    .is_hidden = is_hidden,
                    .times_field = outer->times_field,
                    .depth = outer->depth + 1,
                    .outer = outer};
}

static const Expression *wrapped(const Search *s, const Expression *e, const Around *around,
                                 bool with_hidden) {
    for (; around->outer != NULL; around = around->outer) {
        if (with_hidden || !around->is_hidden) {
            Expression node = around->shell;
            node.operands[around->hole] = e;
            e = forest_add(s->forest, node);
        }
    }
    return e;
}

static const Expression *meaning(const Search *s, const Expression *e) {
    return written_meaning(s->w, e, NULL, 0);
}

static bool has_derivative(const Search *s, const Expression *e) {
    const Expression *tree = meaning(s, e);
    AUTO(listing_free) Listing listing = listing_of(&tree, 1);
    bool found = false;
    for (size_t i = 0; i < listing.count; i++) {
        found = found || listing.steps[i].node->op == OP_DERIVATIVE;
    }
    return found;
}

/* The terms from `first` on are those of `e`. */
static Part part_of(const Search *s, PartKind kind, const Expression *e, const Around *around,
                    size_t first) {
    return (Part){.kind = kind,
                  .text = written_text(s->w, wrapped(s, e, around, false)),
                  .node = wrapped(s, e, around, true),
                  .equation = s->equation,
                  .first = first,
                  .count = kind == ONE_TERM ? 1 : s->terms.count - first};
}

/* Notes the terms from `first` on under the text that gave them: with the name of their equation,
 * and also as it stands in its define. */
static void add_uses(Search *s, const Expression *e, const Around *around, size_t first) {
    Case *c = s->w->c;
    const size_t count = s->terms.count - first;
    const char *whole =
        arena_printf(&c->arena, "%s %s", c->manufactured->sources.items[s->equation].name,
                     written_text(s->w, wrapped(s, e, around, false)));
    const bool is_name = written_name(s->w, e) != NULL;
    for (; !is_name && around->outer != NULL && !around->starts_define; around = around->outer) {
        Expression node = around->shell;
        node.operands[around->hole] = e;
        e = around->is_hidden ? e : forest_add(s->forest, node);
    }
    *APPEND(s->uses, s->use_count) = (Use){whole, first, count};
    if (around->starts_define || (is_name && count > 1)) {
        *APPEND(s->uses, s->use_count) = (Use){written_text(s->w, e), first, count};
    }
}

static void add_term(Search *s, const Expression *e, const Around *around) {
    const Part term = part_of(s, ONE_TERM, e, around, s->terms.count);
    *APPEND(s->terms.items, s->terms.count) = term;
    add_uses(s, e, around, term.first);
}

/* Of two sums with the same terms, the outer one has the shorter text. */
static void add_sum(Search *s, const Expression *e, const Around *around, size_t first) {
    const Part sum = part_of(s, SUM_OF_TERMS, e, around, first);
    const Part *last = s->others.count > 0 ? &s->others.items[s->others.count - 1] : NULL;
    s->others.count -= last != NULL && last->first == first && last->count == sum.count;
    *APPEND(s->others.items, s->others.count) = sum;
    add_uses(s, e, around, first);
}

static void split(Search *s, const Expression *e, const Around *around);

/* Returns false, and adds nothing, unless it has several terms. */
static bool split_if_several(Search *s, const Expression *e, const Around *around) {
    const size_t first = s->terms.count;
    const size_t uses = s->use_count;
    split(s, e, around);
    const bool several = s->terms.count > first + 1;
    s->terms.count = several ? s->terms.count : first;
    s->use_count = several ? s->use_count : uses;
    return several;
}

/* Whether it is a sum of derivatives along x, y, … up to this axis. */
static bool is_divergence(const Expression *e, size_t last_axis) {
    const Expression *last = last_axis > VAR_X && e->op == OP_ADD ? e->operands[1] : e;
    return last->op == OP_DERIVATIVE && last->operands[1]->slot == last_axis &&
           (last_axis == VAR_X || (last != e && is_divergence(e->operands[0], last_axis - 1)));
}

static void split_sum(Search *s, const Expression *e, const Around *around) {
    const Around negated = inside(around, (Expression){OP_NEGATE}, 0, true);
    const Expression *left = e->operands[0];
    /* The first summands of a longer sum belong together only if they are a divergence. */
    if (is_sum(left) && !is_divergence(left, VAR_Y) && !is_divergence(left, VAR_Z) &&
        s->visits < MOST_VISITS) {
        split_sum(s, left, around);
    } else {
        split(s, left, around);
    }
    split(s, e->operands[1], e->op == OP_SUBTRACT ? &negated : around);
}

static void split_product(Search *s, const Expression *e, const Around *around) {
    Around sides[2];
    bool derives[2];
    for (size_t i = 0; i < 2; i++) {
        sides[i] = inside(around, *e, i, false);
        sides[i].times_field |= meaning(s, e->operands[1 - i])->has_unknown;
        derives[i] = has_derivative(s, e->operands[i]);
    }
    const bool multiplies = e->op == OP_MULTIPLY;
    if (e->operands[0] == e->operands[1] || (!multiplies && derives[1])) {
        add_term(s, e, around);
    } else if (derives[0] != derives[1]) {
        split(s, e->operands[derives[1]], &sides[derives[1]]);
    } else if (!multiplies || !split_if_several(s, e->operands[1], &sides[1])) {
        split(s, e->operands[0], &sides[0]);
    }
}

/* A define with no derivative, such as a pressure, keeps its name unless it is itself a sum. */
static void split_define(Search *s, const WrittenName *name, const Around *around) {
    Around marked = inside(around, (Expression){OP_MULTIPLY, .operands = {name->mark}}, 1, true);
    marked.starts_define = true;
    if (has_derivative(s, name->definition)) {
        split(s, name->definition, &marked);
    } else if (around->times_field || !split_if_several(s, name->definition, &marked)) {
        add_term(s, name->leaf, around);
    }
}

/* Where the parameters choose, each side has its own terms, which are 0 in the other's runs. */
static void split_choice(Search *s, const Expression *e, const Around *around) {
    const Expression *zero = expression_number(s->forest, 0.0);
    const Expression shell = {OP_CHOICE, .operands = {e->operands[0], zero, zero}};
    for (size_t side = 1; side <= 2; side++) {
        const Around chosen = inside(around, shell, side, true);
        split(s, e->operands[side], &chosen);
    }
}

static void split_derivative(Search *s, const Expression *f, const Expression *variable,
                             size_t order, const Around *around) {
    Around under = inside(around, (Expression){OP_DERIVATIVE, .operands = {f, variable}}, 0, false);
    under.times_field = false;
    if (order > 1) {
        split_derivative(s, f, variable, order - 1, &under);
    } else {
        split(s, f, &under);
    }
}

static void split_laplacian(Search *s, const Expression *e, const Around *around) {
    const Case *c = s->w->c;
    const unsigned axes = c->manufactured->live & USES_SPACE;
    if ((axes & (axes - 1)) == 0) {
        add_term(s, e, around);
        return;
    }
    for (size_t a = 0; a < 3; a++) {
        if (axes >> a & 1U) {
            split_derivative(s, e->operands[0], scope_tree(c->scope, AXIS_NAMES[a]), 2, around);
        }
    }
}

static void split(Search *s, const Expression *e, const Around *around) {
    if (is_number(meaning(s, wrapped(s, e, around, true)), 0.0)) {
        return;
    }
    const size_t first = s->terms.count;
    const WrittenName *name = written_name(s->w, e);
    const bool opens =
        ++s->visits < MOST_VISITS && around->depth < MOST_DEPTH && meaning(s, e)->has_unknown;
    if (opens && is_sum(e)) {
        split_sum(s, e, around);
    } else if (opens && e->op == OP_NEGATE) {
        const Around negated = inside(around, *e, 0, true);
        split(s, e->operands[0], &negated);
    } else if (opens && (e->op == OP_MULTIPLY || e->op == OP_DIVIDE)) {
        split_product(s, e, around);
    } else if (opens && e->op == OP_DERIVATIVE) {
        split_derivative(s, e->operands[0], e->operands[1], 1, around);
    } else if (opens && e->op == OP_LAPLACIAN) {
        split_laplacian(s, e, around);
    } else if (opens && e->op == OP_CHOICE && meaning(s, e->operands[0])->uses == 0) {
        split_choice(s, e, around);
    } else if (opens && name != NULL && name->definition != NULL) {
        split_define(s, name, around);
    } else {
        add_term(s, e, around);
    }
    if (s->terms.count > first + 1) {
        add_sum(s, e, around, first);
    }
}

const Part *part_with_id(const Terms *terms, const char *id) {
    for (size_t i = 0; i < terms->count; i++) {
        const Part *part = &terms->parts[i];
        if (same_text(part->id, id)) {
            return part;
        }
    }
    return NULL;
}

bool is_define_of_fields(const Terms *terms, const Part *part) {
    return part->kind == NAMED_VALUE &&
           written_meaning(&terms->written, part->node, NULL, 0)->has_unknown;
}

/* The names and numbers of its text, joined by hyphens. A second part with the same ones is ".2".
 */
static const char *id_of(const Terms *terms, const Part *part) {
    Case *c = terms->written.c;
    AUTO(text_free) Text stem = {0};
    text_add(&stem,
             part->kind == ONE_TERM ? c->manufactured->sources.items[part->equation].name : "");
    bool in_word = false;
    for (const char *at = part->text; *at != '\0'; at++) {
        const bool is_letter = isalnum((unsigned char)*at) || is_one_of(*at, "_.");
        text_printf(&stem, "%s%.*s", is_letter && !in_word ? "-" : "", (int)is_letter, at);
        in_word = is_letter;
    }
    const char *id = arena_printf(&c->arena, "%s", text_string(&stem));
    for (size_t number = 2; part_with_id(terms, id) != NULL; number++) {
        id = arena_printf(&c->arena, "%s.%zu", text_string(&stem), number);
    }
    return id;
}

const Terms *terms_of(Case *c) {
    Manufactured *m = c->manufactured;
    if (m->terms != NULL) {
        return m->terms;
    }
    Terms *terms = m->terms = TAKE(&c->arena, Terms, 1);
    terms->written = written_equations(c);
    Search s = {.w = &terms->written, .forest = scope_forest(c->scope)};
    for (s.equation = 0; s.equation < m->sources.count; s.equation++) {
        s.visits = 0;
        split(&s, s.w->lefts[s.equation], &(Around){0});
    }
    add_shared_parts(s.w, s.terms, &s.others);
    add_like_terms(&c->arena, s.uses, s.use_count, s.terms.count, &s.others);
    add_terms_by_derivatives(s.w, s.terms, &s.others);
    free(s.uses);
    terms->term_count = s.terms.count;
    terms->parts = TAKE(&c->arena, Part, s.terms.count + s.others.count);
    for (size_t i = 0; i < s.terms.count + s.others.count; i++) {
        Part part = i < s.terms.count ? s.terms.items[i] : s.others.items[i - s.terms.count];
        part.id = id_of(terms, &part);
        terms->parts[terms->count++] = part;
    }
    free(s.terms.items);
    free(s.others.items);
    return terms;
}
