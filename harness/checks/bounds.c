#include "harness/checks/bounds.h"

#include "harness/truth/published.h"

typedef struct {
    Number value, rtol, atol, min, max;
} BoundKeys;

const Key BOUND_KEYS[] = {
    {"value", KEY_NUMBER, "The number expected, or an object that names it in a table.",
     .keys = PUBLISHED_KEYS, INTO(BoundKeys, value)},
    {"rtol", KEY_NUMBER, "The distance allowed from value, as a fraction of it.",
     .range = NOT_NEGATIVE, INTO(BoundKeys, rtol)},
    {"atol", KEY_NUMBER, "The distance allowed from value. It adds to that of rtol.",
     .range = NOT_NEGATIVE, INTO(BoundKeys, atol)},
    {"min", KEY_NUMBER, "The least allowed.", INTO(BoundKeys, min)},
    {"max", KEY_NUMBER, "The most allowed.", INTO(BoundKeys, max)},
    {0}};

TYPED_KEYS(BoundKeys, keys_of, BOUND_KEYS)

void bound_read(Check *check) {
    const BoundKeys k = keys_of(check, NULL);
    check->pinned = k.value.given;
    if (cJSON_IsObject(k.value.node)) {
        check->published = published_read(check, k.value.node);
    }
    if (k.value.given == (k.min.given || k.max.given) ||
        k.value.given != (k.rtol.given || k.atol.given)) {
        case_problem(check->c, check->node,
                     "a bound is either \"value\" with \"rtol\", \"atol\" or both, or else "
                     "\"min\", \"max\" or both");
    }
}

void bound_resolve(const Check *check, const Run *run) {
    const BoundKeys k = keys_of(check, run);
    if (check->published != NULL) {
        bound_warn_if_tighter(check, run, published_resolve(check->published, run));
    }
    if (k.min.value > k.max.value) {
        case_problem(run->c, k.min.node, "%g is above the max of %g, so nothing can pass",
                     k.min.value, k.max.value);
    }
}

Bound bound_of(const Check *check, const Run *run) {
    const BoundKeys k = keys_of(check, run);
    if (!k.value.given) {
        return between(k.min.given ? k.min.value : -INFINITY, k.max.given ? k.max.value : INFINITY);
    }
    const double centre =
        check->published != NULL ? check->published->of_run[run->index] : k.value.value;
    const double allowed = fmax(0.0, k.atol.value) + fmax(0.0, k.rtol.value) * fabs(centre);
    return (Bound){.min = centre - allowed,
                   .max = centre + allowed,
                   .centre = centre,
                   .allowed = allowed,
                   .centred = true};
}

void bound_warn_if_tighter(const Check *check, const Run *run, OwnError own) {
    const Bound bound = bound_of(check, run);
    /* A tolerance that is worked out to be the own error may miss it by rounding. */
    if ((bound.centred ? bound.allowed : bound.max) < (1.0 - 1e-12) * own.size) {
        case_warning(check->c, check->node,
                     "the tolerance is tighter than the own error of %s, which is %.3g here, so a "
                     "right solver may fail and a wrong one pass",
                     own.of, own.size);
    }
}

const char *bound_words(Judging *j) {
    const BoundKeys k = keys_of(j->check, NULL);
    const PublishedValue *published = j->check->published;
    const char *words =
        published != NULL
            ? worded(j, " is the published value (%s)", published->citation)
            : worded(j, " is%s%s", k.value.given ? " " : "", as_written(j, k.value.node));
    const struct {
        const char *lead;
        Number key;
    } parts[] = {
        {"within rtol", k.rtol}, {"within atol", k.atol}, {"at least", k.min}, {"at most", k.max}};
    const char *joint = " ";
    for (size_t i = 0; i < COUNT(parts); i++) {
        if (parts[i].key.given) {
            words = worded(j, "%s%s%s %s", words, joint, parts[i].lead,
                           as_written(j, parts[i].key.node));
            joint = " and ";
        }
    }
    return worded(j, "%s.", words);
}
