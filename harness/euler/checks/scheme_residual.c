#include "harness/euler/quantities.h"
#include "harness/judging/figures/figures.h"
#include "harness/judging/trace.h"
#include "harness/judging/worst_step.h"

typedef struct {
    Number tolerance;
} Keys;

static const Key KEYS[] = {
    {.keys = COMMON_CHECK_KEYS},
    {.keys = WINDOW_KEYS},
    {"tolerance", KEY_NUMBER,
     "The residual allowed, relative to the equation's largest term. The default is where "
     "a Newton solve may stop.",
     "1e-12", .range = NOT_NEGATIVE, INTO(Keys, tolerance)},
    {0}};

TYPED_KEYS(Keys, keys_of, KEYS)

static const struct {
    const char *legend;
    const char *id;
    const char *what;
    const char *column;
    const char *cell; /* the column of its place, if it has one */
    bool at_start;    /* the first row has it too */
} EQUATIONS[] = {
    {"mass balance", "residual-mass-balance", "the residual of the mass balance", "mass_residual",
     "mass_residual_cell"},
    {"velocity update", "residual-velocity-update", "the residual of the velocity update",
     "momentum_residual", "momentum_residual_cell"},
    {"step rule", "distance-step-rule", "the step's distance from the step rule", "step_residual"},
    {"conditions", "excess-energy-conditions", "the excess over the energy theorem's conditions",
     "condition_excess"},
    {"rejections", "unused-room-rejected-try", "the unused room of any rejected try",
     "rejection_room"},
    {"pressure law", "distance-pressure-law", "the distance from the pressure law",
     "pressure_residual", "pressure_residual_cell", true},
    {"initial state", "distance-initial-state", "the distance from the initial state",
     "start_residual", .at_start = true},
};

static const char *claim(Judging *j) {
    return worded(
        j,
        "%s pair of successive states solves the "
        "discrete mass balance and velocity update, with the pressure law and the step "
        "rule's length, to %s. Each step meets the energy theorem's conditions. A step is "
        "halved only if it breaks one of them, or if its solve fails.",
        has_window(j->check) ? "Each" : "From the given initial state on, each",
        as_written(j, keys_of(j->check, NULL).tolerance.node));
}

static void add_needs(const Check *check, const Run *run, Needs *needs) {
    needs->tolerance = keys_of(check, run).tolerance.value;
}

static void judge(Judging *j) {
    const Run *run = j->runs[0];
    const double tolerance = keys_of(j->check, run).tolerance.value;
    Trace traces[COUNT(EQUATIONS)];
    WorstStep worst[COUNT(EQUATIONS)];
    /* The last is about the initial state, which a window may leave out. */
    const size_t count = COUNT(EQUATIONS) - !window_has_time(j->check, run, 0.0);
    for (size_t e = 0; e < count; e++) {
        if (!judge_trace(j, run, EQUATIONS[e].column, &traces[e])) {
            return;
        }
        History *history = traces[e].series.history;
        traces[e].first_row = EQUATIONS[e].at_start ? 0 : 1;
        worst[e] = worst_step_under(tolerance);
        for (size_t row = traces[e].first_row; row < traces[e].rows; row++) {
            worst_step_add(&worst[e], row, series_at(traces[e].series, row));
        }
        const Place place =
            cell_in_history(j, run, history_series(history, EQUATIONS[e].cell), worst[e].row);
        Measurement m =
            worst_step_measured(j, &worst[e], &traces[e], EQUATIONS[e].id, EQUATIONS[e].what);
        m.place = place.text;
        judge_measure(j, m);
    }
    cJSON *plot = plot_add(j, titled(j, "residuals", run->label), "t", "relative residual");
    plot_logarithmic(plot, "y");
    for (size_t e = 0; e < count; e++) {
        if (EQUATIONS[e].cell != NULL || worst[e].exceeded) {
            plot_trace(plot, EQUATIONS[e].legend, &traces[e]);
        }
        if (worst[e].exceeded) {
            plot_mark_row(plot, &traces[e], worst[e].row);
        }
    }
    const double start = series_at(traces[0].series.history->time, 0);
    const double end = series_at(traces[0].series.history->time, traces[0].rows - 1);
    plot_arrays(plot, "tolerance", "slope", (const double[]){start, end},
                (const double[]){tolerance, tolerance}, 2);
}

const CheckKind SCHEME_RESIDUAL_CHECK = {
    .name = "scheme_residual",
    .summary =
        "Each pair of successive states solves the discrete equations, as the harness writes them.",
    .keys = KEYS,
    .is_tied_to_scheme = true,
    .cause = BROKEN_IDENTITY,
    .audits_equations = true,
    .wants = WANTS_EVERY_STATE | WANTS_RESIDUALS,
    .needs = add_needs,
    .claim = claim,
    .judge = judge,
};
