#include "harness/checks/orders/like_runs.h"
#include "harness/checks/orders/richardson.h"
#include "harness/data/model/times.h"
#include "harness/data/numerics/interpolation.h"
#include "harness/data/numerics/uncertainty.h"
#include "harness/judging/figures/figures.h"
#include "harness/judging/quantity.h"
#include "harness/truth/known.h"
#include "harness/truth/row_errors.h"

typedef struct {
    Word field, quantity, over, h, fit;
    List order, norm;
    Flag relative;
    Number pairs, noise, uncertainty;
} Keys;

static const Key KEYS[] = {
    {.keys = COMMON_CHECK_KEYS},
    {"field", KEY_CHOICE, "The field whose error is measured.", .naming = NAMES_A_FIELD,
     INTO(Keys, field)},
    {"quantity", KEY_CHOICE, "A scalar or a column of the history, in place of a field.",
     .naming = NAMES_A_QUANTITY, INTO(Keys, quantity)},
    {"over", KEY_TEXT, "The parameter that is refined. By default the one that is swept.",
     .range = POSITIVE, INTO(Keys, over)},
    {"h", KEY_OWN,
     "The size of a cell or a step, as an expression, or mesh for the result's own. By default "
     "1/over.",
     .schema = "{\"type\": \"string\"}", INTO(Keys, h)},
    {"order", KEY_PAIR, "The band for the order.", .required = true, INTO(Keys, order)},
    {"norm", KEY_CHOICES,
     "The norm of the error, or several. Give it to judge every row of a column, and not only the "
     "last.",
     "\"l2\"", .choices = ERROR_NORM_NAMES, INTO(Keys, norm)},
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

/* "dt" is time.dt, unless the case has a name of its own like that. */
static const cJSON *h_node(const Case *c, Word h) {
    const cJSON *dt = case_get(c, "time", "dt");
    return same_text(h.text, "dt") && !scope_has(c->scope, "dt") && dt != NULL ? dt : h.node;
}

static double h_in(const Check *check, const Run *run) {
    const Word h = keys_of(check, NULL).h;
    return h.given ? run_value(run, h_node(run->c, h))
                   : 1.0 / run_parameter(run, check->over->name);
}

static bool h_is_of_mesh(const Check *check) {
    return same_text(keys_of(check, NULL).h.text, "mesh") && !scope_has(check->c->scope, "mesh");
}

static double judged_h(Judging *j, const Run *run) {
    Error error;
    const Support *on = h_is_of_mesh(j->check)
                            ? points_of(j, keys_of(j->check, NULL).field.text, run, &error)
                            : NULL;
    if (h_is_of_mesh(j->check) && on == NULL) {
        judge_error(j, run, "h is to come from the mesh, and %s", error.text);
        return NAN;
    }
    return on != NULL ? support_box(on).spacing : h_in(j->check, run);
}

static size_t more_pairs(size_t most, const Check *check, const Run *run) {
    const double pairs = round(keys_of(check, run).pairs.value);
    return pairs > (double)most && pairs <= 1e9 ? (size_t)pairs : most;
}

static void read(Check *check) {
    Case *c = check->c;
    const Keys k = keys_of(check, NULL);
    const bool fitted = same_text(k.fit.text, "least_squares") || k.uncertainty.given;
    if (fitted &&
        !(against_self(check) && (k.quantity.given || view_keys(check, NULL).probe.given))) {
        case_problem(
            c, k.uncertainty.given ? k.uncertainty.node : k.fit.node,
            "least squares are for a \"quantity\" or a \"probe\", with \"against\": \"self\"");
    }
    if (against_self(check) && is_over_rows(check, (Subject){k.field, k.quantity})) {
        case_problem(c, k.norm.node,
                     "a norm is over a history's rows, which differ from run to run; leave it out, "
                     "and the last values are compared");
    }
    if (k.h.given && !h_is_of_mesh(check)) {
        scope_compile(c->scope, h_node(c, k.h), 0);
    }
    subject_read(check, (Subject){k.field, k.quantity});
    against_read(check, (Subject){k.field, k.quantity});
    const bool varies = cJSON_IsString(k.pairs.node);
    size_t pairs = 1;
    for (const Run *run = c->runs; run < c->runs + (varies ? c->run_count : 1); run++) {
        pairs = !varies || check_selects(check, run) ? more_pairs(pairs, check, run) : pairs;
    }
    const size_t least = pairs + (against_self(check) ? 2 : 1);
    check_sweep(check, k.over, fitted && least < LEAST_GRIDS ? LEAST_GRIDS : least);
}

static void resolve(const Check *check, const Run *run) {
    against_resolve(check, run,
                    (Subject){keys_of(check, NULL).field, keys_of(check, NULL).quantity});
    if (check->over == NULL || h_is_of_mesh(check)) {
        return;
    }
    const Word given = keys_of(check, NULL).h;
    const cJSON *blamed = given.given ? given.node : check->node;
    const double h = h_in(check, run);
    if (!(h > 0.0 && isfinite(h))) {
        case_problem(run->c, blamed, "h is %s with %s; give an \"h\" that is positive",
                     numeral(h, 6).text, run_name(run));
    } else if (parameter_value(check->over, run->index) != check->over->values[0] &&
               h_in(check, &run->c->runs[run->index - check->over->stride]) == h) {
        case_problem(run->c, blamed, "h does not change with %s, so there can be no order",
                     check->over->name);
    }
}

static void add_needs(const Check *check, const Run *run, Needs *needs) {
    const Word quantity = keys_of(check, NULL).quantity;
    needs->wants |= run->dt > 0.0 ? WANTS_HISTORY : 0;
    needs->wants |= quantity.given ? quantity_wants(check->c, quantity.text) : 0;
    against_needs(check, run, needs);
}

static const char *claim(Judging *j) {
    const Keys k = keys_of(j->check, NULL);
    const char *viewed = subject_words(j, (Subject){k.field, k.quantity});
    const char *subject =
        against_self(j->check)
            ? worded(j, "The difference between successive runs in %s", viewed)
            : worded(j, "The error of %s against the %s", viewed, against_name(j));
    return worded(j, "%s falls with an order inside %s as %s is refined.%s", subject,
                  as_written(j, k.order.node), j->check->over->name, known_citation(j));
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
    Error ignored; /* another solver need not keep a history */
    History *history = dataset != NULL && run->dt > 0.0 ? dataset_history(dataset, &ignored) : NULL;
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
static void hold_above_own_error(Judging *j, const Keys *k, const Refinement *errors,
                                 const Sequence *sequence) {
    const char *name = json_text(against_known(j->check), "known");
    for (size_t i = j->run_count; i-- > 0 && i + sequence->pairs + 1 >= j->run_count;) {
        const double own =
            against_own_error(j->check, errors[i].run, (Subject){k->field, k->quantity},
                              norm_named(sequence->legend), k->relative.value);
        if (errors[i].error <= own) {
            judge_without_number(j, UNSOUND, errors[i].run,
                                 "inconclusive: %s is %.3g, and %s is itself off by up to %.3g, so "
                                 "there is no order",
                                 sequence->subject, errors[i].error, name, own);
            return;
        }
        if (errors[i].error < 4.0 * own) {
            judge_doubt(
                j, DOUBT_REFERENCE_ERROR,
                worded(j,
                       "%s comes within 4 times the own error of %s, %.3g, so its order may "
                       "not be the solver's",
                       sequence->subject, name, own));
            return;
        }
    }
}

static void judge_against_reference(Judging *j, const Keys *k, const Refinement *sweep,
                                    Sequence sequence) {
    const Subject subject = {k->field, k->quantity};
    const size_t count = j->run_count;
    Refinement *errors =
        TAKE(&j->arena, Refinement, k->norm.count * count); /* a sweep for each norm */
    const size_t before = j->arena.count;
    Comparison comparison = {0};
    Spot worst = {0, 0};
    bool measured = true;
    for (size_t i = 0; i < count; i++) {
        arena_rewind(&j->arena, before);
        const bool viewed = view_comparison(j, sweep[i].run, subject, &comparison);
        measured = measured && viewed;
        for (size_t n = 0; viewed && n < k->norm.count; n++) {
            const Deviation d =
                deviation_of(&comparison, norm_named(list_word(k->norm, n)), k->relative.value);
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
    for (size_t n = 0; measured && n < k->norm.count; n++) {
        sequence.legend = list_word(k->norm, n);
        sequence.id = worded(j, "%s-error-%s", sequence.legend, subject_name(subject));
        sequence.subject =
            is_one_number(comparison.result) && comparison.result.count == 1
                ? worded(j, "the error of %s", subject_name(subject))
                : worded(j, "the %s error of %s", sequence.legend, subject_name(subject));
        judge_orders(j, &errors[n * count], count, &sequence);
        hold_above_own_error(j, k, &errors[n * count], &sequence);
        judge_finest_error(j, &errors[n * count], count, &sequence);
    }
    if (measured) {
        show_deviation(j, sweep[count - 1].run, &comparison, worst);
    }
}

/* The order of the error that looking at the field adds, or infinity. Runs on the same mesh share
 * that error, and a time step's study is of those. */
static double order_of_view(Judging *j) {
    const ViewKeys view = view_keys(j->check, NULL);
    Error ignored;
    const Support *first =
        keys_of(j->check, NULL).field.given
            ? points_of(j, keys_of(j->check, NULL).field.text, j->runs[0], &ignored)
            : NULL;
    const Support *last = first != NULL ? points_of(j, keys_of(j->check, NULL).field.text,
                                                    j->runs[j->run_count - 1], &ignored)
                                        : NULL;
    if (last == NULL || same_points(first, last)) {
        return INFINITY;
    }
    const bool meshed = last->mesh != NULL;
    const bool own = j->c->own_names.any_field;
    if (meshed && against_self(j->check) && samples_means(j->check)) {
        return 2.0;
    }
    const bool interpolated = view.probe.given || against_file(j->check) ||
                              (own && (view.cut.given || against_self(j->check)));
    return interpolated ? (double)INTERPOLATION_ORDER : INFINITY;
}

static void judge(Judging *j) {
    bool even = true;
    size_t pairs = 1;
    known_note_settings(j);
    for (size_t i = 0; i < j->run_count; i++) {
        even = steps_are_even(j, j->runs[i]) && even;
        pairs = more_pairs(pairs, j->check, j->runs[i]);
    }
    const Refinement *sweep = even ? refinements_of(j, judged_h) : NULL;
    if (sweep == NULL) {
        return;
    }
    const Keys k = keys_of(j->check, sweep[j->run_count - 1].run);
    const Sequence sequence = {.h_label = k.h.given ? as_written(j, k.h.node)
                                                    : worded(j, "1/%s", j->check->over->name),
                               .y_label = k.relative.value ? "relative error" : "error",
                               .pairs = pairs,
                               .band = order_band(k.order),
                               .noise = k.noise.value,
                               .view_order = order_of_view(j)};
    require_like_runs(j, k.field.text);
    if (against_self(j->check)) {
        judge_self_convergence(j,
                               &(Study){{k.field, k.quantity},
                                        k.norm,
                                        k.relative.value,
                                        same_text(k.fit.text, "least_squares"),
                                        k.uncertainty},
                               sweep, sequence);
    } else {
        judge_against_reference(j, &k, sweep, sequence);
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
