#include "harness/checks/number.h"
#include "harness/checks/same_input.h"
#include "harness/judging/figures/figures.h"
#include "harness/judging/worst_step.h"

typedef struct {
    Word over;
    Number rtol;
} Keys;

static const Key KEYS[] = {
    {.keys = COMMON_CHECK_KEYS},
    {.keys = NUMBER_KEYS},
    {"over", KEY_TEXT, "The parameter that should not matter. By default the one that is swept.",
     .range = POSITIVE, INTO(Keys, over)},
    {"rtol", KEY_NUMBER, "The max − min allowed, as a fraction of the largest size.",
     .required = true, .range = NOT_NEGATIVE, INTO(Keys, rtol)},
    {0}};

TYPED_KEYS(Keys, keys_of, KEYS)

static void read(Check *check) {
    number_read(check);
    sweep_of_inputs_read(check, keys_of(check, NULL).over);
}

static const char *claim(Judging *j) {
    return worded(j, "Across the values of %s, %s varies by at most %s of its size.",
                  j->check->over->name, number_named(j).what,
                  as_written(j, keys_of(j->check, NULL).rtol.node));
}

static void judge_values(Judging *j, const double *values, Rounding coarsest) {
    size_t low = 0;
    size_t high = 0;
    for (size_t i = 0; i < j->run_count; i++) {
        low = values[i] < values[low] || isnan(values[i]) ? i : low;
        high = values[i] > values[high] ? i : high;
    }
    const Measurement number = number_named(j);
    const char *ends = worded(j, "from %.9g with %s to %.9g with %s", values[low],
                              j->runs[low]->label, values[high], j->runs[high]->label);
    const double size = fmax(fabs(values[low]), fabs(values[high]));
    if (!solver_can(j->c, KEEPS_EVERY_DIGIT) && values[low] == 0.0 && values[high] == 0.0) {
        judge_doubt(j, DOUBT_ALL_ZERO,
                    worded(j, "%s is 0 in every run, so its spread has no scale", number.what));
    }
    const double rtol = keys_of(j->check, j->runs[j->run_count - 1]).rtol.value;
    /* An rtol of 0 asks only for the same printed number in every run. */
    const Rounding rounding = rtol == 0.0 || size == 0.0
                                  ? (Rounding){0}
                                  : rounding_divided(rounding_sum(coarsest, coarsest), size);
    judge_measure(
        j, (Measurement){.id = worded(j, "relative-spread-%s", number.id),
                         .what = worded(j, "the relative spread of %s", number.what),
                         .value = relative_to(values[high] - values[low], size),
                         .bound = at_most(rtol),
                         .place = ends,
                         .remark = j->check->subject.quantity.given ? history_remark(j->c) : NULL,
                         .rounding = rounding});
    cJSON *table =
        table_add(j, number.what, (const char *const[]){"run", "value", "above the least", NULL});
    for (size_t i = 0; i < j->run_count; i++) {
        table_row(table, j->runs[i]->label, (const double[]){values[i], values[i] - values[low]},
                  2);
    }
}

static void judge(Judging *j) {
    double *values = TAKE(&j->arena, double, j->run_count);
    Rounding coarsest = {0};
    const size_t before = j->arena.count;
    bool measured = true;
    for (size_t i = 0; i < j->run_count; i++) {
        Measurement measurement = {0};
        measured = number_measure(j, j->runs[i], NULL, &measurement) && measured;
        values[i] = measurement.value;
        coarsest = measurement.rounding.most > coarsest.most ? measurement.rounding : coarsest;
        arena_rewind(&j->arena, before);
    }
    if (measured) {
        judge_values(j, values, coarsest);
        require_different_inputs(j);
    }
}

const CheckKind SPREAD_CHECK = {
    .name = "spread",
    .summary = "A number hardly changes across a sweep.",
    .keys = KEYS,
    .judges_start = true,
    .read = read,
    .resolve = sweep_of_inputs_resolve,
    .claim = claim,
    .judge = judge,
};
