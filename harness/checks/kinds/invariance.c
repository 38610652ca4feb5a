#include "harness/case/plug_in.h"
#include "harness/checks/agreement.h"
#include "harness/checks/same_input.h"

typedef enum {
    UNDER_LINEAR_SOLVER,
    UNDER_RESTART,
    UNDER_SWAP,
    UNDER_MIRROR,
    UNDER_SHIFT,
    UNDER_UNITS,
    UNDER_THREADS,
    UNDER_PARAMETER
} Under;

static const char *const CHANGE_NAMES[] = {"linear_solver", "restart",   "swap_axes",
                                           "mirror",        "shift",     "units",
                                           "threads",       "parameter", NULL};

typedef struct {
    Word under, over;
    List axes;
    Number threads;
} Keys;

static const Key KEYS[] = {
    {.keys = COMMON_CHECK_KEYS},
    {"under", KEY_CHOICE, "The change that should not matter.", .required = true,
     .choices = CHANGE_NAMES, INTO(Keys, under)},
    {"axes", KEY_CHOICES, "The axes to exchange, mirror or shift. By default all that can be.",
     .choices = AXIS_NAMES, INTO(Keys, axes)},
    {"over", KEY_TEXT,
     "Under parameter: the one that should not matter. By default the one that is swept.",
     .range = POSITIVE, INTO(Keys, over)},
    {"threads", KEY_NUMBER, "Under threads: how many are compared with one. By default 3.",
     .range = COUNTING, INTO(Keys, threads)},
    {.keys = AGREEMENT_KEYS},
    {0}};

TYPED_KEYS(Keys, keys_of, KEYS)

static const Changes WITH_FFT = {
    .name = "fft", .phrase = "the run with the FFT", .linear_solver = "fft"};
static const Changes WITH_CHOLMOD = {
    .name = "cholmod", .phrase = "the run with CHOLMOD", .linear_solver = "cholmod"};
static const Changes ON_ONE_THREAD = {
    .name = "one-thread", .phrase = "the run on one thread", .threads = 1};

/* Three slabs have a middle one, and divide few grids evenly. */
enum { USUAL_THREADS = 3, MOST_THREADS = 64 };

static Changes on_threads(const Check *check, const Run *run) {
    const Number threads = keys_of(check, run).threads;
    return (Changes){.name = "threads",
                     .phrase = "the run on several threads",
                     .threads = threads.given ? (size_t)round(threads.value) : USUAL_THREADS};
}

static void resolve_threads(const Check *check, const Run *run) {
    Case *c = check->c;
    const Keys k = keys_of(check, run);
    const double count = k.threads.given ? round(k.threads.value) : USUAL_THREADS;
    if (!(count >= 2 && count <= MOST_THREADS)) {
        case_problem(c, k.threads.node, "it is %g%s, and must be from 2 to %d", count,
                     with_run(run).text, MOST_THREADS);
    } else if (c->dimensions < 2 || (double)run->cells[c->dimensions - 1] < count) {
        case_problem(
            c, k.under.node,
            "threads share out the last axis of two or three, so it needs %g cells or more", count);
    }
}

static const struct {
    Ability needed;
    const char *claim;
    const char *axes; /* those that it needs, if it moves any */
    Symmetry symmetry;
} CHANGES[] = {
    [UNDER_LINEAR_SOLVER] = {CHOOSES_LINEAR_SOLVER, "The FFT and CHOLMOD give the same result"},
    [UNDER_RESTART] = {RESTARTS, "A run that is saved half way and resumed gives the same result"},
    [UNDER_SWAP] = {TRANSFORMS, "Exchanging the axes of the problem exchanges those of the result",
                    "two axes", SWAP_AXES},
    [UNDER_MIRROR] = {TRANSFORMS, "Mirroring the problem mirrors the result", "an axis", MIRROR},
    [UNDER_SHIFT] = {TRANSFORMS, "Shifting the problem along its periodic axes shifts the result",
                     "a periodic axis", SHIFT},
    [UNDER_UNITS] =
        {TRANSFORMS,
         "The same flow in other units of length, density and speed gives the same result"},
    [UNDER_THREADS] = {TAKES_THREADS,
                       "One thread and three give the same history, and the same fields"},
    [UNDER_PARAMETER] = {0}};

/* Below 0 in a case that is not valid. */
static int under_of(const Check *check) {
    return position_in(CHANGE_NAMES, keys_of(check, NULL).under.text);
}

static unsigned chosen_axes(const Check *check) {
    const List listed = keys_of(check, NULL).axes;
    unsigned axes = listed.given ? 0 : (1U << check->c->dimensions) - 1;
    for (size_t i = 0; i < listed.count; i++) {
        const int axis = position_in(AXIS_NAMES, list_word(listed, i));
        axes |= axis >= 0 ? 1U << axis : 0;
    }
    return axes;
}

/* A change that moves nothing would pass for any solver. */
static void resolve(const Check *check, const Run *run) {
    Case *c = check->c;
    const Keys k = keys_of(check, NULL);
    const int under = under_of(check);
    if (under == UNDER_PARAMETER) {
        sweep_of_inputs_resolve(check, run);
    }
    if (under == UNDER_THREADS) {
        resolve_threads(check, run);
    }
    if (under < 0 || CHANGES[under].axes == NULL) {
        return;
    }
    const Symmetry symmetry = CHANGES[under].symmetry;
    const unsigned axes = chosen_axes(check);
    size_t usable = 0;
    for (size_t a = 0; a < 3; a++) {
        const bool can = a < c->dimensions && !(symmetry == SHIFT && run->walls[a]);
        usable += can && axes >> a & 1U;
        if (k.axes.given && !can && axes >> a & 1U) {
            case_problem(c, k.axes.node, "the grid has no %s%s axis",
                         symmetry == SHIFT ? "periodic " : "", AXIS_NAMES[a]);
        }
    }
    if (usable < (symmetry == SWAP_AXES ? 2U : 1U)) {
        case_problem(c, k.under.node, "it needs %s", CHANGES[under].axes);
    }
}

static void read(Check *check) {
    Case *c = check->c;
    const Keys k = keys_of(check, NULL);
    const int under = under_of(check);
    view_read(check, agreement_keys(check, NULL).fields.node);
    if (under < 0) {
        return;
    }
    if (under == UNDER_PARAMETER) {
        sweep_of_inputs_read(check, k.over);
    } else if (k.over.given) {
        case_problem(c, k.over.node, "it is for \"under\": \"parameter\"");
    }
    if (under != UNDER_THREADS && k.threads.given) {
        case_problem(c, k.threads.node, "it is for \"under\": \"threads\"");
    }
    if (under != UNDER_PARAMETER && !solver_can(c, CHANGES[under].needed)) {
        case_problem(c, k.under.node, "%s",
                     CHANGES[under].needed == TRANSFORMS
                         ? "another solver can be transformed only if it starts from input/, "
                           "writes NumPy files, and has no sources"
                         : "only the built-in solver can be changed in this way");
    } else if (CHANGES[under].axes == NULL && k.axes.given) {
        case_problem(c, k.axes.node, "axes are for swap_axes, mirror and shift");
    }
    if (under == UNDER_LINEAR_SOLVER && !c->is_box) {
        case_problem(c, k.under.node,
                     "the FFT needs a uniform box, so this grid has only one linear solver");
    }
    for (const char *const *name = PLUG_IN->parameters; under == UNDER_UNITS && *name != NULL;
         name++) {
        if (case_parameter(c, *name) == NULL) {
            case_problem(c, k.under.node, "other units need the parameter %s", *name);
        }
    }
}

static void add_needs(const Check *check, const Run *run, Needs *needs) {
    const int under = under_of(check);
    Changes *others = needs->others;
    needs->wants |= agreement_wants(check);
    if (under == UNDER_LINEAR_SOLVER) {
        others[needs->count++] = WITH_FFT;
        others[needs->count++] = WITH_CHOLMOD;
    } else if (under == UNDER_THREADS) {
        others[needs->count++] = on_threads(check, run);
        others[needs->count++] = ON_ONE_THREAD;
    } else if (under == UNDER_RESTART) {
        others[needs->count++] = (Changes){.name = "restart",
                                           .phrase = "the restarted run",
                                           .restart_time = 0.5 * check_time(check, run)};
    } else if (under == UNDER_UNITS) {
        others[0] =
            (Changes){.name = "tiny", .phrase = "the run with tiny lengths, densities and times"};
        others[1] = (Changes){.name = "slow", .phrase = "the run with tiny speeds and pressures"};
        PLUG_IN->change_units(run, false, &others[0]);
        PLUG_IN->change_units(run, true, &others[1]);
        needs->count = 2;
    } else if (under != UNDER_PARAMETER) {
        others[needs->count++] =
            (Changes){.name = "transformed",
                      .phrase = "the transformed run",
                      .transformed = true,
                      .transform = transform_of(CHANGES[under].symmetry, chosen_axes(check), run)};
    }
}

static const char *claim(Judging *j) {
    if (under_of(j->check) == UNDER_PARAMETER) {
        return worded(j, "Every value of %s gives the same fields%s", j->check->over->name,
                      tolerance_words(j));
    }
    const Number threads = keys_of(j->check, NULL).threads;
    if (threads.given) {
        return worded(j, "One thread and %s give the same history, and the same fields%s",
                      as_written(j, threads.node), tolerance_words(j));
    }
    return worded(j, "%s%s", CHANGES[under_of(j->check)].claim, tolerance_words(j));
}

/* A resumed run must also go on counting where it left off. */
static void judge_counters(Judging *j, const Run *run, const Changes *restarted) {
    static const char *const COUNTERS[] = {"steps", "rejected_steps"};
    Error error;
    History *plain = dataset_history(judge_dataset(j, run, &MAIN_SOLVE), &error);
    History *resumed =
        plain != NULL ? dataset_history(judge_dataset(j, run, restarted), &error) : NULL;
    if (resumed == NULL) {
        judge_error(j, run, "%s", error.text);
        return;
    }
    for (size_t i = 0; i < COUNT(COUNTERS); i++) {
        const double count = series_at(history_series(plain, COUNTERS[i]), plain->rows - 1);
        const double resumed_count =
            series_at(history_series(resumed, COUNTERS[i]), resumed->rows - 1);
        judge_measure(j, (Measurement){.run = run,
                                       .id = COUNTERS[i],
                                       .what = COUNTERS[i],
                                       .value = resumed_count,
                                       .bound = between(count, count),
                                       .floating = true});
    }
}

static bool same_number(double a, double b) {
    return a == b || (isnan(a) && isnan(b));
}

/* The harness measures each step on the solver's threads, so this tries both. */
static void judge_histories(Judging *j, const Run *run, const Changes *on_several) {
    Error error;
    History *alone = dataset_history(judge_dataset(j, run, &ON_ONE_THREAD), &error);
    History *shared =
        alone != NULL ? dataset_history(judge_dataset(j, run, on_several), &error) : NULL;
    if (shared == NULL) {
        judge_error(j, run, "%s", error.text);
        return;
    }
    size_t differences = 0;
    const char *first = NULL;
    for (size_t row = 0; row < alone->rows || row < shared->rows; row++) {
        for (size_t column = 0; column < alone->columns; column++) {
            const double expected = series_at((Series){alone, column}, row);
            const double found = series_at((Series){shared, column}, row);
            if (!same_number(expected, found) && differences++ == 0) {
                first = worded(j, "the first is %s after step %zu: %.17g, and %.17g on one thread",
                               alone->names[column], row, found, expected);
            }
        }
    }
    judge_measure(j, (Measurement){.run = run,
                                   .id = "history",
                                   .what = "the values of the history that differ",
                                   .value = (double)differences,
                                   .bound = at_most(0.0),
                                   .place = first,
                                   .floating = true});
}

typedef struct {
    const Run *run;
    const Snapshot *snapshot;
} RunResult;

/* The runs of a sweep must agree even in the mean of the pressure. */
static void judge_fields(Judging *j, const Words *names, RunResult changed, RunResult base,
                         Counterpart counterpart) {
    const bool raw = under_of(j->check) == UNDER_PARAMETER;
    AUTO(field_index_free) FieldIndex of_changed = field_index_of(changed.snapshot);
    AUTO(field_index_free) FieldIndex of_base = field_index_of(base.snapshot);
    const size_t before = j->arena.count;
    bool all_zero = true;
    for (size_t i = 0; i < names->count; i++) {
        const char *name = names->items[i];
        Field own;
        Field other;
        if (view_snapshot(j, changed.run, snapshot_for(&j->arena, &of_changed, name), name, raw,
                          &own) &&
            view_snapshot(j, base.run, snapshot_for(&j->arena, &of_base, name), name, raw,
                          &other)) {
            counterpart.least_peak = peak_inside(base.snapshot, name);
            judge_agreement(j, changed.run, name, own, other, counterpart);
            all_zero = all_zero && field_norm(own, NORM_LINF, NULL) == 0.0 &&
                       field_norm(other, NORM_LINF, NULL) == 0.0;
        }
        arena_rewind(&j->arena, before);
    }
    if (all_zero && j->outcome == MET && !solver_can(j->c, KEEPS_EVERY_DIGIT)) {
        judge_doubt(j, DOUBT_ALL_ZERO,
                    "every field that is compared is 0 everywhere, which no change can alter");
    }
}

static bool judge_change(Judging *j, const Changes *changed, const Changes *base,
                         Counterpart counterpart) {
    const Run *run = j->runs[0];
    const size_t time = check_time_index(j->check, run);
    const Snapshot *plain = judge_snapshot(j, run, base, time);
    const Snapshot *result = plain != NULL ? judge_snapshot(j, run, changed, time) : NULL;
    if (result == NULL) {
        return false;
    }
    AUTO(words_free) Words names = compared_fields(j->check, plain);
    judge_fields(j, &names, (RunResult){run, result}, (RunResult){run, plain}, counterpart);
    return true;
}

/* One writer may leave out boundary values that another gives. */
static void add_shared_patch_fields(const Check *check, const Snapshot *a, const Snapshot *b,
                                    Words *names) {
    AUTO(words_free) Words own = compared_patch_fields(check, a);
    AUTO(words_free) Words others = compared_patch_fields(check, b);
    AUTO(words_free) Words shared = {0};
    words_sort(&others);
    for (size_t i = 0; i < own.count; i++) {
        if (sorted_words_have(&others, own.items[i])) {
            words_add(&shared, own.items[i]);
        }
    }
    add_missing_names(names, &shared);
}

/* Each run is held to the first. By default, a field that either has must be in both. */
static void judge_sweep(Judging *j) {
    const Run *first = j->runs[0];
    const Snapshot *plain = judged_snapshot(j, first);
    const char *counterpart = worded(j, "run with %s", first->label);
    for (size_t r = 1; plain != NULL && r < j->run_count; r++) {
        const Run *run = j->runs[r];
        const Snapshot *result = judged_snapshot(j, run);
        if (result == NULL) {
            continue;
        }
        if (times_differ(judged_time(j, run), judged_time(j, first))) {
            judge_error(j, run, "it is at t = %.15g, and the %s at t = %.15g", judged_time(j, run),
                        counterpart, judged_time(j, first));
        }
        AUTO(words_free) Words names = compared_fields(j->check, plain);
        AUTO(words_free) Words more = compared_fields(j->check, result);
        Error error;
        if (!require_every_field(j->check, plain, &error) ||
            !require_every_field(j->check, result, &error)) {
            judge_error(j, run, "%s", error.text);
        }
        add_missing_names(&names, &more);
        add_shared_patch_fields(j->check, plain, result, &names);
        judge_fields(j, &names, (RunResult){run, result}, (RunResult){first, plain},
                     (Counterpart){"first", counterpart});
    }
}

static void judge(Judging *j) {
    const int under = under_of(j->check);
    const Needs needs = check_needs(j->check, j->runs[0]);
    const Changes *changed = needs.others;
    if (under == UNDER_PARAMETER) {
        judge_sweep(j);
        require_different_inputs(j);
    } else if (under == UNDER_LINEAR_SOLVER) {
        judge_change(j, changed, &WITH_CHOLMOD, (Counterpart){"CHOLMOD", "run with CHOLMOD"});
    } else if (under == UNDER_THREADS) {
        if (judge_change(j, changed, &ON_ONE_THREAD,
                         (Counterpart){"one-thread", "run on one thread"})) {
            judge_histories(j, j->runs[0], changed);
        }
    } else if (under == UNDER_UNITS) {
        for (size_t i = 0; i < needs.count; i++) {
            judge_change(j, &changed[i], &MAIN_SOLVE,
                         (Counterpart){.id = changed[i].name,
                                       .name = "unchanged run",
                                       .result = changed[i].phrase});
        }
    } else if (judge_change(j, changed, &MAIN_SOLVE, (Counterpart){"unchanged", "unchanged run"}) &&
               under == UNDER_RESTART) {
        judge_counters(j, j->runs[0], changed);
    }
}

static const char *hint(const cJSON *keys) {
    return same_text(json_text(keys, "under"), CHANGE_NAMES[UNDER_UNITS])
               ? "the result depends on the units, as it does with an absolute threshold"
               : NULL;
}

const CheckKind INVARIANCE_CHECK = {
    .name = "invariance",
    .summary = "A transformed run gives the transformed result, or a parameter changes no field.",
    .keys = KEYS,
    .cause = BROKEN_INVARIANCE,
    .hint = hint,
    .read = read,
    .resolve = resolve,
    .needs = add_needs,
    .claim = claim,
    .judge = judge,
};
