#include "harness/checks/histories.h"
#include "harness/checks/number.h"
#include "harness/checks/odd_one_out.h"
#include "harness/checks/same_input.h"
#include "harness/judging/figures/figures.h"
#include "harness/judging/worst_step.h"

typedef struct {
    Word over;
    Number rtol, atol;
} Keys;

static const Key KEYS[] = {
    {.keys = COMMON_CHECK_KEYS},
    {.keys = NUMBER_KEYS},
    {"over", KEY_TEXT, "The parameter that should not matter. By default the one that is swept.",
     .range = POSITIVE, INTO(Keys, over)},
    {"rtol", KEY_NUMBER, "The max − min allowed, as a fraction of the largest size.",
     .range = NOT_NEGATIVE, INTO(Keys, rtol)},
    {"atol", KEY_NUMBER, "The max − min allowed, in the number's units. It adds to that of rtol.",
     .range = NOT_NEGATIVE, INTO(Keys, atol)},
    {0}};

TYPED_KEYS(Keys, keys_of, KEYS)

static void read(Check *check) {
    const Keys k = keys_of(check, NULL);
    number_read(check);
    sweep_of_inputs_read(check, k.over);
    if (!k.rtol.given && !k.atol.given) {
        case_problem(check->c, check->node,
                     "give \"rtol\", \"atol\" or both; 0 asks for the same digits");
    }
}

static const char *claim(Judging *j) {
    const Keys k = keys_of(j->check, NULL);
    return worded(j, "Across the values of %s, %s varies by at most %s%s%s%s.",
                  j->check->over->name, number_named(j).what, as_written(j, k.atol.node),
                  k.atol.given && k.rtol.given ? " plus " : "", as_written(j, k.rtol.node),
                  k.rtol.given ? " of its size" : "");
}

/* The number in each run of the sweep, and how far apart two of them may be. */
typedef struct {
    const double *values;
    double atol;
    double rtol;
} Sweep;

static double allowed_between(const Sweep *sweep, double a, double b) {
    return sweep->atol + sweep->rtol * fmax(fabs(a), fabs(b));
}

static bool are_apart(const Sweep *sweep, double a, double b) {
    return fabs(a - b) > allowed_between(sweep, a, b);
}

static bool runs_agree(void *context, size_t a, size_t b) {
    const Sweep *sweep = context;
    return !are_apart(sweep, sweep->values[a], sweep->values[b]);
}

static const char *first_output_apart(Judging *j, const Sweep *sweep, const Run *a, const Run *b) {
    const size_t last = check_time_index(j->check, a);
    if (last < 2 || a->time_count != b->time_count) {
        return NULL; /* there is no earlier output to compare */
    }
    double agreed = NAN;
    for (size_t t = 0; t <= last && a->times[t] == b->times[t]; t++) {
        const double values[] = {number_in_output(j, a, t), number_in_output(j, b, t)};
        if (are_apart(sweep, values[0], values[1])) {
            return isnan(agreed)
                       ? worded(j, "it differs already in the output at t = %g", a->times[t])
                       : worded(j, "it first differs in the output at t = %g, and agrees at t = %g",
                                a->times[t], agreed);
        }
        agreed = isnan(values[0] + values[1]) ? agreed : a->times[t];
    }
    return NULL;
}

/* Both traces were read for the verdict, so reading them again records nothing. */
static const char *first_row_apart(Judging *j, const Sweep *sweep, const Run *a, const Run *b) {
    const char *column = j->check->subject.quantity.text;
    Trace traces[2];
    RowPairs pairs;
    if (!judge_trace(j, a, column, &traces[0]) || !judge_trace(j, b, column, &traces[1]) ||
        !pair_rows(&j->arena, &traces[0], &traces[1], 0.0, &pairs)) {
        return NULL;
    }
    for (size_t i = 0; i < pairs.own.on->count; i++) {
        if (are_apart(sweep, pairs.own.values[i], pairs.other.values[i])) {
            return worded(j, "its %s first differs in the history at t = %.9g", column,
                          pairs.own.on->coordinates[0][i]);
        }
    }
    return NULL;
}

/* For a sweep that fails: which run is the odd one out, and since when. With none, the two runs at
 * the ends of the spread are followed back. */
static const char *explanation(Judging *j, Sweep *sweep, size_t low, size_t high) {
    const Subject subject = j->check->subject;
    const size_t odd = odd_one_out(j->run_count, (RunComparison){runs_agree, sweep});
    const Run *a = j->runs[odd < j->run_count ? odd : high];
    const Run *b = j->runs[odd < j->run_count ? odd == 0 : low];
    const char *since = NULL;
    if (subject.field.given) {
        since = first_output_apart(j, sweep, a, b);
    } else if (!is_scalar(j->c, subject.quantity.text)) {
        since = first_row_apart(j, sweep, a, b);
    }
    const char *which = odd_one_words(j, odd);
    return worded(j, "%s%s%s%s", which != NULL ? "; " : "", which != NULL ? which : "",
                  since != NULL ? "; " : "", since != NULL ? since : "");
}

static void judge_values(Judging *j, const double *values, Rounding coarsest) {
    size_t low = 0;
    size_t high = 0;
    for (size_t i = 0; i < j->run_count; i++) {
        low = values[i] < values[low] || isnan(values[i]) ? i : low;
        high = values[i] > values[high] ? i : high;
    }
    const Keys k = keys_of(j->check, j->runs[j->run_count - 1]);
    Sweep sweep = {.values = values,
                   .atol = k.atol.given ? k.atol.value : 0.0,
                   .rtol = k.rtol.given ? k.rtol.value : 0.0};
    const Measurement number = number_named(j);
    const double size = fmax(fabs(values[low]), fabs(values[high]));
    if (!solver_can(j->c, KEEPS_EVERY_DIGIT) && values[low] == 0.0 && values[high] == 0.0) {
        judge_doubt(
            j, DOUBT_ALL_ZERO,
            worded(j, "%s is 0 in every run, so %s", number.what,
                   k.atol.given ? "the solver may never set it" : "its spread has no scale"));
    }
    const double allowed = allowed_between(&sweep, values[low], values[high]);
    Measurement m = {
        .id = worded(j, "%sspread-%s", k.atol.given ? "" : "relative-", number.id),
        .what = worded(j, "the %sspread of %s", k.atol.given ? "" : "relative ", number.what),
        .value = values[high] - values[low],
        .bound = at_most(allowed),
        .place = worded(j, "from %.9g with %s to %.9g with %s%s", values[low], j->runs[low]->label,
                        values[high], j->runs[high]->label,
                        runs_agree(&sweep, low, high) ? "" : explanation(j, &sweep, low, high)),
        .remark = j->check->subject.quantity.given ? history_remark(j->c) : NULL,
        .floating = k.atol.given && k.rtol.given,
        /* A tolerance of 0 asks only for the same printed number in every run. */
        .rounding = allowed == 0.0 ? (Rounding){0} : rounding_sum(coarsest, coarsest)};
    if (!k.atol.given) {
        m.value = relative_to(m.value, size);
        m.bound = at_most(sweep.rtol);
        m.rounding = rounding_divided(m.rounding, size);
    }
    judge_measure(j, m);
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
