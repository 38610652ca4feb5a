/* Invariance under a parameter that bounds a norm of the difference, and not each point. */
#include "harness/checks/histories.h"
#include "harness/checks/invariance/invariance.h"
#include "harness/truth/against.h"

typedef struct {
    Word norm;
    Number max;
    Flag relative;
} Keys;

const Key BY_NORM_KEYS[] = {
    {"norm", KEY_CHOICE, "Under parameter: bound this norm of the difference, and not each point.",
     .choices = ERROR_NORM_NAMES, INTO(Keys, norm)},
    {"max", KEY_NUMBER, "The most that this norm may be.", .range = POSITIVE, INTO(Keys, max)},
    {"relative", KEY_FLAG, "Divide it by the same norm of the first run's field.", "false",
     INTO(Keys, relative)},
    {0}};

TYPED_KEYS(Keys, keys_of, BY_NORM_KEYS)

bool is_by_norm(const Check *check) {
    return json_get(check->node, "norm") != NULL;
}

void by_norm_read(const Check *check) {
    const Keys k = keys_of(check, NULL);
    const AgreementKeys others = agreement_keys(check, NULL);
    if (k.norm.given != k.max.given || (k.relative.given && !k.norm.given)) {
        case_problem(check->c, check->node, "a bound on a norm needs both \"norm\" and \"max\"");
    } else if (k.norm.given && (others.atol.given || others.rtol.given || others.peak_rtol.given ||
                                held_histories(check).given)) {
        case_problem(check->c, k.norm.node,
                     "tolerances and \"histories\" hold point by point, so give them a check of "
                     "their own");
    }
}

const char *by_norm_words(Judging *j) {
    const Keys k = keys_of(j->check, NULL);
    return worded(j, " within %s in the %s%s norm.", as_written(j, k.max.node),
                  k.relative.value ? "relative " : "", k.norm.text);
}

static Deviation difference_of(Keys k, Field own, Field other) {
    const Comparison both = {.result = own, .reference = other, .reference_is_rounded = true};
    return deviation_of(&both, norm_named(k.norm.text), k.relative.value);
}

bool agrees_by_norm(const Check *check, const Run *run, Field own, Field other) {
    const Keys k = keys_of(check, run);
    return difference_of(k, own, other).error <= k.max.value;
}

void judge_by_norm(Judging *j, const Run *run, const char *name, Field own, Field other,
                   Counterpart counterpart) {
    if (!require_counterpart(j, run, own, &other, counterpart.name)) {
        return;
    }
    const Keys k = keys_of(j->check, run);
    const Deviation d = difference_of(k, own, other);
    const Measurement measurement = {
        .run = run,
        .id =
            worded(j, "%s%s-difference-%s", k.relative.value ? "relative-" : "", k.norm.text, name),
        .what = worded(j, "the %s%s norm of the difference in %s from the %s",
                       k.relative.value ? "relative " : "", k.norm.text, name, counterpart.name),
        .value = d.error,
        .bound = at_most(k.max.value),
        .place = d.place.text,
        .rounding = d.rounding};
    if (!judge_measure(j, measurement)) {
        show_comparison(j, run, own, other, counterpart.name, d.worst);
    }
}
