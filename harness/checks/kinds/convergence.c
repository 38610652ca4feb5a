#include "harness/base/memory.h"
#include "harness/checks/figures/figures.h"
#include "harness/checks/richardson.h"
#include "harness/checks/sampling.h"

#include <stdlib.h>

static const Key KEYS[] = {
    {.keys = COMMON_CHECK_KEYS},
    {"field", KEY_CHOICE, "The field whose error is measured.", .choices = FIELD_NAMES},
    {"quantity", KEY_CHOICE, "Against self, a column of the history in place of a field.",
     .choices = QUANTITY_NAMES},
    {"over", KEY_TEXT, "The parameter that is refined. By default the one that is swept.",
     .range = POSITIVE},
    {"h", KEY_OWN, "The size of a cell or a step, as an expression. By default 1/over.",
     .schema = "{\"type\": \"string\"}"},
    {"order", KEY_PAIR, "The band for the order.", .required = true},
    {"norm", KEY_CHOICES, "The norm of the error, or several.", "\"l2\"",
     .choices = ERROR_NORM_NAMES},
    {"relative", KEY_FLAG, "Divide by the same norm of the reference.", "false", .required = false},
    {"pairs", KEY_NUMBER, "How many of the finest pairs are judged; against self, triples.", "1",
     .range = COUNTING},
    {"noise", KEY_NUMBER, "An error under this fraction of the field is round-off.", "1e-11",
     .range = NOT_NEGATIVE},
    {.keys = AGAINST_KEYS},
    {.keys = VIEW_KEYS},
    {0}};

static bool against_self(const Check *check) {
    return same_text(json_text(check->node, "against"), "self");
}

/* "dt" is time.dt, unless the case has a name of its own like that. */
static const cJSON *h_node(const Case *c, const Check *check) {
    const cJSON *h = json_get(check->node, "h");
    const cJSON *dt = case_get(c, "time", "dt");
    return same_text(json_string(h), "dt") && !scope_has(c->scope, "dt") && dt != NULL ? dt : h;
}

static double h_in(const Case *c, const Check *check) {
    return check_has(check, "h") ? case_value(c, h_node(c, check))
                                 : 1.0 / case_number(c, check->over->name);
}

static double h_of(const Judging *j) {
    return h_in(j->c, j->check);
}

/* For the run that is bound. */
static size_t pairs_in(const Case *c, const Check *check) {
    const double pairs = round(case_value(c, json_get(check->node, "pairs")));
    return pairs >= 1.0 && pairs <= 1e9 ? (size_t)pairs : 1;
}

static size_t most_pairs_of_any_sweep(Case *c, const Check *check) {
    const bool varies = cJSON_IsString(json_get(check->node, "pairs"));
    size_t most = varies ? 1 : pairs_in(c, check);
    for (size_t run = 0; varies && run < c->run_count; run++) {
        if (check_selects(c, check, run) && pairs_in(c, check) > most) {
            most = pairs_in(c, check);
        }
    }
    case_bind(c, 0);
    return most;
}

static size_t pairs_of_sweep(const Judging *j) {
    size_t most = 1;
    for (size_t i = 0; i < j->run_count; i++) {
        case_bind(j->c, j->runs[i]->index);
        most = pairs_in(j->c, j->check) > most ? pairs_in(j->c, j->check) : most;
    }
    return most;
}

static void read(Case *c, Check *check) {
    if (check_has(check, "field") == check_has(check, "quantity") ||
        (check_has(check, "quantity") && !against_self(check))) {
        case_problem(c, check->node,
                     "give \"field\", or else \"quantity\" with \"against\": \"self\"");
    }
    if (check_has(check, "h")) {
        scope_compile(c->scope, h_node(c, check), 0);
    }
    view_read(c, check);
    against_read(c, check);
    check_sweep(c, check, NULL, most_pairs_of_any_sweep(c, check) + (against_self(check) ? 2 : 1));
}

static void resolve(Case *c, const Check *check, const Run *run) {
    against_resolve(c, check, run);
    if (check->over == NULL) {
        return;
    }
    const cJSON *blamed = check_has(check, "h") ? json_get(check->node, "h") : check->node;
    const double h = h_in(c, check);
    if (!(h > 0.0 && isfinite(h))) {
        case_problem(c, blamed, "h is %s with %s; give an \"h\" that is positive",
                     numeral(h, 6).text, run_name(run));
    } else if (parameter_value(check->over, run->index) != check->over->values[0]) {
        case_bind(c, run->index - check->over->stride);
        if (h_in(c, check) == h) {
            case_problem(c, blamed, "h does not change with %s, so there can be no order",
                         check->over->name);
        }
        case_bind(c, run->index);
    }
}

static void claim(const Judging *j, Text *text) {
    text_add(text, against_self(j->check) ? "The difference between successive runs in "
                                          : "The error of ");
    claim_field(j, text, NULL, check_text(j, check_has(j->check, "field") ? "field" : "quantity"));
    if (!against_self(j->check)) {
        text_printf(text, " against the %s", against_name(j->check));
    }
    text_printf(text, " falls with an order inside ");
    claim_key(j, text, "order", "");
    text_printf(text, " as %s is refined.", j->check->over->name);
}

/* A halved or a shortened step would spoil an order that is measured against time.dt. */
static bool steps_are_even(Judging *j, const Run *run) {
    Solution *solution = judge_solution(j, run, VARIANT_MAIN);
    const double dt = case_value(j->c, case_get(j->c, "time", "dt"));
    Error ignored; /* another solver need not keep a history */
    History *history = solution != NULL && dt > 0.0 ? solution_history(solution, &ignored) : NULL;
    for (size_t row = 1;
         history != NULL && (history->has[DT] || history->has[STEPS]) && row < history->rows;
         row++) {
        const double end = history_at(history, row, TIME);
        const double steps = history->has[DT] ? 1.0
                                              : history_at(history, row, STEPS) -
                                                    history_at(history, row - 1, STEPS);
        const double taken = history->has[DT] ? history_at(history, row, DT)
                                              : (end - history_at(history, row - 1, TIME)) / steps;
        /* A restart repeats a row, and so takes no step. */
        const bool repeats = end <= history_at(history, row - 1, TIME) &&
                             (history->has[DT] ? taken == 0.0 : steps <= 0.0);
        /* Six printed digits, of the step or of the times that it comes from. */
        if (!repeats && !(fabs(taken - dt) <= 5e-6 * (history->has[DT] ? dt : 2.0 * end))) {
            judge_error(j, run,
                        "step %zu has the length %.9g, and time.dt is %.9g; choose a dt that "
                        "divides the time "
                        "between outputs and is short enough not to be rejected",
                        row, taken, dt);
            return false;
        }
    }
    return solution != NULL;
}

static char *h_label(const Judging *j) {
    Text label = {0};
    char *reciprocal = formatted("1/%s", j->check->over->name);
    claim_key(j, &label, "h", reciprocal);
    free(reciprocal);
    return text_take(&label);
}

/* Fills one copy of the levels for each norm, and leaves the last run's fields. */
static bool measure_errors(Judging *j, Level *levels, Fields *result, Fields *reference,
                           Spot *worst) {
    const cJSON *norms = json_get(j->check->node, "norm");
    bool measured = true;
    for (size_t i = 0; i < j->run_count; i++) {
        const Level blank = levels[i];
        fields_free(result);
        fields_free(reference);
        if (!view_solution(j, blank.run, VARIANT_MAIN, check_text(j, "field"), result) ||
            !view_reference(j, blank.run, result, reference)) {
            measured = false;
            continue;
        }
        size_t at = i;
        EACH_OF(norm, norms) {
            const Deviation deviation =
                deviation_of(j, result, reference, norm_named(json_string(norm)));
            levels[at] = (Level){blank.run, blank.h, deviation.error, deviation.size,
                                 spot_place("largest", result, deviation.worst)};
            *worst = deviation.worst;
            at += j->run_count;
        }
    }
    return measured;
}

static void judge_against_reference(Judging *j, const Level *sorted, Sequence sequence) {
    const cJSON *norms = json_get(j->check->node, "norm");
    Level *levels = resize(duplicate(sorted, j->run_count, sizeof *sorted),
                           (json_count(norms) + 1) * j->run_count, sizeof *sorted);
    Fields result = {0};
    Fields reference = {0};
    Spot worst = {0, 0};
    if (measure_errors(j, levels, &result, &reference, &worst)) {
        const Level *of_norm = levels;
        EACH_OF(norm, norms) {
            char *subject =
                formatted("the %s error of %s", json_string(norm), check_text(j, "field"));
            sequence.subject = subject;
            sequence.legend = json_string(norm);
            judge_orders(j, of_norm, j->run_count, &sequence);
            of_norm += j->run_count;
            free(subject);
        }
        picture_comparison(j, levels[j->run_count - 1].run, &result, &reference,
                           against_name(j->check), worst);
    }
    fields_free(&result);
    fields_free(&reference);
    free(levels);
}

static void judge(Judging *j) {
    bool even = true;
    for (size_t i = 0; i < j->run_count; i++) {
        even = steps_are_even(j, j->runs[i]) && even;
    }
    Level *levels = even ? levels_of(j, h_of) : NULL;
    if (levels == NULL) {
        return;
    }
    char *label = h_label(j);
    Sequence sequence = {.h_label = label, .pairs = pairs_of_sweep(j)};
    if (against_self(j->check)) {
        judge_self_convergence(j, levels, sequence);
    } else {
        sequence.y_label = json_flag(j->check->node, "relative") ? "relative error" : "error";
        judge_against_reference(j, levels, sequence);
    }
    free(label);
    free(levels);
}

const CheckKind CONVERGENCE_CHECK = {
    .name = "convergence",
    .summary = "An error falls with an order inside a band as the grid or the step is refined.",
    .keys = KEYS,
    .judges_start = true,
    .read = read,
    .resolve = resolve,
    .needs = against_needs,
    .claim = claim,
    .judge = judge,
};
