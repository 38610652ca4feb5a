#include "harness/diagnosis/identities.h"

#include <float.h>
#include <math.h>

/* Single precision leaves differences and drifts between these sizes, in values of about 1. */
static const double LEAST_SINGLE_MISS = 1e-10;
static const double MOST_SINGLE_MISS = 1e-5;

/* Whether only checks that should hold to round-off fail, each by as much as single precision would
 * explain, and in no particular place. */
static bool looks_like_single_precision(const Group *g) {
    double largest = 0.0;
    for (size_t i = 0; i < g->count; i++) {
        const cJSON *check = g->members[i]->check;
        const Cause cause = kind_in_results(check)->cause;
        /* Such noise also moves stored numbers, and blurs the measurement of the terms. */
        if (i > 0 && (g->members[i]->cause >= MOVED_VALUE ||
                      kind_in_results(check)->compares_with_exact || is_inconclusive(check))) {
            continue;
        }
        if ((cause != BROKEN_IDENTITY && cause != BROKEN_INVARIANCE) ||
            (json_get(check, "places") != NULL &&
             !same_text(json_text(check, "places"), "everywhere"))) {
            return false;
        }
        JSON_EACH(measurement, json_get(check, "measurements")) {
            const double miss = is_failure(measurement) ? json_number(measurement, "value") : 0.0;
            if (!(fabs(miss) < MOST_SINGLE_MISS) ||
                (is_failure(measurement) && json_number(measurement, "margin") > -10.0)) {
                return false;
            }
            largest = fmax(largest, fabs(miss));
        }
    }
    return largest > LEAST_SINGLE_MISS;
}

/* The first check of the group whose quantity changes by one factor in every step, or NULL. */
static const cJSON *steady_drift_in(const Group *g) {
    for (size_t i = 0; g->members[0]->cause == BROKEN_IDENTITY && i < g->count; i++) {
        if (json_get(g->members[i]->check, "growth_per_step") != NULL) {
            return g->members[i]->check;
        }
    }
    return NULL;
}

static const char *quantity_of(const cJSON *check) {
    const char *quantity = json_text(json_get(check, "keys"), "quantity");
    return quantity[0] != '\0' ? quantity : "mass";
}

/* A leak of a steady size looks the same, so this is no more than a guess. */
static void add_weights(Text *text, const cJSON *check) {
    const double growth = json_number(check, "growth_per_step");
    const bool is_of_floats =
        fabs(growth) > LEAST_SINGLE_MISS && fabs(growth) < (double)FLT_EPSILON;
    text_printf(text,
                "a guess: the weights of the time stepping do not add up to 1%s, since every step "
                "multiplies %s by 1 %c %.2g",
                is_of_floats ? ", as when they are constants in single precision" : "",
                quantity_of(check), growth < 0.0 ? '-' : '+', fabs(growth));
}

bool add_guess_from_misses(Text *text, const Group *g, cJSON *finding) {
    const cJSON *drift = steady_drift_in(g);
    if (drift != NULL) {
        add_weights(text, drift);
    } else if (looks_like_single_precision(g)) {
        text_add(text, "a guess: some variable is kept in single precision, since every miss is of "
                       "the size of its rounding");
    } else {
        return false;
    }
    json_put_text(finding, "stage",
                  GENERAL_STAGES[drift != NULL ? IN_TIME_STEPPING : IN_PRECISION].name);
    json_put_flag(finding, "confirmed", false);
    return true;
}

static bool is_conservation(const cJSON *check) {
    return same_text(json_text(check, "kind"), "conservation") && !expects_failure(check);
}

/* Whether every check of a quantity's conservation in a case passes, and there is one. */
static bool conserves(const cJSON *entry, const char *quantity, bool *is_checked) {
    bool passes = true;
    *is_checked = false;
    JSON_EACH(check, json_get(entry, "checks")) {
        if (is_conservation(check) && same_text(quantity_of(check), quantity)) {
            *is_checked = true;
            passes = passes && has_passed(check);
        }
    }
    return *is_checked && passes;
}

static void add_other_quantities(Text *text, const cJSON *entry) {
    AUTO(words_free) Words kept = {0};
    JSON_EACH(check, json_get(entry, "checks")) {
        bool is_checked = false;
        if (is_conservation(check) && conserves(entry, quantity_of(check), &is_checked)) {
            words_add_once(&kept, quantity_of(check));
        }
    }
    if (kept.count > 0) {
        AUTO_FREE char *list = words_joined(&kept, " and ");
        text_printf(text, " That case does conserve %s.", list);
    }
}

static void add_periodic_case(Text *text, const Failure *lead, const cJSON *results) {
    const char *quantity = quantity_of(lead->check);
    const cJSON *keeping = NULL;
    JSON_EACH(entry, json_get(results, "cases")) {
        bool is_checked = false;
        if (!json_flag(entry, "periodic") || !have_same_solver(entry, lead->entry)) {
            continue;
        }
        if (conserves(entry, quantity, &is_checked)) {
            keeping = entry;
        } else if (is_checked) {
            return;
        }
    }
    if (keeping != NULL) {
        text_printf(text,
                    " %s has no walls and conserves %s, so a guess is that its flux through a wall "
                    "is not 0, by the wall's values or by the numerical flux.",
                    json_text(keeping, "name"), quantity);
    }
}

void add_what_is_conserved(Text *text, const Failure *lead, const cJSON *results) {
    if (lead->stage == NULL && lead->cause == BROKEN_IDENTITY && is_conservation(lead->check) &&
        !is_inconclusive(lead->check)) {
        add_other_quantities(text, lead->entry);
        add_periodic_case(text, lead, results);
    }
}
