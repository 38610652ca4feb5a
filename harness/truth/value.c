/* "against": 8, or "2/pi". The known value of a quantity or a probe, which may depend on t. It has
 * no word and no keys: it is what "against" means when it chooses no other kind. */
#include "harness/truth/reference.h"

static void read(Check *check) {
    const unsigned uses = USES_TIME | (view_keys(check, NULL).probe.given ? USES_SPACE : 0);
    const cJSON *node = against_keys(check, NULL).against.node;
    Written *value = check->reference_data = TAKE(&check->c->arena, Written, 1);
    *value = (Written){.node = node, .tree = scope_compile(check->c->scope, node, uses)};
}

static const Written *value_of(const Check *check) {
    return check->reference_data;
}

static bool fits(Judging *j, const Run *run, Field result) {
    return result.count == 1 ||
           judge_error(j, run, "%s has %zu components, and the known value is one number",
                       j->check->subject.field.text, result.count);
}

static bool sample(Judging *j, const Run *run, const Component *part, Function *function) {
    (void)part;
    return sample_expression(j, run, *value_of(j->check), function);
}

static const Expression *number(const Check *check) {
    return value_of(check)->tree;
}

static const char *details(Judging *j) {
    return as_written(j, value_of(j->check)->node);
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
