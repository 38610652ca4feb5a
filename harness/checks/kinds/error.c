#include "harness/checks/bounds.h"
#include "harness/judging/figures/figures.h"
#include "harness/judging/quantity.h"
#include "harness/truth/deviation.h"
#include "harness/truth/known.h"

typedef struct {
    Word field, quantity, norm;
    Flag relative;
} Keys;

static const Key KEYS[] = {
    {.keys = COMMON_CHECK_KEYS},
    {"field", KEY_CHOICE, "The field whose error is measured.", .naming = NAMES_A_FIELD,
     INTO(Keys, field)},
    {"quantity", KEY_CHOICE, "A scalar or a column of the history, in place of a field.",
     .naming = NAMES_A_QUANTITY, INTO(Keys, quantity)},
    {"norm", KEY_CHOICE,
     "The norm of the error. Give it to judge every row of a column, and not only the last.",
     "\"l2\"", .choices = ERROR_NORM_NAMES, INTO(Keys, norm)},
    {"relative", KEY_FLAG, "Divide by the same norm of the reference.", "false",
     INTO(Keys, relative)},
    {.keys = AGAINST_KEYS},
    {.keys = VIEW_KEYS},
    {.keys = BOUND_KEYS},
    {0}};

TYPED_KEYS(Keys, keys_of, KEYS)

static void read(Check *check) {
    const Keys k = keys_of(check, NULL);
    if (against_self(check)) {
        case_problem(check->c, json_get(check->node, "against"),
                     "one run has no error against itself; use a convergence check");
    }
    subject_read(check, (Subject){k.field, k.quantity});
    against_read(check, (Subject){k.field, k.quantity});
    bound_read(check);
}

static void resolve(const Check *check, const Run *run) {
    const Keys k = keys_of(check, NULL);
    const Subject subject = {k.field, k.quantity};
    against_resolve(check, run, subject);
    bound_resolve(check, run);
    bound_warn_if_tighter(
        check, run, json_text(against_known(check), "known"),
        against_own_error(check, run, subject, norm_named(k.norm.text), k.relative.value));
}

static void add_needs(const Check *check, const Run *run, Needs *needs) {
    const Word quantity = keys_of(check, NULL).quantity;
    needs->wants |= quantity.given ? quantity_wants(check->c, quantity.text) : 0;
    against_needs(check, run, needs);
}

static const char *subject_of(Judging *j) {
    const Keys k = keys_of(j->check, NULL);
    const Subject subject = {k.field, k.quantity};
    const bool has_norm =
        k.norm.given || !(k.quantity.given || view_keys(j->check, NULL).probe.given);
    return worded(j, "the %s%s%serror of %s", k.relative.value ? "relative " : "",
                  has_norm ? k.norm.text : "", has_norm ? " " : "", subject_words(j, subject));
}

static const char *claim(Judging *j) {
    return worded(j, "Against the %s, %s%s%s", against_name(j), subject_of(j), bound_words(j),
                  known_citation(j));
}

static void judge(Judging *j) {
    const Run *run = j->runs[0];
    const Keys k = keys_of(j->check, run);
    Comparison comparison;
    const Subject subject = {k.field, k.quantity};
    known_note_settings(j);
    if (!view_comparison(j, run, subject, &comparison)) {
        return;
    }
    const Deviation d = deviation_of(&comparison, norm_named(k.norm.text), k.relative.value);
    const char *id = worded(j, "%s%s-error-%s", k.relative.value ? "relative-" : "", k.norm.text,
                            subject_name(subject));
    const char *remark =
        isfinite(d.error) ? NULL : "the reference's norm is 0, or the error overflows";
    judge_measure(j,
                  (Measurement){run, id, subject_of(j), d.error, bound_of(j->check, run),
                                .place = d.place.text, .remark = remark, .rounding = d.rounding});
    show_deviation(j, run, &comparison, d.worst);
}

const CheckKind ERROR_CHECK = {
    .name = "error",
    .summary = "The error of a field or a number meets a bound.",
    .keys = KEYS,
    .has_gauge = true,
    .judges_start = true,
    .read = read,
    .resolve = resolve,
    .needs = add_needs,
    .claim = claim,
    .judge = judge,
};
