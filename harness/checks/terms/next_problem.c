#include "harness/checks/terms/next_problem.h"

#include "harness/data/numerics/least_squares.h"
#include "harness/drivers/remade.h"

/* About this fraction of the scheme's error stays in the difference of two problems, however alike
 * they are. */
static const double NEVER_CANCELS = 0.05;
/* The shorter waves of a warp make the extrapolation this many times less certain. */
static const double NOISE_OF_A_WARP = 10.0;
/* A problem whose parent is not solved yet costs two, so it must be this many times better. */
static const double WORTH_TWO = 1.5;
/* Of two problems that are about as good, the earlier is taken, whatever the rounding. */
static const double CLEARLY_BETTER = 1.01;
/* Mistakes that show less than this, as a part of their equation, show only by rounding. */
static const double LEAST_SHOWN = 1e-9;

typedef struct {
    const Study *study;
    const Tried *tried;
    const Factors *factors;
    const JointEstimate *joint;
    Arena arena;
    Forest forest;
    Samples samples;
    NextProblem best;
    double best_score;
} Choice;

/* Each term's values at the samples. NULL if the problem cannot be posed. */
static double **terms_in(Choice *c, Alterations alterations) {
    const SecondProblem *problem =
        alterations != 0 ? pose_second_problem(c->study, alterations) : NULL;
    if (alterations != 0 && problem == NULL) {
        return NULL;
    }
    const Changes *changes = problem != NULL ? &problem->changes : &MAIN_SOLVE;
    const Terms *terms = c->study->suspects->terms;
    double **values = TAKE(&c->arena, double *, terms->term_count);
    for (size_t k = 0; k < terms->term_count; k++) {
        const Expression *term =
            remade_put_in(c->study->j->c, changes,
                          written_meaning(&terms->written, terms->parts[k].node, NULL, 0));
        values[k] =
            finite_values(&c->arena, run_tree(&c->forest, c->study->probed, term), c->samples);
    }
    return values;
}

/* What the mistakes add to an equation in the difference of two problems, over the scheme's error
 * in that difference. Each term is taken to bring an error in proportion to its size. */
static double shown_in_equation(const Choice *c, double *const *child, double *const *parent,
                                const double *mistakes, size_t equation) {
    const Terms *terms = c->study->suspects->terms;
    const size_t n = c->samples.count;
    double of_child = 0.0;
    double of_parent = 0.0;
    double along = 0.0;
    for (size_t k = 0; k < terms->term_count; k++) {
        if (terms->parts[k].equation == equation) {
            of_child += dot_product(child[k], child[k], n);
            of_parent += dot_product(parent[k], parent[k], n);
            along += dot_product(child[k], parent[k], n);
        }
    }
    const double multiple = of_parent > 0.0 ? along / of_parent : 0.0;
    AUTO_FREE double *added = NEW(double, n);
    for (size_t k = 0; k < terms->term_count; k++) {
        if (terms->parts[k].equation == equation) {
            add_multiple(added, mistakes[k], child[k], n);
            add_multiple(added, -multiple * mistakes[k], parent[k], n);
        }
    }
    const double noise = of_child - multiple * along + NEVER_CANCELS * NEVER_CANCELS * of_child;
    return noise > 0.0 ? sqrt(dot_product(added, added, n) / noise) : 0.0;
}

/* How well the child would show the mistakes that could hide in each unbounded term. It is a
 * geometric mean over those terms, in which the least certain count most. */
static double score_of(const Choice *c, double *const *child, double *const *parent) {
    const size_t equations = c->study->j->c->manufactured->sources.count;
    double logarithms = 0.0;
    double weights = 0.0;
    for (size_t k = 0; k < c->study->suspects->terms->term_count; k++) {
        if (is_unbounded(c->factors, k)) {
            double shown = LEAST_SHOWN;
            for (size_t e = 0; e < equations; e++) {
                shown =
                    hypot(shown, shown_in_equation(c, child, parent, c->joint[k].cancelling, e));
            }
            const double weight = fmin(1.0, c->joint[k].estimate.uncertainty);
            logarithms += weight * log(shown);
            weights += weight;
        }
    }
    return exp(logarithms / weights);
}

static bool was_tried(const Tried *tried, Alterations alterations) {
    bool found = false;
    for (size_t i = 0; i < tried->count; i++) {
        found = found || tried->alterations[i] == alterations;
    }
    return found;
}

/* Scores each problem that alters `from` in one more way. If the best is one of these and `from` is
 * not solved yet, it is `from` that comes next. */
static void consider_children(Choice *c, Alterations from, size_t parent) {
    const bool is_solved = was_tried(c->tried, from);
    double *const *of_parent = terms_in(c, from);
    for (size_t a = 0; of_parent != NULL && a < ALTERATION_COUNT; a++) {
        const Alterations child = from | 1U << a;
        double *const *of_child =
            child != from && !was_tried(c->tried, child) ? terms_in(c, child) : NULL;
        const double handicap =
            (child >> WARPED & 1U ? NOISE_OF_A_WARP : 1.0) * (is_solved ? 1.0 : WORTH_TWO);
        const double score = of_child != NULL ? score_of(c, of_child, of_parent) / handicap : 0.0;
        if (score > CLEARLY_BETTER * c->best_score) {
            c->best = (NextProblem){is_solved ? child : from, parent};
            c->best_score = score;
        }
    }
}

static NextProblem choose(const Tried *tried, const Factors *factors, const JointEstimate *joint) {
    Choice c = {.study = tried->studies[0],
                .tried = tried,
                .factors = factors,
                .joint = joint,
                .best_score = LEAST_SHOWN};
    const SampleRange range = likely_range(c.study->probed);
    c.samples = samples_in(&c.arena, &range);
    for (size_t i = 0; i < tried->count; i++) {
        consider_children(&c, tried->alterations[i], i);
    }
    for (size_t a = 0; a < ALTERATION_COUNT; a++) {
        if (!was_tried(tried, 1U << a)) {
            consider_children(&c, 1U << a, 0);
        }
    }
    forest_free(&c.forest);
    arena_free(&c.arena);
    return c.best;
}

/* The case is judged again after each problem, so each choice is kept. */
NextProblem next_problem(const Tried *tried, const Factors *factors, const JointEstimate *joint) {
    const Study *study = tried->studies[0];
    Judging *j = study->j;
    Dataset *main = &solution_find(j->solutions[study->probed->index], &MAIN_SOLVE)->dataset;
    const char *key = worded(j, "problem %zu of check %p", tried->count, (const void *)j->check);
    if (dataset_recall(main, key) == NULL) {
        const NextProblem next = choose(tried, factors, joint);
        dataset_remember(main, key, &next, sizeof next);
    }
    return *(const NextProblem *)dataset_recall(main, key);
}
