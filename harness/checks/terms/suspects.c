#include "harness/checks/terms/suspects.h"

#include "harness/data/numerics/least_squares.h"
#include "harness/expression/algebra.h"

#include <math.h>

/* A solve changes a source by this fraction of its equation's largest term. Six digits of output
 * show the response, and it is still linear to about the same fraction. */
static const double NUDGE = 0.01;
/* The most by which it changes a constant, which may enter in any way. */
static const double LARGEST_STEP_OF_A_CONSTANT = 0.05;
/* Two functions have the same shape if they differ by less than this, once they are scaled. */
static const double SAME_SHAPE = 1e-6;

typedef struct {
    const Run *run;
    const Terms *terms;
    Arena arena;
    Forest forest;
    Samples samples;
    double **values; /* of each term */
    double *largest; /* for each equation, the size of its largest term */
} Survey;

/* Where the case states no range, the unit interval is more likely than any other. */
SampleRange likely_range(const Run *run) {
    SampleRange range = sample_range_of(run);
    for (size_t a = 0; a < COORDINATES; a++) {
        if (range.guessed >> a & 1U) {
            range.low.at[a] = 0.0;
            range.high.at[a] = 1.0;
        }
    }
    return range;
}

static const Expression *with_solution(Survey *s, const Expression *meaning) {
    return run_tree(&s->forest, s->run, exact_put_in(s->run->c, meaning));
}

double *finite_values(Arena *arena, const Expression *tree, Samples samples) {
    double *values = sample_values(arena, tree, samples);
    for (size_t i = 0; i < samples.count; i++) {
        values[i] = isfinite(values[i]) ? values[i] : 0.0;
    }
    return values;
}

static double *values_of(Survey *s, const Expression *meaning) {
    return finite_values(&s->arena, with_solution(s, meaning), s->samples);
}

static double mean_product(const Survey *s, const double *a, const double *b) {
    return dot_product(a, b, s->samples.count) / (double)s->samples.count;
}

/* Sets the multiple of `shape` that is nearest to `values`, and returns whether it is the same. */
static bool is_multiple(const Survey *s, const double *values, const double *shape, double *ratio) {
    const double squares = mean_product(s, values, values);
    const double along = mean_product(s, values, shape);
    *ratio = along / mean_product(s, shape, shape);
    return squares - *ratio * along <= SAME_SHAPE * SAME_SHAPE * squares;
}

static void survey_term(Survey *s, Suspect *all, size_t k) {
    Suspect *term = &all[k];
    const Expression *meaning = written_meaning(&s->terms->written, term->part->node, NULL, 0);
    term->is_absent = is_number(run_tree(&s->forest, s->run, meaning), 0.0);
    term->shares[k] = 1.0;
    if (term->is_absent || vanishes_on(&s->forest, with_solution(s, meaning), s->samples)) {
        return;
    }
    s->values[k] = values_of(s, meaning);
    term->size = sqrt(mean_product(s, s->values[k], s->values[k]));
    s->largest[term->part->equation] = fmax(s->largest[term->part->equation], term->size);
    for (size_t earlier = 0; earlier < k && term->twin == k; earlier++) {
        double ratio = 0.0;
        if (all[earlier].size > 0.0 && all[earlier].part->equation == term->part->equation &&
            is_multiple(s, s->values[k], s->values[earlier], &ratio)) {
            term->twin = all[earlier].twin;
            term->ratio = ratio * all[earlier].ratio;
        }
    }
}

/* By central differences in the factor f. For f^q, the second derivative over the first is q − 1.
 */
static void survey_shared_part(Survey *s, const Suspect *all, Suspect *suspect) {
    const double df = 1e-3;
    const WrittenEquations *w = &s->terms->written;
    const Scaling up = scaling_of(suspect->part, 1.0 + df);
    const Scaling down = scaling_of(suspect->part, 1.0 - df);
    double bend = 0.0;
    double squares = 0.0;
    for (size_t k = 0; k < s->terms->term_count; k++) {
        const Expression *term = all[k].part->node;
        const Expression *raised = written_meaning(w, term, &up, 1);
        if (all[k].size == 0.0 || raised == written_meaning(w, term, NULL, 0)) {
            continue;
        }
        const double *above = values_of(s, raised);
        const double *below = values_of(s, written_meaning(w, term, &down, 1));
        double *slope = TAKE(&s->arena, double, s->samples.count);
        double *curvature = TAKE(&s->arena, double, s->samples.count);
        for (size_t i = 0; i < s->samples.count; i++) {
            slope[i] = (above[i] - below[i]) / (2.0 * df);
            curvature[i] = (above[i] - 2.0 * s->values[k][i] + below[i]) / (df * df);
        }
        if (sqrt(mean_product(s, slope, slope)) > SAME_SHAPE * all[k].size) {
            suspect->reshapes |= !is_multiple(s, slope, s->values[k], &suspect->shares[k]);
            squares += mean_product(s, slope, slope);
            bend += mean_product(s, slope, curvature);
            suspect->weight = fmax(suspect->weight, sqrt(mean_product(s, slope, slope)) /
                                                        s->largest[all[k].part->equation]);
        }
    }
    suspect->size = sqrt(squares);
    const double power = squares > 0.0 ? 1.0 + bend / squares : 1.0;
    suspect->power = fabs(power - round(power)) < 1e-3 ? round(power) : power;
}

static void survey_sum(const Terms *terms, const Suspect *all, Suspect *sum) {
    for (size_t k = 0; k < terms->term_count; k++) {
        sum->shares[k] = has_term(sum->part, k) && all[k].size > 0.0 ? 1.0 : 0.0;
        sum->size = hypot(sum->size, sum->shares[k] * all[k].size);
        sum->weight = hypot(sum->weight, sum->shares[k] * all[k].weight);
    }
}

/* A part that only scales one term adds nothing to that term. */
static void drop_if_one_term(const Terms *terms, Suspect *suspect) {
    size_t count = 0;
    for (size_t k = 0; k < terms->term_count; k++) {
        count += suspect->shares[k] != 0.0;
    }
    suspect->size = count > 1 || suspect->reshapes ? suspect->size : 0.0;
}

bool touch_same_terms(const Suspects *suspects, const Suspect *a, const Suspect *b) {
    for (size_t k = 0; k < suspects->terms->term_count; k++) {
        if ((a->shares[k] != 0.0) != (b->shares[k] != 0.0)) {
            return false;
        }
    }
    return true;
}

double factor_for(const Suspect *suspect, double excess) {
    const double q = suspect->power;
    if (q == 1.0 || q == 0.0) {
        return q == 1.0 ? 1.0 + excess : exp(excess);
    }
    return 1.0 + q * excess > 0.0 ? pow(1.0 + q * excess, 1.0 / q) : NAN;
}

double excess_of(const Suspect *suspect, double factor) {
    const double q = suspect->power;
    return q == 0.0 ? log(factor) : (pow(factor, q) - 1.0) / q;
}

static void add_solve(Arena *arena, Suspects *suspects, Suspect *suspect) {
    const Part *part = suspect->part;
    const double step = NUDGE / suspect->weight;
    const double factor =
        1.0 + (has_terms_of_its_own(part) ? step : fmin(step, LARGEST_STEP_OF_A_CONSTANT));
    suspect->solve = &suspects->solves[suspects->solve_count];
    suspect->step = excess_of(suspect, factor);
    suspects->solves[suspects->solve_count] =
        (Changes){.name = arena_printf(arena, "term-%zu", suspects->solve_count + 1),
                  .phrase = arena_printf(arena, "the run with more of %s in the source",
                                         part->kind == LIKE_TERMS ? "some terms" : part->text),
                  .scaled = {{{part->id, factor}}}};
    suspects->solve_count++;
}

/* Only a positive number can be raised to any power. */
static bool is_positive(Survey *s, const Expression *written) {
    const double *values = values_of(s, written_meaning(&s->terms->written, written, NULL, 0));
    for (size_t i = 0; i < s->samples.count; i++) {
        if (!(values[i] > 0.0)) {
            return false;
        }
    }
    return true;
}

static void survey_parts(Survey *s, Suspect *all) {
    const Terms *terms = s->terms;
    for (size_t k = 0; k < terms->term_count; k++) {
        survey_term(s, all, k);
    }
    for (Suspect *term = all; term < all + terms->term_count; term++) {
        term->weight = term->size > 0.0 ? term->size / s->largest[term->part->equation] : 0.0;
    }
    for (Suspect *other = all + terms->term_count; other < all + terms->count; other++) {
        const Part *part = other->part;
        if (has_terms_of_its_own(part)) {
            survey_sum(terms, all, other);
        } else if (part->kind != EXPONENT || is_positive(s, part->node->operands[0])) {
            survey_shared_part(s, all, other);
        }
        drop_if_one_term(terms, other);
    }
}

static const Suspects *survey(const Run *run) {
    Case *c = run->c;
    const Terms *terms = terms_of(c);
    const Statements sources = c->manufactured->sources;
    Suspect *all = TAKE(&c->arena, Suspect, terms->count);
    for (size_t i = 0; i < terms->count; i++) {
        all[i] = (Suspect){.part = &terms->parts[i], .power = 1.0, .twin = i, .ratio = 1.0};
        all[i].shares = TAKE(&c->arena, double, terms->term_count);
    }
    Survey s = {run, terms};
    const SampleRange range = likely_range(run);
    s.samples = samples_in(&s.arena, &range);
    s.values = TAKE(&s.arena, double *, terms->term_count);
    s.largest = TAKE(&s.arena, double, sources.count);
    survey_parts(&s, all);
    Suspects *suspects = TAKE(&c->arena, Suspects, 1);
    *suspects = (Suspects){.terms = terms,
                           .items = all,
                           .solves = TAKE(&c->arena, Changes, terms->count),
                           .has_source = TAKE(&c->arena, bool, sources.count)};
    for (size_t i = 0; i < terms->count; i++) {
        if (all[i].size > 0.0 && all[i].twin == i) {
            add_solve(&c->arena, suspects, &all[i]);
            suspects->term_solves += i < terms->term_count;
        }
    }
    for (size_t e = 0; e < sources.count; e++) {
        const Expression *source = run_tree(&s.forest, run, sources.items[e].tree);
        suspects->has_source[e] = !vanishes_on(&s.forest, source, s.samples);
    }
    forest_free(&s.forest);
    arena_free(&s.arena);
    return suspects;
}

const Suspects *suspects_of(const Run *run) {
    Manufactured *m = run->c->manufactured;
    if (m->suspects == NULL) {
        m->suspects = TAKE(&run->c->arena, const Suspects *, run->c->run_count);
    }
    if (m->suspects[run->index] == NULL) {
        m->suspects[run->index] = survey(run);
    }
    return m->suspects[run->index];
}

const Suspects *without_twins(Arena *arena, const Suspects *given) {
    Suspects *suspects = COPY_IN(arena, given, 1);
    suspects->items = COPY_IN(arena, given->items, given->terms->count);
    suspects->solves = COPY_IN(arena, given->solves, given->terms->count);
    for (size_t k = 0; k < given->terms->term_count; k++) {
        Suspect *term = &suspects->items[k];
        if (term->twin != k) {
            term->twin = k;
            term->ratio = 1.0;
            add_solve(arena, suspects, term);
        }
    }
    return suspects;
}

bool has_time_derivative(const Terms *terms, size_t term) {
    const Scaling by_time = {scope_tree(terms->written.c->scope, "t"), 0, 2.0};
    const Expression *node = terms->parts[term].node;
    return written_meaning(&terms->written, node, &by_time, 1) !=
           written_meaning(&terms->written, node, NULL, 0);
}
