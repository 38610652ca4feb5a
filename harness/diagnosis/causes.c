/* The causes are tried from the most specific to the least. Each is named on evidence for it, and
 * the last, the spatial terms, only once the others are ruled out. */
#include "harness/diagnosis/causes.h"

#include "harness/diagnosis/ends.h"
#include "harness/diagnosis/space.h"
#include "harness/diagnosis/start.h"
#include "harness/diagnosis/wording.h"

/* In a run that is this much shorter, an error has not yet spread far from where it is made. */
static const double SHORT_RUN = 0.125;

/* An order this near to 1 is that of a scheme of first order far more often than of a wrong term.
 */
static const double NEAR_FIRST_ORDER = 0.3;

/* The order differs by less than this between two problems that are alike. */
static const double CLEAR_GAIN = 0.25;

/* Each step of a search returns whether it has ended that: with a diagnosis, or to await solves. */
typedef struct {
    const ErrorStudy *s;
    double order_before;
    cJSON *diagnosis;
    bool heeds_end_time;
    bool has_short_run;
    RuledOut ruled_out;
} CauseSearch;

static bool conclude(CauseSearch *q, GeneralStage stage, bool is_sure, const char *words) {
    q->diagnosis = diagnosis_for(q->s, stage, is_sure, words);
    return true;
}

/* A case need not say which of its axes are periodic. */
static const char *seam_remark(const ErrorStudy *s, const Zone *zone) {
    const bool is_told = s->j->c->domain.periodic != NULL || s->j->c->grid.node != NULL;
    for (size_t a = 0; !is_told && zone->kind == BOUNDARY_ZONE && sole_axis(zone) != NULL && a < 3;
         a++) {
        if (zone->plane_counts[a] == 2 && may_be_periodic(s, a)) {
            return " (or at the seam, if it is periodic)";
        }
    }
    return "";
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
    put_place(s, q->diagnosis, zone);
    return true;
}

static bool blame_confined(CauseSearch *q, Confinement found, const char *when) {
    const ErrorStudy *s = q->s;
    const Errors outside = {.order = found.order_outside, .error = s->main.error};
    const char *evidence =
        worded(s->j, "%saway from there%s %s", when,
               found.leaves_out_ends ? " and from the ends" : "", recovery_words(s, &outside));
    if (found.zone->kind == SPLIT_ZONE) { /* the bug may be only where the cuts cross */
        Spot peak;
        field_norm(s->main.fine, NORM_LINF, &peak);
        evidence = worded(s->j, "%s. The error is largest in the %s", evidence,
                          support_place(s->main.fine.parts[peak.part].on, peak.index).text);
    }
    return blame_zone(q, found.zone, evidence);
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
    q->ruled_out.start = start.finding == START_IS_RIGHT;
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
        q->has_short_run = true;
        q->ruled_out.ends = found.is_slow_inside;
        if (found.zone != NULL) {
            return blame_confined(q, found, "in a short run and ");
        }
    }
    const Confinement found = confinement_of(s, &s->main);
    return found.zone != NULL && !q->ruled_out.ends && blame_confined(q, found, "");
}

static bool try_time(CauseSearch *q) {
    const ErrorStudy *s = q->s;
    const Answer steady = ask_steady(s);
    q->ruled_out.time = !run_is_timed(s->fine) || steady.recovery == ORDER_STAYS_LOW;
    if (steady.recovery != ORDER_RETURNS) {
        return steady.reply == AWAITED;
    }
    const MemoPlace memo = memo_place(s, &s->main, "its shift in time");
    const TimeShift shift =
        REMEMBERED(memo, time_shift_in(s, s->coarse, slow_part(s, &s->main), s->coarse->end));
    const char *remark =
        shift.explained > 0.95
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
    q->ruled_out.start = q->ruled_out.start || !run_is_timed(s->fine);
    if (q->ruled_out.start) {
        return false;
    }
    const Answer grown = ask_uniform_at_start(s);
    /* A state that is converted wrongly is as wrong when it is uniform, and has no order. */
    q->ruled_out.start = grown.recovery == ORDER_STAYS_LOW && has_an_order(s);
    if (grown.recovery != ORDER_RETURNS) {
        return grown.reply == AWAITED;
    }
    const char *words =
        worded(s->j, "the initial state is wrong. %s, but with a solution that starts uniform %s.",
               symptom(s), recovery_words(s, &grown.errors));
    return conclude(q, IN_INITIAL_STATE, true, words);
}

static bool guess_the_ends(CauseSearch *q, const Zone *zone, const char *evidence) {
    const ErrorStudy *s = q->s;
    conclude(q, IN_BOUNDARY, false,
             worded(s->j, "the error is made %s. %s, %s.", zone->words.text, symptom(s), evidence));
    put_place(s, q->diagnosis, zone);
    return true;
}

/* In a steady or a long run, an error from the boundary fills the whole domain, and a solution that
 * is flat there takes it away. But such a solution is flatter in most of the domain, and so weakens
 * any bug. It counts only if the error also has the shape of one that comes from the boundary. A
 * wrong value on a wall is as wrong in a flat solution, and its error has no order. */
static bool try_uniform_ends(CauseSearch *q) {
    const ErrorStudy *s = q->s;
    const SlowEnds ends = slow_error_at_ends(s);
    const bool peaks_there = ends.fraction > 0.95;
    const bool spreads_from_there = peaks_there && ends.fades;
    /* Any error may happen to be large at a seam, and the short run has not confined it there. */
    const bool is_unlikely = q->ruled_out.ends || (q->has_short_run && ends.zone != NULL &&
                                                   ends.zone->kind == SEAM_ZONE);
    if (ends.zone == NULL || ends.fraction < LARGE_ERROR || (is_unlikely && !spreads_from_there)) {
        q->ruled_out.ends = true;
        return false;
    }
    const Answer flat = ask_uniform_at_ends(s);
    if (flat.recovery == ORDER_RETURNS) {
        const char *evidence = worded(s->j, "with a solution that is flat near the boundary %s",
                                      recovery_words(s, &flat.errors));
        const bool is_all_there_is = !q->has_short_run && ends.zone->kind == BOUNDARY_ZONE;
        if (!q->ruled_out.ends && (spreads_from_there || (peaks_there && is_all_there_is))) {
            return blame_zone(q, ends.zone, evidence);
        }
        return (spreads_from_there || is_all_there_is) &&
               guess_the_ends(q, ends.zone, worded(s->j, "but %s", evidence));
    }
    if (flat.reply == AWAITED || q->ruled_out.ends) {
        return flat.reply == AWAITED;
    }
    q->ruled_out.ends = has_an_order(s) && flat.recovery == ORDER_STAYS_LOW;
    return !has_an_order(s) && spreads_from_there && sole_axis(ends.zone) != NULL &&
           guess_the_ends(q, ends.zone, "and its error is largest there");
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

static bool try_space(CauseSearch *q) {
    q->diagnosis = blame_space(q->s, q->ruled_out);
    return true;
}

cJSON *find_plain_cause(const ErrorStudy *s) {
    CauseSearch q = {.s = s};
    if (try_the_start(&q) || s->coarse == NULL) {
        return q.diagnosis;
    }
    const bool is_of_first_order = fabs(s->main.order - 1.0) < NEAR_FIRST_ORDER;
    if ((is_of_first_order || is_concentrated(s)) && !try_places(&q) && is_of_first_order) {
        try_time(&q);
    }
    return q.diagnosis;
}

cJSON *find_cause(const ErrorStudy *s, double order_before) {
    static bool (*const STEPS[])(CauseSearch *) = {
        try_the_start,    try_places,       try_time, try_uniform_start,
        try_uniform_ends, try_coarse_grids, try_space};
    CauseSearch q = {.s = s, .order_before = order_before};
    const size_t count = s->coarse != NULL ? COUNT(STEPS) : 1; /* the others need an order */
    size_t step = 0;
    while (step < count && !STEPS[step](&q)) {
        step++;
    }
    return q.diagnosis;
}
