/* The causes are tried from the most specific to the least. Each is named on evidence for it, and
 * the last, the discretisation in space, only once the others are ruled out. */
#include "harness/diagnosis/causes.h"

#include "harness/checks/stages.h"
#include "harness/diagnosis/start.h"

#include <float.h>

/* In a run that is this much shorter, an error has not yet spread far from where it is made. */
static const double SHORT_RUN = 0.125;

/* An order from here on is a scheme's own as often as a bug's, so the band may be what is wrong. */
static const double RESPECTABLE_ORDER = 1.85;

/* An error that is made at the boundary has more than this fraction of its largest value there. */
static const double SMALL_AT_THE_ENDS = 0.4;

/* The order differs by less than this between two problems that are alike. */
static const double CLEAR_GAIN = 0.25;

typedef struct {
    const Study *s;
    double order_before;
    cJSON *diagnosis;
    bool heeds_end_time;
    /* The causes that are ruled out. */
    bool start_is_right;
    bool ends_are_right;
    bool time_is_right;
} Inquiry;

/* An error that hardly falls at all comes from solving another problem than the case states. */
static bool has_an_order(const Study *s) {
    return s->main.order > 0.5;
}

/* So that -0.003 is not shown as -0.00. */
static double shown(double order) {
    return fabs(order) < 0.005 ? 0.0 : order;
}

static cJSON *diagnosis_of(GeneralStage stage, bool confirmed, const char *words) {
    cJSON *diagnosis = cJSON_CreateObject();
    json_put_text(diagnosis, "stage", GENERAL_STAGES[stage].name);
    json_put_flag(diagnosis, "confirmed", confirmed);
    json_printf(diagnosis, "text", "%s%s", confirmed ? "" : "a guess: ", words);
    return diagnosis;
}

/* Returns true, as a step of the inquiry does when it ends it. */
static bool conclude(Inquiry *q, GeneralStage stage, bool confirmed, const char *words) {
    const Study *s = q->s;
    const bool doubts_band = s->main.order >= RESPECTABLE_ORDER;
    q->diagnosis = diagnosis_of(
        stage, confirmed && !doubts_band,
        doubts_band ? worded(s->j,
                             "%s If the scheme is meant to be of order %.0f, then it is the band "
                             "that is wrong.",
                             words, s->main.order)
                    : words);
    return true;
}

/* "The order of u is 1.0" */
static const char *symptom(const Study *s) {
    return worded(s->j, "The order of %s is %.2f", s->field, shown(s->main.order));
}

static const char *order_words(const Study *s, const Errors *errors) {
    return errors->order > s->due_order + 2.0 || errors->error < 1e-6 * s->main.error
               ? "the error all but vanishes"
               : worded(s->j, "it is %.2f", shown(errors->order));
}

cJSON *blame_precision(const Study *s) {
    const Graininess grain = graininess_of(s);
    const double error =
        field_norm(s->main.fine, NORM_L2, NULL) / field_norm(s->main.result, NORM_L2, NULL);
    /* Rounding also adds up to a smooth error, in a long run or a large linear system. */
    if (!(error <= 1000.0 * grain.noise)) {
        return NULL;
    }
    const char *sign = grain.are_floats
                           ? worded(s->j, "Every value of %s is exactly a float", s->field)
                           : worded(s->j, "%s has noise from point to point, of %.0e of its size",
                                    s->field, grain.noise);
    return diagnosis_of(
        IN_PRECISION, error <= 30.0 * grain.noise,
        worded(s->j, "%s in single precision. %s, and its error is only %.0e of its size.",
               grain.are_floats ? "the result is kept or written" : "some variable is kept", sign,
               error));
}

cJSON *blame_step(const char *parameter, const char *subject, double order) {
    AUTO_FREE char *words =
        formatted("the time stepping limits the order. As %s alone is refined, the order of %s is "
                  "%.2f. Look at the scheme's weights, and at the times at which its stages take "
                  "sources and boundary values.",
                  parameter, subject, shown(order));
    return diagnosis_of(IN_TIME_STEPPING, order > 0.5 && order < RESPECTABLE_ORDER, words);
}

/* The name of the one axis that a zone's planes are across, or NULL. */
static const char *sole_axis(const Zone *zone) {
    const char *name = NULL;
    size_t count = 0;
    for (size_t a = 0; a < 3; a++) {
        count += zone->plane_counts[a] > 0;
        name = zone->plane_counts[a] > 0 ? AXIS_NAMES[a] : name;
    }
    return count == 1 ? name : NULL;
}

static void add_place(Inquiry *q, const Zone *zone) {
    json_put_text(q->diagnosis, "places", zone->words.text);
    json_put_number(q->diagnosis, "weight", sole_axis(zone) != NULL ? 3.0 : 2.0);
    if (sole_axis(zone) != NULL) {
        json_put_text(q->diagnosis, "axis", sole_axis(zone));
    }
}

/* A case need not say which of its axes are periodic. */
static const char *seam_remark(const Study *s, const Zone *zone) {
    const bool is_told = s->j->c->domain.periodic != NULL || s->j->c->grid.node != NULL;
    const size_t ends = zone->plane_counts[0] + zone->plane_counts[1] + zone->plane_counts[2];
    return !is_told && zone->kind == BOUNDARY_ZONE && ends > 1
               ? " Along a periodic axis, that is the seam."
               : "";
}

/* Boundary values that are taken at the wrong time do no harm to a steady solution. */
static bool blame_zone(Inquiry *q, const Zone *zone, const char *evidence) {
    const Study *s = q->s;
    const bool is_inside = zone->kind == SPOT_ZONE || zone->kind == PLANE_ZONE;
    const Answer steady = zone->kind == BOUNDARY_ZONE ? ask_steady(s) : (Answer){UNANSWERED};
    if (steady.reply == AWAITED) {
        return true;
    }
    const char *timing = steady.reply == ANSWERED && steady.recovery == ORDER_RETURNS
                             ? worded(s->j,
                                      " With a steady solution %s, so the boundary's values may be "
                                      "taken at the wrong time, or not kept up to date.",
                                      order_words(s, &steady.errors))
                             : "";
    conclude(q, is_inside ? IN_SPACE : IN_BOUNDARY, true,
             worded(s->j, "the error is made %s.%s %s, but %s.%s", zone->words.text,
                    seam_remark(s, zone), symptom(s), evidence, timing));
    add_place(q, zone);
    return true;
}

static bool blame_confined(Inquiry *q, Confinement found, const char *when) {
    const Study *s = q->s;
    const Errors outside = {.order = found.order_outside, .error = s->main.error};
    return blame_zone(q, found.zone,
                      worded(s->j, "%saway from there %s", when, order_words(s, &outside)));
}

static bool try_the_start(Inquiry *q) {
    const Study *s = q->s;
    const Start start = start_of(s);
    q->heeds_end_time = start.finding != START_UNKNOWN;
    q->start_is_right = start.finding == START_IS_RIGHT;
    if (start.finding == START_IS_LATE) {
        conclude(
            q, IN_TIME_STEPPING, true,
            worded(
                s->j,
                "the run overshoots its end time. Asked to stop after next to no time, the "
                "solver takes a whole step of about %.2g, and the error of %s at the end is that "
                "of a result from a later time.",
                start.step, s->field));
        json_put_number(q->diagnosis, "weight", 2.0);
    } else if (start.finding == START_IS_WRONG && start.confinement.zone != NULL &&
               is_at_the_ends(start.confinement.zone)) {
        blame_confined(q, start.confinement, "right after the start and ");
    } else if (start.finding == START_IS_WRONG) {
        const char *order = s->coarse != NULL
                                ? worded(s->j, ", and falls with order %.2f", shown(start.order))
                                : "";
        conclude(q, IN_INITIAL_STATE, s->coarse != NULL,
                 worded(s->j,
                        "the initial state is wrong, or the way in which results are written. In a "
                        "run that stops at once, the error of %s is already %.2g%s.%s",
                        start.field, start.error, order, start.remark));
    }
    return start.finding == START_AWAITED || start.finding == START_IS_LATE ||
           start.finding == START_IS_WRONG;
}

static bool try_places(Inquiry *q) {
    const Study *s = q->s;
    const Answer early = q->heeds_end_time ? ask_until(s, SHORT_RUN) : (Answer){UNANSWERED};
    if (early.reply == AWAITED) {
        return true;
    }
    if (early.reply == ANSWERED) {
        const Confinement found = confinement_of(s, &early.errors);
        q->ends_are_right = found.is_slow_inside;
        if (found.zone != NULL) {
            return blame_confined(q, found, "in a short run and ");
        }
    }
    const Confinement found = confinement_of(s, &s->main);
    return found.zone != NULL && !q->ends_are_right && blame_confined(q, found, "");
}

static const char *shift_remark(const Study *s) {
    const TimeShift shift = time_shift_in(s, s->coarse, s->main.slow, s->coarse->end);
    return shift.explained > 0.95
               ? " The error is much like that of a result from another time, so look first at "
                 "whether the last step ends at the end time."
               : "";
}

static bool try_time(Inquiry *q) {
    const Study *s = q->s;
    const Answer steady = ask_steady(s);
    q->time_is_right = !run_is_timed(s->fine) || steady.recovery == ORDER_STAYS_LOW;
    if (steady.recovery != ORDER_RETURNS) {
        return steady.reply == AWAITED;
    }
    return conclude(q, IN_TIME_STEPPING, !(steady.errors.order < s->main.order + CLEAR_GAIN),
                    worded(s->j,
                           "the time stepping limits the order, or the time at which sources or "
                           "boundary values are taken. %s, but with a steady solution %s.%s",
                           symptom(s), order_words(s, &steady.errors), shift_remark(s)));
}

static bool try_uniform_start(Inquiry *q) {
    const Study *s = q->s;
    q->start_is_right = q->start_is_right || !run_is_timed(s->fine);
    if (q->start_is_right) {
        return false;
    }
    const Answer grown = ask_uniform_at_start(s);
    /* A state that is converted wrongly is as wrong when it is uniform, and has no order. */
    q->start_is_right = grown.recovery == ORDER_STAYS_LOW && has_an_order(s);
    if (grown.recovery != ORDER_RETURNS) {
        return grown.reply == AWAITED;
    }
    return conclude(q, IN_INITIAL_STATE, true,
                    worded(s->j,
                           "the initial state is wrong. "
                           "%s, but with a solution that starts uniform %s.",
                           symptom(s), order_words(s, &grown.errors)));
}

/* In a steady or a long run, an error from the boundary fills the whole domain. A wrong value on a
 * wall is as wrong in a flat solution. Its error has no order, and is largest on that wall. */
static bool try_uniform_ends(Inquiry *q) {
    const Study *s = q->s;
    const SlowEnds ends = slow_error_at_ends(s);
    const bool peaks_there = ends.fraction > 0.95;
    if (ends.zone == NULL || ends.fraction < SMALL_AT_THE_ENDS ||
        (q->ends_are_right && !peaks_there)) {
        q->ends_are_right = true;
        return false;
    }
    const Answer flat = ask_uniform_at_ends(s);
    if (flat.recovery == ORDER_RETURNS) {
        return blame_zone(q, ends.zone,
                          worded(s->j, "with a solution that is flat near the boundary %s",
                                 order_words(s, &flat.errors)));
    }
    if (flat.reply == AWAITED || q->ends_are_right) {
        return flat.reply == AWAITED;
    }
    if (has_an_order(s)) {
        q->ends_are_right = flat.recovery == ORDER_STAYS_LOW;
    } else if (peaks_there && ends.fades && sole_axis(ends.zone) != NULL) {
        conclude(
            q, IN_BOUNDARY, false,
            worded(s->j,
                   "the error is made %s. %s, and the error that does not fall is largest there.",
                   ends.zone->words.text, symptom(s)));
        add_place(q, ends.zone);
    }
    return q->diagnosis != NULL;
}

static bool others_are_ruled_out(const Inquiry *q) {
    return q->start_is_right && q->ends_are_right && q->time_is_right;
}

static const char *space_words(const Study *s, const char *where) {
    return !has_an_order(s)
               ? worded(s->j, "something%s is not consistent with the stated equations", where)
               : worded(s->j, "the discretisation in space%s limits the order", where);
}

static bool try_axes(Inquiry *q) {
    const Study *s = q->s;
    const unsigned axes = axes_of(s);
    AUTO(text_free) Text needed = {0};
    AUTO(text_free) Text evidence = {0};
    size_t count = 0;
    bool is_clear = true;
    for (size_t a = 0; __builtin_popcount(axes) > 1 && a < 3; a++) {
        if ((axes >> a & 1U) == 0) {
            continue;
        }
        const Answer uniform = ask_uniform_along(s, a);
        if (uniform.reply == AWAITED) {
            return true;
        }
        is_clear = is_clear && uniform.recovery != ORDER_UNCLEAR;
        if (uniform.recovery == ORDER_RETURNS) {
            count++;
            text_join(&needed, " and ", AXIS_NAMES[a]);
            text_printf(&evidence, ", %s with a solution that does not vary along %s %s",
                        count == 1 ? "but" : "and", AXIS_NAMES[a], order_words(s, &uniform.errors));
        }
    }
    if (count == 0) {
        return false;
    }
    const char *where =
        count == 1 ? worded(s->j, " along %s", needed.data)
                   : worded(s->j, " of what varies along both %s, such as a mixed derivative,",
                            needed.data);
    conclude(q, IN_SPACE, others_are_ruled_out(q) && is_clear,
             worded(s->j, "%s. %s%s.", space_words(s, where), symptom(s), evidence.data));
    json_put_number(q->diagnosis, "weight", 2.0);
    if (count == 1) {
        json_printf(q->diagnosis, "places", "along %s", needed.data);
        json_put_text(q->diagnosis, "axis", needed.data);
    }
    return true;
}

/* A bug's share of the error grows as the grid is refined, so with a bug the order falls. */
static bool try_coarse_grids(Inquiry *q) {
    const Study *s = q->s;
    if (!(s->main.order > q->order_before + 0.1 && s->main.order > s->due_order - 0.45)) {
        return false;
    }
    q->diagnosis = cJSON_CreateObject();
    json_put_flag(q->diagnosis, "confirmed", false);
    json_printf(q->diagnosis, "text",
                "a guess: the grids are too coarse to show the order. That of %s is still rising, "
                "from %.2f to %.2f, so try a finer grid.",
                s->field, q->order_before, s->main.order);
    return true;
}

static bool blame_space(Inquiry *q) {
    const Study *s = q->s;
    if (!q->time_is_right || !can_change_solution(s)) {
        return false;
    }
    const bool is_sure = others_are_ruled_out(q) && has_an_order(s);
    return conclude(
        q, IN_SPACE, is_sure,
        worded(s->j, "%s. %s%s%s.", space_words(s, ""), symptom(s),
               run_is_timed(s->fine) ? ", and is low with a steady solution too" : "",
               q->ends_are_right ? ". The error is not made at the boundary alone" : ""));
}

cJSON *find_cause(const Study *s, double order_before) {
    static bool (*const STEPS[])(Inquiry *) = {
        try_the_start,    try_places,       try_time, try_uniform_start,
        try_uniform_ends, try_coarse_grids, try_axes, blame_space};
    Inquiry q = {.s = s, .order_before = order_before};
    const size_t count = s->coarse != NULL ? COUNT(STEPS) : 1; /* the others need an order */
    size_t step = 0;
    while (step < count && !STEPS[step](&q)) {
        step++;
    }
    return q.diagnosis;
}
