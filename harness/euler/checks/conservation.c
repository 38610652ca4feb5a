#include "harness/case/manufactured/manufactured.h"
#include "harness/euler/problem.h"
#include "harness/judging/trace.h"
#include "harness/judging/worst_step.h"

typedef struct {
    Number tolerance, scale;
} Keys;

static const Key KEYS[] = {
    {.keys = COMMON_CHECK_KEYS},
    {.keys = WINDOW_KEYS},
    {"quantity", KEY_CHOICE,
     "A column of the history, or momentum for that along every periodic axis.", "\"mass\"",
     .choices = (const char *const[]){"momentum", NULL}, .naming = NAMES_A_QUANTITY},
    {"scale", KEY_NUMBER, "In place of the first value, for a quantity that starts at or near 0.",
     .range = POSITIVE, INTO(Keys, scale)},
    {"tolerance", KEY_NUMBER, "The drift allowed, relative to its scale. The default is round-off.",
     "1e-13", .range = NOT_NEGATIVE, INTO(Keys, tolerance)},
    {0}};

TYPED_KEYS(Keys, keys_of, KEYS)

static bool of_momentum(const Check *check) {
    return same_text(check->subject.quantity.text, "momentum");
}

static bool is_free(const Run *run, size_t axis) {
    const Stated *source = stated_named(run->c->manufactured->sources, SOURCE_NAMES[1 + axis]);
    return axis < run->c->dimensions && !run->walls[axis] &&
           !(solver_can(run->c, IS_GIVEN_SOURCES) && source != NULL);
}

static void resolve(const Check *check, const Run *run) {
    Case *c = check->c;
    const bool pushed =
        c->grid.solid != NULL || !(is_free(run, 0) || is_free(run, 1) || is_free(run, 2));
    if (of_momentum(check) && pushed) {
        case_problem(
            c, check->subject.quantity.node,
            "walls and solids push on the fluid; momentum is conserved only "
            "along a periodic axis of a grid with no solid cells, and with no source along it");
    }
}

static const char *claim(Judging *j) {
    return worded(j, "%s stays constant, to %s of its scale.",
                  of_momentum(j->check) ? worded(j, "The momentum along each periodic axis%s",
                                                 is_forced(j->c) ? " that has no source" : "")
                                        : worded(j, "The %s", j->check->subject.quantity.text),
                  as_written(j, keys_of(j->check, NULL).tolerance.node));
}

/* A total momentum may be 0. Its scale is the most that the mass could have with the energy. */
static bool find_scale(Judging *j, const char *column, const Trace *trace, double *scale) {
    const double mass = series_at(history_series(trace->series.history, "mass"), 0);
    const double energy = series_at(history_series(trace->series.history, "energy"), 0);
    const double most = of_momentum(j->check) ? sqrt(fabs(2.0 * mass * energy)) : 0.0;
    const Number given = keys_of(j->check, j->runs[0]).scale;
    *scale = given.given ? given.value : fmax(fabs(trace->offset), most);
    if (*scale == 0.0 && !of_momentum(j->check) && !same_text(column, "mass")) {
        return judge_error(j, j->runs[0], "%s starts at 0, so a drift needs a \"scale\"", column);
    }
    if (*scale == 0.0 && isnan(most)) {
        return judge_error(
            j, j->runs[0],
            "%s starts at 0, so its scale needs mass and energy, which are missing from "
            "the history",
            column);
    }
    if (*scale == 0.0 && mass == 0.0) {
        return judge_error(
            j, j->runs[0],
            "the mass starts at 0, so there is no scale for a drift; give the total mass, "
            "and not its change");
    }
    return true;
}

/* Records the fraction by which each step changes the quantity, if that is tiny and the same to 2%
 * in all of them. A finding then points to the weights of the time stepping. */
static void note_steady_growth(Judging *j, const Trace *trace) {
    double first = NAN;
    for (size_t row = 1; row < trace->rows; row++) {
        const double steps =
            history_step(trace->series.history, row) - history_step(trace->series.history, row - 1);
        const double growth =
            log(series_at(trace->series, row) / series_at(trace->series, row - 1)) /
            (isnan(steps) ? 1.0 : steps);
        first = row == 1 ? growth : first;
        if (!(fabs(growth - first) < 0.02 * fabs(first) && fabs(first) < 1e-4)) {
            return;
        }
    }
    if (trace->rows > 4) {
        json_put_number(j->result, "growth_per_step", first);
    }
}

static void judge_drift(Judging *j, const char *column) {
    const Run *run = j->runs[0];
    Trace trace;
    double scale = 0.0;
    if (!judge_trace(j, run, column, &trace)) {
        return;
    }
    trace.series.is_amount = true;
    trace.offset = series_at(trace.series, 0);
    if (!find_scale(j, column, &trace, &scale)) {
        return;
    }
    trace.unit = scale > 0.0 ? scale : 1.0;
    WorstStep worst = worst_step_under(keys_of(j->check, run).tolerance.value);
    const Rounding of_first = series_rounding(trace.series, 0);
    for (size_t row = 1; row < trace.rows; row++) {
        const Rounding rounding = rounding_sum(series_rounding(trace.series, row), of_first);
        worst_step_add_rounded(
            &worst, row, relative_to(fabs(series_at(trace.series, row) - trace.offset), scale),
            rounding_divided(rounding, scale));
    }
    const char *what = worded(j, "the relative drift of %s", column);
    if (!judge_measure(j, worst_step_measured(j, &worst, &trace,
                                              worded(j, "relative-drift-%s", column), what))) {
        note_steady_growth(j, &trace);
    }
    worst_step_plot(j, &worst, &trace, what, "drift");
}

static void judge(Judging *j) {
    for (size_t axis = 0; of_momentum(j->check) && axis < 3; axis++) {
        if (is_free(j->runs[0], axis)) {
            judge_drift(j, worded(j, "momentum_%s", AXIS_NAMES[axis]));
        }
    }
    if (!of_momentum(j->check)) {
        judge_drift(j, j->check->subject.quantity.text);
    }
}

const CheckKind CONSERVATION_CHECK = {
    .name = "conservation",
    .summary = "The mass, the momentum along periodic axes, or another column stays constant.",
    .keys = KEYS,
    .cause = BROKEN_IDENTITY,
    .wants = WANTS_HISTORY,
    .resolve = resolve,
    .claim = claim,
    .judge = judge,
};
