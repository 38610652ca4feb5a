#include "harness/known/trial.h"

#include "harness/expression/algebra.h"

#include <math.h>
#include <string.h>

/* A LocalState has the slots after the settings, in the order of its members. */
enum {
    PLACE_SLOTS = KNOWN_SLOTS,
    FIELD_SLOTS = PLACE_SLOTS + COORDINATES,
    SLOPE_SLOTS = FIELD_SLOTS + KNOWN_FIELDS,
    ALL_SLOTS = SLOPE_SLOTS + COORDINATES * KNOWN_FIELDS
};

static const Expression *variable(Forest *forest, size_t slot) {
    return forest_add(forest, (Expression){OP_VARIABLE, 0.0, slot});
}

/* At the place itself, sin(x − place) is x − place to two derivatives. It stands for that because
 * its gross size there is 0. The difference's would be 2|x|, and times a slope would hide any
 * residual. */
static const Expression *linear_field(Forest *forest, size_t field) {
    const Expression *sum = variable(forest, FIELD_SLOTS + field);
    for (size_t a = 0; a < COORDINATES; a++) {
        const Expression *slope = variable(forest, SLOPE_SLOTS + a * KNOWN_FIELDS + field);
        const Expression *offset = expression_of(forest, OP_SUBTRACT, variable(forest, a),
                                                 variable(forest, PLACE_SLOTS + a));
        sum = expression_of(
            forest, OP_ADD, sum,
            expression_of(forest, OP_MULTIPLY, slope, expression_call(forest, "sin", offset)));
    }
    return sum;
}

double local_value(const Trial *trial, const Expression *tree, const LocalState *state) {
    double values[ALL_SLOTS];
    memcpy(values, trial->k->values, sizeof trial->k->values);
    memcpy(values, state->place, sizeof state->place);
    memcpy(values + PLACE_SLOTS, state->place, sizeof state->place);
    memcpy(values + FIELD_SLOTS, state->fields, sizeof state->fields);
    memcpy(values + SLOPE_SLOTS, state->slopes, sizeof state->slopes);
    return expression_value(tree, values);
}

LocalState trial_state(const Trial *trial, const double *place) {
    const Known *k = trial->k;
    LocalState state = {{place[0], place[1], place[2], place[TIME_SLOT]}};
    if (k->solver != NULL) {
        k->solver->sample(k->solved, place, state.fields);
    }
    for (size_t f = 0; f < KNOWN_FIELDS; f++) {
        if (k->fields[f] != NULL) {
            state.fields[f] = local_value(trial, k->fields[f], &state);
        } else if (!known_has(k, (KnownField)f)) {
            state.fields[f] = 0.0;
        }
    }
    return state;
}

LocalState trial_point(const Trial *trial, size_t index) {
    double place[COORDINATES];
    for (size_t a = 0; a < COORDINATES; a++) {
        place[a] = trial->points[a][index];
    }
    return trial_state(trial, place);
}

LocalState trial_on_line(const Trial *trial, double x, double later) {
    double place[COORDINATES] = {x};
    for (size_t a = 1; a < COORDINATES; a++) {
        place[a] = 0.5 * (trial->low[a] + trial->high[a]);
    }
    place[TIME_SLOT] += later;
    return trial_state(trial, place);
}

static bool choose_settings(Known *k, const cJSON *with, Error *error) {
    const Choices choices = known_choices(&k->arena, with);
    bool good = known_reset(k, error);
    for (size_t i = 0; good && i < choices.count; i++) {
        double *slot = known_slot(k, choices.items[i].name, error);
        good = slot != NULL && !isnan(*slot = known_number(k, choices.items[i].node, error));
    }
    const char *blamed = NULL;
    return good && known_settle(k, &blamed, error);
}

static bool read_box(Trial *trial, Error *error) {
    Known *k = trial->k;
    const unsigned axes = ((1U << k->dimensions) - 1U) | known_uses(k, ~0U);
    for (size_t a = 0; a < COORDINATES; a++) {
        const char *name = KNOWN_COORDINATES[a];
        const cJSON *own = json_get(json_get(trial->proof, "box"), name);
        const cJSON *ends = own != NULL ? own : json_get(json_get(k->root, "box"), name);
        if (!(axes >> a & 1U)) {
            continue;
        }
        if (json_count(ends) == 2) {
            trial->low[a] = known_number(k, ends->child, error);
            trial->high[a] = known_number(k, ends->child->next, error);
        }
        if (!(trial->low[a] < trial->high[a])) {
            return fail(error, "box.%s: expected two numbers, the lower first", name);
        }
    }
    return true;
}

bool trial_begin(Trial *trial, Known *k, const cJSON *proof, Error *error) {
    *trial = (Trial){k, proof};
    if (!choose_settings(k, json_get(proof, "with"), error) || !read_box(trial, error)) {
        return false;
    }
    for (size_t f = 0; f < KNOWN_FIELDS; f++) {
        trial->linear[f] = known_has(k, (KnownField)f) ? linear_field(&k->forest, f) : NULL;
    }
    /* Multiples of these roots fill a box evenly, and fall into step with no wave. */
    const double strides[COORDINATES] = {sqrt(2.0), sqrt(3.0), sqrt(5.0), sqrt(7.0)};
    for (size_t i = 0; i < TRIAL_POINTS; i++) {
        for (size_t a = 0; a < COORDINATES; a++) {
            trial->points[a][i] = trial->low[a] + (trial->high[a] - trial->low[a]) *
                                                      fmod(strides[a] * (double)(i + 1), 1.0);
        }
        const LocalState state = trial_point(trial, i);
        for (size_t f = 0; f < KNOWN_FIELDS; f++) {
            trial->sizes[f] = fmax(trial->sizes[f], fabs(state.fields[f]));
        }
    }
    return true;
}
