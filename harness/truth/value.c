/* "against": 8, or "2/pi". The known value of a quantity or a probe, which may depend on t. It has
 * no word and no keys: it is what "against" means when it chooses no other kind. */
#include "harness/truth/reference.h"

static void read(Check *check) {
    const unsigned uses = USES_TIME | (view_keys(check, NULL).probe.given ? USES_SPACE : 0);
    scope_compile(check->c->scope, check->against, uses);
}

static bool fits(Judging *j, const Run *run, Field result) {
    return result.count == 1 ||
           judge_error(j, run, "%s has %zu components, and the known value is one number",
                       j->check->subject.field.text, result.count);
}

static bool sample(Judging *j, const Run *run, const Component *part, Function *function) {
    (void)part;
    return sample_expression(j, run, j->check->against, function);
}

static const Expression *number(const Check *check) {
    return scope_compile(check->c->scope, check->against, ~0U);
}

static const char *details(Judging *j) {
    return as_written(j, j->check->against);
}

const Reference VALUE_REFERENCE = {
    .name = "known value",
    .sample = sample,
    .read = read,
    .fits = fits,
    .has_quantities = true,
    .gauss_points = 4,
    .number = number,
    .details = details,
};
