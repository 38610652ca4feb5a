#include "harness/checks/orders/spacing.h"
#include "harness/data/model/times.h"
#include "harness/data/numerics/interpolation.h"
#include "harness/data/numerics/uncertainty.h"
#include "harness/truth/against.h"

typedef struct {
    Word fit;
    List order;
    Flag relative;
    Number pairs, noise, uncertainty;
} Keys;

static const Key KEYS[] = {
    {.keys = COMMON_CHECK_KEYS},
    {.keys = SUBJECT_KEYS},
    {.keys = SPACING_KEYS},
    {"order", KEY_PAIR, "The band for the order. An upper end of null is none.", .required = true,
     .may_be_open = true, INTO(Keys, order)},
    {"norm", KEY_CHOICES,
     "The norm of the error, or several. Give it to judge every row of a column, and not only the "
     "last.",
     "\"l2\"", .choices = ERROR_NORM_NAMES},
    {"relative", KEY_FLAG, "Divide by the same norm of the reference.", "false",
     INTO(Keys, relative)},
    {"pairs", KEY_NUMBER, "How many of the finest pairs are judged; against self, triples.", "1",
     .range = COUNTING, INTO(Keys, pairs)},
    {"noise", KEY_NUMBER,
     "An error under this fraction of the field is round-off. So is one that the digits of the "
     "solver's output cannot show.",
     "1e-11", .range = NOT_NEGATIVE, INTO(Keys, noise)},
    {"fit", KEY_CHOICE,
     "Against self: the order of each triple, or for a number one order from four runs or more.",
     "\"triples\"", .choices = (const char *const[]){"triples", "least_squares", NULL},
     INTO(Keys, fit)},
    {"uncertainty", KEY_NUMBER,
     "Against self, for a number and four runs or more: the most uncertainty, as a fraction of the "
     "finest value.",
     .range = POSITIVE, INTO(Keys, uncertainty)},
    {.keys = AGAINST_KEYS},
    {.keys = VIEW_KEYS},
    {0}};

TYPED_KEYS(Keys, keys_of, KEYS)

static size_t more_pairs(size_t most, const Check *check, const Run *run) {
    const double pairs = round(keys_of(check, run).pairs.value);
    return pairs > (double)most && pairs <= 1e9 ? (size_t)pairs : most;
}

static void read(Check *check) {
    Case *c = check->c;
    const Keys k = keys_of(check, NULL);
    against_read(check);
    const bool against_self = check->reference->is_next_run;
    const bool fitted = same_text(k.fit.text, "least_squares") || k.uncertainty.given;
    if (fitted && !(against_self && subject_is_number(check))) {
        case_problem(
            c, k.uncertainty.given ? k.uncertainty.node : k.fit.node,
            "least squares are for a \"quantity\" or a \"probe\", with \"against\": \"self\"");
    }
    if (against_self && is_over_rows(check)) {
        case_problem(c, check->norms.node,
                     "a norm is over a history's rows, which differ from run to run; leave it out, "
                     "and the last values are compared");
    }
    const bool varies = cJSON_IsString(k.pairs.node);
    size_t pairs = 1;
    for (const Run *run = c->runs; run < c->runs + (varies ? c->run_count : 1); run++) {
        pairs = !varies || check_selects(check, run) ? more_pairs(pairs, check, run) : pairs;
    }
    const size_t least = pairs + (against_self ? 2 : 1);
    spacing_read(check, fitted && least < LEAST_GRIDS ? LEAST_GRIDS : least);
}

static void resolve(const Check *check, const Run *run) {
    against_resolve(check, run);
    spacing_resolve(check, run);
}

static void add_needs(const Check *check, const Run *run, Needs *needs) {
    (void)check;
    needs->wants |= run->dt > 0.0 ? WANTS_HISTORY : 0;
}

static const char *claim(Judging *j) {
    const Keys k = keys_of(j->check, NULL);
    const char *viewed = subject_words(j);
    const char *subject =
        j->check->reference->is_next_run
            ? worded(j, "The difference between successive runs in %s", viewed)
            : worded(j, "The error of %s against the %s", viewed, against_name(j));
    const char *band = is_open_band(k.order)
                           ? worded(j, "of at least %s", as_written(j, k.order.items[0].node))
                           : worded(j, "inside %s", as_written(j, k.order.node));
    return worded(j, "%s falls with an order %s as %s is refined.%s", subject, band,
                  j->check->over->name, against_citation(j));
}

/* Whether a row comes so long after the one before. Both of their times may have been rounded, so
 * each gets half of the miss. */
static bool is_due(Series times, size_t row, double interval, double dt) {
    const double time = series_at(times, row);
    const double miss = time - series_at(times, row - 1) - interval;
    return same_time(time - 0.5 * miss, time, dt);
}

/* A halved or a shortened step would spoil an order that is measured against time.dt. */
static bool steps_are_even(Judging *j, const Run *run) {
    Dataset *dataset = judge_dataset(j, run, &MAIN_SOLVE);
    /* Another solver need not keep a history. */
    History *history =
        dataset != NULL && run->dt > 0.0 ? dataset_history(dataset, IGNORED_ERROR) : NULL;
    if (history == NULL) {
        return dataset != NULL;
    }
    const Series dt = history_series(history, "dt");
    const Series counts = history_series(history, "steps");
    for (size_t row = 1; (series_exists(dt) || series_exists(counts)) && row < history->rows;
         row++) {
        const double end = series_at(history->time, row);
        const double elapsed = end - series_at(history->time, row - 1);
        const double steps = series_at(counts, row) - series_at(counts, row - 1);
        const double taken = series_exists(dt) ? series_at(dt, row) : elapsed / steps;
        /* A restart repeats a row, and so takes no step. */
        const bool repeats = elapsed <= 0.0 && (series_exists(dt) ? taken == 0.0 : steps <= 0.0);
        const bool even = series_exists(dt) ? same_time(taken, run->dt, run->dt)
                                            : is_due(history->time, row, steps * run->dt, run->dt);
        if (!repeats && !even) {
            return judge_error(
                j, run,
                "%s%s has the length %.9g, and time.dt is %.9g; choose a dt that "
                "divides the time between outputs and is short enough not to be rejected",
                isnan(history_step(history, row)) ? "the step before " : "",
                history_row_name(history, row).text, taken, run->dt);
        }
    }
    return true;
}

/* An error of four times a table's own may be a quarter off, which on a grid that is halved moves
 * the order by 0.4. One that is under the table's own says nothing at all. */
static void hold_above_own_error(Judging *j, const Refinement *errors, const Sequence *sequence) {
    for (size_t i = j->run_count; i-- > 0 && i + sequence->pairs + 1 >= j->run_count;) {
        const OwnError own = against_own_error(j->check, errors[i].run,
                                               norm_named(sequence->legend), sequence->relative);
        if (errors[i].error <= own.size) {
            judge_inconclusive(j, errors[i].run,
                               "%s is %.3g, and %s is itself off by up to %.3g, so "
                               "there is no order",
                               sequence->subject, errors[i].error, own.of, own.size);
            return;
        }
        if (errors[i].error < 4.0 * own.size) {
            judge_doubt(
                j, DOUBT_REFERENCE_ERROR,
                worded(j,
                       "%s comes within 4 times the own error of %s, %.3g, so its order may "
                       "not be the solver's",
                       sequence->subject, own.of, own.size));
            return;
        }
    }
}

static void judge_against_reference(Judging *j, const Refinement *sweep, Sequence sequence) {
    const List norms = j->check->norms;
    const char *name = subject_name(j->check->subject);
    const size_t count = j->run_count;
    Refinement *errors =
        TAKE(&j->arena, Refinement, norms.count * count); /* a sweep for each norm */
    const size_t before = j->arena.count;
    Comparison comparison = {0};
    Spot worst = {0, 0};
    bool measured = true;
    for (size_t i = 0; i < count; i++) {
        arena_rewind(&j->arena, before);
        const bool viewed = view_comparison(j, sweep[i].run, &comparison);
        measured = measured && viewed;
        for (size_t n = 0; viewed && n < norms.count; n++) {
            const Deviation d =
                deviation_of(&comparison, norm_named(list_word(norms, n)), sequence.relative);
            errors[n * count + i] =
                (Refinement){.run = sweep[i].run,
                             .h = sweep[i].h,
                             .error = d.error,
                             .size = d.size,
                             .place = d.place,
                             .rounding = d.rounding,
                             .interpolated = field_is_interpolated(comparison.result)};
            worst = d.worst;
        }
    }
    for (size_t n = 0; measured && n < norms.count; n++) {
        sequence.legend = list_word(norms, n);
        sequence.id = worded(j, "%s-error-%s", sequence.legend, name);
        sequence.subject = is_one_number(comparison.result) && comparison.result.count == 1
                               ? worded(j, "the error of %s", name)
                               : worded(j, "the %s error of %s", sequence.legend, name);
        judge_orders(j, &errors[n * count], count, &sequence);
        hold_above_own_error(j, &errors[n * count], &sequence);
        judge_finest_error(j, &errors[n * count], count, &sequence);
    }
    if (measured) {
        show_deviation(j, sweep[count - 1].run, &comparison, worst);
    }
}

/* The order of the error that interpolating the field adds, or infinity if it adds none. Runs on
 * the same points, as in a study of the time step, all have the same such error. */
static double order_of_view(Judging *j) {
    const Support *first =
        j->check->subject.field.given ? points_of(j, j->runs[0], IGNORED_ERROR) : NULL;
    const Support *last =
        first != NULL ? points_of(j, j->runs[j->run_count - 1], IGNORED_ERROR) : NULL;
    if (last == NULL || same_points(first, last)) {
        return INFINITY;
    }
    const Reference *reference = j->check->reference;
    const ViewKeys view = view_keys(j->check, NULL);
    if (last->mesh != NULL && reference->is_next_run && samples_means(j->check)) {
        return 2.0;
    }
    const bool interpolated = view.probe.given || reference->load != NULL ||
                              (!last->on_grid && (view.cut.given || reference->is_next_run));
    return interpolated ? (double)INTERPOLATION_ORDER : INFINITY;
}

static void judge(Judging *j) {
    bool even = true;
    size_t pairs = 1;
    against_record_settings(j);
    for (size_t i = 0; i < j->run_count; i++) {
        even = steps_are_even(j, j->runs[i]) && even;
        pairs = more_pairs(pairs, j->check, j->runs[i]);
    }
    const Refinement *sweep = even ? refinements_of(j, judged_h) : NULL;
    if (sweep == NULL) {
        return;
    }
    const Keys k = keys_of(j->check, sweep[j->run_count - 1].run);
    const Sequence sequence = {.h_label = h_label(j),
                               .y_label = k.relative.value ? "relative error" : "error",
                               .pairs = pairs,
                               .band = order_band(k.order),
                               .noise = k.noise.value,
                               .view_order = order_of_view(j),
                               .relative = k.relative.value,
                               .by_fit = same_text(k.fit.text, "least_squares"),
                               .uncertainty = k.uncertainty};
    require_like_runs(j);
    if (j->check->reference->is_next_run) {
        judge_self_convergence(j, sweep, sequence);
    } else {
        judge_against_reference(j, sweep, sequence);
    }
}

const CheckKind CONVERGENCE_CHECK = {
    .name = "convergence",
    .summary = "An error falls with an order inside a band as the grid or the step is refined.",
    .keys = KEYS,
    .cause = WRONG_ORDER,
    .judges_start = true,
    .read = read,
    .resolve = resolve,
    .needs = add_needs,
    .claim = claim,
    .judge = judge,
};
