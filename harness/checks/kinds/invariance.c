#include "harness/checks/agreement.h"

static const char *const CHANGE_NAMES[] = {"linear_solver", "restart", "swap_axes",
                                           "mirror",        "shift",   NULL};

typedef struct {
    Word under;
    List axes;
} Keys;

static const Key KEYS[] = {{.keys = COMMON_CHECK_KEYS},
                           {"under", KEY_CHOICE, "The change that should not matter.",
                            .required = true, .choices = CHANGE_NAMES, INTO(Keys, under)},
                           {"axes", KEY_CHOICES,
                            "The axes to exchange, mirror or shift. By default all that can be.",
                            .choices = AXIS_NAMES, INTO(Keys, axes)},
                           {.keys = AGREEMENT_KEYS},
                           {0}};

TYPED_KEYS(Keys, keys_of, KEYS)

static const Changes WITH_FFT = {"fft", "the run with the FFT", .linear_solver = "fft"};
static const Changes WITH_CHOLMOD = {"cholmod", "the run with CHOLMOD", .linear_solver = "cholmod"};

static const struct Change {
    const char *under;
    Ability needed;
    Symmetry symmetry; /* if it transforms */
    const char *claim;
} CHANGES[] = {
    {"linear_solver", CHOOSES_LINEAR_SOLVER, .claim = "The FFT and CHOLMOD give the same result"},
    {"restart", RESTARTS,
     .claim = "A run that is saved half way and resumed gives the same result"},
    {"swap_axes", TRANSFORMS, SWAP_AXES,
     "Exchanging the axes of the problem exchanges those of the result"},
    {"mirror", TRANSFORMS, MIRROR, "Mirroring the problem mirrors the result"},
    {"shift", TRANSFORMS, SHIFT, "Shifting the problem along its periodic axes shifts the result"}};

/* NULL in a case that is not valid. */
static const struct Change *change_of(const Check *check) {
    for (size_t i = 0; i < COUNT(CHANGES); i++) {
        if (same_text(CHANGES[i].under, keys_of(check, NULL).under.text)) {
            return &CHANGES[i];
        }
    }
    return NULL;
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
static void read_axes(Case *c, const Check *check, Symmetry symmetry) {
    static const char *const NEEDED[] = {
        [SWAP_AXES] = "two axes", [MIRROR] = "an axis", [SHIFT] = "a periodic axis"};
    const Keys k = keys_of(check, NULL);
    const unsigned axes = chosen_axes(check);
    size_t usable = 0;
    for (size_t a = 0; a < 3; a++) {
        const bool can = a < c->dimensions && !(symmetry == SHIFT && c->walls[a]);
        usable += can && axes >> a & 1U;
        if (k.axes.given && !can && axes >> a & 1U) {
            case_problem(c, k.axes.node, "the grid has no %s%s axis",
                         symmetry == SHIFT ? "periodic " : "", AXIS_NAMES[a]);
        }
    }
    if (usable < (symmetry == SWAP_AXES ? 2U : 1U)) {
        case_problem(c, k.under.node, "it needs %s", NEEDED[symmetry]);
    }
}

static void read(Check *check) {
    Case *c = check->c;
    const Keys k = keys_of(check, NULL);
    const struct Change *change = change_of(check);
    view_read(check, agreement_keys(check, NULL).fields.node);
    if (change == NULL) {
        return;
    }
    if (change->needed == TRANSFORMS) {
        read_axes(c, check, change->symmetry);
    }
    if (!solver_can(c, change->needed)) {
        case_problem(c, k.under.node, "%s",
                     change->needed == TRANSFORMS
                         ? "another solver can be transformed only if it starts from input/ and "
                           "writes NumPy files"
                         : "only the built-in solver can be changed in this way");
    } else if (change->needed != TRANSFORMS && k.axes.given) {
        case_problem(c, k.axes.node, "axes are for swap_axes, mirror and shift");
    }
    if (change->needed == CHOOSES_LINEAR_SOLVER && !c->is_box) {
        case_problem(c, k.under.node,
                     "the FFT needs a uniform box, so this grid has only one linear solver");
    }
}

static Changes changed_solve(const Check *check, const Run *run) {
    const struct Change *change = change_of(check);
    if (change->needed == TRANSFORMS) {
        return (Changes){"transformed", "the transformed run", .transformed = true,
                         .transform = transform_of(change->symmetry, chosen_axes(check), run)};
    }
    const Changes restarted = {"restart", "the restarted run",
                               .restart_time = 0.5 * check_time(check, run)};
    return change->needed == RESTARTS ? restarted : WITH_FFT;
}

static void add_needs(const Check *check, const Run *run, Needs *needs) {
    needs->others[needs->count++] = changed_solve(check, run);
    if (change_of(check)->needed == CHOOSES_LINEAR_SOLVER) {
        needs->others[needs->count++] = WITH_CHOLMOD;
    }
}

static const char *claim(Judging *j) {
    return worded(j, "%s%s", change_of(j->check)->claim, tolerance_words(j));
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
        judge_measure(j, (Measurement){run, COUNTERS[i], COUNTERS[i], resumed_count,
                                       between(count, count), .floating = true});
    }
}

static void judge(Judging *j) {
    const Run *run = j->runs[0];
    const size_t time = check_time_index(j->check, run);
    const Changes changed = changed_solve(j->check, run);
    const bool of_solvers = changed.linear_solver != NULL;
    const Snapshot *plain = judge_snapshot(j, run, of_solvers ? &WITH_CHOLMOD : &MAIN_SOLVE, time);
    const Snapshot *result = plain != NULL ? judge_snapshot(j, run, &changed, time) : NULL;
    if (result == NULL) {
        return;
    }
    AUTO(words_free) Words names = compared_fields(j->check, plain);
    for (size_t i = 0; i < names.count; i++) {
        Field own;
        Field other;
        if (view_snapshot(j, run, result, names.items[i], false, &own) &&
            view_snapshot(j, run, plain, names.items[i], false, &other)) {
            judge_agreement(j, run, names.items[i], own, other,
                            of_solvers ? (Counterpart){"CHOLMOD", "run with CHOLMOD"}
                                       : (Counterpart){"unchanged", "unchanged run"});
        }
    }
    if (changed.restart_time > 0.0) {
        judge_counters(j, run, &changed);
    }
}

const CheckKind INVARIANCE_CHECK = {
    .name = "invariance",
    .summary = "A transformed run gives the transformed result.",
    .keys = KEYS,
    .read = read,
    .needs = add_needs,
    .claim = claim,
    .judge = judge,
};
