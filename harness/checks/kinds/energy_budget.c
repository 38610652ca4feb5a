#include "harness/case/manufactured/manufactured.h"
#include "harness/checks/figures/figures.h"
#include "harness/checks/worst_step.h"
#include "harness/euler/quantities.h"

typedef struct {
    Number tolerance;
} Keys;

static const Key KEYS[] = {{.keys = COMMON_CHECK_KEYS},
                           {"tolerance", KEY_NUMBER,
                            "The miss allowed in a step, as a fraction of the first energy, or in "
                            "a forced flow of the largest. The default is a "
                            "hundred times round-off.",
                            "1e-12", .range = NOT_NEGATIVE, INTO(Keys, tolerance)},
                           {0}};

TYPED_KEYS(Keys, keys_of, KEYS)

static const struct {
    const char *legend;
    Quantity column;
} TERMS[] = {{"implicit compression", LOSS_COMPRESSION},
             {"upwinding of mass", LOSS_MASS_UPWINDING},
             {"upwinding of momentum", LOSS_MOMENTUM_UPWINDING},
             {"velocity shift", LOSS_VELOCITY_SHIFT}};

static const char *claim(Judging *j) {
    return worded(j,
                  "In every step, the energy lost equals the four terms of the scheme's "
                  "dissipation%s, to %s of the %s energy.",
                  is_forced(j->c) ? ", less the work of the sources" : "",
                  as_written(j, keys_of(j->check, NULL).tolerance.node),
                  is_forced(j->c) ? "largest" : "first");
}

/* A term summed from the start or, with none, the energy lost. */
typedef struct {
    Series energy;
    Series term;
    double first_energy;
    double scale;
    double sum;
} Running;

static void running_point(void *context, size_t row, double *xy) {
    Running *running = context;
    if (!series_exists(running->term)) {
        running->sum = running->first_energy - series_at(running->energy, row);
    } else if (row > 0) {
        running->sum += series_at(running->term, row);
    }
    xy[0] = series_at(running->energy.history->time, row);
    xy[1] = relative_to(running->sum, running->scale);
}

/* A forced flow may start with no energy. */
static double scale_of(const Judging *j, const Trace *energy) {
    double scale = series_at(energy->series, 0);
    for (size_t row = 1; is_forced(j->c) && row < energy->rows; row++) {
        scale = fmax(scale, series_at(energy->series, row));
    }
    return scale;
}

static void judge(Judging *j) {
    const Run *run = j->runs[0];
    Trace energy;
    if (!judge_trace(j, run, "energy", &energy)) {
        return;
    }
    Series terms[COUNT(TERMS)];
    for (size_t t = 0; t < COUNT(TERMS); t++) {
        terms[t] = history_series(energy.series.history, COLUMN_NAMES[TERMS[t].column]);
    }
    const double first = series_at(energy.series, 0);
    const double scale = scale_of(j, &energy);
    const Series work = history_series(energy.series.history, COLUMN_NAMES[WORK_OF_SOURCES]);
    const Series rounding = history_series(energy.series.history, COLUMN_NAMES[BUDGET_ROUNDING]);
    double before = first;
    bool only_rounding = true;
    WorstStep worst = worst_step_under(keys_of(j->check, run).tolerance.value);
    for (size_t row = 1; row < energy.rows; row++) {
        double miss = before - series_at(energy.series, row) + series_at(work, row);
        for (size_t t = 0; t < COUNT(TERMS); t++) {
            miss -= series_at(terms[t], row);
        }
        const double relative = relative_to(fabs(miss), scale);
        worst_step_add(&worst, row, relative);
        only_rounding =
            only_rounding && relative - relative_to(series_at(rounding, row), scale) <= worst.limit;
        before = series_at(energy.series, row);
    }
    Measurement measurement = worst_step_measured(j, &worst, &energy, "relative-miss",
                                                  "the budget's largest relative miss");
    if (worst.exceeded && only_rounding) {
        measurement.remark = "in steps this long, the rounding of the fluxes can be the cause; "
                             "shorten them, or give a \"tolerance\"";
    }
    judge_measure(j, measurement);
    cJSON *plot = plot_add(j, titled(j, "energy budget", run->label), "t",
                           is_forced(j->c) ? "sum so far / largest E" : "sum so far / first E");
    for (size_t t = 0; t < COUNT(TERMS); t++) {
        plot_curve(plot, &(Curve){TERMS[t].legend, "line", energy.rows, running_point,
                                  &(Running){energy.series, terms[t], first, scale}});
    }
    if (is_forced(j->c)) {
        plot_curve(plot, &(Curve){"work of the sources", "line", energy.rows, running_point,
                                  &(Running){energy.series, work, first, scale}});
    }
    plot_curve(plot, &(Curve){"energy lost", "reference", energy.rows, running_point,
                              &(Running){energy.series, .first_energy = first, scale}});
    if (worst.exceeded) {
        plot_mark_row(plot, &(Trace){energy.series, 0, energy.rows, first, -scale}, worst.row);
    }
}

const CheckKind ENERGY_BUDGET_CHECK = {
    .name = "energy_budget",
    .summary = "The scheme's discrete energy identity closes at every step.",
    .keys = KEYS,
    .wants = WANTS_BUDGET,
    .claim = claim,
    .judge = judge,
};
