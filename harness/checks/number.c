#include "harness/checks/number.h"

#include "harness/judging/figures/figures.h"
#include "harness/judging/figures/growth_plot.h"
#include "harness/judging/trace.h"
#include "harness/judging/view.h"
#include "harness/judging/worst_step.h"

typedef struct {
    Word reduce, norm;
    Flag relative;
} NumberKeys;

const Key NUMBER_KEYS[] = {
    {"quantity", KEY_CHOICES,
     "A column of the history, or a scalar. A list makes a check for each.",
     .naming = NAMES_A_QUANTITY},
    {"reduce", KEY_CHOICE,
     "Take its least, its greatest, its mean or its exponential growth rate over the run, and not "
     "its last value.",
     .choices = REDUCTION_NAMES, INTO(NumberKeys, reduce)},
    {"relative", KEY_FLAG, "Divide the column by its first value.", "false",
     INTO(NumberKeys, relative)},
    {.keys = WINDOW_KEYS},
    {"field", KEY_CHOICES, "A field or a list of them, in place of a quantity.",
     .naming = NAMES_A_FIELD},
    {"norm", KEY_CHOICE, "How the field becomes a number.", "\"l2\"", .choices = NORM_NAMES,
     INTO(NumberKeys, norm)},
    {.keys = VIEW_KEYS},
    {0}};

TYPED_KEYS(NumberKeys, keys_of, NUMBER_KEYS)

static bool is_growth_rate(const Check *check) {
    return same_text(keys_of(check, NULL).reduce.text, "growth_rate");
}

static void refuse_key(const Check *check, const cJSON *node, bool of_field) {
    if (document_origin(&check->c->document, node) != NULL && !cJSON_IsFalse(node)) {
        case_problem(check->c, node, "it applies to a %s, and this check has a %s",
                     of_field ? "quantity" : "field", of_field ? "field" : "quantity");
    }
}

void number_read(const Check *check) {
    const NumberKeys k = keys_of(check, NULL);
    const ViewKeys view = view_keys(check, NULL);
    const cJSON *const of_quantity[] = {k.reduce.node, k.relative.node};
    const cJSON *const of_field[] = {k.norm.node,     view.region.node, view.cut.node,
                                     view.probe.node, view.frame.node,  view.up_to_constant.node};
    const Subject subject = check->subject;
    if (!require_one_subject(check)) {
        return;
    }
    for (size_t i = 0; i < (subject.field.given ? COUNT(of_quantity) : COUNT(of_field)); i++) {
        refuse_key(check, subject.field.given ? of_quantity[i] : of_field[i], subject.field.given);
    }
    if (is_scalar(check->c, subject.quantity.text) && (k.reduce.given || k.relative.value)) {
        case_problem(check->c, subject.quantity.node,
                     "a scalar is one number, so it has no \"reduce\" or \"relative\"");
    }
    if (is_growth_rate(check) && k.relative.value) {
        case_problem(check->c, k.relative.node,
                     "a growth rate is the same in any unit; leave this out");
    }
    if (!k.reduce.given && !k.relative.value) {
        window_refuse(check, "give it a column as its \"quantity\", and a \"reduce\"");
    }
    view_read(check, subject.field.node);
}

/* With its sign, unless a norm is asked for. */
static bool is_plain_probe(const Judging *j) {
    return view_keys(j->check, NULL).probe.given && !keys_of(j->check, NULL).norm.given;
}

Measurement number_named(Judging *j) {
    const NumberKeys k = keys_of(j->check, NULL);
    const Subject subject = j->check->subject;
    const Written at = j->check->common.at;
    if (is_plain_probe(j)) {
        return (Measurement){.id = worded(j, "probe-%s", subject.field.text),
                             .what = view_words(j, NULL, subject.field.text)};
    }
    if (is_scalar(j->c, subject.quantity.text)) {
        return (Measurement){.id = subject.quantity.text, .what = subject.quantity.text};
    }
    if (subject.field.given) {
        return (Measurement){.id = worded(j, "%s-%s", k.norm.text, subject.field.text),
                             .what = view_words(j, k.norm.text, subject.field.text)};
    }
    const char *window = window_words(j);
    const char *span = worded(j, "%s%s", window,
                              at.given            ? " up to t = "
                              : window[0] == '\0' ? " over the run"
                                                  : "");
    if (is_growth_rate(j->check)) {
        return (Measurement){.id = worded(j, "growth-rate-%s", subject.quantity.text),
                             .what = worded(j, "the growth rate of %s%s%s", subject.quantity.text,
                                            span, as_written(j, at.node))};
    }
    const char *extreme = same_text(k.reduce.text, "min")   ? "least"
                          : same_text(k.reduce.text, "max") ? "greatest"
                                                            : "mean";
    const char *moment = at.given            ? " at t = "
                         : window[0] == '\0' ? " at the end"
                                             : " at the end of the window";
    return (Measurement){.id = worded(j, "%s%s%s", k.reduce.given ? worded(j, "%s-", extreme) : "",
                                      subject.quantity.text, k.relative.value ? "-relative" : ""),
                         .what = worded(j, "%s%s%s%s%s",
                                        k.reduce.given ? worded(j, "the %s ", extreme) : "",
                                        subject.quantity.text,
                                        k.relative.value ? " relative to its first value" : "",
                                        k.reduce.given ? span : moment, as_written(j, at.node))};
}

/* A mean under 1e-5 of the peak may be only the rounding of six printed digits. */
static void warn_of_lost_mean(Judging *j, const Run *run, const char *name) {
    const Snapshot *snapshot = judged_snapshot(j, run);
    const Field raw = snapshot_field(&j->arena, snapshot, name);
    if (fabs(field_norm(raw, NORM_MEAN, NULL)) > 1e-5 * field_norm(raw, NORM_LINF, NULL)) {
        judge_warning(j,
                      "the %s is judged less its mean, which is not 0; for the raw column "
                      "add \"up_to_constant\": false, or true if this is meant",
                      name);
    }
}

/* The verdict comes before the picture, since a failure has room for more of those. */
static void judge_if_bounded(Judging *j, Measurement m, const Bound *bound) {
    if (bound != NULL) {
        m.bound = *bound;
        judge_measure(j, m);
    }
}

/* A scalar is a field of one point. */
static bool measure_field(Judging *j, const Run *run, const Bound *bound, Measurement *m) {
    const char *name = j->check->subject.field.text;
    Field field;
    if (!view_subject(j, run, &field)) {
        return false;
    }
    if (loses_its_mean_unasked(j->check, name)) {
        warn_of_lost_mean(j, run, name);
    }
    if (is_plain_probe(j) || j->check->subject.quantity.given) {
        if (field.count != 1) {
            return judge_error(j, run,
                               "%s has %zu components; probe one, such as %s, or give a \"norm\"",
                               name, field.count, field.parts[0].name);
        }
        m->value = field.parts[0].values[0];
        m->rounding = rounding_of(&field.parts[0].kept, m->value);
        judge_if_bounded(j, *m, bound);
        return true;
    }
    Spot spot;
    const Norm norm = norm_named(keys_of(j->check, run).norm.text);
    m->value = field_norm(field, norm, &spot);
    m->rounding = rounding_of_norm(field, field, norm);
    m->place =
        worded(j, "%s", spot_place(norm == NORM_MIN ? "least" : "largest", field, spot).text);
    judge_if_bounded(j, *m, bound);
    picture_field(j, run, field, spot);
    return true;
}

/* Of a row's value or, if `relative`, of its ratio to the first. */
static Rounding rounding_in_row(const Trace *trace, size_t row, bool relative) {
    const Rounding own = series_rounding(trace->series, row);
    if (!relative) {
        return own;
    }
    if (row == trace->first_row) {
        return (Rounding){0};
    }
    Rounding of_first = series_rounding(trace->series, trace->first_row);
    of_first.most *= fabs(series_at(trace->series, row) / trace->unit);
    return rounding_divided(rounding_sum(own, of_first), trace->unit);
}

static void take_mean(const Trace *trace, bool relative, Measurement *m) {
    const double count = (double)(trace->rows - trace->first_row);
    m->history = NULL; /* no one row has it */
    m->value = 0.0;
    for (size_t row = trace->first_row; row < trace->rows; row++) {
        m->value += series_at(trace->series, row) / trace->unit;
        m->rounding = rounding_sum(m->rounding, rounding_in_row(trace, row, relative));
    }
    m->value /= count;
    m->rounding = rounding_divided(m->rounding, count);
}

static void take_extreme(const Trace *trace, size_t first_row, double sign, bool relative,
                         Measurement *m) {
    WorstStep extreme = worst_step_under(INFINITY);
    for (size_t row = first_row; row < trace->rows; row++) {
        worst_step_add_rounded(&extreme, row, sign * series_at(trace->series, row) / trace->unit,
                               rounding_in_row(trace, row, relative));
    }
    m->value = sign * extreme.value;
    m->row = extreme.row;
    m->rounding = extreme.rounding;
    m->rounding.most = extreme.most - extreme.value;
}

static bool measure_growth(Judging *j, const Run *run, const Trace *trace, const Bound *bound,
                           Measurement *m) {
    Growth growth;
    Error error;
    if (!growth_fit(trace->series, trace->first_row, trace->rows, &growth, &error)) {
        return judge_without_number(j, UNSOUND, run, "%s", error.text);
    }
    m->value = growth.rate;
    m->rounding = growth.rounding;
    m->place = worded(j, "from %zu rows, whose logarithms are within %s of the line",
                      trace->rows - trace->first_row, numeral(growth.furthest, 2).text);
    judge_if_bounded(j, *m, bound);
    plot_growth(j, run, trace, &growth);
    return true;
}

static bool measure_column(Judging *j, const Run *run, const Bound *bound, Measurement *m) {
    const NumberKeys k = keys_of(j->check, run);
    const char *name = j->check->subject.quantity.text;
    Trace trace;
    if (!judge_column(j, run, name, &trace)) {
        return false;
    }
    trace.series.is_amount = bound == NULL;
    if (is_growth_rate(j->check)) {
        return measure_growth(j, run, &trace, bound, m);
    }
    m->history = trace.series.history;
    trace.unit = k.relative.value ? series_at(trace.series, trace.first_row) : 1.0;
    if (same_text(k.reduce.text, "mean")) {
        take_mean(&trace, k.relative.value, m);
    } else {
        take_extreme(&trace, k.reduce.given ? trace.first_row : trace.rows - 1,
                     same_text(k.reduce.text, "min") ? -1.0 : 1.0, k.relative.value, m);
    }
    judge_if_bounded(j, *m, bound);
    cJSON *plot = plot_shared(j, worded(j, "%s against time", name), "t",
                              worded(j, k.relative.value ? "%s / its first value" : "%s", name));
    plot_trace(plot, run_name(run), &trace);
    if (k.reduce.given && m->history != NULL && j->run_count == 1) {
        plot_mark_row(plot, &trace, m->row);
    }
    return true;
}

bool number_measure(Judging *j, const Run *run, const Bound *bound, Measurement *measurement) {
    const Word quantity = j->check->subject.quantity;
    measurement->run = run;
    measurement->of_data = true;
    measurement->remark = quantity.given ? history_remark(j->c) : NULL;
    return quantity.given && !is_scalar(j->c, quantity.text)
               ? measure_column(j, run, bound, measurement)
               : measure_field(j, run, bound, measurement);
}

double number_in_output(Judging *j, const Run *run, size_t time_index) {
    Solution *main = solution_find(j->solutions[run->index], &MAIN_SOLVE);
    const Snapshot *snapshot = dataset_snapshot(&main->dataset, time_index, IGNORED_ERROR);
    Field field;
    if (snapshot == NULL ||
        !view_whole(j, run, snapshot, j->check->subject.field.text, false, &field, IGNORED_ERROR) ||
        !view_narrow(j, run, snapshot->grid, &field, IGNORED_ERROR)) {
        return NAN;
    }
    return is_plain_probe(j)
               ? field.parts[0].values[0]
               : field_norm(field, norm_named(keys_of(j->check, run).norm.text), NULL);
}
