#include "harness/judging/figures/figures.h"
#include "harness/judging/trace.h"
#include "harness/judging/view.h"
#include "harness/judging/worst_step.h"

typedef struct {
    Number floor;
    Word states;
} Keys;

static const Key KEYS[] = {
    {.keys = COMMON_CHECK_KEYS},
    {.keys = WINDOW_KEYS},
    {"field", KEY_CHOICE, "A field to judge in every output, in place of the density.",
     .naming = NAMES_A_FIELD},
    {"quantity", KEY_CHOICE,
     "A column to judge in every row, or a scalar, in place of the density.",
     .naming = NAMES_A_QUANTITY},
    {"floor", KEY_NUMBER, "Every value must be above this.", "0", .range = NOT_NEGATIVE,
     INTO(Keys, floor)},
    {"states", KEY_CHOICE,
     "With outputs, only they are judged, for a solver that has no history of rho_min.",
     "\"steps\"", .choices = (const char *const[]){"steps", "outputs", NULL}, INTO(Keys, states)},
    {0}};

TYPED_KEYS(Keys, keys_of, KEYS)

static bool of_density(const Check *check) {
    return !check->subject.field.given && !check->subject.quantity.given;
}

static bool every_step(const Check *check) {
    return of_density(check) && same_text(keys_of(check, NULL).states.text, "steps");
}

static void read(Check *check) {
    const Keys k = keys_of(check, NULL);
    if (k.states.given && !of_density(check) &&
        same_text(k.states.text, check->subject.quantity.given ? "outputs" : "steps")) {
        case_problem(check->c, k.states.node,
                     "a \"field\" is judged in the outputs, and a \"quantity\" in the steps");
    }
    const Word quantity = check->subject.quantity;
    if (!every_step(check) && (!quantity.given || is_scalar(check->c, quantity.text))) {
        window_refuse(check, "name a column as its \"quantity\"");
    }
    view_read(check, check->subject.field.node);
}

static void add_needs(const Check *check, const Run *run, Needs *needs) {
    (void)run;
    needs->wants |= every_step(check) ? WANTS_HISTORY : 0;
}

static const char *claim(Judging *j) {
    const Subject subject = j->check->subject;
    const char *least = as_written(j, keys_of(j->check, NULL).floor.node);
    if (!of_density(j->check)) {
        const bool scalar = is_scalar(j->c, subject.quantity.text);
        const char *opening = subject.field.given
                                  ? (scalar ? ", and the last value of " : ", and every value of ")
                                  : (scalar ? "The last value of " : "Every value of ");
        return worded(j, "%s%s%s%s is above %s.",
                      subject.field.given ? "At each of the case's output times, " : "",
                      subject.field.text, subject.quantity.given ? opening : "",
                      subject.quantity.text, least);
    }
    const char *steps = solver_can(j->c, SHOWS_EVERY_STATE)
                            ? "after every step and "
                            : "in each row of the solver's history and ";
    return worded(j, "Every density is above %s, %sin every output.", least,
                  every_step(j->check) ? steps : "");
}

static void judge_scalar(Judging *j, const Run *run, const char *name, Bound bound) {
    Field number;
    if (judge_quantity(j, run, name, &number)) {
        judge_measure(j, (Measurement){.run = run,
                                       .id = name,
                                       .what = name,
                                       .value = number.parts[0].values[0],
                                       .bound = bound,
                                       .rounding = rounding_of_norm(number, number, NORM_MIN),
                                       .of_data = true});
    }
}

static void judge_steps(Judging *j, const Run *run, const char *column, const char *noun,
                        Bound bound) {
    Trace trace;
    if (!judge_trace(j, run, column, &trace)) {
        return;
    }
    History *history = trace.series.history;
    WorstStep worst = worst_step_under(nextafter(-bound.min, -INFINITY));
    for (size_t row = 0; row < trace.rows; row++) {
        worst_step_add_rounded(&worst, row, -series_at(trace.series, row),
                               series_rounding(trace.series, row));
    }
    /* The built-in solver's driver notes the cell whenever the density sets a new low. */
    const Series cells = same_text(column, "rho_min") && !has_window(j->check)
                             ? history_series(history, "rho_min_cell")
                             : (Series){0};
    const Place place = cell_in_history(j, run, cells, worst.row);
    const char *what = worded(j, "the least %s of any %s", noun,
                              history->reported ? "row of the history" : "step");
    Measurement least =
        worst_step_measured(j, &worst, &trace, worded(j, "least-%s-step", noun), what);
    least.value = -worst.value;
    least.bound = bound;
    least.of_data = true;
    least.place = place.text;
    judge_measure(j, least);
    worst_step_plot(j, &worst, &trace, worded(j, "least %s against time", noun), column);
}

/* A history of rho_min covers an output that has no density, but not one that is missing. */
static void judge_outputs(Judging *j, const Run *run, const char *name, const char *noun,
                          Bound bound) {
    const size_t last = check_time_index(j->check, run);
    Measurement least = {.run = run,
                         .id = worded(j, "least-%s-output", noun),
                         .what = worded(j, "the least %s of any output", noun),
                         .value = INFINITY,
                         .bound = bound,
                         .of_data = true};
    Field pictured = {0};
    Spot marked = {0};
    for (size_t t = 1; t <= last; t++) {
        const Snapshot *snapshot = judge_snapshot(j, run, &MAIN_SOLVE, t);
        Field rho;
        if (snapshot == NULL || (every_step(j->check) && snapshot_part(snapshot, "rho") == NULL) ||
            !view_snapshot(j, run, snapshot, name, false, &rho)) {
            continue;
        }
        Spot spot;
        const double value = field_norm(rho, NORM_MIN, &spot);
        if (!(value >= least.value)) {
            least.value = value;
            least.rounding = rounding_of_norm(rho, rho, NORM_MIN);
            least.place =
                worded(j, "%s%s", run_is_timed(run) ? worded(j, "t = %.6g; ", run->times[t]) : "",
                       support_place(rho.parts[spot.part].on, spot.index).text);
        }
        if (t == last && (!every_step(j->check) || !(value > bound.min))) {
            pictured = rho;
            marked = spot;
        }
    }
    if (least.place != NULL) {
        judge_measure(j, least);
    }
    if (pictured.count > 0) {
        picture_field(j, run, pictured, marked);
    }
}

static void judge(Judging *j) {
    const Run *run = j->runs[0];
    const Bound bound = {
        .min = keys_of(j->check, run).floor.value, .max = INFINITY, .strict = true};
    if (judge_dataset(j, run, &MAIN_SOLVE) == NULL) {
        return;
    }
    const Subject subject = j->check->subject;
    if (every_step(j->check)) {
        judge_steps(j, run, "rho_min", "density", bound);
    } else if (is_scalar(j->c, subject.quantity.text)) {
        judge_scalar(j, run, subject.quantity.text, bound);
    } else if (subject.quantity.given) {
        judge_steps(j, run, subject.quantity.text, subject.quantity.text, bound);
    }
    if (subject.field.given) {
        judge_outputs(j, run, subject.field.text, subject.field.text, bound);
    } else if (of_density(j->check) &&
               !(every_step(j->check) && solver_can(j->c, GIVES_ONLY_NUMBERS))) {
        judge_outputs(j, run, "rho", "density", bound);
    }
}

const CheckKind POSITIVITY_CHECK = {
    .name = "positivity",
    .summary = "The density, or another field or number, is above a floor after every step and in "
               "every output.",
    .keys = KEYS,
    .cause = BROKEN_IDENTITY,
    .read = read,
    .needs = add_needs,
    .claim = claim,
    .judge = judge,
};
