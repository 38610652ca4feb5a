#include "harness/checks/invariance/invariance.h"
#include "harness/case/plug_in.h"
#include "harness/checks/histories.h"
#include "harness/checks/same_input.h"
#include "harness/drivers/transform/problem.h"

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
    List scale;
    Number threads;
} Keys;

static const Key KEYS[] = {
    {.keys = COMMON_CHECK_KEYS},
    {"under", KEY_CHOICE, "The change that should not matter.", .required = true,
     .choices = CHANGE_NAMES, INTO(Keys, under)},
    {.keys = AXES_KEYS},
    {"scale", KEY_CHOICES, "Under units: the base units that change. By default all.",
     .choices = BASE_UNIT_NAMES, INTO(Keys, scale)},
    {"over", KEY_TEXT,
     "Under parameter: the one that should not matter. By default the one that is swept.",
     .range = POSITIVE, INTO(Keys, over)},
    {"threads", KEY_NUMBER, "Under threads: how many are compared with one. By default 3.",
     .range = COUNTING, INTO(Keys, threads)},
    {.keys = AGREEMENT_KEYS},
    {.keys = BY_NORM_KEYS},
    {.keys = HISTORIES_KEYS},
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
    const double count = k.threads.given ? round(k.threads.value) : (double)USUAL_THREADS;
    if (!(count >= 2 && count <= (double)MOST_THREADS)) {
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
    const char *hint;
    bool moves_axes;
    Symmetry symmetry;
} CHANGES[] = {
    [UNDER_LINEAR_SOLVER] = {.needed = CHOOSES_LINEAR_SOLVER,
                             .claim = "The FFT and CHOLMOD give the same result"},
    [UNDER_RESTART] = {.needed = RESTARTS,
                       .claim = "A run that is saved half way and resumed gives the same result"},
    [UNDER_SWAP] = {.needed = TRANSFORMS,
                    .claim = "Exchanging the axes of the problem exchanges those of the result",
                    .hint = "the result depends on which axis is which",
                    .moves_axes = true,
                    .symmetry = SWAP_AXES},
    [UNDER_MIRROR] = {.needed = TRANSFORMS,
                      .claim = "Mirroring the problem mirrors the result",
                      .hint = "the result depends on which way an axis points",
                      .moves_axes = true,
                      .symmetry = MIRROR},
    [UNDER_SHIFT] = {.needed = TRANSFORMS,
                     .claim = "Shifting the problem along its periodic axes shifts the result",
                     .hint = "the result depends on where the periodic seam lies",
                     .moves_axes = true,
                     .symmetry = SHIFT},
    [UNDER_UNITS] =
        {.needed = TRANSFORMS,
         .claim = "The same flow in other units of length, density and speed gives the same result",
         .hint = "the result depends on the units, as it does with an absolute threshold, a "
                 "variable in single precision, or a constant whose dimensions the case omits"},
    [UNDER_THREADS] = {.needed = TAKES_THREADS,
                       .claim = "One thread and three give the same history, and the same fields"},
    [UNDER_PARAMETER] = {0}};

/* Below 0 in a case that is not valid. */
static int under_of(const Check *check) {
    return position_in(CHANGE_NAMES, keys_of(check, NULL).under.text);
}

/* A mirror in two axes at once is a half turn, which leaves many bugs unseen. So only a solver on
 * the arrays of a grid has its axes changed together by default. */
static AxisGroups groups_of(const Check *check) {
    return axis_groups(check, CHANGES[under_of(check)].symmetry, check->c->result == NULL);
}

static void add_needs(const Check *check, const Run *run, Needs *needs) {
    const Keys k = keys_of(check, NULL);
    const int under = under_of(check);
    needs->wants |= agreement_wants(check) | histories_wants(check);
    if (under == UNDER_LINEAR_SOLVER) {
        needs_add(needs, WITH_FFT);
        needs_add(needs, WITH_CHOLMOD);
    } else if (under == UNDER_THREADS) {
        needs_add(needs, on_threads(check, run));
        needs_add(needs, ON_ONE_THREAD);
    } else if (under == UNDER_RESTART) {
        needs_add(needs, (Changes){.name = "restart",
                                   .phrase = "the restarted run",
                                   .restart_time = 0.5 * check_time(check, run)});
    } else if (under == UNDER_UNITS) {
        add_solves_in_other_units(check, run, k.scale, needs);
    } else if (under != UNDER_PARAMETER) {
        add_solves_on_other_axes(run, CHANGES[under].symmetry, groups_of(check), needs);
    }
}

static void resolve_transform(const Check *check, const Run *run) {
    Case *c = check->c;
    const Keys k = keys_of(check, NULL);
    const int under = under_of(check);
    AUTO(needs_free) Needs needs = {0};
    Error error;
    if (CHANGES[under].moves_axes) {
        require_axes(check, run, CHANGES[under].symmetry, k.under.node);
    } else if (c->units != NULL && !has_tolerance(check, run)) {
        case_problem(c, k.under.node,
                     "numbers in other units are rounded differently, so it needs a tolerance, "
                     "such as \"peak_rtol\": 1e-11");
    }
    if (!case_is_valid(c)) {
        return;
    }
    add_needs(check, run, &needs);
    for (size_t i = 0; i < needs.count; i++) {
        if (!review_transform(run, needs.others[i].transform, &error)) {
            case_problem(c, k.under.node, "%s%s%s", run->label, run->label[0] != '\0' ? ": " : "",
                         error.text);
            return;
        }
    }
}

static void resolve(const Check *check, const Run *run) {
    const int under = under_of(check);
    if (under == UNDER_PARAMETER) {
        sweep_of_inputs_resolve(check, run);
    } else if (under == UNDER_THREADS) {
        resolve_threads(check, run);
    } else if (under >= 0 && CHANGES[under].needed == TRANSFORMS) {
        resolve_transform(check, run);
    }
}

/* With no section "units", only the plug-in's own problem can be scaled. */
static void read_units(Check *check, Keys k) {
    Case *c = check->c;
    if (c->units != NULL) {
        return;
    }
    if (c->result != NULL || k.scale.given) {
        case_problem(c, k.under.node,
                     "it needs the section \"units\", with the dimensions of the fields and the "
                     "constants, as in {\"u\": \"L/T\", \"nu\": \"L^2/T\"}");
        return;
    }
    for (const char *const *name = PLUG_IN->parameters; *name != NULL; name++) {
        if (case_parameter(c, *name) == NULL) {
            case_problem(c, k.under.node,
                         "other units need the parameter %s, or the section \"units\"", *name);
        }
    }
}

static void refuse_unless(const Check *check, bool applies, const cJSON *key, const char *under) {
    if (!applies && key != NULL) {
        case_problem(check->c, key, "it is for \"under\": \"%s\"", under);
    }
}

static void read(Check *check) {
    Case *c = check->c;
    const Keys k = keys_of(check, NULL);
    const int under = under_of(check);
    view_read(check, agreement_keys(check, NULL).fields.node);
    histories_read(check);
    by_norm_read(check);
    if (under < 0) {
        return;
    }
    refuse_unless(check, under == UNDER_PARAMETER, k.over.node, "parameter");
    refuse_unless(check, under == UNDER_PARAMETER, json_get(check->node, "norm"), "parameter");
    refuse_unless(check, under == UNDER_THREADS, k.threads.node, "threads");
    refuse_unless(check, under == UNDER_UNITS, k.scale.node, "units");
    const AxesKeys axes = axes_keys(check, NULL);
    if (!CHANGES[under].moves_axes && axes.axes.given) {
        case_problem(c, axes.axes.node, "axes are for swap_axes, mirror and shift");
    }
    if (under != UNDER_SWAP && under != UNDER_MIRROR && axes.together.given) {
        case_problem(c, axes.together.node, "it is for swap_axes and mirror");
    }
    if (under == UNDER_PARAMETER) {
        sweep_of_inputs_read(check, k.over);
    } else if (!solver_can(c, CHANGES[under].needed)) {
        case_problem(c, k.under.node, "%s",
                     CHANGES[under].needed == TRANSFORMS
                         ? "another solver can be transformed only if it gives fields; name them "
                           "in solver.result"
                         : "only the built-in solver can be changed in this way");
    } else if (under == UNDER_UNITS) {
        read_units(check, k);
    } else if (under == UNDER_LINEAR_SOLVER && !c->suits_fft) {
        case_problem(c, k.under.node,
                     "the FFT cannot take solid cells, or a stretched axis before the last, so "
                     "this grid has only one linear solver");
    }
}

static const char *claim(Judging *j) {
    const Keys k = keys_of(j->check, NULL);
    const int under = under_of(j->check);
    const char *claim = CHANGES[under].claim;
    if (under == UNDER_PARAMETER) {
        claim = worded(j, "Every value of %s gives the same %s", j->check->over->name,
                       solver_can(j->c, GIVES_ONLY_NUMBERS) ? "result" : "fields");
    } else if (k.threads.given) {
        claim = worded(j, "One thread and %s give the same history, and the same fields",
                       as_written(j, k.threads.node));
    } else if (under == UNDER_UNITS && j->c->units != NULL) {
        AUTO(words_free) Words scaled = words_of(k.scale.node);
        AUTO_FREE char *listed = words_joined(&scaled, " and ");
        claim = worded(j, "The same problem in other units%s%s gives the same result",
                       k.scale.given ? " of " : "", listed);
    } else if (under == UNDER_UNITS && !has_tolerance(j->check, &j->c->runs[0])) {
        claim = "The same flow in units that differ by powers of two gives the same result";
    } else if (under == UNDER_SWAP || under == UNDER_MIRROR) {
        const AxisGroups groups = groups_of(j->check);
        for (size_t i = 0; i < groups.count; i++) {
            claim =
                worded(j, "%s, %sfor %s%s", claim, i > 0 ? "and " : "",
                       axes_words(j, groups.axes[i], " with "), i + 1 == groups.count ? "," : "");
        }
    }
    return worded(j, "%s%s%s", claim, histories_words(j),
                  is_by_norm(j->check) ? by_norm_words(j) : tolerance_words(j));
}

/* A solve with one change, against the main one or against one with another change. */
static void judge_change(Judging *j, const Changes *changed, const Changes *base,
                         Counterpart counterpart) {
    const int under = under_of(j->check);
    const ResultPair pair = {{j->runs[0], changed}, {j->runs[0], base}, counterpart};
    if (!judge_results(j, &pair)) {
        return;
    }
    if (under == UNDER_THREADS) {
        judge_whole_history(j, &pair);
    } else if (under == UNDER_RESTART) {
        judge_counters(j, &pair);
    }
}

static void judge(Judging *j) {
    const int under = under_of(j->check);
    AUTO(needs_free) Needs needs = check_needs(j->check, j->runs[0]);
    const Changes *changed = needs.others;
    if (under == UNDER_PARAMETER) {
        judge_sweep_of_results(j);
        require_different_inputs(j);
    } else if (under == UNDER_LINEAR_SOLVER) {
        judge_change(j, changed, &WITH_CHOLMOD, (Counterpart){"CHOLMOD", "run with CHOLMOD"});
    } else if (under == UNDER_THREADS) {
        judge_change(j, changed, &ON_ONE_THREAD, (Counterpart){"one-thread", "run on one thread"});
    } else if (under == UNDER_RESTART) {
        judge_change(j, changed, &MAIN_SOLVE, (Counterpart){"unchanged", "unchanged run"});
    } else {
        judge_transformed(j, &needs);
    }
}

static const char *hint(const cJSON *keys) {
    const int under = position_in(CHANGE_NAMES, json_text(keys, "under"));
    return under >= 0 ? CHANGES[under].hint : NULL;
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
