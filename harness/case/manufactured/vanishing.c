/* Finds the terms of the equations that the chosen solution makes vanish. A term is a summand, and
 * a derivative of a sum has a term for each of its summands. */
#include "harness/case/manufactured/manufactured.h"
#include "harness/case/manufactured/samples.h"
#include "harness/expression/algebra.h"

#include <stdlib.h>

enum { MOST_RUNS = 6, MOST_VISITS = 2000, MOST_NAMED = 8 };

typedef struct {
    const Expression *tree;
    bool seen; /* it does not vanish in some run */
} Term;

typedef struct {
    Case *c;
    const Run *run;
    Forest scratch;
    Samples samples;
    size_t visits;
    Term *terms;
    size_t count;
} Search;

/* The derivatives that a node stands in, innermost first. */
typedef struct Under {
    const Expression *variable;
    const struct Under *outer;
} Under;

static bool is_sum(const Expression *e) {
    return e->op == OP_ADD || e->op == OP_SUBTRACT;
}

/* Past what only chooses or scales. */
static const Expression *core_of(const Search *s, const Expression *e) {
    for (;;) {
        const Expression *const *part = e->operands;
        const bool scales = e->op == OP_MULTIPLY || e->op == OP_DIVIDE;
        if (e->op == OP_CHOICE && part[0]->uses == 0) {
            e = part[expression_value(part[0], s->run->bindings.values) != 0.0 ? 1 : 2];
        } else if (e->op == OP_NEGATE || (scales && part[1]->uses == 0)) {
            e = part[0];
        } else if (e->op == OP_MULTIPLY && part[0]->uses == 0) {
            e = part[1];
        } else {
            return e;
        }
    }
}

static bool term_vanishes(Search *s, const Expression *e, const Under *under) {
    for (; under != NULL; under = under->outer) {
        e = expression_derivative(scope_forest(s->c->scope), e, under->variable);
    }
    if (is_number(run_tree(&s->scratch, s->run, e), 0.0)) { /* whatever the solution is */
        return true;
    }
    const bool vanishes =
        vanishes_on(&s->scratch, run_tree(&s->scratch, s->run, exact_put_in(s->c, e)), s->samples);
    size_t index = 0;
    while (index < s->count && s->terms[index].tree != e) {
        index++;
    }
    if (index == s->count) {
        *APPEND(s->terms, s->count) = (Term){e};
    }
    s->terms[index].seen = s->terms[index].seen || !vanishes;
    return vanishes;
}

static void visit(Search *s, const Expression *node, const Under *under, bool is_term);

/* A whole left side that is a sum is 0 for any true solution. */
static void visit_whole(Search *s, const Expression *node, const Under *under) {
    const Expression *e = core_of(s, node);
    visit(s, e, under, !is_sum(e) && e->op != OP_LAPLACIAN);
}

static void visit_sum(Search *s, const Expression *const *part, const Under *under) {
    for (size_t i = 0; i < 2; i++) {
        if (is_number(core_of(s, part[1 - i]), 0.0)) {
            visit_whole(s, part[i], under);
        } else {
            visit(s, part[i], under, i == 1 || !is_sum(part[0]));
        }
    }
}

/* Of a choice, a min or a max: a side that is never taken vanishes too. */
static void visit_sides(Search *s, const Expression *e) {
    Forest *forest = scope_forest(s->c->scope);
    const Expression *zero = expression_number(forest, 0.0);
    const Expression *const *side = e->operands + (e->op == OP_CHOICE);
    const Expression *first =
        e->op == OP_CHOICE
            ? e->operands[0]
            : expression_of(forest, e->op == OP_MIN ? OP_LESS : OP_GREATER, side[0], side[1]);
    const Expression *const alone[] = {expression_choice(forest, first, side[0], zero),
                                       expression_choice(forest, first, zero, side[1])};
    for (size_t i = 0; i < 2; i++) {
        if (side[i]->has_unknown && !term_vanishes(s, alone[i], NULL)) {
            visit(s, side[i], NULL, false);
        }
    }
}

/* `is_term` is false for the first summands of a sum, and for what has just been tried. */
static void visit(Search *s, const Expression *node, const Under *under, bool is_term) {
    const Expression *e = core_of(s, node);
    const Expression *const *part = e->operands;
    if (!e->has_unknown || ++s->visits > MOST_VISITS || (is_term && term_vanishes(s, e, under))) {
        return;
    }
    if (is_sum(e)) {
        visit_sum(s, part, under);
    } else if (e->op == OP_CHOICE || e->op == OP_MIN || e->op == OP_MAX) {
        visit_sides(s, e);
    } else if (e->op == OP_DERIVATIVE) {
        visit(s, part[0], &(Under){part[1], under}, false);
    } else if (e->op == OP_LAPLACIAN) {
        for (size_t a = 0; a < 3; a++) {
            const Under once = {scope_tree(s->c->scope, AXIS_NAMES[a]), under};
            if (s->c->manufactured->live >> a & 1U) {
                visit(s, part[0], &(Under){once.variable, &once}, true);
            }
        }
    } else {
        for (size_t i = 0; i < 3 && part[i] != NULL; i++) {
            visit(s, part[i], NULL, true);
        }
    }
}

static void add_term(Text *list, const Expression *term) {
    enum { LONGEST = 100 };
    AUTO(text_free) Text text = {0};
    /* One that is too large to print is left at the dots. */
    expression_print(term, IN_PLAIN, &text, IGNORED_ERROR);
    const size_t bracketed = text.length > 0 && text.data[0] == '(';
    const size_t length = text.length - 2 * bracketed;
    text_printf(list, "%s%.*s%s", list->length > 0 ? "; " : "",
                (int)(length < LONGEST ? length : LONGEST), text_string(&text) + bracketed,
                length == 0 || length > LONGEST ? "…" : "");
}

static void warn_of(Case *c, const Stated *equation, const Search *s) {
    AUTO(text_free) Text list = {0};
    size_t count = 0;
    for (size_t i = 0; i < s->count; i++) {
        if (!s->terms[i].seen && ++count <= MOST_NAMED) {
            add_term(&list, s->terms[i].tree);
        }
    }
    if (count > 0) {
        case_warning(c, equation->node,
                     "in the equation %s, this \"exact\" makes %s vanish, so a bug there cannot be "
                     "seen: %s%s",
                     equation->name, count > 1 ? "terms" : "a term", list.data,
                     count > MOST_NAMED ? "; and more" : "");
    }
}

void manufactured_warn(Case *c, const Run *const *runs, size_t count) {
    const Statements sources = c->manufactured->sources;
    const size_t tried = count < MOST_RUNS ? count : MOST_RUNS;
    for (size_t i = 0; i < sources.count && sources.items[i].left != NULL; i++) {
        Search s = {c};
        for (size_t r = 0; r < tried; r++) {
            AUTO(arena_free) Arena arena = {0};
            s.run = runs[tried > 1 ? r * (count - 1) / (tried - 1) : 0];
            const SampleRange range = sample_range_of(s.run);
            s.samples = samples_in(&arena, &range);
            s.visits = 0;
            visit_whole(&s, sources.items[i].left, NULL);
            forest_free(&s.scratch);
        }
        warn_of(c, &sources.items[i], &s);
        free(s.terms);
    }
}
