/* The causes are tried from the most specific to the least. Each is named on evidence for it, and
 * the last, the spatial terms, only once the others are ruled out. */
#include "harness/diagnosis/causes.h"

#include "harness/diagnosis/start.h"
#include "harness/diagnosis/wording.h"

/* In a run that is this much shorter, an error has not yet spread far from where it is made. */
static const double SHORT_RUN = 0.125;

/* An error that is made at the boundary has more than this fraction of its largest value there. */
static const double SMALL_AT_THE_ENDS = 0.4;

/* The order differs by less than this between two problems that are alike. */
static const double CLEAR_GAIN = 0.25;

/* Each step of a search returns whether it has ended that: with a diagnosis, or to await solves. */
typedef struct {
    const ErrorStudy *s;
    double order_before;
    cJSON *diagnosis;
    bool heeds_end_time;
    /* The causes that are ruled out. */
    bool start_is_right;
    bool ends_are_right;
    bool time_is_right;
} CauseSearch;

static bool conclude(CauseSearch *q, GeneralStage stage, bool is_sure, const char *words) {
    q->diagnosis = diagnosis_for(q->s, stage, is_sure, words);
    return true;
}

/* An error that hardly falls at all comes from solving another problem than the case states. */
static bool has_an_order(const ErrorStudy *s) {
    return s->main.order > 0.5;
}

/* A case need not say which of its axes are periodic. */
static const char *seam_remark(const ErrorStudy *s, const Zone *zone) {
    const bool is_told = s->j->c->domain.periodic != NULL || s->j->c->grid.node != NULL;
    const size_t ends = zone->plane_counts[0] + zone->plane_counts[1] + zone->plane_counts[2];
    return !is_told && zone->kind == BOUNDARY_ZONE && ends == 2
               ? " (or at the seam, if it is periodic)"
               : "";
}

/* Boundary values that are taken at the wrong time do no harm to a steady solution. */
static bool blame_zone(CauseSearch *q, const Zone *zone, const char *evidence) {
    const ErrorStudy *s = q->s;
    const Answer steady = zone->kind == BOUNDARY_ZONE ? ask_steady(s) : no_answer(UNANSWERED);
    if (steady.reply == AWAITED) {
        return true;
    }
    const char *timing = "";
    if (steady.recovery == ORDER_RETURNS) {
        timing = worded(s->j,
                        " With a steady solution %s, so the boundary's values may be taken at the "
                        "wrong time, or not kept up to date.",
                        recovery_words(s, &steady.errors));
    }
    const char *words = worded(s->j, "the error is made %s%s. %s, but %s.%s", zone->words.text,
                               seam_remark(s, zone), symptom(s), evidence, timing);
    conclude(q, zone->kind == SPOT_ZONE || zone->kind == PLANE_ZONE ? IN_SPACE : IN_BOUNDARY, true,
             words);
    put_place(q->diagnosis, zone);
    return true;
}

static bool blame_confined(CauseSearch *q, Confinement found, const char *when) {
    const ErrorStudy *s = q->s;
    const Errors outside = {.order = found.order_outside, .error = s->main.error};
    return blame_zone(q, found.zone,
                      worded(s->j, "%saway from there %s", when, recovery_words(s, &outside)));
}

/* Such a result has the boundary's own values, which a solver may set before it takes a step. */
static bool has_points_on_boundary(const ErrorStudy *s) {
    const Support *on = s->main.fine.parts[0].on;
    const size_t axis = (size_t)__builtin_ctz(varying_axes(s) | 4U);
    return support_bounds(on).low[axis] - studied_domain(s).low[axis] <
           0.01 * spacing_along(on, axis);
}

static bool try_the_start(CauseSearch *q) {
    const ErrorStudy *s = q->s;
    const Start start = start_of(s);
    const Zone *zone = start.confinement.zone;
    q->heeds_end_time = start.finding != START_UNKNOWN;
    q->start_is_right = start.finding == START_IS_RIGHT;
    if (zone != NULL && is_at_the_ends(zone) && has_points_on_boundary(s)) {
        return blame_confined(q, start.confinement, "in a run that stops at once and ");
    }
    q->diagnosis = blame_start(s, &start);
    return q->diagnosis != NULL || start.finding == START_AWAITED;
}

static bool try_places(CauseSearch *q) {
    const ErrorStudy *s = q->s;
    const Answer early = q->heeds_end_time ? ask_until(s, SHORT_RUN) : no_answer(UNANSWERED);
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

static bool try_time(CauseSearch *q) {
    const ErrorStudy *s = q->s;
    const Answer steady = ask_steady(s);
    q->time_is_right = !run_is_timed(s->fine) || steady.recovery == ORDER_STAYS_LOW;
    if (steady.recovery != ORDER_RETURNS) {
        return steady.reply == AWAITED;
    }
    const char *remark =
        time_shift_in(s, s->coarse, s->main.slow, s->coarse->end).explained > 0.95
            ? " The error is much like that of a result from another time, so look "
              "first at whether the last step ends at the end time."
            : "";
    const char *words =
        worded(s->j,
               "the time stepping limits the order, or the time at which sources or boundary "
               "values are taken. %s, but with a steady solution %s.%s",
               symptom(s), recovery_words(s, &steady.errors), remark);
    return conclude(q, IN_TIME_STEPPING, !(steady.errors.order < s->main.order + CLEAR_GAIN),
                    words);
}

static bool try_uniform_start(CauseSearch *q) {
    const ErrorStudy *s = q->s;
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
    const char *words =
        worded(s->j, "the initial state is wrong. %s, but with a solution that starts uniform %s.",
               symptom(s), recovery_words(s, &grown.errors));
    return conclude(q, IN_INITIAL_STATE, true, words);
}

/* In a steady or a long run, an error from the boundary fills the whole domain. A wrong value on a
 * wall is as wrong in a flat solution. Its error has no order, and is largest on that wall. */
static bool try_uniform_ends(CauseSearch *q) {
    const ErrorStudy *s = q->s;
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
                                 recovery_words(s, &flat.errors)));
    }
    if (flat.reply == AWAITED || q->ends_are_right) {
        return flat.reply == AWAITED;
    }
    if (has_an_order(s)) {
        q->ends_are_right = flat.recovery == ORDER_STAYS_LOW;
    } else if (peaks_there && ends.fades && sole_axis(ends.zone) != NULL) {
        const char *words =
            worded(s->j, "the error is made %s. %s, and its error is largest there.",
                   ends.zone->words.text, symptom(s));
        conclude(q, IN_BOUNDARY, false, words);
        put_place(q->diagnosis, ends.zone);
    }
    return q->diagnosis != NULL;
}

/* A bug's share of the error grows as the grid is refined, so with a bug the order falls. */
static bool try_coarse_grids(CauseSearch *q) {
    const ErrorStudy *s = q->s;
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

static bool others_are_ruled_out(const CauseSearch *q) {
    return q->start_is_right && q->ends_are_right && q->time_is_right;
}

/* A small error in a coefficient lowers the order just as a scheme of lower order does. */
static const char *space_words(const ErrorStudy *s, const char *which) {
    return worded(s->j, "the spatial terms%s %s", which,
                  has_an_order(s)
                      ? "limit the order, by their discretisation, a limiter or a coefficient"
                      : "are not those of the stated equations");
}

static bool try_axes(CauseSearch *q) {
    const ErrorStudy *s = q->s;
    const unsigned axes = varying_axes(s);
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
            text_join(&needed, " and ", AXIS_NAMES[a]);
            text_printf(&evidence, ", %s with a solution that does not vary along %s %s",
                        count++ == 0 ? "but" : "and", AXIS_NAMES[a],
                        recovery_words(s, &uniform.errors));
        }
    }
    if (count == 0) {
        return false;
    }
    const char *which = count == 1 ? worded(s->j, " along %s", needed.data)
                                   : worded(s->j, " that mix %s", needed.data);
    conclude(q, IN_SPACE, others_are_ruled_out(q) && is_clear,
             worded(s->j, "%s. %s%s.", space_words(s, which), symptom(s), evidence.data));
    json_put_number(q->diagnosis, "weight", count == 1 ? NAMES_A_PART : NAMES_IT_CLOSELY);
    if (count == 1) {
        json_printf(q->diagnosis, "places", "along %s", needed.data);
        json_put_text(q->diagnosis, "axis", needed.data);
    }
    return true;
}

static bool blame_space(CauseSearch *q) {
    const ErrorStudy *s = q->s;
    if (!q->time_is_right || !can_change_solution(s)) {
        return false;
    }
    const char *words =
        worded(s->j, "%s. %s%s%s.", space_words(s, ""), symptom(s),
               run_is_timed(s->fine) ? ", and is low with a steady solution too" : "",
               q->ends_are_right ? ". The error is not made at the boundary alone" : "");
    return conclude(q, IN_SPACE, others_are_ruled_out(q) && has_an_order(s), words);
}

cJSON *find_plain_cause(const ErrorStudy *s) {
    CauseSearch q = {.s = s};
    if (!try_the_start(&q) && s->coarse != NULL && is_concentrated(s)) {
        try_places(&q);
    }
    return q.diagnosis;
}

cJSON *find_cause(const ErrorStudy *s, double order_before) {
    static bool (*const STEPS[])(CauseSearch *) = {
        try_the_start,    try_places,       try_time, try_uniform_start,
        try_uniform_ends, try_coarse_grids, try_axes, blame_space};
    CauseSearch q = {.s = s, .order_before = order_before};
    const size_t count = s->coarse != NULL ? COUNT(STEPS) : 1; /* the others need an order */
    size_t step = 0;
    while (step < count && !STEPS[step](&q)) {
        step++;
    }
    return q.diagnosis;
}
