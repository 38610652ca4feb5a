#include "harness/data/model/times.h"
#include "harness/judging/trace.h"
#include "harness/judging/worst_step.h"

typedef struct {
    Number tolerance;
} Keys;

static const Key KEYS[] = {
    {.keys = COMMON_CHECK_KEYS},
    {.keys = WINDOW_KEYS},
    {"quantity", KEY_CHOICE, "The column of the history that must not rise.", "\"energy\"",
     .naming = NAMES_A_QUANTITY},
    {"tolerance", KEY_NUMBER,
     "The rise allowed, as a fraction of the first energy. The default is its round-off.", "1e-13",
     .range = NOT_NEGATIVE, INTO(Keys, tolerance)},
    {0}};

TYPED_KEYS(Keys, keys_of, KEYS)

static void read(Check *check) {
    if (is_forced(check->c) && solver_can(check->c, IS_GIVEN_SOURCES) &&
        same_text(check->subject.quantity.text, "energy")) {
        case_problem(check->c, check->node,
                     "sources do work, so energy_decay makes no claim about a forced flow; "
                     "energy_budget counts that work");
    }
}

static const char *claim(Judging *j) {
    const char *remark = history_remark(j->c);
    return worded(
        j, "The %s never exceeds its lowest earlier value by more than %s of its first value%s.",
        j->check->subject.quantity.text, as_written(j, keys_of(j->check, NULL).tolerance.node),
        remark != NULL ? worded(j, ", %s", remark) : "");
}

typedef struct {
    double time;
    double energy;
} Low;

/* A row that repeats the lowest one, as at a restart, is the same state and hides no rise. */
static Rounding rounding_of_rise(const Precision *precision, Low lowest, Low now) {
    if (is_exact(precision) || (now.time == lowest.time && now.energy == lowest.energy)) {
        return (Rounding){0};
    }
    Rounding rounding =
        rounding_sum(rounding_of(precision, now.energy), rounding_of(precision, lowest.energy));
    if (now.energy < lowest.energy) { /* rounding keeps the order, so a fall is truly one */
        rounding.most = fmin(rounding.most, lowest.energy - now.energy);
    }
    return rounding;
}

static bool is_later(double time, double other, double spacing) {
    return time > other && !same_time(time, other, spacing);
}

/* Against the lowest earlier value, not the last, so that a slow creep adds up. A restart goes back
 * in time, and what is earlier is then what came up to its time. */
static WorstStep worst_rise(Series energies, size_t rows, double scale, WorstStep worst) {
    const History *history = energies.history;
    AUTO_FREE Low *lows = NULL; /* each new lowest value, for a history that may have restarts */
    size_t count = 0;
    const Low first = {series_at(history->time, 0), series_at(energies, 0)};
    Low lowest = first;
    for (size_t row = 1; row < rows; row++) {
        const double time = series_at(history->time, row);
        const double energy = series_at(energies, row);
        if (time < series_at(history->time, row - 1)) {
            /* Back to the first of the rows that were at this time. */
            const double spacing = row > 1 ? history_spacing(history, row - 2) : INFINITY;
            while (count > 0 && (is_later(lows[count - 1].time, time, spacing) ||
                                 (count > 1 && !is_later(time, lows[count - 2].time, spacing)))) {
                count--;
            }
            lowest = count > 0 ? lows[count - 1] : first;
        }
        const Low now = {time, energy};
        const Rounding rounding = rounding_of_rise(series_precision(energies), lowest, now);
        worst_step_add_rounded(&worst, row, relative_to(energy - lowest.energy, scale),
                               rounding_divided(rounding, scale));
        if (energy < lowest.energy && history->reported) {
            lows = lows != NULL ? lows : NEW(Low, rows);
            lows[count++] = now;
        }
        lowest = energy < lowest.energy ? now : lowest;
    }
    return worst;
}

/* The relative energy is a sum of terms that are not negative, so one that falls far below 0 has
 * not decayed but blown up. At a low Mach number its pressure term is a small difference of large
 * numbers, and a hundredth of the first energy leaves room for that round-off. */
static void require_not_negative(Judging *j, const Trace *trace, double scale) {
    for (size_t row = 0; row < trace->rows; row++) {
        const double energy = series_at(trace->series, row);
        if (energy < -0.01 * scale) {
            judge_without_number(j, MISSED, j->runs[0],
                                 "the energy is %g at t = %g, and a relative energy cannot be "
                                 "negative; if this is another kind, give its column another name",
                                 energy, series_at(trace->series.history->time, row));
            return;
        }
    }
}

static void judge(Judging *j) {
    const Run *run = j->runs[0];
    Trace trace;
    const char *name = j->check->subject.quantity.text;
    if (!judge_trace(j, run, name, &trace)) {
        return;
    }
    trace.series.is_amount = true;
    const double scale = fabs(series_at(trace.series, 0));
    WorstStep start = worst_step_under(keys_of(j->check, run).tolerance.value);
    const WorstStep worst = worst_rise(trace.series, trace.rows, scale, start);
    if (trace.series.history->reported && scale == 0.0 && worst.value == 0.0) {
        judge_doubt(j, DOUBT_ALL_ZERO,
                    worded(j, "the solver reports %s of 0 throughout, so there is nothing to decay",
                           same_text(name, "energy") ? "an energy" : worded(j, "a %s", name)));
    }
    judge_measure(j, worst_step_measured(j, &worst, &trace, worded(j, "relative-rise-%s", name),
                                         worded(j, "the largest relative rise in %s", name)));
    if (trace.series.history->reported && same_text(name, "energy")) {
        require_not_negative(j, &trace, scale);
    }
    if (worst.exceeded) {
        start.values = TAKE(&j->arena, double, trace.rows);
        const WorstStep kept = worst_rise(trace.series, trace.rows, scale, start);
        worst_step_plot_values(j, &kept, &trace, "relative rise");
    }
    trace.unit = scale > 0.0 ? scale : 1.0;
    worst_step_plot(j, &worst, &trace, worded(j, "%s against time", name),
                    same_text(name, "energy") ? "E / first E"
                                              : worded(j, "%s / its first value", name));
}

const CheckKind ENERGY_DECAY_CHECK = {
    .name = "energy_decay",
    .summary = "The energy never rises above its lowest earlier value.",
    .keys = KEYS,
    .cause = BROKEN_IDENTITY,
    .wants = WANTS_HISTORY,
    .read = read,
    .claim = claim,
    .judge = judge,
};
