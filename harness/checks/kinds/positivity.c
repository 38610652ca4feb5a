#include "harness/checks/figures/figures.h"
#include "harness/checks/sampling.h"
#include "harness/checks/worst_step.h"

static const Key KEYS[] = {
    {.keys = COMMON_CHECK_KEYS},
    {"floor", KEY_NUMBER, "Every density must be above this.", "0", .range = NOT_NEGATIVE},
    {"states", KEY_CHOICE,
     "With outputs, only they are judged, for a solver that has no history of rho_min.",
     "\"steps\"", .choices = (const char *const[]){"steps", "outputs", NULL}},
    {0}};

static bool every_step(const Judging *j) {
    return same_text(check_text(j, "states"), "steps");
}

static void claim(const Judging *j, Text *text) {
    text_add(text, "Every density is above ");
    claim_key(j, text, "floor", "");
    if (every_step(j)) {
        text_add(text, case_is_external(j->c) ? ", in each row of the solver's history and"
                                              : ", after every step and");
    }
    text_add(text, every_step(j) ? " in every output." : ", in every output.");
}

static Bound above_floor(const Judging *j) {
    return (Bound){.min = check_number(j, "floor"), .max = NAN, .strict = true};
}

static void judge_steps(Judging *j, Solution *solution) {
    const Run *run = solution->run;
    Trace trace = {.quantity = RHO_MIN, .unit = 1.0};
    History *history = trace.history = judge_history(j, run, RHO_MIN, &trace.rows);
    if (history == NULL) {
        return;
    }
    WorstStep worst = worst_step_under(nextafter(-check_number(j, "floor"), -INFINITY));
    for (size_t row = 0; row < trace.rows; row++) {
        worst_step_add(&worst, row, -history_at(history, row, RHO_MIN));
    }
    /* The built-in solver's worker notes the cell whenever the density sets a new low. */
    const double cell =
        history->has[RHO_MIN_CELL] ? history_at(history, worst.row, RHO_MIN_CELL) : NAN;
    const Grid *grid = cell >= 0.0 ? solution_grid(solution) : NULL;
    const Place place = grid != NULL ? grid_place(grid, (size_t)cell) : (Place){""};
    const bool met = judge_measure(
        j, &(Measurement){run,
                          history->reported ? "the least density of any row of the history"
                                            : "the least density of any step",
                          -worst.value, above_floor(j), history, worst.row, place.text,
                          .remark = history_remark(history), .first_miss = worst.exceeded});
    cJSON *plot = plot_shared(j, "least density against time", "t", "rho_min");
    plot_trace(plot, run_name(run), &trace);
    if (!met) {
        plot_mark_row(plot, &trace, worst.row);
    }
}

/* A history of rho_min covers an output that has no density, but not one that is missing. */
static void judge_outputs(Judging *j, Solution *solution) {
    const Run *run = solution->run;
    Measurement least = {run, "the least density of any output", INFINITY, above_floor(j),
                         .place = NULL};
    Text where = {0};
    for (size_t t = 1; t <= judge_time_index(j, run); t++) {
        const Snapshot *snapshot = judge_snapshot(j, run, VARIANT_MAIN, t);
        Fields rho;
        if (snapshot == NULL || (every_step(j) && snapshot_stored(snapshot, "rho") == NULL) ||
            !view_snapshot(j, run, snapshot, "rho", &rho)) {
            continue;
        }
        Spot spot;
        const double value = fields_norm(&rho, NORM_MIN, &spot);
        if (!(value >= least.value)) {
            least.value = value;
            where.length = 0;
            text_printf(&where, "t = %.6g; %s", run->times[t],
                        field_place(&rho.parts[0], spot.index).text);
        }
        if (t == judge_time_index(j, run) && (!every_step(j) || !(value > least.bound.min))) {
            picture_field(j, run, &rho, spot);
        }
        fields_free(&rho);
    }
    least.place = where.data;
    if (least.place != NULL) {
        judge_measure(j, &least);
    }
    text_free(&where);
}

static void judge(Judging *j) {
    Solution *solution = judge_solution(j, j->runs[0], VARIANT_MAIN);
    if (solution != NULL && every_step(j)) {
        judge_steps(j, solution);
    }
    if (solution != NULL) {
        judge_outputs(j, solution);
    }
}

const CheckKind POSITIVITY_CHECK = {
    .name = "positivity",
    .summary = "Every density is above a floor, after every step and in every output.",
    .keys = KEYS,
    .claim = claim,
    .judge = judge,
};
