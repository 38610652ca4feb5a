#include "harness/checks/terms/limit.h"

enum { MOST_GRIDS = 6, HIGHEST_ORDER = 6 };

/* Results that settle more slowly than this do not settle. */
static const double LEAST_ORDER = 0.3;
/* Two orders can cancel in the gap by chance. So it counts as at least this fraction of the last
 * correction that was made before it. */
static const double LEAST_GAP = 0.03;
/* For the same reason, a moment's gap is pooled with those of the waves next to it, and with this
 * fraction of that of its whole block. */
static const double FROM_THE_BLOCK = 0.15;

/* A limiter or an uneven mesh leaves an error that no powers of h fit, and the rule with the least
 * gap then fits only its noise. If the results settle at least with this order, the second and
 * third powers are taken out. */
static const double NEARLY_SECOND_ORDER = 1.5;
/* What is left then has no fixed sign from wave to wave, so only this fraction of it is counted. */
static const double IRREGULAR_SHARE = 0.7;

/* One block of each of the finest runs, the coarsest first. */
typedef struct {
    size_t count;
    size_t length;
    double h[MOST_GRIDS];
    const double *moments[MOST_GRIDS];
    double rounding[MOST_GRIDS];
} Ladder;

/* A weight for each run of a ladder. */
typedef struct {
    double of[MOST_GRIDS];
} Weights;

/* A way to take the powers order, order + stride, … of h out of the last `used` runs. */
typedef struct {
    size_t used;
    double order;
    Weights limit;
    /* With one power fewer, there are two limits: with the finest run, and without it. */
    Weights gap;
    Weights last_correction; /* that went into the finer of those */
    double misfit;           /* the size of the gap, with the rounding that comes with it */
} Rule;

static Weights combined(Weights a, double factor, Weights b) {
    for (size_t i = 0; i < MOST_GRIDS; i++) {
        a.of[i] += factor * b.of[i];
    }
    return a;
}

static double applied(const Ladder *l, const Weights *weights, size_t moment) {
    double sum = 0.0;
    for (size_t i = 0; i < l->count; i++) {
        sum += weights->of[i] * l->moments[i][moment];
    }
    return sum;
}

static double rms_of(const Ladder *l, const Weights *weights) {
    double squares = 0.0;
    for (size_t m = 0; m < l->length; m++) {
        squares += applied(l, weights, m) * applied(l, weights, m);
    }
    return sqrt(squares / (double)l->length);
}

static double rounding_under(const Ladder *l, const Weights *weights) {
    double total = 0.0;
    for (size_t i = 0; i < l->count; i++) {
        total = hypot(total, weights->of[i] * l->rounding[i]);
    }
    return total;
}

/* What some weights make of h^power. */
static double power_under(const Ladder *l, const Weights *weights, double power) {
    double sum = 0.0;
    for (size_t i = 0; i < l->count; i++) {
        sum += weights->of[i] * pow(l->h[i] / l->h[l->count - 1], power);
    }
    return sum;
}

/* Each pass takes one power out of each pair of neighbours, and leaves one estimate fewer. */
static Rule rule_of(const Ladder *l, size_t used, double order, double stride) {
    Rule rule = {used, order};
    Weights rows[MOST_GRIDS] = {{{0.0}}};
    for (size_t i = 0; i < used; i++) {
        rows[i].of[l->count - used + i] = 1.0;
    }
    for (size_t pass = 0; pass + 1 < used; pass++) {
        const double power = order + stride * (double)pass;
        for (size_t i = 0; i + pass + 1 < used; i++) {
            rule.gap = combined(rows[i + 1], -1.0, rows[i]);
            const double share =
                -power_under(l, &rows[i + 1], power) / power_under(l, &rule.gap, power);
            rows[i] = combined(rows[i + 1], share, rule.gap);
            if (pass + 2 < used) {
                rule.last_correction = combined((Weights){{0.0}}, share, rule.gap);
            }
        }
    }
    rule.limit = rows[0];
    rule.misfit = hypot(rms_of(l, &rule.gap), rounding_under(l, &rule.limit));
    return rule;
}

/* The solver's order is not stated, and a scheme with no bias has only even powers. So every such
 * rule is tried, and the one with the least gap is taken. */
static Rule best_rule(const Ladder *l, Rule best) {
    for (size_t used = 3; used <= l->count; used++) {
        for (int order = 1; order <= HIGHEST_ORDER; order++) {
            for (int stride = 1; stride <= 2 - order % 2; stride++) {
                const Rule rule = rule_of(l, used, order, stride);
                best = rule.misfit < 0.99 * best.misfit ? rule : best;
            }
        }
    }
    return best;
}

/* From the change after the run `first` to the last change. NaN if either is only rounding. */
static double settling_order(const Ladder *l, size_t first) {
    if (l->count < 3) {
        return NAN;
    }
    double rates[2] = {NAN, NAN};
    double middles[2];
    for (size_t k = 0; k < 2; k++) {
        const size_t coarser = k == 0 ? first : l->count - 2;
        Weights change = {{0.0}};
        change.of[coarser] = -1.0;
        change.of[coarser + 1] = 1.0;
        middles[k] = sqrt(l->h[coarser] * l->h[coarser + 1]);
        if (rms_of(l, &change) > 3.0 * rounding_under(l, &change)) {
            rates[k] = rms_of(l, &change) / log(l->h[coarser] / l->h[coarser + 1]);
        }
    }
    return log(rates[0] / rates[1]) / log(middles[0] / middles[1]);
}

/* Whether the error on the finest grid is under half of that on the coarsest. */
static bool has_fallen(const Ladder *l) {
    const Weights coarsest = {{1.0}};
    Weights finest = {{0.0}};
    finest.of[l->count - 1] = 1.0;
    return rms_of(l, &finest) < 0.5 * rms_of(l, &coarsest);
}

/* The mean of `squares` over a wave and those next to it. */
static double mean_around(const Basis *basis, const double *squares, size_t moment) {
    size_t at[3];
    split_index(basis->modes, moment, at);
    double sum = 0.0;
    double count = 0.0;
    for (size_t offset = 0; offset < 27; offset++) {
        const size_t x = at[0] + offset % 3 - 1;
        const size_t y = at[1] + offset / 3 % 3 - 1;
        const size_t z = at[2] + offset / 9 - 1;
        if (x < basis->modes[0] && y < basis->modes[1] && z < basis->modes[2]) {
            sum += squares[x + basis->modes[0] * (y + basis->modes[1] * z)];
            count++;
        }
    }
    return sum / count;
}

/* With a ratio r between the grids, a remainder of order q is the gap over r^q − 1. */
static double remainder_per_gap(const Ladder *l, const Rule *rule, double order) {
    const double ratio = l->count > 1 ? pow(l->h[l->count - rule->used] / l->h[l->count - 1],
                                            1.0 / (double)(rule->used - 1))
                                      : 2.0;
    return 1.0 / (pow(ratio, order) - 1.0);
}

static void extrapolate(const Basis *basis, const Ladder *l, size_t block, Limit *limit) {
    const double order = limit->orders[block] = settling_order(l, l->count - 3);
    const Rule plain = rule_of(l, l->count > 1 ? 2 : 1, 2.0, 1.0);
    const Rule best = best_rule(l, plain);
    const bool has_an_order = best.misfit < plain.misfit / 3.0;
    const bool is_irregular = !has_an_order && order >= NEARLY_SECOND_ORDER;
    const Rule rule = is_irregular ? rule_of(l, 3, 2.0, 1.0) : best;
    const double slowest = isnan(order) ? 1.0 : fmin(1.0, fmax(order, 0.5 * LEAST_ORDER));
    const double if_slow = remainder_per_gap(l, &rule, slowest);
    double as_it_seems = if_slow;
    if (has_an_order) {
        as_it_seems = remainder_per_gap(l, &rule, fmin(rule.order, 2.0) + 1.0);
    } else if (is_irregular) {
        as_it_seems = IRREGULAR_SHARE * remainder_per_gap(l, &rule, fmin(order, 2.0));
    }
    AUTO_FREE double *squares = NEW(double, l->length);
    double mean = 0.0;
    for (size_t m = 0; m < l->length; m++) {
        const double gap =
            hypot(applied(l, &rule.gap, m), LEAST_GAP * applied(l, &rule.last_correction, m));
        squares[m] = gap * gap;
        mean += squares[m] / (double)l->length;
    }
    const double rounding = rounding_under(l, &rule.limit);
    const bool is_all_rounding = sqrt(mean) < 2.0 * rounding_under(l, &rule.gap);
    for (size_t m = 0, i = block * l->length; m < l->length; m++, i++) {
        const double pooled = sqrt(fmax(squares[m], mean_around(basis, squares, m)) +
                                   FROM_THE_BLOCK * FROM_THE_BLOCK * mean);
        limit->value[i] = applied(l, &rule.limit, m);
        limit->noise[i] = hypot(as_it_seems * pooled, rounding);
        limit->rounding[i] = is_all_rounding ? limit->noise[i] : rounding;
        limit->drift[i] = if_slow * applied(l, &rule.gap, m);
        limit->reach[i] = fmax(hypot(if_slow * pooled, 2.0 * rounding), limit->noise[i]);
    }
    /* One change can be small by chance, where two orders cancel. */
    if (order < LEAST_ORDER && settling_order(l, 0) < LEAST_ORDER && !has_an_order &&
        !has_fallen(l) && limit->unsettled == NULL) {
        limit->unsettled = &basis->blocks[block];
    }
}

Limit limit_of(Arena *arena, const Basis *basis, const Refinement *sweep,
               const ErrorMoments *errors, size_t count) {
    Limit limit = {.value = TAKE(arena, double, basis->count),
                   .noise = TAKE(arena, double, basis->count),
                   .drift = TAKE(arena, double, basis->count),
                   .reach = TAKE(arena, double, basis->count),
                   .rounding = TAKE(arena, double, basis->count),
                   .orders = TAKE(arena, double, basis->block_count)};
    for (size_t b = 0; b < basis->block_count; b++) {
        Ladder ladder = {count < MOST_GRIDS ? count : MOST_GRIDS, basis->per_block};
        for (size_t i = 0, run = count - ladder.count; i < ladder.count; i++, run++) {
            ladder.h[i] = sweep[run].h;
            ladder.moments[i] = errors[run].moments + b * basis->per_block;
            ladder.rounding[i] = errors[run].rounding[b];
        }
        extrapolate(basis, &ladder, b, &limit);
    }
    return limit;
}

bool is_zero_limit(const Basis *basis, const Limit *limit) {
    for (size_t m = 0; m < basis->count; m++) {
        if (!(fabs(limit->value[m]) <= BEYOND_REACH * limit->reach[m])) {
            return false;
        }
    }
    return true;
}
