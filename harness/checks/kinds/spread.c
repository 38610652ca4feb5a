#include "harness/base/memory.h"
#include "harness/checks/number.h"
#include "harness/checks/orders.h"
#include "harness/checks/worst_step.h"

#include <stdlib.h>

static const Key KEYS[] = {
    {.keys = COMMON_CHECK_KEYS},
    {.keys = NUMBER_KEYS},
    {"over", KEY_TEXT, "The parameter that should not matter. By default the one that is swept.",
     .range = POSITIVE},
    {"rtol", KEY_NUMBER, "The max − min allowed, as a fraction of the largest size.",
     .required = true, .range = NOT_NEGATIVE},
    {0}};

static void read(Case *c, Check *check) {
    number_read(c, check);
    check_sweep(c, check, NULL, 2);
}

static void claim(const Judging *j, Text *text) {
    char *name = number_name(j);
    text_printf(text, "Across the values of %s, %s varies by at most ", j->check->over->name, name);
    claim_key(j, text, "rtol", "");
    text_add(text, " of its size.");
    free(name);
}

static void judge_values(Judging *j, const double *values) {
    size_t low = 0;
    size_t high = 0;
    for (size_t i = 0; i < j->run_count; i++) {
        low = values[i] < values[low] || isnan(values[i]) ? i : low;
        high = values[i] > values[high] ? i : high;
    }
    char *name = number_name(j);
    char *what = formatted("the relative spread of %s", name);
    char *ends = formatted("from %.9g with %s to %.9g with %s", values[low], j->runs[low]->label,
                           values[high], j->runs[high]->label);
    const double spread =
        relative_to(values[high] - values[low], fmax(fabs(values[low]), fabs(values[high])));
    if (case_is_external(j->c) && values[low] == 0.0 && values[high] == 0.0) {
        judge_warning(j, "%s is 0 in every run, so its spread has no scale", name);
    }
    const bool reported = case_is_external(j->c) && check_has(j->check, "quantity");
    judge_measure(j, &(Measurement){NULL, what, spread, at_most(check_number(j, "rtol")),
                                    .place = ends,
                                    .remark = reported ? "as the solver reported it" : NULL});
    cJSON *table =
        table_add(j, name, (const char *const[]){"run", "value", "above the least", NULL});
    for (size_t i = 0; i < j->run_count; i++) {
        table_row(table, j->runs[i]->label, (const double[]){values[i], values[i] - values[low]},
                  2);
    }
    free(ends);
    free(what);
    free(name);
}

static void judge(Judging *j) {
    double *values = NEW(double, j->run_count);
    bool measured = true;
    for (size_t i = 0; i < j->run_count; i++) {
        Measurement measurement = {0};
        Place place;
        measured = number_measure(j, j->runs[i], &measurement, &place) && measured;
        values[i] = measurement.value;
    }
    if (measured) {
        judge_values(j, values);
    }
    free(values);
}

const CheckKind SPREAD_CHECK = {
    .name = "spread",
    .summary = "A number hardly changes across a sweep.",
    .keys = KEYS,
    .judges_start = true,
    .read = read,
    .claim = claim,
    .judge = judge,
};
