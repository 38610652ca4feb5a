#include "harness/diagnosis/space.h"

#include "harness/checks/terms/suspects.h"
#include "harness/diagnosis/questions.h"
#include "harness/diagnosis/wording.h"

/* A coefficient is weakened by this factor. It is not set to 0, which a solver may refuse. */
static const double WEAKENED = 0.01;

static bool is_all_ruled_out(RuledOut ruled_out) {
    return ruled_out.start && ruled_out.ends && ruled_out.time;
}

/* A small error in a coefficient lowers the order just as a scheme of lower order does. */
static const char *space_words(const ErrorStudy *s, const char *which) {
    return worded(s->j, "the spatial terms%s %s", which,
                  has_an_order(s)
                      ? "limit the order, by their discretisation, a limiter or a coefficient"
                      : "are not those of the stated equations");
}

/* The axes along which the solution must vary for the bug to show. */
typedef struct {
    const char *names;    /* "x and y" */
    const char *evidence; /* ", but with a solution that…" */
    size_t count;
    bool is_clear; /* every axis gave a clear answer */
    bool is_awaited;
} NeededAxes;

static NeededAxes needed_axes(const ErrorStudy *s) {
    const unsigned axes = varying_axes(s);
    NeededAxes needed = {.names = "", .evidence = "", .is_clear = true};
    for (size_t a = 0; __builtin_popcount(axes) > 1 && a < 3 && !needed.is_awaited; a++) {
        if ((axes >> a & 1U) == 0) {
            continue;
        }
        const Answer uniform = ask_uniform_along(s, a);
        needed.is_awaited = uniform.reply == AWAITED;
        needed.is_clear = needed.is_clear && uniform.recovery != ORDER_UNCLEAR;
        if (uniform.recovery == ORDER_RETURNS) {
            const bool is_first = needed.count++ == 0;
            needed.names =
                worded(s->j, "%s%s%s", needed.names, is_first ? "" : " and ", AXIS_NAMES[a]);
            needed.evidence = worded(s->j, "%s, %s with a solution that does not vary along %s %s",
                                     needed.evidence, is_first ? "but" : "and", AXIS_NAMES[a],
                                     recovery_words(s, &uniform.errors));
        }
    }
    return needed;
}

static cJSON *blame_axes(const ErrorStudy *s, NeededAxes axes, RuledOut ruled_out) {
    const char *which = worded(s->j, axes.count == 1 ? " along %s" : " that mix %s", axes.names);
    cJSON *diagnosis =
        diagnosis_for(s, IN_SPACE, is_all_ruled_out(ruled_out) && axes.is_clear,
                      worded(s->j, "%s. %s%s.", space_words(s, which), symptom(s), axes.evidence));
    json_put_number(diagnosis, "weight", axes.count == 1 ? NAMES_A_PART : NAMES_IT_CLOSELY);
    if (axes.count == 1) {
        json_printf(diagnosis, "places", "along %s", axes.names);
        json_put_text(diagnosis, "axis", axes.names);
    }
    return diagnosis;
}

/* The number of terms that a part is a plain factor of, or 0 if it acts in any other way. */
static size_t terms_multiplied_by(const Suspect *suspect, size_t term_count) {
    if (suspect->part->kind != NAMED_VALUE || !(suspect->size > 0.0) || suspect->reshapes ||
        suspect->power != 1.0) {
        return 0;
    }
    size_t count = 0;
    for (size_t k = 0; k < term_count; k++) {
        count += fabs(suspect->shares[k] - 1.0) < 1e-3;
    }
    return count;
}

/* The parameter that multiplies the most terms, as a viscosity does. NULL if there is none. */
static const Part *widest_coefficient(const ErrorStudy *s) {
    const Suspects *suspects = suspects_of(s->coarse);
    const Part *widest = NULL;
    size_t most = 0;
    for (const Suspect *each = suspects->items; each < suspects->items + suspects->terms->count;
         each++) {
        const size_t count = terms_multiplied_by(each, suspects->terms->term_count);
        if (count > most && case_parameter(s->j->c, each->part->text) != NULL &&
            run_parameter(s->coarse, each->part->text) ==
                run_parameter(s->fine, each->part->text)) {
            widest = each->part;
            most = count;
        }
    }
    return widest;
}

static cJSON *blame_coefficient(const ErrorStudy *s, const char *name, const Answer *weak,
                                RuledOut ruled_out) {
    const char *words = worded(s->j, "%s. %s, but with %s at %g times its value %s.",
                               space_words(s, worded(s->j, " that %s multiplies", name)),
                               symptom(s), name, WEAKENED, recovery_words(s, &weak->errors));
    cJSON *diagnosis = diagnosis_for(s, IN_SPACE, is_all_ruled_out(ruled_out), words);
    json_put_number(diagnosis, "weight", NAMES_A_PART);
    return diagnosis;
}

cJSON *blame_space(const ErrorStudy *s, RuledOut ruled_out) {
    const NeededAxes axes = needed_axes(s);
    if (axes.is_awaited || axes.count > 0) {
        return axes.is_awaited ? NULL : blame_axes(s, axes, ruled_out);
    }
    if (!ruled_out.time || !can_change_solution(s)) {
        return NULL;
    }
    const Part *coefficient = widest_coefficient(s);
    const Answer weak = coefficient != NULL
                            ? ask_scaled(s, coefficient->text, coefficient->id, WEAKENED)
                            : no_answer(UNANSWERED);
    if (weak.reply == AWAITED) {
        return NULL;
    }
    if (coefficient != NULL && weak.recovery == ORDER_RETURNS) {
        return blame_coefficient(s, coefficient->text, &weak, ruled_out);
    }
    const char *words =
        worded(s->j, "%s. %s%s%s.", space_words(s, ""), symptom(s),
               run_is_timed(s->fine) ? ", and is low with a steady solution too" : "",
               ruled_out.ends ? ". The error is not made at the boundary alone" : "");
    return diagnosis_for(s, IN_SPACE, is_all_ruled_out(ruled_out) && has_an_order(s), words);
}
