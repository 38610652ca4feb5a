/* machgate writes the solution that a solver is handed, so it can put questions to a solver that it
 * cannot otherwise control. If the order returns when the solution is steady, for example, then the
 * bug needs a change in time. */
#include "harness/diagnosis/questions.h"

#include "harness/drivers/remade.h"
#include "harness/judging/extra_solves.h"
#include "harness/truth/reference.h"

/* The order has not returned while the first fraction of the slow error is left, since that may
 * only be hidden by a larger error of the due order. With under the second, half the way is enough.
 */
static const double SLOW_ERROR_LEFT = 0.35;
static const double SLOW_ERROR_GONE = 0.1;

/* Where a coordinate may be frozen, as fractions of its range. They are no simple fractions, since
 * a solution often vanishes or is flat at those. */
static const double FROZEN_AT[] = {0.618, 0.382, 0.854, 0.236, 0.146};

/* A short run still has to start, which is taken to cost as much as the sweep's quickest run. */
static ExtraSolve extra_solve(const ErrorStudy *s, const Run *run, const Changes *changes) {
    const Judging *j = s->j;
    const double own = solution_find(j->solutions[run->index], &MAIN_SOLVE)->seconds;
    double quickest = own;
    for (size_t i = 0; i < j->run_count; i++) {
        quickest =
            fmin(quickest, solution_find(j->solutions[j->runs[i]->index], &MAIN_SOLVE)->seconds);
    }
    const double share = own > 0.0 ? quickest / own : 1.0;
    return (ExtraSolve){run, *changes, fmin(1.0, share + fraction_of_time(run, changes))};
}

static Reply solve(const ErrorStudy *s, const Changes *changes, const Run *first,
                   const Run *second) {
    ExtraSolve solves[2] = {extra_solve(s, first, changes)};
    size_t count = 1;
    if (second != NULL) {
        solves[count++] = extra_solve(s, second, changes);
    }
    const ExtrasState state = ask_for_solves(s->j, solves, count);
    *s->lacks_budget = *s->lacks_budget || state == EXTRAS_REFUSED;
    if (state == EXTRAS_PENDING) {
        return AWAITED;
    }
    return state == EXTRAS_SOLVED ? ANSWERED : UNANSWERED;
}

/* NaN if the slow errors are not known. */
static double slow_error_left(const ErrorStudy *s, const Errors *errors) {
    const Field left = slow_part(s, errors);
    const Field whole = slow_part(s, &s->main);
    return left.count > 0 && whole.count > 0
               ? field_norm(left, s->norm, NULL) / field_norm(whole, s->norm, NULL)
               : NAN;
}

static Recovery recovery_in(const ErrorStudy *s, const Errors *errors) {
    if (errors->error <= ROUND_OFF * errors->size) {
        return ORDER_RETURNS;
    }
    const Recovery recovery = recovery_of(s, errors->order);
    const double left = slow_error_left(s, errors);
    if (recovery == ORDER_RETURNS) {
        return left > SLOW_ERROR_LEFT ? ORDER_UNCLEAR : ORDER_RETURNS;
    }
    if (left < SLOW_ERROR_GONE && errors->order > 0.5 * (s->main.order + s->due_order)) {
        return ORDER_RETURNS;
    }
    /* A solver with its own wall values, for one, cannot follow every solution. Its error is then
     * far larger than the one that is to be explained, and does not fall. */
    const bool is_other_error = errors->order < 0.5 && errors->error > 5.0 * s->main.error;
    return is_other_error || left <= SLOW_ERROR_LEFT ? ORDER_UNCLEAR : recovery;
}

/* Solves a changed problem on both grids, and measures its errors. */
static Answer solve_and_measure(const ErrorStudy *s, const Changes *changes) {
    Answer answer = no_answer(solve(s, changes, s->fine, s->coarse));
    const bool is_measured = answer.reply != ANSWERED || errors_of(s, changes, &answer.errors);
    return is_measured ? answer : no_answer(UNANSWERED);
}

/* The same, with what they say of the order. */
static Answer ask(const ErrorStudy *s, const Changes *changes) {
    Answer answer = solve_and_measure(s, changes);
    if (answer.reply == ANSWERED) {
        answer.recovery = recovery_in(s, &answer.errors);
    }
    return answer;
}

bool can_end_early(const ErrorStudy *s) {
    return run_is_timed(s->fine) && !s->j->check->common.at.given &&
           (s->coarse == NULL || s->coarse->end == s->fine->end);
}

static Changes ending_at(const ErrorStudy *s, double fraction) {
    return (Changes){.name = worded(s->j, "until-%.3g", fraction * s->fine->end),
                     .end_time = fraction * s->fine->end};
}

/* The cheaper run is made first. If it gives the main result again, the other is not worth making.
 */
static Reply heeds_end_time(const ErrorStudy *s, const Changes *changes) {
    const Run *run = s->coarse != NULL ? s->coarse : s->fine;
    const Reply reply = solve(s, changes, run, NULL);
    Field early;
    Field last;
    Field due;
    if (reply != ANSWERED) {
        return reply;
    }
    if (!studied_result(s, run, changes, &early) || !studied_result(s, run, &MAIN_SOLVE, &last) ||
        !studied_reference(s, run, changes, early, &due) || early.count != last.count) {
        return UNANSWERED;
    }
    for (size_t p = 0; p < early.count; p++) {
        if (early.parts[p].on->count != last.parts[p].on->count) {
            return ANSWERED; /* its mesh adapts */
        }
    }
    Arena *arena = &s->j->arena;
    const double change = field_norm(field_difference(arena, early, last), NORM_L2, NULL);
    return change > 1e-6 * field_norm(field_difference(arena, early, due), NORM_L2, NULL)
               ? ANSWERED
               : UNANSWERED;
}

Answer ask_until(const ErrorStudy *s, double fraction) {
    if (!can_end_early(s)) {
        return no_answer(UNANSWERED);
    }
    const Changes changes = ending_at(s, fraction);
    const Reply heeds = heeds_end_time(s, &changes);
    return heeds == ANSWERED ? solve_and_measure(s, &changes) : no_answer(heeds);
}

bool can_change_solution(const ErrorStudy *s) {
    return s->j->c->equations != NULL && s->j->check->reference->solves_sources &&
           s->coarse != NULL;
}

/* How far a formula strays from its mean over the coarse grid, at the time that is judged. */
static double variation_of(const ErrorStudy *s, const Expression *tree) {
    AUTO(arena_free) Arena arena = {0};
    const Support *on = s->main.coarse.parts[0].on;
    const Function function = tree_function(&arena, s->fine, tree, judged_time(s->j, s->fine));
    AUTO_FREE double *values = function_on(on, function, NULL);
    remove_mean(on, values);
    return field_norm(field_of(&(Component){.name = "", .on = on, .values = values}), NORM_L2,
                      NULL);
}

/* The sum over the solution's fields of the fraction of each one's variation that is left. */
static double variation_left(const ErrorStudy *s, const Changes *changes) {
    Case *c = s->j->c;
    double sum = 0.0;
    for (size_t i = 0; i < c->manufactured->exact.count; i++) {
        const Expression *tree = c->manufactured->exact.items[i].tree;
        const MemoPlace memo =
            memo_place(s, &s->main, worded(s->j, "the variation of field %zu", i));
        const double whole = REMEMBERED(memo, variation_of(s, tree));
        sum += fmin(1.0, variation_of(s, remade_solution(c, changes, tree)) / whole);
    }
    return sum;
}

/* A solution that is frozen where it happens to be small would hide any bug. So another place is
 * taken if it leaves clearly more. */
static Answer ask_frozen(const ErrorStudy *s, size_t variable, double low, double high) {
    if (!can_change_solution(s)) {
        return no_answer(UNANSWERED);
    }
    const char *name = RESERVED_NAMES[variable];
    Changes best = {0};
    double most = -1.0;
    for (size_t i = 0; i < COUNT(FROZEN_AT); i++) {
        const double at = low + FROZEN_AT[i] * (high - low);
        const Changes changes = {.name = worded(s->j, "frozen-%s", name), .frozen = {{{name, at}}}};
        const MemoPlace memo =
            memo_place(s, &s->main, worded(s->j, "the variation at %s = %a", name, at));
        const double left = REMEMBERED(memo, variation_left(s, &changes));
        if (left > 1.2 * most) {
            best = changes;
            most = left;
        }
    }
    return ask(s, &best);
}

/* The steady solution has the same shape in space, and so much the same errors of higher order.
 * They count in its slow error, and there is no new one that could hide the bug. So less is asked
 * of it.
 */
Answer ask_steady(const ErrorStudy *s) {
    if (!run_is_timed(s->fine)) {
        return no_answer(UNANSWERED);
    }
    Answer answer = ask_frozen(s, VAR_T, 0.0, judged_time(s->j, s->fine));
    const Errors *errors = &answer.errors;
    if (answer.reply == ANSWERED && recovery_of(s, errors->order) == ORDER_RETURNS &&
        errors->error < s->main.error && slow_error_left(s, errors) < 0.85) {
        answer.recovery = ORDER_RETURNS;
    }
    return answer;
}

/* One field may need x and another y, so the order must not stay low in any other. */
Answer ask_uniform_along(const ErrorStudy *s, size_t axis) {
    const Bounds domain = studied_domain(s);
    Answer answer = ask_frozen(s, VAR_X + axis, domain.low[axis], domain.high[axis]);
    for (size_t i = 0; answer.recovery == ORDER_RETURNS && i < s->other_count; i++) {
        const ErrorStudy *other = &s->others[i];
        const Answer its = ask(other, &answer.errors.changes);
        if (its.recovery != ORDER_RETURNS && its.errors.order < s->least_order &&
            !(slow_error_left(other, &its.errors) <= SLOW_ERROR_LEFT)) {
            answer.recovery = ORDER_UNCLEAR;
        }
    }
    return answer;
}

/* The uniform state is that of a corner, so that it suits a solver which has its own wall values.
 */
static Answer ask_flattened(const ErrorStudy *s, const char *name, const char *weight) {
    const Bounds domain = studied_domain(s);
    const Changes changes = {
        .name = name,
        .frozen = {{{"x", domain.low[0]}, {"y", domain.low[1]}, {"z", domain.low[2]}, {"t", 0.0}}},
        .blend = weight};
    return can_change_solution(s) ? ask(s, &changes) : no_answer(UNANSWERED);
}

Answer ask_uniform_at_start(const ErrorStudy *s) {
    const char *weight =
        arena_printf(&s->j->c->arena, "t/%s", exact_numeral(judged_time(s->j, s->fine)).text);
    return run_is_timed(s->fine) ? ask_flattened(s, "uniform-start", weight)
                                 : no_answer(UNANSWERED);
}

/* sin⁴ vanishes at both ends with its first three derivatives, and is periodic. */
Answer ask_uniform_at_ends(const ErrorStudy *s) {
    const Bounds domain = studied_domain(s);
    Text weight = {0};
    text_add(&weight, "1");
    for (size_t a = 0; a < 3; a++) {
        if (varying_axes(s) >> a & 1U) {
            text_printf(&weight, "*sin(pi*(%s - (%s))/%s)^4", AXIS_NAMES[a],
                        exact_numeral(domain.low[a]).text,
                        exact_numeral(domain.high[a] - domain.low[a]).text);
        }
    }
    return ask_flattened(s, "uniform-ends", arena_keep(&s->j->c->arena, text_take(&weight)));
}

Answer ask_scaled(const ErrorStudy *s, const char *parameter, const char *id, double factor) {
    const Changes changes = {
        .name = worded(s->j, "scaled-%s", parameter),
        .phrase = "a run with another coefficient",
        .parameters = {{{parameter, factor * run_parameter(s->fine, parameter)}}},
        .scaled = {{{id, factor}}}};
    return ask(s, &changes);
}
