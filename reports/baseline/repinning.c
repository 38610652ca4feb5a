/* A pinned value that was brought up to date lets no more through than it did. Any other move of a
 * band does, so each doubt here leaves the move to be listed as a loosening. */
#include "reports/baseline/comparison.h"

#include <math.h>

/* The bound as a run resolved it. */
typedef struct {
    double value;
    double rtol;
    double atol;
} Pin;

static Pin pin_of(const cJSON *judged) {
    const cJSON *numbers = json_get(judged, "numbers");
    return (Pin){.value = json_number(numbers, "value"),
                 .rtol = fmax(0.0, json_number(numbers, "rtol")),
                 .atol = fmax(0.0, json_number(numbers, "atol"))};
}

static double allowed_around(const Pin *pin, double value) {
    return pin->atol + pin->rtol * fabs(value);
}

/* A published value or an expression is a claim about the truth, and is never re-pinned. */
static bool is_plain_pin(const cJSON *check) {
    return cJSON_IsNumber(json_get(json_get(check, "keys"), "value")) && !expects_failure(check);
}

/* Whether the new value is what the solver now gives, and not one that only brings that in reach.
 * Half of the tolerance is room for a value that was typed with few digits. */
static bool follows_the_solver(const cJSON *check, const Pin *before, const Pin *after) {
    const double slack =
        0.5 * fmin(allowed_around(before, before->value), allowed_around(after, after->value));
    double least = INFINITY;
    double most = -INFINITY;
    JSON_EACH(m, json_get(check, "measurements")) {
        least = fmin(least, json_number(m, "value"));
        most = fmax(most, json_number(m, "value"));
    }
    return after->value >= least - slack && after->value <= most + slack;
}

static bool is_repinned_in_each_run(const Comparison *c, const cJSON *old, const cJSON *new) {
    const Matcher matcher = matcher_for(c, json_get(new, "judged"), false);
    bool repinned = json_first(json_get(old, "judged")) != NULL;
    JSON_EACH(run, json_get(old, "judged")) {
        const Pin before = pin_of(run);
        const Pin after = pin_of(matcher_find(&matcher, run));
        repinned = repinned && after.rtol <= before.rtol && after.atol <= before.atol &&
                   follows_the_solver(new, &before, &after);
    }
    return repinned;
}

/* Results with very many draws record only the first run, so a tolerance that may vary from run to
 * run must at least be written as it was. */
static bool has_comparable_tolerances(const cJSON *old_keys, const cJSON *new_keys) {
    bool comparable = true;
    for (const char *const *key = WORD_LIST("rtol", "atol"); *key != NULL; key++) {
        const cJSON *after = json_get(new_keys, *key);
        comparable =
            comparable && (!cJSON_IsString(after) || json_equal(json_get(old_keys, *key), after));
    }
    return comparable;
}

bool note_if_repinned(const Comparison *c, const cJSON *old, const cJSON *new) {
    const cJSON *old_keys = json_get(old, "keys");
    const cJSON *new_keys = json_get(new, "keys");
    const double before = json_number(old_keys, "value");
    const double after = json_number(new_keys, "value");
    if (!is_plain_pin(old) || !is_plain_pin(new) || before == after ||
        !has_comparable_tolerances(old_keys, new_keys) || !is_repinned_in_each_run(c, old, new)) {
        return false;
    }
    AUTO(text_free) Text words = {0};
    add_change_words(&words, before, after);
    cJSON *change =
        note_change(c, REPINNED, "the value pinned for %s went %s",
                    json_text(json_first(json_get(new, "measurements")), "what"), words.data);
    json_put_number(change, "before", before);
    json_put_number(change, "after", after);
    json_put_number(change, "weight", fmin(HEAVIEST, fabs(after / before - 1.0)));
    return true;
}
