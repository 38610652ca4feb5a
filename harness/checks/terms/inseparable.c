#include "harness/checks/terms/inseparable.h"

#include "harness/data/numerics/least_squares.h"
#include "harness/expression/algebra.h"

/* What is left of a term's length once the others are taken out of it, if that is only rounding. */
static const double ONLY_ROUNDING = 1e-9;

enum { WAVES = 4 };

static bool is_constraint(const Study *study, size_t equation) {
    const Terms *terms = study->suspects->terms;
    bool is_answered = false;
    for (size_t k = 0; k < terms->term_count; k++) {
        is_answered |= terms->parts[k].equation == equation && study->responses[k].moments != NULL;
    }
    return !study->suspects->has_source[equation] && !is_answered;
}

bool meets_constraints(const Study *study, Statements sources) {
    AUTO(arena_free) Arena arena = {0};
    AUTO(forest_free) Forest forest = {0};
    const SampleRange range = likely_range(study->probed);
    const Samples samples = samples_in(&arena, &range);
    for (size_t e = 0; e < sources.count; e++) {
        if (is_constraint(study, e) &&
            !vanishes_on(&forest, run_tree(&forest, study->probed, sources.items[e].tree),
                         samples)) {
            return false;
        }
    }
    return true;
}

typedef struct {
    const Study *study;
    SampleRange range;
    bool has_no_divergence;
} Arbitrary;

static const Expression *times(Forest *forest, double factor, const Expression *tree) {
    return expression_of(forest, OP_MULTIPLY, expression_number(forest, factor), tree);
}

/* A sum of waves, whose lengths have no relation to each other or to those for another `seed`, plus
 * the sine of that sum. In four waves alone, any five derivatives of even order would be redundant.
 */
static const Expression *arbitrary_function(const Arbitrary *a, size_t seed, double amplitude) {
    Scope *scope = a->study->j->c->scope;
    Forest *forest = scope_forest(scope);
    const Expression *sum = expression_number(forest, 0.0);
    for (size_t wave = WAVES * seed; wave < WAVES * (seed + 1); wave++) {
        const Expression *phase = expression_number(forest, (double)wave);
        for (size_t v = 0; v < COORDINATES; v++) {
            const double length = a->range.high.at[v] - a->range.low.at[v];
            const double angle = 9.0 * sin(pow((double)(1 + v + COORDINATES * wave), 2));
            if (length > 0.0) {
                const Expression *coordinate = scope_tree(scope, RESERVED_NAMES[v]);
                phase =
                    expression_of(forest, OP_ADD, phase, times(forest, angle / length, coordinate));
            }
        }
        sum = expression_of(forest, OP_ADD, sum, expression_call(forest, "sin", phase));
    }
    return times(forest, amplitude,
                 expression_of(forest, OP_ADD, sum, expression_call(forest, "sin", sum)));
}

/* One component of the curl of an arbitrary potential. */
static const Expression *arbitrary_curl(const Arbitrary *a, size_t axis) {
    Scope *scope = a->study->j->c->scope;
    Forest *forest = scope_forest(scope);
    const size_t next = (axis + 1) % 3;
    const size_t last = (axis + 2) % 3;
    return expression_of(forest, OP_SUBTRACT,
                         expression_derivative(forest, arbitrary_function(a, last, 1.0),
                                               scope_tree(scope, AXIS_NAMES[next])),
                         expression_derivative(forest, arbitrary_function(a, next, 1.0),
                                               scope_tree(scope, AXIS_NAMES[last])));
}

/* It has both signs, and goes well beyond the case's own values. So u and abs(u) differ. */
static const Expression *arbitrary_field(void *context, Forest *forest, const Expression *node) {
    const Arbitrary *a = context;
    Case *c = a->study->j->c;
    const Stated *field = node->op == OP_UNKNOWN ? exact_field(c, node->name) : NULL;
    (void)forest;
    if (field == NULL) {
        return node->op == OP_UNKNOWN ? exact_put_in(c, node) : node;
    }
    if (a->has_no_divergence && velocity_axis(c, field) >= 0) {
        return arbitrary_curl(a, (size_t)velocity_axis(c, field));
    }
    double size = 1.0;
    for (size_t b = 0; b < a->study->basis.block_count; b++) {
        const Block *block = &a->study->basis.blocks[b];
        size = block->exact == field && block->size > 0.0 ? 2.0 * block->size : size;
    }
    return arbitrary_function(a, 3 + (size_t)(field - c->manufactured->exact.items), size);
}

static const Expression *with_arbitrary_fields(Arbitrary *a, const Expression *tree) {
    return expression_rewrite(scope_forest(a->study->j->c->scope), tree,
                              (Replacer){arbitrary_field, a});
}

static bool meets_constraints_too(Arbitrary *a) {
    Judging *j = a->study->j;
    Statements sources = j->c->manufactured->sources;
    sources.items = COPY_IN(&j->arena, sources.items, sources.count);
    for (size_t e = 0; e < sources.count; e++) {
        sources.items[e].tree = with_arbitrary_fields(a, sources.items[e].left);
    }
    return meets_constraints(a->study, sources);
}

/* Scales each sample to its largest term, so that none near a pole outweighs the rest. A sample at
 * which some term is not finite is cleared. Returns how many are left. */
static size_t even_out(double *const *columns, size_t count, size_t samples) {
    size_t left = 0;
    for (size_t i = 0; i < samples; i++) {
        double sum = 0.0;
        for (size_t k = 0; k < count; k++) {
            sum += fabs(columns[k][i]);
        }
        const bool is_usable = isfinite(sum) && sum > 0.0;
        for (size_t k = 0; k < count; k++) {
            columns[k][i] = is_usable ? columns[k][i] / sum : 0.0;
        }
        left += is_usable;
    }
    return left;
}

/* The places of an equation's terms that have a response, the largest first. Returns their count.
 */
static size_t terms_by_size(const Study *study, size_t equation, size_t *places) {
    const Suspect *all = study->suspects->items;
    size_t count = 0;
    for (size_t k = 0; k < study->suspects->terms->term_count; k++) {
        if (all[k].part->equation == equation && study->responses[k].moments != NULL) {
            size_t place = count++;
            for (; place > 0 && all[places[place - 1]].size < all[k].size; place--) {
                places[place] = places[place - 1];
            }
            places[place] = k;
        }
    }
    return count;
}

/* By Gram and Schmidt's method. */
static void mark_redundant(Arbitrary *a, size_t equation, bool *is_redundant) {
    AUTO(arena_free) Arena arena = {0};
    AUTO(forest_free) Forest forest = {0};
    const Terms *terms = a->study->suspects->terms;
    const Samples samples = samples_in(&arena, &a->range);
    size_t *places = TAKE(&arena, size_t, terms->term_count);
    const size_t count = terms_by_size(a->study, equation, places);
    double **columns = TAKE(&arena, double *, count);
    for (size_t k = 0; k < count; k++) {
        const Expression *term = with_arbitrary_fields(
            a, written_meaning(&terms->written, terms->parts[places[k]].node, NULL, 0));
        columns[k] = sample_values(&arena, run_tree(&forest, a->study->probed, term), samples);
    }
    const size_t n = samples.count;
    const bool has_enough_samples = even_out(columns, count, n) >= 2 * count;
    for (size_t k = 0; has_enough_samples && k < count; k++) {
        const double whole = dot_product(columns[k], columns[k], n);
        for (size_t earlier = 0; earlier < k; earlier++) {
            const double *other = columns[earlier];
            const double squares = dot_product(other, other, n);
            if (!is_redundant[places[earlier]] && squares > 0.0) {
                add_multiple(columns[k], -dot_product(columns[k], other, n) / squares, other, n);
            }
        }
        is_redundant[places[k]] =
            dot_product(columns[k], columns[k], n) < ONLY_ROUNDING * ONLY_ROUNDING * whole;
    }
}

const bool *find_redundant_terms(const Study *study) {
    Arbitrary a = {.study = study, .range = likely_range(study->probed)};
    if (!meets_constraints_too(&a)) {
        a.has_no_divergence = true;
        a.has_no_divergence = meets_constraints_too(&a);
    }
    bool *is_redundant = TAKE(&study->j->arena, bool, study->suspects->terms->term_count);
    for (size_t e = 0; e < study->j->c->manufactured->sources.count; e++) {
        mark_redundant(&a, e, is_redundant);
    }
    return is_redundant;
}
