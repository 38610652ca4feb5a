#include "harness/checks/histories.h"

#include "harness/data/model/times.h"
#include "harness/formats/timeline.h"
#include "harness/judging/figures/figures.h"

typedef struct {
    List histories;
} Keys;

const Key HISTORIES_KEYS[] = {{"histories", KEY_CHOICES,
                               "Columns of the history that must match in every row.",
                               .naming = NAMES_A_QUANTITY, INTO(Keys, histories)},
                              {.keys = WINDOW_KEYS},
                              {0}};

TYPED_KEYS(Keys, keys_of, HISTORIES_KEYS)

List held_histories(const Check *check) {
    return keys_of(check, NULL).histories;
}

void histories_read(const Check *check) {
    const List columns = held_histories(check);
    AUTO(words_free) Words seen = {0};
    EACH_OF(column, columns.node) {
        const char *name = json_string(column);
        if (is_scalar(check->c, name)) {
            case_problem(check->c, column, "%s is a scalar, and has no rows", name);
        } else if (words_have(&seen, name)) {
            case_problem(check->c, column, "it is in the list twice; keep one");
        }
        words_add(&seen, name);
    }
    if (!columns.given) {
        window_refuse(check, "list the columns in \"histories\"");
    }
}

unsigned histories_wants(const Check *check) {
    return held_histories(check).given ? WANTS_HISTORY : 0;
}

const char *histories_words(Judging *j) {
    AUTO(words_free) Words names = words_of(held_histories(j->check).node);
    AUTO_FREE char *listed = words_joined(&names, ", ");
    return names.count > 0 ? worded(j, ", and %s in every row of the history,", listed) : "";
}

/* One history's rows, while they are gone through in the order of their times. */
typedef struct {
    Component column;
    Timeline timeline;
    size_t at;
} Side;

static Side side_of(Arena *arena, const Trace *trace) {
    const Component column = trace_component(arena, trace, "");
    return (Side){.column = column,
                  .timeline = timeline_of(column.on->coordinates[0], column.on->count)};
}

static void side_free(Side *side) {
    timeline_free(&side->timeline);
}

static double time_now(const Side *side) {
    return side->at < side->timeline.count ? side->timeline.times[side->at] : INFINITY;
}

static double value_now(const Side *side) {
    return side->column.values[side->timeline.steps[side->at]];
}

static bool time_repeats(const Side *side) {
    return side->at + 1 < side->timeline.count &&
           side->timeline.times[side->at + 1] == time_now(side);
}

static bool are_at_one_time(const Side *a, const Side *b, double slack) {
    if (a->at == a->timeline.count || b->at == b->timeline.count) {
        return false;
    }
    const double apart = fabs(time_now(a) - time_now(b));
    if (apart == 0.0) {
        return true;
    }
    const double spacing = time_spacing(b->timeline.times, b->timeline.count, b->at);
    return same_time(time_now(a), time_now(b), spacing) ||
           apart <= fmin(slack * fabs(time_now(b)), 0.5 * spacing);
}

bool pair_rows(Arena *arena, const Trace *own, const Trace *other, double slack, RowPairs *pairs) {
    AUTO(side_free) Side a = side_of(arena, own);
    AUTO(side_free) Side b = side_of(arena, other);
    const size_t most = a.timeline.count + b.timeline.count;
    double *times = TAKE(arena, double, most);
    double *own_values = TAKE(arena, double, most);
    double *other_values = TAKE(arena, double, most);
    size_t count = 0;
    for (; are_at_one_time(&a, &b, slack); count++) {
        times[count] = time_now(&a);
        own_values[count] = value_now(&a);
        other_values[count] = value_now(&b);
        const bool a_repeats = time_repeats(&a);
        const bool b_repeats = time_repeats(&b);
        a.at += a_repeats || !b_repeats;
        b.at += b_repeats || !a_repeats;
    }
    *pairs = (RowPairs){.own = a.column,
                        .other = b.column,
                        .lone_time = fmin(time_now(&a), time_now(&b)),
                        .own_is_lone = time_now(&a) < time_now(&b)};
    if (a.at < a.timeline.count || b.at < b.timeline.count) {
        return false;
    }
    pairs->own.on = pairs->other.on = support_of_times(arena, times, count);
    pairs->own.values = own_values;
    pairs->other.values = other_values;
    return true;
}

/* "it first differs at t = 2", or NULL. */
static const char *first_difference(Judging *j, const RowPairs *pairs, Tolerance tolerance) {
    const double peak = field_norm(field_of(&pairs->other), NORM_LINF, NULL);
    for (size_t i = 0; i < pairs->own.on->count; i++) {
        const double expected = pairs->other.values[i];
        const double allowed =
            tolerance.atol + tolerance.rtol * fabs(expected) + tolerance.peak_rtol * peak;
        if (!(fabs(pairs->own.values[i] - expected) <= allowed)) {
            return worded(j, "it first differs at t = %.9g", pairs->own.on->coordinates[0][i]);
        }
    }
    return NULL;
}

void judge_same_rows(Judging *j, const Run *run, const char *name, const Trace *own,
                     const Trace *other, Counterpart counterpart) {
    const Tolerance tolerance = agreement_tolerance(j->check, run);
    RowPairs pairs;
    /* atol is in the units of the column, and says nothing about a time. */
    if (pair_rows(&j->arena, own, other, tolerance.rtol + tolerance.peak_rtol, &pairs)) {
        counterpart.id = worded(j, "%s-history", counterpart.id);
        counterpart.remark = first_difference(j, &pairs, tolerance);
        counterpart.in_time = true;
        judge_agreement(j, run, name, field_of(&pairs.own), field_of(&pairs.other), counterpart);
    } else {
        judge_without_number(
            j, UNSOUND, run,
            "%s has %zu rows, and %zu in the %s, and their times differ: only the %s has a row at "
            "t = %.12g",
            name, own->rows, other->rows, counterpart.name,
            pairs.own_is_lone ? "result" : counterpart.name, pairs.lone_time);
    }
    cJSON *plot = plot_add(j, titled(j, worded(j, "%s against time", name), run->label), "t", name);
    plot_trace(plot, run_name(run), own);
    plot_arrays(plot, counterpart.name, "reference", pairs.other.on->coordinates[0],
                pairs.other.values, pairs.other.on->count);
}
