#include "harness/diagnosis/explain.h"

#include "harness/checks/terms/unasked.h"
#include "harness/diagnosis/causes.h"
#include "harness/diagnosis/fields.h"
#include "harness/diagnosis/wording.h"
#include "harness/judging/extra_solves.h"
#include "harness/truth/against.h"
#include "reports/results/results.h"

#include <string.h>

/* Of the measurements of this sweep: the order that is furthest under its band, or NULL. */
static const cJSON *lowest_order(const Judging *j) {
    const cJSON *lowest = NULL;
    JSON_EACH(m, json_get(j->result, "measurements")) {
        const char *subject = strrchr(json_text(m, "id"), '/');
        if (same_text(json_text(m, "run"), j->label) && starts_with(subject, "/order-") &&
            json_number(m, "value") < json_number(m, "min") &&
            !(json_number(lowest, "value") <= json_number(m, "value"))) {
            lowest = m;
        }
    }
    return lowest;
}

/* The least whole order in the band, as 2 is in [1.8, 2.3], or else its middle. */
static double due_order(double least, double most) {
    const double whole = ceil(least - 0.01);
    return whole > most ? 0.5 * (least + most) : fmax(whole, least);
}

static bool sweeps_the_step(Judging *j) {
    const Run *first = j->runs[0];
    const Run *last = j->runs[j->run_count - 1];
    const Support *on = points_of(j, first, IGNORED_ERROR);
    const Support *other = points_of(j, last, IGNORED_ERROR);
    const char *name = j->check->over->name;
    const bool is_named_so = strcasestr(name, "dt") != NULL || strcasestr(name, "cfl") != NULL ||
                             strcasestr(name, "step") != NULL;
    return run_is_timed(first) && on != NULL && other != NULL && same_points(on, other) &&
           (first->dt > last->dt || first->dt < last->dt || is_named_so);
}

static cJSON *blame_step(Judging *j, double order) {
    const char *words =
        worded(j,
               "the time stepping limits the order. As %s alone is refined, the order of %s is "
               "%s. Look at the scheme's weights, and at the times at which its stages take "
               "sources and boundary values.",
               j->check->over->name, subject_name(j->check->subject), order_text(order).text);
    cJSON *diagnosis = diagnosis_of(IN_TIME_STEPPING, order > 0.5 && !is_respectable(order), words);
    json_put_flag(diagnosis, "observed", true);
    return diagnosis;
}

static void keep(const Judging *j, cJSON *found) {
    AUTO_JSON cJSON *diagnosis = found;
    if (diagnosis_outranks(diagnosis, json_get(j->result, "diagnosis"))) {
        json_put_text(diagnosis, "run", j->label);
        json_put_copy(j->result, "diagnosis", diagnosis);
    }
}

static bool is_explained(const Judging *j) {
    const cJSON *diagnosis = json_get(j->result, "diagnosis");
    return diagnosis != NULL && !is_a_guess(diagnosis);
}

/* Sets up the study of a field that is compared with a reference that is known everywhere. `sweep`
 * is NULL for a check of one run. */
static bool begin_study(ErrorStudy *s, const Refinement *sweep, const cJSON *order) {
    const Check *check = s->j->check;
    if (!check->subject.field.given || check->reference->sample == NULL ||
        check->reference->number != NULL || view_keys(check, NULL).probe.given) {
        return false;
    }
    s->field = check->subject.field.text;
    s->up_to_constant = view_keys(check, s->j->runs[0]).up_to_constant.value;
    if (check->over == NULL) {
        s->fine = s->j->runs[0];
        s->norm = norm_named(list_word(check->norms, 0));
        return errors_of(s, &MAIN_SOLVE, &s->main);
    }
    s->least_order = json_number(order, "min");
    s->due_order = due_order(s->least_order, json_number(order, "max"));
    return sweep != NULL && study_sweep(s, sweep);
}

static bool is_waiting(const Judging *j) {
    return j->extras != NULL && j->extras->count > 0;
}

static bool is_settled_or_waiting(const Judging *j) {
    return is_explained(j) || is_waiting(j);
}

/* "The spatial terms" may be sure, but more questions could still say which of them. */
static bool is_specific(const Judging *j) {
    const cJSON *diagnosis = json_get(j->result, "diagnosis");
    return is_explained(j) && (stage_of_diagnosis(diagnosis) != &GENERAL_STAGES[IN_SPACE] ||
                               json_get(diagnosis, "weight") != NULL);
}

/* If the budget does not reach for the finest pair of grids, a coarser pair is tried, as long as
 * its order is as clearly too low. */
static void try_every_cause(const Judging *j, ErrorStudy s, const Refinement *sweep) {
    for (size_t pair = 1;; pair++) {
        ErrorStudy coarser = s;
        coarser.other_count = 0;
        const bool has_coarser =
            sweep != NULL && pair + 1 < j->run_count && study_pair(&coarser, sweep, pair);
        *s.lacks_budget = false;
        keep(j, find_cause(&s, has_coarser ? coarser.main.order : NAN));
        if (!has_coarser || !*s.lacks_budget || is_specific(j) || is_waiting(j) ||
            !(coarser.main.order < fmin(s.least_order, s.due_order - 0.4))) {
            return;
        }
        s = coarser;
        add_other_fields(&s);
    }
}

/* Measuring the terms takes many solves, so the causes that take few or none are tried before it.
 * `quiet` is the same judging with an entry of its own, for what the views record on the way. */
static void explain_in_a_users_solver(Judging *j, Judging *quiet) {
    const cJSON *order = j->check->over != NULL ? lowest_order(j) : NULL;
    if (order != NULL && sweeps_the_step(quiet)) {
        if (j->check->reference->is_next_run) {
            keep(j, blame_step(quiet, json_number(order, "value")));
        }
        return;
    }
    const Refinement *sweep = j->check->over != NULL ? refinements_of(quiet, judged_h) : NULL;
    bool lacks_budget = false;
    bool is_too_large = false;
    ErrorStudy s = {.j = quiet, .lacks_budget = &lacks_budget};
    if (begin_study(&s, sweep, order)) {
        keep(j, blame_precision(&s));
        is_too_large = s.coarse != NULL ? s.main.order < s.least_order : j->outcome == MISSED;
    }
    if (is_too_large && another_field_leads(&s, sweep)) {
        return;
    }
    if (is_too_large && !is_explained(j)) {
        add_other_fields(&s);
        keep(j, find_plain_cause(&s));
    }
    if (!is_settled_or_waiting(j)) {
        look_for_wrong_terms(j);
    }
    if (is_too_large && !is_settled_or_waiting(j)) {
        try_every_cause(j, s, sweep);
    }
}

void explain_failure(Judging *j) {
    if (is_settled_or_waiting(j)) {
        return;
    }
    if (j->c->solver == NULL) {
        /* Any other cause in the built-in solver is for its audit to name. */
        look_for_wrong_terms(j);
        return;
    }
    AUTO_JSON cJSON *scratch = cJSON_CreateObject();
    Judging quiet = *j;
    quiet.arena = (Arena){0};
    quiet.result = scratch;
    json_put_array(scratch, "measurements");
    explain_in_a_users_solver(j, &quiet);
    arena_free(&quiet.arena);
}
