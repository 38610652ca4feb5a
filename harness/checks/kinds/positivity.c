#include "harness/checks/figures/figures.h"
#include "harness/checks/sampling.h"
#include "harness/checks/worst_step.h"

typedef struct {
    Number floor;
    Word states;
} Keys;

static const Key KEYS[] = {
    {.keys = COMMON_CHECK_KEYS},
    {"floor", KEY_NUMBER, "Every density must be above this.", "0", .range = NOT_NEGATIVE,
     INTO(Keys, floor)},
    {"states", KEY_CHOICE,
     "With outputs, only they are judged, for a solver that has no history of rho_min.",
     "\"steps\"", .choices = (const char *const[]){"steps", "outputs", NULL}, INTO(Keys, states)},
    {0}};

TYPED_KEYS(Keys, keys_of, KEYS)

static bool every_step(const Check *check) {
    return same_text(keys_of(check, NULL).states.text, "steps");
}

static void add_needs(const Check *check, const Run *run, Needs *needs) {
    (void)run;
    needs->wants |= every_step(check) ? WANTS_HISTORY : 0;
}

static const char *claim(Judging *j) {
    const char *steps = solver_can(j->c, SHOWS_EVERY_STATE)
                            ? "after every step and "
                            : "in each row of the solver's history and ";
    return worded(j, "Every density is above %s, %sin every output.",
                  as_written(j, keys_of(j->check, NULL).floor.node),
                  every_step(j->check) ? steps : "");
}

static void judge_steps(Judging *j, const Run *run, Bound bound) {
    Trace trace;
    if (!judge_trace(j, run, "rho_min", &trace)) {
        return;
    }
    History *history = trace.series.history;
    WorstStep worst = worst_step_under(nextafter(-bound.min, -INFINITY));
    for (size_t row = 0; row < trace.rows; row++) {
        worst_step_add(&worst, row, -series_at(trace.series, row));
    }
    /* The built-in solver's driver notes the cell whenever the density sets a new low. */
    const Place place = cell_in_history(j, run, history_series(history, "rho_min_cell"), worst.row);
    const char *what = history->reported ? "the least density of any row of the history"
                                         : "the least density of any step";
    Measurement least = worst_step_measured(j, &worst, &trace, "least-density-step", what);
    least.value = -worst.value;
    least.bound = bound;
    least.place = place.text;
    judge_measure(j, least);
    worst_step_plot(j, &worst, &trace, "least density against time", "rho_min");
}

/* A history of rho_min covers an output that has no density, but not one that is missing. */
static void judge_outputs(Judging *j, const Run *run, Bound bound) {
    const size_t last = check_time_index(j->check, run);
    Measurement least = {run, "least-density-output", "the least density of any output", INFINITY,
                         bound};
    for (size_t t = 1; t <= last; t++) {
        const Snapshot *snapshot = judge_snapshot(j, run, &MAIN_SOLVE, t);
        Field rho;
        if (snapshot == NULL || (every_step(j->check) && snapshot_part(snapshot, "rho") == NULL) ||
            !view_snapshot(j, run, snapshot, "rho", false, &rho)) {
            continue;
        }
        Spot spot;
        const double value = field_norm(rho, NORM_MIN, &spot);
        if (!(value >= least.value)) {
            least.value = value;
            least.place = worded(j, "t = %.6g; %s", run->times[t],
                                 support_place(rho.parts[0].on, spot.index).text);
        }
        if (t == last && (!every_step(j->check) || !(value > bound.min))) {
            picture_field(j, run, rho, spot);
        }
    }
    if (least.place != NULL) {
        judge_measure(j, least);
    }
}

static void judge(Judging *j) {
    const Run *run = j->runs[0];
    const Bound bound = {
        .min = keys_of(j->check, run).floor.value, .max = INFINITY, .strict = true};
    if (judge_dataset(j, run, &MAIN_SOLVE) == NULL) {
        return;
    }
    if (every_step(j->check)) {
        judge_steps(j, run, bound);
    }
    judge_outputs(j, run, bound);
}

const CheckKind POSITIVITY_CHECK = {
    .name = "positivity",
    .summary = "Every density is above a floor, after every step and in every output.",
    .keys = KEYS,
    .needs = add_needs,
    .claim = claim,
    .judge = judge,
};
