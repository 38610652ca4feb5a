#include "harness/checks/figures/figures.h"
#include "harness/checks/richardson.h"
#include "harness/checks/sampling.h"
#include "harness/euler/quantities.h"

typedef struct {
    Word field, quantity, over, h;
    List order, norm;
    Flag relative;
    Number pairs, noise;
} Keys;

static const Key KEYS[] = {
    {.keys = COMMON_CHECK_KEYS},
    {"field", KEY_CHOICE, "The field whose error is measured.", .choices = FIELD_NAMES,
     INTO(Keys, field)},
    {"quantity", KEY_CHOICE, "Against self, a column of the history in place of a field.",
     .choices = QUANTITY_NAMES, INTO(Keys, quantity)},
    {"over", KEY_TEXT, "The parameter that is refined. By default the one that is swept.",
     .range = POSITIVE, INTO(Keys, over)},
    {"h", KEY_OWN, "The size of a cell or a step, as an expression. By default 1/over.",
     .schema = "{\"type\": \"string\"}", INTO(Keys, h)},
    {"order", KEY_PAIR, "The band for the order.", .required = true, INTO(Keys, order)},
    {"norm", KEY_CHOICES, "The norm of the error, or several.", "\"l2\"",
     .choices = ERROR_NORM_NAMES, INTO(Keys, norm)},
    {"relative", KEY_FLAG, "Divide by the same norm of the reference.", "false",
     INTO(Keys, relative)},
    {"pairs", KEY_NUMBER, "How many of the finest pairs are judged; against self, triples.", "1",
     .range = COUNTING, INTO(Keys, pairs)},
    {"noise", KEY_NUMBER, "An error under this fraction of the field is round-off.", "1e-11",
     .range = NOT_NEGATIVE, INTO(Keys, noise)},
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

static size_t more_pairs(size_t most, const Check *check, const Run *run) {
    const double pairs = round(keys_of(check, run).pairs.value);
    return pairs > (double)most && pairs <= 1e9 ? (size_t)pairs : most;
}

static void read(Check *check) {
    Case *c = check->c;
    const Keys k = keys_of(check, NULL);
    if (k.field.given == k.quantity.given || (k.quantity.given && !against_self(check))) {
        case_problem(c, check->node,
                     "give \"field\", or else \"quantity\" with \"against\": \"self\"");
    }
    if (k.h.given) {
        scope_compile(c->scope, h_node(c, k.h), 0);
    }
    view_read(check, k.field.node);
    against_read(check, k.field);
    const bool varies = cJSON_IsString(k.pairs.node);
    size_t pairs = 1;
    for (const Run *run = c->runs; run < c->runs + (varies ? c->run_count : 1); run++) {
        pairs = !varies || check_selects(check, run) ? more_pairs(pairs, check, run) : pairs;
    }
    check_sweep(check, k.over, pairs + (against_self(check) ? 2 : 1));
}

static void resolve(const Check *check, const Run *run) {
    against_resolve(check, run);
    if (check->over == NULL) {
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
    needs->wants |= keys_of(check, NULL).quantity.given || run->dt > 0.0 ? WANTS_HISTORY : 0;
    against_needs(check, run, needs);
}

static const char *claim(Judging *j) {
    const Keys k = keys_of(j->check, NULL);
    const char *viewed = view_words(j, NULL, k.field.given ? k.field.text : k.quantity.text);
    const char *subject =
        against_self(j->check)
            ? worded(j, "The difference between successive runs in %s", viewed)
            : worded(j, "The error of %s against the %s", viewed, against_name(j->check));
    return worded(j, "%s falls with an order inside %s as %s is refined.", subject,
                  as_written(j, k.order.node), j->check->over->name);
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
        /* Six printed digits, of the step or of the times that it comes from. */
        if (!repeats &&
            !(fabs(taken - run->dt) <= 5e-6 * (series_exists(dt) ? run->dt : 2.0 * end))) {
            return judge_error(
                j, run,
                "step %zu has the length %.9g, and time.dt is %.9g; choose a dt that "
                "divides the time between outputs and is short enough not to be rejected",
                row, taken, run->dt);
        }
    }
    return true;
}

static void judge_against_reference(Judging *j, const Keys *k, const Refinement *sweep,
                                    Sequence sequence) {
    const size_t count = j->run_count;
    Refinement *errors =
        TAKE(&j->arena, Refinement, k->norm.count * count); /* a sweep for each norm */
    const size_t before = j->arena.count;
    Field result = {0};
    Field reference = {0};
    Spot worst = {0, 0};
    bool measured = true;
    for (size_t i = 0; i < count; i++) {
        arena_rewind(&j->arena, before);
        const bool viewed = view_solution(j, sweep[i].run, &MAIN_SOLVE, k->field.text, &result) &&
                            view_reference(j, sweep[i].run, result, &reference);
        measured = measured && viewed;
        for (size_t n = 0; viewed && n < k->norm.count; n++) {
            const Deviation d = deviation_of(result, reference, norm_named(list_word(k->norm, n)),
                                             k->relative.value);
            errors[n * count + i] = (Refinement){sweep[i].run, sweep[i].h, d.error, d.size,
                                                 spot_place("largest", result, d.worst)};
            worst = d.worst;
        }
    }
    for (size_t n = 0; measured && n < k->norm.count; n++) {
        sequence.legend = list_word(k->norm, n);
        sequence.id = worded(j, "%s-error-%s", sequence.legend, k->field.text);
        sequence.subject = worded(j, "the %s error of %s", sequence.legend, k->field.text);
        judge_orders(j, &errors[n * count], count, &sequence);
    }
    if (measured) {
        show_comparison(j, sweep[count - 1].run, result, reference, against_name(j->check), worst);
    }
}

static void judge(Judging *j) {
    bool even = true;
    size_t pairs = 1;
    for (size_t i = 0; i < j->run_count; i++) {
        even = steps_are_even(j, j->runs[i]) && even;
        pairs = more_pairs(pairs, j->check, j->runs[i]);
    }
    const Refinement *sweep = even ? refinements_of(j, h_in) : NULL;
    if (sweep == NULL) {
        return;
    }
    const Keys k = keys_of(j->check, sweep[j->run_count - 1].run);
    const Sequence sequence = {.h_label = k.h.given ? as_written(j, k.h.node)
                                                    : worded(j, "1/%s", j->check->over->name),
                               .y_label = k.relative.value ? "relative error" : "error",
                               .pairs = pairs,
                               .band = order_band(k.order),
                               .noise = k.noise.value};
    if (against_self(j->check)) {
        judge_self_convergence(j, &(Study){k.field, k.quantity, k.norm, k.relative.value}, sweep,
                               sequence);
    } else {
        judge_against_reference(j, &k, sweep, sequence);
    }
}

const CheckKind CONVERGENCE_CHECK = {
    .name = "convergence",
    .summary = "An error falls with an order inside a band as the grid or the step is refined.",
    .keys = KEYS,
    .judges_start = true,
    .read = read,
    .resolve = resolve,
    .needs = add_needs,
    .claim = claim,
    .judge = judge,
};
