#include "harness/euler/quantities.h"
#include "harness/judging/figures/figures.h"
#include "harness/judging/trace.h"
#include "harness/judging/worst_step.h"

typedef struct {
    Number tolerance;
} Keys;

static const Key KEYS[] = {{.keys = COMMON_CHECK_KEYS},
                           {.keys = WINDOW_KEYS},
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

typedef struct {
    Trace energy;
    Series terms[COUNT(TERMS)];
    Series work;
    double scale;
} Budget;

/* A term summed from the start or, with none, the energy lost. */
typedef struct {
    const Budget *budget;
    Series term;
    double first_energy;
    double sum;
} Running;

static void running_point(void *context, size_t row, double *xy) {
    Running *running = context;
    const Series energy = running->budget->energy.series;
    if (!series_exists(running->term)) {
        running->sum = running->first_energy - series_at(energy, row);
    } else if (row > 0) {
        running->sum += series_at(running->term, row);
    }
    xy[0] = series_at(energy.history->time, row);
    xy[1] = relative_to(running->sum, running->budget->scale);
}

/* A forced flow may start with no energy. */
static double scale_of(const Judging *j, const Trace *energy) {
    double scale = series_at(energy->series, 0);
    for (size_t row = 1; is_forced(j->c) && row < energy->rows; row++) {
        scale = fmax(scale, series_at(energy->series, row));
    }
    return scale;
}

/* Returns whether rounding can explain every miss. */
static bool find_misses(const Budget *b, WorstStep *worst) {
    const Series energy = b->energy.series;
    const Series rounding = history_series(energy.history, COLUMN_NAMES[BUDGET_ROUNDING]);
    double before = series_at(energy, 0);
    bool only_rounding = true;
    for (size_t row = 1; row < b->energy.rows; row++) {
        double miss = before - series_at(energy, row) + series_at(b->work, row);
        for (size_t t = 0; t < COUNT(TERMS); t++) {
            miss -= series_at(b->terms[t], row);
        }
        const double relative = relative_to(fabs(miss), b->scale);
        worst_step_add(worst, row, relative);
        only_rounding = only_rounding &&
                        relative - relative_to(series_at(rounding, row), b->scale) <= worst->limit;
        before = series_at(energy, row);
    }
    return only_rounding;
}

static void plot_sum(cJSON *plot, const Budget *b, const char *legend, Series term) {
    Running running = {.budget = b, .term = term, .first_energy = series_at(b->energy.series, 0)};
    const char *style = series_exists(term) ? "line" : "reference";
    plot_curve(plot, &(Curve){legend, style, b->energy.rows, running_point, &running});
}

static void plot_sums(Judging *j, const Budget *b) {
    cJSON *plot = plot_add(j, titled(j, "energy budget", j->runs[0]->label), "t",
                           is_forced(j->c) ? "sum so far / largest E" : "sum so far / first E");
    for (size_t t = 0; t < COUNT(TERMS); t++) {
        plot_sum(plot, b, TERMS[t].legend, b->terms[t]);
    }
    if (is_forced(j->c)) {
        plot_sum(plot, b, "work of the sources", b->work);
    }
    plot_sum(plot, b, "energy lost", (Series){0});
}

static void judge(Judging *j) {
    Budget b;
    if (!judge_trace(j, j->runs[0], "energy", &b.energy)) {
        return;
    }
    for (size_t t = 0; t < COUNT(TERMS); t++) {
        b.terms[t] = history_series(b.energy.series.history, COLUMN_NAMES[TERMS[t].column]);
    }
    b.work = history_series(b.energy.series.history, COLUMN_NAMES[WORK_OF_SOURCES]);
    b.scale = scale_of(j, &b.energy);
    WorstStep worst = worst_step_under(keys_of(j->check, j->runs[0]).tolerance.value);
    WorstStep kept = worst;
    const bool only_rounding = find_misses(&b, &worst);
    Measurement measurement = worst_step_measured(j, &worst, &b.energy, "relative-miss",
                                                  "the budget's largest relative miss");
    if (worst.exceeded && only_rounding) {
        measurement.remark = "in steps this long, the rounding of the fluxes can be the cause; "
                             "shorten them, or give a \"tolerance\"";
    }
    judge_measure(j, measurement);
    if (worst.exceeded) {
        kept.values = TAKE(&j->arena, double, b.energy.rows);
        find_misses(&b, &kept);
        worst_step_plot_values(j, &kept, &b.energy, "relative miss");
    }
    plot_sums(j, &b);
}

const CheckKind ENERGY_BUDGET_CHECK = {
    .name = "energy_budget",
    .summary = "The scheme's discrete energy identity closes at every step.",
    .keys = KEYS,
    .is_tied_to_scheme = true,
    .cause = BROKEN_IDENTITY,
    .wants = WANTS_EVERY_STATE | WANTS_BUDGET,
    .claim = claim,
    .judge = judge,
};
