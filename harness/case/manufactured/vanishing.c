/* Warns of what the chosen solution makes vanish: a term, a sum of terms such as a Laplacian, or
 * inside a term a summand or a side of a choice. */
#include "harness/case/manufactured/samples.h"
#include "harness/case/manufactured/terms.h"
#include "harness/expression/algebra.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_RUNS = 6, MOST_VISITS = 2000, MOST_NAMED = 8, LONGEST_TEXT = 100 };

typedef struct {
    const Expression *tree;
    const char *text; /* NULL for what is inside a term */
    bool seen;        /* it does not vanish in some run */
} Tried;

typedef struct {
    Case *c;
    const Terms *terms;
    const Run *run;
    Forest scratch;
    Samples samples;
    size_t visits;
    Tried *tried;
    size_t count;
} Search;

/* Whether the run's parameters make it 0, whatever the solution is. */
static bool is_absent(Search *s, const Expression *e) {
    return is_number(run_tree(&s->scratch, s->run, e), 0.0);
}

static bool vanishes(Search *s, const Expression *e, const char *text) {
    if (is_absent(s, e)) {
        return true;
    }
    const bool is_zero =
        vanishes_on(&s->scratch, run_tree(&s->scratch, s->run, exact_put_in(s->c, e)), s->samples);
    size_t index = 0;
    while (index < s->count && s->tried[index].tree != e) {
        index++;
    }
    if (index == s->count) {
        *APPEND(s->tried, s->count) = (Tried){e, text};
    }
    s->tried[index].seen = s->tried[index].seen || !is_zero;
    return is_zero;
}

static void look_inside(Search *s, const Expression *e);

/* Of a choice, a min or a max: a side that is never taken vanishes too. */
static void look_at_sides(Search *s, const Expression *e) {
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
        if (side[i]->has_unknown && !vanishes(s, alone[i], NULL)) {
            look_inside(s, side[i]);
        }
    }
}

static void look_inside(Search *s, const Expression *e) {
    if (!e->has_unknown || ++s->visits > MOST_VISITS) {
        return;
    }
    if (e->op == OP_CHOICE || e->op == OP_MIN || e->op == OP_MAX) {
        look_at_sides(s, e);
        return;
    }
    const bool is_sum = e->op == OP_ADD || e->op == OP_SUBTRACT;
    for (size_t i = 0; i < (e->op == OP_LAPLACIAN ? 1 : 3) && e->operands[i] != NULL; i++) {
        const Expression *operand = e->operands[i];
        if (!(is_sum && operand->has_unknown && vanishes(s, operand, NULL))) {
            look_inside(s, operand);
        }
    }
}

static const Expression *meaning_of(const Search *s, const Part *part) {
    return written_meaning(&s->terms->written, part->node, NULL, 0);
}

/* A whole left side is 0 for any true solution, so that is no fault. */
static bool is_whole_side(Search *s, const Part *sum) {
    for (size_t k = 0; k < s->terms->term_count; k++) {
        const Part *term = &s->terms->parts[k];
        const bool is_outside = k < sum->first || k >= sum->first + sum->count;
        if (term->equation == sum->equation && is_outside && !is_absent(s, meaning_of(s, term))) {
            return false;
        }
    }
    return true;
}

/* A sum is listed after those inside it, so going backwards names only the outermost. */
static void try_equation(Search *s, size_t equation) {
    const Terms *terms = s->terms;
    AUTO_FREE bool *is_named = NEW(bool, terms->term_count);
    for (size_t i = terms->count; i-- > terms->term_count;) {
        const Part *sum = &terms->parts[i];
        if (sum->kind == SUM_OF_TERMS && sum->equation == equation && !is_named[sum->first] &&
            !is_whole_side(s, sum) && vanishes(s, meaning_of(s, sum), sum->text)) {
            memset(is_named + sum->first, true, sum->count);
        }
    }
    for (size_t k = 0; k < terms->term_count; k++) {
        const Part *term = &terms->parts[k];
        const Expression *tree =
            term->equation == equation && !is_named[k] ? meaning_of(s, term) : NULL;
        if (tree != NULL && tree->has_unknown && !vanishes(s, tree, term->text)) {
            look_inside(s, tree);
        }
    }
}

static void warn_of(const Search *s, const Stated *equation) {
    AUTO(text_free) Text list = {0};
    size_t count = 0;
    for (size_t i = 0; i < s->count; i++) {
        const Tried *t = &s->tried[i];
        if (!t->seen && ++count <= MOST_NAMED) {
            const char *text =
                t->text != NULL ? t->text : written_text(&s->terms->written, t->tree);
            text_printf(&list, "%s%.*s%s", count > 1 ? "; " : "", LONGEST_TEXT, text,
                        strlen(text) > LONGEST_TEXT ? "…" : "");
        }
    }
    if (count > 0) {
        case_warning(s->c, equation->node,
                     "in the equation %s, this \"exact\" makes %s vanish, so a bug there cannot be "
                     "seen: %s%s",
                     equation->name, count > 1 ? "terms" : "a term", list.data,
                     count > MOST_NAMED ? "; and more" : "");
    }
}

void manufactured_warn(Case *c, const Run *const *runs, size_t count) {
    const Statements sources = c->manufactured->sources;
    const size_t tried = count < MOST_RUNS ? count : MOST_RUNS;
    for (size_t i = 0; c->equations != NULL && i < sources.count; i++) {
        Search s = {c, terms_of(c)};
        for (size_t r = 0; r < tried; r++) {
            AUTO(arena_free) Arena arena = {0};
            s.run = runs[tried > 1 ? r * (count - 1) / (tried - 1) : 0];
            const SampleRange range = sample_range_of(s.run);
            s.samples = samples_in(&arena, &range);
            s.visits = 0;
            try_equation(&s, i);
            forest_free(&s.scratch);
        }
        warn_of(&s, &sources.items[i]);
        free(s.tried);
    }
}
