/* The proof of a solution: it solves its equations, and it is the solution that its file says. */
#include "harness/known/proof.h"

#include "harness/expression/algebra.h"
#include "harness/known/trial.h"

#include <math.h>

/* Each is a fraction of the size of the terms. Derivatives of a tree leave only rounding. Those of
 * a computed solution are central differences over STEP of the box, which leave about 1e-9. */
static const double ROUNDING = 1e-12;
static const double STEP = 1e-6;
static const double DIFFERENCING = 1e-7;
/* Gauss's rule meets a fractional power at the origin of a blast. */
static const double INTEGRATING = 1e-8;
/* A stated value has twelve digits. */
static const double STATING = 1e-10;

enum { PANELS = 32, STATED_POINTS = 16 };

static LocalState differenced(const Trial *trial, size_t index) {
    LocalState state = trial_point(trial, index);
    for (size_t a = 0; a < COORDINATES; a++) {
        if (trial->high[a] == trial->low[a]) {
            continue;
        }
        LocalState sides[] = {state, state};
        sides[0].place[a] -= STEP * (trial->high[a] - trial->low[a]);
        sides[1].place[a] += STEP * (trial->high[a] - trial->low[a]);
        sides[0] = trial_state(trial, sides[0].place);
        sides[1] = trial_state(trial, sides[1].place);
        for (size_t f = 0; f < KNOWN_FIELDS; f++) {
            state.slopes[a][f] =
                (sides[1].fields[f] - sides[0].fields[f]) / (sides[1].place[a] - sides[0].place[a]);
        }
    }
    return state;
}

/* Over the trial's points, with NaN for the largest of all. `states` is NULL for a closed form. */
static double largest(const Trial *trial, const Expression *tree, const LocalState *states) {
    const double *arrays[ARRAY_SLOTS] = {trial->points[0], trial->points[1], trial->points[2],
                                         trial->points[TIME_SLOT]};
    double values[TRIAL_POINTS] = {0};
    if (states == NULL) {
        expression_evaluate(tree, trial->k->values, arrays, TRIAL_POINTS, values);
    }
    double most = 0.0;
    for (size_t i = 0; i < TRIAL_POINTS && !isnan(most); i++) {
        const double size = fabs(states != NULL ? local_value(trial, tree, &states[i]) : values[i]);
        most = size <= most ? most : size;
    }
    return most;
}

static bool residuals_vanish(const Trial *trial, Error *error) {
    Known *k = trial->k;
    const bool computed = k->solver != NULL;
    AUTO_FREE LocalState *states = computed ? NEW(LocalState, TRIAL_POINTS) : NULL;
    for (size_t i = 0; computed && i < TRIAL_POINTS; i++) {
        states[i] = differenced(trial, i);
    }
    JSON_EACH(equation, known_equations(k)) {
        const Expression *left = known_parse(k, equation, computed ? trial->linear : NULL, error);
        if (left == NULL) {
            return false;
        }
        const double miss = largest(trial, left, states);
        const double size = largest(trial, expression_gross(&k->forest, left), states);
        if (!(miss <= (computed ? DIFFERENCING : ROUNDING) * size && isfinite(size))) {
            return fail(error, "the residual of %s is %.3g, in terms of size %.3g",
                        equation->string, miss, size);
        }
    }
    return true;
}

static double integral_along_x(const Trial *trial, const Expression *tree) {
    const Quadrature rule = gauss_legendre(MAX_QUADRATURE);
    double sum = 0.0;
    double from = trial->low[0];
    for (size_t piece = 0; piece <= trial->jump_count; piece++) {
        const double to =
            piece < trial->jump_count ? trial->jumps[piece].sides[0].place[0] : trial->high[0];
        const double width = (to - from) / (double)PANELS;
        for (size_t panel = 0; panel < PANELS; panel++) {
            for (size_t q = 0; q < rule.count; q++) {
                const LocalState state =
                    trial_on_line(trial, from + width * ((double)panel + rule.nodes[q]), 0.0);
                sum += width * rule.weights[q] * local_value(trial, tree, &state);
            }
        }
        from = to;
    }
    return sum;
}

/* NaN on failure. */
static double stated(const Trial *trial, const cJSON *node, const LocalState *state, Error *error) {
    const Expression *tree =
        node != NULL ? known_parse(trial->k, node, trial->linear, error) : NULL;
    if (node == NULL || tree != NULL) {
        describe(error, "an expression of the proof is missing, or is no number");
    }
    return tree != NULL ? local_value(trial, tree, state) : NAN;
}

static bool integrals_hold(const Trial *trial, Error *error) {
    const LocalState middle = trial_on_line(trial, trial->low[0], 0.0);
    JSON_EACH(integral, json_get(trial->k->root, "integrals")) {
        const cJSON *of = json_get(integral, "of");
        const double wanted = stated(trial, json_get(integral, "is"), &middle, error);
        if (isnan(wanted) || isnan(stated(trial, of, &middle, error))) {
            return false;
        }
        const double sum = integral_along_x(trial, known_parse(trial->k, of, trial->linear, error));
        if (!(fabs(sum - wanted) <= INTEGRATING * fabs(wanted))) {
            return fail(error, "the integral of %s is %.12g, and not %.12g", json_string(of), sum,
                        wanted);
        }
    }
    return true;
}

/* Moves a point to where "at" says. A position may depend on the time, so that comes first. */
static LocalState state_at(const Trial *trial, const cJSON *at, size_t index, Error *error) {
    LocalState state = trial_point(trial, index);
    for (size_t i = 0; i < COORDINATES; i++) {
        const size_t a = (i + TIME_SLOT) % COORDINATES;
        const cJSON *node = json_get(at, KNOWN_COORDINATES[a]);
        state.place[a] = node != NULL ? stated(trial, node, &state, error) : state.place[a];
    }
    return trial_state(trial, state.place);
}

static bool values_hold(const Trial *trial, const cJSON *statement, Error *error) {
    for (size_t i = 0; i < STATED_POINTS; i++) {
        const LocalState state = state_at(trial, json_get(statement, "at"), i, error);
        JSON_EACH(value, statement) {
            const int f = position_in(KNOWN_FIELD_NAMES, value->string);
            if (f < 0) { /* "at" */
                continue;
            }
            const double wanted = stated(trial, value, &state, error);
            if (isnan(wanted)) {
                return false;
            }
            if (!(fabs(state.fields[f] - wanted) <=
                  STATING * fabs(wanted) + 0.1 * ROUNDING * trial->sizes[f])) {
                return fail(error, "%s is %.12g at (%.6g, %.6g, %.6g) and t = %.6g, and not %.12g",
                            value->string, state.fields[f], state.place[0], state.place[1],
                            state.place[2], state.place[TIME_SLOT], wanted);
            }
        }
    }
    return true;
}

static bool statements_hold(const Trial *trial, Error *error) {
    const cJSON *const lists[] = {json_get(trial->k->root, "conditions"),
                                  json_get(trial->proof, "values")};
    for (size_t i = 0; i < COUNT(lists); i++) {
        JSON_EACH(statement, lists[i]) {
            if (!values_hold(trial, statement, error)) {
                return false;
            }
        }
    }
    const Jump *jump = trial->jumps;
    JSON_EACH(place, json_get(trial->proof, "jumps")) {
        const LocalState *side = &(jump++)->sides[0];
        const double x = stated(trial, place, side, error);
        if (!(fabs(side->place[0] - x) <= STATING * (trial->high[0] - trial->low[0]))) {
            return fail(error, "a jump is at x = %.12g, and not %.12g", side->place[0], x);
        }
    }
    return true;
}

/* It goes only as far as could give a refutation before `best`. */
static Refutation try_proof(Known *k, const cJSON *proof, Refutation best, Error *error) {
    AUTO_FREE Trial *trial = NEW(Trial, 1);
    if (!trial_begin(trial, k, proof, error)) {
        return BY_FORM;
    }
    if (!residuals_vanish(trial, error)) {
        return BY_RESIDUAL;
    }
    if (best > BY_JUMP && !jumps_hold(trial, error)) {
        return BY_JUMP;
    }
    if (best > BY_INTEGRAL && !integrals_hold(trial, error)) {
        return BY_INTEGRAL;
    }
    return best > BY_STATED_VALUE && !statements_hold(trial, error) ? BY_STATED_VALUE : NOT_REFUTED;
}

/* No residual says anything of a field that is in no equation. */
static bool is_in_an_equation(Known *k, size_t field, Error *error) {
    const Expression *fields[KNOWN_FIELDS] = {NULL};
    fields[field] =
        forest_add(&k->forest, (Expression){OP_UNKNOWN, .name = KNOWN_FIELD_NAMES[field]});
    JSON_EACH(equation, known_equations(k)) {
        const Expression *left = known_parse(k, equation, fields, error);
        if (left == NULL || left->has_unknown) {
            return true; /* a broken one is reported with its residual */
        }
    }
    return fail(error, "%s is in none of its equations", KNOWN_FIELD_NAMES[field]);
}

Refutation known_refute(Known *k, Error *error) {
    if (known_is_table(k)) {
        return table_refute(k, error);
    }
    const cJSON *proofs = json_get(k->root, "proofs");
    if (json_count(proofs) == 0 || json_count(known_equations(k)) == 0) {
        describe(error, "it needs \"equations\" and \"proofs\"");
        return BY_FORM;
    }
    for (size_t f = 0; f < KNOWN_FIELDS; f++) {
        if (known_has(k, (KnownField)f) && !is_in_an_equation(k, f, error)) {
            return BY_FORM;
        }
    }
    Refutation best = NOT_REFUTED;
    size_t index = 0;
    for (const cJSON *proof = proofs->child; proof != NULL && best > BY_RESIDUAL;
         proof = proof->next, index++) {
        Error own;
        const Refutation found = try_proof(k, proof, best, &own);
        if (found < best) {
            best = found;
            describe(error, "proofs[%zu]: %s", index, own.text);
        }
    }
    return best;
}
