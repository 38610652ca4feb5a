#include "harness/diagnosis/start.h"

#include "harness/case/manufactured/manufactured.h"
#include "harness/truth/reference.h"

/* Of the case's time. In so short a run, no error in the equations has time to show. */
static const double NEXT_TO_NO_TIME = 1e-6;

/* An error at the start explains the one at the end if it is between these multiples of it. A
 * solver may rightly start far from a steady solution, so there it may be only the third. */
static const double LEAST_ERROR = 0.25;
static const double MOST_ERROR = 30.0;
static const double MOST_ERROR_IF_STEADY = 2.0;

/* An error is taken for a shift in time if that explains this fraction of its square. */
static const double EXPLAINED = 0.9;

/* In a travelling wave, a shift in space looks the same as one in time. But only a solver that
 * takes a whole step gives the same result when it is asked to stop half way through it. */
static StartFinding confirm_whole_step(const Study *s, const Errors *start, double step) {
    const Answer half = ask_until(s, 0.5 * step / s->fine->end);
    if (half.reply != ANSWERED) {
        return half.reply == AWAITED ? START_AWAITED : START_UNCLEAR;
    }
    const Field change = field_difference(&s->j->arena, half.errors.result, start->result);
    if (!same_points(half.errors.result.parts[0].on, start->result.parts[0].on) ||
        field_norm(change, s->norm, NULL) > 0.01 * start->error) {
        return START_IS_WRONG;
    }
    /* The steps of the main run may well add up to its end time. */
    const bool has_slow_part = s->main.slow.count > 0;
    const TimeShift at_end =
        time_shift_in(s, has_slow_part ? s->coarse : s->fine,
                      has_slow_part ? s->main.slow : s->main.fine, s->fine->end);
    return at_end.explained > EXPLAINED && fabs(at_end.shift) < 1.1 * step ? START_IS_LATE
                                                                           : START_UNCLEAR;
}

static StartFinding judge_start(const Study *s, const Errors *start, bool is_steady) {
    const bool has_order = s->coarse != NULL;
    const double at_start = has_order ? slow_size(s, start->order, start->error) : start->error;
    const double at_end = has_order ? slow_size(s, s->main.order, s->main.error) : s->main.error;
    if (start->order >= s->least_order || !(at_start > 0.02 * at_end) || at_end == 0.0) {
        return START_IS_RIGHT;
    }
    const double most = is_steady ? MOST_ERROR_IF_STEADY : MOST_ERROR;
    return at_start >= (has_order ? LEAST_ERROR : 0.8) * at_end && at_start <= most * at_end
               ? START_IS_WRONG
               : START_UNCLEAR;
}

/* The pressure of an incompressible flow is no part of its state. */
static bool is_of_the_state(const Study *s) {
    const bool is_pressure = same_text(s->field, "p") || has_free_constant(s->field);
    return !is_pressure || exact_field(s->j->c, "rho") != NULL ||
           exact_field(s->j->c, "density") != NULL;
}

static Start start_of_field(const Study *s) {
    const Answer answer = ask_until(s, NEXT_TO_NO_TIME);
    if (answer.reply != ANSWERED) {
        return (Start){.finding = answer.reply == AWAITED ? START_AWAITED : START_UNKNOWN};
    }
    const Errors *errors = &answer.errors;
    const TimeShift shift = time_shift_in(s, s->fine, errors->fine, NEXT_TO_NO_TIME * s->fine->end);
    Start start = {.finding = is_of_the_state(s) ? judge_start(s, errors, shift.is_steady)
                                                 : START_IS_RIGHT,
                   .step = shift.shift,
                   .field = s->field,
                   .error = errors->error,
                   .order = errors->order,
                   .remark = fabs(errors->order - 1.0) < 0.15
                                 ? " That is the order of values that are taken half a cell away."
                                 : ""};
    if (start.finding != START_IS_RIGHT && shift.explained > EXPLAINED && shift.shift > 0.0 &&
        shift.shift < s->fine->end) {
        const StartFinding second = confirm_whole_step(s, errors, shift.shift);
        start.finding = second == START_IS_WRONG ? start.finding : second;
    }
    if (start.finding == START_IS_WRONG && s->coarse != NULL) {
        start.confinement = confinement_of(s, errors);
    }
    return start;
}

Start start_of(const Study *s) {
    const Start own = start_of_field(s);
    const bool has_others = s->j->check->reference->solves_sources && s->coarse != NULL;
    const Statements exact = s->j->c->manufactured->exact;
    for (size_t i = 0; has_others && own.finding == START_IS_RIGHT && i < exact.count; i++) {
        Study other = *s;
        other.field = exact.items[i].name;
        if (errors_of(&other, &MAIN_SOLVE, &other.main) && other.main.order < s->least_order) {
            const Start found = start_of_field(&other);
            if (found.finding == START_IS_WRONG || found.finding == START_AWAITED) {
                return found;
            }
        }
    }
    return own;
}
