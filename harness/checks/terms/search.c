/* The search for the suspects that explain an error. With dozens of them, a fit of all at once
 * would explain anything, so it looks for one, then for two, and so on. */
#include "harness/checks/terms/fit.h"

#include "harness/data/numerics/least_squares.h"

#include <string.h>

/* One more suspect must leave less than this fraction of the squares that were left without it. */
static const double WORTH_ANOTHER = 1.0 / 3.0;
/* Between two that fit about as well, a single term is likelier than a part that several share. */
static const double HANDICAP = 1.1;

enum { MOST_TRIED_IN_FULL = 3 }; /* a longer accusation is the best shorter one, and one more */

typedef struct {
    const Fit *fit;
    size_t count;
    /* For each number of accused: the products of the columns with each other, and in the last row
     * and column with the target, once the accused are taken out of them all. */
    double *products[MOST_ACCUSED];
    size_t wanted;
    Accusation found; /* the shorter accusation that stands so far */
    Accusation best;
    double least; /* the squares that it leaves, with its handicaps */
} Search;

/* Two constants may act on one term. But if the term itself were accused beside either, or in two
 * sums, the factor that is stated for it would not be the one that it has. */
static bool overlap(const Suspects *suspects, const Suspect *a, const Suspect *b) {
    if (!has_terms_of_its_own(a->part) && !has_terms_of_its_own(b->part)) {
        return false;
    }
    for (size_t k = 0; k < suspects->terms->term_count; k++) {
        if (a->shares[k] != 0.0 && b->shares[k] != 0.0) {
            return true;
        }
    }
    return false;
}

static bool has_overlap(const Suspects *suspects, const Accusation *accused) {
    for (size_t i = 0; i < accused->count; i++) {
        for (size_t other = 0; other < i; other++) {
            if (overlap(suspects, &suspects->items[accused->suspects[i]],
                        &suspects->items[accused->suspects[other]])) {
                return true;
            }
        }
    }
    return false;
}

static bool holds_up(const Fit *fit, const Accusation *accused) {
    if (has_overlap(fit->study->suspects, accused)) {
        return false;
    }
    for (size_t i = 0; i < accused->count; i++) {
        const size_t k = accused->suspects[i];
        const Estimate estimate = estimate_of(fit, accused, k);
        if (!is_significant(estimate) ||
            isnan(factor_for(&fit->study->suspects->items[k], estimate.excess))) {
            return false;
        }
    }
    return true;
}

/* Two suspects can both be significant, and yet together be little more than one that is found. */
static bool adds_something(const Search *s, const Accusation *accused) {
    bool adds = s->found.count == 0;
    for (size_t i = 0; !adds && i < accused->count; i++) {
        const size_t k = accused->suspects[i];
        adds = !is_accused(&s->found, k) && is_significant(estimate_of(s->fit, &s->found, k));
    }
    return adds;
}

/* One step of Gaussian elimination. Only the upper triangle is kept. */
static void eliminate(const Search *s, size_t depth, size_t pivot, size_t from) {
    const size_t n = s->count + 1;
    const double *before = s->products[depth];
    double *after = s->products[depth + 1];
    AUTO_FREE double *with_pivot = NEW(double, n);
    for (size_t a = from; a < n; a++) {
        with_pivot[a] = a < pivot ? before[a * n + pivot] : before[pivot * n + a];
    }
    for (size_t a = from; a < n; a++) {
        const double share = with_pivot[a] / before[pivot * n + pivot];
        /* The last suspect to be added needs only the diagonal and the target's column. */
        for (size_t b = a; b < n; b = depth + 2 < s->wanted || b + 1 == n ? b + 1 : n - 1) {
            after[a * n + b] = before[a * n + b] - share * with_pivot[b];
        }
    }
}

/* `given` has suspects that must come first, or none. */
static void extend(Search *s, Accusation accused, double handicap, const Accusation *given,
                   size_t from) {
    const size_t n = s->count + 1;
    const size_t depth = accused.count++;
    const double *products = s->products[depth];
    const double least = least_new(s->fit) * least_new(s->fit);
    for (size_t k = from; k < s->count; k++) {
        const bool is_new = products[k * n + k] > least * s->products[0][k * n + k];
        if (!is_new || (depth < given->count && k != given->suspects[depth])) {
            continue;
        }
        accused.suspects[depth] = k;
        const double own =
            handicap * (k < s->fit->study->suspects->terms->term_count ? 1.0 : HANDICAP);
        if (accused.count < s->wanted) {
            const size_t next = given->count > 0 ? 0 : k + 1;
            eliminate(s, depth, k, next);
            extend(s, accused, own, given, next);
            continue;
        }
        const double along = products[k * n + s->count];
        const double left = own * (products[n * n - 1] - along * along / products[k * n + k]);
        if (left < 0.9999 * s->least && adds_something(s, &accused) && holds_up(s->fit, &accused)) {
            s->best = accused;
            s->least = left;
        }
    }
}

static Search search_begin(Arena *arena, const Fit *fit) {
    Search s = {fit, fit->study->suspects->terms->count};
    const size_t n = s.count + 1;
    for (size_t depth = 0; depth < MOST_ACCUSED; depth++) {
        s.products[depth] = TAKE(arena, double, n *n);
    }
    for (size_t a = 0; a < n; a++) {
        const double *first = a < s.count ? fit->columns[a] : fit->target;
        for (size_t b = a; first != NULL && b < n; b++) {
            const double *second = b < s.count ? fit->columns[b] : fit->target;
            s.products[0][a * n + b] =
                second != NULL ? dot_product(first, second, fit->study->basis.count) : 0.0;
        }
    }
    return s;
}

Accusation search_suspects(const Fit *fit) {
    AUTO(arena_free) Arena arena = {0};
    Search s = search_begin(&arena, fit);
    Remainder remainder = fit_accusation(fit, &s.found);
    for (s.wanted = 1; s.wanted <= MOST_ACCUSED; s.wanted++) {
        if (s.wanted > 1 && s.found.count == 0 && remainder.is_noise) {
            break;
        }
        const Accusation given = s.wanted > MOST_TRIED_IN_FULL ? s.best : (Accusation){0};
        if (s.wanted > MOST_TRIED_IN_FULL && given.count + 1 < s.wanted) {
            break;
        }
        const double before = s.wanted > 1 ? WORTH_ANOTHER * remainder.squares : INFINITY;
        s.least = s.wanted == MOST_TRIED_IN_FULL ? remainder.squares : before;
        extend(&s, (Accusation){0}, 1.0, &given, 0);
        if (s.best.count == s.wanted && s.least < before) {
            s.found = s.best;
            remainder = fit_accusation(fit, &s.found);
        }
    }
    return s.found;
}

/* A term that is missing, doubled, halved or of the wrong sign is likelier than another with an odd
 * factor. Next come terms that are written together and cannot be told apart. */
static int likelihood(const Fit *fit, const Accusation *accused) {
    static const double USUAL_FACTORS[] = {0.0, -1.0, 2.0, 0.5};
    const Suspects *suspects = fit->study->suspects;
    int score = 0;
    for (size_t i = 0; i < accused->count; i++) {
        const Suspect *suspect = &suspects->items[accused->suspects[i]];
        const double excess = accused->excess[i];
        for (size_t k = 0; k < COUNT(USUAL_FACTORS); k++) {
            const double miss = fabs(factor_for(suspect, excess) - USUAL_FACTORS[k]);
            score += miss < 0.02 * fabs(excess) ? 2 : 0;
        }
        const Part *part = suspect->part;
        bool are_twins = part->kind == SUM_OF_TERMS;
        for (size_t k = part->first; are_twins && k < part->first + part->count; k++) {
            are_twins = suspects->items[k].twin == suspects->items[part->first].twin;
        }
        score += are_twins;
    }
    return score;
}

/* A rival fits about as well, and beside it the data no longer ask for the one that it replaces. */
static bool is_rival(const Fit *fit, Accusation *other, size_t replaced, double squares) {
    const Remainder remainder = fit_accusation(fit, other);
    return (remainder.is_noise || remainder.squares <= 4.0 * squares) && holds_up(fit, other) &&
           !is_significant(estimate_of(fit, other, replaced));
}

/* The others keep their order, so the one that fits best is first or second. */
static void put_likeliest_first(const Fit *fit, Rivals *rivals) {
    size_t likeliest = 0;
    for (size_t r = 1; r < rivals->count; r++) {
        if (likelihood(fit, &rivals->items[r]) > likelihood(fit, &rivals->items[likeliest])) {
            likeliest = r;
        }
    }
    const Accusation first = rivals->items[likeliest];
    memmove(rivals->items + 1, rivals->items, likeliest * sizeof first);
    rivals->items[0] = first;
}

Rivals rivals_of(const Fit *fit, const Accusation *accused) {
    Rivals rivals = {.count = 1, .items = {*accused}};
    const double squares = fit_accusation(fit, &rivals.items[0]).squares;
    for (size_t k = 0; k < fit->study->suspects->terms->count; k++) {
        for (size_t i = 0; fit->columns[k] != NULL && i < accused->count; i++) {
            Accusation other = *accused;
            other.suspects[i] = k;
            if (!is_accused(accused, k) && rivals.count < MOST_RIVALS &&
                is_rival(fit, &other, accused->suspects[i], squares)) {
                rivals.items[rivals.count++] = other;
            }
        }
    }
    put_likeliest_first(fit, &rivals);
    return rivals;
}
