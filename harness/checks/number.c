#include "harness/checks/number.h"

#include "harness/base/memory.h"
#include "harness/checks/figures/figures.h"
#include "harness/checks/sampling.h"

#include <stdlib.h>

const Key NUMBER_KEYS[] = {
    {"quantity", KEY_CHOICE, "A column of the history.", .choices = QUANTITY_NAMES},
    {"reduce", KEY_CHOICE, "Take its least or greatest over the run, and not its last value.",
     .choices = (const char *const[]){"min", "max", NULL}},
    {"relative", KEY_FLAG, "Divide the column by its first value.", "false", .required = false},
    {"field", KEY_CHOICE, "A field, in place of a quantity.", .choices = FIELD_NAMES},
    {"norm", KEY_CHOICE, "How the field becomes a number.", "\"l2\"", .choices = NORM_NAMES},
    {.keys = VIEW_KEYS},
    {0}};

void number_read(Case *c, const Check *check) {
    static const char *const ONLY_FOR[2][5] = {
        {"reduce", "relative", "", "", ""}, {"norm", "region", "cut", "frame", "up_to_constant"}};
    const bool of_field = check_has(check, "field");
    if (of_field == check_has(check, "quantity")) {
        case_problem(c, check->node, "give either \"quantity\" or \"field\"");
        return;
    }
    for (size_t i = 0; i < COUNT(ONLY_FOR[0]); i++) {
        const char *key = ONLY_FOR[!of_field][i];
        if (check_has(check, key) && !cJSON_IsFalse(json_get(check->node, key))) {
            case_problem(c, json_get(check->node, key),
                         "it applies to a %s, and this check has a %s",
                         of_field ? "quantity" : "field", of_field ? "field" : "quantity");
        }
    }
    view_read(c, check);
}

char *number_name(const Judging *j) {
    Text name = {0};
    if (check_has(j->check, "field")) {
        claim_field(j, &name, check_text(j, "norm"), check_text(j, "field"));
        return text_take(&name);
    }
    const bool reduced = check_has(j->check, "reduce");
    const bool early = check_has(j->check, "at");
    if (reduced) {
        text_printf(&name, "the %s ",
                    same_text(check_text(j, "reduce"), "min") ? "least" : "greatest");
    }
    text_add(&name, check_text(j, "quantity"));
    text_add(&name, json_flag(j->check->node, "relative") ? " relative to its first value" : "");
    text_add(&name, reduced ? (early ? " up to t = " : " over the run")
                            : (early ? " at t = " : " at the end"));
    claim_key(j, &name, "at", "");
    return text_take(&name);
}

/* A mean below the sixth digit is what printing left of none. */
static void warn_of_lost_mean(Judging *j, const Run *run) {
    const Snapshot *snapshot = judge_snapshot(j, run, VARIANT_MAIN, judge_time_index(j, run));
    const Fields raw = {1, {*snapshot_stored(snapshot, "pressure")}};
    if (fabs(fields_norm(&raw, NORM_MEAN, NULL)) > 1e-5 * fields_norm(&raw, NORM_LINF, NULL)) {
        judge_warning(j, "the pressure is judged less its mean, which is not 0; for the raw column "
                         "add \"up_to_constant\": false, or true if this is meant");
    }
}

static bool measure_field(Judging *j, const Run *run, Measurement *m, Place *place) {
    Fields fields;
    if (!view_solution(j, run, VARIANT_MAIN, check_text(j, "field"), &fields)) {
        return false;
    }
    if (loses_its_mean_unasked(j, check_text(j, "field"))) {
        warn_of_lost_mean(j, run);
    }
    Spot spot;
    const Norm norm = norm_named(check_text(j, "norm"));
    m->value = fields_norm(&fields, norm, &spot);
    *place = spot_place(norm == NORM_MIN ? "least" : "largest", &fields, spot);
    m->place = place->text;
    picture_field(j, run, &fields, spot);
    fields_free(&fields);
    return true;
}

static bool measure_quantity(Judging *j, const Run *run, Measurement *m) {
    const char *name = check_text(j, "quantity");
    Trace trace = {.quantity = (Quantity)position_in(QUANTITY_NAMES, name), .unit = 1.0};
    trace.history = judge_history(j, run, trace.quantity, &trace.rows);
    if (trace.history == NULL) {
        return false;
    }
    /* These describe a step, so the start holds only a placeholder for them. */
    const bool of_step =
        trace.quantity == DT || trace.quantity == ACOUSTIC_COURANT || trace.quantity == ITERATIONS;
    trace.first_row = of_step && trace.rows > 1 && history_at(trace.history, 0, TIME) == 0.0;
    const bool relative = json_flag(j->check->node, "relative");
    trace.unit = relative ? history_at(trace.history, trace.first_row, trace.quantity) : 1.0;

    const bool reduced = check_has(j->check, "reduce");
    const double sign = same_text(check_text(j, "reduce"), "min") ? -1.0 : 1.0;
    m->value = -sign * INFINITY;
    for (size_t row = reduced ? trace.first_row : trace.rows - 1;
         row < trace.rows && !isnan(m->value); row++) {
        const double value = history_at(trace.history, row, trace.quantity) / trace.unit;
        if (!(sign * value <= sign * m->value)) {
            m->value = value;
            m->row = row;
        }
    }
    m->history = trace.history;
    m->remark = history_remark(trace.history);

    char *label = formatted(relative ? "%s / its first value" : "%s", name);
    char *title = formatted("%s against time", name);
    cJSON *plot = plot_shared(j, title, "t", label);
    plot_trace(plot, run_name(run), &trace);
    if (reduced && j->run_count == 1) {
        plot_mark_row(plot, &trace, m->row);
    }
    free(title);
    free(label);
    return true;
}

bool number_measure(Judging *j, const Run *run, Measurement *measurement, Place *place) {
    measurement->run = run;
    return check_has(j->check, "field") ? measure_field(j, run, measurement, place)
                                        : measure_quantity(j, run, measurement);
}
