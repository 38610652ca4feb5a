#include "harness/checks/orders/spacing.h"

typedef struct {
    Word over, h;
} Keys;

const Key SPACING_KEYS[] = {
    {"over", KEY_TEXT, "The parameter that is refined. By default the one that is swept.",
     .range = POSITIVE, INTO(Keys, over)},
    {"h", KEY_OWN,
     "The size of a cell or a step, as an expression, or mesh for the result's own. By default "
     "1/over.",
     .schema = "{\"type\": \"string\"}", INTO(Keys, h)},
    {0}};

TYPED_KEYS(Keys, keys_of, SPACING_KEYS)

/* "mesh" is the result's own spacing and "dt" is time.dt, unless the case defines those names. */
static bool h_is(const Check *check, const char *word) {
    return same_text(keys_of(check, NULL).h.text, word) && !scope_has(check->c->scope, word);
}

static const cJSON *formula_of_h(const Check *check) {
    const cJSON *dt = check->c->time.dt;
    return h_is(check, "dt") && dt != NULL ? dt : keys_of(check, NULL).h.node;
}

static double stated_h(const Check *check, const Run *run) {
    const cJSON *formula = formula_of_h(check);
    return formula != NULL ? run_value(run, formula) : 1.0 / swept_number(check, run);
}

double judged_h(Judging *j, const Run *run) {
    if (!h_is(j->check, "mesh")) {
        return stated_h(j->check, run);
    }
    Error error;
    const Support *on = points_of(j, run, &error);
    if (on == NULL) {
        judge_error(j, run, "h is to come from the mesh, and %s", error.text);
        return NAN;
    }
    return support_box(on).spacing;
}

/* A whole number counts cells, and any other is taken for their size. */
double expected_h(const Check *check, const Run *run) {
    if (!h_is(check, "mesh")) {
        return stated_h(check, run);
    }
    bool counts = true;
    for (size_t i = 0; i < check->over->count; i++) {
        const double value = json_value(check->over->values[i]);
        counts = counts && value == floor(value);
    }
    return counts ? 1.0 / swept_number(check, run) : swept_number(check, run);
}

const char *h_label(Judging *j) {
    const Word h = keys_of(j->check, NULL).h;
    return h.given ? as_written(j, h.node) : worded(j, "1/%s", j->check->over->name);
}

void spacing_read(Check *check, size_t least_runs) {
    const Keys k = keys_of(check, NULL);
    if (k.h.given && !h_is(check, "mesh")) {
        scope_compile(check->c->scope, formula_of_h(check), 0);
    }
    check_sweep(check, k.over, least_runs);
}

void spacing_resolve(const Check *check, const Run *run) {
    if (check->over == NULL || h_is(check, "mesh")) {
        return;
    }
    const Word given = keys_of(check, NULL).h;
    const cJSON *blamed = given.given ? given.node : check->node;
    const double h = stated_h(check, run);
    if (!(h > 0.0 && isfinite(h))) {
        case_problem(run->c, blamed, "h is %s with %s; give an \"h\" that is positive",
                     numeral(h, 6).text, run_name(run));
    } else if (parameter_value(check->over, run->index) != check->over->values[0] &&
               check_selects(check, &run->c->runs[run->index - check->over->stride]) &&
               stated_h(check, &run->c->runs[run->index - check->over->stride]) == h) {
        case_problem(run->c, blamed, "h does not change with %s, so there can be no order",
                     check->over->name);
    }
}
