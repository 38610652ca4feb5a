#include "harness/diagnosis/start.h"

#include "harness/diagnosis/conversion.h"
#include "harness/diagnosis/fields.h"
#include "harness/diagnosis/wording.h"

/* Of the case's time. In so short a run, no error in the equations has time to show. */
static const double NEXT_TO_NO_TIME = 1e-6;

/* An error at the start explains the one at the end if it is between these multiples of it. A
 * solver may rightly start far from a steady solution, so there it may be only the third. */
static const double LEAST_ERROR = 0.25;
static const double MOST_ERROR = 30.0;
static const double MOST_ERROR_IF_STEADY = 2.0;

/* The start is right if its error is under this fraction of the one at the end. */
static const double NEGLIGIBLE = 0.02;

/* An error is taken for a shift in time or in space if that explains this fraction of its square.
 */
static const double EXPLAINED = 0.9;

/* Only a solver that takes a whole step gives the same result when it is asked to stop half way
 * through that step. */
static Reply takes_whole_step(const ErrorStudy *s, const Errors *start, double step, bool *takes) {
    const Answer half = ask_until(s, 0.5 * step / s->fine->end);
    *takes = half.reply == ANSWERED &&
             same_points(half.errors.result.parts[0].on, start->result.parts[0].on) &&
             field_norm(field_difference(&s->j->arena, half.errors.result, start->result), s->norm,
                        NULL) < 0.01 * start->error;
    return half.reply;
}

/* The steps of the main run may well add up to its end time. */
static bool is_shifted_at_the_end(const ErrorStudy *s, double step) {
    const Field slow = slow_part(s, &s->main);
    const bool has_slow_part = slow.count > 0;
    const TimeShift at_end = time_shift_in(s, has_slow_part ? s->coarse : s->fine,
                                           has_slow_part ? slow : s->main.fine, s->fine->end);
    return at_end.explained > EXPLAINED && fabs(at_end.shift) < 1.1 * step;
}

/* For an error at the start that is a shift in time. In a travelling wave a shift in space looks
 * the same, and then other solutions must decide. */
static void judge_shift(const ErrorStudy *s, const Errors *errors, bool may_be_in_space,
                        Start *start) {
    bool whole_step = false;
    if (start->shift > 0.0 && takes_whole_step(s, errors, start->shift, &whole_step) == AWAITED) {
        start->finding = START_AWAITED;
    } else if (whole_step) {
        start->finding = is_shifted_at_the_end(s, start->shift) ? START_OVERSHOOTS : START_UNCLEAR;
        start->is_sure = true;
    } else if (start->finding == START_IS_WRONG && !may_be_in_space) {
        start->finding = START_IS_MISTIMED;
    } else if (can_change_solution(s)) {
        start->finding = START_UNCLEAR;
    } else {
        start->is_sure = false;
    }
}

/* " That is the error of values that are taken 0.5 cells further along x." */
static const char *space_remark(const ErrorStudy *s, SpaceShift shift) {
    AUTO(text_free) Text moves = {0};
    for (size_t a = 0; shift.explained > EXPLAINED && a < 3; a++) {
        const double cells = shift.shift[a] / spacing_along(s->main.fine.parts[0].on, a);
        if (fabs(cells) > 0.1) {
            text_join(&moves, " and ", worded(s->j, "%.2g cells along %s", cells, AXIS_NAMES[a]));
        }
    }
    return moves.length > 0
               ? worded(s->j, " That is the error of values from points that are off by %s.",
                        moves.data)
               : "";
}

static double error_to_explain(const ErrorStudy *s, const Errors *errors) {
    return s->coarse != NULL ? slow_size(s, errors->order, errors->error) : errors->error;
}

static StartFinding judge_start(const ErrorStudy *s, const Errors *start, bool is_steady) {
    const bool has_order = s->coarse != NULL;
    const double at_start = error_to_explain(s, start);
    const double at_end = error_to_explain(s, &s->main);
    if (start->order >= s->least_order || !(at_start > NEGLIGIBLE * at_end) || at_end == 0.0) {
        return START_IS_RIGHT;
    }
    const double most = is_steady ? MOST_ERROR_IF_STEADY : MOST_ERROR;
    return at_start >= (has_order ? LEAST_ERROR : 0.8) * at_end && at_start <= most * at_end
               ? START_IS_WRONG
               : START_UNCLEAR;
}

/* A solver that starts from the exact values shows that on the coarser grid alone. */
static Start start_of_field(const ErrorStudy *s) {
    ErrorStudy coarse_alone = *s;
    coarse_alone.fine = s->coarse != NULL ? s->coarse : s->fine;
    coarse_alone.coarse = NULL;
    Answer answer = ask_until(&coarse_alone, NEXT_TO_NO_TIME);
    if (answer.reply == ANSWERED) {
        if (answer.errors.error <= NEGLIGIBLE * error_to_explain(s, &s->main)) {
            return (Start){.finding = START_IS_RIGHT};
        }
        answer = ask_until(s, NEXT_TO_NO_TIME);
    }
    if (answer.reply != ANSWERED) {
        return (Start){.finding = answer.reply == AWAITED ? START_AWAITED : START_UNKNOWN};
    }
    const Errors *errors = &answer.errors;
    const TimeShift shift = time_shift_in(s, s->fine, errors->fine, NEXT_TO_NO_TIME * s->fine->end);
    Start start = {.finding = is_of_the_state(s) ? judge_start(s, errors, shift.is_steady)
                                                 : START_IS_RIGHT,
                   .shift = shift.shift,
                   .is_sure = s->coarse != NULL,
                   .field = s->field,
                   .error = errors->error,
                   .order = errors->order};
    if (start.finding == START_IS_RIGHT) {
        return start;
    }
    const SpaceShift in_space = space_shift_in(s, errors);
    start.remark = space_remark(s, in_space);
    if (start.finding == START_IS_WRONG && !(errors->order > 0.5)) {
        start.formula = error_as_formula(s, errors, NEXT_TO_NO_TIME * s->fine->end);
    }
    if (shift.explained > EXPLAINED && fabs(shift.shift) < s->fine->end) {
        judge_shift(s, errors, in_space.explained > shift.explained - 0.03, &start);
    }
    if (start.finding == START_IS_WRONG && s->coarse != NULL) {
        start.confinement = confinement_of(s, errors);
    }
    return start;
}

Start start_of(const ErrorStudy *s) {
    const Start own = start_of_field(s);
    for (size_t i = 0; own.finding == START_IS_RIGHT && i < s->other_count; i++) {
        const Start found = start_of_field(&s->others[i]);
        if (found.finding != START_IS_RIGHT && found.finding != START_UNCLEAR) {
            return found;
        }
    }
    return own;
}

static cJSON *blame_conversion(const ErrorStudy *s, const Start *start) {
    const char *words = worded(
        s->j,
        "a conversion between variables is wrong, such as that between conserved and "
        "primitive ones, or else the formula of the initial state. In a run that stops at "
        "once, %s is already off by %s at every point. Look for that term where the initial "
        "state is set, where each step recovers the variables, and where results are written.",
        start->field, start->formula);
    cJSON *diagnosis = diagnosis_for(s, IN_INITIAL_STATE, start->is_sure, words);
    json_put_number(diagnosis, "weight", NAMES_IT_CLOSELY);
    return diagnosis;
}

static cJSON *blame_initial_state(const ErrorStudy *s, const Start *start) {
    if (start->formula != NULL) {
        return blame_conversion(s, start);
    }
    const Zone *zone = start->confinement.zone;
    const char *order =
        s->coarse != NULL ? worded(s->j, ", with order %s", order_text(start->order).text) : "";
    const char *words =
        worded(s->j,
               "the initial state is wrong%s%s, or the way in which results are written. In a run "
               "that stops at once, the error of %s is already %.2g%s.%s",
               zone != NULL ? " " : "", zone != NULL ? zone->words.text : "", start->field,
               start->error, order, start->remark);
    cJSON *diagnosis = diagnosis_for(s, IN_INITIAL_STATE, start->is_sure, words);
    if (zone != NULL) {
        put_place(s, diagnosis, zone);
    }
    return diagnosis;
}

cJSON *blame_start(const ErrorStudy *s, const Start *start) {
    if (start->finding != START_OVERSHOOTS && start->finding != START_IS_MISTIMED) {
        return start->finding == START_IS_WRONG ? blame_initial_state(s, start) : NULL;
    }
    const char *words =
        start->finding == START_OVERSHOOTS
            ? worded(s->j,
                     "the run overshoots its end time. Asked to stop after next to no time, the "
                     "solver takes a whole step of about %.2g, and the error of %s at the end is "
                     "that of a result from a later time.",
                     start->shift, start->field)
            : worded(s->j,
                     "the solver's clock is off, as with a step too many or a start at the wrong "
                     "time. In a run that stops at once, %s is that of t = %.2g.",
                     start->field, start->shift);
    cJSON *diagnosis = diagnosis_for(s, IN_TIME_STEPPING, start->is_sure, words);
    json_put_number(diagnosis, "weight", NAMES_A_PART);
    json_put_flag(diagnosis, "observed", true);
    return diagnosis;
}
