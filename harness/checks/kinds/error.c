#include "harness/checks/bounds.h"
#include "harness/truth/against.h"

typedef struct {
    Word norm;
    Flag relative;
} Keys;

static const Key KEYS[] = {
    {.keys = COMMON_CHECK_KEYS},
    {.keys = SUBJECT_KEYS},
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
    against_read(check);
    if (check->reference->is_next_run) {
        case_problem(check->c, check->against,
                     "one run has no error against itself; use a convergence check");
    }
    bound_read(check);
}

static void resolve(const Check *check, const Run *run) {
    const Keys k = keys_of(check, NULL);
    against_resolve(check, run);
    bound_resolve(check, run);
    bound_warn_if_tighter(check, run,
                          against_own_error(check, run, norm_named(k.norm.text), k.relative.value));
}

static const char *error_words(Judging *j) {
    const Keys k = keys_of(j->check, NULL);
    const bool has_norm = k.norm.given || !subject_is_number(j->check);
    return worded(j, "the %s%s%serror of %s", k.relative.value ? "relative " : "",
                  has_norm ? k.norm.text : "", has_norm ? " " : "", subject_words(j));
}

static const char *claim(Judging *j) {
    return worded(j, "Against the %s, %s%s%s", against_name(j), error_words(j), bound_words(j),
                  against_citation(j));
}

static void judge(Judging *j) {
    const Run *run = j->runs[0];
    const Keys k = keys_of(j->check, run);
    Comparison comparison;
    against_record_settings(j);
    if (!view_comparison(j, run, &comparison)) {
        return;
    }
    const Deviation d = deviation_of(&comparison, norm_named(k.norm.text), k.relative.value);
    const char *id = worded(j, "%s%s-error-%s", k.relative.value ? "relative-" : "", k.norm.text,
                            subject_name(j->check->subject));
    const char *remark =
        isfinite(d.error) ? NULL : "the reference's norm is 0, or the error overflows";
    const Bound bound = bound_of(j->check, run);
    const bool asks_for_same_numbers = bound.max == 0.0 && j->check->reference->is_stored_output;
    judge_measure(j, (Measurement){.run = run,
                                   .id = id,
                                   .what = error_words(j),
                                   .value = d.error,
                                   .bound = bound,
                                   .place = d.place.text,
                                   .remark = remark,
                                   .rounding = asks_for_same_numbers ? (Rounding){0} : d.rounding});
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
    .claim = claim,
    .judge = judge,
};
