/* A jump is searched for and not taken on trust, since a wrong constant makes one where two
 * formulas should meet. Its conditions come from the equations themselves: along any steep ramp
 * from one side to the other that moves at s, ∂q/∂t + ∂f/∂x integrates to [f] − s [q]. */
#include "harness/expression/algebra.h"
#include "harness/known/trial.h"

#include <math.h>

enum { INTERVALS = 128, RAMP_POINTS = 40 };

/* As fractions: of a field's size, of the box's length, and of its time. */
static const double LEAST_JUMP = 1e-7;
static const double NARROWEST = 1e-13;
static const double MOMENT = 1e-4;
/* The speed is a central difference, good to about MOMENT² and NARROWEST/MOMENT. */
static const double TOLERANCE = 1e-6;

/* A velocity counts as a momentum, since it has no meaning where there is no fluid. */
static double weighed(const Trial *trial, const LocalState *state, size_t field) {
    const KnownField carrier = known_has(trial->k, KNOWN_H) ? KNOWN_H : KNOWN_RHO;
    const bool carried = field >= KNOWN_U && field <= KNOWN_W && trial->sizes[carrier] > 0.0;
    return state->fields[field] / trial->sizes[field] *
           (carried ? state->fields[carrier] / trial->sizes[carrier] : 1.0);
}

/* The second difference, which is as large as a jump however steep the field around it is. */
static double bend(const Trial *trial, const LocalState *three) {
    double sum = 0.0;
    for (size_t f = 0; f < KNOWN_FIELDS; f++) {
        if (trial->sizes[f] > 0.0) {
            sum += fabs(weighed(trial, &three[0], f) - 2.0 * weighed(trial, &three[1], f) +
                        weighed(trial, &three[2], f));
        }
    }
    return sum;
}

static LocalState halfway(const Trial *trial, const LocalState *ends, double later) {
    return trial_on_line(trial, 0.5 * (ends[0].place[0] + ends[1].place[0]), later);
}

static bool find_jump(const Trial *trial, double from, double width, double later, Jump *jump) {
    LocalState at[3] = {trial_on_line(trial, from, later),
                        trial_on_line(trial, from + 0.5 * width, later),
                        trial_on_line(trial, from + width, later)};
    while (!(bend(trial, at) < LEAST_JUMP)) {
        if (width < NARROWEST * (trial->high[0] - trial->low[0])) {
            *jump = (Jump){{at[0], at[2]}};
            return true;
        }
        const LocalState five[] = {at[0], halfway(trial, at, later), at[1],
                                   halfway(trial, at + 1, later), at[2]};
        const size_t first = bend(trial, five) > bend(trial, five + 2) ? 0 : 2;
        for (size_t i = 0; i < 3; i++) {
            at[i] = five[first + i];
        }
        width *= 0.5;
    }
    return false;
}

static double speed_of(const Trial *trial, const Jump *jump) {
    const double moment = MOMENT * (trial->high[TIME_SLOT] - trial->low[TIME_SLOT]);
    const double width = (trial->high[0] - trial->low[0]) / (double)INTERVALS;
    const double from = jump->sides[0].place[0] - 0.4 * width;
    Jump before;
    Jump after;
    if (moment == 0.0) {
        return 0.0;
    }
    return find_jump(trial, from, width, -moment, &before) &&
                   find_jump(trial, from, width, moment, &after)
               ? (after.sides[0].place[0] - before.sides[0].place[0]) / (2.0 * moment)
               : NAN;
}

/* The ramp is so steep that terms with no derivative add nothing. */
static double across(const Trial *trial, const Expression *tree, const Jump *jump, double speed) {
    const Quadrature rule = gauss_legendre(MAX_QUADRATURE);
    const size_t panels = RAMP_POINTS / MAX_QUADRATURE;
    const double width = NARROWEST * (trial->high[0] - trial->low[0]);
    double sum = 0.0;
    for (size_t panel = 0; panel < panels; panel++) {
        for (size_t q = 0; q < rule.count; q++) {
            LocalState state = jump->sides[0];
            for (size_t f = 0; f < KNOWN_FIELDS; f++) {
                const double rise = jump->sides[1].fields[f] - jump->sides[0].fields[f];
                state.fields[f] += rise * ((double)panel + rule.nodes[q]) / (double)panels;
                state.slopes[0][f] = rise / width;
                state.slopes[TIME_SLOT][f] = -speed * rise / width;
            }
            sum += rule.weights[q] * local_value(trial, tree, &state);
        }
    }
    return sum * width / (double)panels;
}

static bool meets_conditions(const Trial *trial, const Jump *jump, Error *error) {
    const double x = jump->sides[0].place[0];
    const double speed = speed_of(trial, jump);
    /* A component that is only rounding on this line is measured by a jump through all its size. */
    Jump full = *jump;
    for (size_t f = 0; f < KNOWN_FIELDS; f++) {
        full.sides[0].fields[f] = 0.0;
        full.sides[1].fields[f] = trial->sizes[f];
    }
    JSON_EACH(equation, known_equations(trial->k)) {
        const Expression *left = known_parse(trial->k, equation, trial->linear, error);
        if (left == NULL) {
            return false;
        }
        const double miss = across(trial, left, jump, speed);
        const Expression *gross = expression_gross(&trial->k->forest, left);
        const double size = across(trial, gross, jump, speed);
        if (!(fabs(miss) <= TOLERANCE * size ||
              fabs(miss) <= NARROWEST * across(trial, gross, &full, speed))) {
            return fail(error, "the jump at x = %.9g misses the condition for %s by %.3g of %.3g",
                        x, equation->string, miss, size);
        }
    }
    /* The conditions also allow a shock that expands the fluid, which nature does not. */
    return jump->sides[1].fields[KNOWN_U] - jump->sides[0].fields[KNOWN_U] <=
               TOLERANCE * trial->sizes[KNOWN_U] ||
           fail(error, "the jump at x = %.9g is an expansion", x);
}

bool jumps_hold(Trial *trial, Error *error) {
    const double width = (trial->high[0] - trial->low[0]) / (double)INTERVALS;
    for (size_t i = 0; i < INTERVALS && trial->jump_count < MOST_JUMPS; i++) {
        /* Neighbours share their ends to the bit, so that no jump falls between them. */
        const double from = trial->low[0] + width * (double)i;
        const double to = trial->low[0] + width * (double)(i + 1);
        Jump *jump = &trial->jumps[trial->jump_count];
        if (find_jump(trial, from, to - from, 0.0, jump)) {
            trial->jump_count++;
            if (!meets_conditions(trial, jump, error)) {
                return false;
            }
        }
    }
    const size_t stated = json_count(json_get(trial->proof, "jumps"));
    return (trial->jump_count == stated && stated < MOST_JUMPS) ||
           fail(error, "it has %zu jumps along x, and states %zu", trial->jump_count, stated);
}
