/* Which suspects the shape of the error points to, before any of them has been solved for. */
#include "harness/checks/terms/responses.h"

#include "harness/data/numerics/least_squares.h"

/* A part that has several terms gets several chances to match, so its likeness counts for less. */
static const double OF_SEVERAL_TERMS = 0.85;

/* The moments of a term's mean over the run's time, by the midpoints of three parts of it. */
static const double *mean_moments(const Study *study, const Part *term) {
    Judging *j = study->j;
    const Basis *basis = &study->basis;
    const Expression *formula =
        exact_put_in(j->c, written_meaning(&study->suspects->terms->written, term->node, NULL, 0));
    const size_t parts = formula->uses & USES_TIME ? 3 : 1;
    double *mean = TAKE(&j->arena, double, basis->per_block);
    for (size_t i = 0; i < parts; i++) {
        const double time = basis->blocks[0].time * ((double)i + 0.5) / (double)parts;
        const double *moments =
            moments_of_formula(j, basis, basis->blocks, study->probed, formula, time);
        add_multiple(mean, 1.0 / (double)parts, moments, basis->per_block);
    }
    return mean;
}

/* What steady diffusion makes of a source: each wave is divided by its wavenumber squared. */
static void diffuse(const Basis *basis, double *moments) {
    for (size_t m = 0; m < basis->per_block; m++) {
        size_t at[3];
        split_index(basis->modes, m, at);
        double squares = 0.0;
        for (size_t a = 0; a < 3; a++) {
            squares +=
                basis->length[a] > 0.0 ? pow((double)(at[a] + 1) / basis->length[a], 2) : 0.0;
        }
        moments[m] /= squares;
    }
}

/* Raises each field's entry of `best` to the squared cosine between its error and the shape. */
static void compare_with_errors(const Study *study, const double *shape, double *best) {
    const size_t count = study->basis.per_block;
    for (size_t f = 0; f < study->basis.field_count; f++) {
        const double *error = study->own.limit.value + f * count;
        const double along = dot_product(error, shape, count);
        const double lengths = dot_product(error, error, count) * dot_product(shape, shape, count);
        best[f] = lengths > 0.0 ? fmax(best[f], along * along / lengths) : best[f];
    }
}

/* Each field's error is compared with the change to each equation's source, and the best match
 * counts. A field weighs as much as the square of its relative error. */
static double likeness_of(const Study *study, const Suspect *suspect, const double **of_terms) {
    const Basis *basis = &study->basis;
    const Terms *terms = study->suspects->terms;
    AUTO_FREE double *best = NEW(double, basis->field_count);
    for (size_t e = 0; e < study->j->c->manufactured->sources.count; e++) {
        AUTO_FREE double *change = NEW(double, basis->per_block);
        for (size_t k = 0; k < terms->term_count; k++) {
            if (terms->parts[k].equation == e && suspect->shares[k] != 0.0) {
                add_multiple(change, suspect->shares[k], of_terms[k], basis->per_block);
            }
        }
        compare_with_errors(study, change, best);
        diffuse(basis, change);
        compare_with_errors(study, change, best);
    }
    double alike = 0.0;
    double whole = 0.0;
    for (size_t f = 0; f < basis->field_count; f++) {
        const double *error = study->own.limit.value + f * basis->per_block;
        const double scale = basis->blocks[f].scale;
        const double weight =
            scale > 0.0 ? dot_product(error, error, basis->per_block) / (scale * scale) : 0.0;
        /* A pressure that a constraint fixes responds to a source everywhere, in another shape. */
        if (!basis->blocks[f].loses_mean || basis->field_count == 1) {
            alike += weight * best[f];
            whole += weight;
        }
    }
    return whole > 0.0 ? alike / whole : 0.0;
}

const double *likeness_to_error(const Study *study) {
    const Terms *terms = study->suspects->terms;
    AUTO_FREE const double **of_terms = NEW(const double *, terms->term_count);
    for (size_t k = 0; k < terms->term_count; k++) {
        of_terms[k] = mean_moments(study, &terms->parts[k]);
    }
    double *likeness = TAKE(&study->j->arena, double, terms->count);
    for (size_t k = 0; k < terms->count; k++) {
        likeness[k] = (k < terms->term_count ? 1.0 : OF_SEVERAL_TERMS) *
                      likeness_of(study, &study->suspects->items[k], of_terms);
    }
    return likeness;
}
